"""The notebooks' exercises. Each right answer is worked out when it is needed, so reading this
file gives little away."""

from fractions import Fraction

from .. import online
from ..analysis.frontiers import frontier, least_delta
from ..analysis.measuring import evaluate
from ..analysis.slopes import sides
from ..core.errors import InputError
from ..core.rationals import Value, from_gmp, magnitude, quote
from ..extensions.machines.problem import Online
from ..planning.plan import plan
from ..problems.building import build_model
from ..problems.solving import solve
from ..ski.instance import Instance
from ..ski.pattern import compare
from .judges import (
    Judge,
    a_dual_for_every_size,
    a_number,
    a_potential,
    a_proof,
    a_rule,
    either,
    several,
    the_dual_of,
    the_policy,
)
from .marks import Mark, announce
from .small_lps import small_lp

_SMALL = Instance(4, [(2, "1/8")])


def _risk_of_the_classical_policy() -> Value:
    return float(Instance(100, [(3, 1)]).tail_probabilities(solve(Instance(100)).f).max())


def _last_promised_interval() -> int | None:
    instance = Instance(6562, [(3, 0.03)])
    return compare(instance.n, instance.tails[0], solve(instance)).promised_through


def _with_a_late_start() -> Value:
    model = build_model(Instance(100, [(2, 0.2), (2.5, 0.1), (4, 0.3)]), backend="highs")
    model.add("late_start", sum(model.f[:10]) <= 0)
    return model.solve().opt


def _slopes_at_a_kink() -> list[Value]:
    [found] = sides(solve(Instance(4, [(2, "36/175")]), exact=True))
    return [side.price for side in found if side]


def _server(tail: str) -> tuple[float | None, Fraction | None]:
    made = plan(rent=100, buy=450, then=20, term=36, tails=[tail])
    return made.opt, made.least_gamma


def _dual_of_the_small_lp() -> list[Value]:
    from ..lp.deciding import decide

    rows = {"first": (3, [1, 1], None), "second": (None, [1, 0], 2), "third": (-1, [1, -1], None)}
    return [-from_gmp(improvement) for improvement in decide(small_lp([2, 3], rows)).y or ()]


_MIXED = {"demand": (4, [2, 1, 0], None), "limit": (None, [1, 0, 3], 6), "mix": (1, [1, -1, 1], 1)}


def _lamp_ratio(patience: int) -> Value:
    def moves(state: str, request: str) -> list[tuple[str, int, str]]:
        if request == "use":
            return [("on", 3 if state == "off" else 0, "on")]
        return [("off", 0, "off"), *([("on", 1, "on")] if state == "on" else [])]

    def algorithm(state: str, request: str, waited: int | None) -> list[tuple[int, str, int]]:
        if request == "use":
            return [(1, "on", 0)]
        stays = state == "on" and (waited or 0) < patience
        return [(1, "on", (waited or 0) + 1) if stays else (1, "off", 0)]

    lamp = Online(start="off", requests=["use", "rest"], moves=moves, horizon="any", additive=True)
    return evaluate(algorithm, lamp).worst_ratio


