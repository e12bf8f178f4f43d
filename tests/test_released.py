"""The two promises: saved files keep opening, and programs keep working.

The samples are never edited. A new format version adds a sample, and a new name adds a line.
"""

import inspect
import pickle
import re
import shutil
from dataclasses import replace
from fractions import Fraction

import pytest
from surface import held_objects, written

import lp_skirental as ski
from lp_skirental import Instance


@pytest.mark.parametrize(
    ("name", "status", "value"),
    [
        ("certificate-v1.json", "optimal", Fraction(223, 133)),
        ("certificate-v1-infeasible.json", "infeasible", None),
        ("mass-certificate-v1.json", "optimal", Fraction(1096, 1215)),
        ("game-certificate-v1.json", "optimal", Fraction(193, 100)),
        ("certificate-v2.json", "optimal", Fraction(169, 99)),
        ("online-certificate-v1.json", "optimal", Fraction(117, 92)),
        ("online-certificate-v2.json", "optimal", Fraction(131, 100)),
        ("endless-certificate-v1.json", "optimal", Fraction(6, 5)),
        ("deterministic-certificate-v1.json", "optimal", Fraction(19, 10)),
        ("lp-certificate-v1.json", "optimal", Fraction(3, 2)),
        ("lp-certificate-v2.json", "optimal", Fraction(1, 3)),
        ("risk-certificate-v1.json", "optimal", Fraction(4535, 2673)),
        ("online-prior-certificate-v1.json", "optimal", Fraction(9, 8)),
        ("rent-or-buy-certificate-v1.json", "optimal", Fraction(2972, 2585)),
    ],
)
def test_saved_certificates_still_check(samples, name, status, value):
    verdict = ski.check(samples / name)
    assert (verdict.status, verdict.lower, verdict.upper) == (status, value, value)


def test_a_digest_does_not_depend_on_how_a_problem_is_worded(samples):
    names = "certificate-v2", "online-prior-certificate-v1", "rent-or-buy-certificate-v1"
    digests = [ski.check(samples / f"{name}.json").digest[:8] for name in names]
    assert digests == ["5816838f", "81a5b772", "873487b1"]


def test_saved_instances_and_policies_still_open(samples):
    for name in ("instance-v1.toml", "instance-v1.json"):
        assert ski.load_instance(samples / name) == Instance(10, [(2, 0.1), ("7/3", "1/3")])
    weights = [100, 33, 0, 0, 100, 33, 100, 133, 608, 223]
    assert ski.load_policy(samples / "policy-v1.csv").f * 1330 == pytest.approx(weights)


def test_saved_problems_of_the_other_kinds_still_open(samples):
    tcp = ski.load_instance(samples / "online-v1.toml")
    assert tcp == ski.online.tcp(3, horizon=3, tails=["3/2:1/10"])
    measured = ski.evaluate(ski.load_policy(samples / "algorithm-v1.csv", instance=tcp), tcp)
    assert (measured.value, measured.feasible) == (pytest.approx(117 / 92), True)
    guards = {"tails": ["2:0.1"], "history": {2: 3, 9: 1}, "max_ratio": 1.6}
    server = ski.RentOrBuy(rent=2, buy=7, then=0.5, unit="week", **guards)
    assert ski.load_instance(samples / "rent-or-buy-v1.toml") == server
    game = ski.Game(["rent", "buy"], ["short", "long"], [[1, 4], [3, 1]], tails=[(3, 0.25)])
    assert ski.load_instance(samples / "game-v1.toml") == game


@pytest.mark.parametrize("name", ["sweep-v1.csv", "sweep-v1.xlsx"])
def test_saved_sweeps_still_open_whole(samples, name):
    solved, infeasible, bad = ski.load_sweep(samples / name)
    assert (solved.name, solved.n, solved.tails, solved.verified) == ("=1+1", 10, "2:0.1", True)
    assert [solved.opt, *solved.shadow_prices] == pytest.approx([223 / 133, -990 / 931])
    assert (infeasible.status, infeasible.opt) == ("infeasible", None)
    assert (bad.status, bad.message) == ("error", "line 4: δ is missing")


def test_saved_risks_and_varied_sweeps_still_open(samples):
    risks = {"tail_curve": "2:0.3,3:0.1", "cvar": ["0.8:2.5"], "minimise_cvar": 0.25}
    assert ski.load_instance(samples / "risk-v1.toml") == Instance(10, ["2:0.1"], **risks)
    first, _ = ski.load_sweep(samples / "sweep-v2.csv")
    assert (first.values, first.binding) == ({"n": 10, "delta1": 0.1}, (1,))


