"""A matrix in brackets: `[1 2; 3 4]`, `[[1, 2], [3, 4]]`, or one `[1 2]` on each line."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from bipartite._errors import InputError
from bipartite._formats import cells, tables
from bipartite._formats.cells import Line, Row
from bipartite._formats.source import Source
from bipartite._formats.tables import Build, Constants
from semiring import Matrix
from semiring import _internal as internal

# Row labels that R prints, such as [1,], open no matrix.
_START = re.compile(r"[ \t]*(?:array\(|Matrix\()?\[(?![0-9]*,[0-9]*\])[\[ \t]*([^\s,;\]]{0,100})")
_NEXT_ROW = re.compile(r"[ \t]*\n[ \t]*(?=\[[^\[\n;]*\])")
_TUPLE = re.compile(r"(?<!\w)\(((?:[^()]|\([^()]*\))*+)\)")
_CELL = re.compile(r"(?:[^\s,()]|\([^()]*\))++|[()]|(?<=,)(?=\s*,)")
_CELL_WITH_COMMA = re.compile(r"(?:[^\s,]|(?<=[0-9]),(?=[0-9]))++")


def starts_matrix(text: str, start: int, end: int) -> bool:
    match = _START.match(text, start, end)
    return match is not None and (not match[1] or cells.is_numeric(match[1]))


def end_of_matrix(text: str, start: int) -> int | None:
    """The place after the matrix whose `[` is at `start`."""
    depth, position = 0, start
    while (close := text.find("]", position)) >= 0:
        depth += text.count("[", position, close) - 1
        if depth == 0:
            one_row = all(text.find(mark, position, close) < 0 for mark in ";\n")
            more = _NEXT_ROW.match(text, close + 1) if one_row and text[position] == "[" else None
            if more is None:
                return close + 1
            position = more.end()
        else:
            position = close + 1
    return None


def builder(source: Source, text: str, line: int, constants: Constants) -> Build:
    def build(semiring: Any, name: str) -> Matrix[Any]:
        lists = _TUPLE.sub(r"[\1]", text) if re.match(r"\[\s*\(", text) else text
        nested = lists.find("[", 1) > 0
        lines = list(_bracketed_rows(lists, line, name) if nested else _rows(text[1:-1], line))
        mark, values = source.decimal or ".", None
        if mark == "." and not any(name in constants for name in ("inf", "Inf", "INF")):
            values = cells.plain_array(lines, "," if lines and "," in lines[0].text else None)
        if values is not None:
            return internal.named_matrix(semiring, values, name)
        cell = _CELL if mark == "." else _CELL_WITH_COMMA
        rows = [Row(number, cell.findall(_tight(row))) for number, row in lines]
        return internal.named_matrix(semiring, tables.read_rows(rows, name, mark, constants), name)

    return build


def _tight(row: str) -> str:
    """1 / 2 is one entry."""
    return "/".join(map(str.strip, row.split("/")))


def _rows(body: str, first_line: int) -> Iterator[Line]:
    """Rows end at a semicolon, and at the end of a line that `...` does not continue."""
    pending: list[str] = []
    for number, line in enumerate(body.split("\n"), first_line):
        line, continued, _ = line.partition("...")
        pending.append(line)
        if not continued:
            for row in " ".join(pending).split(";"):
                if row.strip(" \t,"):
                    yield Line(number - len(pending) + 1, row)
            pending = []
    if pending:
        raise InputError(f"line {number}: `...` hides entries; write them all out")


def _bracketed_rows(text: str, line: int, name: str) -> Iterator[Line]:
    body = text[1:-1] if text.find("[", 1) < text.find("]") else text
    *parts, rest = body.split("]")
    for k, part in enumerate(parts):
        between, _, row = part.partition("[")
        line += between.count("\n")
        # To MATLAB, [[1 2] [3 4]] is one row.
        beside = k > 0 and not between.strip(" \t")
        if beside or between.strip(" \t\n,;") or "[" in row or ";" in row:
            rest = part
            break
        yield Line(line, row.replace("\n", " "))
        line += row.count("\n")
    if rest.strip(" \t\n,;"):
        raise InputError(
            f"line {line}: {name} is no list of rows at `{internal.brief(rest.strip(', '))}`"
        )
