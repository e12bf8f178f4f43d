"""Finding a log in a file: its header, its rows, and the columns that matter."""

import re
from collections.abc import Callable, Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from ...core.cells import STATISTICS, SUMMARIES, is_blank
from ...core.errors import InputError
from ...core.rationals import quote
from ...core.words import counted
from ..tables.grids import Block, Cell, Row
from ..tables.numbers import is_error, is_number
from ..tables.reader import InputTable, aligned, counts, find_table, key
from ..tables.text import Source
from .cells import carries_a_unit, header_unit, is_moment, is_value

_COUNTS = {"probability", "count", "counts", "frequency", "freq", "share", "proportion"}
_DURATION = re.compile(r"duration|elapsed|(?:run|wall|life|up|exec\w*|service)(?:ning)?time|length")
_OTHER_TIME = re.compile(
    r"limit|cpu|gpu|core|node|wait|queue|request|planned|reserved|suspend|max|submit|start|begin"
    r"|^(?:job|time)?end|end$|stop|finish|eligible|price|cost|rate"
)
_START = re.compile(r"(?:job|time)?(?:start|begin|launch)(?:ed)?(?:at|on|time|date|ts|timestamp)*")
_END = re.compile(r"(?:job|time)?(?:end|finish|stop|stopp)(?:ed)?(?:at|on|time|date|ts|timestamp)*")
_FOOTER = re.compile(r"\(\d+ rows?\)")


class LogLayout(NamedTuple):
    """Columns by their place. The durations are in one, or between two."""

    duration: int | None
    start: int | None
    end: int | None
    weights: int | None
    ended: int | None
    state: int | None
    order: int | None


def find_log(source: Source) -> InputTable:
    table = find_table(source, _locate, "duration, so the history is empty")
    below = sample(table)
    return aligned(table, below) if table.header.cells and below else table


def sample(table: InputTable) -> list[Row]:
    return [r for r in table.head if r.line > table.header.line and not _is_aside(r.cells)]


def _is_aside(cells: Sequence[Cell]) -> bool:
    """A comment, or the last line of psql. "#12,3.5" is a job and its duration."""
    first = cells[0]
    if not isinstance(first, str) or first[:1] not in "#(" or not first or is_error(first):
        return False
    is_comment = first[0] == "#" and not (first[1:].isdigit() and len(cells) > 1)
    return is_comment or bool(_FOOTER.fullmatch(" ".join(map(str, cells))))


def _locate(lines: list[Row]) -> tuple[float, Row] | None:
    """The header is the line above the first value. The right delimiter keeps the rows within
    it, and finds the most values. One with a unit counts by its words, as it must not be split."""
    head = [row for row in lines if not _is_aside(row.cells)]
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
    bonus = 1000 if fits else 500 if has_row_names and min(widths) == len(header.cells) + 1 else 0
    return worth + (bonus if 2 * worth >= len(rows) else 0), header


def _commented_header(lines: list[Row], first: Row) -> Row:
    """NumPy writes its header as a comment, and Slurm's and others' tools may too."""
    for line, cells in [row for row in lines if row.line < first.line][-1:]:
        names = [name for name in (str(cells[0]).lstrip("# "), *map(str, cells[1:])) if name]
        is_terse = all(len(name.split()) <= 3 for name in names)
        if len(names) == len(first.cells) and is_terse and any(map(_says_duration, names)):
            return Row(line, [*names])
    return Row(0, [])


def _is_a_faulty_duration(row: Row, has_line_above: bool) -> bool:
    """Such as NA or "about 5", which must not pass for a header."""
    cells = [str(cell) for cell in row.cells if cell != ""]
    has_number = any(re.search(r"(?<![\w.])\d", cell) for cell in cells)
    is_no_name = any(
        is_blank(cell) or re.fullmatch(r"(?i)[+-]?inf(inity)?|\?", cell) for cell in cells
    )
    return (has_line_above and has_number and not any(map(_says_duration, cells))) or is_no_name


def _says_duration(name: Cell) -> bool:
    bare = key(name)
    is_named = bool(_DURATION.search(bare) or header_unit(name)) or bare == "day"
    return is_named and not _is_other_time(name)


def _is_other_time(name: Cell) -> bool:
    return bool(_OTHER_TIME.search(key(name))) or key(name) in ("hour", "month", "year", "week")


def label(table: InputTable, column: int) -> str:
    name = table.header.at(column)
    return str(column + 1) if name == "" else quote(str(name))


