"""Progress on a terminal. Long loops report to whichever display is open, if any."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from typing import TypeAlias

Report: TypeAlias = Callable[[int, int], object]
"""Called with the amount of work that is done, and the total."""

_DELAY = 1.0


class Display:
    """A bar on standard error that appears after a second, and never in a pipe or a file."""

    def __init__(self, description: str, enabled: bool = True) -> None:
        self.description = description
        self.done = 0
        self.total: int | None = None
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._show, daemon=True)
        if enabled and sys.stderr is not None and sys.stderr.isatty():
            # No thread starts once the interpreter shuts down.
            with suppress(RuntimeError):
                self._thread.start()

    def _show(self) -> None:
        if self._closed.wait(_DELAY):
            return
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

        label, count = TextColumn("{task.description}"), TextColumn("{task.fields[count]}")
        with Progress(
            *(label, BarColumn(), count, TimeElapsedColumn()),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as bar:
            task = bar.add_task(self.description, total=None, count="")
            while not self._closed.wait(0.1):
                text = f"{self.done:,}" + (f" of {self.total:,}" if self.total else "")
                bar.update(task, completed=self.done, total=self.total)
                bar.update(task, description=self.description, count=text if self.done else "")

    def close(self) -> None:
        self._closed.set()
        if self._thread.is_alive():
            self._thread.join()


_current: ContextVar[Display | None] = ContextVar("progress", default=None)


@contextmanager
def showing(description: str, enabled: bool = True) -> Iterator[None]:
    display = Display(description, enabled)
    token = _current.set(display)
    try:
        yield
    finally:
        _current.reset(token)
        display.close()


def watching(description: str, enabled: bool = True) -> AbstractContextManager[None]:
    """As `showing`, but a display that is open already stays."""
    return showing(description) if enabled and not _current.get() else nullcontext()


@contextmanager
def relabelled(description: str) -> Iterator[None]:
    """For the time being, an open display names other work."""
    display = _current.get() or Display(description, enabled=False)
    former, display.description = display.description, description
    try:
        yield
    finally:
        display.description = former


def report(done: int, total: int | None = None) -> None:
    if display := _current.get():
        display.done, display.total = done, total
