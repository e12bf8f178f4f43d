"""A program as an .mps or an .lp file, in floats."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from .program import Program

_KEYWORD = re.compile(
    r"[eE]([\deE].*)?|(?i:(max|min)(imi[sz]e|imum)?|subject|such|st|bounds?|free|inf.*|nan.*|end"
    r"|gen(erals?)?|int(egers?)?|bin(ary|aries)?|semis?|sos\d?|objective|rhs|ranges|marker)"
)


def mps_lines(program: Program) -> Iterator[str]:
    """Free MPS. Solvers disagree on how it says "maximise", so a maximum is written negated."""
    rows, columns, matrix = row_names(program), program.column_names, program.matrix.tocsc()
    costs = (program.costs.astype(float) * (-1 if program.maximise else 1)).tolist()
    if program.maximise:
        yield "* The objective is negated: the minimum of this file is minus the maximum.\n"
    yield "NAME program FREE\nROWS\n N objective\n"
    for name, equal in zip(rows, program.is_equation, strict=True):
        yield f" {'E' if equal else 'L'} {name}\n"
    yield "COLUMNS\n"
    for name, cost, (start, end) in zip(columns, costs, pairwise(matrix.indptr), strict=True):
        if cost or start == end:
            yield f" {name} objective {cost!r}\n"
        entries = matrix.indices[start:end].tolist(), matrix.data[start:end].tolist()
        yield "".join(f" {name} {rows[i]} {value!r}\n" for i, value in zip(*entries, strict=True))
    yield "RHS\n"
    for name, value in zip(rows, program.rhs.astype(float).tolist(), strict=True):
        yield f" rhs {name} {value!r}\n" if value else ""
    yield "BOUNDS\n"
    yield from (f" FR bounds {name}\n" for name in _free(program))
    yield "ENDATA\n"


def lp_lines(program: Program) -> Iterator[str]:
    """The CPLEX LP format."""
    columns, matrix = program.column_names, program.matrix

    def side(entries: Iterable[tuple[int, float]]) -> str:
        terms = [f"{value:+} {columns[j]}" for j, value in entries if value] or [f"0 {columns[0]}"]
        return "\n  ".join(" ".join(terms[i : i + 5]) for i in range(0, len(terms), 5))

    yield "Maximize\n" if program.maximise else "Minimize\n"
    yield f" objective: {side(enumerate(program.costs.astype(float).tolist()))}\nSubject To\n"
    rights = zip(program.is_equation, program.rhs.astype(float).tolist(), strict=True)
    places = pairwise(matrix.indptr)
    for name, (start, end), (equal, rhs) in zip(row_names(program), places, rights, strict=True):
        entries = matrix.indices[start:end].tolist(), matrix.data[start:end].tolist()
        yield f" {name}: {side(zip(*entries, strict=True))} {'=' if equal else '<='} {rhs!r}\n"
    yield "Bounds\n"
    yield from (f" {name} free\n" for name in _free(program))
    yield "End\n"


def row_names(program: Program) -> list[str]:
    """Distinct, and such that a name of a user's cannot pass for a keyword or a number."""
    names: dict[str, None] = {}
    for given in program.row_names:
        name = re.sub(r"\W", "_", given[:100], flags=re.ASCII)
        name = f"row_{name}" if _KEYWORD.fullmatch(name) or not name[0].isalpha() else name
        while name in names:
            name += f"_{len(names) + 1}"
        names[name] = None
    return list(names)


def _free(program: Program) -> Iterator[str]:
    return (name for block in program.columns if block.free for name in block.names)
