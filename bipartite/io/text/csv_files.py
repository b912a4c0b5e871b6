"""Tables in text: a list of arcs, or matrices in cells."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping

from bipartite.errors import InputError
from bipartite.io.declarations import as_comments
from bipartite.io.format import Content, FileArcs, Model
from bipartite.io.source import Source
from bipartite.io.text import equations
from bipartite.io.text.arc_tables import arcs
from bipartite.io.text.tabular import layout
from bipartite.io.writing import cells
from bipartite.systems.linear import SEMIRING_NAMES, LinearSystem
from bipartite.systems.timed.system import TimedSystem
from semiring import notation

_GLANCE = 1 << 12


def read_arcs(source: Source) -> Content | None:
    found = arcs.of_text(source)
    return found and FileArcs(source, found)


def read_matrices(source: Source) -> Content | None:
    text = source.text
    if len(text) > _GLANCE and equations.are_equations(text[:_GLANCE]):
        return None
    return layout.of_delimited(source) or None


def write(system: Model, true_names: Mapping[str, str]) -> str:
    if isinstance(system, LinearSystem):
        (matrix,) = cells.dense_matrices(system, "csv").values()
        labels = list(map(cells.as_cell, system.variables))
        rows = zip(labels, cells.rows_of(matrix, notation.text), strict=True)
        return _text([SEMIRING_NAMES[matrix.semiring], *labels], ([x, *row] for x, row in rows))
    if not isinstance(system, TimedSystem):
        raise InputError("csv holds one matrix; use .json, .m, .tex or .txt")
    if (min_nodes := cells.min_nodes_of(system)) is None or not system.arcs:
        raise InputError(
            "csv holds arcs, and no constants or nesting; write this system as equations"
        )
    appearing = dict.fromkeys(name for arc in system.arcs for name in arc[:2])
    inputs = set(system.inputs)
    in_order = tuple(name for name in appearing if name not in inputs)
    is_plain = in_order == system.variables and inputs <= appearing.keys()
    fields = {
        "names": true_names,
        "variables": () if is_plain else system.variables,
        "inputs": system.inputs,
        "min_nodes": min_nodes,
    }
    lines = (
        (cells.as_cell(cause or ""), cells.as_cell(effect), notation.text(notation.exact(time)), n)
        for cause, effect, time, n in system.arcs
    )
    comments = as_comments({key: value for key, value in fields.items() if value})
    return comments + _text(["from", "to", "time", "tokens"], lines)


def _text(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO(newline="")
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue()
