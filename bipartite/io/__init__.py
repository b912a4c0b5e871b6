"""Systems in files. A file passes through three stages:

| stage | from | to | in |
|---|---|---|---|
| decode | a path | a `Source`: clean text or bytes, and what it declares | `source` |
| read | that | `tables.Table`s, arcs or equations | the first format in `registry` that takes it |
| choose roles | tables | a system | `roles` |

`reading` leads a file through them. What the user says about it is in `source.Options`, and what it
says about itself in `declarations`.

Each format is a module in `text` or `binary`, which also holds its writer if it has one. What the
writers share is in `writing`. Two-sided systems, which `read` does not give, are in `two_sided`.
"""

from bipartite.io.declarations import KINDS
from bipartite.io.reading import ReadWarning, read, read_arcs, read_json, read_matrix
from bipartite.io.registry import FORMATS
from bipartite.io.source import Options, load
from bipartite.io.text.entries import parse_vector
from bipartite.io.writing.atomic import write_atomically
from bipartite.io.writing.cells import as_cell
from bipartite.io.writing.systems import to_text, write

__all__ = [
    "FORMATS",
    "KINDS",
    "Options",
    "ReadWarning",
    "as_cell",
    "load",
    "parse_vector",
    "read",
    "read_arcs",
    "read_json",
    "read_matrix",
    "to_text",
    "write",
    "write_atomically",
]
