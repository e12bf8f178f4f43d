"""Never prove the wrong table: an ordinary file gives the clean file's result, an ambiguous one
gets a message, and no cell that could matter is dropped without a notice."""

import io
import re
import sys
import zipfile
from fractions import Fraction

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lp_skirental as ski
from lp_skirental import Instance, LimitError
from lp_skirental.files.tables.numbers import Numbers

CLEAN = "plan,short,long/rent,1,4/buy,3,1/lease,2.4,2.4"
TWO_TAILS = 1.705439600424


@pytest.fixture
def table(write):
    """A file whose lines are written between slashes."""
    return lambda text, name="t.csv": write(name, text.replace("/", "\n") + "\n")


def workbook(path, *sheets, edit=None):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"part {number + 1}") if number else book.active
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book.active)
    book.save(path)
    return path


def rewritten(path, part, old, new):
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as given, zipfile.ZipFile(path, "w") as out:
        for name in given.namelist():
            out.writestr(
                name, re.sub(old, new, given.read(name)) if part in name else given.read(name)
            )
    return path


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (CLEAN, ""),
        (",plan,short,long/0,rent,1,4/1,buy,3,1", ""),
        (",plan,short,long/0,10,1,4/1,20,3,1", ""),
        ("Unnamed: 0,size,short,long/0,rent,1,4/1,buy,3,1", ""),
        (",short,long/0,1,4/1,3,1", ""),
        ("plan,1,2/rent,1,4/buy,3,1", ""),
        ('"short" "long"/"rent it" 1 4/"buy" 3 1', "as R writes"),
        ('"plan" "short" "long"/"1" "rent" 1 4/"2" "buy" 3 1', "as R writes"),
        ('"","short","long"/"rent",1,4/"buy",3,1', ""),
        ("plan  short long/rent      1    4/buy       3    1", ""),
        ("| plan | short | long |/|:--|--:|---|/| **rent** | 1 | 4 |/| buy | 3 | 1 |", ""),
        ("plan,short,long/rent,$1.00,$4.00/buy,$3.00,$1.00", ""),
        ('plan,short,long/rent,"$1,000","$4,000"/buy,"$3,000","$1,000"', ""),
        ("plan;short;long/rent;1.200,50 €;4.000/buy;3.601,50 €;1.000", ""),
        (CLEAN + "/Min,1,1", "'Min', was taken for the offline optimum"),
        (CLEAN + "/OPT,1,1", "the offline optimum"),
        ("plan,short,long/offline,1,1/rent,1,4/buy,3,1", "the offline optimum"),
        (
            CLEAN + "/Max,3,4/Average,2.13,2.47/Total,6.4,7.4",
            "line 6, 'Average', was taken for a summary",
        ),
        ("plan,short,long/Basic,1,4/Max,3,1", "taken for a choice"),
        ("Costs,2025,2026/plan,short,long/rent,1,4/buy,3,1", "line 1 was taken for a title"),
        ("plan,short,long,notes/rent,1,4,risky/buy,3,1,", "notes in column 4"),
        ("plan,short,long,,tax/rent,1,4,,0.2/buy,3,1", "notes in column 5"),
        ("plan,short,long/rent,1,4,see below/buy,3,1", "notes in column 4"),
        (CLEAN + "//Source: made up", "from line 6 on"),
        (
            "1.000000000000000000e+00 4.000000000000000000e+00/3.000000000000000000e+00 1e0",
            "no names",
        ),
    ],
)
def test_a_cost_table_as_people_save_it(cli, table, text, notice):
    outcome = cli("game table --json", table(text))
    assert outcome.json["proof"]["lower"] == "11/5", outcome
    assert notice in outcome.err
    assert bool(notice) == bool(outcome.err)


@pytest.mark.parametrize(
    ("text", "flags", "opt"),
    [
        ("rent,1,4/buy,3,1/lease,2.4,2.4", "--header none", "11/5"),
        ("Costs,2025,2026/plan,1,2/rent,1,4/buy,3,1", "--header 2", "11/5"),
        ("0,1,2/1,1,4/2,3,1", "--header 1 --names 1", "11/5"),
        ("1,2,3/2,1,3/3,3,1", "--header none --names none", "15/7"),
        ("short,long/1,4/3,1", "--names none", "11/5"),
        ("size,short,long/10,1,4/20,3,1", "--names 1", "11/5"),
    ],
)
def test_a_doubtful_layout_is_refused_with_the_flags_that_settle_it(cli, table, text, flags, opt):
    assert cli("game table", table(text)).refused(flags)
    assert cli(f"solve --exact --json {flags} --file", table(text)).json["opt_exact"] == opt


