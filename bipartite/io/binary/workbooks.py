"""Excel's .xlsx: which sheets hold the system, and what its matrices are called."""

from __future__ import annotations

import copy
import io
import zipfile
from collections.abc import Sequence

from bipartite.errors import InputError, MissingExtraError
from bipartite.io.binary.archives import ZIP, damage_reported
from bipartite.io.declarations import Declared
from bipartite.io.format import Content, FileArcs
from bipartite.io.source import MAX_BYTES, Source
from bipartite.io.tables import Table
from bipartite.io.text import entries, titles
from bipartite.io.text.arc_tables import arcs
from bipartite.io.text.tabular import layout
from bipartite.io.text.tabular.blocks import Block, widen
from bipartite.io.text.tabular.cells import Grid
from semiring import notation

_COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_ADVICE = "save it as .xlsx or CSV"
# Parsed XML takes many times its size, and no real sheet packs a hundredfold.
_SMALL, _RATIO = 4 * 2**20, 100


def read(source: Source) -> Content | None:
    if source.data.startswith(_COMPOUND):
        raise InputError(f"this is an .xls workbook, or one with a password; {_ADVICE}")
    if not source.data.startswith(ZIP):
        return None
    with damage_reported("; save a spreadsheet as CSV, or again as .xlsx"):
        archive = zipfile.ZipFile(io.BytesIO(source.data))
        if {"content.xml", "xl/workbook.bin"} & {*archive.namelist()}:
            raise InputError(f"this is an OpenDocument (.ods) or .xlsb file; {_ADVICE}")
        if not any(name.startswith("xl/") for name in archive.namelist()):
            return None
        _check(archive, min(MAX_BYTES, max(_SMALL, _RATIO * len(source.data))))
        source = source.declaring(Declared())
        grids, hidden = _sheets(source)
    wanted = source.options.wanted
    each = {str(grid.sheet): arcs.of_sheet(grid, len(grids) == 1) for grid in grids if not wanted}
    listed = {sheet: found for sheet, found in each.items() if found}
    if len(listed) > 1:
        raise InputError(f"the sheets {_listed(list(listed))} all hold arcs; keep one")
    if listed:
        return FileArcs(source, *listed.values())
    blocks = [block for grid in grids for block in layout.of_sheet(grid)]
    if not any(len(block.rows) == 1 < len(block.columns) for block in blocks):
        # Words with one column of numbers are settings or notes.
        kept = [b for b in blocks if len(b.columns) > 1 or not (b.row_names or b.above)]
        blocks = kept if any(len(b.columns) > 1 for b in kept) else blocks
    if source.options.empty_as_absent:
        asked = [block for block in blocks if _is_among(block.grid.sheet or "", wanted)]
        widen(asked if len(wanted) == len(asked) == 1 else blocks, source.options.is_alone)
    if blocks:
        return _named(blocks, wanted)
    unless = f", unless a hidden one does: {_listed(hidden)}" if hidden else ""
    raise InputError(f"no sheet of this workbook holds a matrix{unless}")


def _listed(sheets: Sequence[str]) -> str:
    return notation.brief(" and ".join(sheets), 80)


def _sheets(source: Source) -> tuple[list[Grid], list[str]]:
    """Those that are shown or asked for, and the names of the others."""
    try:
        import openpyxl  # noqa: F401
    except ImportError as error:
        raise MissingExtraError(
            "reading a workbook needs openpyxl: install the `xlsx` extra, "
            'with `pip install ".[xlsx]"` in a clone of semiring-bipartite',
            name="openpyxl",
        ) from error
    from bipartite.io.binary.worksheets import Workbook

    book = Workbook(source.data)
    grids, hidden = [], []
    for sheet in book.wb.worksheets:
        if sheet.sheet_state != "visible" and not _is_among(sheet.title, source.options.wanted):
            hidden.append(sheet.title)
        elif rows := book.rows_of(sheet.title):
            text = " ".join({cell for row in rows for cell in row.cells if type(cell) is str})
            grids.append(Grid(source, rows, sheet.title, scalars=entries.unit_of(text)))
    if hidden:
        source.note(f"skipped what is hidden: the sheet {_listed(hidden)}")
    return grids, hidden


def _named(found: Sequence[Block], wanted: Sequence[str]) -> list[Table]:
    """A sheet whose name is `wanted` gives that name to its matrix."""
    tables = [block.table() for block in found]
    names = {(table.name or "").casefold() for table in tables}
    sheet_of = [block.grid.sheet or "" for block in found]
    for sheet, table in zip(sheet_of, tables, strict=True):
        is_asked = _is_among(sheet, wanted) and sheet.casefold() not in names
        if sheet_of.count(sheet) == 1:
            table.role = table.role or titles.role_in(sheet)
            letter = titles.name_in([sheet])  # As in "B" or "Matrix A".
            letter = table.name or (letter if letter in {*"ABCDabcd"} else None)
            is_open = not letter and (
                len(tables) > 2 or any(_is_among(s, wanted) for s in sheet_of)
            )
            table.name = sheet if is_asked or is_open else letter
        elif is_asked:
            raise InputError(f"the sheet {notation.brief(sheet)} holds more than one matrix")
        elif len(tables) > 2:
            table.name = table.name or f"{sheet}!{table.line}"
    return tables


def _is_among(sheet: str, wanted: Sequence[str]) -> bool:
    return sheet.casefold() in map(str.casefold, wanted)


def _check(archive: zipfile.ZipFile, limit: int) -> None:
    """Refuse what would unpack or expand too far."""
    too_large = InputError(
        f"the workbook unpacks past the size limit ({MAX_BYTES >> 20} MB, "
        f"and {_RATIO} times its own size)"
    )
    if sum(member.file_size for member in archive.infolist()) > limit:
        raise too_large
    for member in archive.infolist():
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("a part has an unknown compression")
        unbounded, tail = copy.copy(member), b""
        unbounded.file_size = 2 * MAX_BYTES  # zipfile would stop at the declared size.
        with archive.open(unbounded) as file:
            while chunk := file.read(1 << 18):
                if (limit := limit - len(chunk)) < 0:
                    raise too_large
                text = tail + chunk.replace(b"\0", b"")  # The XML may be UTF-16.
                if b"<!ENTITY" in text and not member.filename.startswith("xl/media/"):
                    raise InputError("the workbook defines XML entities, which are not expanded")
                tail = text[-20:]
