"""`solve`, which always ends, and the checker of its answers. Start with `solution`.

`certificate` is the checker. `sweeps` solves systems one by one, and `batch` many of one shape.
"""
