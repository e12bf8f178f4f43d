import ast
import os
import re
import subprocess
import sys
import zipfile
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path
from tokenize import tokenize

import numba
import pytest

from lp_skirental import Instance, Tabular, kinds, solve
from lp_skirental.core import kernels

ROOT = Path(__file__).parent.parent
LAYERS = [
    "kinds",
    "core",
    "lp",
    "problems",
    "ski proof",
    "extensions",
    "games online algorithms families",
    "analysis",
    "planning",
    "paper",
    "closed_forms files",
    "sweeps",
    "plots",
    "views",
    "course",
    "cli",
    "__init__ __main__",
]
SOURCES = {
    path.relative_to(ROOT / "lp_skirental").with_suffix("").parts: ast.parse(path.read_bytes())
    for path in (ROOT / "lp_skirental").rglob("*.py")
}


def nodes(kind):
    for parts, tree in SOURCES.items():
        yield from ((parts, node) for node in ast.walk(tree) if isinstance(node, kind))


def test_imports_point_one_way():
    depth = {name: level for level, names in enumerate(LAYERS) for name in names.split()}
    for parts, node in nodes(ast.ImportFrom):
        if node.level == len(parts):
            names = [node.module] if node.module else [alias.name for alias in node.names]
            for name in set(names) - {"__version__"}:
                assert depth[name.split(".")[0]] < depth[parts[0]], (parts, name)


def test_only_these_look_up_a_higher_layer_by_name():
    """A constructor may make a kind that lies above it, and a released name may have moved up."""
    depth = {name: level for level, names in enumerate(LAYERS) for name in names.split()}
    upward = set()
    for parts, node in nodes(ast.Call):
        function, given = ast.unparse(node.func), node.args[0] if node.args else None
        if function not in ("kinds.load", "kinds.problem_class", "import_module"):
            continue
        first = given.values[0] if isinstance(given, ast.JoinedStr) else given
        if isinstance(first, ast.Constant):
            is_kind = function == "kinds.problem_class"
            folder = kinds.KINDS[first.value].folder if is_kind else first.value.lstrip(".")
            if depth.get(folder.split(".")[0], 0) > depth[parts[0]]:
                upward.add(("/".join(parts), folder))
    assert upward == {
        ("problems/solver", "extensions.deterministic"),
        ("ski/instance", "extensions.risks"),
        ("core/released", "problems"),
        ("core/released", "extensions.risks"),
    }


def test_the_layer_of_lps_has_no_word_of_ski_rental():
    for path in (ROOT / "lp_skirental/lp").rglob("*.py"):
        with path.open("rb") as stream:
            words = [one.string for one in tokenize(stream.readline) if one.string != "lambda"]
        assert not re.findall(r"\b(?:lambda|ratios?|tails?\d*)\b|[αλ]", " ".join(words)), path


def test_there_is_no_import_circle_even_for_types():
    def module(parts):
        return parts if parts in SOURCES else (*parts, "__init__")

    graph = {parts: set() for parts in SOURCES}
    for parts, node in nodes(ast.ImportFrom):
        if node.level:
            home = (*parts[: -node.level], *filter(None, (node.module or "").split(".")))
            found = ((*home, alias.name) for alias in node.names)
            graph[parts] |= {one if one in SOURCES else module(home) for one in found}
    assert len([*TopologicalSorter(graph).static_order()]) == len(SOURCES)


def test_no_test_imports_another():
    sources = (path.read_text(encoding="utf-8") for path in ROOT.glob("tests/**/*.py"))
    assert not [text for text in sources if re.search(r"(?m)^\s*(from|import) [\w.]*test_", text)]


