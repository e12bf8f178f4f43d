"""The reader that all tables share: finding the table in a file, and its columns by name."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property
from itertools import islice

from ...core.cells import TOTALS, is_missing
from ...core.errors import InputError, notice
from ...core.rationals import quote
from .grids import Block, Cell, ErrorCell, Grid, Quoted, Row, clean, text_grids
from .numbers import Numbers, error_in, is_error, is_number
from .sheets import is_workbook, sheet_grids
from .text import Source, located
from .writing import unguard

MOST_ROWS = 10_000_000
NOTES = {"note", "notes", "comment", "comments", "remark", "remarks", "description", "source"}

_LOOK_AHEAD = 50  # rows in which the header has to appear
_MOST_IN_A_SHEET = 10_000_000
_ALIASES = {
    "γ": "gamma", "δ": "delta", "days": "day", "tail": "tails", "names": "name", "unnamed0": "",
    "prob": "probability", "probs": "probability", "probabilities": "probability",
    "choices": "choice", "scenarios": "scenario", "cdf": "cumulative",
    "cumulativeprobability": "cumulative", "cumprob": "cumulative",
}  # fmt: skip
_PERCENT = re.compile(
    r"(?:\bin )?(?:%|per ?cent(?:ages?)?|(?<![a-z])(?:pct|perc)\b)", re.IGNORECASE
)
_SCALED = re.compile(
    r"‰|mille|\bbps?\b|basis|thousand|million|hundred|1[,. ]?00|10\^|1e\d|log|\bk\b"
)


def key(name: object) -> str:
    """A header or a key, without case, spaces, units, or Greek."""
    text = re.sub(r"[(\[].*[)\]]", "", unicodedata.normalize("NFKC", str(name)))
    text = re.sub(r"[\W_]", "", (_PERCENT.sub("", text) or text).casefold())
    return _ALIASES.get(text, text)


def is_total(label: Cell) -> bool:
    return key(label) in TOTALS


def counts(cells: Sequence[Cell]) -> bool:
    """Whether they are row numbers, as pandas and R write them."""
    texts = list(map(str, cells))
    return any(texts == list(map(str, range(start, start + len(texts)))) for start in (0, 1))


@dataclass(frozen=True)
class InputTable:
    source: Source
    grid: Grid
    head: list[Row]
    """The file's first rows."""
    header: Row
    numeric: Sequence[int] = ()
    """The columns that are read as numbers."""

    def blocks(self) -> Iterator[Block]:
        """All that is under the header. Joined files repeat it."""
        header = self.header
        for block in self.grid.blocks():
            if block.rows and (block.lines[0] <= header.line or header.cells in block.rows):
                pairs = zip(*block, strict=True)
                kept = [row for row in pairs if row[0] > header.line and row[1] != header.cells]
                block = Block([line for line, _ in kept], [cells for _, cells in kept])
            if block.rows:
                yield block

    def rows(self) -> Iterator[Row]:
        return (row for block in self.blocks() for row in map(Row, *block))

    def data_rows(self) -> list[Row]:
        """The rows, less the sum and the notes that people put under a table."""
        rows = self.without_footnotes(list(self.rows()))
        label = next(cell for cell in rows[-1].cells if cell != "")
        # A label that recurs is the name of an instance with several tails.
        if len(rows) > 1 and is_total(label) and not any(label in row.cells for row in rows[:-1]):
            self.notice(f"line {rows.pop().line} was taken for a total, and left out")
        return rows

    def without_footnotes(self, rows: list[Row]) -> list[Row]:
        end = len(rows)
        while end > 1 and not any(map(is_number, rows[end - 1].cells)):
            end -= 1
        for i in range(end, len(rows)):
            words = [str(cell) for cell in rows[i].cells if cell != ""]
            is_prose = len(words) < 3 and re.search(r":|^[#*]|\S+ \S+ \S", words[0])
            if is_prose or (rows[i].line > rows[i - 1].line + 1 and len(words) == 1):
                self.notice(f"from line {rows[i].line} on, it was taken for notes, and left out")
                return rows[:i]
        return rows

    def notice(self, message: str) -> None:
        notice(f"{self.source}: {message}")

    @cached_property
    def numbers(self) -> Numbers:
        def cells() -> Iterator[Cell]:
            return (row.at(column) for row in self.rows() for column in self.numeric)

        return Numbers(cells, self.grid.delimiter)

    def text(self, cell: Cell, *, verbatim: bool = False) -> str:
        """A cell as a name. A quoted field of a text file comes back unchanged."""
        if isinstance(cell, ErrorCell):
            raise error_in("a name", cell)
        if self.grid.delimiter is None:
            return str(cell) if verbatim else clean(str(cell))
        return unguard(str(cell))

    # ---- For a table whose columns have names.

    @cached_property
    def keys(self) -> list[str]:
        return [key(cell) for cell in self.header.cells]

    @cached_property
    def in_percent(self) -> list[int]:
        return list(filter(self.is_percent, self.numeric))

    def is_percent(self, column: int) -> bool:
        return bool(_PERCENT.search(str(self.header.cells[column])))

    def record(self, row: Row) -> dict[str, Cell]:
        """The row's cells by `key` of the header. Under a header such as "δ (%)", 10 is 10%."""
        beside = row.cells[len(self.keys) :]
        if len(beside):
            if beside[0] != "" and is_number(beside[0]) and not is_error(beside[0]):
                hint = (
                    "; quote numbers that have a decimal comma"
                    if self.grid.delimiter == ","
                    else ""
                )
                raise InputError(
                    f"it has {len(row.cells)} cells under {len(self.keys)} headers{hint}"
                )
            self._beside(row)
        record = dict.fromkeys(self.keys, "") | dict(zip(self.keys, row.cells, strict=False))
        for column in self.in_percent:
            record[self.keys[column]] = self._percentage(row, column)
        return record

    def _beside(self, row: Row) -> None:
        if not self._noticed:
            self.notice(f"the notes beside the table, from line {row.line} on, were left out")
        self._noticed.append(row.line)

    @cached_property
    def _noticed(self) -> list[int]:
        return []

    def _percentage(self, row: Row, column: int) -> Cell:
        cell = row.at(column)
        if isinstance(cell, str):
            return cell if is_missing(cell) or is_error(cell) else Quoted(f"{cell.rstrip('% ')}%")
        shown = self.grid.percent_cells(column)  # a sheet stores the cell "10%" as 0.1
        if shown is None and 0 < cell <= 1:
            name = self.keys[column]
            raise InputError(f"{name} could be {cell} or {cell}%; take the % out of the header")
        return cell if shown and row.line in shown else float(Fraction(cell) / 100)


