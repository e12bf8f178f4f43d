"""Any LP as a `cvxpy.Problem`."""

import operator
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import cvxpy
import highspy
import numpy as np
from cvxpy.atoms.affine.add_expr import AddExpression
from scipy import sparse

from ...core.errors import InputError
from .. import highs
from ..adapter import Handle
from ..deciding import floats_of
from ..general import GeneralLP, LPRow, LPVariable
from .cvxpy_reading import read
from .writing import in_floats

__all__ = ["Primal", "optimum", "read", "run", "write"]

_MOSTLY_ZEROS = 100  # a row with this many entries for each one in use is written by its indices


class _Group(NamedTuple):
    """The variables, or the constraints, that are the entries of one array."""

    name: str
    places: list[int]
    shape: tuple[int, ...]


class Primal(NamedTuple):
    """What the dual of one of our programs keeps of it."""

    matrices: Mapping[tuple[str, str], tuple[str, Handle]]
    """By the names of a variable and of a constraint: the name of their matrix, and its entries."""
    right_sides: Mapping[str, Handle]
    """By the name of a constraint with <=."""


_NO_PRIMAL = Primal({}, {})


def write(lp: GeneralLP, primal: Primal = _NO_PRIMAL) -> Handle:
    if primal.matrices and lp.maximise:  # its inequalities read better the other way round
        lp = replace(lp, rows=[_turned(row) if row.lower is None else row for row in lp.rows])
    return _problem(in_floats(lp), primal)


def _turned(row: LPRow) -> LPRow:
    lower = None if row.upper is None else -row.upper
    return row._replace(lower=lower, upper=None, terms={j: -a for j, a in row.terms.items()})


def _problem(lp: GeneralLP, primal: Primal = _NO_PRIMAL) -> Handle:
    """Each group becomes one variable, or one constraint for each sense that it has."""
    _, _, lower, upper, least, most = floats_of(lp)
    variables: list[Handle] = []
    homes: dict[int, tuple[int, int]] = {}  # for each entry, its variable and its place there
    for name, places, shape in _groups(lp.variables, lp.shapes):
        low, high = (side[places].reshape(shape, order="F") for side in (lower, upper))
        is_plain = np.isinf(high).all() and (np.isinf(low).all() or not low.any())
        signs = {"nonneg": not low.any()} if is_plain else {"bounds": [low, high]}
        homes |= {j: (len(variables), entry) for entry, j in enumerate(places)}
        variables.append(cvxpy.Variable(shape, name=name, **signs))

    def combine(lines: Sequence[Mapping[int, Fraction]], name: str) -> Handle:
        """The lines as one expression, with a term for each variable that they use."""
        by_variable: defaultdict[int, list[tuple[int, int, float]]] = defaultdict(list)
        for i, terms in enumerate(lines):
            for j, a in terms.items():
                by_variable[homes[j][0]].append((i, homes[j][1], float(a)))
        products = []
        for k, entries in sorted(by_variable.items()):
            product = _by_name(entries, len(lines), variables[k], name, primal)
            if product is None:
                product = _times(entries, len(lines), variables[k], f"{name}_{variables[k].name()}")
            products.append(product)
        if not products:
            return cvxpy.Constant(np.zeros(len(lines)))
        return products[0] if len(products) == 1 else AddExpression(products)

    constraints = []
    for name, places, shape in _groups(lp.rows, lp.row_shapes):
        low, high = least[places], most[places]
        is_equal = low == high
        for chosen, bound, compare in (
            (is_equal, low, operator.eq),
            (np.isfinite(low) & ~is_equal, low, operator.ge),
            (np.isfinite(high) & ~is_equal, high, operator.le),
        ):
            if chosen.any():
                lines = [lp.rows[i].terms for i in np.array(places)[chosen].tolist()]
                left = combine(lines, name)
                right = bound[chosen]
                if len(shape) > 1 and chosen.all():
                    left = left.reshape(shape, "F")
                    right = right.reshape(shape, order="F")
                right = right.flat[0] if np.ptp(right) == 0 else right
                constraints.append(compare(left, right).set_label(name))
    # A cost of 0 is listed too if its variable would else not belong to the problem.
    used = {homes[j][0] for row in lp.rows for j in row.terms} if primal.matrices else set()
    used -= {homes[j][0] for j, v in enumerate(lp.variables) if v.cost}
    moving = {k for k, variable in enumerate(variables) if variable.name() in primal.right_sides}
    costs = {j: v.cost for j, v in enumerate(lp.variables) if homes[j][0] not in used | moving}
    terms = [combine([costs], "objective")] if costs or not moving else []
    for k in sorted(moving):
        ones = cvxpy.Constant(np.ones(variables[k].size), name="ones")
        product = primal.right_sides[variables[k].name()] * (ones @ variables[k])
        terms.append(-product if lp.maximise else product)
    objective = sum(terms[1:], terms[0])
    if lp.constant:
        objective += float(lp.constant)
    return cvxpy.Problem(
        (cvxpy.Maximize if lp.maximise else cvxpy.Minimize)(objective), constraints
    )


