"""Matrices as on paper: as text, and as LaTeX."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable

import numpy as np
import sympy

from semiring._storage.base import Storage
from semiring._storage.floats import to_floats
from semiring._symbolic import printing
from semiring._symbolic.expressions import as_tree, from_tree
from semiring._symbolic.numbers import float_text
from semiring._symbolic.printing import as_text, escape_latex
from semiring.protocols import S
from semiring.scalars.derived import Derived, entry_latex, entry_text

LONGEST_REPR = 10_000
_LONGEST = 12
_EDGE = 4


def text(storage: Storage[S]) -> str:
    rows = _cells(storage, entry_text, 2 * _LONGEST, ("⋯", "⋮", "⋱"))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("[" + "  ".join(map(str.rjust, row, widths)) + "]" for row in rows) or "[]"


def vector_text(storage: Storage[S]) -> str:
    rows = _cells(storage, entry_text, 2 * _LONGEST, ("...",) * 3)
    return "(" + ", ".join(row[0] for row in rows) + ")"


def latex(storage: Storage[S], shorten: bool) -> str:
    longest = _LONGEST if shorten else max(storage.shape)
    rows = _cells(storage, entry_latex, longest, (r"\cdots", r"\vdots", r"\ddots"))
    body = r" \\ ".join(" & ".join(row) for row in rows)
    # amsmath's matrix environments stop at ten columns; `array` does not.
    layout = "c" * max(len(rows[0]) if rows else 0, 1)
    return rf"\left[\begin{{array}}{{{layout}}} {body} \end{{array}}\right]"


class Record:
    """A base for dataclasses of results. They print at any length, and typeset in Jupyter."""

    def __init_subclass__(cls, **options: object) -> None:
        super().__init_subclass__(**options)
        # `dataclass` overrides an inherited `__repr__`, but not the class's own.
        if "__repr__" not in vars(cls):
            type.__setattr__(cls, "__repr__", _fields_source)

    def __getstate__(self) -> dict[str, object]:
        fields = vars(self).items()
        trees = {name: as_tree(value) for name, value in fields if isinstance(value, sympy.Basic)}
        return {name: value for name, value in fields if name not in trees} | {"_trees": trees}

    def __setstate__(self, state: dict[str, object]) -> None:
        trees = state.pop("_trees", {})
        assert isinstance(trees, dict)
        vars(self).update(state, **{name: from_tree(tree) for name, tree in trees.items()})

    def _repr_latex_(self) -> str:
        lines = (
            rf"\text{{{escape_latex(name)}}} &= {_field_latex(value)}"
            for name, value in _shown_fields(self)
        )
        return r"$\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}$"


def _shown_fields(result: object) -> list[tuple[str, object]]:
    assert dataclasses.is_dataclass(result)
    names = (field.name for field in dataclasses.fields(result) if field.repr)
    return [(name, getattr(result, name)) for name in names]


def _fields_source(result: object) -> str:
    fields = ", ".join(f"{name}={printing.source(value)}" for name, value in _shown_fields(result))
    return f"{type(result).__qualname__}({fields})"


def _field_latex(value: object) -> str:
    if isinstance(value, sympy.Basic):
        return printing.latex(value)
    if isinstance(value, Derived):
        return value._latex()
    if isinstance(value, tuple):
        if len(value) <= _LONGEST:
            return "(" + ", ".join(map(_field_latex, value)) + ")"
        return "(" + ", ".join([*map(_field_latex, value[:_EDGE]), r"\ldots"]) + ")"
    if hasattr(value, "_storage"):
        return latex(value._storage, shorten=True)
    return as_text(printing.text(value))


def _cells(
    storage: Storage[S], show: Callable[[object], str], longest: int, dots: tuple[str, ...]
) -> list[list[str]]:
    """The entries as text. Dots stand for the middle of a side that is too long."""
    cut_rows, cut_columns = (side > longest for side in storage.shape)
    kept = [
        np.r_[:_EDGE, side - _EDGE : side] if side > longest else np.arange(side)
        for side in storage.shape
    ]
    shown = storage.take(*kept)
    cells = list(map(show, shown.items()))
    if storage.hardware:
        floats = to_floats(shown, storage.hardware).flat
        cells = [float_text(x) if np.isfinite(x) else c for x, c in zip(floats, cells, strict=True)]
    height, width = shown.shape
    rows = [cells[i * width : (i + 1) * width] for i in range(height)]
    if cut_rows:
        rows.insert(_EDGE, [dots[1]] * width)
    if cut_columns:
        for i, row in enumerate(rows):
            row.insert(_EDGE, dots[2] if cut_rows and i == _EDGE else dots[0])
    return rows
