"""One proved interval for the competitive ratio, over every n."""

import json
import random
import shutil
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest

import lp_skirental as ski
from lp_skirental.proof import check_limit

TWO = ["2:0.2", "3:0.05"]


def proof_of(tails, width=1e-3):
    return ski.certify(ski.limit(tails, width=width))


def opt(n, tails):
    return ski.solve(ski.Instance(n, tails), exact=True).opt


@pytest.mark.parametrize(
    ("tails", "limit"),
    [
        ([], "1.581976706869"),
        (["2:0"], "2"),
        (["2:0.1"], "1.812024833685"),
        (TWO, "1.740146397931"),
        (["2:0.3", "3:0.1", "5:0"], "1.675312753410"),
        (["3/2:0.6"], "1.616597633015"),
        (["7/4:1/3"], "1.908666459818"),
    ],
)
def test_the_interval_holds_the_limit_and_is_narrow(tails, limit):
    proof = ski.certify(ski.limit(tails))
    assert proof.lower <= Fraction(limit) <= proof.upper <= proof.lower + Fraction(2, 10**6)


def seeded_tails(count):
    pick = random.Random(40)
    for _ in range(count):
        gammas = pick.choices(["1.4", "1.5", "7/4", "1.9", 2, 2, "7/3", 3, 5], k=pick.randint(1, 3))
        deltas = [0, "1/20", "1/5", "1/4", "1/3", "1/2", "3/5", "3/4"]
        yield [(gamma, pick.choice(deltas)) for gamma in gammas]


@pytest.mark.filterwarnings("ignore::lp_skirental.Notice")
def test_what_is_proved_is_true_of_exact_optima():
    statuses = set()
    for tails in seeded_tails(60):
        found = ski.limit(tails, width=0.01)
        proof = ski.certify(found)
        n = proof.as_json()["proof"]["n"]
        statuses.add(proof.status)
        assert ("proved infeasible" in str(found)) == (proof.status == "infeasible")
        if proof.status == "infeasible":
            assert ski.certify(ski.Instance(n, tails), exact=False).status == "infeasible"
            continue
        assert proof.lower <= ski.certify(ski.Instance(n, tails), exact=False).lower
        for m in range(1, 25) if proof.upper else ():
            assert opt(m, tails) <= proof.upper


def test_opt_is_not_monotone_but_theorem_a_holds():
    opts = {n: opt(n, TWO) for n in range(2, 60)}
    assert any(opts[n + 1] < opts[n] for n in range(2, 59))
    assert all(opts[m] <= (1 + Fraction(1, n)) * opts[n] for m, n in product(opts, opts))


def test_the_command_saves_a_small_proof_that_check_reads(cli):
    shown = " ".join(
        cli("limit --tail 2:0.2 --tail 3:0.05 --width 1e-4 --certificate c.json").out.split()
    )
    assert "OPT 1.740146397931 Exact check: proved: OPT_n <= 1.7401" in shown
    assert Path("c.json").stat().st_size < 2000
    said = cli("check c.json").out
    assert "for every n and in continuous time, and OPT_n >= 1.740" in said
    assert "n/(n + 1) * limit <= OPT_n <= limit" in said
    data = cli("check c.json --json").json
    assert data.keys() == {"ok", *ski.certify(ski.Instance(2)).verdict.as_json()}
    assert 5e-5 < Fraction(data["upper"]) - Fraction(data["lower"]) <= 1e-4
    assert ski.check("c.json", problem=ski.limit(TWO[::-1])).status == "bounded"
    for other in (ski.limit(TWO[:1]), ski.Instance(10, TWO)):
        with pytest.raises(ski.ProofError, match="another problem"):
            ski.check("c.json", problem=other)


def test_the_checker_stands_alone(cli):
    proof_of(TWO).save("c.json")
    shutil.copy(check_limit.__file__, "alone.py")
    done = subprocess.run([sys.executable, "-IS", "alone.py", "c.json"], capture_output=True)
    assert f"OPT_n <= {proof_of(TWO).upper}" in done.stdout.decode()
    Path("c.json").write_text(Path("c.json").read_text().replace("1/20", "1/21"))
    assert subprocess.run([sys.executable, "-IS", "alone.py", "c.json"]).returncode == 1


