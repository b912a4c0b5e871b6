"""Whether some values meet a condition. z3 decides that exactly, and is imported on first need.

It sees a constant as an unknown within tight bounds, and a nonlinear atom that is no polynomial as
an unknown of which little is known. So "no values" is always a proof, while values that it finds
are true ones only if all atoms are symbols.
"""

from __future__ import annotations

import threading
from fractions import Fraction
from functools import partial
from typing import TypeAlias

import sympy

from semiring._runtime.interrupts import interruptible, uninterrupted
from semiring._symbolic import printing, signs
from semiring._symbolic.atoms import PLACES, Atom, Rational, atom_of
from semiring._symbolic.conditions import FALSE, Condition, Inequality
from semiring._symbolic.constants import constants
from semiring._symbolic.forms import Linear
from semiring._symbolic.numbers import exact, to_text
from semiring.errors import FormulaLimitError, SemiringValueError, brief, printable

Model: TypeAlias = dict[Atom, Rational]

FULL_EFFORT = 120_000_000
"""In z3's units of work, which are the same on every machine. It takes some seconds."""
# z3 counts no work in parts of its arithmetic on polynomials, so time is limited too.
EFFORT_PER_MILLISECOND = 4_000
_HIGHEST_POWER = 16
_RELATIONS = {-1: "<", 0: "=", 1: ">"}


