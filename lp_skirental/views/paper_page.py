"""The whole paper on one page: its claims, tried on numbers, and its figures, redrawn."""

import base64
from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from ..core.atomic import PathLike, make_folder, write_text
from ..core.errors import SkiRentalError
from ..core.words import yes
from ..paper.reproduction import MISPRINTS, NOT_TESTED, Outcome, Reproduction, try_claims


def reproduce_paper(
    folder: PathLike | None = None, *, seed: int = 0, claims: Sequence[str] = ()
) -> Reproduction:
    """Try each of the paper's claims on examples, and redraw its figures.

    Args:
        folder: If given, index.html and the figures are written there.
        seed: The seed of the random instances.
        claims: The names of the only claims to try, such as "lemma-3".

    Returns:
        The result of each claim, and whether all of them hold.

    Raises:
        InputError: A claim is unknown, or the folder cannot be written.

    >>> import lp_skirental as ski
    >>> ski.reproduce_paper(claims=["lemma-6"]).holds
    True
    """
    target = None if folder is None else make_folder(folder)
    result = try_claims(seed, claims)
    if target is not None:
        assets = files(__package__) / "assets"
        page = Template((assets / "paper.html").read_text(encoding="utf-8")).substitute(
            verdict=escape(result.verdict),
            seed=result.seed,
            overview="\n".join(_overview(result)),
            claims="\n".join(_claims(result)),
            figures="\n".join(_figures(target, result.holds)),
            untested="".join(f"<li>{escape(text)}</li>" for text in NOT_TESTED),
            misprints="".join(
                f'<li id="note-{number}"><b>{escape(title)}.</b> {escape(note)}</li>'
                for number, (title, note) in enumerate(MISPRINTS.items(), 1)
            ),
        )
        write_text(target / "index.html", page)
    return result


def _notes(claim: Outcome) -> str:
    return ", ".join(f'<a href="#note-{i}">note {i}</a>' for i in claim.misprints)


def _overview(result: Reproduction) -> Iterator[str]:
    for place, claim in enumerate(result.claims, 1):
        name = f'<a href="#claim-{place}">{escape(claim.name)}</a>'
        cells = "holds" if claim.holds else "fails", _notes(claim) or "no", yes(bool(claim.lean))
        rest = "".join(f"<td>{cell}</td>" for cell in cells)
        yield f'<tr><th scope="row">{name}</th>{rest}</tr>'


def _claims(result: Reproduction) -> Iterator[str]:
    for place, claim in enumerate(result.claims, 1):
        word = "holds" if claim.holds else "fails"
        notes = _notes(claim)
        verdict = f"holds as corrected ({notes})" if claim.holds and notes else word
        lean = f"<dt>In Lean</dt><dd>For every instance: <code>{claim.lean}</code></dd>"
        yield (
            f'<article class="{word}" id="claim-{place}">'
            f"<h3>{escape(claim.name)} <span>{verdict}</span></h3>"
            f"<p>{escape(claim.says)}</p><dl><dt>Computed</dt><dd>{escape(claim.computed)}</dd>"
            f"<dt>Evidence</dt><dd>{claim.checks} checks: {escape(claim.evidence)}.</dd>"
            f"{lean if claim.lean else ''}"
            f"<dt>To repeat</dt><dd><code>{escape(claim.command)}</code></dd></dl></article>"
        )


def _figures(folder: Path, trusted: bool) -> Iterator[str]:
    from ..plots.canvas import save_figure
    from ..plots.paper import paper_figures

    try:
        figures = paper_figures()
    except (SkiRentalError, ArithmeticError, ValueError) as error:
        if trusted:
            raise
        yield f"<p>They could not be drawn: {escape(str(error))}</p>"
        return
    for number, (caption, figure) in enumerate(figures.items(), 1):
        path = folder / f"figure-{number}.png"
        save_figure(figure, path)
        picture = base64.b64encode(path.read_bytes()).decode()
        text = escape(caption)
        yield (
            f'<figure><img alt="{text}" src="data:image/png;base64,{picture}">'
            f"<figcaption><b>Figure {number}.</b> {text}</figcaption></figure>"
        )
