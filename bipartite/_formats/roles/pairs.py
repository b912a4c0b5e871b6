"""Two matrices as a bipartite system, and four as a separated one."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from bipartite._arguments import TropicalVector
from bipartite._bipartite import BipartiteSystem, require_pair
from bipartite._errors import InputError
from bipartite._formats.roles import label_orders
from bipartite._formats.roles.catalogue import Catalogue, listed
from bipartite._formats.roles.request import PAIR_OPTIONS, SEMIRINGS, Request
from bipartite._formats.text.tabular.labels import is_numbering
from bipartite._separated import SeparatedSystem
from semiring import BadValueError, Matrix, MaxPlus, MinPlus, notation

_ONE_OR_TWO = f"choose with both {PAIR_OPTIONS}, or one alone with --matrix NAME"


def choose_four(found: Catalogue, request: Request) -> list[str]:
    """The names A to D of a separated system, if that is what the files hold."""
    kind = request.kind or found.source.kind
    if request.names_roles or kind == "bipartite":
        return []
    for letters in ("ABCD", "abcd"):
        # One of the four may be a scalar, or else all are.
        written = len({*found.matrices} & {*letters})
        if found.tables.keys() >= {*letters} and (kind or written >= 3 or not found.matrices):
            return list(letters)
    if kind and len(found.matrices) != 4:
        raise found.error(f"a separated system is A, B, C and D; found {listed(found.matrices)}")
    return found.matrices if kind else []


def separated_system(found: Catalogue, names: Sequence[str], request: Request) -> SeparatedSystem:
    roles = ["max-plus", "max-plus", "min-plus", "min-plus"]
    advice = f"A to D make a separated system; {_ONE_OR_TWO}"
    for name, role in zip(names, roles, strict=True):
        if found.role(name) not in (None, role) and not request.kind:
            raise found.error(f"{name} is called {found.role(name)}, not {role} ({advice})")
    (A, B), (C, D) = _matrices(found, names, advice)
    try:
        system = SeparatedSystem(A, B, C, D)
    except InputError as error:
        raise found.error(f"{error} ({advice})") from None
    if not (request.kind or found.source.kind or _confirmed(found, names[2:], [C, D])):
        found.note(
            f"read as a separated system, in which {names[2]} and {names[3]} count as min-plus; "
            "--as state-space or --matrix chooses otherwise"
        )
    if skipped := found.skipped(names):
        found.note(skipped)
    return system


def bipartite_system(found: Catalogue, request: Request) -> BipartiteSystem:
    names = _choose_two(found, request)
    (A,), (B,) = _matrices(found, names, f"{PAIR_OPTIONS} set the roles")
    if all(found.tables[name][0].bare for name in names):
        A, B = _without_numbering(found, A, B)
    skipped = found.skipped(names)
    try:
        require_pair(A, B, [notation.brief(name) for name in names])
    except InputError as error:
        hint = f"{skipped}; {_ONE_OR_TWO}" if skipped else "--matrix NAME reads one alone"
        raise found.error(f"{error} ({hint})") from None
    if skipped and not (request.max_plus and request.min_plus):
        found.note(skipped)
    is_said = request.names_roles or found.source.kind or any(map(found.role, names))
    if not (request.names_roles or request.kind) and _is_a_guess(found, names, B):
        found.note(
            f"read {listed(names[:1])} as max-plus and {listed(names[1:])} as min-plus; "
            f"otherwise {_ONE_OR_TWO}"
        )
    elif not is_said and len(found.source.mentioned_roles) == 1:
        for name, is_full, role in zip(names, (A.is_full(), B.is_full()), SEMIRINGS, strict=True):
            if is_full and "bipartite" not in found.source.opening:
                found.note_other_semiring(name, role, "--matrix NAME reads one matrix alone")
    return BipartiteSystem(A, B)


def _matrices(
    found: Catalogue, names: Sequence[str], advice: str
) -> tuple[list[Matrix[MaxPlus]], list[Matrix[MinPlus]]]:
    """The first half of the names as max-plus, and the second as min-plus."""
    half = len(names) // 2
    for k, name in enumerate(names):
        found.note_overruled(name, "max-plus" if k < half else "min-plus")
    max_plus = [found.matrix(name, MaxPlus, advice) for name in names[:half]]
    min_plus = [found.matrix(name, MinPlus, advice) for name in names[half:]]
    label_orders.note_differences(found, names)
    return max_plus, min_plus


def _confirmed(found: Catalogue, names: Sequence[str], matrices: list[Matrix[MinPlus]]) -> bool:
    """Whether a +∞ or a declaration shows that these matrices are min-plus."""
    return any(map(found.role, names)) or not all(map(Matrix.is_full, matrices))


def _is_a_guess(found: Catalogue, names: Sequence[str], B: Matrix[MinPlus]) -> bool:
    """A and B are the usual letters. Two square matrices with other names may be of one kind."""
    first, second = (name.rpartition(".")[2].casefold() for name in names)
    is_usual = (first, second) == ("a", "b") or "min" in second or B.shape[0] != B.shape[1]
    is_belied = "min" in first or "max" in second
    return (is_belied or not is_usual) and not _confirmed(found, names[1:], [B])


def _choose_two(found: Catalogue, request: Request) -> list[str]:
    """The max-plus name and the min-plus one: as asked, as declared, or by the alphabet."""
    first, second = (name and found.lookup(name) for name in (request.max_plus, request.min_plus))
    if first and first == second:
        raise InputError(f"{first} cannot be both the max-plus and the min-plus matrix")
    if first and second:
        return [first, second]
    for names in _candidates(found):
        if len(names) != 2 or not {first, second} - {None, ""} <= set(names):
            continue
        # self.A comes before B.
        names = sorted(names, key=lambda name: name.rpartition(".")[2].casefold())
        if first or second:
            return sorted(names, key=lambda name: (name == second, name != first))
        roles = [found.role(name) for name in names]
        if roles[0] and roles[0] == roles[1]:
            raise found.error(
                f"{listed(names[:1])} and {listed(names[1:])} are both {roles[0]}, so they are no "
                "bipartite system; choose one with --matrix NAME"
            )
        return names[::-1] if roles[0] == "min-plus" or roles[1] == "max-plus" else names
    names = found.matrices or list(found.tables)
    # A matrix that cannot be read is the likelier cause.
    for name in found.matrices or found.derived:
        with found.tables[name][0].source.named_in_errors(), suppress(BadValueError):
            _ = found.tables[name][0].entries
    if not found.matrices and not {"A", "B"} & {*names}:
        raise found.error(
            f"no matrix is written out, only {listed(names)}; one looks like A = [1 2; 3 4]"
        )
    if len(found.matrices) < 2:
        raise found.error(
            f"a pair needs a max-plus and a min-plus matrix, but there is only {listed(names)}; "
            "put one below the other, under `A =` and `B =`, or give two files"
        )
    raise found.error(f"found {len(names)} matrices ({listed(names)}); {_ONE_OR_TWO}")


def _candidates(found: Catalogue) -> list[list[str]]:
    """Sets of names that may be the pair, the likeliest first."""
    matrices, names = found.matrices, list(found.tables)
    letters = [name for name in matrices if len(name) == 1]
    capitals = [name for name in letters if name.isupper()]
    # Nothing else may stand in for an A or a B that is computed.
    if {"A", "B"} <= {*names} and (
        "B" not in matrices or ("A" not in matrices and len(capitals) < 2)
    ):
        return [["A", "B"]] if capitals or len(matrices) < 2 else [matrices]
    if len(matrices) < 2:
        return [[name for name in names if len(name) == 1 and name.isupper()], names]
    # Beside A1 and B1, small letters are more likely vectors.
    doubtful = not capitals and any(name[0].isupper() for name in matrices)
    return [capitals, [] if doubtful else letters, matrices]


def _without_numbering(
    found: Catalogue, A: Matrix[MaxPlus], B: Matrix[MinPlus]
) -> tuple[Matrix[MaxPlus], Matrix[MinPlus]]:
    """Drop first rows, or first columns, that count 0, 1, … or 1, 2, …, if only then A fits B."""

    def numbered(*lines: TropicalVector) -> bool:
        return all(len(line) > 1 and is_numbering(list(map(str, line))) for line in lines)

    (m, n), (p, q) = A.shape, B.shape
    if (m - 1, n) == (q, p - 1) and numbered(A[0], B[0]):
        found.note("the first row of each matrix is read as column numbers")
        return A[1:, :], B[1:, :]
    if (m, n - 1) == (q - 1, p) and numbered(A[:, 0], B[:, 0]):
        found.note("the first column of each matrix is read as row numbers")
        return A[:, 1:], B[:, 1:]
    return A, B
