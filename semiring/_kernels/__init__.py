"""Loops over raw arrays. All are max-plus: storage negates min-plus values."""
