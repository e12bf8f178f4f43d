"""The command `skirental`: arguments in, a library call, output out."""

import gc
import os
import sys
import warnings
from collections.abc import Sequence

from .. import __version__
from ..core.errors import InputError, Notice, SkiRentalError
from ..core.interrupts import heeding_ctrl_c
from ..core.progress import clock
from . import exploring, games, online, planning, proving, reproducing, sweeping, teaching
from .options import Parser
from .output import say, spell_out_symbols

_EPILOG = """\
try:
  skirental solve 10 --tail 2:0.1 --exact
  skirental verify 100 --tail 2:0.3 --tail 3:0.1 --certificate proof.json

OPT is the best competitive ratio, as in the paper. It is not the offline optimum.

exit status: 0 done, 1 the answer is no, 2 bad input, 3 a solver failed"""


def main(argv: Sequence[str] | None = None) -> int:
    spell_out_symbols()
    gc.set_threshold(100_000)  # exact work makes millions of small objects, and no cycles
    parser = Parser(
        prog="skirental",
        description="Online problems under tail-risk constraints: solve, verify, prove, explore.",
        epilog=_EPILOG,
    )
    parser.add_argument("--version", action="version", version=f"lp-skirental {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND")
    for group in (proving, exploring, sweeping, reproducing, games, online, planning, teaching):
        group.register(commands)
    try:
        with (
            heeding_ctrl_c(),
            warnings.catch_warnings(action="always", category=Notice),
            clock("skirental"),
        ):
            warnings.showwarning = lambda message, *_, **__: say(f"notice: {message}")
            args = parser.parse_args(argv)
            if "run" not in args:
                parser.print_help(sys.stderr)
                return 2
            status = int(args.run(args))
            sys.stdout.flush()
            return status
    except SkiRentalError as error:
        say(f"error: {error}")
        return 2 if isinstance(error, InputError) else 3
    except MemoryError:
        say("error: out of memory; use a smaller problem, or fewer tails")
        return 3
    except KeyboardInterrupt:
        say("interrupted")
        return 130
    except OSError as error:  # of standard output; keep Python from complaining again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):  # as under `head`
            return 141
        say(f"error: {error}")
        return 2
