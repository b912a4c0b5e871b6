"""Labels that several matrices share, but list in different orders."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from bipartite.io.roles.catalogue import Catalogue, listed
from bipartite.io.tables import S
from semiring import Matrix


def in_one_order(
    found: Catalogue, names: Sequence[str], semiring: type[S], advice: str = ""
) -> list[Matrix[S]]:
    """The matrices, with each set of labels in the order that it has first."""
    matrices = {name: found.matrix(name, semiring, advice) for name in names}
    for name, axis, order, first in _differences(found, names):
        matrices[name] = matrices[name][:, order] if axis else matrices[name][order, :]
        found.note(f"{_place(name, axis)} are put in the order of {first}, by their labels")
    return list(matrices.values())


def column_labels(found: Catalogue, names: Sequence[str]) -> Sequence[str] | None:
    """Those of the first matrix, as `in_one_order` leaves them."""
    labels = found.first[names[0]].entries.axes[1] or ()
    for _, _, order, _ in _differences(found, names[:1]):
        labels = [labels[j] for j in order]
    return labels if labels and len({*labels}) == len(labels) else None


def note_differences(found: Catalogue, names: Sequence[str]) -> None:
    """For a pair, in which rows and columns may share their labels and yet be other variables."""
    for name, axis, _, first in _differences(found, names):
        found.note(
            f"{_place(name, axis)} have the labels of {first} in another order, and are read "
            "as they stand; --matrix NAME reads one matrix by its labels"
        )


def _differences(
    found: Catalogue, names: Sequence[str]
) -> Iterator[tuple[str, int, list[int], str]]:
    """A matrix and its axis, the places that would sort it, and where that order comes from."""
    seen: dict[frozenset[str], tuple[list[str], str]] = {}
    for name in names:
        for axis, labels in enumerate(found.first[name].entries.axes):
            keys = list(labels or ())
            if len({key.casefold() for key in keys}) == len(keys):
                keys = [key.casefold() for key in keys]
            places = {key: j for j, key in enumerate(keys)}
            if len(places) == len(keys):
                first, origin = seen.setdefault(frozenset(keys), (keys, _place(name, axis)))
                if first != keys:
                    yield name, axis, [places[key] for key in first], origin


def _place(name: str, axis: int) -> str:
    return f"the {'columns' if axis else 'rows'} of {listed([name])}"
