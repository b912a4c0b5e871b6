"""A script is read as it is written, by its own language's rules, and other code gets a note."""

import io
import json
import re
import warnings
from fractions import Fraction

import pytest

from bipartite import InputError, ReadWarning, read, read_matrix, solve
from bipartite._cli import main
from bipartite.io import load
from bipartite.io.two_sided import read_two_sided
from format_checks import mutations, noted, refused_in_little_memory
from naive import CASES
from semiring import Matrix, MaxPlus, MinPlus

SCRIPTS = CASES / "scripts"
ROWS = [[1, 6], [2, 3]]
M, LISTS = "A = [1 6; 2 3]\n", "A = [[1, 6], [2, 3]]\n"
R_ROWS, GAP_ROWS = "A <- matrix(c(1, 2, 6, 3), 2)\n", "A := [[1, 6], [2, 3]];;\n"
NOT_RUN = "the file's other code is not run"


def script(suffix, text):
    """The system, and its notes as one text."""
    file = io.StringIO(text)
    file.name = f"script{suffix}"
    with warnings.catch_warnings(record=True, action="always") as notes:
        return read(file), "\n".join(str(note.message) for note in notes)


def saved(name):
    return script((SCRIPTS / name).suffix, (SCRIPTS / name).read_text())


@pytest.mark.parametrize(
    ("name", "rows"),
    {
        "block-comment.jl": [[1, 2], [3, 4]],
        "block-comment.sce": [[1, 2], [3, 4]],
        "nested-comment.m": [[1, 2], [3, 4]],
        "hash-digit.m": [[1, 2], [3, 4]],
        "side-by-side.m": [[1, 2, 3, 4]],
        "stacked-blocks.m": [[1, 2], [3, 4], [5, 6], [7, 8]],
        "double-semicolon.jl": [[1, 3], [2, 4]],
        "minus.py": [[3, 1], [1, 3], [3, 3]],
        "set-later.m": [["-inf", 1], [2, 3]],
        "columns.R": ROWS,
        "refilled.R": [[2, 3], [5, 1]],
        "d-exponent.m": [[100, 100], ["1/10", 10]],
    }.items(),
)
def test_saved_matrices(name, rows):
    assert read_matrix(SCRIPTS / name, MaxPlus) == Matrix(MaxPlus, rows)


@pytest.mark.parametrize(
    ("name", "eigenvalue"),
    {
        **dict.fromkeys(["cell.py", "cell.jl", "docstring.py", "backslash.py", "gap.g"], 4),
        **dict.fromkeys(["notebook.ipynb", "rows.mpm", "functions.txt", "max-of-a-list.txt"], 4),
        "mi-entry.jl": 4,
        "by-column.sce": Fraction(5, 2),
        "sage.sage": 1,
        "implicit.m": 7,
    }.items(),
)
def test_saved_eigenvalues(name, eigenvalue):
    assert solve(saved(name)[0]).eigenvalue == eigenvalue


def test_a_block_comment_stands_alone_on_its_line():
    assert Matrix(MinPlus, [[5, 6], [7, 8]]) == saved("not-a-block-pair.m")[0].B


@pytest.mark.parametrize(
    ("name", "note"),
    {
        "comment-names-max-plus.py": "speaks of min-plus, but A is read as max-plus; --as",
        "both-min-plus.py": "speaks of min-plus, but A is read as max-plus; --matrix",
        "implicit.m": "x(k) = A0 ⊗ x(k) ⊕ A1 ⊗ x(k-1)",
        "rows.mpm": "each inner bracket of A is read as a row",
    }.items(),
)
def test_saved_notes(name, note):
    assert note in saved(name)[1]


