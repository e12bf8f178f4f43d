"""Any LP as lines to read. Its names are the user's, so they stay text."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from ..core.displays import latex_name, latex_text
from ..core.document import Table, as_math
from ..core.linear_text import added, between, exact, plus, times
from ..core.words import shorten, table_rows
from .general import Bound, GeneralLP, LPRow, LPVariable

MOST_LINES, _MOST_TERMS = 24, 8


def left_side(terms: Mapping[int, Fraction], variables: Sequence[LPVariable]) -> str:
    def term(j: int) -> str:
        name = variables[j].name
        return times(terms[j], f"({name})" if name.startswith("-") else name)

    return added([j for j, a in terms.items() if a], term, _MOST_TERMS)


def row_text(row: LPRow, lp: GeneralLP) -> str:
    return between(row.lower, left_side(row.terms, lp.variables), row.upper)


def goal(lp: GeneralLP) -> tuple[str, str]:
    text = left_side(dict(enumerate(variable.cost for variable in lp.variables)), lp.variables)
    if lp.constant:
        text = plus([text, ("-" if lp.constant < 0 else "") + exact(abs(lp.constant))])
    return "maximise" if lp.maximise else "minimise", text


def listing(lp: GeneralLP) -> Table:
    rows = table_rows(lp.rows, lambda row: (row.name, row_text(row, lp)), MOST_LINES)
    with_bounds: dict[tuple[Bound, Bound], list[str]] = {}
    for variable in lp.variables:
        with_bounds.setdefault((variable.lower, variable.upper), []).append(variable.name)

    def show(bounds: tuple[Bound, Bound]) -> tuple[str, str]:
        names = ", ".join(shorten(with_bounds[bounds], _MOST_TERMS, str, "..."))
        return "bounds", between(bounds[0], names, bounds[1])

    return Table(None, [goal(lp), *rows, *table_rows(list(with_bounds), show, MOST_LINES)])


def as_latex(lp: GeneralLP, symbols: Mapping[str, str]) -> str:
    """For Jupyter. A name such as f_3, or one that has a symbol, is set as mathematics."""

    def typeset(mark: re.Match[str]) -> str:
        name = lp.variables[int(mark[1])].name
        if name in symbols:
            return as_math(symbols[name])
        return latex_name(name)

    # Each variable is first written as a number between two marks that no formula has.
    marked = replace(lp, variables=[v._replace(name=f"@{j}@") for j, v in enumerate(lp.variables)])
    lines = []
    for label, formula in listing(marked).rows:
        formula = re.sub(r"@(\d+)@", typeset, as_math(formula))
        lines.append(f"&{latex_text(label)} && {formula}")
    return "$$\\begin{aligned}" + r" \\ ".join(lines) + "\\end{aligned}$$"
