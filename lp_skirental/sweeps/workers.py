"""Where a sweep's work runs: threads, processes, or a Dask cluster."""

import logging
import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import (
    Executor,
    Future,
    InvalidStateError,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from contextlib import closing, contextmanager, suppress
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any

from ..core.errors import InputError

if TYPE_CHECKING:
    from distributed import Client
    from distributed import Future as DaskFuture

_MOST_ON_WINDOWS = 61  # processes that one pool can wait for
_PATIENCE = 10  # seconds that a cluster may be out of reach, or without workers


def local_pool(jobs: int, *, verify: bool) -> Executor:
    """The kernel runs without the GIL, so threads will do. Building LPs needs processes."""
    if jobs == 1 or not verify:
        return ThreadPoolExecutor(jobs)
    jobs = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
    # HiGHS keeps a pool of threads, which a fork would break.
    return ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _die_with_parent)


def _die_with_parent() -> None:
    """Else the workers of a killed sweep would wait for work for ever."""

    def watch() -> None:
        parent = multiprocessing.parent_process()
        if parent:
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def dask_pool(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'dask[distributed]'") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler {address}: {error}") from None
    with closing(_DaskPool(client)) as pool:
        yield pool


class _DaskPool(Executor):
    """Dask waits for ever for a scheduler or workers that are gone, so we keep watch."""

    def __init__(self, client: "Client") -> None:
        self.client = client
        self.finished = threading.Event()
        self.pending: dict[Future[Any], DaskFuture[Any]] = {}
        self.ready: SimpleQueue[Future[Any] | None] = SimpleQueue()
        for job in (self._fetch, self._watch):
            threading.Thread(target=job, daemon=True).start()

    def submit(self, fn: Callable[..., Any], /, *args: object, **kwargs: object) -> Future[Any]:
        ours: Future[Any] = Future()
        self.pending[ours] = theirs = self.client.submit(fn, *args, pure=False, **kwargs)
        theirs.add_done_callback(lambda _: self.ready.put(ours))
        return ours

    def close(self) -> None:
        self.finished.set()
        self.ready.put(None)
        # A dead cluster cannot say goodbye, and Dask logs a traceback as it stops reconnecting.
        log = logging.getLogger("distributed.client")

        def no_traceback(record: logging.LogRecord) -> bool:
            return not record.exc_info

        log.addFilter(no_traceback)
        with suppress(Exception):
            self.client.close(timeout=2)
        log.removeFilter(no_traceback)

    def _fetch(self) -> None:
        """A fetch from a dying cluster may never return, so it cannot run in a callback.

        Dask has one thread for the callbacks of the whole process, and Python waits for it at exit.
        """
        while ours := self.ready.get():
            if self.finished.is_set():
                break
            with suppress(InvalidStateError):
                try:
                    ours.set_result(self.pending[ours].result())
                except BaseException as error:
                    ours.set_exception(ConnectionError(f"the Dask cluster failed: {error!r}"))

    def _watch(self) -> None:
        last_seen = time.monotonic()
        while not self.finished.wait(0.5):
            with suppress(Exception):
                client = self.client
                if client.sync(client.scheduler.ncores, callback_timeout=2):
                    last_seen = time.monotonic()
            if time.monotonic() - last_seen > _PATIENCE:
                for future in list(self.pending):
                    with suppress(InvalidStateError):
                        future.set_exception(ConnectionError("the Dask cluster has no workers"))
