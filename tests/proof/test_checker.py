"""The checker, against files that are wrong in exactly one way, and against noise."""

import ast
import copy
import json
import random
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lp_skirental import Game, Instance, certify
from lp_skirental.proof import checker

GAME = Game("abc", "xy", [[1, 4], [3, 1], [2, 2]], tails=[(2.5, 0.25)])
SUBJECTS = {
    "ski": lambda: certify(Instance(10, [(2, 0.1)])),
    "farkas": lambda: certify(Instance(9, [(1, 0.49)])),
    "mass": lambda: certify(Instance(10, [(2, 0.1)]), lambda_prime=0.6),
    "game": lambda: certify(GAME),
    "prior": lambda: certify(GAME.with_prior([0.9, 0.1], max_ratio=2.2)),
}
GONE = ...


@pytest.fixture(scope="module")
def good():
    return {name: make().as_json() for name, make in SUBJECTS.items()}


def changed(file, path, value):
    file = parent = copy.deepcopy(file)
    *steps, last = path if isinstance(path, tuple) else (path,)
    for step in steps:
        parent = parent[step]
    if value is GONE:
        del parent[last]
    else:
        parent[last] = value
    return file


@pytest.mark.parametrize(
    ("kind", "path", "value", "code", "words"),
    [
        ("ski", ("f", 2), "1", 1, "breaks the tail constraint tail1_3"),
        (
            "ski",
            ("tails", 0, "delta"),
            "0.0999999999999999999999999",
            1,
            "breaks the tail constraint",
        ),
        ("ski", ("f", 2), "-1", 1, '"f" has a negative weight, at entry 3'),
        ("ski", ("w", 2), "-1", 1, '"w" has a negative'),
        ("ski", ("z", 0, 9), "-1", 1, '"z" has a negative'),
        ("ski", "f", ["0"] * 10, 1, "all 0"),
        ("ski", "w", ["0"] * 10, 1, "no lower bound"),
        ("ski", "f", None, 1, "claims infeasibility"),
        ("farkas", ("tails", 0, "delta"), "1/2", 1, "gain above 0"),
        ("farkas", ("w", 0), "1", 1, "needs w = 0"),
        ("mass", ("w", 9), "0", 1, "positive left-hand side"),
        ("mass", "f", None, 1, "needs an f"),
        ("mass", "lambda_prime", GONE, 2, "lambda_prime"),
        ("game", "f", ["1", "0", "0"], 1, "breaks the tail constraint tail1_2"),
        ("prior", "max_ratio", "2.1", 1, "above the maximum"),
        ("prior", "max_ratio", None, 1, "w must be 0"),
        ("prior", "u", ["0"], 1, "no lower bound"),
        ("prior", "u", ["-1"], 1, "negative"),
        ("prior", ("prior", 0), "1", 2, "sum to 1"),
        ("game", ("offline", 0), "0", 2, "above 0"),
        ("game", ("cost", 0, 0), "-1", 2, '"cost"'),
        ("game", ("cost", 0), ["1"], 2, "length 2"),
        ("ski", "format", "other", 2, "format"),
        ("ski", "version", 2, 2, "unknown version"),
        ("ski", "version", True, 2, "unknown version"),
        ("ski", "n", 10**15, 2, "n must be"),
        ("ski", "n", 10**7, 2, "length 10000000"),
        ("ski", "n", 0, 2, "n must be"),
        ("ski", "n", 10.0, 2, "n must be"),
        ("ski", "f", GONE, 2, '"f" must be a list'),
        ("ski", "z", [], 2, '"z" must be a list of length 1'),
        ("ski", ("f", 0), 100, 2, "decimal strings"),
        ("ski", ("f", 0), "1e2", 2, "decimal strings"),
        ("ski", ("f", 0), "1_00", 2, "decimal strings"),
        ("ski", ("f", 0), "9" * 100_001, 2, "100000 digits"),
        ("ski", ("tails", 0, "gamma"), "1/2", 2, "gamma >= 1"),
        ("ski", ("tails", 0, "delta"), "2", 2, "delta <= 1"),
        ("ski", ("tails", 0, "delta"), "1/0", 2, '"delta"'),
        ("ski", ("tails", 0, "gamma"), "1e999999999", 2, '"gamma"'),
        ("ski", "tails", [{"gamma": "2", "delta": "1"}] * 1001, 2, "at most 1000"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_each_condition_is_enforced(cli, write, good, kind, path, value, code, words):
    assert cli("check", write("good.json", json.dumps(good[kind]))).code == 0
    outcome = cli("check --json", write("bad.json", json.dumps(changed(good[kind], path, value))))
    assert (outcome.code, outcome.json["ok"]) == (code, False)
    assert words in outcome.err


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'{"format": "lp-skir', "truncated"),
        (b"", "truncated"),
        (b"\xff\x00\xfe", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b'{"n": 1, "n": 2}', "twice"),
        (b"[]", "format"),
    ],
    ids=range(6),
)
def test_a_broken_file_exits_2(cli, write, content, words):
    assert cli("check", write("bad.json", content)).refused(words)


