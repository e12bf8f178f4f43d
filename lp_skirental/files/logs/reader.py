"""Past durations, from a log as a scheduler, a database or a spreadsheet exports it."""

import gc
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ...core.atomic import PathLike
from ...core.cells import is_blank
from ...core.errors import InputError
from ...core.rationals import Array, quote
from ...core.times import SECONDS, Seconds, seconds_in, to_unit, unit_named
from ...core.words import counted
from ...planning.logs import Log, Origin, has_ended
from ...problems.policy import exactly_normalised
from ..tables.grids import Cell, Row
from ..tables.reader import InputTable
from ..tables.text import Source, located
from . import cells as log_cells
from .cells import Column, Form, clock_unit, header_unit, read_column
from .layout import LogLayout, cells_at, choose_columns, find_log, job_blocks, label

_RUNNING, _WAITING = ("running", "suspended"), ("pending", "queued")


def load_history(
    path: PathLike,
    *,
    column: str | int | None = None,
    start: str | int | None = None,
    end: str | int | None = None,
    weights: str | int | None = None,
    ended: str | int | None = None,
    unit: str | None = None,
    history_unit: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> list[Any] | dict[Any, Fraction]:
    r"""Read past durations from a log, for `plan`. A column goes by its name, or its number from 1.

    Args:
        path: A table as text, gzip or a workbook, or "-" for standard input.
        column: The durations. It is found unasked if its name or its cells say so, or if it is
            alone.
        start: With `end`, in place of `column`: when each job began.
        end: When each job ended. A job with none is still running.
        weights: The column that says how often each row occurs, or "none".
        ended: The column that says whether each job has ended, as 1 or 0, or yes or no.
        unit: The unit to convert to. Without it, bare numbers stay as they are.
        history_unit: The unit of bare numbers, and of the first part of a clock such as 1:30.
        encoding: The code page of a text file that is not Unicode, such as "cp1250".
        sheet: The sheet of a workbook, by its name or its number from 1.

    Returns:
        The durations in order of time or, with weights, {duration: weight}. A job that is still
        running is an `AtLeast(duration)`.

    Raises:
        InputError: The file cannot be read, or is ambiguous. The message names the line.

    >>> import lp_skirental as ski
    >>> from pathlib import Path
    >>> _ = Path("jobs.txt").write_text("JobID|Elapsed\n5101|00:30:00\n5102|1-02:00:00")
    >>> ski.load_history("jobs.txt", unit="hour")
    [Fraction(1, 2), Fraction(26, 1)]
    """
    columns = {"column": column, "start": start, "end": end, "weights": weights, "ended": ended}
    return read_log(Source(path, encoding, sheet), columns, unit, history_unit).listed()


def read_log(
    source: Source, columns: dict[str, str | int | None], unit: str | None, bare: str | None
) -> Log:
    """In `unit`. `bare` is the unit of numbers that carry none."""
    if bare is not None and (named := unit_named(bare)) is None:
        raise InputError(f"--history-unit is {quote(bare)}; write one of {', '.join(SECONDS)}")
    table, bare = find_log(source), bare and named
    with located(source):
        layout = choose_columns(table, **columns)
        used = (layout.duration, layout.weights) if layout.start is None else layout[1:4]
        table = replace(table, numeric=[i for i in used if i is not None])
        with _without_collection():
            found = _read(table, layout, bare)
        log, missing = _durations(table, layout, found, unit and to_unit(unit), bare)
        if "ended" in found:
            running = found["ended"].values == 0
        elif "state" in found and (found["state"].values == 1).any():
            running = found["state"].values == 1
        else:
            running = found["end"].has("blank") if "end" in found else None
        missing = missing | (found["state"].values == 2 if "state" in found else False)
        weights = None if layout.weights is None else _weights(table, layout, found, missing)
        left_out = int(missing.sum()) + _empty_lines(table, found["line"].values)
        _give_notices(table, layout, left_out)
        origin = log.origin._replace(
            weights=None
            if layout.weights is None
            else f"the column {label(table, layout.weights)}",
            left_out=left_out,
        )
        rows = np.flatnonzero(~missing)
        if (when := found.get("start") or found.get("order")) and not when.has("blank")[rows].any():
            rows = rows[np.argsort(when.values[rows], kind="stable")]
        if not len(rows):
            raise InputError("no row has a duration, so the history is empty")
        return replace(log, weights=weights, running=running, origin=origin).part(rows)


@contextmanager
def _without_collection() -> Iterator[None]:
    """Rows hold no cycles, and looking for some among millions takes as long as reading them."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _read(table: InputTable, layout: LogLayout, bare: str | None) -> dict[str, Column]:
    """Each column that the layout names, and each row's line."""
    numbers, title = table.numbers, table.header.at(layout.duration or 0)
    clock = bare or clock_unit(title) or ("minute" if _is_slurm(table) else header_unit(title))

    def weight(cell: Cell) -> tuple[Form, Seconds]:
        if (amount := numbers.exact(cell, "the weight")) < 0:
            raise InputError(f"the weight is negative, {quote(amount)}; write 0 or more")
        return "number", amount

    def state(cell: Cell) -> tuple[Form, Seconds]:
        word = str(cell).lower()
        return "number", 1 if word in _RUNNING else 2 if word in _WAITING else 0

    readers: dict[str, Callable[[Cell], tuple[Form, Seconds]]] = defaultdict(
        lambda: partial(log_cells.read_moment, numbers=numbers),
        duration=partial(log_cells.read_duration, numbers=numbers, clock=clock),
        weights=weight,
        ended=lambda cell: ("number", int(has_ended(cell))),
        state=state,
    )
    places = {name: place for name, place in layout._asdict().items() if place is not None}
    parts = defaultdict(list)
    for lines, rows in job_blocks(table):
        if table.keys and max(map(len, rows), default=0) > len(table.keys):
            row = next(
                Row(*pair) for pair in zip(lines, rows, strict=True) if pair[1][len(table.keys) :]
            )
            with located(f"line {row.line}"):
                raise InputError(f"it has {len(row.cells)} cells under {len(table.keys)} headers")
        parts["line"].append(Column(np.array(lines), {}))
        for name, place in places.items():
            cells = cells_at(rows, place)
            if name == "weights" and place in table.in_percent:
                cells = [table.record(row)[table.keys[place]] for row in map(Row, lines, rows)]
            if name == "end" and layout.start is None:  # it only says whether the job has ended
                blank = {cell for cell in {*cells} if len(str(cell)) < 9 and is_blank(cell)}
                are_blank = np.array([cell in blank for cell in cells])
                parts[name].append(Column(are_blank, {"blank": are_blank}))
                continue
            parts[name].append(
                read_column(cells, lines, readers[name], quick=name not in ("ended", "state"))
            )
    if not parts:
        raise InputError("there are no rows under the header, so the history is empty")
    found = {name: log_cells.joined(columns) for name, columns in parts.items()}
    if "ended" in found:
        _refuse_blanks(found, "ended", "whether the job ended is missing; write 1 or 0")
    return found


def _is_slurm(table: InputTable) -> bool:
    return bool({"JobID", "JobIDRaw", "JobName"} & {*table.header.cells})


def _refuse_blanks(found: dict[str, Column], name: str, message: str) -> None:
    has_duration = ~(found.get("duration") or found["start"]).has("blank")
    if (blank := found[name].has("blank") & has_duration).any():
        raise InputError(f"line {found['line'].values[blank.argmax()]}: {message}")


def _durations(
    table: InputTable,
    layout: LogLayout,
    found: dict[str, Column],
    unit: str | None,
    bare: str | None,
) -> tuple[Log, Array]:
    """Converted to `unit`, and which rows have none."""
    place = layout.duration if layout.start is None else layout.start
    titled = header_unit(table.header.at(place or 0))
    if bare and titled and bare != titled:
        table.notice(f"the header says {titled}s, but --history-unit says {bare}s, which was used")
    if layout.start is None or layout.end is None:
        column, bare = found["duration"], bare or titled
        name = f"the column {label(table, place or 0)}"
    else:
        column, epoch = _between(table, found)
        name = f"{label(table, layout.end)} minus {label(table, layout.start)}"
        bare = bare or titled or epoch
        if column.has("number").any() and not bare:
            _mind_bare_times(table, found["start"], unit)
    is_bare, is_timed = column.has("number"), column.has("seconds")
    if unit is None and (is_timed.any() or (layout.start is not None and bare and not titled)):
        raise InputError(f"{name} holds times, so give --unit, the unit that your prices are for")
    if is_bare.any() and is_timed.any() and not bare and column.values[is_bare].any():
        line = found["line"].values[(is_bare & column.values.astype(bool)).argmax()]
        raise InputError(f"line {line} has no unit, though others have; give --history-unit")
    if unit and bare and not is_timed.any() and unit not in SECONDS:
        table.notice(f"the header says {bare}s, but the durations were read in the unit {unit}")
        bare = None
    unit, ticks, tick = unit or bare, column.values, Fraction(1)
    if unit and is_timed.any():
        tick /= seconds_in(unit)
        if is_bare.any():
            ticks = np.where(is_bare, ticks.astype(object) * SECONDS[bare or unit], ticks)
    elif unit and bare:
        tick = Fraction(SECONDS[bare], SECONDS[unit])
    origin = Origin(name, unit, bare if is_bare.any() and bare != unit else None)
    return Log(ticks, tick, origin=origin), column.has("blank")


def _between(table: InputTable, found: dict[str, Column]) -> tuple[Column, str | None]:
    """End minus start and, if they are numbers since 1970, their unit."""
    start, end = found["start"], found["end"]
    if len(forms := {*start.forms, *end.forms} - {"blank"}) > 1:
        raise InputError(f"the times mix the forms {' and '.join(sorted(forms))}; use one")
    has_start, has_end = ~start.has("blank"), ~end.has("blank")
    if not len(known := np.append(start.values[has_start], end.values[has_end])):
        raise InputError("no row has a start, so the history is empty")
    if not has_end.any():
        raise InputError("no row has an end, so no duration is known")
    if (has_start & ~has_end).any():
        table.notice("a job with no end counts as still running at the latest time in the log")
    spans = np.where(has_start, np.where(has_end, end.values, known.max()) - start.values, 0)
    if (spans < 0).any():
        line = found["line"].values[(spans < 0).argmax()]
        raise InputError(f"line {line}: the end is before the start; correct it, or delete the row")
    form: Form = "number" if forms == {"number"} else "seconds"
    epoch = log_cells.epoch_unit(known) if form == "number" else None
    return Column(spans, {form: has_start, "blank": ~has_start}), epoch


def _mind_bare_times(table: InputTable, start: Column, unit: str | None) -> None:
    moments = start.values[start.has("number")]
    if 32_000 < moments.min() <= moments.max() < 60_000:  # the years 1988 to 2064
        raise InputError(
            "the times could be a spreadsheet's dates, which count days; give --history-unit"
        )
    table.notice(f"the times have no unit, and were read in the unit {unit or 'day'}")


def _weights(
    table: InputTable, layout: LogLayout, found: dict[str, Column], missing: Array
) -> Array:
    _refuse_blanks(found, "weights", "the weight is missing; write one, or give --weights none")
    amounts = [*map(Fraction, np.where(missing, 0, found["weights"].values).tolist())]
    if not (whole := sum(amounts)):
        raise InputError("every weight is 0, so the history is empty")
    if table.keys[layout.weights or 0 :][:1] == ["probability"]:
        amounts = exactly_normalised(amounts)
    elif any(amount.denominator > 1 for amount in amounts):
        amounts = [amount / whole for amount in amounts]
    return np.array(amounts, dtype=object)


def _give_notices(table: InputTable, layout: LogLayout, missing: int) -> None:
    title = str(table.header.at(layout.duration or 0)).lower()
    is_titled = any(
        str(row.cells[0])[:1] != "#" for row in table.head if row.line < table.header.line
    )
    if is_titled or re.search(r"\d", title.removeprefix("0")):
        table.notice(f"line {table.header.line}, {quote(title)}, was taken for the header")
    if missing:
        table.notice(f"left out {counted(missing, 'row')} with no duration")
    if not table.keys and str(table.head[0].at(0)) == "0":
        table.notice(
            "the first line, 0, was read as a duration; if it is pandas' header, delete it"
        )


def _empty_lines(table: InputTable, lines: Array) -> int:
    """In a file of one column, an empty cell is an empty line."""
    first = table.header.line + 1 if table.keys and table.grid.delimiter != "|" else int(lines[0])
    if len(table.keys) > 1 or not (gaps := int(lines[-1]) + 1 - first - len(lines)):
        return 0
    return gaps + len(lines) - sum(first <= row.line <= int(lines[-1]) for row in table.rows())
