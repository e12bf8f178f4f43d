import os
import subprocess
import sys
from pathlib import Path

import pytest


def test_solve_has_the_promised_keys(cli):
    outcome = cli("solve 10 --tail 2:0.1 --exact --json")
    assert (outcome.code, outcome.err) == (0, "")
    assert (outcome.json["status"], outcome.json["opt_exact"]) == ("optimal", "223/133")
    assert (outcome.json["opt"], outcome.json["f"][0]) == (223 / 133, 10 / 133)
    assert outcome.json["shadow_prices"] == [-990 / 931]
    mass = cli("solve 10 --tail 2:10% --lambda-prime 0.6 --method pulp --formulation dense --json")
    assert mass.json["mass"] == pytest.approx(0.9020576131687)


@pytest.mark.parametrize(
    "command", ["solve", "report", "tails", "plot -o x.png", "frontier --gamma 3"]
)
def test_infeasible_exits_1(cli, command):
    outcome = cli(f"{command} 12 --tail 1.8:0.2 --json")
    assert (outcome.code, outcome.json["status"]) == (1, "infeasible")
    assert cli(f"{command} 12 --tail 1.8:0.2").code == 1


def test_a_million_days_print_as_a_summary(cli):
    text = cli("solve 1000000 --tail 2:0.18").out
    assert "1.690924356928" in text
    assert text.count("\n") < 20


def test_verify_has_the_promised_keys_and_writes_a_proof(cli):
    outcome = cli("verify 10 --tail 2:0.1 --random 3 --seed 4 --certificate proof.json --json")
    assert (outcome.code, outcome.json["ok"], outcome.json["status"]) == (0, True, "optimal")
    opts = [outcome.json["opt"], *(route["opt"] for route in outcome.json["routes"])]
    assert opts == pytest.approx([223 / 133] * len(opts))
    assert len(opts) > 10
    assert outcome.json["random"]["proved"] == 3
    assert outcome.err == ""
    checked = cli("check proof.json --json").json
    assert (checked["lower"], checked["upper"]) == ("223/133", "223/133")


def test_routes_that_agree_on_infeasibility_verify(cli):
    outcome = cli("verify 12 --tail 1.8:0.2 --certificate proof.json")
    assert outcome.code == 0
    assert "proved infeasible" in cli("check proof.json").out


def test_report_has_the_promised_keys(cli):
    data = cli("report 4097 --tail 2:0.05 --json").json
    assert (data["characterization_holds"], data["support"][0]) == (True, [1, 221])
    assert [data["theorem1"][key] for key in ("applies", "holds", "t_hat")] == [True, True, 220]
    assert len(data["days"]["ratio_slack"]) == 4097


def test_the_exploring_commands(cli):
    first = cli("frontier 10 --gamma 2 --exact --json").json["points"][0]
    assert (first["delta"], first["opt"], first["opt_exact"]) == (0, 20 / 11, "20/11")
    assert cli("frontier 10 --gamma 2 --ratio 223/133 --exact --json").json["delta_exact"] == "1/10"
    assert cli("frontier 10 --gamma 2 --ratio 1.2").code == 1
    assert cli("tails 10 --tail 2:0.1 --tail 3:0.5 --json").json["essential"] == [1]

    cli("solve 10 --tail 2:0.1 -o f.csv")
    data = cli("evaluate f.csv --n 10 --tail 2:0.1 --simulate 5000 --sample 4 --json").json
    assert (data["worst_ratio"], data["feasible"]) == (pytest.approx(223 / 133), True)
    assert (len(data["sample"]), data["simulation"][1]["agrees"]) == (4, True)
    broken = cli("evaluate f.csv --n 10 --tail 2:0.09")
    assert broken.code == 1
    assert "0.1, if the season ends on day 2; δ is 0.09" in broken.out


def test_a_notice_goes_to_stderr(cli, write):
    outcome = cli(
        "evaluate --n 3 --json", write("f.csv", "day,probability\n1,0.33\n2,0.33\n5,0.33")
    )
    assert outcome.json["feasible"]
    assert outcome.err.startswith("skirental: notice: the probabilities sum to 0.99")


@pytest.mark.parametrize(
    "command",
    [
        "solve",
        "verify",
        "report --html p.html",
        "explain",
        "tails",
        "frontier --gamma 2",
        "export -o m.lp",
        "plot -o p.svg",
    ],
)
@pytest.mark.parametrize("n", [1, 2, 35])
def test_every_command_takes_a_file_and_any_small_n(cli, write, command, n):
    write("instance.toml", f"n = {n}\ntails = [[2, 0.2]]")
    assert cli(f"{command} --file instance.toml --tail 3:0 --json").json
    from_file, from_flags = (
        cli(f"{command} --file instance.toml"),
        cli(f"{command} {n} --tail 2:0.2"),
    )
    assert (from_file.code, from_file.out) == (0, from_flags.out)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve 0", ["n is '0'", "1 or more"]),
        ("solve -3", ["n is '-3'"]),
        ("solve 2.5 --json", ["n is '2.5'", "whole"]),
        ("solve nan", ["n is 'nan'"]),
        ("solve 10 --tail 0.1:2", ["swapped", "2:0.1"]),
        ("solve 10 --tail 2", ["'2'", "GAMMA:DELTA"]),
        ("solve 10 --tail 2:nan", ["δ is 'nan'"]),
        ("solve 10 --tail 2:1.5", ["δ is 1.5"]),
        ("solve 10 --method guess", ["guess", "--help"]),
        ("solve 1e5 --method cvxpy --formulation dense", ["2,000", "greedy"]),
        ("solve", ["give either N"]),
        ("solve --file none.toml", ["cannot read none.toml"]),
        ("solve 10 -o no/f.csv", ["no folder"]),
        ("solve 10 -o f.doc", [".csv"]),
        ("solve 10 --lambda-prime 1 -o f.csv", ["LP(λ′)"]),
        ("verify 10 --certificate .", ["folder"]),
        ("verify 1e8 --certificate c.json", ["limit"]),
        ("verify --random 0", ["--random"]),
        ("report 1e6 --html p.html", ["100,000", "plot"]),
        ("export 10 -o m.txt", [".mps"]),
        ("export 5000 -o m.vipr", ["1,000", "certificate"]),
        ("explain 1e6", ["limit"]),
        ("frontier 1000 --gamma 2 --exact", ["300"]),
        ("frontier 10 --gamma 2 --tolerance nan", ["tolerance"]),
        ("plot 10 -o p.bmp", [".png"]),
        ("sweep --n 10", ["--gamma"]),
        ("game", ["KIND"]),
    ],
)
def test_bad_input_gets_one_line_and_leaves_no_file(cli, line, words):
    assert cli(line).refused(*words)
    assert not list(Path().iterdir())


def test_it_survives_an_ascii_terminal_and_a_closed_pipe():
    line = [sys.executable, "-m", "lp_skirental", "solve", "50000", "--lambda-prime", "1"]
    done = subprocess.run(line, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stderr) == (0, b"")
    with subprocess.Popen(
        [*line, "--json"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as child:
        child.stdout.close()
        assert child.stderr.read() == b""
