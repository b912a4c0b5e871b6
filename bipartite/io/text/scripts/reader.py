"""The tables of a script. One rule serves all languages:

1. A name's value is what its assignment says. That must stand outside any branch, loop or function.
2. If the name is then the target of another assignment in the same scope, it is refused by that
   line, unless the value is the same.
3. All other code is passed over. If any follows the first value that is used, one note says so.
"""

from __future__ import annotations

import re
import sys
from collections import ChainMap, Counter, defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import accumulate, chain, groupby

from bipartite.io.source import Source
from bipartite.io.tables import Entries, Table, computed
from bipartite.io.text import entries, titles
from bipartite.io.text.entries import Line, Row
from bipartite.io.text.grammar import values
from bipartite.io.text.grammar.syntax import Node
from bipartite.io.text.grammar.values import Scalars, Unknown, Value
from bipartite.io.text.scripts import brackets, constructors
from bipartite.io.text.scripts.assignments import Assignment, Item, OtherCode, names_in
from bipartite.io.text.scripts.constructors import Construction, Reshape
from bipartite.io.text.scripts.languages import MATLAB, PYTHON, Language
from bipartite.io.text.scripts.statements import Heading
from bipartite.io.text.tabular import layout
from semiring import BadValueError, notation

_NO_ROWS = re.compile(r"\[\s*\]|\[.*\bfor\b")
_FIRST_TEXT = re.compile(r"""\[\s*(["'])(.*?)\1""")
_TWO_ROWS = re.compile(r"\[\s*[\[(]|[;\n]\s*[^\s\]]")
_EXPRESSION = re.compile(r"\s*(\w+)\s*(?:;?\s*$|[*/^]|[-+] )")
# The words of a value that is no number or matrix, but no code either.
_LITERALS = re.compile(
    r""""[^"\n]*"|'[^'\n]*'|\b(?:\w++ *=(?!=)|(?i:true|false|none|inf|dict|list)\b)"""
)
_NOT_RUN = "the file's other code is not run"


def _writes_matrix(item: Item) -> bool:
    return isinstance(item, Assignment) and bool(item.name) and brackets.holds_matrix(item.text)


def _in_running_order(items: Sequence[Item]) -> list[tuple[int, Item]]:
    """Each with its position in the file. A main function's body comes last, as the script's.

    That is the function in which the matrices stand, if it is one and none is computed outside it.
    """
    named = [item for item in items if isinstance(item, Assignment) and item.name and item.text]
    written = [each for each in named if _writes_matrix(each)]
    written = [each for each in written if _TWO_ROWS.search(each.text)] or written
    usual = [each for each in written if each.name in ("A", "B") or not each.place.scope]
    scopes = {each.place.scope for each in usual or written}
    outer = (x for x in named if not x.place.scope and re.fullmatch(r"[A-Z]\w?", x.name or ""))
    if len(scopes) != 1 or () in scopes or any(re.search(r"\w\((?!['\"-])", x.text) for x in outer):
        return list(enumerate(items))
    counts = Counter(x.name for x in items if isinstance(x, Assignment) and not x.place.scope)
    outside: list[tuple[int, Item]] = []
    body: list[tuple[int, Item]] = []
    for position, item in enumerate(items):
        if isinstance(item, Assignment) and item.place.scope in scopes:
            body.append((position, item._replace(place=item.place._replace(scope=()))))
            continue
        if isinstance(item, Assignment) and counts[item.name] > 1:
            # The function may be called between the two assignments.
            item = item._replace(place=item.place.in_branch())
        outside.append((position, item))
    return outside + body


@dataclass
class _Matrix:
    """`scalars` are those in its entries. `change` refuses it, by the line that assigns again."""

    table: Table
    construction: Construction | None = None
    scalars: Scalars = field(default_factory=dict)
    change: Table | None = None


