import re
import shutil
import subprocess
import sys

import highspy
import pytest
from vipr import replay

from lp_skirental import Game, Instance, build_model, certify, export, solve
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
    sign = -1 if level and suffix == ".mps" else 1
    assert highs.getObjectiveValue() == pytest.approx(sign * solution.value, abs=1e-12)
    assert {"ratio_2", "tail1_2"} <= set(highs.getLp().row_names_)
    assert "f_2" in highs.getLp().col_names_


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


def by_glpk(path):
    report = path.with_suffix(".txt")
    subprocess.run(
        ["glpsol", "--freemps" if path.suffix == ".mps" else "--lp", path, "-o", report],
        check=True,
        capture_output=True,
    )
    assert "OPTIMAL" in report.read_text()
    return float(re.search(r"objective = (\S+)", report.read_text())[1])


def by_cbc(path):
    done = subprocess.run(["cbc", path, "solve"], capture_output=True, text=True)
    return float(re.search(r"Optimal objective (\S+)", done.stdout)[1])


@pytest.mark.parametrize(("program", "run"), [("glpsol", by_glpk), ("cbc", by_cbc)])
@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize("formulation", ["dense", "compact"])
def test_other_solvers_find_the_same_optimum(tmp_path, program, run, suffix, formulation):
    if not shutil.which(program):
        pytest.skip(f"{program} is not on PATH")
    instance, path = Instance(10, [(2, 0.1)]), tmp_path / f"model{suffix}"
    model = build_model(instance, backend="pulp")
    model.add("end", model.f[0] <= 0)
    mass = 1.029766803841 * (-1 if suffix == ".mps" else 1)
    for subject, level, value in (
        (instance, None, 223 / 133),
        (instance, 0.7, mass),
        (model, None, 169 / 99),
    ):
        export(subject, path, formulation=formulation, lambda_prime=level)
        assert run(path) == pytest.approx(value, abs=1e-8)


def test_a_file_cut_short_never_replaces_a_good_one(write, tmp_path):
    resource, path = pytest.importorskip("resource"), write("big.lp", "good")
    done = subprocess.run(
        [
            sys.executable,
            "-B",
            "-m",
            "lp_skirental",
            "export",
            "300",
            "--tail",
            "2:0.1",
            "-o",
            path,
        ],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout, path.read_text()) == (2, "", "good")
    assert list(tmp_path.iterdir()) == [path]
