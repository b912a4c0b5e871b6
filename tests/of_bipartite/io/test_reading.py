"""Ordinary files read like clean ones, and doubtful ones are refused with the cause."""

import io
import warnings
from fractions import Fraction

import numpy as np
import pytest

from bipartite import (
    BipartiteSystem,
    InputError,
    MinMaxSystem,
    ReadWarning,
    SeparatedSystem,
    read,
)
from naive import CASES

FILES = CASES / "files"
SYSTEM = BipartiteSystem(
    [[3, "5/2", "-inf"], [-1, "-inf", 4]], [[2, "inf"], ["1/2", 3], ["inf", 1]]
)
A, B = "[3 2.5 -Inf; -1 -Inf 4]", "[2 Inf; 0.5 3; Inf 1]"
ROWS_A, ROWS_B = "3 2.5 -inf\n-1 -inf 4\n", "2 inf\n0.5 3\ninf 1\n"

pytestmark = pytest.mark.filterwarnings("error::bipartite.ReadWarning")


def of(*texts, **options):
    return read(*(io.BytesIO(t if isinstance(t, bytes) else t.encode()) for t in texts), **options)


def is_the_map(system):
    states = np.random.default_rng(0).integers(-9, 9, (40, 5))
    return all(system(state) == SYSTEM(state) for state in states)


@pytest.mark.parametrize("path", sorted((FILES / "same").iterdir()), ids=lambda path: path.name)
def test_every_sample_is_the_same_map_whatever_its_name(path):
    assert is_the_map(read(path))
    assert is_the_map(of(path.read_bytes()))


def test_two_files_take_their_roles_from_letters_in_their_names_or_else_from_their_order():
    a, b = FILES / "pair" / "A.csv", FILES / "pair" / "B.csv"
    assert read(a, b) == read(b, a) == of(a.read_bytes(), b.read_bytes()) == SYSTEM
    assert of(b.read_bytes(), a.read_bytes(), max_plus="B") == SYSTEM


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"]
)
def test_encodings_and_line_ends(encoding, line_end):
    text = f"Durées\nA =\n{ROWS_A}\nB = {B}\n".replace("\n", line_end)
    assert of(text.encode(encoding)) == SYSTEM


