"""What a user passes for one matrix of all systems: an array, a list of matrices, or a lone one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple, TypeAlias, TypeGuard

import numpy as np

from bipartite._arguments import TropicalMatrix, counted, read_matrix
from bipartite._arrays import Array
from bipartite.errors import BipartiteError, InputError, InputTypeError, own_errors
from semiring import BadValueError, Matrix, notation
from semiring._internal import numbers_of

Shape: TypeAlias = tuple[int, ...]


class Role(NamedTuple):
    """One of the matrices of a kind of system."""

    name: str
    semiring: type[Any]

    @own_errors
    def read(self, given: Any) -> TropicalMatrix:
        """`Matrix` takes the containers of many libraries, and refuses all else."""
        matrix = read_matrix(self.semiring, given, self.name)
        for value in matrix.expressions():
            raise InputError(
                f"{self.name} holds {notation.brief(notation.text(value))}, but a batch takes only "
                "rationals and infinities: see solve_many and solve_symbolic"
            )
        return matrix


@dataclass(frozen=True)
class Stack:
    """Matrices of one shape, as they were given. If there is only one, it serves all systems."""

    role: Role
    matrices: Sequence[object] | Array
    shape: Shape

    @staticmethod
    def of(role: Role, given: object) -> Stack:
        if hasattr(given, "__array__") and len(getattr(given, "shape", ())) > 2:
            array = given if isinstance(given, np.ma.MaskedArray) else np.asarray(given)
            if array.ndim > 3:
                raise InputError(f"{role.name} needs 2 or 3 dimensions, not {array.ndim}")
            return Stack(role, array, array.shape[1:])
        if not hasattr(given, "shape"):
            if not isinstance(given, Iterable) or isinstance(given, str | bytes | Mapping | Set):
                raise InputTypeError(
                    f"{role.name} must be a matrix or a stack of matrices, "
                    f"not `{notation.brief(given)}`"
                )
            given = items = list(given)
            if not items:
                return Stack(role, [], ())
            if _is_matrix(items[0]):
                try:
                    return Stack(role, items, role.read(items[0]).shape)
                except BipartiteError as error:
                    raise at_position(error, 0) from None
        lone = role.read(given)
        return Stack(role, _objects(numbers_of(lone)).reshape(1, *lone.shape), lone.shape)

    def __len__(self) -> int:
        return len(self.matrices)

    def part(self, low: int, high: int) -> Stack:
        return self if len(self) == 1 else replace(self, matrices=self.matrices[low:high])

    def matrix(self, index: int) -> TropicalMatrix:
        """That of one system, read as its constructor would."""
        matrix = self.role.read(self.matrices[index if len(self) > 1 else 0])
        if matrix.shape != self.shape:
            found, expected = ("{}×{}".format(*each) for each in (matrix.shape, self.shape))
            raise InputError(f"{self.role.name} is {found}, but {expected} in the first system")
        return matrix

    def entries(self) -> Array:
        """A row for each matrix: of machine numbers, or of Python's ints, floats and fractions."""
        flat = self._plain_entries()
        if flat is None:
            matrices = map(self.matrix, range(len(self)))
            flat = _objects([number for matrix in matrices for number in numbers_of(matrix)])
        return flat.reshape(len(self), self.shape[0] * self.shape[1])

    def _plain_entries(self) -> Array | None:
        """All entries at once, if they are plain numbers in plain containers."""
        given, (height, width) = self.matrices, self.shape
        if _are_like_arrays(given, self.shape):
            array = np.asarray(given)
            if array.dtype.kind in "iuf":
                return array.astype(array.dtype.newbyteorder("="), copy=False)
            entries = list(array.flat)
        elif _are_lists(given, height) and _are_lists(rows := [*chain(*given)], width):
            entries = [*chain(*rows)]
        else:
            return None
        if set(map(type, entries)) <= {int, float, Fraction}:
            return _objects(entries)
        with suppress(BadValueError):
            return _objects([notation.exact(entry) for entry in entries])
        return None


def common_length(stacks: Sequence[Stack]) -> int:
    first, *others = [stack for stack in stacks if len(stack) != 1] or stacks
    for other in others:
        if len(other) != len(first):
            raise InputError(
                f"{first.role.name} is given for {counted(len(first), 'system')}, "
                f"but {other.role.name} for {len(other):,}"
            )
    return len(first)


def at_position(error: BipartiteError, position: int) -> BipartiteError:
    return type(error)(f"system {position + 1:,} (index {position}): {error}")


def _is_matrix(item: object) -> bool:
    """Whether the first item of a list is a matrix, and not the row of one."""
    if isinstance(item, Matrix) or len(getattr(item, "shape", ())) > 1:
        return True
    if not isinstance(item, Sequence) or not item:
        return False
    return isinstance(item[0], Iterable) and not isinstance(item[0], str)


def _are_like_arrays(matrices: Sequence[object] | Array, shape: Shape) -> bool:
    """Whether they form one array as they are. Joining two types of number could round one."""
    if isinstance(matrices, np.ndarray):
        return not np.ma.is_masked(matrices)
    forms = {(each.dtype, each.shape) if type(each) is np.ndarray else None for each in matrices}
    return len(forms) == 1 and all(form and form[1] == shape for form in forms)


def _are_lists(items: Iterable[object], length: int) -> TypeGuard[Sequence[Sequence[object]]]:
    return all(isinstance(item, (list, tuple)) and len(item) == length for item in items)


def _objects(entries: Sequence[object]) -> Array:
    return np.fromiter(entries, object, len(entries))
