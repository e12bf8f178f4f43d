"""solve, verify, check, report, explain and export."""

from functools import partial
from typing import Any, TextIO

import lp_skirental as ski

from ..core.atomic import TABLES
from ..core.document import Block, Table
from ..core.errors import InputError
from ..core.progress import own_line, progress_bar
from ..core.rationals import to_whole
from ..core.words import Data
from ..problems.base import require_problem
from ..problems.lp_solutions import exact_solution
from ..problems.model import question_of
from ..problems.question import Question
from ..problems.solver import FORMULATIONS, choose_formulation
from ..problems.subjects import pose
from ..ski.instance import Instance
from .options import (
    Args,
    Commands,
    add_deterministic,
    add_instance,
    add_method,
    add_reading,
    add_risks,
    add_tails,
    check_output,
    command,
    question_from,
    with_flags,
)
from .output import add_document, emit, show, show_document, show_infeasible, show_written, write

_RANDOM_MAX_N = 60


def register(commands: Commands) -> None:
    parser = command(commands, "solve", _solve, "find the optimal policy")
    add_instance(parser)
    add_method(parser)
    parser.add_argument("--lambda-prime", metavar="L", help="solve LP(λ′) instead")
    parser.add_argument("-o", "--out", metavar="FILE", help="save the policy: .csv, .tsv or .xlsx")

    parser = command(commands, "verify", _verify, "compare the greedy with every LP, and prove it")
    add_instance(parser)
    parser.add_argument("--certificate", metavar="FILE", help="save the proof, as JSON")
    parser.add_argument("--random", metavar="K", help="also verify K random instances")
    parser.add_argument("--seed", metavar="S", default="0", help="for --random; default: 0")

    parser = command(commands, "check", _check, "check a certificate, in exact arithmetic")
    parser.add_argument("certificate", metavar="FILE", help="the certificate")
    parser.add_argument("--file", metavar="PROBLEM", help="confirm that it is about this problem")
    add_tails(parser)
    parser.add_argument("--gamma", metavar="G", help="of a frontier, or G1,G2")
    add_risks(parser)
    add_deterministic(parser)
    add_reading(parser, costs=True)
    parser.set_defaults(n=None)

    parser = command(
        commands, "report", _report, "show which constraints are tight, and test Theorem 1"
    )
    add_instance(parser)
    add_method(parser)
    parser.add_argument("--html", metavar="FILE", help="also write an interactive page")
    parser.add_argument("--ranges", metavar="NAME", nargs="+", help="of these, in a large LP")

    parser = command(commands, "explain", _explain, "write out the proof by duality")
    add_instance(parser)
    add_document(parser)

    parser = command(commands, "export", _export, "write an LP or a proof for other tools")
    add_instance(parser)
    parser.add_argument(
        "-o", "--out", metavar="FILE", required=True, help=".mps, .lp, .vipr or .lean"
    )
    parser.add_argument("--formulation", choices=FORMULATIONS, help="default: compact")
    parser.add_argument("--lambda-prime", metavar="L", help="write LP(λ′) instead")
    parser.add_argument("--dual", action="store_true", help="write the dual of the program")


def _solve(args: Args) -> int:
    check_output(args, args.out, TABLES)
    solution = _solution(args)
    if solution.status == "infeasible":
        return show_infeasible(args, solution)
    if args.out:
        solution.instance.require("ratios")
        ski.save_policy(solution, args.out)
    show(args, solution, args.out)
    return int(solution.status not in ("optimal", "bounded"))


def _solution(args: Args) -> Any:
    """A `Solution`, or the answer to any LP."""
    problem, rows, lambda_prime = question_from(args)
    if lambda_prime is not None and args.lambda_prime is not None:
        raise InputError("this certificate has a λ′ of its own; leave out --lambda-prime")
    lambda_prime = args.lambda_prime if lambda_prime is None else lambda_prime
    options = {"method": args.method, "formulation": args.formulation, "exact": args.exact}
    if not rows:
        return ski.solve(problem, lambda_prime=lambda_prime, **options)
    if args.method not in (None, "highs"):
        raise InputError(
            "a certificate's own constraints are solved with highs; leave out --method"
        )
    question = question_of(require_problem(problem), lambda_prime)
    question.require("exact")
    solution = exact_solution(question, choose_formulation(question, args.formulation), rows)
    return solution if args.exact else solution.in_floats()