ORDINARY = [
    f"clear; a={A}; b={B}",
    f"Let A = {A} and B = {B}.",
    f"{A}\n{B}\n",
    f"n = 3; e = -Inf;\nA = [3 5 / 2 e; -1 e 4];\nB = {B};\nlambda = max(max(A));",
    f"A = zeros(2, 3);\nA = {A};\nB = [2 0.5 Inf; Inf 3 1]';\nif A == B, end",
    f"%{{\nA = [9 9]\n%}}\nA = {A} % B = [1]\nB = {B}",
    f"A = #([3 2.5 %0; -1 %0 4]) // Scilab\nB = {B}",
    f">> A = {A}\n\nA =\n\n{ROWS_A}\n>> B = {B};",
    f">> A\nans =\n{ROWS_A}>> B\nans =\n{ROWS_B}",
    "--> A\n A  =\n\n   3.   2.5  - Inf\n - 1. - Inf    4.\n B  =\n" + ROWS_B,
    f"# name: A\n# type: matrix\n{ROWS_A}\n\n# name: B\n# rows: 3\n{ROWS_B}",
    f"Matrix B (min-plus):\n{ROWS_B}Matrix A:\n{ROWS_A}",
    f"B\n{ROWS_B}\nA\n{ROWS_A}",
    f"B:\n{B}\nA:\n{A}",
    f"Example 3\n{ROWS_A}\n{ROWS_B}\nSource: my notes of 12 May",
    f"2 machines, 3 buffers\n{ROWS_A}-----\nthe buffers\n{ROWS_B}",
    f"{ROWS_A}\n{ROWS_B}".replace("\n", "\n\n"),
    f"{ROWS_A}{ROWS_B}".replace("\n", "\n\n"),
    f"A =\n{ROWS_A}B =\n{ROWS_B}".replace("\n", "\n\n").replace(".", ","),
    "A = 3 2.5 -inf\n   -1 -inf 4\nB = 2 inf\n    .5 3\n    inf 1",
    f"A = 3 2.5 -inf; -1 -inf 4\nB = {B}",
    "A,w1,w2,w3\nu1,3,2.5,-inf\nu2,-1,-inf,4\n,,,\nB,u1,u2,\nw1,2,inf,\nw2,.5,3,\nw3,inf,1,",
    f"A =\n| 3 | 5/2 | ε |\n|---|---|---|\n| –1 | eps | 4 |\nB = {B}",
    f"import numpy as np\nA = np.array([(3, Fraction(5, 2), float('-inf')),\n"
    f"  (-1, -math.inf, 4),], dtype=float)\nB = {B}",
    f"A =\n[[ 3.   2.5 -inf]\n [-1.  -inf  4. ]]\nB = {B}",
    f"{{'A': [[3, '5/2', '-inf'], [-1, '-inf', 4]], 'B': {B}}}",
    '{"title": "x", "b": [[2, Infinity], [5e-1, 3], ["τ", 1]],'
    ' "a": {"shape": [2, 3], "entries": [[0, 0, 3], [0, 1, 2.5], [1, 0, -1], [1, 2, 4]]}}',
    str(SYSTEM),
    r"$\mathbf{B} = \left(\begin{array}{@{}rrr@{}} 2 & \frac12 & \infty \\[2pt] % c"
    "\n"
    r"\top & 3 & \mathbf{1} \end{array}\right)^{\top}$ and $A = \begin{pmatrix*}[r]"
    r"\phantom{-}3 & 2{,}5 & \epsilon \\ \hline -\,1 & \varepsilon & 4 \end{pmatrix*}$",
]


@pytest.mark.parametrize("text", ORDINARY)
def test_ordinary_text(text):
    warnings.filterwarnings("ignore", ".*other code is not run")
    assert of(text) == SYSTEM


@pytest.mark.parametrize(
    "table",
    [
        "3,2.5,-inf\n\n-1,-inf,4\n",
        '"3","2,5","-INF"\n"-1","-INF","4"\n',
        "sep=;\n3;2,5;-inf;\n-1;-inf;4;\n",
        "Times\t\t\t\n\t\t\t\n\t3\t2.5\t-inf\n\t-1\t-inf\t4\n",
        "3\t\t2.5\t-inf\n-1\t-inf\t4\n",
        ",0,1,2\n0,3.0,2.5,-inf\n1,-1.0,-inf,4.0\n",
        ",w1,w2,w3\n1,3,2.5,-inf\n2,-1,-inf,4\n",
        '"","V1","V2","V3"\n"1",3,2.5,-Inf\n"2",-1,-Inf,4\n',
        "     0    1    2\n0  3.0  2.5 -inf\n1 -1.0 -inf  4.0\n",
        "     [,1] [,2] [,3]\n[1,]    3  2.5 -Inf\n[2,]   -1 -Inf    4\n",
        "Machine #1,3,2.5,-inf\nMachine #2,-1,-inf,4\n",
        '[[3, "5/2", "-inf"], [-1, "-inf", 4]]',
    ],
)
def test_ordinary_tables(table):
    assert of(table, ROWS_B) == SYSTEM


