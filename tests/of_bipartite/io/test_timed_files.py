"""Timed systems in files and commands."""

import io
import json

import openpyxl
import pytest

from bipartite import (
    InputError,
    MinMaxSystem,
    ReadWarning,
    SeparatedSystem,
    TimedSystem,
    read,
    solve,
    solve_symbolic,
    write,
)
from naive import CASES
from semiring import StateSpace

TIMED = CASES / "files" / "timed"
ARCS = [("x", "y", 3, 0), ("y", "x", "5/2", 2), ("x", "x", 0, 1)]
SYSTEM = TimedSystem.from_arcs(ARCS)

pytestmark = pytest.mark.filterwarnings("ignore:.*read as the state-space")


def of(text, **options):
    return read(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("name", "eigenvalue"),
    {
        "delays.txt": "7/2",
        "oplus.txt": "9/2",
        "subscripts.tex": "4",
        "constants.txt": "0",
        "line.txt": "5",
        "line.csv": "5",
        "line.teg": "5",
        "state-space.m": "4",
    }.items(),
)
def test_samples(name, eigenvalue, run, tmp_path):
    path, saved = TIMED / name, tmp_path / "answer"
    saved.write_text(run(f"eigen {path} --json"))
    assert json.loads(saved.read_text())["eigenvalue"] == eigenvalue
    assert eigenvalue in run(f"verify {path} --answer {saved}")
    assert json.loads(run(f"eigen {path} --method power --json"))["eigenvalue"] == eigenvalue
    assert r"\lambda" in run(f"eigen {path} --latex")
    assert json.loads(run(f"simulate {path} --json --steps 3"))["states"]
    system = read(path)
    for suffix in ("txt", "tex") if isinstance(system, MinMaxSystem) else ("txt", "tex", "json"):
        write(system, tmp_path / f"copy.{suffix}")
        assert read(tmp_path / f"copy.{suffix}") == system


def test_what_the_samples_say_besides(run, monkeypatch):
    def last_column(line):
        return [row.split()[-1] for row in run(line).splitlines() if row.split()[0].isdigit()]

    monkeypatch.chdir(TIMED)
    assert "x = 21, y = 20" in run("eigen constants.txt")
    assert "bottleneck: cut → weld → cut (rate 5)" in run("eigen line.csv")
    assert "a → b → a" in run("eigen deadlock.txt", 2)
    assert last_column('simulate line.txt --input "0 2 4 6 30"') == ["8", "12", "18", "22", "38"]
    assert last_column('simulate state-space.m --input "0 1 2 20"') == ["7", "10", "14", "27"]
    assert last_column('latest state-space.m --due "12 14 22 30"') == ["4", "7", "15", "23"]
    assert last_column('latest line.txt --due "out=12 18 inf"') == ["4", "10", "inf"]
    assert "no inputs serve" in run('latest line.txt --due "12" --start 0', 2)
    assert json.loads(run("cycle-ratio line.teg --json")) == {"ratio": "5", "cycle": [0, 1]}
    assert "cut → weld → cut" in run("cycle-ratio line.csv")
    line = 'timetable line.csv --start "0 4 7" --period'
    assert json.loads(run(f"{line} 6 --delay cut=3 --json"))["spread"]["dies_out"] == 3
    assert "never dies out" in run(f"{line} 5 --delay cut=3 --latex")
    assert "cannot be kept: cut, weld, out" in run(f"{line} 4")


