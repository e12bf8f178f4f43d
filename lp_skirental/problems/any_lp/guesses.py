"""Reading the dual variables that a user gives for an LP."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpq

from ...core.errors import InputError, notice
from ...core.rationals import quote, to_fraction
from ...core.words import names
from ...lp.duality import half_rows
from ...lp.general import ZERO, GeneralLP


def read_prices(guess: Mapping[Any, Any], lp: GeneralLP) -> list[Fraction]:
    """One for each constraint. Those that the guess leaves out are 0."""
    places = {row.name: i for i, row in enumerate(lp.rows)}
    groups: dict[str, list[int]] = {}
    for i, row in enumerate(lp.rows):
        if row.group:
            groups.setdefault(row.group, []).append(i)
    given: dict[int, Fraction] = {}
    others = []
    for key, value in guess.items():
        name = str(key).replace(", ", ",") if key not in places else key
        if name not in places and name not in groups:
            others.append(name)
            continue
        entries = (
            [(places[name], value)] if name in places else _entries(name, value, groups[name], lp)
        )
        for i, entry in entries:
            price = mpq(to_fraction(entry, f"the dual variable {lp.rows[i].name}"))
            if given.setdefault(i, price) != price:
                raise InputError(f"the dual variable {lp.rows[i].name} is given two values")
    if others:
        _require_derived(others, lp)
    return [given.get(i, ZERO) for i in range(len(lp.rows))]


def _entries(name: str, value: Any, members: list[int], lp: GeneralLP) -> Iterable[tuple[int, Any]]:
    """Of a vector of constraints: from a list or an array, a dict by index, or a function."""
    indices = {lp.indices.get(lp.rows[i].name, place): i for place, i in enumerate(members)}
    if isinstance(value, Mapping):
        for index in value.keys() - indices.keys():
            raise InputError(f"{name} has no entry {quote(index)}")
        return [(indices[index], entry) for index, entry in value.items()]
    if callable(value):
        return [
            (i, value(*index) if isinstance(index, tuple) else value(index))
            for index, i in indices.items()
        ]
    listed = np.array(value, dtype=object).ravel("C" if lp.indices else "F").tolist()
    if len(listed) != len(members):
        raise InputError(f"{name} needs {len(members)} numbers, one for each such constraint")
    return zip(members, listed, strict=True)


def _require_derived(others: list[str], lp: GeneralLP) -> None:
    derived = {name for half in half_rows(lp) for name in (half.name, half.group)}
    for name in others:
        if name not in derived:
            known = list(dict.fromkeys(row.group or row.name for row in lp.rows))
            raise InputError(f"there is no constraint {quote(name)}; there are {names(known)}")
    notice(
        f"{names(others)} were not used: a bound on a variable gets its best dual variable, and a "
        "range gets one, under its own name"
    )
