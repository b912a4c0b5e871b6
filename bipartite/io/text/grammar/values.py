"""The exact value of an expression: the spellings of numbers, and arithmetic within the limits."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from operator import add, mul, sub, truediv
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

import sympy

from bipartite.io.text.grammar import syntax
from bipartite.io.text.grammar.syntax import Call, Group, Node, Power, Product, Sum, quoted
from bipartite.io.text.grammar.tokens import FLOOR, Tokenizer, by_word, is_number
from bipartite.systems.terms import Constant
from semiring import BadValueError, NotANumberError, notation
from semiring.notation import Number

Value: TypeAlias = "Constant | Tropical | Unknown"
Scalars: TypeAlias = Mapping[str, Value]
"""What a file has assigned to names."""


class Unknown(NamedTuple):
    """No single number, since this line. It is 0 if no one line is the cause."""

    line: int


@dataclass(frozen=True)
class Tropical:
    """A value for which + and * may mean ⊕ and ⊗, so that no arithmetic is done on it."""

    number: Constant


EPSILONS = "eps epsilon varepsilon vareps ε ϵ ɛ 𝜀 𝜖"
_CONSTANTS: dict[str, Constant | Tropical] = by_word(
    {
        "inf infty infinity oo ∞ pinf mpm_zero": math.inf,
        "ninf mp_zero": -math.inf,
        "mp_one mpm_one": 0,
        f"{EPSILONS} 0 mp0": Tropical(-math.inf),
        "tau τ 𝜏 top ⊤ mi0 mptop": Tropical(math.inf),
        "1 mp1 mi1 mpe": Tropical(0),
    }
)
_FUNCTIONS = by_word(
    {
        "float float16 float32 float64 float128 double decimal s sym": "cast",
        "fraction rational": "quotient",
        "mp mi # maxplus minplus": "tropical cast",
    }
)
_OPERATIONS = {"+": add, "-": sub, "*": mul, "/": truediv, "//": truediv}
_CALLED = re.compile(r"(?<!\w)([^\W\d]\w*+)\(")
_MOST_BITS = math.ceil(notation.MAX_DIGITS * math.log2(10))
_TOKENS = Tokenizer()


parameters: ContextVar[Mapping[sympy.Symbol, Constant]] = ContextVar(
    "parameters", default=MappingProxyType({})
)
"""Each declared symbol with its value, or with itself. A value may then be a linear expression."""


def parameter_named(token: str) -> sympy.Symbol | None:
    """LaTeX writes mu as a macro."""
    return next((x for x in parameters.get() if x.name == token.removeprefix("\\")), None)


def has_parameter(text: str) -> bool:
    return bool(parameters.get()) and any(map(parameter_named, _TOKENS.split(text)))


def unknown_calls(text: str) -> list[str]:
    """The functions in it that give no number. Looking for them is much cheaper than parsing."""
    called = _CALLED.findall(text) if "(" in text else ()
    return [x for x in called if not (x.lower() in _FUNCTIONS or x.lower().startswith("mp"))]


class UnknownNameError(BadValueError):
    """A name that the file sets, but not to one number."""


class AmbiguousArithmeticError(BadValueError):
    """A + or * that may be ordinary or tropical."""


def of_text(text: str, scalars: Scalars) -> Constant:
    return _plain(evaluate(tree_of(text), scalars))


def tree_of(text: str) -> Node:
    try:
        return syntax.parse(with_products(_TOKENS.split(text)))
    except syntax.TooDeepError as error:
        raise BadValueError.because(f"is past the size limit: {error}", _fault="too long") from None
    except syntax.ParseError:
        raise _not_a_number(text) from None


def with_products(tokens: list[str]) -> list[str]:
    """6mu as 6*mu."""
    if not parameters.get():
        return tokens
    spelled = tokens[:1]
    for before, token in pairwise(tokens):
        spelled += ["*", token] if is_number(before) and parameter_named(token) else [token]
    return spelled


def is_spelling(node: Node, quotients: int = 1) -> bool:
    """Whether it writes one number, as -Fraction(5, 2) does, and is no sum or product."""
    match node:
        case Sum([(_, term)]):
            return is_spelling(term, quotients)
        case Product([(_, top), ("/" | "//", bottom)]):
            return quotients > 0 and is_spelling(top, 0) and is_spelling(bottom, 0)
        case Call(_, arguments):
            return all(map(is_spelling, arguments))
    return isinstance(node, str)


def evaluate(node: Node, scalars: Scalars) -> Constant | Tropical:
    match node:
        case str():
            return _leaf(node, scalars)
        case Group(inner):
            return evaluate(inner, scalars)
        case Product([(_, "1" | Sum([(_, "1")]) as one), ("/" | "//", "0")]):
            return _plain(evaluate(one, scalars)) * math.inf  # As Octave's `format rat` prints it.
        case Sum(steps) | Product(steps):
            if ("/", "//") in pairwise(operator for operator, _ in steps):
                raise BadValueError.because("has / before //, which languages group in two ways")
            value: Constant = 0 if isinstance(node, Sum) else 1
            for operator, operand in steps:
                value = _combined(value, operator, _operand(operand, node, scalars), node)
            return value
        case Power():
            return _power(node, scalars)
    return _called(node, scalars)


def _called(node: Call, scalars: Scalars) -> Constant | Tropical:
    name = "" if node.keywords else syntax.last_word(node.function)
    kind = _FUNCTIONS.get(name)
    match node.arguments:
        case [top, bottom] if kind == "quotient":
            left = _operand(top, node, scalars)
            return _combined(left, "/", _operand(bottom, node, scalars), node)
        case [argument] if kind in ("cast", "quotient"):
            return evaluate(argument, scalars)
        case [argument] if kind == "tropical cast":
            return Tropical(_plain(evaluate(argument, scalars)))
        case [] if name.startswith(("mp_", "mpm_")):
            return _leaf(name, scalars)
    raise _not_a_number(syntax.show(node))


def _operand(operand: Node, node: Node, scalars: Scalars) -> Constant:
    """Its value, for the arithmetic in `node`."""
    if isinstance(value := evaluate(operand, scalars), Tropical):
        cause = f"is {quoted(node)}, whose arithmetic may be tropical or not"
        raise AmbiguousArithmeticError.because(cause)
    return value


def _plain(value: Constant | Tropical) -> Constant:
    return value.number if isinstance(value, Tropical) else value


def _leaf(token: str, scalars: Scalars) -> Constant | Tropical:
    if is_number(token):
        return notation.exact(token.lower().replace("d", "e"))
    if token[0] in "\"'":
        return evaluate(tree_of(token[1:-1]), {})
    if (symbol := parameter_named(token)) is not None:
        return parameters.get()[symbol]
    if token in scalars:
        if isinstance(value := scalars[token], Unknown):
            where = f"after line {value.line}" if value.line else "in this file"
            raise UnknownNameError(f"`{notation.brief(token)}` is not set to one number {where}")
        return value
    word = syntax.last_word(token)
    if word in _CONSTANTS:
        return _CONSTANTS[word]
    return notation.exact("nan" if word == "nan" else token)


def _combined(left: Constant, operator: str, right: Constant, node: Node) -> Constant:
    if operator == FLOOR:
        if not (isinstance(left, int) and isinstance(right, int)):
            raise _not_a_number(syntax.show(node))
        return math.floor(_combined(left, "/", right, node))
    if operator[0] == "/" and right == 0:
        raise BadValueError.because(f"divides by zero: {quoted(node)}")
    if isinstance(left, sympy.Expr) or isinstance(right, sympy.Expr):
        a, b = (x if isinstance(x, sympy.Expr) else notation.to_sympy(x) for x in (left, right))
        is_linear = operator in "+-" or b.is_Number or (operator == "*" and a.is_Number)
        if not is_linear or float in map(type, (left, right)):
            raise _not_linear(node)
        result: sympy.Expr = _OPERATIONS[operator](a, b)
        for factor in result.as_coefficients_dict().values():
            _require_short(_bits(notation.exact(factor)), node)
        return notation.exact(result) if result.is_Number else result
    if isinstance(left, float) or isinstance(right, float):
        # Beside an infinity only the sign counts, and a long integer fits no float.
        left, right = (x if isinstance(x, float) else (x > 0) - (x < 0) for x in (left, right))
    elif operator[0] == "/":
        left = Fraction(left)
    value = notation.exact(_OPERATIONS[operator](left, right))
    _require_short(_bits(value), node)
    return value


def _not_linear(node: Node) -> BadValueError:
    return BadValueError.because(f"is {quoted(node)}, which is not linear in the parameters")


def _power(node: Power, scalars: Scalars) -> Constant:
    base = _operand(node.base, node, scalars)
    exponent = _operand(node.exponent, node, scalars)
    if isinstance(base, sympy.Expr) or isinstance(exponent, sympy.Expr):
        raise _not_linear(node)
    if isinstance(base, float) or not isinstance(exponent, int):
        raise BadValueError.because(f"is no whole power: {quoted(node)}")
    _require_short((_bits(base) - 1) * abs(exponent), node)
    if _bits(base) <= 1 and exponent:  # 0, 1 or −1, to a power of any length.
        exponent = (2 - exponent % 2) * (1 if exponent > 0 else -1)
    power = _combined(1, "*" if exponent >= 0 else "/", base ** abs(exponent), node)
    unsigned = node.exponent
    while isinstance(unsigned, Sum):
        unsigned = unsigned.terms[0][1]
    if isinstance(unsigned, Power):
        raise BadValueError.because("is a power of a power, which languages read in two ways")
    return power


def _bits(number: Number) -> int:
    if isinstance(number, float):
        return 0
    return max(abs(number.numerator), number.denominator).bit_length()


def _require_short(bits: int, node: Node) -> None:
    if bits > _MOST_BITS:
        raise BadValueError.because(
            f"is past the size limit ({notation.MAX_DIGITS:,} digits): {quoted(node)}",
            _fault="too long",
        )


def _not_a_number(text: str) -> BadValueError:
    return NotANumberError.because(f"is not a number: `{notation.brief(text)}`")