@pytest.mark.parametrize(
    "text",
    [
        "x(k+1) = max(y(k-1) + 2.5, x(k))\ny(k) = x(k) + 3",
        "x[n] = 5/2 ⊗ y[n-2] ⊕ e ⊗ x[n-1] ⊕ ε ⊗ y[n]\ny[n] = 3x[n]",
        "x_{k+1} = max{y_{k-1} + 2.5, x_k}\ny_k = x_k + 3",
        "x(t) = y(t-2) + 2.5\n     ∨ x(t-1)\ny(t) = 3 + x(t)",
        r"\begin{align} x(k) &= \frac{5}{2} \otimes y(k-2) \oplus x(k-1)\\y(k)&=3x(k)\end{align}",
        r"$x^{(k)} = 2.5 \otimes y^{(k-2)} \oplus x^{(k-1)}$; $y^{(k)} = x^{(k)} \otimes 3$",
        "x(k) = 2.5 ⊗ y(k-2) ⊕ x(k-1) ⊗ 0   (1)\ny(k) = x(k) ⊗ 3,  (2.1b)",
        "x(k) = max(y(k-2) + (2.5), x(k-1)), k = 1, 2, ...\ny(k) = x(k) + (3)",
        r"\[ x(k) = 2.5y(k-2) \oplus x(k-1), \quad k \geq 1 \] \[ y(k) = x(k) \otimes 3 ~ (2) \]",
        r"\[ x(k) = 1.25^{\otimes 2} y(k-2) \oplus x(k-1) \] \[ y(k) = (-1)^{\otimes -3} x(k) \]",
        "d = 5\nhalf = d/2\nx(k) = max(y(k-2) + half, x(k-1))\ny(k) = x(k) + 2*d - 7",
        "My line\n\nSource;Target;Time (min);Tokens;Remark\nx;y;3;0;a\ny;x;2,5;2;\nx;x;0;1;b # c",
        'delay,to,weight,from\n0,"y",3, x\n2,x,5/2,y\n\n1,x,0,x\n',
        "from to time tokens\nx  y 3   0\ny  x 2.5 2\nx  x 0   1",
    ],
)
def test_one_system_in_many_notations(text):
    assert of(text) == SYSTEM


@pytest.mark.parametrize(
    ("text", "options", "rates"),
    [
        ("d = 5\nx(k+1) = max(x(k) + 2, d)", {}, "2"),
        ("d = 5\nx(k+1) = max(x(k) + 2, d(k))", {}, "0 2"),
        ("tmin = 4\nd = tmin + 1\nx(k+1) = max(x(k) + 2, d)", {}, "2"),
        ("t_1 = 3; A = [t_1]", {"parameters": ["t1"], "matrix": "A"}, "3"),
        ("x(k+1) = x(k) + 2, k >= 0", {}, "2"),
        ("x = tau + 1\ntau = x + 2", {}, "3/2 3/2"),
        ("d = 5\nx(k+1) = x(k) + 60/d", {"parameters": {"d": 8}}, "15/2"),
        ("x(k+1) = x(k) + 6mu", {"parameters": {"mu": 0}}, "0"),
        ("x(k+1) = max(x(k)+2,5)", {}, "2"),
        ("x(k+1) = max(x(k)+2,5; x(k-1)+1)", {"decimal": ","}, "5/2"),
        (r"\[ x_1(k+1) = 2x_1(k) \oplus 5x_2(k) \] \[ x_2(k+1) = 3x_1(k) \]", {}, "4 4"),
        (r"\[ x(k+1) = x(k) + 2, \quad k \geq 0 \]", {}, "2"),
        (r"A = \begin{pmatrix} t_{12} \end{pmatrix}", {"parameters": ["t12"]}, "t12"),
        (r"A = \begin{pmatrix} t_{12} \end{pmatrix}", {"parameters": ["t_12"]}, "t_12"),
        ("from,to,time,tokens\na,a,7,n", {"parameters": {"n": 2}}, "7/2"),
    ],
)
def test_constants_and_parameters(text, options, rates):
    assert list(map(str, solve_symbolic(of(text, **options)).cycle_time)) == rates.split()


@pytest.mark.parametrize(
    "right",
    [
        "max(x(k) + 3, min(x(k-2) + 10, x(k) + 2.5), (x(k-1) + 4) + 1)",
        "max(x(k) + 3*2, x(k-1) + 7 - 1, 1 - 2 + (x(k-3) + 9))",
        "min(x(k) + 1e2, x(k-1) + 1/2, x(k + 0) + 7)",
    ],
)
def test_spaces_change_no_term(right):
    assert of(f"x(k+1) = {right}") == of(f"x(k+1) = {right.replace(' ', '')}")


