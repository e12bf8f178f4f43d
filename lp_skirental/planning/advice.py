"""A plan in words, and in the user's units."""

import math
from collections.abc import Iterator

import numpy as np

from ..core.document import Block, Heading, Table
from ..core.rationals import decimal_text
from ..core.words import counted, rounded_up
from ..extensions.rent_or_buy.solver import RentOrBuySolver
from .figures import Figures
from .held_out import HeldOut
from .history import History, Reading
from .scorecards import Scorecard


def advice(plan: Figures) -> Iterator[Block]:
    problem, history = plan.problem, plan.history
    yield from _what_would_work(plan) if plan.draw is None else _decision(plan)
    facts = [("prices", str(problem)), ("break-even", problem.duration(plan.break_even))]
    if history and plan.read:
        facts += _what_was_read(plan, history, plan.read)
    yield Table(None, facts)
    yield Heading("Beside the rules of thumb")
    header = ["", *(["mean bill"] if history else []), "expected overpayment", "worst case"]
    header += [f"P[over {decimal_text(tail.gamma)}×]" for tail in problem.tails]
    yield Table(header, list(map(_row, plan.comparison)))
    yield (
        "Each figure compares with the offline optimum, at the length of the need that is "
        "worst for it. The worst case is that of the unluckiest draw."
        + (" The mean bill is on the history." if history else "")
    )
    if plan.guard_cost is not None:
        yield (
            f"On this history, the maximum ratio costs {money(plan.guard_cost)} a time: the mean "
            f"bill is {money(plan.expected_cost or 0)}, where the cheapest rule's is "
            f"{money(plan.comparison[-1].expected_cost or 0)}."
            + (
                " No maximum ratio was given, so only the tail constraints cover other lengths."
                if problem.max_ratio is None
                else ""
            )
        )
    tried = plan.held_out
    if tried:
        yield from _on_later_jobs(tried)


def _what_was_read(plan: Figures, history: History, read: Reading) -> list[tuple[str, str]]:
    duration, problem = plan.problem.duration, plan.problem
    counts = f"{history.rounded_up:,} rounded up, {history.cut:,} cut at the term"
    facts = [("history", f"{counted(history.rows, 'row')} read, {counts}")]
    if read.column:
        converted = f", converted from {read.read_as}s" if read.read_as else ""
        facts.append(("read from", f"{read.column}{converted}"))
    median = duration(read.median)
    if read.median_is_a_bound:
        median = f"at least {median}"
    facts.append(("durations", f"median {median}, longest {duration(read.longest)}"))
    if read.weights:
        facts.append(("weighted by", read.weights))
    if read.left_out:
        facts.append(("left out", f"{counted(read.left_out, 'row')} with no duration"))
    unfinished = {"still running": read.running - read.stopped, "stopped early": read.stopped}
    for what, count in unfinished.items():
        if count:
            facts.append((what, f"{counted(count, 'job')}, weighed by the Kaplan–Meier estimate"))
    if problem.longest_seen < max(history.weights):
        solved = f"solved as if they ended after {duration(problem.longest_seen)}"
        facts.append(("longest jobs", f"{solved}; the bills and the proof use their true lengths"))
    return facts


def _on_later_jobs(tried: HeldOut) -> Iterator[Block]:
    yield Heading("On jobs that the plan has not seen")
    rules = {"buy at break-even": tried.break_even, "never buy": tried.always_rent}
    bills = {"the fitted plan": tried.plan} | rules | {"the offline optimum": tried.hindsight}
    yield Table(("", "mean bill"), [(name, money(bill)) for name, bill in bills.items()])
    best = min(rules, key=rules.__getitem__)
    verdict = "It does at least as well there as both rules of thumb."
    if tried.loses:
        verdict = (
            f'The fitted plan loses there: the rule "{best}" is cheaper by '
            f"{money(tried.plan - rules[best])} a job. Past durations may be a poor guide."
        )
    yield (
        f"A plan was fitted on the earlier {tried.fitted_rows:,} rows, and priced on the later "
        f"{tried.priced_rows:,}. {verdict}"
    )


def _decision(plan: Figures) -> Iterator[Block]:
    problem = plan.problem
    f = np.asarray(plan.policy)
    day = plan.draw
    if not isinstance(day, int):
        decision = "Never buy: rent for as long as the need lasts."
    elif day == 1:
        decision = "Buy at once."
    else:
        decision = (
            f"Rent for {problem.duration(day - 1)}. If the need goes on, buy at the start of "
            f"{problem.unit} {day:,}."
        )
    if problem.is_plain:
        why = "never pays within the term" if f[-1] else f"pays within the first {problem.unit}"
        yield f"{decision} Buying {why}, so there is nothing to draw."
    elif np.count_nonzero(f) == 1:
        yield f"{decision} The best plan here leaves nothing to chance."
    else:
        yield decision
        first, last = np.flatnonzero(f[:-1])[[0, -1]] + 1
        never = f", or never, with a chance of {_percent(f[-1])}" if f[-1] else ""
        yield (
            f"That was drawn with the seed {plan.seed}, which repeats it. The plan buys between "
            f"{problem.unit} {first:,} and {last:,}{never}. It is drawn because any fixed time has "
            "a length of need that punishes it. Draw only once: drawing until you like the answer "
            "is choosing a fixed time, and loses the guarantee."
        )


def _what_would_work(plan: Figures) -> Iterator[Block]:
    yield "No plan meets these limits."
    for tail, delta, gamma in plan.remedies:
        fixes = [f"the least δ for that γ is {rounded_up(delta)}"] if delta is not None else []
        fixes += [f"the least γ for that δ is {rounded_up(gamma)}"] if gamma is not None else []
        beside = (
            " beside the other limits"
            if len(plan.problem.tails) > 1 or plan.problem.max_ratio is not None
            else ""
        )
        yield f"The tail {tail} cannot be met{beside}: {', and '.join(fixes) or 'drop it'}."
    least = plan.problem.max_ratio and RentOrBuySolver.of(plan.problem).least_ratio
    if least:
        enough = rounded_up(float(least) + 1e-8)
        yield f"A maximum ratio of {enough} would work with these tails."


def _row(card: Scorecard) -> list[str]:
    mean = [] if card.expected_cost is None else [money(card.expected_cost)]
    expected = _percent(card.worst_ratio - 1)
    if card.overpayment < math.inf:
        expected += f", at most {money(card.overpayment)}"
    worst = "no limit" if card.worst_case == math.inf else f"{card.worst_case:,.2f}×"
    return [card.name, *mean, expected, worst, *map(_percent, card.risks)]


def _percent(share: float) -> str:
    return "no limit" if share == math.inf else f"{share:,.1%}"


def money(amount: float) -> str:
    return f"{amount:,.2f}" if amount >= 0.1 or amount < 1e-10 else f"{amount:.2g}"
