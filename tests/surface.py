"""All that a release lets users reach: its names, and the members of the objects that they hold.

To record a release, run this file with that release first on the path:

    python tests/surface.py tests/samples

It writes surface-VERSION.txt and pickles-VERSION.pickle. A line of the first is an expression,
and then its members. `f(a,b=,*,c=)` is a function, and `=` marks an argument that has a default.
"""

import inspect
import pickle
import sys
import warnings
from contextlib import suppress
from pathlib import Path
from types import ModuleType

import lp_skirental as ski

HELD = {
    "instance": "ski.Instance(9, ['2:0.2'])",
    "risky": "ski.Instance(6, cvar=['0.5:2.5'], tail_curve='2:0.4,4:0.1')",
    "game": "ski.Game('ab', 'xy', [[1, 4], [3, 1]], tails=['3:0.5'])",
    "server": "ski.RentOrBuy(rent=1, buy=3, term=6, tails=['2:0.2'])",
    "history": "ski.RentOrBuy(rent=1, buy=3, history={1: 1, 5: 2, 9: 1}, max_ratio=1.6)",
    "tcp": "ski.online.tcp(2, horizon=3, tails=['1.4:0.3'])",
    "endless": "ski.online.tcp(2, horizon='any')",
    **{
        f"{name}_solution": f"ski.solve({name}, exact=True)"
        for name in ("instance", "risky", "game", "server", "history", "tcp", "endless")
    },
    "mass_solution": "ski.solve(instance, lambda_prime='1/2', exact=True)",
    "sure_solution": "ski.solve(tcp.with_tails([]), deterministic=True)",
    "sure_endless_solution": "ski.solve(endless, deterministic=True)",
    "evaluation": "ski.evaluate([0.5, 0.5], instance)",
    "game_evaluation": "ski.evaluate([0.5, 0.5], game)",
    "server_evaluation": "ski.evaluate(server_solution, server)",
    "table_evaluation": "ski.evaluate(tcp_solution, tcp)",
    "function_evaluation": "ski.evaluate(ski.algorithms.lru, ski.online.paging(2, 3, horizon=3))",
    "cycle_evaluation": "ski.evaluate(ski.algorithms.lru, ski.online.paging(2, 3, horizon='any'))",
    "simulation": "ski.simulate(evaluation, runs=10, seed=1)",
    "certificate": "ski.certify(instance)",
    "endless_certificate": "ski.certify(endless)",
    "report": "ski.report(instance)",
    "verification": "ski.verify(ski.Instance(3))",
    "frontier": "ski.frontier(ski.Instance(4), 2, exact=True)",
    "tails": "ski.analyse_tails(instance)",
    "tradeoff": "ski.tradeoff(ski.games.forecast(4, {9: 1}))",
    "plan": "ski.plan(rent=1, buy=3, history=[*range(1, 60)], seed=1)",
    "impossible_plan": "ski.plan(rent=1, buy=3, tails=['1.1:0'], seed=1)",
    "limit": "ski.limit(['2:0.2'])",
    "sweep": "ski.sweep([instance])",
    "explanation": "ski.explain(ski.Instance(2))",
    "model": "ski.build_model(instance, backend='highs')",
    "own_solution": "model.add('late', model.f[0] <= 0) or model.solve(exact=True)",
    "lp": "ski.dual(ski.Instance(3, ['2:0.2']))",
    "lp_solution": "ski.solve(lp, exact=True)",
    "lp_report": "ski.report(lp)",
    "lp_certificate": "ski.certify(lp)",
    "lp_verification": "ski.verify(lp)",
    "indexed": "ski.families.balance()",
    "indexed_at": "indexed.at(n=3)",
    "dual_bound": "ski.bound(indexed_at, {'y': [1, 1]})",
    "family_bound": "ski.bound(indexed, {'y': 1}, sizes=[1, 2])",
    "lp_frontier": "ski.frontier(indexed_at, vary='y[1]')",
    "sheet": "ski.course.sheet(1, kind='lp')",
    "map": "ski.frontier(ski.Instance(4), [2, 3])",
    "map_certificate": "ski.certify(map)",
}


def held_objects():
    """Those that this release can make, by name."""
    held = {"ski": ski}
    for name, expression in HELD.items():
        with warnings.catch_warnings(action="ignore"), suppress(Exception):
            held[name] = eval(expression, held)
    return {name: value for name, value in held.items() if name != "__builtins__"}


def is_ours(thing):
    return getattr(thing, "__module__", "").startswith("lp_skirental")


def written(name, function):
    arguments, kinds = [], inspect.Parameter
    for one in inspect.signature(function).parameters.values():
        if one.kind is kinds.KEYWORD_ONLY and "*" not in arguments:
            arguments.append("*")
        if one.kind not in (kinds.VAR_POSITIONAL, kinds.VAR_KEYWORD):
            arguments.append(one.name + "=" * (one.default is not one.empty))
    return f"{name}({','.join(arguments)})"


def lines(held):
    todo, seen = [*held.items()], set()
    for path, thing in todo:  # the list grows as we go
        is_module = isinstance(thing, ModuleType)
        if isinstance(thing, tuple | list | dict) and not is_ours(type(thing)):
            first = f"[*{path}.values()][0]" if isinstance(thing, dict) else f"{path}[0]"
            todo += [(first, eval(first, dict(held)))] if thing else []
            continue
        if not (is_module or is_ours(type(thing))) or (type(thing) in seen and path not in held):
            continue
        seen |= set() if is_module else {type(thing)}
        members = []
        for name in thing.__all__ if is_module else (n for n in dir(thing) if n[0] != "_"):
            with warnings.catch_warnings(action="ignore"), suppress(Exception):
                value = getattr(thing, name)
                is_function = inspect.isroutine(value) or inspect.isclass(value)
                is_error = inspect.isclass(value) and issubclass(value, Exception)
                has_arguments = is_function and is_ours(value) and not is_error
                members.append(written(name, value) if has_arguments else name)
                todo += [] if is_function else [(f"{path}.{name}", value)]
        yield f"{path} | {' '.join(members)}\n"


if __name__ == "__main__":
    folder, held, saved = Path(sys.argv[1]), held_objects(), {}
    for name, value in held.items():
        with suppress(Exception):
            saved[name] = pickle.dumps(value), str(pickle.loads(pickle.dumps(value)))
    (folder / f"pickles-{ski.__version__}.pickle").write_bytes(pickle.dumps(saved))
    (folder / f"surface-{ski.__version__}.txt").write_text("".join(lines(held)), encoding="utf-8")
