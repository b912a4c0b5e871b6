"""Exact matrices over max-plus, min-plus and any other semiring.

>>> A = Matrix(MaxPlus, [[3, "1/2"], ["-inf", 1]])
>>> (A**3).tolist()
[[9, 13/2], [-oo, 3]]

Equations, eigenvalues and cycles are in `semiring.linalg`, and exact reading and printing of
values in `semiring.notation`.
"""

from semiring import _compat, linalg, notation
from semiring._runtime import public as _public
from semiring._symbolic.numbers import BadValueError, NotANumberError
from semiring.claims import counterexample
from semiring.errors import (
    CycleError,
    FormulaLimitError,
    LawError,
    LimitError,
    SemiringError,
    SemiringIndexError,
    SemiringTypeError,
    SemiringValueError,
    UndecidableError,
)
from semiring.linalg._cones import Cone
from semiring.linalg._state_space import Simulation, StateSpace
from semiring.matrix.matrix import Matrix
from semiring.matrix.vector import Vector
from semiring.polynomial.polynomial import Polynomial
from semiring.protocols import (
    OrderedSemifield,
    OrderedSemiring,
    RadicableSemifield,
    ResiduatedSemiring,
    Semiring,
    StarSemiring,
)
from semiring.scalars.boolean import Boolean
from semiring.scalars.complete import CompleteMaxPlus, CompleteMinPlus
from semiring.scalars.dual import Dual
from semiring.scalars.expectation import Expectation
from semiring.scalars.k_best import KBest
from semiring.scalars.laws import check_laws
from semiring.scalars.lexicographic import Lexicographic
from semiring.scalars.log_sum_exp import LogSumExp
from semiring.scalars.machine import MachineSemiring
from semiring.scalars.max_min import MaxMin
from semiring.scalars.max_times import MaxTimes, MinTimes
from semiring.scalars.plus_times import PlusTimes
from semiring.scalars.product import Product
from semiring.scalars.ring import Ring
from semiring.scalars.tropical import MaxPlus, MinPlus

__version__ = "0.4.0"

__all__ = [
    "BadValueError",
    "Boolean",
    "CompleteMaxPlus",
    "CompleteMinPlus",
    "Cone",
    "CycleError",
    "Dual",
    "Expectation",
    "FormulaLimitError",
    "KBest",
    "LawError",
    "Lexicographic",
    "LimitError",
    "LogSumExp",
    "MachineSemiring",
    "Matrix",
    "MaxMin",
    "MaxPlus",
    "MaxTimes",
    "MinPlus",
    "MinTimes",
    "NotANumberError",
    "OrderedSemifield",
    "OrderedSemiring",
    "PlusTimes",
    "Polynomial",
    "Product",
    "RadicableSemifield",
    "ResiduatedSemiring",
    "Ring",
    "Semiring",
    "SemiringError",
    "SemiringIndexError",
    "SemiringTypeError",
    "SemiringValueError",
    "Simulation",
    "StarSemiring",
    "StateSpace",
    "UndecidableError",
    "Vector",
    "check_laws",
    "counterexample",
    "linalg",
    "notation",
]

_public.publish(__name__)
_public.keep_old_names(__name__, _compat.OLD_MODULES, _compat.RENAMED)
