"""Tell the rows of matrices from the text between them, and group them by matrix.

Lines of text separate matrices, and so may empty lines. Should a row be taken for a title, the
shapes no longer fit, so that the mistake is an error and never another system.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, islice, pairwise
from typing import NamedTuple, TypeAlias

from bipartite.errors import InputError
from bipartite.io.text import entries, titles
from bipartite.io.text.entries import Line, Row, is_numeric
from bipartite.io.text.grammar.values import Scalars
from bipartite.io.text.tabular import labels
from bipartite.io.text.tabular.cells import RULE, Grid, Moment, at, split
from bipartite.systems.terms import Constant
from semiring import notation

EMPTY = re.compile(r"""[\s,;|"]*+""")
_WORD = re.compile(r"\W?[^\W\d_]{4,}")
# On a tie the earlier one wins: 1,5;2,5 has two numbers for a semicolon and for a comma.
_SEPARATORS = ("\t", ";", "|", None, ",")
_COMMA_IN_WORDS = re.compile(r",[^\W\d]")
_SAMPLE = 200
_PROMPTS = (">", "-->")
_COLUMNS = re.compile(
    r"\s*columns? +([0-9]{1,9})(?: +(?:through|to|and) +([0-9]{1,9}))?:?\s*", re.IGNORECASE
)
# 1.0e+03 *, 10^3 * or 10³ ×, which MATLAB's Live Editor copies as 103 ×.
_FACTOR = re.compile(
    r"\s*(?:1(?:[.,]0*)?[edED]|10(?:\^|(?![-+0-9])|(?=-?[1-9] *×)))"
    r"([-+⁻]?[0-9⁰¹²³⁴-⁹]{1,3}) *[*×]\s*"
)
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


@dataclass
class Record:
    """A line of a table. It is split only on need, so that a large plain table is fast.

    Attributes:
        gap: The number of empty lines just above it.
        is_row: Whether it is a row of a matrix.
        above: For a row, the lines of text since the row before.
    """

    line: int
    text: str
    separator: str | None = None
    gap: int = 0
    is_row: bool = False
    above: list[Record] = field(default_factory=list)

    @cached_property
    def cells(self) -> list[str]:
        return split(self.text, self.separator)


Body: TypeAlias = list[Record]
"""The rows of one matrix."""


def is_directive(text: str) -> bool:
    """Whether a console put the line above rows: "Columns 1 through 6", or a common factor."""
    return bool(_COLUMNS.fullmatch(text) or _FACTOR.fullmatch(text))


def text_above(body: Body) -> list[str]:
    return [record.text for record in body[0].above]


def bodies(records: Iterable[Record]) -> list[Body]:
    """Each run of rows, with the text above it."""
    found: list[Body] = []
    above: list[Record] = []
    for record in records:
        if not record.is_row:
            above.append(record)
            continue
        # Of a console's own lines, only "Columns 7 through 9" goes on with a matrix.
        if not found or not all(_COLUMNS.fullmatch(each.text) for each in above):
            found.append([])
        record.above, above = above, []
        found[-1].append(record)
    return found


def split_at_gaps(body: Body, width_of: Callable[[Body], int]) -> list[Body]:
    """Unnamed matrices, which the widest gaps separate."""
    widest = max((row.gap for row in body[1:]), default=0)
    cuts = [k for k, row in enumerate(body) if k and row.gap == widest > 0 and not row.above]
    if not cuts or len(body) <= width_of(body):
        return [body]  # A pair has more rows than either matrix has columns.
    first, last = width_of(body[: cuts[0]]), width_of(body[cuts[-1] :])
    if last in cuts and first + last == len(body):
        cuts = [last]  # Each of a pair has as many rows as the other has columns.
    return [body[start:end] for start, end in pairwise([0, *cuts, len(body)])]


def of_grid(grid: Grid) -> Iterator[Record]:
    """One entry makes a row, unless it is the date in a title."""
    previous = Record(0, "")
    for line, cells in grid.rows:
        if not (filled := list(filter(None, cells))):
            continue
        record = Record(line, ",".join(filled), gap=line - previous.line - 1)
        record.cells = cells
        if found := list(islice(filter(grid.is_entry, filled), 2)):
            is_dated = len(filled) > len(found) == 1 and isinstance(found[0], Moment)
            record.is_row = not is_dated or (previous.is_row and not record.gap)
        elif len(filled) == 1 and not record.gap and grid.empty_is_absent:
            # A lone word labels absent entries, just below a header or a labelled row.
            column = cells.index(record.text)
            if previous.is_row:
                is_below = labels.is_word(at(previous.cells, column), grid.scalars)
            else:
                is_below = sum(map(bool, previous.cells[column + 1 :])) > 1
            record.is_row = is_below and not (titles.name_in(filled) or titles.role_in(record.text))
        yield record
        previous = record


def of_text(lines: Sequence[Line], decimal: str | None, scalars: Scalars) -> Iterator[Record]:
    """Each paragraph has its own separator."""
    gap = 0
    content = (line for line in lines if not RULE.fullmatch(line.text))
    for is_empty, group in groupby(content, lambda line: bool(EMPTY.fullmatch(line.text))):
        paragraph = list(group)
        if is_empty:
            gap = len(paragraph)
            continue
        separator = _separator(paragraph, decimal)
        for line, is_row in zip(paragraph, _are_rows(paragraph, separator, scalars), strict=True):
            # Where spaces separate the entries, a semicolon ends a row.
            parts = line.text.split(";") if is_row and not separator else [line.text]
            for text in filter(str.strip, parts):
                yield Record(line.number, text, separator, gap, is_row)
                gap = 0


