"""Where an event graph's boxes, arcs and words go. Points are complex numbers, in inches.

A circle has no room for names and times between neighbours, so the events stand on a grid, in
which a long line folds. A size is half the width plus i times half the height.
"""

from __future__ import annotations

import math
import random
from collections import defaultdict

import numpy as np

from bipartite._arrays import Array
from bipartite.plot._circle import SAMPLES
from bipartite.plot._diagram import Arrow

_GAP = 0.95 + 0.85j
_ROOM = 0.12  # An arc that keeps so far from all boxes needs no more bend.
_BENDS = (0, 0.3, -0.3, 0.55, -0.55, 0.8, -0.8, 1.1, -1.1)
_FINE = np.linspace(0, 1, 4 * SAMPLES)
_BERNSTEIN = np.array([math.comb(3, i) * _FINE**i * (1 - _FINE) ** (3 - i) for i in range(4)])
_SIDES = np.exp(1j * np.pi / 4 * np.array([2, 6, 0, 4, 1, 3, 5, 7]))


def positions(sizes: Array, arrows: list[Arrow]) -> Array:
    """A cell for each event, by annealing with a fixed seed, so that the arcs are short.

    scipy's `quadratic_assignment` misses the best layout even of a line of four events.
    """
    count = len(sizes)
    columns = count if count <= 4 else math.ceil(math.sqrt(1.2 * count))
    rows = count if count == 1 else max(2, math.ceil(1.25 * count / columns))
    cells = [complex(x, -y) for y in range(rows) for x in range(columns)]
    near: list[set[int]] = [set() for _ in cells]
    for tail, head, *_ in arrows:
        if tail != head:
            near[tail].add(head)
            near[head].add(tail)

    def cost(node: int) -> float:
        return sum([abs(cells[node] - cells[other]) ** 1.5 for other in near[node]])

    chance = random.Random(0)
    moves = min(2_500 * count, 1_000_000 // (4 + sum(map(len, near)) // count))
    for move in range(moves):
        a, b = chance.randrange(count), chance.randrange(len(cells))
        allowed = cost(a) + cost(b) + 2.5 * 0.03 ** (move / moves) * chance.expovariate(1)
        cells[a], cells[b] = cells[b], cells[a]
        if cost(a) + cost(b) > allowed:
            cells[a], cells[b] = cells[b], cells[a]
    found = np.array(cells[:count])
    # Mirror it so that the first event is towards the top left, where reading starts.
    found -= found.mean()
    x = found.real * (2 * sizes.real.max() + _GAP.real) * (-1 if found[0].real > 0 else 1)
    y = found.imag * (2 * sizes.imag.max() + _GAP.imag) * (-1 if found[0].imag < 0 else 1)
    return np.asarray(x + 1j * y)


def _clearance(offsets: Array, sizes: Array | complex) -> Array:
    """How far outside a box each offset from its centre is."""
    across, down = np.abs(offsets.real) - sizes.real, np.abs(offsets.imag) - sizes.imag
    return np.asarray(np.maximum(across, down))


def curves(arrows: list[Arrow], centres: Array, sizes: Array) -> Array:
    """For each arc, the straightest curve that clears other boxes and the arcs of the same ends."""
    bundles: dict[tuple[int, int], list[int]] = defaultdict(list)
    for place, (tail, head, *_) in enumerate(arrows):
        bundles[min(tail, head), max(tail, head)].append(place)
    found = np.full((len(arrows), SAMPLES), np.inf, complex)
    # Loops come last, and take the side that is left free.
    for (a, b), places in sorted(bundles.items(), key=lambda item: item[0][0] == item[0][1]):
        start, end = centres[a], centres[b]
        for rank, place in enumerate(places):
            if a == b:
                reach = np.abs(_SIDES.real) * sizes[a].real + 0.62 + 0.4 * (rank // 4)
                controls = start + (reach * _SIDES)[:, None] * np.exp([0.52j, -0.52j])
                taken = found[np.abs(found[:, SAMPLES // 2] - start) < 2].ravel()[:3_000]
                scores = np.abs(controls.mean(axis=1)[:, None] - taken).min(axis=1, initial=0.4)
                best = controls[(scores - 0.01 * np.arange(len(scores))).argmax()]
            else:
                if rank == 0:
                    bundle = _bundle(a, b, len(places), centres, sizes)
                best = bundle[rank]
            path = np.array([start, *best, end]) @ _BERNSTEIN
            outside = np.minimum(*(_clearance(path - centres[n], sizes[n]) for n in (a, b))) > 0.02
            along = np.linspace(_FINE[outside][0], _FINE[outside][-1], SAMPLES)
            found[place] = np.interp(along if arrows[place].tail == a else along[::-1], _FINE, path)
    return found


def _bundle(a: int, b: int, count: int, centres: Array, sizes: Array) -> Array:
    """The two control points of each arc between two events. They bend together around boxes."""
    start, end, others = centres[a], centres[b], np.delete(np.arange(len(centres)), [a, b])
    left, spread = 1j * (end - start) / abs(end - start), (np.arange(count) - (count - 1) / 2) / 2
    straight = start + (end - start) * np.array([0, 0.3, 0.7, 1])

    def controls(bend: float) -> Array:
        return np.asarray(straight + np.outer(left * (bend + spread), [0, 1, 1, 0]))

    def room(bend: float) -> float:
        path = (controls(bend)[[0, count // 2, -1]] @ _BERNSTEIN[:, ::4]).reshape(-1, 1)
        return float(_clearance(path - centres[others], sizes[others]).min(initial=_ROOM))

    best = 0.0 if room(0) == _ROOM else max(_BENDS, key=room)
    return controls(best)[:, 1:3]


def label_positions(
    paths: Array, wanted: Array, centres: Array, sizes: Array, loops: dict[int, complex]
) -> Array:
    """A point on each curve for a label of the `wanted` size, as clear of the rest as can be.

    A label would hide a small loop, so it stands beyond those whose node's centre is in `loops`.
    """
    inner = slice(SAMPLES // 4, -(SAMPLES // 4))
    off_centre = np.abs(np.linspace(-1, 1, SAMPLES))[inner]
    for place, size in enumerate(wanted):
        spots, others = paths[place, inner, None], np.delete(paths, place, axis=0).ravel()
        if place in loops:
            away = np.sign(spots - loops[place])
            reach = np.abs(away.real) * size.real + np.abs(away.imag) * size.imag + 0.05
            spots = spots + away * reach
        from_paths = _clearance(spots - others, size).min(axis=1, initial=0.04)
        from_boxes = _clearance(spots - centres, sizes + size).min(axis=1, initial=0.06)
        best = spots[(from_paths + 3 * from_boxes - 0.01 * off_centre).argmax()]
        centres, sizes = np.append(centres, best), np.append(sizes, size)
    return centres[len(centres) - len(wanted) :]
