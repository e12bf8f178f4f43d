"""What a user would write without us. Nothing here imports lp_skirental."""

import re
import subprocess
from fractions import Fraction
from pathlib import Path

import cvxpy
import highspy
import numpy as np
from scipy import sparse


def _costs(n: int) -> tuple[np.ndarray, np.ndarray]:
    """cost[x, t], and x as a column."""
    t = np.arange(1, n + 1)
    x = t[:, None]
    return np.where(t > x, x, n + t - 1), x


def dense_cvxpy(n: int, gamma: int, delta: float) -> float:
    """The paper's program, vectorised, solved by HiGHS with its default options."""
    cost, x = _costs(n)
    bad = sparse.csr_array(cost > gamma * x, dtype=float)
    f, ratio = cvxpy.Variable(n, nonneg=True), cvxpy.Variable()
    rows = [(cost / x) @ f <= ratio, bad @ f <= delta, cvxpy.sum(f) == 1]
    problem = cvxpy.Problem(cvxpy.Minimize(ratio), rows)
    problem.solve(solver=cvxpy.HIGHS)
    if problem.status != cvxpy.OPTIMAL:
        raise RuntimeError(f"CVXPY: {problem.status}")
    return float(problem.value)


def compact_highs(n: int, gamma: int, delta: float) -> float:
    """The O(n) program over f, S, R and λ′, solved cold by HiGHS."""
    x = np.arange(1, n + 1)
    same, before = sparse.eye_array(n, format="csr"), sparse.eye_array(n, k=-1, format="csr")
    safe = np.clip(gamma * x - n + 1, 0, x)
    windows = (same - sparse.eye_array(n + 1, n, k=-1, format="csr")[safe])[safe < x]
    blocks = [
        [-same, same - before, None, None],
        [-(n - 1) * same, before, same - before, None],
        [None, same[[n - 1]], None, None],
        [None, None, same, sparse.csr_array(-x[:, None])],
        [None, windows, None, None],
    ]
    matrix = sparse.block_array(blocks, format="csr", dtype=float)
    upper = np.concatenate([np.zeros(2 * n), [1], np.zeros(n), np.full(windows.shape[0], delta)])
    lower = np.where(np.arange(len(upper)) <= 2 * n, upper, -np.inf)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("solver", "ipm")  # at n = 10^4 it beats the default, the dual simplex
    highs.addVars(3 * n + 1, np.zeros(3 * n + 1), np.full(3 * n + 1, np.inf))
    highs.changeColCost(3 * n, 1)
    highs.addRows(len(upper), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS: {highs.getModelStatus()}")
    return 1 + highs.getObjectiveValue()


def write_exact_lp(path: Path, n: int, gamma: int, delta: Fraction) -> None:
    """The dense program with whole coefficients, so that GLPK reads it without rounding."""

    def row(weights: np.ndarray) -> str:
        return "\n ".join(f"+ {weight} f{t}" for t, weight in enumerate(weights) if weight)

    rows = [f"{row(np.ones(n, dtype=int))} = 1"]
    for costs, [x] in zip(*_costs(n), strict=True):
        rows.append(f"{row(costs)} - {x} ratio <= 0")
        if (bad := costs > gamma * x).any():
            rows.append(f"{row(bad * delta.denominator)} <= {delta.numerator}")
    path.write_text("\n".join(["Minimize", "ratio", "Subject To", *rows, "End", ""]))


def glpsol_exact(path: Path) -> float:
    answer = path.with_suffix(".sol")
    subprocess.run(
        ["glpsol", "--exact", "--lp", path, "-w", answer], capture_output=True, check=True
    )
    optimal = re.search(r"^s bas \d+ \d+ f f (\S+)", answer.read_text(), re.MULTILINE)
    if not optimal:
        raise RuntimeError("glpsol did not reach an optimum")
    return float(optimal[1])


def write_game_lp(path: Path, cost: np.ndarray) -> None:
    """A table of whole costs, with a row for each choice."""

    def row(weights: np.ndarray) -> str:
        return "\n ".join(f"+ {weight} f{t}" for t, weight in enumerate(weights))

    rows = [f"{row(costs)} - {costs.min()} ratio <= 0" for costs in cost.T]
    rows.append(f"{row(np.ones(len(cost), dtype=int))} = 1")
    path.write_text("\n".join(["Minimize", "ratio", "Subject To", *rows, "End", ""]))


def qsopt_exact(path: Path) -> Fraction:
    answer = path.with_suffix(".sol")
    subprocess.run(["esolver", "-L", "-O", answer, path], capture_output=True, check=True)
    optimal = re.search(r"status OPTIMAL\s+Value = (\S+)", answer.read_text())
    if not optimal:
        raise RuntimeError("QSopt_ex did not reach an optimum")
    return Fraction(optimal[1])
