"""Files that users would write, and what each release read in them.

This records a release's answer to each input that has none from it yet:

PYTHONPATH=RELEASE python tests/released/corpus.py VERSION
"""

import base64
import inspect
import io
import json
import sys
import warnings
import zlib
from pathlib import Path

import bipartite
import semiring

CORPUS = Path(__file__).with_name("corpus.jsonl")
REFUSED = "refused"
NOT_OFFERED = "not offered"  # The release lacks the function, or one of the options.


def load():
    lines = CORPUS.read_text(encoding="utf-8").removesuffix("\n").split("\n")
    return [json.loads(line) for line in lines]


def opened(file):
    """A file has its `text`, or its bytes `packed` by zlib and Base64. It may have a `name`."""
    if "text" in file:
        stream = io.BytesIO(file["text"].encode())
    else:
        stream = io.BytesIO(zlib.decompress(base64.b64decode(file["packed"])))
    if "name" in file:
        stream.name = file["name"]
    return stream


def described(model):
    """All that was read, in terms that owe nothing to the library's own printing."""
    if isinstance(model, semiring.Matrix):
        rows = "; ".join(" ".join(map(str, row)) for row in model.tolist())
        return f"{model.semiring.__name__}[{rows}]"
    matrices = [getattr(model, name, None) for name in "ABCD"]
    parts = [described(each) for each in matrices if each is not None]
    if isinstance(model, bipartite.MinMaxSystem):
        # Its values, since the releases may nest the same map differently.
        states = [[(7 * i + k) ** 3 * k % 23 for i in range(model.size)] for k in range(6)]
        parts = [f"({' '.join(map(str, model(state).tolist()))})" for state in states]
    elif not parts:
        parts = [f"{left} = {right};" for left, right in model.equations.items()]
    for role in ("variables", "inputs"):
        if names := getattr(model, role, None):
            parts.append(f"{role}: {', '.join(map(str, names))}")
    return " ".join([type(model).__name__, *parts])


def reading(case):
    """With a `semiring` among its options, an input is for `read_matrix`."""
    files, options = map(opened, case["files"]), dict(case.get("options", {}))
    with warnings.catch_warnings(action="ignore", category=bipartite.ReadWarning):
        if kind := options.pop("semiring", None):
            return described(bipartite.read_matrix(*files, getattr(semiring, kind), **options))
        return described(bipartite.read(*files, **options))


def answer(case):
    options = case.get("options", {}).keys()
    reader = getattr(bipartite, "read_matrix" if "semiring" in options else "read", None)
    if reader is None or not options <= inspect.signature(reader).parameters.keys():
        return NOT_OFFERED
    try:
        return reading(case)
    except bipartite.InputError:
        return REFUSED


def answers(case):
    """By release. The file lists each answer once, with the releases that gave it."""
    return {version: text for text, given in case.get("answers", {}).items() for version in given}


if __name__ == "__main__":
    cases, version = load(), sys.argv[1]
    for case in cases:
        if version not in answers(case):
            case.setdefault("answers", {}).setdefault(answer(case), []).append(version)
    lines = (json.dumps(case, ensure_ascii=False) + "\n" for case in cases)
    CORPUS.write_text("".join(lines), encoding="utf-8")
