"""The paper's claims about any tails: the characterisation, the greedy, and LP(λ′)."""

import math
from fractions import Fraction

from ..analysis.tightness import report
from ..problems.conditions import Conditions
from ..problems.solving import solve
from ..proof.certify import certify
from .cases import FIGURES, Cases, alpha, ratio, risk, slacks
from .claims import Checks, Claims

claim = Claims()


@claim(
    "Observation 1",
    "The ratio on day x needs only the days up to x, and buying earlier lowers the ratio on day n.",
)
def _earlier(cases: Cases) -> Checks:
    """The definition's ratio for each pair of purchase day and season."""
    for n in {one.n for one in cases.small}:
        yield all(alpha(n, t, x) == 1 for x in range(1, n) for t in range(x + 1, n + 1))
        yield all(alpha(n, t, n) < alpha(n, t + 1, n) for t in range(1, n))


@claim("Observation 2", "If γ >= 2 - 1/n, buying on day n is never bad.")
def _last_day(cases: Cases) -> Checks:
    """The ratio of day n in every season up to 2n."""
    for n in {one.n for one in cases.small}:
        yield all(alpha(n, n, x) <= 2 - Fraction(1, n) for x in range(1, 2 * n))


@claim(
    "Lemma 3",
    "The ratio stays level exactly when f grows by 1 + 1/(n - 1) a day, from a stated first value.",
)
def _level(cases: Cases) -> Checks:
    """A random start, continued by the formula, keeps its ratio. Any other next value does not."""
    rng = cases.rng()
    for n in (one.n for one in cases.small):
        a = rng.randint(2, n - 1)
        f = [Fraction(rng.randint(1, 9), 100 * n) for _ in range(a - 1)]
        first = sum(((n + t - 1) * p for t, p in enumerate(f, 1)), Fraction(0)) / (a - 1) / (n - 1)
        f += [first * Fraction(n, n - 1) ** (x - a) for x in range(a, n + 1)]
        yield all(ratio(n, f, x) == ratio(n, f, a - 1) for x in range(a, n + 1))
        yield ratio(n, [*f[: a - 1], first * 2], a) != ratio(n, f, a - 1)


@claim(
    "Lemma 4",
    "A policy meets a tail exactly when each season's interval of bad days holds at most δ.",
)
def _intervals(cases: Cases) -> Checks:
    """The mass on the bad intervals, against the definition's chance of a bad ratio, in seasons
    of up to 2n days."""
    for one, best in cases.optima:
        for (gamma, _), masses in zip(one.tails, one.tail_probabilities(best.f), strict=True):
            risks = [risk(one.n, list(best.f), x, gamma) for x in range(1, 2 * one.n)]
            yield risks[: one.n] == list(masses) and max(risks) == max(masses)


@claim(
    "Lemma 5",
    "OPT is below 2 - 1/n, or equal to it if δ = 0 forbids every other day.",
    misprints=(5,),
)
def _below_two(cases: Cases) -> Checks:
    """The exact optimum of the dense LP. Equality needs δ = 0 to forbid day n - 1."""
    for one, best in cases.optima:
        n = one.n
        forced = any(delta == 0 and alpha(n, n - 1, n - 1) > gamma for gamma, delta in one.tails)
        yield best.opt == 2 - Fraction(1, n) if forced else best.opt < 2 - Fraction(1, n)


@claim("Lemma 6", "An optimal policy has ratio OPT on day n.")
def _tight_at_the_end(cases: Cases) -> Checks:
    """The exact optimum of the dense LP."""
    for one, best in cases.optima:
        yield ratio(one.n, list(best.f), one.n) == best.opt


