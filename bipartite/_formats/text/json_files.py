"""JSON: `{"A": rows, "B": rows}`, where a sparse matrix is `{"shape": …, "entries": …}`."""

from __future__ import annotations

import json
import re
from typing import Any

from bipartite._errors import InputError
from bipartite._formats import cells, tables
from bipartite._formats.source import Source, check_declared
from bipartite._formats.tables import Build, Table
from semiring import Matrix
from semiring import _internal as internal

# Python may refuse to read a longer integer.
_LONG = 600


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*\{\s*["}]', text))


def parse(text: str) -> dict[str, Any]:
    """An object whose decimals stay text, so that no float rounds them."""
    try:
        content = json.loads(
            text,
            parse_int=_integer if cells.has_digits_in_a_row(text, _LONG) else None,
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


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise InputError(f"the key {internal.brief(key)} occurs twice")
        content[key] = value
    return content


def read_tables(source: Source, text: str) -> list[Table]:
    found = []
    for name, value in parse(text).items():
        build = _sparse(value, len(text)) if isinstance(value, dict) else tables.of_values(value)
        rows = isinstance(value, list) and any(isinstance(row, list) for row in value[:2])
        is_matrix = rows or (isinstance(value, dict) and "entries" in value)
        found.append(Table(source, name or '""', None, build, incidental=not is_matrix))
    return found


def _sparse(fields: dict[str, Any], file_size: int) -> Build:
    def build(semiring: Any, name: str) -> Matrix[Any]:
        shape, entries = fields.get("shape"), fields.get("entries")
        if (
            fields.keys() != {"shape", "entries"}
            or not isinstance(shape, list)
            or list(map(type, shape)) != [int, int]
            or not isinstance(entries, list)
        ):
            raise InputError(
                f'a sparse {name} is {{"shape": [m, n], "entries": [[row, column, value], ...]}}'
            )
        check_declared(name, *shape)
        if shape[0] > file_size:
            raise InputError(f"{name} is declared with {shape[0]:,} rows, most without an entry")
        return internal.named_triples(semiring, shape, entries, name)

    return build
