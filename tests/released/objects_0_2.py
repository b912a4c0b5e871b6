"""Build afresh what the pickles of version 0.2.0 hold, through the public interface only."""

import sympy
from sympy import Max, Min, pi, sqrt

import bipartite
import semiring
from bipartite import (
    BipartiteSystem,
    LinearSystem,
    MinMaxSystem,
    SeparatedSystem,
    TimedSystem,
    Timetable,
    eigenvectors,
    solve,
    solve_parametric,
    solve_symbolic,
)
from released import objects
from released.objects import PAIR, A, B, raised
from released.own_types import Bits, Count, Fuzzy
from semiring import (
    Boolean,
    CompleteMaxPlus,
    CompleteMinPlus,
    Cone,
    Matrix,
    MaxMin,
    MaxPlus,
    MaxTimes,
    MinPlus,
    PlusTimes,
    StateSpace,
    Vector,
    linalg,
)

a, b, k, s, t = sympy.symbols("a b k s t")
u, x, y = sympy.symbols("u x y", cls=sympy.Function)
LINE = [("cut", "weld", 4, 0), ("weld", "cut", 6, 2)]


def basics():
    """The list in 0.2.0.pickle."""
    square = Matrix(MaxPlus, [[1, 4], [2, 0]])
    return [
        MaxPlus(Max(a, b + 1)),
        Matrix(MaxPlus, [[Max(a, 3), sqrt(2)], [Min(a, b), "-inf"]]),
        Matrix(CompleteMaxPlus, [["inf", 1], ["-inf", "1/2"]]),
        Matrix(MaxMin, [[1, "1/2"], ["inf", 0]]),
        Matrix.from_triples(Boolean, (2, 2), [(0, 1, True)]),
        Matrix(PlusTimes, [["-1/2", 3], [0, 1]]),
        LinearSystem(Matrix(MinPlus, [[1, 4], [2, "inf"]]), ["p", "q"]),
        BipartiteSystem([[a, b]], [[t], [0]]),
        TimedSystem({x(k): Max(x(k - 2) + 3, u(k) + 1), y(k): Min(x(k) + 2, 20)}, inputs=[u]),
        TimedSystem.from_arcs([*LINE, ("cut", "cut", 3, 1)], min_nodes=["cut"]),
        StateSpace(square, Matrix(MaxPlus, [[0], [1]]), Matrix(MaxPlus, [[0, 2]])),
        Cone(Matrix(MaxPlus, [[0, 1], [2, "-inf"]])),
        solve(TimedSystem.from_arcs(LINE)),
        solve_symbolic(BipartiteSystem([[a], [b]], [[s, t]])),
        solve_parametric(BipartiteSystem([[t, 3]], [[0], [2]]), t, 0, 9),
        solve_parametric(BipartiteSystem([[t, s]], [[0], [2]]), {s: (0, 4), t: (0, 4)}),
        eigenvectors(BipartiteSystem([[2, 1], [1, 2]], [[1, 2], [2, 1]])),
        linalg.two_sided(Matrix(MaxPlus, [[1, 4]]), Matrix(MaxPlus, [[3, 0]])),
        linalg.best_path(Matrix(MinPlus, [["inf", 4], [2, "inf"]]), 0, 1),
        linalg.permanent(square),
    ]


ENTRIES = {
    "integers": (MaxPlus, 3, -1),
    "64 bits": (MinPlus, 2**40, "1/3"),
    "long integers": (MaxPlus, -(10**40), "1/7"),
    "square roots": (MaxPlus, sqrt(2), 1 + sqrt(3) / 2),
    "constants": (MinPlus, pi, sympy.log(2)),
    "affine": (MaxPlus, 2 * a + b / 3, 1),
    "formulas": (MinPlus, Min(a, 2 * b), Max(a, 1)),
    "assumptions": (MaxPlus, sympy.Symbol("a", positive=True), 0),
    "CompleteMaxPlus": (CompleteMaxPlus, "inf", "1/2"),
    "CompleteMinPlus": (CompleteMinPlus, "-inf", "1/2"),
    "long CompleteMaxPlus": (CompleteMaxPlus, 10**40, "inf"),
    "long MaxMin": (MaxMin, 10**40, "inf"),
    "long MaxTimes": (MaxTimes, 10**40, "1/3"),
    "long PlusTimes": (PlusTimes, -(10**40), "1/3"),
    "Boolean": (Boolean, True, True),
    "machine floats": (Fuzzy, 0.75, 0.5),
    "machine integers": (Bits, 6, 131),
    "objects": (Count, 2, 3),
}


