"""Cut a batch into chunks, and solve those on this machine's cores or on an executor."""

from __future__ import annotations

import math
import threading
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import CancelledError, Executor, Future
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias, get_origin

import numpy as np

from bipartite._arguments import Rows, TropicalMatrix, require_shape
from bipartite._arrays import Array
from bipartite.errors import BipartiteError, InputError, InputTypeError, own_errors
from bipartite.solver.batch.blocks import answers_of
from bipartite.solver.batch.integers import groups_of
from bipartite.solver.batch.result import BatchSolution
from bipartite.solver.batch.stacks import Role, Stack, at_position, common_length
from bipartite.solver.sweeps import read_window
from bipartite.systems.bipartite import BipartiteSystem
from bipartite.systems.game import Game, game_of
from bipartite.systems.linear import LinearSystem, as_system
from bipartite.systems.separated import SeparatedSystem
from bipartite.systems.system import System
from semiring import MaxPlus, MinPlus, notation
from semiring._internal import Display, Report, run_all, spans

# A chunk has about so many entries: few enough for the cache, and enough to outweigh Python's part.
_ENTRIES = 1 << 16

_SEMIRINGS: dict[object, list[type]] = {
    BipartiteSystem: [MaxPlus, MinPlus],
    SeparatedSystem: [MaxPlus, MaxPlus, MinPlus, MinPlus],
    LinearSystem: [MaxPlus],
    LinearSystem[MaxPlus]: [MaxPlus],
    LinearSystem[MinPlus]: [MinPlus],
}
"""For each kind of batch, those of the matrices A, B, … that its constructor takes."""

_Build: TypeAlias = Callable[..., System]
_Groups: TypeAlias = list[tuple[Array, tuple[Array, ...]]]
"""For each group of systems, their positions and their rows of a `BatchSolution`."""


