"""Problem sheets, each on a small problem of its own."""

import random
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import islice
from typing import NamedTuple

from ..core.document import Block, Document, Formulas, Heading, Prose, Table
from ..core.errors import InputError, LimitError
from ..core.rationals import Number, fraction_text, to_whole
from ..problems.base import Problem, require_problem
from ..problems.conditions import Conditions
from ..problems.presentation import QuestionPresentation
from ..problems.question import Question
from ..problems.solution import Solution
from ..problems.solver import Solver
from ..problems.solving import solve
from ..problems.subjects import Subject, is_subject, pose
from ..views import explanation
from ..views.rows import WrittenProgram, exact, ratio_table
from .small_problems import SHEETS, games, of_four_days, one_tail, small_programs, two_tails

_TIDY = 400
"""The largest denominator anywhere in a worked answer."""
_MOST_DAYS, _LARGEST = 8, 200
_GUESSES = sorted({Fraction(top, bottom) for bottom in range(2, 13) for top in range(1, bottom)})

KINDS = ("one-tail", "two-tails", "game", "lp")
SHEETS_OF_A_KIND = 120
_EQUALLY_HARD = range(25, 121)
"""In the sheets of one kind, the largest denominator of the optimum and of its dual variables."""


class SheetDraft(NamedTuple):
    problem: Question
    questions: list[Block]
    answers: list[Block]


@dataclass(frozen=True, repr=False)
class ProblemSheet(Document):
    problem: Question
    """What it asks about, so that `bound` can mark a student's dual variables."""


def sheet(
    seed: Number | Subject,
    *,
    kind: str | None = None,
    solutions: bool = False,
    title: str | None = None,
) -> ProblemSheet:
    """Write the LP, find the policy, take the dual, and prove the bound. Print it, or `render` it.

    A seed picks ski rental with one tail or two, or a game of three choices. Any 1,000 seeds in a
    row give 1,000 different problems. No denominator in their worked answers is above 400.

    Args:
        seed: A whole number, from 0. Or a small problem or LP of your own.
        kind: "one-tail", "two-tails", "game" or "lp". Sheets of one kind have one size, and
            fractions that are about as long. Any 120 seeds in a row then give different problems.
        solutions: Add the worked answer.
        title: The heading. The default gives the seed, from which anyone can make the answers.

    Returns:
        A document, which also has its `problem`.

    Raises:
        InputError: An argument cannot be used as given.
        LimitError: Your problem is too large to be written out in full.

    >>> import lp_skirental as ski
    >>> ski.course.sheet(1).render().splitlines()[0]
    'Problem sheet 1'
    >>> "or 4 to buy" in str(ski.course.sheet(ski.Instance(4, [(2, 0.1)]), title="Week 3"))
    True
    """
    if kind is not None and (kind not in KINDS or is_subject(seed)):
        raise InputError(f"the kind goes with a seed, and is one of {', '.join(KINDS)}")
    if is_subject(seed):
        draft = _own(pose(seed, "sheet").as_one())
        usual = "Problem sheet"
    else:
        number = to_whole(seed, "the seed", least=0)
        drafts = (
            _drafts(number % SHEETS)
            if kind is None
            else _of_a_kind(kind, number % SHEETS_OF_A_KIND)
        )
        draft = next(filter(_is_tidy, drafts))
        usual = f"Problem sheet {number}"
    heading = Heading(usual if title is None else title)
    return ProblemSheet(
        [heading, *draft.questions, *(draft.answers if solutions else ())], draft.problem
    )