def test_solving_ski_rental_loads_no_extension():
    script = (
        "import sys, lp_skirental as ski; ski.verify(ski.Instance(5, ['2:0.2']));"
        "print([name for name in sys.modules if 'lp_skirental.extensions' in name])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


def test_all_that_the_table_of_kinds_names_exists():
    for kind in kinds.KINDS.values():
        assert kinds.row_of(kinds.load(kind.folder, kind.problem)) is kind
        for job in ("solver", "presentation", "conditions"):
            assert not (name := getattr(kind, job)) or kinds.load(kind.folder, name).job == job
        assert all(callable(kinds.load("proof", check)) for check in kind.checks.values())


def test_each_class_name_has_one_meaning():
    """The checkers stand apart, and the three adapters share a name on purpose."""
    ours = (node.name for parts, node in nodes(ast.ClassDef) if not parts[-1].startswith("check"))
    assert {name for name, times in Counter(ours).items() if times > 1 and name[0] != "_"} == {
        "BackendAdapter"
    }


def test_a_new_kind_has_few_members_to_write():
    assert Tabular.__abstractmethods__ == {"table", "axes", "statement", "from_statement"}


def test_no_module_uses_the_private_names_of_another():
    for parts, node in nodes(ast.ImportFrom):
        assert not [a.name for a in node.names if re.match("_[a-zA-Z]", a.name)], parts
    for parts, node in nodes(ast.Attribute):
        if re.match("_[a-z]", node.attr) and node.attr not in ("_replace", "_asdict"):
            owners = (
                ("self", "os", "kind", "cls")
                if parts[-1] == "released"
                else ("self", "cls", "super()", "os")
            )
            assert ast.unparse(node.value) in owners, (parts, node.attr)


def test_only_the_front_door_asks_which_kind_it_has():
    """Other code may tell a problem from a solution or a model, and no more."""
    asked, grew = {"Question", "AnswerOfItsOwn", "Solution"}, True
    while grew:
        classes = (node for _, node in nodes(ast.ClassDef))
        below = {node.name for node in classes if asked & {*map(ast.unparse, node.bases)}}
        asked, grew = asked | below, not below <= asked
    assert {"Problem", "RiskInstance", "LinearProgram", "FrontierMap", "MassSolution"} < asked
    asking = {
        ("/".join(parts), name)
        for parts, node in nodes(ast.Call)
        if ast.unparse(node.func) in ("isinstance", "issubclass") and parts[-1] != "subjects"
        for name in re.findall(r"\w+", ast.unparse(node.args[1]))
        if name in asked - {"Solution"}
    }
    assert asking == {
        ("plots/curves", "FrontierMap"),  # a curve and a map are drawn in different ways
        ("sweeps/run", "Question"),  # the front door is too slow for a million cases
    }


def test_an_assignment_inside_an_expression_is_a_whole_condition():
    conditions = {id(node.test) for _, node in nodes(ast.If | ast.While)}
    assert not [(p, n.lineno) for p, n in nodes(ast.NamedExpr) if id(n) not in conditions]


def test_the_wheel_runs_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    assert (tmp_path / "site/lp_skirental/py.typed").exists()
    description = next(tmp_path.glob("site/*.dist-info/METADATA")).read_text(encoding="utf-8")
    assert "tutorial (`docs/tutorial.md`)" in description
    assert {link[:8] for link in re.findall(r"\]\((.*?)\)", description)} == {"https://"}
    script = """
import lp_skirental as ski
assert "site" in ski.__file__
ski.save_page(ski.Instance(5), "page.html")
ski.export(ski.Instance(5), "proof.lean")
print(ski.solve(ski.Instance(10, [(2, 0.1)]), exact=True).opt)
"""
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.stdout == "223/133\n", done.stderr
    assert "def IsOpt" in (tmp_path / "proof.lean").read_text(encoding="utf-8")


def test_the_kernel_compiles_where_no_cache_can_be_written(monkeypatch):
    def no_locator(dispatcher):
        raise RuntimeError("cannot cache function: no locator available")

    monkeypatch.setattr(numba.core.dispatcher.Dispatcher, "enable_caching", no_locator)
    for name in ("has_numba", "compiled_kernel", "_Jitted"):
        monkeypatch.setattr(kernels, name, cache(getattr(kernels, name).__wrapped__))
    assert solve(Instance(3), compiled=True).opt == pytest.approx(27 / 19)
