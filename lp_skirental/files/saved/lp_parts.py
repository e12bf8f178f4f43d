"""What the readers of .mps and .lp files share: exact numbers, and an LP in the making."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from gmpy2 import mpq

from ...core import limits
from ...core.doubles import simplest
from ...core.errors import InputError
from ...core.rationals import quote
from ...lp.general import ZERO, Bound, GeneralLP, LPRow, LPVariable

NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_SIGNED = re.compile(rf"[+-]?{NUMBER}", re.ASCII)
_INFINITE = 10**20  # as in HiGHS, CPLEX and Gurobi


@dataclass
class Part:
    """A row or a variable."""

    lower: Bound = None
    upper: Bound = None
    terms: dict[int, Fraction] = field(default_factory=dict)


class Draft:
    def __init__(self) -> None:
        self.places: dict[str, int] = {}
        self.variables: list[Part] = []
        self.rows: dict[str, Part] = {}
        self.objective, self.constant, self.maximise = Part(), ZERO, False
        self.remarks: dict[str, str] = {}
        """For each kind of thing that the user should be told, its first case."""
        self._numbers: dict[str, Fraction] = {}
        self._size = 0

    def place(self, variable: str) -> int:
        if variable not in self.places:
            self.places[variable] = len(self.variables)
            self.variables.append(Part(ZERO))
        return self.places[variable]

    def count(self, more: int) -> None:
        self._size += more
        if self._size > limits.ANY_LP.days:
            limits.ANY_LP.require(self._size)

    def number(self, text: str) -> Fraction:
        """As it is written, unless it is a simple number's double, written out in full."""
        if (known := self._numbers.get(text)) is None:
            known = self._numbers[text] = self._read(text)
        return known

    def _read(self, text: str) -> Fraction:
        if not _SIGNED.fullmatch(written := text.replace("D", "e").replace("d", "e")):
            raise InputError(f"{quote(text)} is not a finite number")
        digits, _, power = written.lower().partition("e")
        if len(text) > 200 or abs(int(power or 0)) > 100:
            raise InputError(f"{quote(text)} is beyond 1e100 or 1e-100 in size; scale it")
        whole, _, part = digits.partition(".")
        value: Fraction = mpq(int(whole + part), 10 ** len(part)) * mpq(10) ** int(power or 0)
        if len((whole + part).strip("+-0")) in range(16, 20):
            [simple] = simplest(np.array([float(written)])).tolist()
            if len(repr(simple)) < 13 and not isinstance(simple, Fraction):
                simple = Fraction(repr(simple))
            if isinstance(simple, Fraction):
                said = f"{text} was read as {simple}, the simple number that it stands for"
                self.remarks.setdefault("double", f"{said}, and others likewise")
                value = mpq(simple)
        return value

    def bound(self, text: str, side: int) -> Bound:
        """A lower bound for side -1, an upper one for 1, and both for 0."""
        sign = -1 if text.startswith("-") else 1
        if text.lower().lstrip("+-") not in ("inf", "infinity"):
            if abs(value := self.number(text)) < _INFINITE:
                return value
            self.remarks.setdefault("infinite", f"a bound such as {text} was read as no bound")
        if sign != side:
            raise InputError(f"nothing can meet the bound {quote(text)}; write a finite one")
        return None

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
        return GeneralLP(variables, rows, self.maximise, self.constant)
