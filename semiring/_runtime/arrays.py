"""The arrays that kernels work on, and the threads that they run on."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
DType: TypeAlias = np.dtype[np.generic]
Buffer: TypeAlias = "list[int] | Array"
"""A kernel's operand: an array when it is compiled, a list of Python integers when it is not."""

Task = TypeVar("Task")


def buffer(array: Array, compiled: bool) -> Buffer:
    return array if compiled else array.tolist()


def blank(size: int, compiled: bool, dtype: type = np.int64, fill: int = 0) -> Buffer:
    return np.full(size, fill, dtype) if compiled else [fill] * size


def thread_count() -> int:
    """The usable processors, or the number in the variable SEMIRING_THREADS."""
    chosen = os.environ.get("SEMIRING_THREADS", "")
    if chosen.isdecimal() and int(chosen) > 0:
        return int(chosen)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def spans(size: int, step: int) -> list[tuple[int, int]]:
    step = max(step, 1)
    return [(low, min(low + step, size)) for low in range(0, size, step)]


def run_all(work: Callable[[Task], object], tasks: Sequence[Task]) -> None:
    """Share tasks between this thread and helpers that end with the call, so `fork` stays safe."""
    helpers = min(thread_count(), len(tasks)) - 1 if len(tasks) > 1 else 0
    pending = list(reversed(tasks))
    errors: list[BaseException] = []

    def drain() -> None:
        try:
            while True:
                try:
                    task = pending.pop()
                except IndexError:
                    return
                work(task)
        except BaseException as error:
            pending.clear()  # After Ctrl-C or an error, the other threads stop too.
            errors.append(error)

    started = []
    # No thread starts once the interpreter shuts down, or past the system's limit.
    with suppress(RuntimeError):
        for _ in range(helpers):
            thread = threading.Thread(target=drain)
            thread.start()
            started.append(thread)
    drain()
    for thread in started:
        thread.join()
    if errors:
        raise errors[0]
