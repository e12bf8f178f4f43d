"""All that the commands print."""

import codecs
import io
import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Protocol

from ..core.atomic import write_text
from ..core.document import STYLES, Block, Document
from ..core.errors import LimitError
from ..core.progress import own_line
from ..core.words import Data
from ..problems.base import Problem
from ..problems.solution import Solution
from .options import Args, Parser

_SPELLED = {
    "α": "alpha", "ρ": "rho", "Φ": "Phi", "–": "-",
    "γ": "gamma", "δ": "delta", "λ": "lambda", "μ": "mu", "Σ": "sum", "′": "'", "≈": "~",
    "×": "x", "·": "*", "∞": "infinity", "…": "...", "≤": "<=", "≥": ">=", "→": "->",
    **{chr(ord("₀") + digit): str(digit) for digit in range(10)},
}  # fmt: skip
_FORMAT_OF_SUFFIX = {".md": "markdown", ".tex": "latex", ".html": "html", ".htm": "html"}


class Result(Protocol):
    def describe(self) -> Document: ...
    def as_json(self) -> Data: ...


def spell_out_symbols() -> None:
    """Where the output's encoding has no λ, write lambda."""

    def spell(error: UnicodeError) -> tuple[str, int]:
        if not isinstance(error, UnicodeEncodeError):
            raise error
        unfit = error.object[error.start : error.end]
        return "".join(_SPELLED.get(c) or ascii(c)[1:-1] for c in unfit), error.end

    codecs.register_error("skirental", spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="skirental")


def say(message: str) -> None:
    with own_line():
        print("skirental:", " ".join(message.splitlines()), file=sys.stderr)


def write(text: str) -> None:
    with own_line():
        print(text, flush=True)


def emit(args: Args, data: Callable[[], Data], blocks: Callable[[], Sequence[Block]]) -> None:
    write(json.dumps(data()) if args.json else str(Document(blocks())))


def wrote(*paths: str | None) -> list[Block]:
    return [f"Wrote {path}." for path in paths if path]


def show(args: Args, result: Result, *paths: str | None) -> None:
    emit(args, result.as_json, lambda: [*result.describe().blocks, *wrote(*paths)])


def show_written(args: Args, path: str) -> int:
    emit(args, lambda: {"file": path}, lambda: wrote(path))
    return 0


def what_would_do(problem: Problem) -> tuple[Data, list[Block]]:
    from ..analysis.remedies import remedies

    try:
        found = remedies(problem)
    except LimitError:
        return {}, []
    return found.as_json(), list(found.sentences(problem.sense))


def show_infeasible(args: Args, solution: Solution) -> int:
    has_tails_to_mend = solution.instance.allows("ratios") and not solution.rows
    data, said = what_would_do(solution.instance) if has_tails_to_mend else ({}, [])
    emit(args, lambda: solution.as_json() | data, lambda: [*solution.describe().blocks, *said])
    return 1


def add_document(parser: Parser) -> None:
    parser.add_argument("--format", choices=STYLES, help="default: text")
    parser.add_argument("-o", "--out", metavar="FILE", help=".md, .tex and .html set the format")


def show_document(args: Args, document: Document, data: Data | None = None) -> None:
    style = args.format or _FORMAT_OF_SUFFIX.get(Path(args.out or "").suffix.lower(), "text")
    text = document.as_a_file(style).removesuffix("\n")
    if args.out:
        write_text(args.out, text + "\n")
        emit(args, lambda: (data or {}) | {"file": args.out}, lambda: wrote(args.out))
    else:
        write(json.dumps((data or {}) | {"format": style, "text": text}) if args.json else text)
