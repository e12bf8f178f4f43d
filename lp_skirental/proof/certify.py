"""Choosing how to make a certificate."""

from .. import limits
from ..errors import InputError
from ..lp import require_problem, to_lambda_prime
from ..model.game import Game, Problem
from ..model.solution import Solution
from ..rationals import Number
from ..solving import solve
from .certificate import Certificate
from .from_floats import from_floats
from .from_greedy import from_greedy

_EXACT_BY_DEFAULT = limits.Limit("an exact certificate", 1_000, 10_000, "")


def certify(
    subject: Problem | Solution, *, exact: bool | None = None, lambda_prime: Number | None = None
) -> Certificate:
    """Make a certificate, and check it.

    For an Instance, `exact=True` gives lower = upper, and is the default up to n = 1000.
    Otherwise directed rounding gives an interval narrower than 1e-12. With `lambda_prime` the
    bounds are on the mass of LP(λ′). For a Game, or the Solution of an LP method, the solver's
    floats are rounded.
    """
    certificate = _make(subject, exact, lambda_prime)
    certificate.verdict  # noqa: B018 (raises ProofError, so no unchecked certificate leaves)
    return certificate


def _make(subject: Problem | Solution, exact: bool | None, level: Number | None) -> Certificate:
    if isinstance(subject, Solution):
        if level is not None:
            raise InputError("a solution knows its own λ′; leave out lambda_prime")
        if subject.method not in ("greedy", "bisection"):
            return from_floats(subject)
        return _make(subject.instance, exact, subject.lambda_prime)
    require_problem(subject)
    lambda_prime = to_lambda_prime(subject, level)
    if isinstance(subject, Game):
        return from_floats(solve(subject))
    size = subject.n, len(subject.tails)
    limits.CERTIFICATE.require(*size)
    exact = _EXACT_BY_DEFAULT.allows(*size) if exact is None else exact
    return from_greedy(subject, lambda_prime, exact=exact)
