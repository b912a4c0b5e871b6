r"""The tokens of entries, equations and the values in scripts.

>>> Tokenizer().split(r"-np.inf + 2.5e3*p")
['-', 'np', '.', 'inf', '+', '2.5e3', '*', 'p']
>>> Tokenizer(steps=True).split("x(k+1) = max(y[k], 1/2)")
['x(k+1)', '=', 'max', '(', 'y[k]', ',', '1', '/', '2', ')']
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TypeVar

T = TypeVar("T")
WORD = r"[^\W\d]\w*+"
STEP = r"\s*+[(\[]\s*+[A-Za-z]\s*+(?:[-+]\s*+[0-9]{1,30}+\s*+)?+[)\]]"
"""As in x(k+1)."""
FLOOR = "⫽"
"""It stands for Python's //, which rounds down where Julia's does not."""

_NUMBER = r"(?:[0-9]++(?:MARK[0-9]+|\.(?!\.\.))?|\.[0-9]+)(?:[eE][-+]?[0-9]+|[dD][-+]?[0-9]+\b)?"
# Scilab's constants start with %, and LaTeX's with a backslash.
_NAME = rf"%?{WORD}|%[01]\b|\\[A-Za-z]+"
# A quote right after a value is a transpose.
_TEXT = r""""[^"\n]{0,MAX}"|(?<![\w)\]}.'])'[^'\n]{0,MAX}\'""".replace("MAX", "25000")
_OPERATOR = r"\.\.\.|(?:\*\*|//|\.?[-+*/^@]|[=<>!~:.])=|<-(?=\s)|\*\*|//|\.'|::|⊕'"
# As one token, the commonest argument spares large files a fifth of their time.
_ARGUMENT = rf"(?:(?<=\()|(?<=, )){WORD}(?:\(k\)|\(k-[0-9]\)) \+ [0-9]{{1,18}}+(?=\)|, )"
_OTHER = r"[^ \t\f\v]"


class Tokenizer:
    """A token is a number, a name, a quoted text, an operator or any other single character.

    Args:
        mark: The decimal mark.
        steps: Whether a name and its step, as in x(k+1), are one token, and so is a plain
            argument such as x(k) + 3. Then no text is quoted.
    """

    def __init__(self, mark: str = ".", *, steps: bool = False) -> None:
        number = _NUMBER.replace("MARK", "[.,]" if mark == "," else r"\.")
        special = rf"(?i:max|min)\b|{_ARGUMENT}|{WORD}(?:\(k\)|{STEP})" if steps else _TEXT
        common = rf"[(),]|\+(?!=)|[0-9]++(?![.{mark}eEdD])"
        kinds = "|".join([common, special, number, _NAME, _OPERATOR, _OTHER])
        # Passing over spaces in one go makes `split` twice as fast.
        self.pattern = re.compile(rf"[ \t\f\v]*+({kinds})")

    def split(self, text: str) -> list[str]:
        return self.pattern.findall(text.rstrip())


def is_name(token: str) -> bool:
    return token[0].isalpha() or token[0] == "_" or (token[0] in "%\\" and len(token) > 1)


def is_number(token: str) -> bool:
    return "0" <= token[0] <= "9" or (token[0] == "." and token[1:2].isdecimal())


def by_word(table: Mapping[str, T]) -> dict[str, T]:
    """For a table whose keys each list several words, between spaces."""
    return {word: value for words, value in table.items() for word in words.split()}