@pytest.mark.parametrize(
    ("name", "message"),
    {
        "short-row.txt": "line 3: row 2 of A has 2 entries, row 1 has 3",
        "shapes-disagree.txt": "A is 2×3, so B must be 3×2; it is 2×2",
        "nan.txt": "A, row 1, column 2 is NaN",
        "both-infinities.txt": r"A, row 1, column 2 is \+inf, which no max-plus .*--max-plus",
        "row-without-entry.txt": "row 2 of A has no finite entry",
        "typo-in-last-row.txt": "line 8: `lnf` is not a number",
        "huge-exponent.txt": "line 1: the number is past the size limit",
        "code-as-entry.json": "A, row 1, column 1 is not a number",
        "empty.txt": r"no matrix found; one looks like A = \[",
    }.items(),
)
def test_refused_samples(name, message):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        read(FILES / "refused" / name)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"A = {A}\nB = {B}\nA(1, 2) = 7", "line 3: A is computed or changed"),
        (f"A = {A}\nB = {B}\nA(A == 3) = 7;", "line 3: A is computed or changed"),
        (f"A = {A}\nB = {B}\nB += 1", "line 3: B is computed or changed"),
        (f"A = {A} * 2\nB = {B}", "line 1: A is computed"),
        (f"A = -{A}\nB = {B}", "line 1: A is computed"),
        (f"A = {A}\nB = {B}\nA = [1 1 1; 1 1 1]", "line 3: A is given again"),
        (f"e = 1;\nif x\ne = 2;\nend\nA = [3 2.5 e; -1 e 4]\nB = {B}", "`e` is not set to one"),
        (f"A = [3 2.5 -Inf; -1 -Inf 4\nB = {B}", "line 1: this `.` is never closed"),
        (f"A = [3 5 -Inf -; -1 -Inf 4]\nB = {B}", "`-` is not a number"),
        (f"A = [3,,2.5,-Inf; -1,-Inf,4]\nB = {B}", "row 1, column 2 is empty"),
        (f"A = [[3, ..., 1], [1, ..., 4]]\nB = {B}", "`...` is not a number"),
        (f"A = [3 2½ -Inf; -1 -Inf 4]\nB = {B}", "`2½` is not a number"),
        (f"A = [3 2/0 -Inf; -1 -Inf 4]\nB = {B}", "row 1, column 2 divides by zero"),
        (f"A =\nlnf 2.5 1\n-1 -inf 4\nB = {B}", "line 2: `lnf` is not a number"),
        (f"A =\n3,,4\n-1,-inf,4\nB = {B}", "line 2: A, row 1, column 2 is empty"),
        (f"A =\nu1,3,about 2,4\nu2,-1,-inf,4\nB = {B}", "line 2: `about 2` is not a number"),
        (f"A =\n3,50%,4\n-1,-inf,4\nB = {B}", "`50%` is not a number"),
        (f"A =\n3,2,#N/A\n-1,-inf,4\nB = {B}", "`#N/A` is not a number"),
        (f"A =\n3;2,500;4\n-1;-inf;4\nB = {B}", "line 2: `2,500` may have.*--decimal"),
        (f"A =\n3;2,5;0.5\n-1;-inf;4\nB = {B}", "`2,5` has a decimal comma.*--decimal"),
        (f"A =\nColumn 1\n3\n1\nColumn 3\n1\n4\nB = {B}", "column 2 of A should come next"),
        (f"A =\nu1 3 2.5 -inf\n0 -1 -inf 4\nB = {B}", "`u1` is not a number"),
        (f"A = {B}\nB = {A}", r"\+inf.*--max-plus NAME and --min-plus NAME"),
        (f"B = {A}\nC = [1 2]", "B is 2×3, so C must be 3×2"),
        (f"A = {A}\nB = {B}\nC = {B}", r"3 matrices \(A, B, C\); choose with both --max-plus"),
        (f"A = {A}", "A is 2×3, but one matrix alone must be square"),
        (r"A=\frac12\begin{matrix}1\end{matrix}, B=\begin{matrix}1\end{matrix}", "A is computed"),
        (r"A=\begin{matrix}2\frac12\end{matrix}, B=\begin{matrix}1\end{matrix}", "not a number"),
        ('{"A": [[1]], "A": [[2]], "B": [[1]]}', "key A occurs twice"),
        ('{"A": [[1]],\n "B": [[1]]', "line 2, column 12: this is not valid JSON"),
        ('{"A": [[true]], "B": [[null]]}', "A, row 1, column 1 is not a number"),
        (f"A = [3 2.5 ε; -1 ε 4]\nB = {B}".encode("cp1253"), "--encoding"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "is a picture"),
        (b"\x7fELF\2\1\1\0\0\0\3", "not text"),
    ],
)
def test_doubtful_text_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        of(text)


