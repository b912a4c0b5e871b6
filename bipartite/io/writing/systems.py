"""`write`: a system as text that `read` takes back."""

from __future__ import annotations

import os
import re

from bipartite.errors import BipartiteError, InputError, InputTypeError, own_errors
from bipartite.io.declarations import as_comments
from bipartite.io.format import Model
from bipartite.io.reading import names_of, renamed, system_in
from bipartite.io.registry import BY_SUFFIX, FORMATS, ONLY_READ, WRITERS, FormatName
from bipartite.io.source import Source
from bipartite.io.text.entries import has_digits_in_a_row
from bipartite.io.writing import cells
from bipartite.io.writing.atomic import write_atomically
from bipartite.systems.built_in import MatrixSystem
from bipartite.systems.linear import SEMIRING_NAMES, LinearSystem, as_system
from bipartite.systems.timed.system import AnySystem, TimedSystem, from_state_space
from semiring import Matrix, MinPlus, SemiringError, StateSpace, notation

_PLAIN = re.compile(r"[uwxy][1-9][0-9]*")


@own_errors
def write(
    system: AnySystem,
    path: str | os.PathLike[str],
    *,
    format: FormatName | None = None,
    overwrite: bool = False,
) -> None:
    """Save a system so that `read` gives the same map back. The file appears whole or not at all.

    Args:
        system: A system or a square matrix, with rational entries.
        path: The file.
        format: By default .json, .m, .tex and .csv choose theirs. Other names get MATLAB text, or
            equations for a `MinMaxSystem` or a `TimedSystem`.
        overwrite: Whether to replace a file that exists.

    Raises:
        InputError: The format cannot hold the system, or the file cannot be written.
    """
    suffix = os.path.splitext(path)[1].lower()
    if format is None and suffix in ONLY_READ:
        raise InputError(f"{suffix} files are not written; use .json, .m, .tex or .txt")
    text = to_text(system, format or BY_SUFFIX.get(suffix))
    write_atomically(path, text.encode(), overwrite=overwrite)


def to_text(system: AnySystem, format: str | None) -> str:
    if format is None:
        has_matrices = isinstance(system, MatrixSystem | LinearSystem | Matrix | StateSpace)
        format = "matlab" if has_matrices else "equations"
    if format not in WRITERS:
        raise InputError(f"the format is one of {', '.join(FORMATS)}, not {notation.brief(format)}")
    if isinstance(system, StateSpace):
        if system.A.semiring not in SEMIRING_NAMES:
            found = system.A.semiring.__name__
            raise InputTypeError(f"a file holds a max-plus or min-plus system, not a {found} one")
        expressions = [value for matrix in system._matrices for value in matrix.expressions()]
        if format in ("csv", "equations"):  # These hold it as a timed system.
            if system.A.semiring is MinPlus:
                raise InputError(
                    f"{format} cannot hold a min-plus state-space system; use .json, .m or .tex"
                )
            system = from_state_space(system)
    else:
        system = system if isinstance(system, TimedSystem) else as_system(system)
        expressions = list(system._expressions())
    for value in expressions:
        raise InputError(f"a file holds rational entries, not {notation.brief(value)}")
    text = _text(system, format)
    cells.check_size(len(text.encode()))
    if has_digits_in_a_row(text, notation.MAX_DIGITS):
        raise InputError(f"an entry is past the size limit of {notation.MAX_DIGITS:,} digits")
    return text


def _text(system: Model, format: str) -> str:
    """A name stands as it is if it reads back so, and else a stand-in such as x1 takes its place.

    The reader is asked, since a list of the names that it mistakes would never be complete.
    """
    writer = WRITERS[format]
    # Names that stand only in JSON's quotes, as in a declaration, cannot be mistaken.
    if isinstance(system, TimedSystem):
        quotes_names = format == "json" and cells.min_nodes_of(system) is not None
    else:
        quotes_names = isinstance(system, LinearSystem) and format in ("json", "matlab", "latex")
    if isinstance(system, StateSpace) or quotes_names:
        return writer(system, {})
    names = names_of(system)
    if all(map(_PLAIN.fullmatch, names)):
        return writer(system, {})
    # A control character would act on the terminal that shows the file.
    text = writer(system, {}) if all(map(str.isprintable, names)) else ""
    found = _read_back(text)
    if found == system:
        return text
    stand_ins = [f"x{i + 1}" for i in range(system.size)]
    stand_ins += [f"u{i + 1}" for i in range(len(names) - system.size)]
    true_names = dict(zip(stand_ins, names, strict=True))
    safe = writer(renamed(system, stand_ins), true_names)
    if not isinstance(system, TimedSystem):  # Its writers find a place for the names themselves.
        safe = as_comments({"names": true_names}) + safe
    # Equations may come back as another kind, or simplified, whatever their names.
    return text if found is not None and found == _read_back(safe) else safe


def _read_back(text: str) -> object:
    try:
        return system_in([Source("the text", text)])
    except (BipartiteError, SemiringError):
        return None