def _by_name(
    entries: Sequence[tuple[int, int, float]],
    height: int,
    variable: Handle,
    name: str,
    primal: Primal,
) -> Handle | None:
    """In the dual of one of our programs, a matrix is the primal's, transposed and perhaps
    negated."""
    if not (primal.matrices and variable.shape):
        return None
    row, column, value = zip(*entries, strict=True)
    symbol, matrix = primal.matrices.get((name, variable.name()), ("", None))
    if (
        len(value) == height * variable.size
        and set(value) in ({1}, {-1})
        and 1 in (height, variable.size)
    ):
        sign = value[0]
        shape = (variable.size,) if height == 1 else (height, 1)
        product = cvxpy.Constant(np.ones(shape), name="ones") @ variable
    elif symbol and matrix.shape == (variable.size, height):
        ours = sparse.csr_array((value, (column, row)), shape=matrix.shape)
        sign = -1 if ours.multiply(matrix).sum() < 0 else 1
        product = cvxpy.Constant(sign * ours, name=symbol).T @ variable
    else:
        return None
    return product if sign > 0 else -product


def _times(
    entries: Sequence[tuple[int, int, float]], height: int, variable: Handle, name: str
) -> Handle:
    """A matrix times a variable. It prints its numbers if they are few, and else a name."""
    if not variable.shape and height == 1:
        return variable * entries[0][2]
    row, column, value = zip(*entries, strict=True)
    matrix = sparse.csr_array((value, (row, column)), shape=(height, variable.size))
    if not variable.shape:
        return variable * cvxpy.Constant(matrix.toarray()[:, 0], name=name)
    vector = variable if variable.ndim == 1 else cvxpy.vec(variable, "F")
    if height == 1 and variable.size > _MOSTLY_ZEROS * len(entries):
        return cvxpy.Constant(np.array(value), name=name) @ vector[list(column)]
    return cvxpy.Constant(matrix.toarray()[0] if height == 1 else matrix, name=name) @ vector


def _groups(
    parts: Sequence[LPVariable | LPRow], shapes: Mapping[str, tuple[int, ...]]
) -> list[_Group]:
    places: defaultdict[tuple[str, bool], list[int]] = defaultdict(list)
    for place, part in enumerate(parts):
        places[part.group or part.name, bool(part.group)].append(place)
    groups = []
    for (name, is_array), members in places.items():
        shape = shapes.get(name, (len(members),)) if is_array else ()
        groups.append(
            _Group(name, members, shape if np.prod(shape) == len(members) else (len(members),))
        )
    return groups


def optimum(lp: GeneralLP) -> float | str:
    if not lp.variables or not lp.rows:
        problem = _problem(lp)
    else:  # CVXPY compiles one matrix far sooner than many scalars
        variables = [variable._replace(group="x") for variable in lp.variables]
        rows = [row._replace(group="rows") for row in lp.rows]
        problem = _problem(replace(lp, variables=variables, rows=rows, shapes={}, row_shapes={}))
    if not problem.variables():
        is_feasible = all(constraint.value() for constraint in problem.constraints)
        return float(lp.constant) if is_feasible else "infeasible"
    try:
        found = highs.value_or_verdict(run(problem))
    except (cvxpy.SolverError, OverflowError) as error:
        raise InputError(f"CVXPY failed with {error!r}") from None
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
    width = len(data["c"])
    rhs = data["b"]
    whole = data["bool_vars_idx"] + data["int_vars_idx"]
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