def choose_columns(table: InputTable, **flags: str | int | None) -> LogLayout:
    """`flags` are the user's column, start, end, weights and ended."""
    rows, keys = sample(table), table.keys
    width = max([len(keys), *(len(r.cells) for r in rows if key(r.at(0)) not in SUMMARIES)])
    if keys and (row := next((r for r in rows if len(r.cells) == width > len(keys)), None)):
        raise InputError(f"line {row.line} has {width} cells under {len(keys)} headers")
    no_weights = str(flags["weights"]).lower() == "none" and flags["weights"] is not None
    column, start, end, weights, ended = (
        None if name is None or (flag == "weights" and no_weights) else _named(table, name, width)
        for flag, name in flags.items()
    )
    if (start is None) != (end is None) or (start is not None and column is not None):
        raise InputError("give either --column, or both --start and --end")
    cells = [[row.at(i) for row in rows if not is_blank(row.at(i))] for i in range(width)]
    is_index = width > 1 and keys[:1] == [""] and all(str(c).isdigit() for c in cells[0])
    free = [i for i in range(is_index, width) if i not in (column, start, end, weights, ended)]
    if weights is None and not no_weights:
        weights = _weights(table, free, is_pair=width - is_index == 2)
    free = [i for i in free if i != weights]

    def only(pattern: re.Pattern[str]) -> int | None:
        found = [i for i in free if i < len(keys) and pattern.fullmatch(_plain_name(table, i))]
        return found[0] if len(found) == 1 else None

    began, stopped = only(_START), only(_END)
    if column is None and start is None:
        column = _durations(table, free, cells)
    if column is None and start is None:
        if began is None or stopped is None:
            names = ", ".join(label(table, i) for i in range(width))
            commas = not keys and table.grid.delimiter == ","
            raise InputError(
                f"it has the columns {names}; pick the durations with --column, or give --start "
                "and --end" + ("; if the commas are decimal marks, add a header" if commas else "")
            )
        start, end = began, stopped
    dated = [i for i in (began, only(re.compile("submit(?:ted)?(?:at|time)?"))) if i is not None]
    order = next((i for i in dated if all(map(_is_iso, cells[i]))), None)
    if end is None and stopped is not None and any(map(_is_iso, cells[stopped])):
        end = stopped
    for i in free if ended is None else ():
        if keys[i : i + 1] in (["ended"], ["finished"], ["completed"], ["done"]) and i != end:
            table.notice(f"the column {label(table, i)} is not used; --ended would use it")
    return LogLayout(column, start, end, weights, ended, only(re.compile("state|status")), order)


def _is_iso(cell: Cell) -> bool:
    return is_moment(cell) and str(cell)[:4].isdigit()


def _plain_name(table: InputTable, column: int) -> str:
    """Without a unit or a zone at its end."""
    return key(
        re.sub(
            r"(?i)[_ ](?:utc|epoch|unix|[mun]?s|secs?|seconds)$", "", str(table.header.at(column))
        )
    )


def _named(table: InputTable, name: str | int, width: int) -> int:
    named = [i for i, cell in enumerate(table.header.cells) if str(cell) == str(name)]
    named = named or [i for i, known in enumerate(table.keys) if known == key(name)]
    named = named or [i for i in range(width) if str(i + 1) == str(name)]
    if len(named) != 1:
        raise InputError(
            f"{'several columns are' if named else 'no column is'} called {quote(name)}; "
            f"there are {', '.join(label(table, i) for i in range(width))}"
        )
    return named[0]


def _weights(table: InputTable, free: list[int], *, is_pair: bool) -> int | None:
    """A name that could mean something else gets a notice."""
    vague = {"weight", "weights", "n"} if is_pair else {"weight", "weights"}
    found = [i for i in free if table.keys[i : i + 1] and table.keys[i] in _COUNTS | vague]
    if len(found) > 1:
        raise InputError("several columns could be the weights; give --weights COLUMN, or none")
    if found and (table.keys[found[0]] in vague or not is_pair):
        table.notice(
            f"the column {label(table, found[0])} was used as the weights of the rows; if it is "
            "something else, give --weights none"
        )
    return found[0] if found else None


