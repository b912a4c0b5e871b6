"""A matrix in brackets: `[1 2; 3 4]`, `[[1, 2], [3, 4]]`, or one `[1 2]` on each line."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bipartite._arrays import Array
from bipartite.errors import InputError
from bipartite.io.text import entries
from bipartite.io.text.entries import Line, Row
from bipartite.io.text.grammar.tokens import FLOOR
from bipartite.io.text.grammar.values import Scalars
from bipartite.io.text.scripts.constructors import CONSTRUCTORS
from bipartite.io.text.scripts.languages import JULIA, PYTHON, Language
from semiring import notation

# Row labels that R prints, such as [1,], open no matrix, and nor does a citation.
_CALLS = rf"(?:(?:\w+\.)?(?i:{'|'.join(CONSTRUCTORS)})\()*"
_START = re.compile(
    rf"[ \t]*{_CALLS}\[(?![0-9]*,[0-9]*\]|[0-9]+\] +[A-Za-z])[\[ \t]*([^\s,;\]]{{0,100}})"
)
_INNER = re.compile(r"(?<![\w\])])\[(?:[\[\s]*+[-+.0-9]|\s*+\[|[^\[\];'\"]*+;)")
_LIST_OF_TUPLES = re.compile(r"\[\s*\((?:[^()]|\([^()]*\))*?,")
_TUPLE = re.compile(r"(?<!\w)\(((?:[^()]|\([^()]*\))*+)\)")
_BLOCK = re.compile(r"\0([0-9]+)\0('?)")
_BORDERS = {
    ".": re.compile(r"[()]|[\s,]+"),
    ",": re.compile(r"[()]|(?:\s|(?<![0-9]),|,(?![0-9]))+"),
    "only commas": re.compile(r"[()]|(?<!\s)\s*+,[\s,]*"),
}
# Spaces beside an operator that lacks an operand.
_JOINED = re.compile(rf"(?<=[-+*/^{FLOOR}])\s++\S|(?<=\S)\s++(?:[*/^{FLOOR}]|[-+]\s)")
_MOST_DEPTH = 10
INFINITIES = ("inf", "Inf", "INF")


def starts_matrix(text: str, start: int = 0, end: int = sys.maxsize) -> bool:
    match = _START.match(text, start, end)
    return match is not None and (not match[1] or entries.is_numeric(match[1]))


def holds_matrix(code: str) -> bool:
    """Whether a bracket in it opens numbers or rows, and is no index."""
    return bool(_INNER.search(code))


@dataclass(frozen=True)
class Brackets:
    """How to read those of one matrix. `mark` is the decimal mark."""

    name: str
    language: Language
    mark: str
    scalars: Scalars
    note: Callable[[str], None]

    def values(self, text: str, line: int, depth: int = 0) -> Array:
        """`text` runs from the first bracket to the last."""
        language = self.language
        if language.lexer == PYTHON.lexer and "^" in text:
            line += text.count("\n", 0, text.find("^"))
            raise InputError(f"line {line}: in Python, `^` in {self.name} is no power; that is **")
        if language.inner_brackets != "blocks" and _LIST_OF_TUPLES.match(text):
            text = _TUPLE.sub(r"[\1]", text)
        is_nested = text.find("[", 1) > 0
        if is_nested and (lines := self._listed_rows(text, line)) is not None:
            has_commas = "," in lines[0].text and self.mark == "." and ";" not in text
            return self._numbers(lines, "only commas" if has_commas else self.mark)
        if is_nested or (language is JULIA and ";;" in text):
            return self._joined(text, line, depth)
        is_list = language.inner_brackets == "rows" or (language is JULIA and "," in text)
        if is_list and ";" not in text:
            row = self._numbers([Line(line, text[1:-1].replace("\n", " "))], "only commas")
            return row.T if language is JULIA else row
        return self._numbers(list(_rows(text[1:-1], line)), self.mark)

    def _numbers(self, lines: list[Line], borders: str) -> Array:
        if self.mark == "." and not any(word in self.scalars for word in INFINITIES):
            has_commas = borders not in ".," or (lines and "," in lines[0].text)
            array = entries.plain_block(
                "\n".join([x.text for x in lines]), "," if has_commas else None
            )
            if array is not None:
                return array
        rows = [Row(number, list(_cells(row.strip(), borders))) for number, row in lines]
        mark = "," if borders == "," else "."
        return np.array(entries.read_rows(rows, self.name, mark, self.scalars), object, ndmin=2)

    def _listed_rows(self, text: str, line: int) -> list[Line] | None:
        """None unless each inner bracket is one whole row."""
        body = text[1:-1] if text.find("[", 1) < text.find("]") else text
        *parts, rest = body.split("]")
        lines = []
        for k, part in enumerate(parts):
            between, _, row = part.partition("[")
            line += between.count("\n")
            # How the bracket is parted from the one before decides whether it is a whole row.
            is_below = not k or ";" in between or "\n" in between
            if self.language.inner_brackets == "blocks":
                is_row = is_below and "\n" not in row and "..." not in row
            elif self.language is JULIA:  # There [1, 2] is a column, except as an item of a list.
                is_row = not k or "," in between or (is_below and "," not in row)
            elif "," in row:
                is_row = is_below or "," in between
            else:
                is_row = len(parts) > 1 or "\n" not in row.strip()
            if (
                not is_row
                or between.strip(" \t\n,;")
                or "[" in row
                or ";" in row
                or ";;" in between
            ):
                return None
            if k and not between.strip(" \t"):
                self.note(f"line {line}: each inner bracket of {self.name} is read as a row")
            lines.append(Line(line, row.replace("\n", " ")))
            line += row.count("\n")
        return None if rest.strip(" \t\n,;") else lines

    def _joined(self, text: str, line: int, depth: int) -> Array:
        """Blocks side by side and above each other."""
        is_matlab = self.language.has_prose and ";" in text and ";;" not in text
        may_join = is_matlab or self.language.inner_brackets == "blocks" or self.language is JULIA
        if not may_join or depth > _MOST_DEPTH or (self.language is JULIA and ";;;" in text):
            shown = notation.brief(" ".join(text[:200].split()))
            raise InputError(f"line {line}: {self.name} is no list of rows at `{shown}`")
        outline, blocks = _outline(text[1:-1])

        def block(cell: str, number: int) -> Array:
            if not (match := _BLOCK.fullmatch(cell)):
                return self._numbers([Line(number, _BLOCK.sub("[…]", cell))], self.mark)
            values = self.values(blocks[int(match[1])], number, depth + 1).astype(object)
            return values.T if match[2] else values

        def stacked(body: str) -> Array:
            rows = ([block(x, n) for x in _cells(row, self.mark)] for n, row in _rows(body, line))
            return self._concatenated([self._concatenated(row, 1, line) for row in rows], 0, line)

        if self.language is JULIA and "," in re.sub(r"\([^()]*\)", "", outline):
            raise InputError(f"line {line}: {self.name} is a list, but not one of rows")
        columns = outline.split(";;") if self.language is JULIA else [outline]
        return self._concatenated([*map(stacked, columns)], 1, line)

    def _concatenated(self, blocks: list[Array], axis: int, line: int) -> Array:
        blocks = [block for block in blocks if block.size]
        if len({block.shape[1 - axis] for block in blocks}) > 1:
            raise InputError(f"line {line}: the blocks of {self.name} do not fit together")
        return np.concatenate(blocks, axis, dtype=object) if blocks else np.empty((0, 0))


def _outline(body: str) -> tuple[str, list[str]]:
    """The text with a numbered mark for each inner bracket, and those brackets."""
    depth, cuts = 0, [0]
    for bracket in re.finditer(r"[\[\]]", body):
        depth += 1 if bracket[0] == "[" else -1
        if (depth, bracket[0]) in ((1, "["), (0, "]")):
            cuts.append(bracket.start() if depth else bracket.end())
    parts = [body[start:end] for start, end in pairwise([*cuts, len(body)])]
    blocks = parts[1:-1:2]
    parts[1:-1:2] = [f"\0{k}\0" for k in range(len(blocks))]
    return "".join(parts), blocks


def _cells(row: str, borders: str) -> Iterator[str]:
    """As in MATLAB, `1 -2` is two entries, and `1 - 2` is one."""
    start = depth = 0
    for border in _BORDERS[borders].finditer(row):
        text, (low, high) = border[0], border.span()
        if text in "()":
            depth += 1 if text == "(" else -1
        elif depth <= 0 and ("," in text or not _JOINED.match(row, low)):
            if low > start:
                yield row[start:low]
            yield from [""] * (text.count(",") - 1)
            start = high
    if start < len(row):
        yield row[start:]


def _rows(body: str, first_line: int) -> Iterator[Line]:
    """Rows end at a semicolon, and at the end of a line that `...` does not continue."""
    pending: list[str] = []
    for number, line in enumerate(body.split("\n"), first_line):
        line, continued, _ = line.partition("...")
        if continued and line[-2:] in (" -", " +"):
            raise InputError(f"line {number}: the sign before `...` may start an entry or not")
        pending.append(line)
        if not continued:
            for row in " ".join(pending).split(";"):
                if row.strip(" \t,"):
                    yield Line(number - len(pending) + 1, row)
            pending = []
    if pending:
        raise InputError(f"line {number}: `...` hides entries; write them all out")
