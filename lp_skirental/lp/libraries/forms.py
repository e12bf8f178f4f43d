"""Affine forms in exact numbers. NumPy's arrays of objects do the broadcasting."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..general import ZERO
from .known import Read


@dataclass(frozen=True, slots=True, eq=False)
class Form:
    """Σ terms[j] x_j + constant. Where an entry has no variable, it may be just a number."""

    terms: dict[int, Read]
    constant: Read = ZERO

    def __mul__(self, factor: Read) -> Any:
        if not factor:
            return ZERO
        return Form({j: a * factor for j, a in self.terms.items()}, self.constant * factor)

    __rmul__ = __mul__

    def __neg__(self) -> "Form":
        return Form({j: -a for j, a in self.terms.items()}, -self.constant)


def as_form(entry: Any) -> Form:
    return entry if isinstance(entry, Form) else Form({}, entry)


def sum_of(entries: Iterable[Any]) -> Any:
    """Of forms and numbers, in one pass: adding two at a time would copy the terms each time."""
    terms: dict[int, Read] = {}
    constant = ZERO
    for entry in entries:
        if isinstance(entry, Form):
            for j, a in entry.terms.items():
                terms[j] = terms[j] + a if j in terms else a
            constant += entry.constant
        else:
            constant += entry
    return Form(terms, constant) if terms else constant


def term_count(entry: Any) -> int:
    return len(entry.terms) if isinstance(entry, Form) else 0
