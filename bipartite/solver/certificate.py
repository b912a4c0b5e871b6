"""The checker. It proves an answer right, however that was found, in one pass over the terms.

The claim is that x(k) = v + k·χ solves the equations for all large k. The term x_j(k − d) + w is
then (v_j − d·χ_j + w) + k·χ_j, so terms compare by their rate χ_j first and by their offset second.
Each variable's best term must be (χ_i, v_i). No logic here is shared with the solver.
"""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from bipartite._arguments import Entries, S
from bipartite._arrays import Array
from bipartite.errors import CertificateError, InputTypeError, own_errors
from bipartite.solver.domains import doubtful_values, game_at
from bipartite.systems.game import MAX, Game, Solvable, any_game_of
from semiring import Matrix, MaxPlus, MinPlus, Vector, notation
from semiring import _internal as internal
from semiring._internal import Additive, Buffer, Kernel, Numbers, integer_type, largest, to_value

_ARCS_WORTH_COMPILING = 1 << 14


@runtime_checkable
class _Piece(Protocol):
    @property
    def cycle_time(self) -> Entries: ...
    @property
    def offset(self) -> Entries: ...
    @property
    def condition(self) -> object: ...


@own_errors
def check_certificate(
    system: Solvable | Matrix[S],
    cycle_time: Entries | _Piece,
    offset: Entries | None = None,
    *,
    assuming: object = None,
) -> None:
    """Prove that M(offset + t·cycle_time) = offset + (t + 1)·cycle_time for all large t.

    That makes `cycle_time` the system's. An eigenpair is the case of a constant `cycle_time`.
    For a timed system, x(k) = offset + k·cycle_time must solve the equations for all large k.

    Args:
        cycle_time: Or, without `offset`, a piece of `solve_parametric`, to be proved on its domain.
        assuming: With symbols, the claim is proved for all their values that meet this condition.

    Raises:
        CertificateError: The claim is false. It names the first row that fails.

    >>> from bipartite import BipartiteSystem
    >>> check_certificate(BipartiteSystem([[3]], [[1]]), [2, 2], [1, 0])
    """
    game = any_game_of(system)
    if isinstance(cycle_time, _Piece):
        assuming = [cycle_time.condition, True if assuming is None else assuming]
        offset, cycle_time = cycle_time.offset, cycle_time.cycle_time
    if offset is None:
        raise InputTypeError("check_certificate takes a cycle time and an offset, or a Piece")
    rates, offsets = (
        game.read_vector(cycle_time, "the cycle time"),
        game.read_vector(offset, "the offset"),
    )
    has_symbols = game.graph.is_symbolic or rates.free_symbols or offsets.free_symbols
    if game.semifield is not MaxPlus or not has_symbols:
        return check(game, rates, offsets)
    values = doubtful_values(game, rates, offsets, assuming)
    try:
        return check(game_at(game, values), rates.subs(values), offsets.subs(values))
    except CertificateError as error:
        raise CertificateError(f"at {notation.text(values)}, {error}", error.row) from None


def check(game: Game, rates: Vector[Any], offset: Vector[Any]) -> None:
    def failure(row: int, cause: str) -> CertificateError:
        return CertificateError(f"row {row + 1} ({game.names()[row]}) fails: {cause}", row)

    is_finite = rates.filled_rows()
    for row in _first(is_finite != offset.filled_rows()):
        raise failure(row, "only one of its cycle time and its offset is finite")
    claimed = Values.of(game, rates, offset)
    best = best_terms(game, claimed)
    rate_differs = best.rates[: game.size] != claimed.rates[: game.size]
    offset_differs = best.offsets[: game.size] != claimed.offsets[: game.size]
    for row in _first(rate_differs | (offset_differs & is_finite)):
        if not is_finite[row]:
            raise failure(row, "it reads a variable with a finite cycle time")
        if best.rates[row] == best.infinite:
            raise failure(row, "it has no finite term")
        if rate_differs[row]:
            raise failure(row, f"its winning term grows at another rate than {rates[row]}")
        gain = best.scalar(best.offsets[row] - claimed.offsets[row] + claimed.rates[row])
        raise failure(row, f"it gains {gain} in one step, not {rates[row]}")
    if not is_finite.all():
        for row in _first(_unfounded(game, best.rates == best.infinite)[: game.size]):
            raise failure(row, "it stays finite from a finite history")


