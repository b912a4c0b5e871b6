"""What the tree of an equation's right side means."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import lru_cache

from bipartite.io.text import entries
from bipartite.io.text.grammar import syntax, values
from bipartite.io.text.grammar.syntax import Call, Group, Node, ParseError, Product, Sum, quoted
from bipartite.io.text.grammar.tokens import by_word, is_number
from bipartite.systems.terms import CLOCK, Choice, Constant, Term, apart
from semiring import BadValueError

_EPSILON = Term(Choice(True, []), 0)


class TermBuilder:
    """From trees to terms. `now` is the step on the left side, counted from k.

    Args:
        sources: For each name, its index among the variables and then the inputs.
        oplus_is_max: None if the text has no ⊕ or ⊗. Then ε and e are no numbers.
        inputs: How many of the names are inputs.
    """

    def __init__(
        self, sources: Mapping[str, int], oplus_is_max: bool | None, inputs: int = 0
    ) -> None:
        self._sources, self._inputs = sources, inputs
        self._is_max = {"max": True, "∨": True, "min": False, "∧": False}
        self._is_max |= {"⊕": oplus_is_max is not False, "⊕'": oplus_is_max is False}
        self._is_tropical = oplus_is_max is not None
        self._constants: dict[str, Constant] = {}
        if self._is_tropical:
            zero = -math.inf if oplus_is_max else math.inf
            self._constants = by_word({"e": 0, values.EPSILONS: zero})

    def define(self, name: str, node: Node) -> bool:
        """Let the name stand for this value, if it is a constant."""
        source, constant, _ = self.term(node)
        if source == CLOCK:
            self._constants[name] = constant
        return source == CLOCK

    def equation(self, node: Node, now: int) -> Term:
        term = self.term(node, now)
        if term.constant == math.inf:
            raise ParseError(f"{quoted(node)} is not finite")
        return _EPSILON if term.constant == -math.inf else term

    def term(self, node: Node, now: int = 0) -> Term:
        """A term with an infinite constant is that infinity."""
        if isinstance(node, str):
            return self._leaf(node, now)
        if isinstance(node, Sum):
            return self._sum(node, now)
        if isinstance(node, Group):
            return self.term(node.inner, now)
        if isinstance(node, Call) and node.function.lower() in self._is_max:
            return self._choice(node, now)
        match node:
            case Call("transpose", [str(name), *_]) if name in self._sources:
                return Term(self._sources[name], 0, 0)  # As in y' = x' + 1.
        if self._is_tropical and "^" in syntax.show(node):
            raise ParseError(
                f"{quoted(node)} may be a tropical power or not; "
                "write it as in 3^⊗2, or give its value"
            )
        return Term(CLOCK, _constant(node, self._constants), 0)

    def _sum(self, node: Sum, now: int) -> Term:
        source: int | Choice = CLOCK
        total: Constant = 0
        delay = 0
        for sign, part in node.terms:
            if isinstance(part, str) and part.isdecimal() and len(part) < 100:
                constant: Constant = int(part)  # The commonest part, at a fraction of the cost.
            else:
                found, constant, steps = (
                    self._leaf(part, now) if isinstance(part, str) else self.term(part, now)
                )
                if found != CLOCK:
                    if source != CLOCK or sign == "-":
                        raise _not_a_term(node)
                    source, delay = found, steps
            if isinstance(total, float) or isinstance(constant, float):
                signed = constant if sign == "+" else -constant
                if total == -signed:
                    raise ParseError(f"{quoted(node)} adds both infinities")
                total = total if isinstance(total, float) else signed
            else:
                total = total + constant if sign == "+" else total - constant
        return Term(source, total, delay)

    def _choice(self, node: Call, now: int) -> Term:
        if not node.arguments or node.keywords:
            raise ParseError("a term is missing")
        is_max = self._is_max[node.function.lower()]
        terms = [self.term(argument, now) for argument in node.arguments]
        infinities = {term[1] for term in terms if isinstance(term[1], float)}
        if infinities:
            absorbing = math.inf if is_max else -math.inf
            terms = [term for term in terms if not isinstance(term.constant, float)]
            if absorbing in infinities or not terms:
                return Term(CLOCK, absorbing if absorbing in infinities else -absorbing, 0)
        return Term(Choice(is_max, apart(terms) if values.parameters.get() else terms), 0)

    def _leaf(self, token: str, now: int) -> Term:
        """A name or a number, or a whole argument such as `x(k) + 3`."""
        added = 0
        if (end := token.find(") + ")) > 0:
            token, added = token[: end + 1], int(token[end + 4 :])
        name = token.partition("[" if "[" in token else "(")[0]
        source, step = self._sources.get(name.rstrip()), token[len(name) :]
        if source is None:
            if token in self._constants and not values.parameter_named(token):
                return Term(CLOCK, self._constants[token], 0)
            if is_number(token) or (not step and entries.is_numeric(token)):
                return Term(CLOCK, _constant(token, {}), 0)
            raise ParseError(
                f"`{token}` has no equation; if it is an input, declare it with a line "
                f"`input {name.rstrip()}` or with --inputs"
            )
        # Without a step, a variable is that of the step before, and an input that of this one.
        delay = now - shift(step, 0) if step else int(source < len(self._sources) - self._inputs)
        if delay < 0:
            raise ParseError(f"`{token}` is later than the left side")
        return Term(source, added, delay)


def _constant(node: Node, scalars: Mapping[str, Constant]) -> Constant:
    text = syntax.show(node)
    if isinstance(node, Product) and any(operator == "//" for operator, _ in node.factors):
        raise _not_a_term(node)
    try:
        return values.of_text(text.replace(",", ".") if ", " not in text else text, scalars)
    except BadValueError as error:
        if isinstance(error, TypeError):
            raise _not_a_term(node) from None
        raise ParseError(entries.refusal(error, text, "a constant")) from None


def _not_a_term(node: Node) -> ParseError:
    return ParseError(f"{quoted(node)} is not a variable plus a constant")


@lru_cache(maxsize=256)
def shift(step: str | None, untimed: int) -> int:
    """1 for (k+1), and `untimed` for no step."""
    return int("".join(step.split())[2:-1] or 0) if step else untimed
