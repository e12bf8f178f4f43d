"""LPs with sums and indices: how they are read, printed, fixed at a size, and dualised."""

import pickle
import random
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from sympy import Eq, IndexedBase, Piecewise, Rational, Sum, floor

import lp_skirental as ski
from lp_skirental import families

n, i, j, k = sympy.symbols("n i j k", integer=True, positive=True)
x, u, c = IndexedBase("x"), IndexedBase("u"), IndexedBase("c")
EVERY = (i, 1, n)


def small(constraint=(x[i] <= 1, EVERY), goal=Sum(x[i], EVERY), variables=((x[i] >= 0, EVERY),)):  # noqa: B008
    return ski.IndexedLP(maximise=goal, variables=variables, constraints={"y": constraint})


def opt(lp):
    return ski.solve(lp, exact=True).opt


def numbers(program):
    """Its matrix, right-hand sides and costs, by name, and the sense or sign of each name."""
    lp = program.lp
    names = [v.name for v in lp.variables]
    matrix = {(row.name, names[j]): a for row in lp.rows for j, a in row.terms.items()}
    sides = {row.name: row.upper if row.lower is None else row.lower for row in lp.rows}
    costs = {v.name: v.cost for v in lp.variables}
    ways = {p.name: (p.lower is not None) - (p.upper is not None) for p in lp.parts}
    return matrix, sides, costs, ways


def require_transposed(family, **values):
    """A dual constraint may have been written the other way round, if its right side is 0."""
    primal, dual = family.at(**values), ski.dual(family).at(**values)
    matrix, sides, costs, ways = numbers(primal)
    their_matrix, their_sides, their_costs, their_ways = numbers(dual)
    turn = -1 if primal.lp.maximise else 1
    assert dual.lp.maximise != primal.lp.maximise
    assert (their_sides, their_costs, dual.lp.constant) == (costs, sides, primal.lp.constant)
    assert their_matrix == {(column, row): a for (row, column), a in matrix.items()}
    assert their_ways == {
        name: turn * (-way if name in costs else way) for name, way in ways.items()
    }


def random_family(pick):
    """Shifted, reflected, doubled and repeated indices, under limits and conditions."""

    def term(outer):
        inner = pick.sample([j, k], pick.randint(0, 2))
        known = [*outer, *inner]

        def index():
            a, b = pick.choice(known or [n]), pick.choice(known or [n])
            return pick.choice(
                [a, a, a, a + 1, a - 1, n - a, 2 * a, a + b, a - b, sympy.Integer(1)]
            )

        body = pick.choice([x[index()], x[index()], u[index(), index()], sympy.Symbol("z")])
        body *= pick.choice([1, -2, index() + 3, Rational(1, 3) / n, c[index()]])
        if pick.random() < 0.4:
            a, b = index(), index()
            condition = pick.choice([a < b + 1, Eq(a, b), 2 * a >= n, a * b > 2, (a > 2) | (b < n)])
            body = Piecewise((body, condition), (0, True))
        for depth in reversed(range(len(inner))):
            a = pick.choice([*outer, *inner[:depth], n])
            low, high = pick.choice(
                [(1, a), (a + 1, n), (1, floor((n + a) / 2)), (a, sympy.Min(n, 3)), (1, n)]
            )
            body = Sum(body, (inner[depth], low, high))
        return body

    def total(outer):
        return sum(term(outer) for _ in range(pick.randint(1, 3)))

    def signed(variable):
        return pick.choice([variable >= 0, variable <= 0, variable])

    wide = -n - 1, 2 * n + 1
    relations = [sympy.Le, sympy.Ge, Eq]
    return ski.IndexedLP(
        **{pick.choice(["minimise", "maximise"]): total([]) + c[n]},
        variables=[
            (signed(x[i]), (i, *wide)),
            (signed(u[j, i]), (i, *wide), (j, *wide)),
            signed(sympy.Symbol("z")),
        ],
        constraints={
            "y": (
                pick.choice(relations)(total([i]), c[i], evaluate=False),
                (i, pick.randint(1, 2), n),
            ),
            "w": pick.choice(relations)(total([]), total([]) + c[n], evaluate=False),
        },
    )


