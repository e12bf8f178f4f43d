"""A few kinds of block, and how each looks as text, Markdown, HTML and LaTeX."""

import html
import re
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from .displays import Displays
from .errors import InputError
from .rationals import quote

STYLES = ("text", "markdown", "html", "latex")
_CELL_STYLE = "text-align:left;padding:0.15em 0.7em"


class Prose(str):
    """Our own sentence, with its mathematics between dollar signs. Never for a user's text."""


def math(text: str) -> Prose:
    return Prose(f"${text}$")


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Table:
    """Without a header it is a list of facts: a label, then a value."""

    header: Sequence[str] | None
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Formulas:
    """Labelled lines of mathematics, written as "4/3 f_1 + f_2 <= λ"."""

    lines: Sequence[tuple[str, str]]


Block: TypeAlias = str | Heading | Table | Formulas | Displays


@dataclass(frozen=True, repr=False)
class Document:
    blocks: Sequence[Block]

    def render(self, style: str = "text") -> str:
        """As "text", "markdown", "html" or "latex" (a whole document)."""
        if style not in STYLES:
            raise InputError(f"the format is {quote(style)}; choose one of {', '.join(STYLES)}")
        draw = {"text": _text, "markdown": _markdown, "html": _html, "latex": _latex}[style]
        body = "\n\n".join(map(draw, self.blocks))
        return _LATEX_FRAME % body if style == "latex" else body

    def as_a_file(self, style: str) -> str:
        """As `render`, but HTML is a whole page too."""
        text = self.render(style)
        return (_HTML_FRAME % text if style == "html" else text) + "\n"

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return self.render()

    def _repr_markdown_(self) -> str:
        return self.render("markdown")


class Displayable(ABC):
    """A value that can describe itself, in a terminal and in Jupyter."""

    @abstractmethod
    def describe(self) -> Document: ...

    def _repr_html_(self) -> str:
        return self.describe().render("html")

    def __str__(self) -> str:
        return self.describe().render()


def _printable(text: str) -> str:
    """A name from a user's file must not move the cursor or break a row."""
    text = text.replace("$", "") if isinstance(text, Prose) else text
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def _typeset(text: str, plain: Callable[[str], str]) -> str:
    if not isinstance(text, Prose):
        return plain(_printable(text))
    parts = enumerate(text.split("$"))
    return "".join(f"${as_math(part).strip()}$" if i % 2 else plain(part) for i, part in parts)


