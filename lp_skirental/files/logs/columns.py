"""Which columns of a log matter. The evidence is ranked, and where it runs out we ask.

1. A flag.
2. A field that Slurm documents.
3. A name that says duration, or else a start and an end.
4. A name that only hints at it, or cells that can mean nothing else.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, NoReturn

from ...core.cells import SUMMARIES, is_blank
from ...core.errors import InputError
from ...core.rationals import quote
from ...core.times import SECONDS
from ..tables.grids import Cell
from ..tables.numbers import is_number
from ..tables.reader import InputTable, key
from . import names, slurm, witnesses
from .cells import is_iso, is_moment, is_surely_a_duration, is_value
from .layout import UNREAD, sample
from .rivals import could_be_a_limit_on, find_rivals

_COUNTS = {"probability", "count", "counts", "frequency", "freq", "share", "proportion"}


class LogLayout(NamedTuple):
    """Columns by their place. The durations are in one, or else between a start and an end. Where
    a log has both, the times are a check."""

    duration: int | None
    start: int | None
    end: int | None
    weights: int | None
    ended: int | None
    state: int | None
    order: int | None
    id: int | None
    rivals: list[int]
    """Other columns that could be the durations, if no flag says which they are."""

    def places(self) -> dict[str, int]:
        """Each column to read, by its role."""
        roles = {role: place for role, place in self._asdict().items() if isinstance(place, int)}
        return roles | {f"rival {place}": place for place in self.rivals}


def label(table: InputTable, column: int) -> str:
    name = table.header.at(column)
    return str(column + 1) if name == "" or not table.header.line else quote(str(name))


def choose_columns(table: InputTable, **flags: str | int | None) -> LogLayout:
    """`flags` are the user's column, start, end, weights and ended."""
    rows = sample(table)
    keys = table.keys
    width = max([len(keys), *(len(r.cells) for r in rows if key(r.at(0)) not in SUMMARIES)])
    too_wide = [row for row in rows if len(row.cells) == width > len(keys)]
    if keys and 2 * len(too_wide) > len(rows) and table.grid.delimiter not in (",", ";"):
        raise InputError(UNREAD)
    if keys and too_wide:
        raise InputError(f"line {too_wide[0].line} has {width} cells under {len(keys)} headers")
    no_weights = str(flags["weights"]).lower() == "none" and flags["weights"] is not None
    column, start, end, weights, ended = (
        None if name is None or (flag == "weights" and no_weights) else _named(table, name, width)
        for flag, name in flags.items()
    )
    if (start is None) != (end is None) or (start is not None and column is not None):
        raise InputError("give either --column, or both --start and --end")
    cells = [[row.at(i) for row in rows if not is_blank(row.at(i))] for i in range(width)]
    is_index = bool(
        width > 1
        and table.header.line
        and keys[:1] == [""]
        and all(str(c).isdigit() for c in cells[0])
    )
    first = 1 if is_index else 0
    free = [i for i in range(first, width) if i not in (column, start, end, weights, ended)]
    if weights is None and not no_weights:
        weights = _weights(table, free, is_pair=width - first == 2)
    free = [i for i in free if i != weights]

    def only(pattern: re.Pattern[str]) -> int | None:
        found = [i for i in free if pattern.fullmatch(names.without_unit(table.header.at(i)))]
        return found[0] if len(found) == 1 else None

    def readable(place: int | None) -> int | None:
        is_time = place is not None and all(is_iso(c) or is_number(c) for c in cells[place])
        return place if is_time else None

    began, stopped = only(names.START), only(names.END)
    if stopped is not None and cells[stopped] and set(map(str, cells[stopped])) <= {"0", "1"}:
        stopped = None if names.HAS_ENDED.fullmatch(keys[stopped]) else stopped
    is_given = column is not None or start is not None
    if not is_given:
        column = _durations(table, free, cells)
        if column is not None and not names.says_duration(table.header.at(column)):
            times = readable(began), readable(stopped)
            column = None if _times_say_otherwise(table, column, *times) else column
    if column is None and start is None:
        if began is None or stopped is None:
            _ask_for_a_column(table, width)
        start, end = began, stopped
    elif start is None:
        start = readable(began)
        is_dated = stopped is not None and any(map(is_iso, cells[stopped]))
        end = stopped if is_dated or (start is not None and readable(stopped) is not None) else None
    for i in free if ended is None else ():
        is_a_flag = i < len(keys) and any(
            pattern.fullmatch(keys[i]) for pattern in (names.HAS_ENDED, names.HAS_NOT_ENDED)
        )
        if is_a_flag and i not in (end, column):
            table.notice(f"the column {label(table, i)} is not used; --ended would use it")
    order = readable(only(names.SUBMIT)) if start is None else None
    unused = [i for i in free if i not in (column, start, end)]
    rivals = [] if is_given else find_rivals(table, unused, cells)
    if column is not None and not table.header.line:
        _refuse_a_limit(column, rivals, cells)
    ids = next((i for i in unused if names.ID.fullmatch(key(table.header.at(i)))), None)
    return LogLayout(column, start, end, weights, ended, only(names.STATE), order, ids, rivals)


