r"""Cells of text as exact numbers, however a language or a locale spells them.

>>> [number(cell) for cell in ("-%inf", "Fraction(5, 2)", r"-\tfrac{1}{2}", "1.5D+02", "1+2^3")]
[-inf, Fraction(5, 2), Fraction(-1, 2), 150, 9]
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from bipartite._arguments import counted
from bipartite._arrays import Array
from bipartite.errors import InputError
from bipartite.io.text.grammar import values
from bipartite.io.text.grammar.values import Scalars
from bipartite.systems.terms import Constant
from semiring import BadValueError, notation
from semiring._internal import report
from semiring.notation import Number

T = TypeVar("T")


class Line(NamedTuple):
    number: int
    text: str


class Row(NamedTuple):
    line: int
    cells: list[str]


_GROUPED = {
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[, '][0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[. '][0-9]{3})+(?:,[0-9]*)?"),
}
_MARKED = re.compile(r"[+-]?[0-9.,' ]*([.,])[0-9]+(?:[eE][+-]?[0-9]+)?")
_EPSILON = re.compile(r"[εϵɛ𝜀𝜖]|epsilon\b|\beps\b")
_LONGEST_SPELLING = 2 * notation.MAX_DIGITS + 100


def number(cell: str, mark: str = ".", scalars: Scalars | None = None) -> Constant:
    """`mark` is the decimal mark. The other one may group thousands."""
    if _GROUPED[mark].fullmatch(cell):
        cell = re.sub("[, ']" if mark == "." else "[. ']", "", cell)
    plain = cell.replace(",", ".") if mark == "," else cell
    if not (scalars and plain.lstrip("+-") in scalars) and not values.has_parameter(plain):
        try:
            return notation.exact(plain)
        except BadValueError:
            # Two signs may meet in -Fraction(-1, 2), but LaTeX's -- is one dash.
            if len(cell) > _LONGEST_SPELLING or re.match(r"-\s*-", cell):
                raise
    return values.of_text(plain, scalars or {})


def is_numeric(cell: str) -> bool:
    """Whether a cell is meant as one number, even as one that will be refused, such as NaN."""
    if not values.has_parameter(cell[:_LONGEST_SPELLING]):
        return _is_spelled(cell)
    try:
        number(cell)
    except BadValueError as error:
        return not isinstance(error, TypeError)
    return True


@lru_cache(maxsize=1 << 10)
def _is_spelled(cell: str) -> bool:
    if _MARKED.fullmatch(cell[:100]) or _GROUPED["."].fullmatch(cell):
        return True
    if values.unknown_calls(cell[:100]) and "\\" not in cell:
        return False
    try:
        if len(cell) <= _LONGEST_SPELLING and not values.is_spelling(values.tree_of(cell)):
            return False
        number(cell)
    except BadValueError as error:
        return not isinstance(error, TypeError | values.AmbiguousArithmeticError)
    return True


def read_rows(
    rows: Sequence[Row], name: str, mark: str, scalars: Scalars | None = None
) -> list[list[Constant]]:
    def read(cell: str, line: int, _: int, what: str) -> Constant:
        try:
            return number(cell, mark, scalars)
        except BadValueError as error:
            raise InputError(f"line {line}: {refusal(error, cell, what)}") from None

    return read_cells(rows, name, read)


def read_cells(
    rows: Sequence[Row], name: str, read: Callable[[str, int, int, str], T], hint: str = ""
) -> list[list[T]]:
    """The numbers of rows of cells, which must be equally long. `hint` says why they may not be.

    `read` gets each spelling once, with its line, its column from 0, and its name in a message.
    """
    known: dict[str, T] = {}
    numbers = []
    for i, (line, cells) in enumerate(rows, 1):
        report(i, len(rows))
        for j, cell in enumerate(cells):
            if cell not in known:
                known[cell] = read(cell, line, j, f"{name}, row {i}, column {j + 1}")
        if len(cells) != len(rows[0].cells):
            raise InputError(
                f"line {line}: row {i} of {name} has {counted(len(cells), 'entry')}, "
                f"row 1 has {len(rows[0].cells)}{hint}"
            )
        numbers.append([known[cell] for cell in cells])
    return numbers


def refusal(error: BadValueError, cell: str, place: str) -> str:
    """Why the cell at `place` is no number."""
    if not cell:
        return f"{place} is empty; write -inf or inf there, or in a table use --empty-as-absent"
    if isinstance(error, values.UnknownNameError):
        return f"{error} ({place})"
    if isinstance(error, TypeError):
        return f"`{notation.brief(cell)}` is not a number ({place})"
    return f"{'the number' if error._fault == 'too long' else place} {error.cause}"


def decimal_mark(rows: Iterable[Row], doubt_points: bool) -> str:
    """The mark that the cells show. 1,234 alone shows none, nor does 1.234 if `doubt_points`."""
    shown: dict[str, Line] = {}
    doubtful = None
    for line, cells in rows:
        for cell in cells:
            if ("," in cell or "." in cell) and (match := _MARKED.fullmatch(cell[:100])):
                mark = match[1]
                grouped = _GROUPED["," if mark == "." else "."].fullmatch(cell)
                if grouped and (mark == "," or doubt_points):
                    doubtful = doubtful or Line(line, cell)
                else:
                    shown.setdefault(mark, Line(line, cell))
    if len(shown) == 2:
        (line, cell), (_, other) = shown[","], shown["."]
        raise InputError(
            f"line {line}: `{notation.brief(cell)}` has a decimal comma, but "
            f"`{notation.brief(other)}` a point; name the decimal mark with --decimal"
        )
    if doubtful and not shown:
        raise InputError(
            f"line {doubtful.number}: `{notation.brief(doubtful.text)}` may have decimals or "
            "thousands; name the decimal mark with --decimal . or --decimal ,"
        )
    return next(iter(shown), ".")


_OUTLINE = bytes(
    ord("0" if char in "0123456789." else " " if char in "+-,;\t\n infINF" else "?")
    for char in map(chr, range(256))
)


def unit_of(text: str) -> Scalars:
    """Where a text writes ε for the semiring's zero, `e` is its one."""
    has_epsilon = ("eps" in text or not text.isascii()) and _EPSILON.search(text)
    return {"e": values.Tropical(0)} if has_epsilon else {}