def test_a_table_without_labels_is_read_whole(cli, table):
    outcome = cli("game table", table("4,1,3/1,2,5/3,3,1"))
    assert "OPT = 47/19" in outcome.out
    assert "choices    1, 2, 3" in outcome.out


def test_a_row_of_probabilities_is_the_prior(cli, table):
    outcome = cli("game table --json", table(CLEAN + "/Probability,90%,10%"))
    assert (outcome.json["proof"]["lower"], "the prior" in outcome.err) == ("13/10", True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CLEAN + "/best,2,2", "reads as the offline optimum"),
        (CLEAN + "/min,1,1/opt,1,1", "a second time"),
        ("plan,a,b,mean/rent,1,4,2.5/buy,3,1,2", "a mean is no scenario"),
        ("plan,a,b/rent,$1,$4/buy,3 €,1 €", "mixes $ and €"),
        ("plan,a,b/rent,1,NA/buy,3,1", "is missing ('NA')"),
        ("plan;a;b/rent;1.200;4/buy;3;1", "ambiguous"),
        (CLEAN + "/borrow", "missing"),
    ],
)
def test_a_cost_table_that_cannot_be_trusted_is_refused(cli, table, text, words):
    outcome = cli("game table", table(text))
    assert (outcome.code, words in outcome.err) == (2, True), outcome


@pytest.mark.parametrize(
    ("text", "opt"),
    [
        (",n,gamma,delta/both,100,2,0.2/both,100,2.5,0.1", TWO_TAILS),
        (",name,n,gamma,delta/0,a,100,2,0.2/1,a,100,2.5,0.1", TWO_TAILS),
        ("name,n,gamma,delta,g2,d2/a,100,2,0.2,2.5,0.1", TWO_TAILS),
        ("name,n,gamma_1,delta_1,γ2,δ2 (%)/a,100,2,0.2,2.5,10", TWO_TAILS),
        ("name,n,gamma,delta,tails/a,100,2,0.2,2.5:0.1", TWO_TAILS),
        ("name,status,opt,n,tails/a,optimal,1.7,100,2:0.2 2.5:0.1", TWO_TAILS),
        (
            '"name" "n" "gamma" "delta"/"1" "a" 100 2 0.2/"2" "a" 100 2.5 0.1/"3" "a" 100 NA NA',
            TWO_TAILS,
        ),
        ("name;n;gamma;delta;section/a;100;2,125;0;3.1", 1.884170892617),
        ("n,gamma,delta/10,1.899999999999999911e+00,0", 1.9),
        ("n,gamma,delta/6,1.8333333333333333,0", 11 / 6),
        ("n,gamma,delta/10,1.899999999999999999999,0", None),
        ("n,gamma,delta (percent)/10,2,10", 223 / 133),
        ("n,gamma,delta_pct/10,2,10", 223 / 133),
        ("n,gamma,delta (%)/10,2,10%", 223 / 133),
    ],
)
def test_a_table_of_instances_as_people_save_it(cli, table, text, opt):
    [row] = cli("sweep --json --file", table(text)).json["results"]
    assert (row["opt"], row["message"]) == (opt and pytest.approx(opt, abs=1e-12), "")


def test_an_unused_column_gets_a_notice(cli, table):
    assert (
        "'weight' is not used"
        in cli("sweep --file", table("name,n,gamma,delta,weight/a,9,2,0,3")).err
    )


@pytest.mark.parametrize(
    "text",
    [
        "Day,Probabilities/1,0.25/2,-1.2e-17/3,0.75",
        "day,cumulative/1,0.25/3,1",
        "day,probability/1,0.25/2,0.25/3,1.0",
        ",day,probability/0,1.0,0.25/1,3.0,0.75",
        '"day" "probability"/"1" 1 0.25/"2" 3 0.75',
        "# day probability/1.000000000000000000e+00 2.5e-01/3.000000000000000000e+00 7.5e-01",
        "day;probability (%)/1;25/3;75,0",
        "day;probability/1;0,25/3;0,75",
        "day,probability/1,0.25,,checked on 3 May/3,0.75//made up",
    ],
)
@pytest.mark.filterwarnings("ignore::lp_skirental.Notice")
def test_a_distribution_as_people_save_it(table, text):
    assert ski.load_policy(table(text)).f.tolist() == [0.25, 0, 0.75]
    game = ski.games.two_slope(2, rate=0, horizon=4)
    assert ski.load_prior(table(text), game) == [0.25, 0, 0.75, 0]


