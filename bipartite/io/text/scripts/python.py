"""What a script in Python or Sage assigns, from the tree that `ast` gives. It runs nothing."""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import accumulate

from bipartite.io.text.scripts.assignments import Assignment, Item, OtherCode
from bipartite.io.text.scripts.statements import Place

# A tree takes hundreds of bytes for each entry, so large matrices stay out of it.
_ENTRIES = r"""(?:[-+\w.,\s/]++|(?:(?<=float)|(?<=Fraction))\([-+0-9inf'",/ ]*\))*+"""
_MATRIX = re.compile(rf"\[\s*+(?:\[{_ENTRIES}\]\s*+,?\s*+)++\]")
_FOLDED = re.compile(r"\[_folded_([0-9]+)\n*\]")
_LARGE, _MOST_CHARACTERS = 5_000, 2_000_000
# What IPython, Sage and Python 2 add to the language.
_DIALECTS = (
    (r"^([ \t]*)%time(?:it)? +(?=\w)", r"\1"),
    (r"^([ \t]*)(?:[%!].*|[\w.]+\?+$)", r"\1magic()"),
    (r"^([ \t]*)print +([^(\n#;][^\n#;]*)", r"\1print(\2)"),
    (r"^([ \t]*\w+)\.<([\w, ]+)> *=", r"\1, \2 ="),
)
_DEFINITIONS = ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef
_SCOPES = _DEFINITIONS | ast.Lambda | ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
_BRANCHES = ast.If | ast.For | ast.AsyncFor | ast.While | ast.Try | ast.TryStar | ast.Match
# Here `tau` is no infinity, `e` is no unit, and `matrix` takes a list of columns.
_UNUSUAL_IMPORTS = {"math": ("e", "tau"), "numpy": ("e",), "cvxopt": ("matrix",)}
_EXITS = ("exit", "quit", "sys.exit")


def items_of(text: str) -> list[Item] | None:
    """None if it is no Python."""
    folded: list[str] = []

    def fold(match: re.Match[str]) -> str:
        if len(match[0]) < _LARGE:
            return match[0]
        folded.append(match[0])
        return f"[_folded_{len(folded) - 1}" + "\n" * match[0].count("\n") + "]"

    if "_folded_" in text or len(text := _MATRIX.sub(fold, text)) > _MOST_CHARACTERS:
        return None
    for repairs in (), _DIALECTS:
        for pattern, plain in repairs:
            text = re.sub(pattern, plain, text, flags=re.MULTILINE)
        with suppress(SyntaxError, ValueError, RecursionError, MemoryError):
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(text)
            return _Finder(text, tree, folded).items
    return None


class _Finder:
    def __init__(self, text: str, tree: ast.Module, folded: list[str]) -> None:
        self.items: list[Item] = []
        self._data, self._folded = text.encode(), folded
        self._starts = [0, *accumulate(len(line) + 1 for line in self._data.split(b"\n"))]
        self._assigned: set[str] = set()
        self._visit_all(tree.body, Place(1))

    def _text(self, node: ast.expr) -> str:
        start = self._starts[node.lineno - 1] + node.col_offset
        end = self._starts[(node.end_lineno or node.lineno) - 1] + (node.end_col_offset or 0)
        text = re.sub(r"#.*|\\(?=\n)", "", self._data[start:end].decode())
        return _FOLDED.sub(lambda match: self._folded[int(match[1])], text)

    def _add(self, place: Place, name: str, text: str = "") -> None:
        self._assigned.add(name)
        self.items.append(Assignment(place, name, text))

    def _visit_all(self, nodes: Iterable[ast.AST], place: Place) -> None:
        for node in nodes:
            if isinstance(node, ast.stmt):
                self._statement(node, place._replace(line=node.lineno))
            elif not isinstance(node, ast.Constant):
                self._visit(node, place)
            match node:
                case ast.Expr(ast.Call(callee)) if self._text(callee) in _EXITS:
                    place = place.in_branch()

    def _statement(self, node: ast.stmt, place: Place) -> None:
        match node:
            case ast.Assign(targets, value):
                self._assign(targets, value, place)
            case ast.AnnAssign(target, _, value):
                if value:
                    self._assign([target], value, place)
            case ast.Expr(ast.List() as rows):
                self.items.append(Assignment(place, None, self._text(rows)))
                self._visit(rows, place)
            case ast.If(test, body) if ast.unparse(test) == "__name__ == '__main__'":
                self._visit_all(body, place)
            case ast.Expr(ast.Constant()) | ast.Pass():
                pass
            case _:
                self.items.append(OtherCode())
                self._visit(node, place)

    def _visit(self, node: ast.AST, place: Place) -> None:
        """Find every name that is set within it."""
        match node:
            case ast.Name(ctx=ast.Store()) | ast.Attribute(ctx=ast.Store()):
                self._add(place, ast.unparse(node))
            case ast.Subscript(owner, ctx=ast.Store() | ast.Del()):
                self._add(place, ast.unparse(owner).partition("[")[0])
            case ast.keyword(key, value):
                self._keyed(key, value, place)
            case ast.Dict(keys, values):
                for label, value in zip(keys, values, strict=True):
                    self._keyed(getattr(label, "value", None), value, place)
            case ast.Import(names) | ast.ImportFrom(_, names):
                # A name such as `inf` or `array` keeps its usual meaning.
                unusual = _UNUSUAL_IMPORTS.get(getattr(node, "module", ""), ())
                for each in names:
                    name = "matrix" if each.name == "*" else each.asname or each.name
                    if name in unusual or (name in self._assigned and each.name != "*"):
                        self._add(place, name)
            case ast.arg(name) | ast.MatchAs(_, str(name)) | ast.ExceptHandler(_, str(name)):
                self._add(place, name)
            case _ if isinstance(node, _DEFINITIONS):
                self._add(place, node.name)
        if isinstance(node, _SCOPES):
            place = place.in_function(id(node))
        elif isinstance(node, _BRANCHES | ast.IfExp | ast.BoolOp):
            place = place.in_branch()
        self._visit_all(ast.iter_child_nodes(node), place)

    def _assign(self, targets: Sequence[ast.expr], value: ast.expr, place: Place) -> None:
        first = targets[0]
        if len(targets) == 1 and isinstance(first, ast.Tuple) and isinstance(value, ast.Tuple):
            # `a, b = 2, 3` is two assignments, unless a value reads one of the names.
            left, right = (
                {n.id for n in ast.walk(x) if isinstance(n, ast.Name)} for x in (first, value)
            )
            is_starred = ast.Starred in map(type, first.elts + value.elts)
            if not (left & right or is_starred) and len(first.elts) == len(value.elts):
                for target, each in zip(first.elts, value.elts, strict=True):
                    self._assign([target], each, place)
                return
        place = place._replace(line=value.lineno)
        self._visit(value, place)
        text = f"({self._text(value)})" if isinstance(value, ast.Tuple) else self._text(value)
        for target in targets:
            # In `A = B = [[1]]`, B is only another name of A.
            if isinstance(target, ast.Name | ast.Attribute) and (
                target is first or "[" not in text
            ):
                self._add(place, ast.unparse(target), text)
            else:
                self._visit(target, place)

    def _keyed(self, key: object, value: ast.expr, place: Place) -> None:
        """`dict(A=[[1]])` and `{"A": [[1]]}` name a matrix."""
        is_named = isinstance(key, str) and key.isidentifier() and key[0].isupper()
        if is_named and re.match(r"(?:[\w.]+\()*\s*\[", text := self._text(value)):
            self._add(place._replace(line=value.lineno), str(key), text)
