"""The ways of writing equations, their steps and their operators, brought to one."""

from __future__ import annotations

import re

from bipartite.errors import InputError
from bipartite.io.text.grammar import values
from semiring import notation

_OPERATORS = {
    "oplus": "⊕",
    "otimes": "⊗",
    "odot": "⊗",
    "vee": "∨",
    "lor": "∨",
    "wedge": "∧",
    "land": "∧",
}
_MACRO = re.compile(rf"\\({'|'.join(_OPERATORS)})(?![A-Za-z])(\^\{{?\\prime\}}?)?")
_SHIFTED_SCRIPT = re.compile(
    r"[_^][{(]\(?(?:[^{}()\n]{0,40},\s*)?([A-Za-z])\s*[-+]\s*[0-9]+\)?[})]"
)
# A number right before a variable or a bracket, as in 3x(k).
_JUXTAPOSED = re.compile(
    r"(?<![\w.])((?:[0-9]++(?:[.,/][0-9]++)?+|\(-[0-9./]+\)))(?![eE][-+]?[0-9]) *(?=[^\W\d]|\()"
)
_TROPICAL_POWER = re.compile(r"\^ *(?:[{(] *⊗ *(-?[0-9]+) *[})]|⊗ *(-?[0-9]+))")
_EQUATION_NUMBER = re.compile(r"\((?<=[ \t]\()[0-9]+(?:\.[0-9]+)?[a-z]?\)(?=[ \t]*(?:;|$))", re.M)
_RANGE_OF_STEPS = re.compile(
    r",[ \t]*+(?:for (?:all )?|\\forall|∀)? *+[knt] *+(?:>=?|[≥∈]|\\geq?\b|\\in\b|= *[01] *,)"
    r"[^;=\n]*+(?!=)"
)
# Read as a separator, such a comma leaves a constant alone.
_LIST_ARGUMENT = re.compile(r"\((?:(?<=\b[Mm]ax\()|(?<=\b[Mm]in\()) *\[")
_DOUBTFUL_COMMA = re.compile(r"[0-9],[0-9]++ *[,;)]|[,;(] *-?[0-9]++,[0-9]")
_OTHER_SEPARATOR = re.compile(r", +[^\s;]|\((?:[^();]|\([^()]*\))*+;")


def without_ranges(text: str) -> str:
    """Without the k ≥ 0 after an equation. Where there are no steps, that would be a constraint."""
    return _RANGE_OF_STEPS.sub("", text)


def without_lists(text: str) -> str:
    """max([a, b]) is max(a, b)."""
    if not _LIST_ARGUMENT.search(text):
        return text
    chars, opened = list(text), []
    starts = {match.end() - 1 for match in _LIST_ARGUMENT.finditer(text)}
    for bracket in re.finditer(r"\[|\](\s*\))?", text):
        if bracket[0] == "[":
            opened.append(bracket.start())
        elif opened and (start := opened.pop()) in starts and bracket[1]:
            chars[start] = chars[bracket.start()] = " "
    return "".join(chars)


def with_plain_steps(text: str) -> str:
    """x_{k+1} as x(k+1), and a_{1,k} as a1(k), if some subscript shows that k counts steps."""
    shown = _SHIFTED_SCRIPT.search(text) if "_" in text or "^" in text else None
    if shown is None:
        return text
    step = rf"{shown[1]}(?:\s*[-+]\s*[0-9]+)?"

    def moved(match: re.Match[str]) -> str:
        index = re.sub(r"\W+", "_", (match["index"] or "").strip())
        joint = "_" * (bool(index) and not index.isdecimal())
        return f"{joint}{index}({match['step'] or shown[1]})"

    index = r"(?:(?P<index>[^{}()\n]{1,40}),\s*)?"
    script = rf"[_^][{{(]\(?{index}(?P<step>{step})\)??[}})](?:(?<=\))\}})?"
    return re.sub(rf"{script}|_{shown[1]}\b", moved, text)


def _with_plain_operators(text: str) -> str:
    if "\\" in text:
        text = _MACRO.sub(lambda match: _OPERATORS[match[1]] + "'" * bool(match[2]), text)
    if "⊕" not in text and "⊗" not in text and "⊙" not in text:
        return text
    text = _TROPICAL_POWER.sub(r"*\1\2", text.replace("⊙", "⊗").replace("⊗'", "⊗"))
    for number in _JUXTAPOSED.finditer(text) if values.parameters.get() else ():
        name = re.match(r"\w*", text[number.end() : number.end() + 100])
        if name and values.parameter_named(name[0]):
            line = text.count("\n", 0, number.start()) + 1
            raise InputError(
                f"line {line}: beside ⊕ and ⊗, `{notation.brief(number[0] + name[0])}` may be a "
                "sum or a product; write * or ⊗ in it"
            )
    return _JUXTAPOSED.sub(r"\1 ⊗ ", text)


def plain(text: str, decimal: str | None) -> str:
    """`decimal` is the decimal mark, if the user has named it."""

    def unless_operand(number: re.Match[str]) -> str:
        """An equation's number, as in (2.1), is left out."""
        before = text[max(number.start() - 200, 0) : number.start()].rstrip()
        return number[0] if before.endswith((*"-+*/^=<>≤≥⊕⊗⊙∨∧'", "times", "plus")) else ""

    text = _EQUATION_NUMBER.sub(unless_operand, text)
    # In max(x + 2,5; y), the comma may be a decimal mark.
    has_doubts = decimal is None and re.search(",(?<=[0-9],)[0-9]", text)
    for number, line in enumerate(text.split("\n") if has_doubts else [], 1):
        if (found := _DOUBTFUL_COMMA.search(line)) and _OTHER_SEPARATOR.search(line):
            raise InputError(
                f"line {number}: the comma in `{notation.brief(found[0].strip(',;() '))}` may be "
                "a decimal mark or not; say which with --decimal , or --decimal ."
            )
    return _with_plain_operators(text)
