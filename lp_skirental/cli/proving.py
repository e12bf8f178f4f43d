"""solve, verify, check, report, explain and export."""

from pathlib import Path
from typing import Any

import lp_skirental as ski

from .. import limits
from ..atomic import TABLES, write_text
from ..lp import FORMULATIONS
from ..model.instance import Instance
from ..rationals import to_whole
from ..views.data import Data, as_data
from ..views.describe import describe
from ..views.document import Block, Table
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
    check_output(args, args.out, TABLES)
    solution = ski.solve(
        instance_of(args),
        method=args.method,
        formulation=args.formulation,
        exact=args.exact,
        lambda_prime=args.lambda_prime,
    )
    if solution.status == "infeasible":
        return show_infeasible(args, solution)
    if args.out:
        ski.save_policy(solution, args.out)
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
        data, blocks = _verify_one(args, instance)
        max_n = min(max_n, instance.n)
    if count is not None:
        data["random"], summary = _verify_random(count, seed, max_n)
        data["ok"] &= not data["random"]["disagreements"]
        blocks += summary
    emit(args, lambda: data, lambda: blocks)
    return 0 if data["ok"] else 1


def _verify_one(args: Args, instance: Instance) -> tuple[Data, list[Block]]:
    check_output(args, args.certificate)
    if args.certificate:
        limits.CERTIFICATE.require(instance.n, len(instance.tails))
    result = ski.verify(instance)
    blocks = list(describe(result).blocks)
    if args.certificate and result.certificate:
        result.certificate.save(args.certificate)
        blocks.append(f"Wrote {args.certificate}.")
    elif args.certificate:
        blocks.append(f"There is no proof, so {args.certificate} was not written.")
    return as_data(result), blocks


def _verify_random(count: int, seed: int, max_n: int) -> tuple[Data, list[Block]]:
    from tqdm import tqdm

    from ..analysis.random_instances import random_instances

    proved, failures = 0, []
    for instance in tqdm(random_instances(count, seed=seed, max_n=max_n), total=count):
        result = ski.verify(instance)
        proved += result.proved
        if not result.ok:
            failures.append({"command": _reproduce(instance), "problems": result.problems})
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

    return checker.run(args.certificate, args.json)


def _report(args: Args) -> int:
    instance = instance_of(args)
    limits.DAY_BY_DAY.require(instance.n, len(instance.tails))
    check_output(args, args.html)
    if args.html:
        limits.PAGE.require(instance.n, len(instance.tails))
    solution = ski.solve(
        instance, method=args.method, formulation=args.formulation, exact=args.exact
    )
    if solution.status == "infeasible":
        return show_infeasible(args, solution)
    if args.html:
        ski.save_page(instance, args.html)
    show(args, ski.report(solution), args.html)
    return 0


def _explain(args: Args) -> int:
    from ..views.explanation import BLACKBOARD

    check_output(args, args.out)
    if args.n is None and args.file is None:
        instance = BLACKBOARD.with_tails(args.tail or BLACKBOARD.tails)
    else:
        instance = instance_of(args)
    style = args.format or _FORMAT_OF_SUFFIX.get(Path(args.out or "").suffix.lower(), "text")
    text = ski.explain(instance).render(style)
    if args.out:
        write_text(args.out, text + "\n")
        show_written(args, args.out)
    elif args.json:
        emit(args, lambda: {"format": style, "text": text}, list)
    else:
        print(text)
    return 0 if ski.solve(instance).status == "optimal" else 1


def _export(args: Args) -> int:
    check_output(args, args.out)
    instance = instance_of(args)
    ski.export(instance, args.out, formulation=args.formulation, lambda_prime=args.lambda_prime)
    return show_written(args, args.out)
