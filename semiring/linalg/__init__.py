"""Linear algebra over semirings: equations, spectra, cycles, powers, the permanent and rank.

The graph of a matrix has an arc from i to j for each entry (i, j) other than the semiring's zero.
Indices start at 0. Hardware floats are converted first, so every answer is exact.
"""

from semiring._runtime.public import publish as _publish
from semiring.linalg._characteristic import characteristic_polynomial
from semiring.linalg._cycles import (
    OptimalCycle,
    cycle_ratios,
    max_cycle_mean,
    max_cycle_ratio,
    min_cycle_mean,
    min_cycle_ratio,
)
from semiring.linalg._equations import least_solution
from semiring.linalg._paths import Path, Witnesses, best_path, witnesses
from semiring.linalg._periodicity import Periodicity, periodicity
from semiring.linalg._permanent import Assignment, Permanent, assignment, permanent
from semiring.linalg._rank import tropical_rank
from semiring.linalg._residuation import Residual, inverse, left_residual, right_residual
from semiring.linalg._spectral import (
    CriticalGraph,
    critical_graph,
    cycle_time,
    eigenspace,
    eigenvalues,
)
from semiring.linalg._structure import FrobeniusForm, frobenius_normal_form, is_irreducible
from semiring.linalg._two_sided import TwoSidedSolution, check_two_sided, two_sided

__all__ = [
    "Assignment",
    "CriticalGraph",
    "FrobeniusForm",
    "OptimalCycle",
    "Path",
    "Periodicity",
    "Permanent",
    "Residual",
    "TwoSidedSolution",
    "Witnesses",
    "assignment",
    "best_path",
    "characteristic_polynomial",
    "check_two_sided",
    "critical_graph",
    "cycle_ratios",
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
    "periodicity",
    "permanent",
    "right_residual",
    "tropical_rank",
    "two_sided",
    "witnesses",
]

_publish(__name__)