class Values(NamedTuple):
    """A rate and an offset for each node, over one denominator.

    ε has the rate `infinite`, which is below all others. For τ it is above them. No term's offset
    is past `bound` in size, which is None for irrational numbers and other semifields.
    """

    rates: Array
    offsets: Array
    denominator: int
    infinite: float
    bound: int | None

    @staticmethod
    def of(game: Game, rates: Vector[Any], offset: Vector[Any]) -> Values:
        """The nodes after the variables start from 0, which is the clock's value."""
        graph, finite = game.graph, rates.filled_rows().nonzero()[0]
        if len(finite) < game.size:
            rates, offset = rates[finite], offset[finite]
        both = Vector.concatenate([rates.cast(game.semifield), offset.cast(game.semifield)])
        is_rational = game.semifield is MaxPlus and internal.is_rational(both) and graph.is_rational
        numbers, own = both.to_integers() if is_rational else (_objects(game, both), 1)
        denominator = math.lcm(own, graph.denominator)
        beyond = largest(numbers) * (denominator // own) + 1
        weight = graph.largest_weight * (denominator // graph.denominator)
        # A variable's term may pass through every inner node.
        bound = (graph.size - game.size + 2) * (weight + largest(graph.delays) * beyond)
        kind = integer_type(bound) if is_rational else np.dtype(object)
        numbers = numbers.astype(kind, copy=False) * (denominator // own)
        sign = 1 if game.infinite_in is MinPlus else -1
        infinite = sign * (beyond if game.semifield is MaxPlus else math.inf)
        all_rates, all_offsets = np.zeros((2, graph.size), kind)
        all_rates[: game.size] = infinite
        all_rates[finite], all_offsets[finite] = numbers[: len(finite)], numbers[len(finite) :]
        return Values(all_rates, all_offsets, denominator, infinite, bound if is_rational else None)

    def scalar(self, numerator: int | Additive[Any]) -> Any:
        if isinstance(numerator, Additive):
            return numerator.scalar
        return MaxPlus(to_value(numerator) / self.denominator)


def _objects(game: Game, claims: Vector[Any]) -> Array:
    """The claims as objects that add and compare like numbers."""
    if game.semifield is not MaxPlus:
        return np.fromiter(map(Additive, claims), object)
    return np.fromiter(internal.reals_of(claims), object)


def best_terms(game: Game, claimed: Values) -> Values:
    """The value of each node's best term, if the variables have the claimed values."""
    graph, scale = game.graph, claimed.denominator // game.graph.denominator
    # A node without a term keeps the infinite rate.
    rates, offsets = np.full_like(claimed.rates, claimed.infinite), claimed.offsets.copy()
    terms = graph.starts, graph.heads, graph.delays, graph.numbers, game.signs
    inputs = game.size, scale, *terms, Numbers(claimed.rates.copy()), Numbers(offsets.copy())
    bound = None if integer_type(scale).hasobject else claimed.bound
    outputs = Numbers(rates), Numbers(offsets)
    _evaluate.run(inputs, outputs, len(graph.heads), _ARCS_WORTH_COMPILING, bound)
    return claimed._replace(rates=rates, offsets=offsets)


@Kernel
def _evaluate(
    size: int,
    scale: int,
    starts: Buffer,
    heads: Buffer,
    delays: Buffer,
    weights: Buffer,
    signs: Buffer,
    rates: Buffer,
    offsets: Buffer,
    best_rates: Buffer,
    best_offsets: Buffer,
) -> None:
    """First the inner nodes, whose values the later nodes read, and then the variables."""
    has_delays = len(delays) > 0
    for place in range(size, size + len(signs)):
        node = place if place < len(signs) else place - len(signs)
        first, is_max = starts[node], signs[node] == MAX
        best_rate, best_offset = best_rates[node], best_offsets[node]
        for arc in range(first, starts[node + 1]):
            head = heads[arc]
            rate = rates[head]
            lag = delays[arc] * rate if has_delays else rate
            offset = offsets[head] - lag + scale * weights[arc]
            is_greater = offset > best_offset if rate == best_rate else rate > best_rate
            if is_greater == is_max or arc == first:
                best_rate, best_offset = rate, offset
        best_rates[node], best_offsets[node] = best_rate, best_offset
        if node >= size:
            rates[node], offsets[node] = best_rate, best_offset


def _unfounded(game: Game, is_infinite: Array) -> Array:
    """The nodes that are claimed to be infinite, but only because each other are.

    A max is ε once all its terms are, and a min once one is. A min-plus matrix is the mirror image.
    """
    tails, heads = game.graph.tails, game.graph.heads
    needs_all = (game.signs == MAX) != (game.infinite_in is MinPlus)
    among = is_infinite[tails] & is_infinite[heads]
    counts = np.bincount(tails[among], minlength=len(is_infinite))
    waiting = np.where(needs_all, counts, np.minimum(counts, 1)).tolist()
    readers = defaultdict(list)
    for tail, head in zip(tails[among].tolist(), heads[among].tolist(), strict=True):
        readers[head].append(tail)
    proved = np.flatnonzero(is_infinite & (counts == 0)).tolist()
    for node in proved:
        for reader in readers[node]:
            waiting[reader] -= 1
            if waiting[reader] == 0:
                proved.append(reader)
    return np.array(waiting) > 0


def _first(mask: Array) -> list[int]:
    """The first place that is set, if any is."""
    return [int(mask.argmax())] if mask.any() else []
