"""What a guess proves about an LP with indices: at every size, or at those that we checked."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from typing import Any

import sympy

from ...core.displays import Display, DisplayLine, Displays
from ...core.document import Block, Heading
from ...core.errors import InputError
from ...core.rationals import to_whole
from ...problems.any_lp.bounds import DualBound, bound_by_prices
from ...problems.any_lp.problem import LinearProgram
from .checking import check_sizes, prices_at
from .data import GivenValues
from .evaluating import compiled, rational
from .form import Expression, IndexedForm, Scope, symbols_in
from .guesses import read_guesses
from .powers import CannotProve
from .printing import LATEX, TEXT, Writer, displayed, scope_text
from .problem import IndexedLP
from .proving import ProvedCase, Prover, with_guess
from .regions import as_conditions
from .transposing import transposed


def bound_every_size(
    lp: IndexedLP, given: Mapping[Any, Any], at: Mapping[str, Any], sizes: Sequence[int] | None
) -> DualBound:
    form = lp.form
    guess = read_guesses(given, form)
    unfixed = {name: symbol for name, symbol in form.parameters().items() if name not in at}
    names = [name for name, symbol in unfixed.items() if symbol.is_integer]
    if not names:
        if sizes is not None:
            raise InputError("no size of this LP is left open; leave out sizes")
        whole, prices = prices_at(form, guess, at)
        return bound_by_prices(LinearProgram(whole), prices)
    formulas = {name: one.formula for name, one in guess.items() if one.formula is not None}
    # A number that stands only in right-hand sides has no part in the dual's constraints.
    spare = {name: 1 for name in unfixed if name not in names + _needed(form, formulas)}
    listed = None if sizes is None else sorted({to_whole(n, "a size", least=0) for n in sizes})
    if listed == []:
        raise InputError("there are no sizes to check; give some")
    checked, broken = check_sizes(form, guess, {**spare, **at}, names, listed)
    answer = DualBound(
        instance=lp, side="upper" if form.maximise else "lower", checked=tuple(checked)
    )
    every = ", ".join(names)
    if broken:
        return replace(answer, broken=broken)
    said = (
        f"The guess is feasible for the dual at each {every} {_listed(checked)}, in exact "
        "arithmetic."
    )
    if any(one.formula is None for one in guess.values()):
        why = "it branches in Python. A formula, with Piecewise for its cases, may be proved"
        return replace(answer, _blocks=(said, f"It is not proved for every {every}, since {why}."))

    first = GivenValues(form, {**spare, **at, **dict.fromkeys(names, checked[0])}).place
    numbers = {s: sympy.sympify(first[n]) for n, s in form.parameters().items() if n in at}
    form = form.substituted(numbers)
    formulas = {name: formula.xreplace(numbers) for name, formula in formulas.items()}
    value = _as_a_sum(transposed(form), formulas)
    try:
        prover, claims, start = _first_proof(form, formulas, [unfixed[n] for n in names], checked)
    except CannotProve as obstacle:
        why = f"It is not proved for every {every}, since {obstacle}."
        return replace(answer, value=value, _blocks=(said, why))
    least = checked[0] if len(names) == 1 else start
    value = _closed(prover, value, least)
    blocks = tuple(_proof(prover, claims, value, least, start, said))
    return replace(answer, value=value, proved=True, holds_from=least, _blocks=blocks)


def _needed(form: IndexedForm, formulas: Mapping[str, Expression]) -> list[str]:
    parts = list(formulas.values())
    for scope, term in form.scoped_terms():
        parts += scope.expressions() + (term.expressions() if term.variable is not None else [])
    return [symbol.name for symbol in symbols_in(*parts)]


def _first_proof(
    form: IndexedForm,
    guess: Mapping[str, Expression],
    sizes: Sequence[Expression],
    checked: Sequence[int],
) -> tuple[Prover, list[ProvedCase], int]:
    """Small sizes are often special, and the exact check covers them. So we may start later."""
    run = list(takewhile(lambda pair: pair[1] == checked[0] + pair[0], enumerate(checked)))
    starts = [size for _, size in run[:3]]
    if len(sizes) == 1:
        starts.append(checked[0] + len(run))
    for start in starts:
        prover = Prover(form, guess, sizes, start)
        try:
            return prover, prover.feasibility(), start
        except CannotProve as error:
            obstacle = error
    raise obstacle


def _as_a_sum(dual: IndexedForm, guess: Mapping[str, Expression]) -> Expression:
    total = sympy.S.Zero
    for term in dual.objective:
        summand = sympy.Piecewise(
            (with_guess(term, dual, guess), sympy.And(*term.scope.conditions)), (0, True)
        )
        limits = [tuple(bounds) for bounds in reversed(term.scope.ranges)]
        total += sympy.Sum(summand, *limits) if limits and summand != 0 else summand
    return total


def _closed(prover: Prover, total: Expression, least: int) -> Expression:
    """The closed form, if it is also right at the small sizes that its proof leaves out."""
    sizes = [size.name for size in prover.sizes]
    for start in range(least, least + (4 if len(sizes) == 1 else 1)):
        with suppress(CannotProve, ZeroDivisionError):
            closed = prover.value(start)
            ours, theirs = compiled(closed), compiled(total)
            others = {symbol.name: symbol for symbol in symbols_in(total, closed)}
            places = (others | dict.fromkeys(sizes, n) for n in range(least, start + 2))
            if all(rational(ours(place) - theirs(place)) == 0 for place in places):
                return closed
    return total


def _listed(sizes: Sequence[int]) -> str:
    if len(sizes) == sizes[-1] - sizes[0] + 1:
        return f"from {sizes[0]} to {sizes[-1]}"
    return f"in {', '.join(map(str, sizes))}"


def _proof(
    prover: Prover,
    claims: Sequence[ProvedCase],
    value: Expression,
    least: int,
    start: int,
    checked: str,
) -> Iterator[Block]:
    every = ", ".join(map(str, prover.sizes))

    def guessed(write: Writer) -> Iterator[DisplayLine]:
        for declared in prover.dual.variables:
            formula = write.relation(
                write(declared.variable), "=", write(prover.guess[declared.name])
            )
            yield DisplayLine("", formula, scope_text(declared.scope, write))

    def telescopes(write: Writer) -> Iterator[DisplayLine]:
        for index, term, antidifference in dict.fromkeys(prover.telescopes):
            yield DisplayLine("to sum", write(term))
            yield DisplayLine("take", f"G({write(index)}) = {write(antidifference)}")

    def slacks(write: Writer) -> Iterator[DisplayLine]:
        for about, is_sign, region, slack in claims:
            formula = write(slack) if slack == 0 else write.relation(write(slack), ">=", "0")
            where = scope_text(Scope((), tuple(as_conditions(region, prover.sizes))), write)
            yield DisplayLine("sign" if is_sign else "slack", formula, where, f"({write(about)})")

    def result(write: Writer) -> Iterator[DisplayLine]:
        sense = "<=" if prover.form.maximise else ">="
        yield DisplayLine("optimum", write.relation("", sense, write(value)).strip())

    def shown(lines: Any) -> Displays:
        return Displays([Display(list(lines(TEXT)), list(lines(LATEX)))])

    yield Heading("1. The dual, and the guess")
    yield Displays([displayed(prover.dual)])
    if prover.dual.variables:
        yield shown(guessed)
    yield Heading("2. The guess is feasible")
    yield checked
    if prover.telescopes:
        yield (
            "Each sum in the dual telescopes, since its term is the rise of this G from one "
            "index to the next."
        )
        yield shown(telescopes)
    if claims:
        yield (
            f"For every {every} >= {start}, that leaves each dual variable, taken with its sign, "
            "and the slack of each dual constraint, as follows. To see the sign of a factor, "
            "write it in the distances from the indices to their limits. Its coefficients then "
            "all have one sign."
        )
        yield shown(slacks)
    yield Heading("3. The bound")
    yield f"By weak duality, for every {every} >= {least}:"
    yield shown(result)
