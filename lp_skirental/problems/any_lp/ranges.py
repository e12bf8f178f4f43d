"""The ranges on which an LP's shadow prices hold, and on which its optimum stays."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, Generic, NamedTuple, TypeVar

from ...core.errors import InputError
from ...core.rationals import Value, quote
from ...core.words import names
from ...lp.deciding import Decided
from ...lp.duality import HalfRow, half_rows
from ...lp.general import ONE, GeneralLP
from ...lp.linear import dot
from ...lp.sensitivity import Response, Stretch

Found = TypeVar("Found")


class Span(NamedTuple):
    """None is no end."""

    low: Value | None
    high: Value | None


class Sensitivity(NamedTuple):
    """Of one right-hand side or cost. A side is None if the LP has no optimum there."""

    start: Fraction
    slope: Fraction
    """The shadow price that was reported, or the variable's value."""
    left: Stretch | None
    right: Stretch | None

    @property
    def span(self) -> tuple[Fraction | None, Fraction | None]:
        """On which the reported slope holds."""
        low, high = (
            side.end if side and side.slope == self.slope else self.start
            for side in (self.left, self.right)
        )
        return low, high

    @property
    def is_a_kink(self) -> bool:
        return not (self.left and self.right and self.left.slope == self.right.slope)


class Sensitivities:
    """Each takes some solves, so it is found only when it is asked for."""

    def __init__(self, lp: GeneralLP, found: Decided) -> None:
        self.lp, self.x, self.y = lp, found.x or [], found.y or []
        bounded = (i for i, row in enumerate(lp.rows) if (row.lower, row.upper) != (None, None))
        self.rows = {lp.rows[i].name: i for i in bounded}
        self.variables = {variable.name: j for j, variable in enumerate(lp.variables)}
        self._found: dict[tuple[str, str], Sensitivity] = {}

    def of_rhs(self, name: str) -> Sensitivity:
        if ("rhs", name) not in self._found:
            i = self.rows[name]
            half = moving_half(self.lp, i, self.x)
            response = Response(self.lp, {half.name: ONE}, half.rhs)
            self._found["rhs", name] = _sides(response, -self.lp.sign * self.y[i])
        return self._found["rhs", name]

    def of_cost(self, name: str) -> Sensitivity:
        if ("cost", name) not in self._found:
            j = self.variables[name]
            response = Response.to_costs(self.lp, {name: ONE}, self.lp.variables[j].cost)
            self._found["cost", name] = _sides(response, self.x[j])
        return self._found["cost", name]

    def entries(self, asked: Sequence[str]) -> set[str]:
        """The name of a vector stands for all its entries."""
        found = set()
        for name in asked:
            members = {part.name for part in self.lp.parts if name in (part.name, part.group)}
            if not name or not members:
                raise unknown_name(name, self.lp)
            found |= members
        return found


def _sides(response: Response, slope: Fraction) -> Sensitivity:
    return Sensitivity(response.start, slope, response.side(-1), response.side(1))


def moving_half(lp: GeneralLP, i: int, x: Sequence[Fraction]) -> HalfRow:
    """Of a constraint with two bounds, the right-hand side is the one nearer to the optimum."""
    halves = (half for half in half_rows(lp) if half.place == i and not half.is_bound)
    return min(halves, key=lambda half: abs(half.rhs - dot(half.terms, x)))


def unknown_name(name: object, lp: GeneralLP) -> InputError:
    known = [row.name for row in lp.rows] + [variable.name for variable in lp.variables]
    return InputError(f"there is no constraint or variable {quote(name)}; there are {names(known)}")


class OnDemand(Mapping[str, Found], Generic[Found]):
    """A dict whose values are worked out as they are looked up."""

    def __init__(self, keys: Mapping[str, Any], value: Callable[[str], Found]) -> None:
        self._keys, self._value = keys, value

    def __getitem__(self, name: str) -> Found:
        return self._value(name)

    def __contains__(self, name: object) -> bool:
        return name in self._keys

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def __repr__(self) -> str:
        return repr(dict(self)) if len(self) <= 20 else f"<{len(self):,} entries, found on demand>"
