"""Matrices and equations in LaTeX source."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import partial
from itertools import zip_longest

from bipartite.errors import InputError
from bipartite.io.declarations import as_comments
from bipartite.io.format import Content, Model
from bipartite.io.source import Source
from bipartite.io.tables import Entries, Evaluate, Table, computed
from bipartite.io.text import entries, equations
from bipartite.io.text.entries import Row
from bipartite.io.text.grammar import spelling
from bipartite.io.text.grammar.values import Scalars, parameter_named
from bipartite.io.writing import cells
from bipartite.systems.built_in import MatrixSystem
from bipartite.systems.linear import LinearSystem
from semiring import StateSpace, notation

_COMMENT = re.compile(r"(?<!\\)%.*")
_BORDER = re.compile(r"\\(begin|end) *\{(\w{0,8}matrix\*?|array|tabular)\}")
_LAYOUT = re.compile(r"\s*(?:\[[a-z]\]\s*)?")
_COLUMN_TYPES = re.compile(r"\s*(?:\[[a-z]\]\s*)?\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*+\})*+\}")
_ROW_END = re.compile(r"\\\\(?:\[[^\]\n]{0,20}\])?|\\cr\b")
_FONT = re.compile(
    r"\\(?:math[a-z]{2,4}|text[a-z]{0,2}|bm|boldsymbol|operatorname|tilde|hat|bar) ?\{([^{}]*)\}"
)
_SPACING = re.compile(
    r"\\[hv]?phantom\{[^{}]*\}|\\(?:q?quad|hline|(?:top|mid|bottom)rule|displaystyle|nonumber"
    r"|left|right|[bB]igg?[lr]?|bf|rm|sf|mathsf|mathrm)(?![A-Za-z])|\\[,;:! ]|[$~]"
)
# The left side of the = before a matrix, and whatever stands between the two.
_BEFORE = re.compile(
    r"(?P<name>(?:(?:\\o(?:times|plus)|\\cdot|\\times|[-+*0-9])\s*)?\\?[A-Za-z]+"
    r"(?:[_^](?:\{[^{}]*\}|\\?\w+)|'|\([^()]*\))*)[\s&}]*(?::?=|\\(?:colon|triangle)eqq?)(?P<between>[^=]*)$"
)
_FACTOR = re.compile(r"(?:[-+*]|\\(?:frac\S*|o?times|oplus|cdot))[ (\[]*$|[0-9][(\[]*$")
_EXPRESSION = re.compile(r"^(?:[-+*0-9]|\\(?:o?times|oplus|cdot))|\^(?![(])|'")
# What follows a matrix: a size as a subscript, a transpose, an operator.
_AFTER = re.compile(
    r"[\s)\]]*(?:_(?:\{[^{}]*\}|\w))?(?:(?P<transpose>\^\{? *(?:[Tt]|\\top|\\intercal)\}?|')\s*)?"
    r"(?P<operator>[-+*/^]|\\o(?:times|plus)|\\cdot(?!s)|\\times)?"
)
_SUBSCRIPTED = re.compile(r"\b([A-Za-z]++)_(?:\{(\w+)\}|(\w+))")
_LOOKS_LIKE_LATEX = re.compile(
    r"\\begin *\{|\\max|\\min|[)}k] *&?=.*\\(?:oplus|otimes|vee|wedge)|\\\[\s*[\w{}]+\([a-z] *[-+)]"
)


def read_tables(source: Source, text: str) -> list[Table]:
    text = _COMMENT.sub("", text)
    found, line, position, scalars = [], 1, 0, entries.unit_of(text)
    borders = list(_BORDER.finditer(text))
    for begin, end in zip_longest(borders, borders[1:]):
        if begin[1] != "begin" or (end and end[1] != "end"):
            continue
        before = _bare(text[max(position, begin.start() - 200) : begin.start()])
        line += text.count("\n", position, begin.start())
        if end is None:
            raise InputError(f"line {line}: `{begin[0]}` is never closed")
        layout = (_LAYOUT if "matrix" in begin[2] else _COLUMN_TYPES).match(text, begin.end())
        start = layout.end() if layout else begin.end()
        first_line = line + text.count("\n", begin.start(), start)
        body = text[start : end.start()]
        after = _AFTER.match(_bare(text[end.end() : end.end() + 80]))
        assert after  # The pattern matches the empty text too.
        # The text before the matrix gives its name, and shows if it is only part of an expression.
        target = _BEFORE.search(before)
        if not target or re.search(r"\\[\[\]]|\\end|\n\s*\n", target["between"]):
            name, is_operand = None, bool(_FACTOR.search(before))
        else:
            name = re.sub(r"[\s{}]", "", target["name"])
            is_operand = bool(target["between"].strip("&([ \t\n") or _EXPRESSION.search(name))
        is_transposed = bool(after["transpose"])
        evaluate: Evaluate = partial(_entries, source, body, first_line, scalars, is_transposed)
        if is_operand or after["operator"]:
            evaluate = computed(line)
        if "=" not in body:  # Else it lays out equations.
            found.append(Table(source, name, line, evaluate))
        line += text.count("\n", begin.start(), end.end())
        position = end.end()
    return found


def _bare(text: str) -> str:
    """Without fonts and spacing."""
    return _SPACING.sub(" ", _FONT.sub(r"\1", text)) if "\\" in text or "$" in text else text


def _entries(
    source: Source, body: str, line: int, scalars: Scalars, is_transposed: bool, name: str
) -> Entries:
    rows = []
    for text in _ROW_END.split(body):
        if row := _with_declared_names(_bare(text)).replace("{,}", ",").strip():
            indent = text[: len(text) - len(text.lstrip())]
            texts = [
                x[1:-1] if x[:1] + x[-1:] == "{}" else x for x in map(str.strip, row.split("&"))
            ]
            rows.append(Row(line + indent.count("\n"), texts))
        line += text.count("\n")
    mark = source.options.decimal or entries.decimal_mark(rows, doubt_points=False)
    return Entries(entries.read_rows(rows, name, mark, scalars), is_transposed=is_transposed)


def _with_declared_names(row: str) -> str:
    """t_{12} as the parameter t_12 or t12, whichever is declared."""

    def declared(name: re.Match[str]) -> str:
        spellings = (name[1] + joint + (name[2] or name[3]) for joint in ("_", ""))
        return next(filter(parameter_named, spellings), name[0])

    return _SUBSCRIPTED.sub(declared, row) if "_" in row else row


def as_plain_equations(text: str) -> str:
    """Equations in the plain syntax, on the lines where they stood."""
    text = _COMMENT.sub("", text)
    for letter in map(chr, range(0xA0, 0x2300)) if r"\ensuremath" in text else ():
        if (macro := notation.escape_latex(letter)).startswith(r"\ensuremath"):
            text = text.replace(macro, letter)
    text = spelling.with_plain_steps(re.sub(r"\\(?:var)?epsilon\b", "ε", text))
    text = re.sub(r"(?<![\w\\])([0-9]*+[A-Za-z])_(?:\{([0-9]+)\}|([0-9]))", r"\1\2\3", text)
    text = re.sub(r"(?<=\w)_\{(\w+)\}", r"_\1", _FONT.sub(r"\1", text) if "_{\\" in text else text)
    digits = r"(?:\{([0-9]+)\}|([0-9]))"
    text = re.sub(rf"(?<![0-9])\\[dt]?frac{digits}{digits}", r"\1\2/\3\4", text)
    text = re.sub(r"\\(?:label|tag)\{[^{}]*\}|\\left\\\{(?=\s*\\begin)|\\right\.", "", text)
    text = _bare(_ROW_END.sub(";", text))
    frame = r"\\(?:begin|end|documentclass|usepackage)(?:\[[^\]\n]{0,80}\]|\{[^{}\n]*\})+|\\[\[\]]"
    text = re.sub(r"(?<=[\s(,{=-])\\infty\b", "∞", text)
    return re.sub(r"&|\\(?=[_{}]|max|min)", "", re.sub(frame, ";", text))


def read(source: Source) -> Content | None:
    if "\\" not in (text := source.text) or not _LOOKS_LIKE_LATEX.search(_COMMENT.sub("", text)):
        return None
    return read_tables(source, text) or equations.read_system(source, as_plain_equations(text))


def write(system: Model, true_names: Mapping[str, str]) -> str:
    if isinstance(system, MatrixSystem | LinearSystem | StateSpace):
        matrices = cells.dense_matrices(system, "latex")
        formulas = [f"{name} = {notation.latex(matrix)}" for name, matrix in matrices.items()]
    else:
        equations.to_text(system, true_names)  # It refuses the same sizes.
        formulas = [system._latex()]
    displays = ("\\[\n" + each.replace("\\\\ ", "\\\\\n  ") + "\n\\]\n" for each in formulas)
    return as_comments(cells.declarations_of(system, true_names)) + "".join(displays)
