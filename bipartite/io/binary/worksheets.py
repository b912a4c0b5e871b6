"""The cells of a workbook, each as what it is: text, a number, a time, or none of these.

This module imports openpyxl, so it is itself imported on first need.
"""

from __future__ import annotations

import datetime
import io
import re
from collections.abc import Iterator
from itertools import product
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles import numbers
from openpyxl.utils.datetime import from_excel, to_excel
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.xml.constants import SHARED_STRINGS

from bipartite.errors import InputError
from bipartite.io.source import plain_text
from bipartite.io.text import entries
from bipartite.io.text.entries import Row
from bipartite.io.text.tabular.cells import Moment, Stored, Unusable, at, cell_name
from semiring import notation

_LAST_ROW, _LAST_COLUMN, _MOST_PADDING = 2**20, 2**14, 2**22
_NO_RESULT = Unusable("a formula with no stored value (compute the workbook, and save it)")
_NOT_COMPUTED = re.compile(
    rb"""\b(?:fullCalcOnLoad=["'][1t]|calcMode=["']manual|calc(?:OnSave|Completed)=["'][0f])"""
)
# With those of East Asia and Thailand, which openpyxl does not know.
_BUILT_IN_MOMENTS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59), *range(71, 82)}


class Workbook(ExcelReader):
    """`is_stale` says that its formulas were not computed when it was saved."""

    wb: Any  # openpyxl declares no types for the styles and parts that are needed here.

    def __init__(self, data: bytes) -> None:
        super().__init__(io.BytesIO(data), read_only=True, keep_links=False)
        self.read()
        if len(self.parser.sheets) > len(self.wb.sheetnames):
            raise ValueError("a sheet is missing")
        settings = self.archive.read(self.parser.workbook_part_name).replace(b"\0", b"")
        self.is_stale = bool(_NOT_COMPUTED.search(settings))

    def read_strings(self) -> None:
        """openpyxl's own drops `x005F_`, after which an escape and its spelling look alike."""
        parts = [part for part in self.package.Override if part.ContentType == SHARED_STRINGS]
        if not parts:
            return
        with self.archive.open(parts[0].PartName[1:]) as file:
            for _, node in iterparse(file):
                if node.tag.endswith("}si"):
                    pieces = [*node.iterfind("{*}t"), *node.iterfind("{*}r/{*}t")]
                    self.shared_strings.append("".join(piece.text or "" for piece in pieces))
                    node.clear()

    def rows_of(self, title: str) -> list[Row]:
        """Those that are not empty, from column A to their last cell."""
        with self.wb[title]._get_source() as file:
            return _Sheet(file, self, title).rows()


