"""What the times in a log's first lines say of a column of durations.

Times that we would not take as the start and the end can still bear a column out, or contradict it.
They may have no header, or be dates such as 3/4/2025. Nothing is guessed: every reading is tried.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import partial
from itertools import permutations
from typing import Any

import numpy as np

from ...core.cells import is_blank
from ...core.errors import InputError
from ..tables.grids import Cell
from ..tables.reader import InputTable
from . import spans
from .cells import Column, is_iso, is_moment, read_column, read_duration, read_moment
from .layout import sample
from .names import unit_in
from .spans import Comparison, Spans

_DATES = "%m/%d/%Y", "%d/%m/%Y", "%m/%d/%y", "%d/%m/%y"
_CLOCKS = " %H:%M", " %H:%M:%S", " %I:%M %p", " %I:%M:%S %p", ""
_MOST_COLUMNS = 5


def spans_between(table: InputTable, start: int, end: int) -> list[Spans]:
    """One for each way to read the dates of the two columns."""
    rows = sample(table)
    lines = np.array([row.line for row in rows])
    unit = unit_in(table.header.at(start))
    times = [[row.at(place) for row in rows] for place in (start, end)]
    are_plain = not any(is_moment(cell) and not is_iso(cell) for cell in times[0] + times[1])
    readings = [times] if are_plain else [_year_first(times, date) for date in _DATES]
    found = []
    for reading in readings:
        with suppress(InputError):
            began, ended = (_read(table, [start, end], cells, read_moment) for cells in reading)
            found.append(spans.between(began, ended, lines, unit, lambda message: None))
    return found


def compare(table: InputTable, column: int, unit: str | None, found: Spans) -> list[Comparison]:
    cells = [row.at(column) for row in sample(table)]
    durations = _read(table, [column], cells, partial(read_duration, clock=unit))
    return spans.compare(durations, unit, found)


def comparisons(table: InputTable, column: int, unit: str | None) -> Iterator[list[Comparison]]:
    """Of the column with each pair of columns that could be a start and an end."""
    rows = sample(table)
    times = []
    for place in range(max((len(row.cells) for row in rows), default=0)):
        cells = [row.at(place) for row in rows if not is_blank(row.at(place))]
        if cells and all(is_moment(cell) or spans.is_recent(cell) for cell in cells):
            times.append(place)
    for start, end in permutations(times[:_MOST_COLUMNS], 2):
        for found in spans_between(table, start, end):
            with suppress(InputError):
                yield compare(table, column, unit, found)


def _read(
    table: InputTable, places: list[int], cells: list[Cell], reader: Callable[..., Any]
) -> Column:
    numbers = replace(table, numeric=places).numbers
    return read_column(cells, range(len(cells)), partial(reader, numbers=numbers), quick=False)


def _year_first(columns: list[list[Cell]], date: str) -> list[list[Cell]]:
    def turned(cell: Cell) -> Cell:
        for clock in _CLOCKS:
            with suppress(ValueError):
                return datetime.strptime(str(cell).replace(".", "/"), date + clock).isoformat()
        return cell

    return [list(map(turned, cells)) for cells in columns]
