"""Any finite online game, as a table of costs."""

import copy
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from ..display import Displayable
from ..errors import InputError, LimitError
from ..limits import MAX_GAME_CELLS
from ..rationals import Array, Number, common_integers, quote, to_fraction
from .instance import Instance, tails_text
from .table import CostTable
from .tail import Tail, TailLike, to_tails

_WIDEST_RATIO = 10**9  # HiGHS cannot weigh such a ratio against 1


@dataclass(frozen=True, init=False, repr=False)
class Game(Displayable):
    """We draw a choice, the adversary picks a scenario, and we pay cost[choice][scenario].

    The ratio is that cost over `offline[scenario]`, by default the scenario's cheapest cost.
    The goal is the least worst-case expected ratio under the tails. With a `prior` over the
    scenarios it is the least expected ratio under the prior, and `max_ratio` caps the worst case.
    """

    choices: tuple[str, ...]
    scenarios: tuple[str, ...]
    cost: tuple[tuple[Fraction, ...], ...]
    offline: tuple[Fraction, ...]
    tails: tuple[Tail, ...]
    prior: tuple[Fraction, ...] | None
    max_ratio: Fraction | None

    def __init__(
        self,
        choices: Iterable[object],
        scenarios: Iterable[object],
        cost: Iterable[Iterable[Number]],
        *,
        offline: Iterable[Number] | None = None,
        tails: Iterable[TailLike] = (),
        prior: Iterable[Number] | None = None,
        max_ratio: Number | None = None,
    ) -> None:
        values = vars(self)
        values["choices"] = _names(choices, "choice")
        values["scenarios"] = _names(scenarios, "scenario")
        require_size(*self.shape)
        rows = list(cost)
        if len(rows) != len(self.choices):
            raise InputError(f"there are {len(self.choices)} choices but {len(rows)} rows of costs")
        values["cost"] = tuple(
            self._per_scenario(row, f"the cost of {quote(choice)}")
            for choice, row in zip(self.choices, rows, strict=True)
        )
        values["offline"], values["_table"] = self._tabulate(offline)
        values["prior"] = None if prior is None else self._distribution(prior)
        values["max_ratio"] = None if max_ratio is None else self._cap(max_ratio)
        self._set_tails(tails)

    def _per_scenario(self, values: Iterable[Number], what: str) -> tuple[Fraction, ...]:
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

    def _tabulate(self, given: Iterable[Number] | None) -> tuple[tuple[Fraction, ...], CostTable]:
        offline = () if given is None else self._per_scenario(given, "the offline optimum")
        cells = common_integers(cell for row in (*self.cost, offline) for cell in row)
        table = np.array(cells, dtype=object).reshape(-1, len(self.scenarios))
        cost = table[: len(self.choices)]
        cheapest, dearest = cost.argmin(axis=0), cost.argmax(axis=0)
        best = table[-1] if offline else cost.min(axis=0)
        for x, scenario in enumerate(map(quote, self.scenarios)):
            if best[x] == 0:
                why = "" if offline else f", the cost of {quote(self.choices[cheapest[x]])}"
                raise InputError(
                    f"the offline optimum in scenario {scenario} is 0{why}; "
                    "a ratio needs a positive one, so add a fixed cost or drop the scenario"
                )
            if cost[dearest[x], x] > _WIDEST_RATIO * best[x]:
                raise InputError(
                    f"the cost of {quote(self.choices[dearest[x]])} in scenario {scenario} is over "
                    f"{_WIDEST_RATIO:.0e} times the offline optimum; use a smaller penalty"
                )
        offline = offline or tuple(self.cost[t][x] for x, t in enumerate(cheapest))
        return offline, CostTable(cost, best)

    def _distribution(self, prior: Iterable[Number]) -> tuple[Fraction, ...]:
        weights = self._per_scenario(prior, "the prior")
        mass = sum(weights, Fraction(0))
        if abs(mass - 1) > 1e-9:
            raise InputError(f"the prior sums to {float(mass):.10g}; make it sum to 1")
        return tuple(weight / mass for weight in weights)

    def _cap(self, max_ratio: Number) -> Fraction:
        if self.prior is None:
            raise InputError("a maximum ratio needs a prior; without one, OPT is the worst ratio")
        cap = to_fraction(max_ratio, "the maximum ratio")
        if cap < 1:
            raise InputError(f"the maximum ratio is {quote(cap)}; write 1 or more")
        return cap

    def _set_tails(self, tails: Iterable[TailLike]) -> None:
        vars(self)["tails"] = to_tails(tails)
        require_size(*self.shape, tails=len(self.tails))
        bad = [self._table.bad(tail.gamma) for tail in self.tails]
        vars(self)["_bad"] = np.array(bad, dtype=bool).reshape(len(bad), *self.shape)

    def __repr__(self) -> str:
        return f"<Game: {self}>"

    def __str__(self) -> str:
        cap = "" if self.max_ratio is None else f", every ratio at most {quote(self.max_ratio)}"
        forecast = "" if self.prior is None else f", with a prior{cap}"
        choices, scenarios = self.shape
        return f"{choices} choices, {scenarios} scenarios, {tails_text(self.tails)}{forecast}"

    def with_tails(self, tails: Iterable[TailLike]) -> "Game":
        game = copy.copy(self)
        game._set_tails(tails)
        return game

    def with_prior(
        self, prior: Iterable[Number] | None, *, max_ratio: Number | None = None
    ) -> "Game":
        game = copy.copy(self)
        vars(game)["prior"] = None if prior is None else game._distribution(prior)
        vars(game)["max_ratio"] = None if max_ratio is None else game._cap(max_ratio)
        return game

    @property
    def shape(self) -> tuple[int, int]:
        """The number of choices, and of scenarios."""
        return len(self.choices), len(self.scenarios)

    def ratios(self, f: Array) -> Array:
        """The expected ratio in each scenario."""
        table = self._table
        exact = f.dtype == object
        ratios: Array = f @ table.cost / table.offline if exact else f @ table.alpha
        return ratios

    def tail_probabilities(self, f: Array) -> Array:
        """P[ratio > γ] for each tail and each scenario."""
        probabilities: Array = f @ self._bad.astype(int).astype(f.dtype)
        return probabilities

    def _prices(self, y: Array, z: Array) -> Array:
        """Σ_x y_x alpha(t, x) + Σ z_cx [t is bad for (c, x)], for each choice t."""
        prices: Array = self._table.alpha @ y + np.einsum("ctx,cx->t", self._bad, z)
        return prices

    def _live_rows(self) -> Array:
        """For each tail and each scenario, whether any choice is bad."""
        return np.asarray(self._bad.any(axis=1))

    @property
    def _table(self) -> CostTable:
        table: CostTable = vars(self)["_table"]
        return table

    @property
    def _bad(self) -> Array:
        bad: Array = vars(self)["_bad"]
        return bad


Problem: TypeAlias = Instance | Game


def require_size(choices: int, scenarios: int, *, tails: int = 0) -> None:
    if choices * scenarios > MAX_GAME_CELLS:
        raise LimitError(
            f"a game of {choices:,} × {scenarios:,} is past the limit of {MAX_GAME_CELLS:,} cells; "
            "merge days or scenarios, or use solve for plain ski rental"
        )
    if choices * scenarios * tails > 10 * MAX_GAME_CELLS:
        raise LimitError(f"cells × tails is past the limit of {10 * MAX_GAME_CELLS:,}; use fewer")


def _names(given: Iterable[object], what: str) -> tuple[str, ...]:
    names: Sequence[str] = [str(name) for name in given]
    if not names:
        raise InputError(f"a game needs at least one {what}")
    [(name, count)] = Counter(names).most_common(1)
    if count > 1:
        raise InputError(f"the {what} {quote(name)} appears {count} times; rename all but one")
    return tuple(names)
