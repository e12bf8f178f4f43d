import io
import re
import shutil
import subprocess
from fractions import Fraction

import numpy as np
import oracle
import pytest
from hypothesis import given

import lp_skirental as ski
from lp_skirental import Game, Instance, explain, plots, solve
from lp_skirental.core.document import Document, Table

INSTANCE = Instance(10, [(2, 0.1)])
HOSTILE = ["<script>alert(1)</script>", r"$\nothing{$ 50% & a_b #1 | ^~", "\x1b[2J"]
GAME = Game(HOSTILE, HOSTILE, [[1, 4, 2], [3, 1, 2], [3, 3, 1]], tails=[(3, 0.25)])
EXPLAINED = [Instance(1), Instance(12, [(1.8, 0.2)]), Instance(300, [(2, 0.2), (3, 0.05)])]


def test_the_default_proof_fits_a_blackboard():
    text = str(explain())
    assert "λ >= 8/5 - 1/10 = 3/2" in text
    assert "ratio, day 2  2 f_1 + 5/2 f_2 + f_3 + f_4 <= λ" in text
    assert "≈" not in text
    assert "..." not in text


@given(oracle.instances(max_n=5))
def test_the_printed_rows_really_add_up_to_the_printed_sum(instance):
    def parse(line):
        left, right = line.split(" <= ")
        terms = {}
        for sign, side in ((1, left), (-1, right)):
            for term in side.split(" + "):
                weight, name = re.fullmatch(r"([\d/]*) ?(\S*)", term).groups()
                terms[name] = terms.get(name, 0) + sign * Fraction(weight or 1)
        return terms

    blocks = [block for block in explain(instance).blocks if hasattr(block, "lines")]
    *rows, summed = [parse(line) for _, line in blocks[-1].lines]
    for name, weight in summed.items():
        assert sum(row.get(name, 0) for row in rows) == weight


def test_a_long_proof_is_abridged():
    text = str(explain(EXPLAINED[-1]))
    assert "abridged" in text
    assert text.count("\n") < 200


def test_the_format_follows_the_flag_or_the_suffix(cli, tmp_path):
    assert cli("explain --format markdown").out.count("$$") == 12
    cli("explain 5 --tail 2:1/8 -o proof.tex")
    text = (tmp_path / "proof.tex").read_text()
    assert text.isascii()
    assert text.startswith(r"\documentclass")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on PATH")
def test_the_latex_compiles(tmp_path):
    for document in (explain(), *map(explain, EXPLAINED), Document([Table(None, [HOSTILE])])):
        (tmp_path / "proof.tex").write_text(document.render("latex"))
        line = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "proof.tex"]
        done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout[-600:]
        assert "Overfull" not in done.stdout


def test_every_result_shows_itself_in_jupyter():
    results = [INSTANCE, solve(INSTANCE), ski.report(INSTANCE), ski.verify(INSTANCE)]
    results += [ski.certify(INSTANCE), ski.frontier(INSTANCE, 3), ski.analyse_tails(INSTANCE)]
    results += [ski.evaluate({10: 1}, INSTANCE), ski.sweep([INSTANCE])]
    for result in results:
        assert "<table>" in result._repr_html_()
        assert len(repr(result)) < 100


def test_users_names_stay_text():
    for result in (GAME, solve(GAME), ski.report(GAME)):
        assert "<script>" not in result._repr_html_()
        assert "&lt;script&gt;" in result._repr_html_()
        assert "\x1b" not in str(result)
    assert r"\<script\>" in Document([Table(None, [HOSTILE])]).render("markdown")


@pytest.mark.filterwarnings("ignore:Glyph")
def test_a_games_names_are_not_read_as_mathematics_in_a_plot():
    figure = plots.plot_solution(GAME)
    figure.savefig(io.BytesIO(), format="png")
    assert "$" in figure.axes[0].get_yticklabels()[1].get_text()


