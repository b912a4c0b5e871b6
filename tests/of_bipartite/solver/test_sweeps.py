import os
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from contextlib import contextmanager, nullcontext
from itertools import count, islice
from multiprocessing import get_context

import pytest

from bipartite import BipartiteSystem, Failure, solve_many
from semiring import Matrix, MaxPlus


def system(k):
    return BipartiteSystem([[k]], [[k]])


@contextmanager
def dask_executor():
    from dask.distributed import Client, LocalCluster

    options = {"n_workers": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        yield client.get_executor()


@pytest.mark.parametrize(
    "make",
    [nullcontext, lambda: ProcessPoolExecutor(2, get_context("spawn")), dask_executor],
    ids=["here", "processes", "dask"],
)
def test_results_come_in_order_and_a_failure_loses_no_other(make):
    systems = [system(k) for k in range(40)]
    systems[7], systems[21] = Matrix(MaxPlus, [[1, 2]]), (x for x in "cannot be pickled")
    with make() as executor:
        results = list(solve_many(systems, executor, batch_size=6))
    failures = [result for result in results if isinstance(result, Failure)]
    assert [failure.position for failure in failures] == [7, 21]
    assert "must be square" in str(failures[0].error)
    solved = [result.eigenvalue for result in results if not isinstance(result, Failure)]
    assert solved == [k for k in range(40) if k not in (7, 21)]


def test_an_endless_sweep_is_read_only_a_little_ahead():
    counter = count()
    with ThreadPoolExecutor(2) as executor:
        results = solve_many(map(system, counter), executor, batch_size=5, max_batches=3)
        assert [result.eigenvalue for result in islice(results, 12)] == list(range(12))
    assert next(counter) <= 12 + 5 * 3


def test_a_source_that_fails_loses_no_earlier_result():
    seen = []
    with ThreadPoolExecutor(2) as executor, pytest.raises(ValueError, match="not a number"):
        seen.extend(solve_many(map(system, [0, 1, 2, "x"]), executor, batch_size=2))
    assert [result.eigenvalue for result in seen] == [0, 1, 2]


class Fatal:
    """Ends the worker that receives it."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_dead_worker_is_the_executors_error():
    systems, seen = [system(0), system(1), Fatal(), system(3), system(4)], []
    with ProcessPoolExecutor(1, get_context("spawn")) as executor, pytest.raises(BrokenExecutor):
        seen.extend(solve_many(systems, executor, batch_size=2, max_batches=1))
    assert [result.eigenvalue for result in seen] == [0, 1]


@pytest.mark.parametrize("batch_size", [1, 3])
def test_a_pool_that_was_shut_down_raises_its_error(batch_size):
    with ThreadPoolExecutor(1) as executor:
        results = solve_many(map(system, range(5)), executor, batch_size=batch_size)
    with pytest.raises(RuntimeError, match="after shutdown"):
        next(results)


def test_a_shutdown_loses_no_result_that_was_under_way():
    with ThreadPoolExecutor(1) as executor:
        results = solve_many(map(system, count()), executor, batch_size=2, max_batches=3)
        seen = [next(results)]
    with pytest.raises(RuntimeError, match="after shutdown"):
        seen.extend(islice(results, 20))
    assert [result.eigenvalue for result in seen] == list(range(6))


class Troubled(Executor):
    """Runs tasks at once, except that `trouble` settles the futures of the first few."""

    def __init__(self, trouble, tasks):
        self.trouble, self.tasks, self.futures = trouble, tasks, []

    def submit(self, function, /, *arguments):
        future = Future()
        self.futures.append(future)
        if len(self.futures) <= self.tasks:
            self.trouble(future)
        else:
            future.set_result(function(*arguments))
        return future


def test_a_cancelled_task_is_no_failure_of_its_system():
    with pytest.raises(CancelledError):
        next(solve_many([system(1)], Troubled(Future.cancel, 1)))


def test_a_worker_that_dask_lost_is_no_failure_though_the_cluster_recovers():
    from dask.distributed import KilledWorker

    error = KilledWorker("task", None, 3)
    with pytest.raises(KilledWorker):
        next(solve_many([system(1)], Troubled(lambda future: future.set_exception(error), 1)))


def test_workers_that_can_run_nothing_raise_their_error():
    error = ModuleNotFoundError("No module named 'bipartite'")
    executor = Troubled(lambda future: future.set_exception(error), 100)
    with pytest.raises(ModuleNotFoundError):
        next(solve_many([system(1), system(2)], executor))


def test_an_interrupt_cancels_every_task_under_way():
    def interrupt():
        raise KeyboardInterrupt

    executor = Troubled(lambda future: setattr(future, "result", interrupt), 100)
    with pytest.raises(KeyboardInterrupt):
        next(solve_many(map(system, count()), executor, batch_size=1, max_batches=3))
    assert [future.cancelled() for future in executor.futures] == [True] * 3
