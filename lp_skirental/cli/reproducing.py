"""limit and paper."""

import os

import lp_skirental as ski

from ..core.atomic import PICTURES
from ..extensions.every_price.problem import USUAL_WIDTH
from .options import Args, Commands, add_tails, check_output, command
from .output import add_document, show, show_document


def register(commands: Commands) -> None:
    parser = command(commands, "limit", _limit, "the ratio for every n, and in continuous time")
    add_tails(parser)
    parser.add_argument("--certificate", metavar="FILE", help="save the proof for every n, as JSON")
    parser.add_argument("--width", metavar="W", help="of the proved interval; default: 2e-6")
    parser.add_argument("--plot", metavar="FILE", help="draw it over the optimum for a finite n")
    add_document(parser)

    parser = command(commands, "paper", _paper, "try the paper's claims, and redraw its figures")
    parser.add_argument("-o", "--out", metavar="FOLDER", help="for index.html and the figures")
    parser.add_argument("--seed", metavar="S", default="0", help="of the random instances")
    parser.add_argument("--claim", action="append", default=[], help="only this, as in lemma-3")


def _limit(args: Args) -> int:
    check_output(args, args.plot, PICTURES)
    check_output(args, args.out)
    check_output(args, args.certificate)
    optimum = ski.limit(args.tail, width=args.width or USUAL_WIDTH)
    described = optimum.describe()  # it fails if the float lies outside the proved interval
    if args.certificate:
        ski.certify(optimum).save(args.certificate)
    plot = args.plot if optimum.opt else None
    if plot:
        ski.plots.save_figure(ski.plots.plot_limit(optimum), plot)
    if args.format or args.out:
        show_document(args, described, optimum.as_json())
    else:
        show(args, optimum, plot, args.certificate)
    return int(optimum.opt is None)


def _paper(args: Args) -> int:
    result = ski.reproduce_paper(args.out, seed=args.seed, claims=args.claim)
    show(args, result, args.out and os.path.join(args.out, "index.html"))
    return int(not result.holds)
