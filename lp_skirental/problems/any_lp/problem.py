"""Any LP, as a question that can be solved and proved."""

import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, ClassVar, Self, TypeAlias

from gmpy2 import mpq

from ...core.document import Block, Document
from ...core.errors import InputError
from ...core.limits import ANY_LP, Limit
from ...core.rationals import fraction_text, quote, to_fraction
from ...core.rounded import rounding_from_json, rounding_json, rounding_text
from ...core.words import Data, counted
from ...lp.general import GeneralLP, LPRow, LPVariable
from ...lp.listing import listing
from ..question import Question, Task
from ..statements import entries

Confirm: TypeAlias = Callable[[Sequence[Fraction], Fraction | None], None]


class LinearProgram(Question):
    kind = "lp"
    limits: ClassVar[Mapping[Task, Limit]] = {"solve": ANY_LP}
    _cannot: ClassVar[Mapping[Task, str]] = {
        "page": "the page is for problems with tails; for an LP, leave out --html",
        "method": "an LP of your own is solved exactly; leave out the method",
        "ratios": "this needs a problem with ratios and tails; an LP of your own takes solve, "
        "verify, certify, bound, report, explain, dual, export, plot, and frontier with vary",
    }

    confirm: Confirm | None = None
    """If it was read from a model: refuses an answer that the model's own arithmetic rejects."""

    def __init__(self, lp: GeneralLP, *, confirm: Confirm | None = None) -> None:
        self.lp, self.confirm = lp, confirm

    def __getstate__(self) -> Data:
        return {"lp": self.lp}

    @property
    def size(self) -> int:
        return self.lp.size

    def __str__(self) -> str:
        sizes = (
            counted(len(self.lp.variables), "variable"),
            counted(len(self.lp.rows), "constraint"),
        )
        return (
            f"an LP to {'maximise' if self.lp.maximise else 'minimise'}, with {' and '.join(sizes)}"
        )

    def __repr__(self) -> str:
        return f"<LinearProgram: {self}>"

    def describe(self) -> Document:
        blocks: list[Block] = [listing(self.lp)]
        if self.lp.rounded:
            blocks.append(f"{rounding_text(self.lp.rounded)}.")
        return Document(blocks)

    def as_json(self) -> Data:
        lp = self.lp
        return {
            "maximise": lp.maximise,
            "variable_count": len(lp.variables),
            "row_count": len(lp.rows),
            "rounded": rounding_json(lp.rounded),
        }

    def statement(self) -> Data:
        lp = self.lp
        names = [variable.name for variable in self.lp.variables]
        text = cache(lambda number: None if number is None else fraction_text(number))
        rounded = {"rounded": rounding_json(lp.rounded)} if lp.rounded else {}
        return {
            "maximise": lp.maximise,
            **rounded,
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
        number = cache(_number)
        given = entries(
            statement, ["maximise", "constant", "variables", "constraints"], ["rounded"]
        )
        try:
            variables = [LPVariable(name, *map(number, rest)) for name, *rest in given["variables"]]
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
            rounded = rounding_from_json(given.get("rounded") or {})
        except (TypeError, KeyError, ValueError, AttributeError) as error:
            raise InputError(
                f"its LP is malformed ({quote(error)}); write it as .lp or .mps"
            ) from None
        maximise = given["maximise"] is True
        constant = number(given["constant"])
        return cls(GeneralLP(variables, rows, maximise, constant, rounded=rounded))


def _number(text: str | None) -> Any:
    if text is None:
        return None
    # The fractions of a certificate may be far longer than any that a user types.
    is_fraction = isinstance(text, str) and re.fullmatch(r"-?[0-9]+/[1-9][0-9]*", text)
    number = mpq(text) if is_fraction else mpq(to_fraction(text, "a number of the LP"))
    if abs(number) > 10**100:
        raise InputError("a number of the LP is beyond 1e100 in size; write a smaller number")
    return number
