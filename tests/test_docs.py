"""The manual's snippets run, and print what the manual says that they print."""

import doctest
import json
import re
import shlex
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import lp_skirental
import lp_skirental as ski
from lp_skirental.core import limits
from lp_skirental.course.exercises import JUDGES
from lp_skirental.proof import checker

ROOT = Path(__file__).parent.parent
PAGES = [*sorted(ROOT.glob("*.md")), ROOT / "benchmarks/README.md", *sorted(ROOT.glob("docs/*.md"))]


def read(path):
    return (ROOT / path).read_text(encoding="utf-8")


def blocks(page, languages):
    return re.findall(rf"^```({languages})\n(.*?)^```", read(page), re.MULTILINE | re.DOTALL)


def run_python(code, namespace, capsys):
    """A comment after a call is the start of the line that it prints."""
    exec(code, namespace)
    expected = re.findall(r"^(?:print|check|course.check_dual)\(.*\)  # (.*)", code, re.MULTILINE)
    printed = capsys.readouterr().out.splitlines()
    assert [line[: len(start)] for line, start in zip(printed, expected, strict=True)] == expected


def without_noise(text):
    """Residuals near 1e-16 differ from one machine to the next."""
    return " ".join(re.sub(r"\b\de-1[2-9]\b", "0", text).split())


def run_console(transcript, cli):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", transcript, re.MULTILINE):
        if command == "make verify":
            command = re.search(r"skirental verify.*", read("Makefile"))[0]
        program, *words = shlex.split(command)
        if program == "cat":
            Path(words[0]).write_text(shown, encoding="utf-8")
            continue
        outcome = cli("", *words)
        assert (program, outcome.code in (0, 1)) == ("skirental", True), outcome.err
        texts = without_noise(shown), without_noise(outcome.out + " ")
        assert doctest.OutputChecker().check_output(*texts, doctest.ELLIPSIS), outcome.out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.usefixtures("steady_pace")
def test_the_snippets_run_and_the_links_lead_somewhere(page, cli, capsys, monkeypatch):
    for extra in ("pandas", "dask", "distributed"):  # `make verify` installs none of these
        monkeypatch.setitem(sys.modules, extra, None)
    namespace = {}
    for language, code in blocks(page, "python|console"):
        if language == "python":
            run_python(code, namespace, capsys)
        else:
            run_console(code, cli)
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", read(page)):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", read(linked).lower())
            assert anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]


def test_the_readmes_commands_run(cli):
    lines = re.findall(r"^\| \[.* \| `(.*)` \|$", read("README.md"), re.MULTILINE)
    assert len(lines) >= 4
    for line in lines:
        assert cli(line + " --claim lemma-6" * line.startswith("paper")).code == 0, line


def test_the_readme_leads_to_every_page_of_the_manual():
    linked = read("README.md")
    assert [
        page.name for page in ROOT.glob("docs/*.md") if f"](docs/{page.name}" not in linked
    ] == []


def test_the_manual_and_the_course_use_the_fields_terms():
    dialect = r"\b(multipliers?|routes?|hindsight|offsets|coins|tail rows?|ratio rows?)\b"
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md"), ROOT / "notebooks/solutions.md"]
    texts = {page.name: read(page) for page in pages}
    for path in ROOT.glob("notebooks/*.ipynb"):
        cells = json.loads(read(path))["cells"]
        texts[path.name] = "".join("".join(c["source"]) for c in cells if "outputs" not in c)
    for name, text in texts.items():
        assert not re.findall(dialect, re.sub(r"(?s)```.*?```|`[^`]*`", "", text)), name


