"""A lecturer's LP: its shadow prices and their ranges, its frontiers, its picture and its proof."""

import random
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import cvxpy
import pytest

import lp_skirental as ski

x, y = cvxpy.Variable(nonneg=True, name="x"), cvxpy.Variable(nonneg=True, name="y")
PLANTS_FILE = (
    "Maximize\n 3 x + 5 y\nSubject To\n plant1: x <= 4\n plant2: 2 y <= 12\n plant3: 3 x + 2 y "
    "<= 18\nEnd\n"
)


def program(goal, **rows):
    return cvxpy.Problem(goal, [row.set_label(name) for name, row in rows.items()])


def plants():
    return program(
        cvxpy.Maximize(3 * x + 5 * y), plant1=x <= 4, plant2=2 * y <= 12, plant3=3 * x + 2 * y <= 18
    )


def mixed():
    return program(cvxpy.Minimize(2 * x + 3 * y), total=x + y == 3, cap=x <= 2)


def words(thing):
    return " ".join(str(thing).split())


def test_people_read_shadow_prices_and_duals_keep_their_signs():
    best = ski.solve(mixed(), exact=True)
    assert (best.shadow_prices, best.duals) == ({"total": 3, "cap": -1}, {"total": -3, "cap": 1})
    assert "3 x + 3 y = 9 3 times total" in words(ski.explain(mixed()))
    assert "total 3 0 3 from 2 up cap 2 0 -1 from 0 to 3" in words(ski.report(mixed()))
    assert ski.report(mixed()).as_json()["rows"][1]["multiplier"] == 1


def test_the_textbooks_ranges():
    found = ski.report(plants())
    assert found.rhs_ranges == {"plant1": (2, None), "plant2": (6, 18), "plant3": (12, 24)}
    assert found.cost_ranges == {"x": (0, Fraction(15, 2)), "y": (2, None)}
    assert "not unique" not in str(found)
    assert found.as_json()["variables"][0]["cost_to_exact"] == "15/2"


def test_at_a_kink_both_slopes_are_given():
    found = ski.report(program(cvxpy.Maximize(x + y), a=x <= 1, b=y <= 1, c=x + y <= 2))
    assert dict(found.slopes) == {"a": (1, 0), "b": (1, 0), "c": (1, 0)}
    assert "The dual is not unique" in str(found)
    assert "c 1, from 0 to 2 0, from 2 up" in words(found)


def test_each_range_is_the_true_one_on_seeded_degenerate_lps():
    pick, step, kinks = random.Random(42), Fraction(1, 1000), 0
    v = [x, y, cvxpy.Variable(name="z", bounds=[-1, 2])]
    for _ in range(14):
        matrix = [[pick.randint(-1, 2) for _ in v] for _ in range(4)]
        senses = [pick.choice(["__le__", "__le__", "__ge__", "__eq__"]) for _ in range(3)] + [
            "__le__"
        ]
        matrix[3] = [1, 1, 1]
        numbers = {
            f"r{i}": sum(row) + pick.choice([0, 0, 1]) * (sense == "__le__")
            for i, (row, sense) in enumerate(zip(matrix, senses, strict=True))
        }
        numbers |= {one.name(): pick.randint(-2, 2) for one in v}
        aim = pick.choice([cvxpy.Minimize, cvxpy.Maximize])

        def lp(matrix=matrix, senses=senses, numbers=numbers, aim=aim, **changed):
            n = {name: ski.exact(value) for name, value in (numbers | changed).items()}
            lefts = (sum(a * one for a, one in zip(row, v, strict=True)) for row in matrix)
            rows = {f"r{i}": getattr(left, senses[i])(n[f"r{i}"]) for i, left in enumerate(lefts)}
            return program(aim(sum(n[one.name()] * one for one in v)), **rows)

        found = ski.report(lp())
        best = found.solution
        kinks += "not unique" in str(found)
        slopes = {**best.shadow_prices, **best.values}
        for name, (low, high) in {**found.rhs_ranges, **found.cost_ranges}.items():
            curve = ski.frontier(lp(), vary=name)
            for end, turn in ((low, -1), (high, 1)):
                inside = numbers[name] + 50 * turn if end is None else end
                for value in [inside] if end is None else [inside, end + turn * step]:
                    opt = ski.solve(lp(**{name: value}), exact=True).opt
                    assert curve.opt(value) == opt
                    assert (opt == best.opt + slopes[name] * (value - numbers[name])) == (
                        value == inside
                    )
    assert kinks > 3


def test_a_large_lp_has_the_ranges_that_are_asked_for(cli):
    lp = ski.families.secretary().at(n=50)
    assert "name the ranges" in words(ski.report(lp))
    asked = ski.report(lp, ranges=["y[50]"])
    assert sum("rhs_from" in row for row in asked.as_json()["rows"]) == 1
    assert asked.rhs_ranges["y[50]"] == ski.report(lp).rhs_ranges["y[50]"]
    with pytest.raises(ski.InputError, match="no constraint or variable 'q'"):
        ski.report(lp, ranges=["q"])


