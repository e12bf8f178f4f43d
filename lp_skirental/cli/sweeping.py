"""sweep."""

from contextlib import nullcontext
from typing import TYPE_CHECKING

import lp_skirental as ski

from ..core.atomic import TABLES
from ..core.errors import InputError
from .options import Args, Commands, add_reading, add_tails, check_output, command, mind_grouping
from .output import say, show

if TYPE_CHECKING:
    from ..sweeps.cases import Cases

_RANGES = {"n": "10,100", "gamma": "2:3:0.5", "delta": "0:0.4:0.05"}


def register(commands: Commands) -> None:
    parser = command(commands, "sweep", _sweep, "solve a table or a grid of instances")
    parser.add_argument("--file", help="a table with name, n, gamma and delta")
    for name, example in _RANGES.items():
        summary = f"for a grid, such as {example}; may be repeated"
        parser.add_argument(f"--{name}", action="append", default=[], metavar="RANGE", help=summary)
    add_tails(parser)
    parser.add_argument("-o", "--out", metavar="FILE", help=".csv, .tsv or .xlsx; rerun to resume")
    parser.add_argument("--jobs", default="1", help="the most workers to use; default: 1")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument("--verify", action="store_true", help="verify each instance too")
    add_reading(parser)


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
            say(f"{row.name!r}: {row.message}")
    if any(row.status == "error" for row in result):
        return 2
    return int(any(row.verified is False for row in result))


def _cases(args: Args) -> "Cases":
    from ..sweeps.cases import grid, parse_range

    given = {name: getattr(args, name) for name in _RANGES}
    if args.file is None and all(given.values()):
        for text in args.n:
            mind_grouping(text)
        values = (
            [value for text in texts for value in parse_range(text, f"--{name}")]
            for name, texts in given.items()
        )
        return grid(*values, tails=args.tail)
    if args.file is None or any(given.values()):
        raise InputError("give either --file, or all of --n, --gamma and --delta")
    cases = ski.load_instances(args.file, encoding=args.encoding, sheet=args.sheet)
    return {
        name: case.with_tails([*case.tails, *args.tail])
        if args.tail and not isinstance(case, InputError)
        else case
        for name, case in cases.items()
    }
