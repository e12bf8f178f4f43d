"""A user's own constraints are proved, or refused by name. None is left out."""

import json
from dataclasses import replace
from fractions import Fraction

import cvxpy
import highspy
import pulp
import pytest
from vipr import replay

from lp_skirental import (
    Game,
    InputError,
    Instance,
    Notice,
    ProofError,
    SolverError,
    build_model,
    certify,
    export,
    report,
)
from lp_skirental.proof import checker

INSTANCE = Instance(10, [(2, 0.1)])
RIGHT = Fraction(169, 99)
every_backend = pytest.mark.parametrize("backend", ["highs", "cvxpy", "pulp"])


def with_row(backend, row, problem=INSTANCE, **options):
    model = build_model(problem, backend=backend, **options)
    model.add("mine", row(model.f))
    return model


@every_backend
@pytest.mark.parametrize("formulation", ["dense", "compact"])
def test_an_own_row_is_in_the_proof(backend, formulation, cli, tmp_path):
    model = with_row(backend, lambda f: f[0] <= 0, formulation=formulation)
    for subject in (model, model.solve(), model.solve(exact=True)):
        assert certify(subject).lower == certify(subject).upper == RIGHT
    assert max(model.solve().residuals()) < 1e-12
    assert model.solve(exact=True).residuals() == (0, 0, 0)
    certify(model).save("proof.json")
    assert json.loads((tmp_path / "proof.json").read_text())["version"] == 2
    assert "own constraint mine: f_1 <= 0" in cli("check proof.json").out
    export(model, tmp_path / "proof.vipr")
    assert replay((tmp_path / "proof.vipr").read_text()) == (RIGHT, RIGHT)


@every_backend
@pytest.mark.parametrize("level", [None, 0.6])
def test_an_own_row_can_be_proved_infeasible(backend, level):
    model = with_row(backend, lambda f: f[0] >= 0.5, lambda_prime=level)
    assert certify(model.solve()).status == "infeasible"


@every_backend
def test_own_rows_in_lp_lambda_prime_and_in_a_game_with_a_prior(backend):
    game = Game("abc", "xy", [[1, 4.5], [3, 1.5], [2, 2]], prior=[0.9, 0.1], max_ratio=2.2)
    for options in ({"lambda_prime": 0.6}, {"problem": game}):
        model = with_row(backend, lambda f: f[1] - 0.1 * f[0] == 0.05, **options)
        proof = certify(model)
        assert proof.lower == proof.upper == pytest.approx(model.solve().value, abs=1e-12)


def test_rows_added_straight_to_the_problem_count():
    one, two, three, four = (
        build_model(INSTANCE, backend=b) for b in ("pulp", "highs", "cvxpy", "highs")
    )
    one.problem += one.f[0] <= 0
    two.problem.addConstr(two.f[0] <= 0)
    three.problem = cvxpy.Problem(
        three.problem.objective, [*three.problem.constraints, three.f[0] <= 0]
    )
    four.problem.changeColBounds(0, 0, 0)
    assert [certify(model.solve()).upper for model in (one, two, three, four)] == [RIGHT] * 4


@every_backend
def test_a_row_on_the_running_sums_is_written_out_in_f(backend):
    model = build_model(INSTANCE, backend=backend)
    model.add("late", model.variables["S"][2] + model.variables["R"][0] <= 0.05)
    assert str(model.solve().rows[0]) == "10 f_1 + f_2 + f_3 <= 1/20"
    assert certify(model).upper == pytest.approx(model.solve().opt, abs=1e-12)


def test_a_large_instance_with_an_own_row_gets_a_narrow_interval():
    model = with_row("highs", lambda f: f[0] <= 0, Instance(1200, [(2, 0.18)]))
    with pytest.warns(Notice, match="rounded"):
        proof = certify(model)
    assert 0 <= proof.upper - proof.lower < 1e-12
    assert proof.lower == pytest.approx(model.solve().opt, abs=1e-10)


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"version": 1}, checker.Malformed, "unknown version"),
        ({"v": ["-1"]}, checker.Refuted, "negative"),
        (
            {"f": [str(k) for k in (100, 33, 0, 0, 100, 33, 100, 133, 608, 223)]},
            checker.Refuted,
            "own constraint mine",
        ),
        (
            {"rows": [{"name": "a", "terms": {"11": "1"}, "sense": "<=", "rhs": "0"}]},
            checker.Malformed,
            "from 1 to 10",
        ),
        (
            {"rows": [{"name": "a", "terms": {"1": "1"}, "sense": "<", "rhs": "0"}]},
            checker.Malformed,
            "sense",
        ),
    ],
)
def test_the_checker_enforces_own_rows(change, error, words):
    with pytest.raises(error, match=words):
        checker.check(certify(with_row("highs", lambda f: f[0] <= 0)).as_json() | change)


