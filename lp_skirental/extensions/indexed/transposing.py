"""The dual of an LP with indices, with the textbooks' signs.

To find the dual constraint of x[a], take each term in x, solve its indices for a, and sum over
the indices that are left. Then drop each condition that the others imply, and turn what remains
into the limits of those sums.
"""

from collections.abc import Iterable, Iterator

import sympy

from .form import (
    Declared,
    Expression,
    IndexedConstraint,
    IndexedForm,
    IndexRange,
    Scope,
    Sense,
    Term,
    fresh_index,
    indices_of,
    name_of,
)
from .in_range import refuse_out_of_range
from .regions import (
    Inequalities,
    as_conditions,
    bounds_on,
    conditions_of,
    declared_signs,
    implies,
    limit_conditions,
    split,
)

_SENSES: dict[int, Sense] = {1: "<=", -1: ">=", 0: "="}


def dual_sign(form: IndexedForm, constraint: IndexedConstraint) -> int:
    """That of the constraint's dual variable, or 0 if it is free."""
    sign = {">=": 1, "<=": -1, "=": 0}[constraint.sense]
    return -sign if form.maximise else sign


def transposed(form: IndexedForm) -> IndexedForm:
    refuse_out_of_range(form)
    objective = [term for term in form.objective if term.variable is None]
    for constraint in form.constraints:
        for term in constraint.terms:
            if term.variable is None:
                scope = constraint.scope.around(term.scope)
                objective.append(Term(-term.coefficient, constraint.variable, scope))
    variables = (Declared(c.variable, dual_sign(form, c), c.scope) for c in form.constraints)
    constraints = (_dual_constraint(form, declared) for declared in form.variables)
    return IndexedForm(not form.maximise, tuple(objective), tuple(variables), tuple(constraints))


def _dual_constraint(form: IndexedForm, declared: Declared) -> IndexedConstraint:
    column = _Column(form, declared)
    left = [
        term
        for constraint in form.constraints
        for term in column.of(constraint.terms, constraint.scope, constraint.variable)
    ]
    right = list(column.of(form.objective, Scope(), None))
    if not right:  # with no cost, the negative terms read better on the other side
        right = [term.negated for term in left if term.coefficient.could_extract_minus_sign()]
        left = [term for term in left if not term.coefficient.could_extract_minus_sign()]
        if not left:
            left, right = [term.negated for term in right], []
    sense = _SENSES[-declared.sign if form.maximise else declared.sign]
    return IndexedConstraint(declared.variable, tuple(left), sense, tuple(right), declared.scope)


class _Column:
    """Reads one variable's coefficients downwards."""

    def __init__(self, form: IndexedForm, declared: Declared) -> None:
        self.declared = declared
        self.known, self.known_otherwise = split(conditions_of(declared.scope))
        self.sizes = set(form.parameters().values())
        self.known += declared_signs(self.sizes)
        self.taken = form.names() | {index.name for index in declared.scope.indices}

    def of(self, terms: Iterable[Term], outer: Scope, weight: Expression | None) -> Iterator[Term]:
        for term in terms:
            if term.variable is not None and name_of(term.variable) == self.declared.name:
                found = self._solved(term, outer, weight)
                if found is not None:
                    yield found

    def _solved(self, term: Term, outer: Scope, weight: Expression | None) -> Term | None:
        """None if the term is always 0."""
        scope = outer.around(term.scope)
        # The term's indices get names that nothing else has, until we know which of them remain.
        hidden = {i: sympy.Symbol(f"{i.name}'", integer=True) for i in scope.indices}
        found = Term(term.coefficient, weight, scope).substituted(hidden)
        written = indices_of(term.substituted(hidden).variable)
        solved: dict[Expression, Expression] = {}
        conditions = []
        for index, wanted in zip(written, indices_of(self.declared.variable), strict=True):
            gap = (index.xreplace(solved) - wanted).expand()
            # The innermost is solved for, so that no outer range comes to depend on an inner one.
            unknown = [one for one in found.scope.indices if gap.has(one)][-1:]
            if unknown and gap.diff(unknown[0]) in (1, -1):
                step = {unknown[0]: unknown[0] - gap / gap.diff(unknown[0])}
                solved = {one: value.xreplace(step) for one, value in solved.items()} | step
            else:
                conditions.append(sympy.Eq(index, wanted, evaluate=False))
        found = found._replace(scope=found.scope.around(Scope((), tuple(conditions))))
        remaining = [one for one in found.scope.indices if one not in solved]
        swapped = [name.name for name, one in hidden.items() if one in solved]
        names: dict[Expression, Expression] = {}
        for one in remaining:
            taken = self.taken | {name.name for name in names.values()}
            names[one] = fresh_index(taken, one.name.removesuffix("'"), *swapped)
        found = found.substituted(solved).substituted(names)
        tidied = self._tidied(
            found.scope, list(names.values()), [i in remaining for i in hidden.values()]
        )
        return None if tidied is None else found._replace(scope=tidied)

    def _tidied(self, scope: Scope, indices: list[Expression], stays: list[bool]) -> Scope | None:
        """A range whose index was solved for is now a condition."""
        conditions = list(scope.conditions)
        own = {}
        for bounds, is_summed in zip(scope.ranges, stays, strict=True):
            if is_summed and split(limit_conditions(*bounds))[1]:
                own[bounds.symbol] = bounds  # it is not affine, so it stays as it is
            else:
                conditions += limit_conditions(*bounds)
        region, others = split(conditions)
        if implies(self.known + region, sympy.S.NegativeOne):
            return None
        free = [index for index in indices if index not in own]
        for inequality in region:
            rest = tuple(one for one in region if one != inequality)
            if implies(self.known + rest, inequality) and _is_bounded(rest, free, indices):
                region = rest
        ranges = []
        for index in reversed(indices):
            if index in own:
                ranges.append(own[index])
                continue
            bounding = _bounding(region, index, indices)
            ranges.append(_range(index, bounding))
            region = tuple(one for one in region if one not in bounding)
        others = tuple(one for one in others if one not in self.known_otherwise)
        return Scope(tuple(reversed(ranges)), (*as_conditions(region, self.sizes), *others))


def _bounding(region: Inequalities, index: Expression, indices: list[Expression]) -> Inequalities:
    """Those in which this index is the innermost."""
    inner = indices[indices.index(index) + 1 :]
    return tuple(one for one in region if one.has(index) and not one.free_symbols & set(inner))


def _is_bounded(region: Inequalities, free: list[Expression], indices: list[Expression]) -> bool:
    return all(all(bounds_on(index, _bounding(region, index, indices))) for index in free)


def _range(index: Expression, bounding: Inequalities) -> IndexRange:
    lows, highs = bounds_on(index, bounding)
    return IndexRange(
        index, sympy.Max(*map(sympy.ceiling, lows)), sympy.Min(*map(sympy.floor, highs))
    )