@pytest.mark.parametrize(
    ("name", "message"),
    {
        "xor.py": "line 2: in Python, `.` in A is no power",
        "negative-power.m": "line 1: .*power of a power",
        "rational.jl": "line 1: .*has / before //",
        "e-beside-eps.m": "line 2: `e` is not a number",
        "if-on-one-line.m": "`p` is not set to one number after line 1",
        "loop-on-one-line.m": "`p` is not set to one number after line 1",
        "do-until.m": "`p` is not set to one number after line 3",
        "outputs-scalar.m": "`n` is not set to one number after line 2",
        "outputs-tilde.m": "line 2: A is computed or changed",
        "continued-index.m": "line 2: A is computed or changed",
        "tab-increment.m": "line 2: A is computed or changed",
        "percent-in-string.m": "line 2: A is computed or changed",
        "wrapper.m": "line 1: A is computed by the unknown `maxplusmatrix`",
        "unknown-constant.m": "line 3: `mp_zeros` is not a number",
        "petri-net.json": "a Petri net in JSON.*from,to,time,tokens",
    }.items(),
)
def test_saved_refusals(name, message):
    with pytest.raises(InputError, match=message):
        saved(name)


@pytest.mark.parametrize(
    ("suffix", "text", "semiring"),
    [
        (".jl", "T = tropical_semiring()\nA = matrix(T, [1 6; 2 3])", MinPlus),
        (".jl", "T = tropical_semiring(max)\nA = T[1 6; 2 3]", MaxPlus),
        (".jl", "A = matrix(tropical_semiring(min), 2, 2, [1, 6, 2, 3])", MinPlus),
        (".jl", "A = reshape([1, 2, 6, 3], 2, 2)", MaxPlus),
        (".jl", "A = [[1, 2] [6, 3]]", MaxPlus),
        (
            ".sage",
            "T = TropicalSemiring(QQ, use_min=False)\nA = matrix(T, 2, [1^2, 6, 2, 3])",
            MaxPlus,
        ),
        (
            ".sage",
            "T = TropicalSemiring(ZZ)\nrows = [[1, 6], [2, 3]]\nA = Matrix(T, rows)",
            MinPlus,
        ),
        (
            ".sage",
            "T = TropicalSemiring(QQ)\nA = matrix([[T(1), 6], [2, 3]])",
            MinPlus,
        ),
        (
            "",
            "sage: T = TropicalSemiring(QQ)\nsage: A = matrix(T, [[1,6],[2,3]]); A\n[1 6]\n[2 3]",
            MinPlus,
        ),
        (".g", "A := Matrix(IsMinPlusMatrix,\n [[1, 6], [2, 3]]);;", MinPlus),
        (".pl", "my $A = new Matrix<TropicalNumber<Min>>([[1, 6], [2, 3]]);", MinPlus),
        ("", "polymake> $A = new Matrix<TropicalNumber<Max,Rational>>([1, 6], [2, 3]);", MaxPlus),
        (".mpl", "A := Matrix(2, 2, [1, 6, 2, 3]):", MaxPlus),
        (".R", "A <- matrix(c(1, 6,\n 2L, 3), ncol = 2, byrow = TRUE)", MaxPlus),
        (".R", "v <- c(1, 2, 6, 3); n <- 2\nA <- matrix(data = v, n, n)", MaxPlus),
        (".R", "A = rbind(c(1, 6), c(2, 3))", MaxPlus),
        ("", "A <- cbind(c(1, 2), c(6, 3))", MaxPlus),
        (".py", "A = np.array([1, 6, 2, 3]).reshape(2, 2)", MaxPlus),
        (".m", "A = [[1 2]' [6; 3]]", MaxPlus),
        (".py", "[[1, 6], [2, 3]]", MaxPlus),
        (".py", f"{LISTS}A = sympy.Matrix(A)", MaxPlus),
        (".py", "m = sympy.Matrix([[1, 6], [2, 3]])\nA = MinPlus(m)", MinPlus),
        (".R", f"{R_ROWS}A <- as.matrix(A)", MaxPlus),
        (".R", "v <- rbind(c(1, 2), c(6, 3))\nA <- matrix(v, 2, byrow = TRUE)", MaxPlus),
    ],
)
def test_constructors(suffix, text, semiring):
    system, notes = script(suffix, text)
    assert (system.A, notes) == (Matrix(semiring, ROWS), "")


