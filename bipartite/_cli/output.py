"""Results for people and for programs."""

from __future__ import annotations

import codecs
import io
import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice

import sympy

from bipartite._arguments import State, TropicalVector
from bipartite.systems.built_in import MatrixSystem
from bipartite.systems.system import System
from bipartite.systems.timed.system import TimedSystem
from semiring import MaxPlus, MinPlus, Vector, notation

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


def decimal(value: Fraction, places: int | None) -> str | None:
    """A number rounded to at most so many places, ties to even. Without `places` it is exact.

    There is no exact decimal for 1/3, which gives None.
    """
    if places is None:
        # 2 and 5 occur in the denominator less often than it has bits.
        places = value.denominator.bit_length() - 1
        if pow(10, places, value.denominator):
            return None
    scaled: int = round(value * 10**places)
    digits = notation.text(abs(scaled)).rjust(places + 1, "0")
    cut = len(digits) - places
    return "-" * (scaled < 0) + f"{digits[:cut]}.{digits[cut:]}".rstrip("0").rstrip(".")


def print_json(fields: Mapping[str, object]) -> None:
    def exact(value: object) -> str | list[str]:
        return texts(value) if isinstance(value, Vector) else number(value)

    print(json.dumps(fields, default=exact))


def kept(length: int) -> list[int]:
    """The places of a list that people are shown: all of them, or both ends."""
    if length <= LONGEST:
        return [*range(length)]
    return [*range(_EDGE), *range(length - _EDGE, length)]


def with_gap(shown: Sequence[str], length: int, gap: str = "...") -> list[str]:
    return [*shown] if len(shown) == length else [*shown[:_EDGE], gap, *shown[_EDGE:]]


def listing(items: Sequence[str]) -> str:
    return ", ".join(with_gap([items[i] for i in kept(len(items))], len(items)))


def cells(state: TropicalVector, gap: str = "...") -> list[str]:
    return with_gap(texts(state[kept(len(state))]), len(state), gap)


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
    pairs = [f"{labels[i]} = {values[i]}" for i in kept(len(values))]
    return ", ".join(with_gap(pairs, len(values)))


def state_text(system: System | TimedSystem, state: TropicalVector) -> str:
    if not isinstance(system, MatrixSystem):
        return named_values(names(system), state)
    cut = len(system.parts[0].matrix)
    halves = zip(system._letters, (state[:cut], state[cut:]), strict=True)
    return ", ".join(f"{letter} = ({', '.join(cells(half))})" for letter, half in halves)


def print_states(system: System | TimedSystem, states: Iterable[tuple[str, State]]) -> None:
    """A table with one labelled state a row."""
    labels = names(system)
    titles = with_gap([labels[i] for i in kept(system.size)], system.size)
    print_table(titles, ((label, cells(state)) for label, state in states))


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
