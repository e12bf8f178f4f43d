"""What python-calamine does not tell of a workbook: its size in advance, its errors, which it
reads as empty cells, what is hidden, and which cells are shown as percentages."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

from ...core.errors import LimitError, notice
from ...core.rationals import quote
from .text import MOST_BYTES

MOST_AREA = 20_000_000  # calamine holds every cell of the rectangle around the values
_CELL = rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"'
_FILLED = re.compile(_CELL + rb"[^>]*(?<!/)>(?!</)")
_FORMULA = rb"[^>]*(?<!/)><(?:\w+:)?f\b[^>]*(?:/>|>([^<]*)</[^>]*>)"
_NO_VALUE = rb"(?:<(?:\w+:)?v(?: ?/>|>%s</)|</)"
_ERROR = re.compile(rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*?\br="([A-Z]+)(\d+)".*?>(#[^<]*)</', re.S)
_HIDDEN = rb'<(?:\w+:)?%s (?=[^>]*\bhidden="(?:1|true)")[^>]*>'
_SHOWN_AS_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")


class Unseen(NamedTuple):
    """Of one sheet. Lines count from 1, and columns from 0."""

    errors: dict[tuple[int, int], str]
    hidden_lines: list[range]
    hidden_columns: list[range]


class Workbook:
    """One of a format that we cannot look into."""

    def unseen(self, name: str) -> Unseen:
        notice("in this format an error cell reads as empty; to be sure of none, save it as .xlsx")
        return Unseen({}, [], [])

    def percent_cells(self, name: str, column: int) -> set[int] | None:
        return None


def inspect_workbook(content: bytes, most_cells: int) -> Workbook:
    if not content.startswith(b"PK"):
        return _Xls(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > 2 * MOST_BYTES:
        raise LimitError("unpacked, it is past the limit of 800 MB; save the table as CSV")
    if "content.xml" in archive.namelist():
        return _Ods(_read(archive, "content.xml", b"office:value-type", most_cells))
    if "xl/workbook.xml" in archive.namelist():
        return _Xlsx(content, archive, most_cells)
    return Workbook()


def too_wide(name: str) -> LimitError:
    return LimitError(
        f"the values on sheet {quote(name)} span more than the limit of {MOST_AREA:,} cells; "
        "delete the stray ones far from the table"
    )


def _read(archive: zipfile.ZipFile, path: str, sign_of_a_cell: bytes, most_cells: int) -> bytes:
    with archive.open(path) as stream:
        chunks, cells = [], 0
        while chunk := stream.read(2**22):
            chunks.append(chunk)
            cells = cells + chunk.count(sign_of_a_cell)
            if cells > most_cells:
                raise LimitError(f"it is past the limit of {most_cells:,} cells; use fewer")
    return b"".join(chunks)


class _Xls(Workbook):
    def __init__(self, content: bytes) -> None:
        import xlrd

        options = {"formatting_info": True, "ragged_rows": True, "on_demand": True}
        self.book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), **options)

    def unseen(self, name: str) -> Unseen:
        import xlrd

        sheet = self.book.sheet_by_name(name)
        errors = {
            (i + 1, j): xlrd.error_text_from_code.get(sheet.cell_value(i, j), "#ERROR!")
            for i in range(sheet.nrows)
            for j, kind in enumerate(sheet.row_types(i))
            if kind == xlrd.XL_CELL_ERROR
        }
        lines = [range(i + 1, i + 2) for i, row in sorted(sheet.rowinfo_map.items()) if row.hidden]
        columns = [range(j, j + 1) for j, column in sheet.colinfo_map.items() if column.hidden]
        return Unseen(errors, lines, columns)


class _Ods(Workbook):
    def __init__(self, xml: bytes) -> None:
        self.xml = xml

    def unseen(self, name: str) -> Unseen:
        found = Unseen({}, [], [])
        line = 1
        column = 0
        if not re.search(rb':formula=|"error"|visibility="(?:collapse|filter)"', self.xml):
            return found
        for part in self._parts(name):
            said = _attributes(part)
            is_hidden = said.get("visibility", "visible") != "visible"
            if part.tag.endswith("}table-column"):
                run = range(column, column + int(said.get("number-columns-repeated", 1)))
                column = run.stop
                if is_hidden:
                    found.hidden_columns.append(run)
                continue
            run = range(line, line + int(said.get("number-rows-repeated", 1)))
            line = run.stop
            if is_hidden:
                found.hidden_lines.append(run)
            for columns, text in self._errors(part):
                if len(found.errors) + len(run) * len(columns) > MOST_AREA:
                    raise too_wide(name)
                found.errors.update({(i, j): text for i in run for j in columns})
        return found

    def _parts(self, name: str) -> Iterator[ElementTree.Element]:
        """The sheet's columns and rows, in order."""
        is_ours = False
        for event, part in ElementTree.iterparse(io.BytesIO(self.xml), ("start", "end")):
            if event == "start" and part.tag.endswith("}table"):
                is_ours = _attributes(part).get("name") == name
            elif event == "end" and part.tag.endswith(("}table-row", "}table-column")):
                yield from [part] if is_ours else []
                part.clear()

    def _errors(self, row: ElementTree.Element) -> Iterator[tuple[range, str]]:
        """LibreOffice and Excel give an error a type. OpenOffice stores 0, and shows the error."""
        column = 0
        for cell in row:
            said = _attributes(cell)
            run = range(column, column + int(said.get("number-columns-repeated", 1)))
            column = run.stop
            shown = "".join(text for line in cell.iterfind("{*}p") for text in line.itertext())
            types = [value for key, value in cell.items() if key.endswith("}value-type")]
            if "error" in types or ("formula" in said and _SHOWN_AS_ERROR.fullmatch(shown)):
                yield run, shown or "#ERROR!"
            elif "formula" in said and not types and cell.find("{*}p") is None:
                yield run, f"{said['formula'].removeprefix('of:')} (never calculated)"


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


