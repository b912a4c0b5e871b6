"""One matrix among labels and remarks, and empty cells as absent entries."""

import io
import json

import numpy as np
import pytest

from bipartite import BipartiteSystem, InputError, LinearSystem, read_matrix
from format_checks import (
    mutations,
    noted,
    of,
    reads_or_refuses_in_one_line,
    refused_in_little_memory,
)
from semiring import Matrix, MaxPlus, MinPlus

E = "-inf"
M = Matrix(MaxPlus, [[E, 4], [3, "3/2"]])


def linear(rows, names=None):
    return LinearSystem(Matrix(MaxPlus, rows), names)


@pytest.mark.parametrize("names", ["p q", "1 2", "101 102", "e tau", "inf x", "A B"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|", " "])
@pytest.mark.parametrize(
    "text",
    [
        '"",P,Q\nP,-inf,4\nQ,3,1.5',
        "P,Q\nP,-inf,4\nQ,3,1.5",
        "Times of 2024\n\nstop,Q,P\n\nP,4,-inf\n\nQ,1.5,3\n\nSource: my notes of 12 May",
        'P,Q,stop,remark\n-inf,4,P,"a = [1 (50% #2\nmore"\n3,1.5,Q,',
        'no,stop,note,P,Q\n7th,P,"",-inf,4\n8th,Q,2nd,3,1.5',
        "id,stop,P,Q\n0,P,-inf,4\n1,Q,3,1.5",
    ],
)
def test_by_labels(names, separator, text):
    p, q = names.split()
    system, notes = noted(text.replace("P", p).replace("Q", q).replace(",", separator))
    assert system == LinearSystem(M, [p, q])
    assert list(system.variables) == [p, q]
    assert ("order of its rows" in notes) == ("Q,P" in text)


@pytest.mark.parametrize(
    "text",
    [
        ",,,\n,,p,q\n,p,-inf,4\n,q,3,1.5",
        ";p;q\np;ε;4\nq;3;1,5",
        "| | q | p |\n|---|---|---|\n| p | 4 | -inf |\n| q | 1.5 | 3 |",
        "   p    q name\n0 -inf 4 p\n1 3 1.5 q",
        "  name  p  q\n0 p -inf 4\n1 q 3 1.5",
        ",q,p\np,4,-inf # a comment\nq,1.5,3",
        "x = 4\nA =\n  q p\np x -inf\nq 1.5 3",
        "p,q\n-inf,4\n3,1.5",
        "p,-inf,4\nq,3,1.5",
        "p,-inf,4,\nq,3,1.5,new",
        "p,q,remark\n-inf,4,2nd\n3,1.5,",
        "remark,p,q\n,-inf,4\n12 trains,3,1.5",
        "p,q,why\n-inf,4,2nd try\n3,1.5,",
        "p,why,q\n-inf,,4\n3,new,1.5",
        "1,p,-inf,4\n2,q,3,1.5",
        "id,stop,x,y\n1,p,-inf,4\n2,q,3,1.5",
        '"","p","q"\n"1",-Inf,4\n"2",3,1.5',
        '"p" "q"\n"1" -Inf 4\n"2" 3 1.5',
        "p q\n0 -inf 4\n1 3 1.5",
        "-inf,4,p\n\n3,1.5,q",
    ],
)
def test_other_layouts(text):
    assert of(text).A == M


def test_what_labels_and_corners_say():
    assert list(of(",'=a,'-b\n'=a,1,2\n'-b,3,4").variables) == ["=a", "-b"]
    assert Matrix(MinPlus, [[1, 2], [3, 4]]) == of("min-plus,p,q\np,1,2\nq,3,4").A
    assert of("0,1,2\n1,0,3\n2,3,0").size == of("-inf,1,2\n1,0,3\n2,3,0").size == 3


def test_a_pair_stays_as_it_stands():
    text = "A,q,p\np,1,2\nq,3,4\n\nB,p,q\nq,5,6\np,7,8"
    system, notes = noted(text)
    assert system == BipartiteSystem([[1, 2], [3, 4]], [[5, 6], [7, 8]])
    assert "as they stand" in notes
    assert Matrix(MaxPlus, [[2, 1], [4, 3]]) == of(text, matrix="A").A


def test_a_large_labelled_matrix():
    values, names = np.random.default_rng(0).integers(0, 99, (60, 60)), [f"s{k}" for k in range(60)]
    lines = [["", *names[::-1]], *([n, *row[::-1]] for n, row in zip(names, values, strict=True))]
    assert of("\n".join(",".join(map(str, line)) for line in lines)) == linear(values, names)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (",4\n3,", [[E, 4], [3, E]]),
        (",,\n,1,\n,,", [[E, E, E], [E, 1, E], [E, E, E]]),
        ("1;;2,5\n;;\n;3;", [[1, E, 2.5], [E, E, E], [E, 3, E]]),
        ("\t4\n\t\n", [[E, 4], [E, E]]),
        ("p,q,r\n,1,\n,,\n2,,", [[E, 1, E], [E, E, E], [2, E, E]]),
        ("p,,1,\nq,,,\nr,,2,", [[E, 1, E], [E, E, E], [E, 2, E]]),
        (",p,q,r\np,,1\nq\nr,2,,", [[E, 1, E], [E, E, E], [2, E, E]]),
        ("Times\n,4\n3,\n", [[E, 4], [3, E]]),
        ("# a, comment\n,4\n3,\n", [[E, 4], [3, E]]),
    ],
)
def test_empty_cells(text, rows):
    system, notes = noted(text, empty_as_absent=True)
    assert Matrix(MaxPlus, rows) == system.A
    assert "columns are headed" in notes if text.startswith("p,q,r") else not notes


