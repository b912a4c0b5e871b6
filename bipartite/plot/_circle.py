"""Where a graph's nodes, arcs and words go. Points are complex numbers.

The nodes stand on the unit circle, so none can hide another. Arcs run inside it; loops, rates and
long names stand outside. The event graph's grid routes each arc by itself, which would take too
long for the 20,000 arcs that are drawn here.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bipartite._arrays import Array
from bipartite.plot._canvas import CHARACTER_WIDTH
from bipartite.plot._diagram import Diagram

SAMPLES = 33
CORNERS = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])


class Caption(NamedTuple):
    text: str
    centre: complex
    corners: Array
    degrees: float


def node_radius(count: int) -> float:
    return min(0.15, 1.75 / count)


def node_positions(diagram: Diagram) -> Array:
    """Keep each bottleneck cycle together, clockwise, and the arcs short."""
    count = len(diagram.nodes)
    links = np.zeros((count, count))
    for tail, head, *_ in diagram.arrows:
        links[tail, head] = links[head, tail] = tail != head
    blocks = [walk for walk, _ in diagram.cycles]
    blocks += [[node] for node in range(count) if node not in diagram.on_cycles]
    spots = -np.exp(-2j * np.pi * (np.arange(count) + 0.5 * (count > 2)) / count)

    def positions(order: list[list[int]]) -> Array:
        return np.asarray(spots[np.argsort([node for block in order for node in block])])

    tails, heads = np.nonzero(np.triu(links))

    def length(order: list[list[int]]) -> float:
        points = positions(order)
        return round(float(np.abs(points[tails] - points[heads]).sum()), 9)

    # Each block in turn moves to its best gap, for as long as the work stays small.
    moves = min(4 * len(blocks), 30_000_000 // (len(blocks) * (len(tails) + 10 * count + 500)))
    order = blocks
    for move in range(moves):
        block = blocks[move % len(blocks)]
        rest = [other for other in order if other is not block]
        trials = ([*rest[:gap], block, *rest[gap:]] for gap in range(len(rest)))
        order = min([order, *trials], key=length)
    return positions(order)


def arc_curves(diagram: Diagram, positions: Array) -> Array:
    """For each arc, points along it from the rim of its tail to the rim of its head."""
    count, pairs = len(positions), [(arc.tail, arc.head) for arc in diagram.arrows]
    radius, present = node_radius(count), set(pairs)
    start, end = positions[np.array(pairs, int).reshape(-1, 2).T][..., None]
    opposed = np.array([(head, tail) in present for tail, head in pairs])[:, None]
    loop = start == end
    span = np.where(loop, 1, np.abs(end - start))

    # An arc bends inwards to clear the nodes that it passes, and to its left if it has an opposite.
    inwards = np.clip(np.abs(np.angle(end / start)) - 2 * np.pi / count, 0, 0.3)
    sideways = 1j * (end - start) / span * np.minimum(0.3 * span, 1.6 * radius)
    control = (start + end) / 2 * (1 - inwards) + opposed * sideways

    def chord(t: Array) -> Array:
        return np.asarray((1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end)

    # The curve is symmetric, so one search finds where it leaves both nodes.
    trials = np.linspace(0, 0.5, 101) * np.minimum(1, 5 * radius / span)
    outside = np.abs(chord(trials) - start) > 1.2 * radius
    first = np.take_along_axis(trials, outside.argmax(axis=1)[:, None], axis=1)
    along = np.linspace(0, 1, SAMPLES)
    ring = 1.8 + 0.9 * np.exp(1j * 2.55 * (1 - 2 * along))
    return np.where(loop, start * (1 + radius * ring), chord(first + (1 - 2 * first) * along))


def captions(
    subjects: list[tuple[list[int], str]],
    positions: Array,
    curves: Array,
    height: float,
) -> list[Caption]:
    """Slide each text outwards from the middle of its nodes until it is clear of everything."""
    count = len(positions)
    grid = (np.linspace(-1, 1, 25)[:, None] + 1j * np.linspace(-1, 1, 5)).ravel()
    rims = positions[:, None] + node_radius(count) * np.exp(2j * np.pi * np.arange(16) / 16)
    # Arcs that keep further inside than those between neighbours are never in the way.
    obstacles = np.append(rims, curves[np.abs(curves) > np.cos(np.pi / count)][:20_000])
    placed = []
    for nodes, text in subjects:
        centre = (positions[nodes[(len(nodes) - 1) // 2]] + positions[nodes[len(nodes) // 2]]) / 2
        outwards = centre / abs(centre) if abs(centre) > 0.1 else 1j
        # On a crowded circle, only text that points outwards keeps clear of its neighbours.
        degrees = (np.degrees(np.angle(outwards)) + 90) % 180 - 90 if count > 16 else 0
        turn, half = np.exp(1j * np.radians(degrees)), CHARACTER_WIDTH * len(text) / 2
        near = obstacles[np.abs((obstacles / outwards).imag) < (half + 2) * height]
        while True:
            seen = (near - centre) / (turn * height)
            if not ((np.abs(seen.real) < half + 0.6) & (np.abs(seen.imag) < 1.2)).any():
                break
            centre += outwards * height / 3
        box, corners = (
            centre + turn * height * (half * shape.real + 0.5j * shape.imag)
            for shape in (grid, CORNERS)
        )
        obstacles = np.append(obstacles, box)
        placed.append(Caption(text, centre, corners, degrees))
    return placed
