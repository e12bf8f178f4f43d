"""A distribution over days, as a table with the columns day and probability."""

from collections.abc import Callable, Hashable, Sequence
from itertools import chain
from typing import TypeVar

from ..atomic import PathLike
from ..errors import InputError
from ..model.game import Game
from ..model.policy import Policy
from ..model.solution import Solution
from ..rationals import quote
from ..solving import optimum_of
from .grids import Cell, write_grid
from .tables import Table, located, read_columns

Key = TypeVar("Key", bound=Hashable)


def load_policy(path: PathLike, *, encoding: str | None = None) -> Policy:
    """Read CSV, TSV or xlsx. Days left out are 0."""
    table = read_columns(path, ["day", "probability"], encoding=encoding)
    with located(path):
        return Policy(probabilities(table, "day", lambda cell: table.whole(cell, "the day")))


def probabilities(table: Table, column: str, read: Callable[[Cell], Key]) -> dict[Key, float]:
    found: dict[Key, float] = {}
    for row in table.data_rows():
        with located(f"line {row.line}"):
            record = table.record(row)
            if (name := read(record[column])) in found:
                raise InputError(f"{column} {quote(name)} appears twice; keep one row for it")
            found[name] = table.real(record["probability"], "the probability")
            if found[name] < 0:
                raise InputError(f"the probability is {quote(found[name])}; write 0 or more")
    return found


def save_policy(policy: Policy | Solution, path: PathLike) -> None:
    """Write what `load_policy` reads. For a game, the first column holds the choices."""
    header, names = "day", None
    if isinstance(policy, Solution):
        policy = optimum_of(policy, "policy")
        if isinstance(policy.instance, Game):
            header, names = "choice", policy.instance.choices
    f = policy.f.astype(float).clip(min=0).tolist()
    labels: Sequence[Cell] = names or range(1, len(f) + 1)
    write_grid(path, chain([(header, "probability")], zip(labels, f, strict=True)))
