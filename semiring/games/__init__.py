"""Matrices as weighted graphs, and the one solver for mean-payoff games on them.

Start with `solver`. It takes an initial policy from `heuristics`, and runs the exact policy
iteration in `policy`. `graph` is its input and `outcome` its answer. `values` extends it to graphs
with dead ends, and `winners` asks only who wins.
"""
