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


def parse(tokens: Sequence[str]) -> Node:
    parser = _Parser(tokens)
    tree = parser.choice(0)
    if left_over := tokens[parser.place : parser.place + 12]:
        raise ParseError(f"`{' '.join(left_over)}` is left over")
    return tree


class _Parser:
    __slots__ = ("place", "tokens")

    def __init__(self, tokens: Sequence[str]) -> None:
        self.tokens, self.place = [*tokens, _END, _END], 0

    def choice(self, depth: int) -> Node:
        first, tokens = self._sum(depth), self.tokens
        if (operator := tokens[self.place]) not in _CHOICES:
            return first
        operands = [first]
        while tokens[self.place] in _CHOICES:
            if tokens[self.place] != operator:
                raise ParseError(f"{operator} and {tokens[self.place]} need brackets between them")
            self.place += 1
            operands.append(self._sum(depth))
        return Call(operator, operands, {})

    def _sum(self, depth: int) -> Node:
        tokens, sign = self.tokens, "+"
        terms: list[tuple[str, Node]] = []
        while True:
            node: Node = tokens[place := self.place]
            if tokens[place + 1] in _AFTER_TERM and tokens[place][0].isalnum():
                self.place += 1  # Most terms are one token, and need no descent.
            else:
                node = self._product(depth)
            if tokens[self.place] not in _ADDING:
                return Sum([*terms, (sign, node)]) if terms else node
            terms.append((sign, node))
            sign = _ADDING[tokens[self.place]]
            self.place += 1

    def _product(self, depth: int) -> Node:
        first, tokens = self._signed(depth), self.tokens
        if tokens[self.place] not in _FACTORS:
            return first
        factors = [("*", first)]
        while (operator := tokens[self.place]) in _FACTORS:
            self.place += 1
            factors.append((operator, self._signed(depth)))
        return Product(factors)

    def _signed(self, depth: int) -> Node:
        if depth > MAX_DEPTH:
            raise TooDeepError(f"brackets nest deeper than the limit of {MAX_DEPTH} levels")
        token = self.tokens[self.place]
        self.place += 1
        if token in _SIGNS:
            return Sum([(token, self._signed(depth + 1))])
        node = token if token[0].isalnum() else self._primary(token, depth)
        return self._postfix(node, depth) if self.tokens[self.place] in _POSTFIX else node

    def _primary(self, token: str, depth: int) -> Node:
        if token in OPENERS:
            inner = self.choice(depth + 1)
            self._close()
            return Group(inner)
        if token in _FRACTIONS:
            return Product([("*", self._braced(depth)), ("/", self._braced(depth))])
        if token in (_END, ",") or token in CLOSERS:
            raise ParseError("a term is missing")
        if (
            is_name(token)
            or is_number(token)
            or token[0] in "#[\"'"
            or not (token.isascii() or token[0] in "⊕⊗∨∧")
        ):
            return token
        raise ParseError(f"`{token}` is out of place")

    def _braced(self, depth: int) -> Node:
        """An argument of a LaTeX macro, which without braces is one digit."""
        token = self.tokens[self.place]
        if token == "{":
            self.place += 1
            inner = self.choice(depth + 1)
            self._close()
            return inner
        if not token.isdecimal():
            raise ParseError("a fraction lacks a part")
        self.tokens[self.place] = token[1:]
        self.place += len(token) == 1
        return token[0]

    def _postfix(self, node: Node, depth: int) -> Node:
        """`owner` holds what stands before the dot of a method, as in (a + b).f()."""
        tokens, owner = self.tokens, []
        while (token := tokens[self.place]) in _POSTFIX and depth <= MAX_DEPTH:
            is_named = isinstance(node, str) and (is_name(node) or node == "#")
            if token in _POWERS:
                self.place += 1
                return Power(node, self._signed(depth + 1))
            if token in _TRANSPOSES or tokens[self.place : self.place + 2] == [".", "T"]:
                self.place += 1 if token in _TRANSPOSES else 2
                node = Call("transpose", [node], {})
            elif token == "." and is_named and tokens[self.place + 1] == "(":
                self.place += 1  # Julia's MP.(A) calls MP on each entry.
            elif token == "." and is_name(tokens[self.place + 1]):
                owner = [] if is_named else [node]
                self.place += 2
                name = tokens[self.place - 1]
                node = f"{node}.{name}" if is_named else name
                if owner and tokens[self.place] != "(":
                    raise ParseError(f"`.{name}` is out of place")
            elif token in OPENERS and is_named:
                assert isinstance(node, str)
                node, owner = self._call(node, owner, depth + 1), []
            else:
                break
            depth += 1
        return node

    def _call(self, function: str, arguments: list[Node], depth: int) -> Call:
        tokens, keywords = self.tokens, {}
        self.place += 1
        while tokens[self.place] not in CLOSERS:
            if tokens[self.place + 1] == "=":
                key, self.place = tokens[self.place], self.place + 2
                keywords[key] = self.choice(depth)
            else:
                arguments.append(self.choice(depth))
            if tokens[self.place] != ",":
                break
            self.place += 1
        if tokens[self.place - 1] == "," and function.lower() in ("max", "min"):
            raise ParseError("a term is missing")
        self._close()
        return Call(function, arguments, keywords)

    def _close(self) -> None:
        token = self.tokens[self.place]
        if token not in CLOSERS:
            cause = "a bracket is never closed" if token == _END else f"`{token}` is out of place"
            raise ParseError(cause)
        self.place += 1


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
