"""A certificate is about exactly the problem that `check` prints."""

import copy
import json
import random
import warnings
from contextlib import suppress
from fractions import Fraction

import pytest
from examples import places

import lp_skirental as ski
from lp_skirental.proof import checker

TCP = ski.online.tcp(4, horizon=4, tails=[("3/2", "1/4")])
GAME = ski.Game(["rent", "buy"], ["short", "long"], [[1, 4], [3, 1]], tails=[(3, 0.25)])
PLAN = {"rent": 2, "buy": 7, "then": 0.5, "term": 12, "max_ratio": 1.6}


def proof_of(subject):
    return json.loads(json.dumps(ski.certify(subject).as_json()))


def with_term(*term):
    row = {"name": "eager", "terms": [[*term, "1"]], "sense": "<=", "rhs": "1"}
    return proof_of(TCP) | {"version": 2, "v": ["0"], "rows": [row]}


def test_a_term_is_printed_as_it_is_checked():
    shown = checker.check(with_term(["1", "0"], "1", "1.0", "wait")).instance
    assert "own constraint eager: P[wait on 1 0 in 1, paid 1] <= 1" in shown


@pytest.mark.parametrize(
    "term",
    [
        (["1", "0"], "1", "", "wait"),
        (["1", "0"], "1", "7", "wait"),
        (["1", "0"], "9", "1", "wait"),
        (["1", "0"], "1", "1", "wаit"),  # with a Cyrillic letter
        (["1", "2"], "1", "1", "wait"),
        ([], "0", "0", "idle"),
    ],
)
def test_a_term_that_names_nothing_is_refused(term):
    with pytest.raises(checker.Malformed):
        checker.check(with_term(*term))


@pytest.mark.parametrize(
    "extra",
    [{"max_ratio": "1"}, {"u": ["1"]}, {"v": []}, {"n": 3}, {"Tail": []}, {"horizon": 2}],
    ids=str,
)
def test_a_key_without_effect_is_refused(extra):
    assert checker.check(proof_of(GAME) | {"comment": "mine"}).status == "optimal"
    with pytest.raises(checker.Malformed, match="no effect"):
        checker.check(proof_of(GAME) | extra)


def test_different_problems_have_different_first_lines():
    problems = [
        ski.online.tcp(4, horizon=3),
        ski.online.paging(2, 3, horizon=3),
        ski.RentOrBuy(**PLAN, history={2: 3, 9: 1}),
        ski.RentOrBuy(**PLAN, history={2: 3, 9: 2}),
        GAME,
        ski.Game(["rent", "buy"], ["short", "long"], [[1, 5], [3, 1]], tails=[(3, 0.25)]),
    ]
    shown = [ski.certify(problem).verdict.instance for problem in problems]
    assert len({text.splitlines()[0] for text in shown}) == len(problems)
    assert "in 0 on 1: wait for 1, to 1" in shown[0]
    assert "length 9 has the share 1/4" in shown[2]
    assert "cost of rent: 1 4" in shown[4]


def test_two_proofs_of_one_problem_share_a_digest():
    exact, rounded = (ski.certify(ski.Instance(30, ["2:0.1"]), exact=e) for e in (True, False))
    assert (exact.status, rounded.status) == ("optimal", "bounded")
    assert exact.verdict.digest == rounded.verdict.digest


def test_an_own_row_names_never():
    model = ski.build_model(ski.RentOrBuy(rent=1, buy=2, term=4))
    model.add("commit", model.f[4] <= 0)
    assert "f[never] <= 0" in ski.certify(model).verdict.instance


def test_check_confirms_which_problem_a_proof_is_about(cli):
    ski.certify(TCP).save("proof.json")
    ski.save_instance(TCP.with_tails([]), "tcp.toml")
    ski.save_instance(ski.online.tcp(3, horizon=4), "other.toml")
    assert cli("check proof.json --file tcp.toml --tail 3/2:1/4").code == 0
    for line, why in [("tcp.toml", "tails differ"), ("other.toml --tail 3/2:1/4", "moves")]:
        outcome = cli(f"check proof.json --file {line}")
        assert (outcome.code, why in outcome.err) == (1, True)
    assert ski.check("proof.json", problem=TCP).status == "optimal"
    with pytest.raises(ski.ProofError, match="another kind"):
        ski.check("proof.json", problem=GAME)


def test_every_released_certificate_is_solved_again_from_its_file(cli, samples):
    every_n, one_side = samples / "limit-certificate-v1.json", samples / "lp-certificate-v3.json"
    assert cli("solve --file", every_n).refused("about every n; give one n")
    assert cli("solve --json --file", one_side).json["opt"] < ski.check(one_side).upper
    for path in {*samples.glob("*certificate*.json")} - {every_n, one_side}:
        answer, lower = cli("solve --exact --json --file", path).json, ski.check(path).lower
        assert (answer.get("mass_exact") or answer["opt_exact"]) == (lower and str(lower)), path
        gammas = ["--gamma", "3/2,2"] * path.name.startswith("frontier")
        assert cli("check", path, "--file", path, *gammas).code == 0


