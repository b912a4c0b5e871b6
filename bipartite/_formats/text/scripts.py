"""Text in the manner of MATLAB, Scilab and Python: assignments, and matrices in brackets.

Nothing is evaluated. The lines between assignments go to `blocks`.
"""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

from bipartite._errors import InputError
from bipartite._formats import blocks, brackets, cells, grids, statements, tables, titles
from bipartite._formats.cells import Line, Row
from bipartite._formats.source import Source
from bipartite._formats.tables import Build, Table
from semiring import Matrix
from semiring import _internal as internal

_PROMPT = re.compile(r"\s*(?:>>|-->|\w+:?\d*>)")
_CALL = r"(?:\w+\.)?(?i:array|asarray|matrix|mat|sym|mp|mi|maxplus|minplus|#)\(\s*"
_OPENING = re.compile(rf"[ \t]*(?:(?P<call>{_CALL}(?:M(?:ax|in)Plus,\s*)?)|Float64)?\[")
_CALL_CLOSING = re.compile(
    r"""\s*(?:,\s*(?:dtype\s*=\s*)?[\w."']*(?:float|object)[\w"']*)?[\s,]*\)"""
)
_CLOSING = re.compile(r"(\.?'|\.T\b)?[ \t]*(?:[;,}]|\.?(?=\n|\Z)|(?=and\b))")
# A size, or a continuation mark, says that the entries follow below.
_BELOW = re.compile(r" *(?:\[?[0-9]+[x×][0-9]+(?: [a-z0-9]+)?\]?|\.\.\.|\\)\s*")


def read_tables(source: Source, text: str, alone: bool) -> list[Table]:
    """`text` has no comments. `alone` says that the whole system is in this file."""
    return _Scanner(source, text, alone).run()


