"""Pictures of machines, as Graphviz lays them out."""

from fractions import Fraction
from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import Polygon

from lp_skirental import Online, Presentation, online, plots, solve

pytestmark = pytest.mark.filterwarnings("ignore::lp_skirental.Notice")
ODD = ['<b>"&\\N', "$x$"]


def odd_moves(state, request):
    return [("stay", int(state != request), state), ("go", 2, request)]


@pytest.mark.parametrize(
    "problem",
    [
        online.paging(3, 4, horizon="any"),
        online.tcp(4, horizon=6, tails=["3/2:1/4"]),
        online.matching(2),
        Online(start=ODD[0], requests=ODD, moves=odd_moves, horizon=3),
    ],
    ids=lambda problem: str(problem)[:20],
)
def test_no_two_texts_overlap_and_none_leaves_the_picture(problem):
    figure = plots.plot_tree(solve(problem, exact=True))
    FigureCanvasAgg(figure).draw()
    frames = [text.get_window_extent() for panel in figure.axes for text in panel.texts]
    assert not any(one.padded(-1).overlaps(other) for one, other in combinations(frames, 2))
    assert all(
        figure.bbox.contains(*frame.min) and figure.bbox.contains(*frame.max) for frame in frames
    )
    if problem.horizon != "any":
        assert (figure.get_size_inches() <= [13.34, 7.5]).all()


def test_the_arrows_are_all_drawn_and_their_costs_bear_out_the_potential():
    best = solve(problem := online.paging(3, 4, horizon="any"), exact=True)
    diagram = Presentation.of(problem).diagrams(best)[0]
    phi = [Fraction(lines[0].split("= ")[1]) for lines in diagram.boxes]
    for source, target, label in diagram.arrows:
        cost, rise = map(Fraction, label.split(": ")[1].split(" | "))
        assert phi[source] + cost - best.opt * rise <= phi[target]
    heads = [patch for patch in plots.plot_tree(best).axes[0].patches if type(patch) is Polygon]
    assert len(heads) == len({arrow[:2] for arrow in diagram.arrows}) > 20