def test_without_its_weight_a_row_proves_less():
    proof = certify(with_row("highs", lambda f: f[0] <= 0))
    assert replace(proof, v=[0]).lower <= Fraction(223, 133)
    with pytest.raises(ProofError, match="own constraint"):
        _ = replace(proof, f=certify(INSTANCE).f).verdict


def test_reports_and_residuals_see_own_rows():
    solution = with_row("cvxpy", lambda f: f[0] <= 0).solve()
    examined = report(solution)
    assert (examined.feasible, examined.complementary_slackness) == (True, True)
    assert examined.as_json()["own_rows"][0]["multiplier"] > 0
    broken = replace(solution, f=build_model(INSTANCE).solve().f)
    assert broken.residuals().primal == pytest.approx(10 / 133)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (lambda m: cvxpy.sum_squares(m.f) <= 0.5, "mine is not linear"),
        (lambda m: m.f[0] <= cvxpy.Parameter(name="cap"), "'cap' has no value"),
    ],
)
def test_what_cannot_be_proved_is_refused_by_name(row, words, tmp_path):
    model = build_model(INSTANCE)
    model.add("mine", row(model))
    for refuse in (certify, lambda m: export(m, tmp_path / "m.lp"), lambda m: m.solve(exact=True)):
        with pytest.raises(InputError, match=words):
            refuse(model)


@every_backend
def test_with_an_integer_variable_there_are_no_shadow_prices(backend):
    model = build_model(INSTANCE, backend=backend)
    on = {
        "highs": lambda: model.problem.addVariable(
            0, 1, type=highspy.HighsVarType.kInteger, name="on"
        ),
        "cvxpy": lambda: cvxpy.Variable(boolean=True, name="on"),
        "pulp": lambda: model.problem.add_variable("on", 0, 1, pulp.LpInteger),
    }[backend]()
    model.add("mine", model.f[0] <= 0.05 * on)
    solution = model.solve()
    with pytest.warns(Notice, match="no shadow prices"):
        assert solution.shadow_prices == ()
    assert "integer" in str(solution)
    with pytest.raises(InputError, match="integer"):
        certify(solution)


@pytest.mark.parametrize(("low", "high", "day"), [(0.05, 0.9, 2), (-1, 0.02, 0)])
def test_a_two_sided_row_has_a_dual_above_0(low, high, day):
    model = with_row("highs", lambda f: low <= 1 * f[day] <= high)
    assert model.solve().duals["mine"] == pytest.approx(model.solve(exact=True).duals["mine"])
    assert model.solve().duals["mine"] > 0


@every_backend
@pytest.mark.parametrize(
    "row",
    [
        lambda f: True,
        lambda f: "f",
        lambda f: 1e-12 * f[0] <= 0,
        lambda f: f[2] == f[0],
        lambda f: f[0] - f[0] <= 1,
    ],
)
def test_an_odd_row_is_accepted_or_gets_our_own_error(backend, row):
    try:
        model = with_row(backend, row)
    except InputError as error:
        refusal = str(error)
    else:
        refusal = None
        assert certify(model.solve()).status == "optimal"
    assert refusal is None or "'mine'" in refusal


def test_reading_never_returns_an_earlier_solve():
    model = with_row("pulp", lambda f: f[0] <= 0.5)
    model.solve()
    model.f[0].upBound = 0
    with pytest.raises(SolverError, match="no answer"):
        model.read()
    cap, other = cvxpy.Parameter(value=1.0), build_model(INSTANCE)
    other.add("mine", other.f[0] <= cap)
    other.solve()
    cap.value = 0
    assert other.read().opt == pytest.approx(RIGHT)


@pytest.mark.parametrize(
    "row",
    [
        lambda m: m.f[0] <= cvxpy.Variable(name="slack"),
        lambda m: cvxpy.abs(m.f[0] - m.f[1]) <= 0.01,
        lambda m: m.variables["lambda"] >= 1.9,
    ],
)
def test_any_other_linear_change_is_proved_as_an_lp(row):
    model = build_model(INSTANCE)
    model.add("mine", row(model))
    proof = certify(model.solve())
    assert proof.lower == proof.upper == model.solve(exact=True).opt
    assert float(proof.lower) == pytest.approx(model.solve().opt)
    assert report(model).feasible
