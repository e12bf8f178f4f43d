"""State machines from tables and the command line, and their certificates."""

import copy
import json
from fractions import Fraction

import pytest

import lp_skirental as ski
from lp_skirental.proof import checker

SKIS = """state,request,move,cost,next
none,snow,rent,1,none
none,snow,buy,10,own
own,snow,ski,0,own
"""
GUESS = """state,request,move,cost,next
new,go,left,0,L
new,go,right,0,R
new,l,skip,0,new
new,r,skip,0,new
L,go,skip,0,L
L,l,skip,0,L
L,r,miss,1,L
R,go,skip,0,R
R,l,miss,1,R
R,r,skip,0,R
"""
DRAWS = "step,request,probability\n1,1,1\n2,8,1/4\n2,0,75%\n"


def test_a_table_is_solved_proved_saved_and_run(cli, write):
    write("m.csv", SKIS)
    line = "online table m.csv --horizon 25 --tail 2:0.1"
    data = cli(f"{line} --exact --certificate c.json --save p.toml -o a.csv --json").json
    assert (data["status"], data["opt_exact"], data["horizon"]) == ("optimal", "223/133", 25)
    assert "OPT = 223/133" in cli("check c.json").out
    assert cli("evaluate a.csv --file p.toml --json").json["value"] == pytest.approx(223 / 133)
    said = " ".join(cli(f"{line} --run snow,snow --seed 3").out.split())
    assert "inputs of up to 25 requests" in said
    assert "snow: rent" in said
    infeasible = cli("online table m.csv --horizon 25 --tail 1.5:0.1 --json")
    assert (infeasible.code, infeasible.json["proof"]["status"]) == (1, "infeasible")


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("tcp --ack 4 --horizon 4", "86/67"),
        ("paging --cache 3 --pages 4 --horizon 4 --method pulp", "11/6"),
        ("matching --size 2 --maximise", "3/4"),
        ("servers 3,4,5 --horizon 4 --report", "108/77"),
        ("search 1,2,4,8 --horizon 4 --tail 1/2:1/4", "7/12"),
        ("prophet --draws d.csv --tail 1/2:1/2", "6/11"),
        ("search 0,1,8 --draws d.csv", "8/11"),
    ],
)
def test_each_built_in_problem_has_the_same_options(cli, write, line, value):
    write("d.csv", DRAWS)
    assert cli(f"online {line} --certificate c.json --json").json["opt_exact"] == value
    assert value in cli("check c.json").out


def test_a_small_algorithm_is_drawn_as_a_tree(cli):
    assert cli("online matching --size 2 --tree t.svg --run", "{1,2} {1}").code == 0
    large = cli("online tcp --ack 4 --horizon 8 --tree t.svg")
    assert (large.code, "OPT" in large.out, "too large to draw" in large.err) == (0, True, True)


@pytest.mark.parametrize(
    "text",
    [
        "state,request,move,cost,next\n0,1,rent,1,0.0\n0,1,buy,3,1.0\n1,1,ski,0,1.0\n1,end,,0,\n",
        "State;Request;Move;Cost (€);Next state\na;x;rent;0,50;a\na;x;buy;1,50;b\nb;x;ski;0;b\n",
        "state,request,move,cost,next\na,x,rent,1,a\na,x,buy,1,b\nb,x,ski,0,b\nb,END,,2,\n",
    ],
)
def test_tables_as_people_save_them(write, text):
    assert ski.certify(ski.load_online(write("m.csv", text), horizon=9)).lower == Fraction(27, 19)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SKIS.replace("10,own", "10,onw"), "unknown state 'onw'"),
        (SKIS.replace(",10,", ",-10,"), "line 3: the cost is negative"),
        (SKIS + "none,sun,rest,0,none\n", "the state 'own' on the request 'sun'"),
        (SKIS + "own,snow,ski,1,own\n", "'ski' twice"),
        (SKIS + "own,end,,1,\nown,end,,2,\n", "second closing cost"),
        (SKIS + "own,end,sell,1,none\n", "leads nowhere"),
        (SKIS + "own,snow,wax,,own\n", "the cost is missing"),
        (GUESS, "no finite ratio exists: the inputs 'go l', 'go r' have an offline cost of 0"),
    ],
)
def test_a_faulty_table_is_named(cli, write, text, words):
    write("m.csv", text)
    assert cli("online table m.csv --horizon 3").refused(words)


