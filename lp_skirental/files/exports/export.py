"""Programs and proofs for other people's tools."""

from ...core.atomic import EXPORTS, PathLike, replacing, require_writable
from ...core.errors import InputError
from ...core.rationals import Number
from ...lp.writers import lp_lines, mps_lines
from ...problems.model import choose_formulation
from ...problems.rows import with_rows
from ...problems.subjects import Subject, pose


def export(
    instance: Subject,
    path: PathLike,
    *,
    formulation: str | None = None,
    lambda_prime: Number | None = None,
) -> None:
    """Write the program, with any rows of your own, for other tools.

    Choices and scenarios appear by number, so that no name can break the file. An .mps file
    always minimises, so there a maximum comes out negated.

    Args:
        instance: A problem, a solution or a model.
        path: Its suffix is .mps or .lp for the program, .vipr for the program with its exact
            proof, or .lean for a proof of ski rental's OPT that Lean checks from the definitions.
        formulation: "dense" or "compact". The default is compact, where the problem has one.
        lambda_prime: For ski rental, a guess of OPT - 1. The program is then LP(λ′).

    Raises:
        InputError: The file cannot be written. An older one is then left as it was.
        LimitError: The problem is too large for this route.

    >>> import lp_skirental as ski
    >>> ski.export(ski.Instance(10, [(2, 0.1)]), "program.lp")
    """
    question, rows = pose(instance, lambda_prime, "export")
    suffix = require_writable(path, EXPORTS).suffix.lower()
    if suffix == ".lean":
        from .lean import lean_lines

        if formulation is not None:
            raise InputError(
                "a .lean proof uses the paper's definitions; leave out the formulation"
            )
        lines = lean_lines(question, rows)
    elif suffix == ".vipr":
        from ...lp.exact import solve_exactly
        from ...lp.vipr import vipr_lines

        if formulation not in (None, first := question.formulations[0]):
            raise InputError(f"a .vipr proof uses the {first} formulation; leave it out")
        question.require("vipr")
        program = with_rows(question.program(first), rows)
        lines = vipr_lines(program, solve_exactly(program))
    else:
        formulation = choose_formulation(question, formulation, compact="export")
        program = with_rows(question.program(formulation), rows)
        lines = mps_lines(program) if suffix == ".mps" else lp_lines(program)
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8") as stream:
        stream.writelines(lines)