def test_a_saved_map_and_an_exact_sweep_still_open(samples):
    verdict = ski.check(samples / "frontier-certificate-v1.json")
    assert (verdict.lower, verdict.upper) == (Fraction(27, 19), Fraction(5, 3))
    assert [row.opt_exact for row in ski.load_sweep(samples / "sweep-v3.csv")] == [
        Fraction(223, 133)
    ]


def test_a_saved_journal_still_resumes(samples, tmp_path):
    shutil.copy(samples / "sweep-v1.journal", tmp_path / "out.csv.journal")
    assert ski.sweep([Instance(10, [(2, 0.1)])], out=tmp_path / "out.csv").resumed == 1


def test_released_calls_keep_their_arguments(samples):
    for line in (samples / "released-calls.txt").read_text().splitlines():
        name, positional, keywords = (part.split() for part in line.split("|"))
        target = ski
        for step in name[0].split("."):
            target = getattr(target, step)
        signature = inspect.signature(target)
        assert list(signature.parameters)[: len(positional)] == positional, line
        signature.bind(*positional, **dict.fromkeys(keywords))


def released_objects():
    problems = {
        "Instance": Instance(5, ["2:0.2"]),
        "Game": ski.Game("ab", "xy", [[1, 4], [3, 1]]),
        "RentOrBuy": ski.RentOrBuy(rent=1, buy=3, term=6),
        "Online": ski.online.tcp(2, horizon=2),
    }
    solutions = {f"{name}.solution": ski.solve(p, exact=True) for name, p in problems.items()}
    instance, plan = problems["Instance"], ski.plan(rent=1, buy=3, history=[1, 5], seed=1)
    others = {
        "mass.solution": ski.solve(instance, lambda_prime="1/2", exact=True),
        "mass": instance.with_lambda_prime("1/2"),
        "Instance.solver": instance.solver,
        "RentOrBuy.solver": problems["RentOrBuy"].solver,
        "report": ski.report(instance),
        "plan": plan,
        "history": plan.history,
        "evaluation": ski.evaluate([1], instance),
        "certificate": ski.certify(instance),
        "model": ski.build_model(instance, backend="highs"),
        "algorithm": solutions["Online.solution"].algorithm,
        "sweep": ski.sweep([instance]),
        "row": ski.sweep([instance]).rows[0],
    }
    return problems | solutions | others


def test_every_released_member_still_answers(samples):
    objects = released_objects()
    for line in (samples / "released-members.txt").read_text().splitlines():
        [name], members = (part.split() for part in line.split("|"))
        assert [member for member in members if not hasattr(objects[name], member)] == [], name
    instance, solution = objects["Instance"], objects["Instance.solution"]
    assert (objects["Game"].solver, instance.beyond, instance.stand_in(3).n) == (None, ">", 3)
    assert min(instance.prices(*solution.multipliers[:2])) == solution.level
    assert not {"facts", "prices", "level"} & {*dir(instance), *dir(solution)}


ONLY_EVER_REFUSED = {
    "server.bills(days)",
    *(f"endless.{call}" for call in ("parts(formulation)", "program(formulation)", "ratios(f)")),
    *(f"endless.{call}" for call in ("tail_probabilities(f)", "live_rows()", "imbalance(f)")),
    *(f"endless.{call}" for call in ("charges(y,z)", "best_response(charges)")),
    "endless.places(requests,move)",
    "[*endless.limits.values()][0]",
    *(f"sure_solution.instance.{name}()" for name in ("charges", "parts", "play")),
    "sure_solution.instance.tail_probabilities()",
}
"""No program could use these: with no history, no horizon or no coins, each was a refusal."""


def breaks(member, holder):
    """How a call that the released `member` took would now fail, if it would."""
    name, _, listed = member.removesuffix(")").partition("(")
    if not hasattr(holder, name):
        return "it is gone"
    if "(" not in member:
        return None
    function, arguments = getattr(holder, name), [*filter(None, listed.split(","))]
    renamed, signature = getattr(function, "renamed", {}), inspect.signature(function)
    now = [renamed.get(old.rstrip("="), old.rstrip("=")) for old in arguments]
    positional = now[: now.index("*")] if "*" in now else now
    required = [new for new, old in zip(now, arguments, strict=True) if old[-1] not in "=*"]
    try:
        signature.bind(**dict.fromkeys(required))
        signature.bind(*positional, **dict.fromkeys(now[len(positional) + 1 :]))
    except TypeError as error:
        return str(error)
    is_in_order = list(signature.parameters)[: len(positional)] == positional
    return None if is_in_order else f"it is now {written(name, function)}"


def test_a_changed_signature_is_noticed():
    assert breaks("solve(instance,*,method=,exact=)", ski) is None
    for member in ("gone", "solve(problem)", "solve(instance,method=)", "solve(instance,*,how=)"):
        assert breaks(member, ski), member
    assert breaks("least_delta(instance,gamma=)", ski)


