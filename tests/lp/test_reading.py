"""A model of CVXPY, PuLP or highspy is read as its user typed it."""

import json
import pickle
import random
import subprocess
import sys
import warnings
from fractions import Fraction
from pathlib import Path

import cvxpy as cp
import highspy
import numpy as np
import pulp
import pytest

import lp_skirental as ski
from lp_skirental.lp.libraries import cvxpy_trees, with_pulp
from lp_skirental.proof import checker

pytestmark = [
    pytest.mark.filterwarnings("ignore::lp_skirental.Notice"),
    pytest.mark.usefixtures("cli"),  # for its empty folder
]
every_library = pytest.mark.parametrize("library", ["cvxpy", "pulp", "highs"])
IS_PULP_3 = pulp.__version__.startswith("3")


def minimum(objective, *constraints):
    return ski.solve(cp.Problem(cp.Minimize(objective), list(constraints)), exact=True)


def largest_x(library, *conditions):
    """Maximise x. Each condition is a function of x that gives a constraint."""
    if library == "cvxpy":
        x = cp.Variable(name="x")
        labelled = [row(x).set_label(f"c{i}") for i, row in enumerate(conditions)]
        return cp.Problem(cp.Maximize(x), labelled)
    if library == "pulp":
        lp = pulp.LpProblem("test", pulp.LpMaximize)
        x = lp.add_variable("x")
        lp.setObjective(1 * x)
        for i, row in enumerate(conditions):
            lp.addConstraint(row(x), f"c{i}")
        return lp
    lp = highspy.Highs()
    lp.silent()
    x = lp.addVariable(-np.inf, np.inf, obj=1, name="x")
    lp.changeObjectiveSense(highspy.ObjSense.kMaximize)
    for i, row in enumerate(conditions):
        lp.addConstr(row(x), name=f"c{i}")
    return lp


# ---- Our own arithmetic is exact.


def test_short_decimals_are_added_exactly():
    x = cp.Variable(name="x")
    with warnings.catch_warnings(action="error"):
        assert minimum(x, x + 1.1 == 1.2, x == 0.1).opt == Fraction(1, 10)
        assert minimum(0.1 * x + 0.2 * x - 0.3 * x).opt == 0
        assert minimum(x / 3, x >= 1).opt == Fraction(1, 3)
    assert minimum(x, x >= 2**60).opt == 2**60


def random_expression(rng, variable, point, depth):
    """A 2 × 2 expression, and its value at the point, worked out in fractions alone."""
    if not depth:
        return variable, point
    decimals = np.array([Fraction(rng.randint(1, 999), 10 ** rng.randint(0, 3)) for _ in range(4)])
    exact = (decimals * rng.choice([1, -1])).reshape(2, 2)
    typed, zero = exact.astype(float), Fraction(0)
    (a, p), (b, q) = (random_expression(rng, variable, point, depth - 1) for _ in "ab")
    choices = [
        lambda: (a + b, p + q),
        lambda: (a - typed, p - exact),
        lambda: (typed[0, 0] * a - b, exact[0, 0] * p - q),
        lambda: (a / typed[0, 1], p / exact[0, 1]),
        lambda: (cp.multiply(typed, a), exact * p),
        lambda: (typed @ a, exact @ p),
        lambda: (a @ (cp.Constant(typed) + typed.T), p @ (exact + exact.T)),
        lambda: (a.T + cp.sum(b), p.T + q.sum()),
        lambda: (a + cp.sum(b, axis=1, keepdims=True), p + q.sum(axis=1, keepdims=True)),
        lambda: (cp.vstack([a[1], b[:, 0]]), np.vstack([p[1], q[:, 0]])),
        lambda: (cp.hstack([a, b])[:, 1:3], np.hstack([p, q])[:, 1:3]),
        lambda: (cp.reshape(cp.vec(a, "C"), (2, 2), "F"), p.ravel().reshape(2, 2, order="F")),
        lambda: (cp.diag(cp.diag(a)), np.where(np.eye(2), p, zero)),
        lambda: (cp.kron(typed, a)[1:3, ::2], np.kron(exact, p)[1:3, ::2]),
        lambda: (a[[1, 1]] + cp.trace(b), p[[1, 1]] + q.trace()),
        lambda: (cp.cumsum(a, axis=0), p.cumsum(axis=0)),
        lambda: (a + cp.vstack([cp.diff(b[0])] * 2), p + q[0, 1] - q[0, 0]),
    ]
    return rng.choice(choices)()