def find_table(
    source: Source,
    locate: Callable[[list[Row]], tuple[float, Row] | None],
    wanted: str,
    *,
    most_rows: int = MOST_ROWS,
    most_cells: int = _MOST_IN_A_SHEET,
) -> InputTable:
    """Take the grid that `locate` scores highest. It returns a score and the header."""
    in_workbook = is_workbook(source.content)
    found: list[tuple[float, InputTable]] = []
    with located(source):
        first_line, broken = "", []
        for grid in (
            sheet_grids(source, most_cells) if in_workbook else text_grids(source, most_rows)
        ):
            head: list[Row] = []
            try:
                head.extend(islice(grid.rows(), _LOOK_AHEAD))
            except InputError as error:  # in text, this matters only with the right delimiter
                broken += [error] if in_workbook or grid.delimiter in _first_line(source) else []
                continue
            first_line = first_line or " ".join(str(c) for row in head[:1] for c in row.cells)
            place = locate(head) if head else None
            if place:
                found.append((place[0], InputTable(source, grid, head, place[1])))
        if broken and (in_workbook or not found):
            raise broken[0]
        if not found:
            begins = f"it begins {quote(first_line)}" if first_line else "it is empty"
            raise InputError(f"found no {wanted}; {begins}")
    table = max(found, key=lambda candidate: candidate[0])[1]
    if in_workbook and len(found) > 1:
        table.notice(
            f"several sheets fit; {table.grid.sheet!r} was read, and --sheet picks another"
        )
    for part in table.grid.hidden():
        table.notice(f"the sheet hides {part}; what is hidden was read like the rest")
    page = table.grid.code_page
    if page is not None:
        table.notice(
            f"it is not UTF-8, and was read as {page}; if names look wrong, give the encoding"
        )
    return table


