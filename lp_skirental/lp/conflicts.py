"""A minimal set of constraints that makes an LP infeasible.

We leave out one constraint at a time. If the rest still conflict, it was spare. Otherwise we get a
point that breaks only that constraint, which shows that it is needed. Moving one variable often
turns that point into one that breaks only another constraint, which saves a solve. SAT solvers call
this model rotation (Marques-Silva and Lynce, 2011).
"""

from collections.abc import Set
from dataclasses import replace
from fractions import Fraction

from .deciding import Decided, decide, without_objective
from .general import GeneralLP, LPRow, LPVariable
from .linear import dot


def conflict(lp: GeneralLP, found: Decided) -> list[int]:
    """Constraints that conflict within the variables' bounds, with none to spare."""
    if found.crossed:
        place, is_variable = found.crossed
        return [] if is_variable else [place]
    aimless = without_objective(lp)
    kept = {i for i, weight in enumerate(found.y or ()) if weight}
    needed: set[int] = set()
    while kept != needed:
        left_out = max(kept - needed)
        rest = sorted(kept - {left_out})
        without = decide(replace(aimless, rows=[lp.rows[i] for i in rest]))
        if without.x is None:  # the proof of that may spare still more
            kept = {i for i, weight in zip(rest, without.y or (), strict=True) if weight}
        else:
            needed |= _shown_to_be_needed(lp, kept, without.x, left_out)
    return sorted(needed)


def _shown_to_be_needed(lp: GeneralLP, kept: Set[int], x: list[Fraction], first: int) -> set[int]:
    """Of the `kept` constraints, x breaks only the `first`."""
    needed, waiting = {first}, [(x, first)]
    while waiting:
        x, broken = waiting.pop()
        row = lp.rows[broken]
        shortfall = _shortfall(row, dot(row.terms, x))
        for j, a in row.terms.items():
            before = x[j]
            x[j] += shortfall / a
            if not _shortfall(lp.variables[j], x[j]):
                touched = (i for i in lp.columns[j] if i in kept)
                now_broken = [
                    i for i in touched if _shortfall(lp.rows[i], dot(lp.rows[i].terms, x))
                ]
                if len(now_broken) == 1 and now_broken[0] not in needed:
                    needed.add(now_broken[0])
                    waiting.append((x.copy(), now_broken[0]))
            x[j] = before
    return needed


def _shortfall(part: LPRow | LPVariable, value: Fraction) -> Fraction | int:
    """What must be added to the value to bring it within the bounds."""
    if part.lower is not None and value < part.lower:
        return part.lower - value
    if part.upper is not None and value > part.upper:
        return part.upper - value
    return 0
