"""`plan` on logs as they are exported. Every duration here is made up."""

import gzip
import pickle
import random
from datetime import timedelta
from fractions import Fraction

import numpy as np
import openpyxl
import pandas
import pytest
from scipy.optimize import linprog

import lp_skirental as ski
from lp_skirental.files.tables import text as text_files
from lp_skirental.proof import checker

pytestmark = pytest.mark.filterwarnings("ignore::lp_skirental.Notice")

PLAN = "plan --rent 1 --buy 10 --history log.txt --save p.toml --json"
FIXED = """\
       JobID    JobName  Partition    Elapsed      State
------------ ---------- ---------- ---------- ----------
5101           my train        gpu   00:30:00  COMPLETED
5101.batch        batch              00:30:00  COMPLETED
5102               eval        gpu 1-02:00:00 CANCELLED+
5102.0           python            1-01:00:00  CANCELLED
5103               next        gpu   00:00:00    PENDING
"""
PSQL = (
    " id |     took      \n----+---------------\n  7 | 00:30:00\n  8 | 1 day 02:00:00\n(2 rows)\n"
)


@pytest.fixture
def weights(cli, write):
    def read(text, flags="--unit hour"):
        write("log.txt", text)
        outcome = cli(f"{PLAN} {flags}")
        assert outcome.code == 0, outcome.err
        return dict(ski.load_instance("p.toml").history)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "JobID|Elapsed\n5101|00:30:00\n5102|1-02:00:00\n",
        "JobID|Elapsed|Timelimit|\n5101|30:00|02:00:00|\n5101.batch|30:00||\n"
        "5102|1-02:00:00|2-00:00:00|",
        FIXED,
        PSQL,
        "   took\n-----------\n 00:30:00\n 1 day 02:00:00\n(2 rows)\n",
        "id,start,end\n5,2024-03-01T10:00:00,2024-03-01T10:30:00\n"
        "6,2024-03-01 23:00,2024-03-03 01:00",
        "id,started_at,ended_at\n5,2024-03-01T10:00Z,2024-03-01T12:30+02:00\n"
        "6,2024-03-01 23:00:00 UTC,2024-03-03 01:00:00 UTC",
        "id,start,end\n5,1700000000,1700001800\n6,1700000000,1700093600",
        "id,start_ms,end_ms\n5,0,1800000\n6,5,93600005",
        "id,x\n5101,0 days 00:30:00\n5102,1 days 02:00:00",
        "took\n0:30:00\n1 day, 2:00:00",
        "duration_sec\n1800\n93600",
        "job,RunTimeMinutes\n5101,30\n5102,1560",
        "run time\n30 min\n1 day 2 hours",
        "PT30M\nP1DT2H",
        "0h30m\n25h59m59.5s",
        "hours\n1.0000000000000002\n26.000000000000004",
        "job,hours\na,1\nb,26\nAverage,13.5\nMax,26",
        "job,hours\nz,\na,1\n,26",
        "hours\n1\n26\nAverage,13.5",
        '"id" "hours"\n"1" 5101 1\n"2" 5102 26',
        '"hours"\n"1" 1\n"2" 26',
        "# exported on 2024-03-01, 2 jobs\nhours\n1\n# a pause\nNA\n\n26",
        "# minutes\n60\n1560",
        gzip.compress(b"hours\n1\n26", mtime=0),
    ],
)
def test_each_form_of_log_gives_the_same_two_jobs(weights, text):
    assert weights(text) == {1: 1, 26: 1}


def test_cells_of_type_duration(weights, tmp_path):
    book = openpyxl.Workbook()
    for row in (["id", "x"], [5101, timedelta(minutes=30)], [5102, timedelta(hours=26)]):
        book.active.append(row)
    book.save(tmp_path / "b.xlsx")
    assert weights((tmp_path / "b.xlsx").read_bytes()) == {1: 1, 26: 1}


