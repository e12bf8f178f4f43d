"""Every public function takes every kind of problem, answer and model, or says why not."""

import subprocess
import sys
from functools import cache
from pathlib import Path

import cvxpy
import pytest
from surface import held_objects

import lp_skirental as ski
from lp_skirental import course, plots

pytestmark = pytest.mark.filterwarnings("ignore::lp_skirental.Notice")

PROBLEMS = {"instance", "risky", "game", "server", "history", "tcp", "endless"}
LPS = {"lp", "cvxpy", "changed", "changed_solution"}
EVERY_KIND = [
    *sorted(PROBLEMS | LPS),
    *("instance_solution", "risky_solution", "game_solution", "tcp_solution", "endless_solution"),
    *("mass_solution", "sure_solution", "own_solution", "lp_solution", "infeasible"),
    *("model", "sure", "mass", "map", "every_delta", "frontier"),
    *("indexed", "indexed_at", "dual_bound", "family_bound"),
    *("plan", "limit", "certificate", "report", "text"),
]


@cache
def subjects():
    held, x = held_objects(), cvxpy.Variable(name="x")
    changed = ski.build_model(ski.Instance(4, ["2:0.3"]))
    changed.problem = cvxpy.Problem(cvxpy.Minimize(changed.f[3]), changed.problem.constraints)
    return held | {
        "cvxpy": cvxpy.Problem(cvxpy.Maximize(x), [x <= 1]),
        "changed": changed,
        "changed_solution": changed.solve(),
        "infeasible": ski.solve(ski.Instance(5, ["1.2:0"])),
        "sure": held["sure_solution"].instance,
        "mass": held["mass_solution"].question,
        "every_delta": held["map"].question,
        "text": "ten",
    }


CALLS = {
    "solve": ski.solve,
    "solve deterministic": lambda given: ski.solve(given, deterministic=True),
    "solve with λ′": lambda given: ski.solve(given, lambda_prime=0.5),
    "solve with pulp": lambda given: ski.solve(given, method="pulp"),
    "build_model": ski.build_model,
    "dual": ski.dual,
    "verify": ski.verify,
    "certify": ski.certify,
    "check": lambda given: ski.check("proof.json", problem=given),
    "report": ski.report,
    "explain": ski.explain,
    "export": lambda given: ski.export(given, "a.lp"),
    "export to VIPR": lambda given: ski.export(given, "a.vipr"),
    "export to Lean": lambda given: ski.export(given, "a.lean"),
    "frontier": lambda given: ski.frontier(given, 2),
    "frontier of an LP": lambda given: ski.frontier(given, vary="x"),
    "least_delta": lambda given: ski.least_delta(given, 2),
    "analyse_tails": ski.analyse_tails,
    "evaluate on it": lambda given: ski.evaluate([1], given),
    "evaluate": lambda given: ski.evaluate(given, ski.Instance(9)),
    "simulate": ski.simulate,
    "sweep": ski.sweep,
    "sweep a list": lambda given: ski.sweep([given]),
    "sweep over n": lambda given: ski.sweep(given, vary={"n": [3]}),
    "tradeoff": ski.tradeoff,
    "save_instance": lambda given: ski.save_instance(given, "a.json"),
    "save_policy": lambda given: ski.save_policy(given, "a.csv"),
    "save_page": lambda given: ski.save_page(given, "a.html"),
    "load_policy": lambda given: ski.load_policy("policy.csv", instance=given),
    "load_prior": lambda given: ski.load_prior("policy.csv", given),
    "bound": ski.bound,
    "bound by a guess": lambda given: ski.bound(given, {}),
    "bound in the course": lambda given: course.bound(given, [1]),
    "export to LaTeX": lambda given: ski.export(given, "a.tex"),
    "sheet": course.sheet,
    "check_dual": lambda given: course.check_dual(given, given),
    "plot_heatmap": lambda given: plots.plot_heatmap(given, gammas=[2, 3], deltas=[0.5, 1]),
    "plot_support": lambda given: plots.plot_support(given, {"n": [3, 4]}),
    "plot_solution": plots.plot_solution,
    "plot_tree": plots.plot_tree,
    "plot_frontier": plots.plot_frontier,
    "plot_tradeoff": plots.plot_tradeoff,
    "plot_risk": plots.plot_risk,
    "plot_sweep": plots.plot_sweep,
    "plot_limit": plots.plot_limit,
    "plot_plan": plots.plot_plan,
}
MUST_WORK = {
    "solve": PROBLEMS | {"lp", "cvxpy", "changed", "model"},
    "verify": PROBLEMS | LPS | {"model", "mass", "own_solution"},
    "certify": PROBLEMS
    | LPS
    | {"model", "mass", "map", "frontier", "own_solution", "limit", "dual_bound"},
    "report": (PROBLEMS - {"endless"}) | LPS | {"model", "own_solution"},
    "bound": LPS | {"instance", "model", "indexed_at"},
    "explain": {"indexed", "indexed_at", "lp"},
    "dual": LPS | {"indexed", "instance", "game", "model", "mass"},
    "sweep": PROBLEMS,
    "plot_heatmap": PROBLEMS,
    "plot_solution": (PROBLEMS - {"endless"}) | {"model", "endless_solution"},
}
TAKES_NO_PROBLEM = {
    *("exact", "limit", "plan", "register_check", "reproduce_paper", "save_figure", "audit"),
    *("load_draws", "load_game", "load_history", "load_instance", "load_instances"),
    *("load_online", "load_sweep"),
}