class _Variables:
    """The names as they stand so far.

    Attributes:
        _scalars: Every name that is set. It is `Unknown` unless its value is one number.
        _semirings: For the names of semirings and matrix spaces, their respelled values.
        _anywhere: The numbers of the whole file. In notes, a name may be explained below its use.
        _starts: For each name, the position of the first assignment on which its value rests.
    """

    def __init__(self, language: Language) -> None:
        self._scalars: dict[str, Value] = {}
        self._matrices: dict[str, _Matrix] = {}
        self._semirings: dict[str, str] = {}
        self._anywhere: dict[str, Value] = {}
        self._starts: dict[str, int] = {}
        self._language = language
        self._fields: dict[str, set[str]] = defaultdict(set)

    def _assign(self, name: str, value: Value, table: Table, since: int) -> None:
        """Setting `s` or `s.A.x` changes `s.A` too, and setting `s.B` does not."""
        owners = list(accumulate(name.split(".", 9), "{}.{}".format))
        for other in self._fields.pop(name, set()) | {*filter(self._scalars.__contains__, owners)}:
            self._scalars[other] = Unknown(table.line or 0)
            self._semirings.pop(other, None)
            if (matrix := self._matrices.get(other)) and not matrix.change:
                refuse = table.evaluate if isinstance(value, Unknown) else computed(table.line or 0)
                matrix.change = replace(table, name=other, evaluate=refuse)
        for owner in owners[:-1]:
            self._fields[owner].add(name)
        self._scalars[name], self._starts[name] = value, since
        if self._language.has_prose and name not in brackets.INFINITIES:
            first = self._anywhere.setdefault(name, value)
            self._anywhere[name] = value if first == value else Unknown(0)


def _named_in(text: str, names: Collection[str]) -> list[str]:
    """Those of the names that the text holds. A large matrix is not split into words for that."""
    if len(text) > 999 * len(names):
        found = {name: re.escape(name) for name in names if name in text}
        return [name for name, x in found.items() if re.search(rf"{x}(?<!\w{x})\b", text)]
    return [name for name in names_in(text) if name in names]


