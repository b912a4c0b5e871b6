"""Equations such as `x(k+1) = max(x(k) + 3, min(y(k), 1/2 + z(k)))`, one for each variable."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from bipartite._arguments import require_finite_rows
from bipartite.errors import InputError
from bipartite.io.declarations import as_comments
from bipartite.io.format import Content, Model
from bipartite.io.source import Source
from bipartite.io.text.entries import Line
from bipartite.io.text.grammar import spelling, syntax, values
from bipartite.io.text.grammar.terms import TermBuilder, shift
from bipartite.io.text.grammar.tokens import STEP, WORD, Tokenizer
from bipartite.io.text.scripts.comments import without_comments
from bipartite.io.writing import cells
from bipartite.systems.nested import MinMaxSystem
from bipartite.systems.network import Network
from bipartite.systems.system import System
from bipartite.systems.terms import Term, equation_texts
from bipartite.systems.timed.system import TimedSystem
from semiring import notation
from semiring._internal import report

NAME = rf"(?!(?i:max|min)\b){WORD}"
_LEFT = re.compile(rf"\s*(?P<name>{NAME})'?(?P<step>{STEP})?\s*:?=")
# A line that starts with x' = or x(k+1) =, or that sets a name to a max or a min.
_LOOKS_LIKE = re.compile(
    rf"^[ \t]*{NAME}(?:(?:'|[ \t]*[(\[][ \t]*[A-Za-z][ \t]*\+[ \t]*1[ \t]*[)\]])[ \t]*:?=[ \t]*\S"
    r"|[^=\n]{0,12}=[^=\n]{0,40}?\b(?i:max|min)[ \t]*[({])",
    re.MULTILINE,
)
# A name that is set to a matrix, in brackets or in the lines below.
_MATRIX = re.compile(
    r"=[ \t]*+(?:(?:[\w.#]{1,20}\(\s*)*(?:\w+, *|MP|MI|Float64)?\[|\n\s*+[-\[0-9][^a-z\n]*+\n)"
)
# A line with any other step, as x(k) = or x_k =, or with ⊕ or ⊗.
_TIMED = re.compile(
    rf"^[ \t]*{NAME}(?:(?:{STEP}|_\S{{1,40}})[ \t]*:?=.*?\w(?:{STEP}|_[{{(a-z])"
    rf"|{STEP}[ \t]*=|[ \t]*=.*[⊕⊗])",
    re.M,
)
# A row of a table.
_NUMBERS = re.compile(
    r"^[ \t]*(?:\w+[,;\t])?[-+\[]*(?:[0-9.]+|(?i:inf))(?:[ \t,;]+[-0-9Ii]|[ \t]*$)", re.M
)
_INPUTS = re.compile(rf"(?i:inputs?)\b[ \t:]*((?:{NAME}(?:{STEP})?[ \t,]*)+)")
_NO_TITLE = re.compile(r"=|^\w+' |(?i:max|min)\s*[({]|[(\[][a-z]\s*(?:\+\s*1\s*)?[)\]]")
_NO_CONSTANT = re.compile(r"\b(?i:max|min)\b|[⊕∨∧']")
_OPERATOR = re.compile(r"[-+*/^∨∧⊕⊗]")
_BRACKETS = str.maketrans("[{]}", "(())")
# The left side of F1(x, y) = ….
_COMPONENT = re.compile(
    rf"^(?P<indent>[ \t]*)[^\W\d]++_?(?P<number>[0-9]{{1,9}})?[ \t]*"
    rf"\((?P<arguments>[ \t]*{WORD}(?:[ \t]*,[ \t]*{WORD})++[ \t]*)\)[ \t]*:?=",
    re.M,
)
_HORIZONTAL_RULE = re.compile(r"[-=_*]{3,}")


class _Equation(NamedTuple):
    """`now` is the step on its left side, as 1 in x(k+1), and `right` its right side."""

    line: int
    now: int
    right: str
    may_be_constant: bool


def are_equations(text: str) -> bool:
    """A script that writes out a matrix is read for that, whatever it computes afterwards."""
    if "=" not in text or _MATRIX.search(text):
        return False
    return bool(_LOOKS_LIKE.search(text) or (_TIMED.search(text) and not _NUMBERS.search(text)))


def read_system(source: Source, text: str) -> MinMaxSystem | TimedSystem:
    """A `MinMaxSystem` if that can hold them, and the file does not call itself timed."""
    text = spelling.without_ranges(spelling.with_plain_steps(text))
    text = spelling.plain(text, source.options.decimal)
    equations, inputs = _equations_and_inputs(text, source.inputs)
    tokenizer = Tokenizer(source.options.decimal or ".", steps=True)
    # The names get their numbers below, once the constants are taken out.
    sources = dict.fromkeys([*equations, *inputs], 0)
    oplus_is_max = _oplus_is_max(source) if "⊕" in text or "⊗" in text else None
    builder = TermBuilder(sources, oplus_is_max, len(inputs))

    def tree(right: str) -> syntax.Node:
        return syntax.parse(values.with_products(tokenizer.split(right)))

    # `d = 5` names a constant, unless d has a step somewhere.
    candidates = [name for name, equation in equations.items() if equation.may_be_constant]
    stepped = set(re.findall(rf"\b({WORD})(?:'|{STEP})", text)) if candidates else set()
    for name in candidates:
        with suppress(syntax.ParseError):
            if (
                name not in stepped
                and len(equations) > 1
                and builder.define(name, tree(equations[name].right))
            ):
                del equations[name], sources[name]
    for name in filter(values.parameter_named, sources if values.parameters.get() else ()):
        raise InputError(f"{name} is both a variable and a parameter")
    sources |= {name: i for i, name in enumerate(sources)}

    def terms() -> Iterator[Term]:
        for done, (name, (line, now, right, _)) in enumerate(equations.items()):
            report(done, len(equations))
            try:
                yield builder.equation(tree(right), now)
            except syntax.ParseError as error:
                place = f"line {line}: in the equation of {name}"
                raise InputError(f"{place}, {notation.brief(error, 200)}") from None

    network = Network.of_terms(len(equations), terms(), len(inputs), shared=False)
    names: Sequence[str] = list(sources)
    source.note_guessed_encoding(names)
    if network.is_first_order and source.kind not in ("timed", "arcs"):
        return MinMaxSystem._of(names[: network.size], network.parts())
    if len(source.declared.variables) == len(names):
        names = source.declared.variables
    return TimedSystem._of(names[: network.size], names[network.size :], network)


def _oplus_is_max(source: Source) -> bool:
    if source.kind in ("max-plus", "min-plus") or "min-plus" not in source.mentioned_roles:
        return source.kind != "min-plus"
    if "max-plus" in source.mentioned_roles:
        source.note("the file speaks of min-plus too, but ⊕ is max; --as min-plus changes that")
        return True
    source.note("the file speaks of min-plus, so ⊕ is min; --as max-plus changes that")
    return False


def _equations_and_inputs(text: str, declared: list[str]) -> tuple[dict[str, _Equation], list[str]]:
    """The inputs are those of its lines such as `input u`, and then the `declared` ones."""
    equations, inputs = {}, []
    for line, statement in statements(text):
        if left := _LEFT.match(statement):
            name, step = left.groups()
            if name in equations:
                raise InputError(f"line {line}: {name} has a second equation")
            may_be_constant = not (step or _NO_CONSTANT.search(statement))
            right = statement[left.end() :]
            equations[name] = _Equation(line, shift(step, 1), right, may_be_constant)
        elif listed := _INPUTS.fullmatch(statement):
            inputs += re.findall(rf"({NAME})(?:{STEP})?", re.sub(r"\band\b", "", listed[1]))
        elif _NO_TITLE.search(statement):
            raise InputError(
                f"line {line}: `{notation.brief(statement)}` is no equation "
                "like x(k+1) = max(x(k) + 1, y(k))"
            )
    if not equations:
        raise InputError("no matrix and no equation found")
    inputs = list(dict.fromkeys(inputs + declared))
    for name in filter(equations.__contains__, inputs):
        raise InputError(f"line {equations[name].line}: {name} is an input, but has an equation")
    return equations, inputs


def statements(text: str) -> Iterator[Line]:
    """A statement goes on while a bracket is open, and across a sign at a line's end or start."""
    parts: list[str] = []
    first = depth = 0
    for number, line in enumerate(text.split("\n"), 1):
        for k, part in enumerate(line.partition("...")[0].split(";")):
            if not (part := part.strip()) or _HORIZONTAL_RULE.fullmatch(part):
                continue
            is_open = parts and (
                depth > 0
                or parts[-1][-1] in "+-=⊕⊗∨∧"
                or (_OPERATOR.match(part) and "=" in parts[0])
            )
            if is_open and not _LEFT.match(part):
                parts.append("," + part if k and depth > 0 else part)
            else:
                if parts:
                    yield Line(first, " ".join(parts).rstrip(",."))
                parts, first, depth = [part], number, 0
            kinds = part.translate(_BRACKETS) if "[" in part or "{" in part or depth else part
            depth += kinds.count("(") - kinds.count(")")
    if parts:
        yield Line(first, " ".join(parts).rstrip(",."))


