"""Results for people and for programs."""

from __future__ import annotations

import codecs
import io
import json
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import TypeVar

import sympy

from bipartite._arguments import State, TropicalVector
from bipartite.systems.built_in import MatrixSystem
from bipartite.systems.system import System
from bipartite.systems.timed.system import TimedSystem
from semiring import MaxPlus, MinPlus, Vector, notation

T = TypeVar("T")

LONGEST = 24
_EDGE = 6
_ROWS_AT_ONCE = 1_000
_SPELLINGS = {"ε": "-inf", "τ": "inf", "∞": "inf", "×": "x", "→": "->", "−": "-", "·": "*"}
_SPELLINGS |= {"≤": "<=", "≥": ">="}


def spell_out_symbols() -> None:
    """Let a console that cannot print ε get -inf instead of an error."""

    def spell(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        text = error.object[error.start : error.end]
        return "".join(_SPELLINGS.get(char, ascii(char)[1:-1]) for char in text), error.end

    codecs.register_error("bipartite.spell", spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="bipartite.spell")


def use_utf8_for_data() -> None:
    """What goes into a pipe or a file must read back whole, whatever the locale."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")


def note(message: str) -> None:
    print("bipartite:", notation.printable(" ".join(message.splitlines())), file=sys.stderr)


def number(value: object) -> str:
    is_formula = isinstance(value, sympy.Expr) and not value.is_Number
    return notation.text(value if is_formula else notation.exact(value))


def texts(vector: TropicalVector) -> list[str]:
    if vector.expressions():
        return list(map(number, vector.tolist()))
    return [notation.text(value) for value in vector.to_numbers()]


def print_json(fields: Mapping[str, object]) -> None:
    def exact(value: object) -> str | list[str]:
        return texts(value) if isinstance(value, Vector) else number(value)

    print(json.dumps(fields, default=exact))


def abridged(items: Sequence[T], show: Callable[[T], str] = str, gap: str = "...") -> list[str]:
    """What people are shown of a list: all of it, or both ends."""
    if len(items) <= LONGEST:
        return list(map(show, items))
    return [*map(show, items[:_EDGE]), gap, *map(show, items[-_EDGE:])]


def print_lines(items: Sequence[T], show: Callable[[T], str], gap: str = "...") -> None:
    for line in abridged(items, show, gap):
        print(line)


def listing(items: Sequence[T], show: Callable[[T], str] = str) -> str:
    return ", ".join(abridged(items, show))


def cells(state: TropicalVector) -> list[str]:
    if len(state) <= LONGEST:
        return texts(state)
    return [*texts(state[:_EDGE]), "...", *texts(state[-_EDGE:])]


def names_by_rate(system: System | TimedSystem, rates: Iterable[T]) -> dict[T, str]:
    """A listing of the variables of each rate."""
    groups = defaultdict(list)
    for name, rate in zip(names(system), rates, strict=True):
        groups[rate].append(name)
    return {rate: listing(group) for rate, group in groups.items()}


def names(system: System | TimedSystem) -> list[str]:
    """The variables' names, safe for a terminal."""
    return list(map(shown_name, system.variables))


def route(system: System | TimedSystem, cycle: Sequence[int]) -> str:
    if isinstance(system, TimedSystem):  # Its arcs run from cause to effect.
        cycle = (cycle[0], *reversed(cycle[1:]))
    return notation.route([shown_name(system.variables[i]) for i in cycle])


def shown_name(name: str) -> str:
    return name if name.isprintable() else ascii(name)


def named_values(labels: Sequence[str], values: TropicalVector | Vector[MaxPlus | MinPlus]) -> str:
    return listing(range(len(values)), lambda i: f"{labels[i]} = {values[i]}")


def state_text(system: System | TimedSystem, state: TropicalVector) -> str:
    if not isinstance(system, MatrixSystem):
        return named_values(names(system), state)
    cut = len(system.parts[0].matrix)
    halves = zip(system._letters, (state[:cut], state[cut:]), strict=True)
    return ", ".join(f"{letter} = ({', '.join(cells(half))})" for letter, half in halves)


def print_states(system: System | TimedSystem, states: Iterable[tuple[str, State]]) -> None:
    """A table with one labelled state a row."""
    print_table(abridged(names(system)), ((label, cells(state)) for label, state in states))


def print_table(
    titles: Sequence[str], lines: Iterable[tuple[str, list[str]]], corner: str = "k"
) -> None:
    """It streams, so columns may widen further down."""
    header = [corner, *map(notation.printable, titles)]
    rows = ([label, *texts] for label, texts in lines)
    block, widths = [header, *islice(rows, _ROWS_AT_ONCE)], [0] * len(header)
    while block:
        widths = [max(width, *map(len, cell)) for width, *cell in zip(widths, *block, strict=True)]
        print("\n".join("  ".join(map(str.rjust, row, widths)) for row in block))
        block = list(islice(rows, _ROWS_AT_ONCE))
