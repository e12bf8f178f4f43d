"""Finding a log in a file: its header, and rows that fit under it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...core.cells import SUMMARIES, is_blank
from ...core.errors import InputError
from ..tables.grids import Block, Cell, Row
from ..tables.numbers import is_error, is_number
from ..tables.reader import InputTable, aligned, counts, find_table, key
from ..tables.text import Source
from . import slurm
from .cells import is_value
from .names import hints_at_duration

_FOOTER = re.compile(r"\(\d+ rows?\)")
_NO_TABLE = re.compile(
    rb"""^[-+]+\[\ RECORD\ \d+\ \]    # psql -x
    | ^\*+\ \d+\.\ row\ \*           # \\G in MySQL
    | \A\s*(?:\[\s*)?\{\s*"            # JSON
    | \A\s*\w+=\S*\ \w+=               # scontrol show job
    | \A=+\s+qname\                   # qacct""",
    re.MULTILINE | re.VERBOSE,
)
UNREAD = "we do not read this layout; export a CSV with one line for each job"


def find_log(source: Source) -> InputTable:
    beginning = source.content[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    if _NO_TABLE.search(beginning):
        raise InputError(f"{source}: {UNREAD}")
    table = find_table(source, _locate, "duration, so the history is empty")
    below = sample(table)
    if not below:
        return table
    if _is_in_blocks([row for row in table.head if len(row.cells) > 1]):
        raise InputError(f"{source}: {UNREAD}")
    if not table.header.cells:
        return _with_slurms_names(table, below)
    return _with_bars_in_text(table) if table.grid.delimiter == "|" else aligned(table, below)


def sample(table: InputTable) -> list[Row]:
    return [r for r in table.head if r.line > table.header.line and not is_aside(r.cells)]


def is_aside(cells: Sequence[Cell]) -> bool:
    """A comment, or the last line of psql. "#12,3.5" is a job and its duration."""
    first = cells[0]
    if not isinstance(first, str) or first[:1] not in "#;(" or not first or is_error(first):
        return False
    is_comment = first[0] in "#;" and not (first[1:].isdigit() and len(cells) > 1)
    return is_comment or bool(_FOOTER.fullmatch(" ".join(map(str, cells))))


def _is_in_blocks(rows: list[Row]) -> bool:
    """Whether each job has a block of lines, with a field's name and its value on each. The names
    then come round in the same order, and some name a duration, or hold only text."""
    labels = [str(row.at(0)) for row in rows]
    period = len(set(labels))
    comes_round = 1 < period <= len(labels) / 2 and labels[period:] == labels[:-period]
    if not comes_round or any(map(is_value, labels)):
        return False
    fields = [[row.at(1) for row in rows[i::period]] for i in range(period)]
    has_text = any(not any(is_value(c) or is_blank(c) for c in cells) for cells in fields)
    has_values = any(all(map(is_value, cells)) for cells in fields)
    return has_values and (has_text or any(map(hints_at_duration, labels)))


def _with_slurms_names(table: InputTable, rows: list[Row]) -> InputTable:
    """`sacct --noheader`. Its IDs and states can be told by their cells."""
    width = max(len(row.cells) for row in rows)
    has_bars = table.grid.delimiter == "|"
    names: list[Cell] = []
    for i in range(width if width > 1 else 0):
        name = slurm.field_of([r.at(i) for r in rows if r.at(i) != ""], has_bars=has_bars)
        names.append("" if name in names else name)
    return replace(table, header=Row(0, names)) if any(names) else table


def _with_bars_in_text(table: InputTable) -> InputTable:
    """A row with too many cells has a | in some text. We join the pieces at the column of free text
    that makes it most like the other rows."""
    width = len(table.keys)
    below = sample(table)
    free = [i for i, name in enumerate(table.keys) if name in slurm.FREE_TEXT]
    if not free:
        return aligned(table, below)

    def look(cell: Cell) -> tuple[bool, bool]:
        return is_number(cell), is_value(cell) or slurm.fate_of(cell) is not None

    usual = Counter(
        (i, look(c)) for row in below if len(row.cells) <= width for i, c in enumerate(row.cells)
    )

    def mended(cells: list[Cell]) -> list[Cell]:
        extra = len(cells) - width
        if extra <= 0:
            return cells
        tries = (
            [*cells[:i], "|".join(map(str, cells[i : i + extra + 1])), *cells[i + extra + 1 :]]
            for i in reversed(free)
        )
        return max(tries, key=lambda row: sum(usual[i, look(c)] for i, c in enumerate(row)))

    def blocks() -> Iterator[Block]:
        for lines, rows in table.grid.blocks():
            is_even = max(map(len, rows), default=0) <= width
            yield Block(lines, rows if is_even else list(map(mended, rows)))

    head = [Row(line, mended(cells)) for line, cells in table.head]
    return replace(table, grid=replace(table.grid, blocks=blocks), head=head)


def _locate(lines: list[Row]) -> tuple[float, Row] | None:
    """The header is the line above the first value. The right delimiter keeps the rows within
    it, and finds the most values. One with a unit counts by its words, as it must not be split."""
    head = [row for row in lines if not is_aside(row.cells)]
    if any(str(row.cells[0]).startswith(",") for row in head[1:]):  # ",5" is two cells
        return None
    first = next((i for i, row in enumerate(head) if any(map(is_value, row.cells))), None)
    if first is None:
        return None
    if head[first].cells[0] == "" and counts([row.at(0) for row in head[first + 1 :]] or ["x"]):
        first += 1  # pandas, whose one column is called 0
    valued = [i for row in head[first : first + 1] for i, c in enumerate(row.cells) if is_value(c)]

    def is_unnamed(place: int) -> bool:
        """A row with an empty duration, under a header that names it."""
        above = head[place - 1] if place else Row(0, [])
        return any(head[place].at(i) == "" != above.at(i) for i in valued)

    while first and (_is_a_faulty_duration(head[first - 1], first > 1) or is_unnamed(first - 1)):
        first -= 1
    rows = head[first:]
    header = head[first - 1] if first else _commented_header(lines, rows[0])
    has_row_names = counts([row.at(0) for row in rows]) and len(rows) > 1
    widths = [len(row.cells) for row in rows if key(row.at(0)) not in SUMMARIES] or [0]
    fits = not header.cells or max(widths) <= len(header.cells)
    worth = sum(
        1 if is_number(cell) else 1.5 * len(str(cell).split())
        for row in rows
        for cell in row.cells
        if is_value(cell)
    )
    bonus = 0
    if fits:
        bonus = 1000
    elif has_row_names and min(widths) == len(header.cells) + 1:  # as R writes a table
        bonus = 500
    return worth + (bonus if 2 * worth >= len(rows) else 0), header


def _commented_header(lines: list[Row], first: Row) -> Row:
    """NumPy writes its header as a comment, and Slurm's and others' tools may too."""
    for line, cells in [row for row in lines if row.line < first.line][-1:]:
        names = [name for name in (str(cells[0]).lstrip("#; "), *map(str, cells[1:])) if name]
        is_terse = all(len(name.split()) <= 3 for name in names)
        if len(names) == len(first.cells) and is_terse and any(map(hints_at_duration, names)):
            return Row(line, list(names))
    return Row(0, [])


def _is_a_faulty_duration(row: Row, has_line_above: bool) -> bool:
    """Such as NA or "about 5", which must not pass for a header."""
    cells = [str(cell) for cell in row.cells if cell != ""]
    has_number = any(re.search(r"(?<![\w.])\d", cell) for cell in cells)
    is_no_name = any(
        is_blank(cell) or re.fullmatch(r"(?i)[+-]?inf(inity)?|\?", cell) for cell in cells
    )
    return (has_line_above and has_number and not any(map(hints_at_duration, cells))) or is_no_name
