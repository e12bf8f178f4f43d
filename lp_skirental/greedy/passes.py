"""The kernel bound to an instance, a kind of number, and reusable work arrays."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np

from ..model.instance import Instance
from ..model.tail import last_safe_day, small_terms
from ..rationals import Array, Value
from . import kernel


class Passes:
    """Runs the kernel in the interpreter, on the numbers that `number` makes of a Fraction."""

    kernel: Any = kernel
    dtype: type = object

    def __init__(self, instance: Instance, number: Callable[[Fraction], Value]) -> None:
        self.instance, self.n, self.number = instance, instance.n, number
        self.zero, self.one = number(Fraction(0)), number(Fraction(1))
        self.per_day = self.per_day_back = number(Fraction(1, self.n - 1))
        terms = [term for tail in instance.tails for term in small_terms(tail.gamma, self.n)]
        self.gammas = self._store(terms, np.int64)
        self.deltas = self._store([number(tail.delta) for tail in instance.tails], float)
        self.bought = self._zeros(self.n + 1)
        self.binding, self.priced = self._rows(), self._rows()
        self.weight: Any = None

    def forward(self, lambda_prime: Value) -> Value:
        """Run the greedy, and return the mass M(λ′)."""
        return self.kernel.forward(
            self.n, lambda_prime, self.per_day, self.gammas, self.deltas, self.bought, self.binding
        )

    def backward(self, basis: Array | None = None) -> Value:
        """Price the last forward pass's basis, or a solution's `binding`. Returns the slope."""
        self.priced[:] = self.binding if basis is None else [0, *basis.tolist()]
        self._clear_weight()
        return self.kernel.backward(
            self.n, self.one, self.per_day_back, self.gammas, self.priced, self.weight
        )

    def multipliers(self, row: int) -> list[Value]:
        """The last backward pass's w (row 0) or z (rows 1, 2, ...), day 1 first."""
        days = zip(self.weight[1:], self.priced[1:], strict=True)
        return [weight if binding == row else self.zero for weight, binding in days]

    def intercept(self) -> Value:
        """Σ δ_c z_cx. The last backward pass shows M(λ′) <= slope · λ′ + intercept for all λ′."""
        return sum(delta * sum(self.multipliers(c)) for c, delta in enumerate(self.deltas, 1))

    def unpack(self, scale: Value) -> tuple[Array, Array, Array, Array]:
        """f, the ratio duals and tail duals times `scale`, and the basis. Spends the arrays."""
        z = self._zeros(len(self.deltas) * self.n)
        self.kernel.unpack(self.n, scale, self.bought, self.binding, self.priced, self.weight, z)
        return (
            np.asarray(self.bought, dtype=self.dtype)[1:],
            np.asarray(self.weight, dtype=self.dtype)[1:],
            np.asarray(z, dtype=self.dtype).reshape(-1, self.n),
            np.asarray(self.binding, dtype=np.int16)[1:],
        )

    def _store(self, values: list[Value], dtype: type) -> Any:
        return values

    def _zeros(self, size: int) -> Any:
        return [self.zero] * size

    def _rows(self) -> Any:
        return [kernel.RATIO] * (self.n + 1)

    def _clear_weight(self) -> None:
        self.weight = self._zeros(self.n + 1)


def exact_passes(instance: Instance) -> Passes:
    import gmpy2

    return Passes(instance, gmpy2.mpq)


class FixedPointPasses(Passes):
    """Integers over a unit that holds every δ exactly. The greedy rounds down, so its policy
    stays feasible, and the multipliers round up, so they stay dual feasible."""

    def __init__(self, instance: Instance, bits: int) -> None:
        unit = math.lcm(*(tail.delta.denominator for tail in instance.tails)) << bits
        super().__init__(instance, lambda value: math.floor(value * unit))
        self.per_day, self.per_day_back = _RoundDown(self.n - 1), _RoundUp(self.n - 1)


class _RoundDown:
    """Stands for 1/divisor in a product."""

    def __init__(self, divisor: int) -> None:
        self.divisor = divisor

    def __rmul__(self, value: int) -> int:
        return value // self.divisor


class _RoundUp(_RoundDown):
    def __rmul__(self, value: int) -> int:
        return -(-value // self.divisor)


class InterpretedPasses(Passes):
    """Floats, without the wait for Numba."""

    dtype = float
    rent_paid = 0
    """Rows that this process has worked through in the interpreter."""

    def forward(self, lambda_prime: Value) -> Value:
        InterpretedPasses.rent_paid += _rows_per_pass(self.instance)
        return super().forward(lambda_prime)


class CompiledPasses(Passes):
    """Floats, compiled. The kernel releases the GIL."""

    dtype = float

    def __init__(self, instance: Instance, number: Callable[[Fraction], Value]) -> None:
        self.kernel = _compile()
        super().__init__(instance, number)

    def _store(self, values: list[Value], dtype: type) -> Any:
        # Numba unrolls a loop over a tuple, but compiles anew for each length: worth it for one.
        return tuple(values) if len(self.instance.tails) == 1 else np.array(values, dtype=dtype)

    def _zeros(self, size: int) -> Any:
        return np.zeros(size)

    def _rows(self) -> Any:
        return np.zeros(self.n + 1, dtype=np.int16)

    def _clear_weight(self) -> None:
        if self.weight is None:
            super()._clear_weight()
        else:
            self.weight.fill(0.0)


_PRICE_OF_NUMBA = 1_000_000  # loading it takes about as long as interpreting this many rows
_USUAL_PASSES = 5


def float_passes(instance: Instance, *, compiled: bool | None = None) -> Passes:
    """When to load Numba is a ski-rental problem, and we follow the break-even rule: interpret
    until that would have cost as much as loading, then load."""
    if compiled is None:
        rent = InterpretedPasses.rent_paid + _USUAL_PASSES * _rows_per_pass(instance)
        compiled = rent >= _PRICE_OF_NUMBA or _compile.cache_info().currsize > 0
    return (CompiledPasses if compiled else InterpretedPasses)(instance, float)


def _rows_per_pass(instance: Instance) -> int:
    return instance.n * (1 + len(instance.tails))


@cache
def _compile() -> SimpleNamespace:
    import numba
    from numba.extending import register_jitable

    # Numba's cache watches only kernel.py, so touch that file after editing this helper.
    register_jitable(error_model="numpy")(last_safe_day)

    def jit(function: Callable[..., Any]) -> Any:
        try:
            return numba.njit(function, nogil=True, error_model="numpy", cache=True)
        except RuntimeError:  # neither our folder nor the user's cache can be written
            return numba.njit(function, nogil=True, error_model="numpy")

    return SimpleNamespace(
        forward=jit(kernel.forward), backward=jit(kernel.backward), unpack=jit(kernel.unpack)
    )
