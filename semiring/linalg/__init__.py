"""Linear algebra over semirings: equations, spectral theory, cycles and the permanent.

The graph of a matrix has an arc from i to j for each entry (i, j) other than the semiring's zero.
Indices start at 0. Hardware floats are converted first, so every answer is exact.
"""

from semiring._public import publish as _publish
from semiring.linalg._cycles import (
    OptimalCycle,
    max_cycle_mean,
    max_cycle_ratio,
    min_cycle_mean,
    min_cycle_ratio,
)
from semiring.linalg._equations import least_solution
from semiring.linalg._permanent import Permanent, permanent
from semiring.linalg._residuation import Residual, inverse, left_residual, right_residual
from semiring.linalg._spectral import (
    CriticalGraph,
    critical_graph,
    cycle_time,
    eigenspace,
    eigenvalues,
)
from semiring.linalg._structure import FrobeniusForm, frobenius_normal_form, is_irreducible

__all__ = [
    "CriticalGraph",
    "FrobeniusForm",
    "OptimalCycle",
    "Permanent",
    "Residual",
    "critical_graph",
    "cycle_time",
    "eigenspace",
    "eigenvalues",
    "frobenius_normal_form",
    "inverse",
    "is_irreducible",
    "least_solution",
    "left_residual",
    "max_cycle_mean",
    "max_cycle_ratio",
    "min_cycle_mean",
    "min_cycle_ratio",
    "permanent",
    "right_residual",
]

_publish(globals())