class _Sample(NamedTuple):
    """The first cells of a line that are not empty, and which of them are numbers."""

    cells: list[str]
    numeric: list[bool]


_NOTHING = _Sample([], [])


def _is_number(cell: str) -> bool:
    """Whole numbers are spared the parser, which would take longer than reading the table."""
    return (cell.isascii() and cell.removeprefix("-").isdecimal()) or is_numeric(cell)


def _first_cells(line: Line, separator: str | None) -> list[str]:
    text = line.text.strip()[:_SAMPLE]
    return [cell for cell in split(text, separator)[:10] if cell]


def _separator(paragraph: Sequence[Line], decimal: str | None) -> str | None:
    """The one that yields the most numbers. None stands for any spaces."""
    lines = paragraph[-8:]
    text = "".join(line.text[:_SAMPLE] for line in lines)

    def numbers(separator: str | None) -> int:
        if separator and (separator not in text or (separator == decimal and '"' not in text)):
            return -1
        return sum(is_numeric(cell) for line in lines for cell in _first_cells(line, separator))

    best = max(_SEPARATORS, key=numbers)
    # Under the header `id,north`, the row `Job 1,7` has no decimal comma.
    is_headed = best is None and any(
        _COMMA_IN_WORDS.search(line.text[:_SAMPLE]) for line in paragraph[:2]
    )
    return "," if is_headed and numbers(",") == numbers(None) > 0 else best


def _are_rows(paragraph: Sequence[Line], separator: str | None, scalars: Scalars) -> Iterator[bool]:
    """For each line, whether it is a row, be it with a label or a typo."""
    starts = [_first_cells(line, separator) for line in paragraph]
    samples = [_Sample(s, [cell in scalars or _is_number(cell) for cell in s]) for s in starts]
    is_row = False
    neighbours = zip([_NOTHING, *samples], samples, [*samples[1:], _NOTHING], strict=False)
    for line, (above, sample, below) in zip(paragraph, neighbours, strict=True):
        is_as_long = is_row and len(sample.cells) == len(above.cells)
        if not sample.cells or is_directive(line.text) or sample.cells[0].startswith(_PROMPTS):
            is_row = False
        elif not any(sample.numeric):
            # Below a row of its length it is a mistyped one, unless it heads further rows.
            is_header = len(sample.cells) > 1 and any(below.numeric)
            is_row = is_as_long and not (is_header or titles.name_in([line.text]))
        elif not is_as_long:
            is_row = _is_row(sample, above, below, separator, follows_row=is_row)
        yield is_row


def _is_row(
    sample: _Sample, above: _Sample, below: _Sample, separator: str | None, follows_row: bool
) -> bool:
    """For a line with a number in it, which does not simply continue the row above."""
    # A word is too long to be a mistyped number.
    words = [not n and bool(_WORD.match(cell)) for cell, n in zip(*sample, strict=True)]
    if words == [True, False]:  # "Example 3", or a label and one entry.
        is_headed = separator is not None and above.cells[1:] == sample.cells[:1]
        return below.numeric == sample.numeric or (is_headed and below is _NOTHING)
    count = sum(sample.numeric)
    is_like_next = any(below.numeric) and len(words) == len(below.cells)
    # It may differ from a neighbour only by a remark.
    is_alike = count > 1 and count in (follows_row * sum(above.numeric), sum(below.numeric))
    if separator and (is_like_next or is_alike):
        return True
    return 2 * count >= len(words) and not any(words[1:])


def factor_above(body: Body, name: str) -> Constant | None:
    """The power of ten that a console has taken out of all entries."""
    above = text_above(body)
    factors = list(filter(None, map(_FACTOR.fullmatch, above)))
    title = "".join(above[-1:]).strip()[-50:]
    if len(factors) > 1 or (not factors and re.fullmatch(r"[^*a-z]*[0-9⁰¹²³⁴-⁹] *[*×]", title)):
        raise InputError(f"line {body[0].line}: the factor above {name} is not one power of ten")
    return notation.exact("1e" + factors[0][1].translate(_RAISED)) if factors else None


def unwrapped(body: Body, name: str) -> list[Row]:
    """Join the parts that a console prints under "Columns 1 through 6"."""
    # In rows of unequal length, tabs line the columns up, and mark no cells.
    is_padded = body[0].separator == "\t" and len({len(row.cells) for row in body}) > 1
    parts: list[tuple[re.Match[str] | None, list[Row]]] = []
    for record in body:
        heading = next(filter(None, (_COLUMNS.fullmatch(each.text) for each in record.above)), None)
        if heading or not parts:
            parts.append((heading, []))
        is_packed = is_padded or parts[-1][0]
        cells = list(filter(None, record.cells)) if is_packed else record.cells
        parts[-1][1].append(Row(record.line, cells))
    if len(parts) == 1 and parts[0][0] is None:
        return parts[0][1]
    rows = [Row(row.line, []) for row in parts[0][1]]
    for heading, part in parts:
        line, done = part[0].line, len(rows[0].cells)
        if heading is None or int(heading[1]) != done + 1:
            raise InputError(f"line {line}: column {done + 1} of {name} should come next")
        if len(part) != len(rows):
            raise InputError(
                f"line {line}: these columns of {name} have {len(part)} rows, "
                f"the first ones have {len(rows)}"
            )
        width = int(heading[2] or heading[1]) - done
        for row, more in zip(rows, part, strict=True):
            entries.read_rows([more], f"this line of {name}", ".")
            if len(more.cells) != width:
                raise InputError(
                    f"line {more.line}: {heading[0].strip()} needs {width} entries a row"
                )
            row.cells.extend(more.cells)
    return rows
