"""A proof to read: the primal, the dual, the greedy's choices, and the sum that closes the gap."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from .. import limits
from ..analysis.tightness import report, rooms
from ..errors import InputError
from ..greedy.cover import deficient_cover
from ..model.instance import Instance
from ..model.solution import Solution
from ..rationals import Value, quote, total
from ..solving import solve
from .document import Block, Document, Formulas, Heading, Table
from .words import number, row_name, shorten, table_rows

BLACKBOARD = Instance(4, [(2, "1/8")])
_ROWS, _TERMS = 10, 4
_GAP = ("", "...")


def explain(instance: Instance = BLACKBOARD) -> Document:
    """Why the greedy's policy is optimal, in exact fractions. Print it, or call its `render`."""
    if not isinstance(instance, Instance):
        raise InputError(f"{quote(instance)} is not an Instance; for a game, use report")
    limits.EXPLAIN.require(instance.n, len(instance.tails))
    solution, rows = solve(instance, exact=True), _Rows(instance)
    blocks = [*_primal(rows), *_dual(rows)]
    if solution.status == "infeasible":
        blocks += _farkas(rows)
    else:
        blocks += [*_greedy(solution), *_multipliers(solution), *_weighted_sum(rows, solution)]
    if "≈" in (text := Document(blocks).render()) or "..." in text:
        blocks.append(
            "This example is abridged: dots stand for more of the same, and ≈ marks a fraction too "
            "long to print. A certificate holds every number in full."
        )
    return Document(blocks)


def _exact(value: Value) -> str:
    return number(value, longest=15)


def _equals(value: Value) -> str:
    """For the few numbers that the proof is about, a longer fraction is worth its space."""
    text = number(value, 13, longest=45)
    return text.replace("≈", "≈ ") if "≈" in text else f"= {text}"


def _sum(terms: Sequence[int], term: Callable[[int], str]) -> str:
    return " + ".join(shorten(terms, _TERMS, term, "...")) or "0"


def _times(coefficient: Value, variable: str) -> str:
    text = _exact(coefficient)
    return (
        variable
        if coefficient == 1
        else f"({text}) {variable}"
        if "≈" in text
        else f"{text} {variable}"
    )


class _Rows:
    """The rows of the dense program, as text. Row 0 of a day is its ratio row."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.days, table = instance, range(1, instance.n + 1), instance._table
        self.cost, self.bad = table.cost, [table.bad(tail.gamma) for tail in instance.tails]
        self.tail_rows = [
            (c, x) for c, bad in enumerate(self.bad, 1) for x in self.days if bad[:, x - 1].any()
        ]

    def alpha(self, t: int, x: int) -> Fraction:
        return Fraction(int(self.cost[t - 1, x - 1]), x)

    def z(self, c: int, x: int) -> str:
        return f"z_{x}" if len(self.bad) == 1 else f"z_{c},{x}"

    def row(self, c: int, x: int, weight: Value = 1) -> str:
        if c == 0:
            left = _sum(self.days, lambda t: _times(weight * self.alpha(t, x), f"f_{t}"))
            return f"{left} <= {_times(weight, 'λ')}"
        days = (np.flatnonzero(self.bad[c - 1][:, x - 1]) + 1).tolist()
        left = _sum(days, lambda t: _times(weight, f"f_{t}"))
        return f"{left} <= {_exact(weight * self.instance.tails[c - 1].delta)}"

    def labelled(self, place: tuple[int, int]) -> tuple[str, str]:
        return f"{row_name(place[0])}, day {place[1]}", self.row(*place)

    def column(self, t: int) -> tuple[str, str]:
        ratio = _sum(self.days, lambda x: _times(self.alpha(t, x), f"y_{x}"))
        bad = [self.z(c, x) for c, x in self.tail_rows if self.bad[c - 1][t - 1, x - 1]]
        return f"buy on day {t}", " + ".join([ratio, *shorten(bad, 2, str, "...")]) + " >= μ"


def _primal(rows: _Rows) -> Iterator[Block]:
    instance = rows.instance
    yield Heading("1. The primal: choose a policy")
    yield (
        f"Take {instance}. We buy on the morning of day t with probability f_t. If the season ends "
        f"on day x, we pay x when t > x, and otherwise {instance.n} + t - 1; with hindsight we "
        "would pay x. Each season gives a ratio row: our expected ratio is at most λ. Each tail "
        "(γ, δ) adds a row: the days whose ratio would exceed γ get probability at most δ."
    )
    yield Formulas(
        [
            ("minimise", "λ"),
            *shorten([(0, x) for x in rows.days], _ROWS, rows.labelled, _GAP),
            *shorten(rows.tail_rows, _ROWS, rows.labelled, _GAP),
            ("total", f"{_sum(rows.days, 'f_{}'.format)} = 1"),
            ("signs", "f >= 0"),
        ]
    )


def _dual(rows: _Rows) -> Iterator[Block]:
    def charge(index: int) -> str:
        c, x = rows.tail_rows[index]
        return _times(rows.instance.tails[c - 1].delta, rows.z(c, x))

    yield Heading("2. The dual: choose an adversary")
    yield (
        "Give each ratio row a multiplier y_x, and each tail row a multiplier z. The y sum to 1, "
        "so they are an adversary who draws the season's length at random. The z are fines for "
        "buying on a bad day. If every fixed day costs at least μ, in ratio plus fines, then so "
        "does every random mixture of days: that is Yao's principle. A policy that meets the tails "
        "pays at most Σ δ z in fines, so the rest of μ must be its ratio."
    )
    spent = f" - ({_sum(range(len(rows.tail_rows)), charge)})" if rows.tail_rows else ""
    yield Formulas(
        [
            ("maximise", f"μ{spent}"),
            *shorten(rows.days, _ROWS, rows.column, _GAP),
            ("total", f"{_sum(rows.days, 'y_{}'.format)} = 1"),
            ("signs", "y, z >= 0"),
        ]
    )


def _greedy(solution: Solution) -> Iterator[Block]:
    room, binding = rooms(report(solution)), np.asarray(solution.binding)

    def show(t: int) -> list[str]:
        return [str(t + 1), *map(_exact, room[:, t]), _exact(solution.f[t]), row_name(binding[t])]

    yield Heading("3. The greedy: an upper bound")
    yield (
        f"Try λ {_equals(solution.opt)}. Day by day, make f_t as large as that day's rows allow. "
        "The row that allows least binds."
    )
    allows = [f"{row_name(c)} allows" for c in range(len(room))]
    yield Table(["day", *allows, "f_t", "binds"], table_rows(range(len(binding)), show, _ROWS))
    mass = _exact(total(solution.f))
    yield f"These sum to {mass} and break no row, so OPT is at most this λ."


def _weights(solution: Solution) -> list[tuple[int, int, Fraction]]:
    """(row, day, multiplier) for each day's binding row."""
    duals = np.vstack([solution.ratio_duals, solution.tail_duals])
    return [(c, t + 1, duals[c, t]) for t, c in enumerate(np.asarray(solution.binding).tolist())]


