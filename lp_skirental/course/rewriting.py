"""The ways in which a student may write a dual that is right, and yet not the same as ours."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, product

from ..core.words import names
from ..lp.duality import sign_of
from ..lp.general import ZERO, GeneralLP, LPRow


def readings(theirs: GeneralLP, maximise: bool) -> Iterator[tuple[GeneralLP, list[str]]]:
    """LPs that are equivalent to theirs, each with what we did to it. The plainest come first."""
    remarks = []
    if theirs.maximise != maximise:
        negated = [v._replace(cost=-v.cost) for v in theirs.variables]
        theirs = replace(theirs, variables=negated, constant=-theirs.constant, maximise=maximise)
        remarks.append("Your objective is the negative of the dual's.")
    theirs = with_signs_as_bounds(theirs, set())
    seen = []
    for chosen in product((False, True), repeat=2):
        lp, said = theirs, list(remarks)
        for wanted, step in zip(chosen, (_without_slacks, _with_splits_joined), strict=True):
            if wanted:
                lp, more = step(lp)
                said += more
        if said not in seen:
            seen.append(said)
            yield lp, said


def with_signs_as_bounds(lp: GeneralLP, kept: set[str]) -> GeneralLP:
    """A constraint such as x >= 0 may count as the sign of x, unless its name is to be `kept`."""
    variables, rows = list(lp.variables), []
    for row in lp.rows:
        if len(row.terms) == 1 and {row.lower, row.upper} == {None, ZERO} and row.name not in kept:
            [(j, a)] = row.terms.items()
            side = "lower" if (row.upper is None) == (a > 0) else "upper"
            if getattr(variables[j], side) in (None, ZERO):
                variables[j] = variables[j]._replace(**{side: ZERO})  # type: ignore[arg-type]
                continue
        rows.append(row)
    return replace(lp, variables=variables, rows=rows)


def without_idle_variables(lp: GeneralLP) -> tuple[GeneralLP, list[str]]:
    """The dual variable of an empty constraint stands in no constraint, and is best left at 0."""
    idle = [
        j
        for j, v in enumerate(lp.variables)
        if not lp.columns[j]
        and _has_only_a_sign(lp, j)
        and (not v.cost or lp.sign * v.cost * sign_of(v) > 0)
    ]
    said = f"We left out {_names(lp, idle)}, as the dual variable of an empty constraint can be 0."
    return _without(lp, idle), [said] if idle else []


def _without_slacks(lp: GeneralLP) -> tuple[GeneralLP, list[str]]:
    rows, slacks = list(lp.rows), []
    # A slack is usually declared last, and an equation needs only one.
    for j, variable in reversed(list(enumerate(lp.variables))):
        if (
            not variable.cost
            and sign_of(variable)
            and _has_only_a_sign(lp, j)
            and len(lp.columns[j]) == 1
        ):
            [(i, a)] = lp.columns[j].items()
            if rows[i].lower is not None and rows[i].lower == rows[i].upper:
                rows[i] = (
                    rows[i]._replace(lower=None)
                    if a * sign_of(variable) > 0
                    else rows[i]._replace(upper=None)
                )
                slacks.append(j)
    said = f"We read {_names(lp, slacks[::-1])} as slack."
    return _without(replace(lp, rows=rows), slacks), [said] if slacks else []


def _with_splits_joined(lp: GeneralLP) -> tuple[GeneralLP, list[str]]:
    variables, gone, said = list(lp.variables), list[int](), []
    signed = [j for j, v in enumerate(variables) if sign_of(v) and _has_only_a_sign(lp, j)]
    for j, k in combinations(signed, 2):
        turn = -sign_of(variables[j]) * sign_of(variables[k])
        is_split = (
            lp.columns[k] == {i: turn * a for i, a in lp.columns[j].items()}
            and variables[k].cost == turn * variables[j].cost
        )
        if turn and is_split and j not in gone and k not in gone:
            name = f"{variables[j].name} {'+' if turn > 0 else '-'} {variables[k].name}"
            variables[j] = variables[j]._replace(name=name, lower=None, upper=None)
            gone.append(k)
            said.append(f"We read {name} as one free variable.")
    return _without(replace(lp, variables=variables), gone), said


def _has_only_a_sign(lp: GeneralLP, j: int) -> bool:
    return not lp.variables[j].lower and not lp.variables[j].upper


def _names(lp: GeneralLP, places: list[int]) -> str:
    return names([lp.variables[j].name for j in places])


def _without(lp: GeneralLP, gone: list[int]) -> GeneralLP:
    kept = {j: k for k, j in enumerate(j for j in range(len(lp.variables)) if j not in gone)}

    def shorter(row: LPRow) -> LPRow:
        return row._replace(terms={kept[j]: a for j, a in row.terms.items() if j in kept})

    return replace(lp, variables=[lp.variables[j] for j in kept], rows=list(map(shorter, lp.rows)))
