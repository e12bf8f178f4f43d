"""A problem's program as the real object of a modelling library, for users to extend."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import NamedTuple, cast

import numpy as np

from ..core.errors import InputError, SolverError
from ..core.rationals import Array, Number, Value, magnitude, quote
from ..lp.adapter import Adapter, Changes, Handle, require_backend, require_same_value
from ..lp.program import Answer, Program
from .base import Problem, require_problem
from .lp_solutions import to_solution
from .question import Task
from .rows import OwnRow, own_rows, with_rows
from .solution import Solution
from .solver import Solver

FORMULATIONS = ("dense", "compact")


class Additions(NamedTuple):
    """What a user has done to a model: rows that can be proved, and, in words, all else."""

    rows: tuple[OwnRow, ...]
    unprovable: tuple[str, ...]
    sources: tuple[int, ...]
    """For each row, the place in `Changes.rows` that it came from."""


class Model:
    """`problem` is the library's object. `variables` and `rows` hold its parts, by name."""

    def __init__(self, question: Problem, backend: str, formulation: str) -> None:
        self.question, self.backend, self.formulation = question, backend, formulation
        self._adapter = adapter_for(question.program(formulation), backend)

    @property
    def problem(self) -> Handle:
        return self._adapter.problem

    @problem.setter
    def problem(self, problem: Handle) -> None:
        self._adapter.problem = problem

    @property
    def variables(self) -> dict[str, Handle]:
        return self._adapter.variables

    @property
    def rows(self) -> dict[str, Handle]:
        return self._adapter.rows

    @property
    def f(self) -> Handle:
        """The policy's variables. f[0] belongs to day 1."""
        return self.variables["f"]

    def add(self, name: str, constraint: Handle) -> None:
        """Add a constraint of your own. Its dual comes back under `name`."""
        self._adapter.add(name, constraint, reserved=("ratio", r"tail\d+"))

    def additions(self) -> Additions:
        return self._additions(self._adapter.changes())

    def start_from(self, binding: Array) -> None:
        """Start HiGHS at the greedy's basis, in which only each day's binding row is tight."""
        program = self._adapter.program
        slack = np.zeros(len(program.rhs), dtype=bool)
        for block in program.rows:
            if block.sense == "<=":
                row = 0 if block.name == "ratio" else int(block.name.removeprefix("tail"))
                slack[program.row_spans[block.name]] = binding[block.numbers] != row
        self._adapter.start_from(slack)

    def solve(self, *, exact: bool = False) -> Solution:
        """Run HiGHS, and read the result. With `exact`, solve its basis in rationals."""
        if exact:
            from ..lp.exact import solve_exactly

            self.question.require("exact")
            return self._solve_with(solve_exactly)
        try:
            self._adapter.run()
            solution = self.read()
        except SolverError:
            if self.additions().unprovable:
                raise
        else:
            if solution.unprovable or not self._adapter.program.is_wide:
                return solution
        return self._refined()

    def read(self) -> Solution:
        """The result of the last solve, also of one that you started on `problem` yourself.

        Another solver may stop inside the feasible set, where nothing is exactly 0. HiGHS then
        goes on from there to a vertex, which must have the same value.
        """
        answer, changes, added, others, solver = self._adapter.read()
        rows, unprovable, sources = self._additions(changes)
        if solver and not unprovable:
            return self._vertex_near(answer, solver)
        solution = to_solution(self.question, self._adapter.program, answer, self._method)
        solution = replace(solution, rows=rows, unprovable=unprovable)
        if answer.duals is None:
            return solution
        v = (max(0.0, row.sign * added[i]) for row, i in zip(rows, sources, strict=True))
        named = {**solution.other_duals, **_by_name(changes, added, others or {})}
        return replace(solution, row_duals=tuple(v), other_duals=named)

    @property
    def _method(self) -> str:
        return f"{self.backend} {self.formulation}"

    def _additions(self, changes: Changes) -> Additions:
        if changes.rows or changes.others:
            Solver.of(self.question).require_own_rows()
        rows, sources, unprovable = [], list[int](), list(changes.others.values())
        for i, added in enumerate(changes.rows):
            try:
                rows += list(own_rows(added, self._adapter.program))
            except InputError as error:
                unprovable.append(str(error))
            sources += [i] * (len(rows) - len(sources))
        return Additions(tuple(rows), tuple(unprovable), tuple(sources))

    def _refined(self) -> Solution:
        """HiGHS has no verdict, or one that cannot be trusted, so rationals decide."""
        from ..lp.exact import solve_closely

        refined = self._solve_with(solve_closely).in_floats()
        return replace(refined, method=f"{refined.method}, refined")

    def _vertex_near(self, answer: Answer, solver: str) -> Solution:
        from ..lp.exact import solve_closely

        vertex = self._solve_with(partial(solve_closely, start=answer.x)).in_floats()
        if answer.value is None and vertex.status == "optimal":
            raise SolverError(f"{solver} calls the model infeasible, but it has an optimum")
        if answer.value is not None and vertex.status == "optimal":
            require_same_value(solver, float(answer.value), float(vertex.value))
        return replace(vertex, method=f"{vertex.method}, from the answer of {solver}")

    def _solve_with(self, solve: Callable[[Program], Answer]) -> Solution:
        rows, unprovable, sources = self._additions(changes := self._adapter.changes())
        if unprovable:
            raise InputError(f"no exact answer: {'; '.join(unprovable)}")
        program = with_rows(self._adapter.program, rows)
        solution = to_solution(self.question, program, solve(program), self._method, rows)
        named = dict(solution.other_duals)
        if solution.status == "optimal":
            added: list[Value] = [0] * len(changes.rows)
            for row, i, dual in zip(rows, sources, solution.row_duals, strict=True):
                added[i] += row.sign * dual
            named |= _by_name(changes, added, {})
        return replace(solution, other_duals=named)


