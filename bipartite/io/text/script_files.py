"""Scripts that write out matrices, in any language. They are written as MATLAB."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from bipartite.io.declarations import as_comments
from bipartite.io.format import Content, Model
from bipartite.io.source import Source, plain_text
from bipartite.io.tables import Table
from bipartite.io.text import equations, json_files
from bipartite.io.text.scripts import assignments, comments, python, reader
from bipartite.io.text.scripts.languages import (
    BY_NAME,
    NOTES,
    PYTHON,
    SAGE,
    Language,
    language_of,
    script_of,
)
from bipartite.io.writing import cells
from semiring import notation


def _tables(source: Source, text: str, language: Language) -> list[Table]:
    items = None
    if language in (PYTHON, SAGE):
        items = python.items_of(text)
        # What Python cannot parse is read like notes.
        language = replace(NOTES, lexer=language.lexer) if items is None else language
    if items is None:
        items = assignments.Finder(comments.code_of(text, language), language).items
    return reader.Reader(source, items, language).tables


def read_code(source: Source) -> Content | None:
    """A script of a known language that writes out a matrix, whatever its comments look like."""
    text, language = script_of(source)
    if language is NOTES or ("[" not in text and "c(" not in text):
        return None
    tables = _tables(source, text, language)
    return tables if any(table.is_matrix and not table.bare for table in tables) else None


def read(source: Source) -> Content | None:
    tables = _tables(source, source.text, language_of(source))
    if not any(table.is_matrix or table.is_derived for table in tables):
        text = comments.without_comments(source.text, source)
        if re.search(r"= *[a-z]\w* *[-+\n]", text):  # As in x = y + 1.
            return equations.read_system(source, text)
    return tables


def read_notebook(source: Source) -> Content | None:
    """The script of its code cells, whose lines are counted through."""
    if not re.match(r'\s*\{\s*"', source.text) or '"cell_type"' not in source.text:
        return None
    raw = source.content  # In clean text, a curly quote would end its string.
    content = json_files.parse(
        (raw if isinstance(raw, str) else raw.decode(errors="replace")).lstrip("\ufeff")
    )
    if not isinstance(found := content.get("cells"), list):
        return None
    texts = [
        (
            cell.get("cell_type"),
            plain_text("".join(map(str, part)) if isinstance(part, list) else str(part)),
        )
        for cell in found
        if isinstance(cell, dict) and (part := cell.get("source"))
    ]
    code = [x for kind, x in texts if kind == "code" and not re.match(r"%%(?!time|capture)", x)]
    metadata = content.get("metadata")
    kernel = str(metadata.get("kernelspec", metadata) if isinstance(metadata, dict) else "").lower()
    names = re.findall(r"'([a-z]+?)(?:math)?(?![a-z])", kernel)
    language = next((x for name, x in BY_NAME.items() if name in names), PYTHON)
    without_outputs = replace(source, content="\n".join(text for _, text in texts))
    script = "\n".join(text.removesuffix("\n") for text in code)
    return _tables(without_outputs, script, language)


def write(system: Model, true_names: Mapping[str, str]) -> str:
    parts = [as_comments(cells.declarations_of(system, true_names))]
    for name, matrix in cells.dense_matrices(system, "matlab").items():
        rows = list(cells.rows_of(matrix, lambda value: notation.text(value).replace("inf", "Inf")))
        widths = [min(max(map(len, column)), 24) for column in zip(*rows, strict=True)]
        lines = (" ".join(map(str.rjust, row, widths)) for row in rows)
        parts.append(f"{name} = [" + "\n     ".join(lines) + "];\n")
    return "".join(parts)
