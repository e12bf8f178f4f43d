"""Against earlier commits. Each side is a process that imports the package from its own folder."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from .measure import Measured, Result, at_most, faster, require_agreement

ROOT = Path(__file__).parent.parent
ONE_BY_ONE = "6069c8f"
"""The last commit whose sweeps solved their instances one by one."""
RELEASE_0_2 = "d20e460"

# Each script prints its seconds, and then its answer.
SWEEP = """
import time
from fractions import Fraction
from lp_skirental import Instance, sweep

cases = [Instance(1000, [(2, Fraction(i, 200_000))]) for i in range(50_000)]
sweep(cases[:2000])
start = time.perf_counter()
rows = sweep(cases, jobs={jobs})
print(time.perf_counter() - start, sum(row.opt for row in rows) / len(cases))
"""
MACHINE = """
import timeit
from lp_skirental import certify, evaluate, online, solve

tcp = online.tcp(4, horizon=9, tails=[("7/4", 0.1)])
table = solve(tcp, exact=True).algorithm
answer = lambda: float({call})
print(min(timeit.repeat(answer, number=1, repeat=10)), answer())
"""
MACHINE_CALLS = {
    "TCP for every length, proved": 'certify(online.tcp(4, horizon="any")).lower',
    "evaluating TCP's table at horizon 9": "evaluate(table, tcp).worst_ratio",
}


@contextmanager
def _checkout(commit: str) -> Iterator[Path | None]:
    """None without the git history."""
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
    if archive.returncode:
        yield None
        return
    with TemporaryDirectory() as folder:
        subprocess.run(["tar", "x"], input=archive.stdout, cwd=folder, check=True)
        yield Path(folder)


def _in_turns(*sides: tuple[Path, str]) -> list[Measured]:
    """Each side is a folder and a script."""
    results = [Measured() for _ in sides]
    for _ in range(5):
        for (home, script), result in zip(sides, results, strict=True):
            printed = subprocess.check_output([sys.executable, "-c", script], cwd=home)
            seconds, result.answer = map(float, printed.split())
            result.samples.append(seconds)
    return results


def sweeps() -> Iterator[Result]:
    what = f"a sweep of 50,000 instances at n = 1000, against commit {ONE_BY_ONE}"
    sides = [(ROOT, SWEEP.format(jobs=1)), (ROOT, SWEEP.format(jobs=2))]
    with _checkout(ONE_BY_ONE) as earlier:
        if earlier:
            sides.append((earlier, SWEEP.format(jobs=1)))
        one, two, *old = _in_turns(*sides)
    yield faster(what, one, old[0], 3) if old else Result(what, "", "", "skipped: no history")
    yield faster("that sweep on two threads against one", two, one, 1.5)


def machines() -> Iterator[Result]:
    with _checkout(RELEASE_0_2) as earlier:
        for name, call in MACHINE_CALLS.items():
            what, script = f"{name}, against version 0.2.0", MACHINE.format(call=call)
            if earlier is None:
                yield Result(what, "", "", "skipped: no history")
                continue
            ours, old = _in_turns((ROOT, script), (earlier, script))
            require_agreement(ours.answer, old.answer)
            yield at_most(what, ours, old, 1)


EVERY_RUN = (sweeps, machines)
