"""The exercises' checker, a student's proofs, and problem sheets."""

import csv
import re
import shutil
import subprocess
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import islice, product
from pathlib import Path

import numpy as np
import pytest

import lp_skirental as ski
from lp_skirental import Instance, course
from lp_skirental.course import small_problems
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
        ("2.3", {"y": [0, 0.25, 0.75], "z": [0.375, 0, 0], "mu": 1.5}),
        ("2.3", {"y": [0, 2, 6], "z": [3, 0, 0], "mu": 12}),
        ("2.6", lambda k: [(1 - 1 / k) ** (k - 1 - i) / k for i in range(1, k)]),
        ("7.1", dict.fromkeys(product([4], *[range(1, 5)] * 3), 1)),
        (
            "7.1",
            dict.fromkeys(product(range(1, 5), repeat=4), 1)
            | {"4 1 1": 500, "4 2 2": 500, "4 3 3": 500},
        ),
        ("3.1", 0.083),
        ("3.4", {"y": [0.05, 0, 0, 0.158, 0.792], "z": [0, 0.396, 0.198, 0, 0]}),
        ("4.1", "7"),
        ("7.1", {(4, 1): 1, (4, 2): 1, (4, 3): 1}),
        ("7.1", {"4 1": 0.334, "4 2": 0.333, "4 3": 0.333}),
        ("8.2", [6, 5, 5, 5]),
    ],
)
def test_any_right_answer_is_accepted_when_rounded_as_asked(said, exercise, answer):
    assert said(exercise, answer).startswith(f"{exercise}: correct.")


@pytest.mark.parametrize("method", ["greedy", "highs", "cvxpy"])
@pytest.mark.parametrize("places", [3, 4, 6, 17])
def test_the_solvers_own_multipliers_are_accepted_in_floats(said, method, places):
    best = ski.solve(Instance(5, [(2, "1/6")]), method=method)
    answer = {"y": best.ratio_duals.round(places), "z": best.tail_duals[0].round(places)}
    assert said("3.4", answer).startswith("3.4: correct.")


def test_a_far_answer_is_not_called_near(said):
    assert "near" not in said("7.2", 0.5) + said("4.1", 6) + said("2.1", [0, 0, 1])


