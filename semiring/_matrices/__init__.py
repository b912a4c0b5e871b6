"""`Matrix` and `Vector`, with their display, conversions and closures."""
