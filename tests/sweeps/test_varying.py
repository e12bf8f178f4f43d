"""Varying anything, predictions for state machines, and what would make a problem feasible."""

import itertools
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

import lp_skirental as ski
from lp_skirental.lp import highs
from lp_skirental.plots.canvas import colour
from lp_skirental.proof import checker
from lp_skirental.sweeps import results

TWO = "sweep --n 20 --tail 1.5:0.5 --tail 3:0.05"


def test_a_map_has_each_value_and_its_binding_tails(cli):
    line = f"{TWO} --vary delta1=0.2:0.8:0.2 --vary delta2=0,0.5 --plot m.png -o m.csv --json"
    rows = cli(line).json["results"]
    assert (len(rows), {row["status"] for row in rows}) == (8, {"optimal", "infeasible"})
    for row in rows:
        best = ski.solve(ski.Instance(20, [(1.5, row["delta1"]), (3, row["delta2"])]))
        assert row["opt"] == pytest.approx(best.opt)
        assert row["binding"] == [c for c, price in enumerate(best.shadow_prices, 1) if price]
    figure = ski.plots.plot_sweep(ski.load_sweep("m.csv"))
    assert "infeasible" in [text.get_text() for text in figure.legends[0].get_texts()]
    assert cli(f"{TWO} --vary delta1=0.2:0.8:0.1 --plot c.png --plot-support s.png").code == 0


@pytest.mark.parametrize("name", ["s.csv", "s.xlsx"])
def test_a_varied_sweep_comes_back_whole(tmp_path, name):
    plan = ski.RentOrBuy(rent=1, buy=5, history={2: 1, 30: 1}, tails=["2:0.2"])
    for problem, vary in [
        (plan, {"buy": [4, 6.5], "max_ratio": ["1.1", 2]}),
        (ski.Instance(3, ["2:0.1"]), {"n": [4, 5], "gamma1": [2, 3]}),
    ]:
        found = ski.sweep(problem, vary=vary, out=tmp_path / name)
        for saved, row in zip(ski.load_sweep(tmp_path / name), found, strict=True):
            assert saved.as_json() == row.as_json() | {"opt": pytest.approx(row.opt)}
        assert {*vary} <= {*found.to_pandas().columns}


def test_a_saved_machine_serves_longer_horizons_in_other_processes(cli):
    cli("online tcp --ack 4 --horizon 3 --save tcp.toml")
    rows = cli("sweep --file tcp.toml --vary horizon=2,7 --jobs 2 --plot h.png --json").json
    right = [ski.solve(ski.online.tcp(4, horizon=horizon)).opt for horizon in (2, 7)]
    assert [(row["horizon"], row["opt"]) for row in rows["results"]] == [
        (2, pytest.approx(right[0])),
        (7, pytest.approx(right[1])),
    ]


