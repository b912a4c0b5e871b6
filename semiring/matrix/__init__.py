"""`Matrix[S]` and `Vector[S]`, over any semiring.

Start with `matrix`. `array` has what matrices and vectors share. They check their operands, and
leave the arithmetic to `semiring._storage`.
"""
