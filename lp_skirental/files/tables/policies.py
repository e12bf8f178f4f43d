"""A distribution, as a table with the column probability beside day, choice or scenario."""

from fractions import Fraction
from operator import itemgetter

import numpy as np

from ...core.atomic import PathLike
from ...core.errors import InputError, LimitError, described
from ...core.rationals import Array, quote
from ...problems.axis import Axis
from ...problems.base import Problem
from ...problems.play import NEGLIGIBLE
from ...problems.policy import Policy, exactly_normalised
from ...problems.solution import Solution
from ...problems.solving import optimum_of
from ...problems.subjects import as_problem
from .grids import Cell, clean
from .numbers import is_number
from .reader import MOST_ROWS, InputTable, read_columns
from .text import Source, located
from .writing import write_grid

_LABELS = ("day", "choice", "scenario")
_WEIGHTS = ("probability", "cumulative")


def load_policy(
    path: PathLike,
    *,
    encoding: str | None = None,
    sheet: str | int | None = None,
    instance: Problem | None = None,
) -> Policy:
    r"""Read a policy from the columns day and probability, or cumulative. Days left out are 0.

    Args:
        path: A table as text or a workbook, or "-" for standard input.
        encoding: The code page of a text file that is not Unicode, such as "cp1250".
        sheet: The sheet of a workbook, by its name or its number from 1.
        instance: If given, the policy is over its choices, which go by their names.

    Returns:
        A `Policy`.

    Raises:
        InputError: The file cannot be read, or is ambiguous. The message names the line.

    >>> import lp_skirental as ski
    >>> from pathlib import Path
    >>> _ = Path("mine.csv").write_text("day,probability\n2,100%")
    >>> ski.load_policy("mine.csv").f.tolist()
    [0.0, 1.0]
    """
    if instance is not None:
        instance = as_problem(instance, "policy")
        instance.require("policy table")
    source = Source(path, encoding, sheet)
    axis = instance.axes[0] if instance else Axis("day", 0)
    if instance and axis.details:
        cells = _read_details(source, axis.details)
        with located(source):
            return instance.policy(cells)
    f = read_distribution(source, axis)
    with located(source):
        return instance.policy(f) if instance else Policy(f)


def load_prior(
    path: PathLike,
    game: Problem,
    *,
    encoding: str | None = None,
    sheet: str | int | None = None,
    exact: bool = False,
) -> list[float] | list[Fraction]:
    r"""Read the columns scenario (or day) and probability. Scenarios left out are 0.

    Args:
        path: A table as text or a workbook, or "-" for standard input.
        game: The problem whose scenarios the table names.
        encoding: The code page of a text file that is not Unicode, such as "cp1250".
        sheet: The sheet of a workbook, by its name or its number from 1.
        exact: Work in fractions, and not in floats.

    Returns:
        A probability for each scenario.

    Raises:
        InputError: The file cannot be read, or is ambiguous. The message names the line.

    >>> import lp_skirental as ski
    >>> from pathlib import Path
    >>> _ = Path("prior.csv").write_text("scenario,probability\ny,1")
    >>> ski.load_prior("prior.csv", ski.Game("a", "xy", [[1, 2]]))
    [0.0, 1.0]
    """
    game = as_problem(game, "prior")
    source = Source(path, encoding, sheet)
    game.require("policy table")
    weights = read_distribution(source, game.axes[1])
    with located(source):
        prior = exactly_normalised(np.pad(weights, (0, max(0, game.shape[1] - len(weights)))))
    return prior if exact else list(map(float, prior))


def save_policy(policy: Policy | Solution, path: PathLike) -> None:
    """Write what `load_policy` reads. For a game, the first column holds the choices.

    Args:
        policy: A `Policy`, or a `Solution`.
        path: Its suffix is .csv, .tsv or .xlsx.

    Raises:
        InputError: The file cannot be written. An older one is then left as it was.

    >>> import lp_skirental as ski
    >>> ski.save_policy(ski.solve(ski.Instance(10)), "best.csv")
    """
    if isinstance(policy, Solution):
        policy = optimum_of(policy, "policy")
    if not hasattr(policy, "table_rows"):
        raise InputError(f"this needs a policy or a solution, and was given {described(policy)}")
    write_grid(path, policy.table_rows())


def _read_details(source: Source, details: tuple[str, ...]) -> dict[tuple[str, ...], float]:
    table = read_columns(source, [*details, "probability"], numeric=["probability"])
    cells: dict[tuple[str, ...], float] = {}
    for row in table.data_rows():
        with located(source), located(f"line {row.line}"):
            record = table.record(row)
            choice = tuple(table.text(record[name]) for name in details)
            if choice in cells:
                named = ", ".join(f"{k} {quote(v)}" for k, v in zip(details, choice, strict=True))
                raise InputError(f"the {named} appears twice; keep one row for it")
            cells[choice] = table.numbers.real(record["probability"], "the probability")
    return cells


