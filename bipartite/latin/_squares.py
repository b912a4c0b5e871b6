"""Make Latin squares. Their symbols are 1 … n, with ε or τ in place of n if it is asked for."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import permutations
from typing import Literal, TypeAlias, TypeVar, get_args, overload

import numpy as np

from bipartite._arguments import read_count
from bipartite._arrays import Array
from bipartite.errors import InputError, InputTypeError
from bipartite.systems.bipartite import BipartiteSystem
from bipartite.systems.separated import SeparatedSystem
from semiring import Matrix, MaxPlus, MinPlus, notation
from semiring._internal import Buffer, Kernel, report

T = TypeVar("T", MaxPlus, MinPlus)
Seed: TypeAlias = "int | np.random.Generator | None"
Variant: TypeAlias = Literal["finite", "epsilon", "tau", "both"]

MAX_ORDER = 10_000
_MAX_LISTED = 6
_COMPILE = 1 << 18


def cyclic_square(semiring: type[T], order: int, *, infinite: bool = False) -> Matrix[T]:
    """The square whose row i is row 0 turned i places to the left.

    >>> print(cyclic_square(MaxPlus, 3, infinite=True))
    [1  2  ε]
    [2  ε  1]
    [ε  1  2]
    """
    return _matrix(semiring, _cyclic(_read_order(semiring, order, MAX_ORDER)), infinite)


def all_squares(semiring: type[T], order: int, *, infinite: bool = False) -> Iterator[Matrix[T]]:
    """Every square of an order up to 6, one at a time, in lexicographic order."""
    order = _read_order(semiring, order, _MAX_LISTED)
    # Each row is a set of (column, symbol) pairs, as bits; the rows of a square share none.
    rows = {
        sum(1 << (column * order + symbol) for column, symbol in enumerate(row)): row
        for row in permutations(range(order))
    }

    def extend(chosen: list[tuple[int, ...]], fitting: list[int]) -> Iterator[Matrix[T]]:
        if len(chosen) == order:
            yield _matrix(semiring, np.array(chosen), infinite)
        for bits in fitting:
            yield from extend([*chosen, rows[bits]], [each for each in fitting if not each & bits])

    return extend([], list(rows))


def random_square(
    semiring: type[T], order: int, *, infinite: bool = False, seed: Seed = None
) -> Matrix[T]:
    """A random square, from the Markov chain of Jacobson and Matthews.

    The chain is uniform in the limit; no bound is known on how soon it gets there. It is run
    through max(100, n·ln n) squares, and then rows, columns and symbols are shuffled.
    """
    order, random = _read_order(semiring, order, MAX_ORDER), _generator(seed)
    square = _walk(order, random) if order > 1 else _cyclic(1)
    rows, columns, symbols = (random.permutation(order) for _ in range(3))
    return _matrix(semiring, symbols[square[np.ix_(rows, columns)]], infinite)


@overload
def random_system(
    order: int, *, variant: Variant = ..., seed: Seed = ..., separated: Literal[False] = ...
) -> BipartiteSystem: ...
@overload
def random_system(
    order: int, *, variant: Variant = ..., seed: Seed = ..., separated: Literal[True]
) -> SeparatedSystem: ...
@overload
def random_system(
    order: int, *, variant: Variant = ..., seed: Seed = ..., separated: bool
) -> BipartiteSystem | SeparatedSystem: ...
def random_system(
    order: int, *, variant: Variant = "finite", seed: Seed = None, separated: bool = False
) -> BipartiteSystem | SeparatedSystem:
    """A pair of independent random squares, or a separated system of four.

    Args:
        order: The side n of each.
        variant: Which have an infinite symbol: `"finite"` for none, `"epsilon"` for the max-plus
            ones, `"tau"` for the min-plus ones, or `"both"`.
        seed: A whole number or a NumPy generator.
        separated: With the symbols 1 … n in all four there would be no eigenvalue. So those of C
            and D are raised by random amounts, such that there is one, and each case may arise.
    """
    if variant not in get_args(Variant):
        raise InputError(f"the variant is one of {', '.join(get_args(Variant))}, not {variant!r}")
    if order == 1 and variant != "finite":
        raise InputError("a system of order 1 has no room for an infinite symbol")
    random = _generator(seed)
    has_epsilon, has_tau = variant in ("epsilon", "both"), variant in ("tau", "both")
    A = random_square(MaxPlus, order, infinite=has_epsilon, seed=random)
    D = random_square(MinPlus, order, infinite=has_tau, seed=random)
    if not separated:
        return BipartiteSystem(A, D)
    B = random_square(MaxPlus, order, infinite=has_epsilon, seed=random)
    C = random_square(MinPlus, order, infinite=has_tau, seed=random)
    # The best symbols are b = a, c and d. The mean of b and c falls below a, above d or between.
    a, width = order - has_epsilon, int(random.integers(1, order + 2))
    c, d = a + int(random.integers(-2 * width, 4 * width + 1)), a + width
    return SeparatedSystem(A, B, C.scale(MinPlus(c - 1)), D.scale(MinPlus(d - 1)))


def _read_order(semiring: object, order: int, largest: int) -> int:
    if semiring not in (MaxPlus, MinPlus):
        raise InputTypeError(f"the semiring is MaxPlus or MinPlus, not {notation.brief(semiring)}")
    if read_count(order, "the order", 1) > largest:
        raise InputError(f"the order is at most {largest:,} here, not {order:,}")
    return int(order)


def _generator(seed: Seed) -> np.random.Generator:
    if not (seed is None or isinstance(seed, np.random.Generator)):
        seed = read_count(seed, "the seed")
    return np.random.default_rng(seed)


def _cyclic(order: int) -> Array:
    indices = np.arange(order, dtype=np.int16)
    return (indices[:, None] + indices) % np.int16(order)


def _matrix(semiring: type[T], square: Array, infinite: bool) -> Matrix[T]:
    matrix = Matrix(semiring, square + 1)
    if not infinite:
        return matrix
    places = np.argwhere(square == len(square) - 1).tolist()
    return matrix.replace({(i, j): semiring.zero() for i, j in places})


def _walk(order: int, random: np.random.Generator) -> Array:
    squares = max(100, math.ceil(order * math.log(order)))
    cyclic = _cyclic(order)
    inverse = np.argsort(cyclic, axis=1).astype(np.int16)
    tables = [table.flatten() for table in (cyclic, inverse, inverse)]
    state = np.array([squares, -1, 0, 0, 0, 0, 0])
    while state[0]:
        draws = random.integers(0, 8 * order**3, min(squares * order, 1 << 20))
        _moves.run([order, draws], [*tables, state], squares * order, _COMPILE)
        report(squares - state[0], squares)
    return tables[0].reshape(order, order)


@Kernel
def _moves(
    n: int, draws: Buffer, symbol_at: Buffer, column_of: Buffer, row_of: Buffer, state: Buffer
) -> None:
    """Make one move for each draw, until `state[0]` more proper squares have been visited.

    The square is a 0/1 cube, held as the place of the 1 on each line. A move may leave one −1, at
    (r, c, s). The three lines through it then have a second 1, at `r2`, `c2` and `s2`.
    """
    left, r, c, s, r2, c2, s2 = state
    for draw in draws:
        if not left:
            break
        if r < 0:
            cell = draw // 8
            r, c, s = cell % n, cell // n % n, cell // (n * n)
            r2, c2, s2 = r, c, s
            # A cell that holds a 1 already makes no move, which keeps the chain aperiodic.
            if symbol_at[r * n + c] == s:
                left, r = left - 1, -1
                continue
            draw = 0
        r1, c1, s1 = row_of[c * n + s], column_of[r * n + s], symbol_at[r * n + c]
        if draw & 1:
            r1, r2 = r2, r1
        if draw & 2:
            c1, c2 = c2, c1
        if draw & 4:
            s1, s2 = s2, s1
        symbol_at[r * n + c], column_of[r * n + s], row_of[c * n + s] = s2, c2, r2
        symbol_at[r * n + c1], column_of[r * n + s1], row_of[c1 * n + s] = s1, c1, r1
        symbol_at[r1 * n + c], column_of[r1 * n + s], row_of[c * n + s1] = s1, c1, r1
        if symbol_at[r1 * n + c1] == s1:
            symbol_at[r1 * n + c1], column_of[r1 * n + s1], row_of[c1 * n + s1] = s, c, r
            left, r = left - 1, -1
        else:
            r2, c2, s2, r, c, s = r, c, s, r1, c1, s1
    state[:] = left, r, c, s, r2, c2, s2