JUDGES: dict[str, Judge] = {
    "1.1": the_policy(Instance(2)),
    "1.2": a_number(_risk_of_the_classical_policy, "Take the largest chance over all seasons."),
    "2.1": a_proof(Instance(3), Fraction(7, 5)),
    "2.2": a_number(
        lambda: solve(Instance(4, [(2, "1/10")])).opt,
        "OPT rises by the sum of the z, times the amount by which δ falls.",
    ),
    "2.3": a_proof(Instance(3, [(2, "1/10")]), Fraction(29, 20)),
    "2.4": either(
        several(
            _dual_of_the_small_lp,
            ["v_1", "v_2", "v_3"],
            "At the optimum u = (2, 1) one constraint is slack, and the constraint with <= has a "
            "dual variable <= 0.",
        ),
        several(lambda: list(map(magnitude, _dual_of_the_small_lp())), ["v_1", "v_2", "v_3"], ""),
        "You gave the signs of `duals`. By the rules for signs, v_2 is at most 0.",
    ),
    "2.5": the_dual_of(small_lp([5, 3, -1], _MIXED, free=2)),
    "2.6": a_dual_for_every_size("balance", "k"),
    "2.7": a_dual_for_every_size("secretary", "n"),
    "3.1": a_number(
        lambda: solve(_SMALL, lambda_prime="1/4").f[0],
        "Day 1 has two constraints: (n - 1) f_1 <= λ′, and f_1 <= δ.",
    ),
    "3.2": a_number(
        lambda: solve(Instance(4)).opt,
        "Without tails, M is a line through 0, so one step of Newton's method is enough.",
    ),
    "3.3": the_policy(Instance(4, [(2, "1/10")])),
    "3.4": a_proof(Instance(5, [(2, "1/6")]), Fraction(155, 101)),
    "4.1": a_number(
        lambda: len(solve(Instance(1000, [(2, 0.15)])).support), "Count the runs in the support."
    ),
    "4.2": a_number(_last_promised_interval, "The theorem covers j < 1/(2γδ) - 1."),
    "5.1": a_number(
        lambda: least_delta(Instance(100), 2, 1.7), "Invert the frontier with least_delta."
    ),
    "5.2": a_number(_with_a_late_start, "Add the constraint f_1 + ... + f_10 <= 0 to a model."),
    "5.3": several(
        _slopes_at_a_kink,
        ["the left slope", "the right slope"],
        "Each is that of the frontier's piece on that side.",
    ),
    "6.1": a_number(lambda: _server("1.8:0.1")[0], "Give the plan the tail (1.8, 0.1)."),
    "6.2": a_number(
        lambda: _server("1:0")[1], "With δ = 0, only months that are never bad may be used."
    ),
    "7.1": a_proof(online.paging(3, 4, horizon=4), Fraction(4, 3)),
    "7.2": a_number(
        lambda: frontier(online.paging(3, 4, horizon=4), "3/2", exact=True).points[0].delta,
        "It is where the frontier for γ = 3/2 begins.",
    ),
    "8.1": a_number(
        lambda: _lamp_ratio(patience=4), "The worst cycle comes back just after we switch off."
    ),
    "8.2": a_potential(
        [(j, "rest", min(j + 1, 3), int(j < 1), 0) for j in range(4)]
        + [(j, "use", 0, 3 if j > 1 else 0, j) for j in range(4)],
        ratio=2,
    ),
    "9.1": a_number(
        lambda: solve(Instance(2, minimise_cvar="1/2")).opt,
        "Write each season's CVaR as a function of f_1. Does any f_1 above 0 help?",
    ),
    "9.2": a_number(
        lambda: solve(Instance(100, cvar=[("0.95", 4)])).opt,
        "The worst twentieth is the level 0.95.",
    ),
    "10.1": a_rule(Fraction(2), packing=False),
    "10.2": a_rule(Fraction(1, 2), packing=True),
}


def check(exercise: str, answer: object) -> Mark:
    """Print whether the answer is right and, if not, what fails. Three decimals are enough, and a
    fraction may be written as text, as in "3/19".

    Args:
        exercise: Its number, such as "1.1".
        answer: Yours, or None if you have none yet.

    Returns:
        A mark, which is true if the answer is right, so that a grader can `assert` it.

    Raises:
        InputError: There is no such exercise.

    >>> import lp_skirental as ski
    >>> assert ski.course.check("3.1", "1/12")
    3.1: correct.
    """
    name = str(exercise)
    if name not in JUDGES:
        raise InputError(f"there is no exercise {quote(exercise)}; there are {', '.join(JUDGES)}")
    if answer is None:
        return announce(name, False, verdict="not answered yet")
    try:
        is_right, why = JUDGES[name](answer)
    except InputError as error:
        is_right, why = False, f"That is not the kind of answer asked for: {error}."
    return announce(name, is_right, why)
