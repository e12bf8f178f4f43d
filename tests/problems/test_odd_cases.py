"""Where a solver shrugs, a cell holds an error, or a platform differs, the answer is still true."""

import inspect
import io
import pickle
import random
import sys
import zipfile
from contextlib import suppress
from fractions import Fraction
from functools import cache

import cvxpy
import highspy
import openpyxl
import pytest
from examples import PROBLEMS

import lp_skirental as ski
from lp_skirental.core import kernels
from lp_skirental.sweeps import workers

BACKENDS = ["highs", "cvxpy", "pulp"]


def test_every_route_calls_an_infeasible_plan_infeasible():
    prices = {"rent": 6, "buy": 85, "term": 36, "max_ratio": 1.1}
    result = ski.verify(ski.plan(**prices, history=[2, 5, 8, 20]).problem)
    assert ({route.status for route in result.routes}, result.proved) == ({"infeasible"}, True)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("huge", [10**15, 10**40])
def test_a_move_of_huge_cost_changes_nothing(backend, huge):
    def moves(state, _):
        if state == "own":
            return [("ski", 0, "own")]
        return [("rent", 1, state), ("buy", 3, "own"), ("splurge", huge, "own")]

    problem = ski.Online(start="none", requests=["snow"], moves=moves, horizon=4)
    assert ski.solve(problem, method=backend).opt == pytest.approx(9 / 7, rel=1e-9)


def test_costs_of_very_different_sizes_stay_within_the_tolerance():
    rng = random.Random(3)
    for _ in range(12):
        costs = {
            (s, r, t): Fraction(rng.randint(1, 9), 1000) * 10 ** rng.choice([0, 3, 9, 15])
            for s in "ab"
            for r in "xy"
            for t in "ab"
        }
        problem = ski.Online(
            start="a",
            requests="xy",
            moves=lambda s, r, costs=costs: [(t, costs[s, r, t], t) for t in "ab"],
            horizon=3,
        )
        assert ski.verify(problem).proved


@pytest.mark.parametrize("backend", BACKENDS)
def test_an_unbounded_model_is_not_called_infeasible(backend):
    model = ski.build_model(ski.Instance(4), backend=backend)
    if backend == "cvxpy":
        goal = cvxpy.Minimize(model.problem.objective.expr - cvxpy.Variable(integer=True))
        model.problem = cvxpy.Problem(goal, model.problem.constraints)
    elif backend == "pulp":
        free = model.problem.add_variable("mine", 0, cat="Integer")
        model.problem.setObjective(model.problem.objective - free)
    else:
        model.problem.addVariable(0, obj=-1, type=highspy.HighsVarType.kInteger, name="mine")
    with pytest.raises(ski.SolverError, match="unbounded"):
        model.solve()


@pytest.mark.parametrize(
    ("terms", "gamma"),
    [
        ({"rent": 1, "buy": 114, "history": {228: 1, 7093: 2}, "max_ratio": "1.61"}, "93/50"),
        (
            {"rent": 3, "buy": 58, "term": 5121, "max_ratio": "103/50"}
            | {"history": {35: 1, 5042: 1, 15: 2, 2205: 3}},
            "33/25",
        ),
    ],
)
def test_a_history_with_a_tail_at_its_least_delta_is_proved(terms, gamma):
    from lp_skirental.extensions.rent_or_buy.greedy import least_delta

    free = ski.RentOrBuy(**terms)
    delta = least_delta(free.tariff, free.term, (), Fraction(gamma), free.max_ratio, exact=True)
    assert ski.certify(free.with_tails([(gamma, delta)])).status == "optimal"
    assert ski.certify(free.with_tails([(gamma, delta * (1 - Fraction(1, 10**30)))])).lower is None


def ods(broken):
    def text(word):
        return f'<t:table-cell o:value-type="string"><x:p>{word}</x:p></t:table-cell>'

    def number(value):
        return f'<t:table-cell o:value-type="float" o:value="{value}"/>'

    rows = [
        ("", "".join(map(text, ["name", "n", "gamma", "delta"]))),
        (' t:visibility="collapse"', text("good") + "".join(map(number, [10, 2, 0.1]))),
        ("", text("broken") + number(10) + broken + broken),
    ]
    body = "".join(f"<t:table-row{flag}>{cells}</t:table-row>" for flag, cells in rows)
    names = {"o": "office", "t": "table", "x": "text"}
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in names.values()
    )
    xml = (
        f'<o:document-content {spaces} xmlns:calcext="urn:calcext"><o:body><o:spreadsheet>'
        f'<t:table t:name="cases">{body}</t:table></o:spreadsheet></o:body></o:document-content>'
    )
    for short, name in names.items():
        for before in "</ ":
            xml = xml.replace(f"{before}{short}:", f"{before}{name}:")
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", xml)
    return content.getvalue()