def test_the_zero_and_the_one_of_a_named_semiring():
    in_oscar = script(".jl", "T = tropical_semiring()\nA = T[one(T) zero(T); 2 3]")[0]
    in_sage = script(".sage", "T = TropicalSemiring(QQ)\nA = [[T.one(), T.zero()], [2, 3]]")[0]
    assert in_oscar.A == in_sage.A == Matrix(MinPlus, [[0, "inf"], [2, 3]])


@pytest.mark.parametrize(
    ("suffix", "text", "rows"),
    [
        (".m", "reshape([1 2 3; 4 5 6], 3, 2)", [[1, 5], [4, 3], [2, 6]]),
        (".m", "reshape([1 2 3; 4 5 6]', [], 2)", [[1, 4], [2, 5], [3, 6]]),
        (".sce", "matrix([1 2 3 4 5 6], 2, 3)", [[1, 3, 5], [2, 4, 6]]),
        (".sce", "matrix([1 2 3; 4 5 6], 3, -1)", [[1, 5], [4, 3], [2, 6]]),
        (".sce", "#(matrix([1; 2; 3; 4], 2, 2))'", [[1, 2], [3, 4]]),
        (".jl", "reshape([1 2 3; 4 5 6], 3, 2)", [[1, 5], [4, 3], [2, 6]]),
        (".jl", "matrix(QQ, 2, 3, [1, 2, 3, 4, 5, 6])", [[1, 2, 3], [4, 5, 6]]),
        (".R", "matrix(rbind(c(1, 2, 3), c(4, 5, 6)), 3)", [[1, 5], [4, 3], [2, 6]]),
        (".R", "matrix(cbind(c(1, 2), c(3, 4)), 2, byrow = TRUE)", [[1, 2], [3, 4]]),
        (".R", "matrix(t(rbind(c(1, 2), c(3, 4))), 2, byrow = TRUE)", [[1, 2], [3, 4]]),
        (".R", "matrix(matrix(c(1, 2, 3, 4), 2, byrow = T), 2, byrow = T)", [[1, 3], [2, 4]]),
        (".R", "matrix(rbind(c(1, 2), c(3, 4)))", [[1], [3], [2], [4]]),
        (".R", "as.matrix(rbind(c(1, 2), c(3, 4)))", [[1, 2], [3, 4]]),
        (".R", "as.matrix(c(1, 2))", [[1], [2]]),
        (".R", "t(c(1, 2))", [[1, 2]]),
        (".py", "np.array([[1, 2, 3], [4, 5, 6]]).reshape(3, 2)", [[1, 2], [3, 4], [5, 6]]),
        (".py", "np.array([[1, 2, 3], [4, 5, 6]]).T.reshape(-1, 3)", [[1, 4, 2], [5, 3, 6]]),
        (".py", "np.matrix([1, 2])", [[1, 2]]),
        (".py", "sympy.Matrix([1, 2])", [[1], [2]]),
        (".py", "Matrix(2, 2, [1, 2, 3, 4])", [[1, 2], [3, 4]]),
        (".sage", "Matrix([1, 2])", [[1, 2]]),
        (".sage", "S([1, 2, 3, 4, 5, 6])", [[1, 2, 3], [4, 5, 6]]),
        (".g", "Matrix([1, 2, 3, 4, 5, 6], 3)", [[1, 2, 3], [4, 5, 6]]),
        (".mpl", "Matrix(2, [1, 2, 3, 4])", [[1, 2], [3, 4]]),
        (".pl", "new Matrix(2, 2, [1, 2, 3, 4])", [[1, 2], [3, 4]]),
        ("", "matrix(2, 2, [1, 2, 3, 4])", [[1, 2], [3, 4]]),
        ("", "reshape([1 2], 2, 1)", [[1], [2]]),
    ],
)
def test_a_constructor_fills_as_its_language_does(suffix, text, rows):
    space = "T = TropicalSemiring(QQ, use_min=False)\nS = MatrixSpace(T, 2, 3)\n"
    sign = ":=" if suffix in (".g", ".mpl") else "="
    file = io.StringIO(space * (suffix == ".sage") + f"A {sign} {text};")
    file.name = f"script{suffix}"
    assert read_matrix(file, MaxPlus) == Matrix(MaxPlus, rows)


