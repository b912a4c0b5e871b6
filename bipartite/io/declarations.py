"""What a text says about itself, in comments such as `% kind: min-plus`, or in keys of JSON."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias, get_args

from semiring import MaxPlus, MinPlus

Kind: TypeAlias = Literal[
    "max-plus", "min-plus", "bipartite", "separated", "state-space", "timed", "arcs"
]
KINDS: tuple[str, ...] = get_args(Kind)
SEMIRINGS: dict[str, type[Any]] = {"max-plus": MaxPlus, "min-plus": MinPlus}
"""A matrix's *role* is the name of the semiring in which it is read."""

_WORDS = re.compile(rf"^(?:%|#|//) *(kind|semiring): *({'|'.join(KINDS)}) *$", re.MULTILINE)
_NAMES = re.compile(
    r"^(%|#|//) *(variables|inputs|min_nodes|names(?=: *\{)): *(\[.*\]|\{.*\}) *$", re.MULTILINE
)
_COMMENTS = re.compile(r"(?:%.*\n)++")
_SPOKEN = re.compile(
    r"(?<![a-z-])(?:is|tropical)?(max|min)[-_ ]?plus|\( ?(max|min) ?, ?\+ ?\)"
    r"|tropicalnumber ?< ?(max|min)"
)
_TROPICAL = re.compile(r"tropical_?semiring\(([^()]{0,80})\)")
OPENING = 1 << 14
"""How many characters at the start of a text are searched for what it says about itself."""


@dataclass(frozen=True)
class Declared:
    """What a file declares.

    Attributes:
        semiring: That of a state-space system.
        min_nodes: The events in a list of arcs that wait for their first cause, not their last.
        names: The true name of each stand-in, such as x1, that was written in its place.
    """

    kind: str | None = None
    semiring: str | None = None
    variables: Sequence[str] = ()
    inputs: Sequence[str] = ()
    min_nodes: Sequence[str] = ()
    names: Mapping[str, str] = field(default_factory=dict)

    @staticmethod
    def of(fields: Mapping[str, object]) -> Declared:
        """A field that is not of its usual form is someone else's, and is passed over."""
        kind, semiring, names = map(fields.get, ("kind", "semiring", "names"))
        has_semiring = kind == "state-space" and semiring in ("max-plus", "min-plus")
        return Declared(
            kind=str(kind) if kind in KINDS else None,
            semiring=str(semiring) if has_semiring else None,
            variables=_as_names(fields.get("variables")),
            inputs=_as_names(fields.get("inputs")),
            min_nodes=_as_names(fields.get("min_nodes")),
            names=names if isinstance(names, dict) and _as_names([*names.values()]) else {},
        )


def _as_names(value: object) -> Sequence[str]:
    return value if isinstance(value, list) and all(isinstance(x, str) for x in value) else ()


def line_end(text: str, position: int) -> int:
    return text.find("\n", position) % (len(text) + 1)


def in_comments(text: str) -> tuple[Declared, str]:
    """Also gives the text without its lists of names, which could pass for a header or for code."""
    opening = text[: line_end(text, OPENING)]
    comments = _COMMENTS.match(text)
    if comments and comments.end() > len(opening):
        opening = comments[0]
    fields: dict[str, object] = dict(reversed(_WORDS.findall(opening)))
    for _, key, names in _NAMES.findall(opening):
        with suppress(ValueError, RecursionError):
            fields[key] = json.loads(names)
    emptied, count = _NAMES.subn(r"\1 ", opening)
    return Declared.of(fields), emptied + text[len(opening) :] if count else text


def as_comments(fields: Mapping[str, object]) -> str:
    """The lines that `in_comments` reads."""
    texts = {key: x if isinstance(x, str) else json.dumps(x) for key, x in fields.items()}
    return "".join(f"% {key}: {text}\n" for key, text in texts.items())


def roles_in(text: str) -> set[str]:
    """Which of max-plus and min-plus the start of a text speaks of, in words or in code."""
    opening = text[:OPENING].lower()
    found = ["".join(words) for words in _SPOKEN.findall(opening)]
    for arguments in _TROPICAL.findall(opening):  # It is min-plus unless they say otherwise.
        found.append("max" if "max" in arguments or "false" in arguments else "min")
    return {f"{word}-plus" for word in found}
