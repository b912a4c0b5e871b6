"""Which of the matrices in the files make the system, and in which semiring each is read."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any, TypeAlias

from bipartite._errors import InputError
from bipartite._formats.tables import Table
from bipartite._systems.base import System
from bipartite._systems.matrices import BipartiteSystem, SeparatedSystem, require_pair
from semiring import Matrix, MaxPlus, MinPlus
from semiring import _internal as internal

Named: TypeAlias = dict[str, list[Table]]
_OPTIONS = "--max-plus NAME and --min-plus NAME"


def assemble(tables: Sequence[Table], max_plus: str | None, min_plus: str | None) -> System:
    named = _by_name(tables)
    names = _choose(named, tables, max_plus, min_plus)
    semirings = [MaxPlus] * (len(names) // 2) + [MinPlus] * (len(names) // 2)
    matrices = [_build(named[name], name, s) for name, s in zip(names, semirings, strict=True)]
    skipped = [name for name in _matrices(named) if name not in names]
    choice = f"read {_listed(names)}, and skipped {_listed(skipped)}"
    try:
        if len(names) == 4:
            system: System = SeparatedSystem(*matrices)
        else:
            require_pair(matrices[0], matrices[1], [internal.brief(name) for name in names])
            system = BipartiteSystem(*matrices)
    except InputError as error:
        hint = f" ({choice}; {_OPTIONS} choose)" if skipped else ""
        raise InputError(f"{_files(tables)}: {error}{hint}") from None
    if skipped and not (max_plus and min_plus):
        tables[0].source.notes.append(choice)
    return system


def _by_name(tables: Sequence[Table]) -> Named:
    """A matrix without a name is called by its letter in a pair, and otherwise by its place."""
    named: Named = {}
    pair = [table for table in tables if not table.incidental]
    if len(pair) == 2 and not (pair[0].name and pair[1].name):
        letters = [table.name or _letter_of_file(table, tables) for table in pair]
        if letters[0] == letters[1] or (None in letters and not {"A", "B"} & {*letters}):
            letters = ["A", "B"]
        spare = "B" if "A" in letters else "A"
        return {letter or spare: [table] for letter, table in zip(letters, pair, strict=True)}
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
    match = re.fullmatch(r"(?:.*[\W_])?([A-Za-z])", PurePath(table.source.name).stem)
    return match[1].upper() if match else None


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
            if named.keys() >= set(letters) and (letters.isupper() or {*matrices} <= {*letters}):
                return list(letters)
    short = [name for name in matrices if len(name) == 1]
    capitals = [name for name in named if len(name) == 1 and name.isupper()]
    for names in (short, [name for name in short if name.isupper()], capitals, matrices, [*named]):
        if len(names) == 2 and {first, second} - {None, ""} <= set(names):
            names.sort(key=lambda name: (name == second, name != first, name.casefold()))
            return names
    if len(matrices) < 2:
        raise InputError(
            f"{files}: a system needs a max-plus and a min-plus matrix, but there is only "
            f"{'one' if tables[0].name is None else found}; name them, as in `A =` and `B =`, "
            "or give two files"
        )
    raise InputError(f"{files}: found {len(matrices)} matrices ({found}); choose with {_OPTIONS}")


def _build(same: Sequence[Table], name: str, semiring: type) -> Matrix[Any]:
    built: list[Matrix[Any]] = []
    for table in same:
        with table.source.named_in_errors():
            try:
                built.append(table.build(semiring, internal.brief(name)))
            except internal.BadValueError as error:
                hint = f"; {_OPTIONS} set the roles" if "inf, " in error.cause else ""
                raise InputError(f"{error}{hint}") from None
            if built[-1] != built[0]:
                place = f"line {table.line}: " if table.line else ""
                raise InputError(f"{place}{name} is given again, with other entries; keep one")
    return built[0]


def _listed(names: Sequence[str]) -> str:
    return ", ".join([*map(internal.brief, names[:8]), *["..."] * (len(names) > 8)])


def _files(tables: Sequence[Table]) -> str:
    return " and ".join(dict.fromkeys(table.source.name for table in tables))
