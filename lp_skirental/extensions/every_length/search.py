"""Closing the gap between an algorithm and an adversary, within a budget."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from ...core.budgets import Budget, spend
from ...core.errors import InputError, LimitError
from ...problems.lp_solutions import exact_solution
from ...problems.solution import Solution
from .adversary import Automaton
from .forest import Forest
from .lower import Lower
from .memory import FiniteMemory
from .offsets import Graph
from .problem import EveryLength
from .traps import require_no_trap
from .upper import Flows, Upper
from .without_coins import Opponent, deterministic_bounds

MOST_VARIABLES = 400_000
_FIRST_TRY = 0.1  # seconds' worth of counted work
_TRIES, _SHORT, _LONGEST = 3, 4, 2000


@dataclass
class Bounds:
    """The best that is known so far. Where two finds tie, the later one is kept."""

    graph: Graph | None = None
    """None if the user's clock ran out before it was built."""
    algorithm: FiniteMemory | None = None
    adversary: Automaton | Opponent | None = None
    finite: Solution | None = None
    """The optimum at some horizon, where that says more than the adversary."""
    most: Fraction | None = None
    """The highest ratio that the tails allow a deterministic algorithm."""
    ran_out: bool = False
    """Whether the budget cut some part of the search short."""
    is_too_large: bool = False
    """Whether the next LP would have had more than MOST_VARIABLES."""

    @property
    def is_infeasible(self) -> bool:
        if self.most is not None and self.lower > self.most:
            return True
        return self.finite is not None and self.finite.status == "infeasible"

    @property
    def lower(self) -> Fraction:
        found = (self.adversary and self.adversary.bound, self.finite and self.finite.opt)
        return max(Fraction(bound or 1) for bound in found)

    @property
    def upper(self) -> Fraction | None:
        return None if self.algorithm is None else self.algorithm.ratio

    @property
    def is_settled(self) -> bool:
        return self.is_infeasible or self.lower == self.upper

    def offer_algorithm(self, algorithm: FiniteMemory | None) -> None:
        if algorithm and algorithm.ratio <= (self.upper or algorithm.ratio):
            self.algorithm = algorithm

    def offer_adversary(self, adversary: Automaton | Opponent | None) -> None:
        if adversary and adversary.bound and 1 < adversary.bound >= self.lower:
            self.adversary = adversary
            self.finite = self.finite if self.finite and self.finite.opt is None else None


def search(problem: EveryLength) -> Bounds:
    """The quick bounds come first: a short horizon's from below, and the best deterministic
    algorithm's from above."""
    bounds = _at_first_try(problem)
    if bounds.is_settled:
        return bounds
    bounds = Bounds()
    budget = Budget(problem.budget, is_timed=problem.is_timed)
    by_horizons = not (problem.additive or problem.deterministic)
    with budget.share():
        with budget.share(1 / 4):
            _at_horizons(problem, bounds, range(2, _SHORT + 1) if by_horizons else ())
        bounds.graph = graph = Graph(problem.machine)
        if problem.deterministic:
            bounds.most = _strictest(problem)
            require_no_trap(graph)
            _without_coins(problem, graph, bounds)
        else:
            _with_coins(problem, graph, bounds, budget)
        if by_horizons:
            _at_horizons(problem, bounds, _longer_horizons(problem))
    bounds.ran_out = budget.ran_out
    return bounds


def _at_first_try(problem: EveryLength) -> Bounds:
    """Many small machines are settled by one round, for which the quick bounds would be wasted."""
    bounds = Bounds()
    if problem.tails or problem.deterministic or problem.is_timed:
        return bounds
    with Budget(_FIRST_TRY, is_timed=False).share(), suppress(InputError):
        bounds.graph = Graph(problem.machine)
        forest = Forest(bounds.graph, 1, MOST_VARIABLES)
        upper = Upper(forest, (), 0, MOST_VARIABLES)
        algorithm, flows = upper.solve(strict=not problem.additive)
        bounds.offer_algorithm(algorithm)
        _attack(Lower(forest, strict=not problem.additive), flows, bounds)
        return bounds
    return Bounds()


