"""Split a script that is no Python into tokens and statements, and find the block of each."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from bipartite.errors import InputError
from bipartite.io.declarations import line_end
from bipartite.io.text import entries
from bipartite.io.text.entries import Line
from bipartite.io.text.grammar.tokens import WORD
from bipartite.io.text.scripts import brackets
from bipartite.io.text.scripts.comments import Code
from bipartite.io.text.scripts.languages import Language
from bipartite.io.text.tabular import rows

_TOKEN = re.compile(
    rf"(?:\.\.\.?|\\)[ \t]*\n|\${WORD}(?:->{WORD})*|[%.]?{WORD}(?:[.$]{WORD})*(?:!(?=\.?\())?"
    r"|[0-9]\w*|\0+|-{3,}|-->|<<?-|->>?|::|=>|[=!]==|(?:\.?(?:\*\*|//|<<|>>|[^\w\s,;'()\[\]{}]))="
    r"|\+\+|--|&&|\|\||[^ \t\f\v]"
)
_OPERATORS = ("**", "//", "<<", ">>", *"-+*/\\^|&@%÷⊻⊕⊗")
_UPDATES = {".=", *(f"{dot}{operator}=" for dot in ("", ".") for operator in _OPERATORS)}
_BRACKETS = {pair[0]: re.compile(f"[{re.escape(pair)}]") for pair in ("()", "[]", "{}")}
_REMARK = re.compile(r"\((?:[^()\n]++|\([^()\n]*+\))*+\)")
_NEXT_ROW = re.compile(r"[ \t]*\n[ \t]*\[[^\[\]\n;]*\]")
_DIVIDES = ("else", "elseif", "elif", "then", "case", "otherwise", "catch", "except", "for")
FUNCTIONS = ("function", "def", "macro", "proc", "sub")
_CODE_MARKS = ("=", "(", "[", "{", "<", ">", "++", "--")
_ROW_OF_TABLE = re.compile(r"[^=(\[]*?(?:^|[,;\t]) *[-+]?[0-9.]+ *[,;\t]")
# A size says that the entries follow below.
_BELOW = re.compile(r" *(?:\[?[0-9]+[x×][0-9]+(?: [A-Za-z0-9{} ,]+:?)?\]?)\s*")
_TUPLE = re.compile(r"[ \t]*(?:const )?\w+(?: *, *\w+)+ *=(?!=)")
_PROMPT_SIGNS = (">", ">>", "-->")
MOST_DEPTH = 40
_MOST_UNCLOSED = 20


class Token(NamedTuple):
    """Brackets with all that is in them are one token, whose `text` is the opening one."""

    text: str
    start: int
    end: int
    line: int

    @property
    def is_group(self) -> bool:
        return self.text in _BRACKETS and self.end > self.start + 1


class Place(NamedTuple):
    """Where a statement stands.

    Attributes:
        scope: A number for each function around it.
        always_runs: Whether it is in no branch or loop of its scope.
    """

    line: int
    scope: tuple[int, ...] = ()
    always_runs: bool = True

    def in_branch(self) -> Place:
        return self._replace(always_runs=False)

    def in_function(self, number: int) -> Place:
        return Place(self.line, (*self.scope[:MOST_DEPTH], number))


class Heading(NamedTuple):
    """`A =`, with the entries below."""

    name: str


@dataclass
class Statement:
    """`keyword` stands before the tokens. `indent` is None unless it is the first of its line."""

    line: int
    keyword: str = ""
    tokens: list[Token] = field(default_factory=list)
    indent: int | None = None
    place: Place = field(default=Place(0))


class _Block(NamedTuple):
    """It ends with the statement `last`, or before a line that is indented by at most `indent`."""

    last: int
    indent: int = -1
    place: Place = Place(0)

    def inner(self, number: int, keyword: str) -> _Block:
        if keyword in FUNCTIONS:
            return _Block(self.last, place=self.place.in_function(number))
        is_plain = keyword in ("begin", "module")
        return _Block(self.last, place=self.place if is_plain else self.place.in_branch())


class Splitter:
    """The base of `assignments.Finder`. Start at `_split`, and then `_place`."""

    def __init__(self, code: Code, language: Language) -> None:
        self._text, self._masked, self._language = *code, language
        self._opens, self._closes = {*language.opens.split()}, {*language.closes.split()}
        self._keywords = {*self._opens, *self._closes, *_DIVIDES} if self._opens else set()
        self._has_prose, self._unclosed = language.has_prose, 0

    def _is_assigning(self, token: Token) -> bool:
        if token.text == "<-" and self._has_prose:
            return self._masked[token.end : token.end + 1].isspace()
        return token.text in self._language.assigns or token.text in _UPDATES

    def _inside(self, group: Token) -> list[list[Token]]:
        """The arguments, entries or statements in brackets."""
        parts = []
        position, line = group.start + 1, group.line
        while position < group.end - 1:
            tokens, position, line = self._tokens(position, group.end - 1, line)
            runs = groupby(tokens, lambda token: token.text in ",;")
            parts += [list(run) for is_separator, run in runs if not is_separator]
        return parts

    def _split(self) -> Iterator[Statement | Heading | Line]:
        text, start, line = self._text, 0, 1
        while start < len(text):
            end = line_end(text, start)
            first = Line(line, text[start:end])
            if self._is_row(first.text):
                yield first
                start, line = end + 1, line + 1
                continue
            tokens, following, next_line = self._tokens(start, len(text), line)
            last = max(
                (k for k, token in enumerate(tokens) if self._is_assigning(token)), default=0
            )
            if (
                last
                and self._language.line_ends == "always"
                and (below := self._below(tokens, last))
            ):
                cut = max((k for k in range(last) if tokens[k].text in ",;"), default=0)
                yield from self._statements(tokens[:cut], start)
                yield from below
                following = line_end(text, tokens[last].end) + 1
                next_line = tokens[last].line + 1
            else:
                yield from self._statements(tokens, start)
                is_keyed = any(map(is_key, tokens, tokens[1:]))
                if not (last or is_keyed or brackets.starts_matrix(text, start, end)):
                    yield first
            start, line = following, next_line

    def _is_row(self, line: str) -> bool:
        """Whether it is surely no code, so that its tokens are not needed."""
        if self._has_prose and _ROW_OF_TABLE.match(line[:200]):
            return True
        is_long = len(line) > 200 and self._has_prose
        has_marks = any(mark[0] in line and mark in line for mark in _CODE_MARKS)
        return not has_marks and (is_long or entries.is_plain(line))

    def _below(self, tokens: Sequence[Token], k: int) -> list[Heading | Line]:
        """As a console prints: `A =`, and then rows without brackets."""
        text, sign = self._text, tokens[k]
        rest = text[sign.end : line_end(text, sign.end)]
        before = text[max(sign.start - 100, 0) : sign.start].rpartition("\n")[2]
        target = re.search(r"[^\s>;(]+(\([^()]*\))?(?=(?: \([^()]*\))?\s*$)", before)
        if sign.text not in self._language.assigns or not target:
            return []
        if rest.strip() in ("...", "\\") and len(tokens) > k + 2:
            rest = "" if _are_numbers(text[tokens[k + 1].start : tokens[-1].end]) else rest
        heading = Heading(target[0].strip("\"'") if target[0][0] in "\"'" else target[0])
        if (rows.EMPTY.fullmatch(rest) and "[" not in target[0]) or _BELOW.fullmatch(rest):
            return [heading]
        has_rows = rows.is_directive(rest) or (self._has_prose and _are_numbers(rest))
        return [heading, Line(sign.line, rest)] if has_rows and not target[1] else []

    def _tokens(self, position: int, end: int, line: int) -> tuple[list[Token], int, int]:
        """Those of one line and its continuations, and the position and the line after them."""
        tokens: list[Token] = []
        has_assigned = False
        while match := _TOKEN.search(self._masked, position, end):
            word, position = match[0], match.end()
            if word[-1] == "\n":
                line += 1
                if not self._goes_on(tokens, has_assigned, is_marked=word != "\n"):
                    return tokens, position, line
                continue
            if word in _BRACKETS:
                position = self._closing(match.start(), end, line, has_assigned) or position
            tokens.append(Token(word, match.start(), position, line))
            has_assigned = word != ";" and (has_assigned or self._is_assigning(tokens[-1]))
            line += self._masked.count("\n", match.start(), position)
        return tokens, end, line

    def _goes_on(self, tokens: Sequence[Token], has_assigned: bool, is_marked: bool) -> bool:
        line_ends, last = self._language.line_ends, tokens[-1].text if tokens else ";"
        if self._has_prose:
            is_name = len(tokens) == 1 and tokens[0].end - tokens[0].start < 3
            return (is_marked and is_name) or (has_assigned and (is_marked or last in "-+*/@"))
        if is_marked or line_ends == "always" or last == ";":
            return is_marked
        if line_ends == "never":
            return last != ":"
        is_head = last == "(" and len(tokens) > 1 and tokens[-2].text in ("if", "for", "while")
        is_open = last in ("else", "repeat") or is_head or tokens[-2:][0].text == "function"
        return (is_open and not self._opens) or not re.search(r"[\w\0'(\[{.]", last[-1])

    def _closing(self, start: int, end: int, line: int, has_assigned: bool) -> int | None:
        """The place after the bracket that closes the one at `start`. Prose may leave one open."""
        masked, has_prose, depth = self._masked, self._has_prose, 0
        opener, before = masked[start], masked[max(start - 1, 0) : start]
        if has_prose and opener == "(" and not (has_assigned or before.isalnum()):
            remark = _REMARK.match(masked, start, end)
            return remark and remark.end()
        for bracket in _BRACKETS[opener].finditer(masked, start, end):
            depth += 1 if bracket[0] == opener else -1
            if depth:
                continue
            position = bracket.end()
            # In prose, a row in brackets may have others below it.
            is_one_row = has_prose and all(masked.find(x, start, position) < 0 for x in ";\n")
            if is_one_row and brackets.starts_matrix(self._text, start, position):
                while row := _NEXT_ROW.match(masked, position, end):
                    position = row.end()
            return position
        self._unclosed += 1
        if self._unclosed > _MOST_UNCLOSED or brackets.starts_matrix(self._text, start, end):
            raise InputError(f"line {line}: this `{opener}` is never closed")
        return None

    def _statements(self, tokens: Sequence[Token], start: int) -> list[Statement]:
        if not tokens:
            return []
        found = [Statement(tokens[0].line, indent=tokens[0].start - start)]
        ends = {";", "and", "where"} if self._has_prose else {";"}
        is_tuple = self._has_prose and _TUPLE.match(self._masked, start)
        if self._language.line_ends == "always" and not is_tuple:
            ends.add(",")
        is_defining = False  # Then a colon ends the statement, as in Maple.
        for token in tokens:
            word, current = token.text, found[-1]
            if is_keyword := word in self._keywords:
                # Not so in the middle of prose, nor in `clearvars -except` or Maple's `end if`.
                is_first = all(each.text in _PROMPT_SIGNS for each in current.tokens[:4])
                if is_first and current.keyword == "end" and ":=" in self._language.assigns:
                    is_keyword = word not in self._opens
                elif self._has_prose or word == "except":
                    is_keyword = is_first or word == "end"
            if is_keyword or word in ends or (word == ":" and is_defining):
                found.append(Statement(token.line, word * is_keyword))
                is_defining = False
            else:
                current.tokens.append(token)
                is_defining |= word == ":="
        return [each for each in found if each.keyword or each.tokens]

    def _place(self, statements: Sequence[Statement]) -> None:
        has_prose, opened = self._has_prose, []
        ends = {}  # For each statement that opens a block, the one that closes it, if any does.
        for k, each in enumerate(statements):
            is_pythonic = has_prose and each.tokens and each.tokens[-1].text == ":"
            if each.keyword in self._opens and not is_pythonic:
                opened.append(k)
            elif opened and each.keyword in self._closes:
                ends[opened.pop()] = k
        blocks, indent = [_Block(len(statements))], 0
        for k, each in enumerate(statements):
            if each.indent is not None:
                indent = each.indent
            while k > blocks[-1].last or (each.indent is not None and indent <= blocks[-1].indent):
                blocks.pop()
            word, words = each.keyword, [token.text for token in each.tokens]
            # A line that starts like a branch may be one of Python or R, or else prose.
            is_head = "(" in words[:1] or (":" in words and (word != "for" or "in" in words))
            if k in ends:
                blocks.append(blocks[-1].inner(k, word)._replace(last=ends[k]))
            elif word == "function" and (not has_prose or {"=", "("} & {*words}):
                blocks[1:] = [blocks[0].inner(k, word)]  # In MATLAB, it runs up to the next one.
            elif word in self._opens and not has_prose:
                blocks.append(blocks[-1].inner(k, word))
            elif word and has_prose and is_head:
                blocks.append(blocks[-1].inner(k, word)._replace(indent=indent))
            elif words == ["return"] and len(blocks) == 1:
                blocks[0] = blocks[0].inner(k, word)
            each.place = blocks[-1].place._replace(line=each.line)


def is_key(colon: Token, value: Token) -> bool:
    """As in `A: [1 2]`."""
    return colon.text == ":" and value.text == "["


def _are_numbers(text: str) -> bool:
    words = text[:200].partition(";")[0].replace(",", " ").split()
    return len(words) > 1 and all(map(entries.is_numeric, words[:8]))
