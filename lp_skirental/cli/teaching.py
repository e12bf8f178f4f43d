"""exercise."""

import lp_skirental as ski

from ..core.errors import InputError
from .options import Args, Commands, add_instance, check_output, command, question_from
from .output import add_document, show_document


def register(commands: Commands) -> None:
    parser = command(commands, "exercise", _exercise, "write a problem sheet on a small instance")
    add_instance(parser)
    parser.add_argument("--seed", metavar="S", help="in place of a problem; each gives another")
    parser.add_argument("--title", help="in place of the usual one, which gives the seed away")
    parser.add_argument("--solutions", action="store_true", help="add the worked answer")
    add_document(parser)


def _exercise(args: Args) -> int:
    check_output(args, args.out)
    subject = args.seed or 0
    if args.n is not None or args.file is not None:
        if args.seed is not None:
            raise InputError("give either --seed, or a problem of your own")
        subject = question_from(args).alone
    elif args.tail or args.cvar or args.tail_curve or args.minimise_cvar or args.deterministic:
        raise InputError("a seed picks its own bounds on risk; for yours, give N or --file too")
    show_document(args, ski.course.sheet(subject, solutions=args.solutions, title=args.title))
    return 0