def test_the_answer_to_the_closing_question_is_proved(cli):
    page = read("docs/closing-question.md")
    Path("draws.csv").write_text("step,request,probability\n1,1,1\n2,8,1/4\n2,0,3/4\n")
    for problem in (
        "tcp --ack 4 --horizon 8",
        "servers 3,4,5 --horizon 7",
        "paging --cache 3 --pages 4 --horizon 4",
        "matching --size 3",
        "search 1,2,4,8 --horizon 4",
        "prophet --draws draws.csv",
    ):
        assert cli(f"online {problem} --save {problem.split()[0]}.toml").code == 0
    rows = re.findall(r"^\| ([a-z]+) \| [^|]* \| (.*) \|$", page, re.MULTILINE)
    assert len(rows) == 16
    for name, cells in rows:
        opt, gamma, least, there, free = map(Fraction, cells.split(" | "))
        problem = lp_skirental.load_instance(f"{name}.toml")
        points = lp_skirental.frontier(problem, gamma, exact=True).points
        assert (points[0], points[-2]) == ((least, there), (free, opt))
        assert lp_skirental.certify(problem.with_tails([(gamma, least)])).lower == there


@pytest.mark.parametrize(
    ("problem", "proved"),
    [
        ("tcp --ack 4 --horizon any --tail 7/4:0 --budget 4", "OPT is at most 195/148 "),
        ("paging --cache 2 --pages 3 --horizon any --tail 2:0", "OPT = 3/2 "),
        ("paging --cache 3 --pages 4 --horizon any --tail 3:0", "OPT = 11/6 "),
        ("paging --cache 3 --pages 4 --horizon 7 --tail 2:1/6", "OPT = 17/9 "),
        ("paging --cache 2 --pages 3 --horizon 4 --tail 1.4:1/2", "OPT = 2 "),
        ("matching --size 3 --tail 2/3:0.499", "proved infeasible"),
    ],
)
@pytest.mark.usefixtures("steady_pace")
def test_the_other_figures_of_the_closing_question_are_proved(problem, proved, cli):
    assert proved in without_noise(cli(f"online {problem}").out) + " "


def test_every_exercise_is_set_and_has_a_right_solution(capsys):
    namespace, solutions = {}, read("notebooks/solutions.md")
    for _, code in blocks("notebooks/solutions.md", "python"):
        run_python(code, namespace, capsys)
    notebooks = "".join(map(read, ROOT.glob("notebooks/*.ipynb")))
    for exercise in JUDGES:
        assert f'check(\\"{exercise}\\", None)' in notebooks
        assert re.search(rf'check\("{exercise}".*# {exercise}: correct', solutions)


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.name)
def test_the_notebooks_run_anywhere_and_their_stored_outputs_are_current(path, tmp_path):
    from notebooks.refresh import execute

    def outputs(notebook):
        cells = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
        shown = [[out for out in cell["outputs"] if out.get("name") != "stderr"] for cell in cells]
        printed = ["".join("".join(out.get("text", "")) for out in cell) for cell in shown]
        return printed, [sorted(out["data"]) for cell in shown for out in cell if "data" in out]

    assert outputs(execute(path, tmp_path)) == outputs(json.loads(read(path)))


def test_the_reference_lists_every_public_name_and_limit():
    reference, sizes = read("docs/reference.md"), read("docs/limits.md")
    assert [name for name in lp_skirental.__all__ if f"`{name}" not in reference] == []
    for limit in vars(limits).values():
        if isinstance(limit, limits.Limit):
            assert f"| {limit.route} | {limit.days:,} | {limit.tail_rows:,} |" in sizes
    [(_, sample)] = blocks("docs/formats.md", "json")
    assert checker.check(json.loads(sample))[:2] == ("optimal", 1.5)


def test_the_notes_on_the_paper_name_real_tests():
    tests = "".join(read(path) for path in ROOT.glob("tests/**/test_*.py"))
    for name in re.findall(r"`(test_\w+)`", read("docs/paper-notes.md")):
        assert f"def {name}(" in tests


def test_the_duals_that_are_shown_are_those_that_are_computed():
    page = (ROOT / "docs/indexed-lps.md").read_text(encoding="utf-8")
    assert str(ski.dual(ski.families.balance())) in page
    beside = str(ski.explain(ski.families.min_max())).split("\n\n")[1]
    assert beside in (ROOT / "README.md").read_text(encoding="utf-8")


def test_every_picture_in_a_notebook_is_described():
    for path in ROOT.glob("notebooks/*.ipynb"):
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
            if any("image/png" in output.get("data", {}) for output in cell.get("outputs", [])):
                assert cell["metadata"]["mystnb"]["image"]["alt"], path.name