def _refuse_a_limit(column: int, rivals: list[int], cells: Sequence[list[Cell]]) -> None:
    for rival in rivals:
        if could_be_a_limit_on(cells[column], cells[rival]):
            raise InputError(
                f"the column {column + 1} looks like a time limit, and the column {rival + 1} like "
                "the durations in seconds; pick them with --column, and give --history-unit"
            )


def _ask_for_a_column(table: InputTable, width: int) -> NoReturn:
    listed = ", ".join(label(table, i) for i in range(width))
    limits = [i for i in range(width) if names.is_limit_or_age(table.header.at(i))]
    hint = ""
    if table.header.line and slurm.is_sacct(table.header.cells):
        hint = "; if it has none, ask sacct for Elapsed, as in sacct -P -o JobID,Elapsed,State"
    elif limits:
        hint = f"; {label(table, limits[0])} is a limit or an age, and not how long a job ran"
    elif not table.keys and table.grid.delimiter == ",":
        hint = "; if the commas are decimal marks, add a header"
    raise InputError(
        f"it has the columns {listed}; pick the durations with --column, or give --start and "
        f"--end{hint}"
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


def _durations(table: InputTable, free: list[int], cells: Sequence[list[Cell]]) -> int | None:
    """The one column with the best evidence, if only one has it."""
    titles = {i: table.header.at(i) for i in free}
    others = [i for i in free if key(titles[i]) not in slurm.NO_TIMES]
    others = [i for i in others if not names.is_limit_or_age(titles[i])]
    if len(others) == 1 and (len(free) == 1 or not table.header.line):
        is_an_id = re.search(r"(?:^|job|task)id$", key(titles[others[0]]))
        if len(free) == 1 or not any(map(is_number, cells[others[0]])):
            return (
                None if is_an_id or not any(map(is_value, cells[others[0]] or [0])) else others[0]
            )
    usable = [
        i for i in others if any(map(is_value, cells[i])) and not any(map(is_moment, cells[i]))
    ]
    found = [i for i in usable if names.says_duration(titles[i])]
    if {key(titles[i]) for i in found} == {"elapsed", "elapsedraw"}:  # Slurm says it twice
        found = found[:1]
    if not found:
        found = [i for i in usable if names.hints_at_duration(titles[i])]
        found = found or [
            i
            for i in usable
            if 2 * sum(map(is_surely_a_duration, cells[i])) > len(cells[i])
            and not names.is_other_time(titles[i])
            # In a bare "time", 14:30:00 is as likely to be a time of day.
            and (key(titles[i]) != "time" or "jobid" in table.keys)
        ]
    return found[0] if len(found) == 1 else None


def _times_say_otherwise(
    table: InputTable, column: int, start: int | None, end: int | None
) -> bool:
    """A column that only seems to hold durations gives way to a start and an end, unless the first
    rows bear it out, or the times are numbers of no known unit."""
    if start is None or end is None:
        return False
    readings = witnesses.spans_between(table, start, end)
    if not readings:
        return False
    found, unit = readings[0], names.unit_in(table.header.at(column))
    with suppress(InputError):
        tried = witnesses.compare(table, column, unit, found)
        are_only_dates = found.precision == SECONDS["day"]
        return bool(tried) and not (tried[0].agrees and len(tried) == 1) and not are_only_dates
    return True
