"""The exact map of two tails, and its proof."""

import copy
import csv
import json
import pickle
import random
import subprocess
import sys
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import pytest

import lp_skirental as ski
from lp_skirental import Game, Instance, RentOrBuy, games, online
from lp_skirental.cli import main
from lp_skirental.proof import checker

KINDS = [
    (Instance(7), [2, 3]),
    (Instance(6), [2, 2]),
    (Instance(6), [1, 1.2]),
    (Instance(1), [1, 2]),
    (Instance(8, [(2.5, 0.1)]), [1.7, 3]),
    (Instance(6, [(1.2, 0)]), [2, 3]),
    (games.forecast(4, {6: 1}, max_ratio=1.8), [1.5, 2.5]),
    (Game("ab", "xy", [[2, 3], [3, 2]], offline=[1, 1]), [1.5, 2.5]),  # only δ1 = 1 will do
    (Game("ab", "xy", [[2, 3], [3, 2]], offline=[1, 1]), [1.5, 1.2]),  # only (1, 1)
    (RentOrBuy(rent=3, buy=10, then=1), [1.3, 1.8]),
    (RentOrBuy(rent=3, buy=10, then=1, history={2: 3, 9: 1}, max_ratio=1.8), [1.3, 1.8]),
    (online.tcp(2, horizon=4), [1.2, 1.5]),
    (online.search([1, 2, 4], horizon=3), [0.3, 0.6]),
    (online.prophet([{1: 0.5, 2: 0.5}, {0: 0.7, 6: 0.3}]), [0.3, 0.9]),
]


def area(corners):
    return sum(x * v - y * u for (x, y), (u, v) in pairwise([*corners, *corners[:1]])) / Fraction(2)


def opt_at(problem, gammas, deltas):
    tails = [*problem.tails, *zip(gammas, deltas, strict=True)]
    return ski.solve(problem.with_tails(tails), method="highs", exact=True).opt


def test_the_five_regions_at_n_4():
    regions = ski.frontier(Instance(4), [2, 3]).as_json()["regions"]
    found = {" ".join(r["opt"]): ", ".join(map(" ".join, r["corners"])) for r in regions}
    assert found == {
        "8/5 -4/5 0": "0 0, 3/19 3/19, 3/19 1, 0 1",
        "8/5 -4/15 -8/15": "0 0, 18/53 0, 36/175 27/175, 3/19 3/19",
        "80/53 0 -16/53": "36/175 27/175, 18/53 0, 1 0, 1 27/175",
        "80/53 -12/53 0": "3/19 3/19, 36/175 27/175, 36/175 1, 3/19 1",
        "256/175 0 0": "36/175 27/175, 1 27/175, 1 1, 36/175 1",
    }
    assert [region["binding"] for region in regions] == [[1], [1, 2], [1], [2], []]


@pytest.mark.parametrize(("n", "count"), [(10, 34), (12, 52), (20, 144), (30, 329)])
def test_no_region_is_missed(n, count):
    assert len(ski.frontier(Instance(n), [2, 3]).regions) == count


def test_the_infeasible_part_is_the_rest_of_the_square():
    found = ski.frontier(Instance(6), ["3/2", 3])
    assert len(found.regions) == 11
    assert sum(area(region.corners) for region in found.regions) == Fraction(23, 36)
    assert area(found.infeasible) == Fraction(13, 36)


@pytest.mark.parametrize(("problem", "gammas"), KINDS, ids=str)
def test_every_kind_is_mapped_as_its_lp_says_and_is_proved(problem, gammas, tmp_path):
    found, coins = ski.frontier(problem, gammas), random.Random(1)
    points = [[Fraction(coins.randint(0, 12), 12) for _ in gammas] for _ in range(6)]
    for point in [*points, *found.feasible]:
        assert found.opt(*point) == opt_at(problem, gammas, point)
    assert area(found.feasible) + area(found.infeasible) == 1
    assert pickle.loads(pickle.dumps(found)) == found
    for frontier in (found, ski.frontier(problem, gammas[0])):
        ski.certify(frontier).save(tmp_path / "proof.json")
        verdict = ski.check(tmp_path / "proof.json", problem=frontier)
        assert verdict.status == frontier.as_json()["status"]


@pytest.mark.parametrize(
    ("problem", "gammas", "ratio"), [(Instance(9), [2, 3], "1.65"), (*KINDS[-2], "0.53")]
)
def test_the_safest_pairs_keep_the_ratio_and_nothing_safer_does(problem, gammas, ratio):
    found, tiny = ski.frontier(problem, gammas), Fraction(1, 10**9)

    def will_do(*deltas):
        opt = None if min(deltas) < 0 else opt_at(problem, gammas, deltas)
        return opt is not None and problem.sense * opt <= problem.sense * Fraction(ratio)

    curve = found.safest(ratio)
    middles = [((a + c) / 2, (b + d) / 2) for (a, b), (c, d) in pairwise(curve)]
    for x, y in [*curve, *middles]:
        assert will_do(x, y)
        assert not will_do(x - tiny, y)
        assert not will_do(x, y - tiny)
    assert not will_do(curve[0][0] - tiny, 1)
    assert not will_do(1, curve[-1][1] - tiny)
    assert found.safest(1) == ()


def swap_a_region_for_a_copy(file):
    file["regions"][0] = file["regions"][1]


