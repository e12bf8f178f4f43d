"""A game as a table: the choices down the first column, the scenarios along the header."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain

import numpy as np

from ...core.atomic import PathLike
from ...core.errors import InputError, LimitError
from ...core.limits import MAX_GAME_CELLS
from ...core.matrices import exact_matrix
from ...core.rationals import Array, quote, to_fraction, to_whole
from ...core.tails import TailLike, to_tails
from ...extensions.games.problem import Game, require_size
from ...problems.policy import exactly_normalised
from .cost_layout import CostLayout, lay_out, score
from .grids import Cell, Row, clean
from .reader import InputTable, find_table, is_total, key
from .text import Source, located

_OFFLINE = {
    "min", "minimum", "opt", "optimum", "optimal", "offline", "offlineopt", "offlineoptimum",
    "offlinecost", "best", "cheapest", "lowest", "hindsight", "bestinhindsight", "mincost",
}  # fmt: skip
_PRIOR = {"probability", "prior", "p", "weight", "weights", "chance", "likelihood", "forecast"}
_STATISTICS: dict[str, Callable[..., Array]] = {
    **dict.fromkeys(("max", "maximum", "worst", "worstcase", "highest"), np.max),
    **dict.fromkeys(("min", "minimum", "best", "bestcase", "lowest"), np.min),
    **dict.fromkeys(("mean", "average", "avg"), np.mean),
    **dict.fromkeys(("total", "totals", "sum", "grandtotal"), np.sum),
    "median": np.median,
}
_MOST_CELLS = 3 * MAX_GAME_CELLS  # with names and notes


def load_game(
    path: PathLike,
    *,
    tails: Iterable[TailLike] = (),
    encoding: str | None = None,
    sheet: str | int | None = None,
    header: int | None = None,
    names: int | None = None,
) -> Game:
    r"""Read a game from a table of costs, with the choices down the side and the scenarios on top.

    Args:
        path: A table as text or a workbook, or "-" for standard input.
        tails: Pairs (γ, δ), each of which demands P[ratio > γ] <= δ.
        encoding: The code page of a text file that is not Unicode, such as "cp1250".
        sheet: The sheet of a workbook, by its name or its number from 1.
        header: The line that names the scenarios, or "none", where that is ambiguous.
        names: The column that names the choices, or "none", likewise.

    Returns:
        A `Game`. A row such as offline or probability gives its offline optima or its prior.

    Raises:
        InputError: The file cannot be read, or is ambiguous. The message names the line.

    >>> import lp_skirental as ski
    >>> from pathlib import Path
    >>> _ = Path("costs.csv").write_text("plan,short,long\nrent,1,4\nbuy,3,1")
    >>> ski.load_game("costs.csv").choices
    ('rent', 'buy')
    """
    return read_game(Source(path, encoding, sheet), header, names, to_tails(tails))


def read_game(
    source: Source, header: int | None, names: int | None, tails: Sequence[TailLike] = ()
) -> Game:
    line, column = (
        None if place is None else to_whole(0 if place == "none" else place, what, least=0)  # type: ignore[comparison-overlap]
        for place, what in ((header, "the header's line"), (names, "the names' column"))
    )
    wanted = "table with choices down the side and scenarios on top"
    table = find_table(source, score, wanted, most_rows=2 * MAX_GAME_CELLS, most_cells=_MOST_CELLS)
    with located(source):
        layout = lay_out(table, table.without_footnotes(_rows(table)), line, column)
        top, side, columns, rows = layout
        require_size(max(1, len(rows) - 3), len(columns))  # three may be summaries
        scenarios = _names(table, top and [(top, i) for i in columns], len(columns), "scenario")
        cells = None if side is None else [(row, side) for row in rows]
        choices = _names(table, cells, len(rows), "choice")
        game = _game(table, layout, choices, scenarios)
    return game.with_tails(tails) if tails else game


def _rows(table: InputTable) -> list[Row]:
    rows: list[Row] = []
    cells = 0
    for block in table.blocks():
        rows += map(Row, *block)
        cells += sum(map(len, block.rows))
        if cells - 3 * (len(rows) + len(rows[-1].cells)) > 1.1 * MAX_GAME_CELLS:
            raise LimitError(
                f"it is past the limit of {MAX_GAME_CELLS:,} cells; merge choices or scenarios"
            )
    return rows


def _names(
    table: InputTable, cells: list[tuple[Row, int]] | None, count: int, what: str
) -> list[str]:
    if cells is None:
        return [str(number) for number in range(1, count + 1)]
    names = []
    seen: dict[str, int] = {}
    for i, (row, column) in enumerate(cells):
        name = table.text(row.at(column))
        names.append(name)
        plain = clean(name)
        if not plain:
            raise InputError(f"{row.place(column)}: the {what} has no name")
        first = seen.setdefault(plain, i)
        if first != i:
            other = cells[first][0].place(cells[first][1])
            raise InputError(
                f"{row.place(column)}: the {what} {quote(name)} is also at {other}; rename one"
            )
    return names


def _game(table: InputTable, layout: CostLayout, choices: list[str], scenarios: list[str]) -> Game:
    keys = [key(name) if len(name) < 40 and name[-1] > "9" else "" for name in choices]
    special = [t for t, name in enumerate(keys) if name in _OFFLINE | _PRIOR | _STATISTICS.keys()]
    special = special if len(special) < len(choices) else []
    cells = _costs(table, layout, choices, scenarios)
    plain = np.delete(cells, special, axis=0)
    summaries: dict[str, list[Fraction]] = {}
    used = []
    for t in special:
        row = layout.rows[t]
        name = quote(choices[t])
        role = _role(
            keys[t], cells[t].astype(float), plain.astype(float), f"line {row.line}: {name}"
        )
        if role in summaries and role != "a summary, and left out":
            raise InputError(f"line {row.line}: {name} gives {role} a second time; keep one row")
        table.notice(f"line {row.line}, {name}, was taken for {role}")
        if role != "a choice":
            summaries[role] = [to_fraction(cell, name) for cell in cells[t].tolist()]
            used.append(t)
    cells = np.delete(cells, used, axis=0)
    choices = np.delete(np.array(choices, object), used).tolist()
    _require_no_summary_column(layout, scenarios, cells)
    offline = summaries.get("the offline optimum")
    prior = summaries.get("the prior")
    game = Game(
        choices,
        scenarios,
        exact_matrix(cells),
        offline=offline,
        prior=prior and exactly_normalised(prior),
    )
    cost = game.table.cost
    if len(cost) > 2 < game.shape[1] + 1 and (cost[-1] == cost[:-1].min(axis=0)).all():
        table.notice(
            f"the choice {quote(choices[-1])} is the least of the others; if it is a summary, call "
            "it offline"
        )
    return game


def _role(name: str, row: Array, others: Array, place: str) -> str:
    if name in _PRIOR:
        if name == "forecast" and abs(row.sum() - 1) > 0.02:
            return "a choice"
        return "the prior"
    if name in _OFFLINE:
        if (row > others.min(axis=0)).any():
            raise InputError(
                f"{place} reads as the offline optimum, but some choice costs less; "
                "correct it or, if it is a choice, rename it"
            )
        return "the offline optimum"
    is_summary = is_total(name) or _is_statistic(name, row, others)
    return "a summary, and left out" if is_summary else "a choice"


def _is_statistic(name: str, values: Array, others: Array) -> bool:
    """An average is usually rounded."""
    statistic = _STATISTICS[name]
    rounding = 0.02 if statistic in (np.mean, np.median) else 1e-12
    return bool(np.allclose(values, statistic(others, axis=0), rtol=rounding, atol=0))


def _require_no_summary_column(layout: CostLayout, scenarios: list[str], cells: Array) -> None:
    special = {
        x: key(name) for x, name in enumerate(scenarios) if len(name) < 20 and name[-1] > "9"
    }
    special = {x: name for x, name in special.items() if name in _STATISTICS}
    if not special or len(special) == len(scenarios) or layout.header is None:
        return
    others = np.delete(cells, list(special), axis=1).astype(float).T
    for x, name in special.items():
        if is_total(name) or (
            len(others) > 1 and _is_statistic(name, cells[:, x].astype(float), others)
        ):
            raise InputError(
                f"{layout.header.place(layout.columns[x])}: a {name} is no scenario; "
                "delete the column, or rename it"
            )


def _costs(
    table: InputTable, layout: CostLayout, choices: list[str], scenarios: list[str]
) -> Array:
    _, _, columns, rows = layout
    first, end = columns[0], columns[-1] + 1
    if end - first == len(columns) and all(len(row.cells) >= end for row in rows):
        flat: list[Cell] = list(chain.from_iterable(row.cells[first:end] for row in rows))
    else:
        flat = [row.at(i) for row in rows for i in columns]
    numbers = replace(table.numbers, cells=lambda: flat)
    cells = numbers.exactly_at_once(flat)
    if cells is None or cells.min() < 0:
        cells = np.empty(len(flat), dtype=object)
        known: dict[Cell, Fraction] = {}
        for i, cell in enumerate(flat):
            if cell not in known:
                t, x = divmod(i, len(columns))
                place = rows[t].place(columns[x])
                what = f"{place}: the cost of {choices[t]!r} in scenario {scenarios[x]!r}"
                known[cell] = numbers.exact(cell, what)
                if known[cell].numerator < 0:
                    raise InputError(f"{what} is {quote(known[cell])}; write 0 or more")
            cells[i] = known[cell]
    return cells.reshape(len(rows), len(columns))
