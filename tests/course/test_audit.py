"""Auditing an online primal-dual update."""

from fractions import Fraction

import pytest

from lp_skirental import InputError, Notice
from lp_skirental.course import audit, check

SEASON = [[1] + [int(j == day) for j in range(6)] for day in range(6)]
NESTED = [[1, 1, 1, 1], [1, 1, 1, 0], [1, 1, 0, 0], [1, 0, 0, 0]]
PATH = [[0, 1, 1, 0], [1, 1, 0, 0], [0, 0, 1, 1]]


def skis(x, row):
    if x[0] >= 1:
        return x, 0
    x[row.index(1, 1)], x[0] = 1 - x[0], 5 * x[0] / 4 + Fraction(64, 369)
    return x, 1


def doubling(x, row):
    y = 0
    while sum(a * share for a, share in zip(row, x, strict=True)) < 1:
        x, y = [2 * v + 1 / sum(row) if a else v for a, v in zip(row, x, strict=True)], y + 1
    return x, y


def matching(x, row):
    y = max(0, 1 - sum(a * load for a, load in zip(row, x, strict=True)))
    return [load + a * y for a, load in zip(row, x, strict=True)], y


@pytest.mark.parametrize(
    ("rule", "costs", "rows", "packing", "figures"),
    [
        (skis, [4] + [1] * 6, SEASON, False, "2500/369 4 1 625/369 4"),
        (doubling, [1] * 4, NESTED, False, "55/12 3 3 55/12 1"),
        (matching, [1] * 4, PATH, True, "1 2 1 1/2 2"),
        (lambda x, row: (["1/4"] * 4, "1/3"), [1] * 4, PATH, True, "1 1 2 1/2 2"),
        (matching, [1], [], False, "0 0 1 1 0"),
    ],
)
def test_the_figures_are_those_worked_by_hand(rule, costs, rows, packing, figures):
    found = audit(rule, costs, rows, packing=packing)
    given = found.primal, found.dual, found.overload, found.proved, found.offline
    assert (" ".join(map(str, given)), found.faults, found.exact) == (figures, (), True)
    assert sum(step.primal_change for step in found.steps) == found.primal
    assert "Proved" in str(found)
    assert found.plot().axes[0].lines[0].get_ydata()[-1] == pytest.approx(float(found.primal))


@pytest.mark.parametrize(
    ("rule", "packing", "steps", "words"),
    [
        (lambda x, row: ([0, 1, 0, 0], 1), False, [3], "uncovered"),
        (lambda x, row: ([1 - Fraction(1, 10**30), 0, 1, 0], 1), False, [2], "uncovered"),
        (lambda x, row: (row, 1), False, [2, 3, 3], "fell"),
        (lambda x, row: ([1] * 4, 1 - 2 * row[0]), False, [2], "below 0"),
        (lambda x, row: ([1] * 4, 1), True, [2, 3], "capacity"),
        (lambda x, row: ([-1, 2, 2, 2], 0), True, [1], "below 0"),
    ],
)
def test_each_fault_has_its_step_and_nothing_is_proved(rule, packing, steps, words):
    found = audit(rule, [1] * 4, PATH, packing=packing)
    assert [fault.step for fault in found.faults if words in fault.what] == steps
    assert (found.proved, "Proved" in str(found)) == (None, False)
    assert found.plot().axes[0].lines[-1].get_label() == "fault"


def test_floats_are_not_called_proved():
    found = audit(lambda x, row: ([0.1 + 0.2 + 0.7 - 1e-16], 1.0), [1], [[1]])
    assert (found.exact, found.faults, found.proved) == (False, (), pytest.approx(1))
    assert "Proved" not in str(found)


def test_multipliers_that_prove_nothing_give_no_ratio():
    assert audit(lambda x, row: ([1, 1], 0), [1, 1], [[1, 1]]).proved is None
    assert audit(lambda x, row: ([1, 1], 1), [0, 1], [[1, 1]]).proved is None


def test_rows_may_arrive_together():
    found = audit(
        lambda x, rows: ([1, 0, 0], ["1/2", "1/2"]), [1] * 3, [[[1, 1, 0], [1, 0, 1]]], packing=True
    )
    assert (len(found.steps), found.proved) == (1, 1)


@pytest.mark.parametrize(
    ("rule", "rows", "words"),
    [
        (matching, [[1]], "step 1 has 1 entries"),
        (matching, [[1, -1]], "below 0"),
        (matching, [[1, 1], [0, 0]], "step 2 is all 0"),
        (matching, [{0, 1}], "must be a list"),
        (lambda x, row: x, [[1, 1]], "return the new x"),
        (lambda x, row: (x, float("nan")), [[1, 1]], "return the new x"),
        (lambda x, row: 1 / 0, [[1, 1]], "at step 1, the rule raised ZeroDivisionError"),
    ],
)
def test_bad_input_is_refused(rule, rows, words):
    with pytest.raises(InputError, match=words):
        audit(rule, [1, 1], rows)


def test_the_exercises_refuse_a_rule_that_proves_too_little():
    assert "prove only" in check("10.1", matching).message
    assert "fault at step" in check("10.2", lambda x, row: ([1] * 6, 2)).message
    assert check("10.2", matching)


def test_an_audit_is_true_only_if_it_proves_a_ratio():
    assert audit(lambda x, row: ([1, 1], 1), [1, 1], [[1, 1]])
    assert not audit(lambda x, row: (row, 1), [1, 1], [[1, 0], [0, 1]])
    assert not audit(lambda x, row: ([1, 1], 0), [1, 1], [[1, 1]])


def test_rounding_that_misleads_a_rule_is_named():
    def rent_first(n, one):
        kappa = (one + one / n) ** n - 1

        def rule(x, row):
            if x[0] >= 1:
                return x, 0
            x[row.index(1, 1)] = 1 - x[0]
            x[0] += (x[0] + 1 / kappa) / n
            return x, 1

        season = [[1, *(int(j == day) for j in range(n + 2))] for day in range(n + 2)]
        return audit(rule, [n] + [1] * (n + 2), season)

    assert float(rent_first(6, Fraction(1)).proved) == pytest.approx(1.657, abs=1e-3)
    with pytest.warns(Notice, match="rounding left row · x at 0.99999"):
        rough = rent_first(6, 1.0)
    assert rough.proved == pytest.approx(1.933, abs=1e-3)
    assert "work in Fractions" in " ".join(str(rough).split())
    assert "in floats" in repr(rough)


def test_buying_the_cheaper_end_is_refused_with_a_counterexample():
    costs = [9, 1, 4, 1, 5, 2]

    def cheaper(x, row):
        ends = [i for i, a in enumerate(row) if a]
        if any(x[i] for i in ends):
            return x, 0
        end = min(ends, key=costs.__getitem__)
        x[end] = 1
        return x, Fraction(costs[end], 2)

    mark = check("10.1", cheaper)
    assert not mark
    assert "the offline optimum is" in mark.message
