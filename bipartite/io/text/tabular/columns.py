"""Tell the entries of a table from its header, its labels and its remarks."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest

from bipartite.io.source import check_declared
from bipartite.io.text.entries import Row
from bipartite.io.text.tabular import labels
from bipartite.io.text.tabular.blocks import Block
from bipartite.io.text.tabular.cells import Grid, Moment, at, column_of, widest


def block_of(
    grid: Grid, above: Sequence[str], header: Sequence[str], body: Sequence[Row]
) -> Block | None:
    """`header` has the cells of the last line above, which may as well be a title."""
    width, place = widest(body), grid.place(body[0].line, 0)
    check_declared(f"the table at {place}", len(body), width, item_size=8)
    if numbers := _header_of_numbers(grid, body):
        header, body = numbers, body[1:]
    elif sum(map(bool, header)) < 2 and (at(header, 0) or not grid.is_free_text):
        header = []  # It is a title.
    table = _Columns(grid, header, body)
    if not table.numeric:
        return None
    kept, column_names = table.matrix_columns()
    row_names = table.row_names(kept, column_names)
    is_guessed = not (row_names and column_names)
    return Block(grid, body, kept, above, row_names, column_names, is_guessed)


def _header_of_numbers(grid: Grid, body: Sequence[Row]) -> list[str] | None:
    """The first row, if it is a header of numbers or of times, beside a corner that is no entry."""
    if len(body) < 2:
        return None
    top = body[0].cells
    first = min(next((j for j, cell in enumerate(row.cells) if cell), len(top)) for row in body)
    if grid.is_free_text and at(top, first) and len(top) + 1 == len(body[1].cells):
        top = ["", *top]
    corner, counts = at(top, first), list(top[first + 1 :])
    while counts and not counts[-1]:
        counts.pop()
    is_corner = not isinstance(corner, Moment) and _is_text(grid, [corner], True)
    if len(counts) < 1 + grid.empty_is_absent or not is_corner:
        return None
    if all(isinstance(cell, Moment) for cell in counts):
        return top
    # 1, 2, … head the columns if the side below the corner counts or labels the rows.
    side = column_of(body[1:], first)
    is_labelled = labels.is_numbering(side) or (not corner and _is_text(grid, side, True))
    return top if is_labelled and labels.is_numbering(counts) else None


def _is_text(grid: Grid, cells: Sequence[str], is_first: bool) -> bool:
    """Whether a column holds no entry. The first may hold times."""
    return all(
        is_first
        if isinstance(cell, Moment)
        else not grid.is_entry(cell) and labels.is_word(cell, grid.scalars)
        for cell in filter(None, cells)
    )


class _Columns:
    """The columns of a table, sorted by what they hold. A column is known by its index.

    Attributes:
        filled: Those that are not empty, from `first` to `last`.
        texts: Those that hold no entry.
        beside: Those that stand beside the matrix: labels, remarks and row numbers.
        numeric: The other filled ones.
    """

    def __init__(self, grid: Grid, header: Sequence[str], body: Sequence[Row]) -> None:
        self.grid, self.height = grid, len(body)
        self.cells = list(zip_longest(*(row.cells for row in body), fillvalue=""))
        self.filled = [j for j, cells in enumerate(self.cells) if any(cells)] or [0]
        self.first, self.last = first, last = self.filled[0], self.filled[-1]
        self.texts = {j for j in self.filled if _is_text(grid, self.cells[j], j == first)}
        if not header and len(self.filled) == len(body) and Moment in map(type, self.cells[first]):
            self.texts.discard(first)  # A square needs this column, so its times are no labels.
        # R and pandas print no corner above the labels, so that the header ends one column early.
        title = at(header, last - 1) if first in self.texts and at(header, first) else ""
        ends_in_untitled_remark = last in self.texts and not labels.REMARK.match(title)
        lacks_corner = title and not (at(header, last) or ends_in_untitled_remark)
        self.header = ["", *header] if lacks_corner else header
        self.beside = list(filter(self._is_beside, range(first, last + 1)))
        self.numeric = [j for j in self.filled if j not in self.beside]

    def _is_beside(self, j: int) -> bool:
        cells = self.cells[j]
        if labels.REMARK.match(at(self.header, j)) and (j in self.texts or self._header_fits()):
            return not (self.grid.is_spaced and all(map(self.grid.is_entry, cells)))
        if j not in self.texts:
            return j == self.first != self.last and self._first_numbers_the_rows()
        if all(cells):
            return self.height > 1 or j == self.first
        # A few words in a column that a square would need are sooner mistyped entries.
        width = max(j - self.first, sum(map(bool, self.header)) - 1)
        return j > self.first and width >= self.height > 1

    def _header_fits(self) -> bool:
        """Whether it reaches the last column. A title between spaces may have any more words."""
        excess = len(self.header) - 1 - self.last
        return excess == 0 if self.grid.is_spaced else excess >= 0

    def _first_numbers_the_rows(self) -> bool:
        header, first = self.header, self.first
        if not header or (self.grid.is_spaced and not self._header_fits()):
            return False
        titles_count = labels.is_numbering(header[first + 1 : self.last + 1])
        return (
            labels.is_numbering(self.cells[first])
            and (at(header, first).lower() in labels.INDEX_TITLES or titles_count)
            and all(at(header, j) for j in self.filled[1:] if j not in self.texts)
        )

    def matrix_columns(self) -> tuple[list[int], Sequence[str] | None]:
        """The columns of the matrix, empty ones included, and their names if all have one."""
        grid, header, start = self.grid, self.header, self.numeric[0]
        if grid.empty_is_absent or grid.is_free_text:
            start = max((j + 1 for j in self.beside if j < start), default=start)
        kept = [j for j in range(start, self.numeric[-1] + 1) if j not in self.beside]
        titled = [j for j, title in enumerate(header) if title and j not in self.beside]
        if grid.is_free_text:
            # Words between spaces are a title as often as a header, unless the rows repeat them.
            names = labels.of_header([header[j] for j in titled], len(kept))
            is_repeated = any({*self.cells[j]} == {*header} for j in self.beside)
            return kept, None if grid.is_spaced and names == header and not is_repeated else names
        if not {*self.numeric} <= {*titled}:
            return kept, None
        kept = [j for j in titled if j in self.numeric or not labels.REMARK.match(header[j])]
        return kept, [labels.unescaped(header[j]) for j in kept]

    def row_names(self, kept: Sequence[int], titles: Sequence[str] | None) -> list[str] | None:
        """A column that repeats the titles, or else one that stands where labels may."""
        found = {j: list(map(labels.unescaped, self.cells[j])) for j in self.beside}
        found = {j: names for j, names in found.items() if labels.are_names(names)}
        matching = [names for names in found.values() if {*names} == {*(titles or ())}]
        # A first row that counts the columns may yet prove a header, by the shape.
        top = [self.cells[j][0] for j in kept if not titles]
        has_header = titles or (self.height == len(top) + 1 and labels.is_numbering(top))
        places = [j for j in found if j < self.numeric[0] or not has_header]
        if not self.grid.is_free_text:
            places += [j for j in found if not labels.REMARK.match(at(self.header, j))]
        return min(matching or [found[j] for j in places], key=labels.is_numbering, default=None)
