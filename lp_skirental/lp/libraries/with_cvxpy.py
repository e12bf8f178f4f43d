"""Any LP as a `cvxpy.Problem`.

An atom such as `max` or `abs` is compiled to linear rows. Those, and their variables, are named
after the row or the objective that they come from, as in `objective_aux1`.
"""

import warnings
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import cvxpy
import highspy
import numpy as np
from cvxpy.reductions import Dcp2Cone, EvalParams
from scipy import sparse

from ...core import limits
from ...core.errors import InputError
from ...core.rationals import Array, quote
from .. import highs
from ..adapter import Handle
from ..deciding import floats_of
from ..general import GeneralLP, distinct, not_continuous
from .floats import FloatLP, Known

SIDES = {
    cvxpy.constraints.Inequality: (-np.inf, 0),
    cvxpy.constraints.Equality: (0, 0),
    cvxpy.constraints.Zero: (0, 0),
    cvxpy.constraints.NonNeg: (0, np.inf),
}
"""The bounds that each kind of constraint puts on its expression."""
_SIGNS = ("nonneg", "pos", "nonpos", "neg", "bounds")


class _Block(NamedTuple):
    """lower <= expression <= upper."""

    name: str
    expression: Handle
    lower: float = -np.inf
    upper: float = np.inf


def read(problem: Handle, known: Known) -> GeneralLP:
    limits.ANY_LP.require(sum(part.size for part in (*problem.variables(), *problem.constraints)))
    for parameter in problem.parameters():
        if parameter.value is None:
            raise InputError(f"the parameter {quote(parameter.name())} has no value")
    names = {variable.id: variable.name() for variable in problem.variables()}
    maximise = isinstance(problem.objective, cvxpy.Maximize)
    cost = cvxpy.Minimize(-problem.objective.expr if maximise else problem.objective.expr)
    blocks, variables = [], {variable.id: variable for variable in problem.variables()}
    rows = ((row.label or f"row_{i}", row) for i, row in enumerate(problem.constraints, 1))
    for name, part in (("objective", cost), *rows):
        blocks += (linear := [*_linear(name, part)])
        extra = {v.id: v for b in linear for v in b.expression.variables() if v.id not in names}
        names |= {key: f"{name}_aux{k}" for k, key in enumerate(extra, 1)}
        variables |= extra
    matrix, constants = coefficients([b.expression for b in blocks], [*variables.values()])
    lower, upper = np.hstack([np.zeros((2, 0)), *map(_bounds, variables.values())])
    sides = np.repeat([block[2:] for block in blocks], [b.expression.size for b in blocks], axis=0)
    with np.errstate(invalid="ignore"):
        least, most = np.where(np.isinf(sides), sides, sides - constants[:, None]).T[:, 1:]
    columns = [*zip(distinct(names.values()), (v.shape for v in variables.values()), strict=True)]
    lines = [
        *zip(
            distinct(b.name for b in blocks[1:]),
            (b.expression.shape for b in blocks[1:]),
            strict=True,
        )
    ]
    entries = [
        [(e, group) for group, shape in part for e in _entries(group, shape, known)]
        for part in (columns, lines)
    ]
    return FloatLP(
        floats=highs.Floats(matrix[1:], matrix[[0]].toarray()[0], lower, upper, least, most),
        variables=[name for name, _ in entries[0]],
        rows=[name for name, _ in entries[1]],
        maximise=maximise,
        constant=-constants[0] if maximise else constants[0],
        groups={
            name: group
            for part in entries
            for name, group in part
            if name != group or group in known.names
        },
        shapes={group: shape for group, shape in (*columns, *lines) if len(shape) > 1},
    ).exactly(known)


