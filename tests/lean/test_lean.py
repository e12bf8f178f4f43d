"""The Lean proofs. Tests marked `lean` run under `make proof`; the others need no Lean."""

import random
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

import lp_skirental as ski
from lp_skirental.files.exports.lean import LEAN_VERSION
from lp_skirental.paper import general, one_tail

ROOT = Path(__file__).parents[2]
SOURCES = {
    path.stem: path.read_text(encoding="utf-8") for path in ROOT.glob("lp_skirental/lean/*.lean")
}
STANDARD = {"propext", "Classical.choice", "Quot.sound"}
THEOREMS = {
    "greedy_solves_lp": "GreedySolvesLP K",
    "mass_decides": "MassDecides K",
    "optimum_is_unique_and_tight": "OptimumIsUniqueAndTight K",
    "n_days_suffice": "NDaysSuffice K",
    "check_is_sound": "IsSound K check",
    "theorem_one": "TheoremOne K",
    "theorem_one_as_printed": "TheoremOneAsPrinted K",
    "drops_without_end": "DropsWithoutEnd K",
    "classical_optimum": "ClassicalOptimum K",
    "pure_tail_optimum": "PureTailOptimum K",
    "every_price": "EveryPrice K",
    "every_price_any_gamma": "EveryPriceAnyGamma K",
    "several_tails": "SeveralTails K",
}
README = ski.Instance(10, [(2, "0.1")])


def code(source):
    return re.sub(r"(?s)/-.*?-/|--[^\n]*", "", source)


def axioms(output):
    found = re.findall(r"'SkiRental\.(\w+)' depends on axioms: \[([^]]*)\]", output)
    return {name: set(re.split(r",\s+", used)) for name, used in found}


@pytest.fixture
def lean(tmp_path):
    """Runs Lean on a text. Only with `library` can the text import our sources."""
    if not shutil.which("lake"):
        pytest.skip("Lean is not on PATH; see make proof")

    def run(text, library=False):
        if library:
            subprocess.run(["lake", "build"], cwd=ROOT, check=True, capture_output=True)
        (path := tmp_path / "check.lean").write_text(text, encoding="utf-8")
        command = [*(["lake", "env"] if library else []), "lean", path]
        return subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")

    return run


@pytest.fixture
def exported(tmp_path):
    def text(instance):
        ski.export(instance, tmp_path / "proof.lean")
        return (tmp_path / "proof.lean").read_text(encoding="utf-8")

    return text


def test_the_statement_is_short_and_holds_no_proof():
    statement = code(SOURCES["Statement"])
    assert not re.search(r"\b(theorem|example|by|import|macro|notation)\b", statement)
    assert len([line for line in statement.splitlines() if line.strip()]) < 140


def test_each_theorem_has_an_example_and_the_claims_cite_only_real_theorems():
    examples = code(SOURCES["Examples"])
    cited = {claim.lean for claim in [*general.claim, *one_tail.claim] if claim.lean}
    assert all(name in examples for name in [*THEOREMS][5:])
    assert cited < {*THEOREMS}


def test_no_source_has_a_way_around_the_kernel():
    forbidden = r"sorry|admit|native|\baxiom\b|unsafe|implemented_by|extern|skipKernel|\bpartial\b"
    assert len(SOURCES) == 13
    assert not re.search(forbidden, code("".join(SOURCES.values())))


def test_lake_builds_every_source_with_the_pinned_version():
    assert (ROOT / "lean-toolchain").read_text() == f"leanprover/lean4:v{LEAN_VERSION}\n"
    built = (ROOT / "lakefile.toml").read_text()
    assert all(f'"{name}"' in built for name in SOURCES)


@pytest.mark.skipif(not shutil.which("make"), reason="make is not on PATH")
def test_without_lean_make_proof_says_how_to_get_it(tmp_path):
    for tool in ("sed", "grep", "make"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    done = subprocess.run(
        [tmp_path / "make", "proof"],
        cwd=ROOT,
        env={"PATH": tmp_path},
        capture_output=True,
        text=True,
    )
    assert done.returncode
    assert f"lean4={LEAN_VERSION}" in done.stdout


def test_an_export_ends_in_the_instance_and_its_opt(cli):
    assert cli("export 10 --tail 2:0.1 -o proof.lean").code == 0
    text = Path("proof.lean").read_text(encoding="utf-8")
    assert SOURCES["Statement"] in text
    assert not re.search(r"(?m)^import", text)
    assert "theorem answer : IsOpt (K := K) 10 [⟨2, 1 / 10⟩] (223 / 133) :=" in text[-700:]
    assert "m [⟨2, 1 / 10⟩] g ((1 + 1 / 10) * (223 / 133)) :=" in text[-250:]


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("export 10 --cvar 0.9:2 -o", "CVaR"),
        ("export 10 --minimise-cvar 0.9 -o", "CVaR"),
        ("export 10 --tail-curve 2:0.3,3:0.1 -o", "curve"),
        ("export 10 --lambda-prime 0.5 -o", "LP(λ′)"),
        ("export 10 --formulation dense -o", "formulation"),
        ("export 1001 -o", "limit of 1,000"),
        ("game table game.csv --certificate c.json --export", "Game"),
        ("online tcp --ack 2 --horizon 3 --certificate c.json --export", "Online"),
        ("plan --rent 1 --buy 10 --certificate c.json --export", "RentOrBuy"),
    ],
)
def test_what_lean_does_not_cover_is_refused_by_name(cli, write, line, named):
    write("game.csv", "choice,a,b\nx,1,2\ny,2,1\n")
    assert cli(line, "proof.lean").refused(named)
    assert [path.name for path in Path().iterdir()] == ["game.csv"]


