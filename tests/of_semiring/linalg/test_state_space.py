"""State-space systems, against their definition."""

import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import generators
import naive
from semiring import (
    CompleteMaxPlus,
    CompleteMinPlus,
    CycleError,
    Matrix,
    MaxPlus,
    MaxTimes,
    MinPlus,
    PlusTimes,
    StateSpace,
    Vector,
    linalg,
)

SMALL = st.integers(-3, 6)


@st.composite
def matrices(draw, semiring, height, width):
    rows = draw(
        generators.rows(height, width, st.integers(1, 4) if semiring is not MaxPlus else SMALL)
    )
    return Matrix(semiring, [[semiring.zero() if x is None else x for x in row] for row in rows])


@st.composite
def plants(draw, semiring, inputs=2, outputs=2):
    n = draw(st.integers(1, 3))
    shapes = (n, n), (n, inputs), (outputs, n), (outputs, inputs)
    return StateSpace(*(draw(matrices(semiring, *shape)) for shape in shapes))


@given(st.sampled_from([MaxPlus, MinPlus, PlusTimes]), st.data())
def test_simulation_and_connections(semiring, data):
    G, H, U = (data.draw(s) for s in (plants(semiring), plants(semiring), matrices(semiring, 4, 2)))
    Y, h = G.simulate(U).outputs, G.impulse_response(4)
    for step in range(4):
        assert Y[step] == sum((h[step - j] @ U[j] for j in range(step)), h[0] @ U[step])
    assert G.series(H).simulate(U).outputs == H.simulate(Y).outputs
    assert G.parallel(H).simulate(U).outputs == Y + H.simulate(U).outputs
    closed = G.feedback(H, delay=2).simulate(U).outputs
    returned = Matrix.block([[Matrix.zeros(semiring, (2, 2))], [H.simulate(closed).outputs[:2]]])
    assert closed == G.simulate(U + returned).outputs
    assert pickle.loads(pickle.dumps(G)) == G


def test_a_product_that_does_not_commute():
    a, b, c, u = (naive.Words({letter}) for letter in "abcu")
    plant = StateSpace(*(Matrix(naive.Words, [[x]]) for x in (a, b, c)))
    assert plant.simulate([[u], [u]]).outputs[1, 0] == naive.Words({"cabu", "cbu"})


def test_feedback_within_a_step():
    plant = StateSpace(*(Matrix(MaxPlus, [[x]]) for x in (1, 2, 0)))
    assert plant.feedback(Matrix(MaxPlus, [[-2]])).simulate([0, 0]).outputs.tolist() == [[2], [3]]
    with pytest.raises(CycleError):
        plant.feedback(Matrix(MaxPlus, [[0]]))


@given(st.sampled_from([MaxPlus, MinPlus, MaxTimes]), st.data())
def test_raising_any_latest_input_makes_an_output_late(semiring, data):
    plant, due = data.draw(plants(semiring)), data.draw(matrices(semiring, 3, 2))
    answer = plant.latest_inputs(due)
    outputs = plant.simulate(answer.x).outputs
    assert outputs <= due
    assert answer.is_solution == (outputs == due)
    more = semiring({MaxPlus: "1/9", MinPlus: "-1/9", MaxTimes: "10/9"}[semiring])
    free = set()
    for step in range(3):
        for j in range(2):
            now = answer.x[step, j]
            raised = semiring.one() if now == semiring.zero() else now * more
            bump = Matrix.from_triples(semiring, (3, 2), [(step, j, raised)])
            if plant.simulate(answer.x + bump).outputs <= due:
                assert not plant.simulate(bump).outputs.triples()
                free.add(step)
    assert answer.unbounded == tuple(sorted(free))


def test_the_published_line():
    A, B, C = ([[4, "-inf"], [7, 2]], [[1], [5]], [["-inf", 2]])
    plant = StateSpace(*(Matrix(MaxPlus, rows) for rows in (A, B, C)))
    assert plant.simulate([0, 1, 2, 20]).outputs.T.tolist() == [[7, 10, 14, 27]]
    assert plant.latest_inputs(Vector(MaxPlus, [12, 14, 22, 30])).x.T.tolist() == [[4, 7, 15, 23]]
    assert plant.latest_inputs([None, 14, float("inf")]).unbounded == (2,)
    assert plant.simulate([]).outputs.shape == (0, 1)
    with pytest.raises(ValueError, match="start alone makes output 1 at step 1 19"):
        plant.latest_inputs([12], start=[10, 0])
    with pytest.raises(ValueError, match="C must be 2×2"):
        StateSpace(plant.A, plant.B, plant.B)
    with pytest.raises(TypeError, match="MinPlus"):
        StateSpace(plant.A, plant.B.cast(MinPlus), plant.C)


@pytest.mark.parametrize("semiring", [CompleteMaxPlus, CompleteMinPlus])
@given(st.data())
def test_latest_inputs_in_a_complete_semiring_are_the_residual(semiring, data):
    entries = st.sampled_from(["-inf", "-inf", "inf", 0, 1, 5])
    a, b, c, due = data.draw(
        st.tuples(*(st.lists(entries, min_size=n, max_size=n) for n in (4, 2, 2, 3)))
    )
    plant = StateSpace(*(Matrix(semiring, rows) for rows in ([a[:2], a[2:]], [b[:1], b[1:]], [c])))
    zero, one = semiring.zero(), semiring.one()
    pulses = ([one if k == j else zero for k in range(3)] for j in range(3))
    response = Matrix.block([[plant.simulate(pulse).outputs for pulse in pulses]])
    expected, found = (
        linalg.left_residual(response, Vector(semiring, due)),
        plant.latest_inputs(due),
    )
    assert (found.x[:, 0], found.is_solution) == (expected.x, expected.is_solution)
    assert found.unbounded == expected.unbounded


def test_no_due_date_may_be_written_as_text():
    plant = StateSpace(*[Matrix(MaxPlus, [[1]])] * 3)
    assert plant.latest_inputs(["inf", 9]).x.tolist() == [[6], [7]]
