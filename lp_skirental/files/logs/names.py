"""What a column's name says of it."""

import re

from ...core.times import unit_named
from ..tables.grids import Cell
from ..tables.reader import key
from . import slurm

_DURATION = re.compile(r"duration|elapsed|(?:run|wall|life|up|exec\w*|service)(?:ning)?time")
_LENGTH = re.compile(
    r"(?:job|task|run|session|season|call|trip|rental|lease|need|stay|time|contract)?lengths?"
    r"|lengthof(?:stay|time)"
)
_OTHER_TIME = re.compile(
    r"limit|cpu|gpu|core|node|wait|queue|request|planned|reserved|suspend|max|submit|start|begin"
    r"|^(?:job|time)?end|end$|stop|finish|eligible|price|cost|rate"
)
_LIMIT_OR_AGE = re.compile(r"limit|resource list|\b(?:time ?out|req(?:uested|\w*time)?|max|age)\b")
_WHEN = "(?:ed)?(?:at|on|time|date|ts|timestamp)*"
START = re.compile(f"(?:job|time)?(?:start|begin|launch){_WHEN}")
END = re.compile(f"(?:job|time)?(?:end|finish|stop|stopp){_WHEN}")
SUBMIT = re.compile("submit(?:ted)?(?:at|time)?")
ID = re.compile("(?:job|task|run)?id(?:raw)?")
STATE = re.compile("(?:job)?(?:state|status)|st")
HAS_ENDED = re.compile("(?:is|has)?(?:ended|finished|completed|done)")
HAS_NOT_ENDED = re.compile(
    "(?:is|still|right)?(?:censor(?:ed|ing)?|cens|running|active|ongoing|unfinished)"
)


def says_duration(name: Cell) -> bool:
    """Beyond doubt: "duration" or "run time", or just a unit, such as "hours"."""
    is_named = _DURATION.search(key(name)) or unit_named(key(name).removeprefix("time"))
    return bool(is_named) and hints_at_duration(name)


def hints_at_duration(name: Cell) -> bool:
    """Also "length", and any name with a unit of time, such as "took_sec"."""
    bare = key(name)
    is_named = _DURATION.search(bare) or _LENGTH.fullmatch(bare) or unit_in(name) or bare == "day"
    return bool(is_named) and not is_other_time(name)


def is_other_time(name: Cell) -> bool:
    is_a_date = key(name) in ("hour", "month", "year", "week")
    return is_a_date or is_limit_or_age(name) or bool(_OTHER_TIME.search(key(name)))


def is_limit_or_age(name: Cell) -> bool:
    """How long a job was allowed to last, or how long ago it began."""
    return bool(_LIMIT_OR_AGE.search(" ".join(_words(str(name)))))


def _words(name: str) -> list[str]:
    """Those of RunTimeHours are run, time and hours."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def without_unit(name: Cell) -> str:
    """Its key, less a unit or a zone at its end."""
    return key(re.sub(r"(?i)[_ ](?:utc|epoch|unix|[mun]?s|secs?|seconds)$", "", str(name)))


def unit_in(header: Cell) -> str | None:
    """The unit in a name such as duration_sec, RunTimeHours or "wait (min)"."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(header)).lower()
    words = _words(re.sub(r"\bper \w+|/ ?\w+", "", text))
    if key(header) in slurm.UNITS:
        return slurm.UNITS[key(header)]
    if words == ["day"]:  # the label of a table of probabilities, in any unit
        return None
    # A short word counts only at the end: "min time" is a least time, and "m" could be a month.
    named = {
        unit_named(word)
        for place, word in enumerate(words, 1)
        if len(word) > 3 or (place == len(words) and word not in ("m", "y", "w"))
    } - {None}
    return named.pop() if len(named) == 1 else None


def clock_unit(header: Cell) -> str | None:
    text = str(header).lower()
    if re.search(r"h\]?:m", text):
        return "hour"
    return "minute" if "m:s" in text else None