def test_every_public_function_is_tried():
    public = {
        name
        for module in (ski, plots, course)
        for name in module.__all__
        if name.islower() and callable(getattr(module, name))
    }
    assert public == {name.split()[0] for name in CALLS} | TAKES_NO_PROBLEM


@pytest.mark.parametrize("name", CALLS)
def test_each_pair_works_or_is_refused_with_a_cause(cli, name):
    subjects()["certificate"].save("proof.json")
    ski.save_policy(subjects()["instance_solution"], "policy.csv")
    refusals = {}
    for kind in EVERY_KIND:
        try:
            str(CALLS[name](subjects()[kind]))
        except ski.SkiRentalError as error:
            refusals[kind] = str(error)
    assert not MUST_WORK.get(name, set()) & {*refusals}
    assert "ten" in refusals["text"] or name == "evaluate"


@pytest.mark.parametrize("call", [plots.plot_heatmap, plots.plot_tree, ski.sweep])
def test_a_refusal_says_what_to_use(call):
    with pytest.raises(ski.InputError, match="an LP of your own takes solve, verify"):
        call(subjects()["cvxpy"])
    with pytest.raises(ski.InputError, match=r"changes of your own.*use solve, certify"):
        call(subjects()["changed"])


def test_a_constructor_makes_the_right_class_at_once(monkeypatch):
    from lp_skirental.problems import several_kinds

    moves = []
    monkeypatch.setattr(
        several_kinds, "move_to_class", lambda made, kind: moves.append(type(made) is not kind)
    )
    risky = ski.Instance(4, cvar=["0.5:2.5"])
    assert type(risky)(4, minimise_cvar=0, cvar=[]) == ski.Instance(4)
    assert ski.RentOrBuy(rent=1, buy=3, history={2: 1}).with_prior(None).prior is None
    assert ski.online.tcp(2, horizon="any").up_to(2).changed(horizon="any").is_endless
    assert set(moves) == {False}


def test_a_subclass_with_a_constructor_of_its_own_gets_its_kind():
    class Careful(ski.Instance):
        def __init__(self, n):
            super().__init__(n, minimise_cvar=0.5)

    assert str(ski.solve(Careful(4), exact=True).opt) == "190/109"


SCRIPT = """
import cvxpy, highspy, lp_skirental as ski
from typing import assert_type

problem = cvxpy.Problem(cvxpy.Minimize(0))
assert_type(ski.dual(problem), cvxpy.Problem)
assert_type(ski.dual(highspy.Highs()), highspy.Highs)
assert_type(ski.solve(ski.Instance(3), exact=True), ski.Solution)
assert_type(ski.solve(ski.build_model(ski.Instance(3))), ski.Solution)
assert_type(ski.certify(problem), ski.Certificate)
ski.solve(problem).values["x"], ski.report(problem).conflict
ski.solve(ski.dual(ski.Instance(3))).reduced_costs
ski.solve("ten")  # type: ignore[call-overload]
ski.solve(problem).f  # type: ignore[attr-defined]
ski.verify(10)  # type: ignore[arg-type]
ski.frontier(problem, 2)  # type: ignore[call-overload]
"""


def test_mypy_knows_the_types_in_a_users_script(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "script.py").write_text(SCRIPT)
    options = ["--config-file=", "--warn-unused-ignores", "--follow-imports=silent"]
    command = [
        sys.executable,
        "-m",
        "mypy",
        *options,
        f"--cache-dir={tmp_path}",
        tmp_path / "script.py",
    ]
    done = subprocess.run(
        command, cwd=Path(ski.__file__).parents[1], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
