"""A system at one of its eigenvectors: by how much each term loses."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from bipartite._arguments import State, require_rational
from bipartite._arrays import Array
from bipartite.errors import InputError
from bipartite.solver.certificate import Values, best_terms
from bipartite.systems.game import MAX, Game, Solvable, game_of
from semiring._internal import Graph


class Slack(NamedTuple):
    """The arcs of `graph` weigh what each term loses by, in the units of its denominator.

    An eigenvector plus h is one again exactly when, at each node, no term gains more than its
    slack, and some term gains just that much.
    """

    graph: Graph
    is_max: Array


def autonomous_game(system: Solvable) -> Game:
    """The game of a system whose eigenvectors stay such when a constant is added."""
    game = game_of(system)
    if game.is_driven:
        raise InputError("the set of eigenvectors is for systems without constants and inputs")
    require_rational(game.expressions(), "the set of eigenvectors")
    return game


def slack_at(game: Game, rates: State, eigenvector: State) -> Slack:
    graph = game.graph
    values = best_terms(game, Values.of(game, rates, eigenvector))
    kind, scale = values.offsets.dtype, values.denominator // graph.denominator
    delays = graph.delays.astype(kind) if len(graph.delays) else 1
    terms = values.offsets[graph.heads] - delays * values.rates[graph.heads]
    terms += graph.weights.astype(kind) * scale
    losses = (values.offsets[graph.tails] - terms) * game.signs[graph.tails]
    graph = replace(graph, weights=losses, denominator=values.denominator)
    is_max = game.signs == MAX
    if game.clock is None:
        return Slack(graph, is_max)
    # Without constants, nothing reads the clock.
    graph, nodes = graph.with_arcs(graph.tails != game.clock).without_bare_nodes()
    return Slack(graph, is_max[nodes])
