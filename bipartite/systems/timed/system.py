"""`TimedSystem`: equations with delays, constants and inputs, and timed event graphs."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeAlias

import numpy as np
import sympy

from bipartite._arguments import read_count, require_finite_rows
from bipartite.errors import DeadlockError, InputError, InputTypeError, own_errors
from bipartite.systems.game import MAX, MIN, Game, Playable
from bipartite.systems.linear import SystemLike, as_system
from bipartite.systems.nested import MinMaxSystem, latex_name, network_of
from bipartite.systems.network import Network
from bipartite.systems.terms import (
    CLOCK,
    Choice,
    Term,
    aligned_latex,
    are_same,
    equation_texts,
    plain,
    to_sympy,
)
from bipartite.systems.timed import expansion, simulation, sources
from bipartite.systems.timed.simulation import Signal, Stepper, Times
from semiring import Matrix, MaxPlus, MinPlus, StateSpace, notation
from semiring._internal import Typeset

if TYPE_CHECKING:
    import networkx


class Arc(NamedTuple):
    """`effect` at step k waits for `cause` at step k − `tokens`, plus `time`.

    It points from cause to effect, as in a Petri net, while entry (i, j) of a matrix has i read j.
    `cause` is None for a constant.
    """

    cause: str | None
    effect: str
    time: sympy.Expr
    tokens: int


class TimedSystem(Playable, Typeset):
    """Each x(k) is any nesting of max and min over constants and terms y(k − d) + c, with d ≥ 0.

    Args:
        equations: For each variable, such as `x(k)` with `x` a `sympy.Function`, its value. The
            keys give the order of a state. Other symbols are constants.
        inputs: The functions that have no equation.

    Raises:
        DeadlockError: Variables wait for each other within one step.

    >>> k, (x, u) = sympy.Symbol("k"), sympy.symbols("x u", cls=sympy.Function)
    >>> system = TimedSystem({x(k): sympy.Max(x(k - 2) + 3, u(k) + 1)}, inputs=[u])
    >>> system.simulate(inputs=[0, 0, 0, 9]).tolist()
    [[1], [1], [4], [10]]
    """

    @own_errors
    def __init__(
        self, equations: Mapping[sympy.Expr, object], *, inputs: Iterable[object] = ()
    ) -> None:
        self._adopt(*sources.of_equations(equations, inputs))

    def _adopt(self, variables: Sequence[str], inputs: Sequence[str], network: Network) -> Self:
        self._variables, self._inputs, self._network = tuple(variables), tuple(inputs), network
        if not variables:
            raise InputError("a system needs at least one variable")
        if len({*variables, *inputs}) < len(variables) + len(inputs):
            raise InputError("two variables or inputs have the same name")
        if cycle := [variables[node] for node in network.deadlock() if node < network.size]:
            flow = (cycle[0], *reversed(cycle[1:]))
            shown = notation.route([notation.brief(name) for name in flow])
            raise DeadlockError(
                f"deadlock: the cycle {shown} lies within one step, and has no token", flow
            )
        return self

    @classmethod
    def _of(cls, variables: Sequence[str], inputs: Sequence[str], network: Network) -> Self:
        return object.__new__(cls)._adopt(variables, inputs, network)

    @classmethod
    @own_errors
    def from_arcs(
        cls,
        arcs: Iterable[Sequence[object]],
        *,
        min_nodes: Iterable[Hashable] = (),
        inputs: Iterable[Hashable] = (),
    ) -> Self:
        """An event graph. The variables are its nodes as text, in the order of their appearance.

        Args:
            arcs: Each is (from, to, time, tokens): to(k) waits for from(k − tokens) + time. It
                points from cause to effect. Tokens that are left out count as 1.
            min_nodes: The events that wait only for the first of their causes.
            inputs: The events whose times are given.

        >>> print(TimedSystem.from_arcs([("cut", "weld", 4, 0), ("weld", "cut", 6, 2)]))
        cut(k) = weld(k-2) + 6
        weld(k) = cut(k) + 4
        """
        return cls._of(*sources.of_arcs(sources.listed(arcs), min_nodes, inputs))

    @classmethod
    @own_errors
    def from_networkx(
        cls,
        graph: networkx.DiGraph[Any],
        *,
        time: str | None = None,
        tokens: str = "tokens",
        min_nodes: Iterable[Hashable] = (),
        inputs: Iterable[Hashable] = (),
    ) -> Self:
        """As `from_arcs`, in the order of the graph's nodes.

        `time` and `tokens` name attributes, which are 0 where an edge lacks them. By default the
        time is "time", or else "weight".
        """
        arcs = sources.edges(graph, time, tokens)
        return cls._of(*sources.of_arcs(arcs, min_nodes, inputs))

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in the order of a state."""
        return self._variables

    @property
    def inputs(self) -> tuple[str, ...]:
        """The names of the inputs."""
        return self._inputs

    @property
    def size(self) -> int:
        """The number of variables."""
        return len(self._variables)

    @cached_property
    def _terms(self) -> list[Term]:
        return self._network.terms()

    @cached_property
    def arcs(self) -> tuple[Arc, ...]:
        """Each term of each variable, however deep in its equation, with all constants added."""
        names, found = (*self.variables, *self.inputs), []
        for effect, whole in zip(self.variables, self._terms, strict=True):
            waiting, seen = [whole], set()
            while waiting:
                source, constant, delay = term = waiting.pop()
                if not isinstance(source, Choice):
                    cause, tokens = (None, 0) if source == CLOCK else (names[source], delay)
                    found.append(Arc(cause, effect, MaxPlus(constant).value, tokens))
                elif term not in seen:
                    seen.add(term)
                    waiting += [
                        t._replace(constant=t.constant + constant) for t in reversed(source.terms)
                    ]
        return tuple(found)

    @property
    def equations(self) -> dict[sympy.Expr, sympy.Expr]:
        """Each variable's value at step k, as the constructor takes it."""
        k, functions = sympy.Symbol("k"), list(map(sympy.Function, self.variables + self.inputs))
        values = to_sympy(self._terms, lambda source, delay: functions[source](k - delay))
        return {function(k): value for function, value in zip(functions, values, strict=False)}

    def _subs(self, values: Mapping[sympy.Symbol, sympy.Expr]) -> Self:
        weights = self._network.weights.subs(values)
        if not weights.is_full():
            raise InputError("a time must stay finite")
        return self._of(self.variables, self.inputs, replace(self._network, weights=weights))

    @own_errors
    def simulate(
        self,
        steps: int | None = None,
        *,
        inputs: Signal | Mapping[object, Iterable[object]] | None = None,
        history: object = None,
    ) -> Matrix[MaxPlus]:
        """The times x(1), …, x(steps), with a row for each step.

        Args:
            steps: By default, as many as the inputs have.
            inputs: Their times from step 1 on: a row for each step, or a list for each name.
                Before step 1, and where none are given, they are ε: they hold nothing up.
            history: Rows …, x(−1), x(0), of which the first also stands for all before it. One
                state, a time for each name or one number will do. The default is ε if there are
                inputs, and else 0.
        """
        rows = list(self._run(steps, inputs, history))
        return Matrix(MaxPlus, rows) if rows else Matrix.zeros(MaxPlus, (0, self.size))

    def _run(self, steps: int | None, inputs: object, history: object) -> Iterator[Times]:
        given = simulation.read_inputs(inputs, self.inputs)
        if steps is None and inputs is None:
            raise InputTypeError("simulate needs the number of steps, or inputs")
        count = len(given) if steps is None else read_count(steps, "steps")
        if inputs is not None and count > len(given):
            raise InputError(f"the inputs end at step {len(given):,}, before step {count:,}")
        default = "-inf" if self.inputs else 0
        past = simulation.read_history(default if history is None else history, self.variables)
        return Stepper(self._network).run(past, given, count)

    @own_errors
    def first_order(self) -> MinMaxSystem:
        """The same system with every delay 1, for the published algorithms.

        The variables come first. Then `clock`, which must start at 0, if there are constants.
        Then `x_1`, `x_2`, … for earlier values of x. The inputs count as ε, and a variable that
        this leaves with no finite value is left out.
        """
        return expansion.first_order(self._network, self.variables)

    @own_errors
    def state_space(self, outputs: Iterable[object] | None = None) -> StateSpace[MaxPlus]:
        """The same system as matrices, if it has only max. Its state starts with the variables.

        Args:
            outputs: The variables that are its outputs. By default all are.

        Constants are carried by one more input, the last, which must be 0 at every step.
        """
        chosen = sources.as_names(self.variables if outputs is None else outputs)
        places = simulation.places_of(chosen, self.variables, "variable")
        return expansion.state_space(self._network, places)

    def _game(self) -> Game:
        network = self._network
        return Game(
            network.graph,
            np.where(network.is_max, MAX, MIN).astype(np.int8),
            self.size,
            lambda: self.variables,
            infinite_in=MaxPlus,
            clock=network.clock,
            is_driven=bool(self.inputs) or network.has_constants,
        )

    def _expressions(self) -> list[sympy.Expr]:
        return self._network.weights.expressions()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, TimedSystem):
            return NotImplemented
        same_names = (self.variables, self.inputs) == (other.variables, other.inputs)
        return same_names and all(are_same(self._terms, other._terms))

    def __hash__(self) -> int:
        return hash((self.variables, self.inputs))

    def __getstate__(self) -> tuple[object, ...]:
        network = self._network
        arcs = network.tails, network.heads, network.weights, network.delays
        return self.variables, self.inputs, network.is_max, *arcs

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        variables, inputs, *arrays = state
        self._adopt(
            variables, inputs, Network(len(variables), len(variables) + len(inputs), *arrays)
        )

    def __repr__(self) -> str:
        pairs = (": ".join(map(notation.literal, pair)) for pair in self.equations.items())
        inputs = f", inputs=[{', '.join(self.inputs)}]" if self.inputs else ""
        return f"TimedSystem({{{', '.join(pairs)}}}{inputs})"

    def __str__(self) -> str:
        return "\n".join(self._lines(self.variables + self.inputs))

    def _lines(self, names: Sequence[str]) -> list[str]:
        declared = [f"input {', '.join(names[self.size :])}"] * bool(self.inputs)
        return declared + equation_texts(self._terms, names, now=0)

    def _typeset(self, shorten: bool) -> str:
        shown = list(map(latex_name, self.variables + self.inputs))
        declared = [rf"&\text{{input }} {', '.join(shown[self.size :])}"] * bool(self.inputs)
        return aligned_latex(self._terms, shown, 0, shorten, declared)


