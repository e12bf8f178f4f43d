"""Text as a grid of cells: CSV, TSV, columns between spaces or of fixed width, or a Markdown table.

Python's csv cannot say which fields were quoted, and those must come back unchanged.
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from ...core.errors import InputError, LimitError
from .text import Source

DELIMITERS = "\t;,| "
_LOOKALIKES = str.maketrans("\xa0\u202f０１２３４５６７８９．％", "  0123456789.%", "\u200b\ufeff")
_LINE_END = re.compile(r"\r\n?|\n")
_TWO_LINES = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)([^\r\n]*)")
_RULE = re.compile(r"^[ |:+=-]*[-=]{2}[ |:+=-]*$|^\|[ |:-]+$|^```.*", re.MULTILINE)
_DASHES = re.compile(r"^ *-{2,}(?: +-{2,})+ *\r?$", re.MULTILINE)
_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
_EMPHASIS = re.compile(r"(\*\*|`)([^|\n]+?)\1")
_FIRST_CHUNK, _LARGEST_CHUNK, _LONGEST_LINE = 2**12, 2**17, 50_000_000

Cell: TypeAlias = str | int | float


class Quoted(str):
    """Text that stands exactly as it was written."""


class ErrorCell(str):
    """A workbook's cell that has no value, such as "#DIV/0! in cell C3"."""


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    """Without the empty ones at the end."""

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def place(self, column: int) -> str:
        return f"line {self.line}, column {column + 1}"


class Block(NamedTuple):
    """Some rows, none of them empty. Long files are read a block at a time."""

    lines: Sequence[int]
    rows: list[list[Cell]]


@dataclass(frozen=True)
class Grid:
    """One way to read a file: a sheet, or a choice of code page and delimiter."""

    blocks: Callable[[], Iterator[Block]]
    delimiter: str | None = None
    code_page: str | None = None
    sheet: str | None = None
    percent_cells: Callable[[int], Collection[int] | None] = lambda column: None
    """The lines on which a sheet shows this column as a percentage, if it can say."""
    hidden: Callable[[], Sequence[str]] = tuple
    """The rows and columns that a sheet does not show, in words."""

    def rows(self) -> Iterator[Row]:
        return (row for block in self.blocks() for row in map(Row, *block))


def text_grids(source: Source, most_rows: int) -> Iterator[Grid]:
    if source.sheet is not None:
        raise InputError("it is text, and has no sheets; leave the sheet out")
    require_rows(source.content.count(b"\n") or source.content.count(b"\r"), most_rows)
    for text, page in source.readings():
        rule = _DASHES.search(text, 0, _FIRST_CHUNK)
        if rule:
            spans = [run.span() for run in re.finditer("-+", rule[0])]
            yield Grid(partial(_blocks, text, " ", spans), "\t", page)
        for delimiter in DELIMITERS:
            yield Grid(partial(_blocks, text, delimiter), delimiter, page)


def require_rows(count: int, most: int) -> None:
    if count > most + 100:  # titles and notes
        raise LimitError(f"{count:,} rows are past the limit of {most:,}; merge rows, or split it")


def clean(text: str) -> str:
    """Names that look the same must be the same, or an instance would fall in two."""
    return _normal(text).strip()


