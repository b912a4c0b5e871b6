"""Max-plus products of integers too wide for the machine.

Their leading 58 bits go through the machine kernels. Where one term then leads by more than the
dropped bits can make up, only that term is added exactly. Elsewhere a kernel compares the
close terms limb by limb, and only its winner is added.
"""

from __future__ import annotations

import numpy as np

from semiring._kernels.dense import product
from semiring._kernels.runtime import Array, Kernel, can_compile, run_all, spans

_BITS = 58
_ABSENT = -(1 << 61)
_ONE_MORE = 1 << 32
_WORTH_A_GUESS = 1 << 21
# Whole bytes, with room in an int64 for sums and carries.
_LIMB_BYTES = 7
_LIMB = 8 * _LIMB_BYTES
_SAMPLE = 1 << 12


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
    return (
        limbs,
        np.column_stack([sizes.cumsum() - sizes, sizes, -(-np.array(own) // _LIMB)]),
        names,
    )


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
