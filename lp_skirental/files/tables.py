"""Finding the header in a grid, and reading its cells as numbers."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property
from itertools import islice

from ..atomic import PathLike
from ..errors import InputError, notice
from ..rationals import quote, to_fraction, to_whole
from .grids import Cell, Grid, Row, grids
from .text import read_bytes

_LOOK_AHEAD = 50  # rows in which the header has to appear
_ALIASES = {"γ": "gamma", "δ": "delta", "prob": "probability", "days": "day"}
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ .,'’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_PLAIN_FLOAT = re.compile(r"0\.\d+|\d\.\d+e-\d+", re.ASCII)
_DECIMAL_MARK = re.compile(r"[+-]?\d*([.,])\d+(?:[eE][+-]?\d+)?\s*%?")


@contextmanager
def located(where: PathLike) -> Iterator[None]:
    """Put a file's name, or a line's number, before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{os.fspath(where)}: {error}") from None


def key(name: object) -> str:
    """A header or a key, without case, spaces, units in brackets, or Greek."""
    text = re.sub(r"[(\[].*[)\]]", "", unicodedata.normalize("NFKC", str(name)))
    text = re.sub(r"[\W_]", "", text.casefold())
    return _ALIASES.get(text, text)


def is_total(label: Cell) -> bool:
    return key(label) in ("total", "totals", "sum", "grandtotal")


@dataclass(frozen=True)
class Table:
    path: str
    header: Row
    rows: list[Row]
    above: list[Row]
    delimiter: str | None

    def record(self, row: Row) -> dict[str, Cell]:
        """The row's cells by `key` of the header. Under a header such as "δ (%)", 10 is 10%."""
        if len(row.cells) > len(self._keys):
            hint = "; quote numbers that have a decimal comma" * (self.delimiter == ",")
            raise InputError(f"it has {len(row.cells)} cells under {len(self._keys)} headers{hint}")
        record = dict.fromkeys(self._keys, "") | dict(zip(self._keys, row.cells, strict=False))
        for name in self._in_percent:
            cell = record[name]
            if isinstance(cell, float) and cell < 1:  # a sheet stores the cell "10%" as 0.1
                raise InputError(f"{name} could be {cell} or {cell}%; take the % out of the header")
            if cell != "":
                record[name] = f"{str(cell).removesuffix('%')}%"
        return record

    def data_rows(self) -> list[Row]:
        """The rows, less the sum that people put under a column."""
        *others, last = self.rows
        label = next(cell for cell in last.cells if cell != "")
        # A label that recurs is the name of an instance with several tails.
        if others and is_total(label) and not any(label in row.cells for row in others):
            notice(f"{self.path}: line {last.line} was taken for a total, and left out")
            return others
        return self.rows

    def number(self, cell: Cell, what: str) -> Fraction:
        return to_fraction(self._plain(cell, what, whole=False), what)

    def real(self, cell: Cell, what: str) -> float:
        """As a float. The short cuts matter in a policy of a million rows."""
        if isinstance(cell, float) or (isinstance(cell, str) and _PLAIN_FLOAT.fullmatch(cell)):
            return float(cell)
        return float(self.number(cell, what))

    def whole(self, cell: Cell, what: str) -> int:
        return to_whole(self._plain(cell, what, whole=True), what)

    def _plain(self, cell: Cell, what: str, *, whole: bool) -> Cell:
        """The cell with a decimal point, and without grouping."""
        if not isinstance(cell, str):
            return cell if isinstance(cell, int) else f"{cell:.15g}"  # all that a sheet shows
        if cell == "":
            raise InputError(f"{what} is missing")
        if cell.isascii() and cell.isdigit() and len(cell) < 20:
            return int(cell)
        cell = cell.removeprefix("'")
        if match := _AMBIGUOUS.fullmatch(cell):
            mark = match[1]
            usual = not whole and (mark == ",") == (self.delimiter == ";")
            if len(self._decimal_marks) != 1 and not (usual and not self._decimal_marks):
                readings = cell.replace(mark, ""), quote(Fraction(cell.replace(mark, ".")))
                raise InputError(
                    f"{what} is {cell!r}, which is ambiguous; write {' or '.join(readings)}"
                )
            return cell.replace(mark, "." if self._decimal_marks <= {mark} else "")
        if match := _GROUPED.fullmatch(cell):
            return cell.replace(match[1], "").replace(",", ".")
        return cell.replace(",", ".") if _DECIMAL_MARK.fullmatch(cell) else cell

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that the file's unambiguous numbers use. Names do not count."""
        names = [i for i, name in enumerate(self._keys) if name in ("name", "scenario")]
        cells = (c for row in self.rows for i, c in enumerate(row.cells) if i not in names)
        texts = (cell for cell in cells if isinstance(cell, str) and not _AMBIGUOUS.fullmatch(cell))
        return {match[1] for text in texts if (match := _DECIMAL_MARK.fullmatch(text))}

    @cached_property
    def _keys(self) -> list[str]:
        return [key(cell) for cell in self.header.cells]

    @cached_property
    def _in_percent(self) -> list[str]:
        return [key(cell) for cell in self.header.cells if "%" in str(cell) and key(cell) != "name"]


