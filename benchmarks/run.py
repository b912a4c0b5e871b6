"""Run the benchmarks and print one Markdown table: `python benchmarks/run.py [GROUP ...]`."""

from __future__ import annotations

import argparse
import platform
from dataclasses import astuple
from importlib.metadata import version

from llvmlite.binding import get_host_cpu_name

import batches
import everyday
import files
import parameters
import path_sums
import polynomials
import powers
import processes
import products
import semirings
import solutions
import structured
import symbols
import systems
import timed

GROUPS = {
    group.__name__: group
    for group in (
        *(products.dense, products.fractions, products.full_precision),
        *(products.sparse, products.closure),
        *(semirings.semirings, semirings.reachability, semirings.own_semiring),
        *(systems.power, systems.small, systems.solver, systems.cycle_mean, systems.max_times),
        *(systems.latin_pairs, files.reading, files.equations, timed.event_graph, timed.long_runs),
        batches.batches,
        path_sums.path_sums,
        *(everyday.latin_experiment, everyday.unlike_denominators),
        *(solutions.cones, solutions.two_sided, solutions.cells),
        *(symbols.formulas, symbols.identities, symbols.parameters, parameters.unbounded),
        *(polynomials.characteristic, polynomials.roots, polynomials.long_formulas),
        *(structured.networks, structured.varied_networks),
        *(structured.large_networks, structured.wide_networks),
        *(structured.hard_games, structured.two_scales, structured.cliffs_of_networks),
        *(powers.rank, powers.periodicity),
        *(processes.start_up, processes.solver_memory, processes.cliffs),
    )
}
COLUMNS = ("task", "peer", "threads", "ours", "peer's", "ratio", "spread", "target")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
    chosen = parser.parse_args().groups or list(GROUPS)
    if unknown := set(chosen) - set(GROUPS):
        parser.error(f"no such group: {', '.join(sorted(unknown))}")
    # The peers' times, and so the ratios, depend on the processor and on NumPy's exact version.
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba", "scipy"))
    print(f"{get_host_cpu_name()}, Python {platform.python_version()}, {packages}\n")
    print("|", " | ".join(COLUMNS), "|")
    print("|---" * len(COLUMNS) + "|")
    for name in chosen:
        for row in GROUPS[name]():
            print("|", " | ".join(astuple(row)), "|", flush=True)


if __name__ == "__main__":
    main()