@pytest.mark.parametrize(
    ("suffix", "text", "message"),
    [
        ("", "A = matrix([1 2 6 3], 2, 2)", "by row and others by column"),
        ("", "A = reshape([1 2 6 3], 2, 2)", "by row and others by column"),
        (".m", "A = matrix([1 2 6 3], 2, 2)", "by row and others by column"),
        (".sage", "A = matrix(1, 4, [[1, 6], [2, 3]])", "do not fill its shape"),
        (".mpl", "A := Matrix(2, [1, 6]);", "do not fill its shape"),
        (".R", "A <- cbind(2, c(1, 6, 2, 3))", "A is computed"),
        (".py", "A = np.array([1, 2, 6, 3]).reshape(2, 2, order='F')", "A is computed"),
        (".py", "A = cvxopt.matrix([[1, 2], [6, 3]])", "A is computed"),
        (".py", "from cvxopt import matrix\nA = matrix([[1, 2], [6, 3]])", "A is computed"),
    ],
)
def test_a_constructor_whose_order_is_not_known_is_refused(suffix, text, message):
    with pytest.raises(InputError, match=message):
        script(suffix, text)


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        ("", "A = [1 z; 2 3] where z = 6"),
        (".m", f"% number of jobs and machines\n{M}"),
        (".m", "s.A = [1 ...\n% the first row\n 6; 2 3]; s.n = 2;"),
        (".jl", "begin\n  a, b = 1, 6\n  A = [a b\n       2 3]\nend"),
        ("", f"{M}for A we find, if it's (1) fine, a\nfunction of A\nA * A\n(A's value) = 4"),
        (".md", "It's here.\n```r\nA <- matrix(c(1, 2, 6, 3), 2)\n```\nThat's all."),
        (".md", "```python\nA = [[3 // 2, 6], [2, 3]]\n```\n```sh\npython it.py\n```"),
        ("", f"It's here.\n```\nimport numpy\n{LISTS}```"),
        ("", "\x1b[0m# Octave\n# name: A\n# type: matrix\n# ndims: 2\n 2 2\n1\n2\n6\n3\n"),
        ("", f"julia> {M}2×2 Matrix{{Int64}}:\n 1  6\n 2  3"),
        (".m", f"global A\n{M}"),
        (".jl", f"f() = (A[1] = 9)\n{M}"),
        (".R", "f <- function() A[1] <<- 9\nA <- matrix(c(1, 2, 6, 3), 2)"),
        (".m", f"clc; load x\nn = 2; p = n^2;\n{M}{M}title = 'Line 1'; flag = true; % disp(A)"),
        (".m", f"p = 1; disp(p)\n{M}"),
        (".m", f"function A = f()\n{M}end"),
        (".py", f'import numpy as np\n{LISTS}A = np.array(A)\n"""Done."""\nnames = ["a", "b"]'),
    ],
)
def test_without_code_after_the_values_there_is_no_note(suffix, text):
    system, notes = script(suffix, text)
    assert (system.A, notes) == (Matrix(MaxPlus, ROWS), "")


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".m", f"clear all\n{M}B = A; B(1) = 9; clear B\nfigure; hold on\nA'\n[5 5; 5 5]"),
        (".m", f"{M}function y = f(A)\n  A(1) = 9; load x\nend"),
        (".m", f"function main\n{M}function y = f(A)\nA(1) = 9;"),
        (".m", f"function main\n{M}end\nfunction I = unit\nI = [0 -Inf; -Inf 0];\nend"),
        (".sce", "A = [1 ..\n 6; 2 3];\nif %t then disp('a // b'); end"),
        (
            ".jl",
            f'"""\nA = [9]\n"""\nconst {M}x = A[:, 1]; x[1] = 9; D = A * A; D[1] = 9\nc = \'#\'',
        ),
        (".jl", f"{M}function f(M)\n  A = copy(M)\n  A[1, end] = 9\nend\nf(A); push!(L, A)"),
        (".R", "A <- rbind(c(1, 6), c(2, 3))\nrownames(A) <- x\nf <- function(A) { A[1] <- 9 }"),
        (".g", "A := [[1, 6], [2, 3]];\nf := function(x) local A; A := 3; end;; Add(L, A);"),
        (".py", f"{LISTS}print 'old', A"),
        (".py", f"{LISTS}D = [row[:] for row in A]\nD[0][0] = A[1][1]\nx = max(A[0]); x += 1"),
        (".py", f"{LISTS}A = np.array(A)\nD = A.copy(); D[0, 0] = 9\nplt.title(r'$\\max x$')"),
        (".py", f"def main():\n    {LISTS}if __name__ == '__main__':\n    main()"),
        (".m", f"{M}imagesc(A); colormap\nnexttile\nclearvars -except A\nx = 1\nclear"),
        (".jl", f'{M}y = maximum(A, dims=2); y[1] = 9\ntitle!("$(A)")'),
        (".jl", f"{M}d = [A[i, i] for i in 1:2]; d[1] = 9\nv = vec(sum(A; dims=1)); sort!(v)"),
        (".jl", f"{M}function f(M)\n  S = copy(M)\n  return S\nend\nS = f(A); S[1] = 9"),
        (".py", f"from numpy import *\n{LISTS}savetxt('a.txt', A)"),
        (".py", f"import logging\n{LISTS}log = logging.getLogger()\nlog.info('%s', A)"),
        (".py", f"{LISTS}for i, row in enumerate(A):\n    i += 1"),
        (".py", f"{LISTS}x = f()\norbit = [x]\norbit.append(x)"),
        (".py", f"{LISTS}figure, axes = plt.subplots(2)\naxes[0].contour(A)"),
        *(
            (".m", M + x)
            for x in ("load x", "clear; x = 1", "clear A", "clearvars -except B", "other")
        ),
        (".m", f"{M}eval('x = 1')"),
        (".jl", f"{M}function f(M)\n  M[1] = 9\nend\nf(A)"),
        (".jl", f"{M}function f(M)\n  M\nend\nB = f(A)\nB[1] = 9"),
        (".jl", f"{M}f(M) = M\nB = f(A)\nB[1] = 9"),
        (".jl", f"{M}@views r = A[:, 1]\nr[1] = 9"),
        (".jl", f"{M}for r in collect(eachrow(A))\n  r[1] = 9\nend"),
        (".py", f"{LISTS}rng = np.random.default_rng()\nrng.shuffle(A)"),
        (".py", "from numpy import *\nA = array([[1, 6], [2, 3]])\nadd(A, 1, A)"),
        (".md", f"```matlab\n{M}other\n```"),
        (".jl", f"{M}f = M -> (M[1] = 9)\nf(A)"),
        (".jl", f"{M}f = function (M)\n  M[1] = 9\nend\nf(A)"),
        (".jl", f"{M}function f(M)\n  M[1] = 9\nend\nforeach(f, [A])"),
        (".g", "A := [[1, 6], [2, 3]];\nf := function(M) M[1][1] := 9; end;\nf(A);"),
        (".py", f"{LISTS}@dataclass\nclass S:\n    M: list\nS(A).M[0][0] = 9"),
        (".py", f"{LISTS}d = dict()\nd.update(x=A)\nd['x'][0][0] = 9"),
        (".jl", f"{M}r = view(A, 1, :)\nfill!(r, 9)"),
        (".jl", f"{M}foreach(eachrow(A)) do r\n  r .= 9\nend"),
        (".jl", f"{M}B = A\n@. B = 9"),
        (".g", "A := [[1, 6], [2, 3]];;\nB := A;; B[1][1] := 9;;"),
        (".sage", "A = matrix(QQ, [[1, 6], [2, 3]])\nA.swap_rows(0, 1)"),
        (".py", f"from tools import tidy\n{LISTS}tidy(A)"),
        ("", f"{LISTS}for row in A:\n    row[0] = 9"),
        (".m", "p = 6; eval('p = 9'); q = p; A = [1 q; 2 3]"),
        (".m", "p = 6;\ndisp p=6\nA = [1 p; 2 3]"),
        (".m", f"{M}x = tidy(A, 1);"),
        (".mpl", "A := Matrix(2, 2, [1, 6, 2, 3]):\nfor i to 2 do x := A[i, 1] end do:"),
        (".sage", "R.<x> = QQ[]\nA = matrix([[1, 6], [2, 3]])\nA.det()"),
        (".py", f"{LISTS}%run other.py"),
        (".py", f"{LISTS}del A"),
        ("", f"{M}np.fill_diagonal(A, -np.inf)"),
        (".py", "A = np.array([[1, 6], [2, 3]]); np.fill_diagonal(A, 0)"),
        (".m", "setup\n1 6\n2 3"),
        (".py", f"{LISTS}x = [A for A in range(3)]"),
        (".py", "rows = [[1, 6], [2, 3]]\nrows.reverse()\nA = np.array(rows)"),
        (".jl", f"{M}x = sum(A for A in 1:3); f = A -> (A = 9)"),
        ("", "A = [1 6; 2 3];\nsetup"),
        ("", f"{M}Apply(A, row -> 60 * row);"),
        ("", f"{M}load data.mat"),
        ("", f"{LISTS}A[0].reverse()"),
        ("", f"{LISTS}for row in A: row.reverse()"),
        ("", "A =\n 1 6\n 2 3\n\n>> clear A"),
    ],
)
def test_other_code_is_passed_over_with_one_note(suffix, text):
    system, notes = script(suffix, text)
    assert Matrix(MaxPlus, ROWS) == system.A
    assert re.fullmatch(rf"script{suffix}: (s\.)?A is read as written on line \d; {NOT_RUN}", notes)


