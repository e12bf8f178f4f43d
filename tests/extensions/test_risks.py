"""CVaR and whole curves of tails, for ski rental."""

import json
import random
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import lp_skirental as ski
from lp_skirental import Instance
from lp_skirental.proof import check_risk, checker

CURVE = "2:0.3,3:0.1,5:0"
MIXED = Instance(12, [(2.5, 0.15)], tail_curve=CURVE, cvar=[(0.8, 2.6)], minimise_cvar=0.25)


@pytest.mark.parametrize(
    ("instance", "opt"),
    [
        (Instance(3, minimise_cvar=0.1), Fraction(251, 171)),
        (Instance(4, minimise_cvar=0.5), Fraction(190, 109)),
        (Instance(10, minimise_cvar=0.25), 1.682732332019),
        (Instance(10, minimise_cvar=0.75), Fraction(19, 10)),
        (Instance(100, minimise_cvar=0.5), 1.890811018253),
        (Instance(10, cvar=[(0.5, 2)]), 1.546967309182),
        (Instance(10, [(2, 0.1)], cvar=[(0.8, 2.5)]), Fraction(4535, 2673)),
        (Instance(100, [(2, 0.2)], cvar=[(0.95, 4)]), 1.710810620273),
        (Instance(4, tail_curve=CURVE), Fraction(38, 25)),
        (Instance(100, tail_curve=CURVE), 1.698891748230),
    ],
    ids=str,
)
def test_reference_values_are_proved(instance, opt):
    proof = ski.certify(instance)
    assert proof.lower == proof.upper == ski.solve(instance, exact=True).opt
    assert proof.lower == (opt if isinstance(opt, Fraction) else pytest.approx(opt, abs=1e-12))
    assert ski.solve(instance).opt == pytest.approx(opt, abs=1e-12)


def test_a_large_n_gets_a_narrow_interval():
    proof = ski.certify(Instance(20_000, minimise_cvar=0.5))
    assert proof.upper - proof.lower < 1e-12
    assert proof.lower == pytest.approx(1.896139266541, abs=1e-12)


def test_infeasibility_is_proved():
    assert ski.certify(Instance(10, cvar=[(0.5, 1.7)])).status == "infeasible"
    assert ski.certify(Instance(100, tail_curve="1.5:0.6,2:0.3")).status == "infeasible"
    assert ski.solve(Instance(100, [(1.5, 0.6), (2, 0.3)])).status == "optimal"


def random_instance(rng):
    def tenths(low, high):
        return Fraction(rng.randint(low, high), 10)

    gammas = sorted({tenths(10, 40) for _ in range(rng.choice([0, 0, 1, 3]))})
    deltas = sorted((tenths(0, 10) for _ in gammas), reverse=True)
    return Instance(
        rng.choice([1, 2, 3, 4, 5, 7, 12, 30]),
        [(tenths(10, 40), tenths(0, 8)) for _ in range(rng.choice([0, 0, 1, 2]))],
        tail_curve=list(zip(gammas, deltas, strict=True)),
        cvar=[(tenths(0, 9), tenths(15, 45)) for _ in range(rng.choice([0, 1, 2]))],
        minimise_cvar=rng.choice([None, tenths(1, 9)]),
    )


def test_the_greedy_agrees_with_the_lps_and_with_a_search_over_all_thresholds():
    rng, searched = random.Random(21), 0
    flat = Instance(7, [(1.2, 0.5)], minimise_cvar=0.3)  # its mass stays at exactly 1
    for instance in [flat, *(random_instance(rng) for _ in range(50))]:
        result = ski.verify(instance)
        assert (result.proved, result.certificate.status) == (True, result.status), instance
        searched += any("MIP" in route.name for route in result.routes)
    assert searched > 15


def test_measures_follow_the_definition_also_after_day_n():
    instance = Instance(4, cvar=[(0.5, 1.2)], tail_curve="1.5:0.5,3:0.2")
    measured = ski.evaluate({1: 0.25, 3: 0.25, 9: 0.5}, instance)
    curve, cvar = measured.play.others
    assert cvar.scenarios.tolist() == [1, 2, 3, 4, 9]
    assert cvar.values == pytest.approx([2.5, 1.5, 5 / 3, 1.25, 3])
    assert curve.values[[0, -1]] == pytest.approx([0.25 - 0.2, 0.5 - 0.2])
    assert "cvar1" in str(measured)
    assert not measured.feasible


