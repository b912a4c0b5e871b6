"""What the text above a block says about it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from bipartite.io.declarations import roles_in

_LONGEST = 200
_NAMES = [
    re.compile(pattern)
    for pattern in (
        r"(?i:.*\b(?:matri\w{1,2}|macierz|tab[el]{2}|m(?:ax|in)[- ]?plus))[ _]+([A-Z])\b"
        r"(?! +(?:and|&) ).*",
        r"(?:\W*|\w+>\s*)([A-Za-d])(?: +(?:matrix|is\b.*))?(?: *\(.*\))?(?::\D*|[-*\]=_ ]*)",
        r"\W*(?:disp|print)\(([A-Za-z])\)",
        r"([A-D])[,;\t](?! *[A-Z]\b).*",  # The corner of a header.
    )
]


def name_in(titles: Sequence[str]) -> str | None:
    """The letter in a title such as "Matrix B"."""
    for title in reversed(titles):
        title = title[:_LONGEST].rstrip(' \t,;"').strip(' "')
        for pattern in _NAMES:
            if match := pattern.fullmatch(title):
                return match[1]
    return None


def role_in(text: str) -> str | None:
    """The word max-plus or min-plus, if the text has one of them and not the other."""
    found = roles_in(text)
    return found.pop() if len(found) == 1 else None
