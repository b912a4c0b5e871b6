"""Names and numbers as other programs take them."""

from __future__ import annotations

from collections.abc import Iterable

from bipartite._errors import InputError
from semiring import notation
from semiring.notation import Number


def as_cell(name: str) -> str:
    """Keep a spreadsheet from taking a name for a formula."""
    return "'" + name if name.startswith(tuple("=+-@\t\r")) else name


def require_cells(names: Iterable[str]) -> None:
    for name in names:
        if not name or name != " ".join(name.split()) or name.startswith(("# ", "% ")):
            raise InputError(f"csv cannot hold the name {notation.brief(repr(name))}; use json")


def as_json(value: Number) -> int | str:
    """Other programs read a JSON number as a float."""
    return value if type(value) is int and abs(value) < 2**53 else notation.text(value)
