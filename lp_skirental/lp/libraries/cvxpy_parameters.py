"""Moving one parameter of a CVXPY model."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import cvxpy
from cvxpy.atoms.affine.affine_atom import AffAtom
from cvxpy.atoms.affine.binary_operators import DivExpression, MulExpression

from ...core.errors import InputError
from ..adapter import Handle


def parameter_named(problem: Handle, name: object) -> Handle | None:
    """It must be one number, in which the model is affine. Two values of it then tell the rest."""
    found = [
        one
        for one in problem.parameters()
        if one is name or (isinstance(name, str) and one.name() == name)
    ]
    if not found:
        return None
    parameter = found[0]
    attributes = {
        key
        for key, value in parameter.attributes.items()
        if value is not None and value is not False
    }
    if len(found) > 1 or parameter.shape or attributes - {"nonneg", "nonpos", "pos", "neg"}:
        raise InputError(
            f"the parameter {parameter.name()} must be one plain number, with a name of its own"
        )
    bounds = [
        b for v in problem.variables() for b in v.bounds or () if isinstance(b, cvxpy.Expression)
    ]
    parts = [
        problem.objective.expr,
        *bounds,
        *(side for row in problem.constraints for side in row.args),
    ]
    if max(_degree(part, parameter) for part in parts) > 1:
        raise InputError(f"the model is not linear in the parameter {parameter.name()}")
    return parameter


def _degree(expression: Handle, parameter: Handle) -> float:
    if not expression.args:
        return 1 if expression is parameter else 0
    degrees = [_degree(part, parameter) for part in expression.args]
    if isinstance(expression, DivExpression):
        return math.inf if degrees[1] else degrees[0]
    if isinstance(
        expression, MulExpression | cvxpy.multiply | cvxpy.kron | cvxpy.convolve | cvxpy.conv
    ):
        return sum(degrees)
    # An atom such as max(x, p) becomes linear constraints, but abs(p) is just worked out.
    is_linear = isinstance(expression, AffAtom) or bool(expression.variables())
    return max(degrees) if is_linear or not any(degrees) else math.inf


@contextmanager
def set_to(parameter: Handle, size: float) -> Iterator[float]:
    """To that size, with the sign that it must have, and afterwards back."""
    before = parameter.value
    parameter.value = -size if parameter.is_nonpos() else size
    try:
        yield float(parameter.value)
    finally:
        parameter.value = before
