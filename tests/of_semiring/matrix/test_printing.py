"""Long numbers and awkward names, as text, LaTeX and CSV."""

import shutil
import subprocess
import sys
from contextlib import contextmanager
from fractions import Fraction

import pytest
import sympy

import bipartite
from bipartite import BipartiteSystem, MinMaxSystem, power_algorithm, solve, solve_parametric
from bipartite._cli import main
from semiring import Matrix, MaxPlus, UndecidableError, Vector, linalg

s, t, x, y = sympy.symbols("s t x y")
LONG = 10**5000 + 1
DIGITS = "1" + "0" * 4999 + "1"
A = Matrix(MaxPlus, [[LONG]])
RESULTS = {
    "solution": lambda: solve(A),
    "run": lambda: power_algorithm(A, trace=True),
    "system": lambda: BipartiteSystem(A, [[t * LONG]]),
    "nested": lambda: MinMaxSystem({x: sympy.Max(x + sympy.Rational(LONG, 7), y), y: x - LONG}),
    "cycle": lambda: linalg.max_cycle_mean(A),
    "label": lambda: linalg.max_cycle_mean([(LONG, LONG, 1)]),
    "permanent": lambda: linalg.permanent(A),
    "critical": lambda: linalg.critical_graph(A),
    "periodicity": lambda: linalg.periodicity(A),
    "parametric": lambda: solve_parametric(Matrix(MaxPlus, [[t + LONG]]), t, 0, LONG),
    "piece": lambda: solve_parametric(Matrix(MaxPlus, [[t]]), t, 0, LONG).pieces[0],
    "coefficient": lambda: MaxPlus(t / LONG - s * LONG) + MaxPlus(0),
    "power": lambda: MaxPlus(t + s ** sympy.Rational(1, LONG)),
    "base": lambda: MaxPlus(t + sympy.Integer(LONG) ** s) + MaxPlus(x + sympy.Integer(LONG) ** t),
}


@contextmanager
def no_limit():
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


@pytest.mark.parametrize("name", RESULTS)
def test_long_numbers_print_whole(name, monkeypatch):
    monkeypatch.setattr(sys, "set_int_max_str_digits", None)
    value = RESULTS[name]()
    for shown in (repr(value), str(value), value._repr_latex_(), sympy.latex(value)):
        assert DIGITS in shown


@pytest.mark.parametrize(
    "value",
    [t / 3 - LONG * s, sympy.Max(t - sympy.Rational(2, LONG), -s / 2), sympy.sqrt(2) / 3],
    ids=range(3),
)
def test_expressions_print_as_in_sympy(value):
    scalar = MaxPlus(value)
    found = str(scalar), repr(scalar), sympy.latex(scalar)
    with no_limit():
        assert (found[0], found[2]) == (str(value), sympy.latex(value))
        assert eval(found[1], vars(sympy) | {"MaxPlus": MaxPlus, "s": s, "t": t}) == scalar


def test_the_repr_of_a_system_keeps_the_order_of_its_variables():
    assert repr(MinMaxSystem({y: x, x: y + 1})) == "MinMaxSystem({y: x, x: y + 1})"


@pytest.mark.parametrize(
    ("attempt", "error"),
    [
        (lambda: MaxPlus(t * LONG) < MaxPlus(0), UndecidableError),
        (lambda: power_algorithm(BipartiteSystem([[t, LONG]], [[0], [0]])), UndecidableError),
        (lambda: solve(Matrix(MaxPlus, [[t + LONG]])), bipartite.InputError),
        (lambda: solve_parametric(A, t, LONG, 0), bipartite.InputError),
        (lambda: solve_parametric(A, t, 0, 1).at(LONG), bipartite.InputError),
        (lambda: solve_parametric(Matrix(MaxPlus, [[s + LONG]]), t, 0, 1), bipartite.InputError),
        (lambda: MinMaxSystem({x: LONG * x}), bipartite.InputError),
        (lambda: power_algorithm(A, max_steps=-LONG), bipartite.InputError),
    ],
)
def test_long_numbers_in_messages(attempt, error):
    with pytest.raises(error, match="0" * 30):
        attempt()


