"""Describe the public interface, and find what of an earlier description is lost.

PYTHONPATH=RELEASE python tests/released/interface.py > tests/released/VERSION.json
"""

import argparse
import builtins
import dataclasses
import importlib
import inspect
import io
import json
import sys
from abc import ABC
from contextlib import redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Generic, Protocol
from unittest import mock

from bipartite import _cli

MODULES = [
    "semiring",
    "semiring.linalg",
    "semiring.notation",
    "bipartite",
    "bipartite.latin",
    "bipartite.plot",
]
BUILT_IN = {value: name for name, value in vars(builtins).items() if isinstance(value, type)}
FOREIGN = {ABC, Generic, Protocol, *BUILT_IN}
# Python's own machinery. Pickling has its own tests, and the constructor its own entry.
PLUMBING = {"__init__", "__reduce__", "__subclasshook__", "__setattr__", "__delattr__"}
KINDS = {
    inspect.Parameter.POSITIONAL_ONLY: "position",
    inspect.Parameter.POSITIONAL_OR_KEYWORD: "either",
    inspect.Parameter.KEYWORD_ONLY: "keyword",
    inspect.Parameter.VAR_POSITIONAL: "*",
    inspect.Parameter.VAR_KEYWORD: "**",
}
FILES = {
    "pair": "A = [1 2; 2 1]\nB = [2 1; 1 2]",
    "two-rates": "A = [1 -Inf; -Inf 2]\nB = [1 Inf; Inf 2]",
    "ring": "p ring 2 2\na 1 2 3\na 2 1 4",
    "path": "p path 2 1\na 1 2 3",
    "one": "A = [2 -Inf; 1 1]",
    "full": "A = [0 -5; -5 -1]",
    "symbols": "A = [s + 1, t]\nB = [0; 2]",
    "symbol": "A = [71 + 6*t, 80]\nB = [0; 2]",
    "line": "cut(k) = weld(k-2) + 6\nweld(k) = cut(k) + 4",
    "press": "input blank\npress(k) = max(press(k-1) + 4, blank(k) + 1)",
    "meeting": "max(p + 1, q) = max(p, q + 2)\nr <= p + 3",
    "constant": "max(p + 1, 3) = max(q, 2)",
}
JSON_RUNS = [
    "eigen pair",
    "eigen two-rates",
    "eigen pair --method latin",
    "eigen pair --method power --trace",
    "eigen pair --eigenvalue 3/2",
    "latin pair",
    "cycle-ratio ring",
    "cycle-ratio path --min",
    "eigen one",
    "eigen one --all",
    "eigen pair --all",
    "eigen line",
    "eigen symbol --parameter t",
    "eigen symbol --parameter t=0:9",
    "eigen symbols --parameter s=0:4 --parameter t=0:4",
    "simulate pair --steps 2",
    "simulate line --steps 2",
    "simulate press --steps 1 --input blank=0",
    "latest press --due press=10",
    "timetable line --start 0,4 --period 6",
    "timetable line --start 0,4 --period 6 --delay cut=3",
    "two-sided meeting",
    "two-sided meeting --all",
    "two-sided constant --all",
    "structure pair",
    "structure two-rates",
    "eigen full --powers",
    "eigen symbols --parameter s --parameter t",
]


def describe():
    """For each thing that a user can rely on, what is promised about it."""
    public = {}
    for name in MODULES:
        module = importlib.import_module(name)
        public |= {f"{name}.{each}": getattr(module, each) for each in module.__all__}
    return describe_names(public) | describe_command(parser_of_main()) | describe_json()


def describe_names(public):
    classes = {value: name for name, value in public.items() if isinstance(value, type)}
    found = {}
    for name, value in public.items():
        if isinstance(value, type):
            found[name] = describe_class(value, BUILT_IN | classes)
            found |= {f"{name}.{member}": promise for member, promise in members(value)}
        else:
            found[name] = {"arguments": arguments(value)} if callable(value) else {}
    return found


def arguments(function, skip=0):
    return [
        [each.name, KINDS[each.kind], each.default is not each.empty]
        for each in list(inspect.signature(function).parameters.values())[skip:]
    ]


def describe_class(cls, names):
    promise = {"bases": sorted(names[base] for base in cls.__mro__[1:] if base in names)}
    if Protocol in cls.__bases__ or inspect.isabstract(cls):
        return promise
    if issubclass(cls, BaseException) and not inspect.isfunction(cls.__init__):
        return promise | {"arguments": [["message", "position", False]]}
    return promise | {"arguments": arguments(cls)}


