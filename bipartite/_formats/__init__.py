"""Systems in files. A file passes through five stages:

| stage | from | to | in |
|---|---|---|---|
| decode | a path | clean text, or bytes | `source` |
| tokenize | text | tokens | `text.grammar.tokens` |
| parse | tokens | trees, statements, rows | `text.grammar.syntax`, `text.scripts`, `text.tabular` |
| evaluate | those | exact `tables.Table`s, or equations | `text.grammar.values`, and each format |
| choose roles | tables | a system | `roles` |

The formats in `binary` go from bytes straight to tables. `writing` is the way back.
"""

from bipartite._formats.reading import ReadWarning, read, read_arcs, read_json, read_matrix
from bipartite._formats.source import KINDS, load
from bipartite._formats.text.entries import parse_vector
from bipartite._formats.writing.atomic import write_atomically
from bipartite._formats.writing.cells import as_cell
from bipartite._formats.writing.systems import FORMATS, to_text, write

__all__ = [
    "FORMATS",
    "KINDS",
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
