"""The errors of this package."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from types import FrameType
from typing import TypeVar

T = TypeVar("T")


class SemiringError(Exception):
    """The base class of every error that this package raises."""


class SemiringValueError(SemiringError, ValueError):
    """An entry, a shape or a graph that the operation cannot take."""


class SemiringTypeError(SemiringError, TypeError):
    """Operands that do not go together, or a semiring that lacks an operation."""


class SemiringIndexError(SemiringError, IndexError):
    """An index outside a matrix or a vector."""


class UndecidableError(SemiringValueError):
    """Two expressions had to be compared, and their order could not be proved."""


class LimitError(SemiringError, RuntimeError):
    """A search gave up at its limit. It gives no part of the answer."""


class FormulaLimitError(LimitError, SemiringValueError):
    """A formula would be too large, or two formulas are too hard to compare."""


class CycleError(SemiringValueError):
    """A cycle rules out an answer: it makes a closure diverge, or it has no delay.

    Attributes:
        cycle: Its nodes in order, as indices from 0 or as the labels that were given.
    """

    def __init__(self, message: str, cycle: tuple[object, ...] = ()) -> None:
        super().__init__(message)
        self.cycle = cycle


class LawError(SemiringValueError):
    """A class breaks a semiring law.

    Attributes:
        law: The name of the law.
        counterexample: The elements a, b, c, as many as the law mentions.
    """

    def __init__(
        self, message: str, law: str = "", counterexample: tuple[object, ...] = ()
    ) -> None:
        super().__init__(message)
        self.law = law
        self.counterexample = counterexample


def undecidable(left: object, right: object) -> UndecidableError:
    return UndecidableError(f"cannot decide how {left} and {right} compare")


def first_found(search: Callable[..., T | None], cases: Iterable[Iterable[object]]) -> T | None:
    """The first answer other than None. A case that is undecidable counts only if none has one."""
    undecided = None
    for case in cases:
        try:
            if (found := search(*case)) is not None:
                return found
        except UndecidableError as error:
            undecided = undecided or error
    if undecided:
        raise undecided
    return None


def too_large_for_dense(shape: tuple[int, int], advice: str) -> MemoryError:
    return MemoryError(f"a dense {shape[0]:,}×{shape[1]:,} matrix does not fit in memory: {advice}")


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the line of the user's code that led here."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith(("semiring.", "bipartite.")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def brief(value: object, limit: int = 40) -> str:
    """Show a user's value on one short line of a message."""
    text = " ".join(str(value).split())
    return printable(text if len(text) <= limit else text[: limit - 3] + "...")


def printable(text: str) -> str:
    """The text, with an escape for each character that cannot be shown."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def route(nodes: Sequence[object]) -> str:
    """A cycle as text, shortened if it is long."""
    stops = [*map(str, nodes[:8]), "...", str(nodes[-1])] if len(nodes) > 12 else map(str, nodes)
    return " → ".join([*stops, str(nodes[0])])
