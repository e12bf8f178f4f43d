"""What a sweep found, in memory and as a table."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

from ..core.atomic import PathLike
from ..core.document import Displayable, Document, Table
from ..core.errors import InputError
from ..core.rationals import Value, fraction_text, quote, to_fraction, to_whole
from ..core.words import Data, counted, headline, number, table_rows, yes
from ..files.tables import reader as tables
from ..files.tables.grids import Cell
from ..files.tables.text import Source, located
from ..files.tables.writing import write_grid
from ..problems.solver import priced_tails
from .varying import whole_if_possible

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class SweepRow:
    name: str
    status: str
    """ As a solution's, or "error" if the instance could not be read or solved."""
    opt: float | None = None
    n: int | None = None
    tails: str = ""
    """As on the command line: "2:0.3 3:0.1"."""
    shadow_prices: tuple[float, ...] = ()
    verified: bool | None = None
    """None unless the sweep was asked to verify."""
    message: str = ""
    binding: tuple[int, ...] = ()
    """The tails that bind, counted from 1. Those are the ones with a shadow price."""
    problem: str = ""
    """For anything but plain ski rental, the problem in words, and a digest of all its numbers."""
    values: dict[str, float] = field(default_factory=dict, hash=False)
    """What was varied, by name."""
    opt_exact: Fraction | None = None
    """From an exact sweep."""
    duals: dict[str, Value] | None = field(default=None, hash=False)
    """If the sweep was asked for them: the shadow prices, by the names of their constraints."""

    def as_json(self) -> Data:
        exact = {} if self.opt_exact is None else {_EXACT: fraction_text(self.opt_exact)}
        return {name: getattr(self, name) for name in (*COLUMNS, *_LATER)} | exact | self.values


_STATUSES = "optimal", "infeasible", "error", "bounded", "unbounded", "undecided"
COLUMNS = ("name", "status", "opt", "n", "tails", "shadow_prices", "verified", "message")
_LATER = ("problem", "binding")
"""Version 2 of the table adds these, and after them what was varied."""
_EXACT = "opt_exact"
"""Version 3 has this after the columns of version 1."""


@dataclass(frozen=True, repr=False)
class Sweep(Displayable):
    """One row for each instance, in the order of the input."""

    rows: tuple[SweepRow, ...]
    resumed: int = 0
    """How many of them an interrupted run had already done."""

    def __repr__(self) -> str:
        return f"<Sweep of {len(self)} instances>"

    def __iter__(self) -> Iterator[SweepRow]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def to_pandas(self) -> "pandas.DataFrame":
        try:
            import pandas
        except ImportError:
            raise InputError("to_pandas needs pandas: pip install pandas") from None
        return pandas.DataFrame([row.as_json() for row in self], columns=self._columns())

    def as_json(self) -> Data:
        return {"resumed": self.resumed, "results": [row.as_json() for row in self]}

    def describe(self) -> Document:
        def show(row: SweepRow) -> tuple[str, ...]:
            opt = number(row.opt, 13) if row.opt_exact is None else headline(row.opt_exact)
            return row.name, row.status, opt, yes(row.verified), row.message

        counts = Counter(row.status for row in self)
        summary = ", ".join(
            f"{counts[word]:,} {word}"
            for word in _STATUSES
            if counts[word] or word in _STATUSES[:3]
        )
        resumed = f" {self.resumed:,} came from an interrupted run." if self.resumed else ""
        table = Table(("name", "status", "OPT", "verified", ""), table_rows(self.rows, show, 20))
        return Document(
            [table, f"{counted(len(self), 'instance')}: {summary}.{resumed}", *self._duals()]
        )

    def _duals(self) -> list[Table]:
        """Side by side, with a column for each instance."""
        solved = {row.name: row.duals for row in self if row.duals}
        if not solved:
            return []
        names = list(dict.fromkeys(name for duals in reversed(solved.values()) for name in duals))

        def show(name: str) -> list[str]:
            return [
                name,
                *(number(duals[name]) if name in duals else "" for duals in solved.values()),
            ]

        return [Table(["dual variable", *solved], table_rows(names, show, 60))]

    def save(self, path: PathLike) -> None:
        """Write CSV, TSV or xlsx."""
        columns = self._columns()
        write_grid(path, [columns, *(_cells(row, columns) for row in self)])

    def _columns(self) -> list[str]:
        varied = list(dict.fromkeys(name for row in self for name in row.values))
        first = list(COLUMNS)
        if any(row.opt_exact is not None for row in self):
            first.append(_EXACT)
        if not varied and not any(row.problem for row in self):
            return first
        return [*first, *_LATER, *(name for name in varied if name != "n")]


