"""Where a cost table keeps its names. What cannot be told for sure is refused, with the flags
that settle it."""

from itertools import pairwise
from typing import NamedTuple, NoReturn

from ...core.cells import is_missing
from ...core.errors import InputError
from ...core.rationals import quote
from .grids import Cell, Row
from .numbers import is_number
from .reader import NOTES, InputTable, counts, key

_FOR_CHOICES = {
    "plan", "choice", "option", "strategy", "strategies", "policy", "policies", "action", "name",
    "decision", "algorithm", "alternative", "day", "buyday", "buyonday", "purchaseday", "id",
    "label", "contract", "tariff", "offer",
}  # fmt: skip
_FOR_THE_TABLE = {"cost", "price", "scenario", "season", "index", "t", "row", "usage", "month"}


class CostLayout(NamedTuple):
    header: Row | None
    """With a cell over each column of the rows."""
    names: int | None
    """The column of the choices' names."""
    columns: list[int]
    """Those of the costs."""
    rows: list[Row]


def score(head: list[Row]) -> tuple[float, Row] | None:
    """The right delimiter makes the most numbers. All rows are kept for `lay_out` to judge."""
    cells = [cell for row in head if len(row.cells) > 1 for cell in row.cells[:30] if cell != ""]
    numbers = sum(map(is_number, cells))
    return (numbers - (len(cells) - numbers) / 100, Row(0, [])) if numbers else None


def lay_out(table: InputTable, rows: list[Row], line: int | None, column: int | None) -> CostLayout:
    """`line` is the header's and `column` the names', from 1: 0 for none, and None to find out."""
    rows = _below_titles(table, rows, line)
    margin = min(next(i for i, cell in enumerate(row.cells) if cell != "") for row in rows[:50])
    header = None
    if line or (line is None and _has_header(table, rows, margin, column)):
        header, *rows = rows
        rows = [row for row in rows if row.cells != header.cells]
        if not rows:  # as in joined files
            raise InputError(f"there are no rows under the header on line {header.line}")
        header = _aligned(table, header, rows, margin)
    if column is None:
        names = _names_column(table, header, rows, margin)
    else:
        names = column - 1 if column else None
    if names is not None and margin < names == max(len(row.cells) for row in rows) - 1:
        is_indexed = header and header.at(margin) == "" and counts([r.at(margin) for r in rows])
        left = [Row(line, cells[:names]) for line, cells in [header or rows[0], *rows]]
        first = margin + 1 if is_indexed else margin
        costs = _cost_columns(table, header and left[0], left[1:], first)
        return CostLayout(header, names, costs, rows)
    first = margin if names is None else names + 1
    skipped = [i for i in range(margin, names or 0) if not counts([r.at(i) for r in rows])]
    if skipped:
        table.notice(f"column {skipped[0] + 1} is left of the names, and was left out")
    return CostLayout(header, names, _cost_columns(table, header, rows, first), rows)


def _heads(cell: Cell, words: set[str]) -> bool:
    name = key(cell)
    return name in words or name.removesuffix("s") in words


def _is_corner(cell: Cell) -> bool:
    """Whether it stands over the names, and so is neither a choice nor a scenario."""
    parts = str(cell).replace("\\", "/").split("/")
    is_blank = not is_number(cell) and not key(cell)
    return (
        is_blank
        or "\\" in str(cell)
        or all(_heads(p, _FOR_CHOICES | _FOR_THE_TABLE) for p in parts)
    )


def _refuse(row: Row, doubt: str, *remedies: str) -> NoReturn:
    raise InputError(f"line {row.line}: {doubt}; say {' or '.join(remedies)}")


def _below_titles(table: InputTable, rows: list[Row], line: int | None) -> list[Row]:
    if line:
        if line not in (row.line for row in rows):
            raise InputError(f"the header cannot be on line {line}, which is empty")
        return [row for row in rows if row.line >= line]
    start = next(
        i for i, row in enumerate(rows) if any(map(is_number, row.cells[1:])) or row is rows[-1]
    )
    width = len(rows[min(start + 1, len(rows) - 1)].cells)

    def is_title(i: int) -> bool:
        words = [cell for cell in rows[i].cells if cell != ""]
        if i + 1 < len(rows) and len(words) > 1 and _is_text(rows[i + 1]) and i + 2 < len(rows):
            return not any(map(is_missing, rows[i + 1].cells[1:]))  # a header follows
        narrow = len(words) == 1 and len(rows[i].cells) < width
        is_lone_name = narrow and width == 2 and i + 1 == start  # R's header over one scenario
        return (narrow and not is_lone_name) or len(words) == len(rows[i].cells) == 2 < width - 1

    first = next((i for i in range(min(len(rows), 50) - 1) if not is_title(i)), 0)
    for row in rows[:first]:
        if len(row.cells) > 1 or is_number(row.cells[0]):
            table.notice(f"line {row.line} was taken for a title")
    return rows[first:]


def _is_text(row: Row) -> bool:
    return len(row.cells) > 1 and not any(map(is_number, row.cells)) and _is_corner(row.cells[0])


