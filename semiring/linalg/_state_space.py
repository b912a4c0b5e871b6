"""Linear systems with inputs and outputs, over any semiring."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeAlias

import numpy as np
from numpy.typing import NDArray

from semiring._runtime.arrays import Array
from semiring._storage import operations
from semiring.errors import SemiringTypeError, SemiringValueError, brief
from semiring.linalg._residuation import Residual, flipped, is_zero, negated, ones_at, only_where
from semiring.matrix.display import Record
from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.protocols import Divisible, S, require
from semiring.scalars.complete import Complete
from semiring.scalars.tropical import Tropical

Plain: TypeAlias = Sequence[object] | Array
"""Rows of values, or for a single input or output the values themselves."""


@dataclass(frozen=True)
class Simulation(Record, Generic[S]):
    """x(k) and y(k) for k = 1, 2, …, with a row for each step."""

    states: Matrix[S]
    outputs: Matrix[S]


class StateSpace(Generic[S]):
    """x(k) = A x(k − 1) ⊕ B u(k) and y(k) = C x(k) ⊕ D u(k), for k = 1, 2, ….

    An input acts within its own step. Some tools delay it by one, and MaxPlus.jl's D is another
    matrix: the one by which x(k) reads x(k).

    >>> from semiring import MaxPlus
    >>> machine = StateSpace(*(Matrix(MaxPlus, [[time]]) for time in (4, 1, 2)))
    >>> machine.simulate([0, 1, 20]).outputs.tolist()
    [[3], [7], [23]]
    >>> machine.latest_inputs([9, 10, 30]).x.tolist()
    [[3], [7], [27]]
    """

    CONVENTION: ClassVar[str] = "x(k) = A x(k-1) + B u(k), y(k) = C x(k) + D u(k)"
    """The equations, as plain text."""

    def __init__(
        self, A: Matrix[S], B: Matrix[S], C: Matrix[S], D: Matrix[S] | None = None
    ) -> None:
        for name, matrix in zip("ABCD", (A, B, C, A if D is None else D), strict=True):
            if not isinstance(matrix, Matrix):
                raise SemiringTypeError(f"{name} is a Matrix, not {type(matrix).__name__}")
            A._check_operand("StateSpace", matrix)
        order = A._order("a state-space system's A")
        self._A, self._B, self._C = A._exact(), B._exact(), C._exact()
        self._D = self._zeros(len(C), B.shape[1]) if D is None else D._exact()
        shapes = (order, B.shape[1]), (len(C), order), (len(C), B.shape[1])
        for name, matrix, shape in zip("BCD", (B, C, self._D), shapes, strict=True):
            if matrix.shape != shape:
                raise SemiringValueError(
                    f"{name} must be {shape[0]}×{shape[1]} to fit the other matrices; "
                    f"it is {matrix.shape[0]}×{matrix.shape[1]}"
                )

    @property
    def A(self) -> Matrix[S]:
        """How the state reads the state before."""
        return self._A

    @property
    def B(self) -> Matrix[S]:
        """How the state reads the input."""
        return self._B

    @property
    def C(self) -> Matrix[S]:
        """How the output reads the state."""
        return self._C

    @property
    def D(self) -> Matrix[S]:
        """How the output reads the input."""
        return self._D

    def simulate(
        self, inputs: Matrix[S] | Vector[S] | Plain, start: Vector[S] | Plain | None = None
    ) -> Simulation[S]:
        """Run on `inputs`, which have a row a step, from x(0) = `start`, by default all zero."""
        u = self._signal(inputs, self.B.shape[1], "inputs").T
        states, state = [], self._start(start)
        for pushed in (self.B @ u).T:
            state = self.A @ state + pushed
            states.append(state)
        x = self._side_by_side(states)
        return Simulation(x.T, (self.C @ x + self.D @ u).T)

    def impulse_response(self, steps: int) -> tuple[Matrix[S], ...]:
        """h(1), …, h(steps), where y(k) = ⊕ h(k − j + 1) u(j): C B ⊕ D, C A B, C A² B, …."""
        response, reached = [self._gain], self.B
        while len(response) < _count(steps, "steps"):
            reached = self.A @ reached
            response.append(self.C @ reached)
        return tuple(response[:steps])

    def latest_inputs(
        self: StateSpace[Divisible],
        due: Matrix[Divisible] | Vector[Divisible] | Plain,
        start: Vector[Divisible] | Plain | None = None,
    ) -> Residual[Matrix[Divisible]]:
        """The greatest inputs whose outputs are at most `due`. Both have a row a step.

        In a list, None says that an output has no due date at that step. `is_solution` says
        whether all are met exactly. `unbounded` lists the steps, from 0, with an input on which
        no due date depends; `x` holds the semiring's zero there. In a complete semiring there
        are none, since `x` holds the top there.

        Raises:
            ValueError: `start` alone makes an output late.
        """
        semiring = self.A.semiring
        require(semiring, "latest_inputs", "__le__", "inverse")
        dates, is_free = self._due_dates(due)
        alone = self.simulate(self._zeros(len(dates), self.B.shape[1]), start).outputs
        for k, i, _ in alone.triples():
            if not (is_free[k, i] or alone[k, i] <= dates[k, i]):
                raise SemiringValueError(
                    f"no inputs serve: the start alone makes output {i + 1} at step {k + 1} "
                    f"{alone[k, i]}, and it is due at {dates[k, i]}"
                )

        def backwards(costs: Matrix[Divisible]) -> Matrix[Divisible]:
            """For each step and input, the ⊕ over later outputs of cost ⊗ response."""
            rows, row = [], self._start(None)
            for k in reversed(range(len(costs))):
                row = row @ self.A + costs[k] @ self.C
                rows.append(row)
            return self._side_by_side(rows[::-1]).T @ self.B + costs @ self.D

        # Inverting turns the least bound into a ⊕, and "no bound" into the zero.
        if issubclass(semiring, Complete):
            costs = backwards(only_where(negated(dates), ~is_free))
            latest, is_unbounded = negated(costs), np.zeros(costs.shape, bool)
        else:
            bounds = flipped(backwards(flipped(dates).T)).T
            is_open = is_zero(backwards(ones_at(semiring, is_zero(dates) & ~is_free)))
            latest, is_unbounded = only_where(bounds, is_open), is_zero(bounds) & is_open
        is_solution = only_where(self.simulate(latest, start).outputs, ~is_free) == dates
        unbounded = np.flatnonzero(is_unbounded.any(axis=1))
        return Residual(latest, is_solution, tuple(unbounded.tolist()))

    def series(self, after: StateSpace[S]) -> StateSpace[S]:
        """This system's output as the input of `after`, whose state follows this one's."""
        self._require_fit("series", after, len(self.C), after.B.shape[1])
        ahead = self._zeros(len(self.A), len(after.A))
        return StateSpace(
            Matrix.block([[self.A, ahead], [after.B @ self.C @ self.A, after.A]]),
            Matrix.block([[self.B], [after.B @ self._gain]]),
            Matrix.block([[after.D @ self.C, after.C]]),
            after.D @ self.D,
        )

    def parallel(self, other: StateSpace[S]) -> StateSpace[S]:
        """Both systems on one input, with the ⊕ of their outputs."""
        self._require_fit("parallel", other, self.B.shape[1], other.B.shape[1])
        self._require_fit("parallel", other, len(self.C), len(other.C))
        across = self._zeros(len(self.A), len(other.A))
        return StateSpace(
            Matrix.block([[self.A, across], [across.T, other.A]]),
            Matrix.block([[self.B], [other.B]]),
            Matrix.block([[self.C, other.C]]),
            self.D + other.D,
        )

    def feedback(self, back: StateSpace[S] | Matrix[S], *, delay: int = 0) -> StateSpace[S]:
        """This system on the input u ⊕ `back` applied to its own output, `delay` steps later.

        The state is this system's, then the loop's, then the input that this system gets.

        Raises:
            CycleError: A loop within one step has no closure, as in a deadlock.
        """
        if isinstance(back, Matrix):
            back = StateSpace(
                self._zeros(0, 0), self._zeros(0, back.shape[1]), self._zeros(len(back), 0), back
            )
        self._require_fit("feedback", back, self.B.shape[1], len(back.C))
        loop = self.series(back)
        if _count(delay, "the delay"):
            loop = loop.series(self._delay_line(len(back.C), delay))
        closure = _closure(loop._gain)
        fed = closure @ loop.C @ loop.A
        size, width = loop.B.shape
        unseen = self._zeros(len(self.C), size - len(self.A))
        return StateSpace(
            Matrix.block(
                [
                    [loop.A + loop.B @ fed, self._zeros(size, width)],
                    [fed, self._zeros(width, width)],
                ]
            ),
            Matrix.block([[loop.B @ closure], [closure]]),
            Matrix.block([[self.C, unseen, self.D]]),
        )

    @property
    def _gain(self) -> Matrix[S]:
        """How the output reads the input of its own step."""
        return self.C @ self.B + self.D

    def _zeros(self, height: int, width: int) -> Matrix[S]:
        return Matrix.zeros(self.A.semiring, (height, width), sparse=self.A.is_sparse)

    def _side_by_side(self, states: list[Vector[S]]) -> Matrix[S]:
        if not states:
            return Matrix.zeros(self.A.semiring, (len(self.A), 0))
        return Matrix._of(operations.stack([state._storage for state in states], 1))

    def _delay_line(self, width: int, delay: int) -> StateSpace[S]:
        size = width * (delay + 1)
        if size > _LONGEST_LINE:
            raise SemiringValueError(f"this delay would take over {_LONGEST_LINE:,} states")
        eye = Matrix.identity(self.A.semiring, size, sparse=True)
        shift = Matrix.block(
            [[Matrix.zeros(eye.semiring, (width, size), sparse=True)], [eye[:-width]]]
        )
        return StateSpace(shift, eye[:, :width], eye[-width:])

    def _require_fit(self, purpose: str, other: StateSpace[S], ours: int, theirs: int) -> None:
        self.A._check_operand(purpose, other.A)
        if ours != theirs:
            raise SemiringValueError(f"{purpose} would join {ours} signals to {theirs}")

    def _start(self, start: Vector[S] | Plain | None) -> Vector[S]:
        state = (
            self._zeros(len(self.A), 1)[:, 0] if start is None else Vector(self.A.semiring, start)
        )
        if len(state) != len(self.A):
            raise SemiringValueError(f"the start has {len(state)} entries, but needs {len(self.A)}")
        return state

    def _signal(self, given: Any, width: int, name: str) -> Matrix[S]:
        semiring = self.A.semiring
        if not isinstance(given, Matrix) and not len(given):
            return self._zeros(0, width).to_dense()
        if isinstance(given, Vector) or _is_flat(given):
            given = Matrix._of(Vector(semiring, given)._storage)
        signal = Matrix(semiring, given).to_dense()
        if signal.shape[1] != width:
            raise SemiringValueError(
                f"the {name} need a row of {width} for each step, not of {signal.shape[1]}"
            )
        return signal

    def _due_dates(self, due: Any) -> tuple[Matrix[S], NDArray[np.bool_]]:
        """The dates, and where there is none. There they hold the zero."""
        if isinstance(due, Matrix | Vector) or not len(due):
            dates = self._signal(due, len(self.C), "due dates")
            return dates, np.zeros(dates.shape, bool)
        semiring = self.A.semiring
        never = semiring._sign * math.inf if issubclass(semiring, Tropical) else None
        rows = [[x] for x in due] if _is_flat(due) else list(map(list, np.asarray(due, object)))
        is_free = [
            [x is None or (isinstance(x, float | str) and x in (never, f"{never}")) for x in row]
            for row in rows
        ]
        filled = [
            [semiring.zero() if free else x for x, free in zip(*pair, strict=True)]
            for pair in zip(rows, is_free, strict=True)
        ]
        return self._signal(filled, len(self.C), "due dates"), np.array(is_free, bool)

    @property
    def _matrices(self) -> tuple[Matrix[S], ...]:
        return self.A, self.B, self.C, self.D

    def __eq__(self, other: object) -> bool:
        return (
            self._matrices == other._matrices if isinstance(other, StateSpace) else NotImplemented
        )

    def __hash__(self) -> int:
        return hash(self._matrices)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self._matrices

    def __repr__(self) -> str:
        return f"StateSpace({', '.join(map(repr, self._matrices))})"

    def __str__(self) -> str:
        return "\n\n".join(
            [self.CONVENTION, *(f"{n} =\n{m}" for n, m in zip("ABCD", self._matrices, strict=True))]
        )

    def _repr_latex_(self) -> str:
        shown = (
            f"{n} = {m._repr_latex_()[1:-1]}" for n, m in zip("ABCD", self._matrices, strict=True)
        )
        return "$" + r", \quad ".join(shown) + "$"


_LONGEST_LINE = 10**6


def _closure(loop: Matrix[Any]) -> Matrix[Any]:
    """A loop whose powers end needs no star, which not every semiring has."""
    total = power = Matrix.identity(loop.semiring, len(loop))
    for _ in range(len(loop) + 1):
        power = power @ loop
        if not power.count_nonzero():
            return total
        total = total + power
    return loop.star()


def _is_flat(given: Plain) -> bool:
    if hasattr(given, "shape"):
        return len(given.shape) == 1
    return isinstance(given[0], str) or not hasattr(given[0], "__len__")


def _count(given: int, name: str) -> int:
    if not hasattr(given, "__index__") or given < 0:
        raise SemiringValueError(f"{name} must be a whole number from 0 up, not {brief(given)}")
    return int(given)
