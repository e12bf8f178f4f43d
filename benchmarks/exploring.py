"""CVaR, curves of tails, whole trade-offs, and maps."""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

import lp_skirental as ski
from lp_skirental import Instance, solve

from .measure import Measured, Result, at_most, side_by_side


def risks() -> Iterator[Result]:
    def command(*flags: str) -> object:
        line = [sys.executable, "-m", "lp_skirental", "solve", "1e7", "--tail", "2:0.2", *flags]
        return subprocess.run(line, check=True, capture_output=True)

    plain, bounded, least = side_by_side(
        command,
        lambda: command("--cvar", "0.95:4"),
        lambda: command("--minimise-cvar", "0.5"),
        rounds=3,
        memory=False,
    )
    yield at_most("the command `solve` with `--cvar` against without, n = 10^7", bounded, plain, 5)
    yield at_most("the same with `--minimise-cvar`", least, plain, 5)
    large, small, curve = side_by_side(
        lambda: solve(Instance(10**7, cvar=["0.95:4"])).opt,
        lambda: solve(Instance(10**6, cvar=["0.95:4"])).opt,
        lambda: solve(Instance(30_000, tail_curve="2:0.3,3:0.1,5:0")).opt,
        rounds=2,
    )
    yield at_most("`solve` with CVaR, n = 10^7 against n = 10^6", large, small, 13)
    yield Result("`solve` with a curve of three points at its limit, n = 30,000", curve, "", "")


def whole_curves() -> Iterator[Result]:
    game = ski.games.forecast(100, {300: 1})
    capped = game.with_prior(game.prior, max_ratio=2)
    curve, one = side_by_side(lambda: ski.tradeoff(game), lambda: solve(capped), rounds=5)
    yield at_most("`tradeoff` of a forecast against one solve", curve, one, 10)

    def plan(*tails: str) -> ski.RentOrBuy:
        history = dict.fromkeys([30, 90, 200, 700, 1500], 1)
        return ski.RentOrBuy(
            rent=1, buy=400, term=1825, history=history, max_ratio=1.8, tails=tails
        )

    curve, slopes, one = side_by_side(
        lambda: ski.frontier(plan(), 2),
        lambda: ski.analyse_tails(plan("2:0.2")),
        lambda: solve(plan("2:0.2")),
        rounds=3,
    )
    yield at_most("`frontier` with a history and a term of 1,825 against one solve", curve, one, 10)
    yield at_most("`analyse_tails` on that plan against one solve", slopes, one, 10)


def maps() -> Iterator[Result]:
    steps = [Fraction(k, 250) for k in range(100)]
    base = Instance(1000, [(2, 0.2), (3, 0.05)])
    varied, listed = side_by_side(
        lambda: ski.sweep(base, vary={"delta1": steps, "delta2": steps}),
        lambda: ski.sweep([Instance(1000, [(2, a), (3, b)]) for a in steps for b in steps]),
        rounds=5,
    )
    yield at_most("a 100 × 100 map at n = 1000 against a sweep of that list", varied, listed, 1)


def exact_maps() -> Iterator[Result]:
    for n in (30, 100):
        whole, one = side_by_side(
            lambda n=n: len(ski.frontier(Instance(n), [2, 3]).regions),
            lambda n=n: solve(Instance(n, [(2, 0.2), (3, 0.05)]), exact=True),
            rounds=3,
        )
        each = whole.median / one.median / whole.answer
        what = f"the exact map at n = {n}, of {whole.answer:,} regions, against one exact solve"
        yield Result(what, whole, one, f"{each:.1f} solves a region", "≤ 5", each <= 5)


_DRAG = """(step) => {
    const slider = document.querySelectorAll(".tail [type=range]")[step % 10];
    slider.stepUp();
    const start = performance.now();
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    document.body.getBoundingClientRect();
    return performance.now() - start;
}"""


def live_page() -> Iterator[Result]:
    what = "an update of the live page, n = 10,000 with five tails"
    if not (chromium := shutil.which("chromium")):
        yield Result(what, "", "", "skipped: it needs chromium on PATH")
        return
    from playwright.sync_api import sync_playwright

    tails = ["2:0.3", "2.5:0.15", "3:0.08", "4:0.03", "6:0.01"]
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        ski.save_page(Instance(10_000, tails), path := Path(folder, "page.html"))
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.goto(path.as_uri())
        update = Measured()
        for step in range(40):
            page.wait_for_timeout(400)
            update.samples.append(page.evaluate(_DRAG, step) / 1000)
    slowest = f"at worst {1000 * max(update.samples):.0f} ms"
    yield Result(what, update, "", slowest, "50 ms", update.median < 0.05)


EVERY_RUN = (risks, whole_curves, maps, exact_maps, live_page)
