"""Min-max-plus systems, with exact eigenvalues and a certified solver.

>>> system = BipartiteSystem([[3, "5/2"], [-1, 4]], [[2, "inf"], [0.5, 3]])
>>> solve(system).eigenvalue
5/2

Latin squares are in `bipartite.latin`, and pictures in `bipartite.plot`.
"""

from bipartite import _compat, latin
from bipartite.algorithms.iterations import Run, latin_algorithm, orbit_algorithm, power_algorithm
from bipartite.algorithms.settling import periodicity
from bipartite.eigenspace.cells import Cell, Eigenvectors, eigenvectors
from bipartite.eigenspace.timetable import Spread, Timetable
from bipartite.eigenspace.uniqueness import another_eigenvector
from bipartite.errors import (
    BipartiteError,
    CertificateError,
    DeadlockError,
    EntryTypeError,
    FormulaLimitError,
    InputError,
    InputTypeError,
    MissingExtraError,
    StepLimitError,
    UndecidableInputError,
)
from bipartite.io import ReadWarning, read, read_matrix, write
from bipartite.parametric.parameters import solve_parametric
from bipartite.parametric.pencils import spectrum
from bipartite.parametric.pieces import ParametricRegions, ParametricSolution, Piece
from bipartite.parametric.sensitivity import Tolerance, Tolerances, tolerances
from bipartite.parametric.symbolic import SymbolicSolution, solve_symbolic
from bipartite.reductions.normal_forms import distinguishing_state, normal_form
from bipartite.reductions.patterns import Structure, structure
from bipartite.reductions.quotients import Quotient, quotient
from bipartite.solver.batch.result import BatchSolution
from bipartite.solver.batch.solving import solve_batch
from bipartite.solver.certificate import check_certificate
from bipartite.solver.solution import Solution, solve
from bipartite.solver.sweeps import Failure, solve_many
from bipartite.systems.bipartite import BipartiteSystem
from bipartite.systems.game import Part
from bipartite.systems.linear import LinearSystem
from bipartite.systems.nested import MinMaxSystem
from bipartite.systems.separated import SeparatedSystem
from bipartite.systems.system import MonotoneMap, System
from bipartite.systems.timed.system import Arc, TimedSystem
from semiring import __version__ as __version__
from semiring import _internal

__all__ = [
    "Arc",
    "BatchSolution",
    "BipartiteError",
    "BipartiteSystem",
    "Cell",
    "CertificateError",
    "DeadlockError",
    "Eigenvectors",
    "EntryTypeError",
    "Failure",
    "FormulaLimitError",
    "InputError",
    "InputTypeError",
    "LinearSystem",
    "MinMaxSystem",
    "MissingExtraError",
    "MonotoneMap",
    "ParametricRegions",
    "ParametricSolution",
    "Part",
    "Piece",
    "Quotient",
    "ReadWarning",
    "Run",
    "SeparatedSystem",
    "Solution",
    "Spread",
    "StepLimitError",
    "Structure",
    "SymbolicSolution",
    "System",
    "TimedSystem",
    "Timetable",
    "Tolerance",
    "Tolerances",
    "UndecidableInputError",
    "another_eigenvector",
    "check_certificate",
    "distinguishing_state",
    "eigenvectors",
    "latin",
    "latin_algorithm",
    "normal_form",
    "orbit_algorithm",
    "periodicity",
    "power_algorithm",
    "quotient",
    "read",
    "read_matrix",
    "solve",
    "solve_batch",
    "solve_many",
    "solve_parametric",
    "solve_symbolic",
    "spectrum",
    "structure",
    "tolerances",
    "write",
]

_internal.publish(__name__)
_internal.keep_old_names(__name__, _compat.OLD_MODULES, _compat.RENAMED)
