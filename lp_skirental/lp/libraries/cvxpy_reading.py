"""A `cvxpy.Problem` as an exact LP.

An atom such as `max` or `abs` needs more variables and constraints. They are named after the
constraint or the objective that they come from, as in `objective_aux1`.
"""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from typing import Any, NamedTuple

import cvxpy
import numpy as np
from scipy import sparse

from ...core import limits
from ...core.errors import InputError
from ...core.rationals import Array, quote
from ..adapter import Handle
from ..general import ZERO, GeneralLP, LPRow, LPVariable, distinct, not_continuous
from ..rounding import centre
from .cvxpy_trees import NotLinear, TreeReader
from .forms import as_form
from .known import Known
from .numbers import NumberReader
from .reading import Evaluated, ReadModel, finished

SIDES: dict[type, tuple[Any, Any]] = {
    cvxpy.constraints.Inequality: (-np.inf, 0),
    cvxpy.constraints.NonPos: (-np.inf, 0),
    cvxpy.constraints.Equality: (0, 0),
    cvxpy.constraints.Zero: (0, 0),
    cvxpy.constraints.NonNeg: (0, np.inf),
}
"""The bounds that each kind of constraint puts on its expression."""
_ATTRIBUTES = ("nonneg", "pos", "nonpos", "neg", "bounds", "sparsity")


class _Block(NamedTuple):
    name: str
    shape: tuple[int, ...]
    rows: list[LPRow]


def read(problem: Handle, known: Known | None = None) -> ReadModel:
    limits.ANY_LP.require(sum(part.size for part in (*problem.variables(), *problem.constraints)))
    trees = TreeReader(NumberReader(known))
    trees.numbers.learn(float(c.value) for c in problem.constants() if not c.shape and c.is_real())
    for variable in problem.variables():
        _require_plain(variable)
        trees.declare(variable)
    names = [variable.name() for variable in trees.variables]
    labelled = [(row.label or f"row_{i}", row) for i, row in enumerate(problem.constraints, 1)]
    blocks: list[_Block] = []
    size = 0
    for name, part in (("objective", problem.objective), *labelled):
        new = list(_blocks(name, part, trees))
        size += sum(len(row.terms) for block in new for row in block.rows)
        limits.ANY_LP.require(size)
        blocks += new
        names += [f"{name}_aux{k + 1}" for k in range(len(trees.variables) - len(names))]

    entry_names = known.names if known else {}
    objective = as_form(trees.value(problem.objective.expr).item())
    variables: list[LPVariable] = []
    shapes = {}
    for group, variable in zip(distinct(names), trees.variables, strict=True):
        shapes[group] = variable.shape
        entries = _entries(group, variable.shape, entry_names)
        for (entry, vector), bounds in zip(entries, _bounds(variable, trees), strict=True):
            cost = objective.terms.get(len(variables), ZERO)
            variables.append(LPVariable(entry, *bounds, cost, vector))
    rows: list[LPRow] = []
    row_shapes = {}
    for group, block in zip(distinct(block.name for block in blocks), blocks, strict=True):
        row_shapes[group] = block.shape
        entries = _entries(group, block.shape, entry_names)
        for (entry, vector), row in zip(entries, block.rows, strict=True):
            rows.append(row._replace(name=entry, group=vector))
    lp = GeneralLP(
        variables,
        rows,
        maximise=isinstance(problem.objective, cvxpy.Maximize),
        constant=objective.constant,
        shapes={group: shape for group, shape in shapes.items() if len(shape) > 1},
        row_shapes={group: shape for group, shape in row_shapes.items() if len(shape) > 1},
    )
    return ReadModel(finished(lp, trees.numbers), _OwnValues(problem, labelled))


def _require_plain(variable: Handle) -> None:
    given = [
        key
        for key, value in variable.attributes.items()
        if value is not None and value is not False
    ]
    if "integer" in given or "boolean" in given:
        raise not_continuous(variable.name())
    for key in given:
        if key not in _ATTRIBUTES:
            raise InputError(f"the variable {quote(variable.name())} is {key}; use a plain one")


def _blocks(name: str, part: Handle, trees: TreeReader) -> Iterator[_Block]:
    """A constraint, and then those that make it linear. An objective gives only the latter."""
    is_objective = isinstance(part, cvxpy.Minimize | cvxpy.Maximize)
    what = "the objective" if is_objective else f"the constraint {quote(name)}"
    try:
        if is_objective:
            trees.value(part.expr)
        else:
            yield _Block(name, part.shape, linear_rows(part, trees))
        count = 0
        while trees.pending:
            count += 1
            extra = trees.pending.pop(0)
            yield _Block(f"{name}_aux{count}", extra.shape, linear_rows(extra, trees))
    except NotLinear:
        raise InputError(f"{what} is not linear") from None
    if not part.is_dcp():
        raise InputError(f"{what} is not linear, and not convex either")


