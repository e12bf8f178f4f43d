"""Signs of life on a terminal. Nothing is written where standard error is piped."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_FOR = 1.5  # seconds
_LINE = threading.RLock()
"""Held by whoever is using the terminal's last line."""


@contextmanager
def progress_bar(
    total: int, done: int = 0, *, shown: bool = True
) -> Iterator[Callable[[int], object]]:
    """Yields a function that counts finished instances."""
    if not shown or not sys.stderr.isatty():
        yield lambda count: None
        return
    from tqdm import tqdm

    with own_line(), tqdm(total=total, initial=done, unit="instance") as bar:
        yield bar.update


@contextmanager
def own_line() -> Iterator[None]:
    """Wipe the clock, and keep it away while something else is written."""
    with _LINE:
        if _Clock.width:
            sys.stderr.write(f"\r{' ' * _Clock.width}\r")
            sys.stderr.flush()
            _Clock.width = 0
        yield


@contextmanager
def clock(label: str) -> Iterator[None]:
    """Once the work has taken a while, show how long."""
    ticking = _Clock(label)
    if sys.stderr.isatty():
        ticking.start()
    try:
        yield
    finally:
        with own_line():
            ticking.stopped.set()


class _Clock(threading.Thread):
    width = 0

    def __init__(self, label: str) -> None:
        super().__init__(daemon=True)
        self.label = label
        self.stopped = threading.Event()
        self.began = time.monotonic()

    def run(self) -> None:
        self.stopped.wait(_QUIET_FOR)
        while True:
            with _LINE:
                if self.stopped.is_set():
                    return
                text = f"{self.label}: working, {time.monotonic() - self.began:.0f} s"
                sys.stderr.write(f"\r{text}")
                sys.stderr.flush()
                _Clock.width = len(text)
            self.stopped.wait(0.25)
