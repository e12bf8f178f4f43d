"""An LP with indices, flattened into terms. All expressions here are SymPy's."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, count
from typing import Any, Literal, NamedTuple, TypeAlias

import sympy

Expression: TypeAlias = Any
Sense: TypeAlias = Literal["<=", ">=", "="]


class IndexRange(NamedTuple):
    """The whole numbers from `low` to `high`. If high < low, there are none."""

    symbol: Expression
    low: Expression
    high: Expression


class Scope(NamedTuple):
    """The values of some indices that meet some conditions. A range may use the earlier ones."""

    ranges: tuple[IndexRange, ...] = ()
    conditions: tuple[Expression, ...] = ()

    @property
    def indices(self) -> tuple[Expression, ...]:
        return tuple(one.symbol for one in self.ranges)

    def around(self, inner: "Scope") -> "Scope":
        return Scope(self.ranges + inner.ranges, self.conditions + inner.conditions)

    def expressions(self) -> list[Expression]:
        return [*chain.from_iterable(self.ranges), *self.conditions]

    def substituted(self, values: Mapping[Expression, Expression]) -> "Scope":
        ranges = (IndexRange(*(substituted(part, values) for part in one)) for one in self.ranges)
        return Scope(tuple(ranges), tuple(substituted(one, values) for one in self.conditions))


class Term(NamedTuple):
    """The sum of coefficient × variable over a scope. A constant has no variable."""

    coefficient: Expression
    variable: Expression | None = None
    scope: Scope = Scope()

    @property
    def negated(self) -> "Term":
        return self._replace(coefficient=-self.coefficient)

    def expressions(self) -> list[Expression]:
        return [self.coefficient, *indices_of(self.variable), *self.scope.expressions()]

    def substituted(self, values: Mapping[Expression, Expression]) -> "Term":
        variable = self.variable
        if indices_of(variable):
            variable = substituted(variable, values)
        return Term(substituted(self.coefficient, values), variable, self.scope.substituted(values))


class Declared(NamedTuple):
    """A variable such as x[i], for each i in a scope. Its sign is 1, -1, or 0 if it is free."""

    variable: Expression
    sign: int
    scope: Scope

    @property
    def name(self) -> str:
        return name_of(self.variable)


class IndexedConstraint(NamedTuple):
    """One for each point of a scope. It is known by its dual variable, such as y[i]."""

    variable: Expression
    left: tuple[Term, ...]
    sense: Sense
    right: tuple[Term, ...]
    scope: Scope

    @property
    def name(self) -> str:
        return name_of(self.variable)

    @property
    def terms(self) -> tuple[Term, ...]:
        """Of the left-hand side less the right-hand side."""
        return (*self.left, *(term.negated for term in self.right))


@dataclass(frozen=True)
class IndexedForm:
    maximise: bool
    objective: tuple[Term, ...]
    variables: tuple[Declared, ...]
    constraints: tuple[IndexedConstraint, ...]

    def scoped_terms(self) -> Iterator[tuple[Scope, Term]]:
        """Every term, with the scope that it stands in."""
        yield from ((Scope(), term) for term in self.objective)
        for declared in self.variables:
            yield declared.scope, Term(sympy.S.One, declared.variable)
        for constraint in self.constraints:
            yield from ((constraint.scope, term) for term in constraint.terms)
            yield constraint.scope, Term(sympy.S.Zero)

    def substituted(self, values: Mapping[Expression, Expression]) -> "IndexedForm":
        def each(terms: tuple[Term, ...]) -> tuple[Term, ...]:
            return tuple(term.substituted(values) for term in terms)

        variables = (one._replace(scope=one.scope.substituted(values)) for one in self.variables)
        constraints = (
            IndexedConstraint(variable, each(left), sense, each(right), scope.substituted(values))
            for variable, left, sense, right, scope in self.constraints
        )
        return IndexedForm(
            self.maximise, each(self.objective), tuple(variables), tuple(constraints)
        )

    def parameters(self) -> dict[str, Expression]:
        """Its sizes and other numbers, by name."""
        found = set()
        for scope, term in self.scoped_terms():
            bound = {*scope.indices, *term.scope.indices}
            found |= symbols_in(*scope.expressions(), *term.expressions()) - bound
        return {symbol.name: symbol for symbol in sorted(found, key=str)}

    def arrays(self) -> list[str]:
        """The names of its data, such as c in c[i]."""
        parts = (scope.expressions() + term.expressions() for scope, term in self.scoped_terms())
        entries = (part.atoms(sympy.Indexed) for part in chain.from_iterable(parts))
        return sorted(set(map(name_of, chain.from_iterable(entries))))

    def names(self) -> set[str]:
        """All that an index may not be called."""
        parts: list[Declared | IndexedConstraint] = [*self.variables, *self.constraints]
        return {*self.parameters(), *self.arrays(), *(part.name for part in parts)}


def name_of(variable: Expression) -> str:
    return str(variable.base.name if isinstance(variable, sympy.Indexed) else variable.name)


def indices_of(variable: Expression | None) -> tuple[Expression, ...]:
    return tuple(variable.indices) if isinstance(variable, sympy.Indexed) else ()


def entry(name: str, indices: tuple[Expression, ...]) -> Expression:
    return sympy.IndexedBase(name)[indices] if indices else sympy.Symbol(name)


def index_named(name: str) -> Expression:
    """We assume nothing of an index but that it is whole, since its range may start anywhere."""
    return sympy.Symbol(name, integer=True)


def fresh_index(taken: Collection[str], *preferred: str) -> Expression:
    names = chain(preferred, "jklsuvw", (f"j{number}" for number in count(1)))
    return index_named(next(name for name in names if name not in taken))


def symbols_in(*expressions: Expression) -> set[Expression]:
    """The free symbols, less the names of arrays, which SymPy counts too."""
    found = set()
    for expression in expressions:
        labels = {one.base.label for one in expression.atoms(sympy.Indexed)}
        found |= {one for one in expression.free_symbols if one.is_Symbol} - labels
    return found


def substituted(expression: Expression, values: Mapping[Expression, Expression]) -> Expression:
    """All at once. A sum inside first gets a new index, if a value has one of the same name."""
    touched = {one.name for one in symbols_in(*values, *values.values())}
    inner = {index for total in expression.atoms(sympy.Sum) for index in total.variables}
    for index in sorted((one for one in inner if one.name in touched), key=str):
        fresh = fresh_index(touched | {one.name for one in expression.atoms(sympy.Symbol)})
        sums = (total for total in expression.atoms(sympy.Sum) if index in total.variables)
        expression = expression.xreplace({total: _renamed(total, index, fresh) for total in sums})
    return expression.xreplace(values)


def _renamed(total: Expression, index: Expression, fresh: Expression) -> Expression:
    """SymPy lists the innermost range first. The limits of this one are outside its reach."""
    place = total.variables.index(index)
    inner = [limit.xreplace({index: fresh}) for limit in total.limits[:place]]
    own = (fresh, *total.limits[place][1:])
    return sympy.Sum(
        total.function.xreplace({index: fresh}), *inner, own, *total.limits[place + 1 :]
    )
