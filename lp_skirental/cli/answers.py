"""What `game`, `online` and `plan` share: the files that an answer can be saved as."""

from collections.abc import Callable, Sequence

import lp_skirental as ski

from ..core.atomic import EXPORTS, PICTURES, TABLES
from ..core.document import Block
from ..core.errors import InputError
from ..core.words import Data
from ..lp.adapter import BACKENDS
from ..problems.base import Problem
from ..problems.solution import Solution
from .options import Args, Parser, add_deterministic, add_exact, check_output, with_flags
from .output import emit, what_would_do, wrote

_OUTPUTS = {
    "certificate": ((), "save the exact proof, as JSON"),
    "export": (EXPORTS, "write the LP or the proof: .mps, .lp or .vipr"),
    "out": (TABLES, "save the policy: .csv, .tsv or .xlsx"),
    "plot": (PICTURES, "draw the solution: .png, .svg or .pdf"),
    "save": ((".toml", ".json"), "save the problem, for the other commands' --file"),
}


def add_outputs(parser: Parser) -> None:
    for name, (_, summary) in _OUTPUTS.items():
        parser.add_argument(
            *["-o"] if name == "out" else [], f"--{name}", metavar="FILE", help=summary
        )


def add_answer(parser: Parser) -> None:
    add_exact(parser)
    add_deterministic(parser)
    parser.add_argument("--method", choices=BACKENDS, help="default: highs")
    parser.add_argument("--report", action="store_true", help="add the tightness report")
    add_outputs(parser)


def add_prior(parser: Parser, scenario: str, metavar: str) -> None:
    group = parser.add_argument_group("with a prediction")
    either = group.add_mutually_exclusive_group()
    either.add_argument("--predict", metavar=metavar, help=f"do best on this one {scenario}")
    table = f"do best on average, under this table of {scenario} and probability"
    either.add_argument("--prior", metavar="FILE", help=table)
    group.add_argument("--max-ratio", metavar="R", help="bound the expected ratio in every case")
    group.add_argument("--tradeoff", metavar="FILE", help="draw consistency against robustness")


def check_outputs(args: Args) -> None:
    for name, (suffixes, _) in _OUTPUTS.items():
        check_output(args, getattr(args, name), suffixes)


def check_export(args: Args, problem: Problem) -> None:
    """Refuse before anything is written."""
    if args.export:
        problem.require("multipliers")
        if args.export.lower().endswith(".lean"):
            from ..files.exports.lean import covered_by_lean

            covered_by_lean(problem)


def answer(
    args: Args,
    problem: Problem,
    extra: Data,
    remarks: Sequence[Block],
    *,
    exact: bool = False,
    more: Callable[[Solution], tuple[Data, list[Block]]] | None = None,
) -> int:
    """Solve, prove, save and show. Floats come from the proof wherever that is exact.

    `more` is what a command goes on to do with an optimum.
    """
    check_outputs(args)
    problem = with_flags(args, problem)
    check_export(args, problem)
    if args.report:
        problem.require("analysis")
    if args.tradeoff:
        problem.require("multipliers")
        check_output(args, args.tradeoff, PICTURES)
        if problem.prior is None:
            raise InputError("--tradeoff needs --prior or --predict")
        ski.plots.save_figure(ski.plots.plot_tradeoff(problem), args.tradeoff)
        remarks = [*remarks, *wrote(args.tradeoff)]
    provable = args.exact or problem.allows("exact by default")
    solution = ski.solve(problem, method=args.method, exact=provable)
    certificate = ski.certify(solution)
    solved = solution.status != "infeasible"
    solution = solution if args.exact or exact else solution.in_floats()
    report = ski.report(solution) if args.report and solved else None
    if args.certificate:
        certificate.save(args.certificate)
    written = wrote(args.certificate, *save_outputs(args, solution))
    if more or not solved:
        further, said = more(solution) if more and solved else what_would_do(problem)
        extra, remarks = extra | further, [*remarks, *said]

    def data() -> Data:
        examined = {"report": report.as_json()} if report else {}
        return solution.as_json() | extra | {"proof": certificate.verdict.as_json()} | examined

    def blocks() -> list[Block]:
        proof = f"Exact check: {certificate.verdict}"
        examined = report and report.describe().blocks
        return [*solution.describe().blocks, proof, *remarks, *(examined or ()), *written]

    emit(args, data, blocks)
    return 0 if solved else 1


def save_outputs(args: Args, solution: Solution, *, plot: bool = True) -> list[str | None]:
    solved = solution.status != "infeasible"
    out, picture = (args.out, args.plot if plot else None) if solved else (None, None)
    if args.save:
        ski.save_instance(solution.instance, args.save)
    if args.export:
        ski.export(solution.instance, args.export)
    if out:
        ski.save_policy(solution, out)
    if picture:
        ski.plots.save_figure(ski.plots.plot_solution(solution), picture)
    return [args.save, args.export, out, picture]
