"""The highspy adapter."""

from functools import cached_property
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from ..errors import SolverError
from ..rationals import Array
from .model import HIGHS_OPTIONS, Answer, Model
from .program import Program


class HighsModel(Model):
    """`problem` is a `highspy.Highs`, and `rows` holds row numbers."""

    backend = "highs"

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        matrix = sparse.vstack([program.matrix(block) for block in program.rows], format="csc")
        matrix.eliminate_zeros()
        lp = highspy.HighsLp()
        lp.num_row_, lp.num_col_ = matrix.shape
        lp.sense_ = highspy.ObjSense.kMaximize if program.maximise else highspy.ObjSense.kMinimize
        lp.col_cost_ = program.costs()
        lp.col_lower_ = _spread(program.columns, lambda block: -np.inf if block.free else 0.0)
        lp.col_upper_ = np.full(lp.num_col_, np.inf)
        lp.row_lower_ = _spread(program.rows, lambda b: b.rhs if b.sense == "==" else -np.inf)
        lp.row_upper_ = _spread(program.rows, lambda block: block.rhs)
        lp.col_names_ = [name for block in program.columns for name in block.names]
        lp.row_names_ = [name for block in program.rows for name in block.names]
        lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
        lp.a_matrix_.value_ = matrix.data

        self.problem = highspy.Highs()
        for option, value in {"output_flag": False, **HIGHS_OPTIONS}.items():
            self.problem.setOptionValue(option, value)
        require_ok(self.problem.passModel(lp), "take the program")
        self.rows = _ranges(program.rows)

    @cached_property
    def variables(self) -> dict[str, Any]:  # type: ignore[override]
        columns = self.problem.getVariables()
        return {
            block.name: columns[span[0]] if block.size is None else columns[span.start : span.stop]
            for block, span in zip(
                self._program.columns, _ranges(self._program.columns).values(), strict=True
            )
        }

    def start_from(self, binding: Array) -> None:
        """Start at the greedy's basis: every column basic, each day's binding row at its bound."""
        status = highspy.HighsBasisStatus
        rows = []
        for block in self._program.rows:
            if block.sense == "==":
                rows += [status.kLower] * len(block)
            else:
                row = 0 if block.name == "ratio" else int(block.name.removeprefix("tail"))
                binds = binding[block.scenarios] == row
                rows += [status.kUpper if bound else status.kBasic for bound in binds.tolist()]
        basis = highspy.HighsBasis()
        basis.col_status, basis.row_status = [status.kBasic] * self.problem.getNumCol(), rows
        basis.alien = False
        require_ok(self.problem.setBasis(basis), "take the greedy's basis")
        # Steepest-edge weights cost a solve for each row, and no pivot is expected.
        self.problem.setOptionValue("simplex_dual_edge_weight_strategy", 0)

    def _add(self, name: str, constraint: Any) -> range:
        index = self.problem.addConstr(constraint, name).index
        return range(index, index + 1)

    def _run(self) -> None:
        self.problem.run()

    def _answer(self) -> Answer | None:
        if is_infeasible(self.problem):
            return None
        solution, info, lp = (
            self.problem.getSolution(),
            self.problem.getInfo(),
            self.problem.getLp(),
        )
        # HiGHS gives the objective's derivative in the row's bound.
        duals = np.array(solution.row_dual) * (1 if self._program.maximise else -1)
        duals[np.isinf(lp.row_upper_)] *= -1
        return Answer(
            info.objective_function_value,
            np.array(solution.col_value[: self._program.problem.shape[0]]),
            {name: duals[span.start : span.stop] for name, span in self.rows.items()},
            info.simplex_iteration_count,
        )


def is_infeasible(highs: Any) -> bool:
    """Read HiGHS's status, and raise unless it is optimal or infeasible."""
    status, known = highs.getModelStatus(), highspy.HighsModelStatus
    if status == known.kOptimal:
        return False
    if status in (known.kInfeasible, known.kUnboundedOrInfeasible):  # ours are bounded
        return True
    raise SolverError(f"HiGHS has no answer: its status is {highs.modelStatusToString(status)!r}")


def require_ok(status: Any, action: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS could not {action}")


def _spread(blocks: Any, value: Any) -> Array:
    return np.repeat([value(block) for block in blocks], [len(block) for block in blocks])


def _ranges(blocks: Any) -> dict[str, Any]:
    ends = np.cumsum([len(block) for block in blocks]).tolist()
    return {b.name: range(end - len(b), end) for b, end in zip(blocks, ends, strict=True)}
