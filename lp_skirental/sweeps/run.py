"""Running a sweep."""

import hashlib
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor, as_completed
from contextlib import ExitStack
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from ..analysis import verification
from ..core.atomic import TABLES, PathLike, require_writable
from ..core.errors import InputError, LimitError, SkiRentalError, SolverError, described
from ..core.kernels import pays_to_compile
from ..core.progress import progress_bar
from ..core.rationals import to_whole
from ..core.words import Data
from ..problems.question import Question
from ..problems.solver import QuestionSolver
from ..problems.solving import solve
from ..problems.subjects import Subject, as_problem, is_subject, pose
from ..ski.fast.batches import least_ratios
from ..ski.fast.cover import deficient_cover
from ..ski.fast.days import Rental
from .cases import Cases, require_count
from .journal import Journal, digest_of
from .results import Sweep, SweepRow
from .varying import Ranges, to_ranges, varied
from .workers import local_pool

_BATCH_ROWS, _BATCH_SIZE = 1_000_000, 500  # some milliseconds of work, all that a kill can undo
_MOST_JOBS = 256


@dataclass(slots=True)
class _Job:
    name: str
    problem: Question
    rental: Rental | None
    keeps_duals: bool = False

    def question(self) -> tuple[int | None, str, str]:
        """Its n, its tails, and the words and digest of anything more."""
        tails = " ".join(
            map(str, self.rental.tails if self.rental else QuestionSolver.of(self.problem).tails)
        )
        if self.rental:
            return self.rental.n, tails, ""
        stated = self.problem.statement()
        digest = hashlib.sha256(json.dumps(stated).encode()).hexdigest()[:16]
        return stated.get("n"), tails, f"{self.problem}; digest {digest}"

    def key(self, verify: bool) -> tuple[int | None, str, str, bool]:
        """What a journal files its answer under."""
        n, tails, words = self.question()
        return n, tails, digest_of(words), verify

    def row(
        self,
        status: str,
        opt: float | None = None,
        prices: tuple[float, ...] = (),
        binding: tuple[int, ...] = (),
        message: str = "",
    ) -> SweepRow:
        n, tails, words = self.question()
        return SweepRow(self.name, status, opt, n, tails, prices, None, message, binding, words)


Batch = list[_Job]


def sweep(
    instances: Cases | Iterable[Question] | Subject,
    *,
    vary: Ranges | None = None,
    out: PathLike | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    verify: bool = False,
    exact: bool = False,
    duals: bool = False,
    progress: bool = False,
) -> Sweep:
    """Solve many problems. One failure stops no other.

    Args:
        instances: A problem of any kind, several, or {name: problem}. Or an `IndexedLP`.
        vary: {name: values}, to solve every combination of. A name is gamma1, delta1, gamma2 and
            so on, a number in the problem's file, such as n, buy, horizon or max_ratio, or a symbol
            of an `IndexedLP`.
        out: A table to write at the end. Until then, finished rows go to a journal beside it, from
            which an interrupted sweep resumes.
        jobs: The most workers to use.
        executor: Any executor to run on, such as that of a Dask client.
        verify: Verify each problem too.
        exact: Solve in fractions, and give each row its `opt_exact`.
        duals: Give each row its `duals`, which are its shadow prices by name, and print them side
            by side.
        progress: Show a bar, on a terminal.

    Returns:
        A `Sweep`, with one row for each problem.

    Raises:
        InputError: An argument cannot be used as given.
        SolverError: The workers were lost.

    >>> import lp_skirental as ski
    >>> [round(row.opt, 3) for row in ski.sweep([ski.Instance(2), ski.Instance(3)])]
    [1.333, 1.421]
    """
    jobs = to_whole(jobs, "the number of jobs")
    if jobs > _MOST_JOBS:
        raise LimitError(f"{jobs} jobs are past the limit of {_MOST_JOBS}; use a Dask scheduler")
    cases, values = _named(instances, vary)
    journal = None if out is None else Journal(require_writable(out, TABLES))
    answers = journal.answers if journal else {}
    done, todo, resumed = {}, [], 0
    for name, case in cases.items():
        if isinstance(case, InputError):
            done[name] = SweepRow(name, "error", message=str(case))
            continue
        job = _Job(name, case, QuestionSolver.of(case).paper_instance, duals)  # type: ignore[arg-type]
        row = answers.get(job.key(verify)) if answers else None
        if row and (row.opt_exact is not None) == exact and not duals:
            done[name], resumed = replace(row, name=name, values={}), resumed + 1
        else:
            todo.append(job)

    with ExitStack() as stack:
        advance = stack.enter_context(progress_bar(len(cases), len(done), shown=progress))
        all_batched = not exact and all(job.rental for job in todo)
        pool = executor or stack.enter_context(local_pool(jobs, verify=verify or not all_batched))
        compiled = not (exact or duals) and pays_to_compile(
            sum(job.rental.n for job in todo if job.rental)
        )
        futures = []
        try:
            for batch in _batches(todo, one_by_one=verify or exact):
                futures.append(pool.submit(_solve_batch, batch, verify, compiled, exact))
            for future in as_completed(futures):
                rows = future.result()
                if journal:
                    journal.append(rows)
                done.update({row.name: row for row in rows})
                advance(len(rows))
        except SkiRentalError:
            raise
        except Exception as error:  # each kind of executor fails in its own way
            raise SolverError(
                f"the workers were lost ({type(error).__name__}: {str(error)[:200]}). They may be "
                "out of memory, or a calling script may lack `if __name__ == '__main__':`; "
                + ("rerun to resume" if journal else "with an output file, a rerun can resume")
            ) from None
        finally:
            for future in futures:
                future.cancel()

    for name, numbers in values.items():
        done[name].values.update(numbers)
    result = Sweep(tuple(map(done.__getitem__, cases)), resumed)
    if out is not None and journal:
        result.save(out)
        journal.remove()
    return result


