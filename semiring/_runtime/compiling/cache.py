"""Machine code on disk. The cache can cost time, and never correctness.

numba's own cache keeps an index apart from its data, and watches one source file. Here an entry is
a single file, sealed by a digest of its content and of everything that it was built from. An entry
whose seal does not match is a miss, whatever happened to it.
"""

from __future__ import annotations

import hashlib
import os
import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

import llvmlite
import numba
import numpy as np
from numba.core.base import BaseContext
from numba.core.caching import CompileResultCacheImpl
from numba.core.codegen import Codegen
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from numba.core.types import Type

_SEAL = hashlib.sha256().digest_size
_SETTINGS = ("OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "ENABLE_AVX", "USING_SVML")
_CONSTANTS = (int, float, str, bytes, np.generic, type(None))


class SealedCache:
    """The cache of one function, with the methods that numba's dispatcher calls."""

    def __init__(self, function: Callable[..., object], modules: list[ModuleType]) -> None:
        """`modules` hold all the code that goes into the function."""
        self._codec = CompileResultCacheImpl(function)
        self._name = function.__qualname__
        self._origin = function.__module__
        self._source = _digest(*(part for module in modules for part in _contents(module)))
        self.cache_path = self._codec.locator.get_cache_path()

    def _entry(self, signature: object, codegen: Codegen) -> tuple[Path, bytes]:
        """Its path and its key. The path ignores versions, so that an upgrade leaves no litter."""
        target = (self._origin, signature, codegen.magic_tuple(), sys.implementation.cache_tag)
        versions = [module.__version__ for module in (numba, llvmlite, np)]
        settings = [getattr(numba.config, name, None) for name in _SETTINGS]
        path = Path(self.cache_path, f"{self._name}-{_digest(target).hex()[:16]}.kernel")
        return path, _digest(self._name, target, versions, settings, self._source)

    def load_overload(self, signature: Sequence[Type], context: BaseContext) -> object:
        context.refresh()
        if _is_foreign(signature):
            return None
        path, key = self._entry(signature, context.codegen())
        with suppress(Exception):
            content = path.read_bytes()
            if content[:_SEAL] == _seal(key, content[_SEAL:]):
                return self._codec.rebuild(context, pickle.loads(content[_SEAL:]))
        return None

    def save_overload(self, signature: Sequence[Type], compiled: CompileResult) -> None:
        if _is_foreign(signature):
            return
        path, key = self._entry(signature, compiled.codegen)
        draft = path.with_suffix(f".{os.urandom(8).hex()}.tmp")
        try:
            with suppress(Exception):
                if self._codec.check_cachable(compiled):
                    code = dumps(self._codec.reduce(compiled))
                    path.parent.mkdir(parents=True, exist_ok=True)
                    draft.write_bytes(_seal(key, code) + code)
                    draft.replace(path)
        finally:
            with suppress(OSError):
                draft.unlink()


def _is_foreign(signature: Sequence[Type]) -> bool:
    """Whether a user's code goes into the kernel."""
    return any(getattr(kind, "is_foreign", False) for kind in signature)


def _seal(key: bytes, code: bytes) -> bytes:
    return hashlib.sha256(key + code).digest()


def _digest(*parts: object) -> bytes:
    return hashlib.sha256(repr(parts).encode()).digest()


def _contents(module: ModuleType) -> Iterator[object]:
    """A module's file, and its code as loaded: an upgrade while it runs changes only the first."""
    yield Path(module.__file__ or "").read_bytes()
    for name, value in sorted(vars(module).items()):
        if not name.startswith("__"):
            yield name, _described(getattr(value, "__wrapped__", value))


def _described(value: object) -> object:
    """What a global or a constant means to the compiler, with no address in it."""
    if isinstance(value, FunctionType):
        return _described(value.__code__), _described(value.__defaults__)
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, _described(value.co_consts)
    if isinstance(value, tuple):
        return list(map(_described, value))
    if isinstance(value, type):
        return getattr(value, "_fields", None)
    return value if isinstance(value, _CONSTANTS) else None
