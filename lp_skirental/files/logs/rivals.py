"""Other columns that could be the durations. Where we chose, the user is told of them."""

from collections.abc import Sequence

import numpy as np

from ...core.errors import InputError
from ...core.rationals import Array
from ...core.times import SECONDS, parse_duration
from ..tables.grids import Cell
from ..tables.numbers import is_number
from ..tables.reader import InputTable, key
from . import names, slurm
from .cells import Column, is_moment, is_surely_a_duration, is_value


def find_rivals(table: InputTable, free: list[int], cells: Sequence[list[Cell]]) -> list[int]:
    """`cells` are those of each column in the first lines, less the blank ones."""
    found = []
    for place in free:
        title, column = table.header.at(place), cells[place]
        if key(title) in slurm.NO_TIMES or names.is_other_time(title):
            continue
        if any(map(is_moment, column)) or 2 * sum(map(is_value, column)) <= len(column):
            continue
        is_said_twice = key(title) == "elapsedraw" and "elapsed" in table.keys
        is_unnamed = not table.header.line and place > 0  # the first column is for an ID
        are_durations = 2 * sum(map(is_surely_a_duration, column)) > len(column)
        if (names.hints_at_duration(title) or is_unnamed or are_durations) and not is_said_twice:
            found.append(place)
    return found


def could_be_a_limit_on(clocks: list[Cell], numbers: list[Cell]) -> bool:
    """Whether a column of round durations, which recur, bounds a column of seconds."""
    if len(clocks) != len(numbers) or len(set(clocks)) >= len(set(numbers)):
        return False
    if not all(str(cell).isdecimal() for cell in numbers) or any(map(is_number, clocks)):
        return False
    try:
        limits = [parse_duration(str(cell), "minute") for cell in clocks]
    except InputError:
        return False
    return all(
        limit is not None and limit % 900 == 0 and float(seconds) <= limit + 60
        for limit, seconds in zip(limits, numbers, strict=True)
    )


def median_of(title: Cell, column: Column, rows: Array) -> str | None:
    """With its unit, if that is known."""
    timed, bare = (column.values[rows & column.has(form)] for form in ("seconds", "number"))
    if not len(timed) and not len(bare):
        return None
    if len(bare) > len(timed):
        median, unit = float(np.median(bare.astype(float))), names.unit_in(title)
    else:
        seconds = float(np.median(timed.astype(float)))
        unit = next((u for u in ("day", "hour", "minute") if seconds >= 2 * SECONDS[u]), "second")
        median = seconds / SECONDS[unit]
    text = np.format_float_positional(median, 4, fractional=False, trim="-")
    return text if unit is None else f"{text} {unit}s"
