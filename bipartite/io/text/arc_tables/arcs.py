"""Read the rows of a table of arcs, in text or in a workbook."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import compress, repeat
from operator import itemgetter

import numpy as np

from bipartite.errors import InputError
from bipartite.io.source import Source
from bipartite.io.text import entries, numbered_arcs
from bipartite.io.text.arc_tables import asides, headers
from bipartite.io.text.arc_tables.headers import Header
from bipartite.io.text.entries import Row
from bipartite.io.text.tabular import labels
from bipartite.io.text.tabular.cells import Grid, Unusable, at, column_of, records
from bipartite.systems.timed.sources import ArcList, in_order_of_appearance
from semiring import notation

# What a spreadsheet writes into CSV for a cell in error.
_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!")
_VALUES = ("the time", "the token count")


def of_sheet(grid: Grid, is_only_sheet: bool) -> ArcList | None:
    header = headers.of_sheet(grid, is_only_sheet)
    return header and _of_rows(header, [r for r in grid.rows if r.line >= header.below.line])


def of_text(source: Source) -> ArcList | None:
    if not (header := headers.of_text(source)):
        return None
    line = header.below.line
    body = "".join(source.text.split("\n", line - 1)[line - 1 :])
    if not source.fences and (found := _of_numbers(header, body) or _of_full_rows(header, body)):
        return found
    rows = list(records(body, header.grid.separator or ",", line))
    if source.fences:
        # The text below the last fence of Markdown is left out, unless it may hold an arc.
        end = max(source.fences)
        below = [row.cells for row in rows if row.line > end]
        is_prose = bool(below) and not any(
            len(cells) == len(header.titles) or entries.is_numeric(at(cells, header.fields[2]))
            for cells in below
        )
        source.note(f"skipped the Markdown fence in line {end}" + " and all below" * is_prose)
        rows = rows[: -len(below)] if is_prose else rows
    return _of_rows(header, rows)


def _of_numbers(header: Header, body: str) -> ArcList | None:
    """A short cut for a long list of nothing but numbers."""
    grid, titles, fields, first = header
    separator = None if grid.separator == " " else grid.separator
    array = grid.plain_numbers(body, separator)
    if array is None or array.shape[1] != len(titles):
        return None
    ends = array[:, fields[:2]]
    if not (np.isfinite(ends).all() and (ends == np.rint(ends)).all()):
        return None
    _note_missing_tokens(header, first.cells)
    return in_order_of_appearance(numbered_arcs.of_array(array[:, fields]))


def _of_full_rows(header: Header, body: str) -> ArcList | None:
    """A short cut for full rows of arcs: a million small lists keep the garbage collector busy."""
    grid, titles, fields, (line, first) = header
    separator, width = grid.separator or ",", len(titles)
    if separator == " ":
        body = re.sub(r"[ \t]+", " ", re.sub(r"(?m)^[ \t]+|[ \t]+$", "", body))
    if '"' in body:  # Quotes around a whole cell with no separator in it are needless.
        inner = f"[^{separator}\n]"
        body = re.sub(f'"(?<!{inner}")([^"{separator}\n]+)"(?!{inner})', itemgetter(1), body)
    texts = body.rstrip("\n").split("\n")
    if any(mark in body for mark in ('"', "# ", "% ", "---")):
        return None
    if set(map(str.count, texts, repeat(separator))) != {width - 1}:
        return None
    cells = separator.join(texts).split(separator)
    columns = [list(map(str.strip, cells[j::width])) for j in fields]
    if titles[fields[2]] in columns[2] or asides.may_be_among(*columns[:3]):
        return None
    return _of_columns(header, range(line, line + len(texts)), columns, first)


def _of_rows(header: Header, rows: Sequence[Row]) -> ArcList:
    grid, titles, fields, _ = header
    if grid.sheet is None:
        rows = [r for r in rows if any(r.cells) and not r.cells[0].startswith(("# ", "% ", "---"))]
    if skipped := asides.find(titles, fields, rows):
        rows = [row for row in rows if row.line not in skipped]
        word = "line" if grid.sheet is None else "row"
        shown = [f"{word} {line} ({skipped[line]})" for line in sorted(skipped)[:8]]
        grid.source.note("skipped " + ", ".join(shown + ["..."] * (len(skipped) > 8)))
    if not rows:
        raise InputError("this list of arcs is empty")
    needed = max(fields) + 1 if grid.sheet is None else 0
    for line, cells in rows:
        if len(cells) < needed or any(cells[len(titles) :]):
            cause = f"this list of arcs has {len(titles)} cells a row, not {len(cells)}"
            raise grid.error(line, len(cells) - 1, cause)
    columns = [column_of(rows, j) for j in fields]
    return _of_columns(header, [line for line, _ in rows], columns, rows[0].cells)


def _of_columns(
    header: Header, lines: Sequence[int], columns: Sequence[list[str]], first: Sequence[str]
) -> ArcList:
    _note_missing_tokens(header, first)
    source = header.grid.source
    names, places = _events(header, lines, columns)
    causes, effects = (np.fromiter(map(places.__getitem__, c), np.int64) for c in columns[:2])
    times, *tokens = map(
        partial(_numbers, header.grid, lines), columns[2:], header.fields[2:], _VALUES
    )
    source.note_guessed_encoding(names)
    # A mistyped name is a new event, which lacks a cause or an effect.
    into, out = (np.bincount(ends, minlength=len(names)) for ends in (effects, causes))
    loose = {_plain(name): name for name in compress(names, (into == 0) | (out == 0))}
    for name in names if loose else ():
        if (other := loose.get(_plain(name), name)) != name:
            source.note(
                f"`{notation.brief(name)}` and `{notation.brief(other)}` are read as two events"
            )
            break
    return in_order_of_appearance(ArcList(names, causes, effects, times, *tokens))


def _events(
    header: Header, lines: Sequence[int], columns: Sequence[list[str]]
) -> tuple[list[str], dict[str, int]]:
    """Their names, and for each cell of the first two columns its place among them."""
    index: dict[str, int] = {}
    spellings: dict[str, str] = {}
    places = {}
    for cell in dict.fromkeys(columns[0] + columns[1]):
        name = labels.unescaped(cell)
        if not name or isinstance(cell, Unusable) or name in _ERRORS:
            row, end = min((columns[k].index(cell), k) for k in (0, 1) if cell in columns[k])
            cause = (
                f"an event of this arc is {name}" if name else "this arc lacks one of its events"
            )
            raise header.grid.error(lines[row], header.fields[end], cause)
        if not name.isascii():  # é is one name, whether it was saved as one character or two.
            name = spellings.setdefault(unicodedata.normalize("NFC", name), name)
        places[cell] = index.setdefault(name, len(index))
    return list(index), places


def _plain(name: str) -> str:
    return "".join(name.casefold().split()).rstrip(".").lstrip("0")


def _numbers(
    grid: Grid, lines: Sequence[int], cells: list[str], column: int, what: str
) -> Iterable[object]:
    array = grid.plain_numbers("\n".join(cells), None)
    if array is not None and array.shape == (len(cells), 1):
        return array[:, 0]
    first_lines = dict(zip(reversed(cells), reversed(lines), strict=True))
    mark = grid.decimal_mark([Row(line, [cell]) for cell, line in first_lines.items()])
    cells, known = grid.with_mark(cells, mark), {}
    for line, cell in zip(lines, cells, strict=True):
        if cell not in known:
            if not cell:
                raise grid.error(line, column, f"{what} of this arc is empty")
            known[cell] = grid.number(cell, mark, line, column, what)
    return [known[cell] for cell in cells]


def _note_missing_tokens(header: Header, first: Sequence[str]) -> None:
    if len(header.fields) == 4:
        return
    for j, (title, cell) in enumerate(zip(header.titles, first, strict=False)):
        if j > header.fields[1] and j not in header.fields and entries.is_numeric(cell):
            raise InputError(
                f"the column `{notation.brief(title)}` may be the tokens; if so, name it `tokens`"
            )
    header.grid.source.note("no column is named `tokens`, so each arc has one")