def storages():
    found = {}
    for name, (kind, *entries) in ENTRIES.items():
        first, second = map(kind, entries)
        matrix = Matrix(kind, [[first, kind.zero()], [second, kind.one()]])
        found |= {
            f"scalar of {name}": first,
            f"vector of {name}": Vector(kind, [first, kind.zero(), second]),
            f"matrix of {name}": matrix,
            f"sparse matrix of {name}": matrix.to_sparse(),
        }
    return found


def systems():
    line = TimedSystem.from_arcs(LINE)
    rooted = Matrix(MaxPlus, [[sqrt(2), 1], [0, "-inf"]])
    p, q = sympy.symbols("p q")
    return {
        "LinearSystem": LinearSystem(A),
        "sparse LinearSystem": LinearSystem(B.to_sparse(), ["first", "β 2"]),
        "system of square roots": BipartiteSystem(rooted, B),
        "sparse SeparatedSystem": SeparatedSystem(*(m.to_sparse() for m in (A, A, B, B))),
        "nested system": MinMaxSystem({p: Max(q + 1, Min(p + 2, q + sqrt(2))), q: p}),
        "Part": PAIR.parts[1],
        "TimedSystem": line,
        "TimedSystem with an input": TimedSystem.from_arcs(
            [*LINE, ("raw", "cut", "1/2", 0)], inputs=["raw"]
        ),
        "TimedSystem with a constant": TimedSystem({x(k): Min(x(k - 1) + 2, 20)}),
        "TimedSystem with symbols": TimedSystem({x(k): Max(x(k - 1) + 2 * a, x(k - 2) + 3)}),
        "first order": line.first_order(),
        "Arc": line.arcs[0],
        "Timetable": Timetable(line, [0, 4], 6),
        "late Timetable": Timetable(line, [0, "7/2"], 4),
        "StateSpace": StateSpace(A, A, A, A),
        "min-plus StateSpace": StateSpace(B.to_sparse(), B, B),
        "Cone": Cone.from_inequalities(A, A.T),
        "min-plus Cone": Cone(B),
    }


def results():
    plan = Timetable(TimedSystem.from_arcs(LINE), [0, 4], 6)
    every = eigenvectors(BipartiteSystem([[1, 0], [0, 1]], [[1, 4], [4, 1]]))
    box = solve_parametric(BipartiteSystem([[t, s]], [[0], [2]]), {s: (0, 4), t: (0, 4)})
    rooted = Matrix(MaxPlus, [[sqrt(2), 1], [0, "-inf"]])
    row = Matrix(MaxPlus, [[1, 4]])
    return {
        "solution with square roots": solve(rooted),
        "solution with infinite rates": solve(Matrix(MinPlus, [[1, "inf"], ["inf", "inf"]])),
        "formulas without eigenvalue": solve_symbolic(Matrix(MaxPlus, [[a, "-inf"], [0, b]])),
        "eigenvalue on a part": solve_parametric(Matrix(MaxPlus, [[t, "-inf"], [0, 5]]), t, 0, 9),
        "polygon": box.pieces[0],
        "point of a box": box.at({s: 1, t: 2}),
        "Eigenvectors": every,
        "no eigenvectors": eigenvectors(Matrix(MaxPlus, [[1, "-inf"], ["-inf", 2]])),
        "Cell": every.cells[0],
        "Spread": plan.spread("cut", 3),
        "Simulation": StateSpace(A, A, A).simulate([[0, 1], [2, "-inf"]]),
        "Assignment": linalg.assignment(A),
        "Witnesses": linalg.witnesses(A, A),
        "Witnesses of a vector": linalg.witnesses(A, Vector(MaxPlus, [0, "-inf"])),
        "Path": linalg.best_path(B, 1, 0),
        "separate sides": linalg.two_sided(A, A.T, separate=True),
        "no two-sided solution": linalg.two_sided(row, Matrix(MaxPlus, [[0, 0]])),
        "cycle with square roots": linalg.max_cycle_mean(rooted),
        "Residual with the top": linalg.left_residual(
            Matrix(CompleteMaxPlus, A.tolist()), Vector(CompleteMaxPlus, ["inf", 1])
        ),
    }


def values():
    """The types of 0.1.0 are here again, since 0.2.0 pickles them in another form."""
    old = {f"basic {i}": value for i, value in enumerate(objects.basics())} | objects.values()
    return old | storages() | systems() | results()


def never_an_eigenvalue():
    return solve_parametric(Matrix(MaxPlus, [[t, "-inf"], ["-inf", 5]]), t, 0, 1)


def errors():
    return objects.errors() | {
        "DeadlockError": raised(TimedSystem.from_arcs, [("p", "q", 1, 0), ("q", "p", 1, 0)]),
        "LimitError": semiring.LimitError("a message"),
        "InputTypeError": bipartite.InputTypeError("a message"),
    }
