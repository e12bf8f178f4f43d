"""Inputs of every length, and the best deterministic algorithm."""

import copy
import random
import re
import subprocess
import sys
from fractions import Fraction
from functools import partial
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest
from examples import PROBLEMS, places

import lp_skirental as ski
from lp_skirental import online
from lp_skirental.core import budgets, limits
from lp_skirental.proof import checker

LAMP = "state,request,move,cost,next\noff,use,switch on,3,on\noff,rest,stay off,0,off\n" + (
    "on,use,stay on,0,on\non,rest,stay on,1,on\non,rest,switch off,0,off"
)
SLOPES = partial(online.slopes, [0, 8, 30], [4, 2, 0])


@pytest.mark.parametrize(
    ("build", "strict", "additive", "deterministic"),
    [
        (partial(online.servers, [3, 4, 5]), "1652/1069", "1652/1069", 2),
        (partial(online.servers, [2, 3, 4]), "206379/132854", "206379/132854", 2),
        (partial(online.paging, 2, 4), "3/2", "3/2", 2),
        (partial(online.paging, 3, 4), "11/6", "11/6", 3),
        (partial(online.tcp, 4), "69/53", "69/53", "5/3"),
        (partial(online.bahncard, 2, 4, 2, 1), "8/7", "8/7", "5/4"),
        (partial(online.list_update, 2), "7/6", "9/8", "4/3"),
        (SLOPES, 1.467017221218, 1, "7/4"),
        (partial(online.shops, [30, 20], [2, 3]), 1.797723450049, 1, "47/20"),
    ],
)
def test_known_ratios_are_proved(build, strict, additive, deterministic):
    proofs = [ski.certify(build(horizon="any", additive=flag)) for flag in (False, True)]
    proofs.append(ski.certify(build(horizon="any"), deterministic=True))
    for proof, right in zip(proofs, (strict, additive, deterministic), strict=True):
        value = pytest.approx(right, abs=1e-12) if isinstance(right, float) else Fraction(right)
        assert (proof.status, proof.lower) == ("optimal", value)


def test_tails_give_an_interval_or_say_that_no_algorithm_was_found(steady_pace):
    assert ski.certify(
        online.slopes([0, 10], [1, 0], horizon="any", tails=["2:0.1"])
    ).upper == Fraction(223, 133)
    assert ski.certify(online.tcp(4, horizon="any", tails=["2:0"])).lower == Fraction(69, 53)
    assert ski.certify(online.tcp(4, horizon="any", tails=["1.1:0"])).status == "infeasible"
    tight = ski.solve(online.tcp(4, horizon="any", tails=["7/4:0"]))
    assert (tight.status, tight.opt, tight.upper) == ("bounded", None, Fraction(195, 148))
    assert ski.certify(tight).lower == tight.lower > Fraction(69, 53)
    assert ski.evaluate(tight, online.tcp(4, horizon=8, tails=["7/4:0"])).feasible
    unknown = ski.solve(online.paging(3, 4, horizon="any", tails=["2:1/6"], budget=0.5))
    assert (unknown.status, unknown.upper) == ("bounded", None)
    assert "No algorithm for every length was found" in str(unknown)


def test_without_a_budget_no_clock_is_read(monkeypatch):
    def certificate():
        return ski.certify(online.tcp(3, horizon="any", tails=["7/4:0"])).as_json()

    usual, ticks = certificate(), count(0, 1000)
    monkeypatch.setattr(budgets, "time", SimpleNamespace(monotonic=lambda: next(ticks)))
    assert (certificate(), next(ticks)) == (usual, 0)


def test_with_a_budget_the_clock_covers_the_whole_call(monkeypatch):
    ticks = count()
    monkeypatch.setattr(budgets, "time", SimpleNamespace(monotonic=lambda: next(ticks) / 1000))
    found = ski.solve(online.paging(4, 7, horizon="any", budget=0.1))
    assert (found.status, found.stopped_by, found.lower) == ("bounded", "budget", 1)
    assert next(ticks) < 120
    assert "0.1 seconds. A larger --budget" in " ".join(str(found).split())
    assert ski.certify(found).lower == 1


def test_a_refusal_names_the_limit_that_was_hit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_OFFSET_EDGES", 50)
    with pytest.raises(ski.LimitError, match="limit of 50 steps between work functions"):
        ski.solve(online.paging(3, 5, horizon="any"))


def test_the_search_starts_from_a_short_horizon_and_from_the_deterministic_ratio(steady_pace):
    found = ski.solve(online.paging(3, 6, horizon="any", budget=2))
    assert found.lower >= ski.solve(online.paging(3, 6, horizon=3), exact=True).opt > 1
    assert (found.upper, ski.certify(found).upper) == (3, 3)


@pytest.mark.parametrize("additive", [False, True])
def test_page_migration_on_two_points_closes(additive):
    def moves(here, asked):
        away = int(here != asked)
        return [("stay", away, here), ("move", away + 1, 1 - here)]

    pages = ski.Online(start=0, requests=[0, 1], moves=moves, horizon="any", additive=additive)
    assert ski.certify(pages).verdict[:2] == ("optimal", Fraction(5, 2))


