"""The modules in which pickles of version 0.1.0 look for classes. Later ones use public names."""

OLD_MODULES = (
    "_errors",
    "_matrices.matrix",
    "_matrices.vector",
    "_scalars.numbers",
    "_scalars.others",
    "_scalars.protocols",
    "_scalars.tropical",
)
RENAMED = {"_NotANumberError": "NotANumberError"}
