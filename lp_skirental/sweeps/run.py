"""Running a sweep."""

from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, Executor, as_completed
from contextlib import ExitStack
from dataclasses import replace

from tqdm import tqdm

from ..analysis import verification
from ..atomic import TABLES, PathLike, require_writable
from ..errors import InputError, LimitError, SkiRentalError, SolverError
from ..model.instance import Instance
from ..rationals import quote, to_whole
from ..solving import solve
from .cases import Cases
from .journal import Journal
from .results import Sweep, SweepRow
from .workers import local_pool

_BATCH_DAYS, _BATCH_SIZE = 200_000, 100  # some milliseconds of work, all that a kill can undo
_MOST_JOBS = 256

Batch = list[tuple[str, Instance]]


def sweep(
    instances: Cases | Iterable[Instance],
    *,
    out: PathLike | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    verify: bool = False,
    progress: bool = False,
) -> Sweep:
    """Solve each instance, on up to `jobs` workers or on any executor. One failure stops no other.

    With `out`, finished rows go to a journal beside it, from which an interrupted sweep resumes.
    The table itself is written whole, at the end.
    """
    if (jobs := to_whole(jobs, "the number of jobs")) > _MOST_JOBS:
        raise LimitError(f"{jobs} jobs are past the limit of {_MOST_JOBS}; use a Dask scheduler")
    cases = _named(instances)
    journal = None if out is None else Journal(require_writable(out, TABLES))
    answers = journal.answers if journal else {}
    done, todo, resumed = {}, [], 0
    for name, case in cases.items():
        if isinstance(case, InputError):
            done[name] = SweepRow(name, "error", message=str(case))
        elif answers and (row := answers.get((case.n, _tails(case), verify))):
            done[name], resumed = replace(row, name=name), resumed + 1
        else:
            todo.append((name, case))

    with ExitStack() as stack:
        bar = tqdm(total=len(cases), initial=len(done), unit="instance", disable=not progress)
        stack.enter_context(bar)
        pool = executor or stack.enter_context(
            local_pool(jobs, [case for _, case in todo], verify=verify)
        )
        futures = [pool.submit(_solve_batch, batch, verify) for batch in _batches(todo, verify)]
        try:
            for future in as_completed(futures):
                rows = future.result()
                if journal:
                    journal.append(rows)
                done.update((row.name, row) for row in rows)
                bar.update(len(rows))
        except BrokenExecutor:
            raise SolverError(
                "a worker died, out of memory or because the calling script lacks "
                "`if __name__ == '__main__':`; rerun to resume"
            ) from None
        finally:
            for future in futures:
                future.cancel()

    result = Sweep(tuple(done[name] for name in cases), resumed)
    if out is not None and journal:
        result.save(out)
        journal.remove()
    return result


def _named(instances: Cases | Iterable[Instance]) -> Cases:
    pairs = instances.items() if isinstance(instances, Mapping) else enumerate(instances, 1)
    cases = {str(name): case for name, case in pairs}
    for name, case in cases.items():
        if not isinstance(case, Instance | InputError):
            raise InputError(f"case {name} of the sweep is {quote(case)}, not an Instance")
    return cases


def _batches(todo: Batch, verify: bool) -> Iterator[Batch]:
    batch, days = [], 0
    for name, instance in todo:
        batch.append((name, instance))
        days += instance.n * (1 + len(instance.tails))
        if verify or days >= _BATCH_DAYS or len(batch) == _BATCH_SIZE:
            yield batch
            batch, days = [], 0
    if batch:
        yield batch


def _solve_batch(batch: Batch, verify: bool) -> list[SweepRow]:
    return [_solve_one(name, instance, verify) for name, instance in batch]


def _solve_one(name: str, instance: Instance, verify: bool) -> SweepRow:
    n, tails = instance.n, _tails(instance)
    try:
        solution = solve(instance)
        checked = verification.verify(instance) if verify else None
    except (SkiRentalError, MemoryError) as error:
        return SweepRow(name, "error", n=n, tails=tails, message=str(error) or "out of memory")
    row = SweepRow(name, solution.status, solution.opt, n, tails, solution.shadow_prices)
    if checked is None:
        return row
    return replace(row, verified=checked.ok, message="; ".join(checked.problems))


def _tails(instance: Instance) -> str:
    return " ".join(map(str, instance.tails))
