"""A linear program as named blocks of columns and rows, with no solver in sight."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

import numpy as np
from scipy import sparse

from ..model.game import Problem
from ..rationals import Array


@dataclass(frozen=True, eq=False)
class Columns:
    """A vector of variables, or one variable if `size` is None. Each is >= 0, unless free."""

    name: str
    size: int | None
    free: bool = False

    def __len__(self) -> int:
        return self.size or 1

    @property
    def names(self) -> list[str]:
        if self.size is None:
            return [self.name]
        return [f"{self.name}_{t}" for t in range(1, self.size + 1)]


@dataclass(frozen=True, eq=False)
class Rows:
    """Σ terms[v] @ v (sense) rhs, one row for each of `scenarios`; a single row if that is None."""

    name: str
    scenarios: Array | None
    terms: Mapping[str, Any]
    sense: Literal["<=", "=="]
    rhs: float

    def __len__(self) -> int:
        return 1 if self.scenarios is None else len(self.scenarios)

    @property
    def names(self) -> list[str]:
        if self.scenarios is None:
            return [self.name]
        return [f"{self.name}_{x + 1}" for x in self.scenarios.tolist()]


@dataclass(frozen=True, eq=False)
class Program:
    problem: Problem
    formulation: str
    columns: tuple[Columns, ...]
    rows: tuple[Rows, ...]
    objective: Mapping[str, Array]
    lambda_prime: Fraction | None = None

    @property
    def maximise(self) -> bool:
        return self.lambda_prime is not None

    def matrix(self, rows: Rows) -> Any:
        """One block's coefficients over all the columns, as a CSR array."""
        parts = [rows.terms.get(block.name, (len(rows), len(block))) for block in self.columns]
        return sparse.hstack([sparse.csr_array(part) for part in parts], format="csr")

    def costs(self) -> Array:
        parts = [self.objective.get(block.name, np.zeros(len(block))) for block in self.columns]
        return np.concatenate(parts)