def find_table(
    path: PathLike,
    encoding: str | None,
    locate: Callable[[list[Row]], tuple[float, int] | None],
    wanted: str,
) -> Table:
    """Take the grid that `locate` scores highest. It returns a score and the header's position."""
    content = read_bytes(path)
    found: list[tuple[float, int, list[Row], Grid]] = []
    with located(path):
        first_line, broken = "", []
        for grid in grids(content, encoding):
            start: list[Row] = []
            try:
                start.extend(islice(grid.rows, _LOOK_AHEAD))
            except InputError as error:  # this matters only if the delimiter is the right one
                with suppress(InputError):
                    broken += [error] * bool(start and locate(start))
                continue
            first_line = first_line or " ".join(str(c) for row in start[:1] for c in row.cells)
            if start and (place := locate(start)):
                found.append((*place, start, grid))
        if not found:
            begins = f"it begins {quote(first_line)}" if first_line else "it is empty"
            raise broken[0] if broken else InputError(f"found no {wanted}; {begins}")
        _, position, start, grid = max(found, key=lambda candidate: candidate[0])
        header, rows = start[position], [*start[position + 1 :], *grid.rows]
        rows = [row for row in rows if row.cells != header.cells]  # as when files are joined
        if not rows:
            raise InputError(f"there are no rows under the header on line {header.line}")
    if grid.sheet is not None and len(found) > 1:
        notice(f"{os.fspath(path)} has several sheets that fit; only {grid.sheet!r} was read")
    if grid.code_page is not None:
        notice(
            f"{os.fspath(path)} is not UTF-8, and was read as {grid.code_page}; "
            "if names look wrong, give the encoding"
        )
    return Table(os.fspath(path), header, rows, start[:position], grid.delimiter)


def read_columns(
    path: PathLike, required: Sequence[str], *, optional: Sequence[str] = (), encoding: str | None
) -> Table:
    """A table with these columns. Others may stand beside them, unless they look misspelt."""
    known = [*required, *optional]

    def locate(rows: list[Row]) -> tuple[float, int] | None:
        scores = [len({*map(key, row.cells)} & {*known}) for row in rows]
        return (max(scores), scores.index(max(scores))) if max(scores) else None

    table = find_table(path, encoding, locate, f"header with the columns {', '.join(required)}")
    with located(path), located(f"line {table.header.line}"):
        for cell, name in zip(table.header.cells, table._keys, strict=True):
            if name in known:
                if table._keys.count(name) > 1:
                    raise InputError(f"the column {name} appears twice; keep one")
            elif near := _resembles(name, [column for column in known if column != "n"]):
                raise InputError(f"the column {quote(cell)} is unknown; did you mean {near}?")
        if missing := [name for name in required if name not in table._keys]:
            found = ", ".join(map(quote, table.header.cells))
            raise InputError(f"the column {missing[0]} is missing; the header has {found}")
    return table


def _resembles(name: str, columns: Sequence[str]) -> str | None:
    stem = key(name.rstrip("0123456789"))
    return next(iter(get_close_matches(stem, columns, n=1, cutoff=0.78)), None)
