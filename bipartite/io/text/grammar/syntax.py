"""The one expression parser: from tokens to a tree, whose meaning is left to others.

    choice   = sum {("⊕" | "⊕'" | "∨" | "∧") sum}
    sum      = product {("+" | "-" | "⊗") product}
    product  = signed {("*" | "/" | "//" | FLOOR) signed}
    signed   = {"+" | "-"} power
    power    = postfix [("^" | "**") signed]
    postfix  = primary {"(" arguments ")" | "." name | "'"}
    primary  = number | name | text | matrix | "(" choice ")" | "\\\\frac" group group

>>> tree = parse(["2", "*", "f", "(", "x", ",", "-", "1", ")"])
>>> show(tree), type(tree).__name__
('2*f(x, -1)', 'Product')
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from bipartite.io.text.grammar.tokens import FLOOR, is_name, is_number
from semiring import notation

MAX_DEPTH = 100
CLOSERS = frozenset(")]}")
OPENERS = frozenset("([{")
_SIGNS = frozenset("+-")
_FACTORS = frozenset(("*", "/", "//", FLOOR))
_ADDING = {"+": "+", "-": "-", "⊗": "+"}
_CHOICES = frozenset(("⊕", "⊕'", "∨", "∧"))
_POWERS = frozenset(("^", "**"))
_TRANSPOSES = frozenset(("'", ".'"))
_POSTFIX = OPENERS | _TRANSPOSES | _POWERS | {"."}
_FRACTIONS = frozenset(rf"\{kind}frac" for kind in ("", "d", "t", "c", "s", "nice"))
_END = " "
_AFTER_TERM = _ADDING.keys() | _CHOICES | CLOSERS | {",", _END}


@dataclass(slots=True)
class Sum:
    """Each term with its sign, "+" or "-". A lone term is a signed one."""

    terms: list[tuple[str, Node]]


@dataclass(slots=True)
class Product:
    """Each factor with the operator before it. The first has "*"."""

    factors: list[tuple[str, Node]]


@dataclass(slots=True)
class Power:
    base: Node
    exponent: Node


@dataclass(slots=True)
class Call:
    """`np.f(x)` calls f. `x.f()` does too, with x first, and a transpose calls "transpose"."""

    function: str
    arguments: list[Node]
    keywords: dict[str, Node]


@dataclass(slots=True)
class Group:
    """An expression in brackets."""

    inner: Node


Node: TypeAlias = str | Sum | Product | Power | Call | Group
"""A leaf is its token: a number, a name, a quoted text or a whole matrix in brackets."""


class ParseError(Exception):
    """The message is the cause."""


class TooDeepError(ParseError):
    pass


_Stack: TypeAlias = list[str]
"""The tokens that are still to be read, with the next one last."""


def parse(tokens: Sequence[str]) -> Node:
    rest = [_END, _END, *reversed(tokens)]
    tree = _choice(rest, 0)
    if left_over := tokens[len(tokens) + 2 - len(rest) :]:
        raise ParseError(f"`{' '.join(left_over[:12])}` is left over")
    return tree


def _choice(rest: _Stack, depth: int) -> Node:
    operands, operator = [_sum(rest, depth)], rest[-1]
    while rest[-1] in _CHOICES:
        if (other := rest.pop()) != operator:
            raise ParseError(f"{operator} and {other} need brackets between them")
        operands.append(_sum(rest, depth))
    return Call(operator, operands, {}) if operator in _CHOICES else operands[0]


def _sum(rest: _Stack, depth: int) -> Node:
    terms: list[tuple[str, Node]] = []
    sign = "+"
    while True:
        # Most terms are one token, and need no descent.
        is_leaf = rest[-2] in _AFTER_TERM and rest[-1][0].isalnum()
        node = rest.pop() if is_leaf else _product(rest, depth)
        terms.append((sign, node))
        if rest[-1] not in _ADDING:
            return Sum(terms) if len(terms) > 1 else node
        sign = _ADDING[rest.pop()]


def _product(rest: _Stack, depth: int) -> Node:
    factors = [("*", first := _signed(rest, depth))]
    while rest[-1] in _FACTORS:
        factors.append((rest.pop(), _signed(rest, depth)))
    return Product(factors) if len(factors) > 1 else first


def _signed(rest: _Stack, depth: int) -> Node:
    if depth > MAX_DEPTH:
        raise TooDeepError(f"brackets nest deeper than the limit of {MAX_DEPTH} levels")
    if (token := rest.pop()) in _SIGNS:
        return Sum([(token, _signed(rest, depth + 1))])
    node = token if token[0].isalnum() else _primary(rest, token, depth)
    return _postfix(rest, node, depth) if rest[-1] in _POSTFIX else node


def _primary(rest: _Stack, token: str, depth: int) -> Node:
    if token in OPENERS:
        return Group(_closed(rest, _choice(rest, depth + 1)))
    if token in _FRACTIONS:
        return Product([(operator, _braced(rest, depth)) for operator in "*/"])
    if token in (_END, ",") or token in CLOSERS:
        raise ParseError("a term is missing")
    is_symbol = not (token.isascii() or token[0] in "⊕⊗∨∧")
    if is_name(token) or is_number(token) or is_symbol or token[0] in "#[\"'":
        return token
    raise ParseError(f"`{token}` is out of place")


def _braced(rest: _Stack, depth: int) -> Node:
    """An argument of a LaTeX macro, which without braces is one digit."""
    if (token := rest.pop()) == "{":
        return _closed(rest, _choice(rest, depth + 1))
    if not token.isdecimal():
        raise ParseError("a fraction lacks a part")
    if len(token) > 1:
        rest.append(token[1:])
    return token[0]


def _postfix(rest: _Stack, node: Node, depth: int) -> Node:
    """`owner` holds what stands before the dot of a method, as in (a + b).f()."""
    owner: list[Node] = []
    while rest[-1] in _POSTFIX and depth <= MAX_DEPTH:
        token = rest.pop()
        name = node if isinstance(node, str) and (is_name(node) or node == "#") else ""
        if token in _POWERS:
            return Power(node, _signed(rest, depth + 1))
        if token in _TRANSPOSES:
            node = Call("transpose", [node], {})
        elif token == "." and is_name(rest[-1]):
            if (field := rest.pop()) == "T":
                node = Call("transpose", [node], {})
            elif name:
                node = f"{name}.{field}"
            elif rest[-1] == "(":
                node, owner = field, [node]
            else:
                raise ParseError(f"`.{field}` is out of place")
        elif token in OPENERS and name:
            node, owner = _call(rest, name, owner, depth + 1), []
        elif not (name and rest[-1] == "("):  # Julia's MP.(A) calls MP on each entry.
            rest.append(token)
            break
        depth += 1
    return node


def _call(rest: _Stack, function: str, arguments: list[Node], depth: int) -> Node:
    keywords, ends_in_comma = {}, False
    while rest[-1] not in CLOSERS:
        if rest[-2] == "=":
            key, _ = rest.pop(), rest.pop()
            keywords[key] = _choice(rest, depth)
        else:
            arguments.append(_choice(rest, depth))
        if not (ends_in_comma := rest[-1] == ","):
            break
        rest.pop()
    if ends_in_comma and function.lower() in ("max", "min"):
        raise ParseError("a term is missing")
    return _closed(rest, Call(function, arguments, keywords))


def _closed(rest: _Stack, node: Node) -> Node:
    """Take the bracket that ends the node."""
    if (token := rest.pop()) not in CLOSERS:
        cause = "a bracket is never closed" if token == _END else f"`{token}` is out of place"
        raise ParseError(cause)
    return node


def show(node: Node) -> str:
    """The text of a tree, for a message."""
    match node:
        case Sum([(sign, term)]):
            return sign + show(term)
        case Sum(terms):
            return " ".join(f"{sign} {show(term)}" for sign, term in terms)[2:]
        case Product(factors):
            return "".join(operator + show(factor) for operator, factor in factors)[1:]
        case Power(base, exponent):
            return f"{show(base)}^{show(exponent)}"
        case Call(function, arguments) if function in _CHOICES:
            return f" {function} ".join(map(show, arguments))
        case Call(function, arguments):
            return f"{function}({', '.join(map(show, arguments))})"
        case Group(inner):
            return f"({show(inner)})"
    return node


def quoted(node: Node) -> str:
    return f"`{notation.brief(show(node))}`"


def last_word(name: str) -> str:
    """`np.Inf` and `%inf` as `inf`."""
    return name.rpartition(".")[2].lstrip("%\\").lower()
