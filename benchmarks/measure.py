"""Timing things side by side, and their peak memory."""

import ctypes
import re
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

_LONG_ENOUGH = 0.05  # a quicker call is repeated until a sample takes this many seconds


@dataclass
class Measured:
    answer: Any = None
    samples: list[float] = field(default_factory=list)
    peak_bytes: int | None = None

    @property
    def median(self) -> float:
        return statistics.median(self.samples)

    def __str__(self) -> str:
        scale, unit = next(
            (s, u) for s, u in ((1, "s"), (1e3, "ms"), (1e6, "µs")) if self.median * s >= 1
        )
        low, _, high = statistics.quantiles(self.samples, method="inclusive")
        spread = (high - low) / 2 / self.median
        memory = "" if self.peak_bytes is None else f", {self.peak_bytes / 1e6:,.0f} MB"
        return f"{self.median * scale:.3g} {unit} ±{spread:.0%}{memory}"


def side_by_side(*calls: Callable[[], Any], rounds: int, memory: bool = True) -> list[Measured]:
    """Take turns, so that a slow spell of the machine hits every call alike."""
    results = [Measured() for _ in calls]
    for turn in range(rounds):
        for call, result in zip(calls, results, strict=True):
            resident = _reset_peak() if memory and turn == 0 else None
            count, start = 0, time.perf_counter()
            while (elapsed := time.perf_counter() - start) < _LONG_ENOUGH or not count:
                result.answer, count = call(), count + 1
            result.samples.append(elapsed / count)
            if resident is not None:
                result.peak_bytes = max(0, _status("VmHWM") - resident)
    return results


def _reset_peak() -> int | None:
    """Restart Linux's high-water mark of resident memory, and return the present level."""
    try:
        ctypes.CDLL("libc.so.6").malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5")
    except OSError:
        return None
    return _status("VmRSS")


def _status(name: str) -> int:
    return 1024 * int(re.findall(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


class Result(NamedTuple):
    what: str
    ours: object
    other: object
    result: str
    target: str = ""
    met: bool | None = None


def require_agreement(a: float, b: float) -> None:
    if not abs(a - b) <= 1e-9:
        raise SystemExit(f"the answers disagree: {a!r} and {b!r}")


def faster(what: str, a: Measured, b: Measured, times: float) -> Result:
    require_agreement(a.answer, b.answer)
    ratio = b.median / a.median
    return Result(
        what, a, b, f"{ratio:,.{int(ratio < 10)}f}× faster", f"{times:,g}×", ratio >= times
    )


def at_most(what: str, a: Measured, b: Measured, times: float) -> Result:
    ratio = a.median / b.median
    return Result(what, a, b, f"{ratio:.2g}× the time", f"≤ {times:g}×", ratio <= times)
