"""Results as LaTeX for a document that loads amsmath."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from bipartite._algorithms.iteration import Run
from bipartite._systems.base import State, System
from bipartite._systems.nested import latex_name
from semiring import _internal as internal

_ROWS_IN_TABLE = 30
# The space keeps the fractions of two rows apart.
_ROW_END = r" \\[2pt]"


def displayed(formula: str) -> str:
    return f"\\[\n{formula}\n\\]"


def tables(system: System, states: Iterable[tuple[str, State]]) -> str:
    """Labelled states, one a row. An array cannot break across pages, so long ones are split."""
    header = " & ".join(["k", *map(latex_name, system.variables)])
    rows = (" & ".join([label, *(x._latex() for x in state)]) + _ROW_END for label, state in states)
    parts = []
    while block := list(islice(rows, _ROWS_IN_TABLE)):
        opening = rf"\begin{{array}}{{r|*{{{system.size}}}{{r}}}}"
        parts.append(
            displayed("\n".join([opening, header + r" \\ \hline", *block, r"\end{array}"]))
        )
    return "\n".join(parts)


def worked_steps(system: System, run: Run, power: bool) -> str:
    s, r = run.transient, run.transient + run.period
    orbit = tables(system, ((str(k), state) for k, state in enumerate(run.trace or ())))
    eigenvalue = internal.expression_latex(run.eigenvalue)
    if power:
        growth = internal.expression_latex(run.eigenvalue * run.period)
        opening = "The orbit of $M$ is"
        repeat = (
            f"Here $x({r}) = c + x({s})$ with $c = {growth}$, "
            rf"so $\lambda = c/{run.period} = {eigenvalue}$."
        )
        term = rf"\bigl(({r - 1} - k)\lambda + x(k)\bigr)"
    else:
        opening = rf"With $\lambda = {eigenvalue}$, the orbit of $N$ is"
        repeat, term = f"Here $x({r}) = x({s})$.", "x(k)"
    row = internal.latex_row(run.join, shorten=False)
    join = rf"\bigoplus_{{k={s}}}^{{{r - 1}}} {term} = {row}"
    lines = [opening, orbit, f"{repeat} The join is", displayed(join)]
    if run.restart_trace:
        restarts = ((str(k), state) for k, state in enumerate(run.restart_trace, 1))
        lines += [
            "It is no eigenvector, so the iteration restarts from it:",
            tables(system, restarts),
        ]
    return "\n".join([*lines, "The result is"])
