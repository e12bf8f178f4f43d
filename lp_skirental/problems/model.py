"""A problem's program as the real object of a modelling library, for users to extend."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from importlib import import_module
from itertools import count
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from ..core.document import Document
from ..core.errors import InputError, SolverError, notice
from ..core.interrupts import heeding_ctrl_c
from ..core.rationals import Array, Number, Value, from_gmp, magnitude, to_gmp
from ..core.rounded import rounding_text
from ..lp.adapter import (
    Adapter,
    Changes,
    Handle,
    RightSide,
    is_same_value,
    require_same_value,
)
from ..lp.libraries import library
from ..lp.libraries.known import Known, known_of
from ..lp.program import Answer, Program
from .base import Problem
from .lp_solutions import to_solution, unless_undecided
from .pinning import Optima
from .programs import with_symbols
from .rows import OwnRow, own_rows, rounded_in, with_rows
from .solution import Solution
from .solver import Solver

if TYPE_CHECKING:
    from ..lp.libraries.reading import ReadModel
    from .any_lp.problem import LinearProgram


class Additions(NamedTuple):
    """What a user has done to a model: constraints that can be proved, and, in words, all else."""

    rows: tuple[OwnRow, ...]
    unprovable: tuple[str, ...]
    sources: tuple[int, ...]
    """For each constraint, the place in `Changes.rows` that it came from."""


class Model:
    """`problem` is the library's object. `variables` and `rows` hold its parts, by name."""

    def __init__(self, question: Problem, backend: str, formulation: str) -> None:
        self._question, self.backend, self.formulation = question, backend, formulation
        self._adapter = adapter_for(
            with_symbols(question.program(formulation)), backend, _right_sides(question)
        )
        self._start_optima()

    def _start_optima(self) -> None:
        self._optima = Optima(self._question)
        self._adapter.known = Known(likely=self._optima.near)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_optima" not in state:  # it was pickled before 0.4
            self._start_optima()

    @property
    def parameters(self) -> dict[str, Handle]:
        """In CVXPY, each δ as delta1, delta2, ..., and any lambda_prime. Set their `value`."""
        return self._adapter.parameters

    @property
    def question(self) -> Problem:
        """The problem, at the present values of the parameters."""
        old = _right_sides(self._question)
        moved = {n: p.value for n, p in self.parameters.items() if p.value != old[n].value}
        if moved:
            question = _at(self._question, moved)
            program = question.program(self.formulation)
            if program.row_names != self._adapter.program.row_names:
                raise InputError(
                    "with these parameters the program has other constraints; build it again"
                )
            self._question, self._adapter.program = question, program
            self._start_optima()
        return self._question

    def __str__(self) -> str:
        from ..lp.listing import listing

        try:
            return Document([listing(self._reading().lp)]).render()
        except InputError as error:
            return f"{self._method}, for {self._question}: {error}"

    __repr__ = __str__

    def _repr_latex_(self) -> str | None:
        from ..lp.listing import as_latex

        with suppress(InputError):
            return as_latex(self._reading().lp, {"lambda": "λ"})
        return None

    def _reading(self) -> "ReadModel":
        """As it stands in the library, with our own numbers exact again."""
        self.question  # noqa: B018 (it brings the program up to date)
        known = replace(known_of(self._adapter.program), likely=self._optima.near)
        return library(self.backend).read(self.problem, known)

    def as_lp(self) -> "LinearProgram":
        """The model as it stands, as an LP with no meaning of its own."""
        from .any_lp.problem import LinearProgram

        read = self._reading()
        return LinearProgram(read.lp, confirm=read.confirm)

    def dual(self) -> Handle:
        """As `lp_skirental.dual` gives it. In CVXPY it keeps our symbols, and shares our
        parameters."""
        from ..lp.duality import dual_of

        return self._adapter.written_dual(dual_of(self._reading().lp), library(self.backend))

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

    def add(self, name: str | list[Handle], constraint: Handle = None) -> None:
        """Add a constraint of your own, or a list of them. The duals come back under `name`.

        A list that comes without a name is called own1, own2, and so on.
        """
        if constraint is None and isinstance(name, list | tuple):
            unused = next(f"own{k}" for k in count(1) if f"own{k}" not in self.rows)
            name, constraint = unused, name
        self._adapter.add(name, constraint, reserved=("ratio", r"tail\d+"))

    def additions(self) -> Additions:
        return self._additions(self._adapter.changes())

    def start_from(self, binding: Array) -> None:
        """Start HiGHS at the greedy's basis, in which only each day's binding constraint is
        tight."""
        program = self._adapter.program
        slack = np.zeros(len(program.rhs), dtype=bool)
        for block in program.rows:
            if block.sense == "<=":
                row = 0 if block.name == "ratio" else int(block.name.removeprefix("tail"))
                slack[program.row_spans[block.name]] = binding[block.numbers] != row
        self._adapter.start_from(slack)

    @heeding_ctrl_c()
    def solve(self, *, exact: bool = False, solver: Handle = None) -> Solution:
        """Have the library run HiGHS. With `exact`, go on from its answer in rationals.

        `solver` names another of the library's, such as "CLARABEL" in CVXPY or "ipm" in highspy.
        In PuLP it is a name or a solver object. With `exact`, its answer must have the exact value.
        """
        question = self.question
        if solver is not None:
            self._adapter.run(solver)
            theirs = self.read()
            if not exact:
                return theirs
        if exact:
            question.require("exact")
            solution = self._solved_exactly(has_run=solver is not None)
            self._optima.remember(solution)
            return solution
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
        question = self.question
        answer, changes, added, others, solver = self._adapter.read()
        rows, unprovable, sources = self._additions(changes)
        changed = self._changed_lp() if unprovable else None
        if solver and not isinstance(changed, str):
            return self._vertex_near(answer, solver)
        if answer.value is None and not isinstance(changed, str):
            rounded = changed.lp.rounded if changed else rounded_in(rows)
            if rounded:  # "infeasible" may then be an accident
                return self._refined()
        solution = to_solution(question, self._adapter.program, answer, self._method)
        solution = replace(solution, rows=rows, unprovable=unprovable, changed_lp=changed)
        if answer.duals is None:
            return solution
        v = (max(0.0, row.sign * added[i]) for row, i in zip(rows, sources, strict=True))
        named = {**solution.other_duals, **_by_name(changes, added, others or {})}
        return replace(solution, row_duals=tuple(v), other_duals=named)

    def _changed_lp(self) -> "LinearProgram | str":
        try:
            return self.as_lp()
        except InputError as error:
            return str(error)

    @property
    def _method(self) -> str:
        return f"{self.backend} {self.formulation}"

    def _additions(self, changes: Changes) -> Additions:
        solver = Solver.of(self.question)
        if changes.rows or changes.others:
            solver.require_own_rows()
        rows = []
        sources: list[int] = []
        unprovable = list(changes.others.values())
        for i, added in enumerate(changes.rows):
            try:
                rows += list(own_rows(added, self._adapter.program))
            except InputError as error:
                unprovable.append(str(error))
            sources += [i] * (len(rows) - len(sources))
        return Additions(tuple(rows), tuple(unprovable), tuple(sources))

    def _solved_exactly(self, *, has_run: bool) -> Solution:
        """From the library's own answer. If that is wrong or missing, the method says so."""
        from ..lp.exact import solve_exactly

        if self.additions().unprovable:
            return self._solve_with(solve_exactly)
        try:
            if not has_run:
                self._adapter.run()
            theirs = self._adapter.read().answer
        except SolverError:
            theirs = None
        solution = self._solve_with(partial(solve_exactly, start=theirs.x if theirs else None))
        if theirs is None or not is_same_value(theirs.value, solution.value):
            return replace(solution, method=f"{solution.method}, refined")
        return solution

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
        changes = self._adapter.changes()
        rows, unprovable, sources = self._additions(changes)
        if unprovable:
            return self._solved_as_any_lp(rows, unprovable)
        program = with_rows(self._adapter.program, rows)
        solution = to_solution(self.question, program, solve(program), self._method, rows)
        solution = unless_undecided(solution, self._adapter.program)
        named = dict(solution.other_duals)
        if solution.status == "optimal":
            added: list[Value] = [0] * len(changes.rows)
            for row, i, dual in zip(rows, sources, solution.row_duals, strict=True):
                added[i] += row.sign * dual
            named |= _by_name(changes, added, {})
        return replace(solution, other_duals=named)

    def _solved_as_any_lp(self, rows: tuple[OwnRow, ...], changes: tuple[str, ...]) -> Solution:
        from ..lp.highs import unbounded
        from .any_lp.solver import LPSolver

        lp = self._changed_lp()
        if isinstance(lp, str):
            raise InputError(f"no exact answer: {'; '.join(dict.fromkeys([*changes, lp]))}")
        found = LPSolver.of(lp).solve("highs", exact=True, compiled=None)
        if found.status == "unbounded":
            raise unbounded()
        program = self._adapter.program
        answer = Answer(None)
        own = {}
        if found.status == "optimal":
            x = np.array([found.values.get(name, Fraction(0)) for name in program.column_names])
            duals = np.array([found.duals.get(name, Fraction(0)) for name in program.row_names])
            answer = Answer(found.opt, to_gmp(x), to_gmp(duals))
            ours = {*program.row_names, *program.row_spans}
            own = {name: dual for name, dual in found.duals.items() if name not in ours}
        solution = to_solution(self.question, program, answer, self._method)
        if found.why_undecided:
            solution = replace(solution, status="undecided", why_undecided=found.why_undecided)
        # The own rows are in the whole LP, and their multipliers are under their names.
        said = (
            *changes,
            *(f"there is the constraint {name}" for name in dict.fromkeys(r.name for r in rows)),
        )
        return replace(
            solution, other_duals={**solution.other_duals, **own}, unprovable=said, changed_lp=lp
        )