def _verify(args: Args) -> int:
    count = None if args.random is None else to_whole(args.random, "--random")
    seed = to_whole(args.seed, "--seed", least=0)
    data: Data = {"ok": True, "status": None, "opt": None, "routes": []}
    blocks: list[Block] = []
    max_n = _RANDOM_MAX_N
    if count is None or any(
        (
            args.n,
            args.file,
            args.tail,
            args.certificate,
            args.cvar,
            args.tail_curve,
            args.minimise_cvar,
        )
    ):
        instance = question_from(args).alone
        data, blocks = _verify_one(args, instance)
        max_n = min(max_n, instance.statement().get("n", max_n))
    if count is not None:
        data["random"], summary = _verify_random(count, seed, max_n)
        data["ok"] &= not data["random"]["disagreements"]
        blocks += summary
    emit(args, lambda: data, lambda: blocks)
    return 0 if data["ok"] and data["status"] != "undecided" else 1


def _verify_one(args: Args, instance: Question) -> tuple[Data, list[Block]]:
    check_output(args, args.certificate)
    if args.certificate:
        instance.require("certificate")
    result = ski.verify(instance)
    blocks = list(result.describe().blocks)
    if args.certificate and result.certificate:
        result.certificate.save(args.certificate)
        blocks.append(f"Wrote {args.certificate}.")
    elif args.certificate:
        blocks.append(f"There is no proof, so {args.certificate} was not written.")
    return result.as_json(), blocks


def _verify_random(count: int, seed: int, max_n: int) -> tuple[Data, list[Block]]:
    from ..analysis.random_instances import random_instances

    proved, failures = 0, []
    with progress_bar(count) as advance:
        for instance in random_instances(count, seed=seed, max_n=max_n):
            result = ski.verify(instance)
            proved += result.proved
            if not result.ok:
                failures.append({"command": _reproduce(instance), "problems": result.problems})
            advance(1)
    blocks: list[Block] = [
        f"{count - len(failures)} of {count} random instances (n <= {max_n}, seed {seed}) agree; "
        f"{proved} are proved."
    ]
    if failures:
        lines = [[str(failure["command"])] for failure in failures]
        blocks.append(Table(["DISAGREEMENT. To reproduce:"], lines))
    return {"count": count, "seed": seed, "proved": proved, "disagreements": failures}, blocks


def _reproduce(instance: Instance) -> str:
    return " ".join([f"skirental verify {instance.n}", *(f"--tail {t}" for t in instance.tails)])


def _check(args: Args) -> int:
    from ..proof import checker
    from ..proof.certificate import check_against

    def speak(text: str, file: TextIO | None = None) -> None:
        with own_line():
            print(text, file=file)

    if args.file is None:
        if any(
            (
                args.tail,
                args.gamma,
                args.cvar,
                args.tail_curve,
                args.minimise_cvar,
                args.deterministic,
                args.sheet,
                args.header,
                args.names,
                args.encoding,
            )
        ):
            raise InputError("bounds on risk, and the options for reading a table, go with --file")
        return checker.run(args.certificate, args.json, speak)
    problem, rows, lambda_prime = question_from(args)
    question: Question = problem
    if args.gamma is not None:
        from ..extensions.every_delta.problem import EveryDelta

        question = EveryDelta(require_problem(problem), args.gamma.split(","))
    posed = pose(question, "check", lambda_prime=lambda_prime)._replace(rows=rows)
    against = partial(check_against, posed=posed)
    status = checker.run(args.certificate, args.json, speak, against)
    if not status and not args.json:
        write(f"It is about the problem in {args.file}.")
    return status


def _report(args: Args) -> int:
    instance = question_from(args).alone
    instance.require("analysis")
    check_output(args, args.html)
    if args.html:
        instance.require("page")
    solution: Any = ski.solve(
        instance, method=args.method, formulation=args.formulation, exact=args.exact
    )
    if solution.status == "infeasible" and instance.allows("ratios"):
        return show_infeasible(args, solution)
    if args.html:
        ski.save_page(require_problem(instance), args.html)
    show(args, ski.report(solution, ranges=args.ranges), args.html)
    return int(solution.status != "optimal")


def _explain(args: Args) -> int:
    from ..views.explanation import BLACKBOARD

    check_output(args, args.out)
    instance: Question
    if args.n is None and args.file is None:
        instance = with_flags(args, BLACKBOARD.with_tails(args.tail or BLACKBOARD.tails))
    else:
        instance = question_from(args).alone
    show_document(args, ski.explain(instance))
    return int(ski.solve(instance, exact=True).status in ("infeasible", "unbounded"))


def _export(args: Args) -> int:
    check_output(args, args.out)
    instance = question_from(args).alone
    ski.export(
        instance,
        args.out,
        formulation=args.formulation,
        lambda_prime=args.lambda_prime,
        dual=args.dual,
    )
    return show_written(args, args.out)
