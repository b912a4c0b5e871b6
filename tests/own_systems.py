"""A kind of system as users write one."""

from dataclasses import dataclass

from bipartite import Part, System
from semiring import Matrix


@dataclass(frozen=True)
class Composed(System):
    A: Matrix
    B: Matrix
    variables = ("x", "y")
    parts = property(lambda self: (Part(self.A, 2), Part(self.B, 0)))

    def with_matrices(self, matrices):
        return Composed(*matrices)
