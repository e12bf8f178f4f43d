"""A few kinds of block, and how each looks as text, Markdown, HTML and LaTeX."""

import html
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ..errors import InputError
from ..rationals import quote

STYLES = ("text", "markdown", "html", "latex")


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


Block: TypeAlias = str | Heading | Table | Formulas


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

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return self.render()

    def _repr_markdown_(self) -> str:
        return self.render("markdown")


def _printable(text: str) -> str:
    """A name from a user's file must not move the cursor or break a row."""
    return "".join(c if c.isprintable() else " " for c in text)


def _text(block: Block) -> str:
    if isinstance(block, str):
        return textwrap.fill(_printable(block), 100, break_long_words=False, break_on_hyphens=False)
    if isinstance(block, Heading):
        return f"{_printable(block.text)}\n{'-' * len(block.text)}"
    if isinstance(block, Formulas):
        return textwrap.indent(_text(Table(None, block.lines)), "    ")
    rows = [[_printable(cell) for cell in row] for row in (block.header, *block.rows) if row]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _markdown(block: Block) -> str:
    def plain(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|$&#])", r"\\\1", _printable(text))

    if isinstance(block, str):
        return plain(block)
    if isinstance(block, Heading):
        return f"### {plain(block.text)}"
    if isinstance(block, Formulas):
        return f"$$\n{_aligned(block)}\n$$"
    header = block.header or [""] * len(block.rows[0])
    lines = [map(plain, header), ["---"] * len(header), *(map(plain, row) for row in block.rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _html(block: Block) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        inner = (f'<{tag} style="text-align:left">{html.escape(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(inner)}</tr>"

    if isinstance(block, str):
        return f"<p>{html.escape(block)}</p>"
    if isinstance(block, Heading):
        return f"<h4>{html.escape(block.text)}</h4>"
    if isinstance(block, Formulas):
        return f"<pre>{html.escape(_text(block))}</pre>"
    head = f"<thead>{row(block.header, 'th')}</thead>" if block.header else ""
    return (
        f"<table>{head}<tbody>{''.join(row(cells, 'td') for cells in block.rows)}</tbody></table>"
    )


_LATEX_FRAME = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,graphicx}
\newcommand{\fitted}[1]{\[\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{$#1$}\]}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\begin{document}

%s

\end{document}"""

_SYMBOLS = {
    "<=": r"\le", ">=": r"\ge", "<": "<", ">": ">", "...": r"\dots", "×": r"\times",
    "·": r"\cdot", "≈": r"\approx", "Σ": r"\sum", "γ": r"\gamma", "δ": r"\delta",
    "λ": r"\lambda", "μ": r"\mu", "′": "'",
}  # fmt: skip
_SYMBOL = "|".join(map(re.escape, _SYMBOLS))
_SUBSCRIPT = r"\b([a-z])_(\w+(?:,\w+)?)"
_SPECIAL = {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}"}


def _math(text: str) -> str:
    text = re.sub(r"(\d+)/(\d+)", r"\\tfrac{\1}{\2}", re.sub(_SUBSCRIPT, r"\1_{\2}", text))
    return re.sub(_SYMBOL, lambda match: _SYMBOLS[match[0]] + " ", text)


def _prose(text: str) -> str:
    def convert(match: re.Match[str]) -> str:
        if match["math"]:
            return f"${_math(match[0]).strip()}$"
        return _SPECIAL.get(match[0], "\\" + match[0])

    return re.sub(rf"(?P<math>{_SUBSCRIPT}|{_SYMBOL})|[\\^~#$%&_{{}}]", convert, _printable(text))


def _aligned(block: Formulas) -> str:
    lines = (rf"&\text{{{_prose(label)}}} && {_math(line)}" for label, line in block.lines)
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"


def _latex(block: Block) -> str:
    if isinstance(block, str):
        return _prose(block)
    if isinstance(block, Heading):
        return rf"\subsection*{{{_prose(block.text)}}}"
    if isinstance(block, Formulas):
        return f"\\fitted{{\n{_aligned(block)}\n}}"
    lines = [" & ".join(map(_prose, row)) + r" \\" for row in (block.header, *block.rows) if row]
    lines[1:1] = [r"\hline"] * bool(block.header)
    begin = r"\begin{center}\begin{tabular}{" + "l" * len(block.rows[0]) + "}"
    return "\n".join([begin, *lines, r"\end{tabular}\end{center}"])