@pytest.mark.parametrize("seed", range(40))
def test_the_dual_at_each_size_is_the_transpose(seed):
    family = random_family(random.Random(seed))
    for size in (1, 2, 4):
        require_transposed(family, n=size, c=lambda index: index + 7)
        require_transposed(ski.dual(family), n=size, c=lambda index: index + 7)


TRIANGLE = [[1, 1, 0], [0, 1, 1], [1, 0, 1]]
VALUES = {
    "min_max": {"gamma": 2, "delta": 0.1},
    "lambda_prime": {"gamma": "5/2", "delta": 0.1, "lambda_prime": "2/3"},
    "set_cover": {"m": 3, "c": [1, 2, 3], "a": TRIANGLE},
    "matching": {"m": 3, "E": TRIANGLE},
}


@pytest.mark.parametrize("name", families.__all__)
def test_each_built_in_has_its_transpose_and_its_dual_has_the_same_value(name):
    family, values = getattr(families, name)(), VALUES.get(name, {}) | {"n": 3}
    require_transposed(family, **values)
    assert opt(family.at(**values)) == opt(ski.dual(family).at(**values))
    assert str(pickle.loads(pickle.dumps(family))) == str(family)


@pytest.mark.parametrize("size", [2, 7, 12])
def test_the_papers_two_programs_are_those_of_build_model(size):
    instance = ski.Instance(size, ["2:0.2", "7/3:0.1"])
    values = {"n": size, "gamma1": 2, "delta1": 0.2, "gamma2": "7/3", "delta2": 0.1}
    for family, options, scale in (
        (families.min_max(tails=2), {}, lambda season: -1),
        (families.lambda_prime(tails=2), {"lambda_prime": "3/5"}, lambda season: season),
    ):
        model = ski.build_model(instance, formulation="dense", **options)
        matrix, sides, *_ = numbers(model.as_lp())
        ours, our_sides, *_ = numbers(family.at(**values, **options))
        letters = {"ratio": "w" if options else "y", "tail1": "z1", "tail2": "z2"}
        expected = {}
        for (row, column), a in matrix.items():
            block, _, season = row.partition("_")
            name = f"{letters[block]}[{season}]" if season else "mu"
            factor = scale(int(season)) if block == "ratio" else -1 if season and not options else 1
            expected[name, column.replace("f_", "f[") + "]" * (column != "lambda")] = factor * a
            assert our_sides[name] == factor * sides[row]
        assert ours == expected
        assert opt(family.at(**values, **options)) == model.solve(exact=True).value


def test_mahdian_and_yans_values():
    found = [opt(families.mahdian_yan().at(n=size)) for size in (2, 3, 5)]
    assert found == [Fraction(5, 8), Fraction(283, 441), pytest.approx(0.667052, abs=1e-6)]


def test_it_prints_as_a_paper_would():
    dual = ski.dual(families.secretary())
    assert "i y_i + Σ_{j=i+1}^n y_j >= i/n  1 <= i <= n  (p_i)" in str(dual)
    assert r"i \, y_{i} + \sum_{j=i + 1}^{n} y_{j} \ge \frac{i}{n} && 1 \le i \le n" in dual.latex()
    assert (dual._repr_html_(), dual._repr_latex_()[:17]) == (None, r"$$\begin{aligned}")
    first = str(ski.explain(families.secretary())).splitlines()[3]
    assert first.split() == ["max", "Σ_{i=1}^n", "i", "p_i/n", "min", "Σ_{i=1}^n", "y_i"]
    assert str(ski.dual(dual)) == str(families.secretary())
    assert "u_i + v_j >= 1" in str(ski.dual(families.matching()))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on PATH")
