"""Where a sweep's work runs: threads, processes, or a Dask cluster."""

import multiprocessing
import os
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager

from ..errors import InputError
from ..model.instance import Instance

_MOSTLY_KERNEL = 10_000  # from this n on, a solve spends most of its time without the GIL
_WORTH_PROCESSES = 50_000  # this many small instances repay the start-up of processes


def local_pool(jobs: int, instances: Sequence[Instance], *, verify: bool) -> Executor:
    """Threads for large instances. Small ones, and building LPs, hold the GIL, so they need
    processes; a few thousand small ones are done on one thread before a process has started."""
    large = sum(instance.n for instance in instances) >= _MOSTLY_KERNEL * len(instances)
    if jobs == 1 or (large and not verify):
        return ThreadPoolExecutor(jobs)
    if len(instances) < _WORTH_PROCESSES and not verify:
        return ThreadPoolExecutor(1)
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
