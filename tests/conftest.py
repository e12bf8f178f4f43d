import json
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from lp_skirental.cli import main
from lp_skirental.core.budgets import Budget

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)

    def refused(self, *words):
        """Exit 2, nothing on stdout, and one line that has all these words."""
        assert (self.code, self.out, self.err.count("\n")) == (2, "", 1), self
        return all(word in self.err for word in words)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        code = main([*line.split(), *map(str, more)])
        return Outcome(code, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    def save(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def steady_pace(monkeypatch):
    """A budget in seconds buys counted work, as the default one does, so no clock is read."""
    from lp_skirental.extensions.every_length import search

    monkeypatch.setattr(search, "Budget", lambda seconds, is_timed: Budget(seconds, is_timed=False))


@pytest.fixture
def samples():
    return Path(__file__).parent / "samples"


@pytest.fixture
def local_cluster():
    """Starts a real Dask cluster that listens on loopback only."""
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    return lambda n_workers: LocalCluster(n_workers=n_workers, **options)
