"""The errors of this package."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from semiring import LimitError, SemiringError, UndecidableError

P = ParamSpec("P")
R = TypeVar("R")


class BipartiteError(Exception):
    """The base class of every error that this package raises."""


class InputError(BipartiteError, ValueError):
    """A matrix, a vector, an argument or a file that cannot be used."""


class InputTypeError(BipartiteError, TypeError):
    """An argument of the wrong kind."""


class DeadlockError(InputError):
    """Variables of a timed system wait for each other within one step.

    Attributes:
        cycle: Their names, each before the one that waits for it.
    """

    def __init__(self, message: str, cycle: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.cycle = cycle


class StepLimitError(BipartiteError, LimitError):
    """An iteration or a search gave up at its limit. That proves nothing about the answer."""


class FormulaLimitError(InputError, StepLimitError):
    """A formula would be too large, or two formulas are too hard to compare."""


class CertificateError(BipartiteError, ValueError):
    """A claimed answer is false.

    Attributes:
        row: The index, from 0, of the first variable at which it fails.
    """

    def __init__(self, message: str, row: int = 0) -> None:
        super().__init__(message)
        self.row = row


class UndecidableInputError(InputError, UndecidableError):
    """Two entries had to be compared, and their order could not be proved."""


class EntryTypeError(InputError, InputTypeError):
    """An entry that is no number at all."""


class MissingExtraError(BipartiteError, ImportError):
    """An optional dependency is not installed."""


def own_errors(function: Callable[P, R]) -> Callable[P, R]:
    """Let errors of `semiring` leave a public function as errors of this package."""

    @wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        try:
            return function(*args, **kwargs)
        except SemiringError as error:
            if isinstance(error, BipartiteError):
                raise
            kind: type[BipartiteError] = InputError
            if isinstance(error, LimitError):
                kind = FormulaLimitError if isinstance(error, ValueError) else StepLimitError
            elif isinstance(error, UndecidableError):
                kind = UndecidableInputError
            elif isinstance(error, TypeError):
                kind = EntryTypeError if isinstance(error, ValueError) else InputTypeError
            raise kind(str(error)) from None

    return wrapper
