"""Workbooks as grids: .xlsx, .xls and .ods, through python-calamine."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from xml.etree import ElementTree

from ..core.errors import InputError, LimitError
from ..core.rationals import quote
from .grids import Block, Cell, Grid, Quoted, trimmed
from .text import MOST_BYTES, Source

_MOST_AREA = 20_000_000  # calamine holds every cell of the rectangle around the values
_BYTES_A_CELL = 200
_CELL = rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"'
_FILLED = re.compile(_CELL + rb"[^>]*(?<!/)>(?!</)")
_FORMULA = rb"[^>]*(?<!/)><(?:\w+:)?f\b[^>]*(?:/>|>([^<]*)</[^>]*>)"
_NO_VALUE = rb"(?:<(?:\w+:)?v(?: ?/>|>%s</)|</)"
_ERROR = re.compile(rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*?\br="([A-Z]+)(\d+)".*?>(#[^<]*)</', re.S)


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheet_grids(source: Source, most_cells: int) -> Iterator[Grid]:
    """The sheet that was asked for, or else every visible one. Each is read when first needed."""
    import python_calamine as calamine

    with _readable():
        parts = _Parts(source.content, most_cells)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.content))
    sheets = [s for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
    names = [s.name for s in sheets if s.visible == calamine.SheetVisibleEnum.Visible]
    if source.sheet is not None:
        names = [_choose([sheet.name for sheet in sheets], str(source.sheet))]

    @cache
    def read(name: str) -> Block:
        with _readable():
            unknown, sheet = parts.unknown_cells(name), book.get_sheet_by_name(name)
            (top, left), values = sheet.start or (0, 0), sheet.to_python()
        if left * len(values) > _MOST_AREA:
            raise _too_wide(name)
        rows = {i: [*map(_cell, [""] * left + row)] for i, row in enumerate(values, top + 1)}
        for (line, column), text in unknown.items():
            row = rows.setdefault(line, [])
            row += [""] * (column + 1 - len(row))
            row[column] = text
        lines = sorted(line for line, row in rows.items() if trimmed(row))
        return Block(lines, [rows[line] for line in lines])

    def blocks(name: str) -> Iterator[Block]:
        yield read(name)

    for name in names:
        percent = cache(partial(parts.percent_cells, name))
        yield Grid(partial(blocks, name), sheet=name, percent_cells=percent)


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


def _too_wide(name: str) -> LimitError:
    return LimitError(
        f"the values on sheet {quote(name)} span more than the limit of {_MOST_AREA:,} cells; "
        "delete the stray ones far from the table"
    )


class _Parts:
    """What calamine does not tell of an .xlsx: its size in advance, the cells whose value is not
    known, and which are shown as percentages."""

    def __init__(self, content: bytes, most_cells: int) -> None:
        self.content, self.most_cells, self.paths = content, most_cells, {}
        if not content.startswith(b"PK"):
            return
        self.archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(part.file_size for part in self.archive.infolist()) > 2 * MOST_BYTES:
            raise LimitError("unpacked, it is past the limit of 800 MB; save the table as CSV")
        if "content.xml" in self.archive.namelist():
            self._read("content.xml", b"office:value-type")
        if "xl/workbook.xml" not in self.archive.namelist():
            return
        book = self.archive.read("xl/workbook.xml")
        # Some writers store 0 for each formula, and ask the next reader to work them out.
        self.zero_is_unknown = bool(re.search(rb'fullCalcOnLoad="(1|true)"', book))
        links = ElementTree.fromstring(self.archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
        for sheet in ElementTree.fromstring(book).iterfind("{*}sheets/{*}sheet"):
            [link] = (value for name, value in sheet.items() if name.endswith("}id"))
            self.paths[sheet.get("name")] = posixpath.normpath(targets[link]).lstrip("/")

    def _read(self, path: str, sign_of_a_cell: bytes) -> bytes:
        with self.archive.open(path) as stream:
            chunks, cells = [], 0
            while chunk := stream.read(2**22):
                chunks.append(chunk)
                if (cells := cells + chunk.count(sign_of_a_cell)) > self.most_cells:
                    raise LimitError(
                        f"it is past the limit of {self.most_cells:,} cells; use fewer"
                    )
        return b"".join(chunks)

    def unknown_cells(self, name: str) -> dict[tuple[int, int], str]:
        """Errors, and formulas that were never calculated. Neither may pass for empty, or 0."""
        if name not in self.paths:
            return {}
        xml = self._read(self.paths[name], b"</c>")
        if filled := _FILLED.findall(xml):
            columns = [_column(letters) for letters in {letters for letters, _ in filled}]
            height = int(filled[-1][1]) - int(filled[0][1]) + 1
            if (max(columns) - min(columns) + 1) * height > _MOST_AREA:
                raise _too_wide(name)
        found = _ERROR.findall(xml) if b't="e"' in xml else []
        if b"f>" in xml:
            pattern = _CELL + _FORMULA + _NO_VALUE % (b"0?" if self.zero_is_unknown else b"")
            found += [
                (match[1], match[2], b"=%s (never calculated)" % (match[3] or b"..."))
                for match in re.finditer(pattern, xml)
                if b't="str"' not in match[0]  # a formula whose value is the empty text
            ]
        return {(int(line), _column(letters)): text.decode() for letters, line, text in found}

    def percent_cells(self, name: str, column: int) -> set[int] | None:
        if name not in self.paths:
            return None
        import openpyxl

        with _readable():
            sheet = openpyxl.load_workbook(io.BytesIO(self.content), read_only=True)[name]
            sheet.reset_dimensions()
            rows = enumerate(sheet.iter_rows(min_col=column + 1, max_col=column + 1), 1)
            formats = {line: cell.number_format or "" for line, (cell,) in rows}
        return {line for line, text in formats.items() if "%" in re.sub(r'".*?"|\\.', "", text)}


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
