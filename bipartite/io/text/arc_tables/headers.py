"""Find the header of a table of arcs, and the columns that it names."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from bipartite.errors import InputError
from bipartite.io.source import Source
from bipartite.io.text import entries
from bipartite.io.text.entries import Row
from bipartite.io.text.tabular.cells import LINE, Grid, records

# For each field its titles, the likeliest first. "delay" is the tokens only beside a time.
TITLES = (
    ("from", "source", "src", "tail", "origin", "cause", "predecessor"),
    ("to", "target", "dst", "dest", "destination", "head", "effect", "successor"),
    ("time", "duration", "weight", "holding", "cost", "length", "minutes", "delay"),
    ("tokens", "token", "marking", "transit", "shift", "delay"),
)
_SEPARATORS = (",", ";", "\t", "|", " ")
_COMMENTS = ("#", "%", "//")
_HEAD, _GLANCE = 120, 2_000


class Header(NamedTuple):
    """`fields` are the columns of from, to, time and perhaps tokens. `below` is the next row."""

    grid: Grid
    titles: list[str]
    fields: list[int]
    below: Row


def of_sheet(grid: Grid, is_only_sheet: bool) -> Header | None:
    header = next(_headers(grid), None)
    if header is None or (len(header.fields) < 3 and not is_only_sheet):
        return None
    return _with_times(header)


def of_text(source: Source) -> Header | None:
    lines = islice(LINE.finditer(source.text), _HEAD)
    # Cut short, so that a quote that is never closed stays within csv's limit of a cell.
    head = "\n".join(line[0][:_GLANCE].rstrip("\n") for line in lines)[: 1 << 17]
    separators = [] if entries.is_plain(head) else [s for s in _SEPARATORS if s in head]
    grids = [Grid(source, [*records(head, each)], separator=each) for each in separators]
    if found := [header for grid in grids for header in _headers(grid)]:
        return _with_times(min(found, key=lambda each: (len(each.fields) < 3, each.below.line)))
    if source.kind != "arcs" or not head.strip():
        return None
    # The user says that these are arcs, so the header may be missing.
    numbered = enumerate(head.split("\n"), 1)
    filled = (each for each in numbered if each[1].strip() and not each[1].startswith(_COMMENTS))
    number, line = next(filled, (1, ""))
    separator = next((each for each in (";", *_SEPARATORS) if each in line), ",")
    first = next(records(line, separator, number), Row(number, []))
    if (width := len(first.cells)) not in (3, 4):
        raise InputError(f"line {number}: an arc is from, to, time and tokens")
    return Header(Grid(source, separator=separator), [""] * width, [*range(width)], first)


def _headers(grid: Grid) -> Iterator[Header]:
    rows = grid.rows[:_HEAD]
    for (line, titles), below in pairwise([*rows, Row(0, [])]):
        if grid.separator == " " and titles[0] in _COMMENTS:
            titles = [" ".join(titles[:2]), *titles[2:]]
        fields = named_fields(titles)
        others = [j for j, cell in enumerate(titles) if cell and j not in fields]
        if len(fields) == 2 and len(others) == 1:  # A third column is the time, whatever its title.
            fields += [j for j in others if titles[j].lower() not in ("tokens", "marking")]
        elif not (len(fields) > 2 or len(fields) == len(titles) == 2):
            continue
        if _labels_a_matrix(titles, below.cells):
            continue
        header = Header(grid, titles, fields, below if below.line else Row(line + 1, []))
        if grid.sheet is None and not _heads_text(header):
            continue
        # Two columns of numbers may be a matrix whose events are called source and target.
        if len(titles) > 2 or all(len(c) == 2 and not any(map(grid.is_entry, c)) for _, c in rows):
            yield header


def named_fields(titles: Sequence[str]) -> list[int]:
    """The columns of from, to, time and tokens, as far as they are named."""
    words = [re.findall(r"[a-z]+", cell.lower()) for cell in titles[:100]]
    found: list[int] = []
    for field, names in enumerate(TITLES):
        # "from event" and "running time (min)" count, but the corner "from \ to" does not.
        hits = (
            j
            for title in names
            for j, cell in enumerate(words)
            if title in (cell[:1] if field < 2 else cell) and j not in found and cell[1:2] != ["to"]
        )
        if (column := next(hits, None)) is None:
            break
        found.append(column)
    return found


def _labels_a_matrix(header: list[str], row: list[str]) -> bool:
    """Events may be called source and destination too, and then label the rows as well."""
    if header == [field[0] for field in TITLES] and len(row) == len(header):
        return False  # The header that `write` gives.
    titles = header if len(row) > len(header) else header[1:]
    has_title = any(row[:1]) and row[0] in titles
    return has_title and all(map(entries.is_numeric, filter(None, row[1:3])))


def _heads_text(header: Header) -> bool:
    """Whether it is no code, prose or comment."""
    grid, titles, fields, below = header
    if "=" in "".join(titles) or (grid.separator == " " and len(titles) > 4):
        return False
    if titles[0] in _COMMENTS or not titles[0].startswith(_COMMENTS):
        return True
    # `numpy.savetxt` writes the header as a comment, right above rows of numbers.
    return len(fields) == len(titles) == sum(map(entries.is_numeric, below.cells))


def _with_times(header: Header) -> Header:
    if len(header.fields) < 3:
        raise InputError("this graph has no weights; give its arcs a column `time`")
    return header
