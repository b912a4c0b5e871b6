"""`bipartite eigen --all`."""

from __future__ import annotations

from bipartite._cli import arguments, latex, output
from bipartite._cli.arguments import Model, Options
from bipartite._cli.one_matrix import Report
from bipartite.eigenspace.cells import Cell, Eigenvectors, eigenvectors
from bipartite.eigenspace.slack import autonomous_game
from bipartite.solver.solution import solve
from bipartite.systems.linear import LinearSystem
from semiring import notation


def answer(model: Model, options: Options) -> None:
    autonomous_game(model)  # Refuse before any note is given.
    system = arguments.without_inputs(model)
    found = eigenvectors(system, **arguments.search_limit(options))
    # One matrix also has eigenvectors that are not finite, which its report gives.
    report = Report(system, whole=True) if isinstance(system, LinearSystem) else None
    if options.json:
        usual = vars(report.solution) | report.fields() if report else vars(solve(system))
        cells = {"is_unique": found.is_unique, "cells": list(map(_fields, found.cells))}
        output.print_json({"method": "policy", **usual, "variables": system.variables, **cells})
        return
    if report:
        report.print_latex() if options.latex else report.print_text()
    if report and not found.cells:
        print("No eigenvector is finite." if options.latex else "no eigenvector is finite")
    elif options.latex:
        _print_latex(found)
    else:
        print(f"finite eigenvectors: {found}" if report else found)


def _fields(cell: Cell) -> dict[str, object]:
    return {
        "dimension": cell.dimension,
        "bounds": list(cell.bounds),
        "generators": list(cell.generators.T),
        "text": str(cell),
    }


def _print_latex(found: Eigenvectors) -> None:
    if found.eigenvalue is None:
        print(latex.displayed(found._latex()))
        return
    print(rf"With $\lambda = {notation.latex(found.eigenvalue)}$, the finite eigenvectors are,")
    print("up to a constant:")
    for cell in found.cells:
        print(latex.displayed(cell._latex()))
