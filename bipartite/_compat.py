"""The modules in which pickles of version 0.1.0 look for classes. Later ones use public names."""

OLD_MODULES = (
    "_algorithms.iteration",
    "_algorithms.parametric",
    "_algorithms.solver",
    "_algorithms.sweeps",
    "_errors",
    "_formats.reading",
    "_systems.base",
    "_systems.matrices",
    "_systems.nested",
)
RENAMED = {"_UndecidableError": "UndecidableInputError", "_WrongEntryTypeError": "EntryTypeError"}
