"""Generate small MATLAB scripts, run them in Octave, and compare with the reader.

It must agree, refuse, or give the note that other code was not run.

python benchmarks/octave_scripts.py [COUNT [SEED]]
"""

from __future__ import annotations

import math
import random
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path

from bipartite import InputError, read_matrix
from semiring import CompleteMaxPlus

ENTRIES = [
    *(
        "1",
        "2",
        "-3",
        "+4",
        "0.5",
        ".25",
        "5.",
        "1e1",
        "1d1",
        "-Inf",
        "-inf",
        "p",
        "q",
        "-p",
        "s.t",
    ),
    *("1 - 2", "1- 2", "1+p", "p * q", "p/4", "2^3", "-2^2", "2^-1", "2^-1*4", "2 ^ 2"),
    *("(1 -2)", "(p +1)*2", "1 + -2", "1/2/4", "1 - - 2", "2*-p", "1 - ...\n2"),
]
ODD_ENTRIES = [
    *("2^3^2", "2^-1^2", "p'", "1:2", "e", "pi", "++p", "p++", "~p", "1 == 1", "(p = 7)", "1 -2"),
    *("- 1", "p (1)", "1 -...\n2", "1...\n-2", "1 ...\n- 2"),
]
READS = [
    *(
        "B = A",
        "B = A; B(1) = 9",
        "n = size(A, 1)",
        "x = A'",
        "x = A ';",
        "x = A(end, :)",
        "A",
        "p",
    ),
    *("disp(A)", "disp('A(1) = 9')", "disp('it''s 100%')", 'disp("a\\"; p = 8; %")', "A * 2", "3"),
    *("disp 'p = 8; %'", "x = {'a]', 'b%'}", "x = ['%' 'a']", "x = [p' p']", "x = {p}'", "clear x"),
    *("x = A == 1", "x(p > 0) = 3", "[m, k] = max(A(:))", "f = @(A) A + 1", "s.u = 4", "t.A = 1"),
    *(
        "if p >= 1, x = 1; end",
        "for k = 1:2, x = A(1); end",
        "x = 1 + ...  p = 8\n 2",
        "format long",
    ),
    *(
        "% p = 8",
        "#1st: p = 8",
        "%{\np = 8\n%}",
        "%{\n%{\n%}\np = 8\n%}",
        "#{\nA = 1\n#}",
        "%{ note",
    ),
    "function y = g(A)\n A(1) = 9; p = 8; y = A;\nend",
]
CHANGES = [
    *(
        "p = 3",
        "q = p + 1",
        "p = 5 -2",
        "p = q = 6",
        "p += 1",
        "p++",
        "++p",
        "p--",
        "q *= 2",
        "p ++",
    ),
    *(
        "s.t = 7",
        "s = struct('t', 8)",
        "s.('t') = 9",
        "s(1).t = 6",
        "inf = 5",
        "Inf = 6",
        "p(1) = 9",
    ),
    *("A(1) = 9", "A (1) = 9", "A(1, ...\n 1) = 7", "A++", "A(1)--", "A = A'", "A .*= 2", "A = -A"),
    *(
        "A(:, 1) = []",
        "[A, ~] = sort(A, 'descend')",
        "[~, p] = size(ones(2, 7))",
        "[p q] = deal(8, 9)",
    ),
    *("x = (p = 9)", "disp(p = 9)", "x = p++", "true && (p = 9)", "eval('p = 9;')", "eval p=9"),
    *("evalc('A(1) = 9')", "load saved.mat", "load('saved.mat')", "other", "run('other.m')"),
    *(
        "source other.m",
        "clear p",
        "clear -x q",
        "for p = 1:4, end",
        "for (p = 1:4) end",
        "p = ...\n 9",
    ),
    *("x = A '; A(1) = 9; x = A '", "A ...\n (1) = 9", "try, error('x'); catch q, end", "return"),
    *("feval('eval', 'p = 9;')", "x = [1, p = 9]", "if (p = 9) end", "x = 1; %{\np = 9\n%}"),
    "function h()\n evalin('caller', 'p = 9; A = 9;');\nend\nh",
    "function h2()\n assignin('caller', 'A', 9);\nend\nh2()",
]
BLOCKS = [
    *("if false, {}\nend", "if true\n{}\nend", "if (false) {}\nendif", "if 1, x = 1; else {}\nend"),
    *("for k = 1:2, {}\nend", "for k = [] {}\nend", "while false\n{}\nend", "do\n{}\nuntil true"),
    *("switch 1\ncase 2\n{}\nend", "try\nerror('x');\n{}\ncatch\nend", "%{{\n{}\n%}}"),
    "unwind_protect\n{}\nunwind_protect_cleanup\nend_unwind_protect",
]
RUNNER = """
function run_one(name__)
  try
    evalc('source(name__)');
    printf('@@ %d %s\\n', rows(A), sprintf('%.17g ', A.'));
  catch
    printf('@@ error\\n');
  end
end
A = 9; p = 9; save saved.mat A p;
for k = 0:COUNT - 1, run_one(sprintf('script%d.m', k)); end
"""