def adapter_for(program: Program, backend: str) -> Adapter:
    adapter: Adapter = import_module(f"..lp.via_{backend}", __package__).BackendAdapter(program)
    return adapter


def _by_name(changes: Changes, added: Sequence[Value], more: dict[str, Array]) -> dict[str, Value]:
    """A vector of rows gets an array."""
    duals: defaultdict[str, list[Value]] = defaultdict(list)
    for row, dual in zip(changes.rows, added, strict=True):
        duals[row.name].append(dual if row.lower == row.upper else magnitude(dual))
    duals.update({name: values.tolist() for name, values in more.items()})
    return {name: v[0] if len(v) == 1 else cast(Value, np.array(v)) for name, v in duals.items()}


def build_model(
    instance: Problem,
    *,
    backend: str = "cvxpy",
    formulation: str | None = None,
    lambda_prime: Number | None = None,
) -> Model:
    """Write the problem's LP in a modelling library, ready to extend and solve.

    Args:
        instance: Any problem.
        backend: "cvxpy", "pulp" or "highs".
        formulation: "dense" or "compact". The default is compact, where the problem has one.
        lambda_prime: For ski rental, a guess of OPT - 1. The program is then LP(λ′).

    Returns:
        A `Model`, whose `problem` is the library's own object.

    Raises:
        InputError: An argument cannot be used as given.
        LimitError: The problem is too large for this route.

    >>> import lp_skirental as ski
    >>> model = ski.build_model(ski.Instance(10, [(2, 0.1)]), backend="highs")
    >>> model.add("not_on_day_1", model.f[0] <= 0)
    >>> model.solve(exact=True).opt
    Fraction(169, 99)
    """
    require_backend(backend)
    question = question_of(instance, lambda_prime)
    return Model(question, backend, choose_formulation(question, formulation))


def question_of(problem: Problem, lambda_prime: Number | None) -> Problem:
    require_problem(problem)
    return problem if lambda_prime is None else Solver.of(problem).mass_problem(lambda_prime)


def choose_formulation(problem: Problem, name: str | None, *, compact: Task = "compact") -> str:
    """Apply the default, and refuse a formulation that cannot take the problem."""
    if name is not None and name not in FORMULATIONS:
        raise InputError(f"the formulation is {quote(name)}; choose dense or compact")
    problem.require("multipliers")
    if (name := name or problem.formulations[-1]) not in problem.formulations:
        raise InputError(f"this problem has no {name} formulation; use {problem.formulations[-1]}")
    problem.require("dense" if name == "dense" else compact)
    return name
