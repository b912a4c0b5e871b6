"""`bipartite two-sided`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from bipartite import io
from bipartite._arguments import counted
from bipartite._cli import arguments, latex, output
from bipartite._cli.arguments import Options, Parser
from bipartite.errors import InputError
from bipartite.io import load
from bipartite.io.two_sided import TwoSided, read_two_sided
from bipartite.systems.linear import SEMIRING_NAMES
from bipartite.systems.nested import latex_name
from semiring import Cone, Matrix, MaxPlus, MinPlus, Vector, linalg, notation

SUMMARY = "solve A x = B x, or lines like max(p + 1, q) = max(p, q + 2)"
EXAMPLE = "bipartite two-sided system.txt --all"


def add_options(parser: Parser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="lines, or A and B with any constants c and d; - is standard input",
    )
    parser.add_argument("--as", dest="holds", choices=["max-plus", "min-plus"], help="the semiring")
    arguments.add_decoding(parser)
    arguments.add_empty_cells(parser)
    parser.add_argument(
        "--relation", choices=["=", "==", "<=", ">="], help="between the numbers of A x and B x (=)"
    )
    parser.add_flag("--separate", "solve A x = B y")
    arguments.add_search(parser, "give the generators of all solutions")
    arguments.add_forms(parser)


def run(options: Options) -> None:
    arguments.check_file_count(options)
    reading = io.Options(
        options.encoding,
        options.decimal,
        options.empty_as_absent,
        options.zero_as_absent,
        options.holds,
        is_alone=len(options.files) == 1,
    )
    files = [load(arguments.source(name), reading) for name in options.files]
    system = read_two_sided(files)
    A, B, c, d, names, labels = system
    if names is not None and (options.relation or options.separate):
        raise InputError("--relation and --separate are for matrices; lines say that themselves")
    relation: Literal["==", "=", "<=", ">="]
    relation = "<=" if names is not None else options.relation or "=="
    if names is None:
        names = list(labels or (f"x{j + 1}" for j in range(A.shape[1])))
        names += [f"y{j + 1}" for j in range(B.shape[1] * options.separate)]
        if A.semiring is MinPlus and relation in ("<=", ">="):
            relation = ">=" if relation == "<=" else "<="  # Min-plus reverses the numbers' order.
    limit = arguments.search_limit(options)
    answer = linalg.two_sided(A, B, relation, c=c, d=d, separate=options.separate, progress=True)
    parts = [part for part in (answer.x, answer.y) if part is not None]
    solution = Vector.concatenate(parts) if parts else None
    sets = _generators(system, relation, options.separate, limit) if options.all else {}
    if options.json:
        fields = {"semiring": SEMIRING_NAMES[A.semiring], "variables": names, "solution": solution}
        proof = {"is_solvable": answer.is_solvable, "certificate": answer.certificate}
        output.print_json(fields | proof | sets)
    elif solution is None:
        zero = A.semiring.zero()
        shown = f"${zero._latex()}$" if options.latex else zero
        print(f"only solution: every unknown is {shown}" if answer.is_solvable else "no solution")
    else:
        for title, vectors in (sets or {"solution": [solution]}).items():
            if vectors:
                _print(title, names, vectors, options.latex)
    if not (options.json or options.latex):
        print(f"{SEMIRING_NAMES[A.semiring]}; certificate checked")


def _generators(
    system: TwoSided, relation: str, separate: bool, limit: dict[str, int]
) -> dict[str, list[Vector[MaxPlus | MinPlus]]]:
    """With constants, the points and the rays. Otherwise there are only generators."""
    A, B, c, d, *_ = system
    semiring, is_affine = A.semiring, c is not None or d is not None
    left, right = [A], [B]
    if separate:
        left, right = [A, Matrix.zeros(semiring, B.shape)], [Matrix.zeros(semiring, A.shape), B]
    for side, constants in ((left, c), (right, d)) if is_affine else ():
        nothing = Matrix.zeros(semiring, (len(A), 1))
        side.insert(0, nothing if constants is None else Matrix.from_columns([constants]))
    P, Q = (Matrix.block([side]) for side in ((right, left) if relation == ">=" else (left, right)))
    cone = (Cone.from_equations if relation[0] == "=" else Cone.from_inequalities)(P, Q, **limit)
    found = list(cone.generators.T)
    if not is_affine:
        return {"generators": found}
    points = [vector[1:] for vector in found if vector[0] != semiring.zero()]
    rays = [vector[1:] for vector in found if vector[0] == semiring.zero()]
    return {"points": points, "rays": rays if points else []}


def _print(
    title: str, names: Sequence[str], vectors: list[Vector[MaxPlus | MinPlus]], as_latex: bool
) -> None:
    heading = title if title == "solution" else counted(len(vectors), title[:-1])
    if as_latex:
        print(f"{heading.capitalize()}:")
        for vector in vectors:
            pairs = (
                f"{latex_name(name)} = {x._latex()}" for name, x in zip(names, vector, strict=True)
            )
            print(latex.displayed(r",\quad ".join(pairs)))
        return
    labels = list(map(notation.printable, names))
    lines = output.abridged(vectors, lambda vector: output.named_values(labels, vector))
    separator = " " if title == "solution" else "\n  "
    print(f"{heading}:", *lines, sep=separator)
