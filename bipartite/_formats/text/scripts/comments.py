"""Remove the comments of MATLAB, Scilab and Python, and keep every line in its place."""

from __future__ import annotations

import re

from bipartite._formats.text import titles
from bipartite._formats.text.grammar.tokens import FLOOR

_BLOCKS = {"%{": "%}", "#{": "#}", "/*": "*/", '"""': '"""', "'''": "'''"}
_OCTAVE_NAME = re.compile(r"# name: (\w+)\s*")
_NO_COMMENTS = [
    r"""(?<=[(,=\[{]) *(?:'[^']{0,200}'|"[^"]{0,200}")""",  # A string.
    r"%(?i:inf|nan)\b|#[0-9(]|#N/A|#[A-Z/0]+[!?]",  # Scilab, a label, a spreadsheet's error.
    r"(?<=[0-9])//[0-9]|//=|\) *(?://|%) *[0-9.]+ *$",  # Julia's 1//2, and operators.
]
_SCILAB_CONSTANT = (
    r"%[01]\s*(?:[-+,;)\]%0-9]|$)|(?<=[^%])%(?:(?:zeros|ones|eye)\(|top\s*[-,;\]%0-9])"
)
_PERCENTAGE = r"(?<=[0-9])%(?! +[A-Za-z])"
# In these languages, % and // between two values are operators.
_PYTHON = re.compile(r"^(?:import (?:num|sym|sci)py|import math|from [\w.]+ import )", re.MULTILINE)
_JULIA = re.compile(r"^using [A-Z][\w, ]*$", re.MULTILINE)
_OPERATOR = r"(?<=[\w)\]]) *\.?(?://|%)"


def without_comments(text: str, suffix: str) -> str:
    is_script = "[" in text
    is_python = suffix == ".py" or ("import " in text and bool(_PYTHON.search(text)))
    is_julia = suffix == ".jl" or ("using " in text and bool(_JULIA.search(text)))
    kept = _NO_COMMENTS + ([] if suffix == ".m" else [_SCILAB_CONSTANT, _PERCENTAGE])
    kept += [_OPERATOR] * (is_python or is_julia)
    pattern = re.compile("|".join([*kept, r"(?P<comment>%|#|//)"]))
    lines, closer = text.split("\n"), None
    for k, line in enumerate(lines):
        start = line.lstrip()[:3].rstrip()
        opener = start[:2] if start.startswith("/*") else start
        if closer is None and opener in _BLOCKS and not line.startswith('""""'):
            closer, line = _BLOCKS[opener], line.partition(opener)[2]
        if closer is not None:
            _, closed, line = line.partition(closer)
            closer = None if closed else closer
        if name := _OCTAVE_NAME.fullmatch(line):
            line = f"{name[1]} ="
        elif "%" in line or "#" in line or "//" in line:
            cut = next((m.start() for m in pattern.finditer(line) if m["comment"]), len(line))
            # Above bare rows, a comment such as "# B" is their title.
            is_title = not cut and not is_script and titles.name_in([line])
            line = line if is_title else line[:cut]
        lines[k] = line
    text = "\n".join(lines)
    return re.sub("//(?!=)", FLOOR, text) if is_python else text