def test_the_journal_tells_apart_problems_that_read_alike(tmp_path, monkeypatch):
    games = [ski.Game("ab", "xy", [[1, cost], [3, 1]]) for cost in (2, 9)]
    with monkeypatch.context() as broken:
        broken.setattr(results.Sweep, "save", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            ski.sweep(games[:1], out=tmp_path / "s.csv")
    with ThreadPoolExecutor(2) as pool:
        found = ski.sweep(games[::-1], out=tmp_path / "s.csv", executor=pool)
    assert (found.resumed, [row.opt for row in found]) == (1, pytest.approx([2.6, 5 / 3]))


def test_bad_names_and_values(cli):
    assert cli(f"{TWO} --vary delta3=0").refused("gamma1, delta1, gamma2, delta2, n")
    assert cli(f"{TWO} --vary n").refused("NAME=RANGE")
    assert cli(f"{TWO} --vary n=5 --vary gamma1=2 --vary delta1=0 --plot a.png").refused("two")
    outcome = cli(f"{TWO} --vary delta1=1,2 --json")
    assert [row["status"] for row in outcome.json["results"]] == ["optimal", "error"]


def test_twenty_tails_have_twenty_colours():
    tails = [(2 + Fraction(c, 10), Fraction(20 - c, 100)) for c in range(20)]
    legend = ski.plots.plot_solution(ski.Instance(300, tails)).legends[0]
    assert len({handle.get_facecolor() for handle in legend.legend_handles}) == 21
    assert len({*map(colour, range(-1, 200))}) == 201


def test_an_infeasible_answer_says_what_would_do(cli):
    assert ski.least_delta(ski.Instance(10), 1.5, exact=True) == Fraction(1, 2)
    assert cli("solve 10 --tail 3:0.5 --tail 1.5:0.1 --json").json["least_delta_exact"] == "1/2"
    assert "least δ for that γ is 0.5." in cli("solve 10 --tail 1.5:0.1").out
    assert (
        cli("game forecast 3 --predict 9 --max-ratio 1.1 --json").json["least_max_ratio"] == 27 / 19
    )
    least = cli("online tcp --ack 4 --horizon 4 --tail 1.1:0 --json").json["least_delta_exact"]
    assert cli(f"online tcp --ack 4 --horizon 4 --tail 1.1:{least}").code == 0


@pytest.mark.parametrize(
    ("flags", "opt"),
    [("1.5", "17/16"), ("1.4", "3277/2880"), ("1.4 --tail 3/2:1/4", "5/4")],
)
def test_a_prediction_for_tcp(cli, flags, opt):
    line = f"online tcp --ack 4 --horizon 6 --predict 1,0,0,0,0,0 --max-ratio {flags}"
    answer = cli(f"{line} --certificate c.json --save p.toml --json").json
    assert (answer["opt_exact"], answer["proof"]["status"]) == (opt, "optimal")
    assert cli("check c.json --file p.toml").code == 0
    assert cli("solve --file c.json --exact --json").json["opt_exact"] == opt


def test_a_prior_over_inputs_and_its_tradeoff(cli, write):
    write("prior.csv", "input,probability\n1 0 0,0.5\n0 1 1,50%")
    line = "online tcp --ack 2 --horizon 3 --max-ratio 1.3"
    prior = {(1, 0, 0): 0.5, (0, 1, 1): 0.5}
    right = ski.solve(ski.online.tcp(2, horizon=3, prior=prior, max_ratio=1.3)).opt
    assert cli(f"{line} --prior prior.csv --tradeoff t.png --json").json["opt"] == pytest.approx(
        right
    )
    assert cli(f"{line} --predict 1,0,0,0").refused("from 1 to the horizon")
    assert cli(line).refused("needs a prior")


def test_a_line_break_separates_requests_as_a_space_or_a_comma_does(cli, write):
    line = "online tcp --ack 2 --horizon 3 --max-ratio 1.3 --json"
    right = cli(line, "--predict", "1,0,0").json["opt_exact"]
    write("prior.csv", 'input,probability\n"1 0\n0",1')
    assert cli(f"{line} --prior prior.csv").json["opt_exact"] == right
    assert len(cli(line, "--predict", "1,0\r\n0", "--run", "1\n0").json["run"]) == 2
    assert cli(line, "--predict", "1" * 200_000).refused("cannot be read")


@pytest.mark.parametrize(
    ("problem", "cap"),
    [(ski.online.tcp(2, horizon=3), 1.25), (ski.online.search([1, 3], horizon=3), 0.6)],
    ids=str,
)
def test_predictions_agree_with_a_mix_of_all_deterministic_algorithms(problem, cap):
    """Requests that change nothing still tell us whether the prediction holds."""
    machine, sense = problem.machine, problem.sense
    inputs = [p for size in (1, 2, 3) for p in itertools.product((0, 1), repeat=size)]

    def algorithms(p, state, paid):
        own = {p: paid + machine.closing[state]} if p else {}
        branches = [
            [
                rest
                for m in machine.moves(state, r)
                for rest in algorithms((*p, r), m.next, paid + m.cost)
            ]
            for r in ((0, 1) if len(p) < 3 else ())
        ]
        return [
            own | {k: v for b in parts for k, v in b.items()}
            for parts in itertools.product(*branches)
        ]

    cost = np.array([[one[p] for p in inputs] for one in algorithms((), 0, 0)], dtype=float)
    best = sense * (sense * cost).min(axis=0)
    finite = cost[(cost[:, best == 0] == 0).all(axis=1)]
    ratio = np.where(best, finite / np.where(best, best, 1), 1)
    for x, predicted in enumerate(inputs):
        rows = sense * ratio.T, [sense * cap] * len(inputs), [[1] * len(ratio)], [1]
        right = sense * linprog(sense * ratio[:, x], *rows).fun
        prior = {tuple(machine.requests[r] for r in predicted): 1}
        result = ski.verify(problem.with_prior(prior, max_ratio=cap))
        assert (result.proved, result.certificate.upper) == (True, pytest.approx(right))
        assert result.certificate.status == "optimal"


def test_a_certificate_for_one_prediction_proves_nothing_false_of_another():
    tcp = ski.online.tcp(4, horizon=5, prior={(1, 0, 0, 0, 0): 1}, max_ratio=1.4)
    file = ski.certify(tcp).as_json()
    with pytest.raises(checker.Refuted, match="worst expected ratio"):
        checker.check(file | {"max_ratio": "1.3"})
    with pytest.raises(checker.Refuted, match="w must be 0"):
        checker.check(file | {"max_ratio": None})
    other = checker.check(file | {"prior": [[["1", "1"], "1"]]})
    opt = ski.solve(tcp.with_prior({(1, 1): 1}, max_ratio=1.4), exact=True).opt
    assert other.lower <= opt <= other.upper


def test_a_whole_curve_loads_one_model(monkeypatch):
    loads, load = [], highs.load
    monkeypatch.setattr(highs, "load", lambda *a, **k: loads.append(1) or load(*a, **k))
    game = ski.games.forecast(30, {90: 1})
    curve = ski.tradeoff(game)
    assert len(curve) > 10 > len(loads)
    cap, consistency = curve[len(curve) // 2]
    assert ski.solve(game.with_prior(game.prior, max_ratio=cap)).opt == pytest.approx(consistency)


def test_a_table_of_costs_can_be_varied(cli, write):
    write("costs.csv", "plan,short,long\nrent,1,4\nbuy,3,1\nlease,2.4,2.4")
    rows = cli("sweep --file costs.csv --tail 2.5:0 --vary delta1=0,1 --json").json["results"]
    assert [row["opt"] for row in rows] == pytest.approx([2.4, 2.2])
