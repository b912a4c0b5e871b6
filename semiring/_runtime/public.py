"""Public classes go by their public names, and old pickles still find their private ones."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from itertools import accumulate
from types import ModuleType


class _PublicModule(str):
    """The `__module__` of a public class. It reads as the package's name, as in `semiring.Matrix`.

    `inspect` and `typing` look `__module__` up in `sys.modules`, and need the module that holds
    the source. So as a key it stands for that one. With a plain string, `inspect.getsource` and so
    IPython's `Matrix??` would fail on every public class, and `get_type_hints` on the results.
    """

    source: str

    def __eq__(self, other: object) -> bool:
        return other in (str(self), self.source)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.source)

    def __reduce__(self) -> tuple[object, ...]:
        return str, (str(self),)


def publish(package: str) -> None:
    """Name the classes in a package's `__all__` after it: in `repr`, tracebacks and pickles."""
    module = sys.modules[package]
    for kind in (getattr(module, name) for name in module.__all__):
        if isinstance(kind, type):
            name, line = _PublicModule(package), vars(kind).get("__firstlineno__")
            name.source = kind.__module__
            kind.__module__ = name
            if line:  # Python 3.13 forgets it when the module changes.
                type.__setattr__(kind, "__firstlineno__", line)


def keep_old_names(package: str, modules: Iterable[str], renamed: Mapping[str, str]) -> None:
    """Let some modules that are gone offer the package's public names, and some old ones."""
    public = vars(sys.modules[package])
    names = {name: public[renamed.get(name, name)] for name in [*public["__all__"], *renamed]}
    for module in modules:
        for path in accumulate(module.split("."), "{}.{}".format):
            vars(sys.modules.setdefault(f"{package}.{path}", ModuleType(path))).update(names)
