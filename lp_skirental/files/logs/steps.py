"""The steps that `sacct` lists under each job. A line is left out only if it is surely a step."""

from collections import defaultdict

from ...core.words import counted
from ..tables.grids import Block, Row
from ..tables.reader import InputTable
from . import slurm
from .cells import cells_at
from .layout import sample


class Steps:
    """Tells jobs from steps, a block of lines at a time."""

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
        self._only_of_jobs = [
            keys.index(name) for name in slurm.ONLY_OF_JOBS if name in keys and is_slurms
        ]
        self._has_jobs = self._has_steps = False
        self._last_job = ""
        self._awaited: set[str] = set()
        """The named steps that the last job may still have."""
        self._left_out = self._doubts = 0

    def jobs_in(self, block: Block) -> Block:
        if self._ids is not None:
            kept = self._by_id(block, self._ids)
        elif self._only_of_jobs:
            kept = self._by_empty_cells(block)
        elif self._names is not None:
            kept = self._by_name(block, self._names)
        else:
            return block
        self._left_out += len(block.rows) - len(kept)
        return Block([block.lines[i] for i in kept], [block.rows[i] for i in kept])

    def give_notices(self) -> None:
        if self._left_out:
            self.table.notice(
                f"left out {counted(self._left_out, 'step')}, which sacct lists beside their jobs"
            )
        if self._doubts:
            self.table.notice(
                f"{counted(self._doubts, 'line')} counted as jobs, though they could be steps of "
                "Slurm jobs; sacct -X lists no steps"
            )

    def _by_id(self, block: Block, column: int) -> list[int]:
        ids = list(map(str, cells_at(block.rows, column)))
        self._has_steps = self._has_steps or slurm.lists_steps([self._last_job, *ids])
        kept = [i for i, job in enumerate(ids) if "." not in job or not slurm.STEP.fullmatch(job)]
        if not self._has_steps:
            self._doubts += len(ids) - len(kept)
            kept = list(range(len(ids)))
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
        if not self._last_job.startswith(cut_id[:-1]):
            return False
        if self._only_of_jobs:
            return self._lacks_what_jobs_have(row)
        if self._names is not None and row.at(self._names) in slurm.STEP_NAMES:
            return True
        if self._last_job == cut_id:
            self._doubts += 1
        return self._last_job != cut_id

    def _lacks_what_jobs_have(self, row: Row) -> bool:
        return all(row.at(column) == "" for column in self._only_of_jobs)

    def _by_empty_cells(self, block: Block) -> list[int]:
        """In another program's table, a job may just lack its user."""
        header = self.table.header.cells
        is_as_printed = "Elapsed" in header and self.table.grid.delimiter != ","
        is_sure = is_as_printed or slurm.is_sacct(header)
        kept = []
        for i, row in enumerate(map(Row, block.lines, block.rows)):
            is_named = self._names is not None and row.at(self._names) in slurm.STEP_NAMES
            if not self._lacks_what_jobs_have(row):
                self._has_jobs = True
            elif self._has_jobs and (is_sure or is_named):
                continue
            elif self._has_jobs:
                self._doubts += 1
            kept.append(i)
        return kept

    def _by_name(self, block: Block, column: int) -> list[int]:
        """A job has at most one step called batch, and one called extern. "interactive" is the name
        of a step too, but also of many jobs."""
        kept = []
        for i, name in enumerate(map(str, cells_at(block.rows, column))):
            if name in self._awaited:
                self._awaited.remove(name)
                continue
            kept.append(i)
            if name in slurm.STEP_NAMES:
                self._doubts += 1
            else:
                self._awaited = {"batch", "extern"}
        return kept