def test_a_number_before_a_parameter_is_ambiguous_beside_otimes():
    with pytest.raises(InputError, match="line 1: beside ⊕ and ⊗, `6mu` may be"):
        of("x(k+1) = (71 + 6mu) ⊗ x(k)", parameters=["mu"])


def test_arcs_in_a_workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [
        ["Line 1"],
        ["From", "To", "Time", "Tokens"],
        *ARCS[:1],
        ["y", "x", 2.5, 2],
        ARCS[2],
    ]:
        book.active.append(row)
    book.save(file)
    assert read(io.BytesIO(file.getvalue())) == SYSTEM


@pytest.mark.parametrize("form", ["{},{},{},{}", "{} {}: {} {}", "a {} {} {} {}", "e{},e{},{},{}"])
def test_long_lists_take_the_fast_path_to_the_same_answer(form):
    arcs = [(i + 1, (i + 1) % 300 + 1, i, i % 3) for i in range(300)]
    header = {"{} ": "TimedEventGraph 301 300", "a {": "p ring 300 300"}.get(
        form[:3], "from,to,time,tokens"
    )
    system = of("\n".join([header, *(form.format(*arc) for arc in arcs)]))
    assert solve(system).eigenvalue * 2 == 299


@pytest.mark.parametrize("separator", ",;\t")
def test_a_header_with_wrapped_titles(separator):
    text = '"from\nevent",to,"time\n(min)",tokens\na,b,1,1\nb,a,7,3\n'.replace(",", separator)
    assert of(text) == TimedSystem.from_arcs([("a", "b", 1, 1), ("b", "a", 7, 3)])
    with pytest.raises(InputError, match="line 5: `x` is not a number"):
        of(text.replace("7", "x"))


def test_an_accent_is_the_same_however_it_was_saved():
    system = of("from,to,time,tokens\nCaf\xe9,b,1,1\nb,Cafe\u0301,7,3")
    assert (system.variables, solve(system).eigenvalue) == (("Caf\xe9", "b"), 2)


@pytest.mark.parametrize("typed", ["old town", "Old Town.", "OldTown", "Old  Town"])
def test_a_name_that_looks_mistyped_gets_a_note(typed):
    with pytest.warns(ReadWarning, match="`Old Town` and `.*` are read as two events"):
        assert of(f"from,to,time,tokens\nOld Town,b,1,1\nb,{typed},7,3").size == 3


@pytest.mark.filterwarnings("error")
def test_events_on_cycles_may_differ_by_case_alone():
    assert of("from,to,time,tokens\na,A,1,1\nA,a,7,3").variables == ("a", "A")


@pytest.mark.parametrize("separator", ", ")
def test_a_header_that_numpy_wrote_as_a_comment(separator):
    with pytest.warns(ReadWarning, match="each arc has one"):
        assert (
            solve(of("# from,to,time\n1,2,3\n2,3,4\n3,1,5".replace(",", separator))).eigenvalue == 4
        )
    assert of("% from, to, time\nA = [1 2; 3 4]").size == 2


@pytest.mark.parametrize("corner", [",", "node,", ""])
def test_labels_that_sound_like_a_header_of_arcs(corner):
    text = "source,work,destination\nsource,1,2,3\nwork,4,5,6\ndestination,7,8,9"
    assert of(corner + text).A.tolist() == [[1, 2, 3], [4, 5, 6], [7, 8, 9]]


def test_a_state_space_system_goes_by_its_labels():
    text = "A\n,p,q\np,1,-inf\nq,2,5\n\nB\n,feed\nq,-inf\np,0\n\nC\n,Q,P\nout,1,7"
    with pytest.warns(ReadWarning, match="are put in the order of the rows of A"):
        plant = of(text)
    assert (plant.B[0, 0].value, plant.C.tolist()) == (0, [[7, 1]])


