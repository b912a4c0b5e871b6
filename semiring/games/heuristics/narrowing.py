"""A discounted game, narrowed to the few nodes whose choice is in doubt.

Only the chosen arcs are kept, and their close rivals: the arcs that are nearly as good. Most nodes
then cannot be reached from any cycle, and are peeled off. Most of the others have one arc, and are
passed through. What remains are the *forks*, with the paths between them as arcs: a game of about a
twentieth of the size.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from semiring._kernels.sparse import row_entries
from semiring._runtime.arrays import Array, run_all, spans
from semiring._runtime.kernel import Kernel, helper
from semiring.games.heuristics.discounted import (
    ROUNDING,
    Discounted,
    DiscountedGraph,
    Index,
    Nodes,
    arcs_of,
    decay_of,
    offer_of,
)

_PEELED, _UNSEEN, _ON_STACK, _PASSED, _FORK = range(5)
# The margin for a close rival is set, from a sample of the arcs, to admit this many per node.
_RIVALS_PER_NODE, _SAMPLE_SIZE = 0.08, 2_000
_NODES_PER_TASK = 1 << 15


class _Kept(NamedTuple):
    """Which arcs are kept, and which nodes have two or more of them."""

    arcs: Array
    has_rival: Array


class _Paths(NamedTuple):
    """The path from each node to the next fork, `end`: its value is gain + decay · value[end].

    `mark` says whether a node is peeled, passed through or a fork. `in_degree` counts the kept arcs
    into it from nodes that are not peeled. `order` starts with the peeled nodes, in the order of
    peeling, and the rest of it serves as a stack.
    """

    mark: Array
    in_degree: Array
    order: Array
    end: Array
    gain: Array
    decay: Array


class Narrowing:
    def __init__(self, game: Discounted) -> None:
        self.game, size, arcs = game, game.size, len(game.arcs.heads)
        self._is_close = np.zeros(arcs, np.bool_)
        self._kept = _Kept(np.zeros(arcs, np.bool_), np.zeros(size, np.bool_))
        indices = np.empty((3, size + 1), np.uint32)
        self._paths = _Paths(np.empty(size, np.int8), *indices, *np.empty((2, size)))
        self._starts = game.arcs.starts.astype(np.int64)
        self._sample = np.random.default_rng(0).integers(0, arcs, _SAMPLE_SIZE)

    def find_rivals(self) -> int:
        """Keep the arcs that are nearly as good as their node's choice, or better.

        Returns the number of wrong choices: of nodes that have a better arc than the chosen one.
        """
        game, margin, wrong = self.game, self._margin(), []

        def compare(span: tuple[int, int]) -> None:
            limits = margin, game.tolerance
            wrong.append(
                _mark_close.compiled(game.arcs, game.nodes, self._is_close, *limits, *span)
            )

        run_all(compare, spans(game.size, _NODES_PER_TASK))
        self._kept.arcs[:] |= self._is_close
        return sum(wrong)

    def forget_old_rivals(self) -> None:
        self._kept.arcs[:] = self._is_close

    def _margin(self) -> float:
        """A close rival falls short of the choice by less than this."""
        game, (_, tails, heads, gains, _), arcs = self.game, self.game.arcs, self._sample
        chosen, signs = game.nodes.choice[tails[arcs]], game.nodes.signs[tails[arcs]]
        chosen_offers, rival_offers = (
            gains[each] + game.decays_of(each) * game.nodes.value[heads[each]]
            for each in (chosen, arcs)
        )
        gaps = np.sort((signs * (chosen_offers - rival_offers))[arcs != chosen])
        place = int(_RIVALS_PER_NODE * game.size * len(arcs) / len(heads))
        return max(float(gaps[place]), 0.0) if place < len(gaps) else np.inf

    def solve(self, solve_forks: Callable[[Discounted, Array], float]) -> float:
        """Give all nodes their best choice and value among the kept arcs.

        `solve_forks` solves the game of the forks, given its decays. Its result is returned.
        """
        game, paths, is_kept = self.game, self._paths, self._kept.arcs
        peeled = _find_forks.compiled(game.arcs, game.nodes, self._kept, paths)
        forks = np.flatnonzero(paths.mark == _FORK)
        starts, arcs = row_entries(self._starts, forks)
        kept = is_kept[arcs]
        starts, arcs = np.append(0, np.cumsum(kept))[starts], arcs[kept]
        is_chosen = arcs == np.repeat(game.nodes.choice[forks], np.diff(starts))
        heads, decays = game.arcs.heads[arcs], game.decays_of(arcs)
        fork_number = paths.in_degree  # The degrees are no longer needed, so their array is reused.
        fork_number[forks] = np.arange(len(forks))
        fork_game = Discounted(
            starts,
            fork_number[paths.end[heads]],
            game.arcs.gains[arcs] + decays * paths.gain[heads],
            game.nodes.signs[forks],
            np.flatnonzero(is_chosen),
        )
        result = solve_forks(fork_game, decays * paths.decay[heads])
        game.choose(forks, arcs[fork_game.nodes.choice])
        game.nodes.value[forks] = fork_game.nodes.value
        _spread_values.compiled(game.arcs, game.nodes, self._kept, paths, peeled)
        return result


@Kernel
def _mark_close(
    arcs: DiscountedGraph,
    nodes: Nodes,
    is_close: Array,
    margin: float,
    tolerance: float,
    low: int,
    high: int,
) -> int:
    """Fill `is_close` for the nodes in range(low, high). Returns how many have a better arc."""
    wrong = 0
    for node in range(np.uint64(low), np.uint64(high)):
        sign, chosen = float(nodes.signs[node]), np.uint64(nodes.choice[node])
        own = top = sign * offer_of(arcs, nodes.value, chosen)
        for arc in arcs_of(arcs, node):
            offer = sign * offer_of(arcs, nodes.value, arc)
            is_close[arc], top = offer > own - margin, offer if offer > top else top
        is_close[chosen] = True
        wrong += top - own > tolerance + ROUNDING * abs(own)
    return wrong


@Kernel
def _find_forks(arcs: DiscountedGraph, nodes: Nodes, kept: _Kept, paths: _Paths) -> int:
    """Fill `paths` from the kept arcs. Returns the number of peeled nodes."""
    peeled = _peel(arcs, nodes, kept, paths)
    _pass_through(nodes, kept, paths, peeled)
    return peeled


@helper
def _peel(arcs: DiscountedGraph, nodes: Nodes, kept: _Kept, paths: _Paths) -> int:
    """List the nodes that no kept arc leads to, then those that only listed ones lead to."""
    in_degree, order, size = paths.in_degree, paths.order, len(nodes.signs)
    for node in range(size):
        in_degree[node] = 0
    for node in range(size):
        degree = 0
        for arc in arcs_of(arcs, np.uint64(node)):
            degree += kept.arcs[arc]
        kept.has_rival[node] = degree > 1
        if degree == 1:
            in_degree[nodes.successor[node]] += 1
            continue
        for arc in arcs_of(arcs, np.uint64(node)):
            in_degree[arcs.heads[arc]] += kept.arcs[arc]
    # To avoid a branch, each node is written past the list's end, and counted only if it belongs.
    count = place = 0
    for node in range(size):
        order[np.uint64(count)] = node
        count += in_degree[node] == 0
    while place < count:
        node = order[np.uint64(place)]
        place += 1
        if not kept.has_rival[node]:
            head = order[np.uint64(count)] = nodes.successor[node]
            in_degree[head] -= 1
            count += in_degree[head] == 0
            continue
        for arc in arcs_of(arcs, node):
            head = order[np.uint64(count)] = arcs.heads[arc]
            in_degree[head] -= kept.arcs[arc]
            count += kept.arcs[arc] & (in_degree[head] == 0)
    return count


@helper
def _pass_through(nodes: Nodes, kept: _Kept, paths: _Paths, peeled: int) -> None:
    """Lead each remaining node's path on to the next fork. A cycle without a fork gets one."""
    mark, in_degree, stack, end, gain, decay = paths
    for each in range(len(mark)):
        mark[each] = (_FORK if kept.has_rival[each] else _UNSEEN) if in_degree[each] else _PEELED
        end[each], gain[each], decay[each] = each, 0.0, 1.0
    for start in range(len(mark)):
        depth, node = peeled, np.uint32(start)
        while mark[node] == _UNSEEN:
            mark[node], stack[np.uint64(depth)] = _ON_STACK, node
            depth += 1
            node = nodes.successor[node]
        if mark[node] == _ON_STACK:
            mark[node] = _FORK
        while depth > peeled:
            depth -= 1
            node = stack[np.uint64(depth)]
            if mark[node] == _ON_STACK:
                after, own = nodes.successor[node], nodes.decay[node]
                mark[node], end[node] = _PASSED, end[after]
                gain[node], decay[node] = nodes.gain[node] + own * gain[after], own * decay[after]


@Kernel
def _spread_values(
    arcs: DiscountedGraph, nodes: Nodes, kept: _Kept, paths: _Paths, peeled: int
) -> None:
    """Compute all other values from the forks'. A peeled node takes its best kept arc."""
    signs, value, choice, successor, gain, decay = nodes
    for node in range(len(signs)):
        # A fork or a peeled node is its own end.
        value[node] = paths.gain[node] + paths.decay[node] * value[paths.end[node]]
    for place in range(peeled - 1, -1, -1):
        node = paths.order[place]
        if kept.has_rival[node]:
            best: Index = np.uint64(choice[node])
            top = signs[node] * offer_of(arcs, value, best)
            for arc in arcs_of(arcs, node):
                offer = signs[node] * offer_of(arcs, value, arc)
                best, top = (arc, offer) if kept.arcs[arc] & (offer > top) else (best, top)
            choice[node], successor[node] = best, arcs.heads[best]
            gain[node], decay[node] = arcs.gains[best], decay_of(arcs, best)
        value[node] = gain[node] + decay[node] * value[successor[node]]
