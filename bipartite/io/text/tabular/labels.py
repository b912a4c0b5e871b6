"""The labels of a table's rows and columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bipartite.io.tables import Entries, Table
from bipartite.io.text.entries import is_numeric
from bipartite.io.text.grammar.values import Scalars

_MISTYPED = re.compile(r"[-+.,]*[0-9][^ ]*|[-+.,].*|.nf|i.f|in[a-z]|inf[a-z.]", re.IGNORECASE)
REMARK = re.compile(r"(?i)(?:remar\w+|not[ea]s?|comm?ent\w*|descri\w+|\w+merkung\w*|date)$")
TOTAL = re.compile(
    r"(?i)\b(?:(?:sub)?tota(?:a?l|le|ls|ux)|sum(?:a|m[ae]?)?|somm[ae]|\w*gesamt\w*|razem|jumlah"
    r"|average|mean|итого|всего)\b|[Σ∑]|[合总總][计計]"
)
INDEX_TITLES = ("", "id", "index", "no", "no.", "nr", "nr.", "row", "unnamed: 0")


def labelled(
    values: object,
    rows: Sequence[str] | None,
    columns: Sequence[str] | None,
    header: Sequence[str] = (),
) -> Entries:
    if rows and is_numbering(rows) and {*rows} != {*(columns or ())}:
        rows, columns = None, None if is_numbering(columns or ()) else columns
    return Entries(values, labels=rows or columns, axes=(rows, columns), header=header)


def align(table: Table) -> None:
    """Let a matrix that stands alone put its columns in the order of its rows, by their labels."""
    evaluate, note = table.evaluate, table.source.note

    def aligned(name: str) -> Entries:
        found = evaluate(name)
        rows, columns = found.axes
        if not rows or not columns or len(rows) != len(columns):
            return found
        spelled = str if {*rows} == {*columns} else str.casefold
        places = {spelled(label): j for j, label in enumerate(columns)}
        order = [places.get(spelled(label), -1) for label in rows]
        if all(j in (i, -1) for i, j in enumerate(order)):  # No label is out of place.
            return found
        if sorted(order) != list(range(len(order))):
            note(
                f"some labels of {name} stand in other places among its rows than among its "
                "columns, but the two sets differ, so it is read as it stands"
            )
            return found
        note(f"the columns of {name} are put in the order of its rows, by their labels")
        if isinstance(found.values, np.ndarray):
            return replace(found, values=found.values[:, order])
        return replace(found, values=[[row[j] for j in order] for row in found.values])

    table.evaluate = aligned


def unescaped(label: str) -> str:
    """Without the ' that keeps a spreadsheet from running it as a formula."""
    return label[1:] if label.startswith(("'=", "'+", "'-", "'@")) else label


def is_word(cell: str, scalars: Scalars) -> bool:
    return bool(cell) and not (cell in scalars or _MISTYPED.fullmatch(cell) or is_numeric(cell))


def are_names(cells: Sequence[str]) -> bool:
    return bool(cells) and all(cells) and len(set(cells)) == len(cells)


def of_header(header: Sequence[str], width: int) -> Sequence[str] | None:
    """The titles of the columns, if they can name the variables."""
    names = [unescaped(cell) for cell in header if cell]
    return names if len(names) == width > 1 and are_names(names) else None


def is_numbering(texts: Sequence[str]) -> bool:
    """Whether they are 0, 1, 2, … or 1, 2, 3, …."""
    return any(list(texts) == [str(k + first) for k in range(len(texts))] for first in (0, 1))