def typeset(name):
    symbol = sympy.Symbol(name)
    family = solve_parametric(Matrix(MaxPlus, [[symbol]]), symbol, 0, 1)
    values = [MaxPlus(symbol**2), Vector(MaxPlus, [symbol]), BipartiteSystem([[symbol]], [[0]])]
    values += [MinMaxSystem({x: x + symbol}), family, family.pieces[0]]
    return [value._repr_latex_() for value in values]


AWKWARD = {
    "cost%": r"\text{cost\%}",
    "a&b": r"\text{a\&b}",
    "τ": r"{\tau}",
    "τ₁": r"{\tau {}_1}",
    "Αx": r"{\mathrm{A} \text{x}}",
    "a#$": r"\text{a\#\$}",
    "x_{": r"\text{x\_\{}",
    "x_{1}_{2}": r"\text{x\_\{1\}\_\{2\}}",
    "a b": r"\text{a b}",
    "descr": r"\text{descr}",
    "größe": r"\text{größe}",
    r"\nosuch": r"\text{\textbackslash{}nosuch}",
    r"\hat": r"\text{\textbackslash{}hat}",
}
ORDINARY = [
    r"t",
    r"x_1",
    r"x12",
    r"alpha",
    r"Delta_t",
    r"x_i_j",
    r"x^2_1",
    r"xhat",
    r"xabs",
    r"t'",
    r"cost",
    r"\alpha",
    r"\hat{x}_{i,j}",
    r"t_max",
]


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_names_are_text(name):
    assert all(AWKWARD[name] in latex for latex in typeset(name))


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_names_are_as_in_sympy(name):
    assert sympy.latex(MaxPlus(sympy.Symbol(name))) == sympy.latex(sympy.Symbol(name))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_pdflatex_compiles_every_name(tmp_path):
    greek = "".join(map(chr, [*range(0x391, 0x3A2), *range(0x3A3, 0x3AA), *range(0x3B1, 0x3CA)]))
    names = [*AWKWARD, *ORDINARY, greek, "a\0b", "~^<>|", "x⁴′"]
    body = [latex for name in names for latex in typeset(name)]
    body += [MinMaxSystem({z: z})._repr_latex_() for z in map(sympy.Symbol, names)]
    opening = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "a.tex").write_text("\n\n".join([opening, *body, r"\end{document}"]), "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=60)
    assert done.returncode == 0, done.stdout[-600:]


@pytest.fixture
def command(tmp_path, capsys):
    def command(name, entry, options):
        path = tmp_path / "system.txt"
        path.write_text(f"x(k+1) = x(k) + {entry}".replace("+ -", "- "))
        return main([name, str(path), *options.split()]), *capsys.readouterr()

    return command


@pytest.mark.parametrize("options", ["--latex", "--latex --trace"])
def test_long_numbers_in_the_commands_latex(command, options):
    status, out, _ = command("eigen", DIGITS, options)
    assert status == 0
    assert DIGITS in out


@pytest.mark.parametrize(
    ("entry", "option", "cell"),
    [
        ("5/2", "", "5/2"),
        ("5/2", "--decimals", "2.5"),
        ("-1/1024", "--decimals", "-0.0009765625"),
        ("100", "--decimals", "100"),
        ("5/2", "--decimals 3", "2.5"),
        ("5/2", "--decimals 0", "2"),
        ("-2/3", "--decimals 3", "-0.667"),
        ("-1/3000", "--decimals 2", "0"),
        pytest.param(DIGITS + ".5", "--decimals", DIGITS + ".5", id="long"),
    ],
)
def test_decimals(command, entry, option, cell):
    status, out, _ = command("simulate", entry, f"--steps 1 --csv {option}")
    assert (status, out) == (0, f"k,x\n0,0\n1,{cell}\n")


def test_only_the_output_is_rounded(command):
    out = command("simulate", "1/3", "--steps 30 --csv --decimals 1")[1]
    cells = [Fraction(line.split(",")[1]) for line in out.split()[1:]]
    assert cells == [round(Fraction(k, 3), 1) for k in range(31)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--csv --decimals", "x(1) holds 1/3"),
        ("--decimals 2", "goes with --csv"),
        ("--csv --decimals 99999999999", "at most"),
        ("--csv --decimals -1", "no whole number"),
    ],
)
def test_decimals_are_refused_before_any_output(command, options, message):
    status, out, err = command("simulate", "1/3", options)
    assert (status, out) == (2, "")
    assert message in err
