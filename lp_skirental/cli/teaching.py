"""exercise."""

import re

import lp_skirental as ski

from ..core.errors import InputError, LimitError
from ..core.words import counted
from .options import Args, Commands, add_instance, check_output, command, question_from
from .output import add_document, emit, show_document


def register(commands: Commands) -> None:
    parser = command(commands, "exercise", _exercise, "write a problem sheet on a small instance")
    add_instance(parser)
    parser.add_argument("--seed", metavar="S", help="in place of a problem; 1-60 fills a folder")
    parser.add_argument("--kind", help="of a seed's problem: one-tail, two-tails, game or lp")
    parser.add_argument("--title", help="in place of the usual one, which gives the seed away")
    parser.add_argument("--solutions", action="store_true", help="add the worked answer")
    add_document(parser)


def _exercise(args: Args) -> int:
    several = re.fullmatch(r"([0-9]{1,9})-([0-9]{1,9})", args.seed or "")
    subject = args.seed or 0
    if args.n is not None or args.file is not None:
        if args.seed is not None:
            raise InputError("give either --seed, or a problem of your own")
        subject = question_from(args).alone
    elif args.tail or args.cvar or args.tail_curve or args.minimise_cvar or args.deterministic:
        raise InputError("a seed picks its own bounds on risk; for yours, give N or --file too")
    if several:
        return _for_a_class(args, range(int(several[1]), int(several[2]) + 1))
    check_output(args, args.out)
    show_document(
        args, ski.course.sheet(subject, kind=args.kind, solutions=args.solutions, title=args.title)
    )
    return 0


def _for_a_class(args: Args, seeds: range) -> int:
    from ..course.classes import write_sheets
    from ..course.sheets import SHEETS_OF_A_KIND
    from ..course.small_problems import SHEETS

    if not seeds or not args.out:
        raise InputError("give the seeds as in --seed 1-60, and a folder for the sheets with -o")
    most = SHEETS_OF_A_KIND if args.kind else SHEETS
    if len(seeds) > most:
        raise LimitError(f"past the limit of {most:,} seeds, the problems repeat; ask for fewer")
    options = {"kind": args.kind, "solutions": args.solutions, "title": args.title}
    *_, key = paths = write_sheets(seeds, args.out, style=args.format or "latex", **options)
    said = f"Wrote {counted(len(seeds), 'sheet')} to {args.out}, and their answers to {key}."
    emit(args, lambda: {"files": list(map(str, paths)), "key": str(key)}, lambda: [said])
    return 0
