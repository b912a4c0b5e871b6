"""Workbooks that openpyxl wrote, some with their XML edited."""

import datetime
import io
import re
import sys
import zipfile
from fractions import Fraction

import openpyxl
import pytest

from bipartite import BipartiteSystem, InputError, TimedSystem, solve
from bipartite._cli import main
from bipartite.io.binary.worksheets import Workbook
from format_checks import (
    mutations,
    noted,
    of,
    reads_or_refuses_in_one_line,
    refused_in_little_memory,
)
from naive import CASES
from semiring import Matrix, MaxPlus

E, SHEET = "-inf", "xl/worksheets/sheet1.xml"
A, B = [[3, "5/2", "'-Inf"], [0.1, "ε", 4]], [[2, "inf"], [0.5, 3], ["inf", 1]]
PAIR = BipartiteSystem([[3, 2.5, E], ["1/10", E, 4]], B)
SQUARE = [[1, 2], [3, 4]]


def book(change=lambda workbook: None, **rows_of):
    workbook, file = openpyxl.Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for name, rows in rows_of.items():
        sheet = workbook.create_sheet(name.replace("_", " "))
        for row in rows:
            sheet.append(row)
    change(workbook)
    workbook.save(file)
    return file.getvalue()


def edited(data, edit, part=SHEET):
    old, file = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if name == part else old.read(name))
    return file.getvalue()


@pytest.mark.parametrize(
    "rows_of",
    [
        {"Sheet1": A, "Empty": [], "Another": B},
        {
            "Notes": [["Made by us"], ["on", datetime.date(2024, 1, 1)], ["version", 3]],
            "B": B,
            "Matrix_A": A,
        },
        {"Sheet1": [*A, [], *B]},
        {"Sheet1": [["Matrix B"], *B, ["Matrix A"], *([None, *row] for row in A)]},
        {"min-plus": B, "max-plus": A},
        {"S": [[None, "x", "y", "z"], ["u", *A[0]], ["v", *A[1]]], "T": B},
    ],
)
def test_pairs(rows_of):
    assert of(book(**rows_of)) == PAIR


def test_two_workbooks_and_a_sheet_by_name():
    assert of(book(Sheet1=A), book(Sheet1=B)) == of(book(S=A), book(S=B)) == PAIR
    for data in (book(Old=A, New=SQUARE), book(Old=A, Older=B, New=[["Matrix C"], *SQUARE])):
        assert Matrix(MaxPlus, SQUARE) == of(data, matrix="new").A


def test_labels_and_remarks():
    day = datetime.date(2024, 1, 1)
    rows = [
        ["Year", 2024],
        [],
        [None, None, 102, 101, "seen"],
        [None, 101, 2, 1, day],
        [None, 102, 4, 3],
    ]
    assert Matrix(MaxPlus, SQUARE) == of(book(S=rows)).A
    assert Workbook(book(S=[[], [None, 0.1, " x "]])).rows_of("S") == [(2, ["", "0.1", "x"])]


@pytest.mark.parametrize(
    ("rows", "expected", "extent"),
    [
        ([[None, 4], [3]], [[E, 4], [3, E]], "S!A1:B2"),
        ([[1, None, 2], [], [None, 3]], [[1, E, 2], [E, E, E], [E, 3, E]], "S!A1:C3"),
        ([[None, 1], [None, 2], [3]], [[E, 1, E], [E, 2, E], [3, E, E]], "S!A1:C3"),
        ([[None, "p", "q"], ["p", None, 1], ["q"]], [[E, 1], [E, E]], ""),
    ],
)
def test_empty_cells(rows, expected, extent):
    system, notes = noted(book(S=rows), empty_as_absent=True)
    assert Matrix(MaxPlus, expected) == system.A
    assert extent in notes if extent else not notes


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("=1+1", "no stored value"),
        ("#DIV/0!", "the error #DIV/0!"),
        (datetime.time(1, 30), "date or time"),
        (True, "boolean"),
        (None, "--empty-as-absent"),
        ("lnf", "not a number"),
    ],
)
def test_a_bad_cell_is_named(value, message):
    with pytest.raises(InputError, match=f"Sheet1!B3: .*{message}"):
        of(book(Sheet1=[["Times"], [1, 2], [3, value]]))


@pytest.mark.parametrize(
    "tag", [b"", b'<dimension ref="A1"/>', b'<dimension ref="A1:XFD1048576"/>']
)
def test_a_formula_has_its_stored_value_whatever_the_dimension(tag):
    data = edited(
        book(S=[[1, 2], [3, "=2+2"]]), lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>4</v>", xml)
    )
    assert of(edited(data, lambda xml: re.sub(b"<dimension.*?>", tag, xml))) == of(book(S=SQUARE))


