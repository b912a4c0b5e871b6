"""`bipartite cycle-ratio`."""

from __future__ import annotations

import numpy as np

from bipartite import io
from bipartite._arrays import Array
from bipartite._cli import arguments, output
from bipartite._cli.arguments import Options, Parser
from bipartite.io import load, read_arcs
from bipartite.systems.timed.sources import ArcList
from semiring import linalg, notation
from semiring._internal import showing

SUMMARY = "find the cycle of a graph with the largest weight per delay"
EXAMPLE = "bipartite cycle-ratio circuit.d --min"


def add_options(parser: Parser) -> None:
    parser.add_argument("file", metavar="FILE", help="a list of arcs; - is standard input")
    parser.add_argument("--as", dest="holds", choices=["arcs"], help="a table without a header")
    arguments.add_decoding(parser)
    parser.add_flag("--min", "find the smallest instead")
    parser.add_flag("--json", "print one JSON object")


def run(options: Options) -> None:
    with showing("solving", enabled=options.file != "-"):
        reading = io.Options(options.encoding, options.decimal, kind=options.holds)
        source = load(arguments.source(options.file), reading)
        optimum = linalg.min_cycle_ratio if options.min else linalg.max_cycle_ratio
        best = optimum(_rows(read_arcs(source)))
    if options.json:
        output.print_json({"ratio": best and best.value, "cycle": best.cycle if best else []})
    elif best is None:
        print("no cycle")
    else:
        print("smallest" if options.min else "largest", "cycle ratio:", output.number(best.value))
        print("cycle:", notation.route([output.shown_name(str(x)) for x in best.cycle]))


def _rows(arcs: ArcList) -> Array | list[tuple[object, ...]]:
    """Arcs as `linalg` takes them: an array if all is small whole numbers, and otherwise tuples.

    200,000 arcs are solved five times as fast from an array.
    """
    labels = arcs.labels
    names = np.array(labels) if labels and isinstance(labels[0], int) else np.array(labels, object)
    numbers = (column for column in (arcs.times, arcs.tokens) if column is not None)
    arrays = [names[arcs.causes], names[arcs.effects]]
    arrays += [np.asarray(column, getattr(column, "dtype", object)) for column in numbers]
    if len(arrays[0]) > 4 and all(
        a.dtype.kind in "if" and np.isfinite(a).all() and (a % 1 == 0).all() for a in arrays
    ):
        return np.stack([array.astype(np.int64) for array in arrays], 1)
    return list(zip(*(array.tolist() for array in arrays), strict=True))
