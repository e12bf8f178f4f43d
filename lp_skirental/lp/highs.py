"""Running HiGHS: its options, its status, and stopping it on Ctrl-C."""

import threading
from concurrent.futures import Future, wait
from typing import Any, NamedTuple

import highspy
import numpy as np

from ..core.budgets import seconds_left
from ..core.errors import SolverError
from ..core.interrupts import heeding_ctrl_c
from ..core.rationals import Array
from .program import Program, Unbounded

# The default of 1e-7 is absolute, and too loose where f is of order 1/n.
OPTIONS = {
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "small_matrix_value": 1e-12,
    "large_matrix_value": np.inf,
    "infinite_cost": np.inf,
    "infinite_bound": np.inf,
    "mip_rel_gap": 0.0,
}
_PATIENCE = 1.0  # seconds that an interrupted solver gets to stop


BASIC = 2


class ByRow(NamedTuple):
    """The three arrays of SciPy's `csr_array`, without the wait for SciPy."""

    data: Array
    indices: Array
    indptr: Array


class Floats(NamedTuple):
    """A program as solvers hold it: minimise cost · x, with x and matrix @ x between bounds."""

    matrix: Any
    """SciPy's, or `ByRow`."""
    cost: Array
    lower: Array
    upper: Array
    row_lower: Array
    row_upper: Array

    @classmethod
    def of(cls, program: Program) -> "Floats":
        rhs, cost = program.rhs.astype(float), program.costs.astype(float)
        return cls(
            program.matrix,
            -cost if program.maximise else cost,
            np.where(program.is_free, -np.inf, 0.0),
            np.full(len(cost), np.inf),
            np.where(program.is_equation, rhs, -np.inf),
            rhs,
        )

    @classmethod
    def held_by(cls, highs: highspy.Highs) -> "Floats":
        from scipy import sparse

        lp = highs.getLp()
        held = lp.a_matrix_
        by_column = held.format_ == highspy.MatrixFormat.kColwise
        matrix = (sparse.csc_array if by_column else sparse.csr_array)(
            (held.value_, held.index_, held.start_), shape=(lp.num_row_, lp.num_col_)
        )
        bounds = lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_
        return cls(matrix.tocsr(), _sign(highs) * np.array(lp.col_cost_), *map(np.array, bounds))


@heeding_ctrl_c()
def load(
    floats: Floats, *, names: tuple[list[str], list[str]] | None = None, maximise: bool = False
) -> highspy.Highs:
    """`names` are those of the columns and of the rows."""
    lp = highspy.HighsLp()
    matrix = floats.matrix
    matrix = matrix if isinstance(matrix, ByRow) else matrix.tocsr()
    lp.num_row_, lp.num_col_ = len(floats.row_lower), len(floats.cost)
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.col_cost_, lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_ = floats[1:]
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
    lp.a_matrix_.value_ = matrix.data
    if names is not None:
        lp.col_names_, lp.row_names_ = names
    if maximise:
        lp.sense_, lp.col_cost_ = highspy.ObjSense.kMaximize, -floats.cost
    highs = _quiet()
    require_ok(highs.passModel(lp), "take the program")
    return highs


def _quiet() -> highspy.Highs:
    highs = highspy.Highs()
    for option, value in {"output_flag": False, **OPTIONS}.items():
        highs.setOptionValue(option, value)
    return highs


def set_basis(highs: highspy.Highs, basic: Array, slack: Array) -> None:
    """Which columns are basic, and which rows are slack. The other rows are at their bounds."""
    status = highspy.HighsBasisStatus
    basis = highspy.HighsBasis()
    basis.col_status = [status.kBasic if one else status.kLower for one in basic.tolist()]
    basis.row_status = [status.kBasic if one else status.kUpper for one in slack.tolist()]
    basis.alien = False
    require_ok(highs.setBasis(basis), "take the basis")
    # Steepest-edge weights cost a solve for each row, and few pivots are expected.
    highs.setOptionValue("simplex_dual_edge_weight_strategy", 0)


def get_basis(highs: highspy.Highs) -> Array | None:
    """Whether each column, and then each row's slack, is basic."""
    basis = highs.getBasis()
    basic = highspy.HighsBasisStatus.kBasic
    statuses = basis.col_status + basis.row_status
    return np.array([status == basic for status in statuses]) if basis.valid else None


