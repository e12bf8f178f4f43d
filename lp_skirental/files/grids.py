"""CSV, TSV and xlsx as plain grids of cells, read and written."""

import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from ..atomic import TABLES, PathLike, replacing
from ..errors import InputError, LimitError
from .text import readings

XLSX_ROWS = 1_048_576
_DELIMITERS = "\t;,|"
_LOOKALIKES = str.maketrans("\xa0\u202f０１２３４５６７８９．％", "  0123456789.%", "\u200b")
_FORMULA = re.compile(r"'*[=+\-@\t\r]")

Cell: TypeAlias = str | int | float


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    """Trimmed, without the empty ones at the end."""


class Grid(NamedTuple):
    """One way to read a file: a sheet, or a choice of code page and delimiter."""

    rows: Iterator[Row]
    """Lazy, and without empty rows."""
    delimiter: str | None = None
    code_page: str | None = None
    sheet: str | None = None


def grids(content: bytes, encoding: str | None) -> Iterator[Grid]:
    if content.startswith(b"PK\x03\x04"):
        yield from _sheets(content)
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old .xls or an encrypted workbook; save it as .xlsx or CSV")
    else:
        for text, page in readings(content, encoding):
            for delimiter in _DELIMITERS:
                yield Grid(_split(text, delimiter), delimiter, page)


def _split(text: str, delimiter: str) -> Iterator[Row]:
    # Padding after a closing quote is harmless, but strict mode would stop at it.
    text = re.sub(f'" +(?=[{delimiter}\n]|$)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            if row := _trim(cells):
                yield Row(line, row)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}; check its quotation marks") from None


def _sheets(content: bytes) -> Iterator[Grid]:
    import openpyxl

    def load(values: bool) -> dict[str, list[Any]]:
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values)
        shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for sheet in shown:
            sheet.reset_dimensions()  # some writers state too few rows
        return {sheet.title: list(sheet.iter_rows(values_only=True)) for sheet in shown}

    try:
        with warnings.catch_warnings(action="ignore"):
            values, formulas = load(True), load(False)
    except Exception as error:  # openpyxl passes on whatever zipfile or the XML parser raises
        raise InputError(f"it is not a readable xlsx workbook ({error})") from None
    for title in values:
        # A formula that was never calculated has no value. It must not pass for an empty cell.
        merged = (
            _trim([typed if value is None else value for value, typed in zip(*pair, strict=True)])
            for pair in zip(values[title], formulas[title], strict=True)
        )
        yield Grid(iter([Row(i, row) for i, row in enumerate(merged, 1) if row]), sheet=title)


def _trim(cells: Iterable[object]) -> list[Cell]:
    row: list[Any] = [
        cell if type(cell) in (int, float) else "" if cell is None else _clean(str(cell))
        for cell in cells
    ]
    while row and row[-1] == "":
        row.pop()
    return row


def _clean(text: str) -> str:
    """Names that look the same must be the same, or an instance would fall in two."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_LOOKALIKES)
    return text.strip()


def write_grid(path: PathLike, rows: Iterable[Sequence[Cell | None]]) -> None:
    """Write CSV, TSV or xlsx, by the suffix. Text stays text: it never becomes a formula."""
    with replacing(path, TABLES) as scratch:
        if scratch.suffix == ".xlsx":
            _workbook(list(rows)).save(scratch)
            return
        with scratch.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.writer(stream, delimiter="\t" if scratch.suffix == ".tsv" else ",")
            writer.writerows(
                ["'" + c if isinstance(c, str) and _FORMULA.match(c) else c for c in row]
                for row in rows
            )


def unguard(text: str) -> str:
    """Undo the apostrophe that `write_grid` puts before a would-be formula in CSV and TSV."""
    return text.removeprefix("'") if _FORMULA.match(text) else text


def _workbook(rows: Sequence[Sequence[Cell | None]]) -> Any:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    if len(rows) > XLSX_ROWS:
        raise LimitError(f"{len(rows):,} rows are more than a workbook holds; write .csv")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()

    def as_text(text: str) -> Any:
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", text))
        cell.data_type = "s"
        return cell

    for row in rows:
        sheet.append([as_text(cell) if isinstance(cell, str) else cell for cell in row])
    return book
