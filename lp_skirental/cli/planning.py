"""plan."""

import lp_skirental as ski

from ..core.errors import InputError
from ..core.words import Data
from .answers import add_outputs, check_outputs, save_outputs
from .options import Args, Commands, add_reading, add_tails, command
from .output import emit, wrote


def register(commands: Commands) -> None:
    parser = command(commands, "plan", _plan, "decide when to buy, at real prices")
    parser.add_argument("--rent", required=True, help="the cost of renting for a unit of time")
    parser.add_argument("--buy", required=True, help="the price of buying, paid once")
    parser.add_argument("--then", default="0", help="the cost of a unit once bought; default: 0")
    parser.add_argument("--term", help="the longest that the need can last; default: no limit")
    parser.add_argument("--unit", help="of time, such as hour; default: day")
    add_tails(parser)
    parser.add_argument(
        "--history", metavar="FILE", help="past durations: have the least mean bill"
    )
    parser.add_argument("--column", help="of the history, by name or number")
    parser.add_argument("--max-ratio", metavar="R", help="with --history, cap every expected ratio")
    parser.add_argument("--seed", metavar="S", help="repeats a draw; default: a fresh one")
    add_outputs(parser)
    add_reading(parser)


def _plan(args: Args) -> int:
    check_outputs(args)
    reading = {"column": args.column, "encoding": args.encoding, "sheet": args.sheet}
    if args.history is None and any(reading.values()):
        raise InputError("--column, --sheet and --encoding go with --history")
    unit = args.unit or "day"
    history = None if args.history is None else ski.load_history(args.history, unit=unit, **reading)
    prices = {"rent": args.rent, "buy": args.buy, "then": args.then, "term": args.term}
    guards = {"tails": args.tail, "history": history, "max_ratio": args.max_ratio}
    plan = ski.plan(**prices, **guards, unit=unit, seed=args.seed)
    is_quick = plan.problem.is_plain or plan.problem.allows("proof by default")
    verdict = plan.certificate.verdict if args.certificate or is_quick else None
    if args.certificate:
        plan.certificate.save(args.certificate)
    if args.plot:
        ski.plots.save_figure(ski.plots.plot_plan(plan), args.plot)
    written = wrote(args.certificate, args.plot, *save_outputs(args, plan.solution, plot=False))
    proof = f"Exact check: {verdict}" if verdict else "These are floats; --certificate proves them."

    def data() -> Data:
        return plan.as_json() | {"proof": verdict and verdict.as_json()}

    emit(args, data, lambda: [*plan.describe().blocks, proof, *written])
    return int(plan.status != "optimal")
