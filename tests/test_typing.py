"""What mypy tells a user."""

import os
import re
import subprocess
import sys
from pathlib import Path

import semiring

PROGRAM = """
import numpy as np
from bipartite import BipartiteSystem, LinearSystem, SeparatedSystem, power_algorithm, read, solve
from semiring import Matrix, MaxPlus, MinPlus, PlusTimes, StateSpace, Vector, linalg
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
BipartiteSystem(B, A)  # rejected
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
ordinary <= ordinary  # rejected
ordinary >= ordinary  # rejected
ordinary.meet(ordinary)  # rejected
ordinary[0].meet(ordinary[0])  # rejected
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

S = TypeVar("S", bound=Semiring)
Starred = TypeVar("Starred", bound=StarSemiring)
Ordered = TypeVar("Ordered", bound=OrderedSemiring)

def generic(plain: Matrix[S], starred: Matrix[Starred], ordered: Matrix[Ordered]) -> None:
    assert_type(starred.star(), Matrix[Starred])
    assert_type(starred.plus(), Matrix[Starred])
    assert_type(ordered.meet(ordered), Matrix[Ordered])
    assert_type(ordered <= ordered, bool)
    plain.star()  # rejected
    plain <= plain  # rejected
"""

# No line above has a type of these libraries, and reading them would take most of the time.
SETTINGS = """
[mypy]
[mypy-numba.*,llvmlite.*,scipy.*,matplotlib.*,rich.*,pygments.*,networkx.*,openpyxl.*,pandas.*]
follow_imports = skip
follow_imports_for_stubs = true
"""


def test_mypy_accepts_and_rejects_the_right_lines(tmp_path):
    """The manual's path problems are checked too, in the same run since each takes long."""
    source = "from typing import TypeVar, assert_type" + PROGRAM
    page = (Path(__file__).parents[1] / "docs" / "semirings.md").read_text("utf-8")
    examples = re.findall(r"^(?:>>>|\.\.\.) (.*)", page, re.MULTILINE)
    (tmp_path / "program.py").write_text(source)
    (tmp_path / "manual.py").write_text("\n".join(examples), "utf-8")
    (tmp_path / "mypy.ini").write_text(SETTINGS)
    flags = [f"--cache-dir={os.devnull}", "--follow-imports=silent", "--strict"]
    result = subprocess.run(
        [sys.executable, "-m", "mypy", *flags, "program.py", "manual.py"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(Path(semiring.__file__).parents[1])},
        capture_output=True,
        text=True,
    )
    found = set(re.findall(r"(\w+.py:\d+): error", result.stdout))
    lines = enumerate(source.splitlines(), 1)
    expected = {f"program.py:{number}" for number, line in lines if "# rejected" in line}
    assert found == expected, result.stdout
