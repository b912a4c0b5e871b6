"""What a text says about itself, in comments such as `% kind: min-plus`."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from contextlib import suppress

from bipartite._formats.source import KINDS, Source
from bipartite._formats.text import titles

_KIND = re.compile(rf"^(?:%|#|//) *kind: *({'|'.join(KINDS)}) *$", re.MULTILINE)
_VARIABLES = re.compile(r"^(?:%|#|//) *variables: *(\[.*\]) *$", re.MULTILINE)
_OPENING = 1 << 14


def collect(source: Source, text: str) -> None:
    """Record in `source` what the opening lines declare or mention."""
    opening = text[: text.find("\n", _OPENING) % (len(text) + 1)]
    if kind := _KIND.search(opening):
        source.kind = kind[1]
    if variables := _VARIABLES.search(opening):
        with suppress(ValueError, RecursionError):
            source.variables = as_names(json.loads(variables[1]))
    source.mentioned_role = titles.role_in(opening[:_OPENING]) or titles.role_in(source.stem)


def as_names(value: object) -> Sequence[str] | None:
    is_names = isinstance(value, list) and all(isinstance(name, str) for name in value)
    return value if isinstance(value, list) and is_names else None


def as_comments(fields: dict[str, object]) -> str:
    """The lines that `collect` reads."""
    texts = {key: x if isinstance(x, str) else json.dumps(x) for key, x in fields.items()}
    return "".join(f"% {key}: {text}\n" for key, text in texts.items())