def test_a_state_that_cannot_be_reached_gets_a_notice(cli, write):
    write("m.csv", SKIS + "onw,end,,5,\n")
    assert "to onw" in cli("online table m.csv --horizon 3").err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (DRAWS.replace("75%", "0.5"), "step 2, from line 3: the probabilities sum to 0.75"),
        (DRAWS.replace("\n2,", "\n3,"), "step 2 has no row"),
        (DRAWS + "2,8.0,0\n", "twice"),
        (DRAWS.replace("1,1,1", "1,-1,1"), "negative"),
        ("step,request,probability\n1,0,1\n", "0 on every draw"),
    ],
)
def test_faulty_draws_are_named(cli, write, text, words):
    write("d.csv", text)
    assert cli("online prophet --draws d.csv").refused(words)


def test_draws_fix_the_horizon(cli, write):
    write("d.csv", DRAWS)
    assert cli("online prophet --draws d.csv --horizon 3").refused("the draws have 2 steps")
    assert cli("online prophet --draws d.csv --additive").refused("the draws fix the horizon")


def changed(file, path, value):
    place = file = copy.deepcopy(file)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    return file


TCP = ski.online.tcp(3, horizon=3, tails=[(1.5, 0.1)])


@pytest.mark.parametrize(
    ("path", "value", "error"),
    [
        (("algorithm", 0, "1", 0, 1), "10000", "breaks the tail constraint tail1 on 1"),
        (("algorithm", 0, "1", 0, 0), "vanish", "no legal move"),
        (("algorithm", 0, "0"), [], "no legal move"),
        (("algorithm", 0, "1", 0, 2), -1, "no node -1"),
        (("algorithm",), None, "needs w = 0"),
        (("horizon",), 4, "no move|no legal move"),
        (("horizon",), 2, "longer than the horizon"),
        (("adversary", 0, "w"), "-1", "negative weight"),
        (("tails", 0, "delta"), "1/20", "breaks the tail constraint"),
        (("maximise",), True, "gamma <= 1"),
        (("moves", 1), ["0", "0", "idle", "0", "0"], "twice"),
    ],
)
def test_the_checker_refuses_a_wrong_proof(path, value, error):
    with pytest.raises((checker.Refuted, checker.Malformed), match=error):
        checker.check(changed(ski.certify(TCP).as_json(), path, value))


@pytest.mark.parametrize(
    "problem",
    [
        TCP,
        ski.online.matching(2),
        ski.online.prophet([{1: 1}, {8: 0.25, 0: 0.75}], tails=["0.5:0.5"]),
    ],
    ids=str,
)
def test_no_change_to_the_weights_proves_more_and_none_crashes(problem):
    file, opt = ski.certify(problem).as_json(), ski.certify(problem).lower

    def paths(value, path):
        yield path
        if isinstance(value, dict | list):
            for key in value if isinstance(value, dict) else range(len(value)):
                yield from paths(value[key], (*path, key))

    weaker = 0
    for path in (path for key in file for path in paths(file[key], (key,))):
        for value in ("0", "7", 1, None, [], {}, [[]], True):
            try:
                verdict = checker.check(changed(file, path, value))
            except (checker.Refuted, checker.Malformed):
                continue
            if path[0] in ("adversary", "algorithm"):
                assert verdict.lower <= opt <= verdict.upper, (path, value)
                weaker += verdict.status == "bounded"
    assert weaker


def test_the_checker_does_not_trust_a_request_to_be_idle():
    file = json.loads(json.dumps(ski.certify(TCP).as_json()))
    file["algorithm"].append({"0": [["idle", "1", 0]], "1": [["acknowledge", "1", 0]]})
    file["algorithm"][0]["0"][0][2] = len(file["algorithm"]) - 1
    with pytest.raises(checker.Refuted):
        checker.check(file)


def test_a_misspelt_state_is_named_with_both_lines(cli, write):
    write("m.csv", "state,request,move,cost,next\noff,use,go,1,off\nOff,rest,stay,0,off")
    assert cli("online table m.csv --horizon 2").refused("line 3", "'off' on line 2")
