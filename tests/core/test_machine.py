"""Whatever the machine does: the right result, or a clear error with nothing lost."""

import decimal
import logging
import os
import queue
import re
import select
import subprocess
import sys
import threading
import time
from fractions import Fraction

import pytest

import lp_skirental as ski
from lp_skirental import InputError, Instance
from lp_skirental.sweeps import workers


def run(line, *, before=None, **environment):
    return subprocess.run(
        [sys.executable, "-m", "lp_skirental", *line.split()],
        env=os.environ | environment,
        capture_output=True,
        preexec_fn=before,
    )


def test_numbas_cache_may_be_full_or_damaged(tmp_path):
    resource, line = pytest.importorskip("resource"), "solve 1000000 --tail 2:0.18"
    cache = {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"}
    full = run(line, before=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)), **cache)
    assert (b"1.690924356928" in full.stdout, full.stderr) == (True, b"")
    run(line, **cache)
    for path in tmp_path.rglob("*.nb?"):
        path.write_bytes(b"")
    assert run(line, **cache).stdout == full.stdout
    assert all(path.stat().st_size for path in tmp_path.rglob("*.nbi"))


def test_numba_may_be_switched_off():
    done = run("sweep --n 200000 --gamma 2 --delta 0.18", NUMBA_DISABLE_JIT="1")
    assert (b"1.69092" in done.stdout, done.stderr) == (True, b"")


def test_symbols_are_spelt_out_where_the_encoding_lacks_them():
    text = run("explain", PYTHONIOENCODING="cp1252").stdout
    assert (b"<= lambda" in text, b"\\u" in text) == (True, False)


def test_a_terminal_sees_progress():
    pty = pytest.importorskip("pty")
    script = """
import sys
from lp_skirental.cli import main, proving
main("sweep --n 5,6,7 --gamma 2 --delta 0".split())
proving.show = lambda *_: sys.stdin.read()
main(["solve", "5"])
"""
    ours, theirs = pty.openpty()
    pytest.importorskip("termios").tcsetwinsize(theirs, (24, 80))
    line, shown = [sys.executable, "-c", script], b""
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=theirs):
        while not re.search(rb"(?s)3/3.*working, \d+ s", shown):
            assert select.select([ours], [], [], 60)[0], shown
            shown += os.read(ours, 10_000)


def test_a_callers_decimal_precision_changes_nothing(tmp_path):
    instance = Instance(7, [("2.123456789", "0.123456789")])
    with decimal.localcontext(prec=3):
        ski.save_instance(instance, tmp_path / "a.toml")
        assert ski.load_instance(tmp_path / "a.toml") == instance
        assert ski.certify(instance).lower == ski.solve(instance, exact=True).opt


@pytest.mark.parametrize("command", ["solve", "report", "tails", "frontier --gamma 3"])
def test_an_opt_past_4300_digits_prints(cli, command):
    tail = f"2:0.1{'0' * 4400}1"
    for style in ("", "--json"):
        assert cli(f"{command} 10 --exact --tail {tail} {style}").code == 0


def test_so_do_proofs_of_that_length(cli):
    instance = Instance(10, [(2, Fraction(1, 10) + Fraction(1, 10**4400))])
    proof, solution = ski.certify(instance), ski.solve(instance, exact=True)
    assert all(repr(value) for value in (proof, proof.verdict, solution, instance))
    ski.export(instance, "a.vipr")
    assert "abridged" in str(ski.explain(instance))


@pytest.mark.parametrize("suffix", [".csv", ".tsv"])
def test_quoted_fields_come_back_unchanged(tmp_path, suffix):
    names = [
        " a ",
        'b" ,c',
        "two\r\nlines",
        "e\u0301\xa0x",
        "x" * 200_000,
        "\uffff",
        "\ufeffa",
        '"',
    ]
    ski.sweep(dict.fromkeys(names, Instance(2)), out=tmp_path / f"out{suffix}")
    assert [row.name for row in ski.load_sweep(tmp_path / f"out{suffix}")] == names


@pytest.mark.parametrize("name", ["x" * 32_768, "\uffff", "a\x01", "_x0041_"], ids=range(4))
def test_text_that_a_workbook_cannot_hold_is_refused_and_the_work_is_kept(tmp_path, name):
    with pytest.raises(InputError, match=r"write \.csv"):
        ski.sweep({name: Instance(2)}, out=tmp_path / "out.xlsx")
    assert [path.name for path in tmp_path.iterdir()] == ["out.xlsx.journal"]


@pytest.mark.parametrize("part", ["scheduler", "workers"])
def test_a_cluster_that_dies_midway_leaves_the_journal(
    cli, tmp_path, monkeypatch, caplog, local_cluster, part
):
    monkeypatch.setattr(workers, "_PATIENCE", 1)
    monkeypatch.setattr(logging.getLogger("distributed.client"), "handlers", [caplog.handler])
    journal = tmp_path / "out.csv.journal"
    with local_cluster(n_workers=1) as cluster:

        def kill():
            while not (journal.exists() and journal.stat().st_size > 500):
                time.sleep(0.01)
            cluster.close() if part == "scheduler" else cluster.scale(0)

        (killer := threading.Thread(target=kill, daemon=True)).start()
        grid = "--n 3000000:3000999:1 --gamma 2 --delta 0.1"
        outcome = cli(f"sweep {grid} -o out.csv --scheduler {cluster.scheduler_address}")
        killer.join()
    assert (outcome.code, "rerun to resume" in outcome.err) == (3, True)
    assert journal.stat().st_size > 500
    assert not [log for log in caplog.records if log.name == "distributed.client" and log.exc_info]


def test_a_result_that_never_arrives_holds_up_neither_the_next_sweep_nor_the_exit(
    monkeypatch, local_cluster
):
    """Dask can wait for ever for a result that was on its way when the scheduler died."""
    import distributed

    waiting, release = queue.SimpleQueue(), threading.Event()

    def never(_):
        waiting.put(threading.current_thread())
        release.wait()

    with local_cluster(n_workers=1) as cluster:
        try:
            with (
                monkeypatch.context() as patch,
                workers.dask_pool(cluster.scheduler_address) as pool,
            ):
                patch.setattr(distributed.Future, "result", never)
                pool.submit(abs, -1)
                stuck = waiting.get(timeout=30)
            with workers.dask_pool(cluster.scheduler_address) as pool:
                assert pool.submit(abs, -2).result(timeout=30) == 2
            assert stuck.daemon
        finally:
            release.set()
