"""Any LP and its exact answer in the VIPR 1.0 format of scipopt/vipr, for a checker not ours.

The file holds the LP, the optimal point, and one derived row: the weighted sum of rows that bounds
the objective, or that reads 0 >= 1. A variable that is fixed at 1 carries a constant.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from ..core.errors import InputError
from ..core.rationals import fraction_text
from ..core.rounded import rounding_text
from .deciding import Decided, without_objective
from .doubts import decide_with_doubts
from .duality import HalfRow, half_rows, multipliers, sign_of
from .general import ONE, ZERO, GeneralLP, LPVariable
from .writers import safe_names


def vipr_lines(lp: GeneralLP) -> Iterator[str]:
    if lp.constant or not lp.variables:
        carrier = LPVariable("constant", ONE, ONE, lp.constant)
        lp = replace(lp, variables=[*lp.variables, carrier], constant=ZERO)
    found = decide_with_doubts(lp)
    if found.why_undecided:
        raise InputError(f"no .vipr proof, as the LP is undecided. {found.why_undecided}")
    if found.status == "unbounded":
        raise InputError("the LP is unbounded, which a .vipr file cannot say; save a certificate")
    signs = []
    for j, variable in enumerate(lp.variables):
        if sign_of(variable) > 0:
            signs.append(HalfRow(f"{variable.name}_min", {j: ONE}, ">=", ZERO, j, True, ""))
        elif sign_of(variable) < 0:
            signs.append(HalfRow(f"{variable.name}_max", {j: ONE}, "<=", ZERO, j, True, ""))
    halves = sorted(signs + half_rows(lp), key=lambda half: not half.is_bound)
    weights = _weights(lp, found, halves)
    columns = safe_names((v.name for v in lp.variables), "x")
    yield "% Written by lp-skirental.\n"
    if lp.rounded:
        yield f"% {rounding_text(lp.rounded)}.\n"
    yield f"VER 1.0\nVAR {len(columns)}\n{' '.join(columns)}\nINT 0\n"
    yield f"OBJ {'max' if lp.maximise else 'min'}\n"
    yield f"{_sparse(enumerate(v.cost for v in lp.variables))}\n"
    yield f"CON {len(halves)} {sum(half.is_bound for half in halves)}\n"
    for name, half in zip(safe_names((half.name for half in halves), "row"), halves, strict=True):
        kind = {"=": "E", "<=": "L", ">=": "G"}[half.sense]
        yield f"{name} {kind} {fraction_text(half.rhs)} {_sparse(half.terms.items())}\n"
    if found.value is None or found.x is None:
        gain = sum((w * half.rhs for w, half in zip(weights, halves, strict=True)), ZERO)
        claim = f"contradiction G {fraction_text(gain)} 0"
        yield "RTP infeas\nSOL 0\n"
    else:
        value = fraction_text(found.value)
        weights = [lp.sign * weight for weight in weights]
        claim = f"bound {'L' if lp.maximise else 'G'} {value} OBJ"
        yield f"RTP range {value} {value}\nSOL 1\noptimum {_sparse(enumerate(found.x))}\n"
    yield f"DER 1\n{claim} {{ lin {_sparse(enumerate(weights))} }} -1\n"


def _weights(lp: GeneralLP, found: Decided, halves: list[HalfRow]) -> list[Fraction]:
    """Of a sum that reads >=."""
    crossed = found.crossed
    if crossed:
        return [ZERO - h.turn if (h.place, h.is_bound) == crossed else ZERO for h in halves]
    weights = multipliers(lp if found.x else without_objective(lp), found.y or [], halves)
    return [-half.turn * weight for half, weight in zip(halves, weights, strict=True)]


def _sparse(values: Iterable[tuple[int, Fraction | int]]) -> str:
    entries = [f"{index} {fraction_text(value)}" for index, value in values if value]
    return "  ".join([str(len(entries)), *entries])
