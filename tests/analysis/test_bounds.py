"""One side of an optimum, from a guess or from floats, and a guess for every size."""

import json
import random
from fractions import Fraction

import cvxpy
import pytest
import sympy
from sympy import Eq, IndexedBase, Max, Piecewise, Sum

import lp_skirental as ski
from lp_skirental import families
from lp_skirental.extensions.indexed.powers import CannotProve
from lp_skirental.extensions.indexed.proving import Prover
from lp_skirental.proof import check_lp

n, j = sympy.symbols("n j", integer=True, positive=True)
i = sympy.Symbol("i", integer=True)
q, r = n / (n - 1), 1 - 1 / n
BALANCE = r ** (n - i - 1) / n


@pytest.fixture
def plants():
    x, y = cvxpy.Variable(nonneg=True, name="x"), cvxpy.Variable(nonneg=True, name="y")
    rows = {"plant1": x <= 4, "plant2": 2 * y <= 12, "plant3": 3 * x + 2 * y <= 18}
    return cvxpy.Problem(cvxpy.Maximize(3 * x + 5 * y), [c.set_label(k) for k, c in rows.items()])


def test_a_guess_proves_a_value_or_names_what_it_breaks(plants):
    found = ski.bound(plants, {"plant2": "3/2", "plant3": 1})
    assert (found.value, found.side, bool(found)) == (36, "upper", True)
    assert ski.bound(plants, {"plant3": 3}).value == 54
    short = ski.bound(plants, {"plant2": 1, "plant3": 1})
    assert (short.value, bool(short), short.broken[:3]) == (None, False, ("y", False, 1))
    assert "plant1 has the wrong sign, by 2" in str(ski.bound(plants, {"plant1": -2, "plant3": 9}))
    with pytest.raises(ski.ProofError, match="dual constraint of y fails by 1"):
        ski.certify(short)
    with pytest.raises(ski.InputError, match="no constraint 'plant4'"):
        ski.bound(plants, {"plant4": 1})


def test_a_guess_has_the_textbooks_signs_but_our_own_duals_are_known():
    u, v = cvxpy.Variable(nonneg=True, name="u"), cvxpy.Variable(nonneg=True, name="v")
    rows = [(u + v == 3).set_label("total"), (u <= 2).set_label("cap")]
    lp = cvxpy.Problem(cvxpy.Minimize(2 * u + 3 * v), rows)
    assert ski.bound(lp, {"total": 3, "cap": -1}).value == 7
    assert "signs of `duals`" in str(ski.bound(lp, ski.solve(lp).duals))
    assert ski.bound(lp, {"total": 3, "cap": 1}).broken.name == "cap"


def test_the_certificate_is_one_sided_and_an_altered_one_is_refused(plants, cli, write):
    proof = ski.certify(ski.bound(plants, {"plant3": 3}))
    assert (proof.status, proof.lower, proof.upper) == ("bounded", None, 54)
    proof.save("c.json")
    assert "proved: OPT <= 54 (one side only" in cli("check c.json").out
    assert (ski.check("c.json", problem=plants).upper, check_lp.main("c.json")) == (54, 0)
    file = proof.as_json()
    weaker = {"bound": {"values": {"plant3": "2"}, "over": "1"}}
    for change, code in (({"proof": weaker}, 1), ({"version": 1}, 2), ({"maximise": False}, 0)):
        write("bad.json", json.dumps(file | change))
        assert cli("check bad.json").code == code
    assert ski.check("bad.json").lower == -54


def test_with_no_guess_floats_give_a_proved_bound():
    found = ski.bound(families.mahdian_yan(), at={"n": 10})
    assert (found.side, found.proved) == ("lower", True)
    assert 0 <= ski.solve(found.instance, exact=True).opt - found.value < 1e-6
    free = ski.bound(ski.build_model(ski.Instance(30, ["2:0.2", "3:0.05"]), backend="highs"))
    assert "found in floats" in str(free)
    assert 0 <= Fraction(39041280, 22920151) - free.value < 1e-6