def linear_rows(constraint: Handle, trees: TreeReader, *, may_turn: bool = True) -> list[LPRow]:
    """One for each entry, column by column. They have no names yet."""
    if type(constraint) not in SIDES:
        raise NotLinear
    values = trees.value(constraint.expr)
    lower, upper = SIDES[type(constraint)]
    is_inequality = isinstance(constraint, cvxpy.constraints.Inequality)
    if may_turn and is_inequality and constraint.args[0].is_constant():
        values, lower, upper = np.asarray(-values), 0, np.inf  # CVXPY holds x >= 1 as 1 <= x
    rows = []
    for form in map(as_form, values.ravel("F")):
        least, most = (side if side else -form.constant for side in (lower, upper))
        terms = {j: form.terms[j] for j in sorted(form.terms) if form.terms[j]}
        rows.append(LPRow("", least, most, terms))
    return rows


def _bounds(variable: Handle, trees: TreeReader) -> list[tuple[Any, Any]]:
    """Of each entry, column by column."""
    attributes, sides = variable.attributes, []
    given: Any = variable.bounds or (-np.inf, np.inf)
    for bound in given:
        if isinstance(bound, cvxpy.Expression):
            read = trees.value(bound)
        else:
            read = trees.numbers.array(bound.toarray() if sparse.issparse(bound) else bound)
        sides.append(np.broadcast_to(read, variable.shape).ravel("F").tolist())
    lower, upper = sides
    if attributes["nonneg"] or attributes["pos"]:
        lower = [max(ZERO, bound, key=centre) for bound in lower]
    if attributes["nonpos"] or attributes["neg"]:
        upper = [min(ZERO, bound, key=centre) for bound in upper]
    bounds = list(zip(lower, upper, strict=True))
    if variable.sparse_idx is not None:
        is_outside = np.ones(variable.shape, dtype=bool)
        is_outside[variable.sparse_idx] = False
        for k in np.flatnonzero(is_outside.ravel("F")).tolist():
            bounds[k] = ZERO, ZERO
    return bounds


def _entries(
    group: str, shape: tuple[int, ...], known: Mapping[str, Sequence[str]]
) -> list[tuple[str, str]]:
    """The name of each entry, with that of its vector, if it is part of one."""
    if group in known and len(known[group]) == np.prod(shape):
        return [(name, group) for name in known[group]]
    if not shape:
        return [(group, "")]
    places = (",".join(map(str, index[::-1])) for index in np.ndindex(shape[::-1]))
    return [(f"{group}[{place}]", group) for place in places]


class _OwnValues:
    """Evaluates a model with CVXPY's own arithmetic, and leaves its variables as they are."""

    def __init__(self, problem: Handle, constraints: Sequence[tuple[str, Handle]]) -> None:
        self.objective, self.constraints = problem.objective.expr, constraints
        self.variables = problem.variables()
        self.parameters = {p.id: copy(p.value) for p in problem.parameters()}

    def __call__(self, x: Array) -> Iterator[Evaluated]:
        leaves = dict(self.parameters)
        start = 0
        for variable in self.variables:
            leaves[variable.id] = x[start : start + variable.size].reshape(
                variable.shape, order="F"
            )
            start += variable.size
        seen: dict[int, tuple[Any, float]] = {}

        def evaluate(expression: Handle) -> tuple[Any, float]:
            """Its value, and the size of the terms that went into that."""
            if id(expression) in seen:
                return seen[id(expression)]
            sizes = []
            if isinstance(expression, cvxpy.Constant):
                value = expression.value
            elif isinstance(expression, cvxpy.Variable | cvxpy.Parameter):
                value = leaves[expression.id]
            elif not expression.size:
                value = np.zeros(expression.shape)
            else:
                values, sizes = zip(*map(evaluate, expression.args), strict=True)
                value = expression.numeric(list(values))
            value = value if sparse.issparse(value) else np.asarray(value)
            if type(expression).__name__ in ("MulExpression", "multiply", "kron"):
                sizes = [sizes[0] * sizes[1]]
            elif type(expression).__name__ == "DivExpression":
                sizes = [sizes[0] / float(abs(values[1]).min())]
            entries = np.abs(value.data if sparse.issparse(value) else value)
            size = max([np.max(entries, where=np.isfinite(entries), initial=0.0), *sizes])
            seen[id(expression)] = value, size
            return value, size

        with warnings.catch_warnings(action="ignore"):
            value, size = evaluate(self.objective)
            yield Evaluated("objective", float(value.sum()), size)
            for name, constraint in self.constraints:
                value, size = evaluate(constraint.expr)
                value = value.toarray() if sparse.issparse(value) else value
                lower, upper = SIDES[type(constraint)]
                yield Evaluated(name, np.fmax(lower - value, value - upper).max(initial=0), size)
