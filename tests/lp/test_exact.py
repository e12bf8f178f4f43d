"""Every program gets an exact answer."""

import random
import shutil
import subprocess
from fractions import Fraction

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from vipr import replay

from lp_skirental import Game, Notice, certify, export, solve, verify
from lp_skirental.core import limits
from lp_skirental.games import two_slope
from lp_skirental.lp import exact, simplex
from lp_skirental.lp.lifting import solve_by_lifting
from lp_skirental.lp.linear import solve_equations

COSTS = {
    "cents": lambda rng: Fraction(rng.randint(100, 9999), 100),
    "ties": lambda rng: rng.randint(1, 3),
    "wide": lambda rng: rng.choice([1, 3, 8, 90, 3000, 10**6, 10**9]),
}


def table(rows, **options):
    return Game(range(len(rows)), range(len(rows[0])), rows, **options)


def random_game(rng, kind):
    width = rng.randint(1, 7)
    rows = [[COSTS[kind](rng) for _ in range(width)] for _ in range(rng.randint(1, 7))]
    tails = [
        (rng.choice([1.5, 2, 3, 50]), rng.choice([0, "1/3", 0.5, 0.8]))
        for _ in range(rng.randint(0, 2))
    ]
    odds = [rng.randint(0, 3) for _ in range(width - 1)] + [1]
    if rng.random() < 0.6:
        return table(rows, tails=tails)
    prior = [Fraction(weight, sum(odds)) for weight in odds]
    return table(rows, tails=tails, prior=prior, max_ratio=rng.choice([None, 2, 6, 10**8]))


@pytest.mark.parametrize("kind", COSTS)
def test_hundreds_of_random_games_are_proved_exactly(kind, tmp_path):
    rng, statuses, path = random.Random(kind), set(), tmp_path / "game.vipr"
    for _ in range(150):
        game = random_game(rng, kind)
        proof, floats = certify(game), solve(game)
        assert proof.lower == proof.upper == solve(game, exact=True).opt
        assert floats.opt == (proof.lower and pytest.approx(proof.lower, rel=1e-12))
        statuses.add(proof.status)
        export(game, path)
        assert replay(path.read_text()) == (proof.lower and (proof.lower, proof.upper))
        if shutil.which("viprchk"):
            done = subprocess.run(["viprchk", path], capture_output=True, text=True)
            assert "Successfully verified" in done.stdout
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize(
    ("rows", "options", "opt"),
    [
        (
            [[55.09, 60.69], [27.27, 93.17], [61.62, 43]],
            {"tails": ["2:1/2"]},
            Fraction(12308271, 7631963),
        ),
        ([[8, 8], [90, 1e9], [3, 1e9], [3000, 1]], {}, Fraction(23992, 3013)),
        ([[8, 9], [7, 7], [1, 1e9]], {"prior": [0.5, 0.5], "max_ratio": 6}, None),
    ],
)
def test_games_that_floats_get_wrong(rows, options, opt):
    result = verify(table(rows, **options))
    assert (result.proved, result.certificate.lower, result.certificate.upper) == (True, opt, opt)
    assert result.opt == (opt and pytest.approx(opt, rel=1e-14))


def test_an_exact_two_slope_value():
    game = two_slope(20, rate="1/2", horizon=100, tails=[(1.5, 0.1)])
    assert certify(game).lower == Fraction(21318094593668, 16852808760959)


@given(
    oracle.instances(min_n=2), st.sampled_from(["dense", "compact"]), st.sampled_from([None, "3/5"])
)
def test_an_exact_lp_matches_the_exact_greedy(instance, formulation, level):
    lp = solve(instance, method="pulp", formulation=formulation, exact=True, lambda_prime=level)
    greedy = solve(instance, exact=True, lambda_prime=level)
    assert (lp.status, lp.opt, lp.mass) == (greedy.status, greedy.opt, greedy.mass)
    assert lp.status == "infeasible" or lp.residuals() == (0, 0, 0)
    assert certify(lp).lower == greedy.value


def test_exact_pivots_alone_reach_the_same_answer():
    rng = random.Random(3)
    for game in (random_game(rng, kind) for kind in [*COSTS] * 20):
        form = simplex.Standard(program := game.program("dense"))
        x, _ = simplex.pivot_to_optimum(form, form.slack_basis)
        assert (x and np.dot(x, form.cost)) == exact.solve_exactly(program).value


def test_bases_closer_than_floats_can_see_are_told_apart():
    tiny = Fraction(1, 10**30)
    for order in ([0, 1, 2], [2, 1, 0], [1, 2, 0]):
        rows = [[1 + t * tiny, 3 + t * tiny] for t in order] + [[3, 1]]
        assert solve(table(rows), exact=True).f[order.index(0)] == Fraction(1, 2)


def test_dense_equations_are_solved_and_singular_ones_refused():
    rng = random.Random(1)
    rows = [{j: rng.randint(-9, 9) for j in range(30)} for _ in range(30)]
    x = solve_equations(rows, range(30))
    assert [sum(a * x[j] for j, a in row.items()) for row in rows] == [*range(30)]
    with pytest.raises(ZeroDivisionError):
        solve_equations([rows[1], *rows[1:]], range(30))


def test_past_the_limit_a_certificate_is_rounded_and_says_so(monkeypatch):
    monkeypatch.setitem(Game.limits, "exact by default", limits.Limit("a test", 10, 10))
    game = two_slope(10, rate="1/2", horizon=30, tails=[(1.5, 0.1), (1.9, 0)])
    with pytest.warns(Notice, match="rounded"):
        proof = certify(game)
    assert (
        proof.lower
        <= certify(game, exact=True).lower
        <= proof.upper
        < proof.lower + Fraction(1e-13)
    )


def test_an_array_of_floats_counts_as_its_decimals():
    cells = np.array([[0.1, 1 / 3, 1e-7, 5], [2.25, 1.5, 3e-7, 1e8 + 0.5]])
    assert (
        table(cells).cost
        == table(cells.tolist()).cost
        == tuple(tuple(Fraction(repr(cell)) for cell in row) for row in cells.tolist())
    )


@pytest.mark.parametrize("longest", [9, 10**400])
def test_lifting_solves_a_sparse_system_exactly_or_says_that_it_cannot(longest):
    rng = random.Random(30)
    rows = [
        {j: rng.randint(-999, 999) for j in rng.sample(range(60), 5)} | {i: 1000} for i in range(60)
    ]
    rights = [Fraction(rng.randint(0, longest), 7) for _ in rows]
    x = solve_by_lifting(rows, rights)
    assert [sum(a * x[j] for j, a in row.items()) for row in rows] == rights
    assert solve_by_lifting([*rows[:-1], rows[0]], rights) is None