SQUARES = BipartiteSystem([[1, 2], [3, 4]], [[5, 6], [7, 8]])
P, Q = "A = [1 2; 3 4]\n", "\nB = [5 6; 7 8]\n"
TEX_P = r"\begin{bmatrix}1&2\\3&4\end{bmatrix}"
TEX_Q = r", B = \begin{bmatrix}5&6\\7&8\end{bmatrix}"


@pytest.mark.parametrize(
    "text",
    [
        f"{P}{Q}Cycle time of node 1 = 2.5\ndisp('Step 2 = init')",
        f"{P}{Q}C = A*B\nD = 4\nA = np.array(A)\nsolve(x, A=A, B=B)",
        "Amax = [1 2; 3 4]\nAmin = [5 6; 7 8]\nM = 2\nN = 2",
        f"A: np.ndarray = np.array(\n    [[1, 2], [3, 4]],\n){Q}",
        f"A = Matrix(MaxPlus, [[1, 2], [3, 4]]){Q}",
        f"A::Matrix{{Float64}} = [2//2 2% comment\n3 4]{Q}",
        f"A = ...\n  [1 2; 3 4]{Q}",
        f"{Q}self.{P}",
        f"INF = -4\nA = [1 2; 3 -INF]{Q}",
        "B = 2×2\n5 6\n7 8\nA = 2×2\n10³ ×\n.001 .002\n.003 .004",
        f"A = 1.0e+01 *\n.1 .2\n.3 .4{Q}",
        "1.0e+01 *\n.1 .2\n.3 .4\n\n1.0e+01 *\n.5 .6\n.7 .8",
        ">> A = randi(9, 2)\nA =\n1 2\n3 4\n>> B\nB =\n5 6\n7 8",
        "A = MinPlus([5 6; 7 8])\nB = MP([1 2; 3 4])",
        "Min-plus matrix\n5 6\n7 8\nMax-plus matrix\n1 2\n3 4",
        "A = [2x2 double]\n! 1. 2. !\n! 3. 4. !" + Q,
        *(
            f"{title.format('B')}\n5 6\n7 8\n{title.format('A')}\n1 2\n3 4"
            for title in ("# {}", "## Matrix {}", "Table {}", ">>> {}", ">> disp({})")
        ),
        *(
            f"{title.format('B')}\n5 6\n7 8\n\n{title.format('A')}\n1 2\n3 4"
            for title in ("--- {} ---", "MATRIX_{} 2x2", "{} is given by", ">> {}\n\nans =")
        ),
        TEX_Q.replace("B =", r"{\bf B} \coloneqq") + f", A = {TEX_P}",
        r"A = \begin{pmatrix}1&3\\2&4\end{pmatrix}_{2\times2}^{\mathsf T}" + TEX_Q,
    ],
)
def test_without_an_infinity_to_tell_the_matrices_apart(text):
    warnings.filterwarnings("ignore", ".*other code is not run")
    assert of(text) == SQUARES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *(
            (f"{P}{change}{Q}", "line 2: A is computed or changed")
            for change in (
                "for i=1:2, A(i,i)=-Inf; end",
                "A(find(A(:)==0)) = -Inf;",
                "A[A .== 0] .= -Inf",
                "A[A==0] <- -Inf",
                "[A, x] = deal(B, A);",
                "fprintf('%d', 1); A(1,1) = 5;",
                "for i=1:2 A(i,i)=-Inf; end",
                "A.T[0, 1] = 1",
                "A(1, 1) = ...\n5",
                "A **= 2",
                "A //= 2",
            )
        ),
        (f"A = 2 * ...\n[1 2; 3 4]{Q}", "A is computed"),
        (f"A = -np.array(\n[[1, 2], [3, 4]]\n){Q}", "A is computed"),
        (f"A = np.array([[1, 2], [3, 4]]) // 2{Q}", "A is computed"),
        (f"A =\n100 *\n1 2\n3 4{Q}", "`\\*` is not a number|factor"),
        ("A, B = f([[1, 2], [3, 4]], [[5, 6], [7, 8]])", "A is computed"),
        (f"{P}B = -A';\nP = [0 1; 1 0]", "B is computed"),
        ("A1 = [1]\nB1 = [2]\nu = [0]\nw = [0]", "found 4 matrices"),
        (f"A = [[1,2] [3,4]]{Q}", "no list of rows"),
        ("A\n1,5\t2\n3\t4\nB\n1.250\t6\n7\t8", "`1.250` may have"),
        (f"from,to,weight\n1,2,3\n2,3,4\n3,1,5{Q}", "list of arcs"),
        *((front + TEX_P + TEX_Q, "computed") for front in ("A^T =", "2A =", "-", r"\frac12")),
        (f"A =\nColumns 3 through 4\n1 2\n3 4{Q}", "column 1 of A should come next"),
        ("A = " + TEX_P.replace("2", r"\text{--}2") + TEX_Q, "`--2` is not a number"),
        ("x' = x + 1//2", "not a variable plus a constant"),
    ],
)
def test_what_only_running_the_file_could_settle_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        of(text)


