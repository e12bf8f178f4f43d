"""Files as people save them give the clean file's result, or a message with the line."""

import json

import openpyxl
import pytest

from lp_skirental import (
    InputError,
    Instance,
    Notice,
    load_instance,
    load_instances,
    load_policy,
    save_instance,
    save_policy,
    solve,
)
from lp_skirental.core.atomic import replacing

CLEAN = "name,n,gamma,delta\na,1000,2.5,0.1\na,1000,3,0.05\nb,7,,\n"
GREEK = CLEAN.replace("gamma", "γ").replace("delta", "δ")
CASES = {"a": Instance(1000, [(2.5, 0.1), (3, 0.05)]), "b": Instance(7)}
INSTANCE = Instance(10, [(2.3, 0.1)])


def workbook(path, *sheets):
    book = openpyxl.Workbook(write_only=True)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(
            GREEK.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ",").replace("1000", "1.000"),
        CLEAN.replace("1000", '"1,000"'),
        CLEAN.replace("1000", "1 000"),
        CLEAN.replace("0.1", "10 %").replace("0.05", "5%"),
        CLEAN.replace("0.1", "10").replace("0.05", "5").replace("delta", "δ (%)"),
        CLEAN.replace("name,n,gamma,delta", " Name ,N,GAMMA,Δ"),
        "My instances, second try,,\n\n" + CLEAN.replace("\n", "\n,,,\n"),
        CLEAN.replace("delta", "delta,notes").replace("0.1", "0.1,risky"),
        CLEAN.replace("a,1000,3", "a,,3"),
        CLEAN + "name,n,gamma,delta\n",
    ],
    ids=lambda content: ascii(content[:30]),
)
def test_a_table_reads_the_same_however_it_was_saved(write, content):
    assert load_instances(write("cases.csv", content)) == CASES


def test_legacy_code_pages_are_read_with_a_notice_or_by_name(write):
    with pytest.warns(Notice, match="cp1253"):
        assert load_instances(write("greek.csv", GREEK.encode("cp1253"))) == CASES
    with pytest.warns(Notice, match="cp1252"):
        assert "é" in load_instances(
            write("west.csv", CLEAN.replace("\nb", "\né").encode("cp1252"))
        )
    polish = write("east.csv", CLEAN.replace("\nb", "\nł").encode("cp1250"))
    assert "ł" in load_instances(polish, encoding="cp1250")


def test_names_that_look_the_same_are_the_same(write):
    table = "name,n,gamma,delta\ncafé x,９,2,0.1\ncafe\u0301\xa0x,9,3,0\n"
    assert load_instances(write("a.csv", table)) == {"café x": Instance(9, [(2, 0.1), (3, 0)])}


def test_a_total_row_is_left_out_with_a_notice(write):
    with pytest.warns(Notice, match="line 4 was taken for a total"):
        policy = load_policy(write("f.csv", "day,probability\n1,0.5\n2,0.5\nTotal,1"))
    assert list(policy.f) == [0.5, 0.5]
    cases = load_instances(write("i.csv", "name,n,gamma,delta\nsum,9,2,0.1\nsum,9,3,0"))
    assert len(cases["sum"].tails) == 2


def test_without_names_each_row_is_an_instance(write):
    cases = load_instances(write("i.csv", "n,gamma,delta\n9,2,0.1\n9,3,0"))
    assert cases == {"line 2": Instance(9, [(2, 0.1)]), "line 3": Instance(9, [(3, 0)])}


def test_a_workbook_reads_as_it_shows(tmp_path):
    rows = [["Title"], [], [None, "Name", "n", "γ", "δ"], [None, "a", 1000.0, 2.5, 0.3 - 0.2]]
    rows += [[None, "a", "1000", 3, "5%"], [None, "b", 7]]
    assert load_instances(workbook(tmp_path / "cases.xlsx", [["read me"]], rows)) == CASES