def _named(
    given: Cases | Iterable[Question] | Subject, vary: Ranges | None
) -> tuple[dict[str, Question | InputError], dict[str, dict[str, float]]]:
    """By name, each case, and the values that were varied in it."""
    if is_subject(given):
        question = pose(given, "sweep").question
        is_a_family = question is given and QuestionSolver.of(question).is_a_family
        given = [question if is_a_family else as_problem(given, "sweep")]
    if not isinstance(given, Iterable) or isinstance(given, str):
        raise InputError(f"a sweep needs one problem or several, and was given {described(given)}")
    if isinstance(given, Mapping):
        names = list(map(str, given))
        listed = list(given.values())
    else:
        listed = list(given)
        names = [str(number) for number in range(1, len(listed) + 1)]
    ranges = to_ranges(vary or {})
    require_count(len(listed) * math.prod(map(len, ranges.values())))
    # A million cases have few classes, and asking each case would take a second.
    for kind, case in {type(case): case for case in listed}.items():
        if not issubclass(kind, Question | InputError):
            name = next(name for name, other in zip(names, listed, strict=True) if other is case)
            raise InputError(f"case {name} of the sweep is {described(case)}, not a problem")
    if not ranges:
        return dict(zip(names, listed, strict=True)), {}
    cases: dict[str, Question | InputError] = {}
    values = {}
    for name, case in zip(names, listed, strict=True):
        if isinstance(case, InputError):
            cases[name] = case
            continue
        prefix = f"{name} " if len(listed) > 1 else ""
        for label, (problem, numbers) in varied(case, ranges).items():
            cases[prefix + label], values[prefix + label] = problem, numbers
    return cases, values


def _batches(todo: Batch, *, one_by_one: bool) -> Iterator[Batch]:
    batch, days = [], 0
    for job in todo:
        batch.append(job)
        days += job.rental.n * (1 + len(job.rental.tails)) if job.rental else _BATCH_ROWS
        if one_by_one or days >= _BATCH_ROWS or len(batch) == _BATCH_SIZE:
            yield batch
            batch, days = [], 0
    if batch:
        yield batch


def _solve_batch(batch: Batch, verify: bool, compiled: bool, exact: bool) -> list[SweepRow]:
    """The usual instances go to the kernel together, and the rest are solved one by one."""
    usual = {}
    if compiled and not verify:
        usual = {job.name: job.rental for job in batch if job.rental and _suits_a_batch(job.rental)}
    found = dict(zip(usual, least_ratios(list(usual.values())) or (), strict=False))
    rows = []
    for job in batch:
        answer = found.get(job.name)
        if answer and answer[0]:
            rows.append(job.row("optimal", *answer))
        else:
            rows.append(_solve_one(job, verify, exact))
    return rows


def _suits_a_batch(rental: Rental) -> bool:
    if not 1 < rental.n <= _BATCH_ROWS:
        return False
    return rental.last_day_is_safe or not deficient_cover(rental)  # it must be feasible


def _solve_one(job: _Job, verify: bool, exact: bool) -> SweepRow:
    try:
        solution: Any = solve(job.problem, exact=exact)
        checked = verification.verify(job.problem) if verify else None
    except (SkiRentalError, MemoryError) as error:
        return job.row("error", message=str(error) or "out of memory")
    solver = QuestionSolver.of(job.problem)
    opt = None if solution.opt is None else float(solution.opt)
    prices = solver.prices(solution)
    row = job.row(
        solution.status, opt, tuple(map(float, prices.values())), solver.binding_tails(solution)
    )
    if job.keeps_duals:
        row = replace(row, duals=prices)
    if exact and solution.status == "optimal":
        row = replace(row, opt_exact=Fraction(solution.opt))
    remarks = [_bounds(solution.as_json())] if solution.status == "bounded" else []
    if checked is not None:
        row = replace(row, verified=checked.ok)
        remarks = [*remarks, *checked.problems]
    return replace(row, message="; ".join(remarks))


def _bounds(answer: Data) -> str:
    """As fractions, since a rounded bound is no bound."""
    lower, upper = answer["lower_exact"], answer["upper_exact"]
    if upper is None:
        return f"OPT is at least {lower}, and no algorithm was found"
    return f"OPT lies between {lower} and {upper}"
