"""The orbit, Latin and power algorithms. Start with `iterations`, which reads like the paper.

`periodic` finds where an orbit repeats, and `maps` checks each step. `settling` does
without an eigenvalue.
"""
