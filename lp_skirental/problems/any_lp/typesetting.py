"""The parts of any LP as lines of mathematics, in text and in LaTeX."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction

from ...core.displays import Display, DisplayLine, latex_name, latex_text
from ...core.linear_text import exact, plus
from ...core.rationals import fraction_text
from ...core.words import shorten

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_MOST_IN_COLUMNS, _MOST_TERMS, _MOST_LINES = 6, 8, 24


class TextStyle:
    """Unless `is_whole`, long sums, lists and fractions are cut short."""

    align = ""

    def __init__(self, *, is_whole: bool) -> None:
        self.is_whole = is_whole

    def names(self, given: Sequence[str]) -> list[str]:
        """With subscripts, unless two would then look the same."""
        written = list(map(self._name, given))
        return written if len(set(written)) == len(given) else list(map(self._as_it_is, given))

    def _name(self, name: str) -> str:
        parts = re.fullmatch(r"([^\W\d_])(?:_?([0-9]+)|\[([0-9]+)\])", name)
        return (
            parts[1] + (parts[2] or parts[3]).translate(_SUBSCRIPTS)
            if parts
            else self._as_it_is(name)
        )

    def _as_it_is(self, name: str) -> str:
        return name if re.fullmatch(r"[^\W\d][^\s]*", name) else f"({name})"

    def words(self, text: str) -> str:
        return text

    def number(self, value: Fraction) -> str:
        return fraction_text(value) if self.is_whole else exact(value)

    def sense(self, sense: str) -> str:
        return sense

    def times(self, coefficient: Fraction, name: str) -> str:
        factor = "" if abs(coefficient) == 1 else f"{self.number(abs(coefficient))} "
        return f"{'-' if coefficient < 0 else ''}{factor}{name}"

    def total(
        self, terms: Mapping[int, Fraction], names: Sequence[str], constant: Fraction | int = 0
    ) -> str:
        used = sorted(j for j, a in terms.items() if a)
        most = len(used) if self.is_whole else _MOST_TERMS
        parts = shorten(used, most, lambda j: self.times(terms[j], names[j]), "...")
        return plus([*parts, *([self.number(Fraction(constant))] if constant else [])])

    def in_columns(self, sums: Sequence[Mapping[int, Fraction]], names: Sequence[str]) -> list[str]:
        """Each variable has its own column, if there are few."""
        if not 0 < len(names) <= _MOST_IN_COLUMNS:
            return [self.total(terms, names) for terms in sums]
        lines = []
        for terms in sums:
            used = sorted(j for j, a in terms.items() if a)
            cells = [("", "")] * len(names)
            for j in used:
                if j == used[0]:
                    cells[j] = "", self.times(terms[j], names[j])
                else:
                    cells[j] = "+" if terms[j] > 0 else "-", self.times(abs(terms[j]), names[j])
            lines.append(cells if used else [*cells[:-1], ("", "0")])
        widths = [max(len(term) for _, term in column) for column in zip(*lines, strict=True)]
        return [
            " ".join(
                f"{sign:1} {term:>{width}}"
                for (sign, term), width in zip(cells, widths, strict=True)
            )[2:]
            for cells in lines
        ]

    def relation(self, left: str, sense: str, right: str) -> str:
        return f"{left} {self.align}{self.sense(sense)} {right}"


class LatexStyle(TextStyle):
    align = "&"

    def _name(self, name: str) -> str:
        return latex_name(name)

    def _as_it_is(self, name: str) -> str:
        return latex_text(name)

    def words(self, text: str) -> str:
        return latex_text(text)

    def number(self, value: Fraction) -> str:
        text = super().number(value).replace("≈", r"{\approx}")
        return re.sub(r"(\d+)/(\d+)", r"\\tfrac{\1}{\2}", text)

    def sense(self, sense: str) -> str:
        return {"<=": r"\le", ">=": r"\ge"}.get(sense, sense)

    def times(self, coefficient: Fraction, name: str) -> str:
        return super().times(coefficient, name if abs(coefficient) == 1 else rf"\, {name}")

    def in_columns(self, sums: Sequence[Mapping[int, Fraction]], names: Sequence[str]) -> list[str]:
        return [self.total(terms, names) for terms in sums]


def display(lines: Callable[[TextStyle], Iterable[DisplayLine]], *, is_whole: bool) -> Display:
    def written(style: TextStyle) -> list[DisplayLine]:
        found = list(lines(style))
        gap = DisplayLine("", style.words(f"({len(found) - _MOST_LINES:,} more) ..."))
        return found if is_whole else shorten(found, _MOST_LINES, lambda line: line, gap)

    return Display(
        written(TextStyle(is_whole=is_whole)),
        written(LatexStyle(is_whole=is_whole)),
        at_relations=True,
    )