def _multipliers(solution: Solution) -> Iterator[Block]:
    def show(entry: tuple[int, int, Fraction]) -> tuple[str, ...]:
        c, day, weight = entry
        meaning = "fine for a bad purchase" if c else "chance that the season ends here"
        return str(day), row_name(c), _exact(weight), meaning

    yield Heading("4. The multipliers")
    yield (
        "Only binding rows get weight: that is complementary slackness. Day t's row ends in f_t, "
        "so we can go from the last day to the first, and give each row just the weight that "
        "makes its day cost the same as the later ones. No weight comes out negative."
    )
    yield Table(
        ("day", "row", "multiplier", "meaning"), table_rows(_weights(solution), show, _ROWS)
    )
    for c, price in enumerate(solution.shadow_prices, 1):
        yield (
            f"The price of tail{c} is the sum of its fines, {_exact(-price)}. Raising its δ by "
            "some amount lowers OPT by at most that many times the amount."
        )


def _weighted_sum(rows: _Rows, solution: Solution) -> Iterator[Block]:
    def show(entry: tuple[int, int, Fraction]) -> tuple[str, str]:
        c, day, weight = entry
        return f"{_exact(weight)} × {row_name(c)}, day {day}", rows.row(c, day, weight)

    used = [entry for entry in _weights(solution) if entry[2]]
    prices = solution.instance._prices(solution.ratio_duals, solution.tail_duals)
    least, tails = prices.min(), zip(rows.instance.tails, solution.shadow_prices, strict=True)
    spent = sum((-tail.delta * price for tail, price in tails), Fraction(0))
    left = _sum(rows.days, lambda t: _times(prices[t - 1], f"f_{t}"))
    yield Heading("5. The weighted sum: a lower bound")
    yield "Any policy that meets the rows also meets their weighted sum."
    yield Formulas([*shorten(used, _ROWS, show, _GAP), ("sum", f"{left} <= λ + {_exact(spent)}")])
    yield (
        f"The f sum to 1, so the left side is μ {_equals(least)}, whatever the policy. Hence "
        f"λ >= {_exact(least)} - {_exact(spent)} {_equals(least - spent)}. The greedy reached "
        "that value, so it is optimal."
    )


def _farkas(rows: _Rows) -> Iterator[Block]:
    cover = deficient_cover(rows.instance) or []
    allowed = sum(rows.instance.tails[part.tail].delta for part in cover)
    places = [(part.tail + 1, part.last) for part in cover]
    yield Heading("3. No policy exists")
    yield "These tail rows cover every day. Add them up, each with weight 1."
    line = ("sum", f"{_sum(rows.days, 'f_{}'.format)} <= {_exact(allowed)}")
    yield Formulas([*shorten(places, _ROWS, rows.labelled, _GAP), line])
    yield (
        "But the f must sum to 1, so the instance is infeasible. In the dual, the fines on these "
        "rows can rise without limit, and take the objective with them: that is Farkas's lemma."
    )
