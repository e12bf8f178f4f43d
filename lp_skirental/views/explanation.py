"""A proof to read: the primal, the dual, the policy, and the sum that closes the gap."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ..core.document import Block, Document, Formulas, Heading, Prose, Table, math
from ..core.errors import SolverError
from ..core.linear_text import plus
from ..core.rationals import Array, Value, from_gmp, like, magnitude, simplest_between, total
from ..core.words import row_name, shorten, table_rows
from ..problems.axis import Axis
from ..problems.base import Problem, require_problem
from ..problems.conditions import Conditions
from ..problems.lp_solutions import exact_solution
from ..problems.presentation import Presentation, QuestionPresentation
from ..problems.solution import Solution
from ..problems.solving import solve
from ..problems.subjects import Subject, pose
from ..ski.instance import Instance
from .rows import GAP, MOST_ROWS, WrittenProgram, added, equals, exact, times

BLACKBOARD = Instance(4, [(2, "1/8")])


def explain(instance: Subject = BLACKBOARD) -> Document:
    """Write out why the policy is optimal, in exact fractions.

    Args:
        instance: Any small problem, a model, or an LP of CVXPY, PuLP or highspy.
            The default fits on a blackboard.

    Returns:
        A document. Print it, or call its `render` for Markdown, HTML or LaTeX.

    Raises:
        LimitError: The problem is too large for this method.

    >>> import lp_skirental as ski
    >>> ski.explain().render().splitlines()[0]
    '1. The primal: choose a policy'
    """
    question = pose(instance, "written proof").as_one()
    own_proof = QuestionPresentation.of(question).own_proof()
    return _marked_if_abridged(own_proof or _by_duality(require_problem(question)))


def _by_duality(instance: Problem) -> list[Block]:
    instance.require("explain")
    solution = solve(instance, exact=True)
    rows = WrittenProgram(instance)
    blocks = [Heading("1. The primal: choose a policy"), *primal(rows)]
    blocks += [Heading("2. The dual: choose an adversary"), *dual(rows)]
    if solution.status == "infeasible":
        blocks += [Heading("3. No policy exists"), *_farkas(rows)]
    else:
        ours, theirs = ("an upper", "a lower") if instance.sense > 0 else ("a lower", "an upper")
        by_greedy = bool(solution.steps)
        blocks += [Heading(f"3. The {'greedy' if by_greedy else 'policy'}: {ours} bound")]
        blocks += greedy(solution) if by_greedy else policy(solution)
        blocks += [Heading("4. The dual variables"), *multipliers(rows, solution)]
        blocks += [
            Heading(f"5. The weighted sum: {theirs} bound"),
            *weighted_sum(rows, solution),
        ]
    return blocks


def _marked_if_abridged(blocks: list[Block]) -> Document:
    text = Document(blocks).render()
    if "≈" in text or "..." in text:
        blocks.append(
            "This example is abridged: dots stand for more of the same, and ≈ marks a fraction too "
            "long to print. A certificate holds every number in full."
        )
    return Document(blocks)


def primal(rows: WrittenProgram) -> Iterator[Block]:
    problem = rows.problem
    words = Presentation.of(rows.problem)
    yield f"Take {problem}."
    cap = "$λ$" if problem.prior is None else "the maximum, if there is one"
    bounded = f"at most {cap}" if problem.sense > 0 else f"at least {cap}, written negated"
    story = words.story
    if words.picked_by == "adversary":
        story += " The adversary is oblivious: it knows $f$, but not our draw."
    yield Prose(
        f"{story} Each $x$ "
        f"gives a ratio constraint: our expected ratio is {bounded}. Each tail constraint $(γ, "
        f"δ)$ says that the chance of a ratio ${words.beyond} γ$ is at most $δ$."
    )
    if rows.flow_rows:
        yield Prose(
            "Each $f_t$ is the chance that we come to one decision and make one move there. The "
            "last $f_t$ stands for the start, and is 1. A flow constraint says that the moves of a "
            "decision share the chance of coming to it."
        )
    for axis in (axis for axis in problem.axes if not axis.ordered):
        yield _names(axis)
    yield rows.primal()


def _names(axis: Axis) -> Table:
    lines = table_rows(range(axis.size), lambda i: (str(i + 1), axis.name(i)), MOST_ROWS)
    return Table((axis.noun, "is"), lines)


def dual(rows: WrittenProgram) -> Iterator[Block]:
    problem = rows.problem
    adversary = (
        "The $y$ sum to 1, so they are an adversary who draws $x$ at random."
        if problem.prior is None
        else "The prior is the adversary, and the $y$ add to it where a ratio is at its maximum."
    )
    yield Prose(
        "Give each ratio constraint a dual variable $y_x$, and each tail constraint a dual "
        "variable $z$. Each column of the primal, read downwards, is then a constraint of the "
        f"dual. {adversary} Think of the $z$ as fines for a bad choice. The dual constraint of a "
        "deterministic strategy says that its expected ratio, plus its fines, is at least $μ$. "
        "If that holds for every deterministic strategy, then it holds for every mixed strategy "
        "too, which is Yao's principle. A policy that meets the tail constraints pays at most $Σ "
        "δ z$ in fines, so the rest of $μ$ must be its ratio."
        + (" A gain counts as a negative cost." if problem.sense < 0 else "")
        + (" The $V$, of any sign, value what is still to come." if rows.flow_rows else "")
    )
    yield rows.dual()


def greedy(solution: Solution, guess: Fraction | None = None) -> Iterator[Block]:
    """Newton's method, by hand, from a guess that falls short."""
    problem = solution.instance
    answer = Fraction(solution.opt) - 1
    n = problem.shape[0]
    yield Prose(
        "Write $λ = 1 + λ′$. Since $Σ f = 1$, we may take $Σ f$ off the left of each ratio "
        "constraint and 1 off the right. Every later day has ratio 1, and drops out, so the "
        "constraint of day $x$ ends in $f_x$:"
    )
    yield Formulas(shorten(range(1, n + 1), 4, lambda x: regret_row(n, x), GAP))
    guess = guess or simplest_between(answer * 3 / 5, answer * 9 / 10)
    yield Prose(
        "For a guess of $λ′$, go day by day, and make $f_t$ as large as that day's constraints "
        "allow. The constraint that allows least binds. The guess is right if the mass $Σ f$ is "
        f"1. Try $λ′ {equals(guess)}$."
    )
    trial = solve(problem, lambda_prime=guess, exact=True)
    yield days_table(trial)
    yield Prose(
        f"The mass is ${exact(trial.value)}$, which falls short. To see by how much $λ′$ must "
        "rise, weigh the binding constraints so that each $f_t$ counts once in their sum. Only "
        "the last constraint has the last day, which fixes its weight; then the day before fixes "
        "the weight before; and so on."
    )
    if n <= MOST_ROWS:
        yield _mass_line(trial)
    yield Prose(
        "That sum is a line in $λ′$ which no mass can exceed, and which this one reaches. So no "
        "$λ′$ will do until the line reaches 1, and that point is the next guess: Newton's method."
    )
    steps = []
    while trial.value < 1:
        slope = Fraction(total(trial.ratio_duals))
        step = guess + (1 - Fraction(trial.value)) / slope
        cells = exact(guess), exact(trial.value), f"mass <= {_line(trial)}", exact(step)
        steps.append([math(cell) for cell in cells])
        guess = step
        trial = solve(problem, lambda_prime=guess, exact=True)
    yield Table((Prose("guess $λ′$"), "mass", "its line", "which is 1 at"), steps)
    yield Prose(f"Try $λ′ {equals(answer)}$, that is $λ {equals(solution.opt)}$.")
    yield days_table(solution)
    yield Prose(
        f"These sum to ${exact(total(solution.f))}$ and break no constraint, so OPT is at most "
        "this $λ$."
    )


