"""The exercises' checker, a student's proofs, and problem sheets."""

import re
import shutil
import subprocess
from fractions import Fraction

import numpy as np
import pytest

import lp_skirental as ski
from lp_skirental import Instance, course
from lp_skirental.course.exercises import JUDGES


@pytest.fixture
def said(capsys):
    def check(exercise, answer):
        course.check(exercise, answer)
        return capsys.readouterr().out

    return check


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        ("1.1", [0.333, 0.667]),
        ("1.1", "1/3, 2 / 3"),
        ("1.1", np.array([1, 2]) / 3),
        ("2.1", [0.158, 0.211, 0.632]),
        ("2.1", ["3/19", "4/19", Fraction(12, 19)]),
        ("2.1", [3, 4, 12]),
        ("2.1", [0.2, 0.2, 0.6]),
        ("2.3", ([0, 0.25, 0.75], [0.375, 0, 0])),
        ("3.1", 0.083),
        ("3.4", {"y": [0.05, 0, 0, 0.158, 0.792], "z": [0, 0.396, 0.198, 0, 0]}),
        ("4.1", "7"),
        ("7.1", {(4, 1): 1, (4, 2): 1, (4, 3): 1}),
    ],
)
def test_any_right_answer_is_accepted_when_rounded_as_asked(said, exercise, answer):
    assert said(exercise, answer).startswith(f"{exercise}: correct.")


@pytest.mark.parametrize(
    ("exercise", "answer", "words"),
    [
        ("1.1", [0.5, 0.5], "ratio row of day 1 fails"),
        ("1.1", [0.332, 0.668], "ratio row of day 2 fails"),
        ("1.1", [0.3, 0.6], "sum to 9/10"),
        (
            "2.1",
            [0, 0, 1],
            "proves OPT >= 1. The goal is 7/5. Against your weights, day 1 costs only 1",
        ),
        ("2.1", [0.5, -0.1, 0.6], "negative on day 2"),
        ("2.3", [0, 0.25, 0.75], "day 1 costs only 9/8"),
        ("2.3", {"y": [0, 0.25, 0.75], "z": [2, 0, 0]}, "the fines take 1/5"),
        ("3.1", 0.084, "Day 1 has two rows"),
        ("3.3", [0.125, 0.1, 0.4, 0.375], "tail row of day 1 fails"),
        ("3.4", {"y": [0.052, 0, 0, 0.156, 0.792], "z": [0, 0.396, 0.198, 0, 0]}, "costs only"),
        ("5.3", [-0.8, 0], "Look again at the left slope."),
        ("7.1", {"4 1": 1}, "the best algorithm costs only 1"),
        ("7.1", {"4 9": 1}, "there is no input '4 9'"),
    ],
)
def test_a_wrong_answer_is_told_what_fails(said, exercise, answer, words):
    assert re.match(f"{exercise}: not yet.*{re.escape(words)}", said(exercise, answer))


@pytest.mark.parametrize("exercise", JUDGES)
def test_no_exercise_takes_nonsense(said, exercise):
    for wrong in (1.234, [1, 0, 0], "nonsense", {}, {"y": None}, [[1], [2]], float("nan")):
        assert "not yet" in said(exercise, wrong)


def test_weights_prove_what_the_definition_says_and_never_more_than_opt():
    rng, instance = np.random.default_rng(0), Instance(4, [(2, "1/8")])
    x = np.arange(1, 5)
    alpha = np.where(x[:, None] > x, 1, (3 + x[:, None]) / x)
    for y, z in rng.integers(1, 9, (30, 2, 4)).tolist():
        right = ((alpha @ y + (alpha > 2) @ z).min() - sum(z) / 8) / sum(y)
        assert course.bound(instance, y, z) == pytest.approx(right)
        assert right <= 1.5
    assert course.bound(ski.online.matching(2), {"{1,2} {1}": 1, "{1,2} {2}": 1}) == Fraction(3, 4)


def test_each_seed_gives_another_sheet():
    pattern = r"or (\d) to buy.*γ = (\S+) with.*δ = (\S+)\. OPT"
    found = {
        re.search(pattern, " ".join(str(course.sheet(s)).split())).groups() for s in range(20, 1020)
    }
    assert len(found) == 1000


@pytest.mark.parametrize("seed", range(0, 4000, 211))
def test_a_worked_answer_is_tidy_and_proves_the_optimum(seed):
    sheet, worked = (" ".join(str(course.sheet(seed, solutions=s)).split()) for s in (False, True))
    assert worked.startswith(sheet)
    assert "Answer" not in sheet
    assert "≈" not in worked
    n, gamma, delta = re.search(
        r"or (\d) to buy.*?γ = (\S+) with.*?δ = (\S+)\. OPT", sheet
    ).groups()
    instance = Instance(n, [(gamma, delta)])
    listed = re.findall(r"([yz])_(\d) = (\S+) (?:fine|the adv)", worked)
    y, z = ({day: value for name, day, value in listed if name == kind} for kind in "yz")
    opt = ski.solve(instance, method="highs", formulation="dense", exact=True).opt
    assert course.bound(instance, y, z) == opt
    assert f"= {opt}. Our policy" in worked


def test_a_sheet_is_written_in_each_format(cli, tmp_path):
    assert "$f_{t}$" in cli("exercise --seed 5 --format markdown").out
    assert cli("exercise --seed x").refused("the seed")
    assert cli("exercise --seed 5 --solutions -o s.tex").code == 0
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not on PATH")
    subprocess.run(
        ["pdflatex", "-halt-on-error", "s.tex"], cwd=tmp_path, check=True, capture_output=True
    )
