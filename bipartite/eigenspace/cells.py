"""All finite eigenvectors of a system, as cells, and how a cell is written."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, groupby
from typing import NamedTuple

import numpy as np
import sympy

from bipartite._arguments import Entries, counted, read_count, read_vector
from bipartite._arrays import narrowed
from bipartite.eigenspace.faces import Faces
from bipartite.eigenspace.slack import autonomous_game, slack_at
from bipartite.errors import InputError, own_errors
from bipartite.reductions.dominions import LIMIT
from bipartite.solver.solution import solution_of
from bipartite.systems.game import Solvable
from bipartite.systems.nested import latex_name
from semiring import Matrix, MaxPlus, notation
from semiring._internal import Typeset, vector_of, watching
from semiring.notation import Number

_MOST_NODES = 2_000


@dataclass(frozen=True)
class Cell(Typeset, notation.Record):
    """The finite x with x[i] − x[j] ≥ bounds[i, j] for all i and j. `x in cell` tests that.

    It prints with a free parameter for each dimension but the common shift.

    Attributes:
        bounds: The best such bounds, with ε where there is none.
        variables: The names of the coordinates.
    """

    bounds: Matrix[MaxPlus]
    variables: tuple[str, ...]

    @cached_property
    def _leaders(self) -> list[int]:
        """For each coordinate, the first one from which its distance is fixed."""
        sums = self.bounds.hadamard(self.bounds.T)
        rows, columns, values = sums.entries()
        is_fixed = np.zeros(sums.shape, bool)
        is_fixed[rows, columns] = values.to_integers()[0] == 0
        return list(is_fixed.argmax(axis=1).tolist())

    @property
    def dimension(self) -> int:
        """The number of degrees of freedom, of which the common shift is one."""
        return len(set(self._leaders))

    @property
    def generators(self) -> Matrix[MaxPlus]:
        """A column for each dimension. The cell is their finite max-plus combinations."""
        return self.bounds[:, sorted(set(self._leaders))]

    @own_errors
    def __contains__(self, x: Entries) -> bool:
        vector = read_vector(MaxPlus, x, len(self.variables), "the vector")
        return vector.is_full() and self.bounds @ vector == vector

    def __str__(self) -> str:
        return _described(self, _TEXT)

    def _typeset(self, shorten: bool) -> str:
        return _described(self, _LATEX)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.bounds, self.variables)


@dataclass(frozen=True)
class Eigenvectors(Typeset, notation.Record):
    """Every finite eigenvector of a system. `v in found` tests whether v is one.

    Attributes:
        eigenvalue: None if there is none.
        cells: Their union is the set. None lies inside another, and the largest come first.
    """

    eigenvalue: sympy.Expr | None
    cells: tuple[Cell, ...]

    @property
    def is_unique(self) -> bool:
        """Whether there is just one eigenvector, up to a constant."""
        return len(self.cells) == 1 and self.cells[0].dimension == 1

    def __contains__(self, x: Entries) -> bool:
        entries = x if hasattr(x, "__len__") else list(x)
        return any(entries in cell for cell in self.cells)

    def __str__(self) -> str:
        if self.eigenvalue is None:
            return "no eigenvalue, and so no finite eigenvector"
        count = "one eigenvector" if self.is_unique else counted(len(self.cells), "cell")
        lines = [f"eigenvalue {notation.text(self.eigenvalue)}; up to a constant, {count}:"]
        return "\n".join(lines + [f"  {cell}" for cell in self.cells])

    def _typeset(self, shorten: bool) -> str:
        if self.eigenvalue is None:
            return r"\text{no eigenvalue}"
        shown = self.cells[:12] if shorten else self.cells
        lines = [rf"\lambda = {notation.latex(self.eigenvalue)}", *(c._latex() for c in shown)]
        lines += [r"\vdots"] * (len(shown) < len(self.cells))
        return r"\begin{aligned} &" + r" \\ &".join(lines) + r" \end{aligned}"


@own_errors
def eigenvectors(system: Solvable, *, limit: int = LIMIT) -> Eigenvectors:
    """Describe all finite eigenvectors of a system with rational entries, no constants or inputs.

    There can be exponentially many cells. A long search shows its progress on a terminal.

    Raises:
        StepLimitError: The search took more than `limit` steps.

    >>> from bipartite import BipartiteSystem
    >>> print(eigenvectors(BipartiteSystem([[1, 0], [0, 1]], [[1, 4], [4, 1]])))
    eigenvalue 1; up to a constant, 1 cell:
      u = (0, s), w = (0, s) for -1 ≤ s ≤ 1
    """
    game, limit = autonomous_game(system), read_count(limit, "the limit", 1)
    answer = solution_of(game)
    if answer.eigenvector is None:
        return Eigenvectors(None, ())
    slack = slack_at(game, answer.cycle_time.cast(MaxPlus), answer.eigenvector)
    if slack.graph.size > _MOST_NODES:
        raise InputError(
            f"a cell has a bound for each pair of its {slack.graph.size:,} nodes, and the limit is "
            f"{_MOST_NODES:,} nodes; another_eigenvector decides uniqueness at any size"
        )
    with watching("searching"):
        faces = Faces(slack, limit)
        found = [K[: game.size, : game.size] for K in faces.cells()]
    found.sort(key=lambda K: K.ravel().tolist())
    # The search measures from this eigenvector, and in units of its own.
    origin, cells = Matrix.from_columns([answer.eigenvector]), []
    differences = origin @ origin.conjugate().cast(MaxPlus)
    for K in found:
        rows, columns = np.not_equal(K, faces.zero).nonzero()
        numerators = narrowed(K[rows, columns] // faces.unit)
        values = vector_of(MaxPlus, numerators, slack.graph.denominator, np.ones(len(rows), bool))
        bounds = Matrix.from_entries(MaxPlus, K.shape, rows, columns, values).to_dense()
        cells.append(Cell(bounds.hadamard(differences), game.names()))
    return Eigenvectors(answer.eigenvalue, tuple(sorted(cells, key=lambda cell: -cell.dimension)))


class _Style(NamedTuple):
    name: Callable[[str], str]
    number: Callable[[Number], str]
    at_most: str
    at_least: str
    brackets: str
    comma: str
    word: str


_TEXT = _Style(notation.printable, notation.text, "≤", "≥", "({})", ", ", " {} ")
_LATEX = _Style(
    latex_name,
    lambda x: notation.latex(notation.to_sympy(x)),
    r"\le",
    r"\ge",
    r"\left({}\right)",
    r",\ ",
    r" \quad \text{{{} }} ",
)


def _described(cell: Cell, style: _Style) -> str:
    """The first coordinate is 0. Each further one that is its own leader is a parameter.

    A coordinate's leader is the first one from which its distance is fixed.
    """
    free, names, number = sorted(set(cell._leaders)), cell.variables, style.number
    bounds = {j: cell.bounds[:, j].to_numbers() for j in free}
    parameters = dict(zip(free[1:], map(style.name, _unused(len(free) - 1, names)), strict=True))

    def coordinate(i: int) -> str:
        leader = cell._leaders[i]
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

    pairs = [(name, coordinate(i)) for i, name in enumerate(names)]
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