@pytest.mark.parametrize(
    "layout", ["0,1\n{},{}\n{},{}", "Job,1,2\nx,{},{}\ny,{},{}", "V1 V2\n1 {} {}\n2 {} {}"]
)
def test_numbered_rows_or_columns_are_recognised_by_the_shapes(layout):
    with pytest.warns(ReadWarning, match="is read as (row|column) numbers"):
        assert of(layout.format(1, 2, 3, 4), layout.format(5, 6, 7, 8)) == SQUARES


def test_other_letters_in_file_names_and_headers_set_no_roles(tmp_path):
    (tmp_path / "max_w.csv").write_text("X,c1,c2\nr1,1,2\nr2,3,4")
    (tmp_path / "min_u.csv").write_text("U,c1,c2\nr1,5,6\nr2,7,8")
    assert read(tmp_path / "max_w.csv", tmp_path / "min_u.csv") == SQUARES


def test_options_settle_what_is_ambiguous():
    assert of(f"A = {B}\nB = {A}", max_plus="B") == of(f"A = {B}\nB = {A}", min_plus="a") == SYSTEM
    assert of(f"P = [1]\nA = {B}\nZ = {A}", max_plus="Z", min_plus="A") == SYSTEM
    assert of(f"A = [3 2.5 ε; -1 ε 4]\nB = {B}".encode("cp1253"), encoding="cp1253") == SYSTEM
    assert of(f"A = {A}\nB = {B}".replace(".", ","), decimal=",") == SYSTEM
    assert of("2,500;1\n", "1\n1\n", decimal=",").A.tolist() == [[Fraction(5, 2), 1]]
    assert of("2,500;1\n", "1\n1\n", decimal=".").A.tolist() == [[2500, 1]]
    with pytest.raises(InputError, match="no matrix is named Q; found A, B"):
        of(f"A = {A}\nB = {B}", max_plus="Q")


def test_other_blocks_are_skipped_with_one_note():
    text = f"B=\n{ROWS_A}\nC=\n{ROWS_B}\nsigma=(2,1)\nB(sigma,tau)=\n1 x\n\nB11= \n3\nx=[0 0]"
    with warnings.catch_warnings(record=True, action="always") as notes:
        assert of(text) == SYSTEM
    assert [str(note.message) for note in notes] == [
        "the input: read B, C, and skipped B(sigma,tau), B11, x"
    ]


