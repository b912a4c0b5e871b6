"""A kind of system that a user adds, with public names only."""

from dataclasses import dataclass

import pytest

from bipartite import (
    InputError,
    Part,
    SeparatedSystem,
    System,
    orbit_algorithm,
    power_algorithm,
    read,
    solve,
    write,
)
from semiring import Matrix, MaxPlus, MinPlus


@dataclass(frozen=True)
class Composed(System):
    """x′ = A ⊗ (B ⊗′ x), in one step."""

    A: Matrix
    B: Matrix
    first: int = 2
    variables = ("p", "q")

    @property
    def parts(self):
        return Part(self.A, self.first), Part(self.B, 0)

    def with_matrices(self, matrices):
        return Composed(*matrices)


A, B = Matrix(MaxPlus, [[1, 4, 0], [2, 0, 3]]), Matrix(MinPlus, [[0, 2], [5, 1], [3, 3]])


def test_every_algorithm_takes_it(tmp_path):
    system = Composed(A, B)
    empty = Matrix.zeros(MaxPlus, (2, 2)), Matrix.zeros(MinPlus, (3, 3))
    rate = 2 * solve(SeparatedSystem(empty[0], A, B, empty[1])).eigenvalue
    assert system([0, 0]).tolist() == [5, 6]
    assert solve(system).eigenvalue == power_algorithm(system).eigenvalue == rate
    vector = orbit_algorithm(system, rate).eigenvector
    assert system.normalized(rate)(vector) == vector
    write(system, tmp_path / "own.txt")
    assert solve(read(tmp_path / "own.txt")).eigenvalue == rate


def test_parts_that_make_no_game_are_refused():
    with pytest.raises(InputError, match="part 1 of Composed reads past the 5 nodes"):
        solve(Composed(A, B, 3))
    with pytest.raises(InputError, match="row 1 of part 2 of Composed has no finite entry"):
        solve(Composed(A, Matrix.zeros(MinPlus, (3, 2))))