def test_a_budget_that_runs_out_leaves_proved_bounds(steady_pace, tmp_path):
    proof = ski.certify(online.paging(3, 4, horizon="any", tails=["2:1/6"], budget=0.1))
    assert (proof.status, proof.upper) == ("bounded", None)
    proof.save(path := tmp_path / "c.json")
    assert ski.check(path).lower == proof.lower


@pytest.mark.parametrize("verify", [False, True])
def test_a_sweep_gives_the_bounds_that_do_not_meet(steady_pace, verify):
    tight = online.tcp(4, horizon="any", tails=["7/4:0"])
    unknown = online.paging(3, 4, horizon="any", tails=["2:1/6"], budget=0.5)
    between, above = ski.sweep([tight, unknown], verify=verify)
    assert (between.status, between.opt, above.status) == ("bounded", None, "bounded")
    assert re.fullmatch(r"OPT lies between \d+/\d+ and 195/148", between.message)
    assert re.fullmatch(r"OPT is at least \d+/\d+, and no algorithm was found", above.message)


def task_system(rng):
    places = [rng.randint(0, 4) for _ in range(rng.choice([2, 3]))]
    tasks = [[rng.randint(0, 3) for _ in places] for _ in range(2)]

    def moves(s, r):
        return [
            (f"to {t}", abs(places[s] - p) + (s != t) + tasks[r][t], t)
            for t, p in enumerate(places)
        ]

    return partial(ski.Online, start=0, requests=[0, 1], moves=moves), moves


@pytest.mark.parametrize("seed", range(10))
def test_on_random_machines_the_bounds_hold_at_horizons_and_on_long_inputs(steady_pace, seed):
    build, moves = task_system(rng := random.Random(seed))
    best = ski.solve(build(horizon="any", budget=2), exact=True)
    sure = ski.solve(build(horizon="any", budget=2), deterministic=True)
    assert (ski.certify(best).upper, ski.certify(sure).lower) == (best.upper, sure.lower)
    for horizon in (2, 5):
        assert ski.solve(build(horizon=horizon), exact=True).opt <= best.upper
        assert ski.solve(build(horizon=horizon), deterministic=True, exact=True).opt <= sure.upper
    mix, reach, paid = {(0, None): 1}, {0: 0}, 0
    for r in rng.choices([0, 1], k=150):
        later = {}
        for (s, memory), p in mix.items():
            for q, move, kept in best.algorithm(s, r, memory):
                [(cost, t)] = [line[1:] for line in moves(s, r) if line[0] == move]
                later[t, kept], paid = later.get((t, kept), 0) + p * q, paid + p * q * cost
        runs = [(w + cost, t) for s, w in reach.items() for _, cost, t in moves(s, r)]
        mix, reach = later, {t: w for w, t in sorted(runs, reverse=True)}
        assert paid <= best.upper * min(reach.values())


@pytest.mark.parametrize(
    "subject",
    [
        online.tcp(3, horizon="any"),
        online.servers([2, 3, 4], horizon="any", additive=True),
        online.bahncard(2, 3, 2, 1, horizon="any", deterministic=True),
        online.slopes([0, 4], [1, 0], horizon="any", tails=["2:1/8"]),
        ski.solve(ski.Instance(6), deterministic=True),
        ski.solve(online.tcp(3, horizon=3), deterministic=True),
    ],
    ids=repr,
)
def test_no_altered_proof_gives_a_false_bound(subject):
    proof, rng, refused = ski.certify(subject), random.Random(22), 0
    keys = [*checker.WEIGHT_KEYS[checker.ENDLESS], "kept", "missed"]
    for _ in range(250):
        file = copy.deepcopy(proof.as_json())
        parts = {key: file[key] for key in keys if file.get(key)}
        holder, key = rng.choice([*places(parts)])
        holder[key] = rng.choice(["0", "1", "-1", "5/4", "3/2", "9", 0, 1, None, [], {}])
        try:
            verdict = checker.check(file | parts)
        except (checker.Malformed, checker.Refuted):
            refused += 1
        else:
            assert verdict.lower <= proof.lower <= (verdict.upper or proof.lower)
    assert refused > 150


def test_a_bound_or_a_ratio_without_effect_is_refused():
    file = ski.certify(online.tcp(2, horizon="any")).as_json()
    for change in ({"bound": "9"}, {"algorithm": None}):
        with pytest.raises(checker.Malformed, match="no effect"):
            checker.check(file | change)


def test_a_proof_up_to_a_constant_is_no_strict_one():
    file = ski.certify(online.list_update(2, horizon="any", additive=True)).as_json()
    with pytest.raises(checker.Refuted, match="leaves a constant"):
        checker.check(file | {"additive": False})
    strict = ski.certify(online.list_update(2, horizon="any")).as_json()
    with pytest.raises(checker.Malformed, match="only the strict ratio"):
        checker.check(strict | {"additive": True})
    file = ski.certify(online.tcp(2, horizon="any", additive=True)).as_json()
    file["adversary"][0]["stop"] = "1"
    with pytest.raises(checker.Refuted, match="never stop"):
        checker.check(file)


