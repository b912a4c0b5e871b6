"""`bipartite verify`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from bipartite._arguments import Entries, read_scalar, read_state
from bipartite._cli import arguments, output
from bipartite._cli.arguments import Options, Parser
from bipartite.errors import CertificateError, InputError
from bipartite.io import read_json
from bipartite.solver.certificate import check_certificate
from bipartite.systems.linear import SEMIRING_NAMES, LinearSystem
from bipartite.systems.system import System
from bipartite.systems.timed.system import TimedSystem
from semiring import MaxPlus, Vector, linalg

FALSE_CLAIM = 1
SUMMARY = "check a claimed eigenpair, or a saved answer"
EXAMPLE = 'bipartite verify system.txt --eigenvalue 2 --eigenvector "2 2 1 2 1 0 1 1"'


def add_options(parser: Parser) -> None:
    arguments.add_system(parser)
    parser.add_argument("--eigenvalue", metavar="Q", help="the claimed eigenvalue")
    parser.add_argument("--eigenvector", metavar='"V ..."', help="the claimed eigenvector")
    parser.add_argument("--answer", metavar="JSON", help="a file from `bipartite eigen --json`")


def run(options: Options) -> int:
    given = [value is not None for value in (options.eigenvalue, options.eigenvector)]
    if given != [options.answer is None] * 2:
        raise InputError("give either --answer, or both --eigenvalue and --eigenvector")
    system = arguments.without_inputs(arguments.read_model(options, quiet=True))
    claim: Mapping[str, object]
    if options.answer is None:
        vector = arguments.read_vector(options, "eigenvector")
        claim = {"eigenvalue": arguments.read_number(options, "eigenvalue"), "eigenvector": vector}
    else:
        claim = read_json(arguments.source(options.answer))
    _require_pairs(claim)
    try:
        if isinstance(system, LinearSystem):
            print("verified:", _check_matrix(system, claim))
        else:
            print("verified:", _check(system, claim))
    except CertificateError as error:
        print("false:", error)
        return FALSE_CLAIM
    return 0


def _check(system: System | TimedSystem, claim: Mapping[str, Any]) -> str:
    """Check every number in the claim, and say what they prove."""
    proved = ""
    if claim.get("cycle_time") is not None:
        check_certificate(system, claim["cycle_time"], claim["offset"])
        rates = Vector(MaxPlus, claim["cycle_time"])
        distinct = sorted(set(rates))
        proved = f"no eigenvalue; the cycle times are {output.listing(distinct)}"
        if len(distinct) == 1 and rates.is_full():
            proved = f"the eigenvalue is {distinct[0]}"
            if "eigenvalue" in claim and claim["eigenvalue"] is None:
                raise CertificateError(f"it claims no eigenvalue, but {proved}")
    if claim.get("eigenvalue") is not None:
        eigenvalue = read_scalar(claim["eigenvalue"], "the eigenvalue")
        vector = read_state(MaxPlus, claim["eigenvector"], system.size, "the eigenvector")
        check_certificate(system, [eigenvalue] * system.size, vector)
        proved = f"the eigenvalue is {eigenvalue}, with this eigenvector"
    return proved


def _require_pairs(claim: Mapping[str, object]) -> None:
    pairs = (("eigenvalue", "eigenvector"), ("cycle_time", "offset"))
    for pair in pairs:
        missing = [key for key in pair if claim.get(key) is None]
        if len(missing) == 1:
            raise InputError(f"the answer has no {missing[0]}, and needs both {' and '.join(pair)}")
    if all(claim.get(first) is None for first, _ in pairs):
        raise InputError("the answer has neither an eigenpair nor a cycle_time and an offset")


def _check_matrix(system: LinearSystem, claim: Mapping[str, Any]) -> str:
    """One matrix may have several eigenvalues, and eigenvectors that are not finite."""
    A, proved = system.A, []
    if claim.get("semiring", name := SEMIRING_NAMES[A.semiring]) != name:
        raise InputError(f"the matrix is read as {name}, and the answer is not; --as chooses")

    def check_pair(value: object, vector: Entries) -> None:
        if not system.is_eigenpair(value, vector):
            raise CertificateError(f"that is no eigenvector for {A.semiring(value)}")

    if claim.get("cycle_time") is not None:
        check_certificate(system, claim["cycle_time"], claim["offset"])
        rates = sorted(set(Vector(A.semiring, claim["cycle_time"])), reverse=True)
        proved.append(f"the cycle times are {output.listing(rates)}")
    if claim.get("eigenvalue") is not None:
        check_pair(claim["eigenvalue"], claim["eigenvector"])
        proved.append(f"{A.semiring(claim['eigenvalue'])} is an eigenvalue, with this eigenvector")
    if claim.get("eigenvalues") is not None:
        values = Vector(A.semiring, claim["eigenvalues"])
        shown = output.listing([A.semiring(x) for x in linalg.eigenvalues(A)])
        if tuple(values.tolist()) != linalg.eigenvalues(A):
            raise CertificateError(f"the eigenvalues are {shown}")
        bases = claim.get("eigenvectors") or [[]] * len(values)
        if not isinstance(bases, list) or list(map(type, bases)) != [list] * len(values):
            raise InputError("`eigenvectors` holds a list of vectors for each eigenvalue")
        for value, basis in zip(values.tolist(), bases, strict=True):
            for vector in basis:
                check_pair(value, vector)
        proved.append(f"the eigenvalues are {shown}")
    return f"in {name}, " + "; ".join(proved)
