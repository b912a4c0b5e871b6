"""Plain steps of a game, until it shows which nodes keep falling. This decides nothing."""

from __future__ import annotations

import numpy as np

from semiring._runtime.arrays import Array
from semiring._runtime.integers import PLAIN, largest, packed, unpacked, width_for
from semiring._runtime.kernel import Kernel

# A kernel call makes so many sweeps, so that Ctrl-C is noticed.
_SWEEPS, _MOST_CALLS = 32, 32
# Another call follows if the count of nodes that begin or cease to fall has shrunk to this share.
_SHRINKING = 0.8


def drifted(starts: Array, heads: Array, weights: Array, signs: Array) -> Array:
    """Each node's exact value after some steps from 0, or after none if they are too wide.

    The players take turns, and Min's nodes come first, so a sweep adds at most two weights.
    """
    size = len(signs)
    bits = width_for(2 * _SWEEPS * _MOST_CALLS * largest(weights))
    if bits == PLAIN:
        return np.zeros(size, np.int64)
    arcs = starts.astype(np.uint32), heads, packed(weights, bits)
    values, falls = packed(np.zeros(size, np.int64), bits), np.zeros(size, np.bool_)
    before = size
    for _ in range(_MOST_CALLS):
        turned = _sweep.compiled(*arcs, signs, values, falls)
        if not 0 < turned < _SHRINKING * before:
            break
        before = turned
    return np.asarray(unpacked(values))


@Kernel
def _sweep(
    starts: Array, heads: Array, weights: Array, signs: Array, values: Array, falls: Array
) -> int:
    """Count the nodes that began or ceased to fall in the last sweep."""
    turned = 0
    for _ in range(_SWEEPS):
        turned = 0
        for node in range(len(signs)):
            sign, first = signs[node], np.uint64(starts[node])
            top = sign * (weights[first] + values[heads[first]])
            for arc in range(first + np.uint64(1), np.uint64(starts[node + 1])):
                top = max(top, sign * (weights[arc] + values[heads[arc]]))
            has_fallen = sign * top < values[node]
            turned += has_fallen != falls[node]
            values[node], falls[node] = sign * top, has_fallen
        if not turned:
            break
    return turned
