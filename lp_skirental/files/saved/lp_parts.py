"""What the readers of .mps and .lp files share: exact numbers, and an LP in the making."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpq

from ...core import limits
from ...core.doubles import FEW_DIGITS, simplest
from ...core.errors import InputError
from ...core.rationals import quote
from ...core.rounded import rounding_text
from ...lp.general import INFINITE_IN_FILES, ZERO, GeneralLP, LPRow, LPVariable
from ...lp.libraries.known import Read
from ...lp.rounding import centre, inexact, settled

_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
NUMBER = rf"{_DECIMAL}(?:/\d+)?"
_SIGNED = re.compile(rf"[+-]?{NUMBER}", re.ASCII)
_LONGEST = 200

DIGITS_OF_A_DOUBLE = range(15, 20)
"""Solvers write a double with this many significant digits."""
DIGITS_FROM_PULP = range(FEW_DIGITS + 1, 20)
"""PuLP writes only 12 or 13."""


@dataclass
class Part:
    """A constraint or a variable. A bound of None is no bound."""

    lower: Read = None
    upper: Read = None
    terms: dict[int, Read] = field(default_factory=dict)


class Draft:
    def __init__(self, rounded_digits: range) -> None:
        """A number with that many significant digits counts as rounded."""
        self.places: dict[str, int] = {}
        self.variables: list[Part] = []
        self.rows: dict[str, Part] = {}
        self.objective = Part()
        self.maximise = False
        self.constant: Read = ZERO
        self.remarks: dict[str, str] = {}
        """For each kind of thing that the user should be told, its first case."""
        self.bounded: set[tuple[str, str]] = set()
        """Each variable's name, with each side on which the file gives it a bound."""
        self._rounded_digits = rounded_digits
        self._rounded: dict[str, Fraction] = {}
        self._numbers: dict[str, Read] = {}
        self._size = 0

    def remark(self, kind: str, text: str) -> None:
        self.remarks.setdefault(kind, text)

    def place(self, variable: str) -> int:
        if variable not in self.places:
            self.places[variable] = len(self.variables)
            self.variables.append(Part(ZERO))
        return self.places[variable]

    def count(self, more: int) -> None:
        self._size += more
        if self._size > limits.ANY_LP.days:
            limits.ANY_LP.require(self._size)

    def number(self, text: str) -> Read:
        """As it is written, unless it is a simple number's double, written out in full."""
        if text not in self._numbers:
            self._numbers[text] = self._read(text)
        return self._numbers[text]

    def _read(self, text: str) -> Read:
        written, denominator = _parts(text)
        power = written.lower().partition("e")[2]
        if len(text) > _LONGEST or abs(int(power or 0)) > 100:
            raise InputError(f"{quote(text)} is beyond 1e100 or 1e-100 in size; scale it")
        decimal = Decimal(written)
        value = mpq(*decimal.as_integer_ratio())
        if denominator:
            return value / int(denominator)
        digits = len("".join(map(str, decimal.as_tuple().digits)).rstrip("0"))
        is_whole = written.lstrip("+-").isdigit()
        if is_whole or digits not in self._rounded_digits:
            return value
        double = float(written)
        if decimal not in (Decimal(f"{double:.{digits - 1}e}"), Decimal(repr(double))):
            return value  # no double prints like that, so it was written with care
        given = written.lstrip("+-")
        size = _simple_number(abs(double)) or abs(Fraction(decimal))
        self._rounded[given] = size
        return inexact(size if double > 0 else -size, double, given)

    def is_huge(self, text: str) -> bool:
        """Whether solvers take this number for an infinity."""
        if text.lower().lstrip("+-") in ("inf", "infinity"):
            return True
        written, denominator = _parts(text)
        if denominator or abs(float(written)) < INFINITE_IN_FILES:
            return False
        self.remark("infinite", f"a bound such as {text} was read as no bound")
        return True

    def bound(self, text: str, side: int) -> Read:
        """A lower bound for side -1, an upper one for 1, and both for 0."""
        sign = -1 if text.startswith("-") else 1
        if sign == side:
            return None if self.is_huge(text) else self.number(text)
        if text.lower().lstrip("+-") in ("inf", "infinity"):
            raise InputError(f"nothing can meet the bound {quote(text)}; write a finite one")
        if abs(centre(self.number(text))) >= INFINITE_IN_FILES:
            self.remark("huge", f"the bound {text} was read as finite, though solvers refuse it")
        return self.number(text)

    def require_clear_bounds(self, advice: str) -> None:
        for name, variable in zip(self.places, self.variables, strict=True):
            is_below_zero = variable.upper is not None and centre(variable.upper) < 0
            if is_below_zero and (name, "lower") not in self.bounded:
                raise InputError(
                    f"{quote(name)} has an upper bound below 0 and no lower one, which solvers "
                    f"read in two ways; {advice}"
                )

    def finished(self) -> GeneralLP:
        self.count(len(self.rows) + len(self.variables))
        costs = self.objective.terms
        variables = [
            LPVariable(name, part.lower, part.upper, costs.get(j, ZERO))
            for (name, j), part in zip(self.places.items(), self.variables, strict=True)
        ]
        rows = [
            LPRow(name, part.lower, part.upper, {j: a for j, a in part.terms.items() if a})
            for name, part in self.rows.items()
        ]
        lp = settled(GeneralLP(variables, rows, self.maximise, self.constant), self._rounded)
        if lp.rounded:
            self.remark("rounded", f"{rounding_text(lp.rounded)}; write a fraction as 1/3")
        return lp


def lines_of(text: str) -> list[str]:
    """`splitlines` would also end a comment at a form feed."""
    return re.split(r"\r\n|\r|\n", text)


def _parts(text: str) -> tuple[str, str]:
    """The decimal, and the denominator under it, if any. Fortran writes an exponent with D."""
    written = text.replace("D", "e").replace("d", "e")
    decimal, _, denominator = written.partition("/")
    if not _SIGNED.fullmatch(written) or (denominator and not denominator.strip("0")):
        raise InputError(f"{quote(text)} is not a finite number")
    return decimal, denominator


def _simple_number(double: float) -> Fraction | None:
    """The short decimal or the simple fraction whose double this is, if there is one."""
    simple: Any = simplest(np.array([double])).item()
    if isinstance(simple, Fraction):
        return simple
    return Fraction(repr(simple)) if len(repr(simple)) <= FEW_DIGITS + 1 else None
