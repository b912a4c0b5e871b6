"""What the statements of a script assign, in any language but Python. Only syntax is looked at."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from bipartite.io.text.entries import Line
from bipartite.io.text.grammar.tokens import WORD
from bipartite.io.text.scripts import brackets
from bipartite.io.text.scripts.comments import STRING, Code
from bipartite.io.text.scripts.languages import JULIA, MATLAB, NOTES, POLYMAKE, Language, R
from bipartite.io.text.scripts.statements import (
    FUNCTIONS,
    MOST_DEPTH,
    Heading,
    Place,
    Splitter,
    Statement,
    Token,
    is_key,
)

_NAME = re.compile(rf"(?<!\w){WORD}(?:\.{WORD})*")
_ANNOTATION = re.compile(r"[\w.]*(?:[Aa]rray|Matrix|list|List)\w*")
_OPERAND = re.compile(r"[\w$.%(\[{'*]|->$")
_LABELS_IN_R = ("rownames", "colnames", "dimnames")
_CONDITIONS = ("&&", "||", "?", "if", "else", "for", "while", "repeat", "unless", "foreach")
_PROMPT = re.compile(r"\s*(?:>>|-->|\w+:?\d*>|sage:|In \[\d+\]:)")
_REMARK = re.compile(r"\([^,]*\)")
# Among prose, code is told by its look: `f(A)`, `load data.mat`, or a command such as `setup`.
_CALL = re.compile(r"\s*(?:[\w.!@\[\]]+\(|[a-z]+ \w+\.[a-z]+$)")
_COMMAND = re.compile(r"\s*[a-z]\w+(?: \w+)?$")
_MOST_TOKENS = 1_000

Tokens: TypeAlias = Sequence[Token]


class Assignment(NamedTuple):
    """`name` is None for a matrix that stands alone.

    `text` is the value. It is empty where the statement does not show the name's whole value, as
    in `A(1) = 9`, `A += 1` or `for A in …`.
    """

    place: Place
    name: str | None
    text: str = ""
    at_prompt: bool = False


class OtherCode:
    """A statement that is no assignment."""


Item: TypeAlias = Assignment | OtherCode | Heading | Line
"""A `Line` assigns nothing, and may be prose or a row of numbers."""


def names_in(text: str) -> frozenset[str]:
    """`s.x` counts as `s` too."""
    names = set(_NAME.findall(text))
    return frozenset(names | {name.partition(".")[0] for name in names} if "." in text else names)


class Finder(Splitter):
    """Its `items` are what the code assigns, and the rest of its lines."""

    def __init__(self, code: Code, language: Language) -> None:
        super().__init__(code, language)
        self.items: list[Item] = []
        self._may_be_matlab = "];" in self._masked
        self._at_prompt = False
        found = list(self._split())
        self._place([each for each in found if isinstance(each, Statement)])
        for item in found:
            if not isinstance(item, Statement):
                self.items.append(item)
            elif item.tokens:
                self._statement(item.keyword, item.tokens, item.place)

    def _span(self, tokens: Tokens) -> str:
        return self._text[tokens[0].start : tokens[-1].end] if tokens else ""

    def _names(self, tokens: Tokens) -> list[str]:
        return sorted(names_in(self._masked[tokens[0].start : tokens[-1].end])) if tokens else []

    def _change(self, place: Place, tokens: Tokens) -> None:
        """The names in them get values that are not written out."""
        self.items += [Assignment(place, name) for name in self._names(tokens)]

    def _statement(self, keyword: str, tokens: Tokens, place: Place) -> None:
        self._at_prompt = bool(_PROMPT.match(self._text, tokens[0].start))
        # Among prose, only what stands in a block is surely code: a keyword may be just a word.
        is_code = not (self._has_prose and place.always_runs and not place.scope)
        if keyword in FUNCTIONS and place.scope:
            tokens = self._function(tokens, place)
        elif keyword in ("for", "parfor", "catch") and is_code:
            self._loop(tokens, place)
        text = self._span(tokens)
        if self._expression(tokens, place, 0):
            # MATLAB's `disp p=9` only looks like an assignment.
            if self._language is MATLAB and re.match(r"\w+ +\w", text):
                self.items.append(OtherCode())
        elif place.always_runs and brackets.starts_matrix(text):
            self.items.append(Assignment(place._replace(line=tokens[0].line), None, _trimmed(text)))
        else:
            start = prompt.end() if (prompt := _PROMPT.match(text)) else 0
            is_command = (prompt or self._may_be_matlab) and _COMMAND.match(text, start)
            if is_code or is_command or _CALL.match(text, start):
                self.items.append(OtherCode())

    def _function(self, tokens: Tokens, place: Place) -> Tokens:
        """Its head sets its name and its parameters. This gives what follows them."""
        k = next((k for k, token in enumerate(tokens) if token.text == "("), len(tokens))
        outer = Place(place.line, place.scope[:-1])
        self.items += [Assignment(outer, x.text) for x in tokens[:k][-1:]]
        parameters = self._inside(tokens[k]) if tokens[k:] else []
        self.items += [Assignment(place, _plain(each[0].text)) for each in parameters]
        return tokens[k + 1 :]

    def _loop(self, tokens: Tokens, place: Place) -> None:
        """`for x in values` sets x."""
        if tokens and tokens[0].is_group and (len(tokens) == 1 or self._language is R):
            tokens = [token for part in self._inside(tokens[0]) for token in part]
        cuts = [k for k, x in enumerate(tokens) if x.text in ("in", "∈", "=", "from", "to")]
        self._change(place, tokens[: cuts[0] if cuts else 1])
        for k in cuts[1:]:
            self._change(place, tokens[k - 1 : k])

    def _expression(self, tokens: Tokens, place: Place, depth: int) -> bool:
        """Find the assignments in it, and say whether one stands outside all brackets."""
        if len(tokens) > _MOST_TOKENS:
            tokens, place = tokens[:_MOST_TOKENS], place.in_branch()
        language, signs = self._language, []
        for k, token in enumerate(tokens):
            following = tokens[k + 1 : k + 2]
            if token.is_group:
                self._brackets(token, tokens[k - 1].text if k else "", place, depth)
            elif language is JULIA and token.text == "=" and k > 1 and tokens[k - 1].text == "(":
                place = place.in_function(-token.start)  # As in `f(x) = x + 1`.
                self._function(tokens[k - 2 : k], place)
            elif self._is_assigning(token) or (
                self._has_prose and following and is_key(token, *following)
            ):
                signs.append((k, place._replace(line=token.line)))
            elif token.text in ("++", "--"):
                is_code = token.text == "++" or k in (0, len(tokens) - 1)  # Else it may be a dash.
                for operand in filter(None, (tokens[_start_of(tokens, k) : k], following)):
                    touches = token.start == operand[-1].end or token.end == operand[0].start
                    if not self._has_prose or (touches and is_code):
                        self._change(place, operand[:1])
            elif token.text in ("->", "->>") and language is R:
                self._change(place, following)
            else:
                place = self._place_after(tokens, k, place)
        for k, where in reversed(signs):
            self._assign(tokens, k, where, is_last=k == signs[-1][0])
        return bool(signs)

    def _place_after(self, tokens: Tokens, k: int, place: Place) -> Place:
        """A word within a statement may put the rest of it in a function, a branch or a loop."""
        word, language = tokens[k].text, self._language
        if (word in FUNCTIONS and not language.opens) or (word == "->" and language is JULIA):
            return place.in_function(-tokens[k].start)
        if word not in _CONDITIONS or (self._has_prose and word.isalpha()):
            return place
        if word in ("for", "foreach") and language in (R, POLYMAKE):
            self._loop(tokens[k + 1 : k + 3], place)
        return place.in_branch()

    def _brackets(self, group: Token, before: str, place: Place, depth: int) -> None:
        # Only brackets with one of these marks can hold an assignment. So large matrices are fast.
        marks = ["=", "<-", "->", "++", "--", *[":"] * (group.text == "{")]
        if depth > MOST_DEPTH or all(
            self._masked.find(m, group.start, group.end) < 0 for m in marks
        ):
            return
        is_call = group.text == "(" and re.match(r"[\w$.]", before) and before not in _CONDITIONS
        for part in self._inside(group):
            sign = part[1].text if len(part) > 2 else ""
            is_keyed = sign in ("=", ":=") if is_call else (sign, part[0].text[0]) == (":", STRING)
            if is_keyed and self._language is not MATLAB:
                # `f(A=[1])` and `{"A": [1]}` name a matrix. In Octave, `f(p=1)` sets p.
                key, _, *part = part
                name, text = _plain(self._span([key])), self._span(part)
                if name[:1].isupper() and brackets.starts_matrix(text):
                    self.items.append(Assignment(place._replace(line=part[0].line), name, text))
                elif self._language is NOTES and key.text.islower() and name != text:
                    self.items.append(Assignment(place, name))
            self._expression(part, place.in_branch(), depth + 1)

    def _assign(self, tokens: Tokens, k: int, place: Place, is_last: bool) -> None:
        """Only the last assignment of a statement has a value that can be read."""
        right = tokens[k + 1 :]
        if self._has_prose and (formula := _formula(tokens, k)):
            text = _trimmed(self._span(right)) if is_last else ""
            self.items.append(Assignment(place, self._span(formula), text, self._at_prompt))
            return
        targets, values = _targets(tokens, k), [right]
        if len(targets) > 1:
            commas = [-1, *(j for j, token in enumerate(right) if token.text == ","), len(right)]
            values = [right[start + 1 : end] for start, end in pairwise(commas)]
        # `a, b = 2, 3` is two statements, unless a value reads one of the names.
        is_paired = len(targets) == len(values) and (
            len(targets) == 1 or {*self._names(tokens[:k])}.isdisjoint(self._names(right))
        )
        if not is_paired:
            # In notes, the commas may also end commands, as in `clc, A = […]`.
            last = right if self._has_prose and len(values) == 1 else []
            values = [last if target is targets[-1] else [] for target in targets]
        for target, value in zip(targets, values, strict=True):
            self._store(target, tokens[k].text, value if is_last else [], place)

    def _store(self, target: Tokens, sign: str, value: Tokens, place: Place) -> None:
        text = _trimmed(self._span(value))
        place = place._replace(line=(value if "[" in text else target)[0].line)
        has_remark = target[-1].text == "(" and _is_spaced(target, len(target) - 1)
        if self._has_prose and text[:1] == "[" and has_remark:
            target = target[:-1]  # As in "A (min-plus) = […]".
        # The names in `[a, b] =` and in R's `diag(A) <-` are set, and not those in an index.
        sets_labels = target[0].text in _LABELS_IN_R
        is_of_r = ("<-" in sign or self._language is R) and not sets_labels
        for k, token in enumerate(target):
            is_remark = self._has_prose and _REMARK.match(self._span([token]))
            is_list = (k == 0 or _is_spaced(target, k)) and not is_remark
            if token.is_group and (is_list or (is_of_r and token.text == "(")):
                self._change(place, [token])
        if not (target[0].is_group or (sets_labels and len(target) > 1)):
            is_whole = len(target) == 1 and sign in (*self._language.assigns, ":")
            name = _plain(self._span(target[:1]))
            self.items.append(Assignment(place, name, text if is_whole else "", self._at_prompt))


def _targets(tokens: Tokens, sign: int) -> list[Tokens]:
    """Those that end at `sign`, between commas: each a name with its indices or fields."""
    k = _start_of(tokens, sign)
    mark = tokens[k - 1].text if k > 1 else ""
    # As in `A::Matrix{Int} =` and `A: np.ndarray =`.
    is_annotated = mark == "::" or (mark == ":" and _ANNOTATION.fullmatch(tokens[k].text))
    end = k - 1 if is_annotated else sign
    targets = [tokens[(start := _start_of(tokens, end)) : end]]
    while start > 1 and tokens[start - 1].text == ",":
        end = start - 1
        targets.append(tokens[(start := _start_of(tokens, end)) : end])
    return targets[::-1] if targets[0] else []


def _formula(tokens: Tokens, sign: int) -> Tokens:
    """In notes, `A' =`, `A_{1} =` and `A*B =` name a matrix, and set neither A nor B."""
    start = _start_of(tokens, sign)
    if tokens[sign].text not in ("=", ":=") or start == sign:
        return ()
    operator = tokens[start - 1].text if start > 1 else ""
    if operator in {*"+/^⊕⊗"} or (operator == "-" and not _is_spaced(tokens, start)):
        return tokens[_start_of(tokens, start - 1) : sign]
    if operator == "*" and _OPERAND.match(tokens[start - 2].text):
        return tokens[_start_of(tokens, start) : sign]
    is_marked = tokens[sign - 1].text in "'*" or tokens[start].text.endswith("_")
    return tokens[start:sign] if is_marked else ()


def _start_of(tokens: Tokens, end: int) -> int:
    """Where the name starts whose indices and fields end before `end`."""
    k = max(end - 1, 0)
    while k > 0 and _OPERAND.match(tokens[k - 1].text):
        is_field = tokens[k].text[0] in ".'*" or "->" in (tokens[k].text, tokens[k - 1].text)
        if not (tokens[k].is_group or is_field):
            break
        k -= 1
    return k


def _is_spaced(tokens: Tokens, k: int) -> bool:
    return k > 0 and tokens[k - 1].end < tokens[k].start


def _plain(name: str) -> str:
    """Perl's `$m->x` and R's `m$x` as `m.x`, and a key without its quotes."""
    return name.strip("\"'").lstrip("$").replace("->", ".").replace("$", ".")


def _trimmed(text: str) -> str:
    """Without the full stop of a sentence."""
    return text[:-1] if text.endswith(("].", ").")) else text
