"""Reading cells as numbers: decimal marks, grouping, currencies, and doubles written out."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np

from ...core.cells import is_missing
from ...core.digits import digits
from ...core.doubles import SHEET_NOISE, simplest
from ...core.errors import InputError, notice
from ...core.rationals import Array, quote, to_fraction, to_whole
from .grids import Cell, ErrorCell, clean

_CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺₪]|USD|EUR|GBP|CHF|JPY|CAD|AUD|INR|kr\.?|zł)"
_MONEY = re.compile(rf"([+-]?)({_CURRENCY}) ?(.+)|()(.+?) ?({_CURRENCY})")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ .,'’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+(?:[eE][+-]?\d+)?\s*%?")
_NUMBER = re.compile(
    r"[+\-−]?[.,]?\d[\d.,'’]*(?: \d{3}[\d.,]*)*(?<=[\d.])(?:[eE][+-]?\d+| ?/ ?\d+)? ?%?"
)
_PLAIN = dict.fromkeys(map(ord, "0123456789.eE+-\n"))
_LONE_AMBIGUOUS = re.compile(r"^[+-]?[1-9]\d{0,2}\.\d{3}$", re.MULTILINE)
_LONE_DECIMAL = re.compile(r"\.(?:(?!\d{3}$)|(?<=^0\.)|(?<=\d{4}\.))", re.MULTILINE)
_ERROR = re.compile(
    r"#(?:DIV/0|NULL|VALUE|REF|NUM|SPILL|CALC|ERROR|WERT|BEZUG|ZAHL)!|#NAME\?|#N/A|#NV|Err:\d{3}"
)
_SURE_DIGITS = 15
_BLOCK = 20_000


def is_error(cell: Cell) -> bool:
    return isinstance(cell, ErrorCell) or (isinstance(cell, str) and bool(_ERROR.fullmatch(cell)))


def is_number(cell: Cell) -> bool:
    """Whether it looks like one, with either decimal mark. A spreadsheet's error stands where a
    number should, so it counts: then it cannot pass for a title or a note."""
    return not isinstance(cell, str) or bool(_NUMBER.fullmatch(_bare(cell)[0])) or is_error(cell)


def error_in(what: str, cell: Cell) -> InputError:
    return InputError(f"{what} is an error, {cell}; correct that cell, or delete its row")


def _bare(cell: str) -> tuple[str, str | None]:
    """The number, and its currency."""
    text = clean(cell).removeprefix("'")
    match = _MONEY.fullmatch(text)
    if not match:
        return text, None
    return (match[1] + match[3], match[2]) if match[2] else (match[5], match[6])


@dataclass(frozen=True)
class Numbers:
    """How one table writes its numbers. Only the cells that are read as numbers have a say."""

    cells: Callable[[], Iterable[Cell]]
    delimiter: str | None
    currencies: set[str] = field(default_factory=set)

    def exact(self, cell: Cell, what: str, *, whole: bool = False) -> Fraction:
        if isinstance(cell, str):
            text = self._plain(cell, what, whole)
            number = to_fraction(text, what)
            if len(text) <= _SURE_DIGITS or not is_double(text):
                return number
            return _meant(float(number), 0.0)
        return to_fraction(cell, what) if type(cell) is int else _meant(cell, SHEET_NOISE, what)

    def whole(self, cell: Cell, what: str, *, least: int = 1) -> int:
        if isinstance(cell, str) and len(cell) < 16 and cell.isascii() and cell.isdigit():
            return to_whole(int(cell), what, least=least)
        return to_whole(self.exact(cell, what, whole=True), what, least=least)

    def real(self, cell: Cell, what: str) -> float:
        if isinstance(cell, str):
            return float(to_fraction(self._plain(cell, what, False), what))
        return float(to_fraction(cell, what))

    def _plain(self, cell: str, what: str, whole: bool) -> str:
        """The cell with a decimal point, and without grouping or currency."""
        if is_error(cell):
            raise error_in(what, cell)
        if is_missing(cell):
            raise InputError(f"{what} is missing" + (f" ({quote(cell)})" if cell else ""))
        text, currency = _bare(cell)
        if currency:
            self.currencies.add(currency)
            if len(self.currencies) > 1:
                both = " and ".join(sorted(self.currencies))
                raise InputError(f"{what} is {quote(cell)}, which mixes {both}; use one currency")
        match = _AMBIGUOUS.fullmatch(text)
        if match:
            mark = match[1]
            marks = self._marks or ({"."} if currency in ("$", "£") else set())
            if len(marks) != 1 and (marks or whole or currency or not self._is_usual(mark)):
                readings = text.replace(mark, ""), quote(Fraction(text.replace(mark, ".")))
                raise InputError(
                    f"{what} is {quote(cell)}, which is ambiguous; write {' or '.join(readings)}"
                )
            return text.replace(mark, "." if marks <= {mark} else "")
        match = _GROUPED.fullmatch(text)
        if match:
            return text.replace(match[1], "").replace(",", ".")
        return text.replace(",", ".") if _DECIMAL.fullmatch(text) else text

    def _is_usual(self, mark: str) -> bool:
        return (mark == ",") == (self.delimiter == ";")

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks that the unambiguous numbers use."""
        marks = set()
        for text in (_bare(cell)[0] for cell in set(self.cells()) if isinstance(cell, str)):
            if _AMBIGUOUS.fullmatch(text):
                continue
            match = _DECIMAL.fullmatch(text)
            if match:
                marks.add(match[1])
            elif match := _GROUPED.fullmatch(text):
                marks.add(match[2] or {".": ",", ",": "."}.get(match[1], ""))
        return marks - {""}

    def all_at_once(self, cells: Sequence[Cell], *, whole: bool = False) -> Array | None:
        """As floats, if every cell is a bare number that needs no thought. Else None."""
        if self.delimiter is None:
            return np.array(cells, dtype=float) if set(map(type, cells)) <= {int, float} else None
        text = "\n".join(cells)  # type: ignore[arg-type]
        mark = "," if "," in text and "." not in text else "."
        text = text.replace(mark, ".")
        if text.translate(_PLAIN):
            return None
        settled = self._is_usual(mark) and not whole
        if not (settled or _LONE_DECIMAL.search(text)) and _LONE_AMBIGUOUS.search(text):
            return None
        try:
            values = np.fromiter(map(float, cells if mark == "." else text.split("\n")), float)
        except ValueError:
            return None
        return values if len(values) == len(cells) and (abs(values) <= 1e100).all() else None

    def exactly_at_once(self, cells: Sequence[Cell]) -> Array | None:
        """What `exact` gives for each, where a float counts as the decimal that it prints as."""
        values = self.all_at_once(cells)
        if values is None or self.delimiter is None:
            return None if values is None else simplest(values, SHEET_NOISE)
        lengths: Array = np.fromiter(map(len, cells), np.int64)  # type: ignore[arg-type]
        tiny = {cells[i] for i in np.flatnonzero(abs(values) < 1e-300).tolist()}
        if any(self.exact(cell, "a cell") for cell in tiny):  # too small for a float
            return None
        long = np.flatnonzero(lengths > _SURE_DIGITS)
        if not len(long):
            return values
        written = _written_digits(cells)
        long = long[written[long] >= 10**_SURE_DIGITS]
        usual = _are_printed(written[long], values[long])
        usual[~usual] = [is_double(str(cells[i]).replace(",", ".")) for i in long[~usual].tolist()]
        meant = simplest(values[long[usual]])
        result = values if usual.all() and meant.dtype == float else values.astype(object)
        result[long[usual]] = meant
        result[long[~usual]] = [self.exact(cells[i], "a cell") for i in long[~usual].tolist()]
        return result


