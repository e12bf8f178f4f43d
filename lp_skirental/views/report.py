"""The tightness report, as blocks of a Document."""

from collections.abc import Iterator

import numpy as np

from ..analysis.theorem1 import Interval, Theorem1
from ..analysis.tightness import TOLERANCE, Report, Run
from ..model.game import Game
from ..model.solution import intervals
from ..rationals import Array, Value, total
from .document import Block, Heading, Table
from .words import headline, number, span, spans, table_rows, tail_names, yes

_ONE_BY_ONE = 24


def report_blocks(report: Report) -> Iterator[Block]:
    solution = report.solution
    problem = solution.instance
    unit = "scenario" if isinstance(problem, Game) else "day"
    slackness = "exactly" if solution.exact else f"to within {TOLERANCE:.0e}"
    facts = [
        ("instance", str(problem)),
        ("method", solution.method),
        ("OPT", headline(solution.opt)),
        ("choices with f > 0" if unit == "scenario" else "days with f > 0", spans(report.support)),
        ("feasible", f"{yes(report.feasible)}, {slackness}"),
        (f"some row is tight on every {unit}", yes(report.characterization_holds)),
        ("complementary slackness", yes(report.complementary_slackness)),
        ("unique optimum", "yes" if report.unique else "not settled by these multipliers"),
        ("tails that never bind", tail_names(report.never_binding)),
    ]
    yield Table(None, facts)
    yield from report.notes

    yield Heading("Tight rows and multipliers")
    one_by_one = problem.shape[1] <= _ONE_BY_ONE
    yield _rows_table(report, unit, one_by_one)
    if not one_by_one:
        yield "In a run, f and the multipliers are sums, and the rest are at their tightest."
    if problem.prior is None:
        played = intervals(solution._priced()[0])
        top = int(np.argmax(report.adversary))
        yield (
            f"The column adversary is an optimal distribution over {unit}s, and the multiplier of "
            f"the ratio row. It plays {spans(played)}, with most on {_name(report, top)}: "
            f"{number(report.adversary[top])}."
        )
    if report.theorem1 is not None:
        yield from _theorem1(report.theorem1)


def _name(report: Report, x: int) -> str:
    problem = report.solution.instance
    return problem.scenarios[x] if isinstance(problem, Game) else str(x + 1)


def _rows_table(report: Report, unit: str, one_by_one: bool) -> Table:
    solution, by_day = report.solution, unit == "day"
    runs = list(report.runs)
    if one_by_one:
        runs = [Run(x, x, run.tight, None) for run in runs for x in range(run.first, run.last + 1)]

    def cell(value: Value) -> str:
        return number(value if solution.exact else round(value, 12), 5, longest=13)

    def show(run: Run) -> list[str]:
        def part(values: Array) -> Array:
            return values[run.first - 1 : run.last]

        ends = dict.fromkeys(_name(report, x - 1) for x in (run.first, run.last))
        values = [total(part(solution.f))] if by_day else []
        values += [part(report.ratio).max(), part(report.ratio_slack).min()]
        values.append(total(part(report.adversary)))
        tails = zip(report.tail_probability, report.tail_slack, solution.tail_duals, strict=True)
        for probability, slack, dual in tails:
            values += [part(probability).max(), part(slack).min(), total(part(dual))]
        return ["-".join(ends), *map(cell, values), " ".join(run.tight) or "none"]

    price = "adversary" if solution.instance.prior is None else "multiplier"
    header = [unit, *["f"] * by_day, "ratio", "slack", price]
    for c in range(1, len(report.tail_slack) + 1):
        header += [f"P[tail{c}]", "slack", "multiplier"]
    return Table([*header, "tight"], table_rows(runs, show, 40))


def _theorem1(theorem: Theorem1) -> Iterator[Block]:
    yield Heading("Theorem 1")
    promised, lasts = theorem.promised_through, theorem.lasts_through
    yield Table(
        None,
        [
            *((hypothesis, yes(holds)) for hypothesis, holds in theorem.hypotheses.items()),
            ("the theorem applies", yes(theorem.applies)),
            ("t-hat", str(theorem.t_hat)),
            ("pattern promised", "no" if promised is None else f"for j <= {promised}"),
            ("pattern found", "no" if lasts is None else f"for j <= {lasts}"),
            ("the promise holds", yes(theorem.holds)),
        ],
    )

    def show(interval: Interval) -> list[str]:
        pairs = [
            [span(s.days_with_mass), number(s.growth, 4), span(s.zero_stretch), number(s.mass, 4)]
            for s in (interval.predicted, interval.computed)
        ]
        cells = [" | ".join(pair) for pair in zip(*pairs, strict=True)]
        return [
            str(interval.j),
            span((interval.first, interval.last)),
            *cells,
            yes(interval.matches),
        ]

    if theorem.intervals:
        yield "Each pair is predicted | computed. Growth r means a factor (1 + 1/(n-1))^r a day."
        header = ("j", "P_j", "days with mass", "growth", "zero stretch", "mass", "match")
        yield Table(header, table_rows(theorem.intervals, show, 16))