@pytest.mark.parametrize(
    ("name", "line"),
    {
        **dict.fromkeys(["then-plots.m", "then-load.m", "then-save.m", "symmetric.jl"], 1),
        **dict.fromkeys(["row-maxima.g", "scaled.g"], 1),
        **dict.fromkeys(["report.py", "iteration.py", "trace.py"], 3),
        **dict.fromkeys(["global.m", "prose.txt"], None),
    }.items(),
)
def test_a_saved_script_is_read_as_written(name, line):
    system, notes = saved(name)
    note = f"script{(SCRIPTS / name).suffix}: A is read as written on line {line}; {NOT_RUN}"
    assert (solve(system).eigenvalue, notes) == (4, note if line else "")


def test_a_change_through_another_name_gets_the_note():
    assert saved("alias.jl")[1] == f"script.jl: A is read as written on line 1; {NOT_RUN}"


def test_a_pair_gets_one_note():
    _, notes = script(".m", "A = [1 -Inf; 2 3];\nB = [1 Inf; 2 3];\nplot_all(A, B)")
    assert notes == f"script.m: A is read as written on line 1; {NOT_RUN}"


def test_the_note_is_a_warning_and_reaches_the_command_line(capsys):
    note = f"A is read as written on line 1; {NOT_RUN}"
    with pytest.warns(ReadWarning, match=note):
        read(SCRIPTS / "scaled.g")
    assert main(["eigen", str(SCRIPTS / "scaled.g")]) == 0
    assert capsys.readouterr().err.count(note) == 1


