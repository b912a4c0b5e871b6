"""Strongly connected components, what can be reached from each, and attractors."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from semiring._runtime.arrays import Array, Buffer
from semiring._runtime.kernel import Kernel

_COMPILE = 1 << 17


class Components(NamedTuple):
    """Components, numbered so that no arc leads into a later one.

    `order` lists the nodes by component, each after those that the search went on to from it.
    Component c ends in that list at `ends[c]`.
    """

    labels: Array
    order: Array
    ends: Array


def components(starts: Array, heads: Array) -> Components:
    size = len(starts) - 1
    labels, order = np.full(size, -1), np.zeros(size, np.uint32)
    scratch = np.zeros((4, size), np.int64)
    _tarjan.run([starts, heads, *scratch], [labels, order], size + len(heads), _COMPILE)
    return Components(labels, order, np.cumsum(np.bincount(labels)))


@Kernel
def _tarjan(
    starts: Buffer,
    heads: Buffer,
    low: Buffer,
    path: Buffer,
    cursor: Buffer,
    waiting: Buffer,
    labels: Buffer,
    order: Buffer,
) -> None:
    """Tarjan's search without recursion. `waiting` holds finished nodes of open components.

    `low` is twice a visit number, plus 1 while that is still the node's own.
    """
    visits = count = listed = held = 0
    for first in range(len(labels)):
        if low[first]:
            continue
        visits += 1
        depth, path[0], cursor[0], low[first] = 1, first, starts[first], 2 * visits + 1
        while depth:
            node, arc = path[depth - 1], cursor[depth - 1]
            if arc < starts[node + 1]:
                head = heads[arc]
                if not low[head]:
                    visits += 1
                    path[depth], cursor[depth], low[head] = head, starts[head], 2 * visits + 1
                    depth += 1
                    continue
                if labels[head] < 0 and low[head] // 2 < low[node] // 2:
                    low[node] = low[head] // 2 * 2
                cursor[depth - 1] = arc + 1
                continue
            depth -= 1
            waiting[held] = node
            held += 1
            if low[node] % 2:
                bottom = held - 1
                while bottom and low[waiting[bottom - 1]] // 2 >= low[node] // 2:
                    bottom -= 1
                for member in waiting[bottom:held]:
                    labels[member], order[listed] = count, member
                    listed += 1
                held, count = bottom, count + 1


def best_reachable(starts: Array, heads: Array, parts: Components, keys: Array) -> Array:
    """For each node, the largest key among the nodes that it reaches, itself included."""
    best = np.full(len(parts.ends), np.iinfo(np.int64).min)
    np.maximum.at(best, parts.labels, keys.astype(np.int64))
    inputs = starts, heads, parts.labels, parts.order
    _spread.run(inputs, [best], len(keys) + len(heads), _COMPILE)
    return np.asarray(best[parts.labels])


@Kernel
def _spread(starts: Buffer, heads: Buffer, labels: Buffer, order: Buffer, best: Buffer) -> None:
    for node in order:
        for arc in range(starts[node], starts[node + 1]):
            best[labels[node]] = max(best[labels[node]], best[labels[heads[arc]]])


def attractor(starts: Array, tails: Array, needed: Array) -> Array:
    """The nodes in the order in which they join a set, each once `needed` of its arcs lead into it.

    `starts` and `tails` list the arcs that lead into each node.
    """
    joined = np.zeros(len(needed), np.int64)
    inputs = starts, tails, needed.astype(np.int64)
    return joined[: _attract.run(inputs, [joined], len(needed) + len(tails), _COMPILE)]


@Kernel
def _attract(starts: Buffer, tails: Buffer, needed: Buffer, joined: Buffer) -> int:
    count = place = 0
    for node in range(len(needed)):
        if needed[node] == 0:
            joined[count] = node
            count += 1
    while place < count:
        node = joined[place]
        place += 1
        for tail in tails[starts[node] : starts[node + 1]]:
            needed[tail] -= 1
            if needed[tail] == 0:
                joined[count] = tail
                count += 1
    return count
