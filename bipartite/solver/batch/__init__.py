"""`solve_batch`: many systems of one shape, solved and checked as a few large ones.

`solving` cuts the user's `stacks` of matrices into chunks. A chunk's entries become `integers`,
each system on a scale of its own. In `blocks` these systems stand side by side as one game, for
the solver and the checker. Their answers are rows of the `result`.
"""