@pytest.mark.parametrize("seed", range(60))
def test_a_random_expression_has_its_value_in_fractions(seed):
    rng = random.Random(seed)
    point = np.array([Fraction(rng.randint(-99, 99), 10) for _ in range(4)]).reshape(2, 2)
    x, y = cp.Variable((2, 2), name="x"), cp.Variable((2, 2), name="y")
    expression, value = random_expression(rng, x, point, 3)
    best = minimum(expression[0, 1], x == point.astype(float), y == expression)
    assert (best.opt, best.values["y"].tolist()) == (value[0, 1], value.tolist())
    assert best.as_json()["rounded"] == {}


@every_library
def test_any_fraction_can_be_put_into_a_model(library):
    for number in ("1/3", Fraction(39041280, 22920151), Fraction(10**40 + 1, 3**80), 2**70 + 1):
        lp = largest_x(library, lambda x, number=number: x <= ski.exact(number))
        if library == "highs" and Fraction(number) > 1e20:
            continue  # HiGHS itself drops such a bound
        assert ski.solve(lp, exact=True).opt == Fraction(number)
        assert ski.certify(lp).as_json()["version"] == 1
        assert ski.solve(ski.dual(lp), exact=True).opt == Fraction(number)


@pytest.mark.skipif(not IS_PULP_3, reason="PuLP 4 keeps only floats")
def test_the_integers_and_fractions_of_pulp_3_are_kept():
    top = Fraction(10**17 + 1, 7**19)
    assert ski.solve(largest_x("pulp", lambda x: x <= top), exact=True).opt == top
    assert ski.solve(largest_x("pulp", lambda x: x <= 2**60 + 1), exact=True).opt == 2**60 + 1


@every_library
@pytest.mark.parametrize("n", [12, 30, 31, 60])
def test_a_models_own_optimum_can_be_pinned(library, n):
    instance = ski.Instance(n, [(2, 0.2), (3, 0.05)])
    opt = ski.solve(instance, exact=True).opt
    takes_fractions = library == "cvxpy" or (library == "pulp" and IS_PULP_3)
    for cap in [ski.exact(opt), float(opt), *([opt] if takes_fractions else [])]:
        model = ski.build_model(instance, backend=library)
        model.add("cap", model.variables["lambda"] <= cap)
        assert model.solve(exact=True).opt == ski.certify(model).lower == opt


# ---- Rounding that we cannot undo.


def exponential_shares():
    x, shares = cp.Variable(3, name="x"), -np.diff(np.exp(-np.arange(4) / 3))
    rows = [(x <= shares).set_label("each"), (cp.sum(x) >= 1 - 1 / np.e).set_label("all")]
    return cp.Problem(cp.Minimize(0), rows)


def test_a_verdict_that_hangs_on_rounding_is_undecided(cli):
    best = ski.solve(exponential_shares())
    assert (best.status, best.opt, best.values) == ("undecided", None, {})
    for word in ("each[0]", "all", "0.6321205588285577", "exact("):
        assert word in best.why_undecided
        assert word in "".join(str(ski.report(best)).split())
    result = ski.verify(exponential_shares())
    assert (result.status, result.proved, result.certificate) == ("undecided", False, None)
    for prove in (ski.certify, ski.explain, lambda lp: ski.export(lp, "proof.vipr")):
        with pytest.raises(ski.InputError, match="undecided"):
            prove(exponential_shares())
    ski.export(exponential_shares(), "shares.lp")
    assert cli("solve --file shares.lp --json").json["status"] == "undecided"
    assert cli("verify --file shares.lp --certificate c.json").code == 1
    assert not Path("c.json").exists()
    assert not Path("proof.vipr").exists()


