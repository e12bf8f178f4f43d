"""Jobs that stand on several lines of a log."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...core.rationals import Array
from ...core.words import counted
from ..tables.grids import Cell
from ..tables.reader import InputTable
from .cells import Column


def read_ids(cells: Sequence[Cell]) -> Column:
    """As their hashes, which take less room. An ID that sacct has cut short counts as blank."""
    blank = np.array([str(cell)[-1:] in ("", "+") for cell in cells], dtype=bool)
    return Column(np.fromiter(map(hash, map(str, cells)), np.int64), {"blank": blank})


def lesser_parts(
    table: InputTable, parts: Iterable[list[int]], lines: Array, ticks: Array, running: Array
) -> Array:
    """A job in several parts lasts as long as its longest, and runs on while any of them does.
    Returns which rows are the other parts."""
    lesser = np.zeros(len(lines), dtype=bool)
    for part_lines in parts:
        rows = np.searchsorted(lines, part_lines)
        lesser[rows], running[rows] = True, running[rows].any()
        lesser[rows[ticks[rows].argmax()]] = False
    if lesser.any():
        table.notice(f"{counted(int(lesser.sum()), 'part')} such as 10+1 counted with their jobs")
    return lesser


def before_resizing(table: InputTable, ids: Column, resized: Array, ticks: Array) -> Array:
    """Slurm begins a new line when a job changes its size. Each earlier duration is added to that
    of the next line with the same ID, in `ticks`. Returns which rows were added."""
    added = np.zeros(len(ticks), dtype=bool)
    latest: dict[int, int] = {}
    concerned = np.isin(ids.values, ids.values[resized]) & ~ids.has("blank")
    for row in np.flatnonzero(concerned).tolist():
        earlier = latest.get(ids.values[row])
        if earlier is not None and resized[earlier]:
            ticks[row] += ticks[earlier]
            added[earlier] = True
        latest[ids.values[row]] = row
    if added.any():
        table.notice(
            f"{counted(int(added.sum()), 'line')} with the state RESIZING counted as the earlier "
            "part of the next line with the same ID"
        )
    return added


def mind_repeated_ids(table: InputTable, ids: Column, kept: Array) -> None:
    known = np.sort(ids.values[kept & ~ids.has("blank")])
    repeats = int((known[1:] == known[:-1]).sum())
    if repeats:
        table.notice(
            f"{counted(repeats, 'line')} with the ID of an earlier line counted as further jobs"
        )
