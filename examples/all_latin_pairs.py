"""Solve every pair of Latin squares of one order: `python examples/all_latin_pairs.py [ORDER]`.

The default, order 4, has 331,776 pairs and takes a few minutes.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product, starmap, tee

from bipartite import BipartiteSystem, Failure, latin, solve_many
from semiring import MaxPlus, MinPlus


def main(order: int) -> None:
    squares = product(latin.all_squares(MaxPlus, order), latin.all_squares(MinPlus, order))
    systems, to_solve = tee(starmap(BipartiteSystem, squares))
    pairs = nontrivial = 0
    with ProcessPoolExecutor() as pool:
        for system, answer in zip(systems, solve_many(to_solve, pool, progress=True), strict=True):
            if isinstance(answer, Failure):
                raise answer.error
            if answer.eigenvalue != latin.eigenvalue(system):
                sys.exit(f"the eigenvalue formula fails for\n{system}")
            pairs += 1
            nontrivial += len(latin.cycles(system)) > 1
    print(f"{pairs:,} pairs obey the formula; {nontrivial:,} have a non-trivial eigenvector")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 4)
