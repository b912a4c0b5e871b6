"""Matrix Market files, in coordinate and in array form."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from bipartite._arguments import counted
from bipartite.errors import InputError
from bipartite.io.format import Content
from bipartite.io.source import Source, check_declared
from bipartite.io.tables import Entries, Table
from bipartite.io.text import entries
from bipartite.io.text.entries import Line
from semiring import BadValueError, notation
from semiring.notation import Number

_BANNER = re.compile(r"\s*%%?MatrixMarket[ \t]+matrix\b(.*)", re.IGNORECASE)
_FIELDS = ("real", "double", "integer", "unsigned-integer", "pattern")
# The factor from an entry to its mirror image.
_MIRRORS = {"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}


def read(source: Source) -> Content | None:
    if not _BANNER.match(text := source.text):
        return None
    banner, *rest = (Line(k, s) for k, s in enumerate(map(str.strip, text.split("\n")), 1) if s)
    words = banner.text.lower().split()[2:]
    form, field, symmetry = [*words, "general"][:3] if len(words) in (2, 3) else ["", "", ""]
    if field == "complex":
        raise InputError(f"line {banner.number}: the entries are complex; only real ones are read")
    known = form == "coordinate" or (form == "array" and field != "pattern")
    if not known or field not in _FIELDS or (mirror := _MIRRORS.get(symmetry)) is None:
        raise InputError(
            f"line {banner.number}: `{notation.brief(' '.join(words))}` is not coordinate or "
            "array, then real, integer or pattern, then general, symmetric or skew-symmetric"
        )
    lines = [line for line in rest if line.text[0] != "%"]
    if not lines:
        raise InputError(f"line {banner.number}: no line with the matrix's size follows")
    if form == "array":
        evaluate = partial(_array, lines, mirror)
    else:
        evaluate = partial(_coordinate, source, lines, mirror, field == "pattern")
    return [Table(source, None, lines[0].number, evaluate)]


def _sizes(line: Line, parts: Sequence[str], mirror: int, name: str) -> list[int]:
    words = line.text.split()
    if len(words) != len(parts) or not all(re.fullmatch("[0-9]{1,30}", word) for word in words):
        raise InputError(f"line {line.number}: expected the numbers of {', '.join(parts)}")
    height, width, *_ = sizes = list(map(int, words))
    check_declared(f"line {line.number}: {name}", height, width)
    if not (height and width) or (mirror and height != width):
        cause = "cannot be symmetric" if height and width else "has no entries"
        raise InputError(f"line {line.number}: {name} is {height}×{width}, and so {cause}")
    return sizes


def _columns(lines: Sequence[Line], count: int, width: int, name: str) -> list[list[Number]]:
    """The numbers of the `count` lines below the size, column by column."""
    size, *body = lines
    if len(body) != count:
        raise InputError(
            f"line {size.number}: this size needs {counted(count, 'line')} of entries, "
            f"but the file has {len(body):,}"
        )
    array = entries.plain_block("\n".join([line.text for line in body]), None)
    if array is not None and array.shape[1] == width:
        return list(array.T.tolist())
    columns: list[list[Number]] = [[] for _ in range(width)]
    for number, text in body:
        if len(words := text.split()) != width:
            raise InputError(f"line {number}: expected {counted(width, 'number')} on this line")
        for column, word in zip(columns, words, strict=True):
            try:
                column.append(notation.exact(re.sub("(?<=[0-9.])[dD]", "e", word)))
            except BadValueError as error:
                cause = entries.refusal(error, word, f"an entry of {name}")
                raise InputError(f"line {number}: {cause}") from None
    return columns


def _array(lines: Sequence[Line], mirror: int, name: str) -> Entries:
    height, width = _sizes(lines[0], ("rows", "columns"), mirror, name)
    count = height * (height + mirror) // 2 if mirror else height * width
    (values,) = _columns(lines, count, 1, name)
    flat = np.array(values, float if all(type(x) is float for x in values) else object)
    if not mirror:
        matrix = flat.reshape(width, height).T
    else:
        matrix = np.zeros((height, width), flat.dtype)
        columns, rows = np.triu_indices(height, mirror < 0)
        matrix[columns, rows], matrix[rows, columns] = mirror * flat, flat
    return Entries(matrix.tolist() if matrix.dtype == object else matrix)


def _coordinate(
    source: Source, lines: Sequence[Line], mirror: int, is_pattern: bool, name: str
) -> Entries:
    height, width, count = _sizes(lines[0], ("rows", "columns", "entries"), mirror, name)
    columns = _columns(lines, count, 3 - is_pattern, name) + [[0] * count] * is_pattern
    seen: dict[tuple[int, int], int] = {}
    triples = []
    for (number, text), row, column, value in zip(lines[1:], *columns, strict=True):
        if not (1 <= row <= height and 1 <= column <= width) or row % 1 or column % 1:
            raise InputError(
                f"line {number}: `{notation.brief(' '.join(text.split()[:2]))}` is no place in "
                f"{name}, which is {height}×{width} and counts from 1"
            )
        i, j = int(row) - 1, int(column) - 1
        first = seen.setdefault((j, i) if mirror and i < j else (i, j), number)
        if first != number:
            raise InputError(
                f"line {number}: row {i + 1}, column {j + 1} of {name} is given on line {first} too"
            )
        if mirror < 0 and i == j and value:
            raise InputError(f"line {number}: a skew-symmetric matrix has only 0 on its diagonal")
        triples.append((i, j, value))
        if mirror and i != j:
            triples.append((j, i, mirror * value))
    if is_pattern:
        source.note(f"{name} is a pattern: each entry that it lists is read as 0")
    if len(triples) < height * width:
        source.note_sparse(name)
    return Entries(triples, (height, width))
