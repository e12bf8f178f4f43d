"""Any LP, as whole processes against exact SoPlex. MPS_FOLDER names a folder of .mps files."""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

import lp_skirental as ski

from .measure import Result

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


EVERY_RUN = (any_lp,)