def test_the_latex_goes_into_a_paper_unedited(cli):
    inputs = ""
    for name in families.__all__:
        for dual in (False, True):
            ski.export(getattr(families, name)(), f"{name}{dual}.tex", dual=dual)
            inputs += rf"\input{{{name}{dual}}}"
    guess = {"y": lambda i: Piecewise((1, Eq(i, 1)), (1 / n, True))}
    documents = [ski.explain(families.min_max()), ski.bound(families.balance(), guess).describe()]
    paper = r"\documentclass{article}\usepackage{amsmath}\begin{document}%s\end{document}"
    paper %= inputs
    for text in (paper, *(one.render("latex") for one in documents)):
        Path("paper.tex").write_text(text)
        line = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
        assert subprocess.run(line, capture_output=True).returncode == 0


def test_an_instance_is_an_ordinary_lp_whose_answers_keep_their_indices(cli):
    lp = families.secretary().at(n=10)
    best = ski.solve(lp, exact=True)
    assert (best.shadow_prices["y"][10], best.values["p[4]"]) == (Fraction(1, 10), Fraction(1, 4))
    assert ski.solve(families.mahdian_yan().at(n=2)).values["x"].keys() >= {(1, 1, 1), (2, 2, 2)}
    assert ski.certify(lp).upper == ski.report(lp).solution.opt == Fraction(3349, 8400)
    ski.export(lp, "secretary.lp")
    assert ski.solve(ski.load_instance("secretary.lp")).opt == pytest.approx(3349 / 8400)


def test_a_sum_that_runs_backwards_is_empty():
    lp = small((x[i] + Sum(x[j], (j, i + 2, n)) <= 1 + Sum(j, (j, 3, i - 1)), EVERY))
    assert numbers(lp.at(n=2))[:2] == (
        {("y[1]", "x[1]"): 1, ("y[2]", "x[2]"): 1},
        {"y[1]": 1, "y[2]": 1},
    )


def test_an_index_may_be_used_again_inside():
    lp = small((i * Sum(x[i], (i, 1, 2)) <= Sum(c[j], (j, 1, i)), EVERY))
    assert numbers(lp.at(n=2, c=[3, 4]))[0]["y[2]", "x[1]"] == 2
    require_transposed(lp, n=3, c=[3, 4, 5])


def test_an_index_that_is_in_range_only_at_some_sizes_still_has_a_dual():
    require_transposed(small(goal=x[20]), n=20)
    require_transposed(small((x[i] <= 1, (i, 1, k))), n=3, k=2)


def test_a_list_starts_where_the_lp_does():
    from_zero = small((x[i] <= c[i - 1], EVERY))
    assert (
        opt(from_zero.at(n=2, c=[1, 5])) == opt(small((x[i] <= c[i], EVERY)).at(n=2, c=[1, 5])) == 6
    )
    assert opt(from_zero.at(n=2, c={0: "1/3", 1: 0.1})) == Fraction(13, 30)