def _cells(row: SweepRow, columns: list[str]) -> list[Cell | None]:
    verified = "" if row.verified is None else json.dumps(row.verified)
    texts = {"shadow_prices": json.dumps(row.shadow_prices), "verified": verified}
    return list(map((row.as_json() | texts | {"binding": json.dumps(row.binding)}).get, columns))


def load_sweep(path: PathLike) -> Sweep:
    """Read a saved sweep back.

    Args:
        path: The table that `sweep` wrote.

    Returns:
        A `Sweep`, with every row.

    Raises:
        InputError: The file cannot be read, or is ambiguous. The message names the line.

    >>> import lp_skirental as ski
    >>> _ = ski.sweep([ski.Instance(2)], out="results.csv")
    >>> [row.status for row in ski.load_sweep("results.csv")]
    ['optimal']
    """

    def later(table: tables.InputTable) -> list[str]:
        return table.keys[table.keys.index("problem") :] if "binding" in table.keys else []

    def more(table: tables.InputTable) -> list[str]:
        return [*{tables.key(_EXACT)} & set(table.keys), *later(table)]

    required = list(map(tables.key, COLUMNS))
    table = tables.read_columns(Source(path), required, numeric=["opt", "n"], more=more)
    first = len(table.keys) - len(later(table)) + len(_LATER)
    varied = dict(zip(table.keys[first:], map(str, table.header.cells[first:]), strict=True))
    rows = []
    for row in table.rows():
        with located(path), located(f"line {row.line}"):
            rows.append(_row(table, table.record(row), varied))
    return Sweep(tuple(rows))


def _row(table: tables.InputTable, record: dict[str, Cell], varied: dict[str, str]) -> SweepRow:
    def text(column: str) -> str:
        return table.text(record[column], verbatim=True)

    def one_of(column: str, *words: str) -> str:
        word = text(column).lower()
        if word not in words:
            raise InputError(f"{column} is {quote(word)}; write one of {words}")
        return word

    status = one_of("status", *_STATUSES)
    verified = one_of("verified", "", "true", "false")
    prices = text("shadowprices").strip("[]")
    slopes = tuple(float(to_fraction(p, "a shadow price")) for p in prices.split(",") if p)
    n = None if record["n"] == "" else table.numbers.whole(record["n"], "n")
    binding = list(priced_tails(slopes))
    if "binding" in record:
        binding = [to_whole(c, "a tail") for c in text("binding").strip("[]").split(",") if c]
    values = {
        name: whole_if_possible(table.numbers.real(record[key], name))
        for key, name in varied.items()
    }
    named = re.search(r"(?:^| )n=(\d+)(?: |$)", text("name"))
    if named and "binding" in record:
        values = {"n": int(named[1])} | values
    exact = text("optexact") if "optexact" in record else ""
    return SweepRow(
        name=text("name"),
        status=status,
        opt=table.numbers.real(record["opt"], "opt") if status == "optimal" else None,
        n=n,
        tails=text("tails"),
        shadow_prices=slopes,
        verified=None if verified == "" else verified == "true",
        message=text("message"),
        binding=tuple(binding),
        problem=text("problem") if "binding" in record else "",
        values=values,
        opt_exact=to_fraction(exact, _EXACT) if exact else None,
    )
