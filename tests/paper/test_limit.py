"""The continuous optimum, and the whole paper."""

import math
import random
import re
from fractions import Fraction
from pathlib import Path

import pytest

from lp_skirental import Instance, limit, plots, solve
from lp_skirental.paper.reproduction import MISPRINTS
from lp_skirental.paper.substitution import worst_excess
from lp_skirental.ski.fast import passes

THREE = [(2, 0.3), (3, 0.1), (5, 0)]


@pytest.mark.parametrize(
    ("tails", "opt"),
    [
        ([], math.e / (math.e - 1)),
        ([(1, 1)], math.e / (math.e - 1)),
        ([(2, 0)], 2),
        ([(2, 0.18)], 1.69092542),
        ([(2, 0.31)], 1.59147102),
        ([(2, 0.05)], 1.90271974),
        ([(3, 0)], 1.67884888),
        (THREE, 1.67531275),
        ([(1.5, 0.5)], 1.77074704),
        ([(1.8, 0.3)], None),
        ([(1, 0.5)], None),
    ],
)
def test_reference_values(tails, opt):
    found = limit(tails)
    assert found.opt == (opt and pytest.approx(opt, abs=1e-8))
    assert (found.excess or 0) < 1e-9


def test_the_shapes_of_the_reference():
    pieces = limit([(2, 0.31)]).pieces
    starts = [0, 0.4214152, 0.5, 0.6771815, 0.7266432, 0.75, 0.7728553]
    assert [piece.start for piece in pieces] == pytest.approx(starts, abs=1e-7)
    assert [piece.rate for piece in pieces] == [1, None, 2, 1, None, 4, 1]
    assert [piece.row for piece in pieces[:4]] == ["ratio", "tail1", "tail1", "ratio"]
    assert limit([(3, 0)]).atoms == (pytest.approx((0.5, 0.3394244), abs=1e-7),)
    atoms = limit(THREE).atoms
    assert (len(atoms), atoms[0].time, atoms[-1].time) == (8, 1 / 4, pytest.approx(41 / 48))


def test_random_tails_meet_the_constraints_and_the_greedy_nears_them():
    rng, statuses = random.Random(1), set()
    for _ in range(60):
        tails = [
            (
                Fraction(rng.randint(12, 45), 10),
                Fraction(rng.choice([0, rng.randint(1, 600)]), 1000),
            )
            for _ in range(rng.randint(1, 3))
        ]
        found, finite = limit(tails), solve(Instance(10**6 + 3, tails))
        assert found.opt == (finite.opt and pytest.approx(finite.opt, rel=2e-5)), tails
        assert (found.excess or 0) < 1e-6, tails
        statuses.add(found.status)
    assert statuses == {"optimal", "infeasible"}


def test_substitution_refuses_a_wrong_density():
    right, free = limit([(2, 0.18)]), limit()
    assert worst_excess(right.opt, free.pieces, (), right.tails) > 0.1
    assert worst_excess(right.opt - 0.01, right.pieces, (), right.tails) > 0.009
    assert worst_excess(right.opt, right.pieces[1:], (), ()) > 0.1


def test_theorem_1_interval_by_interval(cli):
    found = limit([(2, 0.05)])
    theorem, t_hat = found.theorem1, math.log1p(0.05 / (found.opt - 1))
    assert (theorem.holds, theorem.promised_through) == (True, 3)
    assert len(theorem.intervals) > 10
    for j, start, _, rate, log_c, lasts, promised in theorem.intervals[:8]:
        assert (start, rate, promised) == (1 - 2**-j, 2**j, j <= 3)
        assert lasts == pytest.approx(t_hat / 2**j)
        assert log_c == pytest.approx(math.log(2**j * (found.opt - 1)) - 2**j * start)
    assert "more than promised" in cli("limit --tail 2:0.05").out
    assert "needs a whole γ" in cli("limit --tail 2.5:0.05").out


def test_the_command(cli, tmp_path):
    data = cli("limit --tail 3:0 --plot a.png --json").json
    assert {"start", "end", "mass", "rate", "row"} <= data["pieces"][0].keys()
    assert (data["status"], data["atoms"][0]["time"]) == ("optimal", 0.5)
    assert (tmp_path / "a.png").exists()
    assert "f(t) = 0.5819767 e^{t}" in cli("limit --format latex").out
    assert cli("limit --tail 1.8:0.3 --json").code == 1


def test_the_picture_lays_the_limit_over_a_finite_n():
    _, total = plots.plot_limit(limit(THREE)).axes
    finite, continuous = total.patches[0].get_data().values, total.lines[0].get_ydata()
    assert finite.mean() == pytest.approx(continuous.mean(), abs=0.01)


def test_every_numbered_claim_holds_and_the_page_is_whole(cli, tmp_path):
    outcome = cli("paper -o site/paper --json")
    claims = outcome.json["claims"]
    assert (outcome.code, [claim["name"] for claim in claims if not claim["holds"]]) == (0, [])
    assert [int(claim["name"].split()[1]) for claim in claims] == [*range(1, 27), 1, 2]
    page = (tmp_path / "site/paper/index.html").read_text(encoding="utf-8")
    assert (page.count("data:image/png"), "http:" in page, "https:" in page) == (3, False, False)
    overview = page[page.index("<table>") : page.index("</table>")].splitlines()[2:]
    assert page.index("</table>") < page.index("<article")
    assert [("#note-" in line, "<td>yes</td>" in line) for line in overview] == [
        (bool(claim["misprints"]), bool(claim["lean"])) for claim in claims
    ]
    assert cli(claims[2]["command"].removeprefix("skirental") + " --json").json["claims"] == [
        claims[2]
    ]
    assert cli("paper --claim lemma-99").refused("no claim")


def test_a_broken_greedy_fails_the_paper(cli, monkeypatch):
    right = passes.small_terms
    monkeypatch.setattr(passes, "small_terms", lambda gamma, n: right(gamma * 11 / 10, n))
    outcome = cli(
        "paper --json --claim theorem-1 --claim theorem-8 --claim lemma-6 --claim lemma-22"
    )
    assert (outcome.code, [c["holds"] for c in outcome.json["claims"]]) == (
        1,
        [False, False, True, False],
    )


def test_the_page_lists_the_misprints_of_the_notes():
    notes = (Path(__file__).parents[2] / "docs/paper-notes.md").read_text(encoding="utf-8")
    assert re.findall(r"^\*\*\d\. (.*?)\.?\*\*", notes, re.MULTILINE) == list(MISPRINTS)
