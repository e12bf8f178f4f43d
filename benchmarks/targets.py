"""Ski rental's speed targets, each as a ratio of two things measured in the same run."""

import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from lp_skirental import Instance, certify, limit, solve
from lp_skirental.proof import check_limit
from lp_skirental.ski.fast.passes import FixedPointPasses
from lp_skirental.ski.solver import from_greedy_basis

from . import baselines
from .measure import Measured, Result, at_most, faster, require_agreement, side_by_side

TAIL = (2, 0.18)


def ours(n: int, **options: object) -> Callable[[], float]:
    return lambda: float(solve(Instance(n, [TAIL]), **options).opt)


def _first_solve(n: int) -> Measured:
    """The first call of `solve`, in each of five new processes. Imports are not counted."""
    script = (
        "import time; from lp_skirental import Instance, solve; start = time.perf_counter(); "
        f"opt = solve(Instance({n}, [{TAIL}])).opt; print(opt, time.perf_counter() - start)"
    )
    first = Measured()
    for _ in range(5):
        opt, seconds = subprocess.check_output([sys.executable, "-c", script], text=True).split()
        first.answer = float(opt)
        first.samples.append(float(seconds))
    return first


def against_dense() -> Iterator[Result]:
    greedy, compact, dense = side_by_side(
        ours(1000), ours(1000, method="highs"), lambda: baselines.dense_cvxpy(1000, *TAIL), rounds=3
    )
    yield faster("`solve` against dense CVXPY, n = 1000", greedy, dense, 10_000)
    yield faster("the first `solve` of a process against it", _first_solve(1000), dense, 100)
    yield faster("our compact LP against dense CVXPY, n = 1000", compact, dense, 30)


def against_highs() -> Iterator[Result]:
    greedy, proof, highs = side_by_side(
        ours(10**4),
        lambda: certify(Instance(10**6, [TAIL])).verdict,
        lambda: baselines.compact_highs(10**4, *TAIL),
        rounds=3,
    )
    yield faster("`solve` against cold HiGHS on the compact LP, n = 10^4", greedy, highs, 5_000)
    yield at_most(
        "certificate at n = 10^6, built and checked, against that HiGHS run", proof, highs, 1
    )
    error = float(abs(Fraction(ours(10**6)()) - proof.answer.lower))
    yield Result(
        "float OPT against that certificate",
        "",
        "",
        f"off by {error:.0e}",
        "≤ 1e-10",
        error <= 1e-10,
    )


def against_memory() -> Iterator[Result]:
    doubles = np.random.default_rng(0).random(10**7)
    large, small, cumsum = side_by_side(
        ours(10**7), ours(10**6), lambda: np.cumsum(doubles)[-1], rounds=9
    )
    yield at_most("`solve` with f and duals against `numpy.cumsum`, n = 10^7", large, cumsum, 3)
    if large.peak_bytes is not None:
        per_day = large.peak_bytes / 10**7
        yield Result("its peak memory", "", "", f"{per_day:.0f} bytes a day", "≤ 48", per_day <= 48)
    yield at_most("n = 10^7 against n = 10^6", large, small, 13)


def more_tails() -> Iterator[Result]:
    def with_tails(k: int) -> Callable[[], float]:
        tails = [(2 + Fraction(c, k), Fraction(18, 100) - Fraction(c, 10 * k)) for c in range(k)]
        return lambda: solve(Instance(10**6, tails)).opt

    one, ten, hundred = side_by_side(*map(with_tails, (1, 10, 100)), rounds=5)
    yield at_most("10 tails against 1, n = 10^6", ten, one, 13)
    yield at_most("100 tails against 10, n = 10^6", hundred, ten, 13)


def warm_start() -> Iterator[Result]:
    greedy = solve(Instance(10**5, [TAIL]))
    [warm] = side_by_side(lambda: from_greedy_basis(greedy), rounds=3)
    require_agreement(warm.answer.opt, greedy.opt)
    pivots = warm.answer.pivots
    yield Result(
        "HiGHS from the greedy's basis, n = 10^5", warm, "", f"{pivots} pivots", "0", pivots == 0
    )


def against_glpsol() -> Iterator[Result]:
    what = "exact `solve` against `glpsol --exact`, n = 200"
    if not shutil.which("glpsol"):
        yield Result(what, "", "", "skipped: no glpsol on PATH", "100×")
        return
    with TemporaryDirectory() as folder:
        baselines.write_exact_lp(path := Path(folder, "dense.lp"), 200, 2, Fraction(18, 100))
        pair = side_by_side(
            ours(200, exact=True), lambda: baselines.glpsol_exact(path), rounds=3, memory=False
        )
    yield faster(what, *pair, 100)


def whole_process() -> Iterator[Result]:
    with TemporaryDirectory() as cache:  # both sides run from bytecode, as installed packages do
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": cache}

        def python(*words: str) -> Callable[[], object]:
            line = [sys.executable, *words]
            return lambda: subprocess.run(line, env=environment, capture_output=True, check=True)

        calls = (
            python("-m", "lp_skirental", "solve", "100", "--tail", "2:0.18"),
            python("-c", "import numpy"),
        )
        side_by_side(*calls, rounds=1, memory=False)
        pair = side_by_side(*calls, rounds=15, memory=False)
    yield at_most("the whole process `skirental solve 100` against `import numpy`", *pair, 2.5)


def every_n() -> Iterator[Result]:
    tails = [(2, "0.3"), (3, "0.1"), (5, 0)]
    file = certify(limit(tails)).as_json()
    built, checked, one_n = side_by_side(
        lambda: certify(limit(tails)),
        lambda: check_limit.check(file),
        lambda: certify(Instance(file["proof"]["n"], tails)),
        rounds=3,
    )
    what = "the proof for every n with three tails, built and checked, against one for its n alone"
    yield at_most(what, built, one_n, 1)
    yield at_most("checking it, against that same proof", checked, one_n, 1)


def largest_n() -> Iterator[Result]:
    """One pass in 96-bit fixed point at the float answer. Its mass misses 1 by slope × error."""
    instance = Instance(10**8, [TAIL])
    solution = solve(instance)
    level, per_slope = Fraction(solution.opt) - 1, -solution.duals["total"] - 1
    del solution
    passes = FixedPointPasses(instance.rental, 96)
    error = abs(float(Fraction(passes.forward(passes.number(level)), passes.one) - 1)) * per_slope
    yield Result("float OPT against fixed point, n = 10^8", "", "", f"off by {error:.0e}")


EVERY_RUN = (
    against_dense,
    against_highs,
    every_n,
    against_memory,
    more_tails,
    warm_start,
    against_glpsol,
    whole_process,
)
