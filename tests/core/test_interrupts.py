"""Ctrl-C stops a call as Ctrl-C, wherever it lands."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import highspy
import pytest

import lp_skirental as ski
from lp_skirental.cli import proving
from lp_skirental.core.interrupts import heeding_ctrl_c

INSTANCE = ski.Instance(10, [(2, 0.1)])


@pytest.fixture(autouse=True)
def pythons_own_handler():
    """A shell's background job starts with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


class Pressing:
    """A number. Ctrl-C lands while highspy converts it."""

    def __float__(self):
        signal.raise_signal(signal.SIGINT)


def convert(*_):
    highspy.Highs().changeObjectiveOffset(Pressing())


@pytest.mark.parametrize(
    ("method", "call"),
    [
        ("pulp.HiGHS.buildSolverModel", lambda: ski.solve(INSTANCE, method="pulp")),
        (
            "pulp.HiGHS.buildSolverModel",
            lambda: ski.verify(ski.build_model(INSTANCE, backend="pulp").problem),
        ),
        ("highspy.Highs.passModel", lambda: ski.build_model(INSTANCE, backend="highs")),
    ],
)
@pytest.mark.filterwarnings("ignore::lp_skirental.Notice")
def test_highspy_does_not_turn_it_into_an_error(monkeypatch, method, call):
    monkeypatch.setattr(method, convert)
    with pytest.raises(KeyboardInterrupt):
        call()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_command_says_that_it_was_interrupted(monkeypatch, cli):
    monkeypatch.setattr(proving, "show", convert)
    outcome = cli("solve 6")
    assert (outcome.code, outcome.err.strip()) == (130, "skirental: interrupted")


def test_one_that_was_swallowed_is_raised_at_the_end():
    with pytest.raises(KeyboardInterrupt), heeding_ctrl_c(), suppress(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


def test_other_errors_other_threads_and_a_programs_own_handler_are_left_alone():
    with pytest.raises(TypeError), heeding_ctrl_c():
        raise TypeError
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(ski.solve, INSTANCE).result().opt == ski.solve(INSTANCE).opt
    presses = []
    signal.signal(signal.SIGINT, lambda *_: presses.append(1))
    with heeding_ctrl_c():
        signal.raise_signal(signal.SIGINT)
    signal.raise_signal(signal.SIGINT)
    assert presses == [1, 1]


@pytest.mark.skipif(sys.platform == "win32", reason="it sends SIGINT")
@pytest.mark.parametrize("backend", ["highs", "cvxpy", "pulp"])
def test_it_stops_a_running_solver(backend):
    script = f"""
import highspy, threading, lp_skirental as ski
run, ended = highspy.Highs.run, threading.Event()

def announce(solver):
    print(flush=True)
    run(solver)
    print(solver.getModelStatus().name)
    ended.set()

highspy.Highs.run = announce
try:
    ski.build_model(ski.Instance(20000, [(2, 0.18)]), backend="{backend}").solve()
except KeyboardInterrupt:
    ended.wait()
"""
    line = [sys.executable, "-c", script]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as child:
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        assert (child.stdout.read(), child.wait()) == ("kTimeLimit\n", 0)
