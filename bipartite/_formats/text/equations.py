"""Equations such as `x(k+1) = max(x(k) + 3, min(y(k), 1/2 + z(k)))`, one for each variable."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache

from bipartite._errors import InputError
from bipartite._formats.source import Source
from bipartite._formats.text import entries
from bipartite._formats.text.entries import Line
from bipartite._formats.text.grammar import syntax, values
from bipartite._formats.text.grammar.syntax import Call, Group, Node, Product, Sum
from bipartite._formats.text.grammar.tokens import STEP, WORD, Tokenizer, is_number
from bipartite._progress import report
from bipartite._systems.circuit import Circuit
from bipartite._systems.nested import MinMaxSystem
from bipartite._systems.terms import Choice, Term
from semiring import _internal as internal

NAME = rf"(?!(?i:max|min)\b){WORD}"
_LEFT = re.compile(rf"\s*(?P<name>{NAME})'?(?P<step>{STEP})?\s*:?=")
_LOOKS_LIKE = re.compile(
    rf"^[ \t]*{NAME}(?:(?:'|[ \t]*[(\[][ \t]*[A-Za-z][ \t]*\+[ \t]*1[ \t]*[)\]])[ \t]*:?=[ \t]*\S"
    r"|[^=\n]{0,12}=[^=\n]{0,40}?\b(?i:max|min)[ \t]*[({])",
    re.MULTILINE,
)
_MATRIX = re.compile(
    r"=[ \t]*+(?:(?:[\w.#]{1,20}\(\s*)*(?:\w+, *|MP|MI|Float64)?\[|\n\s*+[-\[0-9][^a-z\n]*+\n)"
)
_NO_TITLE = re.compile(r"=|^\w+' |(?i:max|min)\s*[({]|[(\[][a-z]\s*(?:\+\s*1\s*)?[)\]]")
_OPERATOR = re.compile(r"[-+*/^∨∧⊕⊗]|\\(?:vee|wedge|lor|land|oplus|otimes)")
_BRACKETS = str.maketrans("[{]}", "(())")
_RULE = re.compile(r"[-=_*]{3,}")


def are_equations(text: str) -> bool:
    """A script that writes out a matrix is read for that, whatever it computes afterwards."""
    return "=" in text and not _MATRIX.search(text) and bool(_LOOKS_LIKE.search(text))


def may_be_equations(text: str) -> bool:
    return bool(re.search(r"= *[a-z]\w* *[-+\n]", text))


def read_system(source: Source, text: str) -> MinMaxSystem:
    equations = _equations(text)
    index = {name: i for i, name in enumerate(equations)}
    tokenizer, meaning = Tokenizer(source.decimal or ".", steps=True), _Meaning(index)

    def terms() -> Iterator[Term]:
        for done, (name, (line, now, right)) in enumerate(equations.items()):
            report(done, len(equations))
            try:
                yield meaning.term(syntax.parse(tokenizer.split(right)), now)
            except syntax.ParseError as error:
                place = f"line {line}: in the equation of {name}"
                raise InputError(f"{place}, {internal.brief(error, 200)}") from None

    circuit = Circuit(len(index), terms(), shared=False)
    if source.encoding_guessed and not "".join(index).isascii():
        source.notes.append("the names are read as Windows-1252; --encoding changes that")
    return MinMaxSystem._from_circuit(list(index), circuit)


def _equations(text: str) -> dict[str, tuple[int, int, str]]:
    """For each variable its line, the step on the left side counted from k, and the right side."""
    equations = {}
    for line, statement in _statements(text):
        if left := _LEFT.match(statement):
            name, step = left.groups()
            if name in equations:
                raise InputError(f"line {line}: {name} has a second equation")
            equations[name] = line, _shift(step, 1), statement[left.end() :]
        elif _NO_TITLE.search(statement):
            raise InputError(
                f"line {line}: `{internal.brief(statement)}` is no equation "
                "like x(k+1) = max(x(k) + 1, y(k))"
            )
    if not equations:
        raise InputError("no matrix and no equation found")
    return equations


def _statements(text: str) -> Iterator[Line]:
    """A statement goes on while a bracket is open, and across a sign at a line's end or start."""
    parts: list[str] = []
    first = depth = 0
    for number, line in enumerate(text.split("\n"), 1):
        for k, part in enumerate(line.partition("...")[0].split(";")):
            if not (part := part.strip()) or _RULE.fullmatch(part):
                continue
            is_open = parts and (
                depth > 0 or parts[-1][-1] in "+-=" or (_OPERATOR.match(part) and "=" in parts[0])
            )
            if is_open and not _LEFT.match(part):
                parts.append("," + part if k and depth > 0 else part)
            else:
                if parts:
                    yield Line(first, " ".join(parts).rstrip(",."))
                parts, first, depth = [part], number, 0
            kinds = part.translate(_BRACKETS) if "[" in part or "{" in part or depth else part
            depth += kinds.count("(") - kinds.count(")")
    if parts:
        yield Line(first, " ".join(parts).rstrip(",."))


