"""Max-plus products of integers too wide for the machine.

Their leading 58 bits go through the machine kernels. Where one term then leads by more than the
dropped bits can make up, only that term is added exactly. Elsewhere all of them are.
"""

from __future__ import annotations

import numpy as np

from semiring._kernels.dense import product
from semiring._kernels.runtime import Array, Kernel, can_compile, run_all, spans

_BITS = 58
_ABSENT = -(1 << 61)
_ONE_MORE = 1 << 32
_WORTH_A_GUESS = 1 << 21


def wide_product(left: Array, right: Array, zero: int) -> Array:
    """The product of object arrays. A result near `zero` stands for it, as in `product`."""
    (rows, depth), columns = left.shape, right.shape[1]
    if (
        rows * depth * columns < _WORTH_A_GUESS
        or min(rows, depth, columns) < 8
        or not can_compile()
    ):
        return product(left, right, zero)
    (left_excess, left_finite), (right_excess, right_finite) = (
        _above_least(left, zero),
        _above_least(right.T, zero),
    )
    dropped = max(0, max(left_excess.max(), right_excess.max()).bit_length() - _BITS)
    coarse_left = _leading(left_excess, left_finite, dropped)
    coarse_right = _leading(right_excess, right_finite, dropped)
    best = product(coarse_left, coarse_right.T, _ABSENT)

    # Each operand lost less than 1, so a true winner is within 1 of the coarse best.
    threshold = best - 1 if dropped else best
    winners = np.empty_like(best)

    def work(span: tuple[int, int]) -> None:
        band = slice(*span)
        _sole_winners.compiled(
            coarse_left[band], coarse_right, threshold[band], winners[band], dropped == 0
        )

    run_all(work, spans(rows, 32))
    absent = best < 0
    winners[absent] = 0
    out: Array = np.take_along_axis(left, winners, 1) + np.take_along_axis(right, winners, 0)
    out[absent] = zero
    for i, j in zip(*np.nonzero(winners < 0), strict=True):
        close = np.flatnonzero(coarse_left[i] + coarse_right[j] >= threshold[i, j])
        out[i, j] = (left[i, close] + right[close, j]).max()
    return out


def _above_least(array: Array, zero: int) -> tuple[Array, Array]:
    """The finite entries less the least of them, so that a large common part costs no bits."""
    finite = array != zero
    values = array[finite] if finite.any() else np.zeros(1, object)
    return values - values.min(), finite


def _leading(excess: Array, finite: Array, dropped: int) -> Array:
    coarse = np.full(finite.shape, _ABSENT, np.int64)
    coarse[finite] = excess >> dropped
    return coarse


@Kernel
def _sole_winners(left: Array, right: Array, threshold: Array, out: Array, any_tie: bool) -> None:
    """The one k whose sum reaches the threshold, or -1 if several do and `any_tie` is false."""
    depth = left.shape[1]
    for first in range(0, len(right), 32):
        for i in range(len(left)):
            for j in range(first, min(first + 32, len(right))):
                # One vectorised sum both counts the candidates and adds up their positions.
                tally, least = 0, threshold[i, j]
                for k in range(depth):
                    tally += _ONE_MORE + k if left[i, k] + right[j, k] >= least else 0
                winner = tally - _ONE_MORE
                if not 0 <= winner < depth:
                    winner = -1
                    if any_tie and least >= 0:
                        winner = 0
                        while left[i, winner] + right[j, winner] < least:
                            winner += 1
                out[i, j] = winner
