"""A timed system with one more variable for each step of each delay, and none within a step."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from bipartite.errors import InputError
from bipartite.systems.nested import MinMaxSystem
from bipartite.systems.network import Network
from bipartite.systems.terms import Choice, Term
from semiring import Matrix, MaxPlus, StateSpace

MAX_STATES = 10**6
_MAX_ENTRIES = 10**7
Slots: TypeAlias = dict[tuple[int, int], int]
"""The place in the expanded state of (node, age): the node's value so many steps ago."""


def _slots(network: Network, always: Sequence[int], if_read: Sequence[int]) -> Slots:
    """A node of `if_read` gets slots only if some term reads its past."""
    depths = np.zeros(len(network.is_max), np.int64)
    np.maximum.at(depths, network.heads[:-1], network.delays[:-1])
    depth = {node: int(depths[node]) for node in (*always, *if_read)}
    if sum(depth.values()) > MAX_STATES:
        raise InputError(
            f"the delays would take {sum(depth.values()):,} variables, and the limit is "
            f"{MAX_STATES:,}; solve and simulate need no expansion"
        )
    keys = [(node, 0) for node in (*always, *(node for node in if_read if depth[node]))]
    keys += [(node, age) for node in depth for age in range(1, depth[node])]
    return {key: place for place, key in enumerate(keys)}


def first_order(network: Network, names: Sequence[str]) -> MinMaxSystem:
    endless = network.pattern.endless(network.is_max)
    live = [node for node in range(network.size) if endless[node]]
    if not live:
        raise InputError("without its inputs, no variable of this system has a finite value")
    slots = _slots(network, live + [network.clock] * network.has_constants, ())
    now: dict[int, int | Choice] = {network.clock: len(live)}

    def source(node: int, age: int) -> int | Choice:
        return slots[node, age - 1] if age else now[node]

    choices = []
    for node, is_max, row in network.rows():
        if endless[node]:
            terms = [Term(source(head, d), weight) for head, weight, d in row if endless[head]]
            now[node] = choice = Choice(is_max, terms)
            choices.append(choice)
    terms = [Term(source(*slot), 0) for slot in slots]
    taken, labels = set(names), []
    for node, age in slots:
        label = names[node] + f"_{age}" * bool(age) if node < network.size else "clock"
        while (age or node >= network.size) and label in taken:
            label += "_"
        taken.add(label)
        labels.append(label)
    return MinMaxSystem._of(labels, Network.of_terms(len(slots), terms, first=choices).parts())


def state_space(network: Network, outputs: Sequence[int]) -> StateSpace[MaxPlus]:
    inputs = [*range(network.size, network.clock + network.has_constants)]
    slots = _slots(network, range(network.size), inputs)
    order, one = len(slots), MaxPlus.one()
    # Each node as a row of [A B].
    now = {node: {order + place: one} for place, node in enumerate(inputs)}
    count = 0

    def source(node: int, age: int) -> dict[int, MaxPlus]:
        return {slots[node, age - 1]: one} if age else now[node]

    for node, is_max, terms in network.rows():
        if not is_max and len(terms) > 1:
            raise InputError("a state-space system has only max, and this system has a min")
        row = now[node] = {}
        for head, weight, delay in terms:
            for column, entry in source(head, delay).items():
                row[column] = row.get(column, MaxPlus.zero()) + MaxPlus(weight) * entry
        if (count := count + len(row)) > _MAX_ENTRIES:
            raise InputError(f"the state-space form would have over {_MAX_ENTRIES:,} entries")
    triples = [(i, *entry) for slot, i in slots.items() for entry in source(*slot).items()]
    both = Matrix.from_triples(MaxPlus, (order, order + len(inputs)), triples)
    C = Matrix.from_triples(
        MaxPlus, (len(outputs), order), [(*pair, 0) for pair in enumerate(outputs)]
    )
    return StateSpace(both[:, :order], both[:, order:], C)