@claim(
    "Theorem 7",
    "On every day of an optimal policy, the ratio constraint or some tail constraint is tight.",
    lean="optimum_is_unique_and_tight",
)
def _tight(cases: Cases) -> Checks:
    """Every slack of the dense LP's exact optimum, and of the greedy's in the figures."""
    for one, best in cases.optima:
        yield all(min(day) == 0 for day in slacks(one, list(best.f), Fraction(best.opt) - 1))
    for one in FIGURES:
        yield report(solve(one, exact=True)).characterization_holds


@claim(
    "Theorem 8",
    "The greedy returns the one optimal policy.",
    misprints=(3,),
    lean="optimum_is_unique_and_tight",
)
def _optimal(cases: Cases) -> Checks:
    """The exact greedy against the dense LP's exact optimum, with dual variables that leave no
    other. On the figures' instances, a certificate whose bounds meet."""
    for one, best in cases.optima:
        greedy = solve(one, exact=True)
        yield list(greedy.f) == list(best.f) and greedy.residuals() == (0, 0, 0)
        yield bool(report(greedy).unique)
    for one in FIGURES:
        yield certify(one).status == "optimal"


@claim(
    "Theorem 19", "The greedy solves LP(λ′), for any λ′.", misprints=(3,), lean="greedy_solves_lp"
)
def _most_mass(cases: Cases) -> Checks:
    """Its mass against the exact optimum of the dense LP(λ′), at a random λ′."""
    return (ours.mass == lp.mass for _, _, ours, lp in cases.guesses)


@claim(
    "Corollary 20",
    "The greedy's mass reaches 1 exactly when 1 + λ′ is OPT or more.",
    misprints=(3,),
    lean="mass_decides",
)
def _threshold(cases: Cases) -> Checks:
    """The mass at the dense LP's OPT - 1, and 1e-30 to either side."""
    for one, best in cases.optima:
        for side in (-1, 0, 1):
            lambda_prime = best.opt - 1 + Fraction(side, 10**30)
            yield (solve(one, lambda_prime=lambda_prime, exact=True).value >= 1) == (side >= 0)


@claim(
    "Theorem 21",
    "Binary search on λ′ gets within ε of OPT in about log(1/ε) passes.",
    tolerance=1e-12,
    misprints=(1, 2, 3),
)
def _binary_search(cases: Cases) -> Checks:
    """Its answer against the dense LP's, its feasibility, and its number of passes."""
    for one, best in cases.optima:
        found = solve(one, method="bisection")
        yield (
            abs(float(found.opt - best.opt)) < 1e-12
            and Conditions.of(found).infeasibility() < 1e-12
        )
        yield len(found.steps) <= 5 + math.log2(1e13)


@claim("Lemma 22", "The greedy's output is feasible for LP(λ′).")
def _feasible(cases: Cases) -> Checks:
    """Every slack, from the definitions."""
    for one, lambda_prime, ours, _ in cases.guesses:
        yield min(ours.f) >= 0 and all(
            min(day) >= 0 for day in slacks(one, list(ours.f), lambda_prime)
        )


@claim("Lemma 23", "An optimum of LP(λ′) has a tight constraint on every day.")
def _mass_is_tight(cases: Cases) -> Checks:
    """Every slack of the dense LP's exact optimum."""
    for one, lambda_prime, _, lp in cases.guesses:
        yield all(min(day) == 0 for day in slacks(one, list(lp.f), lambda_prime))


@claim(
    "Claim 24",
    "The greedy that knows OPT, and that for LP(OPT - 1), give the same policy.",
    misprints=(3,),
)
def _same(cases: Cases) -> Checks:
    """The first, run from the definitions, against the second."""
    for one, best in cases.optima:
        n = one.n
        f: list[Fraction] = []
        for x in range(1, n + 1):
            caps = [d - risk(n, f, x, g) for g, d in one.tails if alpha(n, x, x) > g]
            f.append(min([(Fraction(best.opt) - ratio(n, f, x)) / (alpha(n, x, x) - 1), *caps]))
        yield f == list(solve(one, lambda_prime=best.opt - 1, exact=True).f)
