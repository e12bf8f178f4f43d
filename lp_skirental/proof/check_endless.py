"""Check a certificate for inputs of every length.     Usage: python check_endless.py FILE [--json]

It needs checker.py beside it, and nothing else. It solves no LP.

Lag. lag(s, t) bounds what we pay extra to imitate, online and from state s, any run from state t.
The file gives it, and we check that it holds at the end of an input, and is kept by every step.

Offsets. Take the offline cost w of ending in each state. If w(s) + lag(s, t) <= w(t), then t can
be forgotten. Subtract the least w. The offline optimum of an input is then the sum of what was
subtracted, its rises, plus the best way to close. We compute the offsets of each node ourselves.

Upper bound. An algorithm is at a node, and has in mind a random state, which it imitates. If every
edge has  Φ + expected cost - λ · rise <= the next Φ,  then adding up along any input bounds its
expected cost by λ times the offline cost, plus what is left at the end.

Lower bound. An adversary walks on weighted edges, at random. Suppose that for every state s

    through · h(s) + gain  <=  stop · closing(s) + Σ weight · min over moves (cost + next h).

Add these up over the nodes. The h cancel but for the start's, so any algorithm pays at least the
gains and that h, while the offline optimum pays the weighted rises. Weights that only circulate
stand for long inputs, on which any constant fades.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache, total_ordering
from graphlib import CycleError, TopologicalSorter
from itertools import product
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING or __package__:
    from . import checker
else:
    import checker

Malformed, Refuted, plain = checker.Malformed, checker.Refuted, checker.plain
rational, signed, lines = checker.rational, checker.signed, checker.lines
Offsets = tuple[tuple[str, Any], ...]


@total_ordering
class Infinity:
    """Above every number, whatever is added. A float's infinity cannot meet a number past 1e308."""

    def __add__(self, other: Any) -> "Infinity":
        return self

    __radd__ = __sub__ = __add__

    def __lt__(self, other: Any) -> bool:
        return False


inf: Any = Infinity()


class Endless(checker.Machine):
    def __init__(self, file: dict[str, Any]) -> None:
        flags = [file.get(key) for key in ("additive", "deterministic")]
        if (file.get("horizon"), file.get("maximise"), *map(type, flags)) != (
            "any",
            False,
            bool,
            bool,
        ):
            raise Malformed(
                'it needs the horizon "any", costs, and flags "additive" and "deterministic"'
            )
        super().__init__(file | {"horizon": checker.MAX_STEPS})
        self.additive, self.deterministic = flags
        if self.additive and self.tails:
            raise Malformed("tails cannot go with an additive constant")
        self.states = checker.names(file, "states")
        rows = [
            checker.array({"lag": row}, "lag", len(self.states))
            for row in checker.array(file, "lag", len(self.states))
        ]
        cells = (inf if cell is None else signed(cell, "lag") for row in rows for cell in row)
        self.lag = dict(zip(product(self.states, repeat=2), cells, strict=True))
        self.options = {
            pair: list(self.moves(*pair).values()) for pair in product(self.states, self.requests)
        }
        if {self.start, *(after for moves in self.options.values() for _, after in moves)} - set(
            self.states
        ):
            raise Malformed('"states" must hold the start, and every state that a move leads to')
        self.imitating, self.step = cache(self._imitating), cache(self._step)
        self.require_lag()

    def close(self, state: str) -> Any:
        return self.closing.get(state, 0)

    def _imitating(self, s: str, request: str, t: str) -> Any:
        """The cost of serving the request from s, and behaving as if in t from then on."""
        return min(cost + self.lag[after, t] for cost, after in self.options[s, request])

    def require_lag(self) -> None:
        for (s, t), lag in self.lag.items():
            steps = ((r, *move) for r in self.requests for move in self.options[t, r])
            if lag < inf and (
                lag < self.close(s) - self.close(t)
                or any(self.imitating(s, r, after) - cost > lag for r, cost, after in steps)
            ):
                raise Refuted(f"the lag from {plain(s)} to {plain(t)} is too small")
            if (s == t and lag) or any(
                self.lag[s, via] + self.lag[via, t] < lag for via in self.states
            ):
                raise Refuted(
                    "the lag must be 0 from a state to itself, and have no shorter detour"
                )

    def _step(self, offsets: Offsets, request: str) -> tuple[Offsets, Any]:
        """The next offsets, and the rise."""
        reach = self.advance(dict(offsets), request)
        for t in self.states:
            if t in reach and any(
                s != t and w + self.lag[s, t] <= reach[t] for s, w in reach.items()
            ):
                del reach[t]
        rise = min(reach.values())
        return tuple((s, reach[s] - rise) for s in self.states if s in reach), rise

    def walk(self, edges: list[list[tuple[str, int]]]) -> list[Offsets]:
        """The offsets of each node, from its edges (request, next node). All ways must agree."""
        found: dict[int, Offsets] = {0: ((self.start, 0),)}
        todo = [0] if edges else []
        for node in todo:
            for request, target in edges[node]:
                if (
                    request not in self.requests
                    or type(target) is not int
                    or not 0 <= target < len(edges)
                ):
                    raise Malformed(f"node {node} has an edge with no request, or to no node")
                todo += [] if target in found else [target]
                after = self.step(found[node], request)[0]
                if found.setdefault(target, after) != after:
                    raise Refuted(f"two ways to node {target} leave different offline costs")
        if len(found) != len(edges):
            raise Malformed("there must be a node 0, and a way from it to every other")
        return [found[node] for node in range(len(edges))]