def test_units_come_from_the_flags_the_header_or_the_cells(weights, cli):
    assert weights("took\n1:30", "--unit minute --history-unit hour") == {90: 1}
    assert weights("took\n1:30", "--unit second --history-unit minute") == {90: 1}
    assert weights("x\n90\n2 h", "--unit hour --history-unit minute") == {2: 2}
    assert weights("duration_sec\n18", "") == {18: 1}
    assert cli(PLAN).json["unit"] == "second"
    read = cli(f"{PLAN} --unit minute").json["history"]
    assert (read["column"], read["read_as"], read["median"]) == (
        "the column 'duration_sec'",
        "second",
        0.3,
    )


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("JobID|Name\n5101|a", "--unit hour", "columns 'JobID', 'Name'; pick the durations"),
        ("JobID\n5101", "--unit hour", "--column"),
        ("user,gpus\na,4", "--unit hour", "--start and --end"),
        ("duration,elapsed\n1,2", "--unit hour", "--column"),
        ("took\n1:30", "--unit hour", "line 2: '1:30' could be hours and minutes"),
        ("took\n90 min", "", "give --unit"),
        ("x\n90\n2 h", "--unit hour", "line 2 has no unit"),
        ("start,end\n2024-03-02,2024-03-01", "--unit day", "line 2: the end is before the start"),
        ("start,end\n01/02/2024,03/02/2024", "--unit day", "line 2: the time is '01/02/2024'"),
        ("start,end\n2024-03-01T01:00,2024-03-02T01:00Z", "--unit day", "mix"),
        ("start,end\n45352.4,45352.5", "--unit hour", "a spreadsheet's dates"),
        ("days,ok\n3,maybe", "--ended ok", "line 2: whether the job ended is 'maybe'"),
        ("days\n3\n#N/A", "", "line 3: the duration is an error"),
        (gzip.compress(b"days\n3", mtime=0)[:-6], "", "cannot unpack"),
    ],
)
def test_what_is_ambiguous_is_refused(cli, write, text, flags, words):
    write("log.txt", text)
    assert cli(f"{PLAN} {flags}").refused(words)


def test_the_size_limit_counts_what_a_file_unpacks_to(cli, write, monkeypatch):
    monkeypatch.setattr(text_files, "MOST_BYTES", 1000)
    write("log.txt", gzip.compress(b"1\n" * 1000))
    assert cli(PLAN).refused("counted unpacked")


def test_weights(weights, cli):
    assert weights("hours,n\n2,5\n30,1", "--column hours") == {2: 5, 30: 1}
    assert weights("job,hours,weight\na,2,70\nb,30,80", "--weights none") == {2: 1, 30: 1}
    assert "'weight' was used as the weights" in cli(PLAN).err
    assert weights("hours,k,j\n2,5,1\n30,1,1", "--weights k") == {2: 5, 30: 1}


def test_histories_in_python():
    def lengths(history):
        return dict(ski.plan(rent=1, buy=10, unit="hour", history=history).problem.history)

    spans = pandas.to_timedelta(pandas.Series(["30min", "26h", "26h", None]))
    for history in (spans, spans.to_numpy(), spans.tolist(), spans.value_counts()):
        assert lengths(history) == {1: 1, 26: 2}
    assert lengths(np.array([1, 2], dtype="timedelta64[D]")) == {24: 1, 48: 1}
    assert lengths(pandas.Series([5, 5, 7.5, None]).value_counts()) == {5: 2, 8: 1}
    assert lengths([0.1 * 3 * 10, float("nan")]) == {3: 1}


