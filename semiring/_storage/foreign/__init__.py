"""The one way in for other libraries' values.

`grids` takes any container apart into a shape and entries, and says which entries are absent.
`graphs` does so for graphs and lists of arcs. Each entry then goes through `numbers.exact`, or is
still in an array of the one type that it came in. What cannot be read with certainty is refused.

No foreign library is imported here: if one of its objects arrives, its methods serve.
"""