class _Sheet(WorkSheetParser):
    """It takes the cells that are stored. openpyxl's rows trust <dimension>, and fill each gap."""

    def __init__(self, file: IO[bytes], book: Workbook, title: str) -> None:
        super().__init__(file, book.shared_strings, data_only=True, epoch=book.wb.epoch)
        self._title, self._is_stale, self._padding = title, book.is_stale, 0
        self._rows: dict[int, list[str]] = {}
        self._arrays: list[str] = []
        styles = enumerate(book.wb._cell_styles)
        self._moments = {k for k, style in styles if _shows_moment(style.numFmtId, book)}

    def rows(self) -> list[Row]:
        for _ in self.parse():
            self.row_dimensions.clear()
        for extent in self._arrays if self._is_stale else ():
            for line, column in self._places(extent):
                if at(self._rows.get(line, ()), column) in ("", "0", "00:00"):
                    self._put(line, column, _NO_RESULT)
        merged = self.merged_cells.mergeCell if self.merged_cells else ()
        used = {j for row in self._rows.values() for j, cell in enumerate(row) if cell}
        for each in merged:
            self._spread(each.ref, used)
        return [Row(line, self._rows[line]) for line in sorted(self._rows)]

    def parse_cell(self, element: Element) -> dict[str, Any]:
        cell = super().parse_cell(element)
        line, column = cell["row"], cell["column"] - 1
        text = self._text(cell["value"], cell["data_type"], cell["style_id"] or 0)
        if (formula := element.find(FORMULA_TAG)) is not None:
            # A program that computes nothing stores no value, or 0.
            stored = element.findtext(VALUE_TAG)
            is_empty_text = stored == "" and element.get("t") == "str"
            if (not text and not is_empty_text) or (self._is_stale and stored in ("", "0", "0.0")):
                text = _NO_RESULT
            if formula.get("t") in ("array", "dataTable"):
                self._arrays.append(formula.get("ref") or cell_name(line, column))
        if text and at(self._rows.get(line, ()), column):
            raise self._error(line, column, "is stored twice")
        if text:
            self._put(line, column, text)
        return cell

    def _text(self, value: object, kind: str, style: int) -> str:
        if type(value) is int and abs(value) < 2**53 and style not in self._moments:
            return Stored(value)  # The commonest cell, at a fraction of the cost.
        if value is None:
            return ""
        if kind == "e":
            return Unusable(f"the error {notation.brief(value)}")
        if isinstance(value, str):
            text = re.sub(r"^'(?=[-=+@])", "", plain_text(value).strip())
            if "_x" in text:  # XML cannot hold every character, so a carriage return is _x000D_.
                data = unescape(text).encode("utf-16", "surrogatepass")
                text = data.decode("utf-16", "replace").strip()
            return text
        if isinstance(value, bool):
            return Unusable("a boolean")
        if not isinstance(value, int | float):
            return _moment(to_excel(value, self.epoch), self.epoch)  # type: ignore[no-untyped-call]
        if abs(value) > 1.8e308:
            return Unusable("past the range of a float")
        if style in self._moments:
            return _moment(value, self.epoch)
        return Stored(repr(float(value) + 0.0).removesuffix(".0"))

    def _spread(self, extent: str, used: set[int]) -> None:
        """A merged cell counts in each row that it spans, and a number in each column too.

        Rows and columns that hold nothing else are there only to make the cells larger.
        """
        places = self._places(extent)
        top, left = next(places)
        shown = at(self._rows.get(top, ()), left)
        is_entry = isinstance(shown, Unusable) or entries.is_numeric(shown)
        for line, column in places:
            if at(self._rows.get(line, ()), column) not in ("", shown):
                self._put(line, column, Unusable("a value that a merged cell hides"))
            elif shown and line in self._rows and (column == left or (is_entry and column in used)):
                self._put(line, column, shown)

    def _places(self, extent: str) -> Iterator[tuple[int, int]]:
        area = CellRange(extent)
        lines = range(area.min_row, area.max_row + 1)
        columns = range(area.min_col - 1, area.max_col)
        self._pad(lines[0], columns[0], len(lines) * len(columns))
        return product(lines, columns)

    def _put(self, line: int, column: int, text: str) -> None:
        if not (1 <= line <= _LAST_ROW and 0 <= column < _LAST_COLUMN):
            raise ValueError("a cell lies outside the sheet")
        cells = self._rows.setdefault(line, [])
        if column > len(cells):
            self._pad(line, column, column - len(cells))
            cells += [""] * (column - len(cells))
        cells[column : column + 1] = [text]

    def _pad(self, line: int, column: int, count: int) -> None:
        """Count the cells that the file does not store, so that a small one cannot fill memory."""
        self._padding += max(count, 0)
        if self._padding > _MOST_PADDING:
            raise self._error(line, column, "is too far out among empty cells")

    def _error(self, line: int, column: int, cause: str) -> InputError:
        return InputError(f"{notation.brief(self._title)}!{cell_name(line, column)} {cause}")


def _shows_moment(format_id: int, book: Workbook) -> bool:
    if format_id < numbers.BUILTIN_FORMATS_MAX_SIZE:
        return format_id in _BUILT_IN_MOMENTS
    code = book.wb._number_formats[format_id - numbers.BUILTIN_FORMATS_MAX_SIZE]
    # In any language, a format with letters for its fields and no place for digits is a date's.
    fields = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", code).partition(";")[0]
    is_number = re.search(r"(?i)[0#?@]|general|standard|boolean|通用|標準|표준", fields)
    return numbers.is_date_format(code) or (not is_number and any(map(str.isalpha, fields)))


def _moment(days: float, epoch: datetime.datetime) -> str:
    """As 08:30 or 2024-05-12 08:30. A timetable may go on past midnight, to 25:10."""
    if not 0 <= days < 2_950_000:
        return Unusable("a date out of range")
    if days < 60:
        minutes, seconds = divmod(round(days * 86_400_000) / 1000, 60)
        clock = f"{int(minutes) // 60:02}:{int(minutes) % 60:02}"
        return Moment(f"{clock}:{round(seconds, 3):02g}" if seconds else clock)
    return Moment(str(from_excel(days, epoch)).removesuffix(":00").removesuffix(" 00:00"))