def test_a_missing_or_huge_file_exits_2(cli, write, monkeypatch):
    assert cli("check nothing.json").refused("No such file")
    monkeypatch.setattr(checker, "MAX_BYTES", 5)
    assert cli("check", write("big.json", "[1, 2, 3]")).refused("larger than")


def test_a_small_file_cannot_demand_huge_sums(cli, write, good):
    f = ["9" * 99_999] + ["0"] * 49_999
    path = write("long.json", json.dumps(good["ski"] | {"n": 50_000, "f": f}))
    assert cli("check", path).refused("too long")


def test_weak_weights_never_read_as_optimal_whatever_the_file_states(cli, write, good):
    claims = {"lower": "223/133", "upper": "223/133", "status": "optimal"}
    path = write("weak.json", json.dumps(good["ski"] | claims | {"w": ["0"] * 9 + ["100000"]}))
    text, data = cli("check", path), cli("check --json", path)
    assert (text.code, data.json["status"], data.json["upper"]) == (0, "bounded", "223/133")
    assert Fraction(data.json["lower"]) < Fraction(11, 10)
    assert "optimal" not in text.out + data.out


@given(oracle.instances(max_n=10), st.randoms(use_true_random=False))
def test_the_prefix_sums_are_the_sums_of_the_definition(instance, rng):
    n, days = instance.n, range(1, instance.n + 1)
    table = checker.Table(
        {
            "choices": [*days],
            "scenarios": [*days],
            "offline": [str(x) for x in days],
            "cost": [[str(oracle.alpha(n, t, x) * x) for x in days] for t in days],
        }
    )
    ski, v = checker.SkiRental(n), [rng.randint(0, 9) for _ in days]
    assert (ski.expected_costs(v), ski.cost_prices(v)) == (
        table.expected_costs(v),
        table.cost_prices(v),
    )
    for gamma, _ in instance.tails:
        assert ski.bad_masses(v, gamma) == table.bad_masses(v, gamma)
        assert ski.bad_prices(v, gamma) == table.bad_prices(v, gamma)


@pytest.mark.parametrize("kind", ["ski", "mass", "game", "prior"])
def test_no_weights_prove_a_false_bound(good, kind):
    rng, truth, accepted = random.Random(1), checker.check(good[kind]), 0
    assert truth.status == "optimal"
    for _ in range(500):
        file = copy.deepcopy(good[kind])
        for row in rng.sample([file["f"], file["w"], *file["z"]], rng.randint(1, 2)):
            place = rng.randrange(len(row))
            row[place] = str(max(0, int(row[place]) * rng.randint(0, 2) + rng.randint(-9, 9)))
        try:
            verdict = checker.check(file)
        except checker.Refuted:
            continue
        accepted += 1
        assert verdict.lower <= truth.lower <= verdict.upper
    assert accepted > 100


def paths(value, path=()):
    if isinstance(value, dict | list):
        for step in value if isinstance(value, dict) else range(len(value)):
            yield (*path, step)
            yield from paths(value[step], (*path, step))


@pytest.mark.parametrize("kind", SUBJECTS)
def test_fuzzed_files_end_in_a_verdict_and_never_a_traceback(good, kind, write, capsys):
    rng, places, codes = random.Random(2), list(paths(good[kind])), set()
    junk = [GONE, None, True, -1, 0, 1.5, 10**30, "", "0", "-0", "1/3", "٣", "1\n", [], {}, [[]]]
    junk += [checker.GAME, checker.MASS, checker.SKI_RENTAL]
    for _ in range(600):
        content = bytearray(
            json.dumps(changed(good[kind], rng.choice(places), rng.choice(junk))), "ascii"
        )
        if rng.random() < 0.3:
            content[rng.randrange(len(content))] = rng.randrange(256)
        codes.add(checker.run(str(write("fuzz.json", bytes(content))), rng.random() < 0.5))
    assert {0, 2} <= codes <= {0, 1, 2}
    assert "malformed" in capsys.readouterr().err


def test_the_checker_runs_alone_with_asserts_off(good, write, tmp_path):
    tree = ast.parse(Path(checker.__file__).read_text(encoding="utf-8"))
    assert not any(isinstance(node, ast.Assert) for node in ast.walk(tree))
    shutil.copy(checker.__file__, tmp_path / "alone.py")

    def run(file):  # -I -S: no site-packages, so nothing but the standard library
        line = [sys.executable, "-I", "-S", "-O", "alone.py", write("c.json", json.dumps(file))]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, encoding="utf-8")

    assert "OPT = 223/133" in run(good["ski"]).stdout
    assert run(changed(good["ski"], ("f", 2), "1")).returncode == 1
