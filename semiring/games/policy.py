"""Exact policy iteration for a mean-payoff game, of which Howard's algorithm is the case with Max
alone. The page "How the solver works" in the manual proves that it ends.

Each node has a *value*: a rate p/q in lowest terms and an offset, held as q times its true size.
Values compare by rate first. The rate is that of a cycle, and is stored at the cycle's root.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from semiring._runtime.arrays import Buffer
from semiring._runtime.kernel import Kernel, helper

OVERFLOW = -1
_NEW, _OPEN, _DONE, _DEAD = range(4)
_NUMERATOR, _DENOMINATOR, _OFFSET = range(3)


class GameArrays(NamedTuple):
    """Node i owns the arcs from `starts[i]` up to `starts[i + 1]`, at least one.

    `delays` is empty when all are 1. `signs` is 1 at Max's nodes and -1 at Min's.
    """

    starts: Buffer
    heads: Buffer
    weights: Buffer
    delays: Buffer
    signs: Buffer


class Policy(NamedTuple):
    """Each node's chosen arc and value.

    `largest` holds the largest numerator, denominator and offset so far, to detect overflow.
    """

    choice: Buffer
    root: Buffer
    offset: Buffer
    numerator: Buffer
    denominator: Buffer
    largest: Buffer


class Scratch(NamedTuple):
    mark: Buffer
    stack: Buffer
    cursor: Buffer
    tied: Buffer
    successor: Buffer
    gain: Buffer


class Limits(NamedTuple):
    """The largest weight and delay, and the size that no integer may reach, or 0 if any may."""

    weight: float
    delay: float
    integer: float


@Kernel
def iterate(
    game: GameArrays,
    policy: Policy,
    scratch: Scratch,
    order: Buffer,
    ends: Buffer,
    part: int,
    budget: int,
    backward: bool,
    limits: Limits,
) -> int:
    """Solve the parts of `order` in turn from `part` on; no arc may lead into a later one.

    Returns the first part left unsolved once `budget` nodes have been visited, or OVERFLOW.
    """
    while part < len(ends) and budget > 0:
        nodes = order[ends[part - 1] if part else 0 : ends[part]]
        budget -= len(nodes)
        backward = not backward
        _evaluate(game, policy, scratch, nodes)
        solved = False
        if not _sweep(game, policy, scratch, nodes, backward, False)[0]:
            solved = True
            if len(game.signs):
                switched, ties = _sweep(game, policy, scratch, nodes, backward, True)
                solved = not switched
                if switched and ties:
                    _keep_critical_cycles(game, policy, scratch, nodes, ties)
        if limits.integer:
            # A size is recorded before it is used, so the first one too large is never missed.
            p, q = float(policy.largest[_NUMERATOR]), float(policy.largest[_DENOMINATOR])
            step = q * limits.weight + p * limits.delay
            if max(p * q, step, float(policy.largest[_OFFSET])) >= limits.integer:
                return OVERFLOW
        part += solved
    return part


@helper
def _evaluate(game: GameArrays, policy: Policy, scratch: Scratch, nodes: Buffer) -> None:
    """Give each node the value of the path that the choices lead it along."""
    _, heads, weights, delays, _ = game
    choice, root, offset, numerator, denominator, largest = policy
    mark, stack, _, _, successor, gain = scratch
    timed = len(delays) > 0
    largest_offset = largest[_OFFSET]
    for node in nodes:
        # Gathered in sequence first, so that the walk below misses the cache less.
        mark[node], successor[node], gain[node] = _NEW, heads[choice[node]], weights[choice[node]]
    for start in nodes:
        depth, node = 0, start
        while mark[node] == _NEW:
            mark[node], stack[depth] = _OPEN, node
            depth += 1
            node = successor[node]
        if not depth:
            continue
        if mark[node] == _OPEN:
            _evaluate_cycle(game, policy, node)
        end, here = root[node], offset[node]
        p, q = numerator[end], denominator[end]
        # Around a whole cycle the steps add up to 0, so its root gets its own offset back.
        while depth:
            depth -= 1
            node = stack[depth]
            here += q * gain[node] - (p * delays[choice[node]] if timed else p)
            mark[node], root[node], offset[node] = _DONE, end, here
            largest_offset = max(largest_offset, abs(here))
    largest[_OFFSET] = largest_offset


@helper
def _evaluate_cycle(game: GameArrays, policy: Policy, first: int) -> None:
    """Make `first` the root of its cycle. A cycle that was there before keeps its offsets."""
    _, heads, weights, delays, _ = game
    choice, root, offset, numerator, denominator, largest = policy
    p = q = 0
    arc = choice[first]
    while True:
        p += weights[arc]
        q += delays[arc] if len(delays) else 1
        if heads[arc] == first:
            break
        arc = choice[heads[arc]]
    common = math.gcd(p % q, q)
    p, q = p // common, q // common
    root[first], numerator[first], denominator[first] = first, p, q
    largest[_NUMERATOR] = max(largest[_NUMERATOR], abs(p))
    largest[_DENOMINATOR] = max(largest[_DENOMINATOR], q)
    arc = choice[first]
    step = q * weights[arc] - (p * delays[arc] if len(delays) else p)
    if offset[first] != step + offset[heads[arc]]:
        offset[first] = 0


@helper
def _sweep(
    game: GameArrays,
    policy: Policy,
    scratch: Scratch,
    nodes: Buffer,
    backward: bool,
    min_moves: bool,
) -> tuple[bool, int]:
    """Let each node take its best arc, and its value at once. Min's nodes only if `min_moves`.

    Returns whether a choice changed, and how many of Max's nodes, listed in `tied`, had a tie.
    """
    starts, heads, weights, delays, signs = game
    choice, root, offset, numerator, denominator, largest = policy
    timed, two_players, last = len(delays) > 0, len(signs) > 0, len(nodes) - 1
    switched, ties, largest_offset = False, 0, largest[_OFFSET]
    for place in range(len(nodes)):
        node = nodes[last - place if backward else place]
        sign = signs[node] if two_players else 1
        best = choice[node]
        end = root[heads[best]]
        p, q = numerator[end], denominator[end]
        value = q * weights[best] - (p * delays[best] if timed else p) + offset[heads[best]]
        # Few nodes have an arc that may rival their choice, and counting those takes no branches.
        rivals = 0
        if (sign > 0 or min_moves) and starts[node + 1] - starts[node] > 1:
            for arc in range(starts[node], starts[node + 1]):
                head = heads[arc]
                candidate = q * weights[arc] - (p * delays[arc] if timed else p) + offset[head]
                is_as_good = candidate >= value if sign > 0 else candidate <= value
                rivals += (root[head] != end) | is_as_good
        if rivals > 1:
            equals = 0
            for arc in range(starts[node], starts[node + 1]):
                head = heads[arc]
                other, advantage = root[head], 0
                if other != end:
                    advantage = sign * (numerator[other] * q - p * denominator[other])
                    if advantage < 0:
                        continue
                    if advantage > 0:
                        p, q = numerator[other], denominator[other]
                candidate = q * weights[arc] - (p * delays[arc] if timed else p) + offset[head]
                if advantage == 0:
                    advantage = sign * (candidate - value)
                equals += advantage == 0 and arc != best
                if advantage > 0:
                    best, end, value = arc, other, candidate
            if equals and sign > 0:
                scratch.tied[ties] = node
                ties += 1
            switched |= best != choice[node]
            choice[node] = best
        root[node], offset[node] = end, value
        largest_offset = max(largest_offset, abs(value))
    largest[_OFFSET] = largest_offset
    return switched, ties


@helper
def _keep_critical_cycles(
    game: GameArrays, policy: Policy, scratch: Scratch, nodes: Buffer, ties: int
) -> None:
    """After Min's move, keep Max on the critical cycles: those that still attain their rate.

    This is what makes a degenerate step safe. From each tie, search along the arcs that lose
    nothing for a path without end, and take it.
    """
    starts, heads, weights, delays, signs = game
    choice, root, offset, numerator, denominator, _ = policy
    mark, stack, cursor, tied, _, _ = scratch
    for node in nodes:
        mark[node] = _NEW
    for first in tied[:ties]:
        if mark[first] != _NEW:
            continue
        depth, mark[first], stack[0], cursor[0] = 1, _OPEN, first, starts[first] - 1
        p, q = numerator[root[first]], denominator[root[first]]
        while depth:
            node = stack[depth - 1]
            arc = cursor[depth - 1] = cursor[depth - 1] + 1
            if arc == starts[node + 1]:
                mark[node] = _DEAD
                depth -= 1
                continue
            head = heads[arc]
            step = q * weights[arc] - (p * delays[arc] if len(delays) else p)
            if (
                (signs[node] < 0 and arc != choice[node])
                or mark[head] == _DEAD
                or numerator[root[head]] != p
                or denominator[root[head]] != q
                or offset[node] != step + offset[head]
            ):
                continue
            if mark[head] == _NEW:
                mark[head], stack[depth], cursor[depth] = _OPEN, head, starts[head] - 1
                depth += 1
                continue
            while depth:
                depth -= 1
                mark[stack[depth]], choice[stack[depth]] = _DONE, cursor[depth]
