"""sweep."""

from contextlib import nullcontext
from typing import TYPE_CHECKING

import lp_skirental as ski

from ..core.atomic import PICTURES, TABLES
from ..core.errors import InputError
from ..core.rationals import quote
from .options import (
    Args,
    Commands,
    add_deterministic,
    add_exact,
    add_reading,
    add_risks,
    add_tails,
    check_output,
    command,
    mind_grouping,
    with_flags,
)
from .output import say, show

if TYPE_CHECKING:
    from ..sweeps.cases import Cases

_RANGES = {"n": "10,100", "gamma": "2:3:0.5", "delta": "0:0.4:0.05"}


def register(commands: Commands) -> None:
    parser = command(commands, "sweep", _sweep, "solve a table or a grid of instances")
    parser.add_argument(
        "--file", help="a table with name, n, gamma and delta, or any saved problem"
    )
    for name, example in _RANGES.items():
        summary = f"for a grid, such as {example}; may be repeated"
        parser.add_argument(f"--{name}", action="append", default=[], metavar="RANGE", help=summary)
    add_tails(parser)
    add_risks(parser)
    add_deterministic(parser)
    vary = "gamma1, delta1, ..., or a number such as n, buy, horizon or max_ratio; may be repeated"
    parser.add_argument("--vary", action="append", default=[], metavar="NAME=RANGE", help=vary)
    parser.add_argument("--plot", metavar="FILE", help="draw OPT over one or two varied numbers")
    parser.add_argument(
        "--plot-support", metavar="FILE", help="draw the days that are used, along one"
    )
    parser.add_argument("-o", "--out", metavar="FILE", help=".csv, .tsv or .xlsx; rerun to resume")
    parser.add_argument("--jobs", default="1", help="the most workers to use; default: 1")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument("--verify", action="store_true", help="verify each instance too")
    add_exact(parser)
    add_reading(parser)


def _sweep(args: Args) -> int:
    from ..sweeps.workers import dask_pool

    check_output(args, args.out, TABLES)
    cases, vary = _cases(args), _varied(args)
    for picture, most in ((args.plot, 2), (args.plot_support, 1)):
        check_output(args, picture, PICTURES)
        if picture and not (len(cases) == 1 and 1 <= len(vary) <= most):
            names = "one name" if most == 1 else "one or two names"
            raise InputError(f"{picture} needs one problem, with {names} in --vary")
    cases = {n: c if isinstance(c, InputError) else with_flags(args, c) for n, c in cases.items()}
    if args.plot_support:
        [problem] = cases.values()
        ski.plots.save_figure(ski.plots.plot_support(problem, vary), args.plot_support)  # type: ignore[arg-type]
    with dask_pool(args.scheduler) if args.scheduler else nullcontext() as pool:
        result = ski.sweep(
            cases,
            vary=vary,
            out=args.out,
            jobs=args.jobs,
            executor=pool,
            verify=args.verify,
            exact=args.exact,
            progress=True,
        )
    if args.plot:
        figure = ski.plots.plot_sweep(result, title=str(*cases.values()))
        ski.plots.save_figure(figure, args.plot)
    show(args, result, args.out, args.plot, args.plot_support)
    for row in result:
        if row.message:
            say(f"{row.name!r}: {row.message}")
    if any(row.status == "error" for row in result):
        return 2
    return int(any(row.verified is False for row in result))


def _cases(args: Args) -> "Cases":
    from ..sweeps.ranges import grid, parse_range

    given = {name: getattr(args, name) for name in _RANGES}
    if args.vary and args.file is None and len(args.n) == 1 and not (args.gamma or args.delta):
        mind_grouping(args.n[0])
        sizes = parse_range(args.n[0], "--n")
        return {f"n={n}": ski.Instance(n, args.tail) for n in sizes}
    if args.file is None and all(given.values()):
        for text in args.n:
            mind_grouping(text)
        values = (
            [value for text in texts for value in parse_range(text, f"--{name}")]
            for name, texts in given.items()
        )
        return grid(*values, tails=args.tail)
    if args.file is None or any(given.values()):
        raise InputError(
            "give either --file, or all of --n, --gamma and --delta, or --n and --vary"
        )
    reading = {"encoding": args.encoding, "sheet": args.sheet}
    try:
        cases = ski.load_instances(args.file, **reading)
    except InputError as error:
        if not args.vary or "found no header" not in str(error):
            raise
        cases = {args.file: ski.load_game(args.file, **reading)}
    return {
        name: case.with_tails([*case.tails, *args.tail])
        if args.tail and not isinstance(case, InputError)
        else case
        for name, case in cases.items()
    }


def _varied(args: Args) -> dict[str, str]:
    vary: dict[str, str] = {}
    for text in args.vary:
        name, _, values = text.partition("=")
        if not values:
            raise InputError(f"--vary is {quote(text)}; write NAME=RANGE, as in delta1=0:0.4:0.01")
        name = name.strip().replace("-", "_")
        vary[name] = f"{vary[name]},{values}" if name in vary else values
    return vary
