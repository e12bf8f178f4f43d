"""The kernel bound to an instance, a kind of number, and reusable work arrays."""

import math
from fractions import Fraction

import numpy as np

from ...core.kernels import USUAL_PASSES, Arithmetic, Num, Runner
from ...core.rationals import Array
from . import kernel
from .days import Rental, small_terms
from .kernel import MAX_STEPS


class Passes:
    def __init__(
        self, rental: Rental, arithmetic: Arithmetic, compiled: bool | None = None
    ) -> None:
        self.rental, self.n, self._rows = rental, rental.n, rental.n * (1 + len(rental.tails))
        self.runner = runner = Runner(kernel, arithmetic, self._rows, compiled)
        self.kernel = runner.kernel
        self.dtype = runner.dtype
        self.one = self.number(Fraction(1))
        self.per_day = self.per_day_back = self.number(Fraction(1, self.n - 1))
        gammas = [term for tail in rental.tails for term in small_terms(tail.gamma, self.n)]
        deltas = [self.number(tail.delta) for tail in rental.tails]
        # Numba unrolls a loop over a tuple, but compiles anew for each length: worth it for one.
        self.gammas = tuple(gammas) if len(deltas) == 1 else runner.vector(gammas, np.int64)
        self.deltas = tuple(deltas) if len(deltas) == 1 else runner.vector(deltas)
        self.bought = runner.zeros(self.n + 1)
        self.binding, self.priced = (runner.zeros(self.n + 1, np.int16) for _ in range(2))
        self.duals = runner.zeros((1 + len(deltas)) * (self.n + 1))
        self._is_clear = True

    def number(self, value: Fraction) -> Num:
        return self.runner.number(value)

    def forward(self, lambda_prime: Num) -> Num:
        """Run the greedy, and return the mass M(λ′)."""
        self.runner.count(self._rows)
        return self.kernel.forward(
            self.n, lambda_prime, self.per_day, self.gammas, self.deltas, self.bought, self.binding
        )

    def backward(self, basis: Array | None = None) -> Num:
        """Price the last forward pass's basis, or a solution's `binding`. Returns the slope."""
        if not self._is_clear:
            self.kernel.clear(self.n, self.priced, self.duals)
        self._is_clear = False
        rows = self.binding if basis is None else [0, *basis.tolist()]
        return self.kernel.backward(
            self.n, self.one, self.per_day_back, self.gammas, rows, self.priced, self.duals
        )

    def search(self) -> tuple[list[tuple[float, float]], float]:
        """Newton's method, in floats: each guess with its mass, and the last slope."""
        self.runner.count(USUAL_PASSES * self._rows)
        tried = self.runner.zeros(2 * MAX_STEPS)
        self._is_clear = False
        work = self.bought, self.binding, self.priced, self.duals, tried
        steps, slope = self.kernel.search(self.n, self.gammas, self.deltas, work)
        return [(tried[2 * i], tried[2 * i + 1]) for i in range(steps)], slope

    def multipliers(self, row: int) -> list[Num]:
        """The last backward pass's w (row 0) or z (rows 1, 2, ...), day 1 first."""
        return list(self.duals[row * (self.n + 1) + 1 : (row + 1) * (self.n + 1)])

    def intercept(self) -> Num:
        """Σ δ_c z_cx. The last backward pass shows M(λ′) <= slope · λ′ + intercept for all λ′."""
        return sum(delta * sum(self.multipliers(c)) for c, delta in enumerate(self.deltas, 1))

    def unpack(self, scale: Num) -> tuple[Array, Array, Array, Array]:
        """f, the ratio duals and tail duals times `scale`, and the basis. Spends the arrays."""
        self.kernel.unpack(self.n, scale, self.bought, self.binding, self.priced, self.duals)
        duals: Array = np.asarray(self.duals, dtype=self.dtype).reshape(-1, self.n + 1)[:, 1:]
        f: Array = np.asarray(self.bought, self.dtype)
        return f[1:], duals[0], duals[1:], np.asarray(self.binding, np.int16)[1:]


class FixedPointPasses(Passes):
    """Integers over a unit that holds every δ exactly. The greedy rounds down, so its policy
    stays feasible, and the multipliers round up, so they stay dual feasible."""

    def __init__(self, rental: Rental, bits: int) -> None:
        self._unit = math.lcm(*(tail.delta.denominator for tail in rental.tails)) << bits
        super().__init__(rental, "down")
        self.per_day = _RoundDown(self.n - 1)
        self.per_day_back = _RoundUp(self.n - 1)

    def number(self, value: Fraction) -> Num:
        return math.floor(value * self._unit)


class _RoundDown:
    """Stands for 1/divisor in a product."""

    def __init__(self, divisor: int) -> None:
        self.divisor = divisor

    def __rmul__(self, value: int) -> int:
        return value // self.divisor


class _RoundUp(_RoundDown):
    def __rmul__(self, value: int) -> int:
        return -(-value // self.divisor)
