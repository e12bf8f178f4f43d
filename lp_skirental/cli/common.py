"""What the commands share: the parser, the options that name an instance, and the output."""

import argparse
import json
import os
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

import lp_skirental as ski

from ..atomic import require_writable
from ..errors import InputError
from ..lp import FORMULATIONS
from ..model.instance import Instance
from ..model.solution import Solution
from ..solving import METHODS
from ..views.data import Data, as_data
from ..views.describe import describe
from ..views.document import Block, Document

Args = argparse.Namespace


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        layout = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=layout, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


def command(commands: Any, name: str, run: Callable[[Args], int], summary: str) -> Parser:
    parser: Parser = commands.add_parser(name, help=summary, description=summary)
    parser.add_argument("--json", action="store_true", help="print only JSON")
    parser.set_defaults(run=run)
    return parser


def add_tails(parser: Parser) -> None:
    parser.add_argument(
        "--tail",
        action="append",
        default=[],
        metavar="G:D",
        help="require P[ratio > G] <= D, as in 2:0.1, 2:10%% or 19/10:0; may be repeated",
    )


def add_instance(parser: Parser, *, n_flag: bool = False) -> None:
    place: Any = {} if n_flag else {"nargs": "?"}
    parser.add_argument("--n" if n_flag else "n", metavar="N", help="the price of buying", **place)
    add_tails(parser)
    parser.add_argument("--file", help="take n and tails from a TOML or JSON file")


def add_method(parser: Parser) -> None:
    parser.add_argument("--method", choices=METHODS, help="default: greedy")
    parser.add_argument("--formulation", choices=FORMULATIONS, help="of an LP; default: compact")
    add_exact(parser)


def add_exact(parser: Parser) -> None:
    parser.add_argument("--exact", action="store_true", help="work in exact fractions")


def add_encoding(parser: Parser) -> None:
    parser.add_argument("--encoding", help="of a table in a legacy code page, such as cp1250")


def instance_of(args: Args) -> Instance:
    if (args.file is None) == (args.n is None):
        raise InputError("give either N, the price of buying, or --file")
    if args.file is None:
        return Instance(args.n, args.tail)
    saved = ski.load_instance(args.file)
    return saved.with_tails([*saved.tails, *args.tail])


def check_output(args: Args, path: str | None, suffixes: Sequence[str] = ()) -> None:
    """Before any work is done: can the file be written, and is it not one of the inputs?"""
    if path is None:
        return
    require_writable(path, suffixes)
    for source in filter(None, map(vars(args).get, ("file", "policy", "costs", "prior"))):
        if os.path.exists(path) and os.path.exists(source) and os.path.samefile(path, source):
            raise InputError(f"writing {path} would overwrite the input; choose another name")


def emit(args: Args, data: Callable[[], Data], blocks: Callable[[], Sequence[Block]]) -> None:
    print(json.dumps(data()) if args.json else Document(blocks()))


def show(args: Args, result: object, *wrote: str | None) -> None:
    notes = [f"Wrote {path}." for path in wrote if path]
    emit(args, lambda: as_data(result), lambda: [*describe(result).blocks, *notes])


def show_written(args: Args, path: str) -> int:
    emit(args, lambda: {"file": path}, lambda: [f"Wrote {path}."])
    return 0


def show_infeasible(args: Args, solution: Solution) -> int:
    show(args, solution)
    return 1
