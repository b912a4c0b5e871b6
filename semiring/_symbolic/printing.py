"""Any value as text or as LaTeX, however long its numbers are.

Python refuses `str` of an integer past 4,300 digits, and so do sympy's printers and the `repr` of
a dataclass. That limit guards the whole process, so it is left as it is.
"""

from __future__ import annotations

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from semiring._symbolic.constants.enclosures import is_huge
from semiring._symbolic.numbers import to_text
from semiring.errors import printable

# Python's limit can be set as low as 640 digits.
_LONG_BITS = 2_000


def text(value: object) -> str:
    """As `str`."""
    if type(value) is int or type(value) is Fraction:
        return to_text(value)
    return source(value) if isinstance(value, sympy.Basic | tuple | list) else str(value)


def source(value: object) -> str:
    """As `repr`."""
    if isinstance(value, sympy.Basic):
        return str(_Text(_settings(value)).doprint(value))
    if type(value) is int:
        return to_text(value)
    if type(value) is Fraction:
        return f"Fraction({to_text(value.numerator)}, {to_text(value.denominator)})"
    if type(value) is tuple:
        return "(" + ", ".join(map(source, value)) + "," * (len(value) == 1) + ")"
    if type(value) is list:
        return "[" + ", ".join(map(source, value)) + "]"
    return repr(value)


def literal(expression: sympy.Expr) -> str:
    """Text that pastes back exactly, which t + 1/3 would not."""
    return str(_Text(_settings(expression) | {"sympy_integers": True}).doprint(expression))


def latex(expression: sympy.Basic) -> str:
    """As `sympy.latex`. A name that is no formula is set as text."""
    settings = _settings(expression)
    return str(_Latex(settings | {"root_notation": False} if settings else {}).doprint(expression))


@lru_cache(maxsize=1 << 14)
def is_sortable(expression: sympy.Basic) -> bool:
    """Whether sympy can sort the terms: it prints the bases of powers, and evaluates constants."""
    for call in expression.atoms(sympy.Pow, sympy.Function):
        for part in call.args:
            if getattr(part, "is_Rational", False):
                if call.is_Pow and max(abs(part.p), part.q).bit_length() > _LONG_BITS:
                    return False
            elif is_huge(part):
                return False
    return True


def _settings(expression: sympy.Basic) -> dict[str, object]:
    return {} if is_sortable(expression) else {"order": "none"}


class _Text(StrPrinter):
    def _print_Rational(self, number: sympy.Rational) -> str:
        top = to_text(number.p)
        if number.q == 1:
            return top
        top = f"S({top})" if self._settings["sympy_integers"] else top
        return f"{top}/{to_text(number.q)}"

    _print_Integer = _print_Zero = _print_Rational

    def _print_Interval(self, interval: sympy.Interval) -> str:
        ends = (interval.left_open, interval.right_open)
        kind = {(True, True): ".open", (True, False): ".Lopen", (False, True): ".Ropen"}
        return f"Interval{kind.get(ends, '')}({self.stringify(interval.args[:2], ', ')})"

    def _print_LatticeOp(self, call: sympy.Expr) -> str:
        if self.order != "none":
            return str(StrPrinter._print_LatticeOp(self, call))
        return f"{call.func.__name__}({self.stringify(call.args, ', ')})"


class _Latex(LatexPrinter):
    def _print_Rational(self, number: sympy.Rational) -> str:
        if number.q == 1:
            return to_text(number.p)
        sign = "- " if number.p < 0 else ""
        return rf"{sign}\frac{{{to_text(abs(number.p))}}}{{{to_text(number.q)}}}"

    def _print_Max(self, call: sympy.Expr, exp: str | None = None) -> str:
        if self.order != "none":
            return str(super()._print_Max(call, exp))
        terms = ", ".join(map(self._print, call.args))
        power = "" if exp is None else f"^{{{exp}}}"
        name = "max" if isinstance(call, sympy.Max) else "min"
        return rf"\{name}\left({terms}\right){power}"

    def _print_Min(self, call: sympy.Expr, exp: str | None = None) -> str:
        return self._print_Max(call, exp)

    def _deal_with_super_sub(self, name: str, style: str = "plain") -> str:
        usual = str(super()._deal_with_super_sub(name, style))
        return usual if is_formula(usual) else as_text(name)


class Typeset:
    """Gives sympy's printer the whole of a value, and a notebook its shortened form."""

    __slots__ = ()

    def _typeset(self, shorten: bool) -> str:
        raise NotImplementedError

    def _latex(self, printer: object = None) -> str:
        return self._typeset(shorten=False)

    def _repr_latex_(self) -> str:
        return f"${self._typeset(shorten=True)}$"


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
