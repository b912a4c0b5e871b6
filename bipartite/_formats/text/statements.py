"""Just enough of a script's syntax to see which names it sets or changes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

_MARK = re.compile(r"[][()]|[;,]|(?<![=<>!~])=(?!=)|<-(?=\s)|:(?= *\[)")
_ANNOTATION = re.compile(r"(?<=\w)::? *(?:[\w.]*(?:[Aa]rray|Matrix)|list|List)\w*(?:\(\)|\{.*\})?")
_TARGET = re.compile(
    r"""(?:^|[\s>{])["']?(?P<name>[^\s>({"']+?'??)(?P<index>(?:\(\))*)["']?"""
    r"(?: \(\))?\s*(?::|(?P<update>\.?(?:\*\*|//|[-+*/@^])|\.))?$"
)
_SEVERAL = re.compile(r"\s*[\[(]?\s*(\w+(?:\s*,\s*\w+)+)\s*[\])]?\s*=(?!=)")
_IN_PLACE = re.compile(
    r"\b(?:fill_diagonal|putmask|place|put|copyto|\w{1,30}!)\(\s*(\w+)"
    r"|\b(\w{1,60})\.(?:fill|sort|resize|reverse|append|insert|pop)\(|\bout=(\w+)"
)


class Assignment(NamedTuple):
    """`subscript` is as in `A(1, 2) =`, and `update` as in `A +=`. The value starts at `end`."""

    name: str
    subscript: str
    update: bool
    end: int


def _marks(text: str, start: int, end: int) -> Iterator[tuple[re.Match[str], int]]:
    """Each bracket and sign, with the depth of brackets around it."""
    depth = 0
    for mark in _MARK.finditer(text, start, end):
        depth = max(depth - (mark[0] in ")]"), 0)
        yield mark, depth
        depth += mark[0] in "(["


def first_assignment(text: str, start: int, end: int) -> Assignment | None:
    outline, position, opened = "", start, start
    for mark, depth in _marks(text, start, end):
        if depth:
            continue
        if mark[0] in ")]":
            outline += "()"
        else:
            outline = (outline + text[position : mark.start()])[-100:]
        position = mark.end()
        if mark[0] in "([":
            opened = mark.start()
        elif mark[0] in ";,":
            outline = ""
        elif mark[0] not in ")]":
            target = _TARGET.search(_ANNOTATION.sub("", outline))
            if target is None:
                return None
            index = text[opened : mark.start()].strip() if target["index"] else ""
            return Assignment(target["name"], index, bool(target["update"]), position)
    return None


def end_of_value(text: str, start: int, end: int) -> int:
    ends = (m.start() for m, depth in _marks(text, start, end) if not depth and m[0] in ";,=")
    return next(ends, end)


def goes_on(value: str) -> bool:
    """Whether the next line belongs to this expression."""
    return value.count("(") > value.count(")") or value.endswith(("...", "\\", *"-+*/@"))


def changed_otherwise(line: str) -> list[str]:
    """The names in `A, B = f(x)`, and those that a call changes in place."""
    several = _SEVERAL.match(line)
    names = re.findall(r"\w+", several[1]) if several else []
    return names + [name for call in _IN_PLACE.findall(line) for name in call if name]
