"""Solve many systems, here or on any executor."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sized
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from typing import cast

from bipartite._arguments import read_count, require_executor
from bipartite.solver.solution import Solution, solve
from bipartite.systems.game import Solvable
from bipartite.systems.system import System
from semiring._internal import Display, thread_count


@dataclass(frozen=True)
class Failure:
    """Stands in a sweep's results for a system that could not be solved.

    Attributes:
        position: The system's index in the sweep, from 0.
        error: What went wrong.
    """

    position: int
    error: Exception


_Results = list[Solution | Exception]
_Job = tuple[list[Solvable], Future[_Results]]


def solve_many(
    systems: Iterable[Solvable],
    executor: Executor | None = None,
    *,
    batch_size: int = 128,
    max_batches: int | None = None,
    progress: bool = False,
) -> Iterator[Solution | Failure]:
    """Solve each system, lazily and in order. One that fails gives a `Failure` in its place.

    An error of the executor itself, such as a dead worker or a shutdown, is raised after the
    results that come before it.

    Args:
        systems: Any iterable. It is read only as far as results are asked for, plus the batches
            under way.
        executor: Where batches run: a process pool, or a Dask client's `get_executor()`. Without
            one, systems are solved here, one at a time.
        batch_size: The systems in one task. Lower it for large systems.
        max_batches: The tasks under way at once. It defaults to twice this machine's processors;
            raise it for a cluster.
        progress: Whether to show a bar, if standard error is a terminal.

    >>> from bipartite import BipartiteSystem
    >>> [answer.eigenvalue for answer in solve_many(BipartiteSystem([[a]], [[0]]) for a in (1, 2))]
    [1/2, 1]
    """
    window, size = read_window(executor, max_batches), read_count(batch_size, "batch_size", 1)
    source = iter(systems)
    results = map(_attempt, source) if executor is None else _remote(source, executor, size, window)
    return _numbered(results, len(systems) if isinstance(systems, Sized) else None, progress)


def read_window(executor: Executor | None, max_batches: int | None) -> int:
    """How many tasks may be under way at once."""
    require_executor(executor)
    return read_count(2 * thread_count() if max_batches is None else max_batches, "max_batches", 1)


def _numbered(
    results: Iterator[Solution | Exception], total: int | None, progress: bool
) -> Iterator[Solution | Failure]:
    with closing(Display("solving", enabled=progress)) as display:
        display.total = total
        for position, result in enumerate(results):
            display.done = position + 1
            yield Failure(position, result) if isinstance(result, Exception) else result


def _attempt(system: Solvable) -> Solution | Exception:
    try:
        return solve(cast("System", system))
    except Exception as error:
        return error


def _solve_batch(batch: list[Solvable]) -> _Results:
    return [_attempt(system) for system in batch]


def _remote(
    source: Iterator[Solvable], executor: Executor, size: int, window: int
) -> Iterator[Solution | Exception]:
    jobs: deque[_Job] = deque()
    interruption: Exception | None = None
    try:
        while interruption is None:
            batch: list[Solvable] = []
            try:
                batch.extend(islice(source, size))
            except Exception as error:
                interruption = error  # Raised once the systems before it have their results.
            if not batch:
                break
            jobs.append(_submit(executor, batch))
            while len(jobs) >= window:
                yield from _collect(executor, jobs)
        while jobs:
            yield from _collect(executor, jobs)
    finally:
        for _, future in jobs:
            future.cancel()
    if interruption is not None:
        raise interruption


def _submit(executor: Executor, batch: list[Solvable]) -> _Job:
    try:
        return batch, executor.submit(_solve_batch, batch)
    except Exception as error:
        refused: Future[_Results] = Future()  # It waits its turn, so no earlier result is lost.
        refused.set_exception(error)
        return batch, refused


def _collect(executor: Executor, jobs: deque[_Job]) -> _Results:
    """The first job's results, or none if it was put back as one job a system."""
    batch, future = jobs[0]  # It stays in the queue, so that an interrupt cancels it too.
    try:
        results = future.result()
    except Exception as error:
        # Dask is optional, so its error goes by name. It hits every task that the worker held.
        killed = type(error).__name__ == "KilledWorker"
        if killed or isinstance(error, BrokenExecutor | CancelledError):
            raise
        # Executors share no error for "shut down" or "cannot pickle". An empty task tells them
        # apart: if that fails too, no system is to blame.
        executor.submit(_solve_batch, []).result()
        results = [error] if len(batch) == 1 else []
    jobs.popleft()
    if not results:
        # One system, such as one that does not pickle, may have failed the batch. Send each alone.
        jobs.extendleft(reversed([_submit(executor, [system]) for system in batch]))
    return results
