"""Products of integers too wide for the machine.

In max-plus, their leading 58 bits go through the machine kernels. Where one term then leads by
more than the dropped bits can make up, only that term is added exactly. Elsewhere a kernel compares
the close terms limb by limb, and only its winner is added.

Max-times picks its winners likewise, from logarithms. Max-min needs only ranks, and an ordinary
product is a sum of products of limbs.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from semiring._kernels.dense import product
from semiring._runtime.arrays import Array, run_all, spans
from semiring._runtime.integers import KERNEL_LIMITS
from semiring._runtime.kernel import Kernel, can_compile
from semiring._runtime.steps import MAX_MIN, MAX_PLUS, MAX_TIMES, PLUS_TIMES, Step

_BITS = 58
_ABSENT = -KERNEL_LIMITS[64]
# A tally counts the candidates in its high half, and sums their indices in its low half.
_ONE_MORE = 1 << 32
# Smaller products take less time in Python's integers than the kernels take to load.
_COMPILE = 1 << 21
# Whole bytes, with room in an int64 for sums and carries.
_LIMB_BYTES = 7
_LIMB = 8 * _LIMB_BYTES
_SAMPLE = 1 << 12


def wide_product(step: Step, left: Array, right: Array, zero: int) -> Array:
    """The product of object arrays. A result near `zero` stands for it, as in `product`."""
    (rows, depth), columns = left.shape, right.shape[1]
    is_small = rows * depth * columns < _COMPILE or min(rows, depth, columns) < 8
    if is_small or not can_compile():
        return product(step, left, right, zero)
    ways: dict[Step, Callable[[Array, Array, int], Array]]
    ways = {MAX_PLUS: _max_plus, MAX_MIN: _max_min, MAX_TIMES: _max_times, PLUS_TIMES: _plus_times}
    return ways[step](left, right, zero)


def _max_min(left: Array, right: Array, zero: int) -> Array:
    levels = sorted({zero, *left.flat, *right.flat})
    rank = np.frompyfunc({level: k for k, level in enumerate(levels)}.get, 1, 1)
    a, b = (rank(each).astype(np.int32) for each in (left, right))
    return np.asarray(np.array(levels, object)[product(MAX_MIN, a, b, 0)])


def _max_times(left: Array, right: Array, zero: int) -> Array:
    # A logarithm below 2⁴⁸ is off by less than 1, so a true winner is within 4 of the coarse best.
    factor = 2.0**48 / max(left.max(), right.max(), 1).bit_length()
    log = np.frompyfunc(lambda x: round(math.log2(x) * factor) if x else _ABSENT, 1, 1)
    coarse = log(left).astype(np.int64), log(right.T).astype(np.int64, order="C")
    threshold = product(MAX_PLUS, coarse[0], coarse[1].T, _ABSENT) - 4
    winners = _winners(*coarse, threshold, any_tie=False)
    winners[threshold < -4] = 0
    return _winning_terms(MAX_TIMES, (left, right), coarse, threshold, winners)


def _plus_times(left: Array, right: Array, zero: int) -> Array:
    bits = (53 - len(right).bit_length()) // 2

    def limbs(array: Array) -> list[Array]:
        signs, sizes = np.sign(array).astype(float), np.abs(array)
        shifts = range(0, max(sizes.max(), 1).bit_length(), bits)
        return [signs * (sizes >> shift & (1 << bits) - 1).astype(float) for shift in shifts]

    out, right_limbs = np.zeros((len(left), right.shape[1]), object), limbs(right)
    for a in reversed(limbs(left)):
        row_sum = np.zeros_like(out)
        for b in reversed(right_limbs):
            partial = product(PLUS_TIMES, a, b, 0).astype(np.int64)
            row_sum = (row_sum << bits) + partial.astype(object)
        out = (out << bits) + row_sum
    return out


def _max_plus(left: Array, right: Array, zero: int) -> Array:
    (rows, depth), columns = left.shape, right.shape[1]
    left_excess, left_finite = _above_least(left, zero)
    right_excess, right_finite = _above_least(right.T, zero)
    dropped = max(0, max(left_excess.max(), right_excess.max()).bit_length() - _BITS)
    coarse_left = _leading(left_excess, left_finite, dropped)
    coarse_right = _leading(right_excess, right_finite, dropped)
    best = product(MAX_PLUS, coarse_left, coarse_right.T, _ABSENT)

    # Each operand lost less than 1, so a true winner is within 1 of the coarse best.
    threshold = best - 1 if dropped else best
    winners = _winners(coarse_left, coarse_right, threshold, any_tie=dropped == 0)
    absent = best < 0
    winners[absent] = 0
    # A few ties cost less to add up in full than the operands cost to cut into limbs.
    if np.count_nonzero(winners < 0) > rows + columns:
        limbs, extents, names = _cut(np.concatenate([left_excess, right_excess]), dropped)
        left_names, right_names = (np.zeros(x.shape, np.uint64) for x in (left, right.T))
        left_names[left_finite], right_names[right_finite] = np.split(names, [len(left_excess)])

        def settle(span: tuple[int, int]) -> None:
            band = slice(*span)
            coarse = coarse_left[band], coarse_right, threshold[band]
            close = np.empty(depth, np.uint64)  # Unsigned indices spare a check for negative ones.
            _break_ties.compiled(
                *coarse, left_names[band], right_names, limbs, extents, close, winners[band]
            )

        run_all(settle, spans(rows, 32))
    out = _winning_terms(MAX_PLUS, (left, right), (coarse_left, coarse_right), threshold, winners)
    out[absent] = zero
    return out


def _winners(left: Array, right: Array, threshold: Array, any_tie: bool) -> Array:
    winners = np.empty_like(threshold)

    def work(span: tuple[int, int]) -> None:
        band = slice(*span)
        _sole_winners.compiled(left[band], right, threshold[band], winners[band], any_tie)

    run_all(work, spans(len(left), 32))
    return winners


def _winning_terms(
    step: Step,
    exact: tuple[Array, Array],
    coarse: tuple[Array, Array],
    threshold: Array,
    winners: Array,
) -> Array:
    """Where there is no sole winner, all terms that reach the threshold are compared."""
    left, right = exact
    factors = np.take_along_axis(left, winners, 1), np.take_along_axis(right, winners, 0)
    out: Array = step.multiply(*factors)
    for i, j in zip(*np.nonzero(winners < 0), strict=True):
        close = np.flatnonzero(coarse[0][i] + coarse[1][j] >= threshold[i, j])
        out[i, j] = step.multiply(left[i, close], right[close, j]).max()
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


def _cut(values: Array, dropped: int) -> tuple[Array, Array, Array]:
    """All the limbs, lowest first; an extent for each name; and the name of each value.

    An extent holds where a value's limbs start, how many it has, and how many are its own: above
    those, it equals the first value with the same leading bits. One giant widens no other value.
    """
    numbers, names = values.tolist(), np.arange(len(values), dtype=np.int64)
    sample = numbers[:: len(numbers) // _SAMPLE | 1]
    if 2 * len(set(sample)) < len(sample):
        # Equal values share a name, which shows most exact ties without a look at the limbs.
        named = {number: name for name, number in enumerate(dict.fromkeys(numbers))}
        numbers, names = list(named), np.fromiter(map(named.__getitem__, numbers), np.int64)
    sizes = -(-np.fromiter(map(int.bit_length, numbers), np.int64) // _LIMB)
    first: dict[int, int] = {}
    own = [(x ^ first.setdefault(x >> dropped, x)).bit_length() for x in numbers]
    lengths = (sizes * _LIMB_BYTES).tolist()
    raw = b"".join([x.to_bytes(n, "little") for x, n in zip(numbers, lengths, strict=True)])
    padded = np.zeros((len(raw) // _LIMB_BYTES, 8), np.uint8)
    padded[:, :_LIMB_BYTES] = np.frombuffer(raw, np.uint8).reshape(-1, _LIMB_BYTES)
    limbs = padded.view("<i8").ravel().astype(np.int64, copy=False)
    extents = np.column_stack([sizes.cumsum() - sizes, sizes, -(-np.array(own) // _LIMB)])
    return limbs, extents, names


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


@Kernel
def _break_ties(
    left: Array,
    right: Array,
    threshold: Array,
    left_names: Array,
    right_names: Array,
    limbs: Array,
    extents: Array,
    close: Array,
    out: Array,
) -> None:
    """Replace each -1 in `out` by a k whose exact sum is the greatest. `close` is scratch."""

    def limb(name: np.uint64, place: int) -> int:
        return limbs[np.uint64(extents[name, 0] + place)] if place < extents[name, 1] else 0

    for first in range(0, len(right), 8):
        for i in range(len(left)):
            for j in range(first, min(first + 8, len(right))):
                if out[i, j] >= 0:
                    continue
                # No branch here, since the processor could not predict it.
                count, least = np.uint64(0), threshold[i, j]
                for k in range(len(close)):
                    close[count] = k
                    count += np.uint64(left[i, k] + right[j, k] >= least)
                winner = close[0]
                c, d = left_names[i, winner], right_names[j, winner]
                for n in range(1, count):
                    rival = close[n]
                    a, b = left_names[i, rival], right_names[j, rival]
                    if (min(a, b) == min(c, d)) & (max(a, b) == max(c, d)):
                        continue
                    p, q, r, s = left[i, rival], right[j, rival], left[i, winner], right[j, winner]
                    # Where the operands' leading bits pair off, all but their own limbs cancel.
                    field = 2 if (min(p, q) == min(r, s)) & (max(p, q) == max(r, s)) else 1
                    place = max(extents[a, field], extents[b, field])
                    place = max(place, extents[c, field], extents[d, field])
                    # The lower limbs make up less than 2, so a lead of 2 either way is final.
                    lead = 0
                    while place > 0 and -2 < lead < 2:
                        place -= 1
                        step = limb(a, place) + limb(b, place) - limb(c, place) - limb(d, place)
                        lead = (lead << _LIMB) + step
                    if lead > 0:
                        winner, c, d = rival, a, b
                out[i, j] = winner