def test_a_loaded_history_keeps_its_unit_and_its_running_jobs(write):
    history = ski.load_history(write("h.csv", "hours,ok\n3,1\n5,0\n8,1\n20,1"), ended="ok")
    made = ski.plan(rent=1, buy=10, history=history)
    assert (made.problem.unit, made.read.running) == ("hour", 1)
    assert ski.plan(rent=1, buy=10, unit="minute", history=history).read.longest == 1200
    assert pickle.loads(pickle.dumps(made)).as_json() == made.as_json()


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("days,ok\n3,yes\n5,no\n8,yes\n20,yes", "--ended ok"),
        ("start,end\n0,3\n15,\n1,9\n0,20", ""),
        (
            "JobID|Elapsed|State\n1|3-00:00:00|FAILED\n2|5-00:00:00|RUNNING\n"
            "3|8-00:00:00|COMPLETED\n4|20-00:00:00|CANCELLED by 7",
            "--unit day",
        ),
    ],
)
def test_a_running_job_shares_its_weight_among_the_longer_ones(weights, text, flags):
    assert weights(text, flags) == {3: Fraction(1, 4), 8: Fraction(3, 8), 20: Fraction(3, 8)}


@pytest.mark.parametrize("rows", [12, 300])
def test_kaplan_meier_agrees_with_the_product_formula(rows):
    rng = random.Random(rows)
    jobs = [(rng.randint(1, 60), rng.random() < 0.7) for _ in range(rows)] + [(60, False)]
    days, ended = zip(*jobs, strict=True)
    found = ski.plan(rent=1, buy=9, term=99, history=days, ended=ended).history.weights
    alive = 1
    for x in range(1, 61):
        hazard = jobs.count((x, True)) / sum(day >= x for day in days)
        assert found.get(x, 0) / sum(found.values()) == pytest.approx(alive * hazard, abs=1e-10)
        alive *= 1 - hazard
    assert found[99] / sum(found.values()) == pytest.approx(alive)


@pytest.mark.parametrize(("price", "ratio"), [(20, 1.571296560541), (1000, 1.581521822957)])
def test_of_the_cheapest_plans_the_safest_is_taken(price, ratio):
    made = ski.plan(rent=1, buy=price, history=[1, 2, 3])
    assert (made.expected_cost, made.worst_ratio) == pytest.approx((2, ratio), abs=1e-9)
    proof = made.certificate
    assert (proof.status, proof.f[3] / sum(proof.f)) == ("optimal", pytest.approx(made.f[3]))


def test_the_safest_plan_agrees_with_two_lps_from_the_definition():
    rng = random.Random(20)
    for _ in range(60):
        rent, buy, then, term = rng.randint(2, 3), rng.randint(4, 16), rng.randint(0, 1), 30
        history = [rng.choice([1, 2, 3, 4, 6, 9, 20]) for _ in range(rng.randint(1, 4))]
        tails = rng.choice([[], [], [(2, 0.25)], [(2.5, 0.1)], [(1.75, 0.5)]])
        cap = rng.choice([None, None, 1.8, 3])
        prices = {"rent": rent, "buy": buy, "then": then, "term": term}
        made = ski.plan(**prices, history=history, tails=tails, max_ratio=cap)
        x, t = np.arange(1, term + 1)[:, None], np.arange(1, term + 2)
        cost = np.where(t > x, rent * x, rent * (t - 1) + buy + then * (x - t + 1))
        ratio, bill = cost / cost.min(axis=1)[:, None], cost[np.array(history) - 1].mean(axis=0)
        rows = [[*row, -1] for row in ratio] + [[*r, 0] for g, _ in tails for r in ratio > g]
        caps = [0] * term + [d for _, d in tails for _ in ratio]
        rest = [[1] * (term + 1) + [0]], [1], [(0, None)] * (term + 1) + [(0, cap)]
        cheapest = linprog([*bill, 0], rows, caps, *rest)
        assert (cheapest.status == 0) == (made.status == "optimal")
        if cheapest.status == 0:
            held = [*rows, [*bill, 0]], [*caps, cheapest.fun + 1e-11]
            safest = linprog([0] * (term + 1) + [1], *held, *rest)
            figures = made.expected_cost, made.worst_ratio
            assert figures == pytest.approx((cheapest.fun, safest.fun)), made.problem
            assert made.certificate.status == "optimal"


