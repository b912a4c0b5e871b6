"""The steps that every product repeats. `compiler` gives them forms that vectorise."""

from __future__ import annotations

from typing import Any, TypeAlias

Block: TypeAlias = tuple[tuple[Any, ...], ...]
"""Rows of results. A tuple's length is part of its type, so compiled loops over it unroll."""


def relax(best: Any, left: Any, right: Any, unit: Any) -> Any:
    """best ⊕ left ⊗ right, in the type of `best`. `unit` is 1, passed in at run time."""
    return max(best, left * unit + right)


def relax_block(block: Block, left: tuple[Any, ...], right: tuple[Any, ...], unit: Any) -> Block:
    """`relax` each result with the entry of `left` for its row and of `right` for its column."""
    return tuple(
        tuple(relax(best, a, b, unit) for best, b in zip(row, right, strict=True))
        for row, a in zip(block, left, strict=True)
    )


def strip(array: Any, top: int, column: int, like: tuple[Any, ...]) -> tuple[Any, ...]:
    """`len(like)` entries of a column from row `top` down. The last row repeats past the edge."""
    return tuple(array[min(top + i, len(array) - 1), column] for i in range(len(like)))
