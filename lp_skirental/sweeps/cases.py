"""The named instances that a sweep runs over."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import TypeAlias

from ..atomic import PathLike
from ..errors import InputError, LimitError
from ..files import instances
from ..files.grids import Row
from ..files.tables import Table, located, read_columns
from ..model.instance import Instance
from ..model.tail import Tail, TailLike, to_tails
from ..rationals import Number, quote, to_fraction

Cases: TypeAlias = Mapping[str, Instance | InputError]
"""An error stands in for an instance whose rows could not be read, so that the rest can run."""

MAX_CASES = 1_000_000


def load_instances(path: PathLike, *, encoding: str | None = None) -> Cases:
    """Read the columns name, n, gamma and delta. Rows that share a name are one instance."""
    if Path(path).suffix.lower() in instances.SUFFIXES:
        return {Path(path).stem: instances.load_instance(path)}
    table = read_columns(path, ["n", "gamma", "delta"], optional=["name"], encoding=encoding)
    if "name" not in table._keys and len(list(filter(None, table._keys))) > 3:
        # Under another header, the names would be ignored, and each instance would fall apart.
        raise InputError(f"{table.path}: line {table.header.line}: the column name is missing")
    groups: dict[str, list[Row]] = {}
    for row in table.data_rows():
        name = dict(zip(table._keys, row.cells, strict=False)).get("name", "")
        groups.setdefault(str(name) or f"line {row.line}", []).append(row)
    _require_count(len(groups))
    cases: dict[str, Instance | InputError] = {}
    for name, rows in groups.items():
        try:
            cases[name] = _instance(table, rows)
        except InputError as error:
            cases[name] = error
    return cases


def _instance(table: Table, rows: list[Row]) -> Instance:
    n, tails = None, []
    for row in rows:
        with located(f"line {row.line}"):
            record = table.record(row)
            if record.get("name") == "":
                raise InputError("the name is missing; repeat it on every row of an instance")
            if n is None or record["n"] != "":
                stated = table.whole(record["n"], "n")
                if n not in (None, stated):
                    raise InputError(f"n is {stated}, but an earlier row of this name has {n}")
                n = stated
            if record["gamma"] != "" or record["delta"] != "":
                gamma, delta = (
                    table.number(record["gamma"], "γ"),
                    table.number(record["delta"], "δ"),
                )
                tails.append(Tail(gamma, delta))
    return Instance(n or 0, tails)


def grid(
    n: Sequence[Number],
    gamma: Sequence[Number],
    delta: Sequence[Number],
    *,
    tails: Iterable[TailLike] = (),
) -> Cases:
    """Every combination of n and one tail (γ, δ), on top of the fixed `tails`."""
    _require_count(len(n) * len(gamma) * len(delta))
    fixed, cases = to_tails(tails), {}
    for size, g, d in product(n, gamma, delta):
        instance = Instance(size, [*fixed, tail := Tail(g, d)])
        cases[f"n={instance.n} tail={tail}"] = instance
    return cases


def parse_range(text: str, what: str) -> list[Fraction]:
    """Values and ranges START:STOP:STEP, joined by commas. A range includes its stop."""
    values: list[Fraction] = []
    for item in text.split(","):
        parts = [to_fraction(part, what) for part in item.split(":")]
        start, stop, step = parts if len(parts) == 3 else (parts[0], parts[0], Fraction(1))
        if len(parts) not in (1, 3) or step <= 0 or stop < start:
            raise InputError(f"{what} is {quote(item)}; write START:STOP:STEP, such as 0:0.4:0.05")
        count = math.floor((stop - start) / step) + 1
        _require_count(len(values) + count)
        values += (start + i * step for i in range(count))
    return values


def _require_count(count: int) -> None:
    if count > MAX_CASES:
        raise LimitError(
            f"{count:,} instances are past the limit of {MAX_CASES:,}; split the sweep"
        )
