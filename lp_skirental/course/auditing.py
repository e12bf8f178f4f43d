"""Checking an online primal-dual update, step by step.

The pair of LPs is that of Buchbinder and Naor:

    covering    minimise costs · x,  with row · x >= 1 for each row,  and x >= 0
    packing     maximise Σ y,        with Σ y_row row <= costs,       and y >= 0

Each row that arrives is a constraint of the first, and a variable of the second. Whichever of the
two the algorithm solves is the primal. It must stay feasible, and the other may be scaled to fit.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from operator import mul
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..core.document import Block, Displayable, Document, Table
from ..core.errors import InputError, notice
from ..core.rationals import Number, Value, quote, to_fraction
from ..core.words import headline, number, table_rows
from .small_lps import optimum, small_lp

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TOLERANCE = 1e-9
Vector = list[Any]


class AuditStep(NamedTuple):
    step: int
    """From 1."""
    primal_change: Value
    """ΔP."""
    dual_change: Value
    """ΔD."""


class Fault(NamedTuple):
    step: int
    what: str

    def __str__(self) -> str:
        return f"step {self.step}: {self.what}"


@dataclass(frozen=True, repr=False, kw_only=True)
class Audit(Displayable):
    """What an update did on one input. The numbers are fractions, unless the rule gave a float. It
    is true if there is no fault and a ratio follows, so that a grader can `assert` it."""

    steps: tuple[AuditStep, ...]
    x: tuple[Value, ...]
    y: tuple[Value, ...]
    primal: Value
    dual: Value
    overload: Value
    """The largest factor by which the dual breaks one of its constraints, and at least 1."""
    proved: Value | None
    """The ratio that these prove for this input. None after a fault, or if they prove none."""
    offline: Fraction
    """The offline optimum."""
    faults: tuple[Fault, ...]
    exact: bool
    packing: bool
    rounding: str | None = None
    """In floats: where rounding may have misled the rule, and so have changed the ratio."""

    def __bool__(self) -> bool:
        return self.proved is not None

    def __repr__(self) -> str:
        ratio = f"{self.proved}" if self.exact else f"{self.proved} in floats"
        return f"<Audit of {len(self.steps)} steps: ratio {ratio}, {len(self.faults)} faults>"

    def describe(self) -> Document:
        steps = table_rows(self.steps, lambda s: [str(s.step), *map(number, s[1:])])
        figures = {"primal": self.primal, "dual": self.dual, "overload": self.overload}
        facts = [
            (name, headline(value)) for name, value in (figures | {"offline": self.offline}).items()
        ]
        blocks: list[Block] = [Table(("step", "ΔP", "ΔD"), steps)] if steps else []
        if self.faults:
            faults = table_rows(self.faults, lambda fault: [str(fault.step), fault.what], 10)
            return Document([*blocks, Table(None, facts), Table(("step", "fault"), faults)])
        verdict = "These dual variables prove no ratio."
        if self.proved is not None:
            bound = f"at {'least' if self.packing else 'most'} {headline(self.proved)}"
            verdict = f"Proved for this input: the ratio is {bound}."
            if not self.exact:
                verdict = (
                    f"In floats, the ratio on this input is {bound}. That is no proof: the checks "
                    f"allow {_TOLERANCE:g} for rounding, and rounding can change what a rule does."
                )
        return Document([*blocks, Table(None, facts), verdict, *filter(None, [self.rounding])])

    def plot(self) -> "Figure":
        """Draw the two objectives as they rise, with the offline optimum."""
        from ..plots.objectives import draw_objectives

        changes = np.array([(0, 0), *(step[1:] for step in self.steps)], dtype=float)
        primal, dual = changes.cumsum(axis=0).T
        fitted = dual * float(self.overload) ** (1 if self.packing else -1)
        is_scaled = 1 + _TOLERANCE < self.overload < math.inf
        curves = {"primal": primal, "dual": dual} | (
            {"dual, scaled to fit": fitted} if is_scaled else {}
        )
        return draw_objectives(curves, float(self.offline), [fault.step for fault in self.faults])


def audit(
    rule: Callable[[Vector, Vector], tuple[Iterable[Any], Any]],
    costs: Iterable[Number],
    rows: Iterable[Iterable[Any]],
    *,
    packing: bool = False,
) -> Audit:
    """Run an online update on one input, and see what its dual variables prove.

    The LP is to minimise costs · x, with each row · x >= 1. The rows arrive one by one, and x
    starts at 0. The rule gets lists of fractions, and is checked exactly if it returns no float.

    Args:
        rule: `rule(x, row)` returns the new x, and that row's dual variable y.
        costs: One for each entry of x.
        rows: Each has a coefficient for each entry of x. Where several rows arrive together, give a
            list of them. The rule then gets that list, and returns a list for y.
        packing: The algorithm solves the dual: it maximises Σ y, and the costs are capacities. Then
            `primal` is Σ y, `dual` is costs · x, and the ratio is at most 1.

    Returns:
        An `Audit`, with `steps`, `primal`, `dual`, `overload`, `proved`, `offline` and `faults`.
        Print it for a table, or call its `plot`.

    Raises:
        InputError: A number is negative, a row is all 0, or the rule fails.

    >>> import lp_skirental as ski
    >>> found = ski.course.audit(lambda x, row: ([1, 1], 1), [1, 1], [[1, 1]])
    >>> found.proved, found.offline, found.faults
    (Fraction(2, 1), Fraction(1, 1), ())
    """
    prices = _amounts(costs, "the costs")
    arrivals = [
        _arrival(given, len(prices), step) for step, given in enumerate(_listed(rows, "rows"), 1)
    ]
    run = _Run(prices, packing)
    for step, (batch, is_batch) in enumerate(arrivals, 1):
        x, y = _apply(rule, run.x, batch, is_batch, step)
        run.take(step, batch, x, y)
    every_row = [row for batch, _ in arrivals for row in batch]
    kind = Fraction if run.is_exact else float
    primal, dual = (kind(sum(step[side] for step in run.steps)) for side in (1, 2))
    overload = run.overload(every_row)
    proved = None
    if not run.faults and overload < math.inf and (dual or not primal):
        proved = kind(primal / dual * overload ** (-1 if packing else 1) if dual else 1)
    if run.rounding:
        notice(run.rounding)
    return Audit(
        steps=tuple(AuditStep(step, kind(p), kind(d)) for step, p, d in run.steps),
        x=tuple(map(kind, run.x)),
        y=tuple(map(kind, run.y)),
        primal=primal,
        dual=dual,
        overload=overload if overload == math.inf else kind(overload),
        proved=proved,
        offline=_offline(prices, every_row),
        faults=tuple(run.faults),
        exact=run.is_exact,
        packing=packing,
        rounding=run.rounding,
    )


class _Run:
    def __init__(self, costs: Vector, packing: bool) -> None:
        self.costs, self.packing, self.is_exact = costs, packing, True
        self.x = [Fraction(0)] * len(costs)
        self.loads = [Fraction(0)] * len(costs)
        self.y = Vector()
        self.steps: list[tuple[int, Any, Any]] = []
        self.faults: list[Fault] = []
        self.rounding: str | None = None

    def take(self, step: int, rows: list[Vector], x: Vector, y: Vector) -> None:
        self.is_exact &= not any(isinstance(value, float) for value in (*x, *y))
        loads = [load + _dot(column, y) for load, *column in zip(self.loads, *rows, strict=True)]
        self.faults += (Fault(step, what) for what in self._faults(rows, x, y, loads))
        for row, dual in zip(rows, y, strict=True):
            before = _dot(row, self.x)
            if (
                not (self.is_exact or self.rounding)
                and dual > _TOLERANCE
                and 1 - _TOLERANCE <= before < 1
            ):
                self.rounding = (
                    f"At step {step}, rounding left row · x at {float(before)!r}, and the rule "
                    "went on as if that were below 1. So the ratio may be far off; work in "
                    "Fractions."
                )
        covered = _dot(self.costs, x) - _dot(self.costs, self.x)
        packed = sum(y)
        self.steps.append((step, packed, covered) if self.packing else (step, covered, packed))
        self.x, self.loads, self.y = x, loads, [*self.y, *y]

    def _faults(self, rows: list[Vector], x: Vector, y: Vector, loads: Vector) -> Iterator[str]:
        slack = 0 if self.is_exact else _TOLERANCE
        yield from (f"y is {number(value)}, which is below 0" for value in y if value < -slack)
        for i, (old, new) in enumerate(zip(self.x, x, strict=True)):
            if self.packing and new < -slack <= old:
                yield f"x[{i}] is {number(new)}, which is below 0"
            elif not self.packing and new < old - slack:
                yield f"x[{i}] fell from {number(old)} to {number(new)}"
            if self.packing and loads[i] > max(self.costs[i] * (1 + slack), self.loads[i]):
                yield f"the load {number(loads[i])} is above the capacity costs[{i}]"
        for row in () if self.packing else rows:
            reached = _dot(row, x)
            if reached < 1 - slack:
                yield f"the constraint is left uncovered: row · x is {number(reached)}"

    def overload(self, rows: list[Vector]) -> Any:
        """Each row of the dual says that one amount is at most another."""
        pairs = (
            [(1, _dot(row, self.x)) for row in rows]
            if self.packing
            else zip(self.loads, self.costs, strict=True)
        )
        factors = (need / room if room > 0 else math.inf for need, room in pairs if need > room)
        return max(factors, default=Fraction(1))


def _dot(left: Iterable[Any], right: Iterable[Any]) -> Any:
    return sum(map(mul, left, right), Fraction(0))


def _listed(given: Any, what: str) -> Vector:
    if isinstance(given, str | set | frozenset | dict) or not isinstance(given, Iterable):
        raise InputError(f"{what} must be a list, and not {quote(given)}")
    return list(given)


def _amounts(given: Any, what: str) -> Vector:
    listed = (int(a) if isinstance(a, bool | np.bool_) else a for a in _listed(given, what))
    amounts = [to_fraction(amount, f"an entry of {what}") for amount in listed]
    if min(amounts, default=0) < 0:
        raise InputError(f"{what} must have no entry below 0, and one is {quote(min(amounts))}")
    return amounts


def _arrival(given: Any, width: int, step: int) -> tuple[list[Vector], bool]:
    """The rows of one step, and whether they came as a list of rows."""
    what = f"the constraint of step {step}"
    entries = _listed(given, what)
    is_batch = bool(entries) and isinstance(entries[0], list | tuple | np.ndarray)
    rows = [_amounts(row, what) for row in (entries if is_batch else [entries])]
    for row in rows:
        if len(row) != width:
            raise InputError(f"{what} has {len(row)} entries, and there are {width} costs")
        if not any(row):
            raise InputError(f"{what} is all 0, so no x can cover it")
    return rows, is_batch


def _apply(
    rule: Callable[..., Any], x: Vector, rows: list[Vector], is_batch: bool, step: int
) -> tuple[Vector, Vector]:
    """The rule gets copies, so that it may change them."""
    copies = [list(row) for row in rows]
    try:
        answer = rule(list(x), copies if is_batch else copies[0])
    except Exception as error:
        raise InputError(f"at step {step}, the rule raised {error!r}") from error
    try:
        new, y = answer
        new = list(map(_returned, new))
        y = list(map(_returned, y if is_batch else [y]))
    except (TypeError, ValueError):
        new = y = []
    if (len(new), len(y)) != (len(x), len(rows)):
        wanted = f"a list of {len(rows)} dual variables" if is_batch else "one number y"
        raise InputError(
            f"at step {step}, the rule returned {quote(answer)}; return the new x, with its "
            f"{len(x)} entries, and {wanted}"
        )
    return new, y


def _returned(value: Any) -> Value:
    """A float stays a float, so that we know not to call it exact."""
    exactly = to_fraction(int(value) if isinstance(value, bool | np.bool_) else value, "a number")
    return float(value) if isinstance(value, float | np.floating) else exactly


def _offline(costs: Sequence[Fraction], rows: list[Vector]) -> Fraction:
    """Both LPs have this optimum."""
    covering = {f"row{j}": (1, row, None) for j, row in enumerate(rows)}
    return optimum(small_lp(costs, covering)) if rows else Fraction(0)
