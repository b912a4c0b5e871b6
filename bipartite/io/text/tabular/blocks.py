"""A matrix at a known place in a grid of cells: its entries, and how far it reaches."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from bipartite.errors import InputError
from bipartite.io.source import Source, check_declared
from bipartite.io.tables import ABSENT, Entries, Table
from bipartite.io.text import entries, titles
from bipartite.io.text.entries import Row
from bipartite.io.text.tabular import labels
from bipartite.io.text.tabular.cells import Grid, Unusable, at, cell_name, widest
from bipartite.io.text.tabular.rows import Body
from bipartite.systems.terms import Constant
from semiring import notation

# Four or more decimals, or five digits in all, unless they end like a quarter's.
_ROUNDED = re.compile(r"\.[0-9]{2,15}(?!25|75)[0-9][1-9](?![0-9])|[0-9]{2}\.[0-9]{2}[1-46-9]$")
_NEAR_ZERO = re.compile(r"(?<![0-9])0\.0000(?![0-9])")
_LONG_FLOAT = re.compile(r"[0-9]\.[0-9]{18}e[-+][0-9]{2}")
_IF_SIZED = (
    "; row 1 looks like a size, as in the file of a flow shop or a job shop, which is no "
    "system. If the rest is a matrix, remove that row"
)


@dataclass
class Block:
    """The rows and columns of one matrix.

    Attributes:
        above: The titles, and last the header if there is one.
        is_guessed: Empty cells around it might belong to it, or some at its edge might not.
    """

    grid: Grid
    rows: Sequence[Row]
    columns: Sequence[int]
    above: Sequence[str] = ()
    row_names: Sequence[str] | None = None
    column_names: Sequence[str] | None = None
    is_guessed: bool = False
    notes: list[str] = field(default_factory=list)

    def cells(self) -> list[Row]:
        """In free text, a short row stays short."""
        check_declared(self.extent, len(self.rows), len(self.columns), item_size=8)
        rows = []
        for line, cells in self.rows:
            kept = [cells[j] for j in self.columns[: bisect_left(self.columns, len(cells))]]
            missing = 0 if self.grid.is_free_text else len(self.columns) - len(kept)
            rows.append(Row(line, kept + [""] * missing))
        return rows

    @property
    def extent(self) -> str:
        start = self.grid.place(self.rows[0].line, self.columns[0])
        return f"{start}:{cell_name(self.rows[-1].line, self.columns[-1])}"

    def table(self) -> Table:
        name, role = titles.name_in(self.above), titles.role_in("\n".join(self.above[-4:]))
        return Table(self.grid.source, name, self.rows[0].line, self.entries, bare=True, role=role)

    def entries(self, name: str, factor: Constant = 1) -> Entries:
        rows, notes = self.cells(), self.grid.source.notes
        notes += self.notes
        if self.is_guessed and self.grid.empty_is_absent:
            notes.append(f"{name} is read from {self.extent}; labels would fix its extent")
        if self.row_names and labels.TOTAL.fullmatch(last := self.row_names[-1]):
            notes.append(f"`{notation.brief(last)}` is read as a row of {name}, not as totals")
        for label in [*(self.row_names or ()), *(self.column_names or ())]:
            if isinstance(label, Unusable):
                raise InputError(f"{self.extent}: a label of {name} is {label}")
        text = "\n".join(";".join(row.cells) for row in rows)
        array = self.grid.plain_numbers(text, ";") if factor == 1 else None
        is_plain = array is not None and array.shape == (len(rows), len(self.columns))
        numbers = array if is_plain else self._numbers(rows, name, factor)
        header = self.above[-1].split(",") if self.grid.sheet and self.above else ()
        return labels.labelled(numbers, self.row_names, self.column_names, header)

    def _numbers(self, rows: Sequence[Row], name: str, factor: Constant) -> list[list[object]]:
        grid, mark = self.grid, self.grid.decimal_mark(rows)
        # Before all else, since such a cell among the labels makes the others pass for entries.
        for line, cells in () if grid.sheet is None else rows:
            for column, cell in zip(self.columns, cells, strict=True):
                if isinstance(cell, Unusable):
                    raise grid.error(line, column, f"this cell of {name} is {cell}")

        def read(cell: str, line: int, j: int, what: str) -> object:
            if not cell and grid.empty_is_absent:
                return ABSENT
            value = grid.number(cell, mark, line, self.columns[j], what)
            return value if factor == 1 or type(value) is float else value * factor

        first = rows[0].cells
        is_size = len(first) <= 2 and all(map(str.isdecimal, first)) and str(len(rows) - 1) in first
        marked = [Row(line, grid.with_mark(cells, mark)) for line, cells in rows]
        return entries.read_cells(marked, name, read, _IF_SIZED * is_size)


def note_rounding(source: Source, body: Body, name: str, scaled: bool) -> None:
    """For the rows that a console may have printed: those with spaces between their cells."""
    for row in body:
        for word in row.text.split() if not row.separator and "." in row.text else ():
            if _ROUNDED.search(word) or (scaled and _NEAR_ZERO.search(word)):
                source.note(
                    f"line {row.line}: `{notation.brief(word)}` in {name} looks rounded, and is "
                    "read as it stands; `format rat` prints fractions"
                )
                return


def note_long_floats(source: Source, body: Body, name: str) -> None:
    """`numpy.savetxt` writes 0.3 as 2.999999999999999889e-01, which breaks ties."""
    for row in body if _LONG_FLOAT.search(body[0].text[:1000]) else ():
        for word in _LONG_FLOAT.findall(row.text):
            if Decimal(word) != Decimal(short := repr(float(word))):
                source.note(
                    f"line {row.line}: `{word}` in {name} is read as it stands, and not as "
                    f'{short}; numpy.savetxt writes that with fmt="%s"'
                )
                return


def widen(blocks: Sequence[Block], alone: bool) -> None:
    """Take in the empty cells around the matrices, where those are absent entries.

    `alone` says that the whole system is in this file, so that one matrix must be square.
    """
    if len(blocks) == 2:
        # Each of a pair has as many columns as the other has rows.
        for block, other in blocks, blocks[::-1]:
            columns, width = block.columns, len(other.rows)
            if not block.column_names and len(columns) < width:
                start = columns[0] if block.row_names else min(columns[0], other.columns[0])
                start = max(start, columns[-1] + 1 - width)
                block.columns = range(start, start + width)
    elif len(blocks) == 1 and blocks[0].grid.sheet is None:
        _widen_to_separators(blocks[0], alone)
    elif len(blocks) == 1 and alone and not blocks[0].row_names:
        _widen_to_square(blocks[0])


def _widen_to_separators(block: Block, alone: bool) -> None:
    """In text, the separators show the empty cells. A title may have padded the rows with them."""
    top, bottom = block.rows[0].line, block.rows[-1].line
    inner = [row for row in block.grid.rows if top <= row.line <= bottom]
    empty = {row.line for row in block.grid.rows if not any(row.cells)}
    while top - 1 in empty:
        top -= 1
    while bottom + 1 in empty:
        bottom += 1
    rows = (
        block.rows if block.row_names else [r for r in block.grid.rows if top <= r.line <= bottom]
    )
    # All the columns after the labels count, unless a header or remarks bound the matrix.
    start = block.columns[0] if block.row_names else 0
    columns = range(start, widest(block.rows))
    others = {*columns} - {*block.columns}
    is_bound = block.column_names or any(at(row.cells, j) for row in block.rows for j in others)
    if columns and not is_bound and (len(columns) == len(rows) or not alone):
        block.columns = columns
        block.is_guessed = len({len(row.cells) for row in block.rows}) > 1
    if block.row_names:
        return
    if (len(rows) == len(block.columns)) if alone else not block.above:
        block.rows = rows
        block.is_guessed &= not block.column_names
        return
    block.is_guessed |= len(rows) > len(block.rows)
    if alone and len(block.rows) != len(block.columns):
        block.rows = inner


def _widen_to_square(block: Block) -> None:
    """In a sheet, a square that starts at A1, or below its header, may end in empty cells."""
    by_line = {row.line: row for row in block.grid.rows}
    top, bottom = block.rows[0].line, block.rows[-1].line
    height, width = bottom + 1 - top, len(block.columns)
    if block.column_names:
        start, columns, is_anchored = top, block.columns, True
    else:
        start, columns = 1, range(max(bottom, block.columns[-1] + 1))
        is_anchored = not block.above and (top == 1 or block.columns[0] == 0)
    end = start + len(columns) - 1
    is_near = height != width and bottom <= end and len(columns) <= 2 * min(height, width)
    if is_anchored and is_near and by_line.keys().isdisjoint(range(bottom + 1, end + 1)):
        top, bottom, block.columns = start, end, columns
    check_declared(block.extent, bottom + 1 - top, len(block.columns), item_size=64)
    block.rows = [by_line.get(line) or Row(line, []) for line in range(top, bottom + 1)]
