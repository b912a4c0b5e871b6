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
from bipartite.plot._events import Link
from bipartite.plot._layout import SAMPLES

_GAP = 0.95 + 0.85j
_FINE = np.linspace(0, 1, 4 * SAMPLES)
_BERNSTEIN = np.array([math.comb(3, i) * _FINE**i * (1 - _FINE) ** (3 - i) for i in range(4)])
_SIDES = np.exp(1j * np.pi / 4 * np.array([2, 6, 0, 4, 1, 3, 5, 7]))


def positions(sizes: Array, links: list[Link]) -> Array:
    """A cell for each event, by annealing with a fixed seed, so that the arcs are short."""
    count = len(sizes)
    columns = count if count <= 4 else math.ceil(math.sqrt(1.2 * count))
    rows = count if count == 1 else max(2, math.ceil(1.25 * count / columns))
    cells = [complex(x, -y) for y in range(rows) for x in range(columns)]
    near: list[set[int]] = [set() for _ in cells]
    for cause, effect, *_ in links:
        if cause != effect:
            near[cause].add(effect)
            near[effect].add(cause)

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


def curves(links: list[Link], centres: Array, sizes: Array) -> Array:
    """For each arc, the straightest curve that clears other boxes and the arcs of the same ends."""
    bundles: dict[tuple[int, int], list[int]] = defaultdict(list)
    for place, (cause, effect, *_) in enumerate(links):
        bundles[min(cause, effect), max(cause, effect)].append(place)
    found = np.full((len(links), SAMPLES), np.inf, complex)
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
                left = 1j * (end - start) / abs(end - start)
                if rank == 0:
                    spread = (np.arange(len(places)) - (len(places) - 1) / 2) * 0.5
                    bends = _detour(a, b, spread, centres, sizes) + spread
                best = start + (end - start) * np.array([0.3, 0.7]) + left * bends[rank]
            path = np.array([start, *best, end]) @ _BERNSTEIN
            outside = np.minimum(*(_clearance(path - centres[n], sizes[n]) for n in (a, b))) > 0.02
            along = np.linspace(_FINE[outside][0], _FINE[outside][-1], SAMPLES)
            found[place] = np.interp(along if links[place].cause == a else along[::-1], _FINE, path)
    return found


def _detour(a: int, b: int, spread: Array, centres: Array, sizes: Array) -> float:
    """How far to the left the arcs between two events must bend together."""
    start, end, others = centres[a], centres[b], np.delete(np.arange(len(centres)), [a, b])
    left, best, most = 1j * (end - start) / abs(end - start), 0.0, -math.inf
    for bend in (0, 0.3, -0.3, 0.55, -0.55, 0.8, -0.8, 1.1, -1.1):
        side = left * (bend + np.unique(spread[[0, len(spread) // 2, -1]]))[:, None]
        points = start + (end - start) * np.array([0, 0.3, 0.7, 1]) + side * np.array([0, 1, 1, 0])
        path = (points @ _BERNSTEIN[:, ::4]).reshape(-1, 1)
        room = float(_clearance(path - centres[others], sizes[others]).min(initial=0.12))
        if room > most:
            best, most = bend, room
        if room >= 0.12:
            break
    return best


def label_positions(
    links: list[Link],
    paths: Array,
    wanted: Array,
    centres: Array,
    sizes: Array,
) -> Array:
    """A point on each curve for a label of the `wanted` size, as clear of the rest as can be."""
    inner = slice(SAMPLES // 4, -(SAMPLES // 4))
    off_centre = np.abs(np.linspace(-1, 1, SAMPLES))[inner]
    for place, (path, size) in enumerate(zip(paths, wanted, strict=True)):
        spots, others = path[inner, None], np.delete(paths, place, axis=0).ravel()
        if links[place].cause == links[place].effect:
            # A label would hide a loop, so it stands beyond it.
            away = spots - centres[links[place].cause]
            away /= np.abs(away)
            spots = spots + away * (
                np.abs(away.real) * size.real + np.abs(away.imag) * size.imag + 0.05
            )
        from_paths = _clearance(spots - others, size).min(axis=1, initial=0.04)
        from_boxes = _clearance(spots - centres, sizes + size).min(axis=1, initial=0.06)
        best = spots[(from_paths + 3 * from_boxes - 0.01 * off_centre).argmax()]
        centres, sizes = np.append(centres, best), np.append(sizes, size)
    return centres[len(centres) - len(paths) :]
