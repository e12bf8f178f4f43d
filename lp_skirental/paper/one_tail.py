"""The paper's claims about a single tail: Theorems 1 and 2, and the steps to them."""

from fractions import Fraction
from itertools import accumulate

from ..problems.solving import solve
from ..ski.instance import Instance
from .cases import Cases, alpha
from .claims import Checks, Claims
from .closed_forms import pure_tail_limit
from .continuous import limit

claim = Claims()


@claim(
    "Corollary 18",
    "Theorem 1 again. We take the range of j from there.",
    tolerance=1e-4,
    misprints=(7,),
)
@claim(
    "Theorem 1",
    "In continuous time, with one tail and a whole γ, the density on each early interval P_j is an "
    "exponential of rate γ^j, and then 0.",
    tolerance=1e-4,
)
def _continuous(cases: Cases) -> Checks:
    """The continuous optimum for the paper's tails and random ones. It has the pattern, meets
    the continuous constraints, and has the OPT that the greedy nears at n = 100,001."""
    for tail in cases.continuous:
        found = limit([tail])
        yield bool(found.theorem1 and found.theorem1.holds) and (found.excess or 0) < 1e-4
        yield abs(solve(Instance(100_001, [tail])).opt - (found.opt or 0)) < 1e-4


@claim(
    "Theorem 2",
    "Under a pure tail (γ, 0), OPT tends to a closed form as n grows.",
    tolerance=1e-5,
    misprints=(6,),
)
def _pure_limit(cases: Cases) -> Checks:
    """The closed form against the greedy at n = 1,200,001. For the policy, see Theorem 26."""
    for gamma in (2, 3, 4, 5):
        yield abs(solve(Instance(1_200_001, [(gamma, 0)])).opt - pure_tail_limit(gamma)) < 1e-5


@claim("Claim 9", "The ends of P_j map to those of P_(j-1) under t → γt - (n - 1).")
def _ends(cases: Cases) -> Checks:
    """Both identities, for each promised j."""
    for s in cases.single:
        for j in s.promised[1:]:
            yield s.last(j - 1) == s.gamma * s.last(j) - (s.n - 1)
            yield s.first(j - 1) == s.gamma * s.first(j) - (s.n - 1) - (s.gamma - 1)


@claim("Lemma 10", "No feasible policy puts more than δ on one interval P_j.")
def _bounded(cases: Cases) -> Checks:
    """Each day of P_j is bad in the season that ends with P_j. That covers every policy."""
    for s in cases.single:
        for j in s.promised:
            yield all(alpha(s.n, t, s.last(j)) > s.gamma for t in range(s.first(j), s.last(j) + 1))


@claim("Lemma 11", "The first δ of the mass is bought inside P_0.")
def _fills_early(cases: Cases) -> Checks:
    """t-hat, from the exact OPT."""
    return (s.t_hat * s.gamma < s.n for s in cases.single)


@claim(
    "Lemma 12",
    "On P_0 the policy is the classical exponential up to t-hat, and 0 from two days later.",
    lean="theorem_one_as_printed",
)
def _first_interval(cases: Cases) -> Checks:
    """The exact optimum against the formula, day by day."""
    for s in cases.single:
        yield all(s.f[t] == s.classical(t) for t in range(1, s.t_hat + 1))
        yield not any(s.f[s.t_hat + 2 : s.last(0) + 1])


@claim("Lemma 13", "After t-hat, the tail is tight on every day of the early intervals.")
def _tail_is_tight(cases: Cases) -> Checks:
    """The mass on each day's bad interval."""
    for s in cases.single:
        days = range(s.t_hat + 1, s.last(s.promised[-1]) + 1)
        bought = list(accumulate(s.f))
        yield all(bought[x] - bought[max(0, s.gamma * x - s.n + 1)] == s.delta for x in days)


@claim(
    "Lemma 14",
    "Each early day of P_j has the mass of γ^j days of P_0, and its late days have none.",
)
def _copies(cases: Cases) -> Checks:
    """The exact optimum against its own first interval."""
    for s in cases.single:
        for j in s.promised[1:]:
            start = s.first(j)
            k = s.gamma**j
            yield all(
                s.f[start + i] == sum(s.f[1 + k * i : 1 + k * (i + 1)]) for i in range(s.filled(j))
            )
            yield not any(s.f[start + s.filled(j) + 1 : s.last(j) + 1])


@claim(
    "Lemma 15",
    "So those days have a formula: a sum of γ^j classical probabilities.",
    lean="theorem_one_as_printed",
)
def _explicit(cases: Cases) -> Checks:
    """The exact optimum against the formula, on each day that is filled whole."""
    for s in cases.single:
        for j in s.promised:
            k = s.gamma**j
            sums = [
                sum(map(s.classical, range(1 + k * i, 1 + k * (i + 1)))) for i in range(s.filled(j))
            ]
            yield list(s.f[s.first(j) : s.first(j) + len(sums)]) == sums


@claim("Lemma 17", "The same, with time counted in steps of 1/n.")
@claim(
    "Corollary 16",
    "On P_j the policy grows by (1 + 1/(n - 1))^(γ^j) a day.",
    lean="theorem_one_as_printed",
)
def _growth(cases: Cases) -> Checks:
    """The exact quotient of each day's probability by the day before."""
    for s in cases.single:
        for j in s.promised:
            factor = Fraction(s.n, s.n - 1) ** s.gamma**j
            days = range(1, s.filled(j))
            yield all(s.f[s.first(j) + i] == factor * s.f[s.first(j) + i - 1] for i in days)


@claim(
    "Theorem 25",
    "Under a pure tail, OPT has a closed form at each n where γ - 1 divides n - 1.",
    lean="pure_tail_optimum",
)
def _pure_opt(cases: Cases) -> Checks:
    """The printed formula, in fractions, against the exact greedy."""
    for n, gamma, best in cases.pure:
        growth = Fraction(n, n - 1) ** (n - 1 - (n - 1) // (gamma - 1))
        yield best.opt == 1 + (gamma - 1) / (1 + Fraction(gamma, n - 1) * (n * (growth - 1) + 1))


@claim(
    "Theorem 26",
    "Its policy is nothing, then one lump, then an exponential.",
    misprints=(6,),
    lean="pure_tail_optimum",
)
def _pure_policy(cases: Cases) -> Checks:
    """The formula, in fractions, against the exact greedy."""
    for n, gamma, best in cases.pure:
        first = (n - 1) // (gamma - 1)
        lump = Fraction(best.opt - 1) / (gamma - 1)
        rest = [gamma * lump / (n - 1) * Fraction(n, n - 1) ** i for i in range(n - first)]
        yield list(best.f) == [*[0] * (first - 1), lump, *rest]
