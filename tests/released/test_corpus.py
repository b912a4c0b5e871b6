"""A file that a release read rightly still gives the same answer."""

import tomllib
from pathlib import Path

import pytest

from bipartite import InputError
from released import corpus

HERE = Path(__file__).parent
RELEASES = {path.stem for path in HERE.glob("*.json")}
CASES = {case["id"]: case for case in corpus.load()}
VERDICTS = tomllib.loads((HERE / "verdicts.toml").read_text(encoding="utf-8"))
MISREAD = {
    (name, corpus.answers(CASES[name])[version])
    for version, reasons in VERDICTS["misread"].items()
    for names in reasons.values()
    for name in names
}
NO_READING = {corpus.REFUSED, corpus.NOT_OFFERED}
RIGHT = [
    (name, answer)
    for name, case in CASES.items()
    for answer in case["answers"]
    if answer not in NO_READING and (name, answer) not in MISREAD
]
LOST = pytest.mark.xfail(strict=True, raises=InputError, reason="a release read what is refused")


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        pytest.param(name, answer, id=name, marks=[LOST] if name in VERDICTS["lost"] else [])
        for name, answer in RIGHT
    ],
)
def test_a_right_answer_stays(name, answer):
    assert corpus.reading(CASES[name]) == answer


def test_every_release_has_answered_every_input():
    assert len(CASES) == len(corpus.load())  # No id hides another.
    assert [name for name, case in CASES.items() if corpus.answers(case).keys() != RELEASES] == []


def test_every_verdict_is_on_a_reading():
    assert [name for name, answer in MISREAD if answer in NO_READING] == []
    assert set(VERDICTS["lost"]) <= {name for name, _ in RIGHT}
