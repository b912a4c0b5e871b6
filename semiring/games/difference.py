"""A state at which one step of two games differs, found with no term multiplied out."""

from __future__ import annotations

import time
from collections import defaultdict
from fractions import Fraction

import sympy

from semiring._runtime.arrays import Array
from semiring._symbolic.arithmetic import as_formula, times
from semiring._symbolic.conditions import all_of, any_of, at_least, new_level
from semiring._symbolic.forms import Formula, Linear, added, joined
from semiring._symbolic.prover import EFFORT_PER_MILLISECOND, Prover
from semiring._symbolic.reals import as_value
from semiring.errors import FormulaLimitError
from semiring.games.graph import Graph


def differing_state(
    left: tuple[Graph, Array], right: tuple[Graph, Array], size: int, variable: int, deadline: float
) -> list[sympy.Expr] | None:
    """A state at which the two give one variable different values, or None if there is none.

    Each is a graph and its signs. The first `size` nodes are the variables, and the others take no
    step.

    With symbols or real constants among the weights, the caller must check it. It gives up when
    `time.monotonic` reaches the deadline.
    """
    state: dict[int, Linear] = defaultdict(new_level)
    unknowns: dict[Formula, Linear] = defaultdict(new_level)  # Both maps share those of like nodes.
    ours, theirs = (
        _unrolled(*each, size, variable, state, unknowns, deadline) for each in (left, right)
    )
    facts = (all_of(at_least(x, best), at_least(best, x)) for best, x in unknowns.items())
    differ = any_of(at_least(ours, theirs, strict=True), at_least(theirs, ours, strict=True))
    question = all_of(differ, *facts)
    model = Prover(_milliseconds_until(deadline) * EFFORT_PER_MILLISECOND).model_of(question)
    if model is None:
        return None
    values = {i: model.get(atom, 0) for i, unknown in state.items() for atom in unknown.atoms}
    return [sympy.Rational(values.get(i, 0)) for i in range(size)]


def _milliseconds_until(deadline: float) -> int:
    """At least 1, since z3 takes 0 for no limit."""
    if (left := int(1000 * (deadline - time.monotonic()))) < 1:
        raise FormulaLimitError("gave up: the maps are too hard to compare")
    return left


def _unrolled(
    graph: Graph,
    signs: Array,
    size: int,
    variable: int,
    state: dict[int, Linear],
    unknowns: dict[Formula, Linear],
    deadline: float,
) -> Linear:
    """An unknown for the variable's next value, after one for each inner node that it reads."""
    unit = Fraction(1, graph.denominator)
    rows, waiting = {}, [variable]
    for node in waiting:
        if node not in rows:
            arcs = slice(graph.starts[node], graph.starts[node + 1])
            rows[node] = dict(
                zip(graph.heads[arcs].tolist(), graph.weights[arcs].tolist(), strict=True)
            )
            waiting += [head for head in rows[node] if head >= size]
    found: dict[int, Linear] = {}
    for node in (*sorted(rows.keys() - {variable}), variable):
        _milliseconds_until(deadline)
        terms = []
        for head, weight in rows[node].items():
            source = state[head] if head < size else found[head]
            terms.append(added(as_formula(times(unit, as_value(weight))), source))
        best = joined(int(signs[node]), terms)
        found[node] = best if isinstance(best, Linear) else unknowns[best]
    return found[variable]
