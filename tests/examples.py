"""A problem of every kind, for the tests that try them all.

Doors is written as release 0.1 documented, with its deep imports, and must keep working so.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

import lp_skirental as ski
from lp_skirental.core.document import Document
from lp_skirental.core.tails import to_tails
from lp_skirental.problems.axis import Axis
from lp_skirental.problems.table import CostTable, Tabular


@dataclass(frozen=True)
class Doors(Tabular):
    """Guess which of k doors hides the prize. A right guess costs 1, and a wrong one 3."""

    kind = "doors"
    k: int
    tails: tuple = ()

    @cached_property
    def table(self):
        return CostTable(3 - 2 * np.eye(self.k, dtype=int), np.ones(self.k, dtype=int))

    @property
    def axes(self):
        return Axis("guess", self.k), Axis("door", self.k)

    def with_tails(self, tails):
        return Doors(self.k, to_tails(tails))

    def statement(self):
        return {"k": self.k}

    @classmethod
    def from_statement(cls, statement):
        return cls(statement["k"])

    def describe(self):
        return Document([f"{self.k} doors"])


PROBLEMS = {
    "doors": lambda: Doors(3),
    "game": lambda: ski.Game("ab", "xyz", [[1, 4, 2.5], [3, 1, 2]]),
    "prior": lambda: ski.games.forecast(4, {2: 0.5, 7: 0.5}, max_ratio=1.8),
    "term": lambda: ski.RentOrBuy(rent=0.5, buy=2, then=0.1, term=12, unit="weeks"),
    "no term": lambda: ski.RentOrBuy(rent=1, buy=3, then=0.25),
    "history": lambda: ski.RentOrBuy(rent=1, buy=4, then=0.2, history={2: 3, 9: 1}, max_ratio=1.6),
    "costs": lambda: ski.online.tcp(2.5, horizon=3),
    "gains": lambda: ski.online.search([1, 2, 5], horizon=2),
    "draws": lambda: ski.online.prophet([{1: 1}, {8: 0.25, 0: 0.75}]),
}


def places(value):
    """Each (holder, key) within a certificate."""
    keys = value if isinstance(value, dict) else range(len(value))
    for key in keys:
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])
