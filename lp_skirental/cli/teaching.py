"""exercise."""

import lp_skirental as ski

from .options import Args, Commands, check_output, command
from .output import add_document, show_document


def register(commands: Commands) -> None:
    parser = command(commands, "exercise", _exercise, "write a problem sheet on a small instance")
    parser.add_argument("--seed", metavar="S", default="0", help="each gives another sheet")
    parser.add_argument("--solutions", action="store_true", help="add the worked answer")
    add_document(parser)


def _exercise(args: Args) -> int:
    check_output(args, args.out)
    show_document(args, ski.course.sheet(args.seed, solutions=args.solutions))
    return 0
