"""Find a script's comments and strings, by the rules of its language. Lines keep their numbers.

Pygments' lexers serve for Julia, R, GAP and Python. Those for MATLAB, Octave and Scilab know no
nested or inline block comments, and Perl's takes polymake's `<Max>` for a string, so these
languages have rules of their own here.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import NamedTuple

from bipartite.errors import InputError
from bipartite.io.source import Source
from bipartite.io.text import titles
from bipartite.io.text.scripts.languages import MATLAB, NOTES, Language, language_of

STRING = "\0"
_COMMENTS = ("%", "#", "//", "/*", "(*", "..", "\n=", '"""', "'''")
_QUOTES = ("'", '"', "`")
_LATE_BLOCK = re.compile(r"^[ \t]*+[^%#\n]++[%#]\{[ \t]*$", re.MULTILINE)
_OCTAVE_NAME = re.compile(r"# name: (\w+)\s*")


class Code(NamedTuple):
    """Two texts of one length, without comments. In `masked`, a string is a run of `STRING`."""

    text: str
    masked: str


def without_comments(text: str, source: Source) -> str:
    return code_of(text, language_of(source)).text if _has(text, _COMMENTS) else text


def _has(text: str, marks: tuple[str, ...]) -> bool:
    return any(mark[-1] in text and mark in text for mark in marks)


def code_of(text: str, language: Language) -> Code:
    if not _has(text, _COMMENTS + _QUOTES):
        return Code(text, text)
    if language in (MATLAB, NOTES) and "%}" in text and (doubt := _LATE_BLOCK.search(text)):
        line = text.count("\n", 0, doubt.start()) + 1
        raise InputError(
            f"line {line}: after code, `%{{` opens a block in Octave but not in MATLAB"
        )
    kept: list[str] = []
    masked: list[str] = []
    has_only_rows, position = "[" not in text, 0
    for kind, tokens in groupby(_lexer(language.lexer)(text), lambda token: token[0]):
        if kind == "Error" and masked and masked[-1].endswith(STRING):
            line = text.count("\n", 0, position) + 1
            raise InputError(f"line {line}: this string is never closed")
        part = "".join(value for _, value in tokens)
        is_first, position = text[position - 1 : position] in ("", "\n"), position + len(part)
        # Of a comment only the line ends stay, unless it names a matrix, as "# B" does above rows.
        if kind == "Comment" and is_first and (name := _OCTAVE_NAME.fullmatch(part)):
            part = f"{name[1]} ="
        elif kind == "Comment" and not (is_first and has_only_rows and titles.name_in([part])):
            part = "\n" * part.count("\n") or " "
        elif kind == "Continued":  # It goes on over lines of comment.
            part = "...\n" * part.count("\n") + "..."
        elif kind == "String" and "\n" in part:
            part, kind = '""' + "\n" * part.count("\n"), "Text"
        kept.append(part)
        masked.append(STRING * len(part) if kind == "String" else part)
    return Code("".join(kept), "".join(masked))


