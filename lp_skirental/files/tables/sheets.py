"""Workbooks as grids: .xlsx, .xls and .ods, through python-calamine."""

import io
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial

from ...core.errors import InputError
from ...core.rationals import quote
from ...core.words import names as listed
from .grids import Block, Cell, ErrorCell, Grid, Quoted, trimmed
from .text import Source
from .workbooks import MOST_AREA, Unseen, inspect_workbook, too_wide


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheet_grids(source: Source, most_cells: int) -> Iterator[Grid]:
    """The sheet that was asked for, or else every visible one. Each is read when first needed."""
    import python_calamine as calamine

    with _readable():
        parts = inspect_workbook(source.content, most_cells)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.content))
    sheets = [s for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
    names = [s.name for s in sheets if s.visible == calamine.SheetVisibleEnum.Visible]
    if source.sheet is not None:
        names = [_choose([sheet.name for sheet in sheets], str(source.sheet))]

    @cache
    def unseen(name: str) -> Unseen:
        with _readable():
            return parts.unseen(name)

    @cache
    def read(name: str) -> Block:
        errors = unseen(name).errors
        with _readable():
            sheet = book.get_sheet_by_name(name)
            top, left = sheet.start or (0, 0)
            values = sheet.to_python()
        if left * len(values) > MOST_AREA:
            raise too_wide(name)
        rows = {i: list(map(_cell, [""] * left + row)) for i, row in enumerate(values, top + 1)}
        for (line, column), text in errors.items():
            row = rows.setdefault(line, [])
            row += [""] * (column + 1 - len(row))
            row[column] = ErrorCell(f"{text} in cell {_letters(column)}{line}")
        lines = sorted(line for line, row in rows.items() if trimmed(row))
        return Block(lines, [rows[line] for line in lines])

    def blocks(name: str) -> Iterator[Block]:
        yield read(name)

    def hidden(name: str) -> list[str]:
        """Only those that hold something."""
        (_, rows, columns), block = unseen(name), read(name)
        places = (
            (bisect_left(block.lines, r.start), bisect_left(block.lines, r.stop)) for r in rows
        )
        lines = [str(line) for start, stop in places for line in block.lines[start:stop]]
        width = max(map(len, block.rows), default=0)
        letters = [_letters(i) for i in range(width) if any(i in run for run in columns)]
        return [
            f"the {noun}{'s' if len(found) > 1 else ''} {listed(found)}"
            for noun, found in (("row", lines), ("column", letters))
            if found
        ]

    def percent_cells(name: str, column: int) -> set[int] | None:
        with _readable():
            return parts.percent_cells(name, column)

    for name in names:
        percent = cache(partial(percent_cells, name))
        yield Grid(
            partial(blocks, name), sheet=name, percent_cells=percent, hidden=partial(hidden, name)
        )


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _choose(names: list[str], wanted: str) -> str:
    by_key = {str(number): name for number, name in enumerate(names, 1)}
    by_key |= {name.casefold(): name for name in names}
    if wanted.casefold() not in by_key:
        raise InputError(f"it has no sheet {quote(wanted)}; it has {', '.join(map(quote, names))}")
    return by_key[wanted.casefold()]


def _cell(value: object) -> Cell:
    if type(value) is float:
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if type(value) is int:
        return value
    return Quoted(value) if str(value).strip() else ""


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise InputError(
            f"it is not a readable workbook ({error}); if it has a password, save it without"
        ) from None
