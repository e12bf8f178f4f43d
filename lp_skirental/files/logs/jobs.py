"""Which rows of a log are jobs, and not comments, steps or summaries."""

from collections import defaultdict
from collections.abc import Iterator
from operator import itemgetter

from ...core.cells import STATISTICS, SUMMARIES
from ...core.words import counted
from ..tables.grids import Block, Cell, Row
from ..tables.reader import InputTable, key
from . import slurm
from .cells import is_value
from .layout import is_aside, sample


class Jobs:
    """The rows under the header that are jobs, a block at a time."""

    def __init__(self, table: InputTable) -> None:
        self.table, keys = table, table.keys
        self.parts: dict[str, list[int]] = defaultdict(list)
        """Once all is read: the lines of each job in several parts, such as 10+0 and 10+1."""
        self._ids = next((keys.index(name) for name in slurm.IDS if name in keys), None)
        if self._ids is not None and table.grid.delimiter:
            ids = [str(row.at(self._ids)) for row in sample(table)]
            if all(job.endswith(".0") for job in ids):  # pandas has made floats of them
                self._ids = None
        is_slurms = slurm.is_sacct(table.header.cells) or "elapsed" in "".join(keys)
        self._names = keys.index("jobname") if "jobname" in keys and is_slurms else None
        self._only_of_jobs = [keys.index(name) for name in slurm.ONLY_OF_JOBS if name in keys]
        self._last_job, self._doubts = "", 0

    def __iter__(self) -> Iterator[Block]:
        comments, steps, held = 0, 0, None
        for lines, rows in self.table.blocks():
            firsts = "".join(map(str, map(itemgetter(0), rows)))
            if any(sign in firsts for sign in "#;("):
                kept = [i for i, row in enumerate(rows) if not is_aside(row)]
                comments += sum(str(row[0])[:1] != "(" for row in rows if is_aside(row))
                lines = [lines[i] for i in kept]
                rows = [rows[i] for i in kept]
            if self._ids is not None or self._names is not None:
                kept = self._without_steps(Block(lines, rows))
                steps += len(rows) - len(kept)
                lines = [lines[i] for i in kept]
                rows = [rows[i] for i in kept]
            if held and len(rows) < 20:  # a summary may begin in one block and end in the next
                lines, rows, held = [*held.lines, *lines], held.rows + rows, None
            if held:
                yield held
            held = Block(lines, rows) if rows else None
        if held:
            yield _without_summary(self.table, held)
        if comments:
            self.table.notice(
                f"left out {counted(comments, 'line')} of comments, which begin with # or ;"
            )
        if steps:
            self.table.notice(
                f"left out {counted(steps, 'step')}, which sacct lists beside their jobs"
            )
        if self._doubts:
            self.table.notice(
                f"{counted(self._doubts, 'row')} with an ID cut short counted as jobs, though they "
                "could be steps; sacct -P or sacct -X leaves no doubt"
            )

    def _without_steps(self, block: Block) -> list[int]:
        if self._ids is None:
            called = cells_at(block.rows, self._names or 0)
            return [i for i, name in enumerate(called) if name not in slurm.STEP_NAMES]
        ids = list(map(str, cells_at(block.rows, self._ids)))
        kept = [i for i, job in enumerate(ids) if "." not in job]
        if "+" not in "".join(ids):
            self._last_job = ids[kept[-1]] if kept else self._last_job
            return kept
        jobs = []
        for i in kept:
            row = Row(block.lines[i], block.rows[i])
            if not (ids[i].endswith("+") and self._is_a_step(ids[i], row)):
                jobs.append(i)
                self._last_job = ids[i]
                part = slurm.PART.fullmatch(ids[i])
                if part:
                    self.parts[part[1]].append(row.line)
        return jobs

    def _is_a_step(self, cut_id: str, row: Row) -> bool:
        """sacct has cut the ID off before any point."""
        if self._names is not None and row.at(self._names) in slurm.STEP_NAMES:
            return True
        if not self._last_job.startswith(cut_id[:-1]):
            return False
        if self._only_of_jobs:
            return all(row.at(column) == "" for column in self._only_of_jobs)
        self._doubts += self._last_job == cut_id
        return self._last_job != cut_id


def cells_at(rows: list[list[Cell]], column: int) -> list[Cell]:
    try:
        return list(map(itemgetter(column), rows))
    except IndexError:
        return [row[column] if column < len(row) else "" for row in rows]


def _without_summary(table: InputTable, block: Block) -> Block:
    """A label that recurs further up is the name of a job."""
    last = list(map(Row, block.lines[-20:], block.rows[-20:]))
    plain = [Row(line, [0 if is_value(c) else c for c in cells]) for line, cells in last]
    end = len(table.without_footnotes(plain))
    labels = [key(next(cell for cell in row.cells if cell != "")) for row in last[:end]]
    while end > 1 and labels[end - 1] in (SUMMARIES | STATISTICS) - set(labels[: end - 1]):
        end -= 1
    if not SUMMARIES & set(labels[end:]):
        end = len(labels)
    for row, name in zip(last[end:], labels[end:], strict=False):
        table.notice(f"line {row.line} was taken for a summary ({name}), and left out")
    count = len(block.rows) - len(last) + end
    return Block(block.lines[:count], block.rows[:count])
