"""The tables of one or two files, by name."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from bipartite._arguments import TropicalVector
from bipartite.errors import InputError
from bipartite.io.declarations import SEMIRINGS
from bipartite.io.tables import S, Table
from bipartite.io.text.tabular.labels import is_numbering
from semiring import BadValueError, Matrix, notation


class Catalogue:
    """A matrix without a name is called by its letter in a pair, and otherwise by its line.

    Attributes:
        tables: For each name, all that the files assign to it.
        first: For each name, the first of those.
        kind: The kind of system, as the user or else the first file says.
        matrices: The names of those that are written out.
        derived: The names of those that are computed from such entries.
        wrong_infinities: Each name and semiring that `matrix` refused for an infinity's sign.
    """

    def __init__(self, found: Sequence[Table]) -> None:
        self.source = found[0].source
        self.options, self.kind, self.note = self.source.options, self.source.kind, self.source.note
        self.files = " and ".join(dict.fromkeys(table.source.name for table in found))
        self.is_one_file = found[-1].source is self.source
        self.tables: dict[str, list[Table]] = {}
        self.wrong_infinities: set[tuple[str, type]] = set()
        for name, table in self._lettered(found) or [(t.name, t) for t in found]:
            table.name = name or f"line {table.line}"
            same = self.tables.setdefault(table.name, [])
            # A matrix that is written out replaces whatever had its name before.
            if table.is_matrix and same and not same[0].is_matrix:
                same.clear()
            same.append(table)
        self.first = {name: same[0] for name, same in self.tables.items()}
        self.matrices = [name for name, table in self.first.items() if table.is_matrix]
        self.derived = [n for n, table in self.first.items() if table.is_derived]

    def _lettered(self, found: Sequence[Table]) -> list[tuple[str | None, Table]]:
        """The tables with A and B for the names that they lack, or none if that is no help."""
        matrices = [table for table in found if table.is_matrix]
        taken = {table.name for table in found if not table.is_matrix} & {"A", "B"}
        if taken or len(matrices) > 2 or all(table.name for table in matrices):
            return []
        if len(matrices) == 1:
            return [(table.name or "A", table) for table in found]
        letters = []
        for table in matrices:  # Where each has a file, `plant_B.csv` holds B.
            match = not self.is_one_file and re.fullmatch(
                r"(?:.*[\W_])?[AB]|[ab]", table.source.stem
            )
            letters.append(table.name or (match[0][-1].upper() if match else None))
        first, second = letters
        if first == second or (None in letters and not {"A", "B"} & {*letters}):
            first, second = "A", "B"
        spare = "B" if "A" in letters else "A"
        return [(first or spare, matrices[0]), (second or spare, matrices[1])]

    @property
    def listing(self) -> str:
        """For a message, the names of the matrices, or else of whatever there is."""
        return listed(self.matrices or list(self.tables))

    def error(self, cause: object) -> InputError:
        return InputError(f"{self.files}: {cause}")

    def lookup(self, wanted: str) -> str:
        """The name that the user means, in whichever case it was typed."""
        alike = [name for name in self.tables if name.casefold() == wanted.casefold()]
        if wanted not in self.tables and len(alike) != 1:
            raise self.error(f"no matrix is named {notation.brief(wanted)}; found {self.listing}")
        return wanted if wanted in self.tables else alike[0]

    def role(self, name: str) -> str | None:
        """The role that the file declares."""
        return next(
            (table.role for table in self.tables[name] if table.role), self.source.declared.semiring
        )

    def shape(self, name: str) -> tuple[int, int]:
        """(0, 0) if the entries cannot be read."""
        try:
            return self.first[name].entries.shape
        except (InputError, BadValueError):
            return 0, 0

    def is_derived(self, name: str) -> bool:
        """Whether it is named like a matrix, and computed from one that stands in the statement."""
        return own_name(name)[:1].isupper() and self.first[name].is_derived

    def skipped(self, chosen: Sequence[str]) -> str:
        """The note on the matrices that were not chosen, if there are any."""
        is_scalar = not self.matrices  # A system of order 1 may be written without brackets.
        others = [
            name
            for name, table in self.first.items()
            if name not in chosen
            and (table.is_matrix or self.is_derived(name) or (is_scalar and name in {*"ABCD"}))
        ]
        return f"read {listed(chosen)}, and skipped {listed(others)}" if others else ""

    def note_skipped(self, chosen: Sequence[str]) -> None:
        if skipped := self.skipped(chosen):
            self.note(skipped)

    def matrix(self, name: str, semiring: type[S], advice: str = "") -> Matrix[S]:
        """`advice` says how to get past an infinity of the wrong sign."""
        built: list[Matrix[S]] = []
        shown = notation.brief(name)
        for table in self.tables[name]:
            with table.source.named_in_errors():
                if table.check:
                    table.check(shown)
                try:
                    built.append(table.entries.matrix(semiring, shown))
                except BadValueError as error:
                    if error._fault != "wrong infinity":
                        raise
                    self.wrong_infinities.add((name, semiring))
                    raise InputError(f"{error}; {advice}" if advice else str(error)) from None
                if len(built) > 1 and built[-1] != built[0]:
                    place = f"line {table.line}: " if table.line else ""
                    raise InputError(f"{place}{shown} is given again, with other entries; keep one")
        return self._with_zeros_settled(name, built[0])

    def _with_zeros_settled(self, name: str, matrix: Matrix[S]) -> Matrix[S]:
        """Many programs write 0 where there is no arc."""
        is_absent, semiring = self.options.zero_as_absent, matrix.semiring
        is_declared = self.role(name) or self.source.declared.kind
        if not (is_absent or (matrix.is_full() and not is_declared)):
            return matrix
        rows, columns, values = matrix.entries()
        if semiring in SEMIRINGS.values() and not values.expressions():
            is_zero = values.to_integers()[0] == 0
        else:
            is_zero = np.array([getattr(x, "value", None) == 0 for x in values], bool)
        if is_absent:
            kept = np.flatnonzero(~is_zero)
            left = Matrix.from_entries(
                semiring, matrix.shape, rows[kept], columns[kept], values[kept]
            )
            return left if matrix.is_sparse else left.to_dense()
        count = np.count_nonzero(is_zero & (rows != columns))
        if semiring in SEMIRINGS.values() and count >= max(3, is_zero.size / 4):
            self.note(
                f"{listed([name])} has no infinity and many zeros, which are read as the number 0; "
                "if they stand for no arc, use --zero-as-absent"
            )
        return matrix

    def note_other_semiring(self, name: str, role: str, option: str) -> None:
        """For a matrix that neither the user, a declaration nor an infinity gave its role."""
        for other in self.source.mentioned_roles - {role}:
            self.note(
                f"the file speaks of {other}, but {listed([name])} is read as {role}; {option}"
            )

    def note_overruled(self, name: str, role: str) -> None:
        """For a matrix that is read in another role than the one that the file declares."""
        if self.role(name) not in (None, role):
            self.note(f"{listed([name])} is called {self.role(name)}, and read as {role}, as asked")


def own_name(name: str) -> str:
    """The A of `self.A`."""
    return name.rpartition(".")[2]


def is_capital(name: str) -> bool:
    return len(name) == 1 and name.isupper()


def is_numbered(line: TropicalVector) -> bool:
    """Whether a row or a column counts 0, 1, … or 1, 2, …."""
    return len(line) > 1 and is_numbering(list(map(str, line)))


def listed(names: Sequence[str]) -> str:
    return ", ".join([*map(notation.brief, names[:8]), *["..."] * (len(names) > 8)])