def test_the_solution_plot_shows_the_solution():
    policy, ratio, tail, adversary, charge = plots.plot_solution(INSTANCE).axes
    solution = solve(INSTANCE)
    by_ratio, by_tail = ([bar.get_height() for bar in bars] for bars in policy.containers)
    assert by_ratio == pytest.approx(solution.f * (solution.binding == 0))
    assert by_tail == pytest.approx(solution.f * (solution.binding == 1))
    assert ratio.lines[0].get_ydata().max() == pytest.approx(223 / 133)
    assert tail.lines[0].get_ydata().max() == pytest.approx(0.1)
    assert sum(bar.get_height() for bar in adversary.containers[0]) == pytest.approx(1)
    tops = np.array([bar.get_y() + bar.get_height() for bar in charge.containers[1]])
    assert tops[solution.used] == pytest.approx(charge.lines[0].get_ydata()[0])
    assert sum(bar.get_height() for bar in charge.containers[1]) > 0


def test_a_state_machines_plot_and_report_name_every_input_in_full():
    best = solve(ski.online.tcp(3, horizon=4, tails=[("3/2", "1/5")]), exact=True)
    decisions, ratio, tail, adversary = plots.plot_solution(best).axes
    labels = [label.get_text() for label in ratio.get_yticklabels()]
    played = dict(zip(labels, (bar.get_width() for bar in adversary.containers[0]), strict=True))
    for attack in best.adversary:
        assert played[" ".join(attack.input)] == pytest.approx(float(attack.probability))
    assert max(bar.get_width() for bar in tail.containers[0]) <= 0.2
    assert decisions.get_yticklabels()[0].get_text() == "after 1, in state 0"
    assert "after 1, in state 0" in str(ski.report(best))
    assert plots.plot_tree(best).get_supxlabel().startswith("Key.")


def test_of_many_inputs_those_that_the_adversary_plays_are_shown():
    best = solve(ski.online.paging(3, 4, horizon=5), exact=True)
    figure, said = plots.plot_solution(best), str(ski.report(best))
    labels = {label.get_text() for label in figure.axes[1].get_yticklabels()}
    played = {" ".join(attack.input) for attack in best.adversary}
    assert played <= labels
    assert all(f"\n{name}  " in said for name in played)
    assert "These are 24 of the 121 inputs" in said


def test_a_million_days_keep_their_extremes_in_few_points():
    solution = solve(Instance(10**6, [(2, 0.03)]))
    policy, ratio, *_ = plots.plot_solution(solution).axes
    assert max(patch.get_data().values.max() for patch in policy.patches) == solution.f.max()
    drawn = ratio.lines[0].get_ydata()
    assert len(drawn) < 4000
    assert drawn.min() == solution.instance.ratios(solution.f).min()


def test_the_frontier_lies_below_the_baseline():
    optimal, baseline, _ = plots.plot_frontier(ski.frontier(Instance(50), 2)).axes[0].lines
    above = np.interp(optimal.get_xdata(), *baseline.get_data()) - optimal.get_ydata()
    assert above.min() > -1e-12
    assert above.max() > 0.05


def test_the_heat_map_holds_opt_and_masks_the_infeasible():
    panel = plots.plot_heatmap(Instance(10), gammas=[1, 2], deltas=[0, 0.1]).axes[0]
    values = panel.collections[0].get_array()
    assert values.mask.tolist() == [[True, False], [True, False]]
    assert values[:, 1].tolist() == pytest.approx([20 / 11, 223 / 133])


@pytest.mark.parametrize(
    ("line", "name", "start"),
    [
        ("plot 30 --tail 2:0.1 -o", "a.png", b"\x89PNG"),
        ("plot 30 --kind frontier --gamma 3 -o", "a.svg", b"<?xml"),
        ("plot 30 --kind heatmap -o", "a.PDF", b"%PDF"),
        ("game forecast 5 --prior prior.csv --tail 2:0.2 --tradeoff", "b.png", b"\x89PNG"),
        ("game forecast 5 --prior prior.csv --plot", "c.png", b"\x89PNG"),
    ],
)
def test_each_kind_of_picture_is_written(cli, write, tmp_path, line, name, start):
    write("prior.csv", "day,probability\n9,1")
    assert cli(line, name).code == 0
    assert (tmp_path / name).read_bytes().startswith(start)