@every_library
def test_a_clear_verdict_stands_in_spite_of_rounding(library):
    def status(*conditions):
        return ski.solve(largest_x(library, *conditions)).status

    assert status(lambda x: x <= np.e, lambda x: x >= np.pi) == "infeasible"
    assert status(lambda x: x <= np.e, lambda x: x >= np.e + 1e-13) == "undecided"
    assert status(lambda x: np.e * x <= 1, lambda x: (np.e - 1e-13) * x >= 1) == "undecided"
    assert status(lambda x: x <= 1, lambda x: x >= 1.0000000001) == "infeasible"
    assert status(lambda x: np.pi * x >= 1) == "unbounded"


def test_unbounded_by_rounding_is_undecided():
    x, y = cp.Variable(name="x", nonneg=True), cp.Variable(name="y")
    best = minimum(np.e * x - y, y <= (np.e + 1e-14) * x)
    assert best.status == "undecided"
    assert "the objective" in best.why_undecided
    assert minimum(np.e * x - y, y <= np.pi * x).status == "unbounded"


@pytest.mark.parametrize("variable", ["f", "lambda"])
@every_library
def test_a_model_that_is_infeasible_by_rounding_is_undecided(library, variable):
    model = ski.build_model(ski.Instance(10), backend=library)
    one = model.f[0] if variable == "f" else model.variables["lambda"] * 0.0625
    model.add("low", one >= np.e / 10 + 2e-10)
    model.add("high", one <= np.e / 10)
    for solution in (model.solve(), model.solve(exact=True)):
        assert solution.status == "undecided"
        assert "low" in solution.why_undecided
        assert "had been rounded" in str(solution)
    for subject in (model, model.solve(exact=True)):
        with pytest.raises(ski.InputError, match="undecided"):
            ski.certify(subject)
    assert ski.verify(model).status == "undecided"


def test_rounding_is_said_in_the_answer_the_certificate_and_the_check(cli):
    lp = largest_x("cvxpy", lambda x: x <= 1 / 3, lambda x: x <= np.e)
    with pytest.warns(ski.Notice, match="2 numbers had been rounded"):
        best = ski.solve(lp, exact=True)
    assert best.as_json()["rounded"]["0.3333333333333333"] == "1/3"
    assert "was read as 1/3" in str(best)
    ski.certify(lp).save("proof.json")
    assert '"0.3333333333333333" was read as 1/3' in cli("check proof.json").out
    assert ski.check("proof.json", problem=lp).lower == Fraction(1, 3)
    assert (
        ski.solve(ski.load_instance("proof.json")).as_json()["rounded"] == best.as_json()["rounded"]
    )
    file = json.loads(Path("proof.json").read_text())
    assert file["version"] == 2
    for change in ({"version": 1}, {"rounded": []}, {"rounded": {"0.3": 1}}):
        with pytest.raises(checker.Malformed):
            checker.check(file | change)


def test_rounding_in_an_own_constraint_is_said_in_its_certificate(cli):
    model = ski.build_model(ski.Instance(10))
    model.add("early", model.f[0] <= 1 / 30)
    assert model.solve().as_json()["rounded"] == {"0.03333333333333333": "1/30"}
    ski.certify(model).save("proof.json")
    assert "was read as 1/30" in cli("check proof.json").out
    assert "was read as 1/30" in cli("solve --file proof.json").out


# ---- The reading is checked.