def _linear(name: str, part: Handle) -> Iterator[_Block]:
    """The objective or a constraint, and then the rows that CVXPY needs to make it linear."""
    is_goal = isinstance(part, cvxpy.Minimize)
    what = "the objective" if is_goal else f"the row {quote(name)}"
    for variable in part.variables():
        if variable.attributes["integer"] or variable.attributes["boolean"]:
            raise not_continuous(variable.name())
        if odd := [
            key for key, v in variable.attributes.items() if key not in _SIGNS and np.any(v)
        ]:
            raise InputError(f"the variable {quote(variable.name())} is {odd[0]}; use a plain one")
    is_known = is_goal or type(part) in SIDES
    if not is_known or not all(_is_piecewise_linear(arg) for arg in part.args):
        raise InputError(f"{what} is not linear")
    if not part.is_dcp():
        raise InputError(f"{what} is not linear, and not convex either")
    alone = cvxpy.Problem(part) if is_goal else cvxpy.Problem(cvxpy.Minimize(0), [part])
    if alone.parameters():
        alone = EvalParams().apply(alone)[0]
    if not all(arg.is_affine() for arg in part.args) or cvxpy.cumsum in alone.atoms():
        alone = Dcp2Cone().apply(alone)[0]
    extra = [*alone.constraints]
    yield _Block(name, alone.objective.expr) if is_goal else _row(name, extra.pop(), what)
    yield from (_row(f"{name}_aux{k}", row, what) for k, row in enumerate(extra, 1))


def _is_piecewise_linear(expression: Handle) -> bool:
    return bool(expression.is_real() and (expression.is_affine() or expression.is_pwl()))


def _row(name: str, row: Handle, what: str) -> _Block:
    if type(row) not in SIDES:
        raise InputError(f"{what} is not linear")
    if isinstance(row, cvxpy.constraints.Inequality) and row.args[0].is_constant():
        return _Block(name, -row.expr, 0)  # CVXPY holds x >= 1 as 1 <= x
    return _Block(name, row.expr, *SIDES[type(row)])


def coefficients(
    expressions: Sequence[Handle], variables: Sequence[Handle]
) -> tuple[Handle, Array]:
    """Affine expressions as a matrix and constants. Entries are listed column by column."""
    width = sum(variable.size for variable in variables)
    x, start, stand_ins = cvxpy.Variable(width + 1), 0, {}
    for variable in variables:  # slices of one plain vector have no bounds, and a known order
        stand_ins[id(variable)] = x[start : (start := start + variable.size)].reshape(
            variable.shape, "F"
        )
    rows = [cvxpy.vec(one.tree_copy(stand_ins), "F") + 0 * x[-1] == 0 for one in expressions]
    with warnings.catch_warnings(action="ignore"):
        flat = cvxpy.Problem(cvxpy.Minimize(0), [*rows, x[-1] == 0])
        data = _data(flat)
    return sparse.csr_array(data["A"])[:-1, :width], -data["b"][:-1]


def _data(problem: Handle) -> Handle:
    try:
        return problem.get_problem_data(cvxpy.SCS, ignore_dpp=True)[0]
    except ValueError as error:
        raise InputError(f"CVXPY cannot compile the LP: {' '.join(str(error).split())}") from None


def _bounds(variable: Handle) -> Array:
    attributes, given = variable.attributes, variable.bounds or (-np.inf, np.inf)
    lower, upper = (getattr(bound, "value", bound) for bound in given)
    if lower is None or upper is None:
        raise InputError(f"a bound of {quote(variable.name())} has a parameter without a value")
    lower = np.maximum(lower, 0 if attributes["nonneg"] or attributes["pos"] else -np.inf)
    upper = np.minimum(upper, 0 if attributes["nonpos"] or attributes["neg"] else np.inf)
    return np.array([np.broadcast_to(b, variable.shape).ravel("F") for b in (lower, upper)])


def _entries(group: str, shape: tuple[int, ...], known: Known) -> Sequence[str]:
    if len(ours := known.names.get(group, ())) == np.prod(shape):
        return ours
    places = (",".join(map(str, index[::-1])) for index in np.ndindex(shape[::-1]))
    return [f"{group}[{place}]" for place in places] if shape else [group]


