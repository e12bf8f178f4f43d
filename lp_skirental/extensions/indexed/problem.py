"""An LP that is written with sums and indices, and whose sizes stay symbols."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from ...core.displays import Displays
from ...core.document import Document
from ...core.errors import InputError
from ...core.words import Data
from ...problems.any_lp.problem import LinearProgram
from ...problems.question import Question, Task
from .data import GivenValues
from .instances import instance_of
from .printing import displayed
from .reading import read_form

_FIX_THE_SIZES = (
    "an LP with indices takes dual, explain, bound, sweep and an export to .tex; for anything "
    "else, fix its sizes, as in lp.at(n=10)"
)


class IndexedLP(Question):
    """A family of LPs, written with SymPy's `Sum` and `IndexedBase`. Any symbol that is no variable
    and no index is a size or a number, and any other array is data.

    Args:
        minimise: The objective, if it is to be minimised.
        maximise: The objective, if it is to be maximised.
        variables: For each, a tuple of `x[i] >= 0`, `x[i] <= 0` or `x[i]`, then a range such as
            `(i, 1, n)` for each index, and then any conditions. A single variable needs no tuple.
        constraints: By the name of its dual variable, a tuple of `a <= b`, `a >= b` or `Eq(a, b)`,
            then its ranges and conditions. Inside a sum, write a condition with `Piecewise`.

    Raises:
        InputError: A term is not linear, an index is unbound, or a number had been rounded.

    >>> import sympy, lp_skirental as ski
    >>> n, i = sympy.symbols("n i", integer=True, positive=True)
    >>> x = sympy.IndexedBase("x")
    >>> lp = ski.IndexedLP(
    ...     maximise=sympy.Sum(x[i], (i, 1, n)),
    ...     variables=[(x[i] >= 0, (i, 1, n))],
    ...     constraints={"y": (i * x[i] <= 1, (i, 1, n))},
    ... )
    >>> print(ski.dual(lp))
    minimise    Σ_{i=1}^n y_i
    subject to  i y_i >= 1     1 <= i <= n  (x_i)
                y_i >= 0       1 <= i <= n
    >>> ski.solve(lp.at(n=3), exact=True).values["x"][3]
    Fraction(1, 3)
    """

    kind = "indexed-lp"
    _cannot: ClassVar[Mapping[Task, str]] = dict.fromkeys(
        ("solve", "exact", "method", "certificate", "analysis", "export", "page", "ratios"),
        _FIX_THE_SIZES,
    )

    def __init__(
        self,
        *,
        minimise: Any = None,
        maximise: Any = None,
        variables: Sequence[Any],
        constraints: Mapping[str, Any],
    ) -> None:
        if (minimise is None) == (maximise is None):
            raise InputError("an LP has one objective; give either minimise or maximise")
        goal = minimise if maximise is None else maximise
        self.form = read_form(goal, maximise is not None, variables, constraints)

    def at(self, /, **values: Any) -> LinearProgram:
        """The ordinary LP at these sizes, with exact coefficients.

        Args:
            **values: A number for each size and each other symbol. For each array, a dict by index,
                a function of the indices, or a list. A list starts at entry 1, or at 0 if the LP
                uses entry 0.

        Raises:
            InputError: A value is missing, or an index is out of range.
            LimitError: The LP would be too large.
        """
        return LinearProgram(instance_of(self.form, GivenValues(self.form, values)))

    def latex(self) -> str:
        """An `align*` environment, which needs only amsmath."""
        return displayed(self.form).as_latex("align*")

    @property
    def size(self) -> int:
        return len(self.form.variables) + len(self.form.constraints)

    def describe(self) -> Document:
        return Document([Displays([displayed(self.form)])])

    def __repr__(self) -> str:
        names = ", ".join([*self.form.parameters(), *self.form.arrays()])
        return f"<IndexedLP in {names or 'no size'}>"

    def _repr_html_(self) -> None:  # type: ignore[override]
        """Jupyter would prefer HTML to LaTeX."""

    def _repr_latex_(self) -> str:
        return f"$${displayed(self.form).as_latex()}$$"

    def statement(self) -> Data:
        return {"lp": str(self)}

    def as_json(self) -> Data:
        return self.statement() | {"latex": self.latex()}