def _durations(table: InputTable, free: list[int], cells: list[list[Cell]]) -> int | None:
    """The one column that is alone, or whose name or cells say that it holds durations."""
    if len(free) == 1 and not re.search(r"(?:^|job|task)id$", "".join(table.keys[free[0] :][:1])):
        return free[0]
    names = {i: table.header.at(i) for i in free if any(map(is_value, cells[i]))}
    names = {i: name for i, name in names.items() if not any(map(is_moment, cells[i]))}
    timed = [
        i for i in names if any(map(carries_a_unit, cells[i])) and not _is_other_time(names[i])
    ]
    timed = [i for i in timed if 2 * sum(map(carries_a_unit, cells[i])) > len(cells[i])]
    named = [i for i, name in names.items() if _says_duration(name)]
    if {key(names[i]) for i in named} == {"elapsed", "elapsedraw"}:  # Slurm says it twice
        named = named[:1]
    # In a bare "time", 14:30:00 is as likely to be a time of day.
    found = named or [i for i in timed if key(names[i]) != "time" or "jobid" in table.keys]
    return found[0] if len(found) == 1 else None


def job_blocks(table: InputTable) -> Iterator[Block]:
    """The rows under the header, without comments, a job's steps, and summaries at the end."""
    only_jobs, comments, steps, held = _job_filter(table), 0, 0, None
    for block in table.blocks():
        lines, rows = block
        if "#" in (firsts := "".join(map(str, map(itemgetter(0), rows)))) or "(" in firsts:
            kept = [i for i, row in enumerate(rows) if not _is_aside(row)]
            comments += sum(str(row[0])[:1] == "#" for row in rows if _is_aside(row))
            lines, rows = [lines[i] for i in kept], [rows[i] for i in kept]
        if only_jobs:
            kept = only_jobs(rows)
            steps += len(rows) - len(kept)
            lines, rows = [lines[i] for i in kept], [rows[i] for i in kept]
        if held and len(rows) < 20:  # a summary may begin in one block and end in the next
            lines, rows, held = [*held.lines, *lines], held.rows + rows, None
        if held:
            yield held
        held = Block(lines, rows) if rows else None
    if held:
        yield _without_summary(table, held)
    if comments:
        table.notice(f"left out {counted(comments, 'line')} of comments, which begin with #")
    if steps:
        table.notice(f"left out {counted(steps, 'step')}, which sacct lists beside their jobs")


def _job_filter(table: InputTable) -> Callable[[list[list[Cell]]], list[int]] | None:
    """For Slurm's logs: a function from rows to the places of those that are jobs."""
    keys = table.keys
    ids = next((keys.index(name) for name in ("jobid", "jobidraw") if name in keys), None)
    if (
        ids is not None
        and table.grid.delimiter
        and all("." in str(r.at(ids)) for r in sample(table))
    ):
        ids = None  # pandas has made floats of them
    names = keys.index("jobname") if "jobname" in keys and "elapsed" in "".join(keys) else None
    if ids is None and names is None:
        return None

    def jobs(rows: list[list[Cell]]) -> list[int]:
        found = [] if ids is None else cells_at(rows, ids)
        kept = [i for i, job in enumerate(found) if "." not in str(job)]
        if names is None or (found and "+" not in "".join(map(str, found))):
            return kept
        called = cells_at(rows, names)  # where IDs are missing or cut short
        return [
            i for i in (kept if found else range(len(rows))) if called[i] not in ("batch", "extern")
        ]

    return jobs


def cells_at(rows: list[list[Cell]], column: int) -> list[Cell]:
    try:
        return [*map(itemgetter(column), rows)]
    except IndexError:
        return [row[column] if column < len(row) else "" for row in rows]


def _without_summary(table: InputTable, block: Block) -> Block:
    """A label that recurs further up is the name of a job."""
    last = [*map(Row, block.lines[-20:], block.rows[-20:])]
    plain = [Row(line, [0 if is_value(c) else c for c in cells]) for line, cells in last]
    end = len(table.without_footnotes(plain))
    labels = [key(next(cell for cell in row.cells if cell != "")) for row in last[:end]]
    while end > 1 and labels[end - 1] in (SUMMARIES | STATISTICS) - {*labels[: end - 1]}:
        end -= 1
    if not SUMMARIES & {*labels[end:]}:
        end = len(labels)
    for row, name in zip(last[end:], labels[end:], strict=False):
        table.notice(f"line {row.line} was taken for a summary ({name}), and left out")
    count = len(block.rows) - len(last) + end
    return Block(block.lines[:count], block.rows[:count])
