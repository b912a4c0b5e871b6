from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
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
    systems[7], systems[21] = Matrix(MaxPlus, [["-inf"]]), (x for x in "cannot be pickled")
    with make() as executor:
        results = list(solve_many(systems, executor, batch_size=6))
    failures = [result for result in results if isinstance(result, Failure)]
    assert [failure.position for failure in failures] == [7, 21]
    assert "no finite entry" in str(failures[0].error)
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
