"""One matrix as a system."""

from __future__ import annotations

from typing import Any

from bipartite._arguments import TropicalMatrix
from bipartite.errors import InputError
from bipartite.io.declarations import SEMIRINGS
from bipartite.io.roles.catalogue import Catalogue, is_capital, is_numbered, listed, own_name
from bipartite.io.text.square_tables import check_header
from bipartite.systems.linear import SEMIRING_NAMES, LinearSystem
from semiring import MaxPlus, MinPlus


def choose(found: Catalogue) -> str | None:
    """The name of the one matrix, or None if the system has more."""
    options = found.options
    if options.matrix:
        return found.lookup(options.matrix)
    if found.kind in SEMIRINGS and not options.names_roles:
        return the_matrix(found, "--matrix NAME")
    if found.kind not in (None, *SEMIRINGS) or (options.max_plus and options.min_plus):
        return None
    name = _outstanding(found) if found.is_one_file else None
    if name is None:
        return None
    if options.names_roles:
        return name if found.lookup(*options.wanted) == name else None
    if found.shape(name) == (1, 1) and len(found.tables) > 1:
        return None  # A pair of order 1 may be written as scalars.
    # Beside a second matrix that only running the file would give, one alone is no answer.
    for other, same in found.tables.items():
        letters = {own_name(name), own_name(other)}
        is_partner = letters == {"A", "B"} or (name not in (other, "A") and found.is_derived(other))
        if is_partner and not any(name in table.reads for table in same):
            try:
                found.matrix(other, MaxPlus)
            except InputError as error:
                raise InputError(f"{error}, or read {name} alone with --matrix {name}") from None
    return name


def the_matrix(found: Catalogue, option: str) -> str:
    """Its name. `option` is how the user can choose, if no matrix stands out."""
    if name := _outstanding(found):
        return name
    raise found.error(f"found {found.listing}, and no one matrix among them; choose with {option}")


def _outstanding(found: Catalogue) -> str | None:
    """The only matrix, or the only one that is square among scalars, and vectors such as x0."""
    names = found.matrices or list(filter(is_capital, found.tables))
    if len(names) == 1:
        return names[0]
    capitals = list(filter(is_capital, names))
    if len(capitals) > 2 or (len(capitals) == 2 and (1, 1) not in map(found.shape, capitals)):
        return None
    wide = [name for name in names if 1 not in found.shape(name)]
    if len(wide) != 1 or any(found.shape(name) != (1, 1) for name in {*capitals} - {*wide}):
        return None
    height, width = found.shape(wide[0])
    return wide[0] if height == width else None


def system(found: Catalogue, name: str) -> LinearSystem:
    """Its role is as asked, or else as declared, or else as its entries show."""
    options = found.options
    asked = options.kind or (options.max_plus and "max-plus") or (options.min_plus and "min-plus")
    if (role := asked or found.role(name) or found.kind) in SEMIRINGS:
        found.note_overruled(name, role)
        other = "min-plus" if role == "max-plus" else "max-plus"
        matrix: TropicalMatrix = found.matrix(
            name, SEMIRINGS[role], f"--as {other} reads it otherwise"
        )
    else:
        matrix = in_either_semiring(found, name)
    table = found.first[name]
    # A first row or column that counts 0, 1, … or 1, 2, … goes if the rest is square.
    excess = matrix.shape[0] - matrix.shape[1] if table.bare else 0
    if excess == 1 and not table.entries.labels and is_numbered(matrix[0]):
        found.note("the first row is read as column numbers")
        matrix = matrix[1:, :]
    elif excess == -1 and is_numbered(matrix[:, 0]):
        found.note("the first column is read as row numbers")
        matrix = matrix[:, 1:]
    with table.source.named_in_errors():
        check_header(table, matrix)
    height, width = matrix.shape
    if height != width or not height:
        raise found.error(
            f"{listed([name])} is {height}×{width}, but one matrix alone must be square; "
            "for a pair, put one below the other, under `A =` and `B =`, or give two files. "
            "A table of jobs and machines, as for a flow shop, is no system"
        )
    if not options.matrix:
        found.note_skipped([name])
    labels = table.entries.labels or found.source.declared.variables
    return LinearSystem(matrix, labels if len(labels) == len(set(labels)) == height else None)


def in_either_semiring(found: Catalogue, name: str) -> TropicalMatrix:
    """Max-plus, unless it holds +∞, or is finite in a file that speaks only of min-plus."""
    mentioned = found.source.mentioned_roles == {"min-plus"}
    semirings: list[type[Any]] = [MinPlus, MaxPlus] if mentioned else [MaxPlus, MinPlus]
    first, second = semirings
    try:
        matrix: TropicalMatrix = found.matrix(name, first)
    except InputError as error:
        try:
            matrix = found.matrix(name, second)
        except InputError:  # A fault other than the sign of an infinity comes first.
            if (name, first) not in found.wrong_infinities:
                raise error from None
            if (name, second) not in found.wrong_infinities:
                raise
            raise InputError(f"{error}; it holds the other infinity too") from None
    if mentioned and matrix.is_full():
        found.note("the file speaks of min-plus, and is read so; --as max-plus changes that")
    elif matrix.is_full():
        found.note_other_semiring(name, "max-plus", "--as min-plus changes that")
    elif (role := SEMIRING_NAMES[matrix.semiring]) not in found.source.mentioned_roles:
        found.note_other_semiring(name, role, "the sign of its infinity decides that")
    return matrix
