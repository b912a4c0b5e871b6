"""A file keeps the kind of its system and its names, and no name acts on a terminal."""

import json
import shlex

import pytest
import sympy

from bipartite import (
    BipartiteSystem,
    InputError,
    LinearSystem,
    MinMaxSystem,
    SeparatedSystem,
    TimedSystem,
    write,
)
from bipartite._cli import main
from bipartite.io import to_text
from format_checks import noted, of
from semiring import CompleteMaxPlus, Matrix, MaxPlus, MinPlus, StateSpace

SPARSE = SeparatedSystem([[1]], [[2]], Matrix.zeros(MinPlus, (1, 1), sparse=True), [[3]])
# As versions 0.1.0 and 0.2.0 write it.
UNDECLARED = """{
  "A": [
    [1]
  ],
  "B": [
    [2]
  ],
  "C": {"shape": [1, 1], "entries": []},
  "D": [
    [3]
  ]
}
"""


@pytest.mark.parametrize("format", ["json", "matlab", "latex"])
def test_the_kind_is_always_written(format):
    for kind, system in ("separated", SPARSE), ("bipartite", BipartiteSystem([[1]], [[2]])):
        assert kind in to_text(system, format)
        assert noted(to_text(system, format)) == (system, "")


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_an_undeclared_separated_system_is_told_by_its_layout(line_end):
    assert noted(UNDECLARED.replace("\n", line_end)) == (SPARSE, "")
    assert isinstance(of(UNDECLARED, kind="state-space"), StateSpace)


def test_in_another_layout_it_gets_a_note():
    text = json.dumps(json.loads(UNDECLARED))
    system, notes = noted(text)
    assert isinstance(system, StateSpace)
    assert "--as" in notes
    assert of(text, kind="separated") == SPARSE


def test_the_layout_does_not_overrule_the_entries():
    assert isinstance(of(UNDECLARED.replace("[3]", '["-inf"]')), StateSpace)


@pytest.mark.parametrize("format", ["json", "matlab", "latex"])
def test_a_min_plus_state_space_system(format):
    plant = StateSpace(*(Matrix(MinPlus, [[time]]) for time in (4, 1, 2, 3)))
    assert noted(to_text(plant, format)) == (plant, "")
    assert of(to_text(plant, format), matrix="A") == LinearSystem(plant.A)


def test_a_state_space_system_of_another_semiring_is_refused():
    with pytest.raises(TypeError, match="not a CompleteMaxPlus one"):
        to_text(StateSpace(*[Matrix(CompleteMaxPlus, [[1]])] * 3), "json")


@pytest.mark.parametrize("format", ["json", "latex", "equations", "csv"])
@pytest.mark.parametrize("name", ["x_", "'=1"])
def test_a_name_that_a_reader_would_change(name, format):
    system = TimedSystem.from_arcs([(name, name, 1, 1), (name, "y", 2, 2)])
    assert noted(to_text(system, format)) == (system, "")


@pytest.mark.parametrize(
    ("text", "system"),
    [
        ("max-plus,north\nnorth,1\n", LinearSystem(Matrix(MaxPlus, [[1]]), ["north"])),
        ("min-plus,north\nnorth,1\n", LinearSystem(Matrix(MinPlus, [[1]]), ["north"])),
        (
            '% inputs: ["time"]\nfrom,to,time,tokens\ntime,1,2,0\n',
            TimedSystem.from_arcs([("time", "1", 2, 0)], inputs=["time"]),
        ),
    ],
)
def test_ordinary_names_stand_in_csv_as_they_are(text, system):
    assert to_text(system, "csv") == text
    assert noted(text) == (system, "")


@pytest.mark.parametrize("format", ["latex", "equations"])
def test_ordinary_names_stand_in_equations_as_they_are(format):
    north = sympy.Symbol("north")
    linear = LinearSystem(Matrix(MaxPlus, [[1]]), ["north"])
    for system in linear, MinMaxSystem({north: north + 1}):
        assert "x1" not in to_text(system, format)


def test_an_input_without_an_arc():
    k, x = sympy.Symbol("k"), sympy.Function("x")
    system = TimedSystem({x(k): x(k - 1) + 1}, inputs=["u"])
    assert noted(to_text(system, "csv")) == (system, "")
    arcs = "from,to,time,tokens\nx,x,1,1\n"
    assert noted('% inputs: ["u"]\n' + arcs) == (system, "the input: no arc has the input `u`")
    with pytest.raises(InputError, match="no event is named u"):
        of(arcs, inputs=["u"])


def test_stand_ins_must_stay_apart():
    with pytest.raises(InputError, match="the same name"):
        of('% names: {"x": "y"}\nx\' = max(y + 1, x)\ny\' = x\n')


ESC = "a\x1b[2J"
COMMANDS = [
    *(f"eigen {form}" for form in ("", "--latex", "--json", "--all", "--method power --trace")),
    *(f"simulate {form}" for form in ("", "--latex", "--json", "--csv")),
    *(f"convert --to {format}" for format in ("json", "matlab", "latex", "equations", "csv")),
    *(f"timetable --start '0 0' --period 1 --delay b=1 {form}" for form in ("", "--latex")),
    "cycle-ratio",
    "latest --due b=9",
    "latest --due c=9",
    "verify --eigenvalue 1 --vector '0 0'",
    f"eigen --'{ESC}'",
]


@pytest.mark.parametrize("command", COMMANDS, ids=ascii)
def test_no_command_prints_a_control_character(command, tmp_path, capsys):
    systems = [
        LinearSystem(Matrix(MaxPlus, [[1, 2], [3, 1]]), [ESC, "b"]),
        TimedSystem.from_arcs([(ESC, "b", 2, 1), ("b", ESC, 3, 1)]),
        TimedSystem.from_arcs([(ESC, "b", 2, 0), ("b", "b", 3, 1)], inputs=[ESC]),
    ]
    for system in systems:
        write(system, tmp_path / "system.json", overwrite=True)
        main([*shlex.split(command), str(tmp_path / "system.json")])
        assert "\x1b" not in "".join(capsys.readouterr())


def test_cycle_ratio_spells_out_the_true_names(run):
    system = TimedSystem.from_arcs([(ESC, ESC, 2, 1)])
    for text in to_text(system, "csv"), f"from,to,time,tokens\n{ESC},{ESC},2,1\n":
        assert f"cycle: {ESC!a} → {ESC!a}" in run("cycle-ratio -", given=text)