class _Meaning:
    """From trees to terms. `now` is the step on the left side, counted from k."""

    def __init__(self, index: dict[str, int]) -> None:
        self._index = index

    def term(self, node: Node, now: int) -> Term:
        source, constant = self._sum(node, now)
        if source is None:
            raise _not_a_term(node)
        return Term(source, constant)

    def _sum(self, node: Node, now: int) -> tuple[int | Choice | None, internal.Number]:
        if isinstance(node, str):
            if not is_number(node):
                return self._variable(node, now), 0
        elif isinstance(node, Sum):
            source: int | Choice | None = None
            found: int | Choice | None
            constant: internal.Number
            total: internal.Number = 0
            for sign, part in node.terms:
                # The two commonest parts first, at a fraction of the cost.
                if isinstance(part, str) and part[0].isalpha():
                    found, constant = self._variable(part, now), 0
                elif isinstance(part, str) and part.isdecimal() and len(part) < 100:
                    found, constant = None, int(part)
                else:
                    found, constant = self._sum(part, now)
                if found is not None:
                    if source is not None or sign == "-":
                        raise _not_a_term(node)
                    source = found
                total = total + constant if sign == "+" else total - constant
            return source, total
        elif isinstance(node, Group):
            return self._sum(node.inner, now)
        elif isinstance(node, Call) and node.function.lower() in ("max", "min"):
            if not node.arguments or node.keywords:
                raise syntax.ParseError("a term is missing")
            terms = [self.term(argument, now) for argument in node.arguments]
            return Choice(node.function.lower() == "max", terms), 0
        return None, _constant(node)

    def _variable(self, token: str, now: int) -> int:
        name = token.partition("[" if "[" in token else "(")[0]
        variable, step = self._index.get(name.rstrip()), token[len(name) :]
        if variable is None:
            cause = "is not finite" if entries.is_numeric(name) else "has no equation"
            raise syntax.ParseError(f"`{token}` {cause}")
        if step and now - _shift(step, 0) != 1:
            raise syntax.ParseError(f"`{token}` is not one step before the left side")
        return variable


def _constant(node: Node) -> internal.Number:
    text = syntax.show(node)
    if isinstance(node, Product) and any(operator == "//" for operator, _ in node.factors):
        raise _not_a_term(node)
    try:
        value = values.of_text(text.replace(",", ".") if " " not in text else text, {})
    except internal.BadValueError as error:
        if isinstance(error, TypeError):
            raise _not_a_term(node) from None
        raise syntax.ParseError(entries.refusal(error, text, "a constant")) from None
    if isinstance(value, float):
        raise syntax.ParseError(f"`{text}` is not finite")
    return value


def _not_a_term(node: Node) -> syntax.ParseError:
    return syntax.ParseError(
        f"`{internal.brief(syntax.show(node))}` is not a variable plus a constant"
    )


@lru_cache(maxsize=256)
def _shift(step: str | None, untimed: int) -> int:
    """1 for (k+1)."""
    return int("".join(step.split())[2:-1] or 0) if step else untimed