def read_distribution(source: Source, axis: Axis) -> Array:
    """Over the axis. One of days reaches as far as the file does."""
    labels = dict.fromkeys((axis.noun, *_LABELS))
    known = [*labels, *_WEIGHTS]
    numeric = [*_WEIGHTS, *(list(labels) if axis.ordered else [])]
    table = read_columns(source, [], optional=known, numeric=numeric)
    with located(source):
        label, weight = (_column(table, names) for names in (list(labels), _WEIGHTS))
        quick = _days_at_once(table, label, weight) if axis.ordered and not axis.last else None
        places, values = quick or _row_by_row(table, label, weight, axis)
        last = int(places.max()) + 1
        if last > MOST_ROWS + 1:
            raise LimitError(f"day {last:,} is past the limit of {MOST_ROWS:,}; use a coarser unit")
        if weight == "cumulative" or _is_cumulative(table, places, values):
            places, values = _differences(places, values, axis)
    f = np.zeros(last if axis.ordered and not axis.last else axis.size)
    f[places] = values.clip(min=0)
    return f


def _column(table: InputTable, names: list[str] | tuple[str, ...]) -> str:
    present = [name for name in names if name in table.keys]
    if not present:
        found = ", ".join(map(quote, table.header.cells))
        raise InputError(
            f"line {table.header.line}: the column {names[0]} is missing; the header has {found}"
        )
    for name in present[1:]:
        table.notice(f"the column {name} is not used, as there is {present[0]}")
    return present[0]


def _days_at_once(table: InputTable, label: str, weight: str) -> tuple[Array, Array] | None:
    """None if any row needs a closer look."""
    days: list[Array] = []
    weights: list[Array] = []
    for _, rows in table.blocks():
        if table.in_percent or set(map(len, rows)) != {len(table.keys)}:
            return None
        for name, parts in ((label, days), (weight, weights)):
            cells = list(map(itemgetter(table.keys.index(name)), rows))
            values = table.numbers.all_at_once(cells, whole=name == label)
            if values is None:
                return None
            parts.append(values)
    day, value = np.concatenate(days), np.concatenate(weights)
    if day.min() < 1 or day.max() > MOST_ROWS or (day % 1).any() or value.min() < -NEGLIGIBLE:
        return None
    places = day.astype(int) - 1
    return (places, value) if np.bincount(places).max() == 1 else None


def _row_by_row(table: InputTable, label: str, weight: str, axis: Axis) -> tuple[Array, Array]:
    named = {clean(name): t for t, name in enumerate(axis.names or ())}
    named |= {name: t for t, name in enumerate(axis.names or ())}

    def place(cell: Cell) -> int:
        name = table.text(cell)
        if axis.last and name.lower() == axis.last:
            return axis.size - 1
        if axis.ordered:
            day = table.numbers.whole(
                name.removeprefix("day ") if name[:4] == "day " else cell, "the day"
            )
            if axis.last and day >= axis.size:
                raise InputError(f"day {day:,} is past the last, {axis.size - 1:,}")
            return min(day, 10**18) - 1
        spellings = [name, clean(name)]
        if name not in named and is_number(cell):  # pandas writes the day 1 as 1.0
            spellings.append(quote(table.numbers.exact(cell, f"the {label}")))
        for spelling in spellings:
            if spelling in named:
                return named[spelling]
        known = f"{axis.name(0)!r} to {axis.name(axis.size - 1)!r}"
        raise InputError(f"there is no {axis.noun} {quote(cell)}; they run from {known}")

    found: dict[int, float] = {}
    for row in table.data_rows():
        with located(f"line {row.line}"):
            record = table.record(row)
            t = place(record[label])
            if t in found:
                raise InputError(f"{label} {axis.label(t)!r} appears twice; keep one row for it")
            found[t] = table.numbers.real(record[weight], "the probability")
            if found[t] < -NEGLIGIBLE:
                raise InputError(f"the probability is {quote(found[t])}; write 0 or more")
    return np.array(list(found)), np.array(list(found.values()))


def _is_cumulative(table: InputTable, places: Array, values: Array) -> bool:
    if "cum" in str(table.header.cells[table.keys.index("probability")]).lower():
        return True
    if values.sum() <= 1.02 or abs(values.max() - 1) > 1e-6:
        return False
    rising = bool((np.diff(values[np.argsort(places)]) >= -NEGLIGIBLE).all()) and values.min() < 1
    if rising:
        table.notice("the probabilities rise to 1, so they were read as cumulative")
    return rising


def _differences(places: Array, values: Array, axis: Axis) -> tuple[Array, Array]:
    order = np.argsort(places)
    steps = np.diff(values[order], prepend=0)
    falls = np.flatnonzero(steps < -NEGLIGIBLE)
    if len(falls):
        name = axis.name(places[order[falls[0]]])
        raise InputError(f"the cumulative probability falls at {axis.noun} {name}")
    return places[order], steps


def read_input_prior(source: Source) -> dict[str, float]:
    """The columns input and probability, for a state machine."""
    return {requests: p for (requests,), p in _read_details(source, ("input",)).items()}
