"""Named instances, from a table."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from ..core.atomic import PathLike
from ..core.cells import is_missing
from ..core.errors import InputError
from ..core.rationals import quote
from ..core.tails import Tail, to_tails
from ..files.saved.problems import is_saved, read_saved
from ..files.tables.grids import Cell, Row, clean
from ..files.tables.reader import NOTES, InputTable, counts, read_columns
from ..files.tables.text import Source, located
from ..problems.base import Problem, require_problem
from ..ski.instance import Instance
from .cases import MAX_CASES, Cases, require_count

_NUMBERED = [(f"gamma{c}", f"delta{c}") for c in ("", *range(100))]
_TAIL_COLUMN = re.compile(r"(?:tail(\d+))?(?:(g|gamma|γ)|d|delta|δ)(\d*)")
_RESULTS = ("status", "opt", "shadowprices", "verified", "message")


def load_instances(
    path: PathLike, *, encoding: str | None = None, sheet: str | int | None = None
) -> Cases:
    r"""Read the columns name, n, gamma and delta. Rows that share a name are one instance.

    More tails may stand in gamma2 and delta2, and so on, or in a column tails, as "2:0.2 3:0".

    Args:
        path: A table as text or a workbook, or "-" for standard input.
        encoding: The code page of a text file that is not Unicode, such as "cp1250".
        sheet: The sheet of a workbook, by its name or its number from 1.

    Returns:
        {name: problem}, for `sweep`. An error stands in for an instance whose rows cannot be read.

    Raises:
        InputError: The file cannot be read, or is ambiguous. The message names the line.

    >>> import lp_skirental as ski
    >>> from pathlib import Path
    >>> _ = Path("cases.csv").write_text("name,n,gamma,delta\nsmall,10,2,0.1")
    >>> print(ski.load_instances("cases.csv")["small"])
    n = 10, tail (2, 0.1)
    """
    source = Source(path, encoding, sheet)
    if is_saved(source):
        return {Path(path).stem: require_problem(read_saved(source).alone)}
    numeric = ["n", *(name for pair in _NUMBERED for name in pair)]
    known = [*numeric, "name", "tails", *_RESULTS]
    table = read_columns(
        source, ["n"], optional=known, numeric=numeric, rename=_rename, most_rows=2 * MAX_CASES
    )
    with located(source):
        with located(f"line {table.header.line}"):
            pairs = _tail_columns(table, known)
        groups = _groups(table)
    cases: dict[str, Problem | InputError] = {}
    for name, rows in groups:
        try:
            cases[name] = _instance(table, rows, pairs)
        except InputError as error:
            cases[name] = error
    return cases


def _rename(table: InputTable) -> dict[int, str]:
    """g2 is gamma2. Names under a blank header are still names."""
    renamed = {}
    below = [row for row in table.head if row.line > table.header.line]
    for i, name in enumerate(table.keys):
        match = _TAIL_COLUMN.fullmatch(name)
        if match and not name.startswith(("gamma", "delta")):
            unit = " (%)" if table.is_percent(i) else ""
            renamed[i] = f"{'gamma' if match[2] else 'delta'}{match[1] or match[3]}{unit}"
        elif not name and "name" not in [*table.keys, *renamed.values()]:
            cells = [row.at(i) for row in below]
            if not counts(cells) and not is_missing(cells[0]) and i < table.keys.index("n"):
                renamed[i] = "name"
    return renamed


def _tail_columns(table: InputTable, known: Sequence[str]) -> list[tuple[str, str]]:
    keys = table.keys
    pairs = [(gamma, delta) for gamma, delta in _NUMBERED if gamma in keys or delta in keys]
    if not pairs and "tails" not in keys:
        pairs = [("gamma", "delta")]
    missing = [name for pair in pairs for name in pair if name not in keys]
    if missing:
        found = ", ".join(map(quote, table.header.cells))
        raise InputError(f"the column {missing[0]} is missing; the header has {found}")
    if "name" not in keys and set(keys) - {*known, *NOTES, ""}:
        # Under another header, the names would be ignored, and each instance would fall apart.
        raise InputError("the column name is missing")
    return pairs


def _groups(table: InputTable) -> list[tuple[str, list[Row]]]:
    column = table.keys.index("name") if "name" in table.keys else None
    groups: dict[str, tuple[str, list[Row]]] = {}
    for row in table.data_rows():
        name = ("" if column is None else table.text(row.at(column))) or f"line {row.line}"
        groups.setdefault(clean(name), (name, []))[1].append(row)
    require_count(len(groups))
    spellings: dict[str, str] = {}
    for name in groups if column is not None else ():
        plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
        other = spellings.setdefault(plain, name)
        if other != name:
            table.notice(
                f"{quote(other)} and {quote(name)} are two instances, as their names differ"
            )
            break
    return list(groups.values())


def _instance(table: InputTable, rows: list[Row], pairs: list[tuple[str, str]]) -> Instance:
    n = None
    tails: list[Tail] = []
    numbers = table.numbers
    for row in rows:
        with located(f"line {row.line}"):
            record: dict[str, Cell] = table.record(row)
            if record.get("name") == "":
                raise InputError("the name is missing; repeat it on every row of an instance")
            if n is None or not is_missing(record["n"]):
                stated = numbers.whole(record["n"], "n")
                if n not in (None, stated):
                    raise InputError(f"n is {stated}, but an earlier row of this name has {n}")
                n = stated
            for gamma, delta in ((record[g], record[d]) for g, d in pairs):
                if not (is_missing(gamma) and is_missing(delta)):
                    tails.append(Tail(numbers.exact(gamma, "γ"), numbers.exact(delta, "δ")))
            listed = record.get("tails", "")
            if not is_missing(listed):
                tails += to_tails(re.split(r"\s*;\s*|,?\s+", clean(table.text(listed))))
    return Instance(n or 0, tails)
