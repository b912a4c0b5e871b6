"""Text in the manner of MATLAB, Scilab and Python: assignments, and matrices in brackets.

Nothing is evaluated. The lines between assignments go to `blocks`.
"""

from __future__ import annotations

import re
from typing import Any

from bipartite._errors import InputError
from bipartite._formats import blocks, brackets, cells, tables
from bipartite._formats.cells import Line, Row
from bipartite._formats.source import Source
from bipartite._formats.tables import Build, Table
from semiring import Matrix
from semiring import _internal as internal

# Not comments: 50%, Scilab's %inf, %0 and #(...), a label's #1, and a spreadsheet's #N/A.
_COMMENT = r"(?<![0-9])%(?!(?i:inf|nan)\b{})|#(?![0-9(]|N/A|[A-Z/0]+[!?])|//"
_BLOCK_COMMENTS = {"%{": "%}", "#{": "#}", "/*": "*/", '"""': '"""', "'''": "'''"}
_OCTAVE_NAME = re.compile(r"# name: (\w+)\s*")

_EQUALS = re.compile(r"(?<![=<>!~])=(?!=)|:(?= *\[)")
_INDEX = r"(?:\((?:[^()]|\([^()]*\))*\)|\[(?:[^\[\]]|\[[^\[\]]*\])*\])*"
_TARGET = re.compile(
    rf"""(?:^|[\s;,>{{])["']?(?P<name>[^\s;,>(\[{{"']+?'??)(?P<index>{_INDEX})["']?"""
    r"(?: \([^()]*\))?\s*(?::|(?P<update>\.?[-+*/]))?$"
)
_PROMPT = re.compile(r"\s*(?:>>|-->|\w+:?\d*>)")
_OPENING = re.compile(
    r"[ \t]*(?P<call>(?:\w+\.)?(?i:array|asarray|matrix|mat|sym|mp|mi|maxplus|minplus|#)\(\s*)?\["
)
_TRANSPOSE = r"(\.?'|\.T\b)?"
_CLOSING = re.compile(rf"{_TRANSPOSE}[ \t]*(?:[;,}}]|\.?(?=\n|\Z)|(?=and\b))")
_CALL_CLOSING = re.compile(r"""\s*(?:,\s*(?:dtype\s*=\s*)?[\w."']*(?:float|object)[\w"']*)?\s*\)""")
_VALUE = re.compile(r"[^;,\n]*(?:,(?![ \t]*\w+[ \t]*=)[^;,\n]*)*+")


def read_tables(source: Source, text: str, alone: bool) -> list[Table]:
    """`alone` says that the whole system is in this file."""
    return _Scanner(source, _without_comments(text, source.suffix), alone).run()


def _without_comments(text: str, suffix: str) -> str:
    comment = re.compile(_COMMENT.format("" if suffix == ".m" else r"|[01]\s*(?:[-+,;\]%0-9]|$)"))
    lines, closer = text.split("\n"), None
    for k, line in enumerate(lines):
        start = line.lstrip()[:3].rstrip()
        opener = start[:2] if start.startswith("/*") else start
        if closer is None and opener in _BLOCK_COMMENTS and not line.startswith('""""'):
            closer, line = _BLOCK_COMMENTS[opener], line.partition(opener)[2]
        if closer is not None:
            _, closed, line = line.partition(closer)
            closer = None if closed else closer
        if name := _OCTAVE_NAME.fullmatch(line):
            line = f"{name[1]} ="
        elif ("%" in line or "#" in line or "//" in line) and (match := comment.search(line)):
            line = line[: match.start()]
        lines[k] = line
    return "\n".join(lines)


