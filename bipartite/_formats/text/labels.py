"""Tell the entries of a table from its labels and remarks."""

from __future__ import annotations

import re
from collections.abc import Sequence

from bipartite._formats.text.entries import Row, is_numeric
from bipartite._formats.text.values import Scalars

_MISTYPED = re.compile(r"[-+.,]*[0-9][^ ]*|[-+.,].*|.nf|i.f|in[a-z]|inf[a-z.]", re.IGNORECASE)
_INDEX_TITLES = ("", "id", "index", "no", "no.", "nr", "row")


def separate(
    rows: list[Row], header: Sequence[str], scalars: Scalars
) -> tuple[list[Row], Sequence[str] | None]:
    """The rows without labels and remarks, and the names of the rows if they have any.

    `header` is the cells of the line above. A column of words may stand anywhere.
    """
    margin = min(next((j for j, cell in enumerate(row.cells) if cell), 0) for row in rows)
    rows, header = [Row(line, cells[margin:]) for line, cells in rows], header[margin:]
    if not all(row.cells for row in rows):
        return rows, None

    def is_word(cell: str) -> bool:
        return bool(cell) and not (cell in scalars or _MISTYPED.fullmatch(cell) or is_numeric(cell))

    top, first = rows[0].cells, [row.cells[0] for row in rows]
    numbered = has_index_title(header, len(top)) and is_numbering(first)
    if len(rows) > 1 and len(rows[1].cells) > 1:
        # Columns may be numbered too. Their header then has no number in its corner.
        corner, *counts = ["", *top] if len(top) + 1 == len(rows[1].cells) else top
        counted = is_numbering(first[1:]) and (not corner or is_word(corner))
        if is_numbering(counts) and (counted or (not corner and all(map(is_word, first[1:])))):
            rows, header, numbered = rows[1:], [], counted

    width = max(len(row.cells) for row in rows)
    words: dict[int, list[str]] = {}
    for j in range(width):
        # Only a remark, to the right of the entries, may be left out in some rows.
        column = (cells[j] if j < len(cells) else "" for _, cells in rows)
        filled = [cell for cell in column if cell] if j else column
        if all(map(is_word, filled)) and (j == 0 or _is_remark(rows, j)):
            words[j] = [cells[j] if j < len(cells) else "" for _, cells in rows]
    dropped = {*words, *[0] * numbered}
    if len(dropped) == width:
        return rows, None
    kept = [Row(line, [c for j, c in enumerate(cells) if j not in dropped]) for line, cells in rows]
    titles = [cell for j, cell in enumerate(_aligned(header, width)) if j not in dropped]
    named = next((names for names in words.values() if _are_names(names)), None)
    leads = 0 in words or not _are_names(titles)
    return kept, named if leads else of_header(titles, len(titles))


def _is_remark(rows: Sequence[Row], column: int) -> bool:
    """A few words in a column that a square would need are sooner mistyped entries."""
    count = sum(len(cells) > column and bool(cells[column]) for _, cells in rows)
    return count == len(rows) > 1 or (count > 0 and column >= len(rows) > 1)


def _aligned(header: Sequence[str], width: int) -> Sequence[str]:
    """R and pandas print no corner."""
    return ["", *header] if len(header) + 1 == width else header


def _are_names(cells: Sequence[str]) -> bool:
    return bool(cells) and all(cells) and len(set(cells)) == len(cells)


def of_header(header: Sequence[str], width: int) -> Sequence[str] | None:
    """The titles of the columns, if they can name the variables."""
    titles = [cell for cell in header if cell]
    return titles if len(titles) == width > 1 and _are_names(titles) else None


def has_index_title(header: Sequence[str], width: int) -> bool:
    return len(header) == width > 1 and header[0].lower() in _INDEX_TITLES and all(header[1:])


def is_numbering(texts: Sequence[str]) -> bool:
    """Whether they are 0, 1, 2, … or 1, 2, 3, …."""
    return any(list(texts) == [str(k + first) for k in range(len(texts))] for first in (0, 1))
