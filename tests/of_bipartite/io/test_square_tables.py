"""A table is no matrix just because it is square."""

import io

import pytest

from bipartite import InputError, TimedSystem, read_matrix
from format_checks import noted, of
from semiring import Matrix, MaxPlus

ROWS = [[1, 2, 4, 6], [2, 3, 1, 3], [3, 4, 5, 7], [4, 1, 2, 8]]
MATRIX = Matrix(MaxPlus, ROWS)
ENDS = [
    *("from to", "Source Target", "tail head", "pred succ", "origin destination", "src dst"),
    *("from_event to_event", "FromEvent ToEvent", "fromnode tonode", "event_from event_to"),
    *("PRED_ID SUCC_ID", "start_node end_node", "node1 node2", "left-stop-id right-stop-id"),
    *("to from", "von nach", "prevTask nextTask", "stop_from stop_to"),
]


def table(header, separator=",", rows=ROWS):
    return "\n".join(separator.join(map(str, row)) for row in [header.split(), *rows])


@pytest.mark.parametrize("ends", ENDS)
@pytest.mark.parametrize("separator", [",", "; ", "\t", " ", "|"])
@pytest.mark.parametrize("above", ["", "# ", "Our network\n\n%"])
def test_two_ends_of_an_arc(ends, separator, above):
    with pytest.raises(InputError, match=r"list of arcs .* column of times `time`"):
        of(above + table(f"{ends} lower upper", separator))


@pytest.mark.parametrize(
    "text",
    [
        "from,to\n1,2\n2,1",
        "start,end,time\n1,2,3\n2,3,4\n3,1,5",
        "i j weight\n1 2 3\n2 3 4\n3 1 5",
        "pred,succ,lower,upper\na,b,1,2\nb,a,3,inf",
        "from_stop,to_station,lower,upper\n1,2,1,2\n2,1,3,4",
        "  pred succ lag\n0 1 2 3\n1 2 3 4\n2 3 1 5",
        '# id; type; from_event; to_event; bound\n1; "drive"; 1; 2; 4\n2; "wait"; 2; 1; 3',
    ],
)
def test_other_lists_of_arcs(text):
    with pytest.raises(InputError, match=r"line 2: \w+ is a list of arcs"):
        of(text)


@pytest.mark.parametrize("rows", [ROWS, [["a", "b", 1, 2], ["b", "a", 3, 4]]])
def test_arcs_in_a_workbook(rows):
    book, file = pytest.importorskip("openpyxl").Workbook(), io.BytesIO()
    book.create_sheet("About").append(["Our network"])
    for row in [["FromEvent", "ToEvent", "lower", "upper"], *rows]:
        book.active.append(row)
    book.save(file)
    with pytest.raises(InputError, match="list of arcs from `FromEvent` to `ToEvent`"):
        of(file.getvalue())


def test_the_advice_gives_the_arcs():
    assert of(table("from to time tokens")) == TimedSystem.from_arcs(
        [(str(a), str(b), time, tokens) for a, b, time, tokens in ROWS]
    )


@pytest.mark.parametrize("header", ["cost load size age", "start middle end rest", "x1 x2 x3 x4"])
@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize("above", ["", "# "])
def test_words_that_the_rows_do_not_share(header, separator, above):
    system, notes = noted(above + table(header, separator))
    assert system.A == MATRIX
    assert f"columns are headed `{header.replace(' ', ', ')}`" in notes


@pytest.mark.parametrize(
    "text",
    [
        "job,cut,weld\nfirst,1,2\nsecond,3,4",
        "source,target\n1,2\n3,4",
        "source,hub,target,depot\n-inf,1,2,3\n1,2,3,4\n1,2,3,4\n1,2,3,4",
        table("from row to column", " "),
        table("source to target times", " "),
    ],
)
def test_a_doubtful_matrix_is_read_with_the_note(text):
    assert "columns are headed" in noted(text)[1]


@pytest.mark.parametrize("header", ["source target hub depot", "pred succ lower upper"])
def test_labelled_rows_make_a_matrix(header):
    rows = [[name, *row] for name, row in zip(header.split(), ROWS, strict=True)]
    system, notes = noted(table(f"stop {header}", rows=rows))
    assert (system.A, notes) == (MATRIX, "")


@pytest.mark.parametrize("title", ["Travel times", "# Our data", "the times:", "x1 x2 x3"])
def test_a_title_is_no_header(title):
    assert noted(f"{title}\n1 2\n3 4")[1] == ""


def test_a_pair_and_read_matrix_take_any_header():
    text = table("source target hub depot")
    assert read_matrix(io.StringIO(text), MaxPlus) == MATRIX == of(text, text).A
