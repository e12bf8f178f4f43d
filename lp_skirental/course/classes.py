"""A folder of problem sheets for a whole class, with an answer key."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ..core.atomic import PathLike, make_folder, write_text
from ..core.rationals import fraction_text
from ..files.tables.writing import write_grid
from ..problems.conditions import Conditions
from ..problems.question import Question
from ..problems.solver import QuestionSolver
from ..problems.solving import solve
from .sheets import sheet

_SUFFIXES = {"text": ".txt", "markdown": ".md", "html": ".html", "latex": ".tex"}


def write_sheets(
    seeds: Sequence[int],
    folder: PathLike,
    *,
    style: str,
    kind: str | None,
    solutions: bool,
    title: str | None,
) -> list[Path]:
    """The key comes last."""
    texts = {}
    key = [["seed", "problem", "optimum", "solution", "dual variables"]]
    for seed in seeds:
        asked = sheet(seed, kind=kind, title=title)
        texts[f"sheet-{seed}"] = asked.as_a_file(style)
        if solutions:
            worked = sheet(seed, kind=kind, title=title, solutions=True)
            texts[f"answers-{seed}"] = worked.as_a_file(style)
        key.append([str(seed), str(asked.problem), *_answer(asked.problem)])
    place = make_folder(folder)
    paths = [place / f"{name}{_SUFFIXES[style]}" for name in texts]
    for path, text in zip(paths, texts.values(), strict=True):
        write_text(path, text)
    write_grid(place / "key.csv", key)
    return [*paths, place / "key.csv"]


def _answer(problem: Question) -> Iterator[str]:
    """Each number has its name, so that no spreadsheet takes a fraction for a date."""

    def listed(name: str, values: Iterable[Any]) -> str:
        return f"{name} = ({', '.join(map(fraction_text, values))})"

    best = solve(problem, exact=True)
    yield f"OPT = {fraction_text(best.opt)}"
    if problem.allows("ratios"):
        y, z, _ = Conditions.of(best).multipliers
        yield listed("f", best.f)
        yield "; ".join([listed("y", y), *(listed(f"z{c}", row) for c, row in enumerate(z, 1))])
    else:
        yield listed("x", best.values.values())
        yield listed("y", QuestionSolver.of(problem).prices(best).values())
