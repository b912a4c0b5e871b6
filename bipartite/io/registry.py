"""Every format, in the order in which they are tried on a file. To add one, list it here."""

from __future__ import annotations

from typing import Literal, TypeAlias

from bipartite.errors import InputError
from bipartite.io import foreign
from bipartite.io.binary import mat_files, numpy_files, workbooks
from bipartite.io.format import Content
from bipartite.io.source import Source
from bipartite.io.tables import Table
from bipartite.io.text import (
    csv_files,
    equations,
    json_files,
    latex,
    matrix_market,
    numbered_arcs,
    octave,
    script_files,
)

# Those that a first word or a mark gives away come first, and a script takes whatever is left.
REGISTRY = (
    workbooks.FORMAT,
    numpy_files.FORMAT,
    mat_files.FORMAT,
    foreign.FORMAT,
    script_files.NOTEBOOK,
    json_files.FORMAT,
    matrix_market.FORMAT,
    octave.FORMAT,
    script_files.CODE,
    numbered_arcs.TEG,
    numbered_arcs.DIMACS,
    csv_files.ARCS,
    latex.FORMAT,
    csv_files.FORMAT,
    equations.FORMAT,
    script_files.FORMAT,
)
FormatName: TypeAlias = Literal["json", "matlab", "latex", "equations", "csv"]
"""For type checkers, the names of those that are written."""
WRITTEN = {each.name: each for each in REGISTRY if each.write}
FORMATS = tuple(WRITTEN)


def content_of(source: Source) -> Content:
    with source.named_in_errors():
        content = next((x for each in REGISTRY if (x := each.read(source)) is not None), None)
        if content is None or content == []:
            raise InputError("no matrix found; one looks like A = [1 2; 3 4]")
    return content


def tables_of(source: Source, refusal: str) -> list[Table]:
    """Where only matrices will do. `refusal` is the message for equations or arcs."""
    content = content_of(source)
    with source.named_in_errors():
        if not isinstance(content, list):
            raise InputError(refusal)
    return content