def test_own_rows_are_not_left_out_of_a_proof(tmp_path):
    model = ski.build_model(README, backend="highs")
    model.add("mine", model.f[0] <= 0.05)
    with pytest.raises(ski.InputError, match="constraints of your own"):
        ski.export(model, tmp_path / "proof.lean")


@pytest.mark.lean
def test_each_theorem_has_its_statement_and_only_the_standard_axioms(lean):
    header = re.search(r"(?s)variable \{K.*?DecidableLT K\]", SOURCES["Statement"])[0]
    lines = ["import Theorems", "namespace SkiRental", "open Lean.Grind Std", header]
    for name, statement in THEOREMS.items():
        lines += [f"example : {statement} := {name}", f"#print axioms {name}"]
    done = lean("\n".join(lines), library=True)
    assert done.returncode == 0, done.stdout
    assert axioms(done.stdout) == dict.fromkeys(THEOREMS, STANDARD)


def seeded_instances(count):
    pick = random.Random(2024)
    for _ in range(count):
        n = pick.randint(2, 16)
        # Half of the γ are the ratio of some day, where > and ≥ differ.
        ratios = [Fraction(n + pick.randrange(x), x) for x in range(1, n + 1)]
        gammas = [*ratios, *(Fraction(pick.randint(10, 40), 10) for _ in ratios)]
        tails = [
            (pick.choice(gammas), Fraction(pick.randint(0, 12), 20))
            for _ in range(pick.randint(0, 4))
        ]
        yield ski.Instance(n, tails), Fraction(pick.randint(1, 40), 20)


@pytest.mark.lean
def test_the_lean_greedy_is_our_greedy(lean):
    cases = list(seeded_instances(120))
    lines = ["import Statement", "open SkiRental"]
    for instance, guess in cases:
        tails = ", ".join(f"⟨{tail.gamma}, {tail.delta}⟩" for tail in instance.tails)
        greedy = f"greedy (K := Rat) {instance.n} [{tails}] ({guess})"
        lines.append(f"#eval IO.println ((List.range' 1 {instance.n}).map ({greedy}))")
    done = lean("\n".join(lines), library=True)
    assert done.returncode == 0, done.stdout
    for (instance, guess), line in zip(cases, done.stdout.splitlines(), strict=True):
        ours = ski.solve(instance, lambda_prime=guess, method="greedy", exact=True)
        assert [Fraction(mass) for mass in line.strip("[]").split(",")] == list(ours.f), instance


@pytest.mark.lean
@pytest.mark.parametrize(
    "instance",
    [
        README,
        ski.Instance(2),
        ski.Instance(7, [("2.5", "0.2"), (3, 1)]),
        ski.Instance(4, [(1, "2/3")]),
        ski.Instance(10, [("1.2", "0.1")]),
        ski.Instance(9, [("1.5", "0.45"), ("2.5", 0)]),
        ski.Instance(100, [(2, "0.3"), (3, "0.1"), (5, 0)]),
    ],
    ids=str,
)
def test_lean_alone_accepts_an_export(lean, exported, instance):
    done = lean(text := exported(instance))
    proved = ["answer"]
    if all(tail.gamma >= 2 for tail in instance.tails):
        proved.append("every_n")
    assert (done.returncode, done.stdout.count("\n")) == (0, len(proved)), done.stdout
    assert axioms(done.stdout) == dict.fromkeys(proved, STANDARD)
    is_infeasible = ski.solve(instance).status == "infeasible"
    assert ("theorem answer : Infeasible" in text) == is_infeasible


@pytest.mark.lean
@pytest.mark.parametrize(
    ("instance", "changes"),
    [
        (README, {"223 / 133": "222 / 133"}),
        (README, {"223 / 133": "222 / 133", "⟨223, 133⟩": "⟨222, 133⟩"}),
        (README, {"223 / 133": "224 / 133", "⟨223, 133⟩": "⟨224, 133⟩"}),
        (README, {"1 / 10": "1 / 9"}),
        (README, {"1 / 10": "1 / 9", "⟨1, 10⟩": "⟨1, 9⟩"}),
        (README, {"1 / 10": "1 / 11", "⟨1, 10⟩": "⟨1, 11⟩"}),
        (ski.Instance(10, [("1.2", "0.1")]), {"1 / 10": "9 / 10", "⟨1, 10⟩": "⟨9, 10⟩"}),
    ],
    ids=str,
)
def test_lean_refuses_a_changed_value_or_delta(lean, exported, instance, changes):
    start, theorem = exported(instance).split("theorem answer")
    for old, changed in changes.items():
        assert old in theorem
        theorem = theorem.replace(old, changed)
    done = lean(f"{start}theorem answer{theorem}")
    assert done.returncode == 1
    assert "sorryAx" in axioms(done.stdout)["answer"]


@pytest.mark.lean
def test_lean_refuses_a_better_bound_for_every_n(lean, exported):
    done = lean(exported(README).replace("(1 + 1 / 10)", "(1 + 1 / 11)"))
    assert axioms(done.stdout)["answer"] == STANDARD
    assert "sorryAx" in axioms(done.stdout)["every_n"]
