"""The value of a CVXPY expression, as an array of exact affine forms.

CVXPY compiles a model in floats, and by then 1.2 - 1.1 is no longer 0.1. So we read the leaves of
the tree as they were typed, and do the arithmetic ourselves.
"""

import warnings
from collections.abc import Callable
from functools import reduce
from operator import mul
from typing import Any, NamedTuple

import cvxpy
import numpy as np
from cvxpy.atoms.affine.wraps import Wrap
from cvxpy.reductions.dcp2cone.canonicalizers import CANON_METHODS
from scipy import sparse

from ...core import limits
from ...core.errors import InputError
from ...core.rationals import Array, quote
from ..adapter import Handle
from ..general import ONE, ZERO
from ..rounding import centre
from .forms import Form, sum_of, term_count
from .numbers import NumberReader

# Atoms go by the names of their classes, most of which CVXPY does not export.
_MOVING = {
    "Concatenate", "Hstack", "Promote", "Vstack", "broadcast_to", "conj", "diag_mat", "diag_vec",
    "real", "reshape", "transpose", "upper_tri",
}  # fmt: skip
"""They only move or copy entries."""
_WITH_MORE_VARIABLES = {
    "abs", "cummax", "cumsum", "dotsort", "max", "maximum", "min", "minimum", "norm1", "norm_inf",
    "sum_largest",
}  # fmt: skip
"""They are linear once they have variables and constraints of their own."""


class NotLinear(Exception):
    """An expression that no LP can hold."""


class _Sparse(NamedTuple):
    """A constant matrix: value[k] stands at row[k], column[k]."""

    row: Array
    column: Array
    value: Array

    @property
    def transposed(self) -> "_Sparse":
        return _Sparse(self.column, self.row, self.value)


