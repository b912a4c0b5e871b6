"""A script as a list of statements, among which prose and bare rows of numbers may stand.

Only as much is parsed as shows which names are set or changed. A matrix stays one token.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, islice
from typing import NamedTuple, TypeAlias

from bipartite._errors import InputError
from bipartite._formats.text.entries import Line, is_numeric
from bipartite._formats.text.grammar import syntax
from bipartite._formats.text.grammar.tokens import WORD, Tokenizer
from bipartite._formats.text.scripts import brackets
from bipartite._formats.text.tabular import layout, rows


class Heading(NamedTuple):
    """`A =`, with the entries below."""

    name: str


class Assignment(NamedTuple):
    """`name` is None for a matrix that stands alone. `value` is None for a change or other code.

    `text` is the right side, which starts on `line`.
    """

    line: int
    name: str | None
    value: syntax.Node | None
    text: str = ""
    at_prompt: bool = False


Statement: TypeAlias = Heading | Assignment | list[Line]
"""The list is of consecutive lines that are no code."""

_TOKENS = Tokenizer()
_GLANCE = 200
_MOST_TOKENS = 2_000
_MOST_UNCLOSED = 20
_SETS = ("=", ":=", "<-")
_PROMPT = re.compile(r"\s*(?:>>|-->|\w+:?\d*>)")
_ANNOTATION = re.compile(r"(?<=\w)::? *(?:[\w.]*(?:[Aa]rray|Matrix)|list|List)\w*(?:\(\)|\{.*\})?")
_TARGET = re.compile(r"""(?:^|[\s>{])["']?([^\s>({"']+?'??)((?:\(\))*)["']?(?: \(\))?\s*$""")
_SEVERAL = re.compile(r"\s*[\[(]?\s*(\w+(?:\s*,\s*\w+)+)\s*[\])]?\s*=(?!=)")
_IN_PLACE = re.compile(
    r"\b(?:fill_diagonal|putmask|place|put|copyto|\w{1,30}!)\(\s*(\w+)"
    r"|\b(\w{1,60})\.(?:fill|sort|resize|reverse|append|insert|pop)\(|\bout=(\w+)"
    r"|(?:^|[;,]) *([A-Za-z]\w{0,60})(?:\([^()]{0,60}\))?(?:\+\+ *(?:[;,]|$)|-- *;)"
    r"|(?:^|[;,]) *(?:\+\+|--)([A-Za-z]\w{0,60})(?:\([^()]{0,60}\))? *;"
)
# A size, or a continuation mark, says that the entries follow below.
_BELOW = re.compile(r" *(?:\[?[0-9]+[x×][0-9]+(?: [A-Za-z0-9{} ,]+:?)?\]?|\.\.\.|\\)\s*")
_ROW_OF_TABLE = re.compile(r"[^=(\[]*?(?:^|[,;\t]) *[-+]?[0-9.]+ *[,;\t]")
_END_OF_VALUE = re.compile(r"[ \t]*(?:[;,}]|\.?(?=\n|\Z)|(?=(?:and|end)\b))")
_NAME = re.compile(WORD)


def split(text: str) -> Iterator[Statement]:
    """`text` has no comments."""
    for is_loose, group in groupby(_Splitter(text), lambda item: isinstance(item, Line)):
        if is_loose:
            yield [item for item in group if isinstance(item, Line)]
        else:
            yield from (item for item in group if not isinstance(item, Line))


def names_in(text: str) -> frozenset[str]:
    return frozenset(_NAME.findall(text))


class _Target(NamedTuple):
    """`subscript` is as in `A(1, 2) =`, and `update` as in `A +=`. The value starts at `end`."""

    name: str
    subscript: str
    update: bool
    end: int


class _Splitter:
    def __init__(self, text: str) -> None:
        self._text = text
        self._unclosed = 0

    def __iter__(self) -> Iterator[Line | Heading | Assignment]:
        text, start, line, line_end, goes_on = self._text, 0, 1, -1, False
        while start < len(text):
            if start > line_end:
                line_end = text.find("\n", start) % (len(text) + 1)
            found, end, goes_on = self._at(start, line, line_end, goes_on)
            yield from found
            line += text.count("\n", start, end)
            start = end

    def _at(
        self, start: int, line: int, line_end: int, in_code: bool
    ) -> tuple[list[Line | Heading | Assignment], int, bool]:
        """What stands at `start`, where it ends, and whether unfinished code goes on from there."""
        text, is_new_line = self._text, start == 0 or self._text[start - 1] == "\n"
        glance = text[start : min(line_end, start + _GLANCE)]
        found: list[Line | Heading | Assignment] = []
        if any(mark in glance for mark in ("=", "(", "++", "--")):
            code = text[start:line_end] if is_new_line else glance
            several = _SEVERAL.match(code) if is_new_line else None
            names = _NAME.findall(several[1]) if several else []
            if several and (each := self._one_by_one(names, start + several.end(), line)):
                assignments, end = each
                return [*assignments], end, False
            names += [name for change in _IN_PLACE.findall(code) for name in change if name]
            found += [Assignment(line, name, None) for name in names]
        if brackets.starts_matrix(text, start, line_end):
            value, end = self._expression(start, line)
            if not in_code:
                found.append(Assignment(line, None, value, text[start:end]))
            return found, end, in_code
        may_set = any(mark in glance for mark in "=:<") and not _ROW_OF_TABLE.match(glance)
        target = _target(text, start, line_end) if may_set else None
        if target is None:
            rest = text[start:line_end]
            found += [Line(line, rest)] * is_new_line
            return found, line_end + 1, in_code and _goes_on(rest.strip())

        name, subscript, update, start_of_value = target
        if not update and _is_heading(text, start_of_value, line_end, subscript):
            return [*found, Heading(name + subscript)], line_end + 1, False
        value, end = None, start_of_value
        if subscript or update:
            name = name.partition(".")[0] if subscript else name
        elif _starts_rows(text[start_of_value : min(line_end, start_of_value + _GLANCE)]):
            first = Line(line, text[start_of_value:line_end])
            return [*found, Heading(name), first], line_end + 1, False
        else:
            value, end = self._expression(start_of_value, line)
        if value is None or _has_keywords(value):
            value, end = None, self._end_of_code(start_of_value, line, line_end)
        right = text[start_of_value:end]
        at_prompt = bool(_PROMPT.match(text, start, start_of_value))
        found.append(Assignment(line, name, value, right, at_prompt))
        return found, end, value is None and _goes_on(right.rstrip(";,\n\t "))

    def _one_by_one(
        self, names: list[str], start: int, line: int
    ) -> tuple[list[Assignment], int] | None:
        """`a, b = 2, 3` as two statements, and its end, unless a value reads one of the names."""
        found: list[Assignment] = []
        for name in names:
            value, end = self._expression(start, line)
            right = self._text[start:end]
            is_last = len(found) + 1 == len(names)
            if value is None or right.endswith(",") == is_last or names_in(right) & {*names}:
                return None
            found.append(Assignment(line, name, value, right))
            start, line = end, line + right.count("\n")
        return (found, start) if found else None

    def _expression(self, start: int, line: int) -> tuple[syntax.Node | None, int]:
        """The expression that makes up the rest of a statement, if one does, and its end."""
        tokens = list(islice(self._tokens(start, line), _MOST_TOKENS))
        with suppress(syntax.ParseError):
            value, used = syntax.parse_start([token for token, _ in tokens])
            if closing := _END_OF_VALUE.match(self._text, tokens[used - 1][1]):
                return value, closing.end()
        return None, next((end for token, end in tokens if token[0] == "["), start + 1)

    def _tokens(self, start: int, line: int) -> Iterator[tuple[str, int]]:
        """Each token of one statement with its end. Inside parentheses, it goes on over lines."""
        text, depth, position = self._text, 0, start
        while token := next(_TOKENS.scan(text, position, len(text)), None):
            word, position = token[0], token.end()
            if word == "[":
                position = self._end_of_matrix(token.start(), start, line)
                word = text[token.start() : position]
                if text[token.start() - 1].isalnum() and token.start() > start:
                    # Julia's MP[1 2] counts as a call, and so does an index.
                    yield from (("(", position), (word, position))
                    word, depth = ")", depth + 1
            depth += (word == "(") - (word == ")")
            if word == ";" or (depth <= 0 and word in ("\n", ",", *_SETS)):
                return
            if word not in ("\n", "..."):
                yield word, position

    def _end_of_matrix(self, bracket: int, start: int, line: int) -> int:
        text = self._text
        if end := brackets.end_of_matrix(text, bracket):
            return end
        self._unclosed += 1
        if self._unclosed > _MOST_UNCLOSED or brackets.starts_matrix(text, bracket, len(text)):
            line += text.count("\n", start, bracket)
            raise InputError(f"line {line}: this `[` is never closed")
        return bracket + 1

    def _end_of_code(self, start: int, line: int, line_end: int) -> int:
        """The next statement may follow at once, as in `for i = 1:n A(i, i) = 0`."""
        text, depth, position = self._text, 0, start
        while token := next(_TOKENS.scan(text, position, line_end), None):
            word, position = token[0], token.end()
            if word == "[":
                position = self._end_of_matrix(token.start(), start, line)
            depth = max(depth + (word == "(") - (word == ")"), 0)
            if not depth and word in (";", ",", "="):
                return start if word == "=" else position
        return max(position, line_end)


def _target(text: str, start: int, end: int) -> _Target | None:
    """What the first assignment from `start` on sets."""
    outline, position, opened, depth = "", start, start, 0
    for token in _TOKENS.scan(text, start, end):
        word, was_outside = token[0], not depth
        depth = max(depth + (word in ("(", "[")) - (word in (")", "]")), 0)
        if was_outside:
            outline = (outline + text[position : token.start()])[-100:]
        position = token.end()
        if depth:
            opened = token.start() if was_outside else opened
        elif word in (";", ","):
            outline = ""
        elif _is_setting(word) or (
            word == ":" and text[position : position + 80].lstrip(" ")[:1] == "["
        ):
            match = _TARGET.search(_ANNOTATION.sub("", outline))
            subscript = text[opened : token.start()].strip() if match and match[2] else ""
            return match and _Target(match[1], subscript, word not in (*_SETS, ":"), position)
        else:
            outline += word if was_outside else "()"
    return None


def _is_setting(word: str) -> bool:
    is_update = word[-1] == "=" and word[0] in "+-*/^@."
    return is_update or word in _SETS


def _is_heading(text: str, start: int, end: int, subscript: str) -> bool:
    is_empty = layout.EMPTY.fullmatch(text, start, end)
    return bool(is_empty or (not subscript and _BELOW.fullmatch(text, start, end)))


def _starts_rows(value: str) -> bool:
    words = value.partition(";")[0].replace(",", " ").split()
    return rows.is_directive(value) or (len(words) > 1 and all(map(is_numeric, words[:8])))


def _has_keywords(value: syntax.Node) -> bool:
    """`f(A=[…],\\n B=[…])` may set a matrix on each line."""
    return isinstance(value, syntax.Call) and any(
        isinstance(argument, syntax.Call) or (isinstance(argument, str) and argument[0] == "[")
        for key, argument in value.keywords.items()
        if key != "dtype"
    )


def _goes_on(code: str) -> bool:
    """Whether the next line belongs to this expression."""
    return code.count("(") > code.count(")") or code.endswith(("...", "\\", *"-+*/@"))