@pytest.mark.filterwarnings("ignore::lp_skirental.Notice")
@pytest.mark.parametrize("version", ["0.1.0", "0.2.0", "0.3.0"])
def test_all_that_a_release_let_users_reach_still_takes_the_same_arguments(samples, version):
    held, broken = held_objects(), {}
    for line in (samples / f"surface-{version}.txt").read_text(encoding="utf-8").splitlines():
        path, _, members = line.partition(" | ")
        try:
            holder = eval(path, dict(held))
        except Exception as error:
            broken[path] = repr(error)
        else:
            broken |= {f"{path}.{m}": why for m in members.split() if (why := breaks(m, holder))}
    assert {*broken} - ONLY_EVER_REFUSED == set()


def test_best_response_takes_its_argument_under_both_names():
    for problem in (Instance(3), ski.online.tcp(2, horizon=2)):
        charges = problem.charges(ski.solve(problem).ratio_duals, ski.solve(problem).tail_duals)
        assert problem.best_response(prices=charges)[0] == problem.best_response(charges=charges)[0]


@pytest.mark.parametrize("version", ["0.2.0", "0.3.0"])
def test_what_a_release_pickled_still_loads_whole(samples, version):
    def numbers(text):
        return re.findall(r"\d[\d./]*", re.sub(r"0x\w+", "", text))

    saved = pickle.loads((samples / f"pickles-{version}.pickle").read_bytes())
    loaded, fresh = {name: pickle.loads(data) for name, (data, _) in saved.items()}, held_objects()
    for name, (_, text) in saved.items():
        assert type(loaded[name]) is type(fresh[name]), name
        assert {*numbers(text)} <= {*numbers(str(loaded[name]))}, name
    for name in ("instance", "risky", "game", "server", "history", "tcp", "endless"):
        solution = loaded[f"{name}_solution"]
        assert loaded[name] == fresh[name] == solution.instance
        assert (
            ski.solve(loaded[name], exact=True).opt == ski.certify(solution).upper == solution.opt
        )
    assert len(loaded["endless_solution"].algorithm.run([1, 0] * 9, seed=1)) == 18


def test_an_override_of_a_moved_name_keeps_its_effect():
    class Mine(Instance):
        story = "My story."

        def facts(self):
            return [*super().facts(), ("owner", "me")]

        def adopt(self, solution):
            return replace(super().adopt(solution), method="adopted")

    class Further(Mine):
        def notes(self):
            return ["A note."]

        def prices(self, y, z):
            return super().prices(y, z) + 1

    assert "owner" in str(ski.solve(Further(4)))
    assert ski.solve(Further(4)).method == ski.solve(Mine(4), method="highs").method == "adopted"
    assert "My story." in str(ski.explain(Mine(4)))
    examined = ski.report(Further(4))
    assert (examined.notes, examined.complementary_slackness) == (("A note.",), False)
    assert "owner" not in str(ski.solve(Instance(4)))


def test_a_subclass_with_its_own_solver_keeps_it():
    class ByLP(Instance):
        solver = None

    class Borrowing(ski.Game):
        solver = Instance(2).solver

    assert ski.solve(ByLP(3)).method == "highs compact"
    assert ski.solve(Borrowing("ab", "xy", [[1, 2], [2, 1]])).method == "greedy"


def test_a_subclass_keeps_its_methods_whichever_kind_its_arguments_make():
    for mine, plain in [
        (MyInstance(6, cvar=["0.5:2.5"]), Instance(6, cvar=["0.5:2.5"])),
        (MyOnline(moves=TCP.machine, horizon="any"), TCP),
    ]:
        for problem in (mine, pickle.loads(pickle.dumps(mine)), mine.with_tails([])):
            assert (str(problem), isinstance(problem, type(mine).__base__)) == ("mine", True)
            assert ski.certify(problem).upper == ski.certify(plain).upper
    assert all(isinstance(TCP, kind) for kind in (ski.Online, ski.Problem))
    assert replace(Instance(6, cvar=["0.5:2.5"]), cvar=()) == Instance(6)


class MyInstance(Instance):
    def __str__(self):
        return "mine"


class MyOnline(ski.Online):
    __str__ = MyInstance.__str__


TCP = ski.online.tcp(2, horizon="any")


def test_a_saved_proof_for_every_n_still_checks(samples):
    verdict = ski.check(samples / "limit-certificate-v1.json")
    assert 1.740145 < verdict.lower < verdict.upper < 1.740148
    assert verdict.digest == "7b9f42aa2fd0b7514ebc708a5e113ced"


def test_a_saved_bound_on_one_side_still_checks(samples):
    verdict = ski.check(samples / "lp-certificate-v3.json")
    assert (verdict.status, verdict.lower, verdict.upper) == ("bounded", None, Fraction(1, 3))