def xlsx():
    book = openpyxl.Workbook()
    book.active.append(["name", "n", "gamma", "delta"])
    book.active.append(["good", 10, 2, 0.1])
    book.active.append(["broken", 10, "#DIV/0!", "#DIV/0!"])
    book.active.row_dimensions[2].hidden = True
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_an_error_cell_is_named_and_a_hidden_row_announced(cli, write, samples):
    cell = '<t:table-cell t:formula="of:=1/0" {}><x:p>#DIV/0!</x:p></t:table-cell>'
    typed = cell.format('o:value-type="string" o:string-value="" calcext:value-type="error"')
    books = [
        write("typed.ods", ods(typed)),
        write("zero.ods", ods(cell.format('o:value-type="float" o:value="0"'))),
        write("cases.xlsx", xlsx()),
        samples / "error-cells.xls",
    ]
    for path in books:
        outcome = cli("sweep --json --file", path)
        good, broken = outcome.json["results"]
        assert (outcome.code, good["status"], broken["status"]) == (2, "optimal", "error"), path
        assert "#DIV/0! in cell C3" in broken["message"]
        assert "hides the row 2" in outcome.err


def test_a_last_row_of_errors_is_no_note(cli):
    book = openpyxl.Workbook()
    for row in (["day", "probability"], [1, 1], [], ["#REF!", "#REF!"]):
        book.active.append(row)
    book.save("policy.xlsx")
    assert cli("evaluate policy.xlsx --n 3").refused("#REF! in cell A4")


@pytest.mark.parametrize("name", [*PROBLEMS, "ski"])
def test_problems_and_results_pickle(name):
    def copied(value):
        return pickle.loads(pickle.dumps(value))

    problem = PROBLEMS.get(name, lambda: ski.Instance(6, ["2:0.2"]))()
    solution = ski.solve(problem, exact=True)
    evaluation = ski.evaluate(solution, problem)
    assert copied(problem) == problem
    assert ski.solve(copied(problem), exact=True).opt == solution.opt
    for result in (solution, evaluation, ski.report(solution)):
        assert copied(result).as_json() == result.as_json()
    assert ski.simulate(copied(evaluation), runs=9, seed=1) == ski.simulate(
        evaluation, runs=9, seed=1
    )


def test_without_numba_the_kernel_is_interpreted_and_says_so(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    for name in ("has_numba", "compiled_kernel", "_Jitted"):
        monkeypatch.setattr(kernels, name, cache(getattr(kernels, name).__wrapped__))
    with pytest.warns(ski.Notice, match="Numba is not installed"):
        assert ski.solve(ski.Instance(3), compiled=True).opt == pytest.approx(27 / 19)


def test_a_pool_on_windows_has_at_most_61_processes(monkeypatch):
    monkeypatch.setattr(workers, "ProcessPoolExecutor", lambda jobs, *_: jobs)
    assert workers.local_pool(100, verify=True) == 100
    monkeypatch.setattr(sys, "platform", "win32")
    assert workers.local_pool(100, verify=True) == 61


def test_the_scheduler_of_highs_is_reset_before_its_thread_ends(monkeypatch):
    resets = []
    monkeypatch.setattr(highspy.Highs, "resetGlobalScheduler", resets.append)
    ski.solve(ski.Instance(3), method="highs")
    assert resets == [False]


@pytest.mark.parametrize(
    "problem", [ski.Instance(5, ["1:0"]), ski.online.tcp(2, horizon=3, tails=["1:0"])], ids=str
)
def test_an_infeasible_solution_gives_none_or_our_own_error(problem, samples):
    solution = ski.solve(problem)
    assert (solution.status, solution.worst_ratio, solution.used) == ("infeasible", None, None)
    lines = (samples / "released-members.txt").read_text().splitlines()
    released = next(line for line in lines if line.startswith("Instance.solution")).split()[2:]
    for name in {*released, *(name for name in dir(solution) if name[0] != "_")}:
        with suppress(ski.InputError):
            member = getattr(solution, name)
            if inspect.ismethod(member) and not inspect.signature(member).parameters:
                result = member()
                assert not inspect.isgenerator(result) or list(result)
