"""When to buy, for someone who has a bill to pay."""

import math
import secrets
from collections.abc import Iterable
from fractions import Fraction
from functools import partial

from ..core.document import Displayable, Document
from ..core.errors import InputError, notice
from ..core.rationals import Number, quote, to_fraction, to_whole
from ..core.tails import TailLike, to_tails
from ..core.times import parse_duration, seconds_in, to_unit
from ..core.words import Data, float_and_exact
from .advice import advice
from .figures import Figures
from .fitting import fit
from .held_out import held_out
from .history import to_history
from .logs import HistoryLike, to_log


class Plan(Figures, Displayable):
    """Its numbers are floats, and None if it is infeasible. `certificate` proves them."""

    def __repr__(self) -> str:
        return f"<Plan for {self.problem}: {self.status}, draw {self.draw}>"

    def describe(self) -> Document:
        return Document(list(advice(self)))

    def as_json(self) -> Data:
        def finite(value: object) -> object:
            return None if value == math.inf else value

        read = self.history and {
            key: getattr(self.history, key) for key in ("rows", "rounded_up", "cut")
        }
        read = read and read | (self.read._asdict() if self.read else {})
        tried = self.held_out and self.held_out._asdict() | {"loses": self.held_out.loses}
        plain = ("status", "opt", "draw", "seed", "never", "worst_ratio", "break_even")
        money = ("expected_cost", "guard_cost", "least_max_ratio") if self.history else ()
        return (
            self.problem.as_json()
            | {name: finite(getattr(self, name)) for name in (*plain, *money)}
            | float_and_exact("least_delta", self.least_delta)
            | float_and_exact("least_gamma", self.least_gamma)
            | {
                "remedies": [
                    tail.as_json()
                    | float_and_exact("least_delta", delta)
                    | float_and_exact("least_gamma", gamma)
                    for tail, delta, gamma in self.remedies
                ],
                "history": read,
                "held_out": tried,
                "comparison": [
                    {k: finite(v) for k, v in one._asdict().items()} for one in self.comparison
                ],
                "f": None if self.f is None else self.f.tolist(),
            }
        )


def plan(
    *,
    rent: Number,
    buy: Number,
    then: Number = 0,
    term: Number | None = None,
    committed: bool = False,
    unit: str | None = None,
    tails: Iterable[TailLike] = (),
    history: HistoryLike | None = None,
    ended: Iterable[object] | None = None,
    max_ratio: Number | None = None,
    seed: int | None = None,
) -> Plan:
    """Decide when to buy, at real prices.

    The plan has the least worst-case expected ratio that the tails allow. Given a history, it
    has the least mean bill on that, and among such plans the least worst expected ratio.

    Args:
        rent: The cost of renting for one unit of time.
        buy: The price of buying, paid once.
        then: The cost of each unit of time after buying.
        term: The longest that the need can last, in units or as in "1y". By default there is no
            limit.
        committed: Whether `then` is owed for a whole term, used or not. It then joins the price.
        unit: The unit of time. The default is that of the history's file, or else a day.
        tails: Pairs (γ, δ), each of which demands P[ratio > γ] <= δ.
        history: Past durations in order of time, as numbers or timedeltas; or {duration: weight};
            or what `load_history` or pandas' `value_counts` returned.
        ended: For each duration, whether that job has ended. The others count as lower bounds.
        max_ratio: With a history, a cap on the expected ratio at every length.
        seed: Repeats a draw. By default it is a fresh one.

    Returns:
        A `Plan`. Print it for the advice. Its `draw` is the unit at whose start to buy.

    Raises:
        InputError: An argument cannot be used as given.
        LimitError: The unit is too fine for these lengths. The message names a coarser one.

    >>> import lp_skirental as ski
    >>> ski.plan(rent=1, buy=10, history=[1, 2, 3, 90]).draw
    4
    """
    if history is None and (max_ratio is not None or ended is not None):
        what = "ended" if max_ratio is None else "a maximum ratio"
        raise InputError(f"{what} needs a history; without one, the plan has the least ratio")
    unit = to_unit(unit or getattr(getattr(history, "origin", None), "unit", None) or "day")
    longest = None if term is None else _term(term, unit)
    terms: Data = _prices(rent, buy, then, longest, committed)
    terms |= {"term": longest, "unit": unit, "tails": to_tails(tails), "max_ratio": max_ratio}
    seed = secrets.randbelow(10**9) if seed is None else to_whole(seed, "the seed", least=0)
    log = None if history is None else to_log(history, unit, ended)
    past, read = (None, None) if log is None else to_history(log, longest)
    found = fit(terms, past and past.weights)
    hold_out = None if log is None else partial(held_out, terms, log)
    return Plan(found.problem, found.solution, seed, past, read, found, hold_out)


def _term(given: Number, unit: str) -> int:
    seconds = parse_duration(given.strip()) if isinstance(given, str) else None
    if seconds is None:
        return to_whole(given, "the term")
    length = Fraction(seconds, seconds_in(unit))
    if length.denominator > 1:
        notice(f"the term {given} was rounded up to {math.ceil(length):,} {unit}s")
    return to_whole(math.ceil(length), "the term")


def _prices(rent: Number, buy: Number, then: Number, term: int | None, committed: bool) -> Data:
    after = to_fraction(then, "the cost after buying")
    before = to_fraction(rent, "the rent")
    if after >= before > 0:
        raise InputError(
            f"the cost after buying (then), {quote(after)}, is not below the rent, "
            f"{quote(before)}, so buying saves nothing"
        )
    if not committed:
        return {"rent": before, "buy": buy, "then": after}
    if term is None:
        raise InputError("a committed fee is owed for the whole term; give the term")
    price = to_fraction(buy, "the price of buying")
    if min(price, after) < 0:
        raise InputError(f"a price is negative, {quote(min(price, after))}; write 0 or more")
    return {"rent": before, "buy": price + after * term, "then": 0}
