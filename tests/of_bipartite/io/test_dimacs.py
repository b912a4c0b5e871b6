import io

import pytest

from bipartite import InputError, solve
from bipartite.io import load, read_arcs
from format_checks import of

ARCS = [[1, 2, 3], [2, 1, 4]]


def arcs_of(text):
    labels, causes, effects, times, _ = read_arcs(load(io.BytesIO(text.encode())))
    return [[labels[i], labels[j], time] for i, j, time in zip(causes, effects, times, strict=True)]


@pytest.mark.parametrize("comment", ["c-----", "c", "c text", "C=====", "cFILE: x", " c\tx", "#x"])
def test_a_line_that_starts_with_c_is_a_comment(comment):
    assert arcs_of(f"{comment}\np sp 2 2\na 1 2 3\n{comment}\na 2 1 4\n{comment}") == ARCS


def test_a_comment_cannot_hide_an_arc():
    with pytest.raises(InputError, match="declares 2 arcs, but 1 follow"):
        arcs_of("p sp 2 2\na 1 2 3\nca 2 1 4\n")


@pytest.mark.parametrize("name", ["", "two words", "n" * 300, "sp" + " " * 300], ids=len)
def test_the_problem_has_any_name(name):
    assert arcs_of(f"p {name} 2 2\na 1 2 3\na 2 1 4\n") == ARCS


@pytest.mark.parametrize("rest", ["", "2", "sp 2", "sp 2 -2", "sp 2 2" + " " * 200 + "x"], ids=len)
def test_the_problem_ends_in_two_counts(rest):
    with pytest.raises(InputError, match="line 1: expected `p name nodes arcs`"):
        arcs_of(f"p {rest}\na 1 2 3\na 2 1 4\n")


def test_a_line_that_marks_a_source_is_passed_over():
    assert solve(of("p sp 3 3\nn 1\na 1 2 5\na 2 3 1\na 3 1 3\n")).eigenvalue == 3


@pytest.mark.parametrize(
    ("text", "message"),
    {
        "p edge 3 3\ne 1 2\ne 2 3\ne 3 1\n": "line 2: .*a graph with no weights",
        "c x\np col 2 1\nc y\ne 1 2": "line 4: .*a graph with no weights",
        "p sp 2 2\na 1 2\na 2 1": "a graph with no weights",
        "p tw 3 2\n1 2\n2 3": "an undirected graph with no weights",
        "p edge 2 1\ne 1 2 5": "edges have no direction",
        "p cnf 2 2\n1 -2 0\n2 1 0": "a formula of logic",
        "p max 2 1\nn 1 s\nn 2 t\na 1 2 5": "a problem of flows",
        "p min 2 1\na 1 2 0 4 7": "a problem of flows",
        "p sp 2 1\na 1 3 5": "line 2: the head `3` is no node from 1 to 2",
        "p sp 2 1\na 1 2 inf": "line 2: .* not finite",
        "p sp 2 1\na 1 2 5 -1": "line 2: the delay is negative",
        "p sp 2 2\na 1 2 5 1\na 2 1 5": "line 3: .* has 3 entries, row 1 has 4",
        "p sp 2 1\nc\nx 1 2 5": "line 3: expected `a tail head",
        "p sp 99999999999 1\na 1 2 5": "size limit",
    }.items(),
)
def test_other_kinds_of_file_are_called_what_they_are(text, message):
    with pytest.raises(InputError, match=message):
        of(text)


@pytest.mark.parametrize("text", ["p 1 2\nn 3 4", "p q\na 1 2\nb 3 4"])
def test_labels_that_look_like_its_letters(text):
    assert of(text).A.tolist() == [[1, 2], [3, 4]]
