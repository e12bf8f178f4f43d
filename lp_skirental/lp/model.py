"""What the three adapters share: solving, and reading the answer back as a Solution."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from ..errors import InputError
from ..model.solution import Solution
from ..rationals import Array, quote

if TYPE_CHECKING:
    from .program import Program

# The default of 1e-7 is absolute, and too loose where f is of order 1/n.
HIGHS_OPTIONS = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}

_RESERVED = re.compile(r"(ratio|tail\d+|define_[SR])(_\d+)?|total")


class Answer(NamedTuple):
    """A solver's optimum, with the duals by block or by own row, in our sign convention."""

    value: float
    f: Array
    duals: Mapping[str, Array]
    pivots: int | None = None


class Model(ABC):
    """One of our programs, as the real object of a modelling library.

    `problem` is that object. `variables` and `rows` hold its parts, by name.
    """

    backend: ClassVar[str]
    problem: Any
    variables: dict[str, Any]
    rows: dict[str, Any]

    def __init__(self, program: "Program") -> None:
        self._program = program

    @property
    def f(self) -> Any:
        """The policy's variables. f[0] belongs to day 1."""
        return self.variables["f"]

    def add(self, name: str, constraint: Any) -> None:
        """Add a constraint of your own. Its dual comes back under `name`."""
        if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
            raise InputError(f"the row name {quote(name)} must be letters, digits and underscores")
        if name in self.rows or _RESERVED.fullmatch(name):
            raise InputError(f"the row name {quote(name)} is taken; choose another")
        self.rows[name] = self._add(name, constraint)

    def solve(self) -> Solution:
        """Run HiGHS, and read the result."""
        self._run()
        return self.read()

    def read(self) -> Solution:
        """The result of the last solve, also of one that you started on `problem` yourself."""
        program, answer = self._program, self._answer()
        problem, method = program.problem, f"{self.backend} {program.formulation}"
        if answer is None:
            return Solution(instance=problem, method=method, status="infeasible")

        duals = dict(answer.duals)
        names = ["ratio", *(f"tail{c}" for c in range(1, len(problem.tails) + 1))]
        spread = np.zeros((len(names), problem.shape[1]))
        for block in program.rows:
            if block.scenarios is not None:
                values = duals.pop(block.name)
                if block.name in names:
                    spread[names.index(block.name), block.scenarios] = values
        if program.formulation == "compact" and not program.maximise:
            # Its ratio rows write Σ f as 1, which moves their weight onto the row `total`.
            duals["total"] = duals["total"] - spread[0].sum()
        return Solution(
            instance=problem,
            method=method,
            status="optimal",
            opt=None if program.maximise else answer.value,
            mass=answer.value if program.maximise else None,
            lambda_prime=None if program.lambda_prime is None else float(program.lambda_prime),
            f=answer.f + 0.0,  # no negative zeros
            ratio_duals=spread[0] + 0.0,
            tail_duals=spread[1:] + 0.0,
            other_duals={name: v.item() if v.size == 1 else v for name, v in duals.items()},
            pivots=answer.pivots,
        )

    @abstractmethod
    def _add(self, name: str, constraint: Any) -> Any:
        """Add the constraint to `problem`, and return the library's handle on it."""

    @abstractmethod
    def _run(self) -> None: ...

    @abstractmethod
    def _answer(self) -> Answer | None:
        """Read the status first. None means infeasible; anything unsettled is a SolverError."""
