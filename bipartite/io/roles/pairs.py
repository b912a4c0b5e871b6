"""Two matrices as a bipartite system, and four as a separated one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from bipartite.errors import InputError
from bipartite.io.declarations import SEMIRINGS
from bipartite.io.roles import label_orders
from bipartite.io.roles.catalogue import Catalogue, is_capital, is_numbered, listed, own_name
from bipartite.systems.bipartite import BipartiteSystem, require_pair
from bipartite.systems.separated import SeparatedSystem
from semiring import BadValueError, Matrix, MaxPlus, MinPlus, notation

_PAIR_OPTIONS = "--max-plus NAME and --min-plus NAME"
_ONE_OR_TWO = f"choose with both {_PAIR_OPTIONS}, or one alone with --matrix NAME"


def choose_four(found: Catalogue) -> list[str]:
    """The names A to D of a separated system, if that is what the files hold."""
    kind = found.kind
    if found.options.names_roles or kind == "bipartite":
        return []
    for letters in ("ABCD", "abcd"):
        # One of the four may be a scalar, or else all are.
        written = len({*found.matrices} & {*letters})
        if found.tables.keys() >= {*letters} and (kind or written >= 3 or not found.matrices):
            return list(letters)
    if kind and len(found.matrices) != 4:
        raise found.error(f"a separated system is A, B, C and D; found {listed(found.matrices)}")
    return found.matrices if kind else []


def separated_system(found: Catalogue, names: Sequence[str]) -> SeparatedSystem:
    roles = ["max-plus", "max-plus", "min-plus", "min-plus"]
    advice = f"A to D make a separated system; {_ONE_OR_TWO}"
    for name, role in zip(names, roles, strict=True):
        if found.role(name) not in (None, role) and not found.options.kind:
            raise found.error(f"{name} is called {found.role(name)}, not {role} ({advice})")
    A, B, C, D = _matrices(found, names, roles, advice)
    try:
        system = SeparatedSystem(A, B, C, D)
    except InputError as error:
        raise found.error(f"{error} ({advice})") from None
    # Neither a declaration nor a +∞ shows that C and D are min-plus.
    if not (found.kind or any(map(found.role, names[2:]))) and C.is_full() and D.is_full():
        found.note(
            f"read as a separated system, in which {names[2]} and {names[3]} count as min-plus; "
            "--as state-space or --matrix chooses otherwise"
        )
    found.note_skipped(names)
    return system


def bipartite_system(found: Catalogue) -> BipartiteSystem:
    options, names = found.options, _choose_two(found)
    A, B = _matrices(found, names, SEMIRINGS, f"{_PAIR_OPTIONS} set the roles")
    if all(found.first[name].bare for name in names):
        # First rows, or first columns, that count 0, 1, … or 1, 2, … go if only then A fits B.
        (m, n), (p, q) = A.shape, B.shape
        if (m - 1, n) == (q, p - 1) and is_numbered(A[0]) and is_numbered(B[0]):
            found.note("the first row of each matrix is read as column numbers")
            A, B = A[1:, :], B[1:, :]
        elif (m, n - 1) == (q - 1, p) and is_numbered(A[:, 0]) and is_numbered(B[:, 0]):
            found.note("the first column of each matrix is read as row numbers")
            A, B = A[:, 1:], B[:, 1:]
    skipped = found.skipped(names)
    try:
        require_pair(A, B, [notation.brief(name) for name in names])
    except InputError as error:
        hint = f"{skipped}; {_ONE_OR_TWO}" if skipped else "--matrix NAME reads one alone"
        raise found.error(f"{error} ({hint})") from None
    if skipped and not (options.max_plus and options.min_plus):
        found.note(skipped)
    if not options.names_roles:
        _note_doubtful_roles(found, names, A, B)
    return BipartiteSystem(A, B)


def _note_doubtful_roles(
    found: Catalogue, names: Sequence[str], A: Matrix[MaxPlus], B: Matrix[MinPlus]
) -> None:
    """A and B are the usual letters. Two square matrices with other names may be of one kind."""
    first, second = (own_name(name).casefold() for name in names)
    is_usual = (first, second) == ("a", "b") or "min" in second or B.shape[0] != B.shape[1]
    is_belied = "min" in first or "max" in second
    is_confirmed = found.options.kind or found.role(names[1]) or not B.is_full()
    is_said = found.kind or any(map(found.role, names))
    if (is_belied or not is_usual) and not is_confirmed:
        found.note(
            f"read {listed(names[:1])} as max-plus and {listed(names[1:])} as min-plus; "
            f"otherwise {_ONE_OR_TWO}"
        )
    elif not is_said and len(found.source.mentioned_roles) == 1:
        for name, is_full, role in zip(names, (A.is_full(), B.is_full()), SEMIRINGS, strict=True):
            if is_full and "bipartite" not in found.source.opening:
                found.note_other_semiring(name, role, "--matrix NAME reads one matrix alone")


def _matrices(
    found: Catalogue, names: Sequence[str], roles: Iterable[str], advice: str
) -> list[Matrix[Any]]:
    matrices = []
    for name, role in zip(names, roles, strict=True):
        found.note_overruled(name, role)
        matrices.append(found.matrix(name, SEMIRINGS[role], advice))
    label_orders.note_differences(found, names)
    return matrices


def _choose_two(found: Catalogue) -> list[str]:
    """The max-plus name and the min-plus one: as asked, as declared, or by the alphabet."""
    asked = found.options.max_plus, found.options.min_plus
    first, second = (name and found.lookup(name) for name in asked)
    if first and first == second:
        raise InputError(f"{first} cannot be both the max-plus and the min-plus matrix")
    if first and second:
        return [first, second]
    for names in _candidates(found):
        if len(names) == 2 and {first, second} <= {*names, None, ""}:
            break
    else:
        raise _no_pair(found)
    if first or second:
        return sorted(names, key=lambda name: (name == second, name != first))
    names = sorted(names, key=lambda name: own_name(name).casefold())
    roles = list(map(found.role, names))
    if roles[0] and roles[0] == roles[1]:
        raise found.error(
            f"{listed(names[:1])} and {listed(names[1:])} are both {roles[0]}, so they are no "
            "bipartite system; choose one with --matrix NAME"
        )
    return names[::-1] if roles[0] == "min-plus" or roles[1] == "max-plus" else names


def _no_pair(found: Catalogue) -> InputError:
    # A matrix that cannot be read is the likelier cause, so its error comes first.
    for name in found.matrices or found.derived:
        with found.first[name].source.named_in_errors(), suppress(BadValueError):
            _ = found.first[name].entries
    count = len(found.matrices)
    if not count and not {"A", "B"} & {*found.tables}:
        return found.error(
            f"no matrix is written out, only {found.listing}; one looks like A = [1 2; 3 4]"
        )
    if count < 2:
        return found.error(
            f"a pair needs a max-plus and a min-plus matrix, but there is only {found.listing}; "
            "put one below the other, under `A =` and `B =`, or give two files"
        )
    return found.error(f"found {count} matrices ({found.listing}); {_ONE_OR_TWO}")


def _candidates(found: Catalogue) -> list[list[str]]:
    """Sets of names that may be the pair, the likeliest first."""
    matrices, names = found.matrices, list(found.tables)
    letters = [name for name in matrices if len(name) == 1]
    capitals = list(filter(is_capital, matrices))
    # Nothing else may stand in for an A or a B that is computed.
    if {"A", "B"} <= {*names} and (
        "B" not in matrices or ("A" not in matrices and len(capitals) < 2)
    ):
        return [["A", "B"]] if capitals or len(matrices) < 2 else [matrices]
    if len(matrices) < 2:
        return [list(filter(is_capital, names)), names]
    # Beside A1 and B1, small letters are more likely vectors.
    doubtful = not capitals and any(name[0].isupper() for name in matrices)
    return [capitals, [] if doubtful else letters, matrices]
