"""Any LP as an .mps or an .lp file, in floats."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from .duality import HalfRow, half_rows
from .general import GeneralLP, LPVariable, distinct

_KEYWORD = re.compile(
    r"[eE]([\deE].*)?|(?i:(max|min)(imi[sz]e|imum)?|subject|such|st|bounds?|free|inf.*|nan.*|end"
    r"|gen(erals?)?|int(egers?)?|bin(ary|aries)?|semis?|sos\d?|objective|lazy|user"
    r"|name|objsense?|objname|rows|columns|rhs|ranges|marker|endata|q[a-z]*(matrix|section)"
    r"|quadobj|csection|delayedrows|modelcuts|usercuts|indicators|sets|gencons|pwl(obj|nam|con))"
)


def mps_lines(lp: GeneralLP) -> Iterator[str]:
    """Free MPS. Solvers disagree on how it says "maximise", so a maximum is written negated."""
    columns, rows, halves = _parts(lp)
    entries: list[list[str]] = [[] for _ in columns]
    for name, half in zip(rows, halves, strict=True):
        for j, a in half.terms.items():
            entries[j].append(f" {columns[j]} {name} {float(a)!r}\n")
    if lp.maximise:
        yield "* The objective is negated: the minimum of this file is minus the maximum.\n"
    yield "NAME program FREE\nROWS\n N objective\n"
    kinds = {"=": "E", "<=": "L", ">=": "G"}
    yield from (f" {kinds[half.sense]} {name}\n" for name, half in zip(rows, halves, strict=True))
    yield "COLUMNS\n"
    for name, variable, lines in zip(columns, _variables(lp), entries, strict=True):
        if variable.cost or not lines:
            yield f" {name} objective {float(lp.sign * variable.cost)!r}\n"
        yield "".join(lines)
    yield "RHS\n"
    for name, half in zip(rows, halves, strict=True):
        yield f" rhs {name} {float(half.rhs)!r}\n" if half.rhs else ""
    yield "BOUNDS\n"
    for name, (_, lower, upper, *_) in zip(columns, _variables(lp), strict=True):
        if lower is None:
            yield f" {'FR' if upper is None else 'MI'} bounds {name}\n"
        elif lower or (upper or 0) < 0:
            yield f" LO bounds {name} {float(lower)!r}\n"
        yield "" if upper is None else f" UP bounds {name} {float(upper)!r}\n"
    yield "ENDATA\n"


def lp_lines(lp: GeneralLP) -> Iterator[str]:
    """The CPLEX LP format."""
    columns, rows, halves = _parts(lp)

    def side(entries: Iterable[tuple[int, Fraction]]) -> str:
        terms = [f"{float(a):+} {columns[j]}" for j, a in entries if a] or [f"0 {columns[0]}"]
        return "\n  ".join(" ".join(terms[i : i + 5]) for i in range(0, len(terms), 5))

    yield "Maximize\n" if lp.maximise else "Minimize\n"
    yield f" objective: {side(enumerate(v.cost for v in _variables(lp)))}\nSubject To\n"
    for name, half in zip(rows, halves, strict=True):
        yield f" {name}: {side(half.terms.items())} {half.sense} {float(half.rhs)!r}\n"
    yield "Bounds\n"
    for name, (_, lower, upper, *_) in zip(columns, _variables(lp), strict=True):
        if lower is None and upper is None:
            yield f" {name} free\n"
        elif lower != 0 or upper is not None:
            least = "-inf" if lower is None else repr(float(lower))
            yield f" {least} <= {name} <= {'+inf' if upper is None else repr(float(upper))}\n"
    yield "End\n"


def _variables(lp: GeneralLP) -> list[LPVariable]:
    """Solvers disagree on a constant in the objective too, so a variable fixed at 1 carries it."""
    one = LPVariable("constant", Fraction(1), Fraction(1), lp.constant)
    return [*lp.variables, one] if lp.constant or not lp.variables else list(lp.variables)


def _parts(lp: GeneralLP) -> tuple[list[str], list[str], list[HalfRow]]:
    """A range is written as two rows, which every reader takes, and which rounds nothing."""
    halves = [half for half in half_rows(lp) if not half.is_bound]
    columns = safe_names((variable.name for variable in _variables(lp)), "x")
    return columns, safe_names((half.name for half in halves), "row"), halves


def safe_names(names: Iterable[str], stem: str) -> list[str]:
    """Distinct, and such that a name of a user's cannot pass for a keyword or a number."""
    plain = (re.sub(r"\W", "_", name.removesuffix("]")[:100], flags=re.ASCII) for name in names)
    return list(
        distinct(
            f"{stem}_{n}" if _KEYWORD.fullmatch(n) or not n[:1].isalpha() else n for n in plain
        )
    )
