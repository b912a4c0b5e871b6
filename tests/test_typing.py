"""What mypy and pyright tell a user."""

import os
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

import semiring

PROGRAM = """
import numpy as np
from bipartite import BipartiteSystem, LinearSystem, SeparatedSystem, power_algorithm, read, solve
from semiring import Matrix, MaxPlus, MinPlus, PlusTimes, StateSpace, Vector, linalg
from bipartite import Run, Solution, System, TimedSystem
from bipartite import check_certificate, latin_algorithm, orbit_algorithm
from semiring import Dual, Expectation, KBest, Lexicographic, Product, MaxMin, MaxTimes, MinTimes
from semiring import OrderedSemiring, Polynomial, Semiring, StarSemiring

class Mine:
    @classmethod
    def zero(cls) -> "Mine": return cls()
    @classmethod
    def one(cls) -> "Mine": return cls()
    def __add__(self, other: "Mine") -> "Mine": return self
    def __mul__(self, other: "Mine") -> "Mine": return self

class Shift:
    size = 1
    def __call__(self, x: Vector[MaxPlus]) -> Vector[MaxPlus]: return x

A, B, x = Matrix(MaxPlus, [[1, "1/2"]]), Matrix(MinPlus, np.eye(2)), Vector(MaxPlus, [0])
assert_type(A @ A, Matrix[MaxPlus])
assert_type((MaxPlus(2) * A + A.T) ** 2, Matrix[MaxPlus])
assert_type(A @ x, Vector[MaxPlus])
assert_type(x @ A, Vector[MaxPlus])
assert_type(B[0, 0], MinPlus)
assert_type(B[0], Vector[MinPlus])
assert_type(B[:1, [0]].star(), Matrix[MinPlus])
assert_type(A.conjugate(), Matrix[MinPlus])
assert_type(Matrix(Mine, [[Mine()]]).T, Matrix[Mine])
assert_type(linalg.left_residual(A, x).x, Vector[MaxPlus])
assert_type(solve(BipartiteSystem(A, B)).offset, Vector[MaxPlus])
assert_type(power_algorithm(Shift()).eigenvector, Vector[MaxPlus])
power_algorithm(BipartiteSystem([[1, "1/2"]], np.eye(2)), start=[0, 0])
assert_type(StateSpace(B, B, B).series(StateSpace(B, B, B)).simulate(B).outputs, Matrix[MinPlus])
assert_type(StateSpace(A, A, A).latest_inputs([1, None]).x, Matrix[MaxPlus])
StateSpace(A, B, A)  # rejected
StateSpace(A, A, A).simulate(B)  # rejected
StateSpace(A, A, A).parallel(StateSpace(B, B, B))  # rejected
A @ B  # rejected
A + B  # rejected
B @ x  # rejected
MinPlus(2) * A  # rejected
2 * A  # rejected
MaxPlus(1) + MinPlus(1)  # rejected
BipartiteSystem(A, A)  # rejected
SeparatedSystem(A, B, A, B)  # rejected
Matrix(str, [["a"]])  # rejected
linalg.left_residual(Matrix(PlusTimes, [[1]]), Vector(PlusTimes, [1]))  # rejected
linalg.critical_graph(Matrix(PlusTimes, [[1]]))  # rejected
linalg.tropical_rank(Matrix(PlusTimes, [[1]]))  # rejected
linalg.periodicity(Matrix(PlusTimes, [[1]]))  # rejected
linalg.periodicity(B).period  # rejected
assert_type(linalg.periodicity(A), linalg.Periodicity | None)
assert_type(linalg.tropical_rank(B, limit=10), int)
linalg.best_path(Matrix(PlusTimes, [[1]]), 0, 0)  # rejected
assert_type(linalg.cycle_time(B), Vector[MinPlus])
assert_type(linalg.inverse(Matrix(PlusTimes, [[1]])), Matrix[PlusTimes])
assert_type(A.sum(axis=0).map(MinPlus, lambda x: x.value), Vector[MinPlus])
assert_type(linalg.witnesses(x, A).product, Vector[MaxPlus])
power_algorithm(A)
assert_type(read("f", kind="bipartite").B, Matrix[MinPlus])
assert_type(read("f", kind="separated"), SeparatedSystem)
assert_type(read("f", kind="state-space"), StateSpace[MaxPlus] | StateSpace[MinPlus])
read("f").B  # rejected
read("f", kind="pair")  # rejected
Either = Vector[MaxPlus] | Vector[MinPlus]
assert_type(solve(A).cycle_time, Vector[MaxPlus])
assert_type(solve(LinearSystem(A)).cycle_time, Vector[MaxPlus])
assert_type(solve(B).cycle_time, Either)
assert_type(solve(LinearSystem(B)).offset, Either)
assert_type(LinearSystem(B).A, Matrix[MinPlus])
assert_type(LinearSystem(B)([0]), Either)
solve(Matrix(PlusTimes, [[1]]))  # rejected
A.hadamard(B)  # rejected
A.kron(B)  # rejected

mine, ordinary = Matrix(Mine, [[Mine()]]), Matrix(PlusTimes, [[1]])
mine.star()  # rejected
mine.plus()  # rejected
assert_type(ordinary.star(), Matrix[PlusTimes])
assert_type(A.plus(), Matrix[MaxPlus])
ordinary <= ordinary  # rejected by mypy
ordinary >= ordinary  # rejected by mypy
ordinary.meet(ordinary)  # rejected by mypy
ordinary[0].meet(ordinary[0])  # rejected by mypy
A <= B  # rejected
A.meet(B)  # rejected
A.meet(x)  # rejected
assert_type(A <= A, bool)
assert_type(A >= A, bool)
assert_type(A.meet(A), Matrix[MaxPlus])
assert_type(x.meet(x), Vector[MaxPlus])
ordinary.cast(MaxPlus)  # rejected
ordinary[0].cast(MaxPlus)  # rejected
assert_type(A.cast(MinPlus), Matrix[MinPlus])
assert_type(x.cast(MinPlus), Vector[MinPlus])

p, counts = Polynomial(MaxPlus, [1, 2]), Polynomial(PlusTimes, [1, 2])
assert_type(p * p + p**2, Polynomial[MaxPlus])
assert_type(p(A), Matrix[MaxPlus])
assert_type(p(MaxPlus(1)), MaxPlus)
assert_type(p.roots(), Vector[MaxPlus])
assert_type(linalg.characteristic_polynomial(B), Polynomial[MinPlus])
p + counts  # rejected
counts.roots()  # rejected
counts.canonical()  # rejected
Polynomial.from_roots(PlusTimes, [1])  # rejected
linalg.characteristic_polynomial(ordinary)  # rejected
p(B)  # rejected
of_polynomials = Matrix(Polynomial.over(MaxPlus), [[p]])
assert_type(linalg.permanent(of_polynomials).value, Polynomial[MaxPlus])
assert_type(Matrix(Matrix.over(MaxPlus, 1), [[A]]).star()[0, 0].value, Matrix[MaxPlus])
Matrix(Matrix.over(Mine, 1), [[mine]]).star()  # rejected

assert_type(Matrix.identity(MaxPlus, 2), Matrix[MaxPlus])
assert_type(Matrix.zeros(Mine, (1, 1)), Matrix[Mine])
assert_type(Matrix.from_triples(MinPlus, (1, 1), []), Matrix[MinPlus])
assert_type(Vector.concatenate([x, x]), Vector[MaxPlus])

class Group:
    @classmethod
    def zero(cls) -> "Group": return cls()
    @classmethod
    def one(cls) -> "Group": return cls()
    def __add__(self, other: "Group") -> "Group": return self
    def __mul__(self, other: "Group") -> "Group": return self
    def __le__(self, other: "Group") -> bool: return True
    def inverse(self) -> "Group": return self
    def root(self, k: int) -> "Group": return self

assert_type(Matrix(Dual.over(MaxPlus), [[1]]), Matrix[MinPlus])
assert_type(Matrix(Dual.over(MaxTimes), [[1]]), Matrix[MinTimes])
assert_type(Matrix(Dual.over(Dual.over(Group)), [[1]]), Matrix[Group])
high, low = Matrix(Group, [[Group()]]), Matrix(Dual.over(Group), [[Group()]])
own, growth = BipartiteSystem(high, low), Matrix(MaxTimes, [[2]])
assert_type(own, BipartiteSystem[Group])
assert_type(own.B, Matrix[Dual[Group]])
assert_type(own([Group()]), Vector[Group])
assert_type(own.normalized(Group()), BipartiteSystem[Group])
assert_type(solve(own).cycle_time, Vector[Group])
assert_type(solve(own).eigenvector, Vector[Group] | None)
assert_type(solve(SeparatedSystem(high, high, low, low)).offset, Vector[Group])
assert_type(solve(growth).cycle_time, Vector[MaxTimes])
assert_type(solve(LinearSystem(growth)).cycle_time, Vector[MaxTimes])
assert_type(power_algorithm(own).eigenvector, Vector[Group])
assert_type(power_algorithm(growth).eigenvector, Vector[MaxTimes])
assert_type(power_algorithm(LinearSystem(growth)).eigenvector, Vector[MaxTimes])
assert_type(power_algorithm(B).eigenvector, Vector[MaxPlus])
assert_type(orbit_algorithm(own, Group()).join, Vector[Group])
assert_type(latin_algorithm(own).eigenvector, Vector[Group])
assert_type(BipartiteSystem(growth, Matrix(MinTimes, [[1]])).B, Matrix[MinTimes])
assert_type(linalg.cycle_time(high), Vector[Group])
check_certificate(own, [], [])
BipartiteSystem(high, high)  # rejected
BipartiteSystem(growth, B)  # rejected
BipartiteSystem(growth, low)  # rejected
BipartiteSystem(growth, [[1]])  # rejected
SeparatedSystem(high, high, low, B)  # rejected
BipartiteSystem(mine, mine)  # rejected
LinearSystem(ordinary)  # rejected
Dual.over(PlusTimes)  # rejected
linalg.eigenvalues(Matrix(MaxMin, [[1]]))  # rejected

Pairs = Lexicographic.over(MaxPlus, MaxPlus)
pairs = Matrix(Pairs, [[(1, 2)]])
assert_type(pairs.star(), Matrix[Lexicographic[MaxPlus, MaxPlus]])
assert_type(
    solve(BipartiteSystem(pairs, Matrix(Dual.over(Pairs), [[(0, 1)]]))).offset,
    Vector[Lexicographic[MaxPlus, MaxPlus]],
)
assert_type(Matrix(Product.over(Mine, MinPlus), [])[0, 0], Product[Mine, MinPlus])
assert_type(KBest.over(MinPlus, 2)(1) * KBest.over(MinPlus, 2)(1), KBest[MinPlus])
assert_type(Expectation.over(PlusTimes)(1, 2).star(), Expectation[PlusTimes])
assert_type(linalg.left_residual(Matrix(MaxMin, []), Vector(MaxMin, [])).x, Vector[MaxMin])
Lexicographic.over(MaxMin, MaxPlus)  # rejected
KBest.over(PlusTimes, 2)  # rejected
KBest.over(MinPlus, 2)(1) + KBest.over(MaxPlus, 2)(1)  # rejected

def as_released(system: System, pair: BipartiteSystem, one: LinearSystem[MinPlus]) -> Solution:
    answer: Solution[Vector[MaxPlus]] = solve(pair)
    run: Run = power_algorithm(system)
    assert_type(pair.B, Matrix[MinPlus])
    assert_type(solve(one).eigenvector, Vector[MaxPlus] | None)
    assert_type(solve(TimedSystem.from_arcs([])).offset, Vector[MaxPlus])
    pair.is_eigenpair(run.eigenvalue, answer.offset)
    as_released(one, pair, one)
    return solve(read("f"))

S = TypeVar("S", bound=Semiring)
Starred = TypeVar("Starred", bound=StarSemiring)
Ordered = TypeVar("Ordered", bound=OrderedSemiring)

def generic(plain: Matrix[S], starred: Matrix[Starred], ordered: Matrix[Ordered]) -> None:
    assert_type(starred.star(), Matrix[Starred])
    assert_type(starred.plus(), Matrix[Starred])
    assert_type(ordered.meet(ordered), Matrix[Ordered])
    assert_type(ordered <= ordered, bool)
    plain.star()  # rejected
    plain <= plain  # rejected by mypy
"""

