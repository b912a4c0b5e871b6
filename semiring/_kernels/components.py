"""Strongly connected components, and what can be reached from each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from semiring._runtime.arrays import Array, Buffer, blank, buffer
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
    compiled = _tarjan.pays(size + len(heads), _COMPILE, heads.dtype)
    labels = blank(size, compiled, fill=-1)
    finished, low, path, cursor, waiting = (blank(size, compiled) for _ in range(5))
    graph = buffer(starts, compiled), buffer(heads, compiled)
    _tarjan.pick(compiled)(*graph, labels, finished, low, path, cursor, waiting)
    found = np.asarray(labels, np.int64)
    return Components(found, np.asarray(finished, np.uint32), np.cumsum(np.bincount(found)))


@Kernel
def _tarjan(
    starts: Buffer,
    heads: Buffer,
    labels: Buffer,
    order: Buffer,
    low: Buffer,
    path: Buffer,
    cursor: Buffer,
    waiting: Buffer,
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
    compiled = _spread.pays(len(keys) + len(heads), _COMPILE, heads.dtype)
    best = np.full(len(parts.ends), np.iinfo(np.int64).min)
    np.maximum.at(best, parts.labels, keys.astype(np.int64))
    spread = buffer(best, compiled)
    a, b, c, d = (buffer(array, compiled) for array in (starts, heads, parts.labels, parts.order))
    _spread.pick(compiled)(a, b, c, d, spread)
    return np.asarray(spread, np.int64)[parts.labels]


@Kernel
def _spread(starts: Buffer, heads: Buffer, labels: Buffer, order: Buffer, best: Buffer) -> None:
    for node in order:
        for arc in range(starts[node], starts[node + 1]):
            best[labels[node]] = max(best[labels[node]], best[labels[heads[arc]]])


def doomed(starts: Array, tails: Array, spare: Array) -> Array:
    """The nodes in the order in which they are lost, when each can lose `spare` − 1 of its arcs.

    `starts` and `tails` list the arcs that lead into each node. A node with no spare is lost, and
    so is an arc to it.
    """
    compiled = _peel.pays(len(spare) + len(tails), _COMPILE, tails.dtype)
    left, lost = buffer(spare.astype(np.int64), compiled), blank(len(spare), compiled)
    count = _peel.pick(compiled)(buffer(starts, compiled), buffer(tails, compiled), left, lost)
    return np.asarray(lost[:count], np.int64)


@Kernel
def _peel(starts: Buffer, tails: Buffer, spare: Buffer, lost: Buffer) -> int:
    count = place = 0
    for node in range(len(spare)):
        if spare[node] == 0:
            lost[count] = node
            count += 1
    while place < count:
        node = lost[place]
        place += 1
        for tail in tails[starts[node] : starts[node + 1]]:
            spare[tail] -= 1
            if spare[tail] == 0:
                lost[count] = tail
                count += 1
    return count
