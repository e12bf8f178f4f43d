"""Each exact solve gives a plane under OPT, or a line that cuts off infeasible δ."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

from gmpy2 import mpq

from ...core.errors import InputError, LimitError, SolverError
from ...core.limits import MAX_CORNERS
from ...core.rationals import fraction_text, from_gmp, like
from ...core.words import Data
from ...problems.base import Problem
from ...problems.lp_solutions import exact_solution, weights_of
from ...problems.solution import Solution
from ...problems.solver import Approach, Solver
from ...problems.solving import solve
from ...problems.weights import Proof, Weights
from . import envelope
from .geometry import Corner, Plane, Shape, clip, from_the_left, simple_point_inside, through
from .problem import EveryDelta
from .solution import FrontierMap, Region

_EVERY_DELTA: dict[int, list[tuple[int, ...]]] = {
    1: [(0,), (1,)],
    2: [(0, 0), (1, 0), (1, 1), (0, 1)],
}


class EveryDeltaSolver(Solver):
    problem: EveryDelta  # type: ignore[assignment]
    methods = ("search",)
    proof_format = "lp-skirental-frontier-certificate"
    is_kept = True
    _cuts: list[tuple[Plane, Corner]]
    """Once the map is made: each cut, and the corner that it took off."""

    def solve(self, method: str, *, exact: bool, compiled: bool | None) -> Any:
        if len(self.problem.gammas) == 1:
            raise InputError("a frontier is solved already; certify proves it")
        return self.map

    @cached_property
    def map(self) -> FrontierMap:
        question = self.problem
        touched = cache(self._touching)

        def touching(corner: Corner) -> Plane:
            plane = touched(corner)
            if plane is None:
                raise SolverError(f"no optimum at a feasible δ of {question}; this is a bug")
            if touched.cache_info().currsize > MAX_CORNERS:
                raise LimitError(f"this map is past the limit of {MAX_CORNERS:,} solves; use sweep")
            return plane

        feasible: Shape = [tuple(map(mpq, corner)) for corner in _EVERY_DELTA[len(question.gammas)]]
        cuts = self._cuts = []
        while corner := next((corner for corner in feasible if touched(corner) is None), None):
            cut = self._cut(corner)
            cuts.append(cut)
            feasible = clip(feasible, cut[0])
        found = envelope.regions(feasible, touching) if feasible else {}
        regions = [
            Region(_plain([question.sense * a for a in plane]), _corners(shape))
            for plane, shape in found.items()
        ]
        return FrontierMap(
            instance=question.problem,
            gammas=question.gammas,
            regions=tuple(sorted(regions, key=lambda region: region.corners)),
            feasible=_corners(feasible),
            cuts=tuple(_plain(line) for line, _ in cuts),
        )

    def _touching(self, corner: Corner) -> Plane | None:
        """Gains are turned over, so that OPT is convex for them too."""
        problem = self.problem.at(corner)
        found = Solver.of(problem).opt_and_prices()
        if found is None:
            solution = solve(problem, exact=True)
            if solution.status != "optimal":
                return None
            found = mpq(solution.opt), list(map(mpq, solution.shadow_prices))
        opt, prices = found
        plane = through(corner, opt, prices[-len(corner) :])
        return tuple(problem.sense * number for number in plane)

    def _refuted(self, corner: Corner) -> Solution:
        problem = self.problem.at(corner)
        return exact_solution(problem, problem.formulations[-1])

    def _cut(self, corner: Corner) -> tuple[Plane, Corner]:
        """Farkas's lemma: any feasible δ pays in fines at least what the best response is charged.
        The line is the difference, which is below 0 at this corner."""
        refuted = self._refuted(corner)
        if refuted.ray is None:
            raise SolverError(f"two methods disagree on {refuted.instance}; this is a bug")
        problem, (y, z, _) = refuted.instance, refuted.ray
        y, z = like(y, y), like(z, z)
        fines = z.sum(axis=1)
        paid = fines @ like([tail.delta for tail in problem.tails], y)
        paid += problem.sense * (problem.max_ratio or 0) * y.sum()
        charged, _ = problem.best_response(problem.charges(problem.sense * y, z))
        return through(corner, paid - charged, fines[-len(corner) :].tolist()), corner

    # ---- The proof: an ordinary one at each corner, inside each region, and for each cut.

    @property
    def proof_kind(self) -> Data:
        return super().proof_kind | {"of": Solver.of(self.problem.problem).proof_format}

    def prove(self, *, exact: bool) -> Proof:
        found = self.map
        corners = dict.fromkeys(corner for region in found.regions for corner in region.corners)
        regions = [
            region.as_json() | {"inside": self._part(simple_point_inside(region.corners))}
            for region in found.regions
        ]
        witness = {
            "regions": [{key: r[key] for key in ("opt", "corners", "inside")} for r in regions],
            "corners": list(map(self._part, corners)),
            "cuts": [
                {
                    "line": list(map(fraction_text, line)),
                    "proof": self._weights(self._refuted(corner)),
                }
                for line, corner in self._cuts
            ],
        }
        return Proof(witness=witness)

    def _part(self, point: Corner) -> Data:
        solution = solve(self.problem.at(point), exact=True)
        return {"deltas": list(map(fraction_text, point)), "proof": self._weights(solution)}

    def _weights(self, solution: Solution) -> Data:
        written = Solver.of(solution.instance).written_part(weights_of(solution))
        return {key: value for key, value in written.items() if key != "tails"}

    def written_proof(self, weights: Weights) -> Data:
        header = self.proof_header(weights) | self.proof_kind
        return {key: value for key, value in header.items() if key != "u"} | weights.witness

    @property
    def approaches(self) -> list[Approach]:
        raise InputError("a frontier has one method, which is exact; use certify to prove it")

    def without_coins(self) -> Problem:
        raise InputError(
            "for a deterministic algorithm a chance is 0 or 1, so there is no frontier"
        )


def _plain(numbers: Sequence[Fraction]) -> tuple[Fraction, ...]:
    return tuple(map(from_gmp, numbers))


def _corners(shape: Shape) -> tuple[Corner, ...]:
    return tuple(map(_plain, from_the_left(shape)))
