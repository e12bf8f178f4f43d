"""The parser, and the options that commands share."""

import argparse
import os
import re
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, TypeAlias

from ..core.atomic import require_writable
from ..core.errors import InputError, notice
from ..core.rationals import quote
from ..core.words import Data
from ..problems.base import Problem, require_problem
from ..problems.solver import FORMULATIONS, Solver, without_coins
from ..problems.solving import METHODS
from ..problems.subjects import Saved
from ..ski.instance import Instance
from .help import help_for

Args = argparse.Namespace
Commands: TypeAlias = "argparse._SubParsersAction[Parser]"

_INPUTS = ("file", "policy", "costs", "prior", "moves", "draws", "history")
_COUNTS = ("n", "price", "horizon", "sample", "simulate", "random")


_RISKS = ("tail_curve", "cvar", "minimise_cvar")
_ONLY_SKI_RENTAL = (
    "CVaR and curves of tails are for ski rental at a finite n, and this problem cannot take them; "
    "use --tail"
)
BUDGET = "for the horizon any: how long to search; default: a fixed amount of work"
_TAKE_RISKS = ("solve", "verify", "report", "evaluate", "plot")


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        layout = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=layout, **options)
        self.register("action", None, _Store)

    def error(self, message: str) -> NoReturn:
        if re.search(r"unrecognized.* --(tail-curve|cvar|minimi[sz]e-cvar)\b", message):
            raise InputError(_ONLY_SKI_RENTAL)
        raise InputError(f"{message}; see {self.prog} --help")


class _Store(argparse.Action):
    """Stores a value, and says so if that drops another, or if it may be meant otherwise."""

    def __call__(self, parser: object, args: Args, value: object, flag: str | None = None) -> None:
        earlier = getattr(args, self.dest)
        if earlier is not self.default and earlier != value:
            notice(f"{flag} was given twice; {quote(value)} is used, and {quote(earlier)} is not")
        if self.dest in _COUNTS:
            mind_grouping(str(value))
        setattr(args, self.dest, value)


def mind_grouping(text: str) -> None:
    if re.fullmatch(r"[1-9]\d{0,2}\.000", text):
        notice(f"{text} was read as {text[:-4]}; for thousands, write {text.replace('.', '')}")


def command(commands: Commands, name: str, run: Callable[[Args], int], summary: str) -> Parser:
    parser = _subparser(commands, name, summary)
    parser.add_argument("--json", action="store_true", help="print only JSON")
    parser.set_defaults(run=run)
    return parser


def kinds_of(commands: Commands, name: str, summary: str) -> Commands:
    parser = _subparser(commands, name, summary)
    return parser.add_subparsers(metavar="KIND", required=True)


def _subparser(commands: Commands, name: str, summary: str) -> Parser:
    parser = commands.add_parser(name, help=summary)
    vars(parser).update(help_for(parser.prog.removeprefix("skirental ")))
    return parser


def add_tails(parser: Parser) -> None:
    parser.add_argument(
        "--tail",
        action="append",
        default=[],
        metavar="G:D",
        help=(
            "a tail constraint, P[ratio > G] <= D, as in 2:0.1, 2:10%% or 19/10:0; may be repeated"
        ),
    )


def add_risks(parser: Parser, *, shown: bool = True) -> None:
    """Where they do not apply they are hidden, and get a better refusal than argparse's."""
    group = parser.add_argument_group("more bounds on risk, for ski rental")
    for flag, metavar, summary in (
        ("tail-curve", "G:D,G:D,...", "keep P[ratio > G] under this curve, from its first G on"),
        ("cvar", "A:R", "the worst share 1 - A of the ratios averages at most R; may be repeated"),
        ("minimise-cvar", "A", "minimise the worst season's CVaR at A, and not its mean"),
    ):
        names = dict.fromkeys((f"--{flag}", f"--{flag.replace('ise', 'ize')}"))
        how: Data = {"action": "append"} if flag == "cvar" else {}
        group.add_argument(
            *names, metavar=metavar, help=summary if shown else argparse.SUPPRESS, **how
        )


def with_flags(args: Args, problem: Problem) -> Problem:
    """With what the flags add, beside tails."""
    problem = _with_risks(args, problem)
    if getattr(args, "budget", None) is not None:
        solver = Solver.of(problem)
        if "budget" not in solver.numbers:
            raise InputError("--budget goes with the horizon any")
        problem = solver.with_numbers({"budget": args.budget})
    return without_coins(problem) if getattr(args, "deterministic", False) else problem


