"""Find the one matrix of a grid whose header and one column hold the same labels."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from bipartite.errors import InputError
from bipartite.io.text import titles
from bipartite.io.text.entries import Row
from bipartite.io.text.tabular import labels, rows
from bipartite.io.text.tabular.blocks import Block
from bipartite.io.text.tabular.cells import Grid, Moment, Unusable, at, column_of, widest
from semiring import notation

HEAD = 50
"""The header is among this many rows that are not empty."""
COMMENT = re.compile(r"%(?![01]$|inf)|#(?![0-9(]|N/A|[A-Z/0]+[!?])|//")
CODE = re.compile(r"=[^\[=]{0,40}\[|\[[-+.\s\[]*+(?:[0-9.]++|(?i:inf))[\s,;]|\\begin\b")
_MOST_COLUMNS = 20
_MOST_NOTES = 200


def find(grid: Grid) -> Block | None:
    """None also if the grid has numbers that these labels do not account for."""
    filled = [row for row in grid.rows if any(row.cells)]
    found = (_block(grid, filled, *guess) for guess in guesses(grid, filled))
    return next(filter(None, found), None)


def guesses(grid: Grid, filled: Sequence[Row]) -> Iterator[tuple[int, list[str], int]]:
    """Wherever a cell of one row comes again in the next.

    A guess says which row is the header, gives its cells as they stand over the next, and names
    the column of labels.
    """
    for k, (_, cells) in enumerate(filled[: min(HEAD, len(filled) - 1)]):
        header, below = list(map(labels.unescaped, cells)), filled[k + 1].cells
        names = set(header) - {""}
        if len(names) < 2:
            continue
        columns = [j for j, cell in enumerate(below) if labels.unescaped(cell) in names]
        columns.sort(key=lambda j: grid.is_entry(below[j]))
        for j in columns[:_MOST_COLUMNS]:
            # R and pandas print no corner, be it above the labels in column j or above an index.
            is_word, is_short = not grid.is_entry(below[j]), len(header) + 1 == len(below)
            placings = [header]
            if is_short and labels.is_numbering(column_of(filled[k + 1 : k + 3], 0)):
                placings.insert(0, ["", *header])
            if at(header, j) and (is_word or (is_short and not any(header[:j]))):
                placings.append([*header[:j], "", *header[j:]])
            for placed in placings:
                # Numbers are labels only below a word or an empty corner.
                if is_word or not at(placed, j) or labels.is_word(placed[j], grid.scalars):
                    yield k, placed, j


def _block(grid: Grid, filled: Sequence[Row], k: int, header: list[str], c: int) -> Block | None:
    """The matrix, if the guess accounts for the whole grid."""
    counts = Counter(title for j, title in enumerate(header) if title and j != c)
    body: dict[str, Row] = {}
    outside, notes = list(filled[:k]), []
    for row in filled[k + 1 :]:
        name, is_complete = labels.unescaped(at(row.cells, c)), len(body) == len(counts)
        if counts[name] == 1 and name not in body:
            body[name] = row
        elif row is filled[-1] and is_complete and labels.TOTAL.fullmatch(name):
            notes.append(f"skipped the totals in {grid.place(row.line, c)}")
        elif (
            len(body) < 2
            or _has_numbers(grid, row)
            or (not is_complete and _heads_another(row, counts))
            or len(outside) > _MOST_NOTES
        ):
            return None
        else:
            outside.append(row)
    if len(body) < 2 or any(_has_numbers(grid, row) for row in filled[:k]):
        return None
    columns = [j for j, title in enumerate(header) if title in body and j != c]
    for row in body.values():
        cells = [cell for j in columns[:HEAD] if (cell := at(row.cells, j))]
        if len(cells) > 1 and not any(map(grid.is_entry, cells)):
            return None  # Words alone are no row of a matrix.
    corner, names = at(header, c), [header[j] for j in columns]
    above = [" ".join(filter(None, row.cells)) for row in filled[:k]] + [corner]
    block = Block(grid, list(body.values()), columns, above, list(body), names, notes=notes)
    width = max(len(header), widest(block.rows))
    others = sorted({*range(width)} - {c, *columns})
    ignores_the_rest = all(_ignores_column(block, j, at(header, j)) for j in others)
    if not ignores_the_rest or _needs_script(block, outside, corner):
        return None
    if grid.empty_is_absent and not corner and all(map(grid.is_entry, names)):
        # Numbers beside an empty corner might be entries, if an empty cell is one.
        place = grid.place(filled[k].line, c)
        if not labels.is_numbering(names) and not all(all(row.cells) for row in block.cells()):
            raise InputError(
                f"{place} is empty, so the numbers beside and below it may be labels or entries; "
                "write a word there for labels, or an infinity for entries"
            )
        notes.append(f"the numbers beside and below the empty {place} are read as labels")
    return block


def _heads_another(row: Row, names: Counter[str]) -> bool:
    """Whether it is the title or the header of a second matrix."""
    cells = list(filter(None, row.cells))
    return bool(titles.name_in([" ".join(cells)])) or {*cells} <= names.keys()


def _has_numbers(grid: Grid, row: Row) -> bool:
    """Whether a row outside the matrix is more than a title or a note."""
    cells = [cell for cell in row.cells if cell]
    text = " ".join(cells)
    if COMMENT.match(text):
        return False
    if grid.sheet is not None:
        return 2 * sum(map(grid.is_entry, cells)) > len(cells)
    words = re.split(r"[\s,;|]+", text[:400])
    count = sum(map(grid.is_entry, words))
    # "Example 3" and "updated,2024" are no rows of a matrix that has two columns or more.
    is_row = 2 * count > len(words) or sum(map(grid.is_entry, cells[:50])) > 1 + (len(cells) > 5)
    return is_row or rows.is_directive(text) or bool(CODE.search(text))


def _ignores_column(block: Block, j: int, title: str) -> bool:
    """Whether it is a remark or a count. If that is in doubt, the block gets a note."""
    grid, cells, is_remark = block.grid, column_of(block.rows, j), labels.REMARK.match(title)
    is_index = j < block.columns[0] or (title or "-").lower() in labels.INDEX_TITLES
    if is_index and labels.is_numbering(cells):
        return True
    if title and not (is_remark or any(cells)):
        block.notes.append(f"the empty column `{notation.brief(title)}` is ignored")
        return not grid.empty_is_absent
    numeric = [
        row
        for row, cell in zip(block.rows, cells, strict=True)
        if grid.is_entry(cell) and not isinstance(cell, Moment | Unusable)
        # Spaces cut a remark into words.
        if grid.separator != " " or all(map(grid.is_entry, row.cells[block.columns[-1] + 1 : j]))
    ]
    if not numeric:
        return True
    place = grid.place(numeric[0].line, j)
    block.notes.append(f"the number in {place} is taken for a remark, and ignored")
    is_mostly_words = 2 * len(numeric) <= sum(map(bool, cells))
    return bool(is_remark or (title and is_mostly_words))


def _needs_script(block: Block, outside: Sequence[Row], corner: str) -> bool:
    """Whether rows are short, or hold comments, console signs or names defined elsewhere."""
    if block.grid.sheet is not None:
        return False
    body = block.cells()
    text = "\n".join(" ".join(row.cells) for row in body) + f"\n{corner}"
    if block.grid.separator == " " and not all({"", "-"}.isdisjoint(row.cells) for row in body):
        return True
    is_short = any(len(row.cells) <= block.columns[-1] for row in block.rows)
    if is_short and not block.grid.empty_is_absent:
        return True
    if any(sign in text[: len(text) - len(corner)] for sign in ("#", "%", ";", "!", "//", "[")):
        return True
    defined = (re.match(r"(\w+) *=", " ".join(row.cells).strip()) for row in outside[:HEAD])
    return any(re.search(rf"\b{name[1]}\b", text) for name in defined if name)
