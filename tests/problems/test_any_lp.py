"""Any LP: its dual, its exact answer, and the proof of that."""

import copy
import gzip
import random
import shutil
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from pathlib import Path

import cvxpy
import highspy
import numpy as np
import pulp
import pytest
from examples import places
from vipr import replay

import lp_skirental as ski
from lp_skirental.proof import check_lp, checker

pytestmark = pytest.mark.filterwarnings("ignore::lp_skirental.Notice")
INSTANCE = ski.Instance(10, [(2, 0.1)])
every_library = pytest.mark.parametrize("library", ["cvxpy", "pulp", "highs"])


def draw(seed):
    """Costs, a constant, the sense, the variables' bounds, and rows with theirs."""
    rng = random.Random(seed)

    def bounds(*more):
        low, high = sorted(rng.randint(-8, 8) / 2 for _ in "ab")
        return rng.choice([(low, None), (None, high), (low, high), (low - 4, high + 4), *more])

    signs = [(0, None), (0, None), (None, 0), (None, None), (0, 3), (-2, 0), (1, 1), (0, 0)]
    variables = [bounds(*signs) for _ in range(rng.randint(1, 5))]
    rows = [
        ([rng.choice([1, -1, 2.5, -0.3, 0]) for _ in variables], *bounds((1, 1), (None, 9)))
        for _ in range(rng.randint(0, 4))
    ]
    costs = [rng.randint(-3, 3) for _ in variables]
    return costs, rng.choice([0, 1.5]), rng.random() < 0.5, variables, rows


def in_highs(costs, constant, maximise, variables, rows):
    def finite(low, high):
        return -np.inf if low is None else low, np.inf if high is None else high

    lp = highspy.Highs()
    lp.silent()
    for j, (cost, bounds) in enumerate(zip(costs, variables, strict=True)):
        lp.addVariable(*finite(*bounds), obj=cost, name=f"x{j}")
    for i, (terms, *bounds) in enumerate(rows):
        used = np.flatnonzero(terms)
        lp.addRow(*finite(*bounds), len(used), used, np.array(terms, float)[used])
        lp.passRowName(i, f"r{i}")
    lp.changeObjectiveOffset(constant)
    lp.changeObjectiveSense(highspy.ObjSense.kMaximize if maximise else highspy.ObjSense.kMinimize)
    return lp


def compared(left, low, high):
    if low == high:
        return [left == low]
    return [left >= low for _ in {low} - {None}] + [left <= high for _ in {high} - {None}]


def in_pulp(costs, constant, maximise, variables, rows):
    lp = pulp.LpProblem("drawn", pulp.LpMaximize if maximise else pulp.LpMinimize)
    x = [lp.add_variable(f"x{j}", *bounds) for j, bounds in enumerate(variables)]
    make = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    lp.setObjective(make([*zip(x, costs, strict=True)]) + constant)
    for i, (terms, *bounds) in enumerate(rows):
        for k, row in enumerate(compared(make([*zip(x, terms, strict=True)]), *bounds)):
            lp.addConstraint(row, f"r{i}_{k}")
    return lp


def in_cvxpy(costs, constant, maximise, variables, rows):
    low, high = np.array(variables, dtype=float).T
    bounds = [np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)]
    x = cvxpy.Variable(len(costs), name="x", bounds=bounds)
    goal = (cvxpy.Maximize if maximise else cvxpy.Minimize)(np.array(costs) @ x + constant)
    return cvxpy.Problem(goal, [r for a, *ends in rows for r in compared(np.array(a) @ x, *ends)])


BUILD = {"cvxpy": in_cvxpy, "pulp": in_pulp, "highs": in_highs}


def secretary(n=10):
    p = cvxpy.Variable(n, nonneg=True, name="p")
    rows = [(i + 1) * p[i] + sum(p[:i]) <= 1 for i in range(n)]
    return cvxpy.Problem(cvxpy.Maximize(np.arange(1, n + 1) @ p / n), rows)


