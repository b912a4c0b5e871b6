"""`bipartite eigen`."""

from __future__ import annotations

from bipartite import latin
from bipartite._arguments import State, counted
from bipartite._cli import arguments, latex, output, parameters
from bipartite._cli.arguments import Model, Options, Parser
from bipartite._cli.one_matrix import Report
from bipartite.algorithms.iterations import Run, latin_algorithm, orbit_algorithm, power_algorithm
from bipartite.algorithms.periodic import MAX_STEPS
from bipartite.eigenspace.cells import Cell, eigenvectors
from bipartite.eigenspace.slack import autonomous_game
from bipartite.errors import InputError
from bipartite.parametric.sensitivity import tolerances
from bipartite.solver.solution import Solution, solve
from bipartite.systems.bipartite import BipartiteSystem
from bipartite.systems.linear import LinearSystem, as_system
from bipartite.systems.separated import SeparatedSystem
from bipartite.systems.system import System
from bipartite.systems.timed.system import TimedSystem
from semiring import StateSpace, notation
from semiring._internal import showing

SUMMARY = "find the eigenvalue and an eigenvector, or prove that there is none"
EXAMPLE = 'bipartite eigen system.txt --start "0 1 0 1 1 0 1 0" --trace'


def add_options(parser: Parser) -> None:
    arguments.add_system(parser)
    parser.add_argument(
        "--method",
        choices=["policy", "latin", "orbit", "power"],
        help="policy, the default, always answers; the options below select an iteration",
    )
    parser.add_argument("--eigenvalue", metavar="Q", help="the known eigenvalue, for orbit")
    arguments.add_start(parser)
    parser.add_count("--max-steps", f"give up after N ({MAX_STEPS:,})")
    parser.add_flag("--trace", "show every step")
    arguments.add_search(parser, "describe every eigenvector")
    parser.add_flag(
        "--powers", "for one matrix, also give the transient, period and rate of its powers"
    )
    parser.add_flag(
        "--tolerances", "also give how far each entry may move before a cycle time does"
    )
    parameters.add_option(parser)
    arguments.add_forms(parser)


def run(options: Options) -> None:
    model, given = parameters.read(options, quiet=True)
    method = _method(options, model)
    is_symbolic, is_direct = given.ranges or given.free, method == "policy" and not options.all
    is_plain = is_direct and not (is_symbolic or options.latex or isinstance(model, TimedSystem))
    if options.tolerances and not is_plain:
        raise InputError(
            "--tolerances is for matrices or one-step equations of numbers, "
            "and goes with no iteration, nor with --all or --latex"
        )
    if options.powers:
        if not is_direct or arguments.search_limit(options):
            raise InputError("--powers goes with no iteration, nor with --all")
        if is_symbolic:
            raise InputError("--powers needs a value for each parameter")
        if not isinstance(model, LinearSystem | StateSpace):
            raise InputError("--powers is for one matrix, and this is another kind of system")
    if is_symbolic:
        if not is_direct:
            raise InputError("a parameter without a value goes with no iteration, nor with --all")
        parameters.answer(model, given, options)
    elif options.all or arguments.search_limit(options):
        if method != "policy":
            raise InputError("--all goes with no iteration")
        _answer_all(model, options)
    elif method == "policy":
        _answer(arguments.without_inputs(model), options)
    else:
        _answer_by_iteration(method, arguments.first_order(model), options)


def _answer(system: System | TimedSystem, options: Options) -> None:
    found = tolerances(as_system(system)) if options.tolerances else None
    more = {} if found is None else {"tolerances": list(map(vars, found))}
    if isinstance(system, LinearSystem):
        with showing("solving"):
            report = Report(system, whole=options.json or options.latex, powers=options.powers)
        if options.json:
            output.print_json({**report.fields(), **more})
        else:
            report.show(options.latex)
    else:
        with showing("solving"):
            answer = solve(system)
        if options.json:
            names = {"variables": system.variables} if isinstance(system, TimedSystem) else {}
            output.print_json({"method": "policy"} | vars(answer) | names | more)
        elif options.latex:
            print(latex.displayed(answer._latex()))
        else:
            _print_solution(system, answer)
    if found is not None and not options.json:
        print(f"\n{found}")


def _answer_all(model: Model, options: Options) -> None:
    autonomous_game(model)  # Refuse before any note is given.
    system = arguments.without_inputs(model)
    found = eigenvectors(system, **arguments.limit_of(options))
    # One matrix also has eigenvectors that are not finite, which its report gives.
    report = Report(system, whole=True) if isinstance(system, LinearSystem) else None
    if options.json:
        usual = report.fields() if report else {"method": "policy"} | vars(solve(system))
        cells = {"is_unique": found.is_unique, "cells": list(map(_cell_fields, found.cells))}
        output.print_json({**usual, "variables": system.variables, **cells})
        return
    if report:
        report.show(options.latex)
    if report and not found.cells:
        print("No eigenvector is finite." if options.latex else "no eigenvector is finite")
    elif not options.latex:
        print(f"finite eigenvectors: {found}" if report else found)
    elif found.eigenvalue is None:
        print(latex.displayed(found._latex()))
    else:
        print(rf"With $\lambda = {notation.latex(found.eigenvalue)}$, the finite eigenvectors are,")
        print("up to a constant:")
        for cell in found.cells:
            print(latex.displayed(cell._latex()))


