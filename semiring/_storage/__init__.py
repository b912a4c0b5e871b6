"""How the entries of a matrix are held. A vector is a matrix with one column.

Rational and hardware-float tropical entries are `Dense` or `Sparse`. Everything else, symbolic
entries included, is `Boxed`. `operations` combines any two, and `build` reads users' input.
"""