def test_the_lamp_from_table_to_referee(cli, write, tmp_path):
    write("lamp.csv", LAMP)
    line = "online table lamp.csv --horizon any --certificate c.json --save p.toml --tree t.png"
    answer = cli(f"{line} --run {','.join(['use', 'rest'] * 40)} --json").json
    assert (answer["opt_exact"], len(answer["run"])) == ("27/19", 80)
    assert {*answer["hard_inputs"][0]} <= {"use", "rest"}
    assert "2 to 1 use -9/19 12/19 1" in " ".join(cli("explain --file p.toml").out.split())
    assert cli("check c.json --file p.toml").code == cli("verify --file c.json").code == 0
    assert cli("solve --file p.toml --deterministic --exact --json").json["opt_exact"] == "5/3"
    assert cli("report --file p.toml").refused("needs the LP of a horizon")
    for source in Path(checker.__file__).parent.glob("check*.py"):
        (tmp_path / source.name).write_bytes(source.read_bytes())
    cli("verify 10 --deterministic --certificate d.json")
    for script, path, opt in [("endless", "c.json", "27/19"), ("deterministic", "d.json", "19/10")]:
        run = [sys.executable, "-S", f"check_{script}.py", path]
        assert f"OPT = {opt}" in subprocess.run(run, capture_output=True, encoding="utf-8").stdout


def test_what_has_no_answer_is_refused_with_its_cause(cli):
    assert cli("online search 1,2 --horizon any").refused("cannot take gains")
    assert cli("online tcp --ack 2 --horizon any --additive --tail 2:0").refused("additive")
    assert cli("online tcp --ack 2 --horizon 3 --additive").refused("needs the horizon any")
    with pytest.raises(ski.LimitError, match=r"states do not close up.*give a horizon"):
        ski.Online(start=0, requests="x", moves=lambda s, _: [("go", 1, s + 1)], horizon="any")

    def guess(state, request):
        if state == "new":
            return [("left", 1, "a"), ("right", 1, "b")]
        return [("stay", int(request not in (state, "?")), state)]

    with pytest.raises(ski.LimitError, match=r"offline costs do not close up.*give a horizon"):
        ski.solve(ski.Online(start="new", requests="ab", moves=guess, horizon="any"))

    def doors(state, request):
        if state == "new":
            return [("left", 1, "a"), ("right", 1, "b")]
        if state in "ab":
            return [("open", 0, "won" if request == state else "lost")]
        return [("stay", int(state == "lost"), state)]

    with pytest.raises(ski.InputError, match=r"no finite ratio exists.*again and again"):
        ski.solve(ski.Online(start="new", requests="ab", moves=doors, horizon="any"))


@pytest.mark.parametrize("name", sorted(PROBLEMS.keys() - {"doors"}))
def test_every_kind_has_a_proved_deterministic_optimum(cli, name):
    ski.save_instance(problem := PROBLEMS[name](), "p.toml")
    answer = cli("verify --file p.toml --deterministic --certificate c.json --json").json
    assert (answer["proved"], answer["proof"]["status"]) == (True, answer["status"])
    assert cli("solve --file c.json --json").json["opt"] == answer["opt"]
    assert cli("check c.json --file p.toml").code == 1
    if answer["status"] != "infeasible":
        best = ski.solve(problem, deterministic=True)
        assert ski.evaluate(best, problem).value == pytest.approx(best.opt)


def test_deterministic_ratios_follow_the_definition():
    assert ski.solve(ski.Instance(10), deterministic=True, exact=True).opt == Fraction(19, 10)
    assert ski.certify(online.paging(3, 4, horizon=5), deterministic=True).lower == 3
    assert ski.certify(ski.Instance(10, ["1.8:0.5"]), deterministic=True).status == "infeasible"
    rng = random.Random(1)
    for _ in range(20):
        cost = [[rng.randint(1, 30) for _ in range(4)] for _ in range(5)]
        best = [min(column) for column in zip(*cost, strict=True)]
        proof = ski.certify(ski.Game(range(5), range(4), cost), deterministic=True)
        assert proof.lower == proof.upper == min(max(map(Fraction, row, best)) for row in cost)


@pytest.mark.parametrize("flag", ["", "--deterministic"])
def test_no_command_fails_on_the_horizon_any_but_with_a_message(cli, write, flag):
    ski.save_instance(online.tcp(2, horizon="any"), "p.toml")
    write("days.csv", "day,probability\n1,1")
    for line in (
        *("tails", "report", "export -o m.lp", "export -o m.vipr", "export -o m.lean"),
        *("frontier --gamma 2", "frontier --gamma 2 --ratio 2", "evaluate days.csv"),
        *(f"plot --kind {kind} -o p.png" for kind in ("solution", "risk", "frontier", "heatmap")),
        *("solve -o f.csv", "solve --method highs", "solve --lambda-prime 1"),
    ):
        assert cli(f"{line} --file p.toml {flag}").refused(), line
    assert cli(f"verify --file p.toml --random 1 {flag}").code == 0
