"""Equations such as `x(k+1) = max(x(k) + 3, min(y(k), 1/2 + z(k)))`, one for each variable."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from bipartite._errors import InputError
from bipartite._formats import cells
from bipartite._formats.cells import Line
from bipartite._formats.source import Source
from bipartite._progress import report
from bipartite._systems.nested import MinMaxSystem
from bipartite._systems.terms import MAX_DEPTH, Choice, Term
from semiring import MaxPlus
from semiring import _internal as internal

NAME = r"(?!(?i:max|min)\b)[^\W\d]\w*+"
_TIME = r"(?:\s*[(\[]\s*(?P<clock>[A-Za-z])\s*(?P<shift>[-+]\s*[0-9]{1,9})?\s*[)\]])?"
_LEFT = re.compile(rf"\s*(?P<name>{NAME})(?P<prime>')?{_TIME}\s*:?=")
_DECIMAL = r"(?:[0-9]++(?:MARK[0-9]+|\.)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = (
    rf"\s*(?:(?P<number>{_DECIMAL}(?:\s*/\s*{_DECIMAL})?)|(?P<choice>(?i:max|min))\s*[(\[{{]"
    rf"|(?P<name>{NAME}){_TIME}|(?P<symbol>\S)|\Z)"
)
_LOOKS_LIKE = re.compile(
    rf"^[ \t]*{NAME}(?:(?:'|[ \t]*[(\[][ \t]*[A-Za-z][ \t]*\+[ \t]*1[ \t]*[)\]])[ \t]*:?=[ \t]*\S"
    r"|[^=\n]{0,12}=[^=\n]{0,40}?\b(?i:max|min)[ \t]*[({])",
    re.MULTILINE,
)
_MATRIX = re.compile(r"=[ \t]*+(?:(?:[\w.]{1,20}\()?\[|\n\s*+[-\[0-9][^a-z\n]*+\n)")
_NO_TITLE = re.compile(r"=|^\w+' |(?i:max|min)\s*[({]|[(\[][a-z]\s*(?:\+\s*1\s*)?[)\]]")
_OPERATOR = re.compile(r"[-+*/^∨∧⊕⊗]|\\(?:vee|wedge|lor|land|oplus|otimes)")
_OPENERS, _CLOSERS = ("(", "[", "{"), (")", "]", "}")


def are_equations(text: str) -> bool:
    """A script that writes out a matrix is read for that, whatever it computes afterwards."""
    return "=" in text and not _MATRIX.search(text) and bool(_LOOKS_LIKE.search(text))


def read_system(source: Source, text: str) -> MinMaxSystem:
    equations: list[tuple[Line, re.Match[str]]] = []
    index: dict[str, int] = {}
    for line in _statements(text):
        left = _LEFT.match(line.text)
        if left is None:
            if _NO_TITLE.search(line.text):
                raise InputError(
                    f"line {line.number}: `{internal.brief(line.text)}` is no equation "
                    "like x(k+1) = max(x(k) + 1, y(k))"
                )
            continue
        if left["name"] in index:
            raise InputError(f"line {line.number}: {left['name']} has a second equation")
        index[left["name"]] = len(index)
        equations.append((line, left))
    if not equations:
        raise InputError("no matrix and no equation found")
    token = re.compile(_TOKEN.replace("MARK", "[.,]" if source.decimal == "," else r"\."))
    terms: list[Term] = []
    for line, left in equations:
        report(len(terms), len(equations))
        terms.append(_Parser(line, left, index, token, source.decimal or ".").equation())
    if source.encoding_guessed and not "".join(index).isascii():
        source.notes.append("the names are read as Windows-1252; --encoding changes that")
    return MinMaxSystem._from_terms(list(index), terms)


def _statements(text: str) -> Iterator[Line]:
    """A statement goes on while a bracket is open, and across a sign at a line's end or start."""
    parts: list[str] = []
    first = depth = 0
    for number, line in enumerate(text.split("\n"), 1):
        for k, part in enumerate(line.partition("...")[0].split(";")):
            if not (part := part.strip()) or re.fullmatch(r"[-=_*]{3,}", part):
                continue
            joined = (
                parts
                and not _LEFT.match(part)
                and (
                    depth > 0
                    or parts[-1][-1] in "+-="
                    or (_OPERATOR.match(part) and "=" in parts[0])
                )
            )
            if joined:
                parts.append("," + part if k and depth > 0 else part)
            else:
                if parts:
                    yield Line(first, " ".join(parts).rstrip(",."))
                parts, first, depth = [part], number, 0
            depth += sum(map(part.count, _OPENERS)) - sum(map(part.count, _CLOSERS))
    if parts:
        yield Line(first, " ".join(parts).rstrip(",."))


