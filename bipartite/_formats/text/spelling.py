"""The ways of writing steps and tropical operators, brought to one."""

from __future__ import annotations

import re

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


def with_plain_operators(text: str) -> str:
    if "\\" in text:
        text = _MACRO.sub(lambda match: _OPERATORS[match[1]] + "'" * bool(match[2]), text)
    if "⊕" not in text and "⊗" not in text and "⊙" not in text:
        return text
    return _JUXTAPOSED.sub(r"\1 ⊗ ", text.replace("⊙", "⊗").replace("⊗'", "⊗"))
