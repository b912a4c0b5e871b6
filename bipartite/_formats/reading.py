"""`read`: tell a file's format from its content, and hand it to that format's reader."""

from __future__ import annotations

import re
import warnings
from typing import Any, Literal

from bipartite._errors import InputError, InputTypeError
from bipartite._formats import equations, json_files, latex, mat_files, numpy_files, roles, script
from bipartite._formats.comments import without_comments
from bipartite._formats.source import Readable, Source, load
from bipartite._formats.tables import Table
from bipartite._systems.base import System


class ReadWarning(UserWarning):
    """A note on a file that was read: blocks were skipped, or its numbers look rounded."""


def read(
    source: Readable,
    second: Readable | None = None,
    /,
    *,
    max_plus: str | None = None,
    min_plus: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
) -> System:
    """Read a system exactly, in any format of the page "Files". Nothing in a file is ever run.

    Args:
        source: A path or an open file.
        second: A second file, when each holds one matrix.
        max_plus: The name of the max-plus matrix. By default it is the first in alphabetical
            order, or in the file if the matrices have no names.
        min_plus: The name of the min-plus matrix.
        encoding: The text encoding, where it is neither UTF-8, 16 or 32 nor Windows-1252.
        decimal: The decimal mark, where the numbers do not show it.

    Returns:
        A `BipartiteSystem` for two matrices, a `SeparatedSystem` for four named A to D, and a
        `MinMaxSystem` for equations.

    Raises:
        InputError: The file cannot be read, or could be read in two ways.

    >>> from io import StringIO
    >>> read(StringIO("A = [3 5/2]; B = [2; 0.5]")).B
    Matrix(MinPlus, [[2], ['1/2']])
    """
    if decimal not in (None, ".", ","):
        raise InputError(f'the decimal mark is "." or ",", not {decimal!r}')
    if not all(isinstance(name, str | None) for name in (max_plus, min_plus, encoding)):
        raise InputTypeError("max_plus, min_plus and encoding are names, given as text")
    given = [source] if second is None else [source, second]
    files = [load(each, encoding, decimal) for each in given]
    system: System | None = None
    tables: list[Table] = []
    for file in files:
        with file.named_in_errors():
            content = _content(file, alone=len(files) == 1)
            if not isinstance(content, System):
                tables += content
            elif len(files) > 1 or max_plus or min_plus:
                raise InputError("equations take no second file, --max-plus or --min-plus")
            else:
                system = content
    system = system or roles.assemble(tables, max_plus, min_plus)
    for file in files:
        for note in dict.fromkeys(file.notes):
            warnings.warn(f"{file.name}: {note}", ReadWarning, stacklevel=2)
    return system


def _content(source: Source, alone: bool) -> list[Table] | System:
    data = source.content
    if isinstance(data, bytes) and data.startswith((numpy_files.ARCHIVE, numpy_files.ARRAY)):
        tables = numpy_files.read_tables(source, data)
    elif isinstance(data, bytes) and mat_files.is_mat(data):
        tables = mat_files.read_tables(source, data)
    elif json_files.is_json(text := source.text()):
        tables = json_files.read_tables(source, text)
    elif latex.is_latex(text):
        tables = latex.read_tables(source, text)
        if not tables:
            return equations.read_system(source, latex.as_plain_equations(text))
    elif text.startswith("%%MatrixMarket matrix coordinate"):
        raise InputError("Matrix Market files are not read; write the entries as sparse JSON")
    elif equations.are_equations(text := without_comments(text, source.suffix)):
        return equations.read_system(source, text)
    else:
        tables = script.read_tables(source, text, alone)
        if all(table.incidental for table in tables) and re.search(r"= *[a-z]\w* *[-+\n]", text):
            return equations.read_system(source, text)
    if not tables:
        raise InputError("no matrix found; one looks like A = [1 2; 3 4]")
    return tables


def read_json(given: Readable) -> dict[str, Any]:
    source = load(given)
    with source.named_in_errors():
        return json_files.parse(source.text())