class TreeReader:
    """Reads the expressions of one model. Each variable's entries are numbered column by column."""

    def __init__(self, numbers: NumberReader) -> None:
        self.numbers = numbers
        self.variables: list[Handle] = []
        """In the order of their entries' numbers."""
        self.pending: list[Handle] = []
        """The constraints that define the further variables of atoms such as `max`."""
        self._width = 0
        # Each expression is kept beside its value, so that no other object can take its id.
        self._values: dict[int, tuple[Handle, Array]] = {}
        self._by_variable: dict[int, Array] = {}

    def declare(self, variable: Handle) -> Array:
        if variable.id not in self._by_variable:
            limits.ANY_LP.require(self._width + variable.size)
            entries = [Form({self._width + k: ONE}) for k in range(variable.size)]
            self._by_variable[variable.id] = _array(entries).reshape(variable.shape, order="F")
            self.variables.append(variable)
            self._width += variable.size
        return self._by_variable[variable.id]

    def value(self, expression: Handle) -> Array:
        if isinstance(expression, cvxpy.Variable):
            return self.declare(expression)
        if id(expression) not in self._values:
            limits.EXACT_ARRAY.require(expression.size)
            found = np.asarray(self._computed(expression), dtype=object).reshape(expression.shape)
            limits.ANY_LP.require(sum(map(term_count, found.flat)))
            self._values[id(expression)] = expression, found
        return self._values[id(expression)][1]

    def _computed(self, expression: Handle) -> Any:
        if isinstance(expression, cvxpy.Constant | cvxpy.Parameter):
            given = _given(expression)
            if sparse.issparse(given):
                return self._dense(self._matrix(expression), expression.shape)
            return self.numbers.array(given) if expression.shape else self.numbers.number(given)
        kind = type(expression).__name__
        if not expression.size:
            return []
        if isinstance(expression, Wrap):
            return self.value(expression.args[0])
        if kind in ("index", "special_index"):
            return expression.numeric([self.value(expression.args[0])])
        if kind in _MOVING:
            return self._moved(expression)
        if kind == "MulExpression":
            return self._product(expression)
        if kind in _ARITHMETIC:
            return _ARITHMETIC[kind](expression, *map(self.value, expression.args))
        if expression.is_constant():
            return self._of_constants(expression, kind)
        if kind in _WITH_MORE_VARIABLES:
            return self._with_more_variables(expression)
        if kind in ("Power", "PowerApprox") and expression.p.value == 1:
            return self.value(expression.args[0])
        raise NotLinear

    def _moved(self, atom: Handle) -> Array:
        """Let CVXPY move the entries' positions. Position 0 is for the zeros that `diag` adds."""
        entries = [_array([ZERO])]
        positions = []
        first = 1
        for argument in map(self.value, atom.args):
            positions.append(first + np.arange(float(argument.size)).reshape(argument.shape))
            entries.append(argument.ravel())
            first += argument.size
        moved: Array = np.concatenate(entries)[np.asarray(atom.numeric(positions)).astype(int)]
        return moved

    def _with_more_variables(self, atom: Handle) -> Array:
        """CVXPY's own recipe, on placeholders, since it trips over the values of an earlier run."""
        arguments = []
        for argument in atom.args:
            if not argument.is_constant():
                placeholder = cvxpy.Variable(argument.shape)
                self._by_variable[placeholder.id] = self.value(argument)
                argument = placeholder
            arguments.append(argument)
        linear, constraints = CANON_METHODS[type(atom)](atom.copy(arguments), arguments)
        self.pending += constraints
        return self.value(linear)

    def _of_constants(self, atom: Handle, kind: str) -> Any:
        """An atom that is not affine, but has no variable."""
        if not isinstance(atom, cvxpy.atoms.atom.Atom) or atom.variables():
            raise NotLinear
        values = [self.value(argument) for argument in atom.args]
        if kind in _ON_CONSTANTS:
            return _ON_CONSTANTS[kind](atom, *values)
        if kind in ("Power", "PowerApprox") and atom.p.value in range(-100, 101):
            return _each(_power, values[0], int(atom.p.value))
        with warnings.catch_warnings(action="ignore"):
            floats = atom.numeric([_each(centre, value).astype(float) for value in values])
        return _each(self.numbers.computed, np.asarray(floats, dtype=float), f"{kind}(...)")

    # ---- Products of matrices, which keep a sparse factor sparse.

    def _product(self, atom: Handle) -> Any:
        left, right = atom.args
        if not left.shape or not right.shape:
            return _times(atom, self.value(left), self.value(right))
        if max(left.ndim, right.ndim) > 2:  # a batch of products
            rows = self.value(left)[..., None]
            columns = self.value(right)[..., None, :, :]
            limits.EXACT_ARRAY.require(atom.size * left.shape[-1])
            return _summed(_times(atom, rows, columns), axis=-2)
        inner = left.shape[-1]
        if left.is_constant():
            factor = self._matrix(left)
            return _matmul(factor, left.size // inner, self.value(right).reshape(inner, -1))
        if not right.is_constant():
            raise NotLinear
        factor = self._matrix(right).transposed if right.ndim == 2 else self._matrix(right)
        return _matmul(factor, right.size // inner, self.value(left).reshape(-1, inner).T).T

    def _matrix(self, constant: Handle) -> _Sparse:
        """A vector counts as one row."""
        kind = type(constant).__name__
        if isinstance(constant, cvxpy.Constant | cvxpy.Parameter):
            given = _given(constant)
            entries = sparse.coo_array(given.reshape(-1, constant.shape[-1]))
            return _Sparse(entries.row, entries.col, self.numbers.array(entries.data))
        if kind == "transpose" and constant.ndim == 2 and constant.axes is None:
            return self._matrix(constant.args[0]).transposed
        if kind == "NegExpression":
            matrix = self._matrix(constant.args[0])
            return matrix._replace(value=-matrix.value)
        if kind == "multiply":
            for scalar, other in (constant.args, constant.args[::-1]):
                if type(scalar).__name__ == "Promote":
                    matrix = self._matrix(other)
                    factor = self.value(scalar.args[0]).item()
                    return matrix._replace(value=_each(mul, matrix.value, factor))
        dense = self.value(constant).reshape(-1, constant.shape[-1])
        places = np.nonzero(dense)
        return _Sparse(places[0], places[1], dense[places])

    @staticmethod
    def _dense(matrix: _Sparse, shape: tuple[int, ...]) -> Array:
        dense = np.full(shape, ZERO, dtype=object).reshape(-1, shape[-1])
        np.add.at(dense, (matrix.row, matrix.column), matrix.value)
        return dense


def _given(leaf: Handle) -> Any:
    if leaf.value is None:
        raise InputError(f"the parameter {quote(leaf.name())} has no value")
    if leaf.is_complex():
        raise NotLinear
    return leaf.value if sparse.issparse(leaf.value) else np.asarray(leaf.value)


def _array(entries: list[Any]) -> Array:
    return np.fromiter(entries, dtype=object, count=len(entries))


def _each(function: Callable[..., Any], *arguments: Any) -> Array:
    """Entry by entry, with broadcasting. The result is an array even if it has one entry."""
    with np.errstate(all="ignore"):
        return np.asarray(np.frompyfunc(function, len(arguments), 1)(*arguments), dtype=object)


def _matmul(left: _Sparse, height: int, right: Array) -> Array:
    work = np.array([sum(term_count(entry) or 1 for entry in line) for line in right])
    limits.EXACT_PRODUCT.require(int(work[left.column].sum()))
    lines: list[list[tuple[Any, Array]]] = [[] for _ in range(height)]
    for i, k, a in zip(left.row.tolist(), left.column.tolist(), left.value, strict=True):
        lines[i].append((a, right[k]))
    product = np.empty((height, right.shape[1]), dtype=object)
    terms = 0
    for i, j in np.ndindex(product.shape):
        product[i, j] = sum_of(entries[j] * a for a, entries in lines[i])
        terms += term_count(product[i, j])
        limits.ANY_LP.require(terms)
    return product


def _along(function: Callable[[Any], Any], values: Array, axis: Any) -> Array:
    """Apply a function to the entries along some axes, or along all."""
    axes = range(values.ndim) if axis is None else np.atleast_1d(axis).tolist()
    moved = np.moveaxis(values, list(axes), range(-len(axes), 0))
    kept = moved.shape[: values.ndim - len(axes)]
    lines = moved.reshape(int(np.prod(kept)), -1)
    return _array([function(line) for line in lines]).reshape(kept)


def _summed(values: Array, axis: Any) -> Array:
    return _along(sum_of, values, axis)


def _added(atom: Handle, *parts: Array) -> Array:
    spread = [np.broadcast_to(part, atom.shape) for part in parts]
    for part in spread:
        limits.ANY_LP.require(sum(map(term_count, part.flat)))
    return _array([sum_of(entries) for entries in zip(*(p.flat for p in spread), strict=True)])


def _multiplied(left: Any, right: Any) -> Any:
    if isinstance(left, Form) and isinstance(right, Form):
        raise NotLinear
    return right * left if isinstance(right, Form) else left * right


def _times(atom: Handle, left: Array, right: Array) -> Array:
    return _each(_multiplied, left, right)


def _inverse(number: Any) -> Any:
    if isinstance(number, Form):
        raise NotLinear
    if not centre(number):
        raise InputError("the model divides by 0")
    return ZERO if number in (np.inf, -np.inf) else 1 / number


def _power(base: Any, exponent: int) -> Any:
    return reduce(mul, [base if exponent > 0 else _inverse(base)] * abs(exponent), ONE)


def _kron(atom: Handle, left: Array, right: Array) -> Array:
    spread = np.repeat(np.repeat(left, right.shape[0], axis=0), right.shape[1], axis=1)
    return _times(atom, spread, np.tile(right, left.shape))


def _convolved(atom: Handle, left: Array, right: Array) -> Array:
    limits.EXACT_PRODUCT.require(left.size * right.size)
    products = _times(atom, left.reshape(-1, 1), right.reshape(1, -1))[::-1]
    return _array([sum_of(products.diagonal(k)) for k in range(1 - left.size, right.size)])


def _running(atom: Handle, values: Array) -> Array:
    sums: Array = np.cumsum(values, axis=atom.axis)
    return sums


def _greatest(entries: Any) -> Any:
    return max(entries, key=centre)


def _least(entries: Any) -> Any:
    return min(entries, key=centre)


_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "AddExpression": _added,
    "NegExpression": lambda atom, x: -x,
    "multiply": _times,
    "DivExpression": lambda atom, x, y: _times(atom, x, _each(_inverse, y)),
    "Sum": lambda atom, x: _summed(x, atom.axis),
    "Trace": lambda atom, x: _summed(np.diagonal(x, axis1=-2, axis2=-1), axis=-1),
    "imag": lambda atom, x: np.full(x.shape, ZERO),
    "kron": _kron,
    "conv": _convolved,
    "convolve": _convolved,
}
_ON_CONSTANTS: dict[str, Callable[..., Any]] = {
    "abs": lambda atom, x: _each(abs, x),
    "cumsum": _running,
    "max": lambda atom, x: _along(_greatest, x, atom.axis),
    "min": lambda atom, x: _along(_least, x, atom.axis),
    "maximum": lambda atom, *parts: _each(lambda *entries: _greatest(entries), *parts),
    "minimum": lambda atom, *parts: _each(lambda *entries: _least(entries), *parts),
    "norm1": lambda atom, x: _summed(_each(abs, x), atom.axis),
    "norm_inf": lambda atom, x: _along(_greatest, _each(abs, x), atom.axis),
}
