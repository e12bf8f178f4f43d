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
from ...core.errors import InputError
from ...core.rationals import Array, quote
from ...core.times import SECONDS, Seconds, to_unit, unit_named
from ...core.words import counted, names
from ...planning.logs import Log, has_ended
from ...problems.policy import exactly_normalised
from ..tables.grids import Cell, Row
from ..tables.reader import InputTable, key
from ..tables.text import Source, located
from . import cells as log_cells
from . import repeats, slurm
from .cells import Column, Form, cells_at, read_column
from .columns import LogLayout, choose_columns, label
from .durations import Durations
from .jobs import jobs_of
from .layout import find_log
from .names import HAS_NOT_ENDED, clock_unit, unit_in
from .rivals import median_of
from .slurm import Fate
from .steps import Steps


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
        ended: The column that says whether each job has ended, as 1 or 0, or yes or no. One that
            is called censored or running says the opposite.
        unit: The unit to convert to. Without it, bare numbers stay as they are.
        history_unit: The unit of bare numbers, and of the first part of a clock such as 1:30.
        encoding: The code page of a text file that is not Unicode, such as "cp1250".
        sheet: The sheet of a workbook, by its name or its number from 1.

    Returns:
        The durations in order of time or, with weights, {duration: weight}. A job that is still
        running, or was stopped by a limit, is an `AtLeast(duration)`.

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
    named = None if bare is None else unit_named(bare)
    if bare is not None and named is None:
        raise InputError(f"--history-unit is {quote(bare)}; write one of {', '.join(SECONDS)}")
    table = find_log(source)
    bare = named
    with located(source):
        layout = choose_columns(table, **columns)
        used = [layout.start, layout.end] if layout.duration is None else [layout.duration]
        table = replace(table, numeric=[i for i in (*used, layout.weights) if i is not None])
        with _without_collection():
            steps = Steps(table)
            found, unknown_states = _read(table, layout, steps, bare)
        title = table.header.at(layout.duration or 0)
        is_certain = columns["column"] is not None or title in ("Elapsed", "ElapsedRaw")
        durations = Durations(table, layout, found, unit and to_unit(unit), bare, is_certain)
        log, missing = durations.converted()
        fates = found["state"].values if "state" in found else np.zeros(len(log), dtype=int)
        lines, merged = found["line"].values, np.zeros(len(log), dtype=bool)
        if "id" in found:
            merged = repeats.before_resizing(table, found["id"], fates == Fate.RESIZED, log.ticks)
        never_began = np.isin(fates, (Fate.STOPPED, Fate.CALLED_OFF)) & (log.ticks == 0)
        missing = missing | (fates == Fate.WAITING) | never_began
        running = _unfinished(found, fates, durations.have_no_end)
        weights = None if layout.weights is None else _weights(table, layout, found, missing)
        left_out = int(missing.sum()) + _empty_lines(table, lines)
        _give_notices(table, layout, left_out)
        merged |= repeats.lesser_parts(table, steps.parts.values(), lines, log.ticks, running)
        kept = ~missing & ~merged
        if "id" in found:
            repeats.mind_repeated_ids(table, found["id"], kept)
        if "ended" not in found:
            _mind_states(table, unknown_states, kept & ~running & (fates == Fate.UNKNOWN))
        _mind_rivals(table, layout, found, kept)
        rows = np.flatnonzero(kept)
        if not len(rows):
            raise InputError("no row has a duration, so the history is empty")
        stopped = int((running & (fates == Fate.STOPPED))[rows].sum())
        if stopped:
            table.notice(
                f"{counted(stopped, 'job')} stopped by a time limit, a preemption or a failed node "
                "counted as lasting at least so long, as running jobs do"
            )
        when = found.get("start") or found.get("order")
        is_dated = False
        if when and not (when.has("blank") | when.has("other"))[rows].any():
            rows = rows[np.argsort(when.values[rows], kind="stable")]
            is_dated = 2 * int(np.count_nonzero(np.diff(when.values[rows]))) >= len(rows)
        weighed = None if layout.weights is None else f"the column {label(table, layout.weights)}"
        origin = log.origin._replace(
            weights=weighed, left_out=left_out, stopped=stopped, is_dated=is_dated
        )
        return replace(log, weights=weights, running=running, origin=origin).part(rows)


def _unfinished(found: dict[str, Column], fates: Array, have_no_end: Array | None) -> Array:
    """A flag decides. Without one, any sign will do."""
    if "ended" in found:
        return np.asarray(found["ended"].values == 0)
    return np.isin(fates, (Fate.RUNNING, Fate.RESIZED, Fate.STOPPED)) | (
        have_no_end is not None and have_no_end
    )


