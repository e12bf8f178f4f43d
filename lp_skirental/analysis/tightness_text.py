"""The tightness report, as blocks of a Document and as JSON."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from ..core.document import Block, Heading, Table
from ..core.rationals import Array, Value, to_gmp, total
from ..core.words import (
    Data,
    float_and_exact,
    floats,
    headline,
    intervals,
    number,
    shorten,
    spans,
    table_rows,
    tail_names,
    yes,
)
from ..problems.axis import Axis
from ..problems.conditions import Conditions
from ..problems.presentation import Decision, Presentation
from .findings import Findings, Run
from .highlights import telling_scenarios
from .slopes import sides_table

_ONE_BY_ONE = 24
_MOST_IN_JSON = 100_000


def report_blocks(report: Findings) -> Iterator[Block]:
    """The verdicts come first, and the table of constraints last."""
    solution = report.solution
    problem = solution.instance
    choice, scenario = problem.axes
    slackness = "exactly" if solution.exact else f"to within {report.tolerance:.0e}"
    words = Presentation.of(problem)
    used = solution.used
    decisions = words.decisions(solution)
    facts = [
        *words.facts(),
        ("method", solution.method),
        ("OPT", headline(solution.opt)),
        *([] if decisions is not None else [(f"{choice.noun}s with f > 0", _named(choice, used))]),
        ("feasible", f"{yes(report.feasible)}, {slackness}"),
        (f"some constraint is tight on every {scenario.noun}", yes(report.characterization_holds)),
        ("complementary slackness", yes(report.complementary_slackness)),
        ("unique optimum", "yes" if report.unique else "not settled by these dual variables"),
        ("tails that never bind", tail_names(report.never_binding)),
        *(section.verdict for section in report.sections.values()),
    ]
    yield Table(None, facts)
    yield from report.notes
    for section in report.sections.values():
        yield from section.describe().blocks
    if decisions:
        yield Heading("The algorithm")
        yield Table(("situation", "move"), table_rows(decisions, _decision, _ONE_BY_ONE))
    if report.sides:
        yield Heading("Shadow prices")
        yield sides_table(problem.tails, report.sides)

    yield Heading("Tight constraints and dual variables")
    one_by_one = scenario.size <= _ONE_BY_ONE
    if one_by_one or words.is_listed:
        shown = range(scenario.size) if one_by_one else telling_scenarios(report, _ONE_BY_ONE)
        runs = [Run(x + 1, x + 1, _run_of(report, x + 1).tight, None) for x in shown]
    else:
        runs = list(report.runs)
    yield _rows_table(report, runs)
    if words.is_listed and not one_by_one:
        yield (
            f"These are {len(runs)} of the {scenario.size:,} {scenario.noun}s: first those with a "
            "dual variable, and then the tightest. The JSON has them all."
        )
    elif not one_by_one:
        yield "In a run, f and the dual variables are sums, and the rest are at their tightest."
    if solution.rows:
        rows = [
            (name, text, number(slack), number(-problem.sense * row.sign * dual))
            for row, (name, text, slack, dual) in zip(solution.rows, _own(report), strict=True)
        ]
        yield Table(("own constraint", "", "slack", "shadow price"), rows)
    if problem.prior is None and report.adversary is not None:
        played = Conditions.of(solution).priced()[0]
        top = int(np.argmax(report.adversary))
        yield (
            f"The column adversary is an optimal distribution over {scenario.noun}s, and the dual "
            f"variable of the ratio constraint. It plays {_named(scenario, played)}. The most "
            f"weight, {number(report.adversary[top])}, is on {scenario.name(top)}."
        )


def _named(axis: Axis, chosen: Array) -> str:
    if axis.ordered:
        return spans(intervals(chosen))
    places = np.flatnonzero(chosen).tolist()
    return "; ".join(shorten(places, 6, axis.name, f"({len(places) - 6} more)"))


def _decision(decision: Decision) -> tuple[str, str]:
    moves = (f"{move} ({number(chance, 4, longest=9)})" for move, chance in decision.moves)
    return decision.situation, ", ".join(moves)


def _run_of(report: Findings, scenario: int) -> Run:
    return next(run for run in report.runs if scenario <= run.last)


def _own(report: Findings) -> Iterator[tuple[str, str, Value, Value]]:
    solution = report.solution
    f = to_gmp(report.solution.f)
    for row, dual in zip(solution.rows, solution.row_duals, strict=True):
        yield (
            row.name,
            row.text(solution.instance.axes[0]),
            total(np.array([row.slack(f)], dtype=f.dtype)),
            dual,
        )


def _rows_table(report: Findings, runs: list[Run]) -> Table:
    solution, problem = report.solution, report.solution.instance
    axis = problem.axes[1]
    by_day = Presentation.of(problem).is_by_day
    duals = [] if report.adversary is None else [report.adversary, *solution.tail_duals]

    def cell(value: Value) -> str:
        return number(value if solution.exact else round(float(value), 12), 5, longest=13)

    def show(run: Run) -> list[str]:
        def part(values: Array) -> Array:
            return values[run.first - 1 : run.last]

        values = [total(part(solution.f))] if by_day else []
        values.append(problem.sense * (problem.sense * part(report.ratio)).max())
        values += [part(report.ratio_slack).min(), *(total(part(y)) for y in duals[:1])]
        for c, risk in enumerate(report.tail_probability):
            values += [part(risk).max(), part(report.tail_slack[c]).min()]
            values += [total(part(z)) for z in duals[c + 1 : c + 2]]
        values += [part(other.values).max() for other in report.others]
        return [axis.span(run.first, run.last), *map(cell, values), " ".join(run.tight) or "none"]

    first = ["adversary" if problem.prior is None else "dual variable"] if duals else []
    header = [axis.noun, *(["f"] if by_day else []), "ratio", "slack", *first]
    for c in range(1, len(report.tail_slack) + 1):
        header += [f"P[tail{c}]", "slack", *(["dual variable"] if duals else [])]
    header += [other.label for other in report.others]
    return Table([*header, "tight"], table_rows(runs, show, 40))


def report_data(report: Findings) -> Data:
    solution = report.solution
    columns = {
        "f": solution.f,
        "ratio": report.ratio,
        "ratio_slack": report.ratio_slack,
        "ratio_multiplier": solution.ratio_duals,
        "tail_probability": report.tail_probability,
        "tail_slack": report.tail_slack,
        "tail_multiplier": solution.tail_duals,
    }
    days: Data | None = None
    if len(report.ratio) <= _MOST_IN_JSON:
        days = {
            name: None if values is None else floats(values) for name, values in columns.items()
        }
        days["ratio_tight"], days["tail_tight"] = (
            report.ratio_tight.tolist(),
            report.tail_tight.tolist(),
        )
    return solution.instance.as_json() | {
        "method": solution.method,
        "status": solution.status,
        **float_and_exact("opt", solution.opt),
        "shadow_prices": [float(price) for price in solution.shadow_prices],
        "slopes": [sides.as_json() for sides in report.sides],
        "support": report.support,
        "feasible": report.feasible,
        "characterization_holds": report.characterization_holds,
        "complementary_slackness": report.complementary_slackness,
        "unique": report.unique,
        "never_binding": report.never_binding,
        "notes": report.notes,
        "formula_through": report.formula_through,
        "theorem1": None,
        "shape": None,
        **{name: section.as_json() for name, section in report.sections.items()},
        "own_rows": [
            {"name": name, "row": row, "slack": float(slack), "multiplier": float(dual)}
            for name, row, slack, dual in _own(report)
        ],
        "other_rows": [
            {
                "name": m.name,
                "measure": m.label,
                "worst": float(m.values.max()),
                "cap": float(m.cap),
            }
            for m in report.others
        ],
        "runs": [asdict(run) for run in report.runs],
        "adversary": days and days["ratio_multiplier"],
        "days": days,
    }
