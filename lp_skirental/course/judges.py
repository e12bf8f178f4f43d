"""One judge for each kind of answer. Each says whether it is right, and why."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from ..core.errors import InputError
from ..core.rationals import Array, Value, from_gmp, quote
from ..core.words import number as shown
from ..lp.general import GeneralLP
from ..problems.any_lp.bounds import bound_by_prices
from ..problems.any_lp.problem import LinearProgram
from ..problems.base import Problem
from ..problems.solving import solve
from .answers import NEAR, ROUNDING, how_near, number, numbers, rounds_from
from .auditing import audit
from .duals import mark_dual, read_lp
from .graphs import COSTS, as_rows, edge_lists
from .proofs import bound, multipliers, weight_rows

Judge: TypeAlias = Callable[[object], tuple[bool, str]]

_NOISE = Fraction(1, 10**9)  # a rule may be worked out in floats


def a_number(right: Callable[[], Any], hint: str) -> Judge:
    def judge(answer: object) -> tuple[bool, str]:
        given = number(answer)
        truth = right()
        return (
            (True, "") if rounds_from(given, truth) else (False, how_near([given], [truth]) + hint)
        )

    return judge


def either(usual: Judge, other: Judge, remark: str) -> Judge:
    """A wrong answer hears from the usual judge."""

    def judge(answer: object) -> tuple[bool, str]:
        verdict = usual(answer)
        return (True, remark) if not verdict[0] and other(answer)[0] else verdict

    return judge


def several(right: Callable[[], Sequence[Value]], names: Sequence[str], hint: str) -> Judge:
    def judge(answer: object) -> tuple[bool, str]:
        given = numbers(answer, len(names))
        truth = right()
        wrong = [
            name for name, a, b in zip(names, given, truth, strict=True) if not rounds_from(a, b)
        ]
        if not wrong:
            return True, ""
        return False, f"{how_near(given, truth)}Look again at {' and '.join(wrong)}. {hint}"

    return judge


def the_policy(problem: Problem) -> Judge:
    """For a problem with only one optimum."""

    def judge(answer: object) -> tuple[bool, str]:
        best = solve(problem, exact=True)
        f = numbers(answer, problem.shape[0])
        if all(map(rounds_from, f, best.f)):
            return True, ""
        return False, how_near(f, list(best.f)) + _what_fails(problem, np.array(f), best.opt)

    return judge


def _what_fails(problem: Problem, f: Array, opt: Value) -> str:
    if f.min() < 0:
        return f"Day {f.argmin() + 1} has a negative probability."
    if abs(f.sum() - 1) > len(f) * ROUNDING:
        return f"The constraint total fails: the probabilities sum to {_both(f.sum())}, not 1."
    f = f / f.sum()
    rows = [("ratio", "the expected ratio", problem.ratios(f), opt)]
    for (gamma, delta), risks in zip(problem.tails, problem.tail_probabilities(f), strict=True):
        rows.append(("tail", f"P[ratio > {quote(gamma)}]", risks, delta))
    name, what, values, cap = max(rows, key=lambda row: row[2].max() - row[3])
    allowed = "the best policy's worst" if name == "ratio" else f"δ = {shown(cap)}"
    return (
        f"The {name} constraint of day {values.argmax() + 1} fails: if the season ends then, "
        f"{what} is {_both(values.max())}, which is above {allowed}."
    )


def a_potential(edges: Sequence[tuple[int, str, int, int, int]], ratio: int) -> Judge:
    """The answer is Φ on each node. An edge is (from, request, to, our cost, hindsight's cost)."""

    def judge(answer: object) -> tuple[bool, str]:
        potential = numbers(answer, 1 + max(edge[0] for edge in edges))
        for source, request, target, ours, theirs in edges:
            left = ours + potential[target] - potential[source]
            if left > ratio * theirs + 2 * ROUNDING:
                return False, (
                    f"The edge for {request!r} from node {source} fails: our cost plus the rise "
                    f"of Φ is {_both(left)}, which is above {ratio} × {theirs}."
                )
        return True, ""

    return judge


def a_proof(problem: Problem, goal: Fraction) -> Judge:
    """The answer is y, or {"y": ..., "z": ...}, perhaps with "mu"."""

    def judge(answer: object) -> tuple[bool, str]:
        parts = _split(answer, bool(problem.tails))
        proved = bound(problem, *parts)  # type: ignore[arg-type]
        said = f"The checker proves OPT >= {_both(proved)}."
        if isinstance(answer, Mapping) and "y" in answer and "mu" in answer:
            rows = weight_rows(problem, *parts)
            fault = _fault_in_mu(problem, rows, number(answer["mu"]), proved, goal)
            if fault:
                return False, fault
        if proved >= goal:
            return True, said
        if _reaches_before_rounding(problem, weight_rows(problem, *parts), goal):
            return True, f"{said} That misses {shown(goal)} only by rounding; fractions would not."
        y, z, _ = multipliers(problem, *parts)
        charges = problem.charges(y, z)
        axis = problem.axes[0]
        least = from_gmp(problem.best_response(charges)[0])
        cheapest = f"{axis.noun} {charges.argmin() + 1}" if axis.ordered else "the best algorithm"
        fines = f", and the z take {_both(least - proved)} off that" if z.any() else ""
        near = "That is near. " if goal - proved <= NEAR else ""
        return False, (
            f"{near}{said} The goal is {shown(goal)}. Against your weights, {cheapest} costs only "
            f"{_both(least)}{fines}."
        )

    return judge


def _fault_in_mu(
    problem: Problem, rows: Array, mu: Fraction, proved: Fraction, goal: Fraction
) -> str:
    """μ is in the scale of the weights as given. Rounding those moves each charge a little."""
    least = from_gmp(problem.best_response(problem.charges(rows[0], rows[1:]))[0])
    rounded = rows.astype(bool).astype(object) * ROUNDING
    leeway = ROUNDING + problem.charges(rounded[0], rounded[1:]).max()
    if mu > least + leeway:
        return (
            "Your mu is too high: no dual constraint may have a left-hand side below it, and one "
            f"has {_both(least)}."
        )
    if proved >= goal > proved - (least - leeway - mu) / rows[0].sum():
        return f"Your mu is too low to prove the goal. It can rise to {_both(least)}."
    return ""


def _split(answer: object, has_tail: bool) -> list[object]:
    if isinstance(answer, Mapping) and "y" in answer:
        unknown = set(answer) - {"y", "z", "mu"}
        if unknown:
            raise InputError(f"the key {quote(unknown.pop())} is unknown; the keys are y, z and mu")
        return [answer[key] for key in "yz" if key in answer]
    is_pair = has_tail and isinstance(answer, tuple | list) and len(answer) == 2
    return list(answer) if is_pair else [answer]  # type: ignore[call-overload]


def _reaches_before_rounding(problem: Problem, given: Array, goal: Fraction) -> bool:
    """Whether some weights prove the goal that round to these, up or down, in the third decimal.

    That is the dual LP, with a box around each weight, and a free dual variable for each equation.
    """
    from scipy.optimize import linprog

    weights = given.astype(float)
    program = problem.program(problem.formulations[0])
    places = np.argwhere(weights)
    step = float(2 * ROUNDING) * min(1, weights[0].sum())
    owed = [float(goal), *(float(tail.delta) for tail in problem.tails)]
    columns = []
    for c, x in places:
        one = np.zeros(weights.shape)
        one[c, x] = 1
        columns.append([*-problem.charges(one[0], one[1:]), owed[c]])
    equations = program.matrix.toarray()[program.is_equation, : problem.shape[0]]
    columns += np.column_stack(
        [equations, -program.rhs[program.is_equation].astype(float)]
    ).tolist()
    box = [(max(0, weights[c, x] - step), weights[c, x] + step) for c, x in places]
    rows = np.transpose(columns)
    free = [(None, None)] * len(equations)
    found = linprog(np.zeros(len(columns)), rows, np.zeros(len(rows)), bounds=box + free)
    return bool(found.status == 0)


def the_dual_of(primal: GeneralLP) -> Judge:
    def judge(answer: Any) -> tuple[bool, str]:
        return mark_dual(primal, read_lp(answer))

    return judge


def a_dual_for_every_size(family: str, size_name: str) -> Judge:
    """The answer is a function from the size to the optimal dual variables. We try 2 to 20."""

    def judge(answer: object) -> tuple[bool, str]:
        from .. import families  # it loads SymPy

        indexed = getattr(families, family)()
        for size in range(2, 21):
            problem = indexed.at(n=size)
            y = numbers(_called(answer, size), len(problem.lp.rows), f"y for {size_name} = {size}")
            fault = _fault_in_prices(problem, y)
            if fault:
                return False, f"At {size_name} = {size}, {fault}."
        return True, f"It is optimal for every {size_name} from 2 to 20."

    return judge


def _fault_in_prices(problem: LinearProgram, y: Sequence[Fraction]) -> str:
    best = solve(problem, exact=True)
    found = bound_by_prices(problem, y)
    if found.broken and found.broken.by < _NOISE:  # a formula may be worked out in floats
        found = bound_by_prices(problem, [price + _NOISE for price in y])
    if found.value == best.opt or all(map(rounds_from, y, best.shadow_prices["y"].values())):
        return ""
    if found.broken:
        return str(found.broken)
    return f"y is feasible, but proves {_both(found.value)}, and not {_both(best.opt or 0)}"


def _called(answer: object, size: int) -> object:
    if not callable(answer):
        raise InputError(f"the answer is {quote(answer)}; hand in a function")
    try:
        return answer(size)
    except Exception as error:
        raise InputError(f"for the size {size}, it raised {error!r}") from None


def a_rule(goal: Fraction, *, packing: bool) -> Judge:
    """The answer is an update, which must prove the ratio on each of some graphs."""

    def judge(answer: Any) -> tuple[bool, str]:
        if not callable(answer):
            raise InputError(f"the answer is {quote(answer)}; hand in a function rule(x, row)")
        inputs = list(edge_lists())
        costs = [1] * len(COSTS) if packing else COSTS
        for graph in inputs:
            found = audit(answer, costs, as_rows(graph), packing=packing)
            edges = ", ".join(f"{u}-{v}" for u, v in graph)
            if found.faults:
                return False, f"On the edges {edges}, there is a fault at {found.faults[0]}."
            miss = None if found.proved is None else (found.proved - goal) * (-1 if packing else 1)
            if miss is None or miss > (0 if found.exact else _NOISE):
                ratio = "no ratio" if found.proved is None else f"only {shown(found.proved)}"
                return False, (
                    f"On the edges {edges}, your dual variables prove {ratio}. Your objective is "
                    f"{shown(found.primal)}, and the offline optimum is {shown(found.offline)}."
                )
        return True, f"It gives the ratio {shown(goal)} on each of {len(inputs)} graphs."

    return judge


def _both(value: Value) -> str:
    text = shown(from_gmp(value), 5, longest=9)
    return f"{text} ≈ {float(value):.5g}" if "/" in text else text
