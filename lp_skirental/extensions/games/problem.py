"""Any finite online game, as a table of costs."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np

from ...core import limits
from ...core.document import Document, Table
from ...core.errors import InputError, LimitError
from ...core.matrices import Matrix, exact_matrix, with_row
from ...core.rationals import Number, fraction_text, quote, to_fraction
from ...core.tails import Tail, TailLike, tails_text, to_tails
from ...core.words import Data, number, table_rows
from ...problems.axis import Axis
from ...problems.base import to_cap
from ...problems.question import Task
from ...problems.statements import entries
from ...problems.table import CostTable, Tabular

_WIDEST_RATIO = 10**9  # HiGHS cannot weigh such a ratio against 1
_LIMITS: dict[Task, limits.Limit] = {
    "exact by default": limits.GAME_PROOF,
    "exact frontier": limits.GAME_FRONTIER,
    "map": limits.GAME_MAP,
    "all corners": limits.GAME_FRONTIER,
    "explain": limits.GAME_EXPLAIN,
    "page": limits.GAME_PAGE,
}


def _fractions(game: "Game") -> tuple[tuple[Fraction, ...], ...]:
    return game.matrix.fractions()


@dataclass(frozen=True, init=False, repr=False)
class Game(Tabular):
    """A problem of one decision. We draw a choice, the adversary picks a scenario, and we pay the
    cost in that cell. The goal is the least worst-case expected ratio under the tails.

    Args:
        choices: The names of our choices.
        scenarios: The names of the scenarios.
        cost: A row for each choice, with a cost for each scenario.
        offline: What a ratio divides by, in each scenario. The default is its cheapest cost.
        tails: Pairs (γ, δ), each of which demands P[ratio > γ] <= δ.
        prior: A probability for each scenario. The goal is then the least expected ratio under it.
        max_ratio: With a prior, a cap on the expected ratio in every scenario.

    Raises:
        InputError: An argument cannot be used as given.
        LimitError: It has more than a million cells.

    >>> import lp_skirental as ski
    >>> game = ski.Game(["rent", "buy"], ["short", "long"], [[1, 4], [3, 1]])
    >>> ski.solve(game, exact=True).opt
    Fraction(11, 5)
    """

    kind = "game"
    limits = _LIMITS

    choices: tuple[str, ...]
    scenarios: tuple[str, ...]
    # A million Fractions are slow to make, and only a user needs them.
    cost: tuple[tuple[Fraction, ...], ...] = cached_property(_fractions)  # type: ignore[assignment]
    offline: tuple[Fraction, ...] = ()
    tails: tuple[Tail, ...] = ()
    prior: tuple[Fraction, ...] | None = None
    max_ratio: Fraction | None = None

    def __init__(
        self,
        choices: Iterable[object],
        scenarios: Iterable[object],
        cost: Iterable[Iterable[Number]] | Matrix,
        *,
        offline: Iterable[Number] | None = None,
        tails: Iterable[TailLike] = (),
        prior: Iterable[Number] | None = None,
        max_ratio: Number | None = None,
    ) -> None:
        self._set(choices=_names(choices, "choice"), scenarios=_names(scenarios, "scenario"))
        self._set(tails=to_tails(tails))
        require_size(*self.shape, tails=len(self.tails))
        self._matrix: Matrix
        self._table: CostTable
        self._set(_matrix=cost if isinstance(cost, Matrix) else self._read(cost))
        self._tabulate(None if offline is None else self._row(offline, "the offline optimum"))
        self._set(prior=None if prior is None else self._distribution(prior))
        self._set(max_ratio=None if max_ratio is None else to_cap(max_ratio, self.prior))

    def _set(self, **values: object) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _read(self, cost: Iterable[Iterable[Number]]) -> Matrix:
        numeric = isinstance(cost, np.ndarray) and (cost.dtype == float or cost.dtype.kind in "iu")
        cells = np.asarray(cost if numeric else ())
        if cells.shape == self.shape and ((cells >= 0) & (cells <= 1e100)).all():
            return exact_matrix(cells)
        rows = list(cost)
        if len(rows) != len(self.choices):
            raise InputError(
                f"there are {len(self.choices)} choices but {len(rows)} lines of costs"
            )
        named = zip(self.choices, rows, strict=True)
        exact = [self._row(row, f"the cost of {quote(choice)}") for choice, row in named]
        return exact_matrix(np.array(exact, dtype=object))

    def _row(self, values: Iterable[Number], what: str) -> tuple[Fraction, ...]:
        given = list(values) if isinstance(values, Iterable) else [values]
        if len(given) != len(self.scenarios):
            raise InputError(f"{what} has {len(given)} values for {len(self.scenarios)} scenarios")
        numbers = []
        for scenario, value in zip(self.scenarios, given, strict=True):
            cell = f"{what} in scenario {scenario!r}"
            numbers.append(to_fraction(value, cell))
            if numbers[-1].numerator < 0:
                raise InputError(f"{cell} is {quote(value)}; write 0 or more")
        return tuple(numbers)

    def _tabulate(self, given: tuple[Fraction, ...] | None) -> None:
        cells, unit = self._matrix if given is None else with_row(self._matrix, given)
        cost = cells[: len(self.choices)]
        best = cost.min(axis=0) if given is None else cells[-1]
        for x, (low, high) in enumerate(zip(best.tolist(), cost.max(axis=0).tolist(), strict=True)):
            if low == 0:
                why = "" if given else f", the cost of {quote(self.choices[cost[:, x].argmin()])}"
                raise InputError(
                    f"the offline optimum in scenario {quote(self.scenarios[x])} is 0{why}; "
                    "a ratio needs a positive one, so add a fixed cost or drop the scenario"
                )
            if high > _WIDEST_RATIO * low:
                raise InputError(
                    f"the cost of {quote(self.choices[cost[:, x].argmax()])} in scenario "
                    f"{quote(self.scenarios[x])} is over {_WIDEST_RATIO:.0e} times the offline "
                    "optimum; use a smaller penalty"
                )
        self._set(offline=tuple(map(Fraction, best.tolist(), unit)), _table=CostTable(cost, best))

    def _distribution(self, prior: Iterable[Number]) -> tuple[Fraction, ...]:
        weights = self._row(prior, "the prior")
        mass = sum(weights, Fraction(0))
        if abs(mass - 1) > 1e-9:
            raise InputError(f"the prior sums to {float(mass):.10g}; make it sum to 1")
        return tuple(weight / mass for weight in weights)

    def __repr__(self) -> str:
        return f"<Game: {self}>"

    def __str__(self) -> str:
        cap = (
            ""
            if self.max_ratio is None
            else f", expected ratio always at most {quote(self.max_ratio)}"
        )
        forecast = "" if self.prior is None else f", with a prior{cap}"
        choices, scenarios = self.shape
        return f"{choices} choices, {scenarios} scenarios, {tails_text(self.tails)}{forecast}"

    def with_tails(self, tails: Iterable[TailLike]) -> Self:
        return self._with(tails, self.prior, self.max_ratio)

    def with_prior(
        self, prior: Iterable[Number] | None, *, max_ratio: Number | None = None
    ) -> Self:
        return self._with(self.tails, prior, max_ratio)

    def _with(
        self, tails: Iterable[TailLike], prior: Iterable[Number] | None, cap: Number | None
    ) -> Self:
        table = self.choices, self.scenarios, self._matrix
        return type(self)(*table, offline=self.offline, tails=tails, prior=prior, max_ratio=cap)

    @property
    def matrix(self) -> Matrix:
        """The costs, as integers over a denominator for each scenario."""
        return self._matrix

    @property
    def table(self) -> CostTable:
        return self._table

    @property
    def axes(self) -> tuple[Axis, Axis]:
        choices = Axis("choice", len(self.choices), self.choices)
        return choices, Axis("scenario", len(self.scenarios), self.scenarios)

    def statement(self) -> Data:
        return {
            "choices": list(self.choices),
            "scenarios": list(self.scenarios),
            "cost": self._matrix.texts(),
            "offline": list(map(fraction_text, self.offline)),
            "prior": self.prior and list(map(fraction_text, self.prior)),
            "max_ratio": self.max_ratio and fraction_text(self.max_ratio),
        }

    @classmethod
    def from_statement(cls, statement: Data) -> Self:
        required, optional = ["choices", "scenarios", "cost"], ["offline", "prior", "max_ratio"]
        return cls(**entries(statement, required, optional, lists=[*required, *optional[:2]]))

    def as_json(self) -> Data:
        return {"choices": self.choices, "scenarios": self.scenarios} | super().as_json()

    def describe(self) -> Document:
        more = ["..."] if len(self.scenarios) > 8 else []
        numerators, unit = self._matrix

        def line(t: int) -> list[str]:
            costs = map(Fraction, numerators[t, :8].tolist(), unit)
            return [self.choices[t], *map(number, costs), *more]

        rows = table_rows(range(self.shape[0]), line, 10)
        rows.append(["offline", *map(number, self.offline[:8]), *more])
        return Document([f"A game of {self}.", Table(["cost", *self.scenarios[:8], *more], rows)])


def require_size(choices: int, scenarios: int, *, tails: int = 0) -> None:
    most = limits.MAX_GAME_CELLS
    if choices * scenarios > most:
        raise LimitError(
            f"a game of {choices:,} × {scenarios:,} is past the limit of {most:,} cells; "
            "merge days or scenarios, or use solve or plan for renting and buying"
        )
    if choices * scenarios * tails > 10 * most:
        raise LimitError(f"cells × tails is past the limit of {10 * most:,}; use fewer")


def _names(given: Iterable[object], what: str) -> tuple[str, ...]:
    texts: Sequence[str] = [str(name) for name in given]
    if not texts:
        raise InputError(f"a game needs at least one {what}")
    [(name, count)] = Counter(texts).most_common(1)
    if count > 1:
        raise InputError(f"the {what} {quote(name)} appears {count} times; rename all but one")
    return tuple(texts)