def read(source: Source) -> Content | None:
    text = spelling.without_lists(_as_steps(source, without_comments(source.text, source)))
    return read_system(source, text) if are_equations(text) else None


def _as_steps(source: Source, text: str) -> str:
    """`F1(x, y) = …` and `F2(x, y) = …` are the next values of x and y."""
    heads = list(_COMPONENT.finditer(text))
    lists = {tuple(re.findall(WORD, head["arguments"])) for head in heads}
    if len(lists) != 1 or len(heads) != len(variables := lists.pop()):
        return text
    numbers = [int(head["number"] or -1) for head in heads]
    if sorted(numbers) != list(range(min(numbers), min(numbers) + len(heads))):
        numbers = list(range(len(heads)))
        source.note(f"the functions are read as the next {', '.join(variables)}, in order")
    defined = (variables[number - min(numbers)] for number in numbers)
    return _COMPONENT.sub(lambda head: f"{head['indent']}{next(defined)}' =", text)


def to_text(system: Model, true_names: Mapping[str, str]) -> str:
    if isinstance(system, TimedSystem):
        lines = system._lines(system.variables + system.inputs)
        opening = as_comments(cells.declarations_of(system, true_names))
    else:
        assert isinstance(system, System)  # A state-space system has become a timed one.
        require_finite_rows(system.parts[0].matrix, "a matrix that is written as equations")
        lines, opening = equation_texts(system._terms(), system.variables, now=1), ""
    return opening + "".join(line + "\n" for line in lines)
