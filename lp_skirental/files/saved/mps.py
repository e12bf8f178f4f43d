"""The MPS format, free or fixed.

Solvers read it into floats, and pass over lines that they cannot place. A proof needs every digit
and every line, so we read it ourselves.
"""

import re
from collections.abc import Callable, Sequence

from ...core.errors import InputError, LimitError
from ...core.rationals import quote
from ...lp.general import ZERO, not_continuous
from .lp_parts import DIGITS_FROM_PULP, DIGITS_OF_A_DOUBLE, Draft, Part, lines_of

_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_GAPS = (0, 3, 12, 13, 22, 23, 36, 37, 38, 47, 48)
_SENSES = {"MAX": True, "MAXIMIZE": True, "MAXIMISE": True}
_SENSES |= {"MIN": False, "MINIMIZE": False, "MINIMISE": False}
_FROM_PULP = re.compile(r"\s-?\d\.\d{12}e([+-]?\d+)(?!\S)")


def read_mps(text: str) -> Draft:
    """Only the fixed format can have spaces in its names."""
    lines = lines_of(text)
    try:
        return _Mps(lines, is_fixed=False).read()
    except LimitError:
        raise
    except InputError as error:
        try:
            return _Mps(lines, is_fixed=True).read()
        except _NotFixed:
            raise error from None


class _NotFixed(Exception):
    pass


def _fixed(line: str) -> list[str]:
    for start in (14, 39):  # there, a dollar sign begins a comment
        if line.startswith("$", start):
            line = line[:start]
    if line[61:].strip() or any(line[i : i + 1].strip() for i in _GAPS):
        raise _NotFixed
    fields = (line[start:end].strip() for start, end in _FIELDS)
    return [field for field in fields if field]


def _has_negated_costs(lines: Sequence[str]) -> bool:
    """Under the comment *SENSE:Maximize, PuLP 4 negates the costs, and PuLP 3 does not. They differ
    only in their exponents: PuLP 3 writes e+00 and e-01, where PuLP 4 writes e0 and e-1."""
    exponents = {exponent for line in lines for exponent in _FROM_PULP.findall(line)}
    by_pulp_3 = any(re.fullmatch(r"\+\d+|-0\d", exponent) for exponent in exponents)
    by_pulp_4 = any(re.fullmatch(r"\d+|-\d", exponent) for exponent in exponents)
    if exponents and by_pulp_3 == by_pulp_4:
        raise InputError(
            "PuLP 4 negates the costs of a maximum and PuLP 3 does not, and either may have "
            "written this; write it with writeMPS(..., with_objsense=True), or with writeLP"
        )
    return by_pulp_4


