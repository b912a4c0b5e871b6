import gc
import io
import os
import shlex
import sys

import pytest
from hypothesis import HealthCheck, settings

from bipartite._cli import main
from semiring._kernels import wide
from semiring._runtime import foreign_steps, integers
from semiring._runtime.kernel import Kernel
from semiring.games import solver as game

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# The processes that the tests start would each set a pool of idle threads spinning.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# sympy, numba and Hypothesis make millions of objects that live long, and searching them for
# cycles at Python's usual pace is wasted work.
gc.set_threshold(200_000)


def pytest_sessionfinish():
    """pytest collects garbage several times at the end, and once is enough."""
    gc.collect()
    gc.freeze()


@pytest.fixture(params=["plain", "compiled"])
def kernels(request, monkeypatch):
    """Run a test once on each form of the kernels, whatever the size of its input."""
    compiled = request.param == "compiled"
    monkeypatch.setattr(
        Kernel, "pays", lambda self, work, least, dtype, step=None: compiled and not dtype.hasobject
    )
    if compiled:
        monkeypatch.setattr(wide, "_COMPILE", 0)
        monkeypatch.setattr(foreign_steps, "_PATIENCE", 0)
        for bits in (256, 512, 1024):  # Each takes seconds to compile. See `test_solver.py`.
            monkeypatch.delitem(integers.KERNEL_LIMITS, bits)
        monkeypatch.setattr(game, "_ARCS_WORTH_A_HEURISTIC", 0)


@pytest.fixture
def run(capsys, monkeypatch):
    """Run a command line, and give its output, or its one line of error."""

    def run(line, status=0, given=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(given.encode())))
        found = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert found == status, err
        if status > 1:
            assert (out, err.count("\n")) == ("", 1)
        return err if status > 1 else out

    return run
