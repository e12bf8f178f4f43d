"""The MPS format, free or fixed.

Solvers read it into floats, and pass over lines that they cannot place. A proof needs every digit
and every line, so we read it ourselves.
"""

from collections.abc import Callable, Sequence

from ...core.errors import InputError, LimitError
from ...core.rationals import quote
from ...lp.general import ZERO, not_continuous
from .lp_parts import Draft, Part

_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_GAPS = (0, 3, 12, 13, 22, 23, 36, 37, 38, 47, 48)
_SENSES = {"MAX": True, "MAXIMIZE": True, "MAXIMISE": True}
_SENSES |= {"MIN": False, "MINIMIZE": False, "MINIMISE": False}


def read_mps(text: str) -> Draft:
    """Only the fixed format can have spaces in its names."""
    lines = text.splitlines()
    try:
        return _Mps(str.split).read(lines)
    except LimitError:
        raise
    except InputError as error:
        try:
            return _Mps(_fixed).read(lines)
        except _NotFixed:
            raise error from None


class _NotFixed(Exception):
    pass


def _fixed(line: str) -> list[str]:
    if line[61:].strip() or any(line[i : i + 1].strip() for i in _GAPS):
        raise _NotFixed
    return [field for start, end in _FIELDS if (field := line[start:end].strip())]


