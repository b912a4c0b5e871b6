"""Three or four matrices as a state-space system."""

from __future__ import annotations

import re
from collections.abc import Sequence

from bipartite.errors import InputError
from bipartite.io.declarations import SEMIRINGS
from bipartite.io.roles import label_orders
from bipartite.io.roles.catalogue import Catalogue, listed
from semiring import Matrix, MaxPlus, MinPlus, SemiringError, StateSpace


def choose(found: Catalogue) -> list[str]:
    """The names A, B, C and perhaps D, if they are a state-space system."""
    kind = found.kind
    if found.options.names_roles or kind not in (None, "state-space"):
        return []
    for letters in ("ABCD", "abcd"):
        names = [letter for letter in letters if letter in found.tables]
        if kind and len(names) > 1 and names == [*letters[: len(names)]]:
            return names
        if {*letters[:3]} <= {*found.matrices} and _is_state_space(found, names):
            return names if any(found.shape(names[-1])) else names[:3]
    if kind and not 2 <= len(found.matrices) <= 4:
        raise found.error(
            f"a state-space system is A, B, C and perhaps D; found {listed(list(found.tables))}"
        )
    return found.matrices if kind else []


def _is_state_space(found: Catalogue, names: Sequence[str]) -> bool:
    (n, width), (height, _), (_, order) = map(found.shape, names[:3])
    if not 0 < n == width == height == order or "min-plus" in map(found.role, names):
        return False
    try:
        matrices = [found.matrix(name, MaxPlus) for name in names if any(found.shape(name))]
    except InputError:
        return False
    # Four finite matrices are a separated system, unless the file says otherwise.
    return (
        len(matrices) == 3
        or any(map(found.role, names[2:]))
        or not all(map(Matrix.is_full, matrices[2:]))
        or bool(re.search(r"state[-_ ]?space|mpsyslin", found.source.opening))
    )


def system(found: Catalogue, names: Sequence[str]) -> StateSpace[MaxPlus] | StateSpace[MinPlus]:
    role = found.source.declared.semiring or "max-plus"
    semiring = SEMIRINGS[role]
    for name in names:
        found.note_overruled(name, role)
    A, B, *others = label_orders.in_one_order(found, names, semiring)
    C = others[0] if others else Matrix.identity(semiring, len(A))
    D = others[1] if len(others) > 1 else None
    try:
        if D is not None and "mpsyslin" in found.source.opening:
            found.note(
                f"as in MPSysLin, {names[3]} is how x(k) reads x(k); its closure joins A and B"
            )
            A, B, D = D.star() @ A, D.star() @ B, None
        plant = StateSpace(A, B, C, D)
    except SemiringError as error:
        raise found.error(f"as a state-space system, {error}") from None
    if not found.kind:
        found.note(
            f"read as the state-space system {StateSpace.CONVENTION}; "
            "--as or --matrix chooses otherwise"
        )
        if semiring is MaxPlus and A.is_full() and not found.role(names[0]):
            found.note_other_semiring(names[0], "max-plus", "--matrix NAME reads one matrix alone")
    found.note_skipped(names)
    return plant
