"""Entries with symbols or real constants. Each is a function of its symbols.

| module | job |
|---|---|
| `atoms`, `forms` | the form in which a formula is kept: maxima and minima of linear terms |
| `conditions`, `prover` | inequalities, and z3's answer to whether some values meet them |
| `hull`, `pruning` | dropping the terms that are not needed |
| `arithmetic`, `expressions` | sums and extrema; the way from and to sympy |
| `order`, `agreement` | whether formulas are equal or ordered, and where they agree |
| `constants` | proofs about real constants such as √2 |
| `signs` | what sympy can prove about terms that are not affine |
| `reals` | constants as numbers for the game solver |
| `numbers`, `printing` | any number read exactly; any value as text or LaTeX |
"""