def get_places(highs: highspy.Highs) -> tuple[list[int], list[int]] | None:
    """For each column, and each row: -1 at its lower bound, 1 at its upper, 0 at 0, or BASIC."""
    basis = highs.getBasis()
    status = highspy.HighsBasisStatus
    codes = {int(status.kLower): -1, int(status.kUpper): 1, int(status.kBasic): BASIC}
    columns, rows = (
        [codes.get(int(s), 0) for s in part] for part in (basis.col_status, basis.row_status)
    )
    return (columns, rows) if basis.valid else None


def get_solution(highs: highspy.Highs) -> tuple[Array, Array]:
    """The columns, and the rows' duals in our sign. HiGHS's are the objective's derivatives."""
    solution = highs.getSolution()
    return np.array(solution.col_value), -_sign(highs) * np.array(solution.row_dual)


def is_optimal(highs: highspy.Highs) -> bool:
    return bool(highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)


def is_infeasible(highs: highspy.Highs) -> bool:
    """Read HiGHS's status, and raise unless it is optimal or infeasible."""
    status = highs.getModelStatus()
    known = highspy.HighsModelStatus
    if status == known.kUnboundedOrInfeasible:  # without an objective, it can only be the second
        lp = highs.getLp()
        aimless = _quiet()
        lp.col_cost_ = np.zeros(lp.num_col_)
        require_ok(aimless.passModel(lp), "take the program")
        run(aimless)
        status = known.kUnbounded if is_optimal(aimless) else aimless.getModelStatus()
    if status in (known.kOptimal, known.kInfeasible):
        return bool(status == known.kInfeasible)
    if status == known.kUnbounded:
        raise unbounded()
    raise SolverError(f"HiGHS has no answer: its status is {highs.modelStatusToString(status)!r}")


def value_or_verdict(highs: highspy.Highs) -> float | str:
    """The optimum, or "infeasible" or "unbounded"."""
    if not highs.getNumCol():
        lp = highs.getLp()
        is_met = max(lp.row_lower_, default=0) <= 0 <= min(lp.row_upper_, default=0)
        return float(lp.offset_) if is_met else "infeasible"
    try:
        return "infeasible" if is_infeasible(highs) else float(highs.getObjectiveValue())
    except Unbounded:
        return "unbounded"


def unbounded() -> SolverError:
    return Unbounded(
        "the model is unbounded: its objective can improve for ever; bound the variables in it"
    )


def require_ok(status: highspy.HighsStatus, action: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS could not {action}")


def _sign(highs: highspy.Highs) -> int:
    return -1 if highs.getObjectiveSense()[1] == highspy.ObjSense.kMaximize else 1


def run(highs: highspy.Highs, *, start: Array | None = None) -> None:
    """Python sees no Ctrl-C while HiGHS runs, so HiGHS runs in a thread, and we wait for it.
    `start` is a point near the optimum, if one is known."""
    if start is not None:
        guess = highspy.HighsSolution()
        guess.col_value = start
        highs.setSolution(guess)
    left = seconds_left()
    if left < np.inf:
        highs.setOptionValue("time_limit", left)
    if threading.current_thread() is not threading.main_thread():
        return _run_alone(highs)
    outcome: Future[None] = Future()

    def work() -> None:
        try:
            outcome.set_result(_run_alone(highs))  # type: ignore[func-returns-value]
        except BaseException as error:
            outcome.set_exception(error)

    try:
        worker = threading.Thread(target=work, daemon=True)
        worker.start()
        while not wait([outcome], 0.1).done:
            pass
    except BaseException:  # take away the solver's time, and give it back once it has stopped
        limit = highs.getOptionValue("time_limit")[1]
        highs.setOptionValue("time_limit", 0.0)
        if wait([outcome], _PATIENCE).done:
            highs.setOptionValue("time_limit", limit)
        raise
    worker.join()
    return outcome.result()


def _run_alone(highs: highspy.Highs) -> None:
    """HiGHS gives each calling thread a scheduler. If the thread ends before that is shut down,
    Windows can deadlock: see pull request 1886 of ERGO-Code/HiGHS."""
    try:
        highs.run()
    finally:
        highspy.Highs.resetGlobalScheduler(False)