@pytest.mark.parametrize("empty_as_absent", [False, True])
def test_limits(empty_as_absent):
    data = book(S=SQUARE)
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    bomb = edited(data, lambda xml: xml + b" " * 2**23)
    size = zipfile.ZipFile(io.BytesIO(bomb)).getinfo(SHEET).file_size.to_bytes(4, "little")
    for content, message in {
        edited(data, lambda xml: xml.replace(b"</sheetData>", far)): "size limit|is empty",
        bomb: "unpacks past",
        bomb.replace(size, (900).to_bytes(4, "little")): "unpacks past",
        edited(data, lambda xml: b'<!DOCTYPE x [<!ENTITY a "aa">]>' + xml): "entities",
        edited(data, lambda xml: xml[:-30]): "damaged",
        data[:-200]: "damaged",
    }.items():
        refused_in_little_memory(content, message, empty_as_absent=empty_as_absent)


def test_other_workbooks():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("content.xml", "")
    for content in (file.getvalue(), b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)):
        refused_in_little_memory(content, r"save it as \.xlsx or CSV")


def test_without_openpyxl(tmp_path, monkeypatch, capsys):
    (tmp_path / "book").write_bytes(book(S=SQUARE))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    monkeypatch.setattr(sys, "set_int_max_str_digits", lambda _: None)
    assert main(["eigen", str(tmp_path / "book")]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert 'pip install ".[xlsx]"' in line


def test_mutations():
    data = book(S=[*A, [], *B])
    parts = mutations(zipfile.ZipFile(io.BytesIO(data)).read(SHEET), 60)
    contents = [*mutations(data, 60), *(edited(data, lambda _, xml=xml: xml) for xml in parts)]
    assert all(map(reads_or_refuses_in_one_line, contents))


SAMPLES = CASES / "workbooks"
HEADER, WORKBOOK = ["from", "to", "time", "tokens"], "xl/workbook.xml"


def merging(*extents):
    return lambda workbook: [workbook.active.merge_cells(extent) for extent in extents]


@pytest.mark.parametrize(
    ("name", "variables", "eigenvalue", "note"),
    [
        ("events-are-times", ("08:00", "09:00", "10:00"), 4, ""),
        ("hidden-sheet", ("x1", "x2"), 4, "the input: skipped what is hidden: the sheet old"),
        ("escaped-name", ("a_x0041_", "b\r\nc"), Fraction(3, 2), ""),
        ("merged-events", ("a", "b"), 6, ""),
    ],
)
def test_samples(name, variables, eigenvalue, note):
    system, notes = noted((SAMPLES / f"{name}.xlsx").read_bytes())
    assert (system.variables, solve(system).eigenvalue, notes) == (variables, eigenvalue, note)


@pytest.mark.parametrize(
    ("name", "message"),
    {
        "events-are-errors": "B3: .*the error #N/A",
        "time-format-32": "A1: .*a date or time",
        "manual-calc": "A1: .*no stored value",
        "array-formula": "B2: .*no stored value",
    }.items(),
)
def test_refused_samples(name, message):
    with pytest.raises(InputError, match=f"Sheet1!{message}"):
        of((SAMPLES / f"{name}.xlsx").read_bytes())


@pytest.mark.parametrize("bad", ["#REF!", "=D9", True])
@pytest.mark.parametrize(
    "rows",
    [
        [HEADER, ["a", "?", 1, 1], ["?", "a", 2, 1]],
        [HEADER, ["a", "a", 1, 1], ["?", None, None, None]],
        [HEADER, ["b", "c", "?", None], ["a", "a", 1, 1]],
        [HEADER, ["a", "a", 1, "?"]],
        [[None, "p", "?"], ["p", 1, 2], ["?", 3, 4]],
        [["p", "?"], [1, 2], [3, 4]],
        [["p", 1, 2], ["?", 3, 4]],
    ],
)
def test_an_unusable_cell_is_no_name_and_no_number(rows, bad):
    with pytest.raises(InputError, match=r"S![A-D]\d.* is (the error #REF|a formula|a boolean)"):
        of(book(S=[[bad if cell == "?" else cell for cell in row] for row in rows]))


@pytest.mark.parametrize(
    ("settings", "is_computed"),
    {
        b"": True,
        b'fullCalcOnLoad="0" calcMode="auto"': True,
        b'fullCalcOnLoad="true"': False,
        b'calcMode="manual"': False,
        b'calcCompleted="false"': False,
    }.items(),
)
def test_a_stored_zero_counts_if_the_workbook_was_computed(settings, is_computed):
    data = book(S=[[1, 2], [3, "=2-2"]])
    data = edited(data, lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", xml))
    data = edited(
        data, lambda xml: re.sub(b"<calcPr.*?>", b"<calcPr %s/>" % settings, xml), WORKBOOK
    )
    if is_computed:
        assert of(data).A.tolist() == [[1, 2], [3, 0]]
    else:
        refused_in_little_memory(data, "S!B2: .*no stored value")


def formatted(code):
    def change(workbook):
        workbook.active["B2"].number_format = code if isinstance(code, str) else "0.00"

    data, built_in = book(change, S=SQUARE), b'numFmtId="%a"' % code
    if isinstance(code, str):
        return data
    return edited(data, lambda xml: xml.replace(b'numFmtId="2"', built_in), "xl/styles.xml")


@pytest.mark.parametrize(
    "code", [14, 27, 36, 46, 50, 58, 71, 81, "[h]:mm", "[$-411]ggge", "TT.MM.JJJJ", "ч:мм", "tt"]
)
def test_a_date_or_time_in_any_format_is_no_number(code):
    with pytest.raises(InputError, match=r"S!B2: .*a date or time"):
        of(formatted(code))


@pytest.mark.parametrize(
    "code", [3, 11, 37, 48, 59, '0 "days"', r"0\ \h", "[Red]0.0", 'General" min"', '"x";"y"', ";;;"]
)
def test_other_formats_change_no_number(code):
    assert of(formatted(code)).A.tolist() == SQUARE


@pytest.mark.parametrize("iso_dates", [False, True])
@pytest.mark.parametrize(
    ("p", "q", "names"),
    [
        (datetime.time(8, 5), datetime.time(8, 5, 7), ("08:05", "08:05:07")),
        (datetime.timedelta(hours=1), datetime.timedelta(hours=25), ("01:00", "25:00")),
        (
            datetime.date(2024, 5, 1),
            datetime.datetime(2024, 5, 1, 10),
            ("2024-05-01", "2024-05-01 10:00"),
        ),
    ],
)
def test_times_and_dates_name_events(p, q, names, iso_dates):
    for rows in (
        [HEADER, [p, q, 1, 1], [q, p, 7, 1]],
        [[None, p, q], [p, 1, 2], [q, 3, 4]],
        [["train", "x", "y"], [p, 1, 2], [q, 3, 4]],
        [[p, 1, 2], [q, 3, 4]],
    ):
        system = of(book(lambda workbook: setattr(workbook, "iso_dates", iso_dates), S=rows))
        assert (system.variables, solve(system).eigenvalue) == (names, 4)


def test_times_that_a_square_needs_are_no_labels():
    time = datetime.time(1, 30)
    for rows in [[time, 1], [time, 2]], [[time, time], [time, 2]]:
        refused_in_little_memory(book(S=rows), "S!A1: .*a date or time")


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_by_name(state):
    def hide(workbook):
        workbook["Old"].sheet_state = state

    data = book(hide, New=[[9]], Old=SQUARE)
    assert noted(data) == (of("A = [9]"), "the input: skipped what is hidden: the sheet Old")
    assert of(data, matrix="Old").A.tolist() == SQUARE
    refused_in_little_memory(book(hide, New=[], Old=SQUARE), "unless a hidden one does: Old")


@pytest.mark.parametrize("empty_as_absent", [False, True])
@pytest.mark.parametrize(
    ("rows", "extents", "expected"),
    [
        ([["Times"], [5], [3, 4]], ["A1:B1", "A2:B2"], [[5, 5], [3, 4]]),
        ([[1, "-inf"], [3]], ["B1:B2"], [[1, E], [3, E]]),
        ([[None, None, "p", "q"], ["from", "p", 1, 2], [None, "q", 3, 4]], ["A2:A3"], SQUARE),
        ([[None, "p", "q"], ["p", 1, 2], [], ["q", 3, 4]], ["A2:A3", "B2:B3", "C2:C3"], SQUARE),
    ],
)
def test_merged_cells_in_a_matrix(rows, extents, expected, empty_as_absent):
    system = of(book(merging(*extents), S=rows), empty_as_absent=empty_as_absent)
    assert Matrix(MaxPlus, expected) == system.A


def test_merged_cells_in_a_list_of_arcs():
    rows = [HEADER, [None, None, "min"], ["a", "b", 5, 1], [None, "a", 1], ["Total", None, "=1+5"]]
    system, notes = noted(
        book(merging("A1:A2", "B1:B2", "D1:D2", "A3:A4", "D3:D4", "A5:B5"), S=rows)
    )
    assert system == TimedSystem.from_arcs([("a", "b", 5, 1), ("a", "a", 1, 1)])
    assert notes == "the input: skipped row 2 (units), row 5 (totals)"


@pytest.mark.parametrize(
    ("extent", "message"),
    {b"A1:B1": "S!B1: .*merged cell hides", b"C3:XFD1048576": "too far"}.items(),
)
def test_merged_cells_that_are_refused(extent, message):
    merged = b'</sheetData><mergeCells><mergeCell ref="%s"/></mergeCells>' % extent
    data = edited(book(S=SQUARE), lambda xml: xml.replace(b"</sheetData>", merged))
    refused_in_little_memory(data, message)


def test_a_stored_number_and_the_same_text_may_differ():
    system = of(book(S=[[1.234, "1.234"], ["2,5", 1]]), decimal=",")
    assert Matrix(MaxPlus, [["1.234", 1234], [2.5, 1]]) == system.A


def test_a_graph_without_weights_is_refused_unless_a_matrix_stands_beside_it():
    graph = [["from", "to"], ["a", "b"], ["b", "a"]]
    refused_in_little_memory(book(S=graph), "this graph has no weights")
    assert of(book(S=graph, T=SQUARE)).A.tolist() == SQUARE
