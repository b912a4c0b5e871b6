"""Work with a value through the public interface, so that a loaded one shows what it lacks."""

import dataclasses

from bipartite import (
    BatchSolution,
    Cell,
    Eigenvectors,
    ParametricRegions,
    ParametricSolution,
    Quotient,
    SymbolicSolution,
    System,
    TimedSystem,
    Timetable,
    solve,
    solve_symbolic,
)
from semiring import Cone, Matrix, MaxPlus, MinPlus, Polynomial, StateSpace, Vector


def uses(value):
    """The outcomes of working with a value."""
    if isinstance(value, Polynomial):
        has_roots = value.semiring in (MaxPlus, MinPlus) and value.degree > 0
        roots = has_roots and (value.roots(), value.canonical())
        return [value + value, value * value, value(value.semiring.one()), str(value), roots]
    if isinstance(value, BatchSolution):
        return [list(value), value[:1], str(value), value._repr_latex_()]
    if hasattr(value, "one") and not isinstance(value, Matrix):
        return [value + value, value * value, value * value.one(), value.value]
    if dataclasses.is_dataclass(value):
        # A field that a later version added takes no part in comparisons.
        fields = [getattr(value, each.name) for each in dataclasses.fields(value) if each.compare]
        return [dataclasses.replace(value), value._repr_latex_(), asked(value), *map(uses, fields)]
    if isinstance(value, tuple):
        return [*map(uses, value)]
    if isinstance(value, System):
        orbit = list(value.normalized(1).orbit(3))
        return [rates(value), orbit, value.variables, value.size, str(value), value._repr_latex_()]
    if isinstance(value, TimedSystem):
        numeric = value.subs({each: 1 for arc in value.arcs for each in arc.time.free_symbols})
        run = numeric.simulate(3, inputs=[0, 1, 9] if value.inputs else None)
        return [rates(value), run, value.arcs, value.equations, str(value), value._repr_latex_()]
    if isinstance(value, Timetable):
        spread = value.is_feasible and value.spread(value.system.variables[0], 3)
        return [value.late, value.margin, value.slack, spread]
    if isinstance(value, StateSpace):
        inputs = [[1] * value.B.shape[1]] * 3
        return [value.simulate(inputs), value.impulse_response(3), value.parallel(value)]
    if isinstance(value, Cone):
        return [value.inequalities(), value & value, value.project([0] * len(value.generators))]
    if isinstance(value, Matrix):
        square = value @ value.T
        forms = [value.to_dense(), value.to_sparse(), value.is_sparse, value.dtype, value.tolist()]
        return [square, square**2, value + value, value[0, 0], *forms]
    if isinstance(value, Vector):
        return [value @ value, value + value, value.scale(value[0]), value.tolist()]
    return value


def rates(system):
    try:
        return solve(system)
    except ValueError:  # It has symbols.
        return solve_symbolic(system)


def asked(result):
    """The answers of a result's own methods."""
    if isinstance(result, ParametricSolution):
        return [result.at(piece.corners[0][0]) for piece in result.pieces]
    if isinstance(result, ParametricRegions):
        return result.at(dict.fromkeys(result.parameters, 1))
    if isinstance(result, SymbolicSolution):
        return [result.condition, result.conditional_eigenvalue]
    if isinstance(result, Quotient):
        return result.lift(solve(result.system).offset)
    if isinstance(result, Cell):
        return [result.dimension, result.generators, result.generators[:, 0] in result, str(result)]
    if isinstance(result, Eigenvectors):
        return [result.is_unique, str(result)]
    return None