def _with_risks(args: Args, problem: Problem) -> Problem:
    """These flags are keys of ski rental's statement."""
    given = {name: getattr(args, name) for name in _RISKS if getattr(args, name, None) is not None}
    if not given:
        return problem
    stated = problem.statement()
    if "n" not in stated or "deterministic" in stated:
        raise InputError(_ONLY_SKI_RENTAL)
    twice = set(given) & set(stated) - {"cvar"}
    if twice:
        raise InputError(f"the file has its own {twice.pop()}; leave the flag out")
    given["cvar"] = [*stated.get("cvar", ()), *given.get("cvar", ())]
    return type(problem).from_statement(stated | given).with_tails(problem.tails)


def add_instance(parser: Parser, *, n_flag: bool = False) -> None:
    name, count = ("--n", None) if n_flag else ("n", "?")
    parser.add_argument(name, metavar="N", nargs=count, help="the price of buying")
    add_tails(parser)
    called = parser.prog.split()[-1]
    solves = called in ("solve", "verify")
    add_risks(parser, shown=called in _TAKE_RISKS)
    add_deterministic(parser, shown=solves)
    parser.add_argument("--budget", metavar="SECONDS", help=BUDGET if solves else argparse.SUPPRESS)
    parser.add_argument(
        "--file", help="a saved problem, a certificate, a table of costs, or an .mps or .lp file"
    )
    add_reading(parser, costs=True)


def add_method(parser: Parser) -> None:
    parser.add_argument(
        "--method", choices=METHODS, help="default: the problem's own, or else highs"
    )
    parser.add_argument("--formulation", choices=FORMULATIONS, help="of an LP; default: compact")
    add_exact(parser)


def add_exact(parser: Parser) -> None:
    parser.add_argument("--exact", action="store_true", help="work in exact fractions")


def add_deterministic(parser: Parser, *, shown: bool = True) -> None:
    summary = "find the best deterministic algorithm" if shown else argparse.SUPPRESS
    parser.add_argument("--deterministic", action="store_true", help=summary)


def add_reading(parser: Parser, *, costs: bool = False) -> None:
    group = parser.add_argument_group("reading a table (- is standard input)")
    group.add_argument("--encoding", help="of a legacy code page, such as cp1250")
    group.add_argument("--sheet", help="of a workbook, by name or number")
    if costs:
        group.add_argument("--header", metavar="LINE", help="that names the scenarios, or none")
        group.add_argument("--names", metavar="COLUMN", help="that names the choices, or none")


def instance_of(args: Args, *, sheet_is_ours: bool = True) -> Problem:
    return require_problem(question_from(args, sheet_is_ours=sheet_is_ours).alone)


def question_from(args: Args, *, sheet_is_ours: bool = True) -> Saved:
    if (args.file is None) == (args.n is None):
        raise InputError("give either N, the price of buying, or --file")
    sheet = args.sheet if sheet_is_ours else None
    if args.file is None:
        if (sheet, args.header, args.names) != (None, None, None):
            raise InputError("--sheet, --header and --names go with a table in --file")
        return Saved(with_flags(args, Instance(args.n, args.tail)))
    from ..files.saved.problems import read_problem
    from ..files.tables.text import Source

    saved = read_problem(Source(args.file, args.encoding, sheet), args.header, args.names)
    if not saved.problem.allows("ratios") and not _has_flags(args):
        return saved
    problem = with_flags(args, require_problem(saved.problem))
    if args.tail and saved.rows:
        raise InputError(
            "a certificate with own constraints is solved as it stands; leave out --tail"
        )
    if args.tail:
        problem = problem.with_tails([*problem.tails, *args.tail])
    return saved._replace(problem=problem)


def _has_flags(args: Args) -> bool:
    """Whether any flag would add to the problem."""
    return any(getattr(args, name, None) for name in ("tail", "budget", "deterministic", *_RISKS))


def check_output(args: Args, path: str | None, suffixes: Sequence[str] = ()) -> None:
    """Before any work is done: can the file be written, and is it not one of the inputs?"""
    if path is None:
        return
    require_writable(path, suffixes)
    for source in filter(None, (getattr(args, name, None) for name in _INPUTS)):
        if os.path.exists(path) and os.path.exists(source) and os.path.samefile(path, source):
            raise InputError(f"writing {path} would overwrite the input; choose another name")
