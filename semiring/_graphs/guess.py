"""A game in floats, on which the exact solver's first choices are guessed. It decides nothing."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from semiring._graphs.graph import Graph
from semiring._kernels.discount import refine_choices
from semiring._kernels.guide import guess_choices
from semiring._kernels.runtime import Array

Report: TypeAlias = Callable[[int, int], object]
"""It is told how much is done, and of how much."""

_SAMPLE = 999


class Guess:
    def __init__(self, graph: Graph, signs: Array) -> None:
        self.starts, self.heads = graph.starts.astype(np.uint32), graph.heads
        self.signs = signs if (signs < 0).any() else signs[:0]
        self.lags = _shortened(graph.delays)
        # With equal delays, a part common to all weights moves only the rates.
        weights = graph.weights if len(self.lags) else graph.weights - graph.weights.min()
        self.gains = _shortened(weights)

    def steered(self) -> tuple[Array, bool]:
        """Choices for a well-mixed game, and whether this one seems to be such."""
        return guess_choices(self.starts, self.heads, self.gains, self.lags, self.signs)

    def discounted(self, choice: Array, report: Report) -> Array:
        """Better choices, for a game of any shape."""
        gains, lags = self.gains.astype(float), self.lags.astype(float)
        if not len(lags):
            gains -= np.median(_sample(gains))
        gains, lags = gains / _typical_size(gains), lags / _typical_size(lags)
        return refine_choices(self.starts, self.heads, gains, lags, self.signs, choice, report)


def _shortened(integers: Array) -> Array:
    """Machine integers, in proportion."""
    if not integers.dtype.hasobject:
        return integers
    dropped = max(int(np.abs(integers).max(initial=0)).bit_length() - 62, 0)
    return np.asarray(integers >> dropped, np.int64)


def _sample(values: Array) -> Array:
    return values[:: len(values) // _SAMPLE + 1]


def _typical_size(values: Array) -> float:
    sizes = abs(values[values != 0])
    return float(np.median(_sample(sizes))) if len(sizes) else 1.0