def test_a_prior_is_proved_as_it_was_written(write):
    game, path = ski.Game("a", "xyz", [[1, 1, 1]]), write("p.csv", "scenario,p (prob)\n")
    path.write_text("scenario,probability\nx,1/7\ny,0.5\nz,5/14")
    assert ski.load_prior(path, game, exact=True) == [
        Fraction(1, 7),
        Fraction(1, 2),
        Fraction(5, 14),
    ]


CELLS = st.one_of(
    st.floats(0, 1e6).map(repr),
    st.floats(0, 1e6).map("{:.18e}".format),
    st.fractions(0, 99, max_denominator=99).map(lambda value: f"{float(value):.18e}"),
    st.decimals(0, 2000, places=3).map(str),
    st.sampled_from(["1e-400", "2.00000000000000000001", "1,5", "1,500", "", "1e", "007"]),
)


@given(st.lists(CELLS, min_size=1, max_size=5), st.sampled_from(",;"))
def test_reading_cells_at_once_agrees_with_reading_each(cells, delimiter):
    numbers = Numbers(lambda: cells, delimiter)
    if (quick := numbers.exactly_at_once(cells)) is not None:
        assert [Fraction(str(v)) for v in quick] == [numbers.exact(cell, "it") for cell in cells]


@pytest.mark.parametrize("style", ["%.16g", "%.17g", "%.20f"])
def test_doubles_of_any_length_are_read_at_once_and_a_changed_digit_is_kept(monkeypatch, style):
    values = [1 / 3, 11 / 6, *np.random.default_rng(0).uniform(0.1, 9, 50)]
    cells = [style % value for value in values]
    changed = [cell[:-1] + str((int(cell[-1]) + 1) % 10) for cell in cells]
    numbers = Numbers(lambda: cells, ",")
    each = [numbers.exact(cell, "it") for cell in cells + changed]
    assert each[0] == Fraction(1, 3)
    assert [Fraction(str(v)) for v in numbers.exactly_at_once(cells + changed)] == each
    monkeypatch.delattr(Numbers, "exact")
    assert [Fraction(str(v)) for v in numbers.exactly_at_once(cells)] == each[: len(cells)]


def test_workbooks_of_each_format_and_any_sheet(cli, tmp_path, samples):
    rows = [["plan", "short", "long"], ["rent", 1, 4], ["buy", 3, 1]]
    path = workbook(tmp_path / "two.xlsx", [["plan", "a"], ["x", 1]], rows)
    for flags in ("--sheet 2", "--sheet PART"):
        words = [*flags.split()[:1], "part 2" if "PART" in flags else "2"]
        outcome = cli("game table --json", path, *words)
        assert (outcome.json["opt"], outcome.err) == (2.2, "")
    assert "--sheet picks another" in cli("game table", path).err
    assert cli("game table --sheet none", path).refused("'Sheet', 'part 2'")
    for name in ("costs.ods", "costs.xls"):
        assert cli("game table --json", samples / name).json["opt"] == 2.2


def test_a_sheets_numbers_mean_what_they_show(tmp_path):
    def as_percent(sheet):
        sheet["D2"].number_format = "0%"

    rows = [["name", "n", "gamma", "delta (%)"], ["a", 6, 11 / 6, 0.1], ["b", 6, 0.7 * 3, 0.5]]
    cases = ski.load_instances(workbook(tmp_path / "a.xlsx", rows, edit=as_percent))
    assert cases == {"a": Instance(6, [("11/6", 0.1)]), "b": Instance(6, [(2.1, 0.005)])}


