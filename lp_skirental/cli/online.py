"""online: a state machine from a table, or one that is built in."""

from argparse import SUPPRESS
from collections.abc import Callable
from functools import partial
from typing import Any

import lp_skirental as ski

from ..core.atomic import PICTURES
from ..core.document import Block
from ..core.errors import InputError, LimitError, notice
from ..core.words import Data
from ..problems.base import Problem
from .answers import add_answer, add_prior, answer
from .options import (
    BUDGET,
    Args,
    Commands,
    Parser,
    add_reading,
    add_tails,
    check_output,
    command,
    kinds_of,
)
from .output import wrote


def register(commands: Commands) -> None:
    kinds = kinds_of(commands, "online", "tail risk in problems of many decisions")

    def kind(name: str, build: Callable[[Args], Problem], summary: str) -> Parser:
        parser = command(kinds, name, partial(_online, build), summary)
        horizon = SUPPRESS if name == "prophet" else "the most requests in an input, or any"
        gains = "the costs are gains" if name == "table" else SUPPRESS
        parser.add_argument("--horizon", metavar="H", help=horizon)
        parser.add_argument("--maximise", "--maximize", action="store_true", help=gains)
        gains_only = name in ("matching", "search", "prophet")
        additive = SUPPRESS if gains_only else "with the horizon any: allow a constant on top"
        parser.add_argument("--additive", action="store_true", help=additive)
        parser.add_argument("--budget", metavar="SECONDS", help=SUPPRESS if gains_only else BUDGET)
        parser.add_argument("--draws", metavar="FILE", help="a table of step, request, probability")
        add_tails(parser)
        add_prior(parser, "input", "R,R,...")
        add_answer(parser)
        parser.add_argument("--tree", metavar="FILE", help="draw the algorithm, if it is small")
        parser.add_argument(
            "--run", dest="requests", metavar="R,R,...", help="serve these requests"
        )
        parser.add_argument("--seed", metavar="S", default="0", help="for --run; default: 0")
        add_reading(parser)
        return parser

    parser = kind("table", _table, "a state machine of your own")
    parser.add_argument(
        "moves", metavar="MOVES", help="a table of state, request, move, cost, next"
    )

    parser = kind("tcp", lambda a: ski.online.tcp(a.ack, **_options(a)), "TCP acknowledgement")
    parser.add_argument("--ack", required=True, help="its cost, where a step of waiting costs 1")

    parser = kind(
        "paging", lambda a: ski.online.paging(a.cache, a.pages, **_options(a)), "a cache of pages"
    )
    parser.add_argument("--cache", required=True, help="how many pages it holds")
    parser.add_argument("--pages", required=True, help="how many pages there are")

    parser = kind(
        "matching", lambda a: ski.online.matching(a.size, **_options(a)), "bipartite matching"
    )
    parser.add_argument("--size", required=True, help="the vertices on each side")

    parser = kind(
        "servers",
        lambda a: ski.online.servers(a.distances.split(","), **_options(a)),
        "two servers on three points",
    )
    parser.add_argument("distances", metavar="AB,AC,BC", help="between the three points")

    parser = kind(
        "search",
        lambda a: ski.online.search(a.prices.split(","), **_options(a)),
        "sell once, at one of the prices",
    )
    parser.add_argument("prices", metavar="P,P,...", help="that can come")

    for name, summary in (("slopes", "ski rental with several slopes"), ("shops", "several shops")):
        parser = kind(name, partial(_offers, name), summary)
        parser.add_argument("--buy", required=True, metavar="B,B,...", help="the price of each")
        parser.add_argument("--rent", required=True, metavar="R,R,...", help="the rent of each")

    parser = kind(
        "bahncard",
        lambda a: ski.online.bahncard(a.card, a.days, a.full, a.reduced, **_options(a)),
        "a card that makes trips cheaper",
    )
    parser.add_argument("--card", required=True, help="its price")
    parser.add_argument("--days", required=True, help="how long it lasts")
    parser.add_argument("--full", required=True, help="the fare without it")
    parser.add_argument("--reduced", required=True, help="the fare with it")

    parser = kind("list", lambda a: ski.online.list_update(a.items, **_options(a)), "list update")
    parser.add_argument("--items", required=True, help="how many the list has")

    kind("prophet", _prophet, "take one of the values in --draws")


def _options(args: Args, *, sheet_is_ours: bool = True) -> Data:
    sheet = args.sheet if sheet_is_ours else None
    if sheet and not args.draws:
        raise InputError("--sheet goes with a workbook in --draws")
    draws = args.draws and ski.load_draws(args.draws, encoding=args.encoding, sheet=sheet)
    return {"horizon": args.horizon, "draws": draws, "tails": args.tail, "additive": args.additive}


def _offers(name: str, args: Args) -> Problem:
    build = ski.online.slopes if name == "slopes" else ski.online.shops
    return build(args.buy.split(","), args.rent.split(","), **_options(args))


def _table(args: Args) -> Problem:
    reading = {"encoding": args.encoding, "sheet": args.sheet}
    options = _options(args, sheet_is_ours=False)
    return ski.load_online(args.moves, maximise=args.maximise, **reading, **options)


def _prophet(args: Args) -> Problem:
    draws = _options(args)["draws"]
    if not draws:
        raise InputError("give --draws, a table of step, request and probability")
    if args.additive:
        raise InputError("--additive needs the horizon any, but the draws fix the horizon")
    if args.horizon not in (None, str(len(draws))):
        raise InputError(f"the horizon is {args.horizon}, but the draws have {len(draws)} steps")
    return ski.online.prophet(draws, tails=args.tail)


def _online(build: Callable[[Args], Problem], args: Args) -> int:
    check_output(args, args.tree, PICTURES)
    problem = build(args)
    if args.maximise and problem.sense > 0:
        raise InputError("this problem has costs, so leave out --maximise")
    if args.prior or args.predict is not None or args.max_ratio:
        from ..files.tables.policies import read_input_prior
        from ..files.tables.text import Source

        prior: Any = None if args.predict is None else {args.predict: 1}
        prior = read_input_prior(Source(args.prior, args.encoding)) if args.prior else prior
        problem = problem.with_prior(prior, max_ratio=args.max_ratio)
    return answer(args, problem, {}, [], exact=True, more=partial(_use, args))


def _use(args: Args, solution: Any) -> tuple[Data, list[Block]]:
    data: Data = {}
    blocks: list[Block] = []
    if args.requests is not None and solution.algorithm is not None:
        requests = _requests(args.requests)
        data["run"] = moves = solution.algorithm.run(requests, seed=args.seed)
        served = ", ".join(map(": ".join, zip(requests, moves, strict=True)))
        blocks.append(f"A run with the seed {args.seed}. {served}.")
    if args.tree:
        try:
            ski.plots.save_figure(ski.plots.plot_tree(solution), args.tree)
            blocks += wrote(args.tree)
        except LimitError as error:  # the answer is worth having without its picture
            notice(f"{args.tree} was not written: {error}")
    return data, blocks


def _requests(text: str) -> list[str]:
    """Between commas or, for requests such as {1,2} that hold one, between spaces."""
    from ..extensions.machines.machine import split

    return text.split() if "{" in text else split(text, ",")