@pytest.mark.parametrize(
    ("suffix", "text", "message"),
    [
        (".m", f"if x\n{M}end", "line 2: A is set inside a branch"),
        (".m", f"{M}if x, B = [1 2; 3 4]; end", "line 2: B is set inside a branch"),
        (".m", f"{M}x = 1; %{{\nA(1) = 9\n%}}", "line 2: .*in Octave but not in MATLAB"),
        (".m", "p = 1;\np = 0x10\nA = [p 6; 2 3]", "`p` is not set to one number"),
        (".m", "A = [[1 2]; [3 4 5; 6 7 8]]", "blocks of A do not fit"),
        (".jl", "p = 1\np > 2 && (p = 3)\nA = [p 6; 2 3]", "after line 2"),
        (".jl", "A = [1 6; 2 3] .+\n  1", "line 1: A is computed"),
        (".R", "A <- matrix(c(1, 2, 6, 3), 2)\ndiag(A) <- 0", "line 2"),
        (".R", "A <- matrix(c(1, 2, 6, 3), 2)\n9 -> A[1]", "line 2"),
        (".R", "p <- 1\nif (x)\n  p <- 2\nA <- matrix(c(p, 2, 6, 3), 2)", "after line 3"),
        (".R", "A <- matrix(c(1, 2), 2, 2)", "do not fill its shape"),
        (".g", "A := Matrix(IsTropicalMaxPlusMatrix, [[1]], 5);", "`IsTropicalMaxPlusMatrix`"),
        (".pl", "$A = new Matrix([[1, 6], [2, 3]]);\n$A->elem(0, 0) = 9;", "line 2"),
        (".sage", "T = TropicalSemiring(QQ, use_min=x)\nA = matrix(T, [[1]])", "line 2"),
        (
            ".py",
            f"def f():\n    {LISTS}def g():\n    B = [[1], [2]]",
            "line 2: .*inside a function",
        ),
        (".py", f"def f():\n    {LISTS}A = 2 * f()", "line 3: A is computed"),
        ("", "p = 1; if false, p = 2; end\nA = [p 6; 2 3]", "after line 1"),
        (".m", f"{M}for A = 1:2, end", "line 2: A is computed"),
        (".m", M + "A = " + "1 + " * 2_000 + "1", "line 2: A is computed"),
        (".m", f"{M}A = [1 6; 2 4]", "line 2: A is given again"),
        (".R", "A <- c(1, 6)\nA <- as.matrix(A)", "line 2: A is computed"),
        (".py", f"{LISTS}(A)[0][0] = 9", "line 2: A is computed"),
        (".jl", f"{M}@. A = 9", "line 2: A is computed"),
        (".jl", f"{M}for A in 1:2\nend", "line 2: A is computed"),
        (".R", f"{R_ROWS}for (A in 1:2) print(A)", "line 2: A is computed"),
        (".R", f"{R_ROWS}for (i in 1:2) {{ A[i, i] <- 0 }}", "line 2: A is computed"),
        (".g", f"{GAP_ROWS}for A in [1, 2] do Print(A); od;", "line 2: A is computed"),
        (".g", f"{GAP_ROWS}A[1][1] := 9;", "line 2: A is computed"),
        *(
            (".py", LISTS + code, "line 2: A is computed")
            for code in ("A += 1", "x, A = f()", "for A in x: pass", "A.T[0] = 9", "del A[0]")
        ),
        (".py", "from math import tau\nA = [[tau, 6], [2, 3]]", "`tau` is not set"),
    ],
)
def test_another_assignment_or_a_doubtful_one_is_refused_by_its_line(suffix, text, message):
    with pytest.raises(InputError, match=message):
        script(suffix, text)


