"""Displayed mathematics that comes both as text and as LaTeX, such as an LP beside its dual."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

_WIDTH, _GAP = 100, 4
_WIDEST_FORMULA, _MOST_IN_A_BOX = 70, 24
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
    at_relations: bool = False
    """Whether its LaTeX is aligned at a mark & in each formula, and not on the left."""

    def as_text(self, width: int = _WIDTH) -> list[str]:
        """In aligned columns if they fit. Else each line runs on, and is wrapped."""
        widths = [max(map(len, column)) for column in zip(*self.text, strict=True)]
        words = [_SHORT.get(line.words, line.words) for line in self.text]
        for column in ([line.words for line in self.text], words):
            widths[0] = max(map(len, column))
            lines = [
                _joined(map(str.ljust, (word, *line[1:]), widths))
                for word, line in zip(column, self.text, strict=True)
            ]
            if max(map(len, lines)) <= width:
                return lines
        indent = max(map(len, words))
        room = width - indent - 4
        lines = []
        for word, line in zip(words, self.text, strict=True):
            first, *rest = parts = wrapped(" ".join(line.formula.split()), room)
            after = _joined([line.scope, line.tag])
            if after and len(parts[-1]) + len(after) + 1 > room:
                rest.append(after)
                after = ""
            lines += [f"{word:{indent}}  {first}", *(" " * (indent + 4) + more for more in rest)]
            lines[-1] = _joined([lines[-1], after])
        return lines

    def as_latex(self, environment: str = "aligned", option: str = "") -> str:
        """If a formula is too wide for a page, all are wrapped, and aligned on the left."""
        is_wide = any(_typeset(line.formula) > _WIDEST_FORMULA for line in self.text)
        has_scopes = any(line.scope for line in self.latex)
        lines = []
        for (words, formula, scope, tag), text in zip(self.latex, self.text, strict=True):
            start = rf"\text{{{words}}} \quad " if words else ""
            after = [scope, tag] if has_scopes else [tag]
            if self.at_relations and not is_wide:
                lines.append([start, formula if "&" in formula else f"{formula} &", *after])
                continue
            room = _WIDEST_FORMULA * len(formula) // max(_typeset(text.formula), 1)
            first, *rest = wrapped(formula.replace("&", ""), room + 1)
            parts = [f"{start}& {first}", *(rf"& \quad {{}} {more}" for more in rest)]
            lines += [*([part] for part in parts[:-1]), [parts[-1], *after]]
        body = " \\\\\n".join(f"  {' && '.join(cells)}".rstrip("& ") for cells in lines)
        return f"\\begin{{{environment}}}{option}\n{body}\n\\end{{{environment}}}"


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

    @property
    def _is_narrow(self) -> bool:
        widths = (
            max(_typeset(line.formula) + len(line.scope) for line in one.text)
            for one in self.displays
        )
        return sum(widths) <= 1.3 * _WIDTH

    def as_markdown(self) -> str:
        parts = [display.as_latex() for display in self.displays]
        formulas = ["\n\\qquad\\qquad\n".join(parts)] if self._is_narrow else parts
        return "\n\n".join(f"$$\n{formula}\n$$" for formula in formulas)

    def as_latex(self) -> str:
        """What is too large for one box goes one under the other, and may run over pages."""
        if self._is_narrow and all(len(one.text) <= _MOST_IN_A_BOX for one in self.displays):
            parts = (display.as_latex("aligned", "[t]") for display in self.displays)
            return "\\fitted{\n" + "\n\\qquad\\qquad\n".join(parts) + "\n}"
        return "\n".join(
            f"{{\\allowdisplaybreaks\n{one.as_latex('align*')}}}" for one in self.displays
        )


def _typeset(formula: str) -> int:
    """About how many letters wide it is on a page, where a sum's limits stand above and below
    it."""
    return len(re.sub(r"Σ\S+( \[.*?\])?", "ΣΣΣΣ", formula))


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
    return latex_text(name)


def latex_text(text: str) -> str:
    """Only what is safe both in LaTeX and in a browser. Any other sign becomes a space."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode() or ascii(text)
    return r"\text{" + re.sub(r"[^a-zA-Z0-9(),.\[\]-]", " ", plain) + "}"
