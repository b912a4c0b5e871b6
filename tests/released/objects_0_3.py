"""Build afresh what the pickles of version 0.3.0 hold, through the public interface only.

PYTHONPATH=RELEASE:tests python tests/released/objects_0_3.py tests/released/0.3.0-more
"""

import inspect
import pickle
import sys
from pathlib import Path

from sympy import Max, Min, sqrt

import bipartite
import semiring
from bipartite import (
    BipartiteSystem,
    LinearSystem,
    SeparatedSystem,
    normal_form,
    quotient,
    solve_batch,
    solve_parametric,
    solve_symbolic,
    structure,
)
from released import objects, objects_0_2
from released.objects import PAIR, A
from released.objects_0_2 import a, b, s, t
from released.usage import uses
from semiring import Matrix, MaxPlus, MinPlus, PlusTimes, Polynomial, StateSpace, Vector, linalg


def basics():
    """The list in 0.3.0.pickle."""
    separated = SeparatedSystem([[1]], [[2]], [[3]], [[4]])
    ranges = {s: (0, None), t: (None, None), a: (0, 4)}
    return [
        MaxPlus(Max(a, b, (a + b) / 2, Min(s, t))),
        Matrix(MaxPlus, [[a, b], [s, t]]) ** 3,
        Polynomial(MaxPlus, [3, "1/2", "-inf", 0]),
        Polynomial(MinPlus, [a, sqrt(2)]),
        Polynomial(PlusTimes, [1, 2, 1]),
        Matrix(Polynomial.over(MaxPlus), [[Polynomial(MaxPlus, [0, 1])]]),
        Matrix(Matrix.over(MinPlus, 2), [[Matrix(MinPlus, [[1, 2], [3, 4]])]]),
        separated @ SeparatedSystem([[0]], [[5]], [["1/3"]], [[2]]),
        BipartiteSystem([[1, 2]], [[3], [4]]).dual(),
        linalg.periodicity(Matrix(MaxPlus, [[0, -5], [-5, -1]])),
        structure(separated),
        quotient(BipartiteSystem([[2, 1], [1, 2]], [[1, 2], [2, 1]])),
        solve_symbolic(SeparatedSystem([[a]], [[b]], [[s]], [[t]])),
        solve_parametric(BipartiteSystem([[t, s]], [[a], [2]]), ranges),
        solve_batch(BipartiteSystem, [[[1, 2]], [[5, 0]]], [[[3], [4]], [[1], [1]]]),
    ]


def nested():
    """Polynomials with each kind of coefficient, and semirings that are made of others."""
    found = {
        f"polynomial of {name}": Polynomial(kind, [kind(first), kind.zero(), kind(second)])
        for name, (kind, first, second) in objects_0_2.ENTRIES.items()
    }
    polynomials, blocks = Polynomial.over(MaxPlus), Matrix.over(MaxPlus, 2)
    for name, kind, entry in [
        ("polynomials", polynomials, Polynomial(MaxPlus, [1, "1/2"])),
        ("blocks", blocks, A),
        ("symbolic blocks", blocks, Matrix(MaxPlus, [[a, "-inf"], [0, 1]])),
    ]:
        matrix = Matrix(kind, [[entry, kind.zero()], [kind.one(), entry]])
        found |= {
            f"one of {name}": kind.one(),
            f"vector of {name}": Vector(kind, [entry, kind.zero()]),
            f"matrix of {name}": matrix,
            f"sparse matrix of {name}": matrix.to_sparse(),
            f"polynomial of {name}": Polynomial(kind, [entry, kind.one()]),
        }
    return found


def results():
    apart = Matrix(MaxPlus, [[a, "-inf"], [0, b]])
    batch = solve_batch(BipartiteSystem, [[[1, 2]], [[5, 0]]], [[[3], [4]], [[1], [1]]])
    return {
        "zero polynomial": Polynomial.over(MinPlus).zero(),
        "characteristic polynomial": linalg.characteristic_polynomial(A),
        "maximum of systems": PAIR.maximum(PAIR @ PAIR),
        "normal form": normal_form(PAIR),
        "dual LinearSystem": LinearSystem(A).dual(),
        "StateSpace with symbols": StateSpace(apart, A, A),
        "Structure with a counterexample": structure(PAIR),
        "Quotient of a matrix": quotient(LinearSystem(Matrix(MinPlus, [[1, 2], [2, 1]]))),
        "formulas under assumptions": solve_symbolic(apart, assuming=[a >= b]),
        "regions with an eigenvalue": solve_parametric(apart, {a: (None, None), b: (0, None)}),
        "slice of a batch": batch[1:],
        "solution in a batch": batch[0],
        "batch of long integers": solve_batch(BipartiteSystem, [[[10**30]]], [[["1/3"]]]),
    }


def values():
    """The earlier types are here again, since 0.3.0 may pickle them in another form."""
    new = {f"new basic {i}": value for i, value in enumerate(basics())}
    return objects_0_2.values() | new | nested() | results()


def errors():
    return objects_0_2.errors() | {
        "semiring.FormulaLimitError": semiring.FormulaLimitError("a message"),
        "bipartite.FormulaLimitError": bipartite.FormulaLimitError("a message"),
    }


if __name__ == "__main__":
    used = values()
    for value in used.values():
        # These fill what the value caches.
        uses(value)
        hash(value)
        inspect.getmembers(value)
    content = {
        # Each is pickled apart, so that one which fails to load does not hide the others.
        "values": {
            name: (pickle.dumps(value, 4), pickle.dumps(used[name], 4), repr(value))
            for name, value in values().items()
        },
        "errors": {
            name: (error, str(error), sorted(objects.catchers(error)), dict(vars(error)))
            for name, error in errors().items()
        },
        "failure": objects.failure(),
        "never an eigenvalue": objects_0_2.never_an_eigenvalue(),
    }
    Path(sys.argv[1] + ".pickle").write_bytes(pickle.dumps(content, protocol=4))
