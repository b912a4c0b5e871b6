"""JSON: `{"A": rows, "B": rows}`, where a sparse matrix is `{"shape": …, "entries": …}`."""

from __future__ import annotations

import json
import re
import warnings
from collections.abc import Iterable, Mapping
from functools import partial

from bipartite._arguments import TropicalMatrix
from bipartite.errors import InputError
from bipartite.io.declarations import Declared
from bipartite.io.format import Content, FileArcs, Model
from bipartite.io.source import MAX_SIDE, Source, check_declared
from bipartite.io.tables import Entries, Table
from bipartite.io.text import entries, equations
from bipartite.io.text.grammar import values
from bipartite.io.writing import cells
from bipartite.systems.separated import SeparatedSystem
from bipartite.systems.timed.sources import listed
from bipartite.systems.timed.system import TimedSystem
from semiring import BadValueError, MaxPlus, MinPlus, notation
from semiring.notation import Number

# Python may refuse to read a longer integer.
_LONG = 600
# A sparse matrix may declare so many rows, or else one for each character of its file.
_FEW_ROWS = 100_000
# Four matrices, laid out just as `write` does it.
_OWN_MATRIX = r'(?:\{"shape": \[\d+, \d+\], "entries": \[.*\]\}|\[\n(?:    \[.*\n)++  \])'
_OWN_LAYOUT = re.compile(
    r"\{\n" + ",\n".join(f'  "{name}": {_OWN_MATRIX}' for name in "ABCD") + r"\n\}\s*"
)


def parse(text: str) -> dict[str, object]:
    """An object whose decimals stay text, so that no float rounds them."""
    try:
        content = json.loads(
            text,
            parse_int=_integer if entries.has_digits_in_a_row(text, _LONG) else None,
            parse_float=str,
            parse_constant=str,
            object_pairs_hook=_without_repeats,
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: this is not valid JSON: {error.msg}"
        ) from None
    except RecursionError:
        raise InputError("the JSON nests deeper than any system does") from None
    if not isinstance(content, dict):
        raise InputError("expected a JSON object, in braces")
    return content


def _integer(digits: str) -> int | str:
    return int(digits) if len(digits) < _LONG else digits


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    content: dict[str, object] = {}
    for key, value in pairs:
        if key in content:
            raise InputError(f"the key {notation.brief(key)} occurs twice")
        content[key] = value
    return content


def read(source: Source) -> Content | None:
    if not re.match(r'\s*\{\s*["}]', text := source.text):
        return None
    content = parse(text)
    source = source.declaring(Declared.of(content))
    if values.parameters.get():
        content |= {key: _with_symbols(x, key) for key, x in content.items() if key != "equations"}
    if isinstance(lines := content.get("equations"), list):
        lines = "\n".join(map(str, lines))
    if "A" not in content and isinstance(lines, str):
        return equations.read_system(source, lines)
    if "A" not in content and "arcs" in content and source.kind in ("timed", "arcs"):
        with warnings.catch_warnings(action="ignore"):  # Four arcs of numbers are no matrix here.
            return FileArcs(source, listed(content["arcs"]))
    if [*content] == [*"ABCD"] and _OWN_LAYOUT.fullmatch(text) and _is_separated(content):
        # `write` has always declared a state-space system, and once no separated one.
        source = source.declaring(Declared(kind="separated"))
    tables = [
        Table(source, name or '""', None, partial(_entries, value, len(text)), _is_matrix(value))
        for name, value in content.items()
    ]
    if not any(table.is_matrix for table in tables) and not {"A", "a"} & content.keys():
        keys = notation.brief(", ".join(content), 60)
        raise InputError(f'this JSON holds no matrix such as "A": [[1, 2], [3, 4]]; it has {keys}')
    return tables


def _is_matrix(value: object) -> bool:
    has_rows = isinstance(value, list) and list in map(type, value[:2])
    return has_rows or (isinstance(value, dict) and "entries" in value)


def _is_separated(content: dict[str, object]) -> bool:
    A, B, C, D = (_entries(content[name], MAX_SIDE, name) for name in "ABCD")
    try:
        upper = A.matrix(MaxPlus, "A"), B.matrix(MaxPlus, "B")
        SeparatedSystem(*upper, C.matrix(MinPlus, "C"), D.matrix(MinPlus, "D"))
    except ValueError:
        return False
    return True


def _with_symbols(value: object, key: str) -> object:
    if isinstance(value, dict) and "entries" in value:
        return value | {"entries": _with_symbols(value["entries"], key)}
    if not isinstance(value, list):
        return value

    def entry(cell: object) -> object:
        try:
            return (
                entries.number(cell)
                if isinstance(cell, str) and values.has_parameter(cell)
                else cell
            )
        except BadValueError as error:
            cause = entries.refusal(error, str(cell), f"an entry of {notation.brief(key)}")
            raise InputError(cause) from None

    first = 2 if key == "arcs" else 0  # An arc starts with two names.
    return [
        [*row[:first], *map(entry, row[first:])] if isinstance(row, list) else row for row in value
    ]


def _entries(value: object, file_size: int, name: str) -> Entries:
    if not isinstance(value, dict):
        return Entries(value)
    match value:
        case {"shape": [height, width], "entries": list(triples), **rest} if (
            not rest and type(height) is type(width) is int
        ):
            check_declared(name, height, width)
            if height > max(file_size, _FEW_ROWS):
                raise InputError(f"{name} is declared with {height:,} rows, most without an entry")
            return Entries(triples, (height, width))
    raise InputError(
        f'a sparse {name} is {{"shape": [m, n], "entries": [[row, column, value], ...]}}'
    )


def write(system: Model, true_names: Mapping[str, str]) -> str:
    declared = cells.declarations_of(system, true_names)
    if not isinstance(system, TimedSystem):
        matrices = cells.matrices_of(system, "json")
        return _object(declared, {name: _matrix(each) for name, each in matrices.items()})
    if (min_nodes := cells.min_nodes_of(system)) is None:
        lines = system._lines(system.variables + system.inputs)
        return json.dumps(declared | {"equations": lines}, indent=2) + "\n"
    declared |= {"variables": system.variables, "inputs": system.inputs, "min_nodes": min_nodes}
    arcs = (
        [*ends, _number(notation.exact(time)), _number(tokens)]
        for *ends, time, tokens in system.arcs
    )
    return _object(declared, {"arcs": _rows(arcs)})


def _object(declared: Mapping[str, object], texts: dict[str, str]) -> str:
    fields = {key: json.dumps(value) for key, value in declared.items()} | texts
    return "{\n" + ",\n".join(f'  "{key}": {text}' for key, text in fields.items()) + "\n}\n"


def _matrix(matrix: TropicalMatrix) -> str:
    if matrix.is_sparse or 0 in matrix.shape:
        triples = [[i, j, _number(notation.exact(value))] for i, j, value in matrix.triples()]
        return json.dumps({"shape": matrix.shape, "entries": triples})
    return _rows(cells.rows_of(matrix, _number))


def _rows(rows: Iterable[object]) -> str:
    return "[\n    " + ",\n    ".join(map(json.dumps, rows)) + "\n  ]"


def _number(value: Number) -> int | str:
    """Other programs read a JSON number as a float."""
    return value if type(value) is int and abs(value) < 2**53 else notation.text(value)
