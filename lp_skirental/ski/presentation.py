"""Ski rental in words, and what the paper adds to its reports and pictures."""

from fractions import Fraction

import numpy as np

from ..core.rationals import Array
from ..core.words import number, spans
from ..problems.conditions import Conditions
from ..problems.optimum import Optimum
from ..problems.presentation import Presentation, Section
from .baseline import interpolation_curve
from .bursts import compare_bursts
from .fast.cover import deficient_cover
from .instance import Instance
from .pattern import compare


class SkiPresentation(Presentation):
    problem: Instance

    @property
    def story(self) -> str:
        return (
            "We buy on the morning of day $t$ with probability $f_t$. If the season ends on day "
            f"$x$, we pay $x$ when $t > x$, and otherwise ${self.problem.n} + t - 1$; with "
            "full knowledge we would pay $x$, the offline optimum."
        )

    def gamma_range(self) -> tuple[float, float]:
        return 2, 4

    def miniature(self, size: int) -> Instance:
        smaller = self.problem.statement() | {"n": min(self.problem.n, size)}
        return type(self.problem).from_statement(smaller).with_tails(self.problem.tails)

    def why_infeasible(self) -> list[str]:
        cover = deficient_cover(self.problem.rental)
        if not cover:
            return []
        allowed = sum((self.problem.tails[part.tail].delta for part in cover), Fraction(0))
        days = spans([(part.first, part.last) for part in cover])
        return [
            f"Every day lies in one of the bad intervals {days}, "
            f"and together they may hold only {number(allowed)} of the probability."
        ]

    def notes(self) -> list[str]:
        notes = []
        if not self.problem.meets_paper_assumptions:
            notes.append(
                "The paper assumes γ >= 2 - 1/n, which does not hold here. OPT may exceed 2, the "
                "optimum need not be unique, and another optimum may have a day with no tight "
                "constraint."
            )
        if any(tail.delta == 1 for tail in self.problem.tails):
            notes.append("The paper assumes δ < 1. A tail with δ = 1 constrains nothing.")
        return notes

    def sections(self, solution: Optimum) -> dict[str, Section]:
        n, tails = self.problem.rental
        sections: dict[str, Section] = {}
        if n > 1 and len(tails) == 1:
            sections["theorem1"] = compare(n, tails[0], solution)
        if n > 1 and not (solution.rows or solution.unprovable):
            sections["shape"] = compare_bursts(self.problem.rental, solution)
        return sections

    def baselines(self, gamma: Fraction) -> dict[str, Array]:
        if self.problem.tails or gamma < 2 - Fraction(1, self.problem.n):
            return {}
        return {"interpolation baseline": interpolation_curve(self.problem.n, gamma)}

    def allowances(self, solution: Optimum) -> Array:
        """Constraint 0 is the ratio constraint. The greedy takes the least. No cap is infinity."""
        f = solution.f
        ratio_slack, tail_slack = Conditions.of(solution).slacks()
        ratio_room = f + ratio_slack * np.arange(1, len(f) + 1).astype(f.dtype) / max(
            self.problem.n - 1, 1
        )
        return np.vstack([ratio_room, np.where(self.problem.live_rows(), f + tail_slack, np.inf)])