def test_a_bound_from_floats_is_true_of_seeded_lps():
    pick, statuses = random.Random(41), []
    for _ in range(60):
        x = [
            cvxpy.Variable(
                **pick.choice([{}, {"nonneg": True}, {"nonpos": True}, {"bounds": [-1, 2]}])
            )
            for _ in range(3)
        ]
        left = [sum(pick.randint(-3, 3) * one for one in x) for _ in range(6)]
        rows = [pick.choice([a <= 4, a <= 2, a >= -3, a == 1]) for a in left[1:]]
        lp = cvxpy.Problem(pick.choice([cvxpy.Minimize, cvxpy.Maximize])(left[0] + 1), rows)
        best = ski.solve(lp, exact=True)
        statuses.append(best.status)
        if best.status == "optimal":
            found = ski.bound(lp)
            assert 0 <= (best.opt - found.value) * (1 if found.side == "lower" else -1) < 1e-3
        else:
            with pytest.raises(ski.InputError, match=best.status):
                ski.bound(lp)
    assert statuses.count("optimal") > 20 < len(statuses) - 20


SCALE = n**2 * (1 - r**n)


@pytest.mark.parametrize(
    ("family", "guess", "value", "start"),
    [
        (families.balance(), {"y": lambda i: r ** (n - i - 1) / n}, r**n, 1),
        (
            families.ranking(),
            {"y": lambda t: (n / (n + 1)) ** (n - t + 1) / n},
            1 - (n / (n + 1)) ** n,
            1,
        ),
        (
            families.lambda_prime(tails=0),
            {
                "w": lambda x: Piecewise(
                    (1 / (n - 1), Eq(x, n)), (q ** (n - 1 - x) / (n - 1) ** 2, True)
                )
            },
            sympy.Symbol("lambda_prime", real=True) * (q**n - 1),
            2,
        ),
        (
            families.min_max(tails=0),
            {
                "y": lambda x: Piecewise((n**2, Eq(x, n)), (x, True)) * r ** (x - 1) / SCALE,
                "mu": 1 / (1 - r**n),
            },
            1 / (1 - r**n),
            1,
        ),
        (families.balance(), {"y": 1 / n}, (n - 1) / (2 * n), 1),
    ],
    ids=["BALANCE", "RANKING", "LP(λ′)", "min-max", "with slack"],
)
def test_a_formula_is_proved_for_every_n(family, guess, value, start):
    found = ski.bound(family, guess)
    assert (found.proved, found.holds_from) == (True, start)
    assert sympy.cancel(found.value - value) == 0
    assert "By weak duality, for every n" in str(found)


def test_the_secretarys_dual_is_checked_but_not_called_proved():
    guess = {"y": lambda i: Max(0, 1 - Sum(1 / j, (j, i, n - 1))) / n}
    found = ski.bound(families.secretary(), guess, sizes=range(1, 25))
    assert (found.proved, found.broken, found.checked) == (False, None, tuple(range(1, 25)))
    assert "from 1 to 24" in str(found)
    with pytest.raises(ski.InputError, match="fix its sizes"):
        ski.certify(found)


@pytest.mark.parametrize(
    "guess",
    [
        Piecewise((BALANCE, n <= 50), (0, True)),
        BALANCE * Piecewise((1, i <= 50), (sympy.Rational(999, 1000), True)),
        BALANCE + (50 - n) / n**9,
        BALANCE + Max(0, i - 50) / (50 - i + sympy.Rational(1, 2)),
        lambda i, n: (1 - 1 / n) ** (n - i - 1) / n if n <= 50 else 0,
        lambda i: 0 if i == 51 else r ** (n - i - 1) / n,
    ],
)
def test_a_guess_that_is_right_only_up_to_fifty_is_never_called_proved(guess):
    assert ski.bound(families.balance(), {"y": guess}).broken.sizes["n"] in (51, 52)
    if isinstance(guess, sympy.Expr):
        short = ski.bound(families.balance(), {"y": guess}, sizes=range(1, 6))
        assert (short.proved, short.broken) == (False, None)


def is_special(index):
    return index == 1000


@pytest.mark.parametrize(
    "guess",
    [
        lambda i, n: 0 if n == 1000 else (1 - 1 / n) ** (n - i - 1) / n,
        lambda i, n: 0 if n - i == 1000 else (1 - 1 / n) ** (n - i - 1) / n,
        lambda i: r ** (n - i - 1) / n if i != 1000 else 0,
        lambda i: 0 if i in (1000, 2000) else r ** (n - i - 1) / n,
        lambda i: 0 if is_special(i) else r ** (n - i - 1) / n,
        lambda i: {1000: 0}.get(i, r ** (n - i - 1) / n),
    ],
)
def test_a_function_with_a_special_case_past_the_checked_sizes_is_not_called_proved(guess):
    found = ski.bound(families.balance(), {"y": guess}, sizes=range(1, 6))
    assert (found.proved, found.broken) == (False, None)
    assert "checked at 5 sizes" in repr(found)
    assert "it branches in Python" in " ".join(str(found).split())