@pytest.mark.parametrize(
    ("exercise", "answer", "words"),
    [
        ("1.1", [0.5, 0.5], "ratio constraint of day 1 fails"),
        ("1.1", [0.332, 0.668], "ratio constraint of day 2 fails"),
        ("1.1", [0.3, 0.6], "sum to 9/10"),
        (
            "2.1",
            [0, 0, 1],
            "proves OPT >= 1. The goal is 7/5. Against your weights, day 1 costs only 1",
        ),
        ("2.1", [0.5, -0.1, 0.6], "negative on day 2"),
        ("2.3", [0, 0.25, 0.75], "day 1 costs only 9/8"),
        ("2.3", {"y": [0, 0.25, 0.75], "z": [2, 0, 0]}, "the z take 1/5"),
        ("2.3", {"y": [0, 0.25, 0.75], "z": [0.375, 0, 0], "mu": 1.6}, "mu is too high"),
        ("2.3", {"y": [0, 0.25, 0.75], "z": [0.375, 0, 0], "mu": 1.2}, "mu is too low"),
        ("2.6", lambda k: [1 / k] * (k - 1), "At k = 3, y is feasible, but proves"),
        ("2.7", lambda n: [0] * n, "At n = 2, the dual constraint of p[1] fails by 1/2"),
        ("7.1", {"4": 0.5, "4 1": 0.5}, "proves OPT >= 1."),
        ("3.1", 0.084, "Day 1 has two constraints"),
        ("3.3", [0.125, 0.1, 0.4, 0.375], "tail constraint of day 1 fails"),
        ("3.4", {"y": [0.052, 0, 0, 0.156, 0.792], "z": [0, 0.396, 0.198, 0, 0]}, "costs only"),
        ("5.3", [-0.8, 0], "Look again at the left slope."),
        ("7.1", {"4 1": 1}, "the best algorithm costs only 1"),
        ("7.1", {"4 1": 0.34, "4 2": 0.33, "4 3": 0.33}, "That is near. The checker proves"),
        ("7.1", {"4 1": 0.002, "4 2": 0.001, "4 3": 0.001}, "costs only 5/4"),
        ("7.1", [0.334, 0.333, 0.333], "should be a dict of {input: weight}, such as {'4'"),
        ("5.3", [-0.23, 0], "That is near, but not right to three decimals."),
        ("5.3", [0.226, 0], "a sign is wrong"),
        ("7.2", 0.67, "That is near"),
        ("1.1", [0.33, 0.67], "That is near"),
        ("2.2", 1.48, "OPT rises by the sum of the z"),
        ("8.2", [0, 0, 0, 0], "The edge for 'rest' from node 0 fails"),
        ("8.2", [2, 0, 0, 0], "The edge for 'use' from node 2 fails"),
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


@cache
def worked(seed):
    return " ".join(str(course.sheet(seed, solutions=True)).split())


def read_back(text):
    """The problem that a sheet asks about, and the dual variables that its answer gives."""
    tails = re.findall(r"γ = (\S+) with probability at most δ = ([\d/]+)", text)
    if days := re.search(r"or (\d) to buy", text):
        problem = Instance(days[1], tails)
    else:
        costs = re.findall(r"choice \d (\d) (\d) (\d)", text)[:3]
        problem = ski.Game("123", "123", costs, tails=tails)
    weights = [{} for _ in range(1 + len(tails))]
    for name, tail, x, value in re.findall(
        r"([yz])_(?:(\d),)?(\d) = (\S+) the (?:price|adv)", text
    ):
        weights[int(tail or name == "z")][x] = value
    return problem, weights


def test_a_hundred_sheets_have_forty_duals_and_three_kinds_and_are_all_tidy():
    sheets = [worked(seed) for seed in range(100)]
    problems, duals = zip(*map(read_back, sheets), strict=True)
    assert len({str(weights) for weights in duals}) >= 40
    assert len({text[text.index("Answer 1") : text.index("Answer 2")] for text in sheets}) == 100
    kinds = Counter((problem.kind, len(problem.tails)) for problem in problems)
    assert min(kinds[kind] for kind in [("instance", 1), ("instance", 2), ("game", 1)]) >= 20
    assert max(map(int, re.findall(r"\d/(\d+)", "".join(sheets)))) <= 400
    assert not re.search(r"≈|\.\.\.", "".join(sheets))


def test_no_two_sheets_are_offered_the_same_problem():
    places = range(small_problems.SHEETS)
    offered = [i for p in places[::3] for i in small_problems.one_tail(p)]
    offered += [i for p in places for i in islice(small_problems.two_tails(p), 5)]
    offered += [g.statement() for p in places for g in islice(small_problems.games(p), 1)]
    assert len({*map(str, offered)}) == len(offered) > 6000


@pytest.mark.parametrize("seed", [*range(0, 100, 7), 999, 1000, 123_456])
def test_a_worked_answer_proves_the_optimum_of_the_problem_that_was_set(seed):
    sheet = " ".join(str(course.sheet(seed)).split())
    assert worked(seed).startswith(sheet)
    assert "Answer" not in sheet
    problem, weights = read_back(worked(seed))
    opt = ski.solve(problem, method="highs", formulation="dense", exact=True).opt
    assert course.bound(problem, *weights) == opt
    assert f"= {opt}. Our policy" in worked(seed)


def test_a_sheet_is_written_in_each_format(cli, tmp_path):
    assert "$f_{t}$" in cli("exercise --seed 5 --format markdown").out
    assert cli("exercise --seed x").refused("the seed")
    assert cli("exercise --seed 5 --solutions -o s.tex").code == 0
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not on PATH")
    subprocess.run(
        ["pdflatex", "-halt-on-error", "s.tex"], cwd=tmp_path, check=True, capture_output=True
    )


def test_a_mark_is_true_only_for_a_right_answer():
    assert [bool(course.check("3.1", given)) for given in ("1/12", 0.5, None, "x")] == [
        True,
        *[False] * 3,
    ]


def test_a_lecturer_can_keep_the_seed_back(cli):
    assert "4711" not in cli("exercise --seed 4711 --title Homework").out
    assert cli("exercise 4 --seed 1").refused("either")
    assert cli("exercise --tail 2:0.1").refused("give N")


@pytest.mark.parametrize("tails", [[], ["2:1/10"], ["2:1/5", "3:0"], ["3/2:1/2"], ["2:1"]], ids=str)
def test_a_sheet_on_the_lecturers_own_instance_proves_its_opt(tails):
    instance = Instance(4, tails)
    text = " ".join(str(course.sheet(instance, solutions=True)).split())
    assert f"{ski.solve(instance, exact=True).opt}. Our policy" in text
    assert "Answer" not in str(course.sheet(instance))


def test_a_sheet_on_a_small_lp_or_game_sets_it_in_full(cli, write):
    write("diet.lp", "Minimize\n 2 x + 3 y\nSubject To\n a: 3 x + y >= 4\n b: x + 2 y >= 3\nEnd")
    questions = cli("exercise --file diet.lp").out
    assert "3 x +   y >= 4" in questions
    assert "OPT is 5" not in questions
    assert "OPT is 5" in cli("exercise --file diet.lp --solutions").out
    game = ski.Game(["rent", "buy"], ["short", "long"], [[1, 4], [3, 1]], tails=[(3, 0.25)])
    assert "5/2" in str(course.sheet(game, solutions=True))
    assert "No policy exists" in str(course.sheet(Instance(3, [(1, 0.1)]), solutions=True))
    assert cli("exercise 50").refused("too large for a sheet")


CLASSIC_MISTAKES = {
    "1.1": [0, 1],  # break even
    "1.2": 0.38,  # the risk of a ratio above 2
    "2.1": [1, 1, 1],
    "2.2": 1.48,
    "2.3": {"y": [3, 4, 12], "z": [0, 0, 0]},  # the adversary without the tail
    "2.4": [2, 1, 0],  # the primal's optimum
    "2.6": lambda k: [(1 - 1 / k) ** (i - 1) / k for i in range(1, k)],  # from the wrong end
    "2.7": lambda n: [(1 - sum(1 / j for j in range(i, n))) / n for i in range(1, n + 1)],  # no 0
    "3.1": "1/8",
    "3.2": 1.582,
    "3.3": [0.1, 0.1, 0.1, 0.7],
    "3.4": {"y": [1, 1, 1, 1, 1], "z": [0, 0, 0, 0, 0]},
    "4.1": 1,
    "4.2": 5,
    "5.1": 0.38,
    "5.2": 1.705,  # without the new constraint
    "5.3": [0, "-12/53"],
    "6.1": 1.582,
    "6.2": 2,
    "7.1": {"4 1": 1},  # a deterministic adversary
    "7.2": "1/3",
    "8.1": 2,
    "8.2": [0, 0, 0, 0],
    "9.1": "4/3",
    "9.2": 1.577,
    "10.1": lambda x, row: ([max(a, b) for a, b in zip(x, row, strict=True)], 1),  # both ends
    "10.2": lambda x, row: ([a + b for a, b in zip(x, row, strict=True)], 1),  # every edge
}


def test_each_exercise_refuses_its_classic_mistake():
    assert {*CLASSIC_MISTAKES, "2.5"} == {*JUDGES}
    assert [name for name, answer in CLASSIC_MISTAKES.items() if course.check(name, answer)] == []


def test_three_decimals_are_enough_for_a_formula_and_both_signs_for_a_dual():
    assert course.check(
        "2.6", lambda k: [round((1 - 1 / k) ** (k - 1 - i) / k, 3) for i in range(1, k)]
    )
    assert course.check("2.4", [3, 1, 0])


@pytest.mark.parametrize("kind", ["one-tail", "two-tails", "game", "lp"])
def test_a_class_gets_different_sheets_of_one_size_and_a_key(cli, kind):
    assert cli(f"exercise --kind {kind} --seed 1-120 -o week").code == 0
    texts = [Path(f"week/sheet-{seed}.tex").read_text(encoding="utf-8") for seed in range(1, 121)]
    assert len({text.partition("Problem sheet")[2].partition("}")[2] for text in texts}) == 120
    with open("week/key.csv", encoding="utf-8") as stream:
        key = list(csv.DictReader(stream))
    for line in key[::7]:
        problem = course.sheet(line["seed"], kind=kind).problem
        lists = [part.split(", ") for part in re.findall(r"\((.*?)\)", line["dual variables"])]
        assert f"OPT = {course.bound(problem, *lists)}" == line["optimum"]
        assert problem.size == course.sheet(0, kind=kind).problem.size


def test_the_answer_to_an_lp_uses_complementary_slackness():
    worked_out = course.sheet(3, kind="lp", solutions=True)
    assert "A constraint that is slack has the dual variable 0" in str(worked_out)
    with pytest.raises(ski.InputError, match="proves no bound: the dual constraint of x_1 fails"):
        course.bound(worked_out.problem, [0, 0, 0])


def test_a_range_of_seeds_needs_a_folder_and_a_known_kind(cli):
    assert cli("exercise --seed 1-60").refused("folder")
    assert cli("exercise --seed 1-200 --kind lp -o a").refused("repeat")
    assert cli("exercise --seed 1-2 --kind easy -o a").refused("one-tail")
    assert not Path("a").exists()
