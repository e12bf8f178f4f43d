"""frontier, tails, evaluate, sweep and plot."""

import sys
from collections.abc import Mapping
from contextlib import nullcontext
from typing import Any

import lp_skirental as ski

from .. import limits
from ..atomic import PICTURES, TABLES
from ..errors import InputError
from ..model.instance import Instance
from ..views.data import as_data, both, problem_data
from ..views.describe import describe, simulation_table
from ..views.words import headline
from .common import (
    Args,
    add_encoding,
    add_exact,
    add_instance,
    add_tails,
    check_output,
    command,
    emit,
    instance_of,
    show,
    show_infeasible,
    show_written,
)


def register(commands: Any) -> None:
    parser = command(commands, "frontier", _frontier, "trace OPT as a function of δ")
    add_instance(parser)
    add_exact(parser)
    parser.add_argument("--gamma", metavar="G", required=True, help="of the tail whose δ varies")
    parser.add_argument("--ratio", metavar="R", help="instead, find the least δ with OPT <= R")
    parser.add_argument("--tolerance", type=float, help="default: 1e-12 to n = 1000, then 1e-5")

    parser = command(
        commands, "tails", _tails, "price each tail; find the redundant or conflicting"
    )
    add_instance(parser)
    add_exact(parser)

    parser = command(commands, "evaluate", _evaluate, "measure a policy of your own")
    parser.add_argument("policy", metavar="POLICY", help="a table with day and probability")
    add_instance(parser, n_flag=True)
    add_encoding(parser)
    parser.add_argument("--sample", metavar="K", help="also draw K purchase days")
    parser.add_argument("--simulate", metavar="K", help="also play K times, and compare")
    parser.add_argument("--seed", metavar="S", default="0", help="default: 0")

    parser = command(commands, "sweep", _sweep, "solve a table or a grid of instances")
    parser.add_argument("--file", help="a table with name, n, gamma and delta")
    for name, example in (("n", "10,100"), ("gamma", "2:3:0.5"), ("delta", "0:0.4:0.05")):
        parser.add_argument(f"--{name}", metavar="RANGE", help=f"for a grid, such as {example}")
    add_tails(parser)
    add_encoding(parser)
    parser.add_argument("-o", "--out", metavar="FILE", help=".csv, .tsv or .xlsx; rerun to resume")
    parser.add_argument("--jobs", default="1", help="the most workers to use; default: 1")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument("--verify", action="store_true", help="verify each instance too")

    parser = command(commands, "plot", _plot, "draw a solution, a frontier or a heat map")
    add_instance(parser)
    parser.add_argument("-o", "--out", metavar="FILE", required=True, help=".png, .svg or .pdf")
    parser.add_argument("--kind", choices=("solution", "frontier", "heatmap"), default="solution")
    parser.add_argument("--gamma", metavar="G", help="of the frontier; default: 2")


def _frontier(args: Args) -> int:
    instance = instance_of(args)
    if args.ratio is None:
        curve = ski.frontier(instance, args.gamma, exact=args.exact, tolerance=args.tolerance)
        show(args, curve)
        return 0 if curve.points else 1
    delta = ski.least_delta(instance, args.gamma, args.ratio, exact=args.exact)
    status, answer = "infeasible", f"No δ gives OPT <= {args.ratio}."
    if delta is not None:
        status, answer = "optimal", f"The least δ with OPT <= {args.ratio} is {headline(delta)}."
    data = problem_data(instance) | {"status": status} | both("delta", delta)
    emit(args, lambda: data, lambda: [answer])
    return int(delta is None)


def _tails(args: Args) -> int:
    analysis = ski.analyse_tails(instance_of(args), exact=args.exact)
    show(args, analysis)
    return int(analysis.conflict is not None)


def _evaluate(args: Args) -> int:
    instance = instance_of(args)
    result = ski.evaluate(ski.load_policy(args.policy, encoding=args.encoding), instance)
    extra, blocks = {}, list(describe(result).blocks)
    if args.simulate is not None:
        estimates = ski.simulate(result, runs=args.simulate, seed=args.seed)
        extra["simulation"] = [e._asdict() | {"agrees": e.agrees} for e in estimates]
        blocks.append(simulation_table(estimates))
    if args.sample is not None:
        extra["sample"] = result.policy.sample(args.sample, seed=args.seed).tolist()
        blocks.append("Sampled purchase days: " + " ".join(map(str, extra["sample"])))
    emit(args, lambda: as_data(result) | extra, lambda: blocks)
    return 0 if result.feasible else 1


def _sweep(args: Args) -> int:
    from ..sweeps.workers import dask_pool

    check_output(args, args.out, TABLES)
    cases = _cases(args)
    with dask_pool(args.scheduler) if args.scheduler else nullcontext() as pool:
        result = ski.sweep(
            cases, out=args.out, jobs=args.jobs, executor=pool, verify=args.verify, progress=True
        )
    show(args, result, args.out)
    for row in result:
        if row.message:
            print(f"skirental: {row.name!r}: {row.message}", file=sys.stderr)
    if any(row.status == "error" for row in result):
        return 2
    return int(any(row.verified is False for row in result))


def _cases(args: Args) -> Mapping[str, Instance | InputError]:
    from ..sweeps.cases import grid, parse_range

    ranges = {name: vars(args)[name] for name in ("n", "gamma", "delta")}
    if args.file is None and None not in ranges.values():
        return grid(
            *(parse_range(text, f"--{name}") for name, text in ranges.items()), tails=args.tail
        )
    if args.file is None or any(ranges.values()):
        raise InputError("give either --file, or all of --n, --gamma and --delta")
    return {
        name: case.with_tails([*case.tails, *args.tail]) if isinstance(case, Instance) else case
        for name, case in ski.load_instances(args.file, encoding=args.encoding).items()
    }


def _plot(args: Args) -> int:
    instance = instance_of(args)
    check_output(args, args.out, PICTURES)
    if args.gamma is not None and args.kind != "frontier":
        raise InputError("--gamma goes with --kind frontier; for a tail, write --tail G:D")
    limits.DAY_BY_DAY.require(instance.n, len(instance.tails))
    if (solution := ski.solve(instance)).status == "infeasible":
        return show_infeasible(args, solution)
    if args.kind == "solution":
        figure = ski.plots.plot_solution(solution)
    elif args.kind == "frontier":
        figure = ski.plots.plot_frontier(ski.frontier(instance, args.gamma or 2, tolerance=1e-4))
    else:
        figure = ski.plots.plot_heatmap(instance)
    ski.plots.save_figure(figure, args.out)
    return show_written(args, args.out)
