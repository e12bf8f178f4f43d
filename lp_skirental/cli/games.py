"""game table, game two-slope and game forecast."""

from typing import Any

import lp_skirental as ski

from ..atomic import EXPORTS, PICTURES, TABLES
from ..errors import InputError
from ..lp import BACKENDS
from ..model.game import Game
from ..model.solution import Solution
from ..views.data import Data, as_data
from ..views.describe import describe
from .common import Args, Parser, add_encoding, add_tails, check_output, command, emit

_OUTPUTS = {
    "certificate": ((), "save the exact proof, as JSON"),
    "export": (EXPORTS, "write the LP or the proof: .mps, .lp or .vipr"),
    "out": (TABLES, "save the policy: .csv, .tsv or .xlsx"),
    "plot": (PICTURES, "draw the solution: .png, .svg or .pdf"),
    "tradeoff": (PICTURES, "with --prior, draw consistency against robustness"),
}


def register(commands: Any) -> None:
    summary = "tail risk in other online games"
    kinds = commands.add_parser("game", help=summary, description=summary)
    kinds = kinds.add_subparsers(metavar="KIND", required=True)

    parser = command(kinds, "table", _table, "a game from a table of costs")
    parser.add_argument("costs", metavar="COSTS", help="choices down the side, scenarios on top")
    _add_options(parser)

    parser = command(
        kinds, "two-slope", _two_slope, "ski rental where buying lowers the daily cost"
    )
    parser.add_argument("price", metavar="B", help="the price of buying")
    parser.add_argument("--rate", required=True, help="the daily cost once bought, such as 1/2")
    parser.add_argument("--horizon", required=True, help="the longest season")
    _add_options(parser)

    parser = command(kinds, "forecast", _forecast, "ski rental with a forecast of the season")
    parser.add_argument("price", metavar="B", help="the price of buying")
    _add_options(parser, needs_prior=True)


def _add_options(parser: Parser, *, needs_prior: bool = False) -> None:
    add_tails(parser)
    parser.add_argument(
        "--prior",
        metavar="FILE",
        required=needs_prior,
        help="minimise the expected ratio under this table of day (or scenario) and probability",
    )
    parser.add_argument("--max-ratio", metavar="R", help="with --prior, cap every expected ratio")
    parser.add_argument("--method", choices=BACKENDS, help="default: highs")
    parser.add_argument("--report", action="store_true", help="add the tightness report")
    add_encoding(parser)
    for name, (_, summary) in _OUTPUTS.items():
        parser.add_argument(*["-o"] * (name == "out"), f"--{name}", metavar="FILE", help=summary)


def _table(args: Args) -> int:
    game = ski.load_game(args.costs, tails=args.tail, encoding=args.encoding)
    prior = args.prior and ski.load_prior(args.prior, game, encoding=args.encoding)
    return _play(args, game.with_prior(prior, max_ratio=args.max_ratio), {})


def _two_slope(args: Args) -> int:
    game = ski.games.two_slope(args.price, rate=args.rate, horizon=args.horizon, tails=args.tail)
    horizon = len(game.scenarios)
    prior = args.prior and ski.games.day_prior(
        ski.load_policy(args.prior, encoding=args.encoding), horizon
    )
    return _play(args, game.with_prior(prior, max_ratio=args.max_ratio), {"horizon": horizon})


def _forecast(args: Args) -> int:
    prior = ski.load_policy(args.prior, encoding=args.encoding)
    return _play(
        args, ski.games.forecast(args.price, prior, max_ratio=args.max_ratio, tails=args.tail), {}
    )


def _play(args: Args, game: Game, extra: Data) -> int:
    for name, (suffixes, _) in _OUTPUTS.items():
        check_output(args, vars(args)[name], suffixes)
    if args.tradeoff and game.prior is None:
        raise InputError("--tradeoff needs --prior")
    solution = ski.solve(game, method=args.method)
    certificate, solved = ski.certify(solution), solution.status == "optimal"
    data = as_data(solution) | extra | {"proof": certificate.verdict.as_json()}
    blocks = [*describe(solution).blocks, f"Exact check: {certificate.verdict}"]
    if "horizon" in extra:
        blocks.append(f"This answer is for the horizon {extra['horizon']}: no season lasts longer.")
    if args.report and solved:
        data["report"] = as_data(examined := ski.report(solution))
        blocks += describe(examined).blocks
    if args.certificate:
        certificate.save(args.certificate)
    if args.export:
        ski.export(game, args.export)
    written = [args.certificate, args.export, *_save_views(args, game, solution)]
    emit(args, lambda: data, lambda: [*blocks, *(f"Wrote {path}." for path in written if path)])
    return 0 if solved else 1


def _save_views(args: Args, game: Game, solution: Solution) -> list[str | None]:
    out, plot = (args.out, args.plot) if solution.status == "optimal" else (None, None)
    if out:
        ski.save_policy(solution, out)
    if plot:
        ski.plots.save_figure(ski.plots.plot_solution(solution), plot)
    if args.tradeoff:
        ski.plots.save_figure(ski.plots.plot_tradeoff(game), args.tradeoff)
    return [out, plot, args.tradeoff]