# No line above has a type of these libraries, and reading them would take most of the time.
SETTINGS = """
[mypy]
[mypy-sympy.*]
ignore_missing_imports = true
[mypy-numba.*,llvmlite.*,scipy.*,matplotlib.*,rich.*,pygments.*,networkx.*,openpyxl.*,pandas.*]
follow_imports = skip
follow_imports_for_stubs = true
"""


SOURCE = "from typing import TypeVar, assert_type" + PROGRAM
PACKAGES = Path(semiring.__file__).parents[1]


def surprises(folder, checker, *flags):
    """pyright does not hold `self` to the bound of a type variable, so it lets a few lines pass."""
    lines, marks = enumerate(SOURCE.splitlines(), 1), ("# rejected", f"# rejected by {checker}")
    rejected = {f"program.py:{number}" for number, line in lines if line.endswith(marks)}
    (folder / "program.py").write_text(SOURCE)
    result = subprocess.run(
        [sys.executable, "-m", checker, *flags, "program.py"],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(PACKAGES), "PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"},
        capture_output=True,
        text=True,
    )
    found = dict(re.findall(r"(\w+.py:\d+):(?:\d+ -)? error: (.*)", result.stdout))
    return {place: found.get(place, "accepted") for place in found.keys() ^ rejected}


def test_mypy_accepts_and_rejects_the_right_lines(tmp_path):
    """The manual's path problems are checked too, in the same run since each takes long."""
    page = (Path(__file__).parents[1] / "docs" / "semirings.md").read_text("utf-8")
    examples = re.findall(r"^(?:>>>|\.\.\.) (.*)", page, re.MULTILINE)
    (tmp_path / "manual.py").write_text("\n".join(examples), "utf-8")
    (tmp_path / "mypy.ini").write_text(SETTINGS)
    flags = [f"--cache-dir={os.devnull}", "--follow-imports=silent", "--strict"]
    assert surprises(tmp_path, "mypy", *flags, "manual.py") == {}


@pytest.mark.skipif(not find_spec("pyright"), reason="pyright comes with the extra `dev`")
def test_pyright_does_the_same(tmp_path):
    assert surprises(tmp_path, "pyright", "--pythonpath", sys.executable) == {}
