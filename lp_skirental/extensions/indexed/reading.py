"""From what a user wrote in SymPy to flat terms. Whatever is not an LP is refused by name."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import sympy
from sympy.logic.boolalg import Boolean, BooleanAtom

from ...core.errors import InputError
from ...core.rationals import quote
from ...lp.libraries.numbers import NumberReader
from .form import (
    Declared,
    Expression,
    IndexedConstraint,
    IndexedForm,
    IndexRange,
    Scope,
    Sense,
    Term,
    entry,
    fresh_index,
    index_named,
    indices_of,
    name_of,
    symbols_in,
)

_SENSES: dict[str, Sense] = {"<=": "<=", ">=": ">=", "==": "="}
_ALREADY_DECIDED = (
    "SymPy has already decided it. Write an equation as Eq(a, b), and declare no variable or index "
    "nonnegative or positive if you compare it with 0"
)


def read_form(
    goal: Any, maximise: bool, variables: Iterable[Any], constraints: Mapping[str, Any]
) -> IndexedForm:
    if not isinstance(constraints, Mapping):
        raise InputError("the constraints must be a dict, from the name of each dual variable")
    if not isinstance(variables, list | tuple) or not variables:
        raise InputError("the variables must be a list, such as [(x[i] >= 0, (i, 1, n))]")
    objective = to_expression(goal, "the objective")
    declared = [_parts(given, f"variable {k}") for k, given in enumerate(variables, 1)]
    stated = {name: _parts(given, f"the constraint {name}") for name, given in constraints.items()}
    everything = [objective, *declared, *stated.values()]
    ours = _our_symbols(everything)
    listed = tuple(_declared(parts.xreplace(ours)) for parts in declared)
    reader = _TermReader(listed, {symbol.name for symbol in ours})
    form = IndexedForm(
        maximise,
        reader.terms(objective.xreplace(ours), Scope(), "the objective"),
        listed,
        tuple(reader.constraint(name, parts.xreplace(ours)) for name, parts in stated.items()),
    )
    _require_good_names(form)
    return form


def to_expression(given: Any, what: str) -> Expression:
    """A float counts as the decimal that was typed. Text is never evaluated."""
    if isinstance(given, Fraction):
        return sympy.Rational(given)
    try:
        expression = sympy.sympify(given, strict=True)
    except sympy.SympifyError:
        raise InputError(f"{what} is {quote(given)}; write a SymPy expression") from None
    if not isinstance(expression, sympy.Basic) or expression.has(
        sympy.nan, sympy.zoo, sympy.oo, -sympy.oo
    ):
        raise InputError(f"{what} is {quote(given)}; write a SymPy expression that is finite")
    reader = NumberReader()
    read = {number: reader.number(float(number)) for number in expression.atoms(sympy.Float)}
    if reader.rounded:
        raise InputError(
            f"{what} has the rounded number {next(iter(reader.rounded))}; write a fraction as "
            "sympy.Rational(1, 3), and a constant as sympy.E or sympy.sqrt(2)"
        )
    return expression.xreplace({number: sympy.Rational(str(read[number])) for number in read})


def _parts(given: Any, what: str) -> Expression:
    """A statement, and then its ranges and conditions."""
    parts = given if isinstance(given, tuple | list) else [given]
    if not parts:
        raise InputError(f"{what} is empty")
    if any(isinstance(part, bool | BooleanAtom) for part in parts):
        raise InputError(f"{what} has a part that is just True or False: {_ALREADY_DECIDED}")
    return sympy.Tuple(*(to_expression(part, what) for part in parts))


def _our_symbols(everything: Sequence[Expression]) -> dict[Expression, Expression]:
    """One symbol for each name. An index is whole, and so is a size that a limit counts up to."""
    ranges = [one for part in everything for one in part.atoms(sympy.Tuple) if _is_a_range(one)]
    indices = {one[0].name for one in ranges}
    limits = (limit.expand() for one in ranges for limit in one[1:])
    sizes = {term for limit in limits for term in limit.as_coefficients_dict() if term.is_Symbol}
    labels = {one.base.label for part in everything for one in part.atoms(sympy.Indexed)}
    symbols = {one for part in everything for one in part.atoms(sympy.Symbol)}
    chosen: dict[str, Expression] = {}
    for symbol in sorted(symbols, key=sympy.default_sort_key):
        if not symbol.name.isidentifier():
            raise InputError(
                f"the name {quote(symbol.name)} must be letters, digits and underscores"
            )
        if symbol.name in indices and symbol not in labels:
            chosen[symbol.name] = index_named(symbol.name)
        elif chosen.setdefault(symbol.name, symbol) != symbol:
            raise InputError(f"two different symbols are called {symbol.name}; rename one")
    for symbol in sizes:
        if symbol.name not in indices and not symbol.is_integer:
            signs = {
                key: True for key in ("positive", "nonnegative") if symbol.assumptions0.get(key)
            }
            chosen[symbol.name] = sympy.Symbol(symbol.name, integer=True, **signs)
    clash = sorted(indices & {label.name for label in labels})
    if clash:
        raise InputError(f"{clash[0]} names both an index and an array; rename one")
    return {symbol: chosen[symbol.name] for symbol in symbols}


def _is_a_range(given: Expression) -> bool:
    is_triple = isinstance(given, sympy.Tuple) and len(given) == 3
    return (
        is_triple
        and given[0].is_Symbol
        and all(isinstance(one, sympy.Expr) for one in given)
        and not given[0].is_Indexed
    )


def _scope(parts: Sequence[Expression], what: str) -> tuple[Scope, tuple[Expression, ...]]:
    """Also its indices, in the order in which they were written."""
    ranges = [IndexRange(*part) for part in parts if _is_a_range(part)]
    conditions = [part for part in parts if not _is_a_range(part)]
    for part in conditions:
        if not isinstance(part, Boolean) or part.is_Symbol:
            raise InputError(f"{what} has {part}; write a range as (i, 1, n), or a condition")
    written = tuple(one.symbol for one in ranges)
    if len(set(written)) < len(written):
        raise InputError(f"{what} has two ranges for one index")
    ordered: list[IndexRange] = []
    while ranges:
        waiting = {one.symbol for one in ranges}
        ready = [one for one in ranges if not symbols_in(one.low, one.high) & waiting]
        if not ready:
            raise InputError(f"in {what}, the range of {ranges[0].symbol} depends on itself")
        ordered.append(ready[0])
        ranges.remove(ready[0])
    return Scope(tuple(ordered), tuple(conditions)), written


def _declared(parts: Expression) -> Declared:
    variable, sign = parts[0], 0
    if variable.is_Relational and variable.rel_op in ("<=", ">="):
        if variable.lts == 0:
            variable, sign = variable.gts, 1
        elif variable.gts == 0:
            variable, sign = variable.lts, -1
    if not isinstance(variable, sympy.Indexed | sympy.Symbol):
        raise InputError(
            f"the variable {parts[0]} must be written as x[i], x[i] >= 0 or x[i] <= 0; any other "
            "bound is a constraint"
        )
    scope, written = _scope(parts[1:], f"the variable {variable}")
    if Counter(indices_of(variable)) != Counter(written):
        raise InputError(
            f"the variable {variable} needs plain indices, with one range for each, as in "
            "(x[i] >= 0, (i, 1, n))"
        )
    return Declared(variable, sign, scope)


class _TermReader:
    def __init__(self, variables: Sequence[Declared], names: set[str]) -> None:
        self.arity = {one.name: len(indices_of(one.variable)) for one in variables}
        self.names = names

    def constraint(self, name: str, parts: Expression) -> IndexedConstraint:
        what = f"the constraint {name}"
        if not isinstance(name, str) or not name.isidentifier():
            raise InputError(f"the name {quote(name)} must be letters, digits and underscores")
        relation = parts[0]
        if not relation.is_Relational or relation.rel_op not in _SENSES:
            raise InputError(f"{what} is {relation}; write it with <=, >= or Eq")
        scope, written = _scope(parts[1:], what)
        self._require_no_variable(scope.expressions(), what)
        left, right = (self.terms(side, scope, what) for side in relation.args)
        return IndexedConstraint(entry(name, written), left, _SENSES[relation.rel_op], right, scope)

    def terms(self, side: Expression, outer: Scope, what: str) -> tuple[Term, ...]:
        if not isinstance(side, sympy.Expr):
            raise InputError(f"{what} is {side}; write a linear expression")
        found = tuple(self._flattened(side, set(outer.indices), what))
        for term in found:
            self._require_no_variable(term.expressions(), what)
        return found

    def _flattened(self, part: Expression, taken: set[Expression], what: str) -> Iterator[Term]:
        """No sum that it yields runs over one of the indices that are `taken`."""
        if not self._has_variable(part):
            if part != 0 and not (isinstance(part, sympy.Sum) and part.function == 0):
                yield Term(part)
        elif isinstance(part, sympy.Indexed | sympy.Symbol) and name_of(part) in self.arity:
            if len(indices_of(part)) != self.arity[name_of(part)]:
                raise InputError(f"{what} has {part}, with the wrong number of indices")
            yield Term(sympy.S.One, part)
        elif part.is_Add:
            for summand in part.as_ordered_terms():
                yield from self._flattened(summand, taken, what)
        elif part.is_Mul and sum(map(self._has_variable, part.args)) == 1:
            [inner] = filter(self._has_variable, part.args)
            factor = sympy.Mul(*(one for one in part.args if one is not inner))
            factor, conditions = _as_condition(factor)
            for term in self._flattened(inner, taken | symbols_in(part), what):
                scope = Scope((), conditions).around(term.scope)
                yield Term(factor * term.coefficient, term.variable, scope)
        elif isinstance(part, sympy.Sum):
            yield from self._summed(part, taken, what)
        elif isinstance(part, sympy.Piecewise):
            if part.args[-1].cond is not sympy.true:
                raise InputError(f"in {what}, a Piecewise must end with a case such as (0, True)")
            missed: tuple[Expression, ...] = ()
            for value, condition in part.args:
                own = () if condition is sympy.true else (condition,)
                for term in self._flattened(value, taken | symbols_in(part), what):
                    yield term._replace(scope=Scope((), missed + own).around(term.scope))
                missed += (~condition,)
        else:
            raise InputError(f"{what} has the term {part}, which is not linear in the variables")

    def _summed(self, total: Expression, taken: set[Expression], what: str) -> Iterator[Term]:
        *inner, (index, low, high) = total.limits
        body = sympy.Sum(total.function, *inner) if inner else total.function
        if index in taken | symbols_in(low, high):
            fresh = fresh_index(self.names | {one.name for one in taken})
            body, index = body.xreplace({index: fresh}), fresh
        own = Scope((IndexRange(index, low, high),))
        for term in self._flattened(body, taken | {index}, what):
            yield term._replace(scope=own.around(term.scope))

    def _has_variable(self, part: Expression) -> bool:
        return any(symbol.name in self.arity for symbol in part.atoms(sympy.Symbol))

    def _require_no_variable(self, parts: Iterable[Expression], what: str) -> None:
        for part in filter(self._has_variable, parts):
            raise InputError(
                f"{what} has a variable in an index, a limit or a condition, {part}, so it is not "
                "linear"
            )


def _as_condition(factor: Expression) -> tuple[Expression, tuple[Expression, ...]]:
    """A factor that is 0 but in one case is that case's value, under a condition."""
    folded = sympy.piecewise_fold(factor)
    if isinstance(folded, sympy.Piecewise) and folded.args[1:] == ((0, True),):
        return folded.args[0].expr, (folded.args[0].cond,)
    return factor, ()


def _require_good_names(form: IndexedForm) -> None:
    parts: list[Declared | IndexedConstraint] = [*form.variables, *form.constraints]
    parameters = form.parameters()
    scopes = [scope.around(term.scope) for scope, term in form.scoped_terms()]
    indices = {one for scope in scopes for one in scope.indices}
    # A size may stand in an index, as in x[n]. But then it also stands in some limit or condition.
    in_limits = symbols_in(*(one for scope in scopes for one in scope.expressions()))
    in_indices = symbols_in(
        *(one for _, term in form.scoped_terms() for one in indices_of(term.variable))
    )
    for name, symbol in parameters.items():
        if symbol in indices or symbol in in_indices - in_limits:
            raise InputError(
                f"the index {name} is unbound somewhere; sum over it, or give its range"
            )
    names = [*(part.name for part in parts), *parameters, *form.arrays(), *map(str, indices)]
    for name, times in Counter(names).items():
        if times > 1:
            raise InputError(
                f"the name {name} is used twice; each variable, constraint, index and number needs "
                "its own"
            )
