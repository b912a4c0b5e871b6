"""The step that every product repeats. `compiler` gives it a form that vectorises."""

from __future__ import annotations

from typing import Any


def relax(best: Any, left: Any, right: Any, unit: Any) -> Any:
    """best ⊕ left ⊗ right, in the type of `best`. `unit` is 1, passed in at run time."""
    return max(best, left * unit + right)