def test_rounded_console_output_is_read_as_it_stands_with_a_note():
    with pytest.warns(ReadWarning, match="line 2: `0.3333` in A looks rounded"):
        assert of("A =\n0.3333\nB =\n1").A.tolist() == [[Fraction(3333, 10000)]]


def test_four_matrices_are_a_separated_system():
    expected = SeparatedSystem([[1, 2], [3, 4]], [[5], [6]], [[7, 8]], [[9]])
    text = "D = 9; C = [7 8]; A = [1 2; 3 4]; B = [5; 6];"
    with pytest.warns(ReadWarning, match="C and D count as min-plus; --as"):
        assert of(text) == expected
    assert of(text, kind="separated") == of(text.replace("[7 8]", "MI([7 8])")) == expected


@pytest.mark.parametrize("separator", [",", " ", "\t", ";"])
@pytest.mark.parametrize(
    "entry", ["-7", "0.1", "-inf", "1/3", "9007199254740993", "1e-3", "0.1" + "0" * 20 + "1"]
)
def test_a_large_table_is_as_exact_as_a_small_one(entry, separator):
    rows = np.random.default_rng(0).integers(-999, 999, (30, 30)).astype(str).tolist()
    rows[17][5] = entry
    text = "\n".join(map(separator.join, rows))
    ones = ("1 " * 30 + "\n") * 30
    expected = BipartiteSystem(rows, np.ones((30, 30)))
    assert of(text, ones) == expected
    assert of(f"A = [{text.replace(';', ' ')}]\nB = [{ones}]") == expected


@pytest.mark.parametrize(
    "text",
    [
        "x' = max(x + 1, min(y - 1/2, 3 + x))\ny' = x",
        "Two trains\nx(t) = MAX{x(t-1) + 1,\n  min(y(t-1), x(t-1) + 3.5) - .5}; y(t) = (x(t-1))",
        "x = max(1 + x, min(y + (-0.5), x + 3))  # first\ny = x",
        r"\begin{align*} x(k+1) &= \max\left\{x(k) + 1, \min(y(k) - \frac{1}{2}, x(k) + 3)"
        r"\right\}, \\ y(k+1) &= x(k). \end{align*}",
        r"\[\left\{\begin{array}{l}x(k+1)=\max(x(k)\label{a}+1,\min(y(k)-\frac12,x(k)+3))\\"
        r"\label{b}y(k+1)=x(k)\end{array}\right.\]",
    ],
)
def test_equations_keep_their_names(text):
    system = of(text)
    assert isinstance(system, MinMaxSystem)
    assert system.variables == ("x", "y")
    for x, y in [(0, 0), (0, 2), (0, 9)]:
        assert system([x, y]).tolist() == [max(x + 1, min(y - Fraction(1, 2), x + 3)), x]


@pytest.mark.parametrize(
    ("right", "message"),
    [
        ("max(2*x(k), y(k))", r"`2\*x\(k\)` is not a variable plus a constant"),
        ("max(x(k) + y(k), y(k))", r"`x\(k\) \+ y\(k\)` is not"),
        ("1 - x(k)", r"`1 - x\(k\)` is not"),
        ("x(k+2)", "later than the left side"),
        ("z(k)", r"`z\(k\)` has no equation"),
        ("max(x(k), y(k)", "never closed"),
        ("x(k))", "left over"),
        ("max(x(k), )", "a term is missing"),
        ("x(k) + inf", r"`x\(k\) \+ inf` is not finite"),
    ],
)
def test_a_wrong_term_is_refused_by_name(right, message):
    with pytest.raises(InputError, match=f"line 2: in the equation of y, .*{message}"):
        of(f"x(k+1) = y(k)\ny(k+1) = {right}")
