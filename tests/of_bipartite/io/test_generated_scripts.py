"""The reader agrees with Python on generated scripts, refuses, or says that code was not run."""

import contextlib
import io
import random
import textwrap
import warnings
from collections import Counter

import numpy as np

from bipartite import InputError, read_matrix
from semiring import MaxPlus

ENTRIES = [
    *("1", "-3", "0.5", "1e1", "p", "-q", "5 -2", "1 + p", "p * q", "p / 4", "7 // 2", "-7 // 2"),
    *("2**3", "-2**2", "2**-1", "-np.inf", "float('-inf')", "(1 +\n 2)", "1 \\\n + 2", "4 # ]\n"),
]
ODD_ENTRIES = ["2^3", "7 % 4", "2**3**2", "True", "0x10", "1_0", "p if q else 1", "(p := 5)"]
FORMS = ["{}", "{}", "np.array({})", "np.array({}, dtype=float)", "np.array({}).T"]
READS = [
    *("A", "p", "print(A)", "n = len(A)", "'A[0][0] = 9'", '"""\np = 8\n"""', "# p = 8", "B = A"),
    *("B = copy.deepcopy(A); B[0][0] = 9", "B = np.array(A); B += 1", "x = A[0][0]; x += 1"),
    *("x = [p for p in range(3)]", "x = [max(row) for row in A]", "x = [A]; x.append(1)"),
    *("def f(A):\n    p = 8\n    A = [[9]]\n    A[0][0] = p\nf(A)", "class C:\n    p = 8"),
    *("def g(M, x):\n    x[0] = M[0][0]\ng(A, [0])", "B = A\nB = [0]\nB[0] = 9", "x = dict(p=8)"),
]
ALIASES = [
    *("B = A", "B = C = A", "B, x = A, 1", "B = A[:]", "B = A.copy()", "B = copy.copy(A)"),
    *("B = list(A)", "B = [row for row in A]", "B = [row[:] for row in A]", "B = np.asarray(A)"),
    *("B = [A][0]", "B = {'k': A}['k']", "x = []\nx.append(A)\nB = x[0]", "B = A if p else A"),
    *("x = [0]\ny = x\nx[0] = A\nB = y[0]", "def same(M):\n    return M\nB = same(A)", "B = A * 1"),
    *("B = (lambda: A)()", "for B in [A]: pass", "B = np.transpose(A)", "(B := A)", "*B, = A"),
    *("class K: pass\nk = K()\nk.m = A\nB = k.m", "B = next(iter([A]))", "B = dict(m=A).get('m')"),
    *("def get():\n    global B\n    B = A\nget()", "B = [*A]", "B = (lambda M: M)(A)"),
    *("match A:\n    case B: pass", "def rows():\n    yield from A\nB = list(rows())"),
    "class H:\n    def __init__(self, m):\n        self.m = m\nB = H(A).m",
]
CHANGES = [
    *("{}[0][0] = 9", "{}[0][0] += 9", "{}[0] = [9, 9]", "{}.reverse()", "{}[0].reverse()"),
    *("for row in {}:\n    row[0] = 9", "for k, row in enumerate({}):\n    row[k] = 9", "{} *= 2"),
    *("np.fill_diagonal({}, 9)", "np.add({0}, 1, {0})", "np.negative({0}, out={0})", "del {}[0]"),
    *("def h(M):\n    M[0][0] = 9\nh({})", "def h(M={}):\n    M[0][0] = 9\nh()", "{}.fill(9)"),
    *("def h():\n    {}[0][0] = 9\nh()", "def h(*a):\n    a[0][0][0] = 9\nh({})", "{}.flat[0] = 9"),
    *("operator.setitem({}[0], 0, 9)", "[row.pop() for row in {}]", "x, {}[0][0] = 1, 9"),
    *("def h(*a):\n    a[0][0][0] = 9\nx = h({})", "x = (lambda M: M.pop())({})", "{}.T[0] = 9"),
    *("x = list(map(list.pop, {}))", "h = {}[0].pop\nx = h()", "exec('{}[0][0] = 9')"),
    *("def h(r):\n    r[0] = 9\nx = list(map(h, {}))", "x = sorted({}, key=list.pop)"),
]
SETTINGS = [
    *("p = 3", "p, q = q, p", "p = q = 4", "p += 1", "for p in range(5): pass", "p: int = 6"),
    *("x = [p := 7]", "globals()['p'] = 8", "def s():\n    global p\n    p = 9\ns()", "q = 2^3"),
    *("from math import e as p", "with contextlib.nullcontext(5) as q: pass", "A = [[7]]"),
]
BLOCKS = ["if False:", "if p:", "for _ in range(2):", "while False:", "if __name__ == '__main__':"]
OPENING = "import contextlib, copy, operator\nimport numpy as np\np = 1; q = 2"


def script(rng):
    def entry():
        return rng.choice(ODD_ENTRIES if rng.random() < 0.02 else ENTRIES)

    def statement(*kinds):
        text = rng.choice(rng.choice(kinds))
        is_in_block = rng.random() < 0.15
        return f"{rng.choice(BLOCKS)}\n{textwrap.indent(text, '    ')}" if is_in_block else text

    rows = f"[[{entry()}, {entry()}],\n [{entry()}, {entry()}]]"
    changes = [change.format(rng.choice("ABB")) for change in CHANGES]
    parts = [OPENING, statement(SETTINGS, ["pass"]), statement([f"A = {rng.choice(FORMS)}"])]
    parts[-1] = parts[-1].format(rows)
    code = [statement(READS), statement(ALIASES), statement(READS, changes, changes, SETTINGS)]
    # Code excuses any answer by its note, so half of the scripts end with the matrix.
    return "\n".join(parts + code * rng.randint(0, 1))


def verdict(text):
    names = {"__name__": "__main__"}
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            exec(text, names)
    except Exception:
        return "fails"
    file = io.StringIO(text)
    file.name = "script.py"
    try:
        with warnings.catch_warnings(record=True, action="always") as notes:
            found = read_matrix(file, MaxPlus, name="A")
    except InputError:
        return "refuse"
    ours = [[float(x) for x in row] for row in found.tolist()]
    if ours == [np.ravel(row).tolist() for row in names["A"]]:
        return "agree"
    return "note" if any("other code is not run" in str(x.message) for x in notes) else text


def test_the_reader_agrees_with_python_or_refuses_or_gives_the_note():
    rng = random.Random(0)
    verdicts = Counter(verdict(script(rng)) for _ in range(600))
    assert verdicts.keys() == {"agree", "refuse", "note", "fails"}
    assert verdicts["agree"] > 120
