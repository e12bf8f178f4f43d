"""Sweeps, against the last commit that solved their instances one by one."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from .measure import Measured, Result, faster

ROOT = Path(__file__).parent.parent
ONE_BY_ONE = "6069c8f"

# Each side runs in a process of its own, and imports the package from its folder.
SCRIPT = """
import sys, time
from fractions import Fraction
from lp_skirental import Instance, sweep

cases = [Instance(1000, [(2, Fraction(i, 200_000))]) for i in range(50_000)]
sweep(cases[:2000])
start = time.perf_counter()
rows = sweep(cases, jobs=int(sys.argv[1]))
print(time.perf_counter() - start, sum(row.opt for row in rows) / len(cases))
"""


def sweeps() -> Iterator[Result]:
    what = f"a sweep of 50,000 instances at n = 1000, against commit {ONE_BY_ONE}"
    one, two, old = Measured(), Measured(), Measured()
    with TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", ONE_BY_ONE], cwd=ROOT, capture_output=True)
        sides = [(one, ROOT, "1"), (two, ROOT, "2")]
        if archive.returncode == 0:
            subprocess.run(["tar", "x"], input=archive.stdout, cwd=folder, check=True)
            sides.append((old, Path(folder), "1"))
        for result, home, jobs in sides * 5:
            printed = subprocess.check_output([sys.executable, "-c", SCRIPT, jobs], cwd=home)
            seconds, result.answer = map(float, printed.split())
            result.samples.append(seconds)
    yield faster(what, one, old, 3) if old.samples else Result(what, "", "", "skipped: no history")
    yield faster("that sweep on two threads against one", two, one, 1.5)


EVERY_RUN = (sweeps,)
