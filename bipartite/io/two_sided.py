"""Read a two-sided system: two matrices, or lines such as `max(p + 1, q) = max(p, q + 2)`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from bipartite.errors import InputError
from bipartite.io.declarations import SEMIRINGS
from bipartite.io.reading import give_notes
from bipartite.io.registry import tables_of
from bipartite.io.roles import label_orders
from bipartite.io.roles.catalogue import Catalogue, listed
from bipartite.io.source import Source
from bipartite.io.text import entries, equations, latex
from bipartite.io.text.grammar import spelling, syntax
from bipartite.io.text.grammar.terms import TermBuilder
from bipartite.io.text.grammar.tokens import Tokenizer, is_name
from bipartite.io.text.scripts.comments import without_comments
from bipartite.systems.terms import CLOCK, Choice, Constant, Term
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
    first, text = files[0], _plain_lines(files[0])
    if len(files) == 1 and _LINE.search(text) and not _MATRIX.search(text):
        with first.named_in_errors():
            found = _of_lines(first, text)
    else:
        found = _of_matrices(files)
    give_notes(files)
    return found


def _plain_lines(source: Source) -> str:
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
    refusal = "expected two matrices, or lines like max(p + 1, q) = max(p, q)"
    found = Catalogue([table for file in files for table in tables_of(file, refusal)])
    names = ["A", "B"] if {"A", "B"} <= {*found.tables} else found.matrices
    if len(names) != 2:
        raise found.error(
            f"expected two matrices, or A and B among more; found {listed(names) or 'none'}"
        )
    roles = {found.kind} if found.kind in SEMIRINGS else set(map(found.role, names)) - {None}
    if len(roles) > 1:
        raise found.error("one matrix is called max-plus and one min-plus; --as chooses for both")
    said = next(iter(roles), None)
    semiring = SEMIRINGS[said or "max-plus"]
    advice = "--as chooses the semiring"
    constants = [name for name in "cd" if name in found.matrices and name not in names]
    A, B, *columns = label_orders.in_one_order(found, [*names, *constants], semiring, advice)
    if not said and A.is_full() and B.is_full():
        found.note_other_semiring(names[0], "max-plus", "--as min-plus changes that")
    found.note_skipped([*names, *constants])
    for name in sorted({*"cd"} & {*found.tables} - {*found.matrices}):
        found.note(f"{name} is not read as a constant term; for that, write it in brackets")
    vectors = {
        name: Vector(semiring, column.to_numpy(), name=name)
        for name, column in zip(constants, columns, strict=True)
    }
    labels = label_orders.column_labels(found, names)
    return TwoSided(A, B, vectors.get("c"), vectors.get("d"), labels=labels)


def _of_lines(source: Source, text: str) -> TwoSided:
    text = spelling.plain(text, source.options.decimal)
    tokenizer = Tokenizer(source.options.decimal or ".")
    lines = []  # Each statement's line, the tokens of its sides, and the signs between them.
    for line, statement in equations.statements(text):
        if len(parts := _RELATION.split(statement)) > 1:
            lines.append((line, list(map(tokenizer.split, parts[::2])), parts[1::2]))
        elif re.search(r"[(+⊕⊗]", statement):  # A title is passed over, but not half an equation.
            raise InputError(f"line {line}: `{notation.brief(statement)}` has no =, <= or >=")
    tokens = dict.fromkeys(token for _, sides, _ in lines for token in chain(*sides))
    is_tropical = "⊕" in text or "⊗" in text
    words = [t for t in tokens if is_name(t) and t.lower() not in ("max", "min")]
    names = [t for t in words if not (entries.is_numeric(t) or (is_tropical and t == "e"))]
    is_max = _is_max_plus(source, {token.lower() for token in tokens})
    places = {name: j for j, name in enumerate(names)}
    builder = TermBuilder(places, is_max if is_tropical else None)
    pairs = []  # Each inequality with its smaller number first. An equation is two of them.
    for line, sides, relations in lines:
        try:
            rows = [list(_flat(builder.term(syntax.parse(side)), is_max)) for side in sides]
            for (left, right), relation in zip(pairwise(rows), relations, strict=True):
                if relation not in ("=", "==", *_AT_MOST, *_AT_LEAST):
                    raise syntax.ParseError(f"the relation is =, <= or >=, not {relation}")
                if relation not in _AT_LEAST:
                    pairs.append((left, right))
                if relation not in _AT_MOST:
                    pairs.append((right, left))
        except syntax.ParseError as error:
            raise InputError(f"line {line}: {notation.brief(error, 200)}") from None
    semiring = SEMIRINGS["max-plus" if is_max else "min-plus"]
    matrices = []
    for k in (0, 1) if is_max else (1, 0):  # Min-plus has the opposite order.
        # A last column holds the constant terms.
        triples = [
            (i, len(names) if j == CLOCK else j, x)
            for i, pair in enumerate(pairs)
            for j, x in pair[k]
        ]
        matrices.append(Matrix.from_triples(semiring, (len(pairs), len(names) + 1), triples))
    A, B = matrices
    c, d = (side[:, -1] if side[:, -1].count_nonzero() else None for side in matrices)
    return TwoSided(A[:, :-1], B[:, :-1], c, d, names)


def _is_max_plus(source: Source, words: set[str]) -> bool:
    if source.kind in SEMIRINGS:
        return source.kind == "max-plus"
    if words & {"max", "∨"}:
        return True
    if words & {"min", "∧"}:
        return False
    if not source.kind and "min-plus" in source.mentioned_roles:
        source.note("the file speaks of min-plus, but ⊕ is max; --as min-plus changes that")
    return True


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
