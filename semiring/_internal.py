"""The one door through which `bipartite` reaches below the public interface: to the game solver.

Nothing here is promised to other programs.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import sympy

from semiring._runtime.arrays import Array, Buffer, run_all, spans, thread_count
from semiring._runtime.integers import Numbers, integer_type, largest
from semiring._runtime.interrupts import uninterrupted
from semiring._runtime.kernel import Kernel, helper
from semiring._runtime.progress import Display, Report, report, showing, watching
from semiring._runtime.public import keep_old_names, publish
from semiring._storage.affine import Affine
from semiring._storage.boxed import Boxed
from semiring._storage.dense import Dense, small_image
from semiring._storage.floats import decimals
from semiring._storage.foreign.graphs import read_arcs, require_attribute
from semiring._storage.operations import repeated
from semiring._symbolic.agreement import Agreement, agreement, always_agree
from semiring._symbolic.expressions import read_assumption
from semiring._symbolic.printing import Typeset
from semiring._symbolic.reals import Real, to_value
from semiring.errors import first_found
from semiring.games.difference import differing_state
from semiring.games.graph import Graph, semifield_graph, stacked_graph
from semiring.games.outcome import Outcome
from semiring.games.solver import solve_blocks, solve_game
from semiring.games.values import NO_ARC, Subgame, game_values, rates_of
from semiring.matrix.closure import where
from semiring.matrix.matrix import Matrix, ScipySparse
from semiring.matrix.vector import Vector
from semiring.protocols import SEMIFIELD_METHODS, Over, Radicable, require
from semiring.scalars.base import unwrapped
from semiring.scalars.contents import Substitutable
from semiring.scalars.dual import Opposite, cast_scalar
from semiring.scalars.groups import Additive, is_at_most
from semiring.scalars.max_times import have_grown_long
from semiring.scalars.tropical import MaxPlus, MinPlus

__all__ = [
    "NO_ARC",
    "SEMIFIELD_METHODS",
    "Additive",
    "Agreement",
    "Buffer",
    "Display",
    "Graph",
    "Kernel",
    "Numbers",
    "Opposite",
    "Outcome",
    "Over",
    "Report",
    "ScipySparse",
    "Subgame",
    "Substitutable",
    "Typeset",
    "cast_scalar",
    "decimals",
    "differing_state",
    "first_found",
    "have_grown_long",
    "helper",
    "integer_type",
    "is_at_most",
    "keep_old_names",
    "largest",
    "publish",
    "read_arcs",
    "read_assumption",
    "report",
    "require",
    "require_attribute",
    "run_all",
    "showing",
    "solve_blocks",
    "solve_game",
    "spans",
    "thread_count",
    "to_value",
    "uninterrupted",
    "unwrapped",
    "watching",
]

TropicalVector: TypeAlias = Vector[MaxPlus] | Vector[MinPlus]


def image_of(
    parts: Sequence[tuple[Matrix[Any], int]], state: Vector[Radicable]
) -> Vector[Radicable]:
    """Each matrix ⊗ the finite vector from the given place on, one below another.

    A product is taken in the matrix's own semiring, which is the vector's or the dual of that.
    """
    if (
        image := small_image([(A._storage, first) for A, first in parts], state._storage)
    ) is not None:
        return state._of(image)
    reads = ((A, state[first : first + A.shape[1]].cast(A.semiring)) for A, first in parts)
    return Vector.concatenate((A @ read).cast(state.semiring) for A, read in reads)


def ones(semifield: type[Radicable], size: int) -> Vector[Radicable]:
    """The state that orbits start from: in max-plus, zeros."""
    return Vector._of(repeated(semifield, semifield.one(), size))


def raw_numbers(matrix: Matrix[Any]) -> Array | None:
    """For exact tropical numbers, integers that are greater for better entries."""
    storage = matrix._storage.densified()
    return storage.data if type(storage) is Dense and not storage.hardware else None


def graph_of(parts: Sequence[tuple[Matrix[Any], int]], semifield: type = MaxPlus) -> Graph:
    """The graph of matrices that stand one below another, each from the given column on."""
    storages = [(A._storage, first) for A, first in parts]
    if semifield is MaxPlus:
        return stacked_graph(storages, "a system", symbols=True)
    return semifield_graph(storages, semifield)


def solve_graph(
    graph: Graph, signs: Array, count: int, origin: int | None = None, semifield: type = MaxPlus
) -> tuple[Vector[Any], Vector[Any], Array, list[list[int]]]:
    """The rates and offsets of the first `count` nodes, each node's best arc, and their cycles.

    The offsets are measured from that of the node `origin`.
    """
    values = game_values(graph, signs, report, semifield)
    rates, offsets = Vector[Any]._of(values.rates), Vector[Any]._of(values.offsets)
    if origin is not None:
        offsets = offsets.scale(offsets[origin].inverse())
    if count < graph.size:
        rates, offsets = rates[:count], offsets[:count]
    return rates, offsets, values.choice, values.cycles


def vector_of(
    semiring: type[MaxPlus | MinPlus], numerators: Array, denominator: int, finite: Array
) -> TropicalVector:
    """Where `finite` is false, the numerator must be 0, and the entry is the semiring's zero.

    A finite vector is a `Vector[MaxPlus]`, as in the answers of `solve_graph`.
    """
    kind = semiring if not finite.all() else MaxPlus
    column = Dense.from_integers(kind, numerators[:, None], denominator, finite[:, None])
    return Vector._of(column)


def numbers_of(matrix: Matrix[MaxPlus] | Matrix[MinPlus]) -> list[object]:
    """The entries row by row, as `notation.exact` gives those that are rational or infinite."""
    storage = matrix._storage.densified()
    return [*storage.numbers()] if type(storage) is Dense else [x._value for x in storage.items()]


def rate_formulas(graph: Graph, signs: Array) -> TropicalVector:
    return Vector._of(rates_of(graph, signs))


def reals_of(vector: Vector[MaxPlus]) -> list[Real]:
    """Finite entries without symbols, as numbers with `+`, `-` and an order."""
    return [Real.of(entry._value) for entry in vector]


def is_rational(vector: Vector[MaxPlus]) -> bool:
    return not isinstance(vector._storage, Boxed)


def assumed(vector: TropicalVector, assuming: object) -> TropicalVector:
    """Without the terms that are needed only where a user's condition fails."""
    return vector._of(where(vector._storage, read_assumption(assuming)))


def always_equal(vector: TropicalVector, assuming: object) -> bool:
    """Whether all entries are finite, and proved to be equal."""
    values = [entry._value for entry in vector]
    return vector.is_full() and always_agree(values, read_assumption(assuming))


def where_equal(vector: TropicalVector, assuming: object) -> Agreement:
    """Where all entries are finite and equal."""
    if not vector.is_full():
        return Agreement(sympy.false, None)
    return agreement([entry._value for entry in vector], read_assumption(assuming))


def affine_vector(
    semiring: type[MaxPlus | MinPlus],
    symbols: Sequence[sympy.Symbol],
    forms: Array,
    denominators: Array,
) -> TropicalVector:
    """Entry i is `forms[i]` · (1, *symbols) / `denominators[i]`, or the zero where that is 0."""
    return Vector._of(Affine(semiring, symbols, forms, denominators).tidy())
