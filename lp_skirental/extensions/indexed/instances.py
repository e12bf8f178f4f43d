"""An LP with indices at given sizes: an ordinary LP, with exact coefficients."""

from collections.abc import Callable, Iterable
from typing import Any

import sympy

from ...core.errors import InputError
from ...core.limits import ANY_LP, INDEX_POINTS
from ...core.rationals import to_float
from ...lp.general import ZERO, GeneralLP, LPRow, LPVariable
from ...lp.libraries.reading import finished
from ...lp.rounding import RELATIVE_DOUBT, Inexact
from .data import GivenValues, ListStartsAtZero, entry_name
from .evaluating import Place, Points, compiled, rational
from .form import Expression, IndexedForm, Term, indices_of, name_of

CONSTANT = -1
"""The place of a constant among the terms."""


class NoValue(InputError):
    """A formula divides by 0 at these sizes."""


def instance_of(form: IndexedForm, values: GivenValues) -> GeneralLP:
    while True:
        try:
            lp = _Builder(form, values).build()
            break
        except ListStartsAtZero:
            values.forget_entries()
    values.require_all_read()
    return finished(lp, values.reader)


class _Builder:
    def __init__(self, form: IndexedForm, values: GivenValues) -> None:
        self.form, self.values = form, values
        self.columns: dict[str, dict[tuple[int, ...], int]] = {}
        self.indices: dict[str, Any] = {}
        self.where = "the LP"

    def build(self) -> GeneralLP:
        try:
            self._require_room()
            variables = self._variables()
            self.where = "the objective"
            costs = self._linear(self.form.objective)(dict(self.values.place))
            rows = list(self._rows())
        except ZeroDivisionError:
            raise NoValue(f"{self.where} has no value at these sizes: it divides by 0") from None
        variables = [v._replace(cost=costs.get(j, ZERO)) for j, v in enumerate(variables)]
        constant = costs.get(CONSTANT, ZERO)
        return GeneralLP(variables, rows, self.form.maximise, constant, indices=self.indices)

    def _require_room(self) -> None:
        """Before any work. A condition may leave few of the points that we have to try."""
        size = tried = 0
        for outer, term in self.form.scoped_terms():
            scope = outer.around(term.scope)
            most = INDEX_POINTS.days if scope.conditions else ANY_LP.days
            count = Points(scope).count(dict(self.values.place), most)
            tried += count
            if not scope.conditions and (term.variable is not None or term.coefficient == 0):
                size += count
            if size > ANY_LP.days:
                ANY_LP.require(size)
            INDEX_POINTS.require(tried)

    def _variables(self) -> list[LPVariable]:
        variables: list[LPVariable] = []
        for declared in self.form.variables:
            lower = ZERO if declared.sign > 0 else None
            upper = ZERO if declared.sign < 0 else None
            columns = self.columns[declared.name] = {}
            for place in Points(declared.scope).each(dict(self.values.place)):
                index, name, group = self._named(declared.variable, place)
                columns[index] = len(variables)
                variables.append(LPVariable(name, lower, upper, ZERO, group))
        return variables

    def _rows(self) -> Iterable[LPRow]:
        for constraint in self.form.constraints:
            linear = self._linear(constraint.terms)
            self.where = f"the constraint {constraint.name}"
            for place in Points(constraint.scope).each(dict(self.values.place)):
                _, name, group = self._named(constraint.variable, place)
                self.where = f"the constraint {name}"
                terms = linear(place)
                bound = -terms.pop(CONSTANT, ZERO)
                lower = None if constraint.sense == "<=" else bound
                upper = None if constraint.sense == ">=" else bound
                yield LPRow(name, lower, upper, terms, group)

    def _named(self, variable: Expression, place: Place) -> tuple[tuple[int, ...], str, str]:
        """Its index, its name, and that of its group."""
        index, group = tuple(place[i.name] for i in indices_of(variable)), name_of(variable)
        if not index:
            return index, group, ""
        name = entry_name(group, index)
        self.indices[name] = index if len(index) > 1 else index[0]
        return index, name, group

    def _linear(self, terms: Iterable[Term]) -> Callable[[Place], dict[int, Any]]:
        """From a point to the coefficient of each column."""
        parts = [
            (Points(t.scope), compiled(t.coefficient), self._column(t), _names_in(t)) for t in terms
        ]
        rounded = self.values.rounded

        def linear(place: Place) -> dict[int, Any]:
            exact: dict[int, Any] = {}
            doubts: dict[int, tuple[float, str]] = {}
            for points, coefficient, column, names in parts:
                for point in points.each(place):
                    value = coefficient(point)
                    j = column(point)
                    exact[j] = exact.get(j, ZERO) + value
                    if rounded and names & rounded.keys():
                        source = rounded[min(names & rounded.keys())]
                        radius = RELATIVE_DOUBT * abs(to_float(value))
                        doubts[j] = doubts.get(j, (0, ""))[0] + radius, source
            read = {j: self._read(value) for j, value in exact.items()}
            for j, (radius, source) in doubts.items():
                read[j] += Inexact(ZERO, radius, source)
            return {j: value for j, value in read.items() if value}

        return linear

    def _column(self, term: Term) -> Callable[[Place], int]:
        if term.variable is None:
            return lambda place: CONSTANT
        name, indices = name_of(term.variable), list(map(compiled, indices_of(term.variable)))
        columns = self.columns[name]

        def column(place: Place) -> int:
            index = tuple([one(place) for one in indices])
            if index not in columns:
                raise InputError(
                    f"{self.where} uses {entry_name(name, index)}, which is out of range: there is "
                    "no such variable"
                )
            return columns[index]

        return column

    def _read(self, value: Any) -> Any:
        """An irrational number counts as rounded."""
        if not isinstance(value, sympy.Basic):
            return value
        exact = rational(value)
        if exact is not None:
            return exact
        if not value.is_real:
            raise InputError(
                f"{self.where} has the coefficient {value}, which is not a real number"
            )
        return self.values.reader.computed(float(value.evalf(30)), str(value))


def _names_in(term: Term) -> set[str]:
    return {symbol.name for symbol in term.coefficient.atoms(sympy.Symbol)}
