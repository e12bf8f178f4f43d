"""Marking a student's dual."""

import random

import cvxpy
import numpy as np
import pulp
import pytest

import lp_skirental as ski
from lp_skirental.course import check_dual

pytestmark = pytest.mark.filterwarnings("ignore::lp_skirental.Notice")


def primal():
    u, w = cvxpy.Variable(nonneg=True, name="u"), cvxpy.Variable(name="w")
    v = cvxpy.Variable(nonneg=True, name="v")
    rows = {"a": 2 * u + v >= 4, "b": u + 3 * w <= 6, "c": u - v + w == 1}
    return cvxpy.Problem(
        cvxpy.Minimize(5 * u + 3 * v - w), [r.set_label(k) for k, r in rows.items()]
    )


RIGHT = "max 4*a + 6*b + c; 2*a + b + c <= 5; a - c <= 3; 3*b + c == -1; a >= 0; b <= 0"


def written(text, library):
    direction, (goal, *rows) = text[:3], text[4:].split(";")
    names = [name for name in "abcd" if name in "".join([goal, *rows])]
    if library == "cvxpy":
        known = {name: cvxpy.Variable(name=name) for name in names}
        aim = cvxpy.Maximize if direction == "max" else cvxpy.Minimize
        return cvxpy.Problem(aim(eval(goal, known)), [eval(row, known) for row in rows])
    problem = pulp.LpProblem("theirs", pulp.LpMaximize if direction == "max" else pulp.LpMinimize)
    known = {name: problem.add_variable(name) for name in names}
    for part in (goal, *rows):
        problem += eval(part, known)
    return problem


@pytest.mark.parametrize("library", ["cvxpy", "pulp"])
@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("", "", "correct"),
        ("a - c <= 3", "6 + 2*c >= 2*a", "correct"),
        ("3*b + c == -1", "b + c/3 <= -1/3; -c <= 1 + 3*b", "correct"),
        ("b", "(-b)", "correct"),
        ("c", "(-c)", "correct"),
        ("max", "min", "its dual must maximise"),
        ("6*b", "7*b", "In the objective, b has the coefficient 7. It should be 6"),
        ("4*a", "4*a + 1", "constant"),
        ("2*a + b", "3*a + b", "In the constraint for u, a has the coefficient 3. It should be 2"),
        ("2*a + b + c <= 5", "4*a + 2*c <= 10", "In the constraint for u, b has the coefficient 0"),
        (
            "a - c <= 3",
            "a + c <= 3",
            "In the constraint for v, c has the coefficient 1. It should be -1",
        ),
        ("<= 5", "<= 4", "The constraint for u has the right-hand side 4. It should be 5"),
        ("<= 3", ">= 3", "The constraint for v points the wrong way"),
        ("<= 3", "== 3", "The constraint for v should be an inequality"),
        ("== -1", "<= -1", "The constraint for w should be an equation"),
        ("; a - c <= 3", "", "The primal's variable v has no constraint"),
        ("a >= 0", "a >= 0; a + b <= 9", "belongs to no variable"),
        ("b <= 0", "b >= 0", "The sign of b is wrong"),
        ("; a >= 0", "", "The sign of a is wrong"),
        ("a >= 0", "a >= 0; c >= 0", "The sign of c is wrong. Its constraint is an equation"),
        ("c", "d", "correct"),
    ],
)
def test_an_equivalent_dual_passes_and_a_wrong_one_is_told_why(library, old, new, words):
    mark = check_dual(primal(), written(RIGHT.replace(old, new) if old else RIGHT, library))
    assert (bool(mark), words in mark.message) == (words == "correct", True), mark.message


@pytest.mark.parametrize("backend", ["cvxpy", "pulp", "highs"])
def test_our_own_duals_pass_and_that_of_another_instance_does_not(backend):
    model, other = (
        ski.build_model(ski.Instance(4, [(2, delta)]), backend=backend) for delta in (0.1, 0.2)
    )
    assert check_dual(model, ski.dual(model))
    assert not check_dual(model, ski.dual(other))


