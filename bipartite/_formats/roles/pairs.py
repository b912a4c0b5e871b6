"""Which of the matrices in the files make the system, and in which semiring each is read."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any, TypeAlias

from bipartite._errors import InputError
from bipartite._formats.grids import is_numbering
from bipartite._formats.tables import Table
from bipartite._systems.base import System
from bipartite._systems.matrices import BipartiteSystem, SeparatedSystem, require_pair
from semiring import Matrix, MaxPlus, MinPlus, Vector
from semiring import _internal as internal

Named: TypeAlias = dict[str, list[Table]]
_OPTIONS = "--max-plus NAME and --min-plus NAME"
_ROLES = {"max-plus": MaxPlus, "min-plus": MinPlus}


def assemble(tables: Sequence[Table], max_plus: str | None, min_plus: str | None) -> System:
    named, notes = _by_name(tables), tables[0].source.notes
    names = _choose(named, tables, max_plus, min_plus)
    roles = [role for role in _ROLES for _ in range(len(names) // 2)]
    matrices = [
        _build(named[name], name, role, by_option=bool(max_plus or min_plus))
        for name, role in zip(names, roles, strict=True)
    ]
    skipped = [name for name in _matrices(named) if name not in names]
    choice = f"read {_listed(names)}, and skipped {_listed(skipped)}"
    try:
        if len(names) == 4:
            system: System = SeparatedSystem(*matrices)
        else:
            A, B = matrices
            if all(named[name][0].bare for name in names):
                A, B = _without_numbering(A, B, notes)
            require_pair(A, B, [internal.brief(name) for name in names])
            system = BipartiteSystem(A, B)
    except InputError as error:
        hint = f" ({choice}; {_OPTIONS} choose)" if skipped else ""
        if len(names) == 4:
            hint = f" (A to D make a separated system; {_OPTIONS} choose two)"
        raise InputError(f"{_files(tables)}: {error}{hint}") from None
    if skipped and not (max_plus and min_plus):
        notes.append(choice)
    return system


def _by_name(tables: Sequence[Table]) -> Named:
    """A matrix without a name is called by its letter in a pair, and otherwise by its place."""
    pair = [table for table in tables if not table.incidental]
    taken = {table.name for table in tables if table.incidental} & {"A", "B"}
    if len(pair) == 2 and not (pair[0].name and pair[1].name) and not taken:
        letters = [table.name or _letter_of_file(table, tables) for table in pair]
        if letters[0] == letters[1] or (None in letters and not {"A", "B"} & {*letters}):
            letters = ["A", "B"]
        spare = "B" if "A" in letters else "A"
        return {letter or spare: [table] for letter, table in zip(letters, pair, strict=True)}
    named: Named = {}
    for table in tables:
        same = named.setdefault(table.name or f"line {table.line}", [])
        # A matrix that is written out replaces whatever had its name before.
        if not table.incidental and same and same[0].incidental:
            same.clear()
        same.append(table)
    return named


def _letter_of_file(table: Table, tables: Sequence[Table]) -> str | None:
    if tables[0].source is tables[-1].source:
        return None
    match = re.fullmatch(r"(?:.*[\W_])?([AB])|([ab])", PurePath(table.source.name).stem)
    return (match[1] or match[2].upper()) if match else None


def _matrices(named: Named) -> list[str]:
    return [name for name, same in named.items() if not same[0].incidental]


def _choose(
    named: Named, tables: Sequence[Table], max_plus: str | None, min_plus: str | None
) -> list[str]:
    """Two names, the max-plus one first, or the four of a separated system."""
    matrices, files = _matrices(named), _files(tables)
    found = _listed(matrices or list(named))

    def lookup(wanted: str) -> str:
        alike = [name for name in named if name.casefold() == wanted.casefold()]
        if wanted not in named and len(alike) != 1:
            raise InputError(f"{files}: no matrix is named {internal.brief(wanted)}; found {found}")
        return wanted if wanted in named else alike[0]

    first, second = (name and lookup(name) for name in (max_plus, min_plus))
    if first and first == second:
        raise InputError(f"{first} cannot be both the max-plus and the min-plus matrix")
    if first and second:
        return [first, second]
    if not (first or second):
        for letters in ("ABCD", "abcd"):
            # One of the four may be a scalar, or else all are.
            if named.keys() >= {*letters} and (len({*matrices} & {*letters}) >= 3 or not matrices):
                return list(letters)
    for names in _candidates(named):
        if len(names) == 2 and {first, second} - {None, ""} <= set(names):
            # self.A comes before B.
            names = sorted(names, key=lambda name: name.rpartition(".")[2].casefold())
            return sorted(names, key=lambda name: (name == second, name != first))
    if len(matrices) < 2:
        raise InputError(
            f"{files}: a system needs a max-plus and a min-plus matrix, but there is only "
            f"{'one' if tables[0].name is None else found}; put one below the other, under "
            "`A =` and `B =`, or give two files"
        )
    raise InputError(
        f"{files}: found {len(matrices)} matrices ({found}); choose with both {_OPTIONS}"
    )


def _candidates(named: Named) -> list[list[str]]:
    """Sets of names that may be the pair, the likeliest first."""
    matrices = _matrices(named)
    letters = [name for name in matrices if len(name) == 1]
    capitals = [name for name in letters if name.isupper()]
    # Nothing else may stand in for an A or a B that is computed.
    if named.keys() >= {"A", "B"} and (
        "B" not in matrices or ("A" not in matrices and len(capitals) < 2)
    ):
        return [["A", "B"]] if capitals or len(matrices) < 2 else [matrices]
    if len(matrices) < 2:
        return [[name for name in named if len(name) == 1 and name.isupper()], list(named)]
    # Beside A1 and B1, small letters are more likely vectors.
    doubtful = not capitals and any(name[0].isupper() for name in matrices)
    return [capitals, [] if doubtful else letters, matrices]


def _build(same: Sequence[Table], name: str, role: str, by_option: bool) -> Matrix[Any]:
    built: list[Matrix[Any]] = []
    name = internal.brief(name)
    for table in same:
        place = f"line {table.line}: " if table.line else ""
        with table.source.named_in_errors():
            if table.role not in (None, role) and not by_option:
                raise InputError(
                    f"{place}{name} is called {table.role}, but its name or place makes it the "
                    f"{role} matrix; {_OPTIONS} set the roles"
                )
            try:
                built.append(table.build(_ROLES[role], name))
            except internal.BadValueError as error:
                hint = f"; {_OPTIONS} set the roles" if "inf, " in error.cause else ""
                raise InputError(f"{error}{hint}") from None
            if len(built) > 1 and built[-1] != built[0]:
                raise InputError(f"{place}{name} is given again, with other entries; keep one")
    return built[0]


def _without_numbering(
    A: Matrix[Any], B: Matrix[Any], notes: list[str]
) -> tuple[Matrix[Any], Matrix[Any]]:
    """Drop first rows, or first columns, that count 0, 1, … or 1, 2, …, if only then A fits B."""

    def numbered(*lines: Vector[Any]) -> bool:
        return all(len(line) > 1 and is_numbering(list(map(str, line))) for line in lines)

    (m, n), (p, q) = A.shape, B.shape
    if (m - 1, n) == (q, p - 1) and numbered(A[0], B[0]):
        notes.append("the first row of each matrix is read as column numbers")
        return A[1:, :], B[1:, :]
    if (m, n - 1) == (q - 1, p) and numbered(A[:, 0], B[:, 0]):
        notes.append("the first column of each matrix is read as row numbers")
        return A[:, 1:], B[:, 1:]
    return A, B


def _listed(names: Sequence[str]) -> str:
    return ", ".join([*map(internal.brief, names[:8]), *["..."] * (len(names) > 8)])


def _files(tables: Sequence[Table]) -> str:
    return " and ".join(dict.fromkeys(table.source.name for table in tables))
