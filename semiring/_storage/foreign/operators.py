"""Keep other libraries' operators from doing ordinary arithmetic on a matrix."""

from __future__ import annotations

import re
import sys
from types import FrameType

from semiring.errors import SemiringTypeError

_LIBRARIES = ("numpy", "pandas", "scipy")
_ARITHMETIC = re.compile(r"(?:__[ri]?)?(?:add|sub|mul|multiply|matmul|truediv|pow|dot)(?:__)?")


def refuse_arithmetic() -> None:
    """Called from `__array__`: raise if the array is wanted for another library's operator.

    Data frames, masked arrays and scipy.sparse convert an operand without offering it the
    operation first, so the callers on the stack are the only sign.
    """
    frame: FrameType | None = sys._getframe(2)
    while frame and (library := frame.f_globals.get("__name__", "").split(".")[0]) in _LIBRARIES:
        if _ARITHMETIC.fullmatch(frame.f_code.co_name):
            raise SemiringTypeError(
                f"{library} does not know semirings: wrap its operand in Matrix(...) or "
                "Vector(...), or ask for plain numbers with to_numpy()"
            )
        frame = frame.f_back
