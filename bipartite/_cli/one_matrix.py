"""`bipartite eigen` on one matrix, whose eigenvectors may hold the semiring's zero."""

from __future__ import annotations

from itertools import islice

import sympy

from bipartite._arguments import TropicalVector
from bipartite._cli import latex, output
from bipartite.eigenspace.critical import covering_cycles
from bipartite.solver.solution import solve
from bipartite.systems.linear import SEMIRING_NAMES, LinearSystem
from semiring import linalg, notation

_MOST_ENTRIES = 10**7


class Report:
    """Without `whole`, only as many eigenvectors are found as a screen shows."""

    def __init__(self, system: LinearSystem, *, whole: bool, powers: bool = False) -> None:
        self.system, A = system, system.A
        self.solution = solve(system)
        self.critical = linalg.critical_graph(A)
        self.eigenvalues = linalg.eigenvalues(A)
        self.bases: dict[sympy.Expr, tuple[TropicalVector, ...]] = {}
        room = _MOST_ENTRIES // system.size if whole else output.LONGEST
        for value in self.eigenvalues:
            if room >= 0:
                self.bases[value] = linalg.eigenspace(A, value, limit=room + 1)
                room -= len(self.bases[value])
        self.is_whole = room >= 0
        self.shows_powers = powers
        self.periodicity = linalg.periodicity(A) if powers else None

    def fields(self) -> dict[str, object]:
        """For `--json`: the keys of any solution, and those of one matrix."""
        powers = {"powers": self.periodicity and vars(self.periodicity)}
        return {
            "method": "policy",
            **vars(self.solution),
            "semiring": SEMIRING_NAMES[self.system.A.semiring],
            "variables": self.system.variables,
            "eigenvalues": self.eigenvalues,
            "eigenvectors": list(self._whole_bases().values()) or None,
            "critical_arcs": self.critical.arcs,
            "critical_components": self.critical.components,
            "cyclicity": self.critical.cyclicity,
            **(powers if self.shows_powers else {}),
        }

    def _whole_bases(self) -> dict[sympy.Expr, tuple[TropicalVector, ...]]:
        if not self.is_whole:
            output.note(f"the eigenvectors are left out: they have over {_MOST_ENTRIES:,} entries")
        return self.bases if self.is_whole else {}

    def show(self, as_latex: bool) -> None:
        (self._print_latex if as_latex else self._print_text)()

    def _print_latex(self) -> None:
        semiring, bases = self.system.A.semiring, self._whole_bases()
        print(f"The matrix is {SEMIRING_NAMES[semiring]}.")
        for value in self.eigenvalues:
            rows = [notation.latex(v, row=True) for v in bases.get(value, ())]
            for vector in [rf", \quad v = {row}" for row in rows] or [""]:
                print(latex.displayed(rf"\lambda = {semiring(value)._latex()}{vector}"))
        rates = notation.latex(self.solution.cycle_time, row=True)
        print(latex.displayed(rf"\chi = {rates}"))
        if found := self.periodicity:
            transient, rate = notation.text(found.transient), semiring(found.rate)._latex()
            shift = rf"\left({rate}\right)^{{\otimes {found.period}}} \otimes A^k"
            print(latex.displayed(rf"A^{{k + {found.period}}} = {shift}, \quad k \geq {transient}"))
        elif self.shows_powers:
            print("The powers are not ultimately periodic.")

    def _print_text(self) -> None:
        system, semiring = self.system, self.system.A.semiring
        print(f"matrix: {SEMIRING_NAMES[semiring]}, {system.size}×{system.size}")
        if len(self.eigenvalues) > 1:
            print("eigenvalues:", output.listing(list(map(semiring, self.eigenvalues))))
        for value, basis in self.bases.items():
            print("eigenvalue:", semiring(value))
            for vector in basis:
                print("  eigenvector:", output.state_text(system, vector))
        if not self.is_whole:
            print("  ... and perhaps more, which --json lists")
        print("cycle times:", output.state_text(system, self.solution.cycle_time))
        names = output.names(system)
        cycles = list(islice(covering_cycles(self.critical), output.LONGEST + 1))
        for cycle in cycles[: output.LONGEST]:
            print("critical cycle:", notation.route([names[i] for i in cycle]))
        if len(cycles) > output.LONGEST:
            print(f"  ... and more, on {len(self.critical.arcs):,} critical arcs")
        print(f"cyclicity: {self.critical.cyclicity}" if cycles else "no cycle")
        if found := self.periodicity:
            transient, rate = notation.text(found.transient), semiring(found.rate)
            print(f"powers: transient {transient}, period {found.period}, rate {rate}")
        elif self.shows_powers:
            print("powers: not ultimately periodic, since classes grow at different rates")
        print("method: policy; certificate checked")
