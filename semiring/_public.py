"""Public classes go by their public names: in tracebacks, in `repr` and in pickles."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from typing import Any, get_type_hints


def publish(package: Mapping[str, Any]) -> None:
    """Move the classes in a package's `__all__` into it. `package` is its `globals()`."""
    for name in package["__all__"]:
        kind = package[name]
        if isinstance(kind, type):
            # Annotations are text, which tools look up in the class's module.
            hints = get_type_hints(kind)
            kind.__annotations__ = {field: hints[field] for field in inspect.get_annotations(kind)}
            kind.__module__ = package["__name__"]
