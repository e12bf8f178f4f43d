"""frontier, tails, evaluate and plot."""

import inspect
import os
import runpy
from collections.abc import Callable
from pathlib import Path
from typing import Any

import lp_skirental as ski

from ..core.atomic import PICTURES, TABLES
from ..core.document import Block, Table
from ..core.errors import InputError
from ..core.rationals import fraction_text, quote, to_fraction
from ..core.words import Data, float_and_exact, headline, names
from ..problems.base import Problem, require_problem
from ..problems.presentation import Presentation
from ..problems.solver import Solver
from .options import (
    Args,
    Commands,
    add_exact,
    add_instance,
    check_output,
    command,
    instance_of,
    question_from,
)
from .output import emit, show, show_infeasible, show_written, wrote


def register(commands: Commands) -> None:
    parser = command(
        commands, "frontier", _frontier, "trace OPT over one δ or two, or a number of an LP"
    )
    add_instance(parser)
    add_exact(parser)
    varies = "of the tail whose δ varies; G1,G2 maps two tails exactly"
    parser.add_argument("--gamma", metavar="G", help=varies)
    parser.add_argument(
        "--vary", metavar="NAME", help="instead, a right-hand side or a cost of an LP"
    )
    least = "instead, find the least δ, or the safest pairs, with OPT <= R"
    parser.add_argument("--ratio", metavar="R", help=least)
    parser.add_argument("-o", "--out", metavar="FILE", help="save it: .csv, .tsv, .xlsx or .tex")
    parser.add_argument("--certificate", metavar="FILE", help="save one proof for every δ")
    parser.add_argument("--tolerance", type=float, help="default: 1e-12 to n = 1000, then 1e-5")

    parser = command(commands, "tails", _tails, "find what each tail costs, and which conflict")
    add_instance(parser)
    add_exact(parser)

    parser = command(
        commands, "evaluate", _evaluate, "measure a policy or an algorithm of your own"
    )
    policy = (
        "a table with day (or choice) and probability; FILE.py:NAME, which runs that file; or one "
        "of lru, fifo, marking, move-to-front, bit, ranking, break-even and work-function"
    )
    parser.add_argument("policy", metavar="POLICY", help=policy)
    add_instance(parser, n_flag=True)
    parser.add_argument("--horizon", metavar="H", help="for a state machine, in place of its own")
    parser.add_argument("--plot", metavar="FILE", help="draw its risk, beside the optimum's")
    parser.add_argument("--sample", metavar="K", help="also draw K choices")
    parser.add_argument("--simulate", metavar="K", help="also play K times, and compare")
    parser.add_argument("--seed", metavar="S", default="0", help="default: 0")

    parser = command(commands, "plot", _plot, "draw a solution, its risk, a frontier or a heat map")
    add_instance(parser)
    parser.add_argument("-o", "--out", metavar="FILE", required=True, help=".png, .svg or .pdf")
    parser.add_argument(
        "--kind",
        choices=("solution", "risk", "frontier", "heatmap"),
        default="solution",
        help="default: solution",
    )
    parser.add_argument("--gamma", metavar="G", help="of the frontier, or G1,G2; default: 2")
    parser.add_argument("--vary", metavar="NAME", help="draw OPT over a right-hand side or a cost")


def _frontier(args: Args) -> int:
    from ..files.tables.writing import write_table

    check_output(args, args.out, (*TABLES, ".tex"))
    if (args.gamma is None) == (args.vary is None):
        raise InputError(
            "give either --gamma, or --vary with the name of a constraint or a variable"
        )
    if args.vary is not None:
        if (args.ratio, args.certificate, args.tolerance) != (None, None, None):
            raise InputError("--ratio, --certificate and --tolerance go with --gamma")
        curve = ski.frontier(question_from(args).alone, vary=args.vary)
        if args.out:
            write_table(args.out, curve.table_rows)
        show(args, curve, args.out)
        return 0
    instance = instance_of(args)
    gammas = args.gamma.split(",")
    check_output(args, args.certificate)
    if args.ratio is not None:
        to_fraction(args.ratio, "the ratio")
    if len(gammas) == 1 and args.ratio is not None and not (args.out or args.certificate):
        return _least_delta(args, instance)
    exact = args.exact or bool(args.certificate)
    found = ski.frontier(instance, gammas, exact=exact, tolerance=args.tolerance)
    if args.certificate:
        ski.certify(found).save(args.certificate)
    if args.out:
        write_table(args.out, found.table_rows)
    if args.ratio is not None:
        return _safest_pairs(args, found) if len(gammas) > 1 else _least_delta(args, instance)
    show(args, found, args.out, args.certificate)
    return int(found.as_json()["status"] == "infeasible")


def _goal(args: Args, instance: Problem) -> str:
    return f"OPT {'<=' if instance.sense > 0 else '>='} {args.ratio}"


def _least_delta(args: Args, instance: Problem) -> int:
    delta = ski.least_delta(instance, args.gamma, args.ratio, exact=args.exact)
    status = "infeasible"
    answer = f"No δ gives {_goal(args, instance)}."
    if delta is not None:
        status = "optimal"
        answer = f"The least δ with {_goal(args, instance)} is {headline(delta)}."
    data = instance.as_json() | {"status": status} | float_and_exact("delta", delta)
    emit(args, lambda: data, lambda: [answer, *wrote(args.out, args.certificate)])
    return int(delta is None)


