"""Check cycle times and offsets with one application of the system's own map.

Nothing here is shared with the solver.
"""

from __future__ import annotations

import numpy as np

from bipartite._errors import CertificateError, own_errors
from bipartite._systems.base import Entries, State, System, read_state
from bipartite._systems.linear import Solvable, as_system
from semiring import MaxPlus, Vector
from semiring import _internal as internal

_PURPOSE = "check_certificate"


@own_errors
def check_certificate(system: Solvable, cycle_time: Entries, offset: Entries) -> None:
    """Prove that M(offset + t·cycle_time) = offset + (t + 1)·cycle_time for all large t.

    That makes `cycle_time` the system's. An eigenpair is the case of a constant `cycle_time`.

    Raises:
        CertificateError: The claim is false. It names the first row that fails.

    >>> from bipartite import BipartiteSystem
    >>> check_certificate(BipartiteSystem([[3]], [[1]]), [2, 2], [1, 0])
    """
    system = as_system(system)
    rates = read_state(cycle_time, system.size, "the cycle time")
    check(system, rates, read_state(offset, system.size, "the offset"))


def check(system: System, rates: State, offset: State) -> None:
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
    row = internal.first_difference(found, claimed)
    if row is not None:
        gained = found[row] / state[row]
        cause = f"it gains {gained} in one step, not {rates[row]}"
        if 2 * abs(gained.value - rates[row].value) > step:
            cause = f"its winning term grows at another rate than {rates[row]}"
        raise CertificateError(f"row {row + 1} ({system.variables[row]}) fails: {cause}", row)