class _Xlsx(Workbook):
    def __init__(self, content: bytes, archive: zipfile.ZipFile, most_cells: int) -> None:
        self.content, self.archive, self.most_cells = content, archive, most_cells
        book = archive.read("xl/workbook.xml")
        # Some writers store 0 for each formula, and ask the next reader to work them out.
        self.zero_is_unknown = bool(re.search(rb'fullCalcOnLoad="(1|true)"', book))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
        self.paths = {
            sheet.get("name"): posixpath.normpath(targets[_attributes(sheet)["id"]]).lstrip("/")
            for sheet in ElementTree.fromstring(book).iterfind("{*}sheets/{*}sheet")
        }

    def unseen(self, name: str) -> Unseen:
        """A formula that was never calculated is an error too: it must not pass for 0."""
        xml = _read(self.archive, self.paths[name], b"</c>", self.most_cells)
        filled = _FILLED.findall(xml)
        if filled:
            columns = [_column(letters) for letters in {letters for letters, _ in filled}]
            height = int(filled[-1][1]) - int(filled[0][1]) + 1
            if (max(columns) - min(columns) + 1) * height > MOST_AREA:
                raise too_wide(name)
        found = _ERROR.findall(xml) if b't="e"' in xml else []
        if b"f>" in xml:
            pattern = _CELL + _FORMULA + _NO_VALUE % (b"0?" if self.zero_is_unknown else b"")
            found += [
                (match[1], match[2], b"=%s (never calculated)" % (match[3] or b"..."))
                for match in re.finditer(pattern, xml)
                if b't="str"' not in match[0]  # a formula whose value is the empty text
            ]

        def hidden(tag: bytes) -> Iterator[dict[bytes, int]]:
            for element in re.findall(_HIDDEN % tag, xml) if b"hidden=" in xml else ():
                yield {key: int(value) for key, value in re.findall(rb'(\w+)="(\d+)"', element)}

        return Unseen(
            {(int(line), _column(letters)): text.decode() for letters, line, text in found},
            [range(row[b"r"], row[b"r"] + 1) for row in hidden(b"row") if b"r" in row],
            [range(column[b"min"] - 1, column[b"max"]) for column in hidden(b"col")],
        )

    def percent_cells(self, name: str, column: int) -> set[int] | None:
        import openpyxl

        sheet = openpyxl.load_workbook(io.BytesIO(self.content), read_only=True)[name]
        sheet.reset_dimensions()
        rows = enumerate(sheet.iter_rows(min_col=column + 1, max_col=column + 1), 1)
        formats = {line: cell.number_format or "" for line, (cell,) in rows}
        return {line for line, text in formats.items() if "%" in re.sub(r'".*?"|\\.', "", text)}


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
