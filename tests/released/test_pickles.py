"""What version 0.1.0 pickled still loads, and works like a new object."""

import dataclasses
import pickle
from functools import cache
from pathlib import Path

import pytest

from bipartite import Failure, InputError, System, check_certificate, solve
from released import objects
from semiring import Matrix, Vector

HERE = Path(__file__).parent
REPRS = (HERE / "0.1.0.txt").read_text(encoding="utf-8").splitlines()
BASICS, VALUES, ERRORS = objects.basics(), objects.values(), objects.errors()


@cache
def load(name):
    return pickle.loads((HERE / f"{name}.pickle").read_bytes())


def again(value):
    return pickle.loads(pickle.dumps(value))


def uses(value):
    """The outcomes of working with a value."""
    if dataclasses.is_dataclass(value):
        # A field that a later version added takes no part in comparisons.
        fields = [getattr(value, each.name) for each in dataclasses.fields(value) if each.compare]
        return [dataclasses.replace(value), value._repr_latex_(), *map(uses, fields)]
    if isinstance(value, tuple):
        return [*map(uses, value)]
    if isinstance(value, System):
        orbit = list(value.normalized(1).orbit(3))
        return [solve(value), orbit, value.variables, value.size, str(value), value._repr_latex_()]
    if isinstance(value, Matrix):
        square = value @ value.T
        forms = [value.to_dense(), value.to_sparse(), value.is_sparse, value.dtype, value.tolist()]
        return [square, square**2, value + value, value[0, 0], *forms]
    if isinstance(value, Vector):
        return [value @ value, value + value, value.scale(value[0]), value.tolist()]
    if hasattr(value, "star"):
        return [value + value, value * value, value * value.one(), value.value]
    return value


def assert_works_like(fresh, loaded, text):
    assert repr(loaded) == text
    for each in (loaded, again(loaded)):
        assert type(each) is type(fresh)
        assert each == fresh
        assert hash(each) == hash(fresh)
        assert uses(each) == uses(fresh)
        if isinstance(each, Matrix):
            assert (each + fresh, each @ fresh.T) == (fresh + fresh, fresh @ fresh.T)


def test_nothing_in_the_pickles_goes_untested():
    assert len(load("0.1.0")) == len(REPRS) == len(BASICS)
    assert load("0.1.0-more")["values"].keys() == VALUES.keys()
    assert load("0.1.0-more")["errors"].keys() == ERRORS.keys()


@pytest.mark.parametrize("index", range(len(BASICS)))
def test_basics(index):
    assert_works_like(BASICS[index], load("0.1.0")[index], REPRS[index])


@pytest.mark.parametrize("name", VALUES)
def test_values(name):
    assert_works_like(VALUES[name], *load("0.1.0-more")["values"][name])


def test_loaded_answers_fit_loaded_systems():
    basics, values = load("0.1.0"), load("0.1.0-more")["values"]
    matrix, system, solution, run = (basics[i] for i in (1, 12, 15, 16))
    check_certificate(system, solution.cycle_time, solution.offset)
    assert system.is_eigenpair(run.eigenvalue, run.eigenvector)
    assert solve(matrix).cycle_time.tolist() == [3, 1]
    assert values["ParametricSolution"][0].at(8).cycle_time.tolist() == [4, 4, 4]


@pytest.mark.parametrize("name", ERRORS)
def test_errors(name):
    loaded, message, catchers, attributes = load("0.1.0-more")["errors"][name]
    for error in (loaded, again(loaded)):
        assert str(error) == message
        assert {key: getattr(error, key) for key in attributes} == attributes
    # An `except` clause written for the release catches the old error, and today's.
    for error in (loaded, again(loaded), ERRORS[name], again(ERRORS[name])):
        assert objects.catchers(error) >= set(catchers)
        assert all(hasattr(error, key) for key in attributes)


def test_a_failure():
    loaded = load("0.1.0-more")["failure"]
    for failure in (loaded, again(loaded), objects.failure()):
        assert failure == Failure(1, failure.error)
        with pytest.raises(InputError, match=r"no finite entry|must be square"):
            raise failure.error
