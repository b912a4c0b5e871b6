"""The steps that every product repeats. `step_lowering` gives them forms that vectorise."""

from __future__ import annotations

from collections.abc import Sized
from typing import Any, TypeAlias

from semiring._runtime.arrays import Array
from semiring._runtime.steps import Raw, Step

Strip: TypeAlias = tuple[Raw, ...]
Block: TypeAlias = tuple[Strip, ...]
"""Rows of results. A tuple's length is part of its type, so compiled loops over it unroll."""


def plus(step: Step, left: Raw, right: Raw) -> Any:
    """left ⊕ right, in the type of `left`."""
    return step.plus(left, right)


def times(step: Step, left: Raw, right: Raw) -> Any:
    """left ⊗ right, in the type of `left`."""
    return step.times(left, right)


def relax(step: Step, best: Raw, left: Raw, right: Raw, unit: int) -> Any:
    """best ⊕ left ⊗ right, in the type of `best`. `unit` is 1, passed in at run time."""
    return step.plus(best, step.times(left * unit, right))


def relax_block(step: Step, block: Block, left: Strip, right: Strip, unit: int) -> Block:
    """`relax` each result with the entry of `left` for its row and of `right` for its column."""
    return tuple(
        tuple(relax(step, best, a, b, unit) for best, b in zip(row, right, strict=True))
        for row, a in zip(block, left, strict=True)
    )


def strip(array: Array, top: int, column: int, like: Sized) -> Strip:
    """`len(like)` entries of a column from row `top` down. The last row repeats past the edge."""
    return tuple(array[min(top + i, len(array) - 1), column] for i in range(len(like)))
