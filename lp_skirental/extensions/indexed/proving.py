"""That a formula is a feasible dual solution at every size, and the value that it proves."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import sympy

from .form import Expression, IndexedForm, Scope, Term, indices_of, name_of, substituted
from .in_range import first_doubtful
from .powers import CannotProve, Powers, bases_in
from .printing import TEXT
from .regions import Inequalities, conditions_of, implies, split, without_spares
from .sums import Summand, Summer, Telescope
from .transposing import transposed


class ProvedCase(NamedTuple):
    """On this region, the sign of a dual variable or a dual constraint holds with this slack."""

    about: Expression
    is_sign: bool
    region: Inequalities
    slack: Expression


class Prover:
    """For every size from `least` on. Each method raises CannotProve, or proves what it returns."""

    def __init__(
        self,
        form: IndexedForm,
        guess: Mapping[str, Expression],
        sizes: Sequence[Expression],
        least: int,
    ) -> None:
        self.form, self.dual = form, transposed(form)
        self.guess, self.sizes = guess, sizes
        self.known = tuple(size - least for size in sizes)
        self.telescopes: list[Telescope] = []
        self.bases = bases_in(*guess.values())

    def feasibility(self) -> list[ProvedCase]:
        doubtful = first_doubtful(self.form, self.known)
        if doubtful is not None:  # then the primal may not exist at every size
            raise CannotProve(f"{TEXT(doubtful)} may be out of range")
        claims = []
        for variable, sign, scope in self.dual.variables:
            term = Term(sympy.Integer(sign or 1), variable)
            for region, slack, side in self._signs([term], scope):
                if sign and side not in (0, 1):
                    raise CannotProve(f"the sign of {TEXT(variable)} is not settled")
                if sign:
                    claims.append(ProvedCase(variable, True, region, slack))
        for constraint in self.dual.constraints:
            terms = [t.negated if constraint.sense == "<=" else t for t in constraint.terms]
            for region, slack, side in self._signs(terms, constraint.scope):
                if side not in ((0,) if constraint.sense == "=" else (0, 1)):
                    raise CannotProve(
                        f"the dual constraint of {TEXT(constraint.variable)} has the slack "
                        f"{TEXT(slack)}, whose sign is not settled"
                    )
                claims.append(ProvedCase(constraint.variable, False, region, slack))
        return claims

    def value(self, least: int) -> Expression:
        """In closed form. That may need a later start."""
        summer = Summer(tuple(size - least for size in self.sizes), self.sizes)
        cases = summer.cases(self._summands(self.dual.objective, summer))
        if len(cases) > 1:
            raise CannotProve("the value has cases")
        value = Powers(summer.known, self.sizes).tidy(cases[0].value, self.bases)
        self.telescopes += summer.telescopes
        return value

    def _signs(
        self, terms: Iterable[Term], scope: Scope
    ) -> Iterable[tuple[Inequalities, Expression, int | None]]:
        """Each case's region, the terms' sum there, and its sign if we can tell. A condition of
        the scope that is not affine is left out, so that we prove more than we must."""
        own, _ = split(conditions_of(scope))
        summer = Summer(self.known + own, self.sizes)
        cases = summer.cases(self._summands(terms, summer))
        self.telescopes += summer.telescopes
        for case, formula in cases:
            region, solved = _without_equations(summer.known + case, self.sizes)
            powers, formula = Powers(region, self.sizes), formula.xreplace(solved)
            sign = powers.sign(formula)
            shown = tuple(
                one for one in without_spares(summer.known + case) if one not in self.known
            )
            yield shown, powers.tidy(formula, self.bases), sign and sign.side

    def _summands(self, terms: Iterable[Term], summer: Summer) -> list[Summand]:
        return [
            one
            for term in terms
            for one in summer.over(term.scope, with_guess(term, self.dual, self.guess))
        ]


def with_guess(term: Term, dual: IndexedForm, guess: Mapping[str, Expression]) -> Expression:
    """What a term of the dual sums."""
    if term.variable is None:
        return term.coefficient
    [own] = (one.variable for one in dual.variables if one.name == name_of(term.variable))
    there = dict(zip(indices_of(own), indices_of(term.variable), strict=True))
    return term.coefficient * substituted(guess[name_of(own)], there)


def _without_equations(
    region: Inequalities, sizes: Sequence[Expression]
) -> tuple[Inequalities, dict[Expression, Expression]]:
    """Where the region has i = n, say, we put n for i."""
    for inequality in region:
        symbols = [one for one in inequality.free_symbols if abs(inequality.coeff(one)) == 1]
        if symbols and implies(region, -inequality):
            symbol = min(symbols, key=lambda one: (one in sizes, one.name))
            step = {symbol: symbol - inequality / inequality.coeff(symbol)}
            rest = (one.xreplace(step) for one in region)
            smaller, solved = _without_equations(
                tuple(one for one in rest if not one.is_number), sizes
            )
            return smaller, solved | {symbol: step[symbol].xreplace(solved)}
    return region, {}
