"""Each result as a readable Document."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..greedy.cover import deficient_cover
from ..model.game import Game
from ..model.instance import Instance
from ..model.solution import Solution
from ..rationals import decimal_text, total
from .document import Block, Document, Table
from .words import headline, number, row_name, span, spans, table_rows, tail_names, yes

if TYPE_CHECKING:
    from ..analysis.evaluation import Estimate, Evaluation, Violation
    from ..analysis.frontiers import Frontier
    from ..analysis.importance import TailAnalysis
    from ..analysis.tightness import Report
    from ..analysis.verification import Route, Verification
    from ..proof.certificate import Certificate
    from ..sweeps.results import Sweep, SweepRow

_DAY_BY_DAY = 30


def _instance(instance: Instance) -> Document:
    blocks: list[Block] = [f"Ski rental: rent for 1 a day, or buy for {instance.n}."]
    rows = [
        (f"tail{c}", f"P[ratio > {decimal_text(gamma)}] <= {decimal_text(delta)} in every season")
        for c, (gamma, delta) in enumerate(instance.tails, 1)
    ]
    return Document([*blocks, Table(None, rows) if rows else "There are no tail constraints."])


def _game(game: Game) -> Document:
    def line(label: str, values: tuple[object, ...]) -> list[str]:
        return [label, *map(number, values[:8]), *["..."] * (len(values) > 8)]

    header = ["cost", *game.scenarios[:8], *["..."] * (len(game.scenarios) > 8)]
    rows = table_rows(range(game.shape[0]), lambda t: line(game.choices[t], game.cost[t]), 10)
    return Document([f"A game of {game}.", Table(header, [*rows, line("offline", game.offline)])])


def _solution(solution: Solution) -> Document:
    problem = solution.instance
    facts = [("instance", str(problem)), ("method", solution.method), ("status", solution.status)]
    if solution.status == "infeasible":
        return Document([Table(None, facts), *_why_infeasible(solution)])
    if solution.lambda_prime is None:
        facts.append(
            ("OPT" if problem.prior is None else "OPT under the prior", headline(solution.opt))
        )
    else:
        facts += [("λ′", headline(solution.lambda_prime)), ("mass", headline(solution.mass))]
    if problem.prior is not None:
        facts.append(("worst ratio", headline(problem.ratios(solution.f).max())))
    for tail, price in zip(problem.tails, solution.shadow_prices, strict=True):
        facts.append((f"shadow price of {tail}", number(price)))
    return Document([Table(None, facts), _policy_table(solution)])


def _why_infeasible(solution: Solution) -> list[str]:
    problem = solution.instance
    if not isinstance(problem, Instance) or not (cover := deficient_cover(problem)):
        return []
    allowed = sum(problem.tails[part.tail].delta for part in cover)
    days = spans([(part.first, part.last) for part in cover])
    return [
        f"Every day lies in one of the bad intervals {days}, "
        f"and together they may hold only {number(allowed)} of the probability."
    ]


def _policy_table(solution: Solution) -> Table:
    problem, f, binding = solution.instance, solution.f, solution.binding
    if isinstance(problem, Game):
        used = np.flatnonzero(solution._used).tolist()
        rows = table_rows(used, lambda t: (problem.choices[t], number(f[t])))
        return Table(("choice", "probability"), rows)
    if problem.n <= _DAY_BY_DAY:
        columns = {"day": [str(t + 1) for t in range(problem.n)], "probability": map(number, f)}
        if binding is not None:
            columns["binding row"] = map(row_name, binding)
        return Table(list(columns), list(zip(*columns.values(), strict=True)))

    def show(days: tuple[int, int]) -> tuple[str, ...]:
        return span(days), number(total(f[days[0] - 1 : days[1]]))

    support = solution.support
    return Table(("days with f > 0", "mass"), table_rows(support, show, 20) if support else [])


def _verification(result: Verification) -> Document:
    def show(route: Route) -> list[str]:
        errors = (route.f_difference, *(route.residuals or [None] * 3))
        small = (
            "-" if error is None else "0" if error == 0 else f"{error:.0e}" for error in errors
        )
        opt = route.status if route.opt is None else f"{route.opt:.12f}"
        mass = "-" if route.mass is None else f"{route.mass:.12f}"
        return [route.name, opt, mass, *small, "NO" if route.problems else "yes"]

    header = ("route", "OPT", "mass at OPT-1", "f diff", "primal", "dual", "gap", "agrees")
    blocks: list[Block] = [str(result.instance), Table(header, [*map(show, result.routes)])]
    if result.skipped:
        blocks.append(Table(("skipped", "why"), list(result.skipped.items())))
    if result.problems:
        return Document([*blocks, Table(["DISAGREEMENT"], [[text] for text in result.problems])])
    lines = [[f"All {len(result.routes)} routes agree within {result.tolerance:.0e} × OPT."]]
    if result.status == "infeasible":
        lines = [[f"All {len(result.routes)} routes agree that it is infeasible."]]
    elif result.routes[0].f_difference is None:
        lines.append(["f was not compared, as the optimum may not be unique."])
    if result.certificate is not None:
        lines.append([f"Exact check: {result.certificate.verdict}"])
    return Document([*blocks, Table(None, lines)])


def _certificate(certificate: Certificate) -> Document:
    verdict = certificate.verdict
    return Document([Table(None, [("instance", verdict.instance), ("verdict", str(verdict))])])


def _report(report: Report) -> Document:
    from .report import report_blocks

    return Document(list(report_blocks(report)))


def _frontier(curve: Frontier) -> Document:
    title = f"OPT against δ, when ({decimal_text(curve.gamma)}, δ) is added to: {curve.instance}."
    if not curve.points:
        return Document([title, "No δ is feasible: the fixed tails conflict."])
    rows = table_rows(curve.points, lambda point: [number(value, 10) for value in point])
    error = f"to within {curve.tolerance:g}" if curve.tolerance else "exactly"
    note = f"{len(curve.points)} points. Between them the curve is straight, {error}."
    if curve.points[0].delta > 0:
        note += " A δ below the first is infeasible."
    return Document([title, Table(("δ", "OPT"), rows), note])


def _tails(analysis: TailAnalysis) -> Document:
    solution = analysis.solution
    rows = [
        (
            f"tail{c}",
            str(effect.tail),
            number(effect.shadow_price),
            "infeasible" if effect.opt_without is None else number(effect.opt_without, 10),
            yes(effect.redundant),
        )
        for c, effect in enumerate(analysis.effects, 1)
    ]
    table = Table(("", "γ:δ", "shadow price", "OPT without it", "redundant"), rows)
    if analysis.conflict is not None:
        verdict = f"Infeasible. A minimal set that conflicts: {tail_names(analysis.conflict)}."
    else:
        kept = tail_names(analysis.essential or ())
        verdict = f"OPT = {headline(solution.opt)}. A minimal set that gives this OPT: {kept}."
    return Document([str(solution.instance), *[table] * bool(rows), verdict])


def _evaluation(result: Evaluation) -> Document:
    facts = [
        ("instance", str(result.instance)),
        (
            "worst ratio",
            f"{headline(result.worst_ratio)}, if the season ends on day {result.worst_day}",
        ),
        ("feasible", yes(result.feasible)),
        ("OPT", "infeasible" if result.opt is None else headline(result.opt)),
        ("distance to OPT", number(result.distance_to_opt and round(result.distance_to_opt, 12))),
    ]
    risks = [(f"{q:g}", number(result.quantiles[q]), number(result.cvar[q])) for q in result.cvar]
    blocks = [Table(None, facts), Table(("level", "worst quantile", "worst CVaR"), risks)]

    def show(broken: Violation) -> tuple[str, ...]:
        delta = float(result.instance.tails[broken.tail - 1].delta)
        excess = number(broken.probability - delta, 3)
        return f"tail{broken.tail}_{broken.day}", number(broken.probability), number(delta), excess

    if result.violations:
        header = ("violated row", "probability", "δ", "excess")
        blocks.append(Table(header, table_rows(result.violations, show, 20)))
    return Document(blocks)


def simulation_table(estimates: tuple[Estimate, ...]) -> Table:
    rows = [(e.name, str(e.day), *map(number, e[2:]), yes(e.agrees)) for e in estimates]
    return Table(("simulation", "day", "computed", "simulated", "standard error", "agrees"), rows)


def _sweep(sweep: Sweep) -> Document:
    def show(row: SweepRow) -> tuple[str, ...]:
        return row.name, row.status, number(row.opt, 13), yes(row.verified), row.message

    header = ("name", "status", "OPT", "verified", "")
    counts = dict.fromkeys(("optimal", "infeasible", "error"), 0)
    for row in sweep:
        counts[row.status] = counts.get(row.status, 0) + 1
    summary = ", ".join(f"{count:,} {status}" for status, count in counts.items())
    resumed = f" {sweep.resumed:,} came from an interrupted run." if sweep.resumed else ""
    rows = table_rows(sweep.rows, show, 20) if sweep.rows else []
    return Document([Table(header, rows), f"{len(sweep):,} instances: {summary}.{resumed}"])


# By name, so that showing one kind of result does not import the code for all the others.
_VIEWS: dict[str, Callable[[Any], Document]] = {
    "Instance": _instance,
    "Game": _game,
    "Solution": _solution,
    "Verification": _verification,
    "Certificate": _certificate,
    "Report": _report,
    "Frontier": _frontier,
    "TailAnalysis": _tails,
    "Evaluation": _evaluation,
    "Sweep": _sweep,
}


def describe(result: object) -> Document:
    return _VIEWS[type(result).__name__](result)
