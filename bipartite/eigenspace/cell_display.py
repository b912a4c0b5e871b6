"""A cell of eigenvectors as a person would write it: with free parameters, and their ranges."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, groupby
from typing import NamedTuple

from bipartite.systems.nested import latex_name
from semiring import Matrix, MaxPlus, notation
from semiring.notation import Number


class _Style(NamedTuple):
    name: Callable[[str], str]
    number: Callable[[Number], str]
    at_most: str
    at_least: str
    brackets: str


_TEXT = _Style(notation.printable, notation.text, "≤", "≥", "({})")
_LATEX = _Style(
    latex_name, lambda x: notation.latex(notation.to_sympy(x)), r"\le", r"\ge", r"\left({}\right)"
)


class Description:
    """The first coordinate is 0. Each further one that is free to move is a parameter."""

    def __init__(self, bounds: Matrix[MaxPlus], leaders: list[int], names: Sequence[str]) -> None:
        self._leaders, self._names = leaders, names
        free = sorted(set(leaders))
        self._bounds = {j: bounds[:, j].to_numbers() for j in free}
        self._parameters = dict(zip(free[1:], _unused(len(free) - 1, names), strict=True))

    def text(self) -> str:
        return self._written(_TEXT, ", ", " for ", " for any ")

    def latex(self) -> str:
        return self._written(_LATEX, r",\ ", r" \quad \text{for } ", r" \quad \text{for any } ")

    def _written(self, style: _Style, comma: str, for_: str, for_any: str) -> str:
        values = [self._coordinate(i, style) for i in range(len(self._names))]
        point, ranges = comma.join(self._grouped(values, style)), list(self._ranges(style))
        if ranges or not self._parameters:
            return point + (for_ + comma.join(ranges) if ranges else "")
        return point + for_any + comma.join(map(style.name, self._parameters.values()))

    def _coordinate(self, i: int, style: _Style) -> str:
        leader = self._leaders[i]
        shift = self._bounds[leader][i]
        if not leader:
            return style.number(shift)
        name = style.name(self._parameters[leader])
        sign, size = ("+", shift) if shift > 0 else ("-", -shift)
        return f"{name} {sign} {style.number(size)}" if shift else name

    def _grouped(self, values: list[str], style: _Style) -> list[str]:
        """u1, u2, … as one vector u, if all names are of that kind."""
        pairs = list(zip(self._names, values, strict=True))
        runs = [(stem, list(run)) for stem, run in groupby(pairs, lambda pair: pair[0][:1])]
        if all(name == f"{stem}{k}" for stem, run in runs for k, (name, _) in enumerate(run, 1)):
            pairs = [
                (stem, style.brackets.format(", ".join(x for _, x in run))) for stem, run in runs
            ]
        return [f"{style.name(name)} = {value}" for name, value in pairs]

    def _ranges(self, style: _Style) -> Iterator[str]:
        """Of each parameter, and of each difference that those do not bound as closely."""
        names = {i: style.name(name) for i, name in self._parameters.items()}
        for j, i in combinations([0, *names], 2):
            low, high = self._own_bound(i, j), self._own_bound(j, i)
            term = f"{names[i]} - {names[j]}" if j else names[i]
            if high is not None:
                start = "" if low is None else f"{style.number(low)} {style.at_most} "
                yield f"{start}{term} {style.at_most} {style.number(-high)}"
            elif low is not None:
                yield f"{term} {style.at_least} {style.number(low)}"

    def _own_bound(self, i: int, j: int) -> Number | None:
        """The least x[i] − x[j], unless there is none, or it follows by way of the origin."""
        bound, steps = self._bounds[j][i], (self._bounds[0][i], self._bounds[j][0])
        follows = i and j and -math.inf not in steps and sum(steps) == bound
        return None if follows or bound == -math.inf else bound


def _unused(count: int, taken: Sequence[str]) -> list[str]:
    if count <= 2 and not {"s", "t"} & {name.rstrip("0123456789") for name in taken}:
        return ["s", "t"][:count]
    stem = "s"
    while any(name.rstrip("0123456789") == stem for name in taken):
        stem = {"s": "t", "t": "p"}.get(stem, stem + "p")
    return [f"{stem}{k + 1}" for k in range(count)]