def _with_coins(problem: EveryLength, graph: Graph, bounds: Bounds, budget: Budget) -> None:
    with budget.share(1 / 2), suppress(InputError):  # coins may succeed where these fail
        _without_coins(problem, graph, bounds)
    if problem.tails:
        free = Bounds(graph)
        with budget.share(1 / 10):
            _deepen(problem.with_tails([]), graph, free)
        bounds.offer_adversary(free.adversary)  # a tail can only raise the optimum
        with budget.share(1 / 20):
            _at_horizons(problem, bounds, _longer_horizons(problem))
    share = 1.0
    if not problem.additive:  # keep some for the horizons, which bound only a strict ratio
        share = 0.6 if problem.tails else 0.8
    with budget.share(share):
        _deepen(problem, graph, bounds)
    if bounds.algorithm is None and not bounds.is_infeasible:
        require_no_trap(graph)


def _strictest(problem: EveryLength) -> Fraction | None:
    return min((gamma for gamma, delta in problem.tails if delta < 1), default=None)


def _without_coins(problem: EveryLength, graph: Graph, bounds: Bounds) -> None:
    """An opponent sees our moves, so it bounds only algorithms that toss no coin."""
    most = _strictest(problem)
    for found in deterministic_bounds(graph, strict=not problem.additive):
        if isinstance(found, FiniteMemory):
            if found.ratio <= (most or found.ratio):
                bounds.offer_algorithm(found.within(problem.tails))
        elif problem.deterministic:
            bounds.offer_adversary(found)


def _deepen(problem: EveryLength, graph: Graph, bounds: Bounds) -> None:
    """The first round is played even if the quick bounds have met, for its adversary."""
    tails, strict, depth = problem.tails, not problem.additive, 1
    while not bounds.is_infeasible:
        forest = Forest(graph, depth, MOST_VARIABLES, apart=bool(tails))
        window = graph.dearest * (1 + depth.bit_length())
        fits = len(forest.edges) <= MOST_VARIABLES
        upper = Upper(forest, tails, window, MOST_VARIABLES) if fits else None
        if upper is None or upper.size > MOST_VARIABLES:
            bounds.is_too_large = True
            return
        algorithm, flows = upper.solve(strict=strict)
        bounds.offer_algorithm(algorithm)
        if not tails and (depth == 1 or not bounds.is_settled):
            _attack(Lower(forest, strict=strict), flows, bounds)
        if not tails and not bounds.is_settled:
            to_homes = Forest(graph, depth, MOST_VARIABLES, homes=True)
            patient = Lower(to_homes, strict=strict, patient=True)
            if patient.homes:
                _attack(patient, patient.weights({}), bounds)
        is_whole = not forest.is_cut and (not tails or depth > 8)
        if bounds.is_settled or is_whole or (bounds.algorithm is None and depth > 3):
            return
        depth += 1 + depth // 4


def _attack(lower: Lower, flows: Flows, bounds: Bounds) -> None:
    """Each adversary's values choose the next."""
    last = None
    for attempt in range(_TRIES):
        adversary, values = lower.adversary(flows)
        if adversary.bound is None:
            raise InputError(
                "no finite ratio exists: on random inputs such as "
                f"{' '.join(adversary.sample(seed=0))!r}, the offline cost stops rising, and the "
                "expected cost of every algorithm does not"
            )
        if adversary.bound > bounds.lower or bounds.finite:  # of two equals, the first is smaller
            bounds.offer_adversary(adversary)
        if bounds.is_settled or adversary.bound == last or attempt + 1 == _TRIES:
            return
        last = adversary.bound if attempt else None
        flows = lower.weights(values)


def _longer_horizons(problem: EveryLength) -> Iterable[int]:
    horizon = _SHORT + 1
    while horizon <= _LONGEST:
        yield horizon
        horizon += 1 + horizon // (3 if len(problem.machine.requests) == 1 else 12)


def _at_horizons(problem: EveryLength, bounds: Bounds, horizons: Iterable[int]) -> None:
    """Every algorithm for all lengths is one for each horizon."""
    from ...lp.exact import steps_of_an_lp

    with suppress(LimitError):
        for horizon in horizons:
            if bounds.is_settled:
                return
            short = problem.up_to(horizon)
            spend(steps_of_an_lp(short.size))
            best = exact_solution(short, "compact")
            if best.status == "infeasible" or best.opt > bounds.lower:
                bounds.finite = best
