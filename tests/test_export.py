import shutil
import subprocess
from collections import Counter
from fractions import Fraction

import highspy
import pytest

from lp_skirental import Game, Instance, certify, export, solve
from lp_skirental.games import forecast, two_slope

SKI = Instance(10, [(2, 0.1), (3, 0.09)])
ODD_NAMES = Game(["a b\nEND", "\\x"], ["%", "é"], [[1, 3], [2, 1]], tails=[(2.5, 0.2)])
PROOFS = [
    (SKI, None),
    (SKI, "0.6"),
    (SKI, "0"),
    (Instance(1), None),
    (Instance(9, [(1, 0.5)]), None),
    (Instance(12, [(1.8, 0.2)]), None),
    (ODD_NAMES, None),
    (two_slope(3, rate="1/3", horizon=9, tails=[(1.5, 0.1)]), None),
    (forecast(5, {9: 0.7, 2: 0.3}, max_ratio=1.8, tails=[(2, 0.2)]), None),
    (forecast(5, {9: 1}, max_ratio=1.1), None),
]


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize(
    ("problem", "formulation", "level"),
    [
        *((SKI, form, level) for form in ("dense", "compact") for level in (None, 0.6)),
        (ODD_NAMES, None, None),
    ],
)
def test_highs_reads_the_file_back_to_the_same_optimum(
    tmp_path, suffix, problem, formulation, level
):
    export(
        problem, path := tmp_path / f"model{suffix}", formulation=formulation, lambda_prime=level
    )
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    solution = solve(problem, lambda_prime=level)
    assert highs.getObjectiveValue() == pytest.approx(solution.opt or solution.mass, abs=1e-12)
    assert {"ratio_2", "tail1_2"} <= set(highs.getLp().row_names_)
    assert "f_2" in highs.getLp().col_names_


def replay(text):
    """Check a VIPR file that has one derivation. Returns its range, or None for infeasible."""
    words = iter(" ".join(line for line in text.splitlines() if line[0] != "%").split())

    def after(word):
        assert next(words) == word
        return next(words)

    def sparse():
        size = next(words)
        if size == "OBJ":
            return objective
        return {int(next(words)): Fraction(next(words)) for _ in range(int(size))}

    def row():
        _, sense, rhs = next(words), {"L": -1, "E": 0, "G": 1}[next(words)], Fraction(next(words))
        return sense, rhs, sparse()

    def value(terms):
        return sum(weight * point.get(i, 0) for i, weight in terms.items())

    assert after("VER") == "1.0"
    assert len({next(words) for _ in range(int(after("VAR")))}) > 0
    assert after("INT") == "0"
    direction, objective = {"min": 1, "max": -1}[after("OBJ")], sparse()
    count, _ = int(after("CON")), next(words)
    rows = [row() for _ in range(count)]
    bounds = None if after("RTP") == "infeas" else (Fraction(next(words)), Fraction(next(words)))
    if after("SOL") == "1":
        _, point = next(words), sparse()
        for sense, rhs, terms in rows:
            assert sense * (value(terms) - rhs) >= 0 if sense else value(terms) == rhs
        assert value(objective) == bounds[::-direction][0]
    assert after("DER") == "1"
    sense, rhs, terms = row()
    assert after("{") == "lin"
    left, right = Counter(), 0
    for index, weight in sparse().items():
        assert weight * rows[index][0] * sense >= 0
        right += weight * rows[index][1]
        left.update({i: weight * a for i, a in rows[index][2].items()})
    assert ({i: a for i, a in left.items() if a}, right) == (terms, rhs)
    if bounds is None:
        assert not terms
        assert sense * rhs > 0
    else:
        assert (terms, sense, rhs) == (objective, direction, bounds[::direction][0])
    return bounds


@pytest.mark.parametrize(("problem", "level"), PROOFS)
def test_a_vipr_proof_replays_to_the_certified_range(tmp_path, problem, level):
    export(problem, path := tmp_path / "proof.vipr", lambda_prime=level)
    proof = certify(problem, lambda_prime=level)
    assert replay(path.read_text()) == (None if proof.lower is None else (proof.lower, proof.upper))


def test_the_replay_refuses_a_changed_row(tmp_path):
    export(SKI, path := tmp_path / "proof.vipr")
    with pytest.raises(AssertionError):
        replay(path.read_text().replace("L 1/10", "L 1/9"))


@pytest.mark.skipif(not shutil.which("viprchk"), reason="viprchk is not on PATH")
def test_viprchk_accepts_every_proof_and_refuses_a_changed_one(tmp_path):
    path = tmp_path / "proof.vipr"
    for problem, level in reversed(PROOFS):
        export(problem, path, lambda_prime=level)
        done = subprocess.run(["viprchk", path], capture_output=True, text=True)
        assert "Successfully verified" in done.stdout, problem
    path.write_text(path.read_text().replace("L 1/10", "L 1/9"))
    assert subprocess.run(["viprchk", path], capture_output=True).returncode != 0