def test_a_bare_table_is_arcs_only_when_asked():
    table = "1,2,3,0\n2,1,5,2\n1,1,0,1\n2,2,1,1"
    assert read(io.StringIO(table)).size == 4
    assert solve(of(table, kind="arcs")).eigenvalue == 4


@pytest.mark.parametrize("suffix", ["csv", "json", "txt", "tex"])
def test_any_labels_read_back(suffix, tmp_path):
    arcs = [("=b, 1", "é & %", 1, 1), ("in", "=b, 1", 2, 0), ("é & %", "1", 3, 2), ("1", "1", 0, 1)]
    system = TimedSystem.from_arcs(arcs, min_nodes=["1"], inputs=["in"])
    write(system, tmp_path / f"a.{suffix}")
    assert read(tmp_path / f"a.{suffix}") == system


def test_inputs_are_declared():
    text = "x(k) = max(x(k-1) + 1, feed(k))"
    assert of(text, inputs=["feed"]) == of("inputs: feed(k)\n" + text)
    with pytest.raises(InputError, match=r"`input feed` or with --inputs"):
        of("input fed\n" + text)


def test_oplus_in_min_plus():
    text = "x(k) = 1 ⊗ x(k-1) ⊕ 9 ⊗ x(k-2)"
    assert (solve(of(text)).eigenvalue * 2, solve(of(text, kind="min-plus")).eigenvalue) == (9, 1)


def test_which_matrices_are_a_state_space_system():
    three = "A = [1 2; 3 4]; B = [1; 2]; C = [5 6]\n"
    with pytest.warns(ReadWarning, match="x.k. = A x.k-1."):
        assert isinstance(of(three), StateSpace)
    for text in (
        three + "D = -Inf",
        "% state-space model\n" + three + "D = 0",
        three + "D = MP([0])",
    ):
        with pytest.warns(ReadWarning):
            assert isinstance(of(text), StateSpace)
    assert of(three + "D = 7", kind="state-space").D.tolist() == [[7]]
    assert isinstance(of(three.replace("6", "Inf") + "D = 7"), SeparatedSystem)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x(k) = x(k-1) ⊕ 1 ∧ 2", "need brackets"),
        ("x(k) = 3^2 ⊗ x(k-1)", "`3.2` may be a tropical power"),
        ("x(k+1) = max(x(k)+2,5; x(k-1)+1)", "line 1: the comma in `2,5` may be a decimal mark"),
        ("x(k+1) = max(x(k)+2,5, x(k-1)+1)", "line 1: the comma in `2,5` may be a decimal mark"),
        ("x(k+1) = x(k) + 1, k >= 0, y(k+1) = y(k) + 2", "is left over"),
        ("input x\nx(k) = x(k-1)", "x is an input, but has an equation"),
        ("x(k) = x(k-99999999999999999999)", "limit of 10"),
        ("from,to,time,tokens\na,b,1,-1", "arc 1 has -1 tokens"),
        ("from,to,time,tokens\na,b,1,1\nb,a,x,1", "line 3: `x` is not a number"),
        ("from,to,time,tokens\na,b,1,1\nb,,1,1", "line 3: this arc lacks"),
        ("from,to,time,trains\na,b,1,2", "`trains` may be the tokens"),
        ("TimedEventGraph 2 2\n0 1: 1 1", "declares 2 arcs, but 1 follow"),
        ("TimedEventGraph 2 1\n0 2: 1 1", "no node from 0 to 1"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        of(text)


def test_equations_are_not_searched_for_labels():
    text = "".join(f"x{i}(k+1) = max(x{i}(k) + 1, x0(k) + 2)\n" for i in range(2_000))
    assert of("A line\n" * 700 + text).size == 2_000


def test_without_a_step_an_input_is_of_this_step_and_a_variable_of_the_last():
    system = of("input u, v\nd = 2\nx' = max(y + d, u)\ny' = min(x, v + 1)")
    tokens = {arc.cause: arc.tokens for arc in system.arcs}
    assert tokens == {"x": 1, "y": 1, "u": 0, "v": 0}