def _own(problem: Question) -> SheetDraft:
    """Ski rental gets the usual questions. Anything else is set as its LP."""
    problem.require("multipliers")
    has_ratios = problem.allows("ratios")
    plain = Solver.of(problem).paper_instance if has_ratios else None
    if plain and 1 < plain[0] <= _MOST_DAYS:
        best = solve(require_problem(problem), exact=True)
        if best.steps:
            lower = [guess for guess in _GUESSES if guess < best.opt - 1]
            return _ski_sheet(best, min(lower, key=lambda guess: (guess.denominator, -guess)))
    given: list[Block] = list(problem.describe().blocks) if problem.size <= _LARGEST else ["..."]
    if problem.size <= _LARGEST and has_ratios:
        given += explanation.primal(WrittenProgram(require_problem(problem)))
    if re.search(r"\.\.\.|≈", Document(given).render()) or (plain and plain[0] > _MOST_DAYS):
        raise LimitError(
            f"this problem is too large for a sheet, which takes n up to {_MOST_DAYS}, or an LP of "
            "up to nine variables with short fractions; use a smaller one, or explain"
        )
    questions = [
        "1. Take the dual of this LP. Give the rule behind each sign.",
        "2. Find an optimal solution, or show that there is none. Work in fractions.",
        "3. Prove your answer. For an optimum, use complementary slackness to find dual variables, "
        "and add up the weighted constraints.",
    ]
    given = QuestionPresentation.of(problem).on_a_sheet() or given
    worked = explanation.explain(problem).blocks
    return SheetDraft(problem, [*given, *questions], [Heading("Worked answer"), *worked])


def _drafts(place: int) -> Iterator[SheetDraft]:
    """The three kinds take turns. Where a kind has no tidy problem left, the next one stands in."""
    kinds = [one_tail, two_tails]  # the third kind is the games, below
    for kind in kinds[place % 3 :]:
        for instance in kind(place):
            best = _worth_asking(instance)
            if best:
                yield from _ski_sheets(best, place)
    yield from map(_game_sheet, _games_worth_asking(place))


def _of_a_kind(kind: str, place: int) -> Iterator[SheetDraft]:
    if kind == "lp":
        return map(_own, small_programs(place))
    if kind == "game":
        return map(_game_sheet, filter(_is_as_hard, _games_worth_asking(place)))
    found, more = _equally_hard(1 if kind == "one-tail" else 2)
    found += islice(more, max(0, place + 1 - len(found)))
    return iter([found[place]])


@cache
def _equally_hard(tails: int) -> tuple[list[SheetDraft], Iterator[SheetDraft]]:
    """The sheets that have been found so far, and a source of more."""
    optima = filter(_is_as_hard, filter(None, map(_worth_asking, of_four_days(tails))))
    optima = filter(_has_a_tidy_proof, optima)
    drafts = (next(filter(_is_tidy, _ski_sheets(best, k)), None) for k, best in enumerate(optima))
    return [], filter(None, drafts)


def _has_a_tidy_proof(best: Solution) -> bool:
    """That part of the answer is the same for every guess, so this saves trying them."""
    rows = WrittenProgram(best.instance)
    proof = [*explanation.multipliers(rows, best), *explanation.weighted_sum(rows, best)]
    return _is_tidy(SheetDraft(best.instance, [], proof))


def _is_as_hard(best: Solution) -> bool:
    return max(number.denominator for number in _numbers_of(best)) in _EQUALLY_HARD


def _ski_sheets(best: Solution, place: int) -> Iterator[SheetDraft]:
    guesses = [guess for guess in _GUESSES if Fraction(1, 5) <= guess < best.opt - 1]
    random.Random(place).shuffle(guesses)
    for guess in guesses:
        if _are_small(solve(best.instance, lambda_prime=guess, exact=True).f):
            yield _ski_sheet(best, guess)


def _games_worth_asking(place: int) -> Iterator[Solution]:
    for best in map(_worth_asking, games(place)):
        if best and all(best.f) and Conditions.of(best).priced().sum() == 3:
            yield best


def _worth_asking(problem: Problem) -> Solution | None:
    """The optimum, if every tail matters to it and its fractions are small."""
    best = solve(problem, exact=True)
    if best.status != "optimal" or not all(best.shadow_prices):
        return None
    return best if _are_small(_numbers_of(best)) else None


def _numbers_of(best: Solution) -> list[Fraction]:
    y, z, _ = Conditions.of(best).multipliers
    return [Fraction(best.opt), *best.f, *y, *z.flat]


def _are_small(numbers: Iterable[Fraction]) -> bool:
    return all(number.denominator <= _TIDY for number in numbers)


def _is_tidy(draft: SheetDraft) -> bool:
    """It reads the worked answer as a student would, since its fractions come from many steps."""
    text = Document(draft.answers).render()
    is_whole = "≈" not in text and "..." not in text
    return is_whole and max(map(int, re.findall(r"\d/(\d+)", text)), default=1) <= _TIDY