def test_a_frontier_over_a_right_hand_side_or_a_cost(cli, write):
    curve = ski.frontier(plants(), vary="plant2")
    assert (curve.points, curve.slope_before, curve.slope_after) == (
        ((0, 12), (6, 27), (18, 45)),
        None,
        0,
    )
    write("a.lp", PLANTS_FILE)
    data = cli("frontier --file a.lp --vary x -o x.csv --json").json
    assert [point["value_exact"] for point in data["points"]] == ["0", "15/2"]
    assert Path("x.csv").read_text().splitlines()[2] == "15/2,45,2,4"
    assert cli("plot --file a.lp --vary plant2 -o a.png").code == 0
    assert cli("frontier --file a.lp --vary plant4").refused("plant4")
    assert cli("frontier --file a.lp").refused("--vary")


def test_a_frontier_over_a_parameter():
    p = cvxpy.Parameter(name="p", value=7)
    both_sides = program(
        cvxpy.Maximize(3 * x + 5 * y + p), a=x <= 4 + p, b=y <= p, c=3 * x + 2 * y <= 18
    )
    assert ski.frontier(both_sides, vary=p).points[1] == (Fraction(6, 5), Fraction(114, 5))
    costs = cvxpy.Problem(cvxpy.Maximize(p * x + (1 - p) * y), plants().constraints)
    assert [point.value for point in ski.frontier(costs, vary="p").points] == [0, Fraction(3, 5), 1]
    assert p.value == 7
    for row, said in (
        (p * x <= 1, "multiplies a variable"),
        (x <= cvxpy.abs(p), "not linear in"),
        (x <= p * p, "not linear in"),
    ):
        with pytest.raises(ski.InputError, match=said):
            ski.frontier(cvxpy.Problem(cvxpy.Maximize(x), [row]), vary="p")
    with pytest.raises(ski.InputError, match="both a cost and a right-hand side"):
        ski.frontier(cvxpy.Problem(cvxpy.Maximize(p * x), [x <= p]), vary="p")
    signed = cvxpy.Parameter(name="p", nonneg=True)
    assert ski.frontier(cvxpy.Problem(cvxpy.Maximize(x), [x <= 3 + signed]), vary="p").points == (
        (0, 3),
    )


def test_a_model_with_constraints_of_its_own_has_a_frontier_and_tails():
    def model(*tails):
        made = ski.build_model(ski.Instance(6, tails))
        made.add("late", made.f[0] <= 0.02)
        return made

    curve = ski.frontier(model(), 2, exact=True)
    assert curve.points != ski.frontier(ski.Instance(6), 2, exact=True).points
    assert all(model((2, delta)).solve(exact=True).opt == opt for delta, opt in curve.points)
    assert ski.frontier(model("2:0.1"), vary="delta1").points == curve.points[:-1]
    assert "own constraint late" in str(curve)
    effect = ski.analyse_tails(model("2:0.1"), exact=True).effects[0]
    assert effect.opt_without == model().solve(exact=True).opt
    with pytest.raises(ski.InputError, match="no certificate"):
        ski.certify(curve)


@pytest.mark.parametrize(
    ("lp", "said"),
    [
        (plants(), "3 x + 5 y = 3/2 (2 y) + (3 x + 2 y)"),
        (mixed(), "2 x + 3 y = 3 (x + y) - (x)"),
        (program(cvxpy.Maximize(3 * x + y), a=x + y <= 4), "3 x + y = 3 (x + y) - 2 (y)"),
        (program(cvxpy.Maximize(x + y), a=x + y <= 1, b=x + 2 * y >= 4), "conflict among a, b"),
        (program(cvxpy.Maximize(x + y), a=x - y <= 1), "Unbounded"),
        (program(cvxpy.Minimize(0 * x), **{"$\\bad{": x + y <= 1}), "Every feasible point"),
    ],
)
def test_the_picture_says_why(cli, lp, said):
    figure = ski.plots.plot_solution(lp)
    assert said in figure.axes[0].get_title()
    ski.plots.save_figure(figure, "a.png")


def test_the_picture_shows_the_feasible_region(cli, write):
    region = ski.plots.plot_solution(plants()).axes[0].patches[0].get_xy()
    assert {*map(tuple, region.tolist())} == {(0, 0), (4, 0), (4, 3), (2, 6), (0, 6)}
    write("a.lp", PLANTS_FILE)
    assert cli("plot --file a.lp -o a.pdf").code == 0
    with pytest.raises(ski.InputError, match="two variables"):
        ski.plots.plot_solution(ski.families.secretary().at(n=3))


def test_a_written_proof_is_whole_and_fits_the_terminal(cli):
    lp = ski.families.secretary().at(n=40)
    text = str(ski.explain(lp))
    assert max(map(len, text.splitlines())) <= 100
    assert "..." not in text
    assert "≈" not in text
    assert all(f"y[{i}]" in text for i in range(1, 41))
    assert "3 x + 2 y <= 18  plant3  (y₃)" in str(ski.explain(plants()))
    assert r"y_{1} + 3 \, y_{3} &\ge 3" in ski.explain(plants()).render("latex")
    if shutil.which("pdflatex"):
        Path("a.tex").write_text(ski.explain(lp).render("latex"), encoding="utf-8")
        done = subprocess.run(
            ["pdflatex", "-interaction=nonstopmode", "a.tex"], capture_output=True
        )
        assert (done.returncode, b"Overfull \\vbox" in done.stdout) == (0, False)
