"""Keep Ctrl-C out of code that it would leave broken for the rest of the process."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from types import FrameType
from typing import TypeVar

R = TypeVar("R")


@contextmanager
def uninterrupted() -> Iterator[Callable[[], None]]:
    """Hold Ctrl-C back until the block ends, or calls the function that it is given.

    A library that was half loaded never loads again.
    """
    handler = signal.getsignal(signal.SIGINT)
    # Python runs a signal's handler only in the main thread.
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield lambda: None
        return
    held: dict[int, FrameType | None] = {}

    def let_through() -> None:
        if held:
            handler(*held.popitem())

    signal.signal(signal.SIGINT, held.__setitem__)
    try:
        yield let_through
    finally:
        signal.signal(signal.SIGINT, handler)
        let_through()


def interruptible(
    work: Callable[[], R], stop: Callable[[], object], let_through: Callable[[], None]
) -> R:
    """Let Ctrl-C end a long call into a foreign library, by `stop` and in no other way.

    For use within `uninterrupted`, which gives `let_through`. The work runs on a thread that gets
    no signals, and is over when this returns or raises.
    """
    if threading.current_thread() is not threading.main_thread():
        return work()
    with ThreadPoolExecutor(1) as helper:
        result = helper.submit(work)
        try:
            while wait([result], timeout=0.05).not_done:
                let_through()
        finally:
            while not result.done():  # It may not have begun when it is first told to stop.
                stop()
                wait([result], timeout=0.05)
        return result.result()
