"""Cost tables: proving them, building them and reading them."""

import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from lp_skirental import Game, Policy, certify, load_game, load_policy, save_policy, solve

from . import baselines
from .measure import Result, at_most, faster, side_by_side


def random_costs(size: int) -> np.ndarray:
    return np.random.default_rng(0).integers(100, 1000, (size, size))


def game_of(cost: np.ndarray) -> Game:
    return Game(*map(range, cost.shape), cost)


def against_qsopt() -> Iterator[Result]:
    what, cost = "`certify` against QSopt_ex, a random 200 × 200 game", random_costs(200)
    if not shutil.which("esolver"):
        yield Result(what, "", "", "skipped: no esolver on PATH", "2×")
        return

    def proved() -> object:
        proof = certify(game_of(cost))
        return proof.lower if proof.lower == proof.upper else None

    with TemporaryDirectory() as folder:
        baselines.write_game_lp(path := Path(folder, "game.lp"), cost)
        pair = side_by_side(proved, partial(baselines.qsopt_exact, path), rounds=5, memory=False)
    yield faster(what, *pair, 2)


def building() -> Iterator[Result]:
    cost = random_costs(1000) / 100
    pair = side_by_side(partial(game_of, cost), partial(solve, game_of(cost)), rounds=2)
    yield at_most("building a 1000 × 1000 game in cents against solving it", *pair, 1)


def reading() -> Iterator[Result]:
    rng = np.random.default_rng(0)
    with TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")

        def against_numpy(what: str, load: object) -> Result:
            theirs = partial(np.loadtxt, path, delimiter=",", skiprows=1)
            pair = side_by_side(partial(load, path), theirs, rounds=3)
            return at_most(f"reading {what} against `numpy.loadtxt`", *pair, 5)

        save_policy(Policy(rng.dirichlet(np.ones(10**6))), path)
        yield against_numpy("a policy of 10^6 days", load_policy)
        header = ",".join(["plan", *(f"s{x}" for x in range(1000))])
        for what, cost, style in (
            ("in cents", random_costs(1000) / 100, "%.2f"),
            ("of random doubles", 1 + rng.random((1000, 1000)), "%.18e"),
            ("of random doubles in 17 digits", 1 + rng.random((1000, 1000)), "%.17g"),
        ):
            rows, styles = np.column_stack([np.arange(1000), cost]), ["%d", *[style] * 1000]
            np.savetxt(path, rows, styles, ",", header=header, comments="")
            yield against_numpy(f"a game of 10^6 cells {what}", load_game)


EVERY_RUN = (against_qsopt, building, reading)
