"""Finds the matrices in rows of cells.

Start at `of_sheet` for a spreadsheet, `of_delimited` for CSV and its like, or `read_tables` for
free text. A `Body` is a run of rows of entries, and a `Block` is a matrix's place in a `Grid`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

from bipartite.errors import InputError
from bipartite.io.source import Source
from bipartite.io.tables import Entries, Table
from bipartite.io.text import entries, titles
from bipartite.io.text.entries import Line, Row, is_numeric
from bipartite.io.text.grammar.values import Scalars
from bipartite.io.text.tabular import blocks, by_labels, columns, labels, rows
from bipartite.io.text.tabular.blocks import Block
from bipartite.io.text.tabular.cells import Grid, UnsplittableError, records, split
from bipartite.io.text.tabular.rows import Body

_SEPARATORS = "\t;|, "
_SAMPLE_CHARACTERS = 1 << 16
_ARC_HEADER = re.compile(
    r"\W*(?:from|source|tail|row|i)\W+(?:to|target|head|col\w*|j)\W+\w+\W*", re.I
)


def of_sheet(grid: Grid) -> list[Block]:
    block = by_labels.find(grid)
    return [block] if block else _blocks_in(grid, may_split=True)


def of_delimited(source: Source) -> list[Table] | None:
    """The one matrix that labels mark out, or with `empty_as_absent` the matrices with empty cells.

    None leaves the text to the other readers. This runs before they look for comments and
    statements, so a remark beside the matrix may hold any character.
    """
    text, options = source.text, source.options
    separators = [s for s in _SEPARATORS if s in text[:_SAMPLE_CHARACTERS]]
    for separator in separators if options.is_alone or options.empty_as_absent else ():
        with suppress(UnsplittableError):
            if block := _labelled_block(source, separator):
                return [block.table()]
    with suppress(UnsplittableError):
        if options.empty_as_absent and separators:
            best = max(separators, key=partial(_count_of_numbers, text))
            return None if best == " " else _tables_with_empty_cells(_grid(source, best))
    return None


def read_tables(
    source: Source, lines: Sequence[Line], name: str | None, scalars: Scalars, may_split: bool
) -> list[Table]:
    """The matrices in free text: lines that were typed or printed among other text.

    `name` is the heading above the lines, and names the first matrix. Empty lines separate
    matrices only if `may_split`.
    """
    bodies = rows.bodies(rows.of_text(lines, source.options.decimal, scalars))
    if may_split and len(bodies) == 1 and not titles.name_in(rows.text_above(bodies[0])):
        bodies = rows.split_at_gaps(bodies[0], _width_in_numbers)
    tables = []
    for body in bodies:
        grid = Grid(source, separator=body[0].separator, scalars=scalars, is_free_text=True)
        evaluate, above = partial(_entries_of_text, grid, body), rows.text_above(body)
        role, title = titles.role_in("".join(above[-1:])), name or titles.name_in(above)
        tables.append(Table(source, title, body[0].line, evaluate, bare=True, role=role))
        name = None
    return tables


def _blocks_in(grid: Grid, may_split: bool) -> list[Block]:
    """The matrices of a grid in which empty cells keep their places."""

    def block_of(body: Body) -> Block | None:
        header = body[0].above[-1].cells if body[0].above else []
        return columns.block_of(
            grid, rows.text_above(body), header, [Row(r.line, r.cells) for r in body]
        )

    def width_of(body: Body) -> int:
        block = block_of(body)
        if block and (grid.sheet is not None or block.row_names):
            has_header = len(block.rows) < len(body)  # Numbers over the columns count as a row.
            return len(block.columns) + has_header
        return max(len(row.cells) for row in body)

    bodies = rows.bodies(rows.of_grid(grid))
    if may_split:
        bodies = [part for body in bodies for part in rows.split_at_gaps(body, width_of)]
    return list(filter(None, map(block_of, bodies)))


def _records(text: str, separator: str) -> Iterator[Row]:
    if separator == "|" and re.search(r"^ *\|[ :]*---", text[:_SAMPLE_CHARACTERS], re.MULTILINE):
        # Markdown's outer bars delimit no cells.
        lines = (line.strip().removeprefix("|").removesuffix("|") for line in text.split("\n"))
        text = "\n".join(lines)
    return records(text, separator)


def _grid(source: Source, separator: str) -> Grid:
    text = source.text
    return Grid(source, list(_records(text, separator)), None, separator, entries.unit_of(text))


def _labelled_block(source: Source, separator: str) -> Block | None:
    # The first rows are tried alone, so that a large file without labels is not split into cells.
    head: list[Row] = []
    grid = Grid(source, head, None, separator)
    filled = (row for row in _records(source.text, separator) if any(row.cells))
    for row in islice(filled, by_labels.HEAD):
        head.append(row)
        # No header follows three long rows of numbers, so stop looking.
        if sum(sum(map(grid.is_entry, r.cells[:30])) > 20 for r in head[-3:]) == 3:
            break
    block = by_labels.find(_grid(source, separator)) if any(by_labels.guesses(grid, head)) else None
    if block and separator == " ":
        lines = [rows.Record(k, " ".join(cells)) for k, cells in block.cells()]
        blocks.note_rounding(source, lines, "the matrix", scaled=False)
    return block


def _count_of_numbers(text: str, separator: str) -> int:
    sample = islice(_records(text[:_SAMPLE_CHARACTERS], separator), by_labels.HEAD)
    return sum(is_numeric(cell) for row in sample for cell in row.cells[:500] if cell)


def _tables_with_empty_cells(grid: Grid) -> list[Table] | None:
    """The grid's matrices, with empty cells as absent entries.

    None if the text holds code, or if no matrix has an empty cell.
    """
    alone = grid.source.options.is_alone
    texts = [" ".join(row.cells).strip() for row in grid.rows]
    kept = [
        row
        for row, text in zip(grid.rows, texts, strict=True)
        if not (by_labels.COMMENT.match(text) or text.startswith("sep=")) or titles.name_in([text])
    ]
    if any(by_labels.CODE.search(text) or rows.is_directive(text) for text in texts):
        return None
    found = _blocks_in(replace(grid, rows=kept), may_split=alone)
    blocks.widen(found, alone)
    if all(all(row.cells) for block in found for row in block.cells()):
        return None
    return [block.table() for block in found]


def _width_in_numbers(body: Body) -> int:
    return min(sum(map(is_numeric, filter(None, row.cells))) for row in (body[0], body[-1]))


def _entries_of_text(grid: Grid, body: Body, name: str) -> Entries:
    above, factor, line = rows.text_above(body), rows.factor_above(body, name), body[0].line
    title = "".join(above[-1:])
    if _ARC_HEADER.fullmatch(title.strip()):
        raise InputError(
            f"line {line}: {name} is a list of arcs; "
            "give it a file of its own, and the header from,to,time,tokens"
        )
    blocks.note_rounding(grid.source, body, name, scaled=bool(factor))
    blocks.note_long_floats(grid.source, body, name)
    header = split(title, grid.separator)
    # The fast path parses all rows as one array, unless its first column may number the rows.
    if not any(rows.is_directive(record.text) for row in body for record in row.above):
        array = grid.plain_numbers("\n".join([row.text for row in body]), grid.separator)
        if array is not None and not (
            header and labels.is_numbering([f"{x:g}" for x in array[:, 0]])
        ):
            names = labels.of_header(header, array.shape[1]) if grid.separator else None
            return labels.labelled(array, None, names)
    if block := columns.block_of(grid, above, header, rows.unwrapped(body, name)):
        return block.entries(name, factor or 1)
    raise InputError(f"line {line}: {name} has only labels and remarks, and no entries")
