"""Build afresh what the pickles in this folder hold, through the public interface only.

PYTHONPATH=RELEASE python tests/released/objects.py tests/released/VERSION-more
"""

import builtins
import pickle
import sys
from pathlib import Path

import pytest
import sympy
from sympy import Max, Min

import bipartite
import semiring
from bipartite import BipartiteSystem, MinMaxSystem, SeparatedSystem, plot, solve
from semiring import Boolean, Matrix, MaxMin, MaxPlus, MaxTimes, MinPlus, PlusTimes, Vector, linalg

t, x, y = sympy.symbols("t x y")
A = Matrix(MaxPlus, [[3, "1/2"], ["-inf", 1]])
B = Matrix(MinPlus, [[2, "inf"], [0, 4]])
PAIR = BipartiteSystem(A, B)
EQUATIONS = {x: Max(x + 1, Min(x + 5, y + 2)), y: x}


def basics():
    """The list in 0.1.0.pickle."""
    return [
        MaxPlus("1/3"),
        A,
        B,
        A.to_sparse(),
        Vector(MaxPlus, [0, "-inf"]),
        Matrix(MaxPlus, [[10**30, 1]]),
        Matrix(MaxPlus, [[1.5, 2.0]], dtype="float32"),
        Matrix(MaxPlus, [[t, 1]]),
        Matrix(Boolean, [[True, False]]),
        Matrix(MaxMin, [[1, "inf"]]),
        Matrix(MaxTimes, [["1/2", 0]]),
        Matrix(PlusTimes, [["-1/2", 3]]),
        PAIR,
        SeparatedSystem(A, A, B, B),
        MinMaxSystem(EQUATIONS),
        solve(PAIR),
        bipartite.power_algorithm(PAIR),
        linalg.max_cycle_mean(A),
    ]


def values():
    used = MinMaxSystem(EQUATIONS)
    assert used.variables == ("x", "y")  # Now cached, and pickled with the system.
    parametric = bipartite.solve_parametric(BipartiteSystem([[t, 1]], [[0], [2]]), t, 0, 10)
    cells = [(0, 1, 1), (1, 0, 1)]
    return {
        "MinPlus": MinPlus("inf"),
        "symbolic scalar": MaxPlus(t + 1),
        "Boolean": Boolean(True),
        "MaxMin": MaxMin(2),
        "MaxTimes": MaxTimes("1/2"),
        "PlusTimes": PlusTimes(-3),
        "symbolic vector": Vector(MinPlus, [t, "inf"]),
        "float64": Matrix(MinPlus, [[0.5, "inf"]], dtype="float64"),
        "sparse float64": Matrix(MaxPlus, [[0.5, "-inf"]], dtype="float64").to_sparse(),
        "sparse wide": Matrix.from_triples(MinPlus, (2, 2), [(0, 1, 10**30), (1, 0, "1/3")]),
        "sparse symbolic": Matrix.from_triples(MaxPlus, (2, 2), [(0, 1, t), (1, 0, 1)]),
        **{
            f"sparse {each.__name__}": Matrix.from_triples(each, (2, 2), cells)
            for each in (Boolean, MaxMin, MaxTimes, PlusTimes)
        },
        "sparse system": BipartiteSystem(A.to_sparse(), B.to_sparse()),
        "cached variables": used,
        "solution of a matrix": solve(B),
        "solution without eigenvalue": solve(A),
        "traced run": bipartite.orbit_algorithm(PAIR, "5/2", trace=True),
        "ParametricSolution": parametric,
        "Piece": parametric.at(8),
        "cycle of arcs": linalg.min_cycle_ratio([("a", "b", 1, 2), ("b", "a", 4, 1)]),
        "CriticalGraph": linalg.critical_graph(A),
        "FrobeniusForm": linalg.frobenius_normal_form(A),
        "Permanent": linalg.permanent(A),
        "Residual": linalg.left_residual(A, Vector(MaxPlus, [3, 1])),
    }


def raised(function, *arguments, **options):
    with pytest.raises((semiring.SemiringError, bipartite.BipartiteError)) as caught:
        function(*arguments, **options)
    return caught.value


def errors():
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "matplotlib.axes", None)
        missing = raised(plot.graph, PAIR)
    return {
        "SemiringError": semiring.SemiringError("a message"),
        "shapes": raised(lambda: A @ Vector(MaxPlus, [0])),
        "semirings": raised(lambda: A @ B),
        "index": raised(lambda: A[5, 5]),
        "bad entry": raised(MaxPlus, "inf"),
        "not a number": raised(Matrix, MaxPlus, [[None]]),
        "UndecidableError": raised(lambda: MaxPlus(x) < MaxPlus(y)),
        "CycleError": raised(A.star),
        "LawError": semiring.LawError("a message", "a law", (MaxPlus(1), MaxPlus(2))),
        "BipartiteError": bipartite.BipartiteError("a message"),
        "InputError": raised(PAIR, [0]),
        "no system": raised(solve, 1),
        "not a number in a system": raised(BipartiteSystem, [[None]], [[0]]),
        "undecidable system": raised(
            bipartite.power_algorithm, BipartiteSystem([[x, y]], [[0], [0]])
        ),
        "StepLimitError": raised(bipartite.power_algorithm, PAIR, max_steps=1),
        "CertificateError": raised(bipartite.check_certificate, A, [3, 2], [0, 0]),
        "no matplotlib": missing,
        "ReadWarning": bipartite.ReadWarning("a message"),
    }


def failure():
    return list(bipartite.solve_many([A, Matrix(MaxPlus, [[1, 2]])]))[1]


def catchers(error):
    """The names of the public classes that catch an error."""
    return {
        name
        for module in (builtins, semiring, bipartite)
        for name in getattr(module, "__all__", vars(module))
        if not name.startswith("_") and getattr(module, name) in type(error).__mro__[:-1]
    }


if __name__ == "__main__":
    content = {
        "values": {name: (value, repr(value)) for name, value in values().items()},
        "errors": {
            name: (error, str(error), sorted(catchers(error)), dict(vars(error)))
            for name, error in errors().items()
        },
        "failure": failure(),
    }
    Path(sys.argv[1] + ".pickle").write_bytes(pickle.dumps(content, protocol=4))
