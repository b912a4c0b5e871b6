"""Tell one matrix from a table that only happens to be square, by its header.

The rows and the columns of a matrix stand for the same variables. So a header that the rows do not
share gets a note, and one that names the two ends of an arc is refused.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from bipartite._arguments import TropicalMatrix
from bipartite.errors import InputError
from bipartite.io.tables import Table
from bipartite.io.text import titles
from bipartite.io.text.arc_tables import headers
from bipartite.io.text.entries import is_numeric
from bipartite.io.text.tabular.cells import split
from semiring import notation

# The words for an arc's first end, and those that go with them for its second.
_ENDS = {
    "from": "to",
    "source|src|origine?|origen|orig": "target|tgt|sink|destination|destino|dest|dst",
    "predecessor|pred|previous|prev": "successor|succ|next",
    "tail": "head",
    "cause": "effect",
    "parent": "child",
    "von": "nach|bis",
    "desde": "hasta",
}
# These name variables as well, so they count only beside a time, or with a word for a node.
_VAGUE_ENDS = {
    "start|begin": "end|finish|ziel",
    "before": "after",
    "left": "right",
    "first": "second",
    "i": "j",
    "u": "v",
    "1": "2",
}
_NODE = re.compile(r"(?:node|vertex|event|stop|station|task|activity)(?:id|index)?")
_WIDEST, _LONGEST = 100, 60


def check_header(table: Table, matrix: TropicalMatrix) -> None:
    found, (above, is_spaced) = table.entries, _header_in_text(table)
    rows, columns = found.axes
    names = columns or above
    is_shared = {*map(str.casefold, rows or [""])} <= {*map(str.casefold, names)}
    if is_shared or all(map(is_numeric, names)):
        return
    ends = _ends(above or found.header or names, is_spaced)
    # Those columns hold whole numbers, or names, which are no part of the matrix.
    titled = zip(reversed(names), reversed(range(matrix.shape[1])), strict=False)
    if ends and all(str(x).isdecimal() for name, j in titled if name in ends for x in matrix[:, j]):
        cause, effect = map(notation.brief, ends)
        raise InputError(
            f"{'row' if found.header else 'line'} {table.line}: this is a list of arcs "
            f"from `{cause}` to `{effect}`; in a header that is no comment, name those columns "
            "`from` and `to`, and its column of times `time`. If it is a matrix, label its rows "
            "like its columns"
        )
    # Words that only spaces part may as well be a title, all the more if written as a sentence.
    is_sentence = is_spaced and above[0].istitle() and "".join(above[1:]).islower()
    if columns or not is_sentence:
        table.source.note(
            f"the columns are headed `{notation.brief(', '.join(names))}` and the rows are not, "
            "but this is read as a matrix; if its rows are arcs, name the columns `from`, `to` "
            "and `time`"
        )


def _header_in_text(table: Table) -> tuple[list[str], bool]:
    """The line above the rows, even a comment, if it has a word for each column.

    Also says whether only spaces part those words.
    """
    line = table.line if table.bare and table.line else 0
    lines = table.source.text.split("\n", line)[:line]
    *_, above, first = "", "", *(each.strip("#%/ ") for each in lines if re.search(r"\w", each))
    is_title = (
        "=" in above or above.endswith(":") or titles.name_in([above]) or titles.role_in(above)
    )
    if not above or is_title:
        return [], False
    separator = next((each for each in ";\t|," if each in above), None)
    header, row = (list(filter(None, split(each, separator))) for each in (above, first))
    # R and pandas print no title above the row numbers.
    fits = len(header) > 1 and len(row) - len(header) in (0, row[:1] in (["0"], ["1"]))
    return (header, not separator) if fits and not any(map(is_numeric, header)) else ([], False)


def _ends(header: Sequence[str], is_spaced: bool) -> list[str]:
    """The titles of an arc's two ends, if the header has them."""
    plain = [re.sub(r"[\W_]", "", title[:_LONGEST].lower()) for title in header[:_WIDEST]]
    if len(header) == 2 and "from" not in plain[0]:
        return []  # Two variables may well be called source and target.
    if not is_spaced and len(fields := headers.named_fields(header)) > 1:
        return [header[j] for j in fields[:2]]
    has_time = not {*plain}.isdisjoint(headers.TITLES[2])
    for cause, effect in (_ENDS | _VAGUE_ENDS).items():
        # Two titles may differ by just these words, as PredEvent and SuccEvent do.
        effects = _by_rest(plain, effect)
        for rest, i in _by_rest(plain, cause).items():
            j = effects.get(rest, i)
            is_clear = cause in _ENDS or (_NODE.fullmatch(rest) if rest else has_time)
            is_prose = is_spaced and not rest and abs(i - j) > 1  # "times from row to column"
            if i != j and is_clear and not is_prose:
                return [header[i], header[j]]
    return []


def _by_rest(header: Sequence[str], word: str) -> dict[str, int]:
    """The columns whose titles hold the word, by what else they hold."""
    return {
        title[: match.start()] + title[match.end() :]: j
        for j, title in enumerate(header)
        for match in re.finditer(word, title)
    }
