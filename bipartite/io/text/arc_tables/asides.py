"""The rows of a list of arcs that are no arcs: units, totals, remarks, and the header again.

None of them names an event of another row. A row in doubt stays, and is read or refused as an arc.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import compress

from bipartite.io.text import entries
from bipartite.io.text.entries import Row
from bipartite.io.text.tabular.cells import Unusable, at, column_of
from bipartite.io.text.tabular.labels import TOTAL
from semiring import BadValueError

_NO_NAME = {"", "-", "--", "—"}
_UNIT = re.compile(
    r"(?i)[\[(][^0-9]*[\])]|(?:in )?(?:[mµμn]?s|h|d|(?:sec|min|hr|hour|day|week|time|unit)\w*)\.?"
)


def may_be_among(causes: Sequence[str], effects: Sequence[str], times: Sequence[str]) -> bool:
    """A quick look at three columns, which spares `find` on most lists."""
    are_whole = _NO_NAME.isdisjoint(causes) and _NO_NAME.isdisjoint(effects)
    ends_in_totals = bool(TOTAL.search(f"{causes[-1]} {effects[-1]}"))
    return not are_whole or not entries.is_numeric(times[0]) or ends_in_totals


def find(header: Sequence[str], fields: Sequence[int], rows: Sequence[Row]) -> dict[int, str]:
    """What each such row is, by its line. `fields` are the columns of from, to, time and tokens."""
    found = {row.line: "the header again" for row in rows if row.cells == header}
    causes, effects = column_of(rows, fields[0]), column_of(rows, fields[1])
    are_whole = list(map(_NO_NAME.isdisjoint, zip(causes, effects, strict=True)))
    whole = Counter(compress(causes + effects, are_whole * 2))
    for k, (row, is_whole) in enumerate(zip(rows, are_whole, strict=True)):
        if is_whole and 0 < k < len(rows) - 1:
            continue
        names = [name for name in (causes[k], effects[k]) if name not in _NO_NAME]
        if any(isinstance(n, Unusable) or whole[n] > is_whole * names.count(n) for n in names):
            continue  # It names an event of another row.
        time, tokens, *_ = [*(at(row.cells, j) for j in fields[2:]), ""]
        if names:
            are_units = k == 0 and _UNIT.fullmatch(time) and not entries.is_numeric(tokens)
        else:
            are_units = bool(time or tokens) and not re.search("[0-9]", time)
        if are_units and not (isinstance(time, Unusable) or entries.is_numeric(time)):
            found[row.line] = "units"
        elif _are_totals(row, names, time, rows[:-1] if row is rows[-1] else [], fields[2]):
            found[row.line] = "totals"
        elif not (is_whole or time or tokens):
            # A remark is prose, and not code or an arc with other separators.
            words = re.findall(r"[^\s,;|]+", text := " ".join(row.cells))
            count = sum(map(entries.is_numeric, words))
            is_title = count == 1 and len(words) == 2 and words[0].isalpha()  # As "Line 1".
            is_prose = (2 * count < len(words) or is_title) and not re.search("[=\n]", text)
            if is_prose and whole.keys().isdisjoint(words):
                found[row.line] = "a remark"
    return found


def _are_totals(row: Row, names: Sequence[str], time: str, above: Sequence[Row], j: int) -> bool:
    """The word is enough in a row that lacks an event, and the sum in one that lacks both."""
    has_word = any(map(TOTAL.search, names or row.cells))
    if has_word and len(names) < 2:
        return True
    if names and not has_word:
        return False
    times = filter(entries.is_numeric, column_of(above, j))
    try:
        total, *parts = (entries.number(cell.replace(",", ".")) for cell in (time, *times))
    except BadValueError:
        return False
    return len(parts) > 1 and total == sum(parts)
