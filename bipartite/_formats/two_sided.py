"""Read a two-sided system: two matrices, or lines such as `max(p + 1, q) = max(p, q + 2)`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bipartite._errors import InputError
from bipartite._formats import roles
from bipartite._formats.reading import give_notes
from bipartite._formats.registry import content_of
from bipartite._formats.roles import label_orders
from bipartite._formats.roles.catalogue import listed
from bipartite._formats.roles.request import SEMIRINGS
from bipartite._formats.source import Source
from bipartite._formats.tables import Table
from bipartite._formats.text import entries, equations, latex
from bipartite._formats.text.grammar import spelling, syntax
from bipartite._formats.text.grammar.terms import Meaning
from bipartite._formats.text.grammar.tokens import Tokenizer, is_name
from bipartite._formats.text.scripts.comments import without_comments
from bipartite._maps.terms import CLOCK, Choice, Constant, Term
from semiring import Matrix, MaxPlus, MinPlus, Vector, notation

_RELATION = re.compile(r"(<=|>=|=<|=>|==|[=≤≥⩽⩾<>≠]|[!~]=)")
_AT_MOST, _AT_LEAST = ("<=", "=<", "≤", "⩽"), (">=", "=>", "≥", "⩾")
_LINE = re.compile(
    r"^[^\n\[]*(?:\b(?i:max|min)[ \t]*[({]|[<>]=|[≤≥⊕∨∧]|[a-z]\w* *[-+].*=|= *[a-z]\w* *[-+])", re.M
)
_LATEX = re.compile(r"\\(?:max|min|oplus|[lg]eq?(?:slant)?)\b")
_ORDER = re.compile(r"\\([lg])eq?(?:slant)?\b")
_MATRIX = re.compile(r"\[\s*[-+\[.0-9]|\A\s*\{")


class TwoSided(NamedTuple):
    """A ⊗ x ⊕ c and B ⊗ x ⊕ d. Lines have `names`, and each row then has A's side the lesser.

    Matrices may have `labels` on the columns of A.
    """

    A: Matrix[MaxPlus | MinPlus]
    B: Matrix[MaxPlus | MinPlus]
    c: Vector[MaxPlus | MinPlus] | None
    d: Vector[MaxPlus | MinPlus] | None
    names: list[str] | None = None
    labels: Sequence[str] | None = None


def read_two_sided(files: Sequence[Source]) -> TwoSided:
    first, text = files[0], _text(files[0])
    if len(files) == 1 and _LINE.search(text) and not _MATRIX.search(text):
        with first.named_in_errors():
            found = _of_lines(first, text)
    else:
        found = _of_matrices(files)
    give_notes(files)
    return found


def _text(source: Source) -> str:
    """In the plain syntax, or empty if it cannot be lines."""
    try:
        text = source.text
        if not _LATEX.search(text):
            return without_comments(text, source)
        if latex.read_tables(source, text):
            return ""
        text = latex.as_plain_equations(_ORDER.sub(lambda m: "≤" if m[1] == "l" else "≥", text))
        return text.replace("\\oplus", "⊕")
    except InputError:  # The reader of matrices takes it, or says what is wrong.
        return ""


def _of_matrices(files: Sequence[Source]) -> TwoSided:
    tables: list[Table] = []
    for file in files:
        content = content_of(file)
        with file.named_in_errors():
            if not isinstance(content, list):
                raise InputError("expected two matrices, or lines like max(p + 1, q) = max(p, q)")
        tables += content
    found = roles.Catalogue(tables)
    names = ["A", "B"] if {"A", "B"} <= {*found.tables} else found.matrices
    if len(names) != 2:
        raise found.error(
            f"expected two matrices, or A and B among more; found {listed(names) or 'none'}"
        )
    declared = {found.role(name) for name in names} - {None}
    kind = found.source.kind if found.source.kind in SEMIRINGS else None
    if kind is None and len(declared) > 1:
        raise found.error("one matrix is called max-plus and one min-plus; --as chooses for both")
    semiring = SEMIRINGS[kind or next(iter(declared), None) or "max-plus"]
    advice = "--as chooses the semiring"
    constants = [name for name in "cd" if name in found.matrices and name not in names]
    A, B, *columns = label_orders.in_one_order(found, [*names, *constants], semiring, advice)
    if not (kind or declared) and A.is_full() and B.is_full():
        found.note_other_semiring(names[0], "max-plus", "--as min-plus changes that")
    if skipped := found.skipped([*names, *constants]):
        found.note(skipped)
    for name in sorted({*"cd"} & {*found.tables} - {*found.matrices}):
        found.note(f"{name} is not read as a constant term; for that, write it in brackets")
    vectors = {
        name: Vector(semiring, column.to_numpy(), name=name)
        for name, column in zip(constants, columns, strict=True)
    }
    labels = label_orders.column_labels(found, names)
    return TwoSided(A, B, vectors.get("c"), vectors.get("d"), labels=labels)


def _of_lines(source: Source, text: str) -> TwoSided:
    text, tokenizer = (
        spelling.plain(text, source.options.decimal),
        Tokenizer(source.options.decimal or "."),
    )
    lines = [
        (line, [tokenizer.split(side) for side in parts[::2]], parts[1::2])
        for line, statement in equations.statements(text)
        if len(parts := _RELATION.split(statement)) > 1 or _refuse_stray(line, statement)
    ]
    tokens = dict.fromkeys(token for _, sides, _ in lines for side in sides for token in side)
    is_tropical = "⊕" in text or "⊗" in text
    names = [t for t in tokens if _is_unknown(t) and not (is_tropical and t == "e")]
    words = {token.lower() for token in tokens}
    is_max = source.kind != "min-plus" and not (words & {"min", "∧"} and not words & {"max", "∨"})
    is_max |= source.kind == "max-plus"
    if (
        is_max
        and not (source.kind or words & {"max", "∨"})
        and "min-plus" in source.mentioned_roles
    ):
        source.notes.append("the file speaks of min-plus, but ⊕ is max; --as min-plus changes that")
    meaning = Meaning({name: j for j, name in enumerate(names)}, is_max if is_tropical else None)
    lesser: list[tuple[int, int, Constant]] = []
    greater: list[tuple[int, int, Constant]] = []
    # Min-plus orders the numbers the other way round.
    by_size = (lesser, greater) if is_max else (greater, lesser)
    count = 0
    for line, sides, relations in lines:
        try:
            rows = [list(_flat(meaning.side(syntax.parse(side)), is_max)) for side in sides]
        except syntax.ParseError as error:
            raise InputError(f"line {line}: {notation.brief(error, 200)}") from None
        for left, relation, right in zip(rows, relations, rows[1:], strict=False):
            if relation not in ("=", "==", *_AT_MOST, *_AT_LEAST):
                raise InputError(f"line {line}: the relation is =, <= or >=, not {relation}")
            # An equation is two inequalities, each with its smaller number first.
            pairs = [] if relation in _AT_LEAST else [(left, right)]
            pairs += [] if relation in _AT_MOST else [(right, left)]
            for pair in pairs:
                for triples, row in zip(by_size, pair, strict=True):
                    triples += [(count, len(names) if j == CLOCK else j, x) for j, x in row]
                count += 1
    semiring = SEMIRINGS["max-plus" if is_max else "min-plus"]
    A, B = (Matrix.from_triples(semiring, (count, len(names) + 1), t) for t in (lesser, greater))
    c, d = (side[:, -1] if side[:, -1].count_nonzero() else None for side in (A, B))
    return TwoSided(A[:, :-1], B[:, :-1], c, d, names)


def _refuse_stray(line: int, statement: str) -> bool:
    """A title is passed over, but not what looks like half an equation."""
    if re.search(r"[(+⊕⊗]", statement):
        raise InputError(f"line {line}: `{notation.brief(statement)}` has no =, <= or >=")
    return False


def _is_unknown(token: str) -> bool:
    return is_name(token) and token.lower() not in ("max", "min") and not entries.is_numeric(token)


def _flat(term: Term, is_max: bool, shift: Constant = 0) -> Iterator[tuple[int, Constant]]:
    """Each unknown, or `CLOCK`, with its constant."""
    source, constant, _ = term
    if isinstance(constant, float):
        if (constant > 0) == is_max:
            raise syntax.ParseError(f"{constant:+} is no {'max' if is_max else 'min'}-plus number")
    elif not isinstance(source, Choice):
        yield source, constant + shift
    elif source.is_max != is_max and len(source.terms) > 1:
        raise syntax.ParseError("a two-sided system has only max, or only min")
    else:
        for each in source.terms:
            yield from _flat(each, is_max, constant + shift)