def test_an_uncalculated_formula_is_not_an_empty_cell(tmp_path):
    path = workbook(
        tmp_path / "f.xlsx", [["name", "n", "gamma", "delta"], ["a", 9, "=1+1", "=1/9"]]
    )
    assert "=1+1" in str(load_instances(path)["a"])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            CLEAN.replace("gamma", "gama"),
            "line 1: the column 'gama' is unknown; did you mean gamma",
        ),
        (CLEAN.replace("delta", "delta,gamma2"), "delta2 is missing"),
        (CLEAN.replace("delta", "delta (bps)"), "has a scale"),
        (CLEAN.replace("delta", "delta,γ"), "gamma appears twice"),
        (CLEAN.replace("name", "nmae"), "line 1: the column name is missing"),
        (CLEAN.replace("delta", "risk"), "delta is missing"),
        (CLEAN.replace("b,7", '"b,7'), "line 4: .*quotation"),
        ("name,n,gamma,delta\n", "no rows"),
        ("", "empty"),
        (b"\x89PNG\r\n\x00\x01", "found no header"),
        (b"PK\x03\x04junk", "not a readable workbook"),
        (b"\xd0\xcf\x11\xe0junk", "password"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused(write, content, words):
    with pytest.raises(InputError, match=words):
        load_instances(write("cases.csv", content))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("c;1.000;2;0", "line 3: n is '1.000', which is ambiguous; write 1000 or 1"),
        ("c;5;2;", "line 3: δ is missing"),
        ("c;5;2;0;1", "line 3: it has 5 cells under 4 headers"),
        ("c;5;2;0\nc;6;3;0", "line 4: n is 6, but an earlier row"),
        (";5;2;0", "line 3: the name is missing"),
    ],
)
def test_a_bad_row_names_its_line_and_spares_the_others(write, row, words):
    good, bad = load_instances(write("x.csv", f"name;n;gamma;delta\nb;7;;\n{row}\n")).values()
    assert good == Instance(7)
    assert words in str(bad)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.toml", "n = 10\ntails = [[2.3, 0.1]]"),
        ("a.toml", 'N = 10\n[[tail]]\n"γ" = "23/10"\n"δ" = "10%"'.encode("utf-16")),
        ("a.toml", 'n = 10\n[tail]\n"γ" = 2.3\n"δ" = 0.1'.encode("cp1253")),
        ("a.json", '\ufeff{"n": 10, "tails": [{"Gamma": 2.3, "delta": 1e-1}]}'),
        ("a.txt", '{"name": "mine", "n": 10.0, "tails": ["2.3:0.1"]}'),
    ],
)
def test_an_instance_file_may_take_several_forms(write, name, content):
    assert load_instance(write(name, content)) == INSTANCE


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"n": 10, "tials": []}', "'tials' is unknown; did you mean tails"),
        ('{"n": 10, "gamma": 2, "delta": 0.1}', "'gamma' is unknown"),
        ('{"n": 10, "tails": [{"gamma": 2, "detla": 0}]}', "tail 1: .*did you mean delta"),
        ('{"n": 10, "tails": [[2, 0]], "tails": []}', "twice"),
        ('{"n": 10, "tails": [[2, NaN]]}', "δ is nan"),
        ('{"n": 10, "tails": [[2, 1e99999999999999999999]]}', "not valid JSON"),
        ('{"tails": []}', "n is missing"),
        ('{"n": 10, "version": 2}', "version"),
        ('{"n": 10,', "not valid JSON: .*line 1"),
        ("n = = 3", "not valid TOML: .*line 1"),
    ],
)
def test_no_constraint_is_dropped_in_silence(write, content, words):
    with pytest.raises(InputError, match=words):
        load_instance(write("instance", content))


@pytest.mark.parametrize("suffix", [".toml", ".json"])
def test_a_saved_instance_comes_back_exactly(tmp_path, suffix):
    instance = Instance(7, [("7/3", "1/3"), ("2.00000000000000000001", 0)])
    save_instance(instance, tmp_path / f"a{suffix}")
    assert load_instance(tmp_path / f"a{suffix}") == instance


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_a_saved_policy_comes_back(tmp_path, suffix):
    save_policy(solve(INSTANCE, exact=True), tmp_path / f"f{suffix}")
    assert load_policy(tmp_path / f"f{suffix}").f == pytest.approx(solve(INSTANCE).f, abs=1e-14)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("1,0.5\n1,0.5", "line 3: day 1 appears twice"),
        ("1,1.5\n2,-0.5", "line 3: the probability is -0.5"),
        ("1.5,1", "line 2: the day is"),
        ("1,0,5\n2,0,5", "line 2: .*decimal comma"),
        ("1,half", "line 2: the probability is 'half'"),
    ],
)
def test_a_bad_policy_names_its_line(write, rows, words):
    with pytest.raises(InputError, match=words):
        load_policy(write("f.csv", f"day,probability\n{rows}"))


def test_a_failed_write_leaves_the_old_file_and_no_litter(write, tmp_path):
    path = write("kept.json", json.dumps("old"))

    def fail():
        with replacing(path) as scratch:
            scratch.write_text("half")
            raise OSError(28, "No space left on device")

    with pytest.raises(InputError, match="No space"):
        fail()
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [
        ("kept.json", '"old"')
    ]