def from_state_space(plant: StateSpace[MaxPlus] | StateSpace[MinPlus]) -> TimedSystem:
    """With the variables x1, …, y1, … and the inputs u1, …."""
    if plant.A.semiring is not MaxPlus:
        raise InputTypeError(f"expected a max-plus system, not a {plant.A.semiring.__name__} one")
    (n, m), p = plant.B.shape, len(plant.C)
    names = [
        f"{letter}{i + 1}"
        for letter, count in zip("xyu", (n, p, m), strict=True)
        for i in range(count)
    ]
    blocks = (plant.A, 0, 0, 1), (plant.B, 0, n + p, 0), (plant.C, n, 0, 0), (plant.D, n, n + p, 0)
    rows = [Choice(True, []) for _ in range(n + p)]
    for matrix, top, left, delay in blocks:
        for i, j, value in matrix.triples():
            rows[top + i].terms.append(Term(left + j, plain(value), delay))
    network = Network.of_terms(n + p, (Term(row, 0) for row in rows), m)
    return TimedSystem._of(names[: n + p], names[n + p :], network)


AnySystem: TypeAlias = SystemLike | TimedSystem | StateSpace[MaxPlus] | StateSpace[MinPlus]
"""`Solvable`, with each kind named, for code that tells them apart."""


def as_timed(given: AnySystem) -> TimedSystem:
    """Any system as a timed one."""
    if isinstance(given, StateSpace):
        return from_state_space(given)
    if isinstance(given, TimedSystem):
        return given
    system = as_system(given)
    if system.parts[0].matrix.semiring is MinPlus:
        require_finite_rows(system.parts[0].matrix, "the min-plus matrix")
    return TimedSystem._of(system.variables, (), network_of(system))