def write(lp: GeneralLP) -> Handle:
    """Each group becomes one variable, or one constraint for each sense that it has."""
    matrix, cost, lower, upper, least, most = floats_of(lp)
    matrix = sparse.csr_array(matrix, shape=(len(lp.rows), len(lp.variables)))
    columns = {}
    for name, (places, shape) in _groups(lp.variables, lp).items():
        low, high = (side[places].reshape(shape, order="F") for side in (lower, upper))
        is_plain = np.isinf(high).all() and (np.isinf(low).all() or not low.any())
        signs = {"nonneg": not low.any()} if is_plain else {"bounds": [low, high]}
        columns[cvxpy.Variable(shape, name=name, **signs)] = places

    def combine(part: Handle, name: str, everything: bool = False) -> Handle:
        terms = [
            _times(part[:, places], variable, f"{name}_{variable.name()}")
            for variable, places in columns.items()
            if everything or part[:, places].count_nonzero()
        ]
        return sum(terms[1:], terms[0]) if terms else cvxpy.Constant(np.zeros(part.shape[0]))

    rows = []
    for name, (places, shape) in _groups(lp.rows, lp).items():
        low, high = least[places], most[places]
        is_equal = low == high
        for chosen, bound, compare in (
            (is_equal, low, "__eq__"),
            (np.isfinite(low) & ~is_equal, low, "__ge__"),
            (np.isfinite(high) & ~is_equal, high, "__le__"),
        ):
            if chosen.any():
                left, right = combine(matrix[np.array(places)[chosen]], name), bound[chosen]
                if len(shape) > 1 and chosen.all():
                    left, right = left.reshape(shape, "F"), right.reshape(shape, order="F")
                right = right.flat[0] if np.ptp(right) == 0 else right
                rows.append(getattr(left, compare)(right).set_label(name))
    goal = combine(sparse.csr_array(lp.sign * cost[None]), "objective", everything=True)
    goal = goal + float(lp.constant) if lp.constant else goal
    return cvxpy.Problem((cvxpy.Maximize if lp.maximise else cvxpy.Minimize)(goal), rows)


def _times(part: Handle, variable: Handle, name: str) -> Handle:
    """It prints its numbers if they are few, and else a name."""
    if not variable.shape:
        column = part.toarray()[:, 0]
        return variable * (column[0] if len(column) == 1 else cvxpy.Constant(column, name=name))
    vector = variable if variable.ndim == 1 else cvxpy.vec(variable, "F")
    return cvxpy.Constant(part.toarray()[0] if part.shape[0] == 1 else part, name=name) @ vector


def _groups(parts: Sequence[Handle], lp: GeneralLP) -> dict[str, tuple[list[int], tuple[int, ...]]]:
    """By name, the places of its entries, and its shape."""
    order = sorted(range(len(parts)), key=lambda i: parts[i].group or parts[i].name)
    found = [[*g] for _, g in groupby(order, lambda i: parts[i].group or parts[i].name)]
    groups = {}
    for places in sorted(found):
        first = parts[places[0]]
        shape = lp.shapes.get(first.group, (len(places),)) if first.group else ()
        groups[first.group or first.name] = (
            places,
            shape if np.prod(shape) == len(places) else (len(places),),
        )
    return groups


def optimum(problem: Handle) -> float | str:
    """Its value, or "infeasible" or "unbounded"."""
    if not problem.variables():
        return (
            float(problem.objective.value)
            if all(r.value() for r in problem.constraints)
            else "infeasible"
        )
    solver = run(problem)
    found = highs.value_or_verdict(solver)
    return found if isinstance(found, str) else float(problem.value)


def run(problem: Handle) -> Handle:
    """Solve what CVXPY compiles, and return HiGHS. Its own call gives Ctrl-C nothing to stop."""
    with warnings.catch_warnings():  # our caller settles what CVXPY would warn of
        warnings.filterwarnings("ignore", r"\s*The problem is either infeasible")
        data, chain, inverse = problem.get_problem_data(cvxpy.HIGHS, ignore_dpp=True)
        solver = _solved(data)
        status = solver.getModelStatus().name
        results = {
            "model_status": status,
            "solution": solver.getSolution(),
            "info": solver.getInfo(),
            "run_time": solver.getRunTime(),
            "dual_ray": solver.getDualRay() if status == "kInfeasible" else None,
        }
        problem.unpack_results(results, chain, inverse)
    return solver


def _solved(data: Handle) -> Handle:
    width, rhs, whole = len(data["c"]), data["b"], data["bool_vars_idx"] + data["int_vars_idx"]
    lower, upper = (
        np.full(width, none) if data[key] is None else data[key].copy()
        for key, none in (("lower_bounds", -np.inf), ("upper_bounds", np.inf))
    )
    for bounds in (lower, upper):
        bounds[data["bool_vars_idx"]] = bounds[data["bool_vars_idx"]].clip(0, 1)
    least = np.where(np.arange(len(rhs)) < data["dims"].zero, rhs, -np.inf)
    solver = highs.load(highs.Floats(data["A"], data["c"], lower, upper, least, rhs))
    for j in whole:
        solver.changeColIntegrality(j, highspy.HighsVarType.kInteger)
    highs.run(solver)
    return solver
