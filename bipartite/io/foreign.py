"""Kinds of file that are not read. Each is called what it is, before a reader can mistake it."""

from __future__ import annotations

import re

from bipartite.errors import InputError
from bipartite.io.source import Source

_AS_ARCS = "export its arcs as a table with the header from,to,time,tokens"
_AS_TEXT = "give the matrices as text, such as A = [1 2; 3 4]"
# A pattern for the start of the text in small letters, what such a file is, and what to do.
_KINDS = (
    (
        r'(?s)\s*\{(?!.*"(?:a|equations)"\s*:)(?=.*"places"\s*:)(?=.*"transitions"\s*:)',
        "a Petri net in JSON",
        _AS_ARCS,
    ),
    (
        r'(?s)\s*\{(?!.*"(?:a|arcs)"\s*:)(?=.*"nodes"\s*:)(?=.*"(?:links|edges)"\s*:)',
        "a graph in JSON",
        _AS_ARCS,
    ),
    (r"(?s)\s*<.*?<pnml\b|\s*<pnml\b", "a Petri net in PNML", _AS_ARCS),
    (r"(?s)\s*<.*?<sdf3\b|\s*<sdf3\b", "a dataflow graph of SDF3", _AS_ARCS),
    (r"(?s)\s*<.*?<(?:graphml|gexf)\b", "a graph in XML", _AS_ARCS),
    (r"\s*<(?:!doctype html|html)\b", "a web page", "save the raw file, or its table as CSV"),
    (r"\s*<\?xml\b", "XML", _AS_TEXT),
    (r"\s*(?:strict\s+)?(?:di)?graph\b[^\n=]{0,80}\{", "a graph in DOT", _AS_ARCS),
    (r"\s*parity \d+;", "a parity game", _AS_ARCS),
    (r"\s*version https://git-lfs", "a pointer of Git LFS", "fetch the file itself"),
    (
        r"(?s)(?!.*=[\s\w.(]{0,40}\[)"
        r"[^=\[]{0,200}\b(?:number|nb) of jobs\b[^=\[]{0,80}\bmachines\b",
        "a flow shop or a job shop, whose times are no system until the jobs have an order",
        _AS_ARCS,
    ),
)
_FIRST_BYTES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "compressed",
}


def refuse(source: Source) -> None:
    for mark, kind in _FIRST_BYTES.items():
        if source.data.startswith(mark):
            raise InputError(f"this file is {kind}, which is not read; {_AS_TEXT}")
    for pattern, kind, advice in _KINDS:
        if re.match(pattern, source.opening):
            raise InputError(f"this file is {kind}, which is not read; {advice}")