def part(node: Any, key: str, kind: type) -> Any:
    if not isinstance(node, dict) or not isinstance(node.get(key), kind):
        raise Malformed(f'a node needs "{key}"')
    return node[key]


def read_mix(machine: Endless, node: Any) -> list[tuple[str, list[Any], Any]]:
    """Each state in mind has a chance and, for each tail, a bound on  paid - γ · offline."""
    mix = []
    for state, excess, chance in lines(part(node, "mix", list), "mix", str, list, str):
        if state not in machine.states or len(excess) != len(machine.tails):
            raise Malformed("an entry of a mix needs a state, and a bound for each tail")
        mix.append(
            (
                state,
                [inf if e is None else signed(e, "mix") for e in excess],
                rational(chance, "mix"),
            )
        )
    if sum(chance for *_, chance in mix) != 1 or (machine.deterministic and len(mix) > 1):
        raise Refuted("a mix must sum to 1 and, for a deterministic algorithm, have one entry")
    return mix


def keeps_up(
    machine: Endless, before: Iterable[Any], cost: Any, rise: Any, after: Iterable[Any]
) -> bool:
    bounds = zip(machine.tails, before, after, strict=True)
    return cost < inf and all(old + cost - gamma * rise <= new for (gamma, _), old, new in bounds)