def _safest_pairs(args: Args, found: Any) -> int:
    curve = found.safest(args.ratio)
    goal = _goal(args, found.instance)
    blocks: list[Block] = [f"No pair gives {goal}."]
    if curve:
        blocks = [
            f"The safest pairs with {goal}, for {found.question}.",
            Table(("δ1", "δ2"), [list(map(headline, corner)) for corner in curve]),
            "Between these corners the curve is straight. One δ falls only if the other rises.",
        ]
    status = "optimal" if curve else "infeasible"
    pairs = [list(map(fraction_text, c)) for c in curve]
    data = found.question.as_json() | {"status": status, "safest": pairs}
    emit(args, lambda: data, lambda: [*blocks, *wrote(args.out, args.certificate)])
    return int(not curve)


def _tails(args: Args) -> int:
    analysis = ski.analyse_tails(instance_of(args), exact=args.exact)
    show(args, analysis)
    return int(analysis.conflict is not None)


def _evaluate(args: Args) -> int:
    from ..analysis.simulation import simulation_table

    # The sheet is the policy's, unless only the problem is in a workbook.
    on_sheet = args.policy.lower().endswith((".xlsx", ".xlsm", ".xls", ".ods")) or not args.file
    instance = instance_of(args, sheet_is_ours=not on_sheet)
    sheet = args.sheet if on_sheet else None
    check_output(args, args.plot, PICTURES)
    if args.horizon is not None:
        solver = Solver.of(instance)
        if "horizon" not in solver.numbers:
            raise InputError("--horizon goes with a state machine in --file")
        instance = solver.with_numbers({"horizon": args.horizon})
    policy = _function(args.policy) or ski.load_policy(
        args.policy, encoding=args.encoding, sheet=sheet, instance=instance
    )
    result = ski.evaluate(policy, instance)
    extra: Data = {}
    blocks = list(result.describe().blocks)
    if args.simulate is not None:
        estimates = ski.simulate(result, runs=args.simulate, seed=args.seed)
        extra["simulation"] = [e._asdict() | {"agrees": e.agrees} for e in estimates]
        blocks.append(simulation_table(estimates, result.play.scenarios))
    if args.sample is not None:
        drawn = result.policy.sample(args.sample, seed=args.seed).tolist()
        choice = instance.axes[0]
        extra["sample"] = [choice.label(t - 1) for t in drawn]
        what = "purchase days" if choice.ordered else f"{choice.noun}s"
        blocks.append(f"Sampled {what}: " + " ".join(map(str, extra["sample"])))
    if args.plot:
        ski.plots.save_figure(ski.plots.plot_risk(result), args.plot)
    emit(args, lambda: result.as_json() | extra, lambda: [*blocks, *wrote(args.plot)])
    return 0 if result.feasible else 1


def _function(given: str) -> Callable[..., Any] | None:
    """The one place that runs a user's code. None if it names a table."""
    path, _, name = given.rpartition(":")
    if given.endswith(".py"):
        raise InputError(f"name the function too, as in {given}:rule")
    if not path.endswith(".py"):
        name = given.lower().replace("-", "_")
        is_classic = name in ski.algorithms.__all__ and not os.path.exists(given)
        return getattr(ski.algorithms, name) if is_classic else None
    try:
        found = runpy.run_path(path, run_name=Path(path).stem)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (Exception, SystemExit) as error:
        raise InputError(f"running {path} raised {error!r}") from None
    function: Callable[..., Any] | None = found.get(name)
    if not callable(function):
        known = names([key for key, value in found.items() if inspect.isfunction(value)])
        raise InputError(f"{path} has no function {quote(name)}; it has {known or 'none'}")
    return function


def _plot(args: Args) -> int:
    question = question_from(args).alone
    check_output(args, args.out, PICTURES)
    if args.gamma is not None and (args.kind != "frontier" or args.vary is not None):
        raise InputError("--gamma goes with --kind frontier; for a tail, write --tail G:D")
    if args.vary is not None:
        if args.kind not in ("solution", "frontier"):
            raise InputError("--vary draws a frontier; leave out --kind")
        ski.plots.save_figure(
            ski.plots.plot_frontier(ski.frontier(question, vary=args.vary)), args.out
        )
        return show_written(args, args.out)
    if args.kind == "solution" and not question.allows("ratios"):
        ski.plots.save_figure(ski.plots.plot_solution(question), args.out)
        return show_written(args, args.out)
    instance = require_problem(question)
    instance.require("analysis")
    solution = ski.solve(instance)
    if solution.status == "infeasible":
        return show_infeasible(args, solution)
    if args.kind == "solution":
        figure = ski.plots.plot_solution(solution)
    elif args.kind == "risk":
        figure = ski.plots.plot_risk(ski.evaluate(solution, instance))
    elif args.kind == "frontier":
        gammas = args.gamma.split(",") if args.gamma else [Presentation.of(instance).usual_gamma]
        found = ski.frontier(instance, gammas, tolerance=1e-4 if len(gammas) == 1 else None)
        figure = ski.plots.plot_frontier(found)
    else:
        figure = ski.plots.plot_heatmap(instance)
    ski.plots.save_figure(figure, args.out)
    return show_written(args, args.out)