def _mind_states(table: InputTable, unknown: list[str], rows: Array) -> None:
    if rows.any():
        table.notice(
            f"{counted(int(rows.sum()), 'job')} with a state that we do not know "
            f"({names(unknown)}) counted as finished; --ended names a column that says which jobs "
            "have ended"
        )


def _mind_rivals(
    table: InputTable, layout: LogLayout, found: dict[str, Column], rows: Array
) -> None:
    for place in layout.rivals:
        median = median_of(table.header.at(place), found[f"rival {place}"], rows)
        if median is not None:
            table.notice(
                f"the column {label(table, place)}, whose median is {median}, could also be the "
                "durations; --column chooses"
            )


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


def _read(
    table: InputTable, layout: LogLayout, steps: Steps, bare: str | None
) -> tuple[dict[str, Column], list[str]]:
    """Each column that the layout names, with each row's line; and the states that are unknown."""
    numbers = table.numbers
    title = table.header.at(layout.duration or 0)
    is_slurms = slurm.is_sacct(table.header.cells)
    clock = bare or clock_unit(title) or ("minute" if is_slurms else unit_in(title))
    flag = "" if layout.ended is None else key(table.header.at(layout.ended))
    is_turned = bool(HAS_NOT_ENDED.fullmatch(flag))
    if is_turned:
        name = label(table, layout.ended or 0)
        table.notice(f"in the column {name}, 1 or yes was read as a job that has not ended")

    def weight(cell: Cell) -> tuple[Form, Seconds]:
        amount = numbers.exact(cell, "the weight")
        if amount < 0:
            raise InputError(f"the weight is negative, {quote(amount)}; write 0 or more")
        return "number", amount

    def moment(cell: Cell) -> tuple[Form, Seconds]:
        try:
            return log_cells.read_moment(cell, numbers)
        except InputError:
            if layout.duration is None:
                raise
            return "other", 0  # beside a column of durations, we can do without it

    def rival(cell: Cell) -> tuple[Form, Seconds]:
        try:
            return log_cells.read_duration(cell, numbers, clock)
        except InputError:
            return "other", 0

    def state(cell: Cell) -> tuple[Form, Seconds]:
        fate = slurm.fate_of(cell)
        if fate is None:
            unknown_states.add(str(cell))
        return "number", int(Fate.UNKNOWN if fate is None else fate)

    unknown_states: set[str] = set()
    readers: dict[str, Callable[[Cell], tuple[Form, Seconds]]] = defaultdict(
        lambda: rival,
        duration=partial(log_cells.read_duration, numbers=numbers, clock=clock),
        start=moment,
        end=moment,
        order=moment,
        weights=weight,
        ended=lambda cell: ("number", int(has_ended(cell) != is_turned)),
        state=state,
    )
    places = layout.places()
    parts = defaultdict(list)
    for lines, rows in jobs_of(table, steps):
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
            if name == "id":
                parts[name].append(repeats.read_ids(cells))
            else:
                quick = name not in ("ended", "state")
                parts[name].append(read_column(cells, lines, readers[name], quick=quick))
    if not parts:
        raise InputError("there are no rows under the header, so the history is empty")
    found = {name: log_cells.joined(columns) for name, columns in parts.items()}
    if "ended" in found:
        _refuse_blanks(found, "ended", "whether the job ended is missing; write 1 or 0")
    return found, sorted(unknown_states)


def _refuse_blanks(found: dict[str, Column], name: str, message: str) -> None:
    has_duration = ~(found.get("duration") or found["start"]).has("blank")
    blank = found[name].has("blank") & has_duration
    if blank.any():
        raise InputError(f"line {found['line'].values[blank.argmax()]}: {message}")


def _weights(
    table: InputTable, layout: LogLayout, found: dict[str, Column], missing: Array
) -> Array:
    _refuse_blanks(found, "weights", "the weight is missing; write one, or give --weights none")
    amounts = list(map(Fraction, np.where(missing, 0, found["weights"].values).tolist()))
    whole = sum(amounts)
    if not whole:
        raise InputError("every weight is 0, so the history is empty")
    if table.keys[layout.weights or 0 :][:1] == ["probability"]:
        amounts = exactly_normalised(amounts)
    elif any(amount.denominator > 1 for amount in amounts):
        amounts = [amount / whole for amount in amounts]
    return np.array(amounts, dtype=object)


def _give_notices(table: InputTable, layout: LogLayout, missing: int) -> None:
    title = str(table.header.at(layout.duration or 0)).lower()
    is_titled = any(
        str(row.cells[0])[:1] not in ("#", ";")
        for row in table.head
        if row.line < table.header.line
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
    gaps = int(lines[-1]) + 1 - first - len(lines)
    if len(table.keys) > 1 or not gaps:
        return 0
    return gaps + len(lines) - sum(first <= row.line <= int(lines[-1]) for row in table.rows())