def constant_of(machine: Endless, nodes: list[Any], ratio: Fraction) -> Fraction:
    """The least C that the potential proves in  expected cost <= ratio · offline + C."""
    mixes = [read_mix(machine, node) for node in nodes]
    phi = [signed(part(node, "potential", str), "potential") for node in nodes]
    steps = [
        lines([part(node, "next", dict).get(r) for r in machine.requests], "next", int, list)
        for node in nodes
    ]
    offsets = machine.walk(
        [list(zip(machine.requests, (to for to, _ in step), strict=True)) for step in steps]
    )
    entering = [(machine.lag[machine.start, s], excess, p) for s, excess, p in mixes[0]]
    if not all(keeps_up(machine, [0] * len(excess), lag, 0, excess) for lag, excess, _ in entering):
        raise Refuted("the algorithm cannot begin with the mix of node 0")
    left = []
    for v, mix in enumerate(mixes):
        for request, (target, plan) in zip(machine.requests, steps[v], strict=True):
            rise = machine.step(offsets[v], request)[1]
            later = mixes[target]
            total = phi[v]
            out = [p for *_, p in mix]
            into = [p for *_, p in later]
            for i, j, share in lines(plan, "next", int, int, str):
                if not (0 <= i < len(mix) and 0 <= j < len(later)):
                    raise Malformed(f"a plan of node {v} names no entry of a mix")
                cost = machine.imitating(mix[i][0], request, later[j][0])
                p = rational(share, "next")
                if not keeps_up(machine, mix[i][1], cost, rise, later[j][1]):
                    raise Refuted(f"node {v} has a step on {plain(request)} that it cannot keep")
                out[i], into[j], total = out[i] - p, into[j] - p, total + p * cost
            if any(out) or any(into) or total - ratio * rise > phi[target]:
                raise Refuted(f"the potential, or the plan, fails at node {v} on {plain(request)}")
        best = machine.offline(dict(offsets[v]))
        left.append(phi[v] + sum(p * machine.close(s) for s, _, p in mix) - ratio * best)
        for c, (gamma, delta) in enumerate(machine.tails):
            bad = sum(p for s, excess, p in mix if excess[c] + machine.close(s) > gamma * best)
            checker.require_tail(Fraction(bad), delta, f"tail{c + 1} at node {v}")
    return Fraction(max(0, max(left) - phi[0] + sum(lag * p for lag, _, p in entering)))


def random_bound(machine: Endless, nodes: list[Any]) -> Fraction:
    edges = [
        [
            (r, to, rational(y, "next"))
            for r, to, y in lines(part(node, "next", list), "next", str, int, str)
        ]
        for node in nodes
    ]
    offsets = machine.walk([[edge[:2] for edge in out] for out in edges])
    stops = [rational(part(node, "stop", str), "stop") for node in nodes]
    h = [
        {s: signed(value, "values") for s, value in part(node, "values", dict).items()}
        for node in nodes
    ]
    if machine.start not in h[0] or any(
        set(values) - set(machine.states) or not values for values in h
    ):
        raise Malformed('"values" must be about states, and begin with the start')
    through = [stop + sum(y for *_, y in out) for stop, out in zip(stops, edges, strict=True)]
    begins = through.copy()
    ours = best = Fraction(0)
    for v, out in enumerate(edges):
        gains = []
        for s, value in h[v].items():
            gains.append(stops[v] * machine.close(s) - through[v] * value)
            for request, target, y in out:
                if any(after not in h[target] for _, after in machine.options[s, request]):
                    raise Refuted(f"node {target} has no value for a state that can come there")
                gains[-1] += y * min(
                    cost + h[target][after] for cost, after in machine.options[s, request]
                )
        ours = ours + min(gains)
        best = best + stops[v] * machine.offline(dict(offsets[v]))
        for request, target, y in out:
            begins[target] -= y
            best += y * machine.step(offsets[v], request)[1]
    if any(begins[1:]) or (machine.additive and any(stops)):
        raise Refuted("the adversary's weights must balance and, up to a constant, never stop")
    return (ours + begins[0] * h[0][machine.start]) / best if best else Fraction(1)


