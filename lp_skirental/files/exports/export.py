"""Programs and proofs for other people's tools."""

from collections.abc import Iterable

from ...core.atomic import EXPORTS, PathLike, replacing, require_writable
from ...core.errors import InputError, notice
from ...core.rationals import Number, quote
from ...lp.duality import dual_of
from ...lp.vipr import vipr_lines
from ...lp.writers import lp_lines, mps_lines
from ...problems.base import Problem, require_problem
from ...problems.presentation import QuestionPresentation
from ...problems.solver import QuestionSolver
from ...problems.subjects import Subject, pose


def export(
    instance: Subject,
    path: PathLike,
    *,
    formulation: str | None = None,
    lambda_prime: Number | None = None,
    dual: bool = False,
) -> None:
    """Write the program, with any constraints of your own, for other tools.

    Choices and scenarios appear by number, so that no name can break the file. An .mps file
    always minimises, so there a maximum comes out negated.

    Args:
        instance: A problem, a solution, a model, or an LP of CVXPY, PuLP or highspy.
        path: Its suffix is .mps or .lp for the program, .vipr for the program with its exact
            proof, or .lean for a proof of ski rental's OPT that Lean checks from the definitions.
            For an `IndexedLP` it is .tex.
        formulation: "dense" or "compact". The default is compact, where the problem has one.
        lambda_prime: For ski rental, a guess of OPT - 1. The program is then LP(λ′).
        dual: Write the dual of the program.

    Raises:
        InputError: The file cannot be written. An older one is then left as it was.
        LimitError: The problem is too large for this method.

    >>> import lp_skirental as ski
    >>> ski.export(ski.Instance(10, [(2, 0.1)]), "program.lp")
    """
    question, rows, _ = pose(instance, "export", lambda_prime=lambda_prime)
    suffix = require_writable(path, (*EXPORTS, ".tex")).suffix.lower()
    lines: Iterable[str]
    if suffix == ".tex":
        if formulation is not None:
            raise InputError("a .tex file has the LP as it was written; leave out the formulation")
        shown = QuestionSolver.of(question).own_dual() if dual else None
        lines = [QuestionPresentation.of(shown or question).latex(), "\n"]
    elif suffix == ".lean":
        from .lean import lean_lines

        if formulation is not None or dual:
            raise InputError(
                "a .lean proof uses the paper's definitions; leave out the formulation, or the dual"
            )
        lines = lean_lines(require_problem(question), rows)
    else:
        is_ours = question.allows("ratios")
        if suffix == ".vipr" and is_ours:
            formulation = _for_vipr(require_problem(question), formulation)
        lp = QuestionSolver.of(question).whole_lp(formulation, rows)
        lp = dual_of(lp) if dual else lp
        if suffix == ".mps" and lp.maximise and (dual or not is_ours):
            notice("an .mps file always minimises, so this maximum is negated there; .lp keeps it")
        huge = lp.first_huge_bound()
        if huge is not None and suffix != ".vipr":
            notice(f"{quote(huge)} has a bound of 1e20 or more, which in a file means no bound")
        lines = {".mps": mps_lines, ".lp": lp_lines, ".vipr": vipr_lines}[suffix](lp)
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8") as stream:
        stream.writelines(lines)


def _for_vipr(problem: Problem, formulation: str | None) -> str:
    problem.require("vipr")
    plainest = problem.formulations[0]
    if formulation not in (None, plainest):
        raise InputError(f"a .vipr proof uses the {plainest} formulation; leave it out")
    return plainest