def move_a_cut_inwards(file):
    file["cuts"][0]["line"][0] = str(Fraction(file["cuts"][0]["line"][0]) * Fraction(101, 100))


ALTERED = {
    "a region is missing": lambda file: file["regions"].pop(2),
    "a region is there twice": swap_a_region_for_a_copy,
    "a corner has no proof": lambda file: file["corners"].pop(),
    "a cut is missing": lambda file: file["cuts"].clear(),
    "a cut takes too much": move_a_cut_inwards,
    "a plane is wrong": lambda file: file["regions"][0]["opt"].__setitem__(0, "2"),
    "another γ": lambda file: file["gammas"].__setitem__(0, "4/3"),
    "another n": lambda file: file.update(n=7),
    "an inner point lies elsewhere": lambda file: file["regions"][0].update(
        inside=file["corners"][0]
    ),
    "a part has its own problem": lambda file: file["corners"][0]["proof"].update(n=6),
    "a kind that is not convex": lambda file: file.update(of=checker.RISK),
    "own rows": lambda file: file.update(rows=[], version=2),
}


@pytest.mark.parametrize("gammas", [["3/2", 3], ["3/2"]], ids=len)
@pytest.mark.parametrize("alter", ALTERED.values(), ids=ALTERED)
def test_an_altered_certificate_is_refused(gammas, alter):
    file = ski.certify(ski.frontier(Instance(6), gammas)).as_json()
    altered = copy.deepcopy(file)
    alter(altered)
    assert checker.check(file).status == "optimal"
    with pytest.raises((checker.Refuted, checker.Malformed)):
        checker.check(altered)


def test_a_chord_over_two_regions_is_refused():
    """It meets OPT at every corner, so only the inner point gives it away."""
    file = ski.certify(ski.frontier(Instance(4), 2)).as_json()
    first, second, last = file["regions"]
    ends = [["0"], ["36/175"]]
    slope = (Fraction(256, 175) - Fraction(8, 5)) / Fraction(36, 175)
    middle = ski.certify(Instance(4, [(2, "18/175")])).as_json()
    inside = {"deltas": ["18/175"], "proof": {key: middle[key] for key in "fwz"}}
    file["regions"] = [{"opt": ["8/5", str(slope)], "corners": ends, "inside": inside}, last]
    assert [first["corners"][0], second["corners"][1]] == ends
    with pytest.raises(checker.Refuted, match="not shown to meet region 1"):
        checker.check(file)


def test_the_command_prints_saves_and_proves(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(line):
        return main(line.split()), capsys.readouterr().out

    assert run("frontier 6 --gamma 1.5,3 --certificate map.json -o map.csv")[0] == 0
    rows = [*csv.DictReader(Path("map.csv").read_text(encoding="utf-8").splitlines())]
    assert (len(rows), rows[0]["OPT"], rows[0]["b1"]) == (12, "6 - 10 δ1", "-10.0")
    assert rows[-1]["OPT"] == "infeasible"
    script = Path(checker.__file__).with_name("check_frontier.py")
    alone = subprocess.run(
        [sys.executable, "-S", script, "map.json", "--json"], capture_output=True
    )
    assert json.loads(alone.stdout)["regions"] == 11
    ski.save_instance(Instance(6), "six.toml")
    assert run("check map.json --file six.toml --gamma 1.5,3")[0] == 0
    assert run("check map.json --file six.toml --gamma 3,1.5")[0] == 1
    assert run("check map.json --file six.toml")[0] == 1
    status, printed = run("frontier 4 --gamma 2,3 --ratio 3/2 --json")
    assert (status, json.loads(printed)["safest"][0]) == (0, ["1/8", "1/8"])
    assert run("frontier 4 --gamma 2,3 --ratio 1.1")[0] == 1
    assert run("frontier 4 --gamma 2 --exact -o one.tex")[0] == 0
    assert r"3/19 & 28/19 \\" in Path("one.tex").read_text()
    assert run("frontier 4 --gamma 2 --exact -o one.csv")[0] == 0
    assert Path("one.csv").read_text().splitlines()[1] == "0.0,1.6,0,8/5"


def test_the_picture_names_each_gamma_and_has_every_region():
    panel = ski.plots.plot_frontier(ski.frontier(Instance(6), ["3/2", 3])).axes[0]
    assert "> 1.5]" in panel.get_xlabel()
    assert "> 3]" in panel.get_ylabel()
    assert len(panel.collections[0].get_paths()) == 11


@pytest.mark.parametrize(
    ("problem", "gammas"),
    [(Instance(5), [2, 3, 4]), (Instance(151), [2, 3]), (online.tcp(4, horizon=10), [1.5, 2])],
)
def test_too_much_is_refused_with_a_pointer_to_sweep(problem, gammas):
    with pytest.raises(ski.LimitError, match="sweep"):
        ski.frontier(problem, gammas)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_an_exact_sweep_saves_its_fractions(tmp_path, suffix):
    vary, out = {"delta1": "0,0.1,0.5"}, tmp_path / f"out.{suffix}"
    result = ski.sweep(Instance(10, [(1.5, 0)]), vary=vary, exact=True, out=out)
    assert [row.opt_exact for row in result] == [None, None, opt_at(Instance(10), [1.5], [0.5])]
    assert [row.opt_exact for row in ski.load_sweep(out)] == [row.opt_exact for row in result]
    assert ski.load_sweep(out).rows[2].values == {"delta1": 0.5}