@every_library
def test_the_dual_has_the_primals_value_and_its_multipliers(library):
    seen = Counter()
    for seed in range(70):
        primal, theirs = BUILD[library](*draw(seed)), in_highs(*draw(seed))
        best, dual = ski.solve(primal, exact=True), ski.dual(primal)
        seen[best.status] += 1
        assert type(dual) is type(primal)
        assert ski.certify(primal).verdict[:3] == (best.status, best.opt, best.opt)
        if best.status != "optimal":
            assert ski.solve(dual).status in {"infeasible", "unbounded"} - {best.status} | {
                "infeasible"
            }
            continue
        theirs.run()
        assert theirs.getObjectiveValue() == pytest.approx(float(best.opt), abs=1e-9)
        assert ski.solve(ski.dual(dual), exact=True).opt == best.opt
        lp = ski.solve(dual).instance.lp
        named = dual.var_dict if library == "cvxpy" else [v.name for v in lp.variables]
        y = [v for name in named if name != "__dummy" for v in np.ravel(best.duals[name])] + [0]
        assert lp.value(y[: len(lp.variables)]) == best.opt, seed
        lefts = [(row, sum(a * y[j] for j, a in row.terms.items())) for row in lp.rows]
        for part, value in [*lefts, *zip(lp.variables, y, strict=False)]:
            assert part.lower is None or part.lower <= value, seed
            assert part.upper is None or value <= part.upper, seed
    assert min(seen[status] for status in ("optimal", "infeasible", "unbounded")) > 4


def test_every_route_and_every_file_agrees_on_random_lps(cli):
    for seed in range(40):
        primal = in_highs(*draw(seed))
        best, result = ski.solve(primal, exact=True), ski.verify(primal)
        assert (result.problems, result.proved) == ((), True), seed
        assert best.status in ("optimal", "unbounded", "infeasible")
        assert ski.report(primal).complementary_slackness is (best.status == "optimal" or None)
        for style in ("text", "markdown", "latex"):
            assert "its dual" in ski.explain(primal).render(style)
        for name in ("ours.lp", "ours.mps", "theirs.lp", "theirs.mps"):
            ski.export(primal, name) if "ours" in name else primal.writeModel(name)
            again = ski.solve(ski.load_instance(name), exact=True)
            sign = -1 if name == "ours.mps" and draw(seed)[2] else 1
            assert (again.status, again.opt and sign * again.opt) == (best.status, best.opt), (
                seed,
                name,
            )
        if best.status != "unbounded":
            ski.export(primal, "proof.vipr")
            assert replay(Path("proof.vipr").read_text()) == (
                None if best.opt is None else (best.opt,) * 2
            )
            if shutil.which("viprchk"):
                assert b"uccessfully verified" in subprocess.check_output(["viprchk", "proof.vipr"])


def test_no_altered_proof_gives_a_false_verdict():
    rng, refused = random.Random(30), 0
    for seed in range(60):
        proof = ski.certify(in_highs(*draw(seed)))
        for _ in range(15):
            file = copy.deepcopy(proof.as_json())
            holder, key = rng.choice([*places(file["proof"])])
            holder[key] = rng.choice(["0", "1", "-1", "7", "-12", "0x1f", 1, None, {}])
            try:
                verdict = checker.check(file)
            except (checker.Malformed, checker.Refuted):
                refused += 1
            else:
                assert verdict.status.replace("bounded", "optimal") == proof.status.replace(
                    "bounded", "optimal"
                )
                assert proof.lower is None or verdict.lower <= proof.lower <= verdict.upper
    assert refused > 600


def test_a_proof_is_of_its_own_lp_and_needs_only_one_file(cli):
    ski.certify(secretary()).save("proof.json")
    assert ski.check("proof.json", problem=secretary()).upper == Fraction(3349, 8400)
    with pytest.raises(ski.ProofError, match="another problem"):
        ski.check("proof.json", problem=secretary(9))
    assert "row_2: -inf <= 1 p[0] + 2 p[1] <= 1" in cli("check proof.json").out
    assert cli("solve --file proof.json --exact --json").json["opt_exact"] == "3349/8400"
    shutil.copy(check_lp.__file__, "alone.py")
    printed = subprocess.check_output(
        [sys.executable, "-I", "-S", "alone.py", "proof.json"], text=True
    )
    assert printed.endswith("proved optimal: 3349/8400 <= OPT <= 3349/8400\n")


def test_a_conflict_has_no_row_to_spare():
    for seed in range(150):
        *rest, rows = draw(seed)
        if (conflict := ski.report(in_highs(*rest, rows)).conflict) is not None:
            kept = [rows[int(name[1:])] for name in conflict]
            assert ski.solve(in_highs(*rest, kept)).status == "infeasible"
            for i in range(len(kept)):
                assert ski.solve(in_highs(*rest, kept[:i] + kept[i + 1 :])).status != "infeasible"


