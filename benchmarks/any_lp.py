"""Any LP, as whole processes against exact SoPlex. MPS_FOLDER names a folder of .mps files."""

import copy
import json
import math
import os
import resource
import shutil
import subprocess
import sys
import time
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from typing import Any

import cvxpy
import highspy

import lp_skirental as ski

from .measure import Result, at_most, side_by_side

SOPLEX = "--readmode=1 --solvemode=2 -f0 -o0 --int:syncmode=1 --int:checkmode=2"
ROUNDS = 2


def _timed(*command: object) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run([*map(str, command)], capture_output=True, text=True)
    return time.perf_counter() - start, done.stdout


def any_lp() -> Iterator[Result]:
    files = sorted(Path(os.environ.get("MPS_FOLDER", "nowhere")).glob("*.mps*"))
    if not files or not shutil.which("soplex"):
        yield Result("any LP", "", "", "skipped: it needs MPS_FOLDER, and soplex on PATH")
        return
    proved, gains, extras = 0, [], []
    for path in files:
        ours, theirs = [], []
        for _ in range(ROUNDS):
            seconds, printed = _timed(
                sys.executable, "-m", "lp_skirental", "solve", "--exact", "--json", "--file", path
            )
            ours.append(seconds)
            theirs.append(_timed("soplex", *SOPLEX.split(), path)[0])
            if theirs[-1] < 0.5:
                break
        lp = ski.load_instance(path)
        ski.solve(lp)
        start = time.perf_counter()
        proof = ski.certify(lp)
        extra = time.perf_counter() - start
        proved += (
            proof.verdict.as_json()["lower"] == json.loads(printed)["opt_exact"]
            and proof.status == "optimal"
        )
        if min(theirs) > 1:
            gains.append(min(theirs) / min(ours))
            extras.append(extra / min(ours))
            times = (f"{min(side):.3g} s" for side in (ours, theirs))
            said = f"{gains[-1]:.1f}× faster; the proof adds {extras[-1]:.2f}×"
            yield Result(
                f"`solve --exact` against SoPlex, {path.name.partition('.')[0]}", *times, said
            )
    yield Result(
        "those LPs proved", "", "", f"{proved} of {len(files)}", "all", proved == len(files)
    )
    if gains:
        mean, what = geometric_mean(gains), "where SoPlex takes over a second"
        yield Result(f"the geometric mean, {what}", "", "", f"{mean:.1f}× faster", "2×", mean >= 2)
        most = max(extras)
        yield Result(
            "building and checking their proofs, at worst",
            "",
            "",
            f"{most:.2f}× the time",
            "≤ 1×",
            most <= 1,
        )


def _cycle(size: int) -> cvxpy.Problem:
    """A fractional vertex cover of a cycle, with a scalar variable for each vertex."""
    x = [cvxpy.Variable(nonneg=True, name=f"x{j}") for j in range(size)]
    edges = [x[j] + x[j - 1] >= 1 for j in range(size)]
    return cvxpy.Problem(cvxpy.Minimize(cvxpy.sum(cvxpy.hstack(x))), edges)


def scalar_variables() -> Iterator[Result]:
    with warnings.catch_warnings(action="ignore"):  # CVXPY would have us vectorise
        large, small = _cycle(10_000), _cycle(1_000)
        for call in (ski.verify, ski.dual):
            times = side_by_side(partial(call, large), partial(call, small), rounds=3, memory=False)
            what = f"`{call.__name__}` on a cycle of 10,000 scalar variables against 1,000"
            yield at_most(what, *times, 15)


def conflict() -> Iterator[Result]:
    x = cvxpy.Variable(1000, nonneg=True)
    chain = cvxpy.Problem(cvxpy.Minimize(0), [x[1:] >= x[:-1] + 1, x[-1] <= 998])
    times = side_by_side(partial(ski.report, chain), partial(ski.solve, chain), rounds=3)
    yield at_most("a minimal conflict in a chain of 1,000 against solving it", *times, 10)


def _highs_in_floats(lp: Any, **options: str) -> float:
    """With HiGHS's own tolerances. Only the solve is timed against ours, and not the building."""
    solver = highspy.Highs()
    for option, value in {"output_flag": False, **options}.items():
        solver.setOptionValue(option, value)
    solver.passModel(lp)
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return float(solver.getObjectiveValue())


def one_side() -> Iterator[Result]:
    family = ski.families.mahdian_yan()
    program = family.at(n=20)
    with TemporaryDirectory() as folder:
        ski.export(program, path := Path(folder, "n20.lp"))
        reader = highspy.Highs()
        reader.setOptionValue("output_flag", False)
        reader.readModel(str(path))
        soplex = _timed("soplex", *SOPLEX.split(), path)[0] if shutil.which("soplex") else None
    lp = reader.getLp()
    bounded, built, exact, highs, pdlp = side_by_side(
        lambda: ski.bound(program).value,
        lambda: family.at(n=20),
        lambda: ski.solve(copy.copy(program), exact=True).opt,
        lambda: _highs_in_floats(lp, solver="ipm", run_crossover="off"),
        lambda: _highs_in_floats(lp, solver="hipdlp"),
        rounds=3,
        memory=False,
    )
    fastest = min(highs, pdlp, key=lambda timed: timed.median)
    what = "`bound` on Mahdian and Yan's LP at n = 20, against HiGHS's fastest float method"
    yield at_most(what, bounded, fastest, 1.3)
    gap = float(exact.answer - bounded.answer)
    yield Result(
        "that bound against the optimum", "", "", f"below by {gap:.0e}", "≤ 1e-4", gap <= 1e-4
    )
    yield at_most("`at` for that LP, against HiGHS", built, fastest, 1)
    yield at_most("its exact `solve`, against HiGHS", exact, fastest, 1.5)
    if soplex:
        said = f"{soplex / exact.median:.1f}× faster"
        yield Result("its exact `solve`, against exact SoPlex", exact, f"{soplex:.3g} s", said)


def mahdian_yan_at_fifty() -> Iterator[Result]:
    start = time.perf_counter()
    found = ski.bound(ski.families.mahdian_yan(), at={"n": 50})
    seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    proved = f"at least {math.floor(found.value * 10**6) / 10**6}"
    took = f"{seconds:,.0f} s, {peak / 1000:,.0f} MB"
    yield Result("Mahdian and Yan's LP at n = 50", took, "", proved, "0.696", found.value >= 0.696)


EVERY_RUN = (any_lp, scalar_variables, conflict, one_side)
ON_REQUEST = (mahdian_yan_at_fifty,)