@pytest.mark.parametrize(
    ("suffix", "text", "note"),
    [
        ("", f"{M}B = [1 2; 3 4]\nA*B = [9 9; 9 9]\nA ⊗ B = [9]", "skipped A*B, A ⊗ B"),
        (".py", f"{LISTS}x = [0, 0]\nx[0] = 9", "skipped x"),
        (".m", "A = [eps 6; 2 3]", "`eps` in A is read as ε"),
        (".jl", f"{M}D = MI(A)", "A is taken for min-plus, as D is"),
        (".sage", f"T = TropicalSemiring(QQ)\n{LISTS}", "speaks of min-plus, and is read so"),
        ("", "% in (min, +)\nA = [1 -Inf; 2 3]", "speaks of min-plus, but A is read as max-plus"),
        ("", "Amin = [1 2]; Bmax = [3; 4]", "read Amin as max-plus and Bmax as min-plus"),
        ("", "% max-plus or min-plus\nx(k+1) = 1 ⊗ x(k) ⊕ 2", "⊕ is max; --as min-plus"),
        ("", "f(x, y) = max(x + 1, y)\ng(x, y) = x", "the next x, y, in order"),
    ],
)
def test_no_choice_is_silent(suffix, text, note):
    assert note in script(suffix, text)[1]