def test_what_cvxpy_compiles_to_an_lp_is_taken_with_its_shapes():
    x, cap = cvxpy.Variable((2, 2), name="x", nonneg=True), cvxpy.Parameter(value=3)
    rows = [(x >= np.array([[1, 2], [0.5, 0]])).set_label("floor"), cvxpy.norm1(x[1] - 2) <= cap]
    primal = cvxpy.Problem(cvxpy.Minimize(cvxpy.max(x) + cvxpy.sum(cvxpy.cumsum(x[1]))), rows)
    best, dual = ski.solve(primal, exact=True), ski.dual(primal)
    assert float(best.opt) == pytest.approx(primal.solve()) == pytest.approx(dual.solve())
    assert (dual.var_dict["floor"].shape, best.duals["floor"][0, 1], best.values["x[0,1]"]) == (
        (2, 2),
        1,
        2,
    )
    assert "x" in [row.label for row in dual.constraints]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (lambda x: x <= cvxpy.Variable(integer=True, name="k"), "'k' is an integer"),
        (lambda x: cvxpy.square(x) <= 1, "'mine' is not linear"),
        (lambda x: cvxpy.abs(x) >= 1, "'mine' is not linear"),
        (lambda x: x <= cvxpy.Parameter(name="cap"), "'cap' has no value"),
        (lambda x: x <= np.nan, "NaN"),
        (lambda x: x <= cvxpy.Variable((2, 2), PSD=True, name="m")[0, 0], "'m' is PSD"),
        (lambda x: x <= cvxpy.sum(cvxpy.Variable(3_000_000)), "past the limit"),
    ],
)
def test_what_is_no_lp_is_refused_by_name(row, words):
    x = cvxpy.Variable(name="x")
    problem = cvxpy.Problem(cvxpy.Maximize(x), [row(x).set_label("mine")])
    for use in (ski.solve, ski.dual, ski.certify, ski.explain):
        with pytest.raises(ski.InputError, match=words):
            use(problem)


MPS = """NAME small
ROWS
 N cost
 L cap
 G floor
COLUMNS
 x cost -1 cap 0.3
 y cost -2 cap 1
 y floor 1
RHS
 rhs cap 0.7 cost -5
RANGES
 r floor 0.1
BOUNDS
 UP b x 4
ENDATA
"""
LP = """\\ small
Minimize
 cost: - x - 2y + 5
Subject To
 cap: 0.3 x
   + y =< 0.7
 floor: 0 <= y <= 0.1
Bounds
 x <= 4
End
"""


def test_files_are_read_exactly(cli, write):
    fixed = "\n".join(
        f" {line[1]}  {line[3:]}".replace("cap", "the cap") if line[:3] in (" N ", " L ", " G ")
        else " UP b         x         4" if "UP" in line
        else "    {:8}  {:8}  {:12}   {:8}  {}".format(*(line.split() + [""] * 2))
        .replace("cap    ", "the cap")
        if line[0] == " " else line
        for line in MPS.splitlines()
    )  # fmt: skip
    files = {"a.mps": MPS, "a.lp": LP, "b.mps": fixed, "c.LP.gz": gzip.compress(LP.encode())}
    for name, content in files.items():
        write(name, content)
        assert cli(f"solve --file {name} --exact --json").json["opt_exact"] == "8/3", name
    row = cli("report --file a.mps --exact --json").json["rows"][0]
    assert (row["name"], row["slack"], row["multiplier_exact"]) == ("cap", 0, "10/3")
    assert (
        cli("verify --file a.lp --certificate c.json").code
        == cli("check c.json --file a.lp").code
        == 0
    )
    assert cli("export --file a.lp --dual -o d.lp").code == 0
    assert cli("solve --file d.lp --exact --json").json["opt_exact"] == "8/3"
    assert "Hence the objective, with the constant 5, is at least 8/3" in " ".join(
        cli("explain --file a.lp").out.split()
    )
    for line in (
        "tails",
        "frontier --gamma 2",
        "solve --tail 2:0",
        "solve -o f.csv",
        "sweep",
        "plot --kind heatmap -o p.png",
    ):
        assert cli(f"{line} --file a.lp").refused("an LP of your own"), line


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("a.mps", "ENDATA", "", "cut short"),
        ("a.mps", "y floor", "y flor", "line 9: there is no row 'flor'"),
        ("a.mps", "y floor", "y cap", "two numbers"),
        ("a.mps", " y cost", " m 'MARKER' 'INTORG'\n y cost", "'y' is an integer"),
        ("a.mps", "UP b x 4", "BV b x", "'x' is an integer"),
        ("a.mps", "UP b x 4", "UP b x -4", "in two ways"),
        ("a.mps", "0.3", "nan", "not a finite number"),
        ("a.mps", "ENDATA", "QUADOBJ\n x x 1\nENDATA", "not linear"),
        ("a.mps", "RANGES", " other floor 1\nRANGES", "second set"),
        ("a.lp", "End", "", "cut short"),
        ("a.lp", "End", "General\n y\nEnd", "'y' is an integer"),
        ("a.lp", "+ 5", "+ [ x^2 ]/2", "not linear"),
        ("a.lp", "=< 0.7", "<= 0.7 + x", "one number"),
        ("a.lp", "0.3 x", "nan x", "not a finite number"),
        ("a.lp", "Minimize", "", "begins with"),
    ],
)
def test_a_file_that_would_be_read_in_part_is_refused(cli, write, name, old, new, words):
    write(name, (MPS if name == "a.mps" else LP).replace(old, new))
    assert cli(f"solve --file {name}").refused(name, words)