class Reader(_Variables):
    """Goes through the items once. A position is an item's index, and `since` is a position."""

    def __init__(self, source: Source, items: Sequence[Item], language: Language) -> None:
        super().__init__(language)
        self.tables: list[Table] = []
        self._source = source
        self._parser = constructors.Parser(language, self._size, self._scalars.__contains__)
        assigned = (x.text for x in items if isinstance(x, Assignment) and "[" in x.text)
        texts = chain(assigned, (x.text for x in items if isinstance(x, Line)))
        self._unit = next(filter(None, map(entries.unit_of, texts)), {})
        # In code, what stands alone is an expression whose value is shown.
        self._takes_unnamed = language.has_prose or not any(map(_writes_matrix, items))
        # What the last lines say about the name of the next matrix.
        self._heading: str | None = None
        self._titles: list[str] = []
        # A matrix just typed at a prompt. The console repeats it, perhaps rounded.
        self._typed: str | None = None
        self._position = 0
        self._last_code = max((k for k, x in enumerate(items) if type(x) is OtherCode), default=-1)
        self._in_functions: list[Assignment] = []
        # Other code must not part the rows of a table.
        self._read([each for each in _in_running_order(items) if type(each[1]) is not OtherCode])
        # A matrix that is changed is refused. If there is none at all, so are those in functions.
        self.tables += [matrix.change for matrix in self._matrices.values() if matrix.change]
        if not (self._matrices or any(table.is_derived for table in self.tables)):
            for (line, _, _), name, _, _ in filter(_writes_matrix, self._in_functions):
                refuse = computed(line, "is set inside a function")
                self.tables.append(
                    Table(source, name, line, refuse, is_matrix=False, is_derived=True)
                )

    def _read(self, items: Sequence[tuple[int, Item]]) -> None:
        for is_text, group in groupby(items, lambda each: isinstance(each[1], Line)):
            if is_text:
                self._read_rows([line for _, line in group if isinstance(line, Line)])
                continue
            for self._position, item in group:
                if isinstance(item, Heading):
                    name, above, self._titles = item.name, self._titles[-2:], []
                    self._heading = titles.name_in(above) if name in ("ans", "sep") else name
                    if name in self._scalars:
                        self._scalars[name] = Unknown(0)
                elif isinstance(item, Assignment) and item.place.scope:
                    self._pass_over()
                    self._in_functions.append(item)
                elif isinstance(item, Assignment):
                    self._read_assignment(item)

    def _pass_over(self) -> None:
        """The present assignment counts as other code."""
        self._last_code = max(self._last_code, self._position)

    def _note_other_code(self, since: int, line: int | None, name: str) -> None:
        notes = self._source.notes
        if self._last_code > since and not any(note.endswith(_NOT_RUN) for note in notes):
            notes.append(f"{name} is read as written on line {line}; {_NOT_RUN}")

    def _since(self, text: str) -> int:
        """The position of the first assignment on which this value rests."""
        return min(
            [self._position, *(self._starts[name] for name in _named_in(text, self._starts))]
        )

    def _read_rows(self, lines: Sequence[Line]) -> None:
        """Lines that may hold matrices without brackets, as a console prints them."""
        heading = self._heading
        if heading is None and self._scalars:  # An expression such as `p + 1` is no row.
            lines = [
                line
                for line in lines
                if not (match := _EXPRESSION.match(line.text))
                or isinstance(self._scalars.get(match[1], Unknown(0)), Unknown)
            ]
        if not lines or not (heading or self._takes_unnamed):
            return
        text = "\n".join(line.text for line in lines) if self._scalars else ""
        known = {k: v for k, v in self._scalars_in(text).items() if not isinstance(v, Unknown)}
        may_split = self._source.options.is_alone and heading is None and not self.tables
        found = layout.read_tables(self._source, lines, heading, known, may_split)
        is_echo = self._typed is not None and bool(found) and found[0].name in (None, self._typed)
        # Rows without a heading: among prose a title may look like a call, and in a script any
        # code may set the real matrix.
        without_heading = sys.maxsize if self._language.has_prose else -1
        since = self._since(" ".join(known)) if heading else without_heading
        for table in found[is_echo:]:
            self._add_matrix(_Matrix(table), since)
        self._titles = [line.text for line in lines[-3:]]
        if found:
            self._heading = None
            if found[-1].name == titles.name_in(self._titles):
                self._titles = []

    def _scalars_in(self, text: str) -> dict[str, Value]:
        return {**self._unit, **{x: self._scalars[x] for x in _named_in(text, self._scalars)}}

    def _number(self, node: Node | None, text: str) -> Value | None:
        if text.isdecimal() and len(text) < 19:
            return int(text)  # The commonest value, at a fraction of the cost.
        if node is not None and not (self._language.lexer == PYTHON.lexer and "^" in text):
            with suppress(BadValueError):
                return values.evaluate(node, self._scalars_in(text))
        return None

    def _size(self, node: Node) -> int | None:
        number = self._number(node, node) if isinstance(node, str) and node[0] != "[" else None
        return number if isinstance(number, int) and number > 0 else None

    def _read_assignment(self, assignment: Assignment) -> None:
        """A matrix that stands alone takes its name from the heading or the title above it."""
        place, name, text, at_prompt = assignment
        if not (name or self._heading or (self._takes_unnamed and not self._typed)):
            return
        title = "" if name else " ".join(self._titles)
        name = name or self._heading or titles.name_in(self._titles)
        if text:
            self._heading, self._titles, self._typed = None, [], None
        since = self._since(text)
        text = constructors.respelled(text, self._language, self._semirings)
        node = self._parser.tree(text)
        made = self._parser.construction(node) if node and place.always_runs else None
        if made and self._is_written_out(name, made.core):
            line = place.line + text.count("\n", 0, text.find("["))
            role = made.role or constructors.role_of_entries(made.core) or titles.role_in(title)
            self._add_matrix(
                self._matrix(name, line, made, self._scalars_in(made.core), role), since
            )
            self._typed = name if at_prompt else None
            if values.unknown_calls(made.core):
                self._pass_over()
        elif not (name and made and self._convert(name, made, since)):
            self._read_other(Assignment(place, name, text), node, since)

    def _is_written_out(self, name: str | None, text: str) -> bool:
        """Whether it is brackets around entries, and not around texts or other matrices."""
        if text[0] != "[" or _NO_ROWS.match(text[:200]):
            return False
        if (name or "").islower() and isinstance(self._scalars.get(text[1:-1]), Unknown):
            return False  # `orbit = [x]` starts a list.
        quoted = _FIRST_TEXT.match(text[:200])
        if quoted and (self._language is MATLAB or not entries.is_numeric(quoted[2])):
            return False
        may_hold_matrix = _named_in(text, self._matrices) and not entries.is_plain(text)
        return not may_hold_matrix or names_in(text).isdisjoint(self._matrices)

    def _convert(self, name: str, made: Construction, since: int) -> bool:
        """Read `A = MP(A)` or `A = matrix(T, rows)`, and say whether it was one of these."""
        if not (given := self._matrices.get(made.core)):
            return False
        inner = given.construction
        is_turned = inner and not inner.steps and inner.is_list and "list as column" in made.steps
        if made.core == name and made.only_casts and not is_turned:
            given.table.role = made.role or given.table.role
            return True
        is_data = made.core[0].islower() and (
            name[0].isupper() or made.role or Reshape in map(type, made.steps)
        )
        if is_data and inner and inner.only_casts and not (inner.role or given.change):
            whole = inner.then(*made.steps, role=made.role)
            role, given.table.is_matrix = made.role or given.table.role, False
            matrix = self._matrix(name, given.table.line or 0, whole, given.scalars, role)
            self._add_matrix(matrix, since)
            return True
        # A second name that has a semiring is a sign of the first one's.
        if made.role and not given.table.role:
            given.table.role = made.role
            self._source.note(
                f"{made.core} is taken for {made.role}, as {name} is; --as changes that"
            )
        return False

    def _matrix(
        self, name: str | None, line: int, made: Construction, scalars: Scalars, role: str | None
    ) -> _Matrix:
        source, language = self._source, self._language

        def evaluate(shown: str) -> Entries:
            known = ChainMap(dict(scalars), self._anywhere)
            mark = source.options.decimal or "."
            reader = brackets.Brackets(shown, language, mark, known, source.note)
            rows = made.applied_to(reader.values(made.core, line), shown, line)
            if language is MATLAB and "eps" in made.core and "eps" not in scalars:
                source.note(f"line {line}: `eps` in {shown} is read as ε, which is −∞")
            return Entries(rows.tolist() if rows.dtype == object else rows)

        return _Matrix(Table(source, name, line, evaluate, role=role), made, scalars)

    def _add_matrix(self, matrix: _Matrix, since: int) -> None:
        table, line = matrix.table, matrix.table.line or 0
        table.check = partial(self._note_other_code, since, line)
        self.tables.append(table)
        if table.name:
            change = replace(table, evaluate=computed(line))
            self._assign(table.name, Unknown(line), change, since)
            self._matrices[table.name] = matrix

    def _read_other(self, assignment: Assignment, node: Node | None, since: int) -> None:
        """A scalar, a semiring, or code."""
        (line, _, always_runs), name, text, _ = assignment
        number = self._number(node, text) if always_runs else None
        is_spelled = node and always_runs and values.is_spelling(node)
        is_semiring = always_runs and constructors.is_semiring(text)
        table = Table(self._source, name, line, computed(line), is_matrix=False)
        if number is not None or (is_spelled and entries.is_numeric(text)):
            scalars = self._scalars_in(text)
            table.evaluate = lambda shown: Entries(
                entries.read_rows([Row(line, [text])], shown, ".", scalars)
            )
            table.check = partial(self._note_other_code, since, line)
        else:
            table.reads = names_in(text)
            reads_matrix = not table.reads.isdisjoint(self._matrices)
            is_block = text[:1] == "[" and reads_matrix
            if (brackets.holds_matrix(text) or is_block) and not _NO_ROWS.match(text[:200]):
                # What starts with a matrix, as `[1 2] * 2` does, is meant as one.
                table.is_matrix = always_runs and brackets.starts_matrix(text) and not reads_matrix
                table.is_derived = not table.is_matrix
                words = re.findall(r"\b[A-Za-z][\w.]*+(?! *=)", text[:500].partition("[")[0])
                unknown = [
                    x for x in words if not (x in self._scalars or self._parser.constructor(x))
                ]
                if not always_runs:
                    table.evaluate = computed(line, "is set inside a branch or a loop")
                elif unknown:
                    table.evaluate = computed(
                        line, f"is computed by the unknown `{notation.brief(unknown[0])}`"
                    )
            is_literal = always_runs and text and not names_in(_LITERALS.sub("", text))
            if not (is_literal or is_semiring):
                self._pass_over()
        if name:
            self._assign(name, Unknown(line) if number is None else number, table, since)
            if is_semiring:
                self._semirings[name] = text
        if name not in self._matrices:
            self.tables.append(table)
