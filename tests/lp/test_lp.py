import cvxpy
import highspy
import pulp
import pytest

from lp_skirental import InputError, Instance, SolverError, build_model, report, solve
from lp_skirental.ski.fast import days
from lp_skirental.ski.solver import from_greedy_basis

INSTANCE = Instance(10, [(2, 0.1)])
every_backend = pytest.mark.parametrize("backend", ["highs", "cvxpy", "pulp"])
every_formulation = pytest.mark.parametrize("formulation", ["dense", "compact"])
both_programs = pytest.mark.parametrize("level", [None, 0.6])


@every_backend
@every_formulation
@both_programs
def test_duals_have_one_sign_convention(backend, formulation, level):
    instance = Instance(5, [(2, 0.2)])  # every f is positive, so the duals are unique
    greedy = solve(instance, lambda_prime=level)
    lp = solve(instance, method=backend, formulation=formulation, lambda_prime=level)
    assert dict(lp.duals) == pytest.approx(dict(greedy.duals), abs=1e-12)


def test_users_get_the_real_objects_with_names():
    assert isinstance(build_model(INSTANCE, backend="highs").problem, highspy.Highs)
    model = build_model(INSTANCE, backend="cvxpy", formulation="dense")
    assert isinstance(model.problem, cvxpy.Problem)
    assert set(model.problem.var_dict) == {"f", "lambda"}
    assert [row.label for row in model.problem.constraints] == ["ratio", "total", "tail1"]
    model = build_model(INSTANCE, backend="pulp", formulation="dense")
    assert isinstance(model.problem, pulp.LpProblem)
    row = model.problem.get_constraint_by_name("tail1_5")
    assert [variable.name for variable, _ in row.items()] == ["f_2", "f_3", "f_4", "f_5"]


@every_backend
@every_formulation
@both_programs
@pytest.mark.parametrize("sense", ["<=", ">=", "=="])
def test_the_dual_of_an_own_row_is_the_gain_from_loosening_it(backend, formulation, level, sense):
    def solved(step):
        model = build_model(INSTANCE, backend=backend, formulation=formulation, lambda_prime=level)
        first, third = model.f[0], model.f[2]
        rows = {"<=": first <= 0.02 + step, ">=": third >= 0.05 - step, "==": first == 0.02 + step}
        model.add("mine", rows[sense])
        return model.solve()

    before, after = solved(0), solved(1e-4)
    gain = before.opt - after.opt if level is None else after.mass - before.mass
    assert gain > 0
    assert before.duals["mine"] == pytest.approx(gain / 1e-4, rel=1e-6)


def test_a_problem_solved_by_its_own_library_reads_back():
    model = build_model(INSTANCE, backend="pulp")
    model.problem += model.f[0] <= 0, "not_on_day_1"
    model.problem.solve(pulp.HiGHS(msg=False))
    other = build_model(INSTANCE, backend="cvxpy")
    other.add("not_on_day_1", other.f[0] <= 0)
    other.problem.solve(solver="HIGHS")
    assert model.read().opt == pytest.approx(other.read().opt, abs=1e-9)
    assert model.read().opt > 223 / 133 + 1e-4
    assert "not_on_day_1" in report(model.read()).notes[0]


@every_backend
def test_the_status_is_read_before_the_numbers(backend):
    model = build_model(INSTANCE, backend=backend)
    with pytest.raises(SolverError, match="no answer"):
        model.read()
    model.solve()
    model.add("too_much", model.f[0] >= 0.5)
    with pytest.raises(SolverError, match="no answer"):
        model.read()
    assert model.solve().status == "infeasible"


def test_a_run_cut_short_is_not_taken_for_an_optimum():
    model = build_model(Instance(60, [(2, 0.1)]), backend="pulp")
    model.problem.solve(pulp.HiGHS(msg=False, simplex_iteration_limit=1, presolve="off"))
    with pytest.raises(SolverError, match="limit"):
        model.read()


@pytest.mark.parametrize("name", ["ratio", "tail1_3", "total", "two words"])
def test_an_own_row_needs_a_free_plain_name(name):
    model = build_model(INSTANCE)
    with pytest.raises(InputError, match="constraint name"):
        model.add(name, model.f[0] <= 1)


def test_the_dense_rows_do_not_use_the_greedys_bad_days(monkeypatch):
    monkeypatch.setattr(days, "small_terms", lambda gamma, n: (3, 0, 1))
    assert solve(INSTANCE, formulation="dense").opt == pytest.approx(223 / 133, abs=1e-12)
    assert solve(INSTANCE, formulation="compact").opt < 1.6


@pytest.mark.parametrize("tails", [[(2, 0.18)], [(2, 0.2), (3, 0.05)], [(1, 0.5)], [(1.5, 0.5)]])
def test_highs_confirms_the_greedys_basis_without_a_pivot(tails):
    greedy = solve(Instance(2000, tails))
    confirmed = from_greedy_basis(greedy)
    assert confirmed.pivots == 0
    assert confirmed.opt == pytest.approx(greedy.opt, rel=1e-11)


def test_highs_pivots_away_from_a_wrong_basis():
    wrong = solve(Instance(200, [(2, 0.18)]))
    wrong.binding[:] = 0
    assert from_greedy_basis(wrong).pivots > 0