def test_seeded_duals_pass_in_any_signs_and_scales_and_fail_after_one_change():
    coins = random.Random(34)
    for _ in range(25):
        matrix = np.array([[coins.randint(-3, 3) or 1 for _ in range(3)] for _ in range(4)])
        sides, costs = np.array([0, 0, coins.randint(1, 5), 0]), np.array([2, 0, 5])
        x = cvxpy.Variable(3, name="x")
        rows = [
            (matrix[:3] @ x == sides[:3]).set_label("y"),
            (matrix[3] @ x >= 0).set_label("z"),
            x >= 0,
        ]
        given = cvxpy.Problem(cvxpy.Minimize(costs @ x), rows)
        y, z = cvxpy.Variable(3, name="y"), cvxpy.Variable(name="z", nonneg=True)
        turned = cvxpy.hstack([cvxpy.multiply(coins.choices([1, -1], k=3), y), z])
        scales = np.array([coins.randint(1, 7) for _ in costs])
        for change in (0, 1):
            matrix[coins.randrange(4), coins.randrange(3)] += 9 * change
            left = (matrix * scales).T @ turned
            theirs = cvxpy.Problem(cvxpy.Maximize(sides @ turned), [left <= costs * scales])
            assert bool(check_dual(given, theirs)) == (not change)


def renamed(text):
    """Under names that tell nothing, and in another order."""
    return text.replace("max", "MAX").translate(str.maketrans("abc", "dab")).replace("MAX", "max")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("", "", "we read"),
        ("2*a + b", "3*a + b", "In the constraint for u, a has the coefficient 3. It should be 2"),
        ("b <= 0", "b >= 0", "The sign of b is wrong"),
        ("== -1", "<= -1", "The constraint for w should be an equation"),
    ],
)
def test_variables_are_matched_by_structure_and_a_fault_is_still_named(old, new, words):
    text = renamed(RIGHT.replace(old, new) if old else RIGHT)
    mark = check_dual(primal(), written(text, "cvxpy"))
    assert (bool(mark), words in mark.message) == (not old, True), mark.message
    assert ("d for a" if old else "d as a") in mark.message


def their_dual(goal, rows, nonneg="", free=""):
    known = {name: cvxpy.Variable(name=name, nonneg=name in nonneg) for name in nonneg + free}
    aim = cvxpy.Maximize if goal.startswith("max") else cvxpy.Minimize
    return cvxpy.Problem(aim(eval(goal[4:], known)), [eval(row, known) for row in rows.split(";")])


@pytest.mark.parametrize(
    ("goal", "rows", "nonneg", "free", "words"),
    [
        (
            "max 4*p - 6*q + r",
            "2*p - q + r + s == 5; p - r + t == 3; r - 3*q == -1",
            "pqst",
            "r",
            "s, t as slack",
        ),
        (
            "max 4*p - 6*q + r - s",
            "2*p - q + r - s <= 5; p - r + s <= 3; r - s - 3*q == -1",
            "pqrs",
            "",
            "r - s as one free",
        ),
        (
            "min 6*q - 4*p - r",
            "2*p - q + r <= 5; p - r <= 3; r - 3*q == -1",
            "pq",
            "r",
            "negative of the dual's",
        ),
        ("max 2*p - 6*q + r", "p - q + r <= 5; p/2 - r <= 3; r - 3*q == -1", "pq", "r", "p as 2 a"),
        (
            "max 4*p - 6*q + r - s",
            "2*p - q + r <= 5; p - r <= 3; r - 3*q == -1; 0*p <= 2",
            "pqs",
            "r",
            "left out s",
        ),
        (
            "min 6*q - 4*p - r + s",
            "2*p - q + r - s + t == 5; p - r + s <= 3; r - s - 3*q == -1",
            "pqrst",
            "",
            "t as slack",
        ),
    ],
)
def test_other_ways_to_write_the_dual_pass_and_fail_after_one_change(
    goal, rows, nonneg, free, words
):
    mark = check_dual(primal(), their_dual(goal, rows, nonneg, free))
    assert (bool(mark), words in mark.message) == (True, True), mark.message
    assert not check_dual(primal(), their_dual(goal, rows.replace("3*q", "4*q"), nonneg, free))
    assert not check_dual(primal(), their_dual(goal, rows, nonneg.replace("q", ""), free + "q"))


@pytest.mark.filterwarnings("ignore::lp_skirental.Notice")
def test_the_dual_of_notebook_two_passes():
    x = np.arange(1, 5)
    alpha = np.where(x[:, None] > x, 1, (3 + x[:, None]) / x)
    y, z, mu = cvxpy.Variable(4, nonneg=True), cvxpy.Variable(4, nonneg=True), cvxpy.Variable()
    rows = [alpha @ y + (alpha > 2).astype(float) @ z >= mu, cvxpy.sum(y) == 1]
    instance = ski.Instance(4, ["2:1/8"])
    for given in (instance, ski.build_model(instance, formulation="dense")):
        assert check_dual(given, cvxpy.Problem(cvxpy.Maximize(mu - cvxpy.sum(z) / 8), rows))
        assert not check_dual(
            given, cvxpy.Problem(cvxpy.Maximize(mu - cvxpy.sum(z) / 4 - y[0]), rows)
        )