def test_an_irrational_coefficient_counts_as_rounded():
    with pytest.warns(ski.Notice, match=r"sqrt\(2\) = 1.414"):
        assert "rounded" in str(ski.certify(small((sympy.sqrt(i) * x[i] <= 1, EVERY)).at(n=2)))
    assert opt(small((sympy.sqrt(i) * x[i] <= 1, (i, 4, 4)), goal=x[4]).at(n=4)) == Fraction(1, 2)
    tight = {
        "y": x[1] <= sympy.sqrt(2) / 7,
        "z": 7 * x[1] >= sympy.sqrt(2),
        "w": x[1] >= sympy.sqrt(2) / 7,
        "v": 7 * x[1] <= sympy.sqrt(2),
    }
    with pytest.warns(ski.Notice):
        lp = ski.IndexedLP(minimise=x[1], variables=[(x[i], (i, 1, 1))], constraints=tight).at()
    assert ski.solve(lp).status == "undecided"


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: small((x[i] * x[1] <= 1, EVERY)), "x\\[1\\]\\*x\\[i\\], which is not linear"),
        (lambda: small((abs(x[i]) <= 1, EVERY)), "not linear"),
        (lambda: small((x[x[1]] <= 1, EVERY)), "variable in an index"),
        (lambda: small((x[i] <= 1, EVERY, x[i] > 0)), "variable in an index, a limit or a cond"),
        (lambda: small(x[i] <= 1), "index i is unbound"),
        (lambda: small((x[j] <= 1, EVERY)), "index j is unbound"),
        (lambda: ski.dual(small((x[i + 1] <= 1, EVERY))), "uses x\\[i \\+ 1\\] where that is out"),
        (lambda: ski.explain(small(goal=Sum(x[i], (i, 0, n)))), "x\\[i\\] where that is out"),
        (lambda: small((x[i] < 1, EVERY)), "write it with <=, >= or Eq"),
        (lambda: small((x[i] == 1, EVERY)), "Eq\\(a, b\\)"),
        (lambda: small((x[i, i] <= 1, EVERY)), "wrong number of indices"),
        (lambda: small((x[i] <= 1 / 3, EVERY)), "rounded number 0.333"),
        (lambda: small((x[i] <= 1, (i, 1, j), (j, i, n))), "depends on itself"),
        (lambda: small((x[i] <= 1, (i, n))), "write a range"),
        (lambda: small(goal="x[1]"), "write a SymPy expression"),
        (lambda: small(goal=sympy.Symbol(r"\input{a}") * x[1]), "letters, digits"),
        (lambda: small(goal=IndexedBase("y")[1] * x[1]), "name y is used twice"),
        (lambda: small(variables=[(x[i] <= 1, EVERY)]), "any other bound is a constraint"),
        (lambda: small(variables=[(x[i + 1], EVERY)]), "plain indices"),
        (lambda: small(variables=[sympy.Symbol("p", nonnegative=True) >= 0]), "already decided"),
        (lambda: ski.IndexedLP(variables=[x[1]], constraints={}), "minimise or maximise"),
        (lambda: small().at(), "n has no value"),
        (lambda: small().at(n=2, m=3), "no size or number 'm'"),
        (lambda: small().at(n=2.5), "whole number"),
        (lambda: small().at(n=0), "positive"),
        (
            lambda: small((x[i + 1] <= 1, EVERY)).at(n=3),
            "y\\[3\\] uses x\\[4\\], which is out of range",
        ),
        (lambda: small((x[i] / (i - 2) <= 1, EVERY)).at(n=3), "y\\[2\\] has no value"),
        (lambda: small((x[i] <= c[i], EVERY)).at(n=3, c=[1, 2]), "c\\[3\\] is out of range"),
        (lambda: small((x[i] <= c[i], EVERY)).at(n=2, c=[1, 2, 3]), "more than the LP uses"),
        (lambda: small((x[i] <= c[i], EVERY)).at(n=2, c=5), "must be a dict"),
        (lambda: ski.solve(small()), "lp.at\\(n=10\\)"),
    ],
)
def test_bad_input_is_refused_by_name(make, words):
    with pytest.raises(ski.InputError, match=words):
        make()


@pytest.mark.parametrize("name", ["secretary", "mahdian_yan"])
@pytest.mark.parametrize("size", [5000, 10**30])
def test_a_size_past_the_limit_is_refused(name, size):
    with pytest.raises(ski.LimitError, match="limit of 2,000,000"):
        getattr(families, name)().at(n=size)


def test_a_sweep_shows_the_duals_side_by_side(cli):
    found = ski.sweep(families.balance(), vary={"n": [3, 4]}, exact=True, duals=True, out="a.csv")
    assert [row.opt_exact for row in found] == [Fraction(8, 27), Fraction(81, 256)]
    assert ["y[2]", "1/3", "3/16"] in [line.split() for line in str(found).splitlines()]
    assert [row.shadow_prices[-1] for row in ski.load_sweep("a.csv")] == [1 / 3, 1 / 4]
    assert "delta has no value" in ski.sweep(families.min_max(), vary={"n": [3]}).rows[0].message


def test_the_cvxpy_dual_of_a_model_keeps_its_symbols_and_parameters():
    model = ski.build_model(ski.Instance(10, ["2:0.1"]), formulation="dense")
    dual = ski.dual(model)
    assert "α.T @ ratio" in str(dual)
    assert "δ1 * " in str(dual.objective)
    dual.param_dict["delta1"].value = 0
    assert dual.solve(solver="HIGHS") == pytest.approx(20 / 11)
