import csv
import multiprocessing
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import openpyxl
import pytest

from lp_skirental import InputError, Instance, load_sweep, solve, sweep
from lp_skirental.ski.fast import passes
from lp_skirental.sweeps import run

TABLE = """name,n,gamma,delta
=1+1,10,2,0.1
three,100,2,0.3
no,12,1.8,0.2
three,100,3,0.1
three,100,5,0
"""
OPTS = [pytest.approx(223 / 133), pytest.approx(1.6650780835363), None]
CASES = {f"case {n}": Instance(n, [(2, 0.1)]) for n in range(2, 252)}


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def test_rows_that_share_a_name_are_one_instance(cli, write):
    outcome = cli("sweep --out results.csv --jobs 2 --json --file", write("in.csv", TABLE))
    assert outcome.code == 0
    assert [row["opt"] for row in outcome.json["results"]] == OPTS
    assert [row["status"] for row in rows_of("results.csv")] == ["optimal", "optimal", "infeasible"]
    assert outcome.err == ""
    assert not Path("results.csv.journal").exists()


def test_bad_rows_are_reported_and_stop_nothing(cli, write):
    table = TABLE + "swapped,10,0.1,2\nhuge,1e12,2,0.1\nlast,3,,\n"
    outcome = cli("sweep --out results.csv --file", write("in.csv", table))
    assert outcome.code == 2
    assert "line 7: tail 0.1:2 looks swapped" in outcome.err
    assert [row["status"] for row in rows_of("results.csv")][3:] == ["error", "error", "optimal"]


def test_ranges_give_a_grid(cli):
    results = cli("sweep --n 10,20 --gamma 2:3:1 --delta 0:0.3:0.1 --json").json["results"]
    assert len(results) == 2 * 2 * 4
    assert (results[1]["name"], results[1]["opt"]) == ("n=10 tail=2:0.1", OPTS[0])
    assert cli("sweep --n 10 --gamma 2 --delta 0:1:1e-9").refused("limit")
    assert cli("sweep --n 10 --gamma 2 --delta 0:1").refused("START:STOP:STEP")


def test_verifying_runs_on_processes(cli, write):
    outcome = cli("sweep --verify --jobs 2 --json --file", write("in.csv", TABLE))
    assert [row["verified"] for row in outcome.json["results"]] == [True] * 3


def test_a_failed_verification_exits_1(cli, monkeypatch):
    monkeypatch.setattr(passes, "small_terms", lambda gamma, n: (3, 0, 1))
    outcome = cli("sweep --n 10 --gamma 2 --delta 0.1 --verify --json")
    assert (outcome.code, outcome.json["results"][0]["verified"]) == (1, False)


def test_any_executor_gives_the_same_rows():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        frame = sweep(CASES, executor=pool).to_pandas()
    assert list(frame["name"]) == list(CASES)
    assert list(frame["opt"]) == pytest.approx([solve(case).opt for case in CASES.values()])


def test_it_runs_on_a_real_dask_cluster(cli, write, local_cluster):
    with local_cluster(n_workers=2) as cluster:
        path = write("in.csv", TABLE)
        outcome = cli("sweep --json --file", path, "--scheduler", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks > 0
    assert [row["opt"] for row in outcome.json["results"]] == OPTS


@pytest.fixture
def interrupted(tmp_path, monkeypatch):
    """The output of a sweep that finished its first 100 instances, and was cut off mid-line."""
    real = run._solve_batch

    def solve_some(batch, *options):
        if batch[0].problem.n > 101:
            time.sleep(0.2)
            raise KeyboardInterrupt
        return real(batch, *options)

    with monkeypatch.context() as patch, ThreadPoolExecutor(1) as pool:
        patch.setattr(run, "_solve_batch", solve_some)
        patch.setattr(run, "_BATCH_SIZE", 100)
        with pytest.raises(KeyboardInterrupt):
            sweep(CASES, out=tmp_path / "out.csv", executor=pool)
    with (tmp_path / "out.csv.journal").open("a") as journal:
        journal.write('{"name": "case 102", "status": "optimal", "opt": 1.')
    return tmp_path / "out.csv"


def test_a_rerun_resumes(interrupted):
    assert not interrupted.exists()
    result = sweep(CASES, out=interrupted)
    assert result.resumed == 100
    assert load_sweep(interrupted).rows == result.rows == sweep(CASES).rows


def test_results_of_another_input_are_never_mixed_in(interrupted):
    edited = CASES | {"case 10": Instance(10, [(2, 0)])}
    result = sweep(edited, out=interrupted)
    assert (result.resumed, result.rows) == (99, sweep(edited).rows)


def test_an_unverified_result_does_not_stand_in_for_a_verified_one(interrupted):
    result = sweep({"case 5": CASES["case 5"]}, out=interrupted, verify=True)
    assert (result.resumed, result.rows[0].verified) == (0, True)


def test_a_killed_process_loses_and_doubles_nothing(tmp_path):
    grid = "sweep --n 400000:400199:1 --gamma 2 --delta 0.1 --out out.csv"
    line, journal = (
        [sys.executable, "-m", "lp_skirental", *grid.split()],
        tmp_path / "out.csv.journal",
    )
    with subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not (journal.exists() and journal.stat().st_size > 1000):
            time.sleep(0.005)
        process.kill()
    assert not (tmp_path / "out.csv").exists()
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "came from an interrupted run" in done.stdout
    assert [int(row["n"]) for row in rows_of(tmp_path / "out.csv")] == [*range(400_000, 400_200)]


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_names_stay_text_and_come_back(tmp_path, suffix):
    names = ["=1+1", "+a", "-b", "@c", "'=d", "007", 'say "é", twice', "#N/A"]
    path = tmp_path / f"out{suffix}"
    sweep(dict.fromkeys(names, Instance(5, [(2, 0.1)])), out=path)
    assert [row.name for row in load_sweep(path)] == names
    if suffix == ".xlsx":
        assert {cell.data_type for cell in openpyxl.load_workbook(path).active["A"]} == {"s"}
    else:
        assert not any(line[0] in "=+-@" for line in path.read_text(encoding="utf-8").splitlines())


def test_other_files_are_never_overwritten(cli, write):
    assert cli("sweep --out in.csv --file", write("in.csv", TABLE)).refused("overwrite the input")
    notes = write("out.csv.journal", "my notes")
    with pytest.raises(InputError, match="not a sweep's journal"):
        sweep(CASES, out="out.csv")
    assert notes.read_text() == "my notes"
