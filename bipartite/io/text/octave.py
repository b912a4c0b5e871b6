"""The text that Octave's `save` writes. Its numbers are floats, and read as in a .mat file."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from bipartite._arrays import Array
from bipartite.errors import InputError
from bipartite.io.format import Content
from bipartite.io.source import Source, check_declared
from bipartite.io.tables import Entries, Table
from semiring import notation

# A copy from a terminal may start with its colour codes.
_BLANK = r"(?:[ \t]|\x1b\[[0-9;?]*+[A-Za-z])*+"
_START = re.compile(rf"(?:{_BLANK}(?:[#%](?! name: ).*+)?\n)*+[#%] name: .*\n[#%] type: ")
_VARIABLE = re.compile(r"^[#%] name: (.*)\n[#%] type: (?:global )?(.*)$", re.MULTILINE)
_FIELD = re.compile(r"^[#%] (\w+): *(\S+) *$", re.MULTILINE)
_COMMENT = re.compile(r"^[#%].*", re.MULTILINE)
_COUNT = re.compile(r"[0-9]{1,18}")
_STRING = re.compile(r"\n[#%] (?:elements: [0-9]+|ndims: [0-9]+\n((?: +[0-9]{1,18}){1,32}))")
_STRING_ROW = re.compile(r"\n[#%] length: ([0-9]{1,18})\n")
_NUMERIC = re.compile(
    r"(?:(?:float |u?int(?:8|16|32|64) )?(?:scalar|(?:diagonal )?matrix))"
    r"|(?:sparse|permutation) matrix|(?:double_)?range"
)
# Typed by hand in Octave's manner: a name without a type, or a matrix without a size.
_LOOSE = re.compile(
    r"^# (?:name: .*\n(?!# type: )|type: matrix\n(?!# ndims|# rows.*\n# col))", re.M
)


class _Variable(NamedTuple):
    name: str
    kind: str
    line: int
    body: str

    @property
    def fields(self) -> dict[str, str]:
        return dict(_FIELD.findall(self.body[:1000]))

    def count(self, field: str) -> int:
        return self.whole(self.fields.get(field, ""), f"`# {field}:`")

    def whole(self, word: str, what: str) -> int:
        if not _COUNT.fullmatch(word):
            raise self.error(f"lacks a whole number for {what}")
        return int(word)

    def words(self) -> list[str]:
        return _COMMENT.sub("", self.body).split()

    def shape(self) -> list[int]:
        if "ndims" in self.fields:
            return [self.whole(word, "a side") for word in self.words()[: self.count("ndims")]]
        if self.kind == "permutation matrix":
            return [self.count("size")] * 2
        return [1, 1] if "scalar" in self.kind else [self.count("rows"), self.count("columns")]

    def numbers(self, count: int, skipped: int = 0) -> Array:
        kind, words = self.kind, self.words()[skipped:]
        if len(words) != count:
            raise self.error(f"should have {count:,} numbers, but has {len(words):,}")
        dtype = np.uint64 if "uint" in kind else np.int64
        values: list[np.integer | float] = []
        try:
            for word in words:
                values.append(dtype(int(word)) if "int" in kind else _float(word))
        except (ValueError, OverflowError):
            raise self.error(f"holds `{notation.brief(word)}`, which is no {kind} entry") from None
        with np.errstate(over="ignore"):
            return np.array(values, np.float32 if "float" in kind else None)

    def error(self, cause: str) -> InputError:
        return InputError(f"line {self.line}: {notation.brief(self.name)} {cause}")


def read(source: Source) -> Content | None:
    if not _START.match(text := source.text):
        return None
    if not text.startswith("# Created by Octave") and _LOOSE.search(text):
        return None
    if isinstance(source.content, bytes) and b" type: " in source.content:
        text = source.content.decode("latin-1")  # The lengths of strings count bytes.
        text = re.sub(r"\r\n?", "\n", text) if "\r" in text.partition("\n")[0] else text
    tables = []
    members = 0  # So many of the variables that follow are parts of an earlier one.
    for variable in _variables(text.removeprefix("\xef\xbb\xbf")):
        if not members:
            # A complex matrix counts, so that it is refused and no other one read in its place.
            is_matrix = bool(_NUMERIC.fullmatch(variable.kind.replace("complex ", ""))) and (
                "range" in variable.kind or math.prod(variable.shape()[:32]) > 1
            )
            evaluate = partial(_entries, source, variable)
            tables.append(Table(source, variable.name, variable.line, evaluate, is_matrix))
        members = max(members - 1, 0)
        if variable.kind == "cell":
            members += math.prod(variable.shape()[:32])
        elif variable.kind in ("struct", "scalar struct", "class", "function handle"):
            length = re.search(r"^[#%] length: ([0-9]{1,18})$", variable.body, re.MULTILINE)
            members += int(length[1]) if length else 0
    if members:
        raise InputError(f"line {tables[-1].line}: the file ends within this cell or struct")
    return tables


def _variables(text: str) -> Iterator[_Variable]:
    """All of them, with those inside cells, structs and functions."""
    match, line, counted = _VARIABLE.search(text), 1, 0
    while match:
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        end = match.end()
        if match[2].endswith("string"):  # It may hold lines that look like a variable.
            if start := _STRING.match(text, end):
                end = start.end() + (math.prod(map(int, start[1].split())) if start[1] else 0)
            while end < len(text) and (row := _STRING_ROW.match(text, end)):
                end = row.end() + int(row[1])
        following = _VARIABLE.search(text, min(end, len(text)))
        body = text[match.end() : following.start() if following else None]
        yield _Variable(match[1].strip(), match[2].strip(), line, body)
        match = following


def _entries(source: Source, variable: _Variable, name: str) -> Entries:
    kind = variable.kind
    if not _NUMERIC.fullmatch(kind):
        raise variable.error(f"is of type {notation.brief(kind)}, and no array of real numbers")
    if "range" in kind:
        return Entries(_range(variable)[None, :])
    if len(shape := variable.shape()) != 2:
        raise variable.error("is no 2-D array")
    height, width = shape
    check_declared(f"line {variable.line}: {name}", *shape, item_size=8 * ("sparse" not in kind))
    if "sparse" in kind:
        table = variable.numbers(3 * variable.count("nnz")).reshape(-1, 3)
        rows, columns = (_indices(variable, table[:, k], shape[k]) for k in (0, 1))
        if len(set(zip(rows, columns, strict=True))) < len(rows):
            raise variable.error("lists one place twice")
        source.note_sparse(name)
        return Entries(list(zip(rows, columns, table[:, 2].tolist(), strict=True)), (height, width))
    if "permutation" in kind:
        places = _indices(variable, variable.numbers(height), height)
        if len(set(places)) < height or variable.fields.get("orient") not in ("r", "c"):
            raise variable.error("is no permutation")
        ones = np.eye(height, dtype=np.int8)[places]
        return Entries(ones.T if variable.fields["orient"] == "c" else ones)
    if "diagonal" in kind:
        diagonal = variable.numbers(min(shape))
        matrix = np.zeros(shape, diagonal.dtype)
        matrix[np.diag_indices(len(diagonal))] = diagonal
        return Entries(matrix)
    if "ndims" in variable.fields:
        return Entries(variable.numbers(height * width, skipped=2).reshape(width, height).T)
    return Entries(variable.numbers(height * width).reshape(shape))


def _float(word: str) -> float:
    value = math.nan if word == "NA" else float(word)
    if math.isinf(value) and "inf" not in word.lower():
        raise OverflowError
    return value


def _indices(variable: _Variable, numbers: Array, side: int) -> list[int]:
    if not ((numbers >= 1) & (numbers <= side) & (numbers == np.floor(numbers))).all():
        raise variable.error(f"has an index that is not one of 1 to {side:,}")
    return list((numbers.astype(np.int64) - 1).tolist())


def _range(variable: _Variable) -> Array:
    """With a step of 0, Octave stores the length in place of the limit."""
    base, limit, step = variable.numbers(3).tolist()
    slack = 3 * math.ulp(max(abs(base), abs(limit)))
    length = (limit - base + math.copysign(slack, step)) / step + 1 if step else limit
    if not math.isfinite(length):
        raise variable.error("is a range without an end")
    count = max(int(length), 0)
    check_declared(f"line {variable.line}: the range", 1, count)
    values: Array = base + step * np.arange(count)
    return np.clip(values, min(base, limit), max(base, limit)) if step else values
