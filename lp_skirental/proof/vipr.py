"""A certificate in the VIPR 1.0 format of scipopt/vipr, for a checker that is not ours.

The file holds the dense program in exact numbers, the policy, and one derived row: the
weighted sum of rows that bounds the objective.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..model.game import Game
from ..rationals import fraction_text
from .certificate import Certificate


class _Row(NamedTuple):
    name: str
    sense: str
    rhs: Fraction | int
    coefficients: dict[int, Any]
    weight: Fraction | int


def vipr_lines(certificate: Certificate) -> Iterator[str]:
    problem, lower, upper = certificate.instance, certificate.lower, certificate.upper
    choices = problem.shape[0]
    maximise = certificate.lambda_prime is not None
    has_lambda = not maximise and problem.prior is None
    rows = list(_inequalities(certificate, has_lambda))
    objective = _objective(certificate, has_lambda)

    # The weighted rows give each f_t a price. The bounds f_t >= 0 level the prices to the least.
    summed = [certificate.u * objective.get(t, 0) for t in range(choices + 1)]
    for row in rows:
        for t, value in row.coefficients.items() if row.weight else ():
            summed[t] += row.weight * value
    least = min(summed[:choices])
    bounds = [_Row(f"f_{t + 1}_min", "G", 0, {t: 1}, least - summed[t]) for t in range(choices)]
    total = [] if maximise else [_Row("total", "E", 1, dict.fromkeys(range(choices), 1), -least)]
    rows = bounds + total + rows
    scale = least if maximise else summed[choices] or -certificate.u or -1

    yield f"% Written by lp-skirental: {problem}\nVER 1.0\n"
    names = [f"f_{t + 1}" for t in range(choices)] + ["lambda"] * has_lambda
    yield f"VAR {len(names)}\n{' '.join(names)}\nINT 0\n"
    yield f"OBJ {'max' if maximise else 'min'}\n{_sparse(objective)}\nCON {len(rows)} {choices}\n"
    for row in rows:
        yield f"{row.name} {row.sense} {fraction_text(row.rhs)} {_sparse(row.coefficients)}\n"
    if lower is None:
        gain = -sum(row.weight * row.rhs for row in rows)
        claim = f"contradiction G {fraction_text(gain)} 0"
        yield "RTP infeas\n"
    else:
        high = "inf" if upper is None else fraction_text(upper)
        claim = f"bound L {high} OBJ" if maximise else f"bound G {fraction_text(lower)} OBJ"
        yield f"RTP range {fraction_text(lower)} {high}\n"
    if certificate.f is None:
        yield "SOL 0\n"
    else:
        unit = Fraction(lower or 0 if maximise else 1) / (sum(certificate.f) or 1)
        values = [weight * unit for weight in certificate.f] + [upper] * has_lambda
        yield f"SOL 1\npolicy {_sparse(dict(enumerate(values)))}\n"
    multipliers = {i: Fraction(row.weight) / scale for i, row in enumerate(rows)}
    yield f"DER 1\n{claim} {{ lin {_sparse(multipliers)} }} -1\n"


def _inequalities(certificate: Certificate, has_lambda: bool) -> Iterator[_Row]:
    problem, level = certificate.instance, certificate.lambda_prime
    table = problem._table
    cost = problem.cost if isinstance(problem, Game) else table.cost.tolist()
    offline = problem.offline if isinstance(problem, Game) else table.offline.tolist()
    for x, best in enumerate(offline):
        shift = 0 if level is None else best
        terms = {t: row[x] - shift for t, row in enumerate(cost)}
        if has_lambda:
            yield _Row(f"ratio_{x + 1}", "L", 0, terms | {len(cost): -best}, certificate.w[x])
        elif (cap := problem.max_ratio or level) is not None:
            yield _Row(f"ratio_{x + 1}", "L", cap * best, terms, certificate.w[x])
    for c, tail in enumerate(problem.tails):
        for x, bad in enumerate(table.bad(tail.gamma).T):
            if bad.any():
                terms = dict.fromkeys(np.flatnonzero(bad).tolist(), 1)
                yield _Row(f"tail{c + 1}_{x + 1}", "L", tail.delta, terms, certificate.z[c][x])


def _objective(certificate: Certificate, has_lambda: bool) -> dict[int, Any]:
    problem = certificate.instance
    if has_lambda:
        return {problem.shape[0]: 1}
    if not isinstance(problem, Game) or problem.prior is None:
        return dict.fromkeys(range(problem.shape[0]), 1)
    weights = np.array(problem.prior, dtype=object) / np.array(problem.offline, dtype=object)
    return dict(enumerate(np.array(problem.cost, dtype=object) @ weights))


def _sparse(values: dict[int, Any]) -> str:
    entries = [f"{index} {fraction_text(value)}" for index, value in values.items() if value]
    return "  ".join([str(len(entries)), *entries])
