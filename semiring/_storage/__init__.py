"""How the entries of a matrix are held. A vector is a matrix with one column.

| storage | entries |
|---|---|
| `Arrayed` | raw numbers in one array: `Dense` for tropical ones, `Exact` or `Machine` for others |
| `Sparse` | compressed rows, whose values are one `Arrayed` column |
| `Boxed` | scalars as objects: symbolic entries, and any semiring that has no array form |

`operations` and `entrywise` combine any two, and `build` reads users' input.
"""
