"""z3 crashes the process if two threads use it at once, so this runs in a process of its own."""

import os
import subprocess
import sys

import pytest
import sympy

from semiring._symbolic.atoms import atom_of
from semiring._symbolic.conditions import at_least
from semiring._symbolic.forms import Linear
from semiring._symbolic.prover import Prover

PRELUDE = """
import gc, signal, sys, threading
from concurrent.futures import ThreadPoolExecutor
import z3
from sympy import Max, Min, Ne, symbols
from semiring import MaxPlus, UndecidableError

a, b, c, d = symbols("a b c d")
signal.signal(signal.SIGINT, signal.default_int_handler)

def is_law():
    return MaxPlus(Max(a, b)) * MaxPlus(Min(a, b)) == MaxPlus(a + b)

def is_interrupted(work):
    try:
        work()
    except KeyboardInterrupt:
        return True
    return False
"""

ERRORS_OUTLIVE_THREADS = """
left = MaxPlus(Max(a, Min(b + 1, c), Min(d, a + 1)))
right = MaxPlus(Min(Max(a, d - 2), Max(b, c)))
freed = []
free = z3.Solver.__del__
z3.Solver.__del__ = lambda solver: (freed.append(1), free(solver))
with ThreadPoolExecutor(4) as pool:
    futures = [pool.submit(lambda: left <= right) for _ in range(40)]
    while futures:
        assert isinstance(futures.pop(0).exception(), UndecidableError)
        gc.collect(1)
gc.collect()
assert not freed
"""

CTRL_C_AT_ANY_CALL = """
from semiring._symbolic.conditions import at_least, new_level
from semiring._symbolic.prover import Prover

x, y = new_level(), new_level()
question = at_least(x, y, strict=True)

def ask(moment):
    '''Ctrl-C at one call or return of the main thread, and at each later one until it acts.'''
    def press(frame, event, argument):
        nonlocal moment
        if (moment := moment - 1) < 0:
            presses.append(event)
            signal.raise_signal(signal.SIGINT)

    sys.setprofile(press)
    try:
        Prover().model_of(question)
    finally:
        sys.setprofile(None)

assert is_law()
sys.unraisablehook = lambda lost: swallowed.append(lost.object)
for moment in range(0, 10_000, 5):
    presses, swallowed = [], []
    assert (is_interrupted(lambda: ask(moment)) or bool(swallowed)) == bool(presses)
    assert "z3" not in repr([getattr(each, "__module__", "") for each in swallowed])
    assert threading.active_count() == 1
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    model = Prover().model_of(question)
    assert model[next(iter(x.atoms))] > model[next(iter(y.atoms))]
    if not presses:
        break
assert moment > 100
"""

CTRL_C_DURING_CLEAN_UP = """
pigeons = symbols("q:14", integer=True)
hard = [Ne(x, y) for k, x in enumerate(pigeons) for y in pigeons[:k]]
hard += [x >= 1 for x in pigeons] + [x <= 13 for x in pigeons]
check, interrupt, stops = z3.Solver.check, z3.Solver.interrupt, []

def press_and_check(solver):
    signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
    return check(solver)

def press_and_interrupt(solver):
    stops.append(1)
    signal.raise_signal(signal.SIGINT)
    interrupt(solver)

z3.Solver.check, z3.Solver.interrupt = press_and_check, press_and_interrupt
assert is_interrupted(lambda: MaxPlus(a).star(assuming=hard))
assert stops and threading.active_count() == 1
z3.Solver.check = check
"""

A_HANDLER_THAT_DOES_NOT_RAISE = """
presses, check = [], z3.Solver.check
noticed = threading.Event()
signal.signal(signal.SIGINT, lambda *_: noticed.set())

def press_and_check(solver):
    signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
    presses.append(noticed.wait(60))
    return check(solver)

z3.Solver.check = press_and_check
assert is_law() and presses and all(presses)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_z3_survives_threads_and_ctrl_c():
    """One process serves for all, since it takes longer to start than they do."""
    scenes = (
        ERRORS_OUTLIVE_THREADS,
        CTRL_C_AT_ANY_CALL,
        CTRL_C_DURING_CLEAN_UP,
        A_HANDLER_THAT_DOES_NOT_RAISE,
    )
    script = PRELUDE + "".join(f"{scene}print(is_law(), flush=True)\n" for scene in scenes)
    run = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=300, check=False
    )
    assert (run.returncode, run.stdout.split(), run.stderr) == (0, ["True"] * len(scenes), "")


def test_provers_that_take_turns_keep_their_own_facts():
    """Both call their first unknown by one name."""
    signs = (sympy.Symbol("p", positive=True), sympy.Symbol("n", negative=True))
    questions = [at_least(Linear.of(atom_of(x)), Linear(0)) for x in signs]
    first, second = Prover(), Prover()
    for _ in range(2):
        assert first.is_possible(questions[0])
        assert not second.is_possible(questions[1])
        assert not second.is_possible(questions[1])
