"""What Slurm documents of `sacct`: its fields, its states and its job IDs. The facts are from the
manual page sacct(1). Fields go by the `key` of their names."""

import re
from collections.abc import Sequence
from enum import IntEnum

from ..tables.grids import Cell

UNITS = {
    "elapsedraw": "second", "cputimeraw": "second", "resvcpuraw": "second",
    "plannedcpuraw": "second", "timelimitraw": "minute",
}  # fmt: skip
"""The fields that are bare numbers of some unit of time."""

NO_TIMES = {
    "jobid", "jobidraw", "jobname", "state", "exitcode", "derivedexitcode", "reqmem", "maxrss",
    "averss", "maxvmsize", "avevmsize", "alloccpus", "ncpus", "nnodes", "ntasks", "priority",
}  # fmt: skip
IDS = ("jobid", "jobidraw")
FREE_TEXT = {
    "jobname", "comment", "admincomment", "systemcomment", "constraints", "submitline", "workdir",
    "extra", "name", "command", "description", "note", "notes",
}  # fmt: skip
"""These may hold a |, which sacct does not quote. The last few are not Slurm's, but as free."""
ONLY_OF_JOBS = ("partition", "user", "uid", "group", "timelimit", "timelimitraw", "qos")
"""A step leaves these empty."""
STEP_NAMES = ("batch", "extern", "interactive")

JOB_ID = re.compile(r"(\d+(?:_\d+|_\[.*|\+\d+)?)(?:\.(\w*))?\+?")
"""A job, a task of an array, or a part of a job; then any step; and + if it was cut short."""
STEP = re.compile(r"(\d+(?:[_+]\d+)?)\.(?:(batch|extern|interactive|[a-z]*\+)|[\d+]+)")
"""Its job, and its name if it has one, and not a number. A name may be cut short."""
PART = re.compile(r"(\d+)\+\d+")


class Fate(IntEnum):
    """What a job's state says of its duration."""

    FINISHED = 0
    RUNNING = 1
    STOPPED = 2
    """From outside, so the need would have lasted longer."""
    WAITING = 3
    CALLED_OFF = 4
    """Perhaps before it started."""
    RESIZED = 5
    """The job went on in a later line, with the same ID."""
    UNKNOWN = 6


_STATES = {
    Fate.FINISHED: "completed completing failed out_of_memory done finished success succeeded",
    Fate.RUNNING: "running suspended",
    Fate.RESIZED: "resizing",
    Fate.STOPPED: "timeout preempted node_fail requeued deadline",
    Fate.WAITING: "pending queued",
    Fate.CALLED_OFF: "cancelled canceled revoked boot_fail",
}
_FATES = {state: fate for fate, states in _STATES.items() for state in states.split()}


def fate_of(cell: Cell) -> Fate | None:
    """Of a state such as "CANCELLED by 7", or "OUT_OF_ME+", which was cut short."""
    word = str(cell).lower().partition(" by ")[0]
    if word.endswith("+") and len(word) > 4:
        word = next((state for state in _FATES if state.startswith(word[:-1].split()[0])), word)
    return _FATES.get(word)


def is_sacct(header: Sequence[Cell]) -> bool:
    return bool({"JobID", "JobIDRaw", "JobName", "ExitCode"} & set(header))


def lists_steps(ids: Sequence[str]) -> bool:
    """Beyond doubt. Other schedulers have jobs such as 501.0, but then they have no job 501."""
    jobs = set(ids)
    steps = (STEP.fullmatch(text) for text in ids if "." in text)
    return any(step and (step[2] or step[1] in jobs) for step in steps)


def field_of(cells: Sequence[Cell], *, has_bars: bool) -> str:
    """For a column of `sacct --noheader`: the field that it can only be, or else nothing."""
    texts = list(map(str, cells))
    if texts and all(fate_of(text) is not None for text in texts):
        return "State"
    ids = [JOB_ID.fullmatch(text) for text in texts]
    if ids and all(ids):
        jobs = {match[1] for match in ids if match and match[2] is None}
        steps = [match for match in ids if match and match[2] is not None]
        if any(step[2].isalpha() for step in steps) or any("_" in t or "+" in t for t in texts):
            return "JobID"
        if has_bars and steps and all(step[1] in jobs for step in steps):
            return "JobID"
    return "JobName" if {"batch", "extern"} <= set(texts) or (has_bars and "batch" in texts) else ""
