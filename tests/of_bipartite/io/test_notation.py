"""The files that people have: one matrix, toolboxes, wrappers, arithmetic and other code."""

import io
import json
import warnings

import pytest

from bipartite import InputError, LinearSystem, ReadWarning, read, read_matrix
from naive import CASES
from semiring import Matrix, MaxPlus, MinPlus, PlusTimes

REPORTED = CASES / "files" / "reported"
A, TEXT = Matrix(MaxPlus, [[0, 6], ["5/2", "-inf"]]), "[0 6; 2.5 -Inf]"
LISTS = "[[0, 6], [2.5, -np.inf]]"

pytestmark = pytest.mark.filterwarnings("error::bipartite.ReadWarning")


def of(text, **options):
    return read(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("arguments", "eigenvalue"),
    {
        "one-matrix.m": "4",
        "one-matrix-and-settings.m": "4",
        "one-matrix-labelled.csv": "7/2",
        "labels-on-the-right.csv": "7/2",
        "one-matrix-min-plus.m": "5/2",
        "one-matrix-reducible.m": None,
        "both-max-plus.jl --matrix A": "7/2",
        "both-max-plus.jl --matrix B": "7",
        "four-finite-matrices.m": None,
        "toolbox-constants.m": "1/2",
        "unit-e.tex": "1/2",
        "unused-blocks.sce": "1/2",
        "nested-wrapper.jl": "1/2",
        "arithmetic.m": "3/2",
        "octave-text.mat": "3",
        "octave-format-rat.txt": "2/3",
        "unsigned-sparse.mat": "1",
    }.items(),
)
def test_reported_files(arguments, eigenvalue, run):
    assert json.loads(run(f"eigen --json {REPORTED}/{arguments}"))["eigenvalue"] == eigenvalue


def test_what_the_reported_files_say_besides(run):
    assert "--matrix" in run(f"eigen {REPORTED}/both-max-plus.jl", 2)
    assert "matrix: min-plus" in run(f"eigen {REPORTED}/one-matrix-min-plus.m")
    assert read(REPORTED / "labels-on-the-right.csv").variables == ("north", "south")
    with pytest.warns(ReadWarning, match="C and D count as min-plus"):
        read(REPORTED / "four-finite-matrices.m")


@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        "0 6\n\n2.5 -inf",
        f"n = 2; M = 200; A = {TEXT}; name = 'a [b'; x = [];",
        f"A = {TEXT}\nB = mp_power(A, 2);\nW = [A A; A A]\nfor k = 1:9\n  x(:, k) = A(:, 1);\nend",
        f"s = ['50% of ' num2str(3)];\nA = {TEXT};\nfprintf('%d [', 1)\nlabels = {{'a', 'b'}};",
        f"function main()\n  A = {TEXT};\n  [l, v] = eig(A);\n  plot([1 2], [3 4]);\nend",
        f"def f():\n    A = np.array({LISTS})\n    y = [x % 2 for x in A[0]]\n    return A",
        "A = [mp_one 6; 2.5 mp_zero]",
        "using MaxPlus\nA = [mp1 6; MP(2.5) mp0]",
        "A = full(#([%1 6; 2.5 %0]))",
        "A = [e 6; 2.5 ε]",
        "A = [0 6; 2.5 -1/0]",
        f"A = MP{TEXT}",
        f"A = Matrix(sparse(MP(double({TEXT}))))",
        "A = transpose(mp.array([0 2.5; 6 -Inf]))",
        f"A = np.asarray(np.array({LISTS}, dtype=np.float64).T).astype(float).T.copy()",
        f"A = {TEXT}; A = MP(A)",
        "p = 2; q = p + 1; A = [p - 2, p*q; (q + p) / 2 -Inf]",
        "p = 2; A = [p-2 2 * (p + 1); 10/2^p -Inf]; p = 7",
        "p = 1; p = p + 2; A = [0 2*p; 2+2**-1 1-Inf]",
        "E = -np.inf\nA = [[0, 2 * 3], [Fraction(10, 4), E]]",
        "import numpy as np\nt = 13 // 2\nA = np.array([[1//2, t], [5 / 2, -np.inf]])",
        "import numpy as np\nA = np.array([[0, -(-11 // 2)], [2.5, -np.inf]])  # 7 % 2",
        "using MaxPlus\nt = 5 // 2\nA = MP.([0 6; t -Inf])",
        "eps, e = -np.inf, 0\nA = np.array([[e, 6], [2.5, eps]])",
        "p, A = 1, [[0, 6], [2.5, -inf]]",
        "A = np.matrix('0 6; 2.5 -inf')",
        f"k = 0; k++; A = {TEXT}; k--;",
        "A = [0 6; 2.5 z]\nwhere z = -Inf",
        "2×2 Matrix{Float64}:\n 0.0 6.0\n 2.5 -Inf",
        r"\begin{pmatrix} e & 2*3 \\ 2+\frac12 & \varepsilon \end{pmatrix}",
        '{"steps": 3, "A": [[0, 6], [2.5, "-inf"]]}',
    ],
)
def test_one_matrix(text):
    with warnings.catch_warnings(action="ignore" if "W =" in text else "error"):
        warnings.filterwarnings("ignore", ".*other code is not run")
        assert of(text) == LinearSystem(A)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (f"A = {TEXT}; x0 = [0; 0]", "read A, and skipped x0"),
        ("0,1\n0,6\n2.5,-inf", "first row is read as column numbers"),
    ],
)
def test_one_matrix_with_a_note(text, note):
    with pytest.warns(ReadWarning, match=note):
        assert of(text) == LinearSystem(A)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("A = [1 2; 3 mpm_zero]", {}),
        ("A = MI([1 2; 3 4])", {}),
        ("Min-plus matrix\n1 2\n3 4", {}),
        ("A = [1 2; 3 4]", {"kind": "min-plus"}),
        ("A = [1 2; 3 4]", {"min_plus": "A"}),
        ("A = [1]; D = MI([1 2; 3 4])", {"matrix": "d"}),
    ],
)
def test_a_min_plus_matrix(text, options):
    assert of(text, **options).A.semiring is MinPlus


