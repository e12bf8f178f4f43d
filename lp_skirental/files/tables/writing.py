"""Writing a table as CSV, TSV, xlsx or LaTeX. Text stays text, and comes back as it was."""

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from ...core.atomic import TABLES, PathLike, replacing, write_text
from ...core.document import Document, Table
from ...core.errors import InputError, LimitError
from ...core.rationals import quote
from .grids import Cell, clean

_XLSX_ROWS, _XLSX_CHARACTERS = 1_048_576, 32_767
_LINES_ON_A_PAGE = 28
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_SEPARATOR = re.compile(r'[",\t\r\n]')
_NOT_IN_XLSX = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_x[0-9A-Fa-f]{4}_|^\s+$")


def write_grid(path: PathLike, rows: Iterable[Sequence[Cell | None]]) -> None:
    """The suffix picks the format."""
    with replacing(path, TABLES) as scratch:
        if scratch.suffix == ".xlsx":
            _write_workbook(scratch, list(rows))
            return
        delimiter = "\t" if scratch.suffix == ".tsv" else ","
        try:
            with scratch.open("w", encoding="utf-8", newline="") as stream:
                stream.writelines(delimiter.join(map(_field, row)) + "\r\n" for row in rows)
        except UnicodeEncodeError:
            raise InputError(f"cannot write {path}: a name is not valid Unicode") from None


def write_table(path: PathLike, table_rows: Callable[..., Iterable[Sequence[Cell]]]) -> None:
    """As a grid with every digit, or, for .tex, to be read: a page at a time."""
    if Path(path).suffix.lower() != ".tex":
        return write_grid(path, table_rows(exact=True))
    header, *rows = (list(map(str, row)) for row in table_rows(exact=False))
    starts = range(0, len(rows), _LINES_ON_A_PAGE)
    pages = Document([Table(header, rows[i : i + _LINES_ON_A_PAGE]) for i in starts])
    return write_text(path, pages.render("latex") + "\n")


def _field(cell: Cell | None) -> str:
    if not isinstance(cell, str):
        return "" if cell is None else str(cell)
    text = "'" + cell if _FORMULA.match(cell) else cell
    return (
        '"' + text.replace('"', '""') + '"'
        if _SEPARATOR.search(text) or clean(text) != text
        else text
    )


def unguard(text: str) -> str:
    """Undo the apostrophe that `write_grid` puts before a would-be formula in CSV and TSV."""
    return text.removeprefix("'") if _FORMULA.match(text) else text


def _write_workbook(path: Path, rows: Sequence[Sequence[Cell | None]]) -> None:
    import openpyxl
    from openpyxl.cell.cell import WriteOnlyCell

    if len(rows) > _XLSX_ROWS:
        raise LimitError(f"{len(rows):,} rows are more than a workbook holds; write .csv")
    for text in (cell for row in rows for cell in row if isinstance(cell, str)):
        if len(text) > _XLSX_CHARACTERS or _NOT_IN_XLSX.search(text):
            why = "is too long" if len(text) > _XLSX_CHARACTERS else "has characters unfit"
            raise InputError(f"the text {quote(text)} {why} for a workbook; write .csv")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()

    def as_text(text: str) -> object:
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"
        return cell

    for row in rows:
        sheet.append([as_text(cell) if isinstance(cell, str) else cell for cell in row])
    book.save(path)
