"""The LP format of CPLEX, which PuLP, HiGHS, GLPK and Gurobi also write."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ...core.errors import InputError
from ...core.rationals import quote
from ...lp.general import ZERO, distinct, not_continuous
from .lp_parts import NUMBER, Draft, Part

_SECTIONS = {
    "max": r"max(?:imi[sz]e|imum)?",
    "min": r"min(?:imi[sz]e|imum)?",
    "rows": r"subject\s+to|such\s+that|st\.?|s\.t\.?",
    "bounds": r"bounds?",
    "whole": r"gen(?:erals?)?|int(?:egers?)?|bin(?:ary|aries)?|semi(?:s|-continuous)?",
    "sos": r"sos",
    "end": r"end",
}
_HEADING = re.compile(
    rf"\s*(?:{'|'.join(f'(?P<{name}>{words})' for name, words in _SECTIONS.items())})"
    r"(?=\s|$)(?!\s*(?:[:<>=]|free\b))",
    re.IGNORECASE,
)
_TOKEN = re.compile(
    rf"(?P<number>{NUMBER})|(?P<sense>=?[<>]=?|==?)|(?P<sign>[+-])|(?P<colon>:)"
    r"|(?P<name>[^\s\d.:<>=+\-*^\[\]][^\s:<>=+\-*^]*)|(?P<other>\S)",
    re.ASCII,
)


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


def read_lp(text: str) -> Draft:
    return _Lp(text).read()


def _tokens(text: str) -> Iterator[_Token]:
    text = re.sub(r"(?s)\\\*.*?\*\\|\\[^\n]*", lambda m: "\n" * m[0].count("\n"), text)
    number = 0
    for number, line in enumerate(text.splitlines(), 1):
        if heading := _HEADING.match(line):
            yield _Token("section", heading.lastgroup or "", number)
        for match in _TOKEN.finditer(line, heading.end() if heading else 0):
            is_infinite = match[0].lower() in ("inf", "infinity", "nan")
            yield _Token("number" if is_infinite else match.lastgroup or "", match[0], number)
    while True:
        yield _Token("section", "", number)


class _Lp(Draft):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.tokens = _tokens(text)
        self.now, self.next = next(self.tokens), next(self.tokens)
        self.listed: list[tuple[str, Part]] = []

    def take(self, kind: str, wanted: str = "") -> str:
        taken = self.now
        if taken.kind == "other" and taken.text in "[^*":
            raise InputError("it has a term that is not linear")
        if taken.kind != kind:
            found = "the end of the section" if taken.kind == "section" else quote(taken.text)
            raise InputError(f"expected {wanted or f'a {kind}'}, but found {found}")
        self.now, self.next = self.next, next(self.tokens)
        return taken.text

    def read(self) -> Draft:
        try:
            if self.now[:2] not in (("section", "max"), ("section", "min")):
                raise InputError("an LP in the format of CPLEX begins with Maximize or Minimize")
            self.maximise = self.take("section") == "max"
            self.label()
            self.constant = self.sum(self.objective)
            while (section := self.take("section", "+ or -")) != "end":
                self.section(section)
            if self.now[:2] != ("section", ""):
                raise InputError("more follows End, and would be lost; keep one LP to a file")
        except InputError as error:
            raise type(error)(f"line {self.now.line}: {error}") from None
        names = distinct(name or f"row_{i}" for i, (name, _) in enumerate(self.listed, 1))
        self.rows = dict(zip(names, (row for _, row in self.listed), strict=True))
        given = [name for name, _ in self.listed if name]
        if len({*given}) < len(given):
            self.remarks["twice"] = "rows that share a name were told apart by a number"
        return self

    def section(self, name: str) -> None:
        if not name:
            raise InputError("it has no line End, so it may have been cut short")
        if name in ("max", "min"):
            raise InputError("it has a second objective; keep one")
        while self.now.kind != "section":
            if name == "whole":
                raise not_continuous(self.now.text)
            if name == "sos":
                raise InputError("it has a special ordered set, so it is no LP")
            self.row() if name == "rows" else self.bounds()

    def label(self) -> str:
        if self.next.kind != "colon" or self.now.kind == "section":
            return ""
        name = self.take(self.now.kind)
        self.take("colon")
        return name

    def sign(self) -> int:
        sign = 1
        while self.now.kind == "sign":
            sign *= -1 if self.take("sign") == "-" else 1
        return sign

    def signed(self) -> str:
        return ("-" if self.sign() < 0 else "") + self.take("number")

    def side(self) -> int:
        """1 if what follows is an upper bound, -1 if it is a lower one, and 0 if it is both."""
        sense = self.take("sense", "<=, >= or =")
        return ("<" in sense) - (">" in sense)

    def sum(self, part: Part, first: str | None = None) -> Fraction:
        """Read terms into the part, and return their constant. `first` is a number already read."""
        constant, is_first = ZERO, True
        while self.now.kind == "sign" or (is_first and (first or self.now.kind != "section")):
            sign = 1 if first else self.sign()
            text = first or (self.take("number") if self.now.kind == "number" else None)
            amount, first, is_first = sign * self.number(text or "1"), None, False
            if text and (self.now.kind != "name" or self.next.kind == "colon"):
                constant += amount
            else:
                j = self.place(self.take("name", "a variable"))
                part.terms[j] = part.terms.get(j, ZERO) + amount
                self.count(1)
        return constant

    def limit(self, part: Part, side: int, text: str, shift: Fraction = ZERO) -> None:
        bound = self.bound(text, side)
        bound = None if bound is None else bound - shift
        part.lower = bound if side <= 0 else part.lower
        part.upper = bound if side >= 0 else part.upper

    def row(self) -> None:
        name, row, before, first = self.label(), Part(), None, None
        if self.now.kind == "number" or (self.now.kind, self.next.kind) == ("sign", "number"):
            first = self.signed()
        if first and self.now.kind == "sense":  # a range, or a row that is written backwards
            before, first = (-self.side(), first), None
            if (
                self.now.kind == "number" and self.next.kind != "name"
            ) or self.now.kind == "section":
                raise InputError("a row compares no variable")
        constant = self.sum(row, first) if first or self.now.kind != "sense" else ZERO
        if before:
            self.limit(row, *before, constant)
        if not before or self.now.kind == "sense":
            side = self.side()
            if before and side * before[0] != -1:
                raise InputError("the two signs of a range must point the same way")
            line, text = self.now.line, self.signed()
            if self.now.line == line and self.now.kind != "section" and self.next.kind != "colon":
                raise InputError("the right side must be one number; move the rest to the left")
            self.limit(row, side, text, constant)
        self.listed.append((name, row))

    def bounds(self) -> None:
        before = None
        if self.now.kind != "name":
            text = self.signed()
            before = -self.side(), text
        variable = self.variables[self.place(self.take("name", "a variable"))]
        if before:
            self.limit(variable, *before)
        if not before and self.now.text.lower() == "free":
            self.take("name")
            variable.lower = variable.upper = None
        elif not before or self.now.kind == "sense":
            self.limit(variable, self.side(), self.signed())