def _first_line(source: Source) -> list[str]:
    return list(source.content[:2000].decode("latin-1").strip().partition("\n")[0])


def read_columns(
    source: Source,
    required: Sequence[str],
    *,
    optional: Sequence[str] = (),
    numeric: Sequence[str] = (),
    rename: Callable[[InputTable], Mapping[int, str]] | None = None,
    more: Callable[[InputTable], Sequence[str]] | None = None,
    most_rows: int = MOST_ROWS,
) -> InputTable:
    """A table with these columns. Any other that holds something is left out with a notice,
    unless it looks misspelt. `rename` may give columns a name that the file does not, and `more`
    may find further columns to expect."""
    known = [*required, *optional]

    def locate(rows: list[Row]) -> tuple[float, Row] | None:
        scores = [len(set(map(key, row.cells[:1000])) & set(known)) for row in rows]
        return (max(scores), rows[scores.index(max(scores))]) if max(scores) else None

    wanted = f"header with the columns {', '.join(required or optional[:2])}"
    table = find_table(source, locate, wanted, most_rows=most_rows)
    with located(source):
        below = [row for row in table.head if row.line > table.header.line]
        if not below:
            below = list(islice(table.rows(), _LOOK_AHEAD))
        if not below:
            raise InputError(f"there are no rows under the header on line {table.header.line}")
        table = aligned(table, below)
        known += more(table) if more else []
        cells = dict(enumerate(table.header.cells)) | dict(rename(table) if rename else {})
        table = replace(table, header=Row(table.header.line, list(cells.values())))
        with located(f"line {table.header.line}"):
            _check_header(table, required, known)
    for row in table.head:
        if row.line < table.header.line and any(map(is_number, row.cells)):
            table.notice(f"line {row.line} is above the header, and was left out")
    for column, name in enumerate(table.keys):
        cells_below = [row.at(column) for row in below]
        is_idle = not name and (counts(cells_below) or all(map(is_missing, cells_below)))
        if name not in known and name not in NOTES and not is_idle:
            label = quote(str(table.header.cells[column])) if name else column + 1
            table.notice(f"the column {label} is not used")
    return replace(table, numeric=[i for i, name in enumerate(table.keys) if name in numeric])


def aligned(table: InputTable, below: list[Row]) -> InputTable:
    """R gives its row numbers no header, and NumPy begins its header with #."""
    line, cells = table.header
    if cells[0] == "#" and all(len(row.cells) < len(cells) for row in below):
        cells = cells[1:]
    elif all(len(row.cells) == len(cells) + 1 for row in below) and key(cells[0]):
        # With a decimal comma, "1,0,5" is no row number followed by day 0.
        is_r = table.grid.delimiter != "," or b'"' in table.source.content[:2000]
        if is_r and (counts([row.cells[0] for row in below]) or table.grid.delimiter == " "):
            cells = ["", *cells]
    return replace(table, header=Row(line, cells))


def _check_header(table: InputTable, required: Sequence[str], known: Sequence[str]) -> None:
    for cell, name in zip(table.header.cells, table.keys, strict=True):
        if is_error(cell):
            raise error_in("a header", cell)
        if name in known:
            if table.keys.count(name) > 1:
                raise InputError(f"the column {name} appears twice; keep one")
            if _SCALED.search(str(cell).lower()) and not _PERCENT.search(str(cell)):
                raise InputError(f"the column {quote(cell)} has a scale; write plain numbers, or %")
        elif near := get_close_matches(name.rstrip("0123456789"), known, n=1, cutoff=0.78):
            raise InputError(f"the column {quote(cell)} is unknown; did you mean {near[0]}?")
    missing = [name for name in required if name not in table.keys]
    if missing:
        found = ", ".join(map(quote, table.header.cells))
        raise InputError(f"the column {missing[0]} is missing; the header has {found}")
