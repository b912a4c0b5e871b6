"""Results as LaTeX for a document that loads amsmath."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice

from bipartite._arguments import State
from bipartite.algorithms.iterations import Run
from bipartite.systems.nested import latex_name
from bipartite.systems.system import System
from bipartite.systems.timed.system import TimedSystem
from semiring import notation

_ROWS_IN_TABLE = 30
# The space keeps the fractions of two rows apart.
_ROW_END = r" \\[2pt]"


def displayed(formula: str) -> str:
    return f"\\[\n{formula}\n\\]"


def as_text(name: str) -> str:
    return rf"\text{{{notation.escape_latex(name)}}}"


def tables(system: System | TimedSystem, states: Iterable[tuple[str, State]]) -> str:
    """Labelled states, one a row."""
    return _arrays(
        system.variables, ((label, [x._latex() for x in state]) for label, state in states), "k"
    )


def table(titles: Sequence[str], lines: Iterable[tuple[str, list[str]]], corner: str = "k") -> str:
    """Labelled rows of numbers, given as text."""
    typeset = (
        (label, [notation.latex(notation.to_sympy(notation.exact(x))) for x in texts])
        for label, texts in lines
    )
    return _arrays(titles, typeset, corner)


def _arrays(titles: Sequence[str], lines: Iterable[tuple[str, list[str]]], corner: str) -> str:
    """An array cannot break across pages, so long ones are split."""
    header = " & ".join([corner, *map(latex_name, titles)])
    rows = (" & ".join([label, *cells]) + _ROW_END for label, cells in lines)
    parts = []
    while block := list(islice(rows, _ROWS_IN_TABLE)):
        opening = rf"\begin{{array}}{{r|*{{{len(titles)}}}{{r}}}}"
        parts.append(
            displayed("\n".join([opening, header + r" \\ \hline", *block, r"\end{array}"]))
        )
    return "\n".join(parts)


def worked_steps(system: System, run: Run, power: bool) -> str:
    s, r = run.transient, run.transient + run.period
    orbit = tables(system, ((str(k), state) for k, state in enumerate(run.trace or ())))
    eigenvalue = notation.latex(run.eigenvalue)
    if power:
        growth = notation.latex(run.eigenvalue * run.period)
        opening = "The orbit of $M$ is"
        repeat = (
            f"Here $x({r}) = c + x({s})$ with $c = {growth}$, "
            rf"so $\lambda = c/{run.period} = {eigenvalue}$."
        )
        term = rf"\bigl(({r - 1} - k)\lambda + x(k)\bigr)"
    else:
        opening = rf"With $\lambda = {eigenvalue}$, the orbit of $N$ is"
        repeat, term = f"Here $x({r}) = x({s})$.", "x(k)"
    row = notation.latex(run.join, row=True)
    join = rf"\bigoplus_{{k={s}}}^{{{r - 1}}} {term} = {row}"
    lines = [opening, orbit, f"{repeat} The join is", displayed(join)]
    if run.restart_trace:
        restarts = ((str(k), state) for k, state in enumerate(run.restart_trace, 1))
        lines += [
            "It is no eigenvector, so the iteration restarts from it:",
            tables(system, restarts),
        ]
    return "\n".join([*lines, "The result is"])