class _Engine:
    """A solver with a context of its own, which is lent out for one question at a time.

    z3 crashes if two threads touch a context at once, if only to free an object. So nothing but
    text leaves an engine, and none is ever dropped for the garbage collector to find.
    """

    def __init__(self) -> None:
        import z3

        self.solver, self._lock = z3.SimpleSolver(ctx=z3.Context()), threading.Lock()
        self._facts: list[str] | None = None
        self._told = 0

    def answer(
        self, facts: list[str], question: str, effort: int, wants_values: bool
    ) -> tuple[str, dict[str, str]]:
        """The verdict, and values by name. Of the same list of facts, only new ones are read."""
        solver = self.solver
        with self._lock:  # Another signal than Ctrl-C may have left a question running.
            known, self._facts = self._facts, None
            if facts is not known:
                solver.reset()
                solver.set(rlimit=effort, timeout=effort // EFFORT_PER_MILLISECOND, ctrl_c=False)
            solver.from_string("".join(facts[self._told if facts is known else 0 :]))
            solver.push()
            solver.from_string(f"(assert {question})")
            verdict = str(solver.check())
            values = self._values() if wants_values and verdict == "sat" else {}
            solver.pop()
            self._facts, self._told = facts, len(facts)
            return verdict, values

    def _values(self) -> dict[str, str]:
        model = self.solver.model()
        values = {each.name(): model[each] for each in model.decls() if not each.arity()}
        return {
            name: (value.approx(30) if hasattr(value, "approx") else value).as_string()
            for name, value in values.items()
            if hasattr(value, "as_string")
        }


_idle_engines: list[_Engine] = []


class Prover:
    """For a series of related questions. They are put to z3 as text, which is its fastest way."""

    def __init__(self, effort: int = FULL_EFFORT) -> None:
        self._effort = effort
        self._texts: dict[Atom | Inequality, str] = {}
        self._unknowns: dict[str, Atom] = {}
        self._facts: list[str] = []

    def is_possible(self, condition: Condition) -> bool:
        return self._ask(condition, wants_values=False) is not None

    def model_of(self, condition: Condition) -> Model | None:
        """Values that meet the condition, or None. An irrational one is rounded."""
        return self._ask(condition, wants_values=True)

    def script(self, condition: Condition) -> str:
        """A standard script that is satisfiable exactly if the condition is."""
        question = self._condition(condition)
        lines = []
        for name, atom in self._unknowns.items():
            shown = printable(printing.text(atom.expression))
            if not (atom.is_symbol and atom.has_samples):
                raise SemiringValueError(f"SMT-LIB has no exact form for {brief(shown)}")
            lines.append(f"; {name} is {shown}")
        is_linear = all(
            x.is_symbol and not x.is_integer for x in self._texts if isinstance(x, Atom)
        )
        logic = f"(set-logic {'QF_LRA' if is_linear else 'ALL'})"
        return "\n".join([*lines, logic, *self._facts, f"(assert {question})", "(check-sat)", ""])

    def _ask(self, condition: Condition, wants_values: bool) -> Model | None:
        if condition == FALSE:
            return None
        question = self._condition(condition)
        with uninterrupted() as let_through:
            try:
                engine = _idle_engines.pop()
            except IndexError:
                engine = _Engine()
            try:
                work = partial(engine.answer, self._facts, question, self._effort, wants_values)
                verdict, values = interruptible(work, engine.solver.interrupt, let_through)
            finally:
                _idle_engines.append(engine)
        if verdict == "unknown":
            raise FormulaLimitError("gave up: the formulas are too hard to compare")
        if verdict == "unsat":
            return None
        unknowns = self._unknowns.items() if wants_values else ()
        return {atom: Fraction(exact(values.get(name, 0))) for name, atom in unknowns}

    def _condition(self, condition: Condition) -> str:
        if not isinstance(condition, Inequality):
            word, neutral = ("and", "true") if condition.needs_all else ("or", "false")
            parts = " ".join(map(self._condition, condition.parts))
            return f"({word} {neutral} {parts})" if parts else neutral
        if condition not in self._texts:
            term = self._term(condition.term)
            self._texts[condition] = f"({'>' if condition.is_strict else '>='} {term} 0.0)"
            self._learn_about(condition.term)
        return self._texts[condition]

    def _learn_about(self, term: Linear) -> None:
        """Tell z3 the signs that only our proofs about constants, or sympy's rules, can show."""
        constant = term.constant_part()
        if constant.slopes and (sign := constant.sign()) is not None:
            self._state(_RELATIONS[sign], self._term(constant))
        if any(atom.is_nonlinear for atom in term.atoms):
            for relation in signs.relations_to_zero(term.expression()):
                self._state(relation, self._term(term))

    def _state(self, relation: str, left: str, right: str = "0.0") -> None:
        self._facts.append(f"(assert ({relation} {left} {right}))")

    def _term(self, term: Linear) -> str:
        parts = [f"(* {_number(slope)} {self._atom(atom)})" for atom, slope in term.slopes]
        return f"(+ 0.0 {_number(term.constant)} {' '.join(sorted(parts))})"

    def _atom(self, atom: Atom) -> str:
        if atom not in self._texts:
            native = self._in_z3_terms(atom.expression) if atom.is_nonlinear else None
            self._texts[atom] = native or self._unknown(atom)
        return self._texts[atom]

    def _in_z3_terms(self, expression: sympy.Expr) -> str | None:
        """A sum, product, power or extremum in z3's own terms."""
        factors = expression.args
        if isinstance(expression, sympy.Pow):
            if not (expression.exp.is_Integer and 0 < expression.exp <= _HIGHEST_POWER):
                return None
            factors = (expression.base,) * int(expression.exp)
        elif not isinstance(
            expression, sympy.Add | sympy.Mul | sympy.Max | sympy.Min | sympy.Abs
        ) or any(isinstance(x, sympy.Expr) and signs.is_not_real(x) for x in factors):
            return None
        for factor in factors:
            self._learn_if_root(factor)
        first, *others = (
            _number(Fraction(exact(x))) if isinstance(x, sympy.Rational) else self._atom(atom_of(x))
            for x in factors
            if isinstance(x, sympy.Expr)
        )
        if isinstance(expression, sympy.Abs):
            return f"(abs {first})"
        if not isinstance(expression, sympy.Max | sympy.Min):
            return f"({'+' if expression.is_Add else '*'} {first} {' '.join(others)})"
        for other in others:
            wins = ">" if isinstance(expression, sympy.Max) else "<"
            first = f"(let ((p {first}) (q {other})) (ite ({wins} p q) p q))"
        return first

    def _learn_if_root(self, factor: sympy.Basic) -> None:
        """Bounds on a coefficient such as √2 cannot show that √2·√2 is 2."""
        if isinstance(factor, sympy.Pow) and factor.base.is_Integer and factor.exp.is_Rational:
            top, degree = factor.exp.as_numer_denom()
            if factor.base > 0 and 0 < top < degree <= _HIGHEST_POWER:
                power = " ".join([self._atom(atom_of(factor))] * int(degree))
                self._state("=", f"(* {power})", _number(int(factor.base**top)))

    def _unknown(self, atom: Atom) -> str:
        name, given = f"x{len(self._unknowns)}", atom.expression
        self._unknowns[name] = atom
        self._facts.append(f"(declare-const {name} {'Int' if atom.is_integer else 'Real'})")
        text = f"(to_real {name})" if atom.is_integer else name
        if atom.is_constant:
            if atom.approximation is not None:
                middle, radius = atom.approximation
                self._state(">", text, _number(Fraction(middle - radius, 1 << PLACES)))
                self._state("<", text, _number(Fraction(middle + radius, 1 << PLACES)))
            elif (sign := constants.sign(given)) is not None:
                self._state(_RELATIONS[sign], text)
            return text
        for relation in signs.relations_to_zero(given):
            self._state(relation, text)
        if atom.is_integer and (given.is_even or given.is_odd):
            self._state("=", f"(mod {name} 2)", "0" if given.is_even else "1")
        if atom.is_integer and (given.is_prime or given.is_composite):
            self._state(">=", name, "2" if given.is_prime else "4")
        return text


def _number(number: Rational) -> str:
    size = f"{to_text(abs(number.numerator))}.0"
    if number.denominator > 1:
        size = f"(/ {size} {to_text(number.denominator)}.0)"
    return f"(- {size})" if number < 0 else size
