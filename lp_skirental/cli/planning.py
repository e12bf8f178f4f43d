"""plan."""

import lp_skirental as ski

from ..core.errors import InputError
from ..core.words import Data
from .answers import add_outputs, check_export, check_outputs, save_outputs
from .options import Args, Commands, add_reading, add_tails, command
from .output import emit, wrote

_COLUMNS = {
    "column": "that holds the durations, by name or number",
    "start": "that says when a job began; with --end, in place of --column",
    "end": "that says when it ended; empty if it is still running",
    "weights": "that says how often a row occurs, or none",
    "ended": "that says whether a job has ended: 1 or 0, yes or no",
}


def register(commands: Commands) -> None:
    parser = command(commands, "plan", _plan, "decide when to buy, at real prices")
    parser.add_argument("--rent", required=True, help="the cost of renting for a unit of time")
    parser.add_argument("--buy", required=True, help="the price of buying, paid once")
    parser.add_argument("--then", default="0", help="the cost of a unit once bought; default: 0")
    parser.add_argument("--term", help="the longest need, such as 36 or 1y; default: no limit")
    parser.add_argument(
        "--committed", action="store_true", help="--then is owed for a whole term, used or not"
    )
    parser.add_argument("--unit", help="of time, that the prices are for; default: day")
    add_tails(parser)
    parser.add_argument("--seed", metavar="S", help="repeats a draw; default: a fresh one")
    group = parser.add_argument_group("learning from past durations")
    group.add_argument("--history", metavar="FILE", help="a log: have the least mean bill on it")
    group.add_argument("--max-ratio", metavar="R", help="cap the expected ratio at every length")
    for name, summary in _COLUMNS.items():
        group.add_argument(f"--{name}", metavar="COLUMN", help=summary)
    group.add_argument("--history-unit", metavar="UNIT", help="of bare numbers, and of 1:30")
    add_outputs(parser)
    add_reading(parser)


def _plan(args: Args) -> int:
    from ..files.logs.reader import read_log
    from ..files.tables.numbers import is_number, typed_prices
    from ..files.tables.text import Source

    check_outputs(args)
    columns = {name: getattr(args, name) for name in _COLUMNS}
    reading = columns | {
        "history-unit": args.history_unit,
        "sheet": args.sheet,
        "encoding": args.encoding,
    }
    flags = [f"--{name}" for name, value in reading.items() if value]
    if flags and args.history is None:
        raise InputError(f"{', '.join(flags)} can only go with --history")
    typed = {f"--{name}": getattr(args, name) for name in ("rent", "buy", "then")}
    prices: Data = {flag[2:]: price for flag, price in typed_prices(typed).items()}
    is_bare = args.term is not None and is_number(args.term)
    term = typed_prices({"--term": args.term})["--term"] if is_bare else args.term
    prices |= {"term": term, "committed": args.committed, "unit": args.unit}
    guards: Data = {
        "tails": args.tail,
        "max_ratio": args.max_ratio and args.max_ratio.replace(",", "."),
    }
    if args.history is not None:
        source = Source(args.history, args.encoding, args.sheet)
        guards["history"] = read_log(source, columns, args.unit, args.history_unit)
    plan = ski.plan(**prices, **guards, seed=args.seed)
    check_export(args, plan.problem)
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