def _right_sides(question: Problem) -> dict[str, RightSide]:
    tails = enumerate(question.tails, 1)
    sides = {f"delta{c}": RightSide(f"tail{c}", f"δ{c}", float(tail.delta)) for c, tail in tails}
    guess = Solver.of(question).as_asked()[1]
    if guess is not None:
        sides["lambda_prime"] = RightSide("ratio", "λ′", float(guess))
    return sides


def _at(question: Problem, values: dict[str, Any]) -> Problem:
    """With these parameters moved."""
    from ..lp.libraries.numbers import NumberReader
    from ..lp.rounding import centre

    exact = {}
    for name, value in values.items():
        if value is None or not np.isfinite(value):
            raise InputError(f"the parameter {name} has no finite value")
        reader = NumberReader()
        exact[name] = from_gmp(centre(reader.number(float(value))))
        if reader.rounded:
            notice(f"in the parameter {name}, {rounding_text(tuple(reader.rounded.items()))}")
    problem, guess = Solver.of(question).as_asked()
    tails = [(γ, exact.get(f"delta{c}", δ)) for c, (γ, δ) in enumerate(problem.tails, 1)]
    return question_of(problem.with_tails(tails), exact.get("lambda_prime", guess))


def adapter_for(
    program: Program, backend: str, sides: dict[str, RightSide] | None = None
) -> Adapter:
    module = import_module(f"..lp.via_{backend}", __package__)
    adapter: Adapter = module.BackendAdapter(program, sides or {})
    return adapter


def _by_name(changes: Changes, added: Sequence[Value], more: dict[str, Array]) -> dict[str, Value]:
    """A vector of constraints gets an array."""
    from ..lp.rounding import centre

    duals: defaultdict[str, list[Value]] = defaultdict(list)
    for row, dual in zip(changes.rows, added, strict=True):
        duals[row.name].append(dual if centre(row.lower) == centre(row.upper) else magnitude(dual))
    duals.update({name: values.tolist() for name, values in more.items()})
    return {name: v[0] if len(v) == 1 else cast(Value, np.array(v)) for name, v in duals.items()}


def question_of(problem: Problem, lambda_prime: Number | None) -> Problem:
    return problem if lambda_prime is None else Solver.of(problem).mass_problem(lambda_prime)
