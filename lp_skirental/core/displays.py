"""Displayed mathematics that comes both as text and as LaTeX, such as an LP beside its dual."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

_WIDTH, _GAP = 100, 4
_SHORT = {"minimise": "min", "maximise": "max", "subject to": "s.t."}
_GREEK = re.compile(
    "alpha|beta|[gG]amma|[dD]elta|epsilon|zeta|eta|[tT]heta|iota|kappa|[lL]ambda|mu|nu|[xX]i|[pP]i|"
    "rho|[sS]igma|tau|[uU]psilon|[pP]hi|chi|[pP]si|[oO]mega"
)


class DisplayLine(NamedTuple):
    words: str
    """Our own, such as "subject to"."""
    formula: str
    scope: str = ""
    tag: str = ""


class Display(NamedTuple):
    text: Sequence[DisplayLine]
    latex: Sequence[DisplayLine]

    def as_text(self, width: int = _WIDTH) -> list[str]:
        """In aligned columns if they fit. Else each line runs on, and is wrapped."""
        widths = [max(map(len, column)) for column in zip(*self.text, strict=True)]
        aligned = [_joined(map(str.ljust, line, widths)) for line in self.text]
        if max(map(len, aligned)) <= width:
            return aligned
        words = [_SHORT.get(line.words, line.words) for line in self.text]
        indent = max(map(len, words))
        room = width - indent - 4
        lines = []
        for word, line in zip(words, self.text, strict=True):
            first, *rest = parts = wrapped(line.formula, room)
            after = _joined([line.scope, line.tag])
            if after and len(parts[-1]) + len(after) + 1 > room:
                rest.append(after)
                after = ""
            lines += [f"{word:{indent}}  {first}", *(" " * (indent + 4) + more for more in rest)]
            lines[-1] = _joined([lines[-1], after])
        return lines

    def as_latex(self, environment: str = "aligned") -> str:
        has_scopes = any(line.scope for line in self.latex)
        lines = []
        for line in self.latex:
            words = rf"\text{{{line.words}}} \quad " if line.words else ""
            cells = [line.formula, *([line.scope] if has_scopes else []), line.tag]
            lines.append(f"  {words}& {' && '.join(cells)}".rstrip("& "))
        place = "[t]" if environment == "aligned" else ""
        body = " \\\\\n".join(lines)
        return f"\\begin{{{environment}}}{place}\n{body}\n\\end{{{environment}}}"


@dataclass(frozen=True)
class Displays:
    """They stand side by side if they fit, and else one under the other."""

    displays: Sequence[Display]

    def as_text(self) -> str:
        for width in (_WIDTH, (_WIDTH + _GAP) // len(self.displays) - _GAP):
            columns = [display.as_text(width) for display in self.displays]
            if sum(max(map(len, column)) + _GAP for column in columns) <= _WIDTH + _GAP:
                break
        else:
            return "\n\n".join("\n".join(display.as_text()) for display in self.displays)
        widths = [max(map(len, column)) + _GAP for column in columns]
        rows = zip_longest(*columns, fillvalue="")
        return "\n".join("".join(map(str.ljust, row, widths)).rstrip() for row in rows)

    def as_latex(self) -> list[str]:
        """Formulas to display, one after the other. Typeset, a sum takes less room than in text."""
        parts = [display.as_latex() for display in self.displays]
        widest = sum(
            max(len(line.formula) + len(line.scope) for line in d.text) for d in self.displays
        )
        return ["\n\\qquad\\qquad\n".join(parts)] if widest <= 1.3 * _WIDTH else parts


def _joined(cells: Iterable[str]) -> str:
    return "  ".join(cell for cell in cells if cell).rstrip()


def wrapped(formula: str, width: int) -> list[str]:
    """A line breaks only before a plus, a minus or a relation, and outside all brackets."""
    pieces: list[str] = []
    depth = 0
    for piece in re.split(r" (?=[-+=] |[<>]= )", formula):
        if depth > 0:
            pieces[-1] += f" {piece}"
        else:
            pieces.append(piece)
        depth += sum(map(piece.count, "([{")) - sum(map(piece.count, ")]}"))
    lines = pieces[:1]
    for piece in pieces[1:]:
        if len(lines[-1]) + len(piece) < width:
            lines[-1] += f" {piece}"
        else:
            lines.append(piece)
    return lines


def latex_name(name: str) -> str:
    """A user's name, as mathematics: x, x_1, x1, x[1,2], delta, δ or lambda_prime. Any other name
    stays text."""
    parts = re.fullmatch(r"([^\W\d_]+)(_prime)?(?:_?(\d+)|\[(-?\d+(?:,-?\d+)*)\])?", name)
    if parts:
        letters = parts[1]
        if len(letters) == 1 and unicodedata.name(letters, "").startswith("GREEK"):
            spelled = unicodedata.name(letters).split()[-1].lower().replace("lamda", "lambda")
            letters = spelled if letters.islower() else spelled.capitalize()
        script = parts[3] or parts[4]
        rest = ("'" if parts[2] else "") + (f"_{{{script}}}" if script else "")
        if _GREEK.fullmatch(letters):
            return f"\\{letters}{rest}"
        if parts[1].isascii():
            return (letters if len(letters) == 1 else rf"\mathit{{{letters}}}") + rest
    return r"\text{" + re.sub(r"[^a-zA-Z0-9(),.\[\]-]", " ", name) + "}"