def _normal(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(_LOOKALIKES)


def _blocks(text: str, delimiter: str, spans: Sequence[tuple[int, int]] = ()) -> Iterator[Block]:
    start, line, size = 0, 1, _FIRST_CHUNK
    while start < len(text):
        found = _LINE_END.search(text, start + size, start + size + _LONGEST_LINE)
        end = found.end() if found else len(text)
        if end - start > size + _LONGEST_LINE:
            raise LimitError(f"a line is past the limit of {_LONGEST_LINE:,} characters; split it")
        chunk = text[start:end] if spans else _without_idle_quotes(text[start:end], delimiter)
        if spans:
            block = _fixed_block(chunk, line, spans)
        elif '"' in chunk:
            block, end = _quoted_block(text, start, end, line, delimiter)
            chunk = text[start:end]
        else:
            block = _plain_block(chunk, line, delimiter)
        yield block
        line += chunk.count("\n") + (
            chunk.count("\r") - chunk.count("\r\n") if "\r" in chunk else 0
        )
        start = end
        size = min(2 * size, _LARGEST_CHUNK)


def _without_idle_quotes(chunk: str, delimiter: str) -> str:
    """R quotes every name. Most need no quotes, and the plain way is ten times as fast."""
    edge = f"[^{delimiter}\r\n]"
    return (
        re.sub(rf'(?a)"(?<!{edge}")([\w.+-]+)"(?!{edge})', r"\1", chunk) if '"' in chunk else chunk
    )


def _is_padded(chunk: str, delimiter: str) -> bool:
    """Whether some cell begins or ends with white space."""
    if "\t" in chunk and delimiter != "\t":
        return True
    edges = (f" {delimiter}", f"{delimiter} ", " \n", "\n ")
    return " " in chunk and (chunk != chunk.strip(" ") or any(edge in chunk for edge in edges))


def _plain_block(chunk: str, line: int, delimiter: str) -> Block:
    chunk = _normal(chunk.replace("\r\n", "\n").replace("\r", "\n") if "\r" in chunk else chunk)
    if "```" in chunk:  # pasted from a chat or an issue
        chunk = _FENCE.sub("", chunk)
    if delimiter == "|" and any(sign in chunk for sign in ("--", "==", "\n|", "**", "`", "|-")):
        chunk = _EMPHASIS.sub(r"\2", _RULE.sub("", chunk))
    texts = chunk.removesuffix("\n").split("\n")
    padding = f" \t{delimiter}"
    rows: list[list[Cell]]
    if delimiter == " ":
        rows = [list(text.split()) for text in texts]
    elif _is_padded(chunk, delimiter):
        rows = [list(map(str.strip, text.rstrip(padding).split(delimiter))) for text in texts]
    else:
        rows = [text.rstrip(delimiter).split(delimiter) for text in texts]  # type: ignore[misc]
    if [""] not in rows and all(rows):
        return Block(range(line, line + len(rows)), rows)
    kept = [i for i, row in enumerate(rows) if any(row)]
    return Block([line + i for i in kept], [rows[i] for i in kept])


def _fixed_block(chunk: str, line: int, spans: Sequence[tuple[int, int]]) -> Block:
    """Columns of fixed width over a line of dashes. A cell may hold spaces, or be empty."""
    texts = _LINE_END.split(_DASHES.sub("", chunk))
    starts = [0, *(start for start, _ in spans[1:])]
    columns = [[text[a:b].strip() for text in texts] for a, b in pairwise([*starts, None])]
    rows = [trimmed(list(cells)) for cells in zip(*columns, strict=True)]
    if all(start == end + 1 for (_, end), (start, _) in pairwise(spans)):
        gaps = itemgetter(*(start - 1 for start in starts[1:]))
        for i, text in enumerate(texts):
            if "".join(gaps(text.ljust(starts[-1]))).strip():
                rows[i] = _overflowing(text, starts)
    kept = [i for i, row in enumerate(rows) if row]
    return Block([line + i for i in kept], [rows[i] for i in kept])


def _overflowing(text: str, starts: Sequence[int]) -> list[Cell]:
    """A cell that is too long for its column has pushed the later ones to the right."""
    cells: list[Cell] = []
    place = 0
    for start, after in pairwise(starts):
        end = text.ljust(place + after).find(" ", place + after - start - 1)
        end = len(text) if end < 0 else end
        cells.append(text[place:end].strip())
        place = end + 1
    return trimmed([*cells, text[place:].strip()])


def _whole_line(text: str, start: int, bars: int) -> re.Match[str] | None:
    """Most tables with | know no quoting. A quotation mark is just text on a line that has all its
    bars, unless the next line lacks some, and so may continue a quoted field."""
    lines = _TWO_LINES.match(text, start)
    is_whole = (
        lines and lines[1].count("|") == bars and (not lines[2] or lines[2].count("|") >= bars)
    )
    return lines if is_whole else None


def _quoted_block(text: str, start: int, end: int, line: int, delimiter: str) -> tuple[Block, int]:
    """Reads on past `end` if a quoted field does. Also returns where it stopped."""
    gap, pad = (r"[ \t]+", "") if delimiter == " " else (re.escape(delimiter), " *")
    bare = r"\S*" if delimiter == " " else rf"[^{delimiter}\r\n]*"
    field = re.compile(rf' *+(?:"((?:[^"]++|"")*+)"{pad}|(?!")({bare}))(?:({gap})|\r\n?|\n|\Z)')
    lines, rows = [], []
    top = re.search(r"[^\r\n]*\|[^\r\n]*", text[:_FIRST_CHUNK]) if delimiter == "|" else None
    is_unquoted = top is not None and '"' not in top[0]
    while start < end:
        first = start
        cells: list[Cell] = []
        more = True
        whole = _whole_line(text, start, top[0].count("|")) if top and is_unquoted else None
        if whole:
            cells = [_unquoted(cell) for cell in whole[1].split("|")]
            start = whole.start(2)
            more = False
        while more:
            match = field.match(text, start)
            if not match:
                raise InputError(f"line {line}: a field is not closed; check its quotation marks")
            quoted = match[1]
            plain = match[2]
            more = bool(match[3])
            cells.append(clean(plain) if quoted is None else Quoted(quoted.replace('""', '"')))
            start = match.end()
        if trimmed(cells) and not (delimiter == "|" and _RULE.match(text[first:start])):
            lines.append(line)
            rows.append(cells)
        line += len(_LINE_END.findall(text, first, start))
    return Block(lines, rows), start


def _unquoted(text: str) -> Cell:
    quoted = re.fullmatch(r' *"((?:[^"]|"")*)" *', text)
    return Quoted(quoted[1].replace('""', '"')) if quoted else clean(text)


def trimmed(cells: list[Cell]) -> list[Cell]:
    while cells and cells[-1] == "":
        cells.pop()
    return cells
