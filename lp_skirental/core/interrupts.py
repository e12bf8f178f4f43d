"""Ctrl-C stays Ctrl-C, wherever it lands."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def heeding_ctrl_c() -> Iterator[None]:
    """If Ctrl-C is pressed in this block, or function, it ends with `KeyboardInterrupt`.

    A library that is converting its arguments just then reports another error: highspy a
    `TypeError`, and gmpy2 a `SystemError`. A program's own handler is left alone.
    """
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    was_pressed = False

    def press(*_: object) -> None:
        nonlocal was_pressed
        was_pressed = True
        raise KeyboardInterrupt

    try:
        signal.signal(signal.SIGINT, press)
        yield
    except Exception:
        if not was_pressed:
            raise
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if was_pressed:
        raise KeyboardInterrupt
