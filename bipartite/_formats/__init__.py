"""Systems in files.

`source` loads and decodes a file, and `cells` reads its numbers. On these, one small reader a
format finds the file's matrices as `tables.Table`s, and `roles` makes a system of them.
"""

from bipartite._formats.atomic import write_atomically
from bipartite._formats.cells import parse_vector
from bipartite._formats.dimacs import read_dimacs
from bipartite._formats.reading import ReadWarning, read, read_json
from bipartite._formats.writing import FORMATS, to_text, write

__all__ = [
    "FORMATS",
    "ReadWarning",
    "parse_vector",
    "read",
    "read_dimacs",
    "read_json",
    "to_text",
    "write",
    "write_atomically",
]
