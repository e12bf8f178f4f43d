"""A state machine, and the draws of its requests, as tables."""

import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from fractions import Fraction

from ...core import limits
from ...core.atomic import PathLike
from ...core.cells import is_missing
from ...core.errors import InputError
from ...core.rationals import Number, decimal_text, quote
from ...core.tails import TailLike
from ...core.words import Data, names
from ...extensions.machines.draws import DrawsLike
from ...extensions.machines.machine import Machine
from ...extensions.machines.problem import Online
from ...problems.policy import exactly_normalised
from .grids import Cell
from .numbers import is_number
from .reader import InputTable, read_columns
from .text import Source, located

_COLUMNS = ("state", "request", "move", "cost", "next")
_SYNONYMS = {"nextstate": "next", "gain": "cost", "value": "request"}


def load_online(
    path: PathLike,
    *,
    horizon: Number | None = None,
    maximise: bool = False,
    draws: DrawsLike | None = None,
    tails: Iterable[TailLike] = (),
    additive: bool = False,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Online:
    r"""Read a state machine from the columns state, request, move, cost and next. The first row's
    state is the start, and a row whose request is `end` gives that state's closing cost.

    Args:
        path: A table as text or a workbook, or "-" for standard input.
        horizon: The most requests in an input, or "any".
        additive: With the horizon "any", allow a constant on top of the ratio.
        maximise: Whether the costs are gains.
        draws: For random requests, {request: probability} for each step.
        tails: Pairs (γ, δ), each of which demands P[ratio > γ] <= δ.
        encoding: The code page of a text file that is not Unicode, such as "cp1250".
        sheet: The sheet of a workbook, by its name or its number from 1.

    Returns:
        An `Online`.

    Raises:
        InputError: The file cannot be read, or is ambiguous. The message names the line.

    >>> import lp_skirental as ski
    >>> from pathlib import Path
    >>> _ = Path("moves.csv").write_text("state,request,move,cost,next\non,use,stay,1,on")
    >>> ski.load_online("moves.csv", horizon=2).machine.states
    ['on']
    """
    source = Source(path, encoding, sheet)
    table = read_columns(
        source,
        _COLUMNS,
        numeric=["cost"],
        rename=lambda found: _renamed(found, "nextstate", *["gain"] if maximise else []),
        most_rows=limits.MAX_VARIABLES,
    )
    with located(source):
        machine = _machine(table)
        options: Data = {"horizon": horizon, "maximise": maximise, "draws": draws, "tails": tails}
        problem = Online(moves=machine, additive=additive, **options)
    lost = _unreachable(machine)
    if lost:
        table.notice(f"no move leads from the start, {machine.states[0]!r}, to {names(lost)}")
    return problem


def _renamed(table: InputTable, *synonyms: str) -> dict[int, str]:
    return {
        column: _SYNONYMS[key]
        for column, key in enumerate(table.keys)
        if key in synonyms and _SYNONYMS[key] not in table.keys
    }


def _machine(table: InputTable) -> Machine:
    moves: list[tuple[str, str, str, Fraction, str]] = []
    closing: dict[str, Fraction] = {}
    start = None
    lines: dict[tuple[str, ...], int] = {}
    for row in table.data_rows():
        with located(f"line {row.line}"):
            record = table.record(row)
            state, request = (_name(table, record, column) for column in _COLUMNS[:2])
            cost = table.numbers.exact(record["cost"], "the cost")
            if cost < 0:
                raise InputError(f"the cost is negative, {quote(cost)}; write 0 or more")
            start = state if start is None else start
            if request.lower() != "end":
                move, after = (_name(table, record, column) for column in ("move", "next"))
                first = lines.setdefault((state, request, move), row.line)
                if first != row.line:
                    raise InputError(
                        f"the state {quote(state)} has the move {quote(move)} twice on "
                        f"{quote(request)}, as on line {first}; rename one"
                    )
                moves.append((state, request, move, cost, after))
            elif not is_missing(record["next"]) and _name(table, record, "next") not in (
                state,
                request,
                "-",
            ):
                raise InputError(
                    "the request end closes a state, and leads nowhere; empty its next"
                )
            elif state in closing:
                raise InputError(f"the state {quote(state)} has a second closing cost; keep one")
            else:
                closing[state] = cost
    known = {*closing, *(move[0] for move in moves)}
    for state, request, move, _, after in moves:
        if after not in known:
            near = [name for name in known if name.casefold() == after.casefold()]
            near = near or get_close_matches(after, known, n=1)
            raise InputError(
                f"line {lines[state, request, move]}: the move {quote(move)} leads to the unknown "
                f"state {quote(after)}, which has no row of its own"
                + (f"; did you mean {quote(near[0])}?" if near else "")
            )
    _refuse_misspellings(lines)
    if not moves:
        raise InputError("every row closes a state, so there is no move; add some")
    return Machine.from_rows(
        start or "", list(dict.fromkeys(move[1] for move in moves)), moves, closing
    )


def _refuse_misspellings(lines: dict[tuple[str, ...], int]) -> None:
    """Off beside off is a slip, if it leaves a state without a move for some request."""
    pairs = {key[:2] for key in lines}
    if len(pairs) == len({state for state, _ in pairs}) * len({request for _, request in pairs}):
        return
    for column, noun in enumerate(("state", "request")):
        seen: dict[str, tuple[str, int]] = {}
        for key, line in lines.items():
            plain = unicodedata.normalize("NFKC", key[column]).casefold().rstrip(".")
            other, first = seen.setdefault(plain, (key[column], line))
            if other != key[column] and len(plain) > 1:
                raise InputError(
                    f"line {line}: the {noun} {quote(key[column])} is spelt {quote(other)} on line "
                    f"{first}, which leaves a state without a move; spell them alike"
                )


def _name(table: InputTable, record: dict[str, Cell], column: str) -> str:
    """pandas writes 1 as 1.0 in a column with gaps, as `next` has beside `end`."""
    name = table.text(record[column])
    if not name:
        raise InputError(f"the {column} is missing")
    whole = name.removesuffix(".0")
    return whole if whole.lstrip("-").isdigit() else name


def _unreachable(machine: Machine) -> list[str]:
    reached, todo = {0}, [0]
    while todo:
        state = todo.pop()
        moves = (machine.table.get((state, r), ()) for r in range(len(machine.requests)))
        new = {move.next for options in moves for move in options} - reached
        todo += new
        reached |= new
    return [name for s, name in enumerate(machine.states) if s not in reached]


def load_draws(
    path: PathLike, *, encoding: str | None = None, sheet: str | int | None = None
) -> list[dict[str, Fraction]]:
    r"""Read the columns step, request and probability. Steps count from 1, or from 0.

    Args:
        path: A table as text or a workbook, or "-" for standard input.
        encoding: The code page of a text file that is not Unicode, such as "cp1250".
        sheet: The sheet of a workbook, by its name or its number from 1.

    Returns:
        For each step, {request: probability}.

    Raises:
        InputError: The file cannot be read, or is ambiguous. The message names the line.

    >>> import lp_skirental as ski
    >>> from pathlib import Path
    >>> _ = Path("draws.csv").write_text("step,request,probability\n1,rain,1")
    >>> ski.load_draws("draws.csv")
    [{'rain': Fraction(1, 1)}]
    """
    source = Source(path, encoding, sheet)
    columns = ("step", "request", "probability")
    table = read_columns(
        source, columns, numeric=columns, rename=lambda found: _renamed(found, "value")
    )
    steps: dict[int, dict[str, Fraction]] = {}
    first_lines: dict[int, int] = {}
    with located(source):
        for row in table.data_rows():
            with located(f"line {row.line}"):
                record = table.record(row)
                count = table.numbers.whole(record["step"], "the step", least=0)
                step = steps.setdefault(count, {})
                request = _name(table, record, "request")
                if is_number(record["request"]):
                    request = decimal_text(table.numbers.exact(record["request"], "the request"))
                if request in step:
                    raise InputError(f"the request {quote(request)} appears twice in its step")
                step[request] = table.numbers.exact(record["probability"], "the probability")
                if step[request] < 0:
                    raise InputError(f"the probability is {quote(step[request])}; write 0 or more")
                first_lines.setdefault(count, row.line)
        first = int(0 not in steps)
        order = range(first, first + len(steps))
        missing = [count for count in order if count not in steps]
        if missing:
            raise InputError(f"step {missing[0]} has no row, though a later one has")
        for count, step in steps.items():
            with located(f"step {count}, from line {first_lines[count]}"):
                steps[count] = dict(zip(step, exactly_normalised(list(step.values())), strict=True))
    return [steps[count] for count in order]
