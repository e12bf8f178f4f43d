"""An LP with indices as a reader would write it, in text and in LaTeX."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from ...core.displays import Display, DisplayLine, latex_name
from ...core.linear_text import plus
from .form import Expression, IndexedForm, IndexRange, Scope, Term, name_of, symbols_in

_SIGNS = {1: ">=", -1: "<="}


def _in_reading_order(total: Expression) -> list[Expression]:
    """As in n + t - 1, and 1 - 1/n."""
    terms = total.as_ordered_terms()
    has_fraction = any(not sympy.denom(term).is_number or term.has(sympy.Pow) for term in terms)
    return sorted(terms, key=lambda t: (t.could_extract_minus_sign(), t.is_number != has_fraction))


class TextWriter(StrPrinter):  # type: ignore[misc]
    printmethod = None  # else an array's entry would print itself

    def __call__(self, expression: Expression) -> str:
        return str(self.doprint(expression)).replace("**", "^").replace("*", " ")

    def _as_ordered_terms(self, total: Expression, order: Any = None) -> list[Expression]:
        return _in_reading_order(total)

    def _print_Symbol(self, symbol: Expression) -> str:
        name = str(symbol.name)
        letter = name.removesuffix("_prime")
        if latex_name(letter) == f"\\{letter}":
            spelled = letter.upper().replace("LAMBDA", "LAMDA")
            letter = unicodedata.lookup(
                f"GREEK {'SMALL' if letter.islower() else 'CAPITAL'} LETTER {spelled}"
            )
        return f"{letter}′" if name.endswith("_prime") else letter

    def _print_Indexed(self, entry: Expression) -> str:
        return f"{self(entry.base.label)}_{self._script(*entry.indices)}"

    def _print_Relational(self, relation: Expression) -> str:
        return self.relation(
            self(relation.lhs), relation.rel_op.replace("==", "="), self(relation.rhs)
        )

    def _print_And(self, both: Expression) -> str:
        return " and ".join(
            f"({self(one)})" if isinstance(one, sympy.Or) else self(one) for one in both.args
        )

    def _print_Or(self, either: Expression) -> str:
        return " or ".join(map(self, either.args))

    def _print_Max(self, most: Expression) -> str:
        return f"{type(most).__name__.lower()}({', '.join(map(self, most.args))})"

    _print_Min = _print_Max

    def _print_Piecewise(self, cases: Expression) -> str:
        *first, last = (f"{self(value)} if {self(condition)}" for value, condition in cases.args)
        return f"({', else '.join([*first, last.removesuffix(' if True')])})"

    def _print_Sum(self, total: Expression) -> str:
        ranges = tuple(IndexRange(*limit) for limit in reversed(total.limits))
        return f"({term_text(Term(total.function, None, Scope(ranges)), self)})"

    def _script(self, *parts: Expression) -> str:
        text = ",".join(map(self._tight, parts))
        return text if len(text) == 1 else f"{{{text}}}"

    def _tight(self, part: Expression) -> str:
        return re.sub(r" ([+-]) ", r"\1", self(part))

    def relation(self, left: str, sense: str, right: str) -> str:
        return f"{left} {sense} {right}"

    def product(self, coefficient: Expression, variable: str) -> str:
        """The denominator goes last, as in i p_i/n."""
        numerator, denominator = sympy.fraction(coefficient)
        above = "" if numerator == 1 else f"{self._factor(numerator, 'Add')} "
        below = "" if denominator == 1 else f"/{self._factor(denominator, 'Mul')}"
        return f"{above}{variable}{below}"

    def _factor(self, factor: Expression, loosest: str) -> str:
        text = str(self.parenthesize(factor, PRECEDENCE[loosest]))
        return text.replace("**", "^").replace("*", " ")

    def bracketed(self, text: str) -> str:
        return f"({text})"

    def indicator(self, conditions: Sequence[Expression]) -> str:
        return f"[{', '.join(map(self, conditions))}]"

    def sum_sign(self, bounds: IndexRange, conditions: Sequence[Expression]) -> str:
        sign = f"Σ_{{{self(bounds.symbol)}={self._tight(bounds.low)}}}^{self._script(bounds.high)}"
        return f"{sign} {self.indicator(conditions)}" if conditions else sign


class LatexWriter(LatexPrinter):  # type: ignore[misc]
    printmethod = None

    def __call__(self, expression: Expression) -> str:
        return str(self.doprint(expression))

    def _as_ordered_terms(self, total: Expression, order: Any = None) -> list[Expression]:
        return _in_reading_order(total)

    def _print_Symbol(self, symbol: Expression, style: str = "plain") -> str:
        return latex_name(symbol.name)

    def _print_Indexed(self, entry: Expression) -> str:
        name = latex_name(name_of(entry))
        base = f"{{{name}}}" if "_" in name else name
        return f"{base}_{{{','.join(map(self, entry.indices))}}}"

    def _print_Relational(self, relation: Expression) -> str:
        return self.relation(
            self(relation.lhs), relation.rel_op.replace("==", "="), self(relation.rhs)
        )

    def relation(self, left: str, sense: str, right: str) -> str:
        sign = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne"}.get(sense, sense)
        return f"{left} {sign} {right}"

    def product(self, coefficient: Expression, variable: str) -> str:
        if coefficient == 1:
            return variable
        factor = self(coefficient)
        return rf"{self.bracketed(factor) if coefficient.is_Add else factor} \, {variable}"

    def bracketed(self, text: str) -> str:
        return rf"\left({text}\right)"

    def indicator(self, conditions: Sequence[Expression]) -> str:
        return rf"\mathbf{{1}}[{', '.join(map(self, conditions))}] \,"

    def sum_sign(self, bounds: IndexRange, conditions: Sequence[Expression]) -> str:
        if not conditions:
            return rf"\sum_{{{self(bounds.symbol)}={self(bounds.low)}}}^{{{self(bounds.high)}}}"
        lines = r" \\ ".join([scope_text(Scope((bounds,)), self), *map(self, conditions)])
        return rf"\sum_{{\substack{{{lines}}}}}"


Writer = TextWriter | LatexWriter
TEXT, LATEX = TextWriter(), LatexWriter()


def term_text(term: Term, write: Writer) -> str:
    coefficient, variable, scope = term
    is_negative = _reads_as_negative(coefficient) and (variable is not None or scope != Scope())
    coefficient = -coefficient if is_negative else coefficient
    if variable is not None:
        body = write.product(coefficient, write(variable))
    elif coefficient.is_Add and scope != Scope():
        body = write.bracketed(write(coefficient))
    else:
        body = write(coefficient)
    # Each condition stands with the innermost sum whose index it has.
    signs: list[str] = []
    conditions = list(scope.conditions)
    for bounds in reversed(scope.ranges):
        own = [one for one in conditions if bounds.symbol in symbols_in(one)]
        conditions = [one for one in conditions if one not in own]
        signs.insert(0, write.sum_sign(bounds, own))
    if conditions:
        signs.insert(0, write.indicator(conditions))
    text = " ".join([*signs, body])
    return f"-{text}" if is_negative else text


def _reads_as_negative(coefficient: Expression) -> bool:
    return all(one.as_coeff_Mul()[0] < 0 for one in sympy.Add.make_args(coefficient))


def side_text(terms: Iterable[Term], write: Writer) -> str:
    """What is added comes before what is taken away, and a sum after a single term."""

    def place(term: Term) -> tuple[bool, bool, bool]:
        return _reads_as_negative(term.coefficient), term.variable is None, bool(term.scope.ranges)

    texts = (term_text(term, write) for term in sorted(terms, key=place))
    return plus(re.sub(r"^- ", "-", text) for text in texts)


def scope_text(scope: Scope, write: Writer) -> str:
    parts = []
    for (low, high), same in groupby(scope.ranges, lambda one: (one.low, one.high)):
        indices = ", ".join(write(one.symbol) for one in same)
        parts.append(write.relation(write.relation(write(low), "<=", indices), "<=", write(high)))
    separator = ",  " if write is TEXT else r", \; "
    return separator.join([*parts, *map(write, scope.conditions)])


def displayed(form: IndexedForm) -> Display:
    """Each constraint is followed by its range, and by its dual variable."""

    def lines(write: Writer) -> list[DisplayLine]:
        found = [
            DisplayLine(
                "maximise" if form.maximise else "minimise", side_text(form.objective, write)
            )
        ]
        for variable, left, sense, right, scope in form.constraints:
            formula = write.relation(side_text(left, write), sense, side_text(right, write))
            found.append(DisplayLine("", formula, scope_text(scope, write), f"({write(variable)})"))
        for variable, sign, scope in form.variables:
            free = (
                f"{write(variable)} free" if write is TEXT else rf"{write(variable)} \text{{ free}}"
            )
            formula = write.relation(write(variable), _SIGNS[sign], "0") if sign else free
            found.append(DisplayLine("", formula, scope_text(scope, write)))
        found[1] = found[1]._replace(words="subject to")
        return found

    return Display(lines(TEXT), lines(LATEX))
