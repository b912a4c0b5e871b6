"""Heuristics in floats, which give the exact solver a good initial policy.

They can change how long it takes, and never its answer. Start with `initial_policy`. There are two:
relative value iteration (`relative`), and discounted games (`discounted`, with `narrowing`).
"""