class _Mps(Draft):
    def __init__(self, split: Callable[[str], list[str]]) -> None:
        super().__init__()
        self.split, self.goal, self.is_integer = split, "", False
        self.kinds: dict[str, str] = {}
        self.sets: dict[str, str] = {}
        self.seen: set[tuple[str, str]] = set()
        self.ranges: dict[str, str] = {}

    def read(self, lines: Sequence[str]) -> Draft:
        sections = {
            "OBJSENSE": self.sense, "OBJSENS": self.sense, "ROWS": self.row, "COLUMNS": self.column,
            "RHS": self.right_side, "RANGES": self.range, "BOUNDS": self.bounds,
        }  # fmt: skip
        section: Callable[[list[str]], None] | None = None
        for number, line in enumerate(lines, 1):
            try:
                if line[:1] == "*":
                    if line.replace(" ", "").upper() == "*SENSE:MAXIMIZE":
                        self.maximise = True
                        self.remarks["sense"] = f"it is maximised, as PuLP's comment {line} says"
                elif not line or line.isspace():
                    continue
                elif line[0] in " \t" and section:
                    section(self.split(line))
                elif (name := (words := line.split())[0].upper()) == "ENDATA":
                    return self.ended(lines[number:])
                elif name in sections and (len(words) == 1 or name.startswith("OBJSENS")):
                    section = sections[name]
                    if words[1:]:
                        section(words[1:])
                elif name != "NAME" or section:
                    self.stray(section, words)
            except InputError as error:
                raise type(error)(f"line {number}: {error}") from None
        raise InputError("it has no line ENDATA, so it may have been cut short")

    def stray(self, section: Callable[[list[str]], None] | None, words: list[str]) -> None:
        """A line that begins in the first column, and opens none of our sections."""
        if words[0].upper() in ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION"):
            raise InputError(f"the section {words[0]} has terms that are not linear")
        if section and (len(words) > 1 or section == self.sense):
            return section(words)
        raise InputError(f"{quote(words[0])} is no section of an LP in the MPS format")

    def ended(self, rest: Sequence[str]) -> Draft:
        if any(line.strip() and line[0] != "*" for line in rest):
            raise InputError("more follows ENDATA, and would be lost; keep one LP to a file")
        for name, text in self.ranges.items():
            row, kind, width = self.rows[name], self.kinds[name], self.number(text)
            if (end := row.upper if kind == "L" else row.lower) is None:
                raise InputError(f"the row {quote(name)} has a range, but no right side")
            if kind == "L" or (kind == "E" and width < 0):
                row.lower = end - abs(width)
            else:
                row.upper = end + abs(width)
        for name, j in self.places.items():
            is_below = (self.variables[j].upper or 0) < 0 and self.variables[j].lower == 0
            if is_below and ("lower bound", name) not in self.seen:
                raise InputError(
                    f"{quote(name)} has an upper bound below 0 and no lower one, which solvers "
                    "read in two ways; add a bound MI or LO"
                )
        return self

    def sense(self, words: list[str]) -> None:
        if len(words) != 1 or words[0].upper() not in _SENSES:
            raise InputError(f"the sense is {quote(' '.join(words))}; write MAX or MIN")
        self.maximise = _SENSES[words[0].upper()]
        self.remarks.pop("sense", None)

    def row(self, words: list[str]) -> None:
        if len(words) != 2 or (kind := words[0].upper()) not in ("N", "L", "G", "E"):
            raise InputError("a row needs its kind, which is N, L, G or E, and its name")
        if (name := words[1]) in self.kinds:
            raise InputError(f"the row {quote(name)} appears twice; rename one")
        self.kinds[name] = kind
        if kind == "N" and not self.goal:
            self.goal = name
            return
        if kind == "N":
            said = f"the objective is {self.goal}; a later row N, such as {name}, bounds nothing"
            self.remarks.setdefault("free", said)
        self.rows[name] = Part(ZERO if kind in "GE" else None, ZERO if kind in "LE" else None)

    def part(self, name: str) -> Part:
        if (found := self.objective if name == self.goal else self.rows.get(name)) is None:
            raise InputError(f"there is no row {quote(name)}")
        return found

    def column(self, words: list[str]) -> None:
        if len(words) == 3 and words[1].strip("'") == "MARKER":
            self.is_integer = "INTORG" in words[2]
            return
        if len(words) not in (3, 5):
            raise InputError("a column needs its name, and one or two pairs of row and number")
        if self.is_integer:
            raise not_continuous(words[0])
        j = self.place(words[0])
        for k in range(1, len(words), 2):
            if j in (terms := self.part(words[k]).terms):
                raise InputError(f"{quote(words[0])} has two numbers in {quote(words[k])}")
            terms[j] = self.number(words[k + 1])
        self.count(len(words) // 2)

    def pairs(self, section: str, words: list[str]) -> list[tuple[str, str]]:
        """The name of the set may be left out."""
        if not 2 <= len(words) <= 5:
            raise InputError(f"a line of {section} needs one or two pairs of row and number")
        self.one_set(section, words[0] if len(words) % 2 else "")
        pairs = [*zip(words[len(words) % 2 :: 2], words[len(words) % 2 + 1 :: 2], strict=True)]
        for name, _ in pairs:
            self.part(name)
            self.once(section, name)
        return pairs

    def one_set(self, section: str, name: str) -> None:
        if self.sets.setdefault(section, name) != name:
            raise InputError(f"{section} has a second set, {quote(name)}; keep one")

    def once(self, what: str, name: str) -> None:
        if (what, name) in self.seen:
            raise InputError(f"{quote(name)} has its {what} twice; keep one")
        self.seen.add((what, name))

    def right_side(self, words: list[str]) -> None:
        for name, text in self.pairs("RHS", words):
            row, kind = self.part(name), self.kinds[name]
            if name == self.goal:
                self.constant = -self.number(text)
            elif kind != "N":
                bound = self.bound(text, {"L": 1, "G": -1, "E": 0}[kind])
                row.lower, row.upper = (
                    None if kind == "L" else bound,
                    None if kind == "G" else bound,
                )

    def range(self, words: list[str]) -> None:
        for name, text in self.pairs("RANGES", words):
            if self.kinds[name] == "N":
                raise InputError(f"the row {quote(name)} is of the kind N, and can have no range")
            self.ranges[name] = text
            self.number(text)

    def bounds(self, words: list[str]) -> None:
        kind, *rest = words[0].upper(), *words[1:]
        if kind in ("BV", "LI", "UI", "SC", "SI") and rest:
            raise not_continuous(
                next((word for word in rest[::-1] if word in self.places), rest[0])
            )
        infinite = {"FR": "inf", "MI": "-inf", "PL": "inf"}
        if kind in infinite:  # some writers put a number there too
            rest = [*rest[:2], infinite[kind]]
        if kind not in ("LO", "UP", "FX", *infinite) or len(rest) not in (2, 3):
            raise InputError(
                "a bound needs its kind, such as UP, LO or FX, a variable and a number"
            )
        *label, name, text = rest
        self.one_set("BOUNDS", "".join(label))
        if name not in self.places:
            raise InputError(f"there is no variable {quote(name)}")
        variable = self.variables[self.places[name]]
        if kind in ("LO", "FX", "MI", "FR"):
            self.once("lower bound", name)
            variable.lower = None if kind == "FR" else self.bound(text, -(kind != "FX"))
        if kind in ("UP", "FX", "PL", "FR"):
            self.once("upper bound", name)
            variable.upper = self.bound(text, int(kind != "FX"))
