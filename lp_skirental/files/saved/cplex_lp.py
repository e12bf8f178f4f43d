"""The LP format of CPLEX, which PuLP, HiGHS, GLPK and Gurobi also write."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...core.errors import InputError
from ...core.rationals import quote
from ...lp.general import ZERO, distinct, not_continuous
from ...lp.libraries.known import Read
from .lp_parts import DIGITS_FROM_PULP, DIGITS_OF_A_DOUBLE, NUMBER, Draft, Part, lines_of

_SECTIONS = {
    "max": r"max(?:imi[sz]e|imum)?",
    "min": r"min(?:imi[sz]e|imum)?",
    "rows": r"subject\s+to|such\s+that|st\.?|s\.t\.?",
    "lazy": r"lazy\s+constraints",
    "cuts": r"user\s+cuts",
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
_LABEL = r"(?<!\S)[A-Za-z_][^\s:<>=]*(?=\s*:)"
_INDEX = r"\[[^\s\[\]]*\]|\([^\s()]*\)"  # Gurobi and SCIP write any character in there
_NAME = rf"[^\s\d.:<>=+\-*^\[\]](?:{_INDEX}|[^\s:<>=+\-*^])*"
_TOKEN = re.compile(
    rf"(?P<number>{NUMBER})|(?P<sense>=?[<>]=?|==?)|(?P<sign>[+-])|(?P<colon>:)"
    rf"|(?P<name>{_LABEL}|{_NAME})|(?P<other>\S)",
    re.ASCII,
)
_TYPESET = {"−": "-", "≤": "<=", "≥": ">="}
_PULP_HEADER = re.compile(r"\\\* \S+ \*\\")
_GLPK_CONSTANT = re.compile(rf"\* constant term = (-?{NUMBER}) \*\\\s*", re.ASCII)
_LIKE_ARITHMETIC = re.compile(r"[-+–—×·]|/\d|^[^\[]*\]|\[[^\]]*$")


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


def read_lp(text: str) -> Draft:
    return _Lp(text).read()


class _Lp(Draft):
    def __init__(self, text: str) -> None:
        super().__init__(DIGITS_FROM_PULP if _PULP_HEADER.match(text) else DIGITS_OF_A_DOUBLE)
        self.constant_in_comment: str | None = None
        self.listed: list[tuple[str, Part]] = []
        self.tokens = self.tokens_of(text)
        self.now, self.next = next(self.tokens), next(self.tokens)

    # ---- From text to tokens.

    def tokens_of(self, text: str) -> Iterator[_Token]:
        """After the last one, the end of a section comes again and again."""
        last = 0
        for number, whole_line in enumerate(lines_of(text), 1):
            line = self.without_comment(whole_line, number)
            last = number if whole_line else last
            heading = _HEADING.match(line)
            if heading:
                yield _Token("section", heading.lastgroup or "", number)
            for match in _TOKEN.finditer(line, heading.end() if heading else 0):
                is_infinite = match[0].lower() in ("inf", "infinity", "nan")
                kind = "number" if is_infinite else match.lastgroup or ""
                if kind == "name" and line.startswith("-", match.end()):
                    self.remark_on_hyphen(line[match.start() :].split(maxsplit=1)[0], number)
                yield _Token(kind, match[0], number)
        while True:
            yield _Token("section", "", last)

    def without_comment(self, line: str, number: int) -> str:
        """A comment runs from a backslash to the end of its line."""
        line, _, comment = line.partition("\\")
        constant = _GLPK_CONSTANT.fullmatch(comment)
        if constant:
            self.constant_in_comment = constant[1]
        elif comment.partition("*\\")[2].strip():
            self.remark("comment", f"on line {number}, what follows *\\ is part of the comment")
        if line.isascii():
            return line
        for typeset, plain in _TYPESET.items():
            if typeset in line:
                self.remark(typeset, f"the sign {typeset} on line {number} was read as {plain}")
                line = line.replace(typeset, plain)
        return " ".join(line.split())  # a no-break space is a space too

    def remark_on_hyphen(self, word: str, number: int) -> None:
        if not word.endswith("-"):
            said = f"{quote(word)} on line {number} was read as a difference, and not as one name"
            self.remark("hyphen", said)

    # ---- From tokens to an LP.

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
            while self.now[:2] != ("section", "end"):
                self.section(self.take("section", "+ or -"))
            self.take("section")
            if self.now[:2] != ("section", ""):
                raise InputError("more follows End, and would be lost; keep one LP to a file")
        except InputError as error:
            raise type(error)(f"line {max(1, self.now.line)}: {error}") from None
        self.require_clear_bounds("write -inf <= x <= -1, or 0 <= x <= -1")
        self.remark_on_names()
        if self.constant_in_comment and not self.constant:
            self.constant = self.number(self.constant_in_comment)
            said = f"the objective has the constant {self.constant_in_comment}"
            self.remark("constant", f"{said}, as GLPK's comment says; solvers leave it out")
        names = distinct(name or f"row_{i}" for i, (name, _) in enumerate(self.listed, 1))
        self.rows = dict(zip(names, (row for _, row in self.listed), strict=True))
        given = [name for name, _ in self.listed if name]
        if len(set(given)) < len(given):
            self.remark("twice", "constraints that share a name were told apart by a number")
        return self

    def remark_on_names(self) -> None:
        odd = next(filter(_LIKE_ARITHMETIC.search, self.places), None)
        if odd is not None:
            self.remark("name", f"{quote(odd)} was read as the name of one variable")

    def section(self, name: str) -> None:
        if not name:
            raise InputError("it has no line End, so it may have been cut short")
        if name in ("max", "min"):
            raise InputError("it has a second objective; keep one")
        if name == "lazy":
            self.remark("lazy", "the Lazy Constraints were read as constraints like any other")
        while self.now.kind != "section":
            if name == "cuts":
                raise InputError("solvers may ignore User Cuts; move them under Subject To")
            if name == "whole":
                raise not_continuous(self.now.text)
            if name == "sos":
                raise InputError("it has a special ordered set, so it is no LP")
            if name == "bounds":
                self.bounds()
            else:
                self.row()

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
        if "<" in sense:
            return 1
        return -1 if ">" in sense else 0

    def sum(self, part: Part, first: str | None = None) -> Read:
        """Read terms into the part, and return their constant. `first` is a number already read."""
        constant = ZERO
        if first:
            constant += self.term(part, 1, first)
        elif self.now.kind not in ("sign", "section"):
            constant += self.term(part, 1, self.factor())
        while self.now.kind == "sign":
            sign = self.sign()
            constant += self.term(part, sign, self.factor())
        return constant

    def factor(self) -> str | None:
        return self.take("number") if self.now.kind == "number" else None

    def term(self, part: Part, sign: int, factor: str | None) -> Read:
        """Add it to the part if a variable follows. Otherwise it is a constant, and is returned."""
        amount = sign * self.number(factor or "1")
        if factor and (self.now.kind != "name" or self.next.kind == "colon"):
            return amount
        j = self.place(self.take("name", "a variable"))
        part.terms[j] = part.terms.get(j, ZERO) + amount
        self.count(1)
        return ZERO

    def limit(self, part: Part, side: int, text: str, shift: Read = ZERO) -> None:
        bound = self.bound(text, side)
        if bound is not None:
            bound -= shift
        if side <= 0:
            part.lower = bound
        if side >= 0:
            part.upper = bound

    def row(self) -> None:
        name = self.label()
        row = Part()
        before = None
        first = None
        if self.now.kind == "number" or (self.now.kind, self.next.kind) == ("sign", "number"):
            first = self.signed()
        if first and self.now.kind == "sense":  # a range, or a row that is written backwards
            before = (-self.side(), first)
            first = None
            if (
                self.now.kind == "number" and self.next.kind != "name"
            ) or self.now.kind == "section":
                raise InputError("a constraint compares no variable")
        constant = self.sum(row, first) if first or self.now.kind != "sense" else ZERO
        if before:
            self.limit(row, *before, constant)
        if not before or self.now.kind == "sense":
            side = self.side()
            if before and side * before[0] != -1:
                raise InputError("the two signs of a range must point the same way")
            line = self.now.line
            text = self.signed()
            if self.now.line == line and self.now.kind != "section" and self.next.kind != "colon":
                raise InputError(
                    "the right-hand side must be one number; move the rest to the left"
                )
            self.limit(row, side, text, constant)
        self.listed.append((name, row))

    def bounds(self) -> None:
        before = None
        if self.now.kind != "name":
            text = self.signed()
            before = -self.side(), text
        name = self.take("name", "a variable")
        variable = self.variables[self.place(name)]
        if before:
            self.bound_variable(name, *before)
        if not before and self.now.text.lower() == "free":
            if variable.upper is not None or (
                variable.lower is not None and (name, "lower") in self.bounded
            ):
                raise InputError(
                    f"{quote(name)} has a bound and is then called free, which solvers read in two "
                    "ways; write one line such as -inf <= x <= -1"
                )
            self.take("name")
            variable.lower = None
            self.bounded.add((name, "lower"))
        elif not before or self.now.kind == "sense":
            self.bound_variable(name, self.side(), self.signed())

    def bound_variable(self, name: str, side: int, text: str) -> None:
        for end in {-1: ["lower"], 0: ["lower", "upper"], 1: ["upper"]}[side]:
            if (name, end) in self.bounded:
                self.remark("again", f"{quote(name)} has two {end} bounds, and the last one counts")
            self.bounded.add((name, end))
        self.limit(self.variables[self.places[name]], side, text)
