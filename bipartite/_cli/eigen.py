"""`bipartite eigen`."""

from __future__ import annotations

from collections import defaultdict

from bipartite import latin
from bipartite._arguments import State, counted
from bipartite._cli import all_eigenvectors, arguments, latex, output, parameters
from bipartite._cli.arguments import Commands, Model, Options
from bipartite._cli.one_matrix import Report
from bipartite.algorithms.iterations import Run, latin_algorithm, orbit_algorithm, power_algorithm
from bipartite.algorithms.periodic import MAX_STEPS
from bipartite.errors import InputError
from bipartite.latin._recognition import LatinSystem
from bipartite.solver.solution import Solution, solve
from bipartite.systems.bipartite import BipartiteSystem
from bipartite.systems.linear import LinearSystem
from bipartite.systems.system import System
from bipartite.systems.timed.system import TimedSystem
from semiring import notation
from semiring._internal import showing


def add_command(commands: Commands) -> None:
    parser = arguments.command(
        commands,
        "eigen",
        "find the eigenvalue and an eigenvector, or prove that there is none",
        'bipartite eigen system.txt --start "0 1 0 1 1 0 1 0" --trace',
        run,
    )
    arguments.add_system(parser)
    parser.add_argument(
        "--method",
        choices=["policy", "latin", "orbit", "power"],
        help="policy, the default, always answers; the options below select an iteration",
    )
    parser.add_argument("--eigenvalue", metavar="Q", help="the known eigenvalue, for orbit")
    arguments.add_start(parser)
    parser.add_argument(
        "--max-steps", type=arguments.count, metavar="N", help=f"give up after N ({MAX_STEPS:,})"
    )
    parser.add_argument("--trace", action="store_true", help="show every step")
    arguments.add_search(parser, "describe every eigenvector")
    parser.add_argument(
        "--powers",
        action="store_true",
        help="for one matrix, also give the transient, period and rate of its powers",
    )
    parameters.add_option(parser)
    arguments.add_forms(parser)


def run(options: Options) -> None:
    model, given = parameters.read(options, quiet=True)
    method = _method(options, model)
    if options.powers:
        if method != "policy" or options.all or arguments.search_limit(options):
            raise InputError("--powers goes with no iteration, nor with --all")
        if given.ranges or given.free:
            raise InputError("--powers needs a value for each parameter")
        matrix = arguments.without_inputs(model)
        if not isinstance(matrix, LinearSystem):
            raise InputError("--powers is for one matrix, and this is another kind of system")
        _answer_one_matrix(matrix, options)
        return
    if given.ranges or given.free:
        if method != "policy" or options.all:
            raise InputError("a parameter without a value goes with no iteration, nor with --all")
        parameters.answer(model, given, options)
        return
    if options.all or arguments.search_limit(options):
        if method != "policy":
            raise InputError("--all goes with no iteration")
        all_eigenvectors.answer(model, options)
        return
    if isinstance(model, TimedSystem) and method == "policy":
        _answer_timed(model, options)
        return
    system = arguments.first_order(model)
    if isinstance(system, LinearSystem) and method == "policy":
        _answer_one_matrix(system, options)
        return
    arguments.note_semiring(system, options)
    with showing("solving" if method == "policy" else "iterating"):
        result = solve(system) if method == "policy" else _iterate(method, system, options)
    if options.json:
        output.print_json({"method": method} | vars(result))
    elif options.latex:
        if isinstance(result, Run) and options.trace:
            print(latex.worked_steps(system, result, method == "power"))
        print(latex.displayed(result._latex()))
    elif isinstance(result, Run):
        _print_run(system, result, method)
    else:
        _print_solution(system, result)


def _answer_one_matrix(system: LinearSystem, options: Options) -> None:
    with showing("solving"):
        report = Report(system, whole=options.json or options.latex, powers=options.powers)
    if options.json:
        output.print_json({"method": "policy"} | vars(report.solution) | report.fields())
    elif options.latex:
        report.print_latex()
    else:
        report.print_text()


def _answer_timed(system: TimedSystem, options: Options) -> None:
    with showing("solving"):
        answer = solve(system)
    if options.json:
        output.print_json({"method": "policy"} | vars(answer) | {"variables": system.variables})
    elif options.latex:
        print(latex.displayed(answer._latex()))
    else:
        _print_solution(system, answer)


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
        eigenvalue = arguments.read_eigenvalue(options)
        return orbit_algorithm(system, eigenvalue, start=start, max_steps=steps, trace=trace)
    if method == "power":
        return power_algorithm(system, start=start, max_steps=steps, trace=trace)
    if not isinstance(system, LatinSystem):
        raise InputError(f"--method latin needs {arguments.LATIN_KINDS}")
    return latin_algorithm(system, start=start, max_steps=steps, trace=trace)


def _print_eigenpair(system: System | TimedSystem, eigenvalue: object, vector: State) -> None:
    print("eigenvalue:", output.number(eigenvalue))
    print("eigenvector:", output.state_text(system, vector))
    if isinstance(system, LatinSystem) and latin.is_latin(system):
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
    names = output.names(system)
    if answer.eigenvector is not None:
        _print_eigenpair(system, answer.eigenvalue, answer.eigenvector)
        if answer.eigenvalue == 0 and isinstance(system, TimedSystem):
            print("every cycle time is 0, so that is a fixed point")
    else:
        if answer.cycle_time.is_full():
            print("no eigenvalue: the variables grow at different rates")
        else:
            print("no eigenvalue: some variables reach no cycle")
        groups = defaultdict(list)
        for name, rate in zip(names, answer.cycle_time.to_numbers(), strict=True):
            groups[rate].append(name)
        rates = sorted(groups)
        lines = [
            f"  rate {notation.text(rates[i])}: {output.listing(groups[rates[i]])}"
            for i in output.kept(len(rates))
        ]
        print("\n".join(output.with_gap(lines, len(rates), "  ...")))
        print("offset:", output.state_text(system, answer.offset))
    cycles = list(answer.cycles)
    if len(cycles) > output.LONGEST:
        cycles.sort(key=lambda cycle: answer.cycle_time[cycle[0]], reverse=True)
    cycles = [cycles[i] for i in output.kept(len(cycles))]
    lines = [
        f"bottleneck: {output.route(system, cycle)} (rate {answer.cycle_time[cycle[0]]})"
        for cycle in cycles
    ]
    for line in output.with_gap(lines, len(answer.cycles)):
        print(line)
    print("method: policy; certificate checked")
