"""Nothing that was released goes away, and the guard itself works."""

import argparse
import json
from dataclasses import make_dataclass
from pathlib import Path

import pytest

import bipartite
import semiring
from released import interface
from released.interface import describe, describe_command, describe_names, losses

RELEASED = {
    path.stem: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*.json")
}


@pytest.mark.parametrize("version", sorted(RELEASED))
def test_the_released_interface_stays(version):
    assert losses(RELEASED[version], describe()) == []


def test_removals_from_the_library_are_noticed(monkeypatch):
    def run(words, real=interface.run):
        return real(words).replace('"offset"', '"shift"')

    parser = interface.parser_of_main()
    (commands,) = (each for each in parser._actions if isinstance(each.choices, dict))
    del commands.choices["cycle-ratio"]
    monkeypatch.setattr(interface, "parser_of_main", lambda: parser)
    monkeypatch.setattr(interface, "run", run)
    monkeypatch.setattr(bipartite, "__all__", set(bipartite.__all__) - {"solve"})
    monkeypatch.setattr(semiring.notation, "__all__", [])
    monkeypatch.setattr(semiring.Matrix, "__hash__", None)
    for base in semiring.Matrix.__mro__:
        if "star" in vars(base):
            monkeypatch.delattr(base, "star")
    assert set(losses(RELEASED["0.2.0"], describe())) >= {
        "bipartite.solve is gone",
        "semiring.Matrix.star is gone",
        "semiring.Matrix.__hash__ is gone",
        "$ bipartite cycle-ratio is gone",
        "$ bipartite eigen pair --json: offset is gone from its keys",
        "$ bipartite eigen symbol --parameter t=0:9 --json: pieces.offset is gone from its keys",
        "semiring.notation.exact is gone",
    }


def changes(before, now):
    return losses(describe_names({"it": before}), describe_names({"it": now}))


@pytest.mark.parametrize(
    ("now", "loss"),
    [
        (lambda a, b=0, *, c=0: 0, None),
        (lambda a=0, b=0, d=0, *rest, e=0, c=0, **more: 0, None),
        (lambda a, b=0, c=0: 0, None),
        (lambda a, b=0: 0, "c cannot be passed as before"),
        (lambda a, z=0, *, c=0: 0, "b cannot be passed as before"),
        (lambda a, d=0, b=0, *, c=0: 0, "b cannot be passed as before"),
        (lambda a, *, b=0, c=0: 0, "b cannot be passed as before"),
        (lambda a, /, b=0, *, c=0: 0, "a cannot be passed as before"),
        (lambda a, b, *, c=0: 0, "b has lost its default"),
        (lambda a, b=0, *, c=0, d: 0, "d is now required"),
    ],
)
def test_arguments(now, loss):
    assert changes(lambda a, b=0, *, c=0: 0, now) == ([f"it: {loss}"] if loss else [])


def test_members_may_move_to_a_base_class_but_not_go():
    members = {"f": lambda self, a: 0, "p": property(), "__add__": lambda self, other: 0}
    before = type("C", (), members)
    assert changes(before, type("C", (type("Base", (), members),), {"g": lambda self: 0})) == []
    assert changes(before, type("C", (), {})) == [f"it.{name} is gone" for name in sorted(members)]
    assert changes(before, type("C", (), members | {"p": lambda self: 0})) == [
        "it.p: attribute is gone from its uses"
    ]


def test_fields_may_be_added_with_a_default():
    before = make_dataclass("C", ["a", "b"])
    assert changes(before, make_dataclass("C", ["a", "b", ("c", int, 0)])) == []
    assert changes(before, make_dataclass("C", ["a", "b", "c"])) == ["it: c is now required"]
    assert "it.b is gone" in changes(before, make_dataclass("C", ["a"]))


def test_an_error_keeps_its_bases():
    before = type("E", (ValueError,), {})
    assert changes(before, type("E", (before, TypeError), {})) == []
    assert changes(before, type("E", (TypeError,), {})) == ["it: ValueError is gone from its bases"]


@pytest.mark.parametrize(
    ("flags", "loss"),
    [
        ({"--to": {"choices": "abc"}, "--new": {}}, None),
        ({"--to": {}}, None),
        ({}, "$ --to is gone"),
        ({"--to": {"choices": "a"}}, "$ --to: b is gone from its choices"),
        ({"--to": {"action": "store_true"}}, "$ --to: 1 is gone from its values"),
        ({"--to": {"required": True}}, "$: --to is now required"),
        ({"--to": {}, "file": {}}, "$: #1 is now required"),
    ],
)
def test_flags(flags, loss):
    def command(flags):
        parser = argparse.ArgumentParser()
        for name, settings in flags.items():
            parser.add_argument(name, **settings)
        return describe_command(parser, "$")

    assert losses(command({"--to": {"choices": "ab"}}), command(flags)) == ([loss] if loss else [])
