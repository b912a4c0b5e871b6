"""`System`, with the map M and the N-map, and its five kinds.

Start with `system`, and then `bipartite`. The other kinds are `separated`, `linear`, `nested` and
`timed`. `game` is the one form in which the solver and the checker know them all.
"""
