"""Which array storage holds which semiring, and the two ways into it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from semiring._runtime.arrays import Array
from semiring._storage.arrayed import Arrayed, Machine, Truths
from semiring._storage.base import Shape
from semiring._storage.dense import Dense
from semiring._storage.exact import Bottlenecks, Completed, Exact, Products
from semiring._storage.floats import exact_from_floats
from semiring.protocols import S
from semiring.scalars.base import PLAIN, Scalar
from semiring.scalars.boolean import Boolean
from semiring.scalars.complete import CompleteMaxPlus, CompleteMinPlus
from semiring.scalars.machine import MachineSemiring
from semiring.scalars.max_min import MaxMin
from semiring.scalars.max_times import MaxTimes
from semiring.scalars.plus_times import PlusTimes
from semiring.scalars.tropical import MaxPlus, Tropical

EXACT: dict[type, type[Exact[Any]]] = {
    MaxMin: Bottlenecks,
    MaxTimes: Products,
    PlusTimes: Products,
    CompleteMaxPlus: Completed,
    CompleteMinPlus: Completed,
}


def has_array_form(semiring: type) -> bool:
    return issubclass(semiring, Scalar | MachineSemiring)


def machine_storage(semiring: type[Any], elements: Array) -> Arrayed[Any]:
    if semiring is Boolean:
        return Truths(semiring, elements.astype(np.uint8, order="C"))
    return Machine(semiring, elements.astype(semiring.dtype, order="C"))


def from_values(semiring: type[S], shape: Shape, values: Sequence[Any]) -> Arrayed[Any] | None:
    """From what the scalars hold, row by row. None if they are better kept as scalars."""
    if semiring not in EXACT and not issubclass(semiring, Tropical):
        return machine_storage(semiring, np.array(values, object).reshape(shape))
    if not set(map(type, values)).issubset(PLAIN):
        return None
    return EXACT.get(semiring, Dense).from_numbers(semiring, shape, values)


def from_array(semiring: type[S], array: Array) -> Arrayed[Any]:
    """From a 2-D array of integers or floats that are all elements, exactly."""
    is_float = array.dtype.kind == "f"
    if issubclass(semiring, Tropical):
        return (exact_from_floats if is_float else Dense.from_integers)(semiring, array)
    if semiring not in EXACT:
        return machine_storage(semiring, array)
    if not is_float:
        return EXACT[semiring].from_integers(semiring, array.copy())
    ends = np.where(np.isinf(array), np.sign(array), 0).astype(np.int8)
    decimals = exact_from_floats(MaxPlus, np.where(ends, 0, array))
    return EXACT[semiring].from_integers(semiring, decimals.data, decimals.scale.denominator, ends)
