"""A user's guess of the dual solution, for every size."""

import inspect
import sys
from collections.abc import Callable, Mapping, Sequence
from types import FrameType
from typing import Any

import sympy

from ...core.errors import InputError
from ...core.rationals import quote, to_fraction
from .evaluating import Compiled, Place, compiled, rational
from .form import Expression, IndexedConstraint, IndexedForm, index_named, indices_of
from .reading import to_expression


class Guess:
    """For one family of constraints. A function's arguments are the indices, and then, by name, any
    sizes. If it branches in Python, it has values, but no `formula`."""

    def __init__(self, given: Any, constraint: IndexedConstraint, form: IndexedForm) -> None:
        self.what = f"the guess for {constraint.name}"
        self.indices = indices_of(constraint.variable)
        self.symbols = form.parameters() | {index.name: index for index in self.indices}
        self.arrays = form.arrays()
        self.function: Callable[..., Any] | None = None
        self.formula: Expression | None = None
        self._calls: dict[tuple[Any, ...], Compiled] = {}
        if callable(given) and not isinstance(given, sympy.Basic):
            self.function, self.arguments = given, self._arguments(given)
            symbols = [self.symbols[name] for name in self.arguments]
            try:
                self.formula = self._read(_call_without_comparing(given, symbols))
            except TypeError:  # it compares an index, or counts up to one
                return
        else:
            self.formula = self._read(given)
        self._compiled = compiled(self.formula)

    def _arguments(self, function: Callable[..., Any]) -> list[str]:
        parameters = inspect.signature(function).parameters.values()
        names = [one.name for one in parameters if one.default is one.empty]
        count = len(self.indices)
        if len(names) < count or not set(names[count:]) <= set(self.symbols):
            listed = ", ".join(map(str, self.indices)) or "no index"
            raise InputError(f"{self.what} must take {listed}, and then only sizes, by their names")
        return [*(index.name for index in self.indices), *names[count:]]

    def _read(self, given: Any) -> Expression:
        formula = to_expression(
            to_fraction(given, self.what) if isinstance(given, str) else given, self.what
        )
        if not isinstance(formula, sympy.Expr):
            raise InputError(f"{self.what} is {quote(given)}; write a formula, or a function")
        inner = {one.name for total in formula.atoms(sympy.Sum) for one in total.variables}
        ours = {name: index_named(name) for name in inner} | self.symbols
        formula = formula.xreplace({s: ours.get(s.name, s) for s in formula.atoms(sympy.Symbol)})
        for symbol in formula.free_symbols:
            if (
                symbol.is_Symbol
                and not symbol.is_Indexed
                and symbol.name not in (*self.symbols, *self.arrays)
            ):
                raise InputError(f"{self.what} has {symbol}, which is neither its index nor a size")
        return formula

    def at(self, place: Place) -> Any:
        """Raises ZeroDivisionError where it has no value."""
        value = None if self.formula is None else self._compiled(place)
        if self.function is not None:
            arguments = tuple(place[name] for name in self.arguments)
            if arguments not in self._calls:
                self._calls[arguments] = compiled(self._called(self.function, arguments))
            own = self._calls[arguments](place)
            if value is not None and rational(own - value) != 0:
                self.formula = None  # it has branched in some other way, as by `if i % 2`
            value = own
        exact = rational(value)
        if exact is None:
            raise InputError(f"{self.what} has the value {value}; it must be rational at each size")
        return exact

    def _called(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Expression:
        try:
            given = _call_without_comparing(function, [sympy.sympify(one) for one in arguments])
        except TypeError as error:
            raise InputError(
                f"{self.what} raised {error!r}; write its cases with Piecewise, or let it take the "
                "sizes as arguments too"
            ) from None
        if isinstance(given, sympy.Basic) and given.has(sympy.nan, sympy.zoo):
            raise ZeroDivisionError
        return self._read(given)


def _call_without_comparing(function: Callable[..., Any], arguments: Sequence[Expression]) -> Any:
    """SymPy raises TypeError for `if i < 3`, but it takes `if i == 3` for False. The function would
    then return a formula that is not its own at i = 3. So we watch for that, and raise too."""
    compared: list[Expression] = []

    def watch(frame: FrameType, event: str, _: Any) -> None:
        method, caller = frame.f_code.co_name, frame.f_back
        if method not in ("__eq__", "__ne__", "__hash__") or caller is None:
            return
        if caller.f_globals.get("__name__", "").partition(".")[0] == "sympy":
            return
        sides = [one for one in frame.f_locals.values() if isinstance(one, sympy.Basic)]
        if method == "__hash__":  # as by `i in {3}`. Other symbols may be keys, as for `subs`.
            sides = [one for one in sides if any(one is given for given in arguments)]
        compared.extend(one for one in sides if one.free_symbols)

    debugger = sys.gettrace()
    sys.settrace(watch)
    try:
        result = function(*arguments)
    finally:
        sys.settrace(debugger)
    if compared:
        raise TypeError(f"Python cannot tell which number {compared[0]} is")
    return result


def read_guesses(given: Mapping[Any, Any], form: IndexedForm) -> dict[str, Guess]:
    """One that is left out is 0."""
    names = [constraint.name for constraint in form.constraints]
    for name in given:
        if name not in names:
            raise InputError(f"there is no constraint {quote(name)}; there are {', '.join(names)}")
    return {one.name: Guess(given.get(one.name, 0), one, form) for one in form.constraints}
