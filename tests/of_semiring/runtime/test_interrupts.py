"""Ctrl-C while a library loads leaves the process usable."""

import subprocess
import sys

PROGRAM = """
import signal, sys
import numpy as np
from semiring import Matrix, MaxPlus

class Interrupt:
    def find_spec(self, name, *rest):
        if name == "numba.core.typing.npydecl":
            signal.raise_signal(signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Interrupt())
A = Matrix(MaxPlus, np.ones((200, 200), int))
try:
    A @ A
except KeyboardInterrupt:
    print("stopped")
print((A @ A)[0, 0])
"""


def test_a_product_works_after_ctrl_c_while_numba_loads():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert done.stdout.split() == ["stopped", "2"], done.stderr
