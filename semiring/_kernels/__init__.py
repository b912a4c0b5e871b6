"""Loops over raw arrays: products, matchings and components. Min-plus values come negated."""