def _written_digits(cells: Sequence[Cell]) -> Array:
    """Those before any exponent, as an integer. Too many give the largest that there is."""
    text = "\n".join(cells).replace(",", "").replace(".", "").replace("+", "").replace("-", "")  # type: ignore[arg-type]
    if text.count("e") == len(cells):
        return np.fromstring(text.replace("e", "\n"), np.uint64, sep="\n")[::2]
    return np.fromstring(re.sub("[eE].*", "", text), np.uint64, sep="\n")


def _are_printed(written: Array, values: Array) -> Array:
    """Whether they are each double's digits as Python, NumPy's savetxt or C's %.17g prints them."""
    same = [np.zeros(0, dtype=bool)]
    for start in range(0, len(values), _BLOCK):
        known, _, shortest, long = digits(values[start : start + _BLOCK])
        part = written[start : start + _BLOCK]
        short = shortest.view(np.uint64)
        sixteen = (part == short // 10) & (short % 10 == 0)
        seventeen = (part == (long + 50) // 100) & (long % 100 != 50)
        same.append(known & ((part == long) | (part == short) | sixteen | seventeen))
    return np.concatenate(same)


def is_double(text: str) -> bool:
    """Whether it has more digits than anyone types, and they are those of a double."""
    try:
        written = Decimal(text)
    except ArithmeticError:
        return False
    count = len(written.as_tuple().digits)
    if not written.is_finite() or count <= _SURE_DIGITS:
        return False
    double = float(text)
    return written in (Decimal(f"{double:.{count - 1}e}"), Decimal(repr(double)))


@lru_cache(maxsize=2**16)
def _meant(value: float, noise: float, what: str = "a cell") -> Fraction:
    if len(repr(value)) > 12 and np.isfinite(value):
        value = simplest(np.array([value]), noise).item()
    return to_fraction(value, what)


def typed_prices(options: dict[str, str]) -> dict[str, Fraction]:
    """Options such as $1,200.00, 0,10 or 70.08/730, read as a table's cells are. One that the
    others do not settle takes the point for its decimal mark, and says so."""
    parts = {flag: list(map(clean, text.split("/", 1))) for flag, text in options.items()}
    numbers = Numbers(lambda: [cell for cells in parts.values() for cell in cells], None)

    def read(cell: str, flag: str) -> Fraction:
        text, currency = _bare(cell)
        if not _AMBIGUOUS.fullmatch(text) or (currency and "." not in text):
            return numbers.exact(cell, flag)
        try:
            value = numbers.exact(cell, flag)
        except InputError:
            if currency:
                raise
            value = Fraction(text.replace(",", ""))
        other = text.replace(".", "").replace(",", "") if value < 1000 else quote(value / 1000)
        notice(f"{flag} {cell} was read as {quote(value)}; if you mean {other}, write that")
        return value

    prices = {}
    for flag, cells in parts.items():
        top, *bottom = (read(cell, flag) for cell in cells)
        if bottom == [0]:
            raise InputError(f"{flag} is {quote(options[flag])}, which divides by 0")
        prices[flag] = top / bottom[0] if bottom else top
    return prices
