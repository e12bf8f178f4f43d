"""Any LP as a `highspy.Highs`."""

import highspy
import numpy as np

from ...core.errors import InputError
from .. import highs
from ..deciding import floats_of
from ..general import GeneralLP, not_continuous
from .floats import FloatLP, Known


def held(solver: highspy.Highs) -> FloatLP:
    lp = solver.getLp()
    columns, rows = (
        [name or f"{stem}_{i}" for i, name in enumerate((names + [""] * count)[:count], 1)]
        for stem, names, count in (
            ("x", lp.col_names_, lp.num_col_),
            ("row", lp.row_names_, lp.num_row_),
        )
    )
    floats, maximise = highs.Floats.held_by(solver), lp.sense_ == highspy.ObjSense.kMaximize
    return FloatLP(
        floats=floats, variables=columns, rows=rows, maximise=maximise, constant=lp.offset_
    )


def integers(solver: highspy.Highs) -> list[int]:
    kinds = enumerate(solver.getLp().integrality_)
    return [j for j, kind in kinds if kind != highspy.HighsVarType.kContinuous]


def read(solver: highspy.Highs, known: Known) -> GeneralLP:
    lp = held(solver)
    if whole := integers(solver):
        raise not_continuous(lp.variables[whole[0]])
    if solver.getHessianNumNz():
        raise InputError("the objective is not linear")
    if getattr(solver, "getNumLinearObjectives", int)():
        raise InputError("the model has a list of objectives; give it one")
    return lp.exactly(known)


def write(lp: GeneralLP) -> highspy.Highs:
    floats = floats_of(lp)
    for values, least, most in (
        (floats.matrix.data, 1e-12, np.inf),
        (np.hstack(floats[2:]), 0, 1e20),
    ):
        if len(
            lost := values[
                (values != 0)
                & np.isfinite(values)
                & ((abs(values) <= least) | (abs(values) >= most))
            ]
        ):
            raise InputError(f"HiGHS would drop the number {lost[0]:g}; scale the LP")
    names = [v.name for v in lp.variables], [row.name for row in lp.rows]
    solver = highs.load(floats, names=names, maximise=lp.maximise)
    solver.changeObjectiveOffset(float(lp.constant))
    return solver


def optimum(solver: highspy.Highs) -> float | str:
    """Its value, or "infeasible" or "unbounded"."""
    highs.run(solver)
    return highs.value_or_verdict(solver)
