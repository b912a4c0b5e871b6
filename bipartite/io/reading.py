"""`read`: tell a file's format from its content, and take it through the stages."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Literal, TypeAlias, TypedDict, Unpack, overload

import sympy

from bipartite.errors import InputError, InputTypeError, own_errors
from bipartite.io import roles
from bipartite.io.declarations import SEMIRINGS, Kind
from bipartite.io.format import FileArcs, Model
from bipartite.io.registry import content_of, tables_of
from bipartite.io.roles import single
from bipartite.io.roles.catalogue import Catalogue
from bipartite.io.source import Options, Readable, Source, load
from bipartite.io.tables import S, Table
from bipartite.io.text import equations, json_files
from bipartite.io.text.grammar import values
from bipartite.io.text.tabular import labels
from bipartite.systems.bipartite import BipartiteSystem
from bipartite.systems.built_in import MatrixSystem
from bipartite.systems.linear import LinearSystem
from bipartite.systems.nested import MinMaxSystem, network_of
from bipartite.systems.separated import SeparatedSystem
from bipartite.systems.system import System
from bipartite.systems.terms import Constant
from bipartite.systems.timed import sources as timed_sources
from bipartite.systems.timed.sources import ArcList
from bipartite.systems.timed.system import TimedSystem
from semiring import Matrix, MaxPlus, MinPlus, StateSpace, notation

Parameters: TypeAlias = "Iterable[str | sympy.Symbol] | Mapping[str | sympy.Symbol, object]"
Named: TypeAlias = System | TimedSystem
_Second: TypeAlias = Readable | None
_Timed: TypeAlias = Literal["timed", "arcs"]
_OF_MATRICES = ("bipartite", "separated", "state-space")


class ReadWarning(UserWarning):
    """A note on a file that was read: what was skipped or guessed, or looks rounded."""


class _Options(TypedDict, total=False):
    matrix: str | None
    max_plus: str | None
    min_plus: str | None
    encoding: str | None
    decimal: Literal[".", ","] | None
    empty_as_absent: bool
    zero_as_absent: bool
    inputs: Iterable[str]
    parameters: Parameters


@overload
def read(
    source: Readable, second: _Second = ..., /, *, kind: Literal["bipartite"], **_: Unpack[_Options]
) -> BipartiteSystem: ...
@overload
def read(
    source: Readable, second: _Second = ..., /, *, kind: Literal["separated"], **_: Unpack[_Options]
) -> SeparatedSystem: ...
@overload
def read(
    source: Readable,
    second: _Second = ...,
    /,
    *,
    kind: Literal["state-space"],
    **_: Unpack[_Options],
) -> StateSpace[MaxPlus] | StateSpace[MinPlus]: ...
@overload
def read(
    source: Readable, second: _Second = ..., /, *, kind: _Timed, **_: Unpack[_Options]
) -> TimedSystem: ...
@overload
def read(
    source: Readable, second: _Second = ..., /, *, kind: Literal["max-plus"], **_: Unpack[_Options]
) -> LinearSystem[MaxPlus] | MinMaxSystem | TimedSystem: ...
@overload
def read(
    source: Readable, second: _Second = ..., /, *, kind: Literal["min-plus"], **_: Unpack[_Options]
) -> LinearSystem[MinPlus] | MinMaxSystem | TimedSystem: ...
@overload
def read(
    source: Readable, second: _Second = ..., /, *, kind: Kind | None = ..., **_: Unpack[_Options]
) -> Model: ...
def read(
    source: Readable,
    second: Readable | None = None,
    /,
    *,
    kind: Kind | None = None,
    matrix: str | None = None,
    max_plus: str | None = None,
    min_plus: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    empty_as_absent: bool = False,
    zero_as_absent: bool = False,
    inputs: Iterable[str] = (),
    parameters: Parameters = (),
) -> Model:
    """Read a system exactly, in any format of the page "Files". Nothing in a file is ever run.

    Args:
        source: A path or an open file.
        second: A second file, when each holds one matrix.
        kind: What the file holds, where it does not say so itself.
        matrix: The name of one matrix, to read it alone.
        max_plus: The name of a pair's max-plus matrix. By default it is the first in alphabetical
            order, or in the file if the matrices have no names.
        min_plus: The name of a pair's min-plus matrix.
        encoding: The text encoding, where it is neither UTF-8, 16 or 32 nor Windows-1252.
        decimal: The decimal mark, where the numbers do not show it.
        empty_as_absent: Whether an empty cell of a table is ε or τ, and no error.
        zero_as_absent: Whether an entry 0 of a matrix is ε or τ, as in an adjacency matrix.
        inputs: The names that have no equation, beside those that the file declares.
        parameters: The symbols that entries may hold, as in `71 + 6*mu`: names or sympy symbols.
            A mapping gives each a value, or None to leave it a symbol.

    Returns:
        A `LinearSystem` for one matrix, a `BipartiteSystem` for two, a `SeparatedSystem` for four
        named A to D, and a `StateSpace` for A, B and C. Equations give a `MinMaxSystem` if that
        can hold them. Otherwise they give a `TimedSystem`, as arcs do.

    Raises:
        InputError: The file cannot be read, or no rule chooses between two readings of it.

    >>> from io import StringIO
    >>> read(StringIO("A = [3 5/2]; B = [2; 0.5]")).B
    Matrix(MinPlus, [[2], ['1/2']])
    """
    options = Options(
        encoding,
        decimal,
        empty_as_absent,
        zero_as_absent,
        kind,
        matrix,
        max_plus,
        min_plus,
        inputs=[inputs] if isinstance(inputs, str) else list(inputs),
        is_alone=second is None,
    )
    files = [load(each, options) for each in ([source] if second is None else [source, second])]
    with _with_parameters(parameters):
        system = system_in(files)
    give_notes(files)
    return system


def system_in(files: Sequence[Source]) -> Model:
    """The notes stay in the files, for `give_notes`."""
    tables: list[Table] = []
    for file in files:
        content = content_of(file)
        if not isinstance(content, list):
            with file.named_in_errors():
                return _of_equations_or_arcs(file, content)
        tables += content
    is_alone = files[0].options.matrix or sum(table.is_matrix for table in tables) == 1
    for table in tables if is_alone else ():
        labels.align(table)
    system = roles.assemble(Catalogue(tables))
    with tables[0].source.named_in_errors():
        return _with_true_names(system, tables[0].source)


def _of_equations_or_arcs(file: Source, content: FileArcs | MinMaxSystem | TimedSystem) -> Model:
    options = file.options
    if not options.is_alone or options.wanted or options.kind in _OF_MATRICES:
        raise InputError("equations and arcs take no second file, and no option on matrices")
    if options.zero_as_absent:
        raise InputError("--zero-as-absent is for matrices; this file holds equations or arcs")
    if not isinstance(content, FileArcs):
        return _with_true_names(content, file)
    source, arcs = content
    first = source.declared.variables
    if source.inputs and not (first or options.inputs):
        # An input that the file itself declares need have no arc.
        first = list(map(str, arcs.labels))
        for name in sorted({*source.inputs} - {*first})[:1]:
            source.note(f"no arc has the input `{notation.brief(name)}`")
    arcs = timed_sources.with_labels(arcs, first, source.inputs)
    events = arcs.labels if source.kind == "min-plus" else source.declared.min_nodes
    system = TimedSystem._of(*timed_sources.of_arcs(arcs, events, source.inputs))
    return _with_true_names(system, source)


def _with_true_names(system: Model, source: Source) -> Model:
    """Undo the stand-ins that `write` uses for names which a format cannot spell."""
    true = source.declared.names
    if not true or isinstance(system, StateSpace | MatrixSystem):
        return system
    return renamed(system, [true.get(name, name) for name in names_of(system)])


@contextmanager
def _with_parameters(parameters: Parameters) -> Iterator[None]:
    given = [parameters] if isinstance(parameters, str | sympy.Symbol) else parameters
    symbols: dict[sympy.Symbol, Constant] = {}
    for name, value in (given if isinstance(given, Mapping) else dict.fromkeys(given)).items():
        symbol = name if isinstance(name, sympy.Symbol) else sympy.Symbol(str(name))
        symbols[symbol] = symbol if value is None else notation.exact(value)
        if not re.fullmatch(equations.NAME, symbol.name):
            raise InputError(f"`{notation.brief(symbol)}` is no name for a parameter")
    token = values.parameters.set(symbols)
    try:
        yield
    finally:
        values.parameters.reset(token)


def read_arcs(source: Source) -> ArcList:
    """A list of arcs in any format."""
    found = content_of(source)
    if not isinstance(found, FileArcs):
        raise InputError(
            f"{source.name}: this is no list of arcs; give a table with a header like "
            "from,to,time,tokens, or a graph that starts with a line `p name nodes arcs`"
        )
    give_notes([source])
    true, arcs = found.source.declared.names, found.arcs
    return arcs._replace(labels=[true.get(str(x), x) for x in arcs.labels]) if true else arcs


@own_errors
def read_matrix(
    source: Readable,
    semiring: type[S],
    /,
    *,
    name: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    empty_as_absent: bool = False,
    zero_as_absent: bool = False,
    parameters: Parameters = (),
) -> Matrix[S]:
    """Read one matrix of a file, of any shape. The other arguments are those of `read`.

    Args:
        semiring: The class of the entries. It must be the one that the file declares, if any.
        name: The matrix's name, where the file holds several.

    >>> from io import StringIO
    >>> from semiring import MaxPlus
    >>> read_matrix(StringIO("p = 2; A = [1 2]; C = [1+2*p; -Inf]"), MaxPlus, name="C")
    Matrix(MaxPlus, [[5], ['-inf']])
    """
    Matrix.zeros(semiring, (0, 0))  # This refuses a class that is no semiring.
    if not isinstance(name, str | None):
        raise InputTypeError("the name of a matrix is given as text")
    file = load(source, Options(encoding, decimal, empty_as_absent, zero_as_absent, matrix=name))
    with _with_parameters(parameters):
        tables = tables_of(
            file, "this file holds equations or arcs, and no matrix; `read` takes it"
        )
        for table in tables:
            labels.align(table)
        found = Catalogue(tables)
        name = found.lookup(name) if name else single.the_matrix(found, "name=")
        declared = found.role(name) or found.kind
        if (
            semiring in SEMIRINGS.values()
            and SEMIRINGS.get(declared or "", semiring) is not semiring
        ):
            raise found.error(f"{name} is called {declared}, but {semiring.__name__} was asked for")
        matrix = found.matrix(name, semiring)
    give_notes([file], stacklevel=4)
    return matrix


def give_notes(files: Sequence[Source], stacklevel: int = 3) -> None:
    for file in files:
        for note in dict.fromkeys(file.notes):
            warnings.warn(f"{file.name}: {note}", ReadWarning, stacklevel=stacklevel)


def read_json(given: Readable) -> dict[str, object]:
    source = load(given)
    with source.named_in_errors():
        return json_files.parse(source.text)


def names_of(system: Named) -> tuple[str, ...]:
    """The variables, and then the inputs."""
    return (*system.variables, *(system.inputs if isinstance(system, TimedSystem) else ()))


def renamed(system: Named, names: Sequence[str]) -> Named:
    if len(set(names)) < len(names):
        raise InputError("two variables or inputs have the same name")
    if isinstance(system, TimedSystem):
        return TimedSystem._of(names[: system.size], names[system.size :], system._network)
    if isinstance(system, LinearSystem):
        return LinearSystem(system.A, names)
    if isinstance(system, MinMaxSystem):
        return MinMaxSystem._of(names, system.parts)
    return MinMaxSystem._of(names, network_of(system).parts())