def test_a_wrong_reading_is_refused(monkeypatch):
    x = cp.Variable(name="x")
    monkeypatch.setitem(cvxpy_trees._ARITHMETIC, "DivExpression", lambda atom, top, bottom: top)
    with pytest.raises(ski.SolverError, match="the constraint 'row_1' is broken"):
        minimum(x, x / 2 >= 1)
    with pytest.raises(ski.SolverError, match=r"the objective is 0\.5"):
        ski.certify(cp.Problem(cp.Minimize(x / 2), [x >= 1]))


def test_a_wrong_reading_of_pulp_is_refused(monkeypatch):
    def doubled(model, held=with_pulp.held):
        lp, floats = held(model)
        lp.rows[0] = lp.rows[0]._replace(upper=2)
        return lp, floats

    monkeypatch.setattr(with_pulp, "held", doubled)
    with pytest.raises(ski.SolverError, match="'c0' is broken by 1"):
        ski.solve(largest_x("pulp", lambda x: x <= 1))


def test_what_cvxpy_miscompiles_is_read_as_it_was_written():
    x = cp.Variable((2, 2), name="x")
    entry = cp.vstack([cp.diag(x), 2 * cp.diag(x)])[0, 1]
    assert minimum(entry, x == np.array([[1, 2], [3, 4]])).opt == 4


def test_a_sparse_variable_is_0_outside_its_pattern():
    x = cp.Variable(3, sparsity=([0],), name="x")
    with warnings.catch_warnings(action="ignore"):
        assert minimum(-cp.sum(x), x <= 1).opt == -1


def test_a_constraint_may_have_a_variables_name():
    x, given = cp.Variable((2, 3), name="x"), np.arange(6).reshape(2, 3)
    best = minimum(cp.sum(x), (x.T >= given.T).set_label("x"))
    assert (best.values["x"].tolist(), best.duals["x"].shape) == (given.tolist(), (3, 2))


@pytest.mark.parametrize("library", ["cvxpy", "pulp"])
def test_a_huge_bound_is_finite_and_gets_a_notice(library):
    lp = largest_x(library, lambda x: x <= 1e30, lambda x: x >= 1e20)
    with pytest.warns(ski.Notice, match="counts as a finite bound"):
        assert ski.solve(lp, exact=True).opt == 10**30
    with pytest.warns(ski.Notice, match="in a file means no bound"):
        ski.export(lp, "huge.lp")
    assert ski.verify(lp).proved


# ---- Valid LPs that once ended in a traceback or a refusal.


def test_atoms_that_are_linear_with_more_variables():
    x, matrix = cp.Variable(3, name="x"), cp.Variable((2, 2), name="m")
    given = np.array([1, 3, 2])
    assert minimum(cp.sum(x) + 0 * cp.norm1(x), x >= given).opt == 6
    assert minimum(cp.sum(cp.cummax(x)), x >= given).opt == 7
    assert minimum(cp.sum_largest(x, 2), x >= given).opt == 5
    with warnings.catch_warnings(action="ignore"):
        assert minimum(cp.sum(x), cp.NonPos(given - x)).opt == 6
    solved = cp.Problem(cp.Minimize(cp.sum_largest(matrix, 3)), [matrix >= np.eye(2)])
    assert solved.solve() == pytest.approx(2)
    assert ski.solve(solved, exact=True).opt == 2


def test_numbers_past_pythons_limit_on_digits():
    x = cp.Variable(9900, nonneg=True, name="x")
    lp = cp.Problem(cp.Minimize(1 / np.arange(1, 9901) @ x), [cp.sum(x) >= 1])
    assert ski.certify(lp).lower == Fraction(1, 9900)


@pytest.mark.parametrize("factor", [1e90, 1e-90])
def test_an_optimum_that_no_float_can_hold(cli, factor):
    x = cp.Variable(5, nonneg=True, name="x")
    lp = cp.Problem(cp.Maximize(x[4]), [x[0] <= 1, x[1:] <= factor * x[:-1]])
    right = Fraction(str(factor)) ** 4
    assert ski.solve(lp).opt == ski.certify(lp).lower == right
    ski.export(lp, "far.lp")
    for command in ("solve", "report", "verify", "explain"):
        assert cli(f"{command} --file far.lp").code == 0
        assert "Infinity" not in cli(f"{command} --file far.lp --json").out


