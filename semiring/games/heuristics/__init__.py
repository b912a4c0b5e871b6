"""Heuristics in floats, which give the exact solver a good initial policy. Start with `guess`.

They can change how long it takes, and never its answer.
"""
