"""What the releases pickled still loads, and works like a new object."""

import dataclasses
import json
import pickle
import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from bipartite import Failure, InputError, Timetable, check_certificate, solve
from released import objects, objects_0_2, objects_0_3
from released.usage import uses
from semiring import Matrix

HERE = Path(__file__).parent
BUILDERS = {"0.1.0": objects, "0.2.0": objects_0_2, "0.3.0": objects_0_3}
BASICS = {version: module.basics() for version, module in BUILDERS.items()}
VALUES = {version: module.values() for version, module in BUILDERS.items()}
ERRORS = {version: module.errors() for version, module in BUILDERS.items()}
# Protocols and bases, which have no instances of their own.
ABSTRACT = {
    "bipartite.MonotoneMap",
    "bipartite.System",
    "semiring.MachineSemiring",
    "semiring.OrderedSemifield",
    "semiring.OrderedSemiring",
    "semiring.Semiring",
    "semiring.StarSemiring",
    "semiring.notation.Record",
}
# A repr with one of the builders' symbols or constants. Its spelling is free to change.
SYMBOLIC = re.compile(r"(?<![\w'])([abkpqstxy]|sqrt|pi|log|Symbol|S)(?![\w'=])")


@cache
def load(name):
    return pickle.loads((HERE / f"{name}.pickle").read_bytes())


@cache
def interface(version):
    return json.loads((HERE / f"{version}.json").read_text())


@cache
def reprs(version):
    """Only 0.1.0 keeps those of its basics."""
    if version == "0.1.0":
        return (HERE / "0.1.0.txt").read_text(encoding="utf-8").splitlines()
    return list(map(repr, BASICS[version]))


def stored(version, name):
    """The loaded forms of a value, and its repr. From 0.2.0 on, one was pickled after use."""
    *forms, text = load(f"{version}-more")["values"][name]
    return [pickle.loads(form) if isinstance(form, bytes) else form for form in forms], text


def again(value):
    return pickle.loads(pickle.dumps(value))


def public_name(value):
    """The class that `over` makes goes by the name of its base."""
    cls = next(each for each in type(value).__mro__ if each.__qualname__.isidentifier())
    return f"{cls.__module__}.{cls.__qualname__}"


def plain(value):
    """An array's `==` gives no single answer."""
    return (value.dtype, value.tolist()) if isinstance(value, np.ndarray) else value


def attributes(version, value):
    """Every attribute that the release had, also those that equality passes over."""
    return {
        name: plain(getattr(value, name))
        for name in dir(value)
        if interface(version).get(f"{public_name(value)}.{name}") == {"uses": ["attribute"]}
    }


def assert_works_like(version, fresh, forms, text):
    expected = uses(fresh), attributes(version, fresh)
    for each in (*forms, again(forms[0])):
        assert type(each) is type(fresh)
        assert each == fresh
        assert hash(each) == hash(fresh)
        assert (uses(each), attributes(version, each)) == expected
        if isinstance(each, Matrix):
            assert (each + fresh, each @ fresh.T) == (fresh + fresh, fresh @ fresh.T)
        if dataclasses.is_dataclass(each):  # A later version may show more fields.
            assert SYMBOLIC.search(text) or repr(each).startswith((text, text[:-1] + ", "))
        else:
            assert repr(each) == (repr(fresh) if SYMBOLIC.search(text) else text)


@pytest.mark.parametrize("version", BUILDERS)
def test_nothing_in_the_pickles_goes_untested(version):
    assert len(load(version)) == len(reprs(version)) == len(BASICS[version])
    assert load(f"{version}-more")["values"].keys() == VALUES[version].keys()
    assert load(f"{version}-more")["errors"].keys() == ERRORS[version].keys()


@pytest.mark.parametrize("version", sorted(path.stem for path in HERE.glob("*.json")))
def test_every_public_class_has_a_pickle(version):
    more = load(f"{version}-more")
    held = [*load(version), more["failure"]]
    held += [stored(version, name)[0][0] for name in more["values"]]
    held += [error for error, *_ in more["errors"].values()]
    classes = {name for name, promises in interface(version).items() if "bases" in promises}
    assert classes - ABSTRACT - set(map(public_name, held)) == set()


@pytest.mark.parametrize(
    ("version", "index"), [(version, i) for version in BASICS for i in range(len(BASICS[version]))]
)
def test_basics(version, index):
    assert_works_like(
        version, BASICS[version][index], [load(version)[index]], reprs(version)[index]
    )


@pytest.mark.parametrize(("version", "name"), [(v, name) for v in VALUES for name in VALUES[v]])
def test_values(version, name):
    assert_works_like(version, VALUES[version][name], *stored(version, name))


def test_loaded_answers_fit_loaded_systems():
    basics, values = load("0.1.0"), load("0.1.0-more")["values"]
    matrix, system, solution, run = (basics[i] for i in (1, 12, 15, 16))
    check_certificate(system, solution.cycle_time, solution.offset)
    assert system.is_eigenpair(run.eigenvalue, run.eigenvector)
    assert solve(matrix).cycle_time.tolist() == [3, 1]
    assert values["ParametricSolution"][0].at(8).cycle_time.tolist() == [4, 4, 4]


def test_loaded_timed_answers_fit_loaded_timed_systems():
    (_, line), _ = stored("0.2.0", "TimedSystem")
    (_, spread), _ = stored("0.2.0", "Spread")
    solution = load("0.2.0")[12]
    check_certificate(line, solution.cycle_time, solution.offset)
    assert solution.eigenvalue == 5
    assert Timetable(line, [0, 4], 6).spread("cut", 3) == spread


@pytest.mark.parametrize("version", ["0.2.0", "0.3.0"])
def test_a_parametric_solution_that_never_has_an_eigenvalue(version):
    loaded = load(f"{version}-more")["never an eigenvalue"]
    fresh = objects_0_2.never_an_eigenvalue()
    assert loaded == fresh
    assert loaded.at(1).cycle_time.tolist() == [1, 5]
    assert loaded.at(1).eigenvalue is None


@pytest.mark.parametrize(("version", "name"), [(v, name) for v in ERRORS for name in ERRORS[v]])
def test_errors(version, name):
    loaded, message, catchers, attributes = load(f"{version}-more")["errors"][name]
    fresh = ERRORS[version][name]
    for error in (loaded, again(loaded)):
        assert str(error) == message
        assert {key: getattr(error, key) for key in attributes} == attributes
    # An `except` clause written for the release catches the old error, and today's.
    for error in (loaded, again(loaded), fresh, again(fresh)):
        assert objects.catchers(error) >= set(catchers)
        assert all(hasattr(error, key) for key in attributes)


@pytest.mark.parametrize("version", BUILDERS)
def test_a_failure(version):
    loaded = load(f"{version}-more")["failure"]
    for failure in (loaded, again(loaded), objects.failure()):
        assert failure == Failure(1, failure.error)
        with pytest.raises(InputError, match=r"no finite entry|must be square"):
            raise failure.error
