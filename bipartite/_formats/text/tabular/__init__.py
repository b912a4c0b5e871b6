"""Matrices without brackets: delimited text, console output and sheets."""