class _Scanner:
    def __init__(self, source: Source, text: str, alone: bool) -> None:
        self.source, self.text, self.alone = source, text, alone
        self.position, self.line = 0, 1
        self.tables: list[Table] = []
        self.constants: dict[str, internal.Number | None] = {}
        self.heading: str | None = None
        self.loose: list[Line] = []
        # The name of a matrix just typed at a prompt. The console repeats it, perhaps rounded.
        self.typed: str | None = None
        self.in_expression = False

    def run(self) -> list[Table]:
        text, end = self.text, -1
        while self.position < len(text):
            start = self.position
            new_line = start == 0 or text[start - 1] == "\n"
            if start > end:
                end = text.find("\n", start) % (len(text) + 1)
                if any(mark in text[start : min(end, start + 200)] for mark in "=("):
                    for changed in statements.changed_otherwise(text[start:end]):
                        self._close_block(None)
                        self._computed(changed)
            if brackets.starts_matrix(text, start, end) and (opened := _OPENING.match(text, start)):
                above = [line.text for line in self.loose[-3:]]
                name = self._close_block(self.heading or titles.name_in(above))
                self._literal(name, opened, " ".join(above))
            elif not self._assignment(end):
                if new_line or self.heading:
                    self.loose.append(Line(self.line, text[start:end]))
                self.in_expression &= statements.goes_on(text[start:end].strip())
                self._advance(end + 1)
        self._close_block(None)
        return self.tables

    def _advance(self, position: int) -> None:
        self.line += self.text.count("\n", self.position, position)
        self.position = position

    def _close_block(self, name: str | None) -> str | None:
        """End the loose lines. Returns `name`, unless rows among them have taken it."""
        may_split = self.alone and self.heading is None and not self.tables
        found = blocks.read_tables(self.source, self.loose, self.heading, self.constants, may_split)
        is_echo = self.heading is not None and self.heading == self.typed
        self.tables += found[is_echo:]
        self.heading, self.loose = None, []
        return None if found and found[-1].name == name else name

    def _assignment(self, end: int) -> bool:
        text, start = self.text, self.position
        if end - start > 200 and not any(mark in text[start : start + 200] for mark in "=:<"):
            return False
        assignment = statements.first_assignment(text, start, end)
        if assignment is None:
            return False
        name, index, update, value = assignment
        asked_for = titles.name_in([line.text for line in self.loose[-2:]])
        asked_for = self._close_block(asked_for)
        self.in_expression = False
        self._advance(value)
        below = blocks.EMPTY.fullmatch(text, value, end) or (
            not index and _BELOW.fullmatch(text, value, end)
        )
        if below and not update:
            self.heading = asked_for if name in ("ans", "sep") else name + index
            self._advance(end + 1)
            return True
        self.typed = None
        is_whole = not (index or update)
        if is_whole and (opened := _OPENING.match(text, value)):
            self._literal(name, opened, "")
            self.typed = name if _PROMPT.match(text, start, value) else None
        elif is_whole and _starts_rows(text[value : min(end, value + 200)]):
            self.heading = name
        else:
            self._expression(name.partition(".")[0] if index else name, end, is_whole)
        return True

    def _literal(self, name: str | None, opened: re.Match[str], title: str) -> None:
        text, line = self.text, self.line
        self._advance(opened.end() - 1)
        end = self._end_of_matrix(self.position)
        build = brackets.builder(self.source, text[self.position : end], self.line, self.constants)
        call = _CALL_CLOSING.match(text, end) if opened["call"] else None
        closing = _CLOSING.match(text, call.end() if call else end)
        if closing is None:
            build = tables.computed(line)
        elif closing[1]:
            build = tables.transposed(build)
        role = titles.role_in(title + (opened["call"] or "").replace("MI(", "minplus"))
        if not self.in_expression:
            self.tables.append(Table(self.source, name, line, build, role=role))
        self._advance(closing.end() if closing else end)

    def _end_of_matrix(self, start: int) -> int:
        end = brackets.end_of_matrix(self.text, start)
        if end is None:
            raise InputError(f"line {self.line}: this `[` is never closed")
        return end

    def _expression(self, name: str, line_end: int, is_whole: bool) -> None:
        """A scalar, or code. Without `is_whole`, it changes only a part of `name`."""
        text, start = self.text, self.position
        end = statements.end_of_value(text, start, line_end)
        value = text[start:end].strip()
        if is_whole and cells.is_numeric(value):
            self._scalar(name, value)
        elif not re.fullmatch(rf"{_CALL}(\w+)\)", value) or not value.endswith(f"({name})"):
            self._computed(name)
        if text[end : end + 1] == "=":  # Another assignment, as in `for i = 1:n A(i, i) = 0`.
            return
        # A matrix inside an expression is no part of the system, on however many lines it stands.
        self.in_expression = statements.goes_on(value)
        bracket = text.find("[", start, end)
        self._advance(max(end + 1, self._end_of_matrix(bracket) if bracket >= 0 else 0))

    def _computed(self, name: str) -> None:
        build = tables.computed(self.line)
        self.tables.append(Table(self.source, name, self.line, build, incidental=True))
        if name.isidentifier():
            self.constants[name] = None

    def _scalar(self, name: str, value: str) -> None:
        build = _one_entry(Row(self.line, [value]))
        self.tables.append(Table(self.source, name, self.line, build, incidental=True))
        if name.isidentifier():
            number = None
            with suppress(internal.BadValueError):
                number = cells.number(value)
            self.constants[name] = number if self.constants.get(name, number) == number else None


def _starts_rows(value: str) -> bool:
    words = value.partition(";")[0].replace(",", " ").split()
    return grids.is_directive(value) or (len(words) > 1 and all(map(cells.is_numeric, words[:8])))


def _one_entry(row: Row) -> Build:
    def build(semiring: Any, name: str) -> Matrix[Any]:
        return internal.named_matrix(semiring, tables.read_rows([row], name, "."), name)

    return build
