"""Whatever state the kernel cache is in, real processes get the right answer."""

import multiprocessing
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import semiring

PRODUCT = """
import numpy as np
from semiring import Matrix, MaxPlus

def product(kind):
    a = np.random.default_rng(0).integers(-2**40, 2**40, (170, 170))
    A = Matrix(MaxPlus, a, dtype=None if kind == "int64" else kind)
    right = np.array_equal((A @ A).to_numpy(float), (a[:, :, None] + a).max(axis=1))
    print("right" if right else "wrong")
"""
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (8192, 8192))\n"
NO_COMPILER = "import numba.core.dispatcher as d; d._FunctionCompiler.compile = None\n"
MOVE_IN = """
import gc, os, sys
gc.disable()
assert "semiring" not in sys.modules
os.chdir(folder)
sys.path.insert(0, folder)
sys.dont_write_bytecode = True
sys.stdout = open(output, "w")
# Without optimisation the cache is the same, and compiling takes half as long.
os.environ.update(NUMBA_CACHE_DIR=cache, NUMBA_OPT="0")
import numba
numba.config.reload_config()
"""

# Loading sympy and numba takes longer than the rest of a process, so a server does it once.
if "forkserver" in multiprocessing.get_all_start_methods():
    PROCESSES = multiprocessing.get_context("forkserver")
    PROCESSES.set_forkserver_preload(["sympy", "numba", "numba.np.arraymath"])
else:
    PROCESSES = multiprocessing.get_context("spawn")


class Installation:
    """A copy of the package, with a cache of its own."""

    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "cache"
        package = Path(semiring.__file__).parent
        shutil.copytree(package, folder / "semiring", ignore=shutil.ignore_patterns("*.kernel"))

    def start(self, code):
        """Begin in a process that has loaded only the other libraries. The result waits for it."""
        with tempfile.NamedTemporaryFile(dir=self.folder, delete=False) as output:
            given = {"folder": str(self.folder), "cache": str(self.cache), "output": output.name}
        process = PROCESSES.Process(target=exec, args=(MOVE_IN + PRODUCT + code, given))
        process.start()

        def finish():
            process.join()
            return Path(output.name).read_text().strip()

        return finish

    def run(self, code="product('int64')"):
        return self.start(code)()

    def run_afresh(self, code, **environment):
        """In a new interpreter, for what depends on how numba loads."""
        environment |= {"NUMBA_CACHE_DIR": str(self.cache), "NUMBA_OPT": "0"}
        command = [sys.executable, "-c", PRODUCT + code]
        options = {"cwd": self.folder, "env": os.environ | environment, "text": True}
        return subprocess.check_output(command, **options).strip()

    def files(self):
        return [path for path in self.cache.rglob("*") if path.is_file()]

    def kernel_file(self, name):
        return self.folder / "semiring" / name


@pytest.fixture
def installed(tmp_path):
    return Installation(tmp_path)


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
def test_an_upgrade_on_a_full_disk(installed):
    assert installed.run("product('float64')") == "right"
    with installed.kernel_file("_kernels/dense.py").open("a") as file:
        file.write("# A later version.\n")
    assert installed.run(FULL_DISK + "product('int64')") == "right"
    assert installed.run() == "right"
    assert not [path for path in installed.files() if "tmp" in path.name]


def test_a_change_to_the_compiler_is_noticed(installed):
    assert installed.run() == "right"
    path = installed.kernel_file("_runtime/compiling/step_lowering.py")
    path.write_text(path.read_text("utf-8").replace("Builder.add", "Builder.sub"), "utf-8")
    assert installed.run() == "wrong"


def test_an_upgrade_under_a_live_process_does_not_cache_the_old_code_as_the_new(installed):
    path = installed.kernel_file("_kernels/dense.py")
    source = path.read_text("utf-8")
    shutil.copy(path, installed.folder / "upgrade")
    path.write_text(source.replace("in range(left.shape[1])", "in range(1)"), "utf-8")
    upgrade = f"import shutil; shutil.copy('upgrade', {str(path)!r})\n"
    assert installed.run(upgrade + "product('int64')") == "wrong"
    assert installed.run() == "right"


def test_damaged_entries_are_compiled_again_and_replaced(installed):
    assert installed.run() == "right"
    for damage in (
        lambda data: b"",
        lambda data: data[:999],
        lambda data: data[:999] + data[:-999],
    ):
        for path in installed.files():
            path.write_bytes(damage(path.read_bytes()))
        assert installed.run() == "right"
    assert installed.run(NO_COMPILER + "product('int64')") == "right"


def test_processes_that_race_and_entries_that_change_places(installed):
    racers = [installed.start(f"product({kind!r})") for kind in ("int64", "float64", "int64")]
    assert [finish() for finish in racers] == ["right"] * 3
    files = sorted(installed.files(), key=lambda path: path.stat().st_size)[-2:]
    for path, content in zip(files, [path.read_bytes() for path in files[::-1]], strict=True):
        path.write_bytes(content)
    assert installed.run("product('int64'); product('float64')") == "right\nright"


def test_without_the_compiler(installed):
    code = """
from semiring import linalg
product('int64')
a = np.random.default_rng(0).integers(0, 9, (140, 140)).astype(object) << 70
A = Matrix(MaxPlus, a)
print((A @ A)[0].tolist() == (a[0, :, None] + a).max(axis=0).tolist())
print(linalg.max_cycle_mean(A).value == 8 << 70)
"""
    assert installed.run_afresh(code, NUMBA_DISABLE_JIT="1") == "right\nTrue\nTrue"


def test_a_thread_that_outlives_the_main_one(installed):
    code = """
import threading
def late():
    threading.main_thread().join()
    A = Matrix(MaxPlus, np.ones((400, 400), int))
    print(A @ A == MaxPlus(1) * A)
threading.Thread(target=late).start()
"""
    assert installed.run_afresh(code, SEMIRING_THREADS="2") == "True"
