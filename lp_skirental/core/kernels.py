"""Running a kernel in a given arithmetic.

A kernel is a module of plain loops. The same source runs on floats, under Numba, on rationals and
on fixed-point integers.
"""

import inspect
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from types import ModuleType, SimpleNamespace
from typing import Any, Literal, TypeAlias

import numpy as np

from .errors import notice
from .rationals import Array

Num: TypeAlias = Any
"""A float, a rational or a fixed-point integer."""
Vec: TypeAlias = Any
"""A list, a tuple or an array: whichever is fastest where the kernel runs."""
Arithmetic: TypeAlias = Literal["float", "exact", "down", "up"]
"""The last two are integers, which are rounded that way."""

USUAL_PASSES = 5
_PRICE_OF_NUMBA = 1_000_000  # loading it takes about as long as interpreting this many rows
_interpreted = 0


class Runner:
    """A kernel, and the numbers and vectors to give it. `rows` is the work of one pass."""

    def __init__(
        self, kernel: ModuleType, arithmetic: Arithmetic, rows: int, compiled: bool | None = None
    ) -> None:
        self.dtype: type = float if arithmetic == "float" else object
        self.number = _numbers(arithmetic)
        wanted = self.dtype is float and (pays_to_compile(rows) if compiled is None else compiled)
        self.kernel: Any = (compiled_kernel(kernel) if wanted else None) or kernel
        self.is_compiled = self.kernel is not kernel

    def vector(self, values: Array | Sequence[Num], dtype: type | None = None) -> Vec:
        array: Array = np.asarray(values, dtype=dtype or self.dtype)
        return array if self.is_compiled else array.tolist()

    def zeros(self, size: int, dtype: type | None = None) -> Vec:
        if self.is_compiled:
            return np.zeros(size, dtype=dtype)
        return [0 if dtype else self.number(0)] * size

    def count(self, rows: int) -> None:
        """Note work that Numba could have done."""
        global _interpreted
        _interpreted += rows if self.dtype is float and not self.is_compiled else 0


def _numbers(arithmetic: Arithmetic) -> Callable[[Fraction | int], Num]:
    if arithmetic != "exact":
        return {"float": float, "down": math.floor, "up": math.ceil}[arithmetic]  # type: ignore[return-value]
    import gmpy2

    return gmpy2.mpq  # type: ignore[no-any-return]


def pays_to_compile(rows_per_pass: int) -> bool:
    """When to load Numba is a ski-rental problem, and we follow the break-even rule: interpret
    until that would have cost as much as loading, then load."""
    rent = _interpreted + USUAL_PASSES * rows_per_pass
    return rent >= _PRICE_OF_NUMBA or has_numba.cache_info().currsize > 0


@cache
def has_numba() -> bool:
    """If it is switched off, the interpreter is faster on lists than on its arrays."""
    try:
        import numba
    except ImportError:  # it has no current wheel for Intel Macs
        notice(
            "Numba is not installed, so the greedy is interpreted. The answers are the same, but "
            "a large n takes about a hundred times as long"
        )
        return False
    return not numba.config.DISABLE_JIT


@cache
def compiled_kernel(kernel: ModuleType) -> SimpleNamespace | None:
    if not has_numba():
        return None
    functions = inspect.getmembers(kernel, inspect.isfunction)
    return SimpleNamespace(**{name: _Jitted(function) for name, function in functions})


@cache
class _Jitted:
    """Numba reads and writes its cache on the first call, before any of our code has run."""

    def __init__(self, function: Callable[..., Num]) -> None:
        import numba.extending

        numba.extending.register_jitable(error_model="numpy")(function)
        self.uncached = numba.njit(function, nogil=True, error_model="numpy")
        try:
            self.best = numba.njit(function, nogil=True, error_model="numpy", cache=True)
        except (RuntimeError, OSError):  # neither our folder nor the user's cache can be written
            self.best = self.uncached

    def __call__(self, *arguments: Vec) -> Num:
        try:
            return self.best(*arguments)
        except Exception:  # a full disk, or whatever unpickling a damaged file raises
            if self.best is self.uncached:
                raise
        try:
            self.best.recompile()  # which starts the cache afresh
            return self.best(*arguments)
        except Exception:
            self.best = self.uncached
            return self.uncached(*arguments)
