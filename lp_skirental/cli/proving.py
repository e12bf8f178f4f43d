"""solve, verify, check, report, explain and export."""

from pathlib import Path
from typing import Any

from .. import limits
from ..analysis.random_instances import random_instances
from ..analysis.tightness import report
from ..analysis.verification import Verification, verify
from ..atomic import write_text
from ..files import grids
from ..files.export import export
from ..files.policies import save_policy
from ..lp import FORMULATIONS
from ..model.instance import Instance
from ..proof import checker
from ..rationals import to_whole
from ..solving import solve
from ..views.data import Data, as_data
from ..views.describe import describe
from ..views.document import Block, Table
from ..views.explanation import BLACKBOARD, explain
from ..views.page import save_page
from .common import (
    Args,
    add_instance,
    add_method,
    check_output,
    command,
    emit,
    instance_of,
    show,
    show_infeasible,
    show_written,
)

_RANDOM_MAX_N = 60
_FORMAT_OF_SUFFIX = {".md": "markdown", ".tex": "latex"}


def register(commands: Any) -> None:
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
    parser.add_argument("certificate", metavar="FILE")

    parser = command(commands, "report", _report, "show which rows are tight, and test Theorem 1")
    add_instance(parser)
    add_method(parser)
    parser.add_argument("--html", metavar="FILE", help="also write an interactive page")

    parser = command(commands, "explain", _explain, "write out the proof by duality")
    add_instance(parser)
    parser.add_argument("--format", choices=("text", "markdown", "latex"), help="default: text")
    parser.add_argument("-o", "--out", metavar="FILE", help=".md and .tex set the format")

    parser = command(commands, "export", _export, "write an LP or a proof for other tools")
    add_instance(parser)
    parser.add_argument("-o", "--out", metavar="FILE", required=True, help=".mps, .lp or .vipr")
    parser.add_argument("--formulation", choices=FORMULATIONS, help="default: compact")
    parser.add_argument("--lambda-prime", metavar="L", help="write LP(λ′) instead")


def _solve(args: Args) -> int:
    check_output(args, args.out, grids.SUFFIXES)
    solution = solve(
        instance_of(args),
        method=args.method,
        formulation=args.formulation,
        exact=args.exact,
        lambda_prime=args.lambda_prime,
    )
    if solution.status == "infeasible":
        return show_infeasible(args, solution)
    if args.out:
        save_policy(solution, args.out)
    show(args, solution, args.out)
    return 0


def _verify(args: Args) -> int:
    count = None if args.random is None else to_whole(args.random, "--random")
    seed = to_whole(args.seed, "--seed", least=0)
    data: Data = {"ok": True, "status": None, "opt": None, "routes": []}
    blocks: list[Block] = []
    max_n = _RANDOM_MAX_N
    if count is None or any((args.n, args.file, args.tail, args.certificate)):
        instance = instance_of(args)
        result, saved = _verify_one(args, instance)
        data, blocks = as_data(result), [*describe(result).blocks, *saved]
        max_n = min(max_n, instance.n)
    if count is not None:
        from tqdm import tqdm

        instances = random_instances(count, seed=seed, max_n=max_n)
        proved, failures = 0, []
        for instance in tqdm(instances, total=count, unit="instance"):
            result = verify(instance)
            proved += result.proved
            if not result.ok:
                failures.append({"command": _reproduce(instance), "problems": result.problems})
        data["random"] = {"count": count, "seed": seed, "proved": proved, "disagreements": failures}
        data["ok"] &= not failures
        agreed = count - len(failures)
        blocks.append(
            f"{agreed} of {count} random instances (n <= {max_n}, seed {seed}) agree; "
            f"{proved} are proved."
        )
        if failures:
            lines = [[str(failure["command"])] for failure in failures]
            blocks.append(Table(["DISAGREEMENT. To reproduce:"], lines))
    emit(args, lambda: data, lambda: blocks)
    return 0 if data["ok"] else 1


def _verify_one(args: Args, instance: Instance) -> tuple[Verification, list[str]]:
    check_output(args, args.certificate)
    if args.certificate:
        limits.CERTIFICATE.require(instance.n, len(instance.tails))
    result = verify(instance)
    if not args.certificate:
        return result, []
    if result.certificate is None:
        return result, [f"There is no proof, so {args.certificate} was not written."]
    result.certificate.save(args.certificate)
    return result, [f"Wrote {args.certificate}."]


def _reproduce(instance: Instance) -> str:
    return " ".join([f"skirental verify {instance.n}", *(f"--tail {t}" for t in instance.tails)])


def _check(args: Args) -> int:
    return checker.run(args.certificate, args.json)


def _report(args: Args) -> int:
    instance = instance_of(args)
    limits.DAY_BY_DAY.require(instance.n, len(instance.tails))
    check_output(args, args.html)
    if args.html:
        limits.PAGE.require(instance.n, len(instance.tails))
    solution = solve(instance, method=args.method, formulation=args.formulation, exact=args.exact)
    if solution.status == "infeasible":
        return show_infeasible(args, solution)
    if args.html:
        save_page(instance, args.html)
    show(args, report(solution), args.html)
    return 0


def _explain(args: Args) -> int:
    check_output(args, args.out)
    if args.n is None and args.file is None:
        instance = BLACKBOARD.with_tails(args.tail or BLACKBOARD.tails)
    else:
        instance = instance_of(args)
    style = args.format or _FORMAT_OF_SUFFIX.get(Path(args.out or "").suffix.lower(), "text")
    text = explain(instance).render(style)
    if args.out:
        write_text(args.out, text + "\n")
        show_written(args, args.out)
    elif args.json:
        emit(args, lambda: {"format": style, "text": text}, list)
    else:
        print(text)
    return 0 if solve(instance).status == "optimal" else 1


def _export(args: Args) -> int:
    check_output(args, args.out)
    instance = instance_of(args)
    export(instance, args.out, formulation=args.formulation, lambda_prime=args.lambda_prime)
    return show_written(args, args.out)
