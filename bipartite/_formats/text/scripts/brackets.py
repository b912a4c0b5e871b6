"""A matrix in brackets: `[1 2; 3 4]`, `[[1, 2], [3, 4]]`, or one `[1 2]` on each line."""

from __future__ import annotations

import re
from collections.abc import Iterator

from bipartite._errors import InputError
from bipartite._formats.text import entries
from bipartite._formats.text.entries import Line, Row
from bipartite._formats.text.grammar.tokens import FLOOR
from bipartite._formats.text.grammar.values import Scalars
from bipartite._formats.text.scripts import wrappers
from semiring import notation

# Row labels that R prints, such as [1,], open no matrix, and nor does a citation.
_CALLS = rf"(?:(?:\w+\.)?(?i:{'|'.join(wrappers.NAMES)})\()*"
_START = re.compile(
    rf"[ \t]*{_CALLS}\[(?![0-9]*,[0-9]*\]|[0-9]+\] +[A-Za-z])[\[ \t]*([^\s,;\]]{{0,100}})"
)
_INNER = re.compile(r"(?<![\w\])])\[[\[\s]*+[-+.0-9]")
_NEXT_ROW = re.compile(r"[ \t]*\n[ \t]*(?=\[[^\[\n;]*\])")
_LIST_OF_TUPLES = re.compile(r"\[\s*\((?:[^()]|\([^()]*\))*?,")
_TUPLE = re.compile(r"(?<!\w)\(((?:[^()]|\([^()]*\))*+)\)")
_BINARY = "*/^" + FLOOR
_BORDERS = {
    ".": re.compile(r"[()]|[\s,]+"),
    ",": re.compile(r"[()]|(?:\s|(?<![0-9]),|,(?![0-9]))+"),
}


def starts_matrix(text: str, start: int, end: int) -> bool:
    match = _START.match(text, start, end)
    return match is not None and (not match[1] or entries.is_numeric(match[1]))


def holds_matrix(code: str) -> bool:
    """Whether a bracket in it opens numbers, and is no index."""
    return bool(_INNER.search(code))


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


def values_of(text: str, line: int, name: str, mark: str, scalars: Scalars) -> object:
    """The rows of numbers in `text`, which runs from the first bracket to the last."""
    lists = _TUPLE.sub(r"[\1]", text) if _LIST_OF_TUPLES.match(text) else text
    nested = lists.find("[", 1) > 0
    lines = list(_bracketed_rows(lists, line, name) if nested else _rows(text[1:-1], line))
    if mark == "." and not any(word in scalars for word in ("inf", "Inf", "INF")):
        array = entries.plain_array(lines, "," if lines and "," in lines[0].text else None)
        if array is not None:
            return array
    rows = [Row(number, list(_cells(row, mark))) for number, row in lines]
    return entries.read_rows(rows, name, mark, scalars)


def _cells(row: str, mark: str) -> Iterator[str]:
    """As in MATLAB, `1 -2` is two entries, and `1 - 2` is one."""
    start = depth = 0
    for border in _BORDERS[mark].finditer(row):
        text, (low, high) = border[0], border.span()
        if text in "()":
            depth += 1 if text == "(" else -1
        elif depth <= 0 and ("," in text or not _is_joined(row, low, high)):
            if low > start:
                yield row[start:low]
            yield from [""] * (text.count(",") - 1)
            start = high
    if start < len(row):
        yield row[start:]


def _is_joined(row: str, low: int, high: int) -> bool:
    """Whether the space from `low` to `high` stands beside an operator that lacks an operand."""
    if low == 0 or high == len(row):
        return False
    is_binary = row[high] in _BINARY or (row[high] in "+-" and row[high + 1 : high + 2].isspace())
    return is_binary or row[low - 1] in "+-" + _BINARY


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
            f"line {line}: {name} is no list of rows at `{notation.brief(rest.strip(', '))}`"
        )
