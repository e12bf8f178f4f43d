"""The values that a user gives for the sizes, numbers and arrays of an LP with indices."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import sympy
from gmpy2 import mpq

from ...core.errors import InputError
from ...core.rationals import quote, to_fraction
from ...lp.libraries.numbers import NumberReader
from ...lp.rounding import Inexact, centre
from .evaluating import Place, compiled
from .form import Expression, IndexedForm


class ListStartsAtZero(Exception):
    """A list was taken to start at entry 1, and the LP has asked for entry 0. It now starts
    there."""


class GivenValues:
    def __init__(self, form: IndexedForm, given: Mapping[str, Any]) -> None:
        parameters, arrays = form.parameters(), form.arrays()
        known = [*parameters, *arrays]
        for name in given:
            if name not in known:
                has = f"it has {', '.join(known)}" if known else "it has none"
                raise InputError(f"this LP has no size or number {quote(name)}; {has}")
        for name in known:
            if name not in given:
                raise InputError(
                    f"{name} has no value; give one, as in {name}=..., or if it is an index, give "
                    "its range"
                )
        self.reader = NumberReader()
        self.rounded: dict[str, str] = {}
        """For each name that has a rounded number, one such number."""
        self._lists: list[_List] = []
        self._caches: list[dict[Any, Any]] = []
        self.place: Place = {name: self._array(name, given[name]) for name in arrays}
        for name, symbol in parameters.items():
            self.place[name] = self._parameter(symbol, given[name])

    def _number(self, name: str, given: Any, what: str) -> Any:
        if (
            isinstance(given, sympy.Expr)
            and given.is_real
            and given.is_number
            and not given.has(sympy.Float)
        ):
            return compiled(given)({})
        if isinstance(given, bool | np.bool_):
            return int(given)
        exact = to_fraction(given, what)
        read = self.reader.number(given) if isinstance(given, float | np.floating) else mpq(exact)
        if isinstance(read, Inexact):
            self.rounded[name] = read.source
        value = centre(read)
        return int(value) if value.denominator == 1 else value

    def _parameter(self, symbol: Expression, given: Any) -> Any:
        """SymPy may have used what it was told of the symbol, so the value must bear that out."""
        value = self._number(symbol.name, given, symbol.name)
        for assumption in (
            "integer",
            "positive",
            "nonnegative",
            "negative",
            "nonpositive",
            "even",
            "odd",
        ):
            if symbol.assumptions0.get(assumption) and not getattr(
                sympy.sympify(value), f"is_{assumption}"
            ):
                kind = "a whole number" if assumption == "integer" else assumption
                raise InputError(f"{symbol.name} is {quote(given)}, but it must be {kind}")
        return value

    def _array(self, name: str, given: Any) -> Callable[..., Any]:
        if isinstance(given, Mapping):

            def look_up(*index: int) -> Any:
                return given[index if len(index) > 1 else index[0]]

        elif callable(given):
            look_up = given
        else:
            self._lists.append(_List(name, given))
            look_up = self._lists[-1].look_up
        read: dict[tuple[int, ...], Any] = {}
        self._caches.append(read)

        def value_at(*index: Any) -> Any:
            if index not in read:
                where = entry_name(name, index)
                try:
                    found = look_up(*map(whole_index, index))
                except (KeyError, IndexError):
                    raise InputError(f"{where} is out of range: {name} has no such entry") from None
                read[index] = self._number(name, found, where)
            return read[index]

        return value_at

    def forget_entries(self) -> None:
        """A list has moved its start."""
        for read in self._caches:
            read.clear()

    def require_all_read(self) -> None:
        for one in self._lists:
            one.require_all_read()


class _List:
    """Along each axis it starts at entry 1, or at 0 if the LP uses entry 0."""

    def __init__(self, name: str, given: Any) -> None:
        self.name, self.entries = name, np.array(given, dtype=object)
        self.first = [1] * self.entries.ndim
        self.highest: list[int] | None = None

    def look_up(self, *index: int) -> Any:
        if len(index) != self.entries.ndim:
            raise InputError(
                f"the LP uses {entry_name(self.name, index)}, so {self.name} must be a dict, a "
                f"function, or a list that is {len(index)} deep with rows of one length"
            )
        if any(i == 0 and first for i, first in zip(index, self.first, strict=True)):
            self.first = [first if i else 0 for i, first in zip(index, self.first, strict=True)]
            raise ListStartsAtZero
        places = [i - first for i, first in zip(index, self.first, strict=True)]
        if min(places) < 0:
            raise IndexError
        self.highest = list(map(max, places, self.highest or places))
        return self.entries[tuple(places)]

    def require_all_read(self) -> None:
        """Else the user may have counted from another start than we did."""
        if self.highest and tuple(i + 1 for i in self.highest) != self.entries.shape:
            last = tuple(
                size - 1 + first for size, first in zip(self.entries.shape, self.first, strict=True)
            )
            raise InputError(
                f"{self.name} has entries up to {entry_name(self.name, last)}, which is more than "
                "the LP uses; shorten it, or give a dict by index"
            )


def whole_index(value: Any) -> int:
    if value != int(value):
        raise InputError(f"an index has the value {value}, which is not whole; it may need a floor")
    return int(value)


def entry_name(name: str, index: tuple[Any, ...]) -> str:
    return f"{name}[{','.join(map(str, index))}]" if index else name
