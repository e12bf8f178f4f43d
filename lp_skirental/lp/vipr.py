"""A program and its exact answer in the VIPR 1.0 format of scipopt/vipr, for a checker not ours.

The file holds the program, the optimal point, and one derived row: the weighted sum of rows that
bounds the objective, or that reads 0 >= 1.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from ..core.rationals import fraction_text
from .program import Answer, Program
from .simplex import ZERO, Standard
from .writers import row_names


def vipr_lines(program: Program, answer: Answer) -> Iterator[str]:
    form, columns = Standard(program), program.column_names
    duals = [] if answer.duals is None else answer.duals.tolist()
    y = [-dual / unit for dual, unit in zip(duals, form.unit, strict=True)]
    cost = [ZERO] * len(form.cost) if answer.value is None else form.cost
    signed = [j for j in range(form.width) if j not in form.free]
    reduced = form.reduced(y, cost)  # the multipliers of the bounds x >= 0
    weights = [reduced[j] for j in signed] + y

    yield f"% Written by lp-skirental.\nVER 1.0\nVAR {len(columns)}\n{' '.join(columns)}\nINT 0\n"
    yield f"OBJ {'max' if program.maximise else 'min'}\n"
    yield f"{_sparse(enumerate(program.costs.tolist()))}\n"
    yield f"CON {len(weights)} {len(signed)}\n"
    yield from (f"{columns[j]}_min G 0 1  {j} 1\n" for j in signed)
    rows = zip(row_names(program), program.is_equation, form.rhs, form.rows, strict=True)
    for name, equal, rhs, line in rows:
        yield f"{name} {'E' if equal else 'L'} {fraction_text(rhs)} "
        yield f"{_sparse(zip(*line, strict=True))}\n"
    if answer.value is None or answer.x is None:
        gain = sum((weight * rhs for weight, rhs in zip(y, form.rhs, strict=True)), ZERO)
        claim = f"contradiction G {fraction_text(gain)} 0"
        yield "RTP infeas\nSOL 0\n"
    else:
        value = fraction_text(Fraction(answer.value))
        claim = f"bound {'L' if program.maximise else 'G'} {value} OBJ"
        weights = [-weight for weight in weights] if program.maximise else weights
        yield f"RTP range {value} {value}\nSOL 1\noptimum {_sparse(enumerate(answer.x))}\n"
    yield f"DER 1\n{claim} {{ lin {_sparse(enumerate(weights))} }} -1\n"


def _sparse(values: Iterable[tuple[int, Fraction | int]]) -> str:
    entries = [f"{index} {fraction_text(value)}" for index, value in values if value]
    return "  ".join([str(len(entries)), *entries])
