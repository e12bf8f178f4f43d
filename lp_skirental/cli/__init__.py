"""The command `skirental`: arguments in, a library call, output out."""

import io
import os
import sys
import warnings
from collections.abc import Sequence

from .. import __version__
from ..errors import InputError, Notice, SkiRentalError
from . import exploring, games, proving
from .common import Parser

_EPILOG = """\
try:
  skirental solve 10 --tail 2:0.1 --exact
  skirental verify 100 --tail 2:0.3 --tail 3:0.1 --certificate proof.json

exit status: 0 done, 1 the answer is no, 2 bad input, 3 a solver failed"""


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # γ and δ, on a legacy terminal
    parser = Parser(
        prog="skirental",
        description="Ski rental under tail-risk constraints: solve, verify, prove and explore.",
        epilog=_EPILOG,
    )
    parser.add_argument("--version", action="version", version=f"lp-skirental {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND")
    for group in (proving, exploring, games):
        group.register(commands)
    try:
        with warnings.catch_warnings(action="always", category=Notice):
            warnings.showwarning = lambda message, *_, **__: _say(f"notice: {message}")
            args = parser.parse_args(argv)
            if "run" not in args:
                parser.print_help(sys.stderr)
                return 2
            status = int(args.run(args))
            sys.stdout.flush()
            return status
    except SkiRentalError as error:
        _say(f"error: {error}")
        return 2 if isinstance(error, InputError) else 3
    except MemoryError:
        _say("error: out of memory; use a smaller n, or fewer tails")
        return 3
    except KeyboardInterrupt:
        _say("interrupted")
        return 130
    except BrokenPipeError:  # as under `head`; keep Python from complaining at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141


def _say(message: str) -> None:
    print("skirental:", " ".join(message.splitlines()), file=sys.stderr)