def test_titles_name_the_matrices_in_fences():
    system, _ = script(".md", "Matrix B\n```matlab\n[1 2]\n```\nMatrix A\n```matlab\n[3; 4]\n```")
    assert Matrix(MaxPlus, [[3], [4]]) == system.A


def notebook(kernel, *cells):
    listed = [{"cell_type": kind, "source": text.splitlines(True)} for kind, text in cells]
    return json.dumps({"cells": listed, "metadata": {"kernelspec": {"language": kernel}}})


def test_a_notebook_is_the_script_of_its_code_cells():
    prose, first = ("markdown", "In “min-plus”, A = [9]"), ("code", "%matplotlib inline\np = 6\n")
    cells = [prose, first, ("code", "A = [[1, p], [2, 3]]\nA"), ("code", "%%bash\nA=9")]
    system, notes = noted(notebook("python", *cells))
    assert Matrix(MinPlus, ROWS) == system.A
    assert "speaks of min-plus" in notes
    with pytest.raises(InputError, match="line 5: A is computed or changed"):
        noted(notebook("python", *cells, ("code", "A[0][0] = 9")))
    assert noted(notebook("R", ("code", "A <- matrix(c(1, 2, 6, 3), 2)")))[0].A.tolist() == ROWS


@pytest.mark.parametrize("entry", ["-7", "-np.inf", "float('-inf')", "5 -2", "Fraction(1, 3)"])
def test_a_large_list_reads_like_a_small_one(entry):
    def rows(size):
        row = "[" + ", ".join(["12"] * (size - 1) + [entry]) + "]"
        return "A = np.array([" + ",\n".join([row] * size) + "])\n"

    assert script(".py", rows(50))[0].A[-2:, -2:] == script(".py", rows(2))[0].A
    with pytest.raises(InputError, match="line 51: A is computed"):
        script(".py", rows(50) + "A[0, 0] = 9")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("import numpy\nA = " + "[" * 5_000 + "]" * 5_000, "no list of rows"),
        ("import numpy\nA = [[" + "1+" * 4_000 + "x]]", "not a number"),
        ("using MaxPlus\nA = " + "[1 " * 2_000 + "]" * 2_000, "no list of rows"),
        ('A <- matrix(c(1), 1)\nx <- "' + '\\"' * 9_000, "line 2: this string is never closed"),
    ],
    ids=range(4),
)
def test_a_damaged_script_is_refused_in_little_memory(text, message):
    with pytest.raises(InputError):
        script("", text)  # This loads the lexer.
    refused_in_little_memory(text, message)


@pytest.mark.parametrize("text", ["A = [1 2]; B = [2 1]", "1 ⊗ p ⊕ q = p ⊕ 2 ⊗ q"])
def test_a_two_sided_system_that_speaks_of_min_plus(text):
    with pytest.warns(ReadWarning, match="speaks of min-plus.*--as min-plus"):
        read_two_sided([load(io.StringIO(f"% in min-plus\n{text}"))])


@pytest.mark.parametrize("path", sorted(SCRIPTS.iterdir()), ids=lambda path: path.name)
def test_a_mutated_script_gives_a_system_or_one_line(path):
    for content in mutations(path.read_bytes(), 15):
        try:
            message = script(path.suffix, content.decode())[1].replace("\n", "")
        except InputError as error:
            message = str(error)
        assert message.isprintable()
