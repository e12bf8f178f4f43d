"""One problem, with some of its numbers varied."""

import math
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any

from ..core.errors import InputError
from ..core.rationals import Number, decimal_text, quote, to_fraction
from ..problems.question import Question
from ..problems.solver import QuestionSolver, Solver
from .cases import require_count
from .ranges import parse_range

Ranges = Mapping[str, Iterable[Number] | str]
"""For each name, its values, or a range such as "0:0.4:0.01"."""

_OF_A_TAIL = re.compile(r"(gamma|delta)([1-9]\d*)")


Case = tuple[Question | InputError, dict[str, float]]
"""A problem, or why there is none, and the values that were varied."""


def to_ranges(vary: Ranges) -> dict[str, list[Fraction]]:
    ranges = {
        name: parse_range(values, name)
        if isinstance(values, str)
        else [to_fraction(value, name) for value in values]
        for name, values in vary.items()
    }
    empty = [name for name, values in ranges.items() if not values]
    if empty:
        raise InputError(f"{empty[0]} has no values; give some")
    require_count(math.prod(map(len, ranges.values())))
    return {name: list(dict.fromkeys(values)) for name, values in ranges.items()}


def varied(problem: Question, ranges: Mapping[str, list[Fraction]]) -> dict[str, Case]:
    """Every combination, by name. One that makes no problem holds its error."""
    solver = QuestionSolver.of(problem)
    count = len(solver.tails)
    known = [*(f"{x}{c}" for c in range(1, count + 1) for x in ("gamma", "delta")), *solver.numbers]
    unknown = [name for name in ranges if name not in known]
    if unknown:
        raise InputError(
            f"there is no number {quote(unknown[0])} to vary; there are "
            f"{', '.join(known) or 'none'}"
        )
    of_tails = {match[0]: match for match in map(_OF_A_TAIL.fullmatch, ranges) if match and count}
    bases: dict[tuple[Fraction, ...], Any] = {(): problem}
    tail = cache(lambda gamma, delta: Solver.of(problem).tail(gamma, delta))
    cases = {}
    labelled = (
        [(v, f"{name}={decimal_text(v)}", whole_if_possible(v)) for v in vs]
        for name, vs in ranges.items()
    )
    for chosen in product(*labelled):
        exact, labels, floats = zip(*chosen, strict=True)
        own = dict(zip(ranges, exact, strict=True))
        pairs = [list(pair) for pair in solver.tails]
        for name, match in of_tails.items():
            place = 0 if match[1] == "gamma" else 1
            pairs[int(match[2]) - 1][place] = own.pop(name)
        case: Question | InputError
        try:
            key = tuple(own.values())
            if key not in bases:
                bases[key] = solver.with_numbers(own)
            case = (
                bases[key].with_tails([tail(*pair) for pair in pairs]) if of_tails else bases[key]
            )
        except InputError as error:
            case = error
        cases[" ".join(labels)] = case, dict(zip(ranges, floats, strict=True))
    return cases


def whole_if_possible(value: Fraction | float) -> float:
    return int(value) if value == int(value) else float(value)
