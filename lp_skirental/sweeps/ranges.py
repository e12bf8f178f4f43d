"""Ranges of values, as a user types them, and the grid of instances that they span."""

import math
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product, starmap

from ..core.errors import InputError, notice
from ..core.rationals import Number, quote, to_fraction, to_whole
from ..core.tails import Tail, TailLike, to_tails
from ..ski.instance import Instance
from .cases import Cases, require_count


def parse_range(text: str, what: str) -> list[Fraction]:
    """Values and ranges START:STOP:STEP, joined by commas. A range includes its stop."""
    values: list[Fraction] = []
    if re.search(r"(?<![\d.])\d{1,3},(?:\d{3}(?![\d.])|0\d)", text) and not re.fullmatch(
        r"\d{3,}(,\d+)*|\d+(,[1-9]\d*){2,}", text
    ):
        notice(f"{what} {text} is a list of values; write a number without commas")
    for item in text.split(","):
        parts = [to_fraction(part, what) for part in item.split(":")]
        start, stop, step = parts if len(parts) == 3 else (parts[0], parts[0], Fraction(1))
        if len(parts) not in (1, 3) or step <= 0 or stop < start:
            raise InputError(f"{what} is {quote(item)}; write START:STOP:STEP, such as 0:0.4:0.05")
        if 0 < stop - start < step:
            raise InputError(
                f"{what} is {quote(item)}, whose step is longer than its range; the order is "
                f"START:STOP:STEP, as in {quote(start)}:{quote(step)}:{quote(stop)}"
            )
        count = math.floor((stop - start) / step) + 1
        require_count(len(values) + count)
        values += (start + i * step for i in range(count))
    return values


def grid(
    n: Sequence[Number],
    gamma: Sequence[Number],
    delta: Sequence[Number],
    *,
    tails: Iterable[TailLike] = (),
) -> Cases:
    """Every combination of n and one tail (γ, δ), on top of the fixed `tails`."""
    require_count(len(n) * len(gamma) * len(delta))
    fixed = to_tails(tails)
    sizes = [to_whole(size, "n") for size in n]
    varied = [(str(tail), (*fixed, tail)) for tail in starmap(Tail, product(gamma, delta))]
    return {
        f"n={size} tail={text}": Instance(size, both) for size in sizes for text, both in varied
    }
