"""Check cycle times and offsets with one application of the system's own map.

Nothing here is shared with the solver.
"""

from __future__ import annotations

import numpy as np

from bipartite._algorithms.timed_certificate import check_timed
from bipartite._errors import CertificateError, own_errors
from bipartite._systems.base import Entries, State, System
from bipartite._systems.linear import LinearSystem, Solvable
from bipartite._systems.timed import Timed, TimedSystem, as_game
from semiring import MaxPlus, Vector, linalg
from semiring import _internal as internal

_PURPOSE = "check_certificate"


@own_errors
def check_certificate(system: Solvable | Timed, cycle_time: Entries, offset: Entries) -> None:
    """Prove that M(offset + t·cycle_time) = offset + (t + 1)·cycle_time for all large t.

    That makes `cycle_time` the system's. An eigenpair is the case of a constant `cycle_time`.
    For a timed system, x(k) = offset + k·cycle_time must solve the equations for all large k.

    Raises:
        CertificateError: The claim is false. It names the first row that fails.

    >>> from bipartite import BipartiteSystem
    >>> check_certificate(BipartiteSystem([[3]], [[1]]), [2, 2], [1, 0])
    """
    system = as_game(system)
    rates = system._read_state(cycle_time, "the cycle time")
    check(system, rates, system._read_state(offset, "the offset"))


def check(system: System | TimedSystem, rates: State, offset: State) -> None:
    if isinstance(system, TimedSystem):
        check_timed(system, rates, offset)
    elif isinstance(system, LinearSystem) and not (
        internal.is_finite(rates) and internal.is_finite(offset)
    ):
        _check_with_zeros(system, rates, offset)
    else:
        _check_finite(system, rates, offset)


def _check_with_zeros(system: LinearSystem, rates: State, offset: State) -> None:
    """The variables without a finite rate must read only each other, and in no cycle."""
    A, finite = system.A, internal.filled_rows(rates)
    live, dead = np.flatnonzero(finite), np.flatnonzero(~finite)

    def fail(row: int, cause: str) -> CertificateError:
        return CertificateError(f"row {row + 1} ({system.variables[row]}) fails: {cause}", row)

    for row in np.flatnonzero(finite != internal.filled_rows(offset)).tolist():
        raise fail(row, "only one of its cycle time and its offset is finite")
    for row in dead[internal.filled_rows(A[dead, live])].tolist():
        raise fail(row, "it reads a variable with a finite cycle time")
    among_dead = A[dead, dead]
    for members in linalg.frobenius_normal_form(among_dead).classes:
        if len(members) > 1 or among_dead[members[0], members[0]] != A.semiring.zero():
            raise fail(int(dead[members[0]]), "it lies on a cycle, so its cycle time is finite")
    if len(live):
        rest = LinearSystem(A[live, live], [system.variables[i] for i in live])
        _check_finite(rest, rates[live].cast(MaxPlus), offset[live].cast(MaxPlus), live)


def _check_finite(
    system: System, rates: State, offset: State, rows: internal.Array | None = None
) -> None:
    """`rows` are the places of the variables, if they are part of a larger system."""
    # For large t, terms compare by rate first and by weight + offset second. Lifting each
    # variable by its rate's rank, in steps that no weight or offset can bridge, does the same.
    arrays = [part.matrix for part in system._parts] + [rates, offset, offset]
    step = 2 * sum(internal.largest_size(array, _PURPOSE) for array in arrays)
    codes = internal.codes(rates)[:, 0]
    state = offset
    if (codes != codes[0]).any():
        ranks = np.unique(codes, return_inverse=True)[1]
        lift = ranks.astype(np.int64 if step * len(ranks) < 1 << 62 else object) * step
        state = internal.entrywise_product(offset, Vector(MaxPlus, lift))
    found, claimed = system._step(state), internal.entrywise_product(state, rates)
    if not internal.is_finite(found):
        row: int | None = int(internal.filled_rows(found).argmin())
    else:
        row = internal.first_difference(found, claimed)
    if row is None:
        return
    if not internal.is_finite(found):
        cause = "it has no finite term"
    elif 2 * abs((gained := found[row] / state[row]).value - rates[row].value) > step:
        cause = f"its winning term grows at another rate than {rates[row]}"
    else:
        cause = f"it gains {gained} in one step, not {rates[row]}"
    place = row if rows is None else int(rows[row])
    raise CertificateError(f"row {place + 1} ({system.variables[row]}) fails: {cause}", place)