def test_no_altered_certificate_proves_a_false_bound():
    rng, refused = random.Random(5), 0
    for instance in (MIXED, Instance(10, minimise_cvar=0.75), Instance(5, minimise_cvar=0.5)):
        file, opt = ski.certify(instance).as_json(), ski.solve(instance, exact=True).opt
        with pytest.raises(checker.Refuted):
            checker.check(file | {"bound": str(opt + Fraction(1, 10**30))})
        with pytest.raises(checker.Refuted):
            checker.check(file | {"f": None, "bound": None})
        for _ in range(150):
            key = rng.choice(["f", "envelope", "falls"])
            cells = [*file[key]]
            place = rng.randrange(len(cells))
            cells[place] = str(int(cells[place]) * rng.choice([0, 9, 11]) // 10)
            claim = str(opt + rng.choice([0, Fraction(1, 100)]))
            try:
                verdict = checker.check(file | {key: cells, "bound": claim})
            except checker.Refuted:
                refused += 1
            else:
                assert verdict.lower <= opt <= verdict.upper
    assert refused > 250


def test_a_referee_needs_only_two_files(tmp_path):
    for module in (checker, check_risk):
        source = Path(module.__file__)
        (tmp_path / source.name).write_bytes(source.read_bytes())
    ski.certify(MIXED).save(tmp_path / "proof.json")

    def run(name):
        line = [sys.executable, "-S", name, "proof.json"]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, encoding="utf-8")

    assert "proved optimal" in run("check_risk.py").stdout
    assert "run check_risk.py" in run("checker.py").stderr


def test_the_commands_take_them(cli):
    flags = f"12 --tail 2.5:0.15 --tail-curve {CURVE} --cvar 0.8:2.6 --minimise-cvar 1/4"
    opt = cli(f"solve {flags} -o f.csv --json").json["opt"]
    ski.save_instance(MIXED, "p.toml")
    assert ski.load_instance("p.toml") == MIXED
    assert 'format = "lp-skirental-risk"' in Path("p.toml").read_text()
    for line in ("solve --exact", "solve --method pulp", "report", "verify --certificate c.json"):
        assert cli(f"{line} --file p.toml").code == 0
        assert cli(f"{line} --file p.toml --json").json["opt"] == pytest.approx(opt)
    assert cli("check c.json --file p.toml").code == cli("solve --file c.json").code == 0
    measured = cli("evaluate f.csv --file p.toml --json").json
    assert (measured["value"], measured["feasible"]) == (pytest.approx(opt), True)
    assert cli("report --file p.toml --exact --json").json["characterization_holds"]
    for kind in ("solution", "risk"):
        assert cli(f"plot --file p.toml --kind {kind} -o p.png").code == 0
    rows = cli("sweep --file p.toml --vary minimise_cvar=0,0.25 --json").json["results"]
    assert rows[0]["opt"] < rows[1]["opt"] == pytest.approx(opt)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve 10 --cvar 1:3", "α is 1"),
        ("solve 10 --minimise-cvar=-0.1", "α is -0.1"),
        ("solve 10 --cvar 0.5", "ALPHA:RHO"),
        ("solve 10 --tail-curve 3:0.1,2:0.1", "γ must rise"),
        ("solve 10 --tail-curve 2:0.1,3:0.2", "δ must not rise"),
        ("solve 100000 --tail-curve 2:0.3", "past the limit"),
        ("solve 10 --cvar 0.5:2 --lambda-prime 0.5", "cannot take CVaR"),
        ("explain --cvar 0.5:2", "cannot take CVaR"),
        ("export 10 --cvar 0.5:2 -o a.lp", "cannot take CVaR"),
        ("frontier 10 --gamma 2 --cvar 0.5:2", "cannot take CVaR"),
        ("tails 10 --tail 2:0.1 --cvar 0.5:2", "cannot take CVaR"),
        ("report 10 --cvar 0.5:2 --html a.html", "cannot take CVaR"),
        ("online tcp --ack 2 --horizon 2 --cvar 0.5:2", "for ski rental"),
        ("solve --file game.toml --cvar 0.5:2", "for ski rental"),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(cli, line, words):
    ski.save_instance(ski.Game("ab", "xy", [[1, 2], [2, 1]]), "game.toml")
    assert cli(line).refused(words)


def test_a_plain_certificate_cannot_pass_for_one_with_cvar():
    file = json.loads(json.dumps(ski.certify(Instance(4)).as_json()))
    with pytest.raises(checker.Malformed, match="no effect"):
        checker.check(file | {"cvar": [["0.5", "2"]]})


def test_the_curve_of_risk_is_that_of_the_tails():
    for problem in (
        Instance(9),
        ski.RentOrBuy(rent=2, buy=7, then=1),
        ski.online.tcp(3, horizon=4),
    ):
        gammas, best = [Fraction(k, 4) for k in range(4, 12)], ski.solve(problem)
        chances = ski.evaluate(best, problem).play.chances_beyond(gammas, 1)
        wider = problem.with_tails([(gamma, 1) for gamma in gammas])
        policy = best.f if wider.shape == problem.shape else getattr(best, "algorithm", None)
        if policy is not None:
            risks = ski.evaluate(policy, wider).tail_probability
            assert chances == pytest.approx(np.max(risks, axis=1))
