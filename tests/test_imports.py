"""No module imports itself by way of others, not even inside a function."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

ROOT = Path(__file__).parents[1]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("semiring", "bipartite")
    for path in (ROOT / package).rglob("*.py")
}


def imports_of(path):
    package = ".".join(path.parent.relative_to(ROOT).parts)
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                submodule = f"{source}.{alias.name}"
                yield submodule if submodule in MODULES else source


def test_no_circle_of_imports():
    graph = {name: set(imports_of(path)) for name, path in MODULES.items()}
    assert "semiring._runtime.compiling.compiler" in graph["semiring._runtime.kernel"]
    # The one exception: `F @ G` and its like give a `MinMaxSystem`, which is a kind of `System`.
    graph["bipartite.systems.system"].remove("bipartite.systems.nested")
    TopologicalSorter(graph).prepare()  # Its CycleError lists the modules of a circle.
