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

_PEELED, _NEW, _OPEN, _PASSED, _FORK = range(5)
# So many rivals for each node count as close. A sample of the arcs shows how close that is.
_CLOSE_RIVALS, _SAMPLE_SIZE = 0.08, 2_000
# A thread takes so many nodes at a time.
_SHARE_OF_WORK = 1 << 15


class _Kept(NamedTuple):
    """Which arcs are kept, and which nodes have two or more of them."""

    arcs: Array
    has_rival: Array


class _Paths(NamedTuple):
    """`order` starts with the peeled nodes. Any other has a path to the fork `end`."""

    mark: Array
    arrivals: Array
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
        """Keep the arcs that are close to a choice, or better. Returns how many are wrong."""
        game, margin, wrong = self.game, self._margin(), []

        def compare(span: tuple[int, int]) -> None:
            limits = margin, game.tolerance
            wrong.append(_compare.compiled(game.arcs, game.nodes, self._is_close, *limits, *span))

        run_all(compare, spans(game.size, _SHARE_OF_WORK))
        self._kept.arcs[:] |= self._is_close
        return sum(wrong)

    def forget_old_rivals(self) -> None:
        self._kept.arcs[:] = self._is_close

    def _margin(self) -> float:
        """A close rival falls short of the choice by less than this."""
        game, (_, tails, heads, gains, _), arcs = self.game, self.game.arcs, self._sample
        chosen, signs = game.nodes.choice[tails[arcs]], game.nodes.signs[tails[arcs]]
        ours, theirs = (
            gains[each] + game.decays_of(each) * game.nodes.value[heads[each]]
            for each in (chosen, arcs)
        )
        gaps = np.sort((signs * (ours - theirs))[arcs != chosen])
        place = int(_CLOSE_RIVALS * game.size * len(arcs) / len(heads))
        return max(float(gaps[place]), 0.0) if place < len(gaps) else np.inf

    def solve(self, settle: Callable[[Discounted, Array], float]) -> float:
        """Give all nodes their best choice and value among the kept arcs.

        `settle` solves the game of the forks, given its decays. Its result is passed on.
        """
        game, paths, is_kept = self.game, self._paths, self._kept.arcs
        peeled = _reduce.compiled(game.arcs, game.nodes, self._kept, paths)
        forks = np.flatnonzero(paths.mark == _FORK)
        starts, arcs = row_entries(self._starts, forks)
        kept = is_kept[arcs]
        starts, arcs = np.append(0, np.cumsum(kept))[starts], arcs[kept]
        is_chosen = arcs == np.repeat(game.nodes.choice[forks], np.diff(starts))
        heads, decays = game.arcs.heads[arcs], game.decays_of(arcs)
        places = paths.arrivals
        places[forks] = np.arange(len(forks))
        small = Discounted(
            starts,
            places[paths.end[heads]],
            game.arcs.gains[arcs] + decays * paths.gain[heads],
            game.nodes.signs[forks],
            np.flatnonzero(is_chosen),
        )
        result = settle(small, decays * paths.decay[heads])
        game.choose(forks, arcs[small.nodes.choice])
        game.nodes.value[forks] = small.nodes.value
        _expand.compiled(game.arcs, game.nodes, self._kept, paths, peeled)
        return result


@Kernel
def _compare(
    arcs: DiscountedGraph,
    nodes: Nodes,
    is_close: Array,
    margin: float,
    tolerance: float,
    low: int,
    high: int,
) -> int:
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
def _reduce(arcs: DiscountedGraph, nodes: Nodes, kept: _Kept, paths: _Paths) -> int:
    """Returns the number of peeled nodes."""
    peeled = _peel(arcs, nodes, kept, paths)
    _pass_through(nodes, kept, paths, peeled)
    return peeled


@helper
def _peel(arcs: DiscountedGraph, nodes: Nodes, kept: _Kept, paths: _Paths) -> int:
    """List the nodes that no kept arc leads to, then those that only listed ones lead to."""
    arrivals, order, size = paths.arrivals, paths.order, len(nodes.signs)
    for node in range(size):
        arrivals[node] = 0
    for node in range(size):
        degree = 0
        for arc in arcs_of(arcs, np.uint64(node)):
            degree += kept.arcs[arc]
        kept.has_rival[node] = degree > 1
        if degree == 1:
            arrivals[nodes.successor[node]] += 1
            continue
        for arc in arcs_of(arcs, np.uint64(node)):
            arrivals[arcs.heads[arc]] += kept.arcs[arc]
    # The list is written and then perhaps advanced, which takes no branch.
    count = place = 0
    for node in range(size):
        order[np.uint64(count)] = node
        count += arrivals[node] == 0
    while place < count:
        node = order[np.uint64(place)]
        place += 1
        if not kept.has_rival[node]:
            head = order[np.uint64(count)] = nodes.successor[node]
            arrivals[head] -= 1
            count += arrivals[head] == 0
            continue
        for arc in arcs_of(arcs, node):
            head = order[np.uint64(count)] = arcs.heads[arc]
            arrivals[head] -= kept.arcs[arc]
            count += kept.arcs[arc] & (arrivals[head] == 0)
    return count


@helper
def _pass_through(nodes: Nodes, kept: _Kept, paths: _Paths, peeled: int) -> None:
    """Lead each remaining node's path on to the next fork. A cycle without a fork gets one."""
    mark, arrivals, stack, end, gain, decay = paths
    for each in range(len(mark)):
        mark[each] = (_FORK if kept.has_rival[each] else _NEW) if arrivals[each] else _PEELED
        end[each], gain[each], decay[each] = each, 0.0, 1.0
    for start in range(len(mark)):
        depth, node = peeled, np.uint32(start)
        while mark[node] == _NEW:
            mark[node], stack[np.uint64(depth)] = _OPEN, node
            depth += 1
            node = nodes.successor[node]
        if mark[node] == _OPEN:
            mark[node] = _FORK
        while depth > peeled:
            depth -= 1
            node = stack[np.uint64(depth)]
            if mark[node] == _OPEN:
                after, own = nodes.successor[node], nodes.decay[node]
                mark[node], end[node] = _PASSED, end[after]
                gain[node], decay[node] = nodes.gain[node] + own * gain[after], own * decay[after]


@Kernel
def _expand(arcs: DiscountedGraph, nodes: Nodes, kept: _Kept, paths: _Paths, peeled: int) -> None:
    """From the forks' values to all others. A peeled node takes its best kept arc."""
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
