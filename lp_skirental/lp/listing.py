"""Any LP as lines to read. Its names are the user's, so they stay text."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from ..core.document import Table
from ..core.rationals import from_gmp
from ..core.words import number, shorten, table_rows
from .general import Bound, GeneralLP, LPRow, LPVariable

MOST_LINES, _MOST_TERMS = 24, 8
_LATEX = {
    "<=": r"\le",
    ">=": r"\ge",
    "...": r"\dots",
    "≈": r"\approx ",
    " is free": r"\text{ free}",
}


def exact(value: Fraction) -> str:
    return number(from_gmp(value), longest=21)


def added(terms: Mapping[int, Fraction], variables: Sequence[LPVariable]) -> str:
    def term(j: int) -> str:
        factor = "" if abs(terms[j]) == 1 else f"{exact(abs(terms[j]))} "
        return f"{'-' if terms[j] < 0 else '+'} {factor}{variables[j].name}"

    used = [j for j, a in terms.items() if a]
    text = " ".join(shorten(used, _MOST_TERMS, term, "+ ..."))
    return "0" if not used else text[2:] if text[0] == "+" else f"-{text[2:]}"


def between(lower: Bound, middle: str, upper: Bound) -> str:
    if lower is None:
        return f"{middle} is free" if upper is None else f"{middle} <= {exact(upper)}"
    if upper is None or lower == upper:
        return f"{middle} {'>=' if upper is None else '='} {exact(lower)}"
    return f"{exact(lower)} <= {middle} <= {exact(upper)}"


def row_text(row: LPRow, lp: GeneralLP) -> str:
    return between(row.lower, added(row.terms, lp.variables), row.upper)


def goal(lp: GeneralLP) -> tuple[str, str]:
    left = added(dict(enumerate(variable.cost for variable in lp.variables)), lp.variables)
    constant = f" {'-' if lp.constant < 0 else '+'} {exact(abs(lp.constant))}"
    return "maximise" if lp.maximise else "minimise", left + constant * bool(lp.constant)


def listing(lp: GeneralLP) -> Table:
    rows = table_rows(lp.rows, lambda row: (row.name, row_text(row, lp)), MOST_LINES)
    kinds: dict[tuple[Bound, Bound], list[str]] = {}
    for variable in lp.variables:
        kinds.setdefault(variable[1:3], []).append(variable.name)

    def bounds(pair: tuple[Bound, Bound]) -> tuple[str, str]:
        return "bounds", between(
            pair[0], ", ".join(shorten(kinds[pair], _MOST_TERMS, str, "...")), pair[1]
        )

    return Table(None, [goal(lp), *rows, *table_rows([*kinds], bounds, MOST_LINES)])


def as_latex(lp: GeneralLP) -> str:
    """For Jupyter. A name such as f_3 is set as a symbol, and any other as text."""

    def symbol(name: str) -> str:
        if match := re.fullmatch(r"([a-zA-Z])(?:_(\d+)|\[([\d,]+)\])?", name):
            return f"{match[1]}_{{{match[2] or match[3]}}}" if match.lastindex != 1 else name
        return r"\lambda" if name == "lambda" else as_text(name)

    def as_text(name: str) -> str:
        return r"\text{" + re.sub(r"[^a-zA-Z0-9(),.\[\]]", " ", name) + "}"

    # Each variable is first written as a number between two marks that no formula has.
    marked = replace(lp, variables=[v._replace(name=f"@{j}@") for j, v in enumerate(lp.variables)])
    lines = []
    for label, formula in listing(marked).rows:
        formula = re.sub(r"(\d+)/(\d+)", r"\\tfrac{\1}{\2}", formula)
        for plain, typeset in _LATEX.items():
            formula = formula.replace(plain, typeset)
        formula = re.sub(
            r"@(\d+)@", lambda match: symbol(lp.variables[int(match[1])].name), formula
        )
        lines.append(f"&{as_text(label)} && {formula}")
    return "$$\\begin{aligned}" + r" \\ ".join(lines) + "\\end{aligned}$$"