@pytest.mark.parametrize(
    "texts",
    [
        ("1,,\n,2,", "3,\n,4\n5,6"),
        (",p,q,r\np,1,,\nq,,2,", ",p,q\np,3,\nq,,4\nr,5,6"),
        ("1,,\n,2,\n,,\n3,,\n,4,\n5,6,",),
        ("A =\n1,,\n,2,\nB =\n3,\n,4\n5,6",),
    ],
)
def test_empty_cells_in_a_pair(texts):
    pair = BipartiteSystem([[1, E, E], [E, 2, E]], [[3, "inf"], ["inf", 4], [5, 6]])
    assert of(*texts, empty_as_absent=True) == pair


def test_doubts_about_empty_cells():
    assert "A1:B2" in noted(",4,\n3,,", empty_as_absent=True)[1]
    with pytest.raises(InputError, match="labels or entries"):
        of(",5,7\n5,,3\n7,3,", empty_as_absent=True)
    for text in (
        ",p,q\np,,4\nq,3,1",
        "1,,2\n1,2,3\n1,2,3",
        "1,\n2,3",
        ",4\n3,",
        "1\t\t2\n1\t2\t3\n1\t2\t3",
    ):
        with pytest.raises(InputError, match="--empty-as-absent"):
            of(text)


def test_a_small_file_cannot_ask_for_a_huge_table():
    refused_in_little_memory(
        "1" + "," * 9000 + "1\n" + "1\n" * 9000, "size limit", empty_as_absent=True
    )


@pytest.mark.parametrize("empty_as_absent", [False, True])
@pytest.mark.parametrize("text", [b"T\n,q,p,note\np,,4,x\nq,3,1,\n", b"1,,\n,2,\n,,\n3,\n,4\n5,6"])
def test_mutations(text, empty_as_absent):
    for content in mutations(text, 200):
        assert reads_or_refuses_in_one_line(content, empty_as_absent=empty_as_absent)


@pytest.mark.parametrize(
    "text",
    [
        "A =\nA,1\n1,5\n2,6\nB =\nB,1,2\n1,7,8",
        "Matrix A\na\na|5\nb|6\n\nMatrix B\na|b\na|7|8",
        "A,a\na,5\nb,6\nB,a,b\na,7,8",
    ],
)
def test_labels_that_look_like_the_names_of_a_pair(text):
    assert of(text) == BipartiteSystem([[5], [6]], [[7, 8]])


