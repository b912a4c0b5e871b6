"""From sympy equations, arcs and graphs to the names and the network of a timed system."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import sympy
from sympy.core.function import AppliedUndef

from bipartite._arrays import Array
from bipartite.errors import InputError, InputTypeError
from bipartite.systems.network import MAX_DELAY, Network
from bipartite.systems.terms import Term, arguments_of, from_sympy
from bipartite.systems.timed.simulation import places_of
from semiring import MaxPlus, Vector, notation
from semiring import _internal as internal

Built: TypeAlias = tuple[Sequence[str], Sequence[str], Network]
"""The variables, the inputs and the network."""


class ArcList(NamedTuple):
    """`causes` and `effects` index `labels`. Without `tokens`, each arc has one."""

    labels: Sequence[Hashable]
    causes: Array
    effects: Array
    times: Iterable[object]
    tokens: Iterable[object] | None = None


def of_equations(equations: Mapping[sympy.Expr, object], inputs: Iterable[object]) -> Built:
    if not isinstance(equations, Mapping):
        raise InputTypeError("TimedSystem takes a mapping from x(k) to its value")
    for key in equations:
        if not (isinstance(key, AppliedUndef) and len(key.args) == len(key.free_symbols) == 1):
            shown = notation.brief(notation.source(key))
            raise InputTypeError(f"a variable is x(k), for a sympy.Function x, not {shown}")
    names = [str(key.func) for key in equations]
    given = [
        str(each.func if isinstance(each, AppliedUndef) else each) for each in as_names(inputs)
    ]
    sources = {name: i for i, name in enumerate(names + given)}

    def leaf(call: sympy.Basic, variable: sympy.Expr) -> Term | str | None:
        if not isinstance(call, AppliedUndef):
            return ": it grows with the step" if call in variable.free_symbols else None
        if str(call.func) not in sources:
            return f": {call.func} has no equation, and is not among the inputs"
        delay = arguments_of(variable)[0] - call.args[0] if len(call.args) == 1 else sympy.nan
        if not (delay.is_Integer and delay >= 0):
            return ": it is not a whole number of steps, from 0 up, before the left side"
        return Term(sources[str(call.func)], 0, int(delay))

    terms = from_sympy(equations.items(), leaf, has_constants=True)
    return names, given, Network.of_terms(len(names), terms, len(given))


def listed(arcs: Any) -> ArcList:
    if hasattr(arcs, "columns") and len(arcs.columns) == len({*arcs.columns}) in (3, 4):
        arcs = arcs[_by_field(list(arcs.columns))]
    labels, causes, effects, times, tokens = internal.read_arcs(arcs, "(from, to, time, tokens)")
    return in_order_of_appearance(ArcList(labels.tolist(), causes, effects, times, tokens))


def _by_field(titles: list[Hashable]) -> list[Hashable]:
    """A frame's column that is named for a field goes to its place, and the others fill up."""
    fields = ("from", "to", "time", "tokens")[: len(titles)]
    named = {str(title).lower(): title for title in titles}
    others = (title for title in titles if title not in map(named.get, fields))
    return [named[field] if field in named else next(others) for field in fields]


def in_order_of_appearance(arcs: ArcList) -> ArcList:
    """Labels that no arc has are dropped."""
    ends = np.stack([arcs.causes, arcs.effects], 1).ravel()
    first = np.full(len(arcs.labels), len(ends))
    first[ends[::-1]] = np.arange(len(ends))[::-1]
    order = np.argsort(first)
    places = np.argsort(order)
    labels = [arcs.labels[i] for i in order[: np.count_nonzero(first < len(ends))].tolist()]
    return arcs._replace(labels=labels, causes=places[arcs.causes], effects=places[arcs.effects])


def with_labels(arcs: ArcList, first: Sequence[str], last: Sequence[str]) -> ArcList:
    """With these labels first, in this order. With any, `last` need have no arcs either."""
    if not first:
        return arcs
    index = {
        label: i for i, label in enumerate(dict.fromkeys([*first, *map(str, arcs.labels), *last]))
    }
    places = np.array([index[str(label)] for label in arcs.labels], np.int64)
    return arcs._replace(
        labels=list(index), causes=places[arcs.causes], effects=places[arcs.effects]
    )


def edges(graph: Any, time: str | None, tokens: str) -> ArcList:
    if not (hasattr(graph, "is_directed") and graph.is_directed()):
        raise InputTypeError(f"expected a directed networkx graph, not {type(graph).__name__}")
    found = list(graph.edges(data=True))
    time = time or ("time" if any("time" in data for *_, data in found) else "weight")
    for name in (time, tokens):
        internal.require_attribute(graph, name, usual="")
    index = {node: i for i, node in enumerate(graph)}
    causes, effects = (np.array([index[edge[k]] for edge in found], np.int64) for k in (0, 1))
    times, counts = ([data.get(name, 0) for *_, data in found] for name in (time, tokens))
    return ArcList(list(graph), causes, effects, times, counts)


def of_arcs(arcs: ArcList, min_nodes: Iterable[Hashable], inputs: Iterable[Hashable]) -> Built:
    labels = list(map(str, arcs.labels))
    given = places_of(as_names(inputs), labels, "event")
    order = np.append(np.delete(np.arange(len(labels)), given), given).astype(np.int64)
    places, size = np.argsort(order), len(labels) - len({*given})
    times = Vector(MaxPlus, arcs.times, name="the arcs' times")
    present = np.flatnonzero(times.filled_rows())
    tails, heads = places[arcs.effects[present]], places[arcs.causes[present]]
    names = [labels[i] for i in order.tolist()]
    for node in tails[tails >= size][:1]:
        raise InputError(f"an arc leads to {notation.brief(names[node])}, which is an input")
    is_max = np.ones(len(order) + 1, bool)
    is_max[places[places_of(as_names(min_nodes), labels, "event")]] = False
    # An event that nothing causes never waits, whatever its kind.
    is_max[np.bincount(tails, minlength=len(is_max)) == 0] = True
    # The clock's own arc comes last.
    clock, delays = len(order), np.append(_tokens(arcs.tokens, present), 1)
    ends = np.append(tails, clock), np.append(heads, clock)
    weights = Vector.concatenate([times[present], Vector(MaxPlus, [0])])
    return names[:size], names[size:], Network(size, clock, is_max, *ends, weights, delays)


def _tokens(given: Iterable[object] | None, present: Array) -> Array:
    if given is None:
        return np.ones(len(present), np.int64)
    counts = Vector(MaxPlus, given, name="the arcs' tokens")[present]
    if counts.is_full() and not counts.expressions():
        numerators, denominator = counts.to_integers()
        whole = numerators // denominator
        is_wrong = (numerators % denominator != 0) | (whole < 0) | (whole > MAX_DELAY)
    else:
        is_wrong = np.array([not count.is_Integer for count in counts.tolist()])
    for k in np.flatnonzero(is_wrong)[:1].tolist():
        raise InputError(
            f"arc {present[k] + 1} has {notation.brief(counts[k])} tokens, "
            "which is no whole number from 0 to 10^18"
        )
    return np.asarray(whole, np.int64)


def as_names(given: Iterable[object]) -> list[object]:
    return [given] if isinstance(given, str) else list(given)