def _ski_sheet(best: Solution, guess: Fraction) -> SheetDraft:
    n = best.instance.size
    story = Prose(
        f"Skis cost 1 a day to rent, or {n} to buy. You buy on the morning of day $t$ with "
        f"probability $f_t$, and the season ends on day $x$. Both run from 1 to {n}. Your ratio is "
        "what you pay, divided by the offline optimum."
    )
    question = (
        "Run the greedy. Put $λ = 1 + λ′$, and use $Σ f = 1$ to rewrite the ratio constraints so "
        f"that the constraint of day $x$ ends in $f_x$. With $λ′ = {exact(guess)}$, make each "
        "$f_t$ in turn as large as that day's constraints allow. What is the mass $Σ f$? Then "
        "find the $λ′$ at which the mass is 1, and its policy."
    )
    answer = [Heading("Answer 2: the greedy"), *explanation.greedy(best, guess)]
    return _assembled(best, [story], "season", question, answer)


def _game_sheet(best: Solution) -> SheetDraft:
    rows = WrittenProgram(best.instance)
    costs = best.instance.statement()["cost"]
    story: list[Block] = [
        Prose(
            "You must make one of three choices before you know the scenario $x$. You make choice "
            "$t$ with probability $f_t$, and the table gives what you pay. Your ratio is what you "
            "pay over the least cost in that scenario's column."
        ),
        Table(
            ["cost", *(f"scenario {x}" for x in range(1, len(costs[0]) + 1))],
            [[f"choice {t}", *row] for t, row in enumerate(costs, 1)],
        ),
    ]
    tight = [i for i, _ in rows.weighted(best.ratio_duals, best.tail_duals)]
    named = [
        f"the {name.rstrip('1')} constraint of scenario {x + 1}"
        for name, x in (rows.keys[i] for i in tight)
    ]
    question = (
        f"Find the policy. At the optimum, {named[0]}, {named[1]} and {named[2]} hold with "
        "equality. Solve for $f$ and $λ$, and check the other constraints."
    )
    equations = [(rows.label(i), rows.row(i).replace("<=", "=")) for i in tight]
    answer: list[Block] = [
        Heading("Answer 2: the policy"),
        "With the constraint total, there are four equations in four unknowns.",
        Formulas([*equations, ("total", "f_1 + f_2 + f_3 = 1")]),
        *explanation.policy(best),
    ]
    return _assembled(best, story, "scenario", question, answer)


def _assembled(
    best: Solution, story: list[Block], scenario: str, question: str, answer: list[Block]
) -> SheetDraft:
    """Questions 1, 3 and 4 are the same for every kind."""
    problem = best.instance
    rows = WrittenProgram(best.instance)
    tails = ", and ".join(
        f"may exceed $γ = {fraction_text(gamma)}$ with probability at most "
        f"$δ = {fraction_text(delta)}$"
        for gamma, delta in problem.tails
    )
    limits = f"In every {scenario}, the ratio {tails}. " if tails else ""
    questions = [
        f"{limits}OPT is the least $λ$ such that the expected "
        f"ratio is at most $λ$ in every {scenario}. Work in fractions.",
        "1. Write the LP. First make a table of the ratio for each $t$ and $x$, and mark the "
        f"entries above $γ$. Then write one ratio constraint for each {scenario}, and the tail "
        "constraints.",
        f"2. {question}",
        "3. Take the dual of the LP of question 1, with dual variables $y$ on the ratio "
        "constraints and $z$ on the tail constraints. Say in words what they mean.",
        "4. Prove the bound. Use complementary slackness to find dual variables on the "
        "constraints that bind. Add up the weighted constraints, and conclude that your policy "
        "is optimal.",
    ]
    answers: list[Block] = [
        Heading("Answer 1: the LP"),
        ratio_table(problem),
        "Each column of the table is a ratio constraint, and its bad entries are a tail "
        "constraint.",
        rows.primal(),
        *answer,
        Heading("Answer 3: the dual"),
        *explanation.dual(rows),
        Heading("Answer 4: the proof"),
        *explanation.multipliers(rows, best),
        *explanation.weighted_sum(rows, best),
    ]
    return SheetDraft(problem, [*story, *map(Prose, questions)], answers)
