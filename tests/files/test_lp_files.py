"""LP and MPS files, as the tools in use write them."""

import bz2
import lzma
import random
import shutil
import subprocess
import warnings
from fractions import Fraction
from pathlib import Path

import highspy
import pulp
import pytest

import lp_skirental as ski

pytestmark = [
    pytest.mark.filterwarnings("ignore::lp_skirental.Notice"),
    pytest.mark.usefixtures("cli"),  # for its empty folder
]


def lp(objective="x", rows="c: x <= 4", bounds=""):
    return f"Maximize\n gain: {objective}\nSubject To\n {rows}\nBounds\n {bounds}\nEnd\n"


def mps(head="NAME test", rows=" N gain", columns=" x gain -1 c 1", rhs="4", tail=""):
    return f"{head}\nROWS\n{rows}\n L c\nCOLUMNS\n{columns}\nRHS\n b c {rhs}\n{tail}ENDATA\n"


def answer(name):
    """The optimum or else the status, and the notices."""
    with warnings.catch_warnings(record=True, action="always") as seen:
        best = ski.solve(ski.load_instance(name), exact=True)
    said = " ".join(str(one.message) for one in seen)
    return best.opt if best.status == "optimal" else best.status, said


MAXIMISE = "*SENSE:Maximize\nNAME test"
FIXED = "    x         c                    2\n              gain                -1"


@pytest.mark.parametrize(
    ("name", "text", "right", "said"),
    [
        ("a.lp", lp("2/7 x", "c: 1/3 x <= 5/2"), Fraction(15, 7), ""),
        ("a.mps", mps(columns=" x gain -2/7 c 1/3", rhs="5/2"), Fraction(-15, 7), ""),
        ("a.lp", lp(rows="c: x <= 4\n\\* open\n d: x <= 3\n\\* closed *\\"), 3, ""),
        ("a.lp", lp(rows="c: x <= 4\n\\* note *\\ d: x <= 3"), 4, "part of the comment"),
        ("a.lp", lp().replace("\n", " \\ note\r"), 4, ""),
        ("a.lp", lp("5 go[A-B]", "far-off: go[A-B] <= 4"), 20, "name of one variable"),
        ("a.lp", lp(rows="c: x-y <= 4", bounds="y <= 1"), 5, "as a difference"),
        ("a.lp", lp("x/3", "c: x/3 <= 4"), 4, "name of one variable"),
        ("a.lp", lp("−x", "c:\u00a0x ≥ 2"), -2, "was read as -"),
        ("a.lp", lp("x\n\\* constant term = -1.5 *\\"), Fraction(5, 2), "GLPK"),
        ("a.lp", lp(rows="c: x <= 4\nLazy Constraints\n d: x <= 3"), 3, "Lazy"),
        ("a.lp", lp(bounds="x <= 1\n x <= 2"), 2, "the last one counts"),
        ("a.lp", lp(bounds="x free\n x <= -1"), -1, ""),
        ("a.lp", lp("-x", "c: x >= 1e20"), -(10**20), "read as finite"),
        ("a.lp", lp(rows="c: x <= 1e308"), "unbounded", "no bound"),
        ("a.lp", lp(rows="c: x <= 0.3333333333333333"), Fraction(1, 3), "had been rounded"),
        ("a.lp", lp(rows="c: x <= 1\n d: x >= 1.000000000001"), "infeasible", ""),
        ("a.lp", lp(rows="c: x <= 0.333333333333333\n d: 3 x >= 1"), "undecided", "rounded"),
        ("a.lp", lp(rows="c: x <= 1152921504606846976"), 2**60, ""),
        ("a.mps", mps(MAXIMISE, columns=" x gain -3.000000000000e0 c 1"), 12, "PuLP 4"),
        ("a.mps", mps(MAXIMISE, columns=" x gain 3.000000000000e+00 c 1"), 12, "maximised"),
        ("a.mps", mps(MAXIMISE, columns=" x gain 3 c 1"), 12, "maximised"),
        ("a.mps", mps("OBJSENSE\n MAX\nNAME test", columns=" x gain 3 c 1"), 12, ""),
        ("a.mps", mps("NAME\nOBJNAME gain", " N other\n N gain"), -4, "bounds nothing"),
        ("a.mps", mps(columns=" x gain -1 $ the cost\n x c 1"), -4, ""),
        ("a.mps", mps(rhs="4 gain 1"), -5, "GLPK reads it as plus"),
        ("a.mps", mps(rhs="1e308", tail="BOUNDS\n UP b x 1e308\n"), "unbounded", "no bound"),
        (
            "a.mps",
            mps(columns=" x gain 1 c 1", tail="RANGES\n r c 1e30\nBOUNDS\n FR b x\n"),
            "unbounded",
            "no bound",
        ),
        (
            "a.mps",
            f"NAME\nROWS\n N  gain\n L  c\nCOLUMNS\n{FIXED}\nRHS\n{' ' * 14}c{' ' * 20}4\nENDATA\n",
            -2,
            "",
        ),
    ],
)
def test_a_file_is_read_as_its_writer_meant_it(write, name, text, right, said):
    write(name, text.encode())
    found, notices = answer(name)
    assert found == right
    assert said in notices if said else not notices


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.lp", lp(bounds="x <= -1"), "in two ways"),
        ("a.lp", lp(bounds="x <= 1\n x Free"), "in two ways"),
        ("a.lp", lp(rows="c: x <= 4\nUser Cuts\n d: x <= 3"), "User Cuts"),
        ("a.lp", lp("1/0 x"), "not a finite number"),
        ("a.mps", mps(MAXIMISE, columns=" x gain 3.000000000000e-12"), "with_objsense"),
        ("a.mps", mps("NAME\nOBJNAME\n c"), "no row of the kind N"),
        ("a.txt", mps(), "must end in .mps"),
        ("a.txt", lp(), "must end in .lp"),
        ("a.mps.zst", "packed", "unpack it"),
        ("a.lp.xz", lzma.compress(lp().encode())[:-9], "cannot unpack"),
    ],
)
def test_what_solvers_read_in_different_ways_is_refused(cli, write, name, text, words):
    write(name, text)
    assert cli(f"solve --file {name}").refused(name, words)


