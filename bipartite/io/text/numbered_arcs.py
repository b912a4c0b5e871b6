"""Arcs as lines of numbers, between nodes that are numbered too.

| format | first line | each arc | first node |
|---|---|---|---|
| DIMACS | `p name nodes arcs` | `a tail head weight [delay]` | 1 |
| .teg | `TimedEventGraph nodes arcs` | `from to: time tokens` | 0 |
"""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from bipartite._arrays import Array
from bipartite.errors import InputError
from bipartite.io.format import Content, FileArcs
from bipartite.io.source import Source, check_declared
from bipartite.io.text import entries
from bipartite.io.text.entries import Row
from bipartite.systems.timed.sources import ArcList
from semiring import notation

# DIMACS calls its first line, after any comments, the problem line.
_PROBLEM = re.compile(r"(?:[ \t]*(?:[c#%].*)?\n)*+[ \t]*p(?![^ \t\n])(.*)", re.I)
_COUNTS = re.compile(r"\s([0-9]{1,18})\s++([0-9]{1,18})\s*+$")
# A matrix may label a row p, and the next one a, e or n. But it repeats no label.
_AFTER_COUNTS = re.compile(r"\s*(?:a[ \t]|[c#%]|\Z)", re.I)
_REPEATED_KIND = re.compile(r"\s*([aen])[ \t]+[0-9].*\s+\1[ \t]+[0-9]", re.I)
_NODE_OR_EDGE = re.compile(r"\s*[en][ \t]+[0-9]", re.I)
_FORMULA, _UNDIRECTED = "a formula of logic", "an undirected graph with no weights"
_OTHER_PROBLEMS = {"cnf": _FORMULA, "wcnf": _FORMULA, "tw": _UNDIRECTED, "ds": _UNDIRECTED}
# What a line's letter, and the number of words after it, show the file to be.
_UNWEIGHTED = "a graph with no weights"
_FLOWS = "a problem of flows or of weighted nodes, whose numbers are no times"
_EDGES = "a graph whose edges have no direction"
_OTHER_LINES = {"a 2": _UNWEIGHTED, "e 2": _UNWEIGHTED, "e": _EDGES, "n 2": _FLOWS, "a 5": _FLOWS}
_ADVICE = "give arcs, as `a tail head weight`"
_TEG_START = re.compile(r"(?:[ \t]*(?:(?:#|%|//).*)?\n)*+[ \t]*TimedEventGraph\b(.*)\n?")
_TEG_SEPARATORS = str.maketrans(":,", "  ")


def read_dimacs(source: Source) -> Content | None:
    if not (problem := _PROBLEM.match(text := source.text)):
        return None
    counts, end = _COUNTS.search(problem[1]), problem.end()
    name, line = "".join(problem[1].lower().split()[:1]), text.count("\n", 0, end) + 1
    is_named = name in _OTHER_PROBLEMS or (name.isidentifier() and _NODE_OR_EDGE.match(text, end))
    is_counted = counts and (is_named or _AFTER_COUNTS.match(text, end))
    if not (is_counted or _REPEATED_KIND.match(text, end)):
        return None
    if not counts:
        raise InputError(f"line {line}: expected `p name nodes arcs`")
    check_declared(f"line {line}: the number of nodes", int(counts[1]))
    nodes, count = range(1, int(counts[1]) + 1), int(counts[2])
    if text.count("\na ", end) == count:
        array = _at_once(text[end:].replace("\na ", "\n"), nodes, count)
        if array is not None and (array == np.rint(array)).all():
            return FileArcs(source, of_array(array.astype(np.int64)))
    rows = _arc_rows(text[end:], line, name)
    array = _one_by_one(rows, nodes, count)
    for row, (weight, *delay) in zip(rows, array[:, 2:].tolist(), strict=True):
        if float in map(type, (weight, *delay)):
            raise InputError(f"line {row.line}: the weight or the delay is not finite")
        if delay and delay[0] < 0:
            raise InputError(f"line {row.line}: the delay is negative")
    return FileArcs(source, of_array(array))


def _arc_rows(body: str, first_line: int, name: str) -> list[Row]:
    rows = []
    for number, line in enumerate(body.split("\n"), first_line):
        kind, *cells = line.split() or ["c"]
        kind = kind.lower()
        if kind == "a" and len(cells) in (3, 4):
            rows.append(Row(number, cells))
        # Such an `n` line marks a source, which means nothing for cycles.
        elif kind[0] not in "c#%" and (kind, len(cells)) != ("n", 1):
            shown_by_line = _OTHER_LINES.get(f"{kind} {len(cells)}") or _OTHER_LINES.get(kind)
            if other := _OTHER_PROBLEMS.get(name, shown_by_line):
                raise InputError(f"line {number}: this DIMACS file is {other}; {_ADVICE}")
            shown = notation.brief(line)
            raise InputError(f"line {number}: expected `a tail head weight delay`, not `{shown}`")
    return rows


def read_teg(source: Source) -> Content | None:
    if not (start := _TEG_START.match(text := source.text)):
        return None
    first = text.count("\n", 0, start.start(1)) + 1
    if not (counts := re.fullmatch(r"\s+([0-9]{1,18})\s+([0-9]{1,18})\s*", start[1])):
        raise InputError(f"line {first}: expected `TimedEventGraph nodes arcs`")
    body = text[start.end() :].translate(_TEG_SEPARATORS)
    nodes, count = range(int(counts[1])), int(counts[2])
    array = _at_once(body, nodes, count)
    if array is None or array.shape[1] != 4:
        lines = enumerate((re.split("#|%|//", line)[0] for line in body.split("\n")), first + 1)
        rows = [Row(number, line.split()) for number, line in lines if line.strip()]
        for number, _ in (row for row in rows if len(row.cells) != 4):
            raise InputError(f"line {number}: expected `from to: time tokens`")
        array = _one_by_one(rows, nodes, count)
    return FileArcs(source, of_array(array))


def of_array(array: Array) -> ArcList:
    """Its columns are from, to, time and perhaps tokens. The nodes stand in their natural order."""
    names, places = np.unique(array[:, :2].astype(np.int64).ravel(), return_inverse=True)
    causes, effects = places.reshape(-1, 2).T
    tokens = array[:, 3] if array.shape[1] == 4 else None
    return ArcList(names.tolist(), causes, effects, array[:, 2], tokens)


def _at_once(text: str, nodes: range, count: int) -> Array | None:
    """None unless the text is just so many arcs, and needs no closer look."""
    array = entries.plain_block(text, None)
    if array is None or array.shape not in ((count, 3), (count, 4)) or not np.isfinite(array).all():
        return None
    ends = array[:, :2]
    are_nodes = nodes.start <= ends.min() and ends.max() < nodes.stop and not (ends % 1).any()
    return array if are_nodes and (array[:, 3:] >= 0).all() else None


def _one_by_one(rows: Sequence[Row], nodes: range, count: int) -> Array:
    """The slow way, which takes any exact number, and names the line of a fault."""
    if len(rows) != count:
        raise InputError(f"the file declares {count:,} arcs, but {len(rows):,} follow")
    arcs = entries.read_rows(rows, "the list of arcs", ".")
    for (line, cells), arc in zip(rows, arcs, strict=True):
        for which, cell, end in zip(("tail", "head"), cells, arc, strict=False):
            if type(end) is not int or end not in nodes:
                raise InputError(
                    f"line {line}: the {which} `{notation.brief(cell)}` is no node "
                    f"from {nodes.start} to {nodes.stop - 1}"
                )
    return np.array(arcs, object).reshape(count, len(arcs[0]) if arcs else 3)