def test_a_formula_without_a_value_or_an_error_is_neither_0_nor_empty(tmp_path):
    rows = [["name", "n", "gamma", "delta"], ["a", 9, 2, "=1/9"], ["b", 9, "#N/A", "#DIV/0!"]]
    path = rewritten(workbook(tmp_path / "a.xlsx", rows), "sheet1", rb"<v ?/>|<v></v>", b"<v>0</v>")
    first, second = map(str, ski.load_instances(path).values())
    assert ("never calculated" in first, "#N/A" in second) == (True, True)
    calculated = rewritten(path, "workbook.xml", rb'fullCalcOnLoad="1"', b"")
    assert ski.load_instances(calculated)["a"] == Instance(9, [(2, 0)])


def test_a_far_cell_costs_nothing_or_is_refused(tmp_path):
    def paint(sheet):
        sheet["XFD5000"].number_format = "0%"

    rows = [["plan", "short", "long"], ["rent", 1, 4], ["buy", 3, 1]]
    assert ski.load_game(workbook(tmp_path / "a.xlsx", rows, edit=paint)).shape == (2, 2)
    stray = workbook(tmp_path / "b.xlsx", rows, edit=lambda sheet: sheet.cell(5000, 16384, 1))
    with pytest.raises(LimitError, match="stray"):
        ski.load_game(stray)


def test_a_file_past_a_limit_is_refused_before_its_end_is_read(write):
    line = ",".join("1" * 3000) + "\n"
    with pytest.raises(LimitError, match="1,000,000 cells"):
        ski.load_game(write("big.csv", line * 600 + '"never closed'))
    with pytest.raises(LimitError, match="rows are past the limit"):
        ski.load_policy(write("long.csv", "day,probability\n" + "x\n" * 10_000_200))


def test_a_long_policy_comes_back_exactly(tmp_path):
    policy = ski.Policy(np.random.default_rng(1).dirichlet(np.ones(100_000)))
    ski.save_policy(policy, tmp_path / "f.csv")
    assert ski.load_policy(tmp_path / "f.csv").f == pytest.approx(policy.f, rel=1e-15)


@pytest.mark.parametrize("text", [CLEAN.replace("/", "\n"), "n = 2"])
def test_a_dash_is_standard_input(cli, monkeypatch, text):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert cli("solve --file - --exact --json").json["opt_exact"] in ("11/5", "4/3")


def test_typed_values_are_never_misread_in_silence(cli):
    assert "write 10000" in cli("solve 10.000").err
    assert "list of values" in cli("sweep --n 1,500 --gamma 2 --delta 0").err
    assert cli("sweep --n 10,20,100 --gamma 2 --delta 0.1,0.2").err == ""
    both = cli("sweep --n 10 --n 20 --gamma 2 --delta 0 --json").json["results"]
    assert [row["n"] for row in both] == [10, 20]
    assert cli("sweep --n 9 --gamma 2 --delta 0:0.05:0.4").refused("order", "0:0.4:0.05")
    assert "given twice" in cli("frontier 5 --gamma 2 --gamma 3").err


@pytest.mark.parametrize("style", ["%.18e", "%r", "%.17g", "%.15g", "%.16f", "%.25f"])
def test_many_doubles_are_read_as_each_would_be_alone(write, style):
    from lp_skirental.files.tables.numbers import Numbers

    rng = np.random.default_rng(0)
    columns = [1 + rng.random(1500), 10 ** rng.uniform(-7, 1, 1500), 10 ** rng.uniform(9, 17, 1500)]
    cost = np.column_stack(
        [*columns, rng.integers(1, 9000, 1500) / rng.choice([1, 7, 64, 1000], 1500)]
    )
    cells = [[style % value for value in row] for row in cost.tolist()]
    lines = ["plan,a,b,c,d", *(f"p{t}," + ",".join(row) for t, row in enumerate(cells))]
    alone = Numbers(lambda: ["0.5"], ",")
    right = tuple(tuple(alone.exact(cell, "") for cell in row) for row in cells)
    assert ski.load_game(write("g.csv", "\n".join(lines))).cost == right
    printed = tuple(tuple(Fraction(repr(value)) for value in row) for row in cost.tolist())
    assert ski.Game(range(1500), "abcd", cost).cost == printed


def test_names_that_nearly_match_get_a_notice(write):
    with pytest.warns(ski.Notice, match="'both' and 'Both' are two instances"):
        ski.load_instances(write("s.csv", "name,n,gamma,delta\nboth,9,2,0.2\nBoth,9,3,0.1"))