def test_names_stay_text(tmp_path):
    x = cvxpy.Variable(name="$x$ \\input{y}\nproved", nonneg=True)
    problem = cvxpy.Problem(cvxpy.Maximize(x), [(x <= 1).set_label("End")])
    assert r"\input" not in ski.explain(problem).render("latex")
    assert "\nproved" not in ski.certify(problem).verdict.instance
    ski.export(problem, tmp_path / "odd.lp")
    assert ski.solve(ski.load_instance(tmp_path / "odd.lp")).opt == 1


def test_a_model_reads_like_the_paper_and_follows_its_parameters():
    model = ski.build_model(INSTANCE, formulation="dense")
    assert all(row in str(model.problem) for row in ("ratio: α @ f <= λ", "tail1: bad1 @ f <= δ1"))
    assert "f_1 + f_2 <= 1/10" in str(model)
    assert r"f_{1} + f_{2} \le \tfrac{1}{10}" in model._repr_latex_()
    assert ski.dual(model.problem).solve() == pytest.approx(223 / 133)
    model.solve()
    model.parameters["delta1"].value = 0.2
    right = ski.solve(ski.Instance(10, [(2, 0.2)]), exact=True).opt
    assert ski.certify(model).lower == model.solve(exact=True).opt == right
    assert ski.report(model).solution.opt == pytest.approx(float(right)) == model.read().opt
    assert model.solve(solver="CLARABEL").opt == pytest.approx(float(right), abs=1e-12)
    mass = ski.build_model(INSTANCE, lambda_prime=0.5)
    mass.parameters["lambda_prime"].value = 90 / 133
    assert ski.certify(mass).upper == 1


@every_library
def test_a_model_with_its_own_objective_variables_and_lists_is_proved(library):
    model = ski.build_model(INSTANCE, backend=library)
    assert ski.solve(ski.dual(model), exact=True).opt == Fraction(223, 133)
    model.add("cap", model.variables["lambda"] <= 1.8)
    model.add("idle", [model.f[0] <= 1, model.f[1] <= 1])
    assert (ski.certify(model).lower, len(model.solve().duals["idle"])) == (Fraction(223, 133), 2)
    day = sum((t + 1) * model.f[t] for t in range(10))
    if library == "cvxpy":
        model.problem = cvxpy.Problem(cvxpy.Minimize(day), model.problem.constraints)
    else:
        model.problem.setObjective(day)
    right = Fraction(3071, 405)
    assert ski.certify(model).upper == ski.certify(model.solve()).lower == right
    assert model.solve(exact=True).opt == ski.report(model).solution.opt == right
    assert (model.solve(exact=True).f.sum(), ski.verify(model).proved) == (1, True)
    assert "3071/405" in str(ski.explain(model))


@pytest.mark.parametrize("line", ["10 --tail 2:0.1", "10 --tail 2:0.1 --lambda-prime 90/133"])
def test_the_dual_of_our_own_programs_is_exported(cli, line):
    assert cli(f"export {line} --dual -o d.lp").code == 0
    right = "1" if "lambda" in line else "223/133"
    assert cli("solve --file d.lp --exact --json").json["opt_exact"] == right
