"""Hypothesis strategies, and a plain random source of small games."""

from fractions import Fraction
from functools import cache

from hypothesis import strategies as st

from bipartite import BipartiteSystem, SeparatedSystem
from naive import matrix
from semiring import MaxPlus, MinPlus

semirings = st.sampled_from([MaxPlus, MinPlus])
small = st.integers(-9, 9)
fractions = st.builds(Fraction, st.integers(-50, 50), st.integers(1, 12))


def around(*powers):
    return st.builds(
        lambda sign, power, nudge: sign * 2**power + nudge,
        st.sampled_from([1, -1]),
        st.sampled_from(powers),
        st.integers(-2, 2),
    )


# One kind of value serves a whole matrix, so that each storage width is met on its own.
kinds = st.sampled_from(
    [
        small,
        fractions,
        small | around(27, 28),
        small | around(28, 29, 30, 31, 32),
        small | around(59, 60),
        fractions | around(60, 61, 62, 63, 64),
        fractions | around(124, 125, 126, 1100),
    ]
)


@cache  # Hypothesis takes longer to validate a new strategy than to draw from it.
def with_gaps(entry):
    return st.sampled_from([entry, entry | st.none(), st.one_of(entry, st.none(), st.none())])


@st.composite
def rows(draw, height, width, values=None):
    entry = draw(with_gaps(draw(kinds) if values is None else values))
    return [[draw(entry) for _ in range(width)] for _ in range(height)]


def squares(largest=5, values=None):
    return st.integers(1, largest).flatmap(lambda n: rows(n, n, values))


def random_game(random, values=(0, 1, 2), largest=3, degree=2):
    """A bipartite or separated system, with its rows as lists of (variable read, weight)."""
    m, n = random.randint(1, largest), random.randint(1, largest)
    separated = random.random() < 0.5

    def row(choices):
        picked = random.sample(choices, random.randint(1, min(degree, len(choices))))
        return [(j, random.choice(values)) for j in picked]

    max_rows = [row(range(0 if separated else m, m + n)) for _ in range(m)]
    min_rows = [row(range(m + n if separated else m)) for _ in range(n)]

    def block(semiring, lines, columns):
        return matrix(semiring, [[dict(line).get(j) for j in columns] for line in lines])

    first, second = range(m), range(m, m + n)
    b, c = block(MaxPlus, max_rows, second), block(MinPlus, min_rows, first)
    if not separated:
        return BipartiteSystem(b, c), max_rows, min_rows
    a, d = block(MaxPlus, max_rows, first), block(MinPlus, min_rows, second)
    return SeparatedSystem(a, b, c, d), max_rows, min_rows
