"""Time two sides of a task against each other."""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from semiring._internal import thread_count

THREADS = thread_count()
_SECONDS = 10.0
# Thread pools spin for a while after their work, which would slow the other side down.
_PAUSE = 0.15


@dataclass(frozen=True)
class Row:
    task: str
    peer: str
    threads: str = ""
    ours: str = ""
    theirs: str = ""
    ratio: str = ""
    spread: str = ""
    target: str = ""


@dataclass(frozen=True)
class Timed:
    """An answer from a side that measures itself."""

    seconds: float
    answer: Any


def compare(
    task: str,
    peer: str,
    ours: Callable[[], Any],
    theirs: Callable[[], Any],
    agree: Callable[[Any, Any], object],
    *,
    threads: tuple[int, int] = (1, 1),
    faster: float | None = None,
    at_most: float | None = None,
    seconds: float = _SECONDS,
) -> Row:
    """Warm both sides up and check their answers, then alternate them 3 to 21 times.

    The target is to be `faster` times as fast, or to take `at_most` times the peer's time.
    """
    if not agree(_once(ours).answer, _once(theirs).answer):
        raise AssertionError(f"the answers differ: {task}")
    pairs: list[tuple[float, float]] = []
    deadline = time.perf_counter() + seconds
    while len(pairs) < 3 or (len(pairs) < 21 and time.perf_counter() < deadline):
        pairs.append((_seconds(ours), _seconds(theirs)))
    ratios = [their / our if faster else our / their for our, their in pairs]
    ratio, target = statistics.median(ratios), ""
    if faster:
        target = f"≥ {faster:g}: {verdict(ratio >= faster)}"
    elif at_most:
        target = f"≤ {at_most:g}: {verdict(ratio <= at_most)}"
    return Row(
        task,
        peer,
        "{} : {}".format(*threads),
        *(duration(statistics.median(side)) for side in zip(*pairs, strict=True)),
        f"{figure(ratio)}× {'as fast' if faster else 'the time'}",
        f"{figure(min(ratios))}–{figure(max(ratios))}",
        target,
    )


def _once(side: Callable[[], Any]) -> Timed:
    start = time.perf_counter()
    answer = side()
    return answer if isinstance(answer, Timed) else Timed(time.perf_counter() - start, answer)


def _seconds(side: Callable[[], Any]) -> float:
    """The mean of as many runs as fill a tenth of a second."""
    time.sleep(_PAUSE)
    start, runs = time.perf_counter(), [_once(side).seconds]
    while time.perf_counter() - start < 0.1:
        runs.append(_once(side).seconds)
    return statistics.mean(runs)


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def figure(value: float) -> str:
    return f"{value:.0f}" if value >= 20 else f"{value:.1f}" if value >= 3 else f"{value:.2f}"


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{figure(seconds * scale)} {unit}"


def integers(*shape: int, seed: int = 0) -> np.ndarray:
    """Uniform random entries below 10⁶."""
    return np.random.default_rng(seed).integers(0, 10**6, shape)


def random_columns(rows: int, per_row: int, seed: int) -> np.ndarray:
    """Distinct random columns for each row of a square matrix."""
    random = np.random.default_rng(seed)
    columns = np.sort(random.integers(0, rows - per_row + 1, (rows, per_row)), axis=1)
    return columns + np.arange(per_row)


def csr(columns: np.ndarray, values: np.ndarray) -> Any:
    import scipy.sparse

    rows, per_row = columns.shape
    starts = np.arange(0, columns.size + 1, per_row)
    return scipy.sparse.csr_array((values.ravel(), columns.ravel(), starts), shape=(rows, rows))


def numpy_product(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The max-plus product, row by row."""
    return np.array([(row[:, None] + b).max(axis=0) for row in a])


def numpy_map(a: np.ndarray, b: np.ndarray, x: np.ndarray) -> np.ndarray:
    """M for a dense bipartite system."""
    return np.concatenate([(a + x[len(a) :]).max(axis=1), (b + x[: len(a)]).min(axis=1)])