def test_labels_that_nearly_agree():
    assert of(",Q,P\np,5,6\nq,7,8") == linear([[6, 5], [8, 7]], ["p", "q"])
    assert "the two sets differ" in noted(",q,p,r\np,1,2,3\nq,3,4,5\nx,1,1,1")[1]


STOPS = "stop,P,Q,R\nP,0,2,0\nQ,4,0,0\nR,0,1,8\n"


def test_zeros_are_numbers_with_a_note_unless_they_are_called_absent(run):
    system, notes = noted(STOPS)
    assert system.A.tolist() == [[0, 2, 0], [4, 0, 0], [0, 1, 8]]
    assert "--zero-as-absent" in notes
    system, notes = noted(STOPS, zero_as_absent=True)
    assert (system, notes) == (linear([[E, 2, E], [4, E, E], [E, 1, 8]], ["P", "Q", "R"]), "")
    answer = json.loads(run("eigen - --zero-as-absent --json", given=STOPS))
    assert answer["cycle_time"] == ["3", "3", "8"]


@pytest.mark.parametrize(
    "text",
    [
        "0,2,3\n4,0,1\n5,1,0",
        "0,0,0\n0,1,0\n0,-inf,2",
        "% kind: max-plus\nA = [0 0 0; 0 1 0; 0 0 2]",
    ],
)
def test_zeros_that_are_plainly_numbers_get_no_note(text):
    assert noted(text)[1] == ""


def test_an_absent_zero_is_that_of_each_semiring():
    pair = of("A = [0 1/2; 3 0.0]; B = [0 2; 1 -0]", zero_as_absent=True)
    assert pair == BipartiteSystem([[E, "1/2"], [3, E]], [["inf", 2], [1, "inf"]])
    matrix = read_matrix(io.StringIO("0,1,2"), MinPlus, zero_as_absent=True)
    assert matrix == Matrix(MinPlus, [["inf", 1, 2]])
    with pytest.raises(InputError, match="--zero-as-absent is for matrices"):
        of("from,to,time\na,a,0", zero_as_absent=True)


@pytest.mark.parametrize("fence", ["```", "```csv", "~~~~ text"])
@pytest.mark.parametrize(
    "text",
    [
        "-inf,4\n3,1.5",
        "A = [-Inf 4; 3 1.5]",
        '{"A": [["-inf", 4], [3, 1.5]]}',
        "%%MatrixMarket matrix array real general\n2 2\n-inf\n3\n4\n1.5",
    ],
)
def test_a_fence_of_markdown_around_any_format(fence, text):
    assert of(f"{fence}\n{text}\n{fence[:3]}\n").A == M


@pytest.mark.parametrize("text", ["3 2\n1 2 3\n4 5 6", "2 2\n0 5 1 3\n1 2 0 4"])
def test_a_flow_shop_is_called_that(text):
    with pytest.raises(InputError, match="flow shop"):
        of(text)


def test_a_comma_after_a_numbered_label_is_no_decimal_mark():
    text = "id,north\nJob 1,7\nJob 2,6\n\nid,north,south\nJob 1,8,5\n"
    assert of(text) == BipartiteSystem([[7], [6]], [[8, 5]])


def test_a_decimal_comma_in_one_matrix_casts_doubt_on_a_point_in_another():
    first, second = "A =\n1.250\t6\n7\t8\n", "B =\n{}\t2\n3\t4\n"
    assert of(first + second.format(1)).A[0, 0].value * 4 == 5
    with pytest.raises(InputError, match=r"`1.250` may have decimals or thousands"):
        of(first + second.format("1,5"))


def test_totals_below_a_labelled_matrix():
    system, notes = noted(",p,q\np,-inf,4\nq,3,1.5\nTotal,,5.5")
    assert (system.A, notes) == (M, "the input: skipped the totals in A4")
    system, notes = noted(",p,Total\np,-inf,4\nTotal,3,1.5")
    assert (system.A, notes) == (M, "the input: `Total` is read as a row of A, not as totals")


def test_a_number_in_brackets_may_be_negative():
    assert of("1,2\n(-3),4") == linear([[1, 2], [-3, 4]])
    with pytest.raises(InputError, match=r"line 2: `\(2\)` may be negative"):
        of("1,3\n(2),4")