def members(cls):
    """Wherever in the bases they are defined."""
    own = {name for base in cls.__mro__ if base not in FOREIGN for name in vars(base)}
    if dataclasses.is_dataclass(cls):
        own |= {field.name for field in dataclasses.fields(cls)}
    for name in sorted(own - PLUMBING):
        value = getattr(cls, name, None)
        special = name.startswith("__") and name.endswith("__")
        if name.startswith("_") and not special and name != "_repr_latex_":
            continue
        if inspect.ismethod(value) or isinstance(
            inspect.getattr_static(cls, name, None), staticmethod
        ):
            yield name, {"arguments": arguments(value), "uses": ["class", "instance"]}
        elif inspect.isfunction(value):
            taken = arguments(value, skip=1)
            if special and name != "__call__":  # Nobody names an operand.
                taken = [[n, "position" if i == 0 else k, d] for i, (n, k, d) in enumerate(taken)]
            yield name, {"arguments": taken, "uses": ["instance"]}
        elif not special:
            yield name, {"uses": ["attribute"]}


def run(words):
    digits = sys.get_int_max_str_digits()
    try:
        with redirect_stdout(io.StringIO()) as printed:
            _cli.main(words)
    finally:
        sys.set_int_max_str_digits(digits)  # The command lifts it for the whole process.
    return printed.getvalue()


def parser_of_main():
    with mock.patch.object(
        argparse.ArgumentParser, "parse_known_args", autospec=True, side_effect=SystemExit
    ) as parse:
        try:
            run([])
        except SystemExit:
            return parse.call_args.args[0]
    raise AssertionError("the command parsed no arguments")


def describe_command(parser, command="$ bipartite"):
    found, required, places = {}, [], 0
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                found |= describe_command(inner, f"{command} {name}")
            continue
        least, most = {None: (1, 1), "?": (0, 1), "*": (0, 2), "+": (1, 2)}.get(
            action.nargs, (action.nargs, action.nargs)
        )
        places += not action.option_strings
        names = action.option_strings or [f"#{places}"]
        for name in names:
            found[f"{command} {name}"] = {
                "values": list(range(least, most + 1)),  # 2 stands for any more.
                "choices": action.choices and [*action.choices],
            }
        if action.required and least:
            required.append(names)
    return found | {command: {"required": required}}


def describe_json():
    found = {}
    with TemporaryDirectory() as folder:
        for line in JSON_RUNS:
            command, name, *options = line.split()
            path = Path(folder, name)
            path.write_text(FILES[name])
            printed = run([command, str(path), *options, "--json"])
            found[f"$ bipartite {line} --json"] = {
                "keys": sorted(keys(json.loads(printed or "{}")))
            }
    return found


def keys(value):
    """Those of inner objects too, as in "pieces.offset"."""
    if isinstance(value, list):
        return {key for each in value for key in keys(each)}
    if isinstance(value, dict):
        return {*value, *(f"{key}.{inner}" for key in value for inner in keys(value[key]))}
    return set()


def losses(old, new):
    """One line for each promise of `old` that `new` does not keep."""
    found = []
    for name, promises in old.items():
        if name not in new:
            found.append(f"{name} is gone")
            continue
        for topic, before in promises.items():
            if topic not in new[name]:
                found.append(f"{name} has no {topic}")
            else:
                found += [f"{name}: {loss}" for loss in lost(topic, before, new[name][topic])]
    return found


def lost(topic, before, now):
    if topic == "arguments":
        return list(lost_arguments(before, now))
    if topic == "required":
        known = {name for names in before for name in names}
        return [f"{names[0]} is now required" for names in now if known.isdisjoint(names)]
    if topic == "choices" and None in (before, now):  # None allows any value.
        return [] if now is None else ["its values are now restricted"]
    return [f"{each} is gone from its {topic}" for each in before if each not in now]


def lost_arguments(before, now):
    unmatched = dict(enumerate(now))
    for place, (name, kind, optional) in enumerate(before):
        for index, (new_name, new_kind, new_optional) in unmatched.items():
            if kind in ("*", "**"):
                same = new_kind == kind
            else:
                same = (
                    new_kind in (kind, "either")
                    and (kind == "keyword" or index == place)
                    and (kind == "position" or new_name == name)
                )
            if same:
                if optional and not new_optional:
                    yield f"{name} has lost its default"
                del unmatched[index]
                break
        else:
            yield f"{name} cannot be passed as before"
    known = {name for name, _, _ in before}
    for name, kind, optional in unmatched.values():
        if not optional and kind not in ("*", "**") and name not in known:
            yield f"{name} is now required"


if __name__ == "__main__":
    # One entry a line keeps the file small and searchable.
    lines = (
        json.dumps({name: promise}, separators=(",", ":"))[1:-1]
        for name, promise in sorted(describe().items())
    )
    print("{\n" + ",\n".join(lines) + "\n}")
