"""Any name as LaTeX that needs only amsmath."""

from __future__ import annotations

import re
import unicodedata

from semiring.errors import printable

_SPECIALS = {char: "\\" + char for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def _greek_macro(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return "\\" + (name.title() if letter.isupper() else name)


_GREEK = {letter: _greek_macro(letter) for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"} | {
    "ς": r"\varsigma",
    "ϑ": r"\vartheta",
    "ϖ": r"\varpi",
    "ϱ": r"\varrho",
    "ϕ": r"{\phi}",
    "ϵ": r"{\epsilon}",
}
# pdfLaTeX stops at each of these in text. No two share a formula, so that files read back.
_FORMULAS = (
    _GREEK
    | {a: rf"\mathrm{{{b}}}" for a, b in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)}
    | {a: rf"\acute{{{_GREEK[b]}}}" for a, b in zip("άέήίύώ", "αεηιυω", strict=True)}
    | {char: f"{{}}_{digit}" for digit, char in enumerate("₀₁₂₃₄₅₆₇₈₉")}
    | {char: f"{{}}^{digit}" for digit, char in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
    | {"ό": r"\acute{\mathrm{o}}", "ℓ": r"\ell", "∞": r"\infty", "′": r"{}^\prime", "−": "-"}
)
_GREEK_LATEX = {char: rf"\ensuremath{{{formula}}}" for char, formula in _FORMULAS.items()}
_ESCAPES = str.maketrans(_SPECIALS | _GREEK_LATEX)

_LETTERS = {macro[1:] for macro in _GREEK.values() if macro[0] == "\\"}
_LETTERS |= {"varepsilon", "varphi", "ell", "hbar", "aleph", "wp", "infty", "prime", "max", "min"}
_DECORATIONS = {"hat", "bar", "tilde", "vec", "dot", "ddot", "dddot", "ddddot", "check", "breve"}
_DECORATIONS |= {"acute", "grave", "mathring", "overline", "widehat", "widetilde", "boldsymbol"}
_DECORATIONS |= {"mathrm", "mathbf", "mathit", "mathcal", "mathsf"}
_MACRO = re.compile(r"\\([A-Za-z]+)(\{?)")
_BRACKET = re.compile(r"\\(?:left|right)(?:\\\||\||\\langle|\\rangle)")
_WORD = r"[A-Za-z0-9,.+*'()\[\]\-]"
_ITEM = r"[A-Za-z0-9]"
_SCRIPTS = re.compile(rf"{_WORD}+(?:_{_ITEM}(?:\^{_ITEM})?|\^{_ITEM}(?:_{_ITEM})?)?")


def escape_latex(text: str) -> str:
    """Keep text as text, inside `\\text{...}`."""
    return printable(" ".join(unicodedata.normalize("NFC", text).split())).translate(_ESCAPES)


def as_text(name: str) -> str:
    """A name as text within a formula. Greek letters stand outside `\\text`, for MathJax."""
    runs = re.split(f"([{''.join(_FORMULAS)}])", name)
    parts = [_FORMULAS.get(run) or rf"\text{{{escape_latex(run)}}}" for run in runs if run]
    return parts[0] if len(parts) == 1 and name not in _FORMULAS else "{" + " ".join(parts) + "}"


def is_formula(latex: str) -> bool:
    """Whether it is known letters with accents and indices, which is sure to compile."""

    def known(match: re.Match[str]) -> str:
        if match[1] in _LETTERS:
            return "x" + match[2]
        return "{" if match[1] in _DECORATIONS and match[2] else match[0]

    def plain(match: re.Match[str]) -> str:
        return "x" if _SCRIPTS.fullmatch(match[1].replace(" ", "")) else "?"

    rest, count = _MACRO.sub(known, _BRACKET.sub("", latex)), 1
    while count:
        rest, count = re.subn(r"\{([^{}]*)\}", plain, rest)
    return _SCRIPTS.fullmatch(rest) is not None