@pytest.mark.parametrize(("ending", "module"), [("bz2", bz2), ("xz", lzma)])
def test_packed_files_are_read(write, ending, module):
    write(f"a.mps.{ending}", module.compress(mps().encode()))
    assert answer(f"a.mps.{ending}") == (-4, "")


def random_model(seed):
    """It is feasible and bounded, and its numbers are short enough for every writer."""
    rng = random.Random(seed)
    model = pulp.LpProblem("drawn", rng.choice([pulp.LpMaximize, pulp.LpMinimize]))
    bounds = [(0, 3), (None, None), (-2, 0.5), (None, -1), (-4, None), (1.25, 1.25)]
    x = [model.add_variable(f"x{j}", *rng.choice(bounds)) for j in range(4)]

    def combination():
        return pulp.lpSum(rng.choice([-20, -1.5, -0.1, 0.25, 1, 3]) * one for one in x)

    model += combination()
    for j, one in enumerate(x):
        model += one >= -9, f"low{j}"
        model += one <= 9, f"high{j}"
    model += combination() <= 110, "mixed"
    return model


@pytest.mark.parametrize("seed", range(12))
def test_the_files_of_pulp_and_highs_have_their_models_optimum(seed):
    model = random_model(seed)
    right = ski.solve(model, exact=True).opt
    model.writeLP("pulp.lp")
    model.writeMPS("pulp.mps")
    model.writeMPS("sense.mps", with_objsense=True)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel("pulp.lp")
    highs.writeModel("highs.lp")
    highs.writeModel("highs.mps")
    for name in ("pulp.lp", "pulp.mps", "sense.mps", "highs.lp", "highs.mps"):
        assert answer(name)[0] == right, name


@pytest.mark.skipif(not shutil.which("glpsol") or not shutil.which("cbc"), reason="no GLPK or CBC")
@pytest.mark.parametrize("seed", range(12))
def test_the_files_of_glpk_and_cbc_have_their_models_optimum(seed):
    model = random_model(seed)
    model.sense = pulp.LpMinimize  # neither writes a sense into an MPS file
    right = ski.solve(model, exact=True).opt
    model.writeLP("pulp.lp")
    glpk = "glpsol --lp pulp.lp --check --wlp glpk.lp --wmps fixed.mps --wfreemps free.mps"
    cbc = "cbc pulp.lp -presolve off -export cbc.lp -export cbc.mps"
    for command in (glpk, cbc):
        subprocess.run(command.split(), check=True, capture_output=True)
    for name in ("glpk.lp", "fixed.mps", "free.mps", *map(str, Path().glob("cbc.mps*"))):
        assert answer(name)[0] == right, name
    if any(variable.upBound == -1 for variable in model.variables()):
        with pytest.raises(ski.InputError, match="in two ways"):
            answer("cbc.lp")
    else:
        assert answer("cbc.lp")[0] == right


def test_pulps_twelve_digits_count_as_rounded():
    model = pulp.LpProblem("thirds")
    x = model.add_variable("x", 0, 1 / 3)
    model += 1 * x
    model += 3 * x >= 1
    model.writeLP("a.lp")
    model.writeMPS("a.mps")
    assert answer("a.lp")[0] == answer("a.mps")[0] == "undecided"


@pytest.mark.parametrize("word", ["name", "ROWS", "Columns", "endata", "objsense", "bounds", "rhs"])
@pytest.mark.parametrize("ending", ["mps", "lp"])
def test_a_name_that_is_a_keyword_is_exported_as_a_name(cli, write, word, ending):
    write("a.lp", f"Minimize\n o: 1 {word}\nSubject To\n c: 1 {word} >= 1\nEnd\n")
    assert cli(f"export --file a.lp -o b.{ending}").code == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(f"b.{ending}")
    highs.run()
    assert highs.getObjectiveValue() == 1


def test_a_written_proof_as_a_page_keeps_names_as_text(cli, write):
    write("a.mps", mps(columns=" <script>x gain -1 c 1"))
    assert cli("explain --file a.mps -o proof.html").code == 0
    page = Path("proof.html").read_text(encoding="utf-8")
    assert "<script>" not in page
    assert "&lt;script&gt;x" in page
