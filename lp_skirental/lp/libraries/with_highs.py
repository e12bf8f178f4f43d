"""Any LP as a `highspy.Highs`."""

from itertools import pairwise

import highspy

from ...core.errors import InputError
from .. import highs
from ..deciding import floats_of
from ..general import GeneralLP, LPRow, LPVariable, not_continuous
from .known import Known
from .numbers import NumberReader
from .reading import ReadModel, read_flat
from .writing import in_floats


def held(solver: highspy.Highs) -> tuple[GeneralLP, highs.Floats]:
    """The model with its numbers as HiGHS holds them, and the same as arrays."""
    lp = solver.getLp()
    floats = highs.Floats.held_by(solver)
    names = _names(lp.col_names_, lp.num_col_, "x")
    variables = list(map(LPVariable, names, lp.col_lower_, lp.col_upper_, lp.col_cost_))
    places = floats.matrix.indices.tolist()
    values = floats.matrix.data.tolist()
    terms = (
        dict(zip(places[start:end], values[start:end], strict=True))
        for start, end in pairwise(floats.matrix.indptr.tolist())
    )
    names = _names(lp.row_names_, lp.num_row_, "row")
    rows = list(map(LPRow, names, lp.row_lower_, lp.row_upper_, terms))
    return GeneralLP(variables, rows, lp.sense_ == highspy.ObjSense.kMaximize, lp.offset_), floats


def _names(given: list[str], count: int, stem: str) -> list[str]:
    padded = (given + [""] * count)[:count]
    return [name or f"{stem}_{number}" for number, name in enumerate(padded, 1)]


def integers(solver: highspy.Highs) -> list[int]:
    kinds = enumerate(solver.getLp().integrality_)
    return [j for j, kind in kinds if kind != highspy.HighsVarType.kContinuous]


def read(solver: highspy.Highs, known: Known | None = None) -> ReadModel:
    lp, floats = held(solver)
    whole = integers(solver)
    if whole:
        raise not_continuous(lp.variables[whole[0]].name)
    if solver.getHessianNumNz():
        raise InputError("the objective is not linear")
    if hasattr(solver, "getNumLinearObjectives") and solver.getNumLinearObjectives():
        raise InputError("the model has a list of objectives; give it one")
    return read_flat(lp, floats, NumberReader(known))


def write(lp: GeneralLP) -> highspy.Highs:
    lp = in_floats(lp)
    floats = floats_of(lp)
    sizes = abs(floats.matrix.data)
    dropped = sizes[(sizes > 0) & (sizes <= highs.OPTIONS["small_matrix_value"])]
    if len(dropped):
        raise InputError(f"HiGHS would drop the number {dropped[0]:g}; scale the LP")
    names = [v.name for v in lp.variables], [row.name for row in lp.rows]
    solver = highs.load(floats, names=names, maximise=lp.maximise)
    solver.changeObjectiveOffset(lp.constant)
    return solver


def optimum(lp: GeneralLP) -> float | str:
    solver = highs.load(floats_of(lp), maximise=lp.maximise)
    solver.changeObjectiveOffset(float(lp.constant))
    highs.run(solver)
    return highs.value_or_verdict(solver)
