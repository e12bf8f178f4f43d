"""Where a sweep's work runs: threads, processes, or a Dask cluster."""

import multiprocessing
import os
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager

from ..errors import InputError


def local_pool(jobs: int, *, verify: bool) -> Executor:
    """The greedy releases the GIL, so threads serve. Building LPs does not."""
    if not verify or jobs == 1:
        return ThreadPoolExecutor(jobs)
    # HiGHS keeps a pool of threads, which a fork would break.
    return ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _die_with_parent)


def _die_with_parent() -> None:
    """Else the workers of a killed sweep would wait for work for ever."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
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
    with client:
        yield client.get_executor(pure=False)
