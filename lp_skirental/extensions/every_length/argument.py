"""The proof by a potential function, written out for a student."""

from collections.abc import Iterator
from fractions import Fraction

from ...core.document import Block, Heading, Prose, Table, math
from ...core.words import number, table_rows
from .memory import FiniteMemory
from .problem import EveryLength
from .search import Bounds

_MOST_ROWS = 60


def _shown(value: Fraction) -> str:
    return math(number(value, 8, longest=17))


def argument(problem: EveryLength, found: Bounds) -> Iterator[Block]:
    yield f"Take {problem}."
    if found.algorithm:
        yield from _upper(found.algorithm, additive=problem.additive)
        if problem.tails:
            yield (
                "For the tails, each state in mind also carries a bound on what the run has paid "
                "above γ times the offline cost. The certificate holds those bounds."
            )
    else:
        yield "No algorithm for every length was found."
    yield Heading("The adversary: a lower bound")
    if found.is_infeasible:
        yield "No algorithm meets the tails. The certificate holds the reason."
        return
    if found.adversary and found.adversary.bound == found.lower:
        yield (
            "This adversary starts at node 0. Working back from each node, we can bound what is "
            "still to be paid in each state, by any algorithm. The certificate holds those values."
        )
        yield from found.adversary.describe().blocks
    elif found.finite:
        yield f"An algorithm for every length also serves {found.finite.instance}."
    ending = "The two bounds meet." if found.is_settled else "The two bounds do not meet."
    yield Prose(f"No algorithm has a ratio below {_shown(found.lower)}. {ending}")


def _upper(algorithm: FiniteMemory, *, additive: bool) -> Iterator[Block]:
    graph, phi, ratio = algorithm.graph, algorithm.potential, algorithm.ratio
    nodes = range(len(phi))
    yield Heading("The algorithm, and its potential")
    yield Prose(
        "The algorithm remembers only which node it is at. A node knows the work function, less "
        "its minimum: for each state, what ending there costs offline, above the least such "
        "cost. A state that can no longer matter is left out. At each node the algorithm has a "
        "random state in mind, and makes the moves that imitate it. Each node also has a number "
        "$Φ$, its potential."
    )
    rows = table_rows(
        nodes,
        lambda v: (
            str(v),
            graph.text(algorithm.nodes[v].offsets),
            algorithm.mix_text(v),
            _shown(phi[v]),
        ),
        _MOST_ROWS,
    )
    yield Table(("node", "work function", "state in mind", math("Φ")), rows)
    yield Heading("One inequality for each edge")
    yield Prose(
        f"Put $λ$ = {_shown(ratio)}. We claim that, on coming to a node, our expected cost is at "
        "most $λ$ times the least offline cost, plus that node's $Φ$. It holds at the start. A "
        "request adds our cost to one side, and $λ$ times the rise of the offline cost to the "
        "other. So the claim still holds if $Φ + cost - λ · rise$ is at most the next $Φ$, and "
        "every line below shows that it is."
    )

    def edge(place: tuple[int, int]) -> list[str]:
        node, r = place
        target = algorithm.nodes[node].after[r][0]
        cost, rise = algorithm.cost(node, r), algorithm.rise(node, r)
        sides = phi[node], cost, rise, phi[node] + cost - ratio * rise, phi[target]
        return [f"{node} to {target}", graph.machine.requests[r], *map(_shown, sides)]

    header = ("edge", "request", math("Φ"), "cost", "rise", "the sum", Prose("next $Φ$"))
    yield Table(
        header, table_rows([(v, r) for v in nodes for r in graph.requests], edge, _MOST_ROWS)
    )
    yield Heading("When the input ends")

    def end(node: int) -> list[str]:
        ours, best = algorithm.ending(node)
        return [str(node), *map(_shown, (phi[node], ours, best, phi[node] + ours - ratio * best))]

    yield Prose("Both sides then pay their closing costs. What is left is $Φ + ours - λ · theirs$.")
    yield Table(("node", math("Φ"), "ours", "theirs", "left"), table_rows(nodes, end, _MOST_ROWS))
    plus = f", plus {_shown(algorithm.constant)}" if additive else ""
    yield Prose(
        f"None is above {_shown(algorithm.constant)}. So on every input, of any length, our "
        f"expected cost is at most $λ$ times the offline cost{plus}."
    )
