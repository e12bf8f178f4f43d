"""What a sweep found, in memory and as a table."""

import json
import math
from collections.abc import Iterator
from dataclasses import astuple, dataclass, fields
from typing import Any

from ..atomic import PathLike
from ..display import Displayable
from ..errors import InputError
from ..files.grids import Cell, unguard, write_grid
from ..files.tables import key, located, read_columns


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
    text = str if table.delimiter is None else lambda cell: unguard(str(cell))
    rows = []
    for row in table.rows:
        with located(path), located(f"line {row.line}"):
            record = table.record(row)
            opt, n = record["opt"], record["n"]
            rows.append(
                SweepRow(
                    name=text(record["name"]),
                    status=str(record["status"]).lower(),
                    opt=None
                    if opt == ""
                    else float(opt if isinstance(opt, float) else table.number(opt, "opt")),
                    n=None if n == "" else table.whole(n, "n"),
                    tails=str(record["tails"]),
                    shadow_prices=_prices(str(record["shadowprices"])),
                    verified=_verified(str(record["verified"]).lower()),
                    message=text(record["message"]),
                )
            )
    return Sweep(tuple(rows))


def _prices(text: str) -> tuple[float, ...]:
    try:
        prices = tuple(float(item) for item in text.strip("[]").split(",") if item)
    except ValueError:
        prices = (math.nan,)
    if any(map(math.isnan, prices)):
        raise InputError(f"shadow_prices is {text!r}; write a list such as [-1.2, 0.0]")
    return prices


def _verified(text: str) -> bool | None:
    if text not in ("", "true", "false"):
        raise InputError(f"verified is {text!r}; write true, false or nothing")
    return None if text == "" else text == "true"