def regret_row(n: int, x: int, weight: Value = 1) -> tuple[str, str]:
    first = 2 if x == n else 1  # in season n, day 1 has the ratio 1, and drops out
    days = range(first, x + 1)
    left = added(days, lambda t: times(weight * Fraction(n + t - 1 - x, x), f"f_{t}"))
    return f"ratio, day {x}", f"{left} <= {times(weight, 'λ′')}"


def _line(trial: Solution) -> str:
    slope = Fraction(total(trial.ratio_duals))
    height = trial.value - slope * Fraction(trial.lambda_prime or 0)
    return plus([times(slope, "λ′"), *([exact(height)] if height else [])])


def _mass_line(trial: Solution) -> Formulas:
    n = trial.instance.size
    rows = WrittenProgram(trial.instance)
    lines = []
    for i, weight in rows.weighted(trial.ratio_duals, trial.tail_duals):
        name, x = rows.keys[i]
        row = regret_row(n, x + 1, weight)[1] if name == "ratio" else rows.row(i, weight)
        lines.append((f"{exact(weight)} × {rows.label(i)}", row))
    mass = added(range(1, n + 1), lambda t: f"f_{t}")
    return Formulas([*lines, ("sum", f"{mass} <= {_line(trial)}")])


def days_table(solution: Solution) -> Table:
    room = np.asarray(Presentation.of(solution.instance).allowances(solution))
    binding = np.asarray(solution.binding)

    def show(t: int) -> list[str]:
        values = ("-" if v == np.inf else math(exact(v)) for v in (*room[:, t], solution.f[t]))
        return [str(t + 1), *values, row_name(binding[t])]

    allows = [f"{row_name(c)} allows" for c in range(len(room))]
    return Table(
        ["day", *allows, math("f_t"), "binds"], table_rows(range(len(binding)), show, MOST_ROWS)
    )