def test_a_guess_is_never_silent():
    with pytest.warns(ReadWarning, match="speaks of min-plus.*--as"):
        assert of("% distances, in min-plus\nD = [1 2; 3 4]").A.semiring is MinPlus
    with pytest.warns(ReadWarning, match="P as max-plus and Q as min-plus"):
        of("Q = [1 2; 3 4]; P = [5 6; 7 8]")
    with pytest.warns(ReadWarning, match="called max-plus, and read as min-plus"):
        of("A = MP([1 2; 3 4])", kind="min-plus")
    with pytest.warns(ReadWarning, match="rows of B have the labels of the columns of A in anoth"):
        of("A\n,w1,w2\nu1,1,2\n\nB\n,u1\nw2,3\nw1,4")
    with pytest.warns(ReadWarning, match="if its rows are arcs"):
        of("cost,load,time\n1,2,3\n2,3,4\n3,1,5")
    with pytest.warns(ReadWarning, match="skipped C"):
        of("A = 2; B = 1; C = 3")
    with pytest.warns(ReadWarning, match="is read as it stands, and not as 0.3;"):
        of("1.000000000000000000e+00 -inf\n2.999999999999999889e-01 5.000000000000000000e-01")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A = [e 1; 2 3]", "`e` is not a number"),
        ("A = [1 -Inf; Inf 3]", "holds the other infinity too"),
        ("A = MP([1 Inf; 2 3])", r"\+inf.*--as min-plus"),
        ("a = MP(3); A = [a*2 1; 2 3]", "`a.2`, whose arithmetic may be tropical"),
        ("A = [1+eps 1; 2 3]", "may be tropical"),
        ("A = [2^3^2 1; 2 3]", "power of a power"),
        ("A = [2^0.5 1; 2 3]", "no whole power"),
        ("A = [Inf-Inf 1; 2 3]", "is NaN"),
        ("A = [sqrt(2) 1; 2 3]", r"`sqrt\(2\)` is not a number"),
        ("p = rand; A = [1+p 1; 2 3]", "`p` is not set to one number"),
        ("p = 1;\nfor k = 1:2\nA = [p 1; 2 3]\np = p + 1\nend", "line 3: A is set inside a branch"),
        ("import numpy\np = 10 % 3\nA = [[p, 1], [2, 3]]", "`p` is not set to one number"),
        ("using MaxPlus\nA = [1 2; 3 4] // 2", "A is computed"),
        ("using MaxPlus\nA = [1 2; 3 4] .// 2", "A is computed"),
        ("p = 1\nq = 2\np, q = q, p\nA = [[p, 1], [q, 3]]", "`p` is not set to one number"),
        ("p = 2; p++; A = [p 1; 2 3]", "`p` is not set to one number"),
        ("A = [1 2; 3 4];\nA(1,1)++;", "line 2: A is computed"),
        ("A = [1 2; 3 4];\n--A;", "line 2: A is computed"),
        ("A = [1 2; 3 4]; A++", "A is computed"),
        ("A = MP(sparse([1 0; 2 3]))", "drops its entries 0"),
        ("A = int32([1.5 0; 2 3])", "cast to integers"),
        ("A = exp([1 0; 2 3])", "A is computed"),
        ("A = [1 0; 2 3]\nA = A'", "line 2: A is computed"),
        ("A = 2 * [1 0; 2 3]\nB = [1 2; 3 4]", "A is computed.*--matrix B"),
        ("A = [1 0; 2 3]\nB = zeros(2); B(1) = 3", "B is computed.*--matrix A"),
        ("A = [1 2; 3 4]; B = [1; 2]", "--matrix NAME"),
        ("A = [1]; B = [2]; C = MP([3]); D = MI([4])", "C is called max-plus"),
        (",p,q\np,1,2\nq,3,4\nr,4,6", "3×2, but one matrix alone must be square"),
        ("A =\n1,2024-01-05\n3,4", "`2024-01-05` is not a number"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        of(text)


def test_two_matrices_in_one_assignment():
    system = of("B, A = [[1], [2]], np.array([\n[3, 4]])")
    assert (system.A.tolist(), system.B.tolist()) == ([[3, 4]], [[1], [2]])


def test_read_matrix():
    def matrix(semiring, **options):
        return read_matrix(io.StringIO("A = MP([1 2 3]); C = [4; 5]"), semiring, **options)

    assert matrix(MaxPlus, name="A") == Matrix(MaxPlus, [[1, 2, 3]])
    assert matrix(PlusTimes, name="C") == Matrix(PlusTimes, [[4], [5]])
    assert read_matrix(io.StringIO("1,2,inf"), MinPlus).shape == (1, 3)
    with pytest.raises(InputError, match="A is called max-plus"):
        matrix(MinPlus, name="A")
    with pytest.raises(InputError, match=r"found A, C.*name="):
        matrix(MaxPlus)