def _text(block: Block) -> str:
    if isinstance(block, str):
        if isinstance(block, Prose):  # a formula stays on one line
            block = re.sub(r"\$(.*?)\$", lambda match: match[1].replace(" ", "␣"), block)
        lines = textwrap.fill(
            _printable(block), 100, break_long_words=False, break_on_hyphens=False
        )
        return lines.replace("␣", " ")
    if isinstance(block, Heading):
        return f"{_printable(block.text)}\n{'-' * len(block.text)}"
    if isinstance(block, Displays):
        return "\n".join(map(_printable, block.as_text().split("\n")))
    if isinstance(block, Formulas):
        return textwrap.indent(_text(Table(None, block.lines)), "    ")
    rows = [[_printable(cell) for cell in row] for row in (block.header, *block.rows) if row]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _markdown(block: Block) -> str:
    def plain(text: str) -> str:
        return _typeset(text, lambda words: re.sub(r"([\\`*_\[\]<>|$&#])", r"\\\1", words))

    if isinstance(block, str):
        return plain(block)
    if isinstance(block, Heading):
        return f"### {plain(block.text)}"
    if isinstance(block, Displays):
        return block.as_markdown()
    if isinstance(block, Formulas):
        return f"$$\n{_aligned(block)}\n$$"
    header = block.header or [""] * len(block.rows[0])
    lines = [map(plain, header), ["---"] * len(header), *(map(plain, row) for row in block.rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _html(block: Block) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        inner = (
            f'<{tag} style="{_CELL_STYLE}">{html.escape(_printable(cell))}</{tag}>'
            for cell in cells
        )
        return f"<tr>{''.join(inner)}</tr>"

    if isinstance(block, str):
        return f"<p>{html.escape(_printable(block))}</p>"
    if isinstance(block, Heading):
        return f"<h4>{html.escape(block.text)}</h4>"
    if isinstance(block, Formulas | Displays):
        return f"<pre>{html.escape(_text(block))}</pre>"
    head = f"<thead>{row(block.header, 'th')}</thead>" if block.header else ""
    return (
        f"<table>{head}<tbody>{''.join(row(cells, 'td') for cells in block.rows)}</tbody></table>"
    )


_HTML_FRAME = """<!DOCTYPE html>
<html lang="en">
<head><meta charset="utf-8"><title>lp-skirental</title></head>
<body>
%s
</body>
</html>"""
_LATEX_FRAME = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,graphicx}
\newcommand{\fitted}[1]{\[\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{$#1$}\]}
\renewcommand{\arraystretch}{1.5}
\setlength{\jot}{5pt}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\begin{document}

%s

\end{document}"""

_WIDE = 100  # a table with a longer line of source is shrunk, if need be, to fit the page
_SYMBOLS = {
    "<=": r"\le", ">=": r"\ge", "<": "<", ">": ">", "...": r"\dots", "×": r"\times",
    "·": r"\cdot", "≈": r"\approx", "Σ": r"\sum", "γ": r"\gamma", "δ": r"\delta",
    "λ": r"\lambda", "Φ": r"\Phi",
    "α": r"\alpha", "ρ": r"\rho", "→": r"\to",
    "μ": r"\mu", "′": "'", "∞": r"\infty", "…": r"\dots",
}  # fmt: skip
_SYMBOL = "|".join(map(re.escape, _SYMBOLS))
_SUBSCRIPT = r"\b([a-zA-Z])_(\w+(?:,\w+)?)"
_SPECIAL = {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}"}


def as_math(text: str) -> str:
    """One of our formulas, as LaTeX."""
    text = text.replace(" is free", r"\text{ free}")
    text = re.sub(r"\^\(((?:[^()]|\([^()]*\))*)\)", r"^{\1}", text)
    text = re.sub(r"(?<=\d)e([+-]\d+)", lambda match: f" × 10^{{{int(match[1])}}}", text)
    text = re.sub(r"\b(OPT|mass|cost|rise|ours|theirs)\b", r"\\mathrm{\1}", text)
    text = re.sub(r"(\d+)/(\d+)", r"\\tfrac{\1}{\2}", re.sub(_SUBSCRIPT, r"\1_{\2}", text))
    return re.sub(f"({_SYMBOL}) ?", lambda match: _SYMBOLS[match[1]] + " ", text)


def _prose(text: str) -> str:
    def convert(match: re.Match[str]) -> str:
        if match["math"]:
            return f"${as_math(match[0]).strip()}$"
        return _SPECIAL.get(match[0], "\\" + match[0])

    return _typeset(text, partial(re.sub, rf"(?P<math>{_SYMBOL})|[\\^~#$%&_{{}}]", convert))


def _aligned(block: Formulas) -> str:
    lines = (rf"&\text{{{_prose(label)}}} && {as_math(line)}" for label, line in block.lines)
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"


def _latex(block: Block) -> str:
    if isinstance(block, str):
        return _prose(block)
    if isinstance(block, Heading):
        return rf"\subsection*{{{_prose(block.text)}}}"
    if isinstance(block, Displays):
        return block.as_latex()
    if isinstance(block, Formulas):
        return f"\\fitted{{\n{_aligned(block)}\n}}"
    lines = [
        "{}" + " & ".join(map(_prose, row)) + r" \\" for row in (block.header, *block.rows) if row
    ]
    lines[1:1] = [r"\hline"] if block.header else []
    begin = r"\begin{center}\begin{tabular}{" + "l" * len(block.rows[0]) + "}"
    if max(map(len, lines)) > _WIDE:
        return "\n".join(
            [r"\fitted{" + begin.removeprefix(r"\begin{center}"), *lines, r"\end{tabular}}"]
        )
    return "\n".join([begin, *lines, r"\end{tabular}\end{center}"])
