"""Cut a batch into chunks, and solve those on this machine's cores or on an executor."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import CancelledError, Executor, Future
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from bipartite._arguments import Rows, TropicalMatrix, read_count, require_executor
from bipartite._arrays import Array
from bipartite.errors import BipartiteError, InputTypeError, own_errors
from bipartite.solver.batch.blocks import answers_of
from bipartite.solver.batch.integers import groups_of
from bipartite.solver.batch.kinds import Kind, Layout
from bipartite.solver.batch.result import Answers, BatchSolution
from bipartite.solver.batch.stacks import Stack, at_position, common_length
from bipartite.systems.system import System
from semiring._internal import Display, Report, run_all, spans, thread_count

# A chunk has about so many entries: few enough for the cache, and enough to outweigh Python's part.
_ENTRIES = 1 << 16

_Groups: TypeAlias = list[tuple[Array, Answers]]
"""Answers, each with the positions of their systems."""


@own_errors
def solve_batch(
    kind: type[System],
    *arrays: TropicalMatrix | Rows | Iterable[TropicalMatrix | Rows],
    progress: bool = False,
    executor: Executor | None = None,
    max_batches: int | None = None,
) -> BatchSolution:
    """Solve N systems of one shape exactly, on all cores, and check every answer.

    Args:
        kind: `BipartiteSystem`, `SeparatedSystem`, `LinearSystem[MaxPlus]` or
            `LinearSystem[MinPlus]`. A plain `LinearSystem` is max-plus.
        arrays: For each matrix of that kind, an array of the shape (N, rows, columns) or a list of
            N matrices. A lone matrix serves all systems. Entries are rationals, with −∞ for ε and
            +∞ for τ, and a float is the decimal that it prints as.
        progress: Whether to show a bar, if standard error is a terminal.
        executor: Where the work runs, as for `solve_many`. Without one, it runs on threads here.
        max_batches: The tasks under way at once on the executor, as for `solve_many`.

    Raises:
        InputError: Some system is not valid. The message names the first such.

    >>> from bipartite import BipartiteSystem
    >>> found = solve_batch(BipartiteSystem, [[[1]], [[2]], [[3]]], [[0]])
    >>> found.numerators[:, 0], found.denominators[:, 0], found[2].eigenvalue
    (array([1, 1, 3]), array([2, 1, 2]), 3/2)
    """
    require_executor(executor)
    window = 2 * thread_count() if max_batches is None else max_batches
    window = read_count(window, "max_batches", 1)
    known = Kind.of(kind)
    if len(arrays) != len(known.roles):
        names = ", ".join(role.name for role in known.roles)
        raise InputTypeError(
            f"a batch of {known.system.__name__} takes one array for each of its matrices "
            f"({names}), but got {len(arrays)}"
        )
    stacks = list(map(Stack.of, known.roles, arrays))
    count = common_length(stacks)
    if not all(stack.shape for stack in stacks):  # An empty list shows no shape.
        return BatchSolution(*Answers.blank(0, 0))
    layout = Layout.of(known, [stack.shape for stack in stacks])

    def chunk(span: tuple[int, int]) -> _Chunk:
        return _Chunk(known, layout, [stack.part(*span) for stack in stacks], range(*span))

    tasks = spans(count, _ENTRIES // len(layout.graph.heads))
    collector = _Collector(count, layout.graph.size, progress)
    try:
        if executor is None:
            _run_here(chunk, tasks, collector)
        else:
            _run_on(executor, map(chunk, tasks), window, collector)
    finally:
        collector.display.close()
    return BatchSolution(*collector.answers)


@dataclass(frozen=True)
class _Chunk:
    kind: Kind
    layout: Layout
    stacks: Sequence[Stack]
    positions: range

    def solve(self, report: Report = lambda done, total: None) -> _Groups:
        try:
            return self._groups(report)
        except BipartiteError:
            self._name_the_first_fault()
            raise

    @own_errors
    def _groups(self, report: Report) -> _Groups:
        arrays = [stack.entries() for stack in self.stacks]
        zeros = [role.zero for role in self.kind.roles]
        groups = groups_of(arrays, zeros, np.arange(self.positions.start, self.positions.stop))
        return [(places, answers_of(self.layout, systems, report)) for places, systems in groups]

    def _name_the_first_fault(self) -> None:
        """Whole arrays show only that there is one. The constructor says where and what it is."""
        for index, position in enumerate(self.positions):
            try:
                self.kind.game([stack.matrix(index) for stack in self.stacks])
            except BipartiteError as error:
                raise at_position(error, position) from None


class _Collector:
    """Gathers answers from any thread, and shows how many there are."""

    def __init__(self, count: int, size: int, progress: bool) -> None:
        self.answers = Answers.blank(count, size)
        self.display = Display("solving", enabled=progress)
        self.display.total = count
        self._lock = threading.Lock()

    def add(self, groups: _Groups) -> None:
        with self._lock:
            for positions, answers in groups:
                self.answers = self.answers.including(positions, answers)
                self.display.done += len(positions)


def _run_here(
    chunk: Callable[[tuple[int, int]], _Chunk],
    tasks: Sequence[tuple[int, int]],
    collector: _Collector,
) -> None:
    faults: dict[tuple[int, int], BipartiteError] = {}
    stopped = threading.Event()

    def give_up_if_stopped(done: int, total: int) -> None:
        if stopped.is_set():
            raise CancelledError

    def work(task: tuple[int, int]) -> None:
        try:
            collector.add(chunk(task).solve(give_up_if_stopped))
        except BipartiteError as error:
            faults[task] = error
            raise
        except CancelledError:
            return
        except KeyboardInterrupt:
            stopped.set()
            raise

    try:
        run_all(work, tasks)
    except BipartiteError:
        # Chunks start in order and each runs to its end, but a later one may have failed sooner.
        raise faults[min(faults)] from None
    finally:
        stopped.set()


def _run_on(
    executor: Executor, chunks: Iterable[_Chunk], window: int, collector: _Collector
) -> None:
    jobs: deque[Future[_Groups]] = deque()

    def collect_down_to(count: int) -> None:
        while len(jobs) > count:
            collector.add(jobs[0].result())  # It stays queued, so that an interrupt cancels it too.
            jobs.popleft()

    try:
        for chunk in chunks:
            jobs.append(executor.submit(chunk.solve))
            collect_down_to(window - 1)
        collect_down_to(0)
    finally:
        for job in jobs:
            job.cancel()