def policy(solution: Solution) -> Iterator[Block]:
    axis = solution.instance.axes[0]
    used = np.flatnonzero(solution.used).tolist()
    yield "This policy meets every constraint."
    lines = table_rows(used, lambda t: (str(t + 1), math(exact(solution.f[t]))), MOST_ROWS)
    yield Table((axis.noun, math("f_t")), lines)
    yield Prose(f"It has the value $λ {equals(solution.opt)}$, so OPT is no worse than that.")


def multipliers(rows: WrittenProgram, solution: Solution) -> Iterator[Block]:
    def show(entry: tuple[int, Value]) -> tuple[str, ...]:
        name = rows.multiplier(entry[0])
        meaning = "the price of a bad choice" if name[0] == "z" else "the adversary's weight"
        return rows.label(entry[0]), math(f"{name} {equals(entry[1])}"), meaning

    backwards = (
        " The constraint of day $t$ ends in $f_t$, so we can go from the last day to the first. "
        "Each dual variable is chosen so that its day's dual constraint has the same left-hand "
        "side as the later ones. None of them comes out negative."
    )
    yield Prose(
        "By complementary slackness, only a tight constraint has a dual variable above 0, and "
        "every choice in use has a tight dual constraint."
        + ("" if solution.binding is None else backwards)
    )
    weighted = rows.weighted(solution.ratio_duals, solution.tail_duals)
    if weighted:
        all_tie = solution.binding is not None or (solution.used.all() and not rows.flow_rows)
        if all_tie and rows.problem.prior is None and 1 < len(solution.f) <= MOST_ROWS:
            yield rows.equal_charges([i for i, _ in weighted])
        yield Table(
            ("constraint", "dual variable", "meaning"), table_rows(weighted, show, MOST_ROWS)
        )
    for c, price in enumerate(solution.shadow_prices, 1):
        yield Prose(
            f"The dual variables of tail constraint {c} sum to ${exact(magnitude(price))}$, which "
            "is the size of its shadow price. If its $δ$ rises, OPT improves by at most that "
            "many times the rise."
        )


def weighted_sum(rows: WrittenProgram, solution: Solution) -> Iterator[Block]:
    problem = solution.instance
    y, z, _ = Conditions.of(solution).multipliers
    charges = np.add(*Conditions.of(solution).charge_parts())
    spent = _spent(problem, y, z)
    least = from_gmp(problem.best_response(charges)[0])
    goal = times(problem.sense, "λ")
    yield Prose(
        "Any policy that meets the constraints also meets their weighted sum."
        + (
            " We add the objective too, and call its value $λ$."
            if problem.prior is not None
            else ""
        )
    )
    yield rows.weighted_sum(y, z, f"{_left(charges)} <= {goal} + {exact(spent)}")
    why = "The $f$ sum to 1, so the left-hand side is at least its least coefficient,"
    if rows.flow_rows:
        why = (
            "Take the cheapest move at each decision, the last first. So the left-hand side is "
            "at least"
        )
    yield Prose(
        f"{why} $μ {equals(least)}$. Hence ${goal} >= {exact(least)} - {exact(spent)} "
        f"{equals(least - spent)}$. Our policy reached that value, so it is optimal."
    )


def _spent(problem: Problem, y: Array, z: Array) -> Fraction:
    deltas = like([tail.delta for tail in problem.tails], y).reshape(-1, 1)
    return from_gmp((deltas * z).sum() + problem.sense * (problem.max_ratio or 0) * y.sum())


def _left(charges: Array) -> str:
    return added(np.flatnonzero(charges).tolist(), lambda t: times(charges.item(t), f"f_{t + 1}"))


def _farkas(rows: WrittenProgram) -> Iterator[Block]:
    problem = rows.problem
    ray = exact_solution(problem, problem.formulations[-1]).ray
    if ray is None:
        raise SolverError(f"two methods disagree on {problem}; this is a bug")
    y, z, _ = ray
    charges = problem.charges(y, z)
    spent = _spent(problem, y, z)
    yield "Add up these constraints, with these weights."
    yield rows.weighted_sum(y, z, f"{_left(charges)} <= {exact(spent)}")
    yield Prose(
        "But every policy makes the left-hand side at least "
        f"${exact(problem.best_response(charges)[0])}$, so the problem is infeasible. In the "
        "dual, the variables of these constraints can rise without limit, so the dual is "
        "unbounded. That is Farkas's lemma."
    )
