"""The last stage of reading: which tables make the system, and in which semirings.

`assemble` asks each kind of system in turn whether the `Catalogue` of tables holds it.
"""

from __future__ import annotations

from bipartite.io.format import Model
from bipartite.io.roles import implicit, pairs, single, state_spaces
from bipartite.io.roles.catalogue import Catalogue


def assemble(found: Catalogue) -> Model:
    options = found.options
    if not options.inputs and (timed := implicit.system(found)):
        return timed
    if options.inputs or options.kind in ("timed", "arcs"):
        raise found.error("this file holds matrices, which take no --inputs or --as timed")
    if name := single.choose(found):
        return single.system(found, name)
    if names := state_spaces.choose(found):
        return state_spaces.system(found, names)
    if names := pairs.choose_four(found):
        return pairs.separated_system(found, names)
    return pairs.bipartite_system(found)
