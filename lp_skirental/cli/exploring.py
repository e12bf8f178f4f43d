"""frontier, tails, evaluate and plot."""

import inspect
import os
import runpy
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import lp_skirental as ski

from ..core.atomic import PICTURES
from ..core.errors import InputError
from ..core.rationals import quote
from ..core.words import Data, float_and_exact, headline, names
from ..problems.presentation import Presentation
from ..problems.solver import Solver
from .options import Args, Commands, add_exact, add_instance, check_output, command, instance_of
from .output import emit, show, show_infeasible, show_written, wrote


def register(commands: Commands) -> None:
    parser = command(commands, "frontier", _frontier, "trace OPT as a function of δ")
    add_instance(parser)
    add_exact(parser)
    parser.add_argument("--gamma", metavar="G", required=True, help="of the tail whose δ varies")
    parser.add_argument("--ratio", metavar="R", help="instead, find the least δ with OPT <= R")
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
    parser.add_argument("--gamma", metavar="G", help="of the frontier; default: 2")


def _frontier(args: Args) -> int:
    instance = instance_of(args)
    if args.ratio is None:
        curve = ski.frontier(instance, args.gamma, exact=args.exact, tolerance=args.tolerance)
        show(args, curve)
        return 0 if curve.points else 1
    delta = ski.least_delta(instance, args.gamma, args.ratio, exact=args.exact)
    goal = f"OPT {'<=' if instance.sense > 0 else '>='} {args.ratio}"
    status, answer = "infeasible", f"No δ gives {goal}."
    if delta is not None:
        status, answer = "optimal", f"The least δ with {goal} is {headline(delta)}."
    data = instance.as_json() | {"status": status} | float_and_exact("delta", delta)
    emit(args, lambda: data, lambda: [answer])
    return int(delta is None)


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
        if "horizon" not in (solver := Solver.of(instance)).numbers:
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
        drawn, choice = result.policy.sample(args.sample, seed=args.seed).tolist(), instance.axes[0]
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
    if not callable(function := found.get(name)):
        known = names([key for key, value in found.items() if inspect.isfunction(value)])
        raise InputError(f"{path} has no function {quote(name)}; it has {known or 'none'}")
    return cast(Callable[..., Any], function)


def _plot(args: Args) -> int:
    instance = instance_of(args)
    check_output(args, args.out, PICTURES)
    if args.gamma is not None and args.kind != "frontier":
        raise InputError("--gamma goes with --kind frontier; for a tail, write --tail G:D")
    instance.require("analysis")
    if (solution := ski.solve(instance)).status == "infeasible":
        return show_infeasible(args, solution)
    if args.kind == "solution":
        figure = ski.plots.plot_solution(solution)
    elif args.kind == "risk":
        figure = ski.plots.plot_risk(ski.evaluate(solution, instance))
    elif args.kind == "frontier":
        curve = ski.frontier(
            instance, args.gamma or Presentation.of(instance).usual_gamma, tolerance=1e-4
        )
        figure = ski.plots.plot_frontier(curve)
    else:
        figure = ski.plots.plot_heatmap(instance)
    ski.plots.save_figure(figure, args.out)
    return show_written(args, args.out)