@cache
def _lexer(key: str) -> Callable[[str], Iterator[tuple[str, str]]]:
    """From a text to its parts, each with its kind: Comment, Continued, String, Error or Text."""
    from pygments.lexer import RegexLexer, inherit
    from pygments.lexers import find_lexer_class_by_name
    from pygments.token import Comment, Error, Keyword, String, Text

    # One token for a run of numbers keeps large matrices fast.
    is_scilab = key == "scilab"
    infinity = "%inf" if is_scilab else "[Ii]nf(?:inity)?"
    numbers = rf"[-0-9](?:[-+0-9,; \t]++|\.[0-9]|{infinity}\b)*+", Text
    other = r"[\s\S]", Text
    block = r"^[ \t]*[%#]\{[ \t]*$", Comment, "block"
    slash_star = r"/\*[\s\S]*?(?:\*/|\Z)", Comment
    transpose = r"""(?<=[\w)\]}'".])'""", Text
    quoted = r"""'(?:[^'\n]|'')*+'|"(?:[^"\\\n]|\\.|""){0,999}+"|"[^"\n]*+\"""", String
    escaped = r"""'(?:[^'\\]|\\[\s\S])*+'?|"(?:[^"\\]|\\[\s\S])*+"?""", String
    continued = r"\.\.\..*(?:\n[ \t]*[%#](?!\{).*)*+", Keyword.Continued
    matlab = [
        *([slash_star, (r"%\w+|#\(", Text)] if is_scilab else [block, (r"(?<=-)%inf\b", Text)]),
        (r"(?:[%#]|//).*", Comment),
        continued,
        *[(r"\.\.(?=[ \t]*(?://.*)?$).*", Keyword.Continued)] * is_scilab,
        transpose,
        quoted,
        (r"[\[{]", Text, "list"),
        (r"\(", Text, "call"),
    ]
    # Outside square brackets a space may stand before a transpose, but not after a command.
    outside = [(r"(?<=[\w)\]}])[ \t]+'|[0-9](?:[- \t]*+\.?[0-9]++)*+|\w+|[ \t]+", Text), other]
    # A run of plain code is one token. It stops before a word that may be a command with a text.
    operand = r"\w++(?:\([\w ,+*-]*+\))?+"
    run = rf"(?:\n?+{operand}(?: *+[-+*=,;] *+)++(?![ \t]*+\w*+[ \t]*+'))++", Text
    notes = [
        # The commonest parts come first, since the rules are tried in turn.
        (r"[%#] +[A-Za-z].*", Comment),
        (r"""\n*+\w(?:[^%#/'".\n)]++|\.(?!\.\.)|\)(?! *(?://|%) *[0-9.])|\n(?=\w))*+""", Text),
        block,
        (r"#=[ \t]*$", Comment, "julia"),
        (r"#=.*=#", Comment),
        (r"(?<![^\s;])" + slash_star[0], Comment),
        (r"""^[ \t]*("{3}(?!")|'{3})[\s\S]*?(?:\1|\Z)""", Comment),
        (r"%(?i:inf|nan)\b|#\(|#[0-9]+\b(?![^=\n]{0,200}=)|#N/A|#[A-Z/0]+[!?]", Text),
        (r"%[01](?=\s*(?:[-+,;)\]%0-9]|$))", Text),
        (r"(?<=[^%\n])%(?:(?:zeros|ones|eye)\(|top(?=\s*[-,;\]%0-9]))", Text),
        (r"(?<=[0-9])(?://[0-9]|%(?! +[A-Za-z]))|//=|(?<=\)) *(?://|%) *[0-9.]+ *$", Text),
        (r"(?:[%#]|//).*", Comment),
        (rf"(?=\.\.\.[^\]\n]{{0,200}}$){continued[0]}", Keyword.Continued),
        transpose,
        quoted,
        (r"""(?:[^%#/'".\n)]++|\.(?!\.\.)|\)(?! *[/%]))++""", Text),
        other,
    ]
    roots: dict[str, Sequence[object]] = {
        "notes": notes,
        "matlab": [run, *matlab, (r"(?<![^\n;,])[ \t]*\w+[ \t]+(?=')", Text), *outside],
        "maple": [(r"#.*|\(\*[\s\S]*?(?:\*\)|\Z)", Comment), escaped, numbers, other],
        "perl": [(r"(?<!\$)#.*|^=\w[\s\S]*?(?:^=cut|\Z)", Comment), escaped, numbers, other],
        "gap": [(r'"{3}[\s\S]*?(?:"{3}|\Z)|\'\\?.\'', String), escaped, numbers, inherit],
    }
    root = roots.get("matlab" if is_scilab else key, [numbers, inherit])
    states = {
        "root": root,
        "list": [*matlab, (r"[\]}]", Text, "#pop"), numbers, (r"\w+|[ \t]+", Text), other],
        "call": [*matlab, (r"\)", Text, "#pop"), *outside],
        "block": [block, (r"^[ \t]*[%#]\}[ \t]*$", Comment, "#pop"), (r".+|\n", Comment)],
        "julia": [("#=", Comment, "#push"), ("=#", Comment, "#pop"), (r"[^#=]+|.", Comment)],
    }
    base = find_lexer_class_by_name(key) if inherit in root else RegexLexer
    lexer = type("Lexer", (base,), {"tokens": states})()

    # Julia's :name is a symbol, which has no quotes.
    kinds = {String.Symbol: "Text", Keyword.Continued: "Continued"}
    kinds |= {String: "String", Comment: "Comment", Error: "Error"}

    @cache
    def kind_of(token: object) -> str:
        return next((kind for family, kind in kinds.items() if token in family), "Text")

    return lambda text: ((kind_of(t), part) for _, t, part in lexer.get_tokens_unprocessed(text))