def altered(file, rng):
    file = copy.deepcopy(file)
    about = {key: value for key, value in file.items() if key not in checker.PROOF_KEYS}
    holder, key = rng.choice([*places(about)])
    holder, old = file if holder is about else holder, holder[key]
    kin = [h[k] for h, k in places(about) if type(h[k]) is type(old)]
    if rng.random() < 0.15:
        del holder[key]
    else:
        holder[key] = copy.deepcopy(rng.choice([*kin[:40], "", "0", "1", "2", "5/2", None, 3]))
    return file


@pytest.mark.slow
def test_an_altered_certificate_that_passes_is_right_about_its_own_problem(cli, samples, write):
    rng, passed = random.Random(18), 0
    for path in sorted(samples.glob("*certificate-v[12].json")):
        for _ in range(120):
            file = altered(json.loads(path.read_text()), rng)
            try:
                verdict = checker.check(file)
            except (checker.Malformed, checker.Refuted):
                continue
            with warnings.catch_warnings(action="ignore"):
                outcome = cli("solve --exact --json --file", write("c.json", json.dumps(file)))
            if outcome.code == 2:  # the checker takes more than we solve, and we say so
                continue
            value = outcome.json.get("mass_exact") or outcome.json["opt_exact"]
            if value is None:  # the claims of a lower bound alone hold of an infeasible problem
                assert verdict.upper is None, file
                continue
            assert verdict.lower <= Fraction(value) <= (verdict.upper or Fraction(value)), file
            passed += 1
    assert passed > 100


def test_check_tells_every_pair_of_kinds_and_options_apart(tmp_path):
    tcp, skis = ski.online.tcp(2, horizon=3), ski.Instance(3)
    endless, predicted = ski.online.tcp(2, horizon="any"), tcp.with_prior({(1, 0, 0): 1})
    game, server = GAME.with_tails([]), ski.RentOrBuy(rent=1, buy=3, term=3)
    plain = [
        *(skis, skis.with_tails(["3:0.5"]), game, server, server.with_tails(["3:0.5"]), tcp),
        *(game.with_prior([1, 0]), game.with_prior([1, 0], max_ratio=9), predicted),
        predicted.changed(max_ratio=9),
        tcp.changed(draws=[{0: 0.5, 1: 0.5}] * 3),
        ski.RentOrBuy(rent=1, buy=3, term=3, history={1: 1, 3: 1}),
        *(endless, endless.changed(additive=True)),
    ]
    problems = [*plain, *(ski.solve(one, deterministic=True).instance for one in plain)]
    problems += [ski.Instance(3, cvar=["0.5:9"]), ski.solve(skis, lambda_prime=1).question]
    for i, problem in enumerate(problems):
        ski.certify(problem).save(path := tmp_path / "proof.json")
        ski.check(path, problem=problem)
        for other in problems[:i] + problems[i + 1 :]:
            with pytest.raises(ski.ProofError, match="another problem"):
                ski.check(path, problem=other)


def test_a_prior_says_where_free_inputs_must_be_matched():
    def moves(state, request):
        if state == "new":
            return [("wait", 0, "bare"), ("prepare", 1, "ready")]
        return [("serve", 3 * (state == "bare" and request == "b"), "ready")]

    hidden = ski.Online(start="new", requests="ab", moves=moves, horizon=2, prior={("a", "b"): 1})
    proof = ski.certify(hidden)
    assert proof.lower == 3
    assert "free offline" in str(ski.solve(hidden))
    assert "free offline" in proof.verdict.instance
    shown = ski.certify(ski.online.paging(1, 2, horizon=2).with_prior({(1, 2): 1}))
    assert "free offline" not in str(shown.instance) + shown.verdict.instance


@pytest.mark.parametrize("huge", ["1e400", "1" + "0" * 400, "-1e400", "inf", 1e308])
def test_no_huge_number_in_a_certificate_ends_in_a_traceback(samples, huge):
    rng, refused = random.Random(28), 0
    for path in sorted(samples.glob("*certificate*.json")):
        for _ in range(40):
            file = json.loads(path.read_text())
            holder, key = rng.choice([*places(file)])
            holder[key] = huge
            try:
                str(checker.check(file))
            except (checker.Malformed, checker.Refuted):
                refused += 1
    file = json.loads((samples / "endless-certificate-v1.json").read_text())
    file["lag"][0][1] = huge
    with suppress(checker.Malformed, checker.Refuted):
        checker.check(file)
    assert refused > 200