@pytest.mark.parametrize(("then", "cap"), [(0, None), (0, 1.7), (0.25, None), (0.25, 1.7)])
def test_one_far_job_breaks_no_limit_and_the_proof_has_its_true_length(then, cap):
    made = ski.plan(rent=1, buy=10, then=then, history=[2, 3, 40, 10**9], max_ratio=cap)
    near = ski.plan(rent=1, buy=10, then=then, history=[2, 3, 40, 400], max_ratio=cap)
    assert made.expected_cost == pytest.approx(near.expected_cost + then * (10**9 - 400) / 4)
    file = made.certificate.as_json()
    assert (made.certificate.status, file["history"][-1][0]) == ("optimal", str(10**9))
    assert made.opt == pytest.approx(made.certificate.lower, rel=1e-12)


def test_the_checker_allows_for_a_purchase_after_the_listed_days():
    """Buying on day 6 is best. A proof that lists only two days must not miss that."""
    problem = ski.RentOrBuy(rent=1, buy=10, history={5: 9, 100: 1})
    file = ski.certify(problem).as_json()
    best = checker.check(file).lower
    short = checker.check(file | {"days": 2, "f": ["0", "1", "0"], "w": ["0", "0"]})
    assert short.lower <= best < short.upper


def test_a_fitted_plan_is_priced_on_later_jobs(cli, write):
    write("log.txt", "\n".join(["days", *["50", "60"] * 10, *["1", "2"] * 10]))
    tried = cli(PLAN).json["held_out"]
    assert (tried["plan"], tried["break_even"], tried["always_rent"]) == (10, 1.5, 1.5)
    assert "The fitted plan loses there" in cli(PLAN.removesuffix(" --json")).out
    assert not ski.plan(rent=1, buy=10, history=[1, 50] * 20).held_out.loses
    assert ski.plan(rent=1, buy=10, history=range(1, 99)).held_out is None


def test_a_log_that_is_newest_first_is_put_in_order(cli, write):
    rows = [f"{start},{start + (50 if start < 20 else 1)}" for start in range(40)]
    write("log.txt", "\n".join(["start,end", *reversed(rows)]))
    assert cli(PLAN).json["held_out"]["always_rent"] == 1


def test_a_committed_fee_joins_the_price(cli):
    line = "plan --rent 0.2 --then 0.06 --term 1y --unit hour --json --buy"
    assert int(cli(f"{line} 500").json["break_even"]) == 3571
    assert cli(f"{line} 500 --committed").json["break_even"] == 5128
    assert cli(f"{line} 0 --committed").json["buy"] == "525.6"
    assert cli("plan --rent 2 --buy 5 --then 1 --committed").refused("give the term")


@pytest.mark.parametrize(
    ("flags", "rent", "buy", "words"),
    [
        ("--rent $0.10 --buy $1,200.00", "0.1", "1200", ""),
        ("--rent 0,10 --buy 12", "0.1", "12", ""),
        ("--rent 70.08/730 --buy 12", "0.096", "12", ""),
        ("--rent 1 --buy 1.200", "1", "1.2", "1.200 was read as 1.2; if you mean 1200"),
        ("--rent 0,10 --buy 1.200", "0.1", "1200", "1.200 was read as 1200"),
        ("--rent 1 --buy 1,200", "1", "1200", "1,200 was read as 1200"),
    ],
)
def test_prices_are_typed_as_in_a_file(cli, flags, rent, buy, words):
    outcome = cli(f"plan {flags} --json")
    assert (outcome.json["rent"], outcome.json["buy"]) == (rent, buy)
    assert words in outcome.err if words else not outcome.err


def test_too_fine_a_unit_is_refused_with_a_coarser_one():
    with pytest.raises(ski.LimitError, match="--unit minute"):
        ski.plan(rent=1, buy=2_000_000, unit="second", history=[5, 3_000_000])