@own_errors
def solve_batch(
    kind: type[System] | System,
    *arrays: TropicalMatrix | Rows | Iterable[TropicalMatrix | Rows],
    progress: bool = False,
    executor: Executor | None = None,
    max_batches: int | None = None,
) -> BatchSolution:
    """Solve N systems of one shape exactly, on all cores, and check every answer.

    Args:
        kind: `BipartiteSystem`, `SeparatedSystem`, `LinearSystem[MaxPlus]` or
            `LinearSystem[MinPlus]`. A plain `LinearSystem` is max-plus. Or a system of any kind as
            the pattern, whose `parts` give the matrices' number, shapes and semirings.
        arrays: For each of those matrices, an array of the shape (N, rows, columns) or a list of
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
    window = read_window(executor, max_batches)
    system, roles = _read_kind(kind)
    if len(arrays) != len(roles):
        name = getattr(system, "__name__", type(kind).__name__)
        raise InputTypeError(
            f"a batch of {name} takes one array for each of its matrices "
            f"({', '.join(role.name for role in roles)}), but got {len(arrays)}"
        )
    stacks = list(map(Stack.of, roles, arrays))
    count = common_length(stacks)
    if not all(stack.shape for stack in stacks):  # An empty list shows no shape.
        return BatchSolution(*_Collector(0, 0, progress=False).arrays)
    layout = _layout(system, stacks)
    chunks = [
        _Chunk(system, layout, [stack.part(*span) for stack in stacks], range(*span))
        for span in spans(count, _ENTRIES // len(layout.graph.heads))
    ]
    collector = _Collector(count, layout.size, progress)
    with closing(collector.display):
        if executor is None:
            _run_here(chunks, collector)
        else:
            _run_on(executor, chunks, window, collector)
    return BatchSolution(*collector.arrays)


def _read_kind(kind: object) -> tuple[_Build, list[Role]]:
    if isinstance(kind, System):
        parts = enumerate(as_system(kind)._typed_parts(), 1)
        return partial(_like, kind), [Role(f"part {k}", part.matrix.semiring) for k, part in parts]
    system = get_origin(kind) or kind
    if not isinstance(system, type) or kind not in _SEMIRINGS:
        shown = kind.__name__ if isinstance(kind, type) else notation.brief(repr(kind))
        raise InputTypeError(
            "the kind of a batch is BipartiteSystem, SeparatedSystem, LinearSystem[MaxPlus], "
            f"LinearSystem[MinPlus] or an example of any System, not {shown}"
        )
    return system, list(map(Role, "ABCD", _SEMIRINGS[kind]))


def _like(example: System, *matrices: TropicalMatrix) -> System:
    for k, (new, (old, _)) in enumerate(zip(matrices, example.parts, strict=True), 1):
        require_shape(f"part {k}", new, old.shape, "the example is the pattern")
    system = example.with_matrices(matrices)
    system._check_parts()
    return system


def _layout(system: _Build, stacks: Sequence[Stack]) -> Game:
    """The game of an example system whose entries are 0, 1, 2, …."""
    matrices, count = [], 0
    for stack in stacks:
        places = np.arange(count, count := count + math.prod(stack.shape))
        matrices.append(stack.role.read(places.reshape(stack.shape)))
    game = game_of(system(*matrices))
    if game.graph.denominator != 1 or sorted(game.graph.weights.tolist()) != list(range(count)):
        raise InputError(
            "a batch needs a `with_matrices` whose result has those matrices as its parts"
        )
    return replace(game, names=tuple)  # A lambda would not pickle.


@dataclass(frozen=True)
class _Chunk:
    system: _Build
    layout: Game
    stacks: Sequence[Stack]
    positions: range

    def solve(self, report: Report = lambda done, total: None) -> _Groups:
        try:
            return self._groups(report)
        except BipartiteError:
            # Whole arrays show only that there is a fault. The constructor says where and what.
            for index, position in enumerate(self.positions):
                try:
                    self.system(*[stack.matrix(index) for stack in self.stacks])
                except BipartiteError as error:
                    raise at_position(error, position) from None
            raise

    @own_errors
    def _groups(self, report: Report) -> _Groups:
        arrays = [stack.entries() for stack in self.stacks]
        zeros = [-np.inf if stack.role.semiring is MaxPlus else np.inf for stack in self.stacks]
        groups = groups_of(arrays, zeros, np.arange(self.positions.start, self.positions.stop))
        return [(places, answers_of(self.layout, systems, report)) for places, systems in groups]


class _Collector:
    """Fills the arrays of a `BatchSolution` from any thread, and shows how far it is."""

    def __init__(self, count: int, size: int, progress: bool) -> None:
        self.arrays: list[Array] = [
            np.zeros(count, bool),
            *(np.zeros((count, size), np.int64) for _ in range(3)),
            np.zeros(count, np.int64),
            np.zeros((count, size), np.min_scalar_type(-max(size, 1))),
        ]
        self.display = Display("solving", enabled=progress)
        self.display.total = count
        self._lock = threading.Lock()

    def add(self, groups: _Groups) -> None:
        with self._lock:
            for positions, answers in groups:
                for k, rows in enumerate(answers):
                    if rows.dtype.hasobject:
                        self.arrays[k] = self.arrays[k].astype(object, copy=False)
                    self.arrays[k][positions] = rows
                self.display.done += len(positions)


def _run_here(chunks: Sequence[_Chunk], collector: _Collector) -> None:
    faults: dict[int, BipartiteError] = {}
    stopped = threading.Event()

    def give_up_if_stopped(done: int, total: int) -> None:
        if stopped.is_set():
            raise CancelledError

    def work(chunk: _Chunk) -> None:
        try:
            collector.add(chunk.solve(give_up_if_stopped))
        except BipartiteError as error:
            faults[chunk.positions.start] = error
            raise
        except CancelledError:
            return
        except KeyboardInterrupt:
            stopped.set()
            raise

    try:
        run_all(work, chunks)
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
