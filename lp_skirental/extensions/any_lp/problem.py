"""Any LP, as a question that can be solved and proved."""

from fractions import Fraction
from functools import cache
from typing import Self

from gmpy2 import mpq

from ...core import limits
from ...core.document import Document
from ...core.errors import InputError
from ...core.rationals import fraction_text, quote, to_fraction
from ...core.words import Data, counted
from ...lp.general import GeneralLP, LPRow, LPVariable
from ...lp.listing import listing
from ...problems.question import Question
from ...problems.statements import entries


class LinearProgram(Question):
    kind = "lp"
    limits = {"solve": limits.ANY_LP}  # noqa: RUF012
    _cannot = {"page": "the page is for problems with tails; for an LP, leave out --html"}  # noqa: RUF012

    def __init__(self, lp: GeneralLP) -> None:
        self.lp = lp

    @property
    def size(self) -> int:
        return self.lp.size

    def __str__(self) -> str:
        sizes = counted(len(self.lp.variables), "variable"), counted(len(self.lp.rows), "row")
        return (
            f"an LP to {'maximise' if self.lp.maximise else 'minimise'}, with {' and '.join(sizes)}"
        )

    def __repr__(self) -> str:
        return f"<LinearProgram: {self}>"

    def describe(self) -> Document:
        return Document([listing(self.lp)])

    def as_json(self) -> Data:
        lp = self.lp
        return {
            "maximise": lp.maximise,
            "variable_count": len(lp.variables),
            "row_count": len(lp.rows),
        }

    def statement(self) -> Data:
        lp, names = self.lp, [variable.name for variable in self.lp.variables]
        text = cache(lambda number: None if number is None else fraction_text(number))
        return {
            "maximise": lp.maximise,
            "constant": text(lp.constant),
            "variables": [
                [v.name, text(v.lower), text(v.upper), text(v.cost)] for v in lp.variables
            ],
            "constraints": [
                [name, text(lower), text(upper), {names[j]: text(a) for j, a in terms.items()}]
                for name, lower, upper, terms, _ in lp.rows
            ],
        }

    @classmethod
    def from_statement(cls, statement: Data) -> Self:
        @cache
        def number(text: str | None) -> Fraction:
            return None if text is None else mpq(to_fraction(text, "a number of the LP"))  # type: ignore[return-value]

        given = entries(statement, ["maximise", "constant", "variables", "constraints"])
        try:
            variables = [LPVariable(name, *map(number, rest)) for name, *rest in given["variables"]]  # type: ignore[arg-type]
            place = {variable.name: j for j, variable in enumerate(variables)}
            rows = [
                LPRow(
                    name,
                    number(low),
                    number(high),
                    {place[v]: number(a) for v, a in terms.items() if number(a)},
                )
                for name, low, high, terms in given["constraints"]
            ]
        except (TypeError, KeyError, ValueError, AttributeError) as error:
            raise InputError(
                f"its LP is malformed ({quote(error)}); write it as .lp or .mps"
            ) from None
        return cls(GeneralLP(variables, rows, given["maximise"] is True, number(given["constant"])))
