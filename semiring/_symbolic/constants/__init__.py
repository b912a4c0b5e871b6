"""Proofs about real constants such as √2: their signs, and whether they are rational.

| module | job |
|---|---|
| `constants` | the questions that the rest of the package asks |
| `enclosures` | intervals around a constant, which prove that it is not zero |
| `algebraic`, `identities` | proofs that it is zero |
"""
