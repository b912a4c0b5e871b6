"""Matrices A0, A1, … as the timed system x(k) = A0 ⊗ x(k) ⊕ A1 ⊗ x(k − 1) ⊕ …."""

from __future__ import annotations

import re

import numpy as np

from bipartite.errors import DeadlockError, InputError
from bipartite.io.declarations import SEMIRINGS
from bipartite.io.roles import single
from bipartite.io.roles.catalogue import Catalogue, listed
from bipartite.systems.game import default_names
from bipartite.systems.timed.sources import ArcList, of_arcs
from bipartite.systems.timed.system import TimedSystem
from semiring import MinPlus


def system(found: Catalogue) -> TimedSystem | None:
    """None if the files hold something else. Two matrices that make a pair are one."""
    named = ((re.fullmatch(r"A_?([0-9]{1,9})", name), name) for name in found.tables)
    delays = {name: int(match[1]) for match, name in named if match}
    shapes = set(map(found.shape, delays)) - {(0, 0)}
    is_open = found.options.kind in (None, "timed", *SEMIRINGS) and not found.options.wanted
    if not is_open or len(delays) < 2 or len(shapes) != 1 or "A" in found.matrices:
        return None
    names, is_asked = list(delays), found.options.kind == "timed"
    if not (is_asked or 0 in delays.values() or _is_no_pair(found, names)):
        return None
    try:
        return _built(found, delays)
    except DeadlockError as error:
        if is_asked or _is_no_pair(found, names):
            raise found.error(f"{listed(names)} are read as an implicit system: {error}") from None
        return None


def _is_no_pair(found: Catalogue, names: list[str]) -> bool:
    if len(found.matrices) > len(names):  # The others may be the system.
        return False
    try:
        found.matrix(max(names), MinPlus)
    except InputError:
        return True
    return len(names) > 2


def _built(found: Catalogue, delays: dict[str, int]) -> TimedSystem:
    names, (size, width) = list(delays), found.shape(next(iter(delays)))
    if size != width:
        raise found.error(f"the matrices {listed(names)} of an implicit system must be square")
    # As asked, or else as declared, or else min-plus if any of them is read so alone.
    role = next((x for x in (found.options.kind, *map(found.role, names)) if x in SEMIRINGS), None)
    if not role:
        semirings = {single.in_either_semiring(found, name).semiring for name in names}
        role = "min-plus" if MinPlus in semirings else "max-plus"
    terms = [
        (j, i, x, d)
        for name, d in delays.items()
        for i, j, x in found.matrix(name, SEMIRINGS[role]).triples()
    ]
    causes, effects, times, tokens = ([term[k] for term in terms] for k in range(4))
    labels = default_names(size)
    arcs = ArcList(labels, np.array(causes, int), np.array(effects, int), times, tokens)
    timed = TimedSystem._of(*of_arcs(arcs, labels if role == "min-plus" else (), ()))
    if found.options.kind != "timed":
        sums = " ⊕ ".join(
            f"{name} ⊗ x(k{f'-{d}' if d else ''})" for name, d in [*delays.items()][:4]
        )
        found.note(
            f"read as the implicit {role} system x(k) = {sums}{' ⊕ …' * (len(names) > 4)}; "
            "--matrix NAME reads one matrix alone"
        )
    found.note_skipped(names)
    return timed