def _has_header(table: InputTable, rows: list[Row], margin: int, column: int | None) -> bool:
    top = rows[0]
    corner = rows[0].at(margin)
    rest = [cell for cell in top.cells[margin + 1 :] if cell != ""]
    flags = f"--header {top.line} if it names the scenarios", "--header none if it holds costs"
    if not all(map(is_number, rest[:1])) or not rest:
        return True
    if _is_corner(corner):
        if len(rows) > 2 and _heads(rows[1].at(margin), _FOR_CHOICES - {"day"}):
            label = rows[1].at(margin)
            doubt = f"{quote(label)} could be a choice, or begin the header under a title"
            _refuse(rows[1], doubt, f"--header {rows[1].line}", f"--header {top.line}")
        return True
    if not is_number(corner):
        if sum(map(is_number, rest)) < len(rest) - 1:
            return True
        _refuse(top, f"{quote(corner)} could be a choice, or begin the header", *flags)
    side = [row.at(margin) for row in rows]
    if column is not None or not all(map(is_number, side[:50])):
        _refuse(top, "it holds only numbers, which could be names or costs", *flags)
    if str(corner) == "0" or _could_be_labels(top.cells[margin:]) or _could_be_labels(side):
        doubt = "the first row and column hold numbers that could be names"
        _refuse(
            top, doubt, "--header none --names none", f"--header {top.line} --names {margin + 1}"
        )
    table.notice("it has no names, so every cell was read as a cost")
    return False


def _could_be_labels(cells: list[Cell]) -> bool:
    """Whether they rise as a heading does: whole numbers in even steps, or many in order."""
    if not all(str(cell).isdecimal() and len(str(cell)) < 16 for cell in cells[1:]):
        return False
    steps = [b - a for a, b in pairwise(map(int, cells[1:]))]
    even = len(set(steps)) == 1 and (len(steps) > 1 or steps[0] in (1, int(cells[1])))
    return counts(cells) or (bool(steps) and min(steps) > 0 and (even or len(steps) > 3))


def _aligned(table: InputTable, header: Row, rows: list[Row], margin: int) -> Row:
    """R gives the column of its row names no header, and NumPy begins its header with #."""
    line, cells = header
    if str(cells[0]).startswith("#") and all(is_number(row.cells[0]) for row in rows):
        cells = cells[1:] if cells[0] == "#" else [str(cells[0]).lstrip("# "), *cells[1:]]
    elif all(len(row.cells) == len(cells) + 1 and is_number(row.cells[-1]) for row in rows) and (
        not _is_corner(header.at(margin)) or counts([row.at(margin) for row in rows])
    ):
        table.notice(f"line {line} is one cell short, so it was read as R writes a header")
        cells = ["", *cells]
    return Row(line, cells)


def _names_column(
    table: InputTable, header: Row | None, rows: list[Row], margin: int
) -> int | None:
    first, second = ([row.at(margin + i) for row in rows] for i in (0, 1))
    numeric = all(map(is_number, first))
    if header is None:
        return None if numeric else margin
    over = header.at(margin)
    beside = header.at(margin + 1)
    is_index = key(over) in ("", "index") and all(str(cell).isdecimal() for cell in first[:-1])
    if is_index and (_heads(beside, _FOR_CHOICES) or not any(map(is_number, second))):
        return margin + 1
    if numeric and not _is_corner(over):
        last = len(header.cells) - 1
        has_words = not any(is_number(row.at(last)) or row.at(last) == "" for row in rows)
        if has_words and _heads(header.at(last), _FOR_CHOICES):
            return last
        doubt = f"the numbers under {quote(over)} could be names or costs"
        ways_out = [f"--names {margin + 1}", "--names none"]
        if has_words:
            ways_out.insert(0, f"--names {last + 1} if the last column has the names")
        _refuse(header, doubt, *ways_out)
    if is_index and counts(first) and _could_be_labels(["", *second]):
        table.notice(
            f"{quote(beside)} was read as a scenario; if it holds names, say --names {margin + 2}"
        )
    return margin


def _cost_columns(table: InputTable, header: Row | None, rows: list[Row], first: int) -> list[int]:
    """They end at a blank column. One that holds only words is a note."""
    width = max(len(row.cells) for row in (header or rows[0], *rows))
    columns = []
    left_out = []
    for i in range(first, width):
        name = "" if header is None else header.at(i)
        if is_number(rows[0].at(i)) and (name != "" or header is None) and key(name) not in NOTES:
            columns.append(i)
            continue
        cells = [row.at(i) for row in rows]
        if name == "" and all(cell == "" for cell in cells):
            if columns:
                left_out.append(i + 1)
                break
        elif key(name) in NOTES or (name == "" and not any(map(is_number, cells))):
            left_out.append(i)
        elif name == "" and header is not None:
            row = next(row for row in rows if is_number(row.at(i)))
            raise InputError(f"{row.place(i)}: this column has no scenario name")
        else:
            columns.append(i)
    if left_out:
        table.notice(f"the notes in column {left_out[0] + 1} were left out")
    if not columns:
        raise InputError("found no costs; put the choices down the side, and the scenarios on top")
    return columns
