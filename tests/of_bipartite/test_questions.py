"""Tolerances, spectra, settling and batches of any kind, against brute force."""

import json
import pickle
import random
from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import sympy
from sympy import Max, Min, oo

from bipartite import (
    BipartiteSystem,
    InputError,
    InputTypeError,
    LinearSystem,
    MinMaxSystem,
    SeparatedSystem,
    StepLimitError,
    periodicity,
    solve,
    solve_batch,
    spectrum,
    tolerances,
)
from own_systems import Composed
from semiring import Matrix, MaxPlus, MaxTimes, MinPlus, linalg


def matrix(source, semiring, height, width, is_bare_allowed=False):
    def entry(is_needed):
        is_absent = not is_needed and source.random() < 0.5
        return (
            semiring.zero()
            if is_absent
            else Fraction(source.randint(-6, 6), source.choice([1, 1, 2]))
        )

    kept = [source.randrange(width + is_bare_allowed) for _ in range(height)]
    return Matrix(semiring, [[entry(j == k) for j in range(width)] for k in kept])


def systems(count):
    source = random.Random(count)
    for _ in range(count):
        A, B, C, D = (matrix(source, own, 2, 2) for own in (MaxPlus, MaxPlus, MinPlus, MinPlus))
        yield from (BipartiteSystem(A, C), SeparatedSystem(A, B, C, D), Composed(A, D))
        yield SeparatedSystem(A, B, C, D).minimum(BipartiteSystem(B, D))
        yield LinearSystem(matrix(source, source.choice([MaxPlus, MinPlus]), 3, 3, True))


def test_a_tolerance_ends_exactly_where_a_cycle_time_changes():
    for system in systems(6):
        rates, found = solve(system).cycle_time, tolerances(system)
        assert len(found) == sum(part.matrix.count_nonzero() for part in system.parts)
        assert pickle.loads(pickle.dumps(found)) == found
        for each in found:

            def stays(value, each=each, system=system, rates=rates):
                matrices = [part.matrix for part in system.parts]
                matrices[each.part] = matrices[each.part].replace({(each.row, each.column): value})
                return solve(system.with_matrices(matrices)).cycle_time == rates

            assert system.parts[each.part].matrix[each.row, each.column].value == each.value
            for end, way in ((each.low, -1), (each.high, 1)):
                assert stays(end if end.is_finite else way * 10**6)
                assert not (end.is_finite and stays(end + sympy.Rational(way, 1000)))


def test_tolerances_on_the_command_line(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pair.m").write_text("A = [3 1]\nB = [2; 0]")
    Path("one.m").write_text("A = [1 2; 4 -Inf]")
    assert "u1     w2      1  -oo     5" in run("eigen pair.m --tolerances")
    first = json.loads(run("eigen one.m --tolerances --json"))["tolerances"][0]
    assert [first[key] for key in ("row", "value", "low", "high")] == [0, "1", "-inf", "3"]
    assert "--tolerances" in run("eigen pair.m --tolerances --all", 2)


@pytest.mark.parametrize("own", [MaxPlus, MinPlus])
def test_the_spectrum_against_two_sided_systems(own):
    source = random.Random(0)
    for _ in range(25):
        shape = source.randint(1, 3), source.randint(1, 3)
        A, B = (matrix(source, own, *shape, True) for _ in "AB")
        found = spectrum(A, B)
        ends = [x + sympy.Rational(k, 100) for x in found.boundary for k in (-1, 0, 1)]
        for rate in [*ends, *range(-12, 13, 3), 10**6]:
            assert (rate in found) == (linalg.two_sided(A, own(rate) * B).x is not None)


def test_every_union_of_intervals_is_a_spectrum():
    intervals = [(-4, -2), (0, 0), (1, 7)]
    columns = [
        (x, 2 * x, y)
        for a, c in intervals
        for b in [(a + c) // 2]
        for x, y in ((a, a), (b, c), (c, b))
    ]
    first, second, third = zip(*columns, strict=True)
    found = spectrum([first, second], [[0] * len(third), third])
    assert found == sympy.Union(*(sympy.Interval(*each) for each in intervals))
    assert spectrum([["-inf"]], [["-inf"]]) == sympy.Interval(-oo, oo)
    assert spectrum([[1]], [["-inf"]]) == sympy.EmptySet


def test_settling_against_a_long_orbit():
    source = random.Random(0)
    for system in systems(12):
        start = [source.randint(-9, 9) for _ in range(system.size)]
        found, rates = periodicity(system, start), solve(system).cycle_time.to_numbers()
        orbit = [x.to_numbers() for x in system.orbit(2 * found.transient + 80, start=start)]

        def repeats(k, p, orbit=orbit, rates=rates):
            moved = [
                x if isinstance(r, float) else x + p * r
                for x, r in zip(orbit[k], rates, strict=True)
            ]
            return orbit[k + p] == moved

        last, p = len(orbit) - 13, found.period
        assert found.rate.to_numbers() == rates
        assert all(repeats(k, p) for k in range(found.transient, last))
        assert found.transient == 0 or not repeats(found.transient - 1, p)
        assert not any(all(repeats(k, q) for k in range(last - p, last)) for q in range(1, p))


def test_a_repeat_that_will_not_last():
    """y follows the slow z for a long while, with the very steps of its own rate."""
    x, y, z = sympy.symbols("x y z")
    system = MinMaxSystem({x: x + 1, y: Min(Max(z + 50, x), y + 1), z: z})
    ys = [state.tolist()[1] for state in system.orbit(60)]
    assert ys == [*range(51), *range(50, 60)]
    assert periodicity(system).transient == 51
    assert periodicity(MinMaxSystem({x: x + 1, y: Max(z + 50, x), z: z})).transient == 51
    with pytest.raises(StepLimitError):
        periodicity(MinMaxSystem({x: x + 1, y: Max(z + 50, x), z: z}), max_steps=20)
    assert periodicity(Matrix(MaxTimes, [[0, 2], [3, 0]])).period == 2


def test_a_batch_of_any_kind():
    source = random.Random(1)
    for example in systems(2):
        stacks = [
            [matrix(source, A.semiring, *A.shape) for _ in range(12)] for A, _ in example.parts
        ]
        for found, matrices in zip(
            solve_batch(example, *stacks), zip(*stacks, strict=True), strict=True
        ):
            system = example.with_matrices(matrices)
            assert found.cycle_time == solve(system).cycle_time
            assert found.eigenvalue is None or system.is_eigenpair(found.eigenvalue, found.offset)
            assert max(found.strategy) < system.size
    every = np.reshape(list(product((0, 3), repeat=4)), (-1, 2, 2))
    example = Composed(Matrix(MaxPlus, every[0]), Matrix(MinPlus, every[0]))
    with pytest.raises(InputError, match="part 2 must be 2×2"):
        solve_batch(example, every, every[:, :1])
    with pytest.raises(InputError, match=r"system 2 .* row 1 of part 2"):
        solve_batch(example, every[0], [every[0], [[np.inf, np.inf], [0, 0]]])


def test_bad_input():
    a = sympy.Symbol("a")
    for call in (lambda: tolerances(Matrix(MaxPlus, [[a]])), lambda: spectrum([[a]], [[0]])):
        with pytest.raises(InputError, match="rational entries, not a"):
            call()
    with pytest.raises(InputError, match="B must be 1×2"):
        spectrum([[0, 1]], [[0]])
    with pytest.raises(InputTypeError, match="MaxTimes"):
        spectrum(Matrix(MaxTimes, [[1]]), Matrix(MaxTimes, [[1]]))
