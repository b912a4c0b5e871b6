"""The errors of this package."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from semiring import SemiringError, UndecidableError

P = ParamSpec("P")
R = TypeVar("R")


class BipartiteError(Exception):
    """The base class of every error that this package raises."""


class InputError(BipartiteError, ValueError):
    """A matrix, a vector, an argument or a file that cannot be used."""


class InputTypeError(BipartiteError, TypeError):
    """An argument of the wrong kind."""


class StepLimitError(BipartiteError, RuntimeError):
    """An iteration gave up at `max_steps`. That proves nothing about the eigenvalue."""


class CertificateError(BipartiteError, ValueError):
    """A claimed answer is false.

    Attributes:
        row: The index, from 0, of the first variable at which it fails.
    """

    def __init__(self, message: str, row: int = 0) -> None:
        super().__init__(message)
        self.row = row


class _UndecidableError(InputError, UndecidableError):
    pass


class _WrongEntryTypeError(InputError, InputTypeError):
    pass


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
            if isinstance(error, UndecidableError):
                kind = _UndecidableError
            elif isinstance(error, TypeError):
                kind = _WrongEntryTypeError if isinstance(error, ValueError) else InputTypeError
            raise kind(str(error)) from None

    return wrapper
