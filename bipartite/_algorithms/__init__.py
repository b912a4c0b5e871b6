"""The published iterations, and the certified solver."""