class _Sum(NamedTuple):
    source: int | Choice | None
    constant: internal.Number


class _Parser:
    def __init__(
        self,
        line: Line,
        left: re.Match[str],
        index: dict[str, int],
        pattern: re.Pattern[str],
        mark: str,
    ) -> None:
        self.line, self.left, self.index, self.mark = line, left, index, mark
        self.tokens = pattern.finditer(line.text, left.end())
        self.token = next(self.tokens)

    def equation(self) -> Term:
        term = self._term(0)
        if self.token[0].strip():
            raise self._error(
                f"`{internal.brief(self.line.text[self.token.start() :])}` is left over"
            )
        return term

    def _take(self) -> re.Match[str]:
        token, self.token = self.token, next(self.tokens, self.token)
        return token

    def _error(self, cause: str) -> InputError:
        return InputError(
            f"line {self.line.number}: in the equation of {self.left['name']}, {cause}"
        )

    def _not_a_term(self, start: int) -> InputError:
        text, depth, end = self.line.text, 0, start
        while end < min(len(text), start + 100) and (depth or text[end] not in ",)]}"):
            depth += (text[end] in _OPENERS) - (text[end] in _CLOSERS)
            end += 1
        if not text[start:end].strip():
            return self._error("a term is missing")
        return self._error(f"`{internal.brief(text[start:end])}` is not a variable plus a constant")

    def _term(self, depth: int) -> Term:
        start = self.token.start()
        source, constant = self._sum(depth)
        if source is None:
            raise self._not_a_term(start)
        return Term(source, MaxPlus(constant))

    def _sum(self, depth: int) -> _Sum:
        if depth > MAX_DEPTH:
            raise self._error(f"brackets nest deeper than the limit of {MAX_DEPTH} levels")
        start, total = self.token.start(), _Sum(None, 0)
        while True:
            sign = 1
            while self.token["symbol"] in ("+", "-"):
                sign *= -1 if self._take()["symbol"] == "-" else 1
            source, constant = self._summand(depth, start)
            if source is not None and (total.source is not None or sign < 0):
                raise self._not_a_term(start)
            total = _Sum(
                total.source if source is None else source, total.constant + sign * constant
            )
            if self.token["symbol"] in (",", *_CLOSERS) or not self.token[0].strip():
                return total
            if self.token["symbol"] not in ("+", "-"):
                raise self._not_a_term(start)

    def _summand(self, depth: int, start: int) -> _Sum:
        token = self._take()
        if token["number"]:
            try:
                return _Sum(None, cells.number(token["number"], self.mark))
            except internal.BadValueError as error:
                raise self._error(cells.refusal(error, token["number"], "a constant")) from None
        if token["name"]:
            return _Sum(self._variable(token), 0)
        if token["choice"]:
            terms = [self._term(depth + 1)]
            while self.token["symbol"] == ",":
                self._take()
                terms.append(self._term(depth + 1))
            inner = _Sum(Choice(token["choice"].lower() == "max", terms), 0)
        elif token["symbol"] in _OPENERS:
            inner = self._sum(depth + 1)
        else:
            raise self._not_a_term(start)
        if self._take()["symbol"] not in _CLOSERS:
            raise self._error("a bracket is never closed")
        return inner

    def _variable(self, token: re.Match[str]) -> int:
        shown, left = internal.brief(token[0]), self.left
        if token["name"] not in self.index:
            cause = "is not finite" if cells.is_numeric(token["name"]) else "has no equation"
            raise self._error(f"`{shown}` {cause}")
        if token["clock"] and _shift(left, 1) - _shift(token, 0) != 1:
            raise self._error(f"`{shown}` is not one step before the left side")
        return self.index[token["name"]]


def _shift(match: re.Match[str], untimed: int) -> int:
    return int("".join((match["shift"] or "0").split())) if match["clock"] else untimed
