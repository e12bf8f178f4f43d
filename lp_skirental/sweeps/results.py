"""What a sweep found, in memory and as a table."""

import json
from collections.abc import Iterator
from dataclasses import astuple, dataclass, fields
from typing import Any

from ..atomic import PathLike
from ..display import Displayable
from ..errors import InputError
from ..files.grids import Cell, unguard, write_grid
from ..files.tables import Table, key, located, read_columns
from ..rationals import quote, to_fraction


@dataclass(frozen=True)
class SweepRow:
    name: str
    status: str
    """ "optimal", "infeasible", or "error" if the instance could not be read or solved."""
    opt: float | None = None
    n: int | None = None
    tails: str = ""
    """As on the command line: "2:0.3 3:0.1"."""
    shadow_prices: tuple[float, ...] = ()
    verified: bool | None = None
    """None unless the sweep was asked to verify."""
    message: str = ""


COLUMNS = tuple(field.name for field in fields(SweepRow))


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

    def to_pandas(self) -> Any:
        try:
            import pandas
        except ImportError:
            raise InputError("to_pandas needs pandas: pip install pandas") from None
        return pandas.DataFrame(map(astuple, self.rows), columns=COLUMNS)

    def save(self, path: PathLike) -> None:
        """Write CSV, TSV or xlsx."""
        write_grid(path, [COLUMNS, *map(_cells, self.rows)])


def _cells(row: SweepRow) -> list[Cell | None]:
    verified = "" if row.verified is None else json.dumps(row.verified)
    texts = {"shadow_prices": json.dumps(row.shadow_prices), "verified": verified}
    return list((vars(row) | texts).values())


def load_sweep(path: PathLike) -> Sweep:
    """Read a saved sweep back."""
    table = read_columns(path, [key(column) for column in COLUMNS], encoding=None)
    rows = []
    for row in table.rows:
        with located(path), located(f"line {row.line}"):
            rows.append(_row(table, table.record(row)))
    return Sweep(tuple(rows))


def _row(table: Table, record: dict[str, Cell]) -> SweepRow:
    def text(column: str) -> str:
        return str(record[column]) if table.delimiter is None else unguard(str(record[column]))

    def one_of(column: str, *words: str) -> str:
        if (word := text(column).lower()) not in words:
            raise InputError(f"{column} is {quote(word)}; write one of {words}")
        return word

    status = one_of("status", "optimal", "infeasible", "error")
    verified, prices = one_of("verified", "", "true", "false"), text("shadowprices").strip("[]")
    return SweepRow(
        name=text("name"),
        status=status,
        opt=table.real(record["opt"], "opt") if status == "optimal" else None,
        n=None if record["n"] == "" else table.whole(record["n"], "n"),
        tails=text("tails"),
        shadow_prices=tuple(
            float(to_fraction(p, "a shadow price")) for p in prices.split(",") if p
        ),
        verified=None if verified == "" else verified == "true",
        message=text("message"),
    )