def _cell_fields(cell: Cell) -> dict[str, object]:
    return {
        "dimension": cell.dimension,
        "bounds": list(cell.bounds),
        "generators": list(cell.generators.T),
        "text": str(cell),
    }


def _answer_by_iteration(method: str, system: System, options: Options) -> None:
    arguments.note_semiring(system, options)
    with showing("iterating"):
        run = _iterate(method, system, options)
    if options.json:
        output.print_json({"method": method} | vars(run))
    elif options.latex:
        if options.trace:
            print(latex.worked_steps(system, run, method == "power"))
        print(latex.displayed(run._latex()))
    else:
        _print_run(system, run, method)


def _method(options: Options, system: Model) -> str:
    known = options.eigenvalue is not None
    iterating = options.start is not None or options.max_steps is not None or options.trace
    method: str | None = options.method
    if method is None:
        if known or not iterating:
            return "orbit" if known else "policy"
        # Four squares went to the power algorithm in earlier releases, so they still do.
        is_pair = isinstance(system, BipartiteSystem) and latin.is_latin(system)
        return "latin" if is_pair else "power"
    if known != (method == "orbit"):
        raise InputError("--method orbit needs --eigenvalue, and no other method takes it")
    if method == "policy" and iterating:
        raise InputError("--start, --max-steps and --trace are for iterations, not --method policy")
    return method


def _iterate(method: str, system: System, options: Options) -> Run:
    start, trace = arguments.read_start(options), options.trace
    steps = MAX_STEPS if options.max_steps is None else options.max_steps
    if method == "orbit":
        eigenvalue = arguments.read_number(options, "eigenvalue")
        return orbit_algorithm(system, eigenvalue, start=start, max_steps=steps, trace=trace)
    if method == "power":
        return power_algorithm(system, start=start, max_steps=steps, trace=trace)
    if not isinstance(system, BipartiteSystem | SeparatedSystem):
        raise InputError(f"--method latin needs {arguments.LATIN_KINDS}")
    return latin_algorithm(system, start=start, max_steps=steps, trace=trace)


def _print_eigenpair(system: System | TimedSystem, eigenvalue: object, vector: State) -> None:
    print("eigenvalue:", output.number(eigenvalue))
    print("eigenvector:", output.state_text(system, vector))
    if isinstance(system, BipartiteSystem | SeparatedSystem) and latin.is_latin(system):
        trivial = latin.is_trivial(system, vector)
        others = len(latin.cycles(system)) > 1
        remark = "`bipartite latin` gives non-trivial ones" if others else "so is every other"
        kind = "Latin pair" if isinstance(system, BipartiteSystem) else "Latin squares"
        print(f"{kind}: this eigenvector is {f'trivial; {remark}' if trivial else 'non-trivial'}")


def _print_run(system: System, run: Run, method: str) -> None:
    if run.trace is not None:
        rows = [(str(k), state) for k, state in enumerate(run.trace)] + [("join", run.join)]
        rows += [(f"restart {k}", state) for k, state in enumerate(run.restart_trace or (), 1)]
        output.print_states(system, rows)
        print()
    _print_eigenpair(system, run.eigenvalue, run.eigenvector)
    restarts = counted(run.restart_steps, "restart step")
    print(f"method: {method}; transient {run.transient}, period {run.period}, {restarts}")


def _print_solution(system: System | TimedSystem, answer: Solution) -> None:
    if answer.eigenvector is not None:
        _print_eigenpair(system, answer.eigenvalue, answer.eigenvector)
        if answer.eigenvalue == 0 and isinstance(system, TimedSystem):
            print("every cycle time is 0, so that is a fixed point")
    else:
        if answer.cycle_time.is_full():
            print("no eigenvalue: the variables grow at different rates")
        else:
            print("no eigenvalue: some variables reach no cycle")
        groups = output.names_by_rate(system, answer.cycle_time.to_numbers())
        output.print_lines(
            sorted(groups), lambda x: f"  rate {notation.text(x)}: {groups[x]}", "  ..."
        )
        print("offset:", output.state_text(system, answer.offset))
    cycles = list(answer.cycles)
    if len(cycles) > output.LONGEST:
        cycles.sort(key=lambda cycle: answer.cycle_time[cycle[0]], reverse=True)
    output.print_lines(
        cycles, lambda c: f"bottleneck: {output.route(system, c)} (rate {answer.cycle_time[c[0]]})"
    )
    print("method: policy; certificate checked")
