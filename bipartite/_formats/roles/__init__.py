"""The last stage of reading: which tables make the system, and in which semirings."""

from __future__ import annotations

from bipartite._formats.format import Model
from bipartite._formats.roles import implicit, pairs, single, state_spaces
from bipartite._formats.roles.catalogue import Catalogue
from bipartite._formats.roles.request import Request

__all__ = ["Catalogue", "Request", "assemble", "single"]


def assemble(found: Catalogue, request: Request) -> Model:
    if not found.source.options.inputs and (timed := implicit.system(found, request)):
        return timed
    if found.source.options.inputs or request.kind in ("timed", "arcs"):
        raise found.error("this file holds matrices, which take no --inputs or --as timed")
    if name := single.choose(found, request):
        return single.system(found, name, request)
    if names := state_spaces.choose(found, request):
        return state_spaces.system(found, names, request)
    if names := pairs.choose_four(found, request):
        return pairs.separated_system(found, names, request)
    return pairs.bipartite_system(found, request)