class _Scanner:
    def __init__(self, source: Source, text: str, alone: bool) -> None:
        self.source, self.text, self.alone = source, text, alone
        self.position, self.line = 0, 1
        self.tables: list[Table] = []
        self.constants: dict[str, internal.Number | None] = {}
        self.heading: str | None = None
        self.loose: list[Line] = []
        self.typed: str | None = None

    def run(self) -> list[Table]:
        text, end = self.text, -1
        while self.position < len(text):
            if self.position > end:
                end = text.find("\n", self.position) % (len(text) + 1)
            start = self.position
            if brackets.starts_matrix(text, start, end) and (opened := _OPENING.match(text, start)):
                name = self.heading or blocks.name_in([line.text for line in self.loose[-3:]])
                self._literal(self._close_block(name), opened)
            elif not self._assignment(end):
                self.loose.append(Line(self.line, text[start:end]))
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
        self.tables += found
        self.heading, self.loose = None, []
        return None if found and found[-1].name == name else name

    def _assignment(self, end: int) -> bool:
        text, start = self.text, self.position
        if end - start > 200 and not any(mark in text[start : start + 200] for mark in "=:"):
            return False
        equals = _EQUALS.search(text, start, end)
        target = equals and _TARGET.search(text[max(start, equals.start() - 80) : equals.start()])
        if not equals or not target:
            return False
        name, typed = target["name"], self.typed
        self._close_block(None)
        self.typed = name if _PROMPT.match(text, start, equals.start()) else None
        self._advance(equals.end())
        if blocks.EMPTY.fullmatch(text, self.position, end):
            # A console repeats what was typed, and perhaps rounds it.
            echo = " (echo)" if typed == name and not self.typed else ""
            self.heading = None if name in ("ans", "sep") else name + target["index"] + echo
            self._advance(end + 1)
        elif target["index"] or target["update"]:
            self._other(name, end, is_value=False)
        elif opened := _OPENING.match(text, self.position):
            self._literal(name, opened)
        else:
            self._other(name, end, is_value=True)
        return True

    def _literal(self, name: str | None, opened: re.Match[str]) -> None:
        text, line = self.text, self.line
        self._advance(opened.end() - 1)
        end = brackets.end_of_matrix(text, self.position)
        if end is None:
            raise InputError(f"line {self.line}: this `[` is never closed")
        build = brackets.builder(self.source, text[self.position : end], self.line, self.constants)
        call = _CALL_CLOSING.match(text, end) if opened["call"] else None
        closing = _CLOSING.match(text, call.end() if call else end)
        if closing is None:
            build = tables.computed(line)
        elif closing[1]:
            build = tables.transposed(build)
        self.tables.append(Table(self.source, name, line, build))
        self._advance(closing.end() if closing else end)

    def _other(self, name: str, end: int, is_value: bool) -> None:
        """A scalar, a first row without brackets, or code."""
        match = _VALUE.match(self.text, self.position, end)
        assert match  # The pattern matches the empty text too.
        value, line = match[0].strip().rstrip(","), self.line
        words = value[:200].replace(",", " ").split()
        if is_value and len(words) > 1 and all(map(cells.is_numeric, words[:8])):
            self.heading = name
            return
        build: Build = tables.computed(line)
        scalar = None
        if is_value and cells.is_numeric(value):
            build = _scalar(Row(line, [value]))
            try:
                scalar = cells.number(value)
            except internal.BadValueError:
                scalar = None
        self.constants[name] = scalar if self.constants.get(name, scalar) == scalar else None
        self.tables.append(Table(self.source, name, line, build, incidental=True))
        # A matrix inside an expression is no part of the system, on however many lines it stands.
        bracket = self.text.find("[", self.position, match.end())
        after = brackets.end_of_matrix(self.text, bracket) if bracket >= 0 else 0
        if after is None:
            raise InputError(f"line {line}: this `[` is never closed")
        self._advance(max(after, match.end() + 1))


def _scalar(row: Row) -> Build:
    def build(semiring: Any, name: str) -> Matrix[Any]:
        return internal.named_matrix(semiring, tables.read_rows([row], name, "."), name)

    return build