def test_labels_that_a_library_would_confuse():
    x = cp.Variable(name="x")
    rows = [(x <= 1).set_label("r 1"), (x <= 2).set_label("r-1")]
    result = ski.verify(cp.Problem(cp.Maximize(x), rows))
    assert (result.proved, result.skipped) == (True, {})


def test_the_dual_of_the_dual_of_an_unnamed_constraint():
    lp = pulp.LpProblem("unnamed", pulp.LpMaximize)
    x = lp.add_variable("x", 0)
    lp += 2 * x
    lp += x <= 3
    assert ski.solve(ski.dual(ski.dual(lp)), exact=True).opt == 6


def test_a_model_that_is_too_dense_is_refused_before_it_is_built():
    x = cp.Variable(20_000)
    with pytest.raises(ski.LimitError, match="past the limit"):
        minimum(0, x + cp.sum(x) >= 1)


def test_an_answer_is_pickled_without_its_model():
    best = ski.solve(largest_x("cvxpy", lambda x: x <= np.e))
    assert b"cvxpy" not in pickle.dumps(best)
    assert pickle.loads(pickle.dumps(best)).as_json() == best.as_json()


# ---- Say what ran.


@pytest.mark.parametrize("library", ["cvxpy", "pulp"])
def test_an_exact_solve_runs_the_library_that_was_asked_for(library):
    script = (
        "import sys, lp_skirental as ski\n"
        f"best = ski.solve(ski.Instance(10, [(2, 0.1)]), method='{library}', exact=True)\n"
        f"print(best.method, best.opt, '{library}' in sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed == f"{library} compact 223/133 True\n"


def test_an_exact_solve_says_when_the_librarys_answer_was_wrong(monkeypatch):
    model = ski.build_model(ski.Instance(10, [(2, 0.1)]), backend="pulp")
    read = model._adapter.read

    def wrong():
        readout = read()
        return readout._replace(answer=readout.answer._replace(value=1.5))

    monkeypatch.setattr(model._adapter, "read", wrong)
    best = model.solve(exact=True)
    assert (best.opt, best.method) == (Fraction(223, 133), "pulp compact, refined")


# ---- verify.


def test_a_float_solver_within_its_tolerance_is_no_disagreement():
    x = cp.Variable(name="x")
    for rows, status in [
        ([0 * x == 1], "infeasible"),
        ([1e-13 * x <= 1], "optimal"),
        ([x <= 0, x >= 1e-13], "infeasible"),
    ]:
        result = ski.verify(cp.Problem(cp.Maximize(x), rows))
        assert (result.status, result.proved, result.certificate.status) == (status, True, status)
    assert "by less than the solver's tolerance" in str(result)


@pytest.mark.parametrize("wrong", [2.001, "infeasible", "unbounded"])
def test_a_float_solver_that_is_plainly_wrong_is_a_disagreement(monkeypatch, wrong):
    monkeypatch.setattr(with_pulp, "optimum", lambda lp: wrong)
    assert not ski.verify(largest_x("cvxpy", lambda x: x <= 2)).ok
    if wrong != "infeasible":
        assert not ski.verify(largest_x("cvxpy", lambda x: x <= 2, lambda x: x >= 3)).ok


def test_a_long_conflict_needs_few_solves(monkeypatch):
    from lp_skirental.lp import conflicts

    solves, decide = [], conflicts.decide
    monkeypatch.setattr(conflicts, "decide", lambda lp: solves.append(1) or decide(lp))
    x = cp.Variable(300, nonneg=True, name="x")
    chain = cp.Problem(cp.Minimize(0), [x[1:] >= x[:-1] + 1, x[-1] <= 298])
    assert len(ski.report(chain).conflict) == 300
    assert len(solves) < 5