def is_plain(text: str) -> bool:
    """Whether it has only digits, signs, infinities, separators and square brackets."""
    return b"?" not in text.encode(errors="replace").translate(_OUTLINE, b"[]")


def plain_block(text: str, separator: str | None) -> Array | None:
    """Many short decimals and infinities at once, or None if the text holds anything else.

    A float keeps 15 digits, so each of these prints, and is read, as the decimal in the text.
    """
    outline = text.encode(errors="replace").translate(_OUTLINE)
    if len(outline) < 1000 or b"?" in outline or b"0" * 16 in outline or b"0" not in outline:
        return None
    try:
        return np.loadtxt(text.split("\n"), delimiter=separator, comments=None, ndmin=2)
    except ValueError:
        return None


def has_digits_in_a_row(text: str, count: int) -> bool:
    zeros = bytes.maketrans(b"123456789", b"0" * 9)
    return b"0" * count in text.encode(errors="replace").translate(zeros)


def parse_vector(text: str, name: str, mark: str = ".") -> list[Number]:
    """Numbers in one line, as in "0 1/2 3", "[0; 1/2; 3]'" or "u = (0), w = (1/2, 3)"."""
    text = re.sub(r"\b[^\W\d]\w* *=|(?<=\])'|,(?![0-9])" + "|," * (mark == "."), " ", text)
    numbers = []
    for k, cell in enumerate(re.findall(r"[^\s;\[\]()]+", text), 1):
        try:
            numbers.append(notation.exact(number(cell, mark)))
        except BadValueError as error:
            raise InputError(f"{name}: {refusal(error, cell, f'entry {k}')}") from None
    return numbers
