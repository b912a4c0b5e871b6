"""Every format, in the order in which they are tried on a file. To add one, list it here."""

from __future__ import annotations

from collections.abc import Callable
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

# A file is in the first format whose reader does not give None. Those that a first word or a mark
# gives away come first, and a script takes whatever is left.
READERS: tuple[Callable[[Source], Content | None], ...] = (
    workbooks.read,
    numpy_files.read,
    mat_files.read,
    foreign.refuse,
    script_files.read_notebook,
    json_files.read,
    matrix_market.read,
    octave.read,
    script_files.read_code,
    numbered_arcs.read_teg,
    numbered_arcs.read_dimacs,
    csv_files.read_arcs,
    latex.read,
    csv_files.read_matrices,
    equations.read,
    script_files.read,
)
WRITERS = {
    "json": json_files.write,
    "latex": latex.write,
    "csv": csv_files.write,
    "equations": equations.to_text,
    "matlab": script_files.write,
}
"""Each takes a system, and the true name of each stand-in in it, and gives the text."""
FORMATS = tuple(WRITERS)
FormatName: TypeAlias = Literal["json", "matlab", "latex", "equations", "csv"]
# A suffix chooses a format for writing, and never for reading.
BY_SUFFIX = {".json": "json", ".tex": "latex", ".csv": "csv", ".m": "matlab"}
ONLY_READ = (".xlsx", ".npz", ".npy", ".mat", ".mtx", ".teg", ".tsv")


def content_of(source: Source) -> Content:
    with source.named_in_errors():
        content = next((x for read in READERS if (x := read(source)) is not None), None)
        if content is None or content == []:
            raise InputError("no matrix found; one looks like A = [1 2; 3 4]")
    return content


def tables_of(source: Source, refusal: str) -> list[Table]:
    """Where only matrices will do. `refusal` is the message for equations or arcs."""
    if not isinstance(content := content_of(source), list):
        raise InputError(f"{source.name}: {refusal}")
    return content
