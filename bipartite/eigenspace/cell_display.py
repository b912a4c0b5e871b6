"""A cell of eigenvectors as a person would write it: with free parameters, and their ranges."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import combinations, groupby
from typing import NamedTuple

from bipartite.systems.nested import latex_name
from semiring import Matrix, MaxPlus, notation
from semiring.notation import Number


class Style(NamedTuple):
    name: Callable[[str], str]
    number: Callable[[Number], str]
    at_most: str
    at_least: str
    brackets: str
    comma: str
    word: str


TEXT = Style(notation.printable, notation.text, "≤", "≥", "({})", ", ", " {} ")
LATEX = Style(
    latex_name,
    lambda x: notation.latex(notation.to_sympy(x)),
    r"\le",
    r"\ge",
    r"\left({}\right)",
    r",\ ",
    r" \quad \text{{{} }} ",
)


def described(cell: Matrix[MaxPlus], leaders: list[int], names: Sequence[str], style: Style) -> str:
    """The first coordinate is 0. Each further one that is its own leader is a parameter.

    A coordinate's leader is the first one from which its distance is fixed.
    """
    free, number = sorted(set(leaders)), style.number
    bounds = {j: cell[:, j].to_numbers() for j in free}
    parameters = dict(zip(free[1:], map(style.name, _unused(len(free) - 1, names)), strict=True))

    def coordinate(i: int, leader: int) -> str:
        shift = bounds[leader][i]
        if not leader:
            return number(shift)
        sign, size = ("+", shift) if shift > 0 else ("-", -shift)
        return parameters[leader] + (f" {sign} {number(size)}" if shift else "")

    def least_difference(i: int, j: int) -> Number | None:
        """The least x[i] − x[j], unless there is none, or it follows by way of the origin."""
        bound, steps = bounds[j][i], (bounds[0][i], bounds[j][0])
        follows = i and j and -math.inf not in steps and sum(steps) == bound
        return None if follows or bound == -math.inf else bound

    ranges = []
    for j, i in combinations(free, 2):
        low, high = least_difference(i, j), least_difference(j, i)
        term = f"{parameters[i]} - {parameters[j]}" if j else parameters[i]
        if high is not None:
            start = "" if low is None else f"{number(low)} {style.at_most} "
            ranges.append(f"{start}{term} {style.at_most} {number(-high)}")
        elif low is not None:
            ranges.append(f"{term} {style.at_least} {number(low)}")

    pairs = [(name, coordinate(i, leaders[i])) for i, name in enumerate(names)]
    runs = [(stem, list(run)) for stem, run in groupby(pairs, lambda pair: pair[0][:1])]
    if all(name == f"{stem}{k}" for stem, run in runs for k, (name, _) in enumerate(run, 1)):
        # u1, u2, … are shown as one vector u.
        pairs = [(stem, style.brackets.format(", ".join(x for _, x in run))) for stem, run in runs]
    point = style.comma.join(f"{style.name(name)} = {value}" for name, value in pairs)
    if not parameters:
        return point
    word = style.word.format("for" if ranges else "for any")
    return point + word + style.comma.join(ranges or parameters.values())


def _unused(count: int, taken: Sequence[str]) -> list[str]:
    """Names for the parameters that no variable has."""
    stems = {name.rstrip("0123456789") for name in taken}
    if count <= 2 and not {"s", "t"} & stems:
        return ["s", "t"][:count]
    stem = "s"
    while stem in stems:
        stem = {"s": "t", "t": "p"}.get(stem, stem + "p")
    return [f"{stem}{k + 1}" for k in range(count)]
