"""The languages of scripts, and the rules in which they differ."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Literal

from bipartite.io.declarations import OPENING
from bipartite.io.source import Source
from bipartite.io.text import titles
from bipartite.io.text.grammar.tokens import by_word

_OF_OCTAVE = (
    "end endif endfor endparfor endwhile endswitch endfunction endspmd end_try_catch "
    "end_unwind_protect until"
)


@dataclass(frozen=True)
class Language:
    """The defaults are for notes: prose, rows of numbers, and code of no known language.

    Attributes:
        lexer: Its key in `comments` and `constructors`.
        assigns: The operators that assign.
        opens: The words that start a block.
        closes: The words that end one.
        line_ends: Whether a line's end "always" ends a statement, "never" does, or does so if
            the statement is "complete".
        inner_brackets: Whether they are "rows", "blocks" to be joined, or "either".
        has_prose: Whether prose may stand among the code.
    """

    lexer: str = "notes"
    assigns: tuple[str, ...] = ("=", ":=", "<-")
    opens: str = "if for parfor while switch select try do unwind_protect let function def"
    closes: str = f"{_OF_OCTAVE} fi od"
    line_ends: Literal["always", "complete", "never"] = "always"
    inner_brackets: Literal["rows", "blocks", "either"] = "either"
    has_prose: bool = True


NOTES = Language()
_CODE = Language(
    assigns=("=",), closes="end", line_ends="complete", inner_brackets="rows", has_prose=False
)
MATLAB = replace(
    _CODE,
    lexer="matlab",
    opens="if for parfor while switch try do unwind_protect spmd function",
    closes=_OF_OCTAVE,
    line_ends="always",
    inner_brackets="blocks",
)
SCILAB = replace(MATLAB, lexer="scilab", opens="if for while select switch try function")
JULIA = replace(
    _CODE,
    lexer="julia",
    opens="if for while try do let quote struct begin module function macro",
    inner_brackets="either",
)
R = replace(_CODE, lexer="r", assigns=("=", "<-", "<<-"), opens="")
GAP = replace(
    _CODE,
    lexer="gap",
    assigns=(":=",),
    opens="if do repeat function",
    closes="end fi od until",
    line_ends="never",
)
MAPLE = replace(GAP, lexer="maple", opens="if do try proc module", closes="end fi od")
POLYMAKE = replace(_CODE, lexer="perl", opens="", line_ends="never")
PYTHON = replace(_CODE, lexer="python")
SAGE = replace(_CODE, lexer="sage")

BY_SUFFIX = by_word(
    {
        ".m": MATLAB,
        ".sce .sci": SCILAB,
        ".jl": JULIA,
        ".r": R,
        ".g .gap .gi": GAP,
        ".mpl": MAPLE,
        ".pl .poly": POLYMAKE,
        ".py": PYTHON,
        ".sage": SAGE,
    }
)
BY_NAME = by_word(
    {
        "sage": SAGE,
        "julia": JULIA,
        "octave matlab": MATLAB,
        "scilab": SCILAB,
        "r ir": R,
        "gap": GAP,
        "maple": MAPLE,
        "polymake": POLYMAKE,
        "python": PYTHON,
    }
)
"""As a notebook names its kernel, and a fence of Markdown its code."""
_SIGNS = {
    PYTHON: r"^(?:import [a-z][\w., ]*$|from [\w.]+ import |def \w+\(.*:$|\w+ *= *np\.)",
    JULIA: r"^using [A-Z][\w, ]*$",
    POLYMAKE: r"\$\w+ *= *new Matrix<",
    R: r"^(?:> )?[\w.]+ *(?:<-|=) *(?:matrix|rbind|cbind)\(\s*(?:data *= *)?c\(",
}
_VALUES = re.compile(r"=|<-|\[\s*[-\[0-9]|^[ \t|]*-?[0-9.]+[ \t,;|]+-?[0-9]", re.MULTILINE)
_ASSIGNS = re.compile("=|<-")
_PROMPTED = re.compile(r"^(?:\w*>+|-->|sage:|In \[)", re.MULTILINE)


def language_of(source: Source) -> Language:
    """By the suffix, or else by a line that only one language has, unless a document quotes it."""
    opening = source.text[:OPENING]
    if source.suffix in BY_SUFFIX or source.fences or "```" in opening or "\\begin{doc" in opening:
        return BY_SUFFIX.get(source.suffix, NOTES)
    return next((each for each, sign in _SIGNS.items() if re.search(sign, opening, re.M)), NOTES)


def script_of(source: Source) -> tuple[str, Language]:
    """A document is the script in its fences, if they name one language and hold all its values."""
    named = {line: BY_NAME.get(x) or BY_SUFFIX.get(f".{x}") for line, x in source.fences.items()}
    languages = {each for each in named.values() if each}
    if len(languages) == 1:
        code, prose, is_code = [], [], False
        for number, line in enumerate(source.text.split("\n"), 1):
            is_code = bool(named.get(number, is_code))
            code.append(line if is_code else "")
            prose.append("" if is_code else line)
        script = "\n".join(code)
        is_whole = _ASSIGNS.search(script) and not _VALUES.search("\n".join(prose))
        has_titles = any(titles.name_in([line]) for line in prose if line)
        if is_whole and not (has_titles or _PROMPTED.search(script)):
            return script, languages.pop()
    return source.text, language_of(source)
