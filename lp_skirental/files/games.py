"""A game as a table: the choices down the first column, the scenarios along the header."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction

from ..atomic import PathLike
from ..errors import InputError, notice
from ..model.game import Game, require_size
from ..model.policy import Policy
from ..model.tail import TailLike, to_tails
from ..rationals import quote
from .grids import Cell, Row
from .policies import probabilities
from .tables import Table, find_table, is_total, located, read_columns


def load_game(
    path: PathLike, *, tails: Iterable[TailLike] = (), encoding: str | None = None
) -> Game:
    """Read CSV, TSV or xlsx. Each scenario's offline optimum is its cheapest cost."""
    tails = to_tails(tails)
    table = find_table(
        path, encoding, _locate, "table with choices down the side and scenarios on top"
    )
    for row in table.above:
        if len(row.cells) > 1:
            notice(f"{table.path}: line {row.line} was taken for a title")
    header, rows = table.header, table.data_rows()
    margin = min(_blanks(row) for row in (header, *rows))
    with located(path):
        require_size(len(rows), len(header.cells) - margin - 1)
        if is_total(header.cells[-1]):
            place = _place(header, len(header.cells) - 1)
            raise InputError(f"{place}: a total is no scenario; delete the column, or rename it")
        columns = range(margin + 1, len(header.cells))
        scenarios = _names([(header, column) for column in columns], "scenario")
        choices = _names([(row, margin) for row in rows], "choice")
        cost = []
        for choice, row in zip(choices, rows, strict=True):
            if len(row.cells) > len(header.cells):
                raise InputError(
                    f"{_place(row, len(header.cells))}: this column has no scenario name"
                )
            cells = zip(columns, scenarios, strict=True)
            cost.append([_cost(table, row, column, choice, name) for column, name in cells])
        return Game(choices, scenarios, cost, tails=tails)


def load_prior(path: PathLike, game: Game, *, encoding: str | None = None) -> list[float]:
    """Read the columns scenario (or day) and probability. Scenarios left out are 0."""
    table = read_columns(path, ["probability"], optional=["scenario", "day"], encoding=encoding)
    column = next((name for name in ("scenario", "day") if name in table._keys), None)
    positions = {name: x for x, name in enumerate(game.scenarios, 1)}

    def read(cell: Cell) -> str:
        if str(cell) not in positions:
            known = f"{game.scenarios[0]!r} to {game.scenarios[-1]!r}"
            raise InputError(f"the game has no scenario {quote(cell)}; they run from {known}")
        return str(cell)

    with located(path):
        if column is None:
            raise InputError(f"line {table.header.line}: the column day, or scenario, is missing")
        given = probabilities(table, column, read)
        return list(Policy([given.get(name, 0) for name in game.scenarios]).f)


def _locate(rows: list[Row]) -> tuple[float, int] | None:
    """Score a grid by its rows of equal width. Narrow rows at the top are titles."""
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    if not widths:
        return None
    [(width, count)] = widths.most_common(1)

    def is_title(row: Row) -> bool:
        words = [cell for cell in row.cells if cell != ""]
        return len(row.cells) < width and (len(words) == 1 or len(row.cells) == 2 < width - 1)

    return count, next(position for position, row in enumerate(rows) if not is_title(row))


def _blanks(row: Row) -> int:
    return next(column for column, cell in enumerate(row.cells) if cell != "")


def _place(row: Row, column: int) -> str:
    return f"line {row.line}, column {column + 1}"


def _names(cells: list[tuple[Row, int]], what: str) -> list[str]:
    places: dict[str, str] = {}
    for row, column in cells:
        name, place = str(row.cells[column]), _place(row, column)
        if not name:
            raise InputError(f"{place}: the {what} has no name")
        if name in places:
            raise InputError(
                f"{place}: the {what} {quote(name)} is also at {places[name]}; rename one"
            )
        places[name] = place
    return list(places)


def _cost(table: Table, row: Row, column: int, choice: str, scenario: str) -> Fraction:
    what = f"{_place(row, column)}: the cost of {choice!r} in scenario {scenario!r}"
    cost = table.number(row.cells[column] if column < len(row.cells) else "", what)
    if cost.numerator < 0:
        raise InputError(f"{what} is {quote(cost)}; write 0 or more")
    return cost
