"""Telling which of a student's dual variables is which, from the structure of the LP alone."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from ..lp.general import ONE, ZERO, GeneralLP
from .half_spaces import HalfSpace, half_spaces

_MOST_TRIES = 5_000

Signature: TypeAlias = tuple[Fraction, ...]
"""Of a half-space: its bound and its coefficients on the variables so far, up to a factor above
0."""


class Match(NamedTuple):
    """Their variable is our variable number `place`, divided by `scale`."""

    place: int
    scale: Fraction


class _Table:
    def __init__(self, lp: GeneralLP) -> None:
        given = {half for half, _ in half_spaces(lp, range(len(lp.variables)))}
        # A tighter bound on one variable implies its sign, which may then go unsaid.
        given |= {
            HalfSpace(one.terms, ZERO) for one in given if len(one.terms) == 1 and one.bound < 0
        }
        halves = sorted(given)
        self.start: list[Signature] = [(half.bound,) for half in halves]
        self.costs = [variable.cost for variable in lp.variables]
        self.columns: list[dict[int, Fraction]] = [{} for _ in lp.variables]
        for i, half in enumerate(halves):
            for k, a in half.terms:
                self.columns[k][i] = a

    def extended(self, lines: Sequence[Signature], k: int, scale: Fraction) -> list[Signature]:
        return [(*line, scale * self.columns[k].get(i, ZERO)) for i, line in enumerate(lines)]


def _size(line: Signature) -> Fraction:
    return next((abs(a) for a in line if a), ONE)


def _standard(line: Signature) -> Signature:
    size = _size(line)
    return tuple(a / size for a in line)


def match(right: GeneralLP, theirs: GeneralLP, hints: Mapping[int, int]) -> dict[int, Match] | None:
    """A renaming and scaling of their variables under which the two LPs are the same, if any.

    We place one variable after another. After each, the two LPs must have the same half-spaces, as
    far as the variables so far can tell. `hints` has the place to try first.
    """
    ours, other = _Table(right), _Table(theirs)
    sizes = [(len(t.columns), sorted(map(len, t.columns)), len(t.start)) for t in (ours, other)]
    if sizes[0] != sizes[1] or (right.maximise, right.constant) != (
        theirs.maximise,
        theirs.constant,
    ):
        return None
    todo: list[tuple[dict[int, Match], list[Signature], list[Signature]]] = [
        ({}, ours.start, other.start)
    ]
    for _ in range(_MOST_TRIES):
        if not todo:
            break
        found, our_lines, their_lines = todo.pop()
        if Counter(map(_standard, our_lines)) != Counter(map(_standard, their_lines)):
            continue
        left = [j for j in range(len(other.columns)) if j not in found]
        if not left:
            return found
        # A cost fixes a scale, and so does a half-space that has been begun.
        j = max(
            left,
            key=lambda j: (
                bool(other.costs[j]),
                any(any(their_lines[i]) for i in other.columns[j]),
            ),
        )
        free = set(range(len(ours.columns))) - {one.place for one in found.values()}
        with_j = other.extended(their_lines, j, ONE)
        for k in sorted(free, key=lambda k: (k == hints.get(j), -k)):
            if len(ours.columns[k]) == len(other.columns[j]):
                for scale in _scales(ours, our_lines, k, other, their_lines, j):
                    todo.append(
                        (found | {j: Match(k, scale)}, ours.extended(our_lines, k, scale), with_j)
                    )
    return None


def _scales(
    ours: _Table,
    our_lines: Sequence[Signature],
    k: int,
    other: _Table,
    their_lines: Sequence[Signature],
    j: int,
) -> Iterator[Fraction]:
    """Those by which our column k might be their column j."""
    if ours.costs[k] or other.costs[j]:
        if ours.costs[k] and other.costs[j]:
            yield other.costs[j] / ours.costs[k]
        return
    begun = [i for i in other.columns[j] if any(their_lines[i])]
    if not begun:
        yield from (-ONE, ONE)
        return
    line = their_lines[begun[0]]
    wanted = other.columns[j][begun[0]] / _size(line)
    alike = (i for i in ours.columns[k] if _standard(our_lines[i]) == _standard(line))
    yield from sorted({wanted * _size(our_lines[i]) / ours.columns[k][i] for i in alike})
