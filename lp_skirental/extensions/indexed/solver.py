"""What can be done with an LP with indices, before its sizes are fixed."""

import copy
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ...core.displays import Displays
from ...core.document import Block, Heading
from ...core.errors import InputError
from ...problems.any_lp.bounds import DualBound, bound_by_floats
from ...problems.any_lp.presentation import RULES_OF_SIGNS
from ...problems.presentation import QuestionPresentation
from ...problems.question import Question
from ...problems.solver import Approach, QuestionSolver
from .bounding import bound_every_size
from .printing import displayed
from .problem import IndexedLP
from .transposing import transposed


class IndexedSolver(QuestionSolver):
    problem: IndexedLP
    methods = ("highs",)
    is_a_family = True

    def own_dual(self) -> IndexedLP:
        dual = copy.copy(self.problem)
        dual.form = transposed(self.problem.form)
        return dual

    def own_bound(
        self, guess: Mapping[Any, Any] | None, at: Mapping[str, Any], sizes: Sequence[int] | None
    ) -> DualBound:
        if guess is not None:
            return bound_every_size(self.problem, guess, at, sizes)
        if sizes is not None:
            raise InputError("with no guess there is one LP to solve; fix its sizes with at")
        return bound_by_floats(self.problem.at(**at))

    @property
    def approaches(self) -> list[Approach]:
        raise InputError(self.problem.excess("solve"))

    @property
    def numbers(self) -> list[str]:
        return list(self.problem.form.parameters())

    def with_numbers(self, numbers: Mapping[str, Fraction]) -> Question:
        return self.problem.at(**numbers)


class IndexedPresentation(QuestionPresentation):
    problem: IndexedLP

    def own_proof(self) -> list[Block]:
        form = self.problem.form
        return [
            Heading("The primal, beside its dual"),
            Displays([displayed(form), displayed(transposed(form))]),
            "After each constraint stands its variable in the other LP. The dual constraint of a "
            "variable collects its coefficient from every constraint that has it.",
            RULES_OF_SIGNS[form.maximise],
        ]

    def latex(self) -> str:
        return self.problem.latex()