class _Mps(Draft):
    def __init__(self, lines: Sequence[str], *, is_fixed: bool) -> None:
        is_from_pulp = any(map(_FROM_PULP.search, lines[:1000])) or lines[0].startswith("*SENSE:")
        super().__init__(DIGITS_FROM_PULP if is_from_pulp else DIGITS_OF_A_DOUBLE)
        self.lines, self.is_fixed = lines, is_fixed
        self.goal = self.last_column = ""
        self.is_integer = self.has_sense = self.has_maximise_comment = False
        self.kinds: dict[str, str] = {}
        self.sets: dict[str, str] = {}
        self.seen: set[tuple[str, str]] = set()
        self.ranges: dict[str, str] = {}

    def read(self) -> Draft:
        sections = {
            "OBJSENSE": self.sense, "OBJSENS": self.sense, "OBJNAME": self.objective_name,
            "ROWS": self.row, "COLUMNS": self.column, "RHS": self.right_side,
            "RANGES": self.range, "BOUNDS": self.bounds,
        }  # fmt: skip
        section: Callable[[list[str]], None] | None = None
        for number, line in enumerate(self.lines, 1):
            if line.startswith("*"):
                self.has_maximise_comment |= line.replace(" ", "").upper() == "*SENSE:MAXIMIZE"
                continue
            words = line.split()
            if not words:
                continue
            first = words[0].upper()
            try:
                if line[0] in " \t" and section:
                    section(_fixed(line) if self.is_fixed else self.without_comment(words))
                elif first == "ENDATA":
                    return self.ended(self.lines[number:])
                elif first in sections and (len(words) == 1 or first.startswith("OBJ")):
                    section = sections[first]
                    if words[1:]:
                        section(words[1:])
                elif first == "NAME" and not self.kinds:
                    section = None
                else:
                    self.stray(section, words)
            except InputError as error:
                raise type(error)(f"line {number}: {error}") from None
        raise InputError("it has no line ENDATA, so it may have been cut short")

    def without_comment(self, words: list[str]) -> list[str]:
        """After the first two words, one that begins with a dollar sign begins a comment, unless
        it is a name."""
        for k in range(2, len(words)):
            if words[k][0] == "$" and words[k] not in self.kinds and words[k] not in self.places:
                return words[:k]
        return words

    def stray(self, section: Callable[[list[str]], None] | None, words: list[str]) -> None:
        """A line that begins in the first column, and opens none of our sections."""
        if words[0].upper() in ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION"):
            raise InputError(f"the section {words[0]} has terms that are not linear")
        if section and (len(words) > 1 or section in (self.sense, self.objective_name)):
            return section(words)
        raise InputError(f"{quote(words[0])} is no section of an LP in the MPS format")

    def ended(self, rest: Sequence[str]) -> Draft:
        if any(line.strip() and line[0] != "*" for line in rest):
            raise InputError("more follows ENDATA, and would be lost; keep one LP to a file")
        if self.goal and self.kinds.get(self.goal) != "N":
            raise InputError(f"OBJNAME gives {quote(self.goal)}, which is no row of the kind N")
        for name, text in self.ranges.items():
            self.widen(name, text)
        self.require_clear_bounds("add a bound MI or LO")
        if self.has_maximise_comment and not self.has_sense:
            self.maximise_as_pulp_meant()
        return self

    def widen(self, name: str, width: str) -> None:
        row, kind = self.rows[name], self.kinds[name]
        end = row.upper if kind == "L" else row.lower
        if end is None:
            raise InputError(f"the row {quote(name)} has a range, but no right side")
        size = None if self.is_huge(width) else abs(self.number(width))
        if kind == "L" or (kind == "E" and width.startswith("-")):
            row.lower = None if size is None else end - size
        else:
            row.upper = None if size is None else end + size

    def maximise_as_pulp_meant(self) -> None:
        self.maximise, said = True, "it is maximised, as PuLP's comment *SENSE:Maximize says"
        if _has_negated_costs(self.lines):
            self.objective.terms = {j: -cost for j, cost in self.objective.terms.items()}
            self.constant = -self.constant
            said += ", and the costs that PuLP 4 negated have their own signs again"
        self.remark("sense", said)

    def objective_name(self, words: list[str]) -> None:
        if len(words) != 1 or self.goal:
            raise InputError("OBJNAME needs the name of one row, and comes before ROWS")
        self.goal = words[0]

    def sense(self, words: list[str]) -> None:
        if len(words) != 1 or words[0].upper() not in _SENSES:
            raise InputError(f"the sense is {quote(' '.join(words))}; write MAX or MIN")
        self.maximise = _SENSES[words[0].upper()]
        self.has_sense = True

    def row(self, words: list[str]) -> None:
        kind = words[0].upper() if len(words) == 2 else None
        if kind not in ("N", "L", "G", "E"):
            raise InputError("a row needs its kind, which is N, L, G or E, and its name")
        name = words[1]
        if name in self.kinds:
            raise InputError(f"the row {quote(name)} appears twice; rename one")
        self.kinds[name] = kind
        if kind == "N" and self.goal in ("", name):
            self.goal = name
            return
        if kind == "N":
            said = f"the objective is {self.goal}; another row N, such as {name}, bounds nothing"
            self.remark("free", said)
        self.rows[name] = Part(ZERO if kind in "GE" else None, ZERO if kind in "LE" else None)

    def part(self, name: str) -> Part:
        found = self.objective if name == self.goal else self.rows.get(name)
        if found is None:
            raise InputError(f"there is no row {quote(name)}")
        return found

    def column(self, words: list[str]) -> None:
        if len(words) == 3 and words[1].strip("'") == "MARKER":
            self.is_integer = "INTORG" in words[2]
            return
        if self.is_fixed and len(words) in (2, 4) and self.last_column:  # its name is left blank
            words = [self.last_column, *words]
        if len(words) not in (3, 5):
            raise InputError("a column needs its name, and one or two pairs of row and number")
        if self.is_integer:
            raise not_continuous(words[0])
        j = self.place(words[0])
        self.last_column = words[0]
        for k in range(1, len(words), 2):
            terms = self.part(words[k]).terms
            if j in terms:
                raise InputError(f"{quote(words[0])} has two numbers in {quote(words[k])}")
            terms[j] = self.number(words[k + 1])
        self.count(len(words) // 2)

    def pairs(self, section: str, words: list[str]) -> list[tuple[str, str]]:
        """The name of the set may be left out."""
        if not 2 <= len(words) <= 5:
            raise InputError(f"a line of {section} needs one or two pairs of row and number")
        self.one_set(section, words[0] if len(words) % 2 else "")
        pairs = list(zip(words[len(words) % 2 :: 2], words[len(words) % 2 + 1 :: 2], strict=True))
        for name, _ in pairs:
            self.part(name)
            self.once(section, name)
        return pairs

    def one_set(self, section: str, name: str) -> None:
        if name and self.sets.setdefault(section, name) != name:
            raise InputError(f"{section} has a second set, {quote(name)}; keep one")

    def once(self, what: str, name: str) -> None:
        if (what, name) in self.seen:
            raise InputError(f"{quote(name)} has its {what} twice; keep one")
        self.seen.add((what, name))

    def right_side(self, words: list[str]) -> None:
        for name, text in self.pairs("RHS", words):
            row = self.part(name)
            kind = self.kinds[name]
            if name == self.goal:
                self.constant = -self.number(text)
                if self.constant:
                    said = (
                        f"the objective's right-hand side, {text}, was read as minus its constant"
                    )
                    self.remark("constant", f"{said}, as in CPLEX and HiGHS; GLPK reads it as plus")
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
            if not self.is_huge(text):
                self.number(text)  # so that a fault is reported with its line

    def bounds(self, words: list[str]) -> None:
        kind = "".join(words[:1]).upper()
        rest = words[1:]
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
            self.bounded.add((name, "lower"))
            variable.lower = None if kind == "FR" else self.bound(text, 0 if kind == "FX" else -1)
        if kind in ("UP", "FX", "PL", "FR"):
            self.once("upper bound", name)
            variable.upper = self.bound(text, 0 if kind == "FX" else 1)
