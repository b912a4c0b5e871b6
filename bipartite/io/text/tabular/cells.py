"""Rows of cells, from a sheet or from text, and the numbers in them."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from bipartite._arrays import Array
from bipartite.errors import InputError
from bipartite.io.source import Source
from bipartite.io.text import entries
from bipartite.io.text.entries import Row
from bipartite.io.text.grammar.values import Scalars, has_parameter
from bipartite.systems.terms import Constant
from semiring import BadValueError, notation

RULE = re.compile(r"[\s|+:]*+[-=_*]{3}[-=_*\s|+:]*+")
LINE = re.compile(r".*\n|.+")
# In a table, 3-5 is a range or a date sooner than a difference.
_RANGE_OR_DATE = re.compile(r"[0-9.,]++(?: *- *[0-9.,]++.*|/[0-9]++/[0-9]+)")
_IN_BRACKETS = re.compile(r"\([0-9.,]+\)")


class Stored(str):
    """A workbook's number. Its decimal mark is a point, whatever the text cells use."""


class Moment(str):
    """A workbook's date or time, such as 08:30. It may be a name, but is no number."""


class Unusable(str):
    """A cell that is neither a name nor a number. Its text says what it is: "a boolean"."""


class UnsplittableError(InputError):
    """The text is not delimited by this separator."""


def records(text: str, separator: str, first_line: int = 1) -> Iterator[Row]:
    """The rows that hold a cell or a separator. A cell in quotes may span lines."""
    lines = ("" if RULE.fullmatch(line[0]) else line[0] for line in LINE.finditer(text))
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader, line = csv.reader(lines, delimiter=separator, skipinitialspace=True), first_line
    try:
        for cells in reader:
            cells[:] = map(str.strip, cells)
            if len(cells) > 1 or any(cells):
                yield Row(line, cells)
            line = first_line + reader.line_num
    except csv.Error as error:
        raise UnsplittableError(f"line {line}: {error}") from None


def split(line: str, separator: str | None) -> list[str]:
    """The cells of one line among other text. None stands for any spaces."""
    if separator is None:
        # Scilab prints a space after a minus sign, and once put a row between two `!`.
        return re.sub(r"(?<!\S)- +(?=\S)", "-", line).strip("!; \t").split()
    try:
        return [cell.rstrip(";") for row in records(line, separator) for cell in row.cells]
    except UnsplittableError:
        return list(map(str.strip, line.split(separator)))


def at(cells: Sequence[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def column_of(rows: Sequence[Row], j: int) -> list[str]:
    return [cells[j] if j < len(cells) else "" for _, cells in rows]


def widest(rows: Iterable[Row]) -> int:
    return max(len(cells) for _, cells in rows)


def cell_name(line: int, column: int) -> str:
    """B3 for line 3 and column 1."""
    letters, column = "", column + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{line}"


@dataclass(frozen=True)
class Grid:
    """Where rows come from, and how their cells are read.

    Attributes:
        rows: All of a sheet or of a delimited file. A row that is left out is empty.
        is_free_text: The rows stand among other text, so a cell's place says little.
    """

    source: Source
    rows: Sequence[Row] = ()
    sheet: str | None = None
    separator: str | None = None
    scalars: Scalars = field(default_factory=dict)
    is_free_text: bool = False

    @property
    def empty_is_absent(self) -> bool:
        return self.source.options.empty_as_absent and not self.is_free_text

    @property
    def is_spaced(self) -> bool:
        """Whether it is free text in which only spaces part the cells."""
        return self.is_free_text and self.separator is None

    def is_entry(self, cell: str) -> bool:
        """Whether the cell is meant as one."""
        is_marked = isinstance(cell, Moment | Unusable) or cell in self.scalars
        return is_marked or (bool(cell) and entries.is_numeric(cell))

    def place(self, line: int, column: int) -> str:
        prefix = "" if self.sheet is None else f"{notation.brief(self.sheet)}!"
        return prefix + cell_name(line, column)

    def error(self, line: int, column: int, cause: str) -> InputError:
        where = f"line {line}" if self.sheet is None else self.place(line, column)
        return InputError(f"{where}: {cause}")

    def _doubts_points(self, text: str) -> bool:
        """Whether the text has a point, and is from a locale where 1.234 may be a thousand."""
        if "." not in text:
            return False
        if self.source.options.decimal == "," or self.separator == ";":
            return True
        return self.is_free_text and self.separator != "," and self.source.has_decimal_commas

    def plain_numbers(self, text: str, separator: str | None) -> Array | None:
        """Many at once, or None if any needs a closer look."""
        return None if self._doubts_points(text) else entries.plain_block(text, separator)

    def decimal_mark(self, rows: Sequence[Row]) -> str:
        typed = (Row(k, [c for c in cells if not isinstance(c, Stored)]) for k, cells in rows)
        is_in_doubt = self._doubts_points("".join(["".join(row.cells) for row in rows]))
        return self.source.options.decimal or entries.decimal_mark(typed, is_in_doubt)

    def with_mark(self, cells: list[str], mark: str) -> list[str]:
        """With a sheet's stored numbers spelled as the typed ones are."""
        if mark == "." or self.sheet is None:
            return cells
        return [cell.replace(".", mark) if isinstance(cell, Stored) else cell for cell in cells]

    def number(self, cell: str, mark: str, line: int, column: int, what: str) -> Constant:
        """`what` is the entry's name in a message."""
        if isinstance(cell, Moment | Unusable):
            kind = "a date or time" if isinstance(cell, Moment) else cell
            raise self.error(line, column, f"{what} is {kind}, not a number")
        if _RANGE_OR_DATE.fullmatch(cell) and not has_parameter(cell):
            raise self.error(line, column, f"`{notation.brief(cell)}` is not a number ({what})")
        if _IN_BRACKETS.fullmatch(cell):
            cause = f"`{notation.brief(cell)}` may be negative, as accountants write it, or not"
            raise self.error(line, column, f"{cause}; leave out the brackets ({what})")
        try:
            return entries.number(cell, mark, self.scalars)
        except BadValueError as error:
            raise self.error(line, column, entries.refusal(error, cell, what)) from None