def with_proof(**changes):
    return lambda file: file | {"proof": file["proof"] | changes}


def with_tail(gamma, delta):
    return lambda file: file | {"tails": [{"gamma": gamma, "delta": delta}, *file["tails"][1:]]}


@pytest.mark.parametrize(
    ("tails", "alter", "code"),
    [
        (TWO, lambda file: with_proof(too_low=file["proof"]["enough"])(file), 1),
        (TWO, lambda file: with_proof(enough=file["proof"]["too_low"])(file), 1),
        (TWO, with_proof(n=5000), 1),
        (TWO, with_proof(n=100), 1),
        (TWO, with_tail("2", "19/100"), 1),
        (TWO, with_tail("2", "21/100"), 1),
        (TWO, with_tail("199/100", "1/5"), 1),
        (["7/4:0.3"], with_tail("7/4", "1/2"), 1),
        (["7/4:0.3"], with_tail("2", "3/10"), 1),
        (["7/4:0.3"], with_proof(chain=[1]), 1),
        (["7/4:0.3"], with_proof(chain=[0]), 2),
        (TWO, with_proof(n=10**9), 2),
        (TWO, with_proof(n=True), 2),
        (TWO, with_proof(too_low="-1"), 2),
        (TWO, with_proof(chain=[]), 2),
        (TWO, with_tail("1/2", "1/5"), 2),
        (TWO, lambda file: file | {"cvar": []}, 2),
        (TWO, lambda file: file | {"version": 2}, 2),
    ],
)
def test_an_altered_file_is_refused(cli, write, tails, alter, code):
    write("c.json", json.dumps(alter(proof_of(tails).as_json())))
    assert (cli("check c.json").code, check_limit.main("c.json")) == (code, code)


def test_below_two_a_policy_that_buys_on_day_n_proves_no_upper_bound():
    file = proof_of(["3/2:0.6"]).as_json()
    enough = opt(1000, ["3/2:0.6"]) - 1 + Fraction(1, 10**6)
    file["proof"] = {"n": 1000, "too_low": "0", "enough": str(enough.limit_denominator(10**9))}
    with pytest.raises(check_limit.Refuted, match="by day 999"):
        check_limit.check(file)
    file["proof"]["enough"] = "617776/1000000"
    assert check_limit.check(file).upper == Fraction("1.617776")


@pytest.mark.parametrize(("tails", "n"), [(["7/4:0.3", "3:0.05"], 5), (["1.618033988:0.4"], 10**9)])
def test_an_infeasible_n_is_found_however_large(tails, n):
    assert str(proof_of(tails).verdict).startswith(f"proved infeasible: at n = {n},")


def test_it_says_when_the_interval_stays_wide_or_has_no_end():
    with pytest.warns(ski.Notice, match="stays wide"):
        wide = proof_of(["1.01:0.5"])
    assert wide.lower < 50.7504 < wide.upper
    with pytest.warns(ski.Notice, match="no upper bound"):
        endless = proof_of(["1:0.6"])
    assert (endless.status, endless.upper) == ("bounded", None)
    assert endless.lower > 400


def test_a_float_outside_the_interval_is_an_error():
    with pytest.raises(ski.SolverError, match="lies outside"):
        str(replace(ski.limit(TWO, width=1e-3), opt=1.75))


def test_what_cannot_be_proved_is_said(cli):
    assert cli("limit --width 1e-9").refused("limit of 0.0000001")
    assert cli("limit --width 0").refused("above 0")
    many = [(2 + c, "0.5") for c in range(300)]
    assert "Nothing is proved" in str(ski.limit(many))
    with pytest.raises(ski.LimitError, match="wider interval"):
        ski.certify(ski.limit(many))
    with pytest.raises(ski.InputError, match="interval"):
        ski.certify(ski.limit(), exact=True)