def matrix(rng: random.Random, depth: int = 0) -> str:
    def entry() -> str:
        return rng.choice(ODD_ENTRIES if rng.random() < 0.05 else ENTRIES)

    def row() -> str:
        parts = [matrix(rng, 1) if is_nested else entry() for _ in range(width)]
        return rng.choice([" ", ", ", ",", "\t", " ... x]\n ", " ...\n% c\n "]).join(parts)

    width, is_nested = rng.randint(1, 2), not depth and rng.random() < 0.1
    end = rng.choice([";", "; ", "\n", ";\n", ",\n", " % it's ]\n", ";;", "\n%{\n9 9\n%}\n"])
    text = "[" + end.join(row() for _ in range(rng.randint(1, 2))) + "]"
    forms = ["{}"] * 9 + ["{}'", "{}.'", "double({})", "transpose({})", "reshape({}, 2, 1)"]
    forms += ["reshape({}, 1, [])", "reshape({}', [], 2)"]
    return rng.choice(forms[:10] if depth else forms).format(text)


def script(rng: random.Random) -> str:
    def statement() -> str:
        text = rng.choice(CHANGES if rng.random() < 0.25 else READS)
        is_in_block = rng.random() < 0.2 and not text.startswith("function")
        return rng.choice(BLOCKS).format(text) if is_in_block else text

    setting = f"A = {matrix(rng)}"
    parts = [
        "p = 1; q = 2; s.t = 3",
        *(statement() for _ in range(rng.randint(0, 3))),
        rng.choice(BLOCKS).format(setting) if rng.random() < 0.05 else setting,
        *(statement() for _ in range(rng.randint(0, 3))),
    ]
    ends = ["\n", ";\n", "\n\t", "; ", ", "]
    return "".join(x + rng.choice(ends[:1] if {*"%#"} & {*x} else ends) for x in parts) + "\n"


def verdict(path: Path, printed: list[str]) -> str:
    try:
        with warnings.catch_warnings(record=True, action="always") as notes:
            found = read_matrix(path, CompleteMaxPlus, name="A")
    except InputError:
        found = None
    if printed == ["error"] or len(printed) == 1:
        return "gives no A in Octave"
    if found is None:
        return "refuse"
    ours = [float(x) for row in found.tolist() for x in row]
    theirs = list(map(float, printed[1:]))
    is_alike = len(found) == int(printed[0]) and len(ours) == len(theirs)
    if is_alike and all(map(math.isclose, ours, theirs)):
        return "agree"
    has_note = any("other code is not run" in str(note.message) for note in notes)
    return "differ with the note" if has_note else "differ"


def main(count: int = 5000, seed: int = 0) -> int:
    rng, verdicts = random.Random(seed), Counter[str]()
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"script{k}.m") for k in range(count)]
        for path in paths:
            path.write_text(script(rng))
        Path(folder, "other.m").write_text("A = 9; p = 9;\n")
        Path(folder, "all_scripts.m").write_text("1;" + RUNNER.replace("COUNT", str(count)))
        command = ["octave-cli", "--quiet", "--no-init-file", "all_scripts.m"]
        output = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
        results = [line.split()[1:] for line in output.splitlines() if line.startswith("@@")]
        for path, printed in zip(paths, results, strict=True):
            verdicts[found := verdict(path, printed)] += 1
            if found == "differ":
                print(f"{path.read_text()}% Octave's rows and entries: {' '.join(printed)}\n")
    print(", ".join(f"{name}: {number:,}" for name, number in sorted(verdicts.items())))
    return int("differ" in verdicts)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
