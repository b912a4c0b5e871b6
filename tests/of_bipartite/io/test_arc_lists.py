"""Rows among arcs that are no arcs are skipped with a note, and an arc never is."""

import pytest

from bipartite import InputError, TimedSystem, solve
from format_checks import mutations, noted, of, reads_or_refuses_in_one_line

HEADER = "from,to,time,tokens\n"
ROWS = "cut,cut,4,1\ncut,weld,4,0\nweld,weld,3,1\nweld,cut,6,2\n"
ARCS = [("cut", "cut", 4, 1), ("cut", "weld", 4, 0), ("weld", "weld", 3, 1), ("weld", "cut", 6, 2)]
SYSTEM = TimedSystem.from_arcs(ARCS)


def test_units_and_totals():
    system, notes = noted(f"{HEADER},,min,\n{ROWS}Total,,17,4\n")
    assert (system, solve(system).eigenvalue) == (SYSTEM, 5)
    assert notes == "the input: skipped line 2 (units), line 7 (totals)"


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(
    ("above", "below", "kind"),
    [
        *(
            (row, "", "units")
            for row in (
                ",,分,",
                ",,-,-",
                ",,,-\n,,time units,",
                "-,-,[s],[-]",
                "name,name,minutes,count",
            )
        ),
        *(
            ("", row, "totals")
            for row in ("TOTAL:,,17", ",Summe,17,4", ",,17,4", "Total,-,17,4", "Sum,all,17,4")
        ),
        ("", "Total,,17,4\nAverage,,4.25,1", "totals"),
        ("", "\nSource: our notes of 12 May", "a remark"),
        ("Line 1,,,", "", "a remark"),
        ("", HEADER, "the header again"),
    ],
)
def test_other_rows_are_skipped_with_a_note(above, below, kind, separator):
    system, notes = noted(f"{HEADER}{above}\n{ROWS}{below}".replace(",", separator))
    assert system == SYSTEM
    assert f"({kind})" in notes


@pytest.mark.parametrize(
    "arc",
    [("total", "cut", 17, 4), ("sum", "total", 9, 1), ("Total", "Total", 3, 1), ("a", "b", 17, 4)],
)
def test_an_arc_that_looks_like_totals_is_an_arc(arc):
    text = HEADER + ROWS + ",".join(map(str, arc))
    assert noted(text) == (TimedSystem.from_arcs([*ARCS, arc]), "")


def test_a_parameter_that_looks_like_a_unit_is_a_time():
    system = of(f"{HEADER}a,b,h,n\n{ROWS}", parameters={"h": 2, "n": 1})
    assert system == TimedSystem.from_arcs([("a", "b", 2, 1), *ARCS])


@pytest.mark.parametrize("is_first", [False, True])
@pytest.mark.parametrize(
    "row",
    [
        *("cut,,17,4", ",weld,5,1", ",,5,1", "paint,,5,1", "cut,weld,min,", "cut,weld,,", "cut"),
        *("a,b,mu,n", "a,b,h,1", "cut;weld;5;1", "a;b;5;1", "#N/A,cut,5,1", "a,b,1,1,1", "7"),
    ],
)
def test_a_faulty_arc_is_refused_by_its_line(row, is_first):
    with pytest.raises(InputError, match=f"line {2 if is_first else 6}: "):
        of(f"{HEADER}{row}\n{ROWS}" if is_first else HEADER + ROWS + row)


@pytest.mark.parametrize(
    "text", ["```\n{}```\n", "Our line:\n\n```csv\n{}```\n\nHere, weld is slow.", "~~~\n{}"]
)
def test_a_fence_of_markdown(text):
    system, notes = noted(text.format(HEADER + ROWS))
    assert (system, solve(system).eigenvalue) == (SYSTEM, 5)
    assert "Markdown fence" in notes


def test_an_arc_below_the_fence_is_kept():
    assert of(f"```\n{HEADER}{ROWS}```\na,a,1,1") == TimedSystem.from_arcs(
        [*ARCS, ("a", "a", 1, 1)]
    )


def test_a_table_of_markdown_and_a_column_of_numbers():
    lines = [f"| {line.replace(',', ' | ')} |" for line in (HEADER + ROWS).split()]
    assert of("\n".join([lines[0], "|---|:--|--:|---|", *lines[1:]])) == SYSTEM
    assert (
        of("#," + HEADER + "".join(f"{k},{row}\n" for k, row in enumerate(ROWS.split()))) == SYSTEM
    )


@pytest.mark.parametrize("text", ["source,target\na,b\nb,a", "from,to,tokens\na,b,1\nb,a,1"])
def test_a_graph_without_weights_is_called_that(text):
    with pytest.raises(InputError, match="this graph has no weights"):
        of(text)


def test_mutations():
    text = f"```\n{HEADER},,min,\n{ROWS}Total,,17,4\n```\n"
    assert all(map(reads_or_refuses_in_one_line, mutations(text.encode(), 400)))


def test_quotes():
    text = HEADER + '"a","b ""c""",1,1\n"b ""c""","a",2,"1"\n'
    assert of(text).variables == ("a", 'b "c"')
    assert of(HEADER + '"a",b,1,1\n"b",a,2,"1"\n').variables == ("a", "b")
