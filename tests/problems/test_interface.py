"""One interface: a new kind is one class and one routine, and every command takes any problem."""

from fractions import Fraction

import pytest
from examples import PROBLEMS, Doors

import lp_skirental as ski
from lp_skirental.proof import checker

COSTS = "plan,short,long\nrent,1,4\nbuy,3,1\nlease,2.4,2.4\n"


def check_doors(file):
    doors = range(file["k"])
    cost = [["1" if guess == door else "3" for door in doors] for guess in doors]
    table = {"choices": cost, "scenarios": cost, "cost": cost, "offline": ["1" for _ in doors]}
    return checker.check_mixture(file, checker.Table(table))


@pytest.fixture(autouse=True)
def _doors(monkeypatch):
    monkeypatch.setitem(checker.KINDS, "lp-skirental-doors-certificate", check_doors)


def test_a_toy_kind_is_solved_proved_and_analysed():
    doors = Doors(4).with_tails([(2, 0.8)])
    result = ski.verify(doors)
    assert (result.proved, result.certificate.lower) == (True, Fraction(5, 2))
    assert ski.certify(doors.with_tails([(2, 0.7)])).status == "infeasible"
    assert ski.frontier(Doors(4), 2, exact=True).points[0] == (Fraction(3, 4), Fraction(5, 2))
    assert ski.report(doors).unique
    assert ski.evaluate([1, 0, 0, 0], doors).worst_ratio == 3


COMMANDS = [
    "solve --exact", "solve --method cvxpy", "verify --certificate c.json", "report --exact",
    "report --html p.html", "tails", "explain", "explain --format latex", "export -o m.mps",
    "export -o m.vipr", "plot -o p.png", "plot --kind frontier -o p.png",
    "frontier --gamma {gamma} --exact",
]  # fmt: skip


@pytest.mark.parametrize("name", PROBLEMS)
def test_every_command_takes_any_saved_problem(cli, name):
    problem = PROBLEMS[name]()
    gamma = problem.usual_gamma
    problem = problem.with_tails([(gamma, "4/5")])
    for path in ("p.toml", "p.json"):
        ski.save_instance(problem, path)
        assert ski.load_instance(path) == problem
    for line in COMMANDS:
        for style in ("", "--json"):
            outcome = cli(f"{line.format(gamma=gamma)} --file p.toml {style}")
            assert (outcome.code, outcome.err) == (0, ""), line
    opt = cli("solve --file p.json -o f.csv --json").json["opt"]
    measured = cli("evaluate f.csv --file p.json --simulate 4000 --json").json
    assert (measured["value"], measured["feasible"]) == (pytest.approx(opt), True)
    assert all(estimate["agrees"] for estimate in measured["simulation"])


def test_every_command_takes_a_cost_table(cli, write):
    write("costs.csv", COSTS)
    assert cli("solve --file costs.csv --tail 2:1/4 --exact --json").json["status"] == "infeasible"
    assert cli("solve --file costs.csv --exact --json").json["opt_exact"] == "11/5"
    points = cli("frontier --file costs.csv --gamma 2.5 --exact --json").json["points"]
    assert [(p["delta_exact"], p["opt_exact"]) for p in points][:: len(points) - 1] == [
        ("0", "12/5"),
        ("1", "11/5"),
    ]
    assert cli("game table costs.csv --exact -o policy.csv --json").json["opt_exact"] == "11/5"
    measured = cli("evaluate policy.csv --file costs.csv --sample 3 --json").json
    assert measured["worst_ratio"] == pytest.approx(2.2)
    assert set(measured["sample"]) <= {"rent", "buy"}
    assert "rent, buy, lease" in cli("verify --file costs.csv").out
    assert cli("plot --file costs.csv --kind heatmap -o h.png").code == 0
    write("other.csv", "choice,probability\nborrow,1")
    assert cli("evaluate other.csv --file costs.csv").refused("no choice 'borrow'")


def test_a_games_risk_measures_follow_the_definition():
    game = ski.Game("abc", "xy", [[1, 4], [3, 1], [2, 2]], prior=[1, 0], max_ratio=2)
    measured = ski.evaluate([0.2, 0.3, 0.5], game, levels=[0.5, 0.75])
    assert (measured.quantiles, measured.cvar) == (
        {0.5: 2, 0.75: 3},
        pytest.approx({0.5: 2.8, 0.75: 3.6}),
    )
    assert [(v.tail, v.day) for v in measured.violations] == [(0, 1), (0, 2)]
