"""game table, game two-slope and game forecast."""

from collections.abc import Sequence

import lp_skirental as ski

from ..core.errors import InputError, notice
from ..core.rationals import quote, to_whole
from ..core.words import Data, names
from ..problems.base import Problem
from ..problems.policy import Policy
from .answers import add_answer, add_prior, answer
from .options import Args, Commands, Parser, add_reading, add_tails, command, kinds_of


def register(commands: Commands) -> None:
    kinds = kinds_of(commands, "game", "tail risk in games of one decision")

    parser = command(kinds, "table", _table, "a game from a table of costs")
    parser.add_argument("costs", metavar="COSTS", help="choices down the side, scenarios on top")
    _add_options(parser, costs=True)

    summary = "ski rental where buying lowers the daily cost; for real prices, see plan"
    parser = command(kinds, "two-slope", _two_slope, summary)
    parser.add_argument("price", metavar="B", help="the price of buying, where rent is 1 a day")
    parser.add_argument("--rate", required=True, help="the daily cost once bought, such as 1/2")
    parser.add_argument("--horizon", required=True, help="the longest season")
    _add_options(parser)

    parser = command(kinds, "forecast", _forecast, "ski rental with a forecast of the season")
    parser.add_argument("price", metavar="B", help="the price of buying, where rent is 1 a day")
    _add_options(parser)


def _add_options(parser: Parser, *, costs: bool = False) -> None:
    add_tails(parser)
    add_prior(parser, *("scenario", "NAME") if costs else ("day", "DAY"))
    add_answer(parser)
    add_reading(parser, costs=costs)


def _table(args: Args) -> int:
    place = {"sheet": args.sheet, "header": args.header, "names": args.names}
    game = ski.load_game(args.costs, tails=args.tail, encoding=args.encoding, **place)
    prior = args.prior and ski.load_prior(args.prior, game, encoding=args.encoding, exact=True)
    if args.predict is not None:
        if args.predict not in game.scenarios:
            known = names(game.scenarios)
            raise InputError(f"there is no scenario {quote(args.predict)}; there are {known}")
        prior = [int(name == args.predict) for name in game.scenarios]
    if prior and game.prior:
        notice(
            f"the prior comes from {args.prior or '--predict'}, and not from the table's own row"
        )
    return _play(args, game.with_prior(prior or game.prior, max_ratio=args.max_ratio), {})


def _two_slope(args: Args) -> int:
    game = ski.games.two_slope(args.price, rate=args.rate, horizon=args.horizon, tails=args.tail)
    horizon = to_whole(args.horizon, "the horizon")
    prior = (args.prior or args.predict) and ski.games.day_prior(_days(args), horizon, exact=True)
    remark = f"Rent is 1 a day. This answer is for the horizon {horizon}: no season lasts longer."
    game = game.with_prior(prior, max_ratio=args.max_ratio)
    return _play(args, game, {"horizon": horizon}, [remark])


def _forecast(args: Args) -> int:
    game = ski.games.forecast(args.price, _days(args), max_ratio=args.max_ratio, tails=args.tail)
    return _play(args, game, {})


def _days(args: Args) -> Policy:
    if args.predict is not None:
        return Policy({to_whole(args.predict, "the predicted day"): 1})
    if args.prior is None:
        raise InputError("give the forecast, as --predict DAY or --prior FILE")
    return ski.load_policy(args.prior, encoding=args.encoding, sheet=args.sheet)


def _play(args: Args, game: Problem, extra: Data, remarks: Sequence[str] = ()) -> int:
    choices, scenarios = (list(map(axis.label, range(axis.size))) for axis in game.axes)
    extra["choices"] = [f"day {t}" if isinstance(t, int) else t for t in choices]
    extra["scenarios"] = list(map(str, scenarios))
    return answer(args, game, extra, remarks)
