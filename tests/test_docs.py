"""The examples in the README, the manual, the docstrings and `examples/` give what they show."""

import ast
import contextlib
import doctest
import importlib
import io
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest
from matplotlib import pyplot

from bipartite._cli import main

ROOT = Path(__file__).parents[1]
EXAMPLE = re.compile(r"^```(pycon|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
    if EXAMPLE.search(page.read_text("utf-8"))
]


def run_console(block):
    """`cat` shows a file that the reader has made, so here it makes that file."""
    for line, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        command, _, saved = line.partition(" > ")
        program, *arguments = shlex.split(command)
        if program == "cat":
            Path(*arguments).write_text(shown, "utf-8")
            continue
        output = io.StringIO()
        with contextlib.redirect_stdout(output), contextlib.redirect_stderr(output):
            assert main(arguments) in (0, 1), output.getvalue()
        if saved:
            Path(saved).write_text(output.getvalue(), "utf-8")
        else:
            assert output.getvalue() == shown


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page(page, tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    blocks = EXAMPLE.findall(page.read_text("utf-8"))
    python = "\n".join(block for kind, block in blocks if kind == "pycon")
    test = doctest.DocTestParser().get_doctest(python, {"__name__": "__main__"}, page.name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed == 0
    for kind, block in blocks:
        if kind == "console":
            run_console(block)
    pyplot.close("all")


SOURCES = [
    path.relative_to(ROOT)
    for package in ("semiring", "bipartite")
    for path in sorted((ROOT / package).rglob("*.py"))
    if ">>>" in path.read_text("utf-8")
]


@pytest.mark.parametrize("path", SOURCES, ids=str)
def test_the_docstrings_of_a_module(path):
    """doctest's own search passes over a class that goes by its public name."""
    module = importlib.import_module(".".join(path.with_suffix("").parts).removesuffix(".__init__"))
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for node in ast.walk(ast.parse((ROOT / path).read_text("utf-8"))):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            text = ast.get_docstring(node) or ""
            runner.run(doctest.DocTestParser().get_doctest(text, vars(module), str(path), None, 0))
    assert runner.tries
    assert not runner.failures


def test_the_sweep_over_all_latin_pairs():
    command = [sys.executable, ROOT / "examples" / "all_latin_pairs.py", "3"]
    assert subprocess.check_output(command, text=True).startswith("144 pairs obey the formula; 96 ")
