"""Systems with symbols. `symbolic` gives formulas, and `parameters` cuts a range into `pieces`.

`families` finds the pieces, as exact `polyhedra`, and `conditions` writes those for sympy.
`sensitivity` and `pencils` ask two questions that have one parameter.
"""