def require_forcing(machine: Endless, nodes: list[Any], bound: Fraction) -> None:
    """This adversary sees each move. A node's value is at most the sum of cost - bound · rise that
    is still to come. So the ratio is at least the bound, if only somebody pays."""
    asked: list[Any] = [node.get("request") if isinstance(node, dict) else None for node in nodes]
    afters = [part(node, "next", dict) for node in nodes]
    offsets = machine.walk(
        [[(r, to) for to in after.values()] for r, after in zip(asked, afters, strict=True)]
    )
    value = [signed(part(node, "value", str), "value") for node in nodes]
    idle: dict[tuple[int, str], set[tuple[int, str]]] = {(0, machine.start): set()}
    todo = list(idle)
    for v, s in todo:
        best = machine.offline(dict(offsets[v]))
        request = asked[v]
        if request is None:
            if machine.additive or machine.close(s) - bound * best < value[v]:
                raise Refuted(f"the adversary gains too little by stopping at node {v}")
            continue
        if request not in machine.requests:
            raise Malformed(f"node {v} asks for no request")
        rise = machine.step(offsets[v], request)[1]
        for cost, after in machine.options[s, request]:
            if after not in afters[v] or cost - bound * rise + value[afters[v][after]] < value[v]:
                raise Refuted(f"the adversary has no good answer at node {v} to {plain(after)}")
            place = (afters[v][after], after)
            if place not in idle:
                todo.append(place)
            idle.setdefault(place, set())
            idle[v, s] |= set() if cost or rise else {place}
    try:
        order = list(TopologicalSorter(idle).static_order())
    except CycleError:
        raise Refuted("the algorithm can keep the adversary in a cycle where nobody pays") from None
    void = {
        (v, s)
        for v, s in idle
        if asked[v] is None and not machine.close(s) + machine.offline(dict(offsets[v]))
    }
    for place in order:
        void |= {place} if idle[place] & void else set()
    if not machine.additive and (value[0] < 0 or (0, machine.start) in void):
        raise Refuted("the adversary does not reach the bound from the start")


def check_endless(file: dict[str, Any]) -> checker.Verdict:
    machine = Endless(file)
    lower = Fraction(1)
    upper = None
    who = "deterministic" if machine.deterministic else "randomised"
    name = f"a state machine of costs, on inputs of every length, {who}"
    name += ", up to a constant" if machine.additive else ", strict"
    about = checker.Question(name, machine.tails, [], machine.listing())
    quantity = "OPT"
    if file.get("algorithm") is None and file.get("ratio") is not None:
        raise Malformed('"ratio" would have no effect without an algorithm')
    is_forced = machine.deterministic and file.get("adversary") is not None
    says_nothing = (None, "1") if machine.deterministic else (None,)  # no ratio is below 1
    if not is_forced and file.get("bound") not in says_nothing:
        raise Malformed('"bound" would have no effect without a deterministic adversary')
    is_infeasible = False
    if file.get("algorithm") is not None:
        upper = max(lower, Fraction(rational(file.get("ratio"), "ratio")))
        constant = constant_of(machine, checker.array(file, "algorithm"), upper)
        if constant and not machine.additive:
            raise Refuted("the potential leaves a constant, but the ratio is to be strict")
        quantity += f" (with the constant {checker.text(constant)})" if machine.additive else ""
    if is_forced:
        bound = Fraction(rational(file.get("bound"), "bound"))
        require_forcing(machine, checker.array(file, "adversary"), bound)
        lower = max(lower, bound)
        is_infeasible = any(delta < 1 and gamma < lower for gamma, delta in machine.tails)
    elif file.get("adversary") is not None:
        lower = max(lower, random_bound(machine, checker.array(file, "adversary")))
    finite = file.get("finite")
    if finite is not None:
        if machine.additive or not isinstance(finite, dict):
            raise Malformed('"finite" is a proof at a horizon, and bounds only the strict ratio')
        same = {key: file.get(key) for key in (*checker.MACHINE_KEYS, "tails")}
        own = {key: finite.get(key) for key in ("horizon", "adversary", "algorithm")}
        short = checker.check_online(same | own | {"format": checker.ONLINE})
        is_infeasible = is_infeasible or short.lower is None
        lower = max(lower, short.lower or lower)
    if is_infeasible:
        return checker.Verdict("infeasible", None, None, quantity, str(about))
    return checker.verdict(lower, upper, quantity, about)


if __name__ == "__main__":
    checker.KINDS[checker.ENDLESS] = check_endless
    checker.main()