def test_a_function_may_substitute_into_a_formula():
    formula = r ** (n - j - 1) / n
    assert ski.bound(families.balance(), {"y": lambda i: formula.subs({j: i})}).proved


def test_a_guess_that_is_zero_on_a_whole_sum_is_proved():
    guess = {"y": lambda x: Piecewise((1, Eq(x, n)), (0, True)), "mu": 1}
    found = ski.bound(families.min_max(tails=0), guess)
    assert (found.proved, found.value) == (True, 1)


def test_a_bound_past_the_range_of_floats_is_found_exactly():
    z = cvxpy.Variable(6)
    lp = cvxpy.Problem(cvxpy.Maximize(z[5]), [z[0] <= 1, z[1:] <= 1e90 * z[:-1]])
    assert ski.bound(lp).value == 10**450


def test_the_least_n_and_the_index_that_fail_are_named():
    found = ski.bound(
        families.secretary(), {"y": lambda i: Piecewise((1 / n, Eq(i, n)), (0, True))}
    )
    assert (found.broken.sizes, found.broken.name, found.broken.indices) == ({"n": 3}, "p[2]", 2)


def test_what_the_prover_accepts_is_feasible_at_each_size():
    """The prover alone, with no check of sizes before it."""
    pick, verdicts = random.Random(41), []
    x = IndexedBase("x")
    for _ in range(25):
        cost = pick.choice([1, i / n, (n - i) / n, r**i])
        low, high = pick.choice([(1, i), (i, n), (1, n - i), (Max(1, i - 2), i)])
        family = ski.IndexedLP(
            maximise=Sum(cost * x[i], (i, 1, n)),
            variables=[(x[i] >= 0, (i, 1, n))],
            constraints={"y": (x[i] + Sum(x[j], (j, low, high)) <= 1, (i, 1, n))},
        )
        parts = [0, 1, 1, 2 - r**i, 1 / n, i / n, r**i, (n - 2 * i) / n, 1 - r**i]
        guess = Piecewise(
            (pick.choice(parts), i <= pick.choice([2, n - 1, n - 9])), (pick.choice(parts), True)
        )
        try:
            Prover(family.form, {"y": guess}, [n], 2).feasibility()
        except CannotProve:
            verdicts.append(False)
        else:
            verdicts.append(True)
            assert not ski.bound(
                family, {"y": lambda i, n, guess=guess: guess if i > 0 else 0}, sizes=range(2, 25)
            ).broken
    assert 3 < sum(verdicts) < 20


def test_an_index_that_leaves_its_range_late_spoils_the_proof():
    x = IndexedBase("x")
    family = ski.IndexedLP(
        maximise=x[1],
        variables=[(x[i] >= 0, (i, 1, 100))],
        constraints={"y": (x[i] <= 1, (i, 1, n))},
    )
    assert "out of range" in str(ski.bound(family, {"y": 1}))


def test_a_guess_can_be_for_fixed_data_or_for_two_sizes():
    data = {"m": 2, "n": 2, "c": [1, 1], "a": [[1, 1], [1, 0]]}
    assert ski.bound(families.set_cover(), {"y": lambda j: j - 1}, at=data).value == 1
    x, m = IndexedBase("x"), sympy.Symbol("m", integer=True, positive=True)
    grid = ski.IndexedLP(
        maximise=Sum(x[i, j], (j, 1, n), (i, 1, m)),
        variables=[(x[i, j] >= 0, (i, 1, m), (j, 1, n))],
        constraints={"y": (Sum(x[i, j], (j, 1, n)) <= i, (i, 1, m))},
    )
    found = ski.bound(grid, {"y": 1}, sizes=range(1, 6))
    assert (found.proved, sympy.expand(found.value)) == (True, (m**2 + m) / 2)


@pytest.mark.parametrize(
    ("guess", "words"),
    [
        ({"z": 1}, "no constraint 'z'"),
        ({"y": j}, "neither its index nor a size"),
        ({"y": lambda: 1}, "must take i"),
        ({"y": sympy.exp(-i / n)}, "must be rational"),
        ({"y": lambda i: 1 if i < n else 0}, "Piecewise"),
        ({"y": lambda i: 1 if i == n - 1 else 0}, "cannot tell which number n - 1 is"),
        ({"y": 1 / (n - 7) ** 2 + 1}, "at n = 7, the guess has no value"),
        ([1], "give a dict"),
    ],
)
def test_a_bad_guess_is_refused_by_name(guess, words):
    with pytest.raises(ski.InputError, match=words):
        ski.bound(families.balance(), guess)
