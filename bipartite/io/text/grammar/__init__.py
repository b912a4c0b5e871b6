"""The one expression language.

`tokens` splits a text, and `syntax` makes a tree of the tokens. A tree is a number in `values`, and
the right side of an equation in `terms`. Before that, `spelling` brings equations to one notation.
"""
