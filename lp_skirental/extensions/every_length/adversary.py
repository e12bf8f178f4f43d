"""An adversary that draws inputs from a weighted automaton, and so proves a lower bound."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ...core.document import Displayable, Document, Table
from ...core.rationals import fraction_text, to_seed, to_whole
from ...core.words import Data, counted, number, table_rows
from .offsets import Graph


class Place(NamedTuple):
    """A node. Its weights say how often it is left by each edge, or ends the input."""

    edges: list[tuple[int, int, Fraction]]
    """Each a request, the next node and a weight."""
    stop: Fraction
    values: dict[int, Fraction]
    """For each state that an algorithm can be in here, what the future costs it, up to a shift."""


@dataclass(frozen=True, eq=False, repr=False)
class Automaton(Displayable):
    """No algorithm has a ratio below `bound` on its inputs. None stands for no finite ratio."""

    graph: Graph
    nodes: Sequence[Place]
    bound: Fraction | None

    def __repr__(self) -> str:
        return f"<Adversary with {counted(len(self.nodes), 'node')}>"

    def sample(self, length: int = 20, *, seed: int | None = None) -> list[str]:
        """A hard input, of at most this many requests. The same seed gives the same input."""
        coins = random.Random(to_seed(seed))
        node = 0
        requests: list[str] = []
        length = to_whole(length, "the length")
        while len(requests) < length and self.nodes[node].edges:
            place = self.nodes[node]
            weights = [float(weight) for *_, weight in place.edges]
            if not any(weights) and not place.stop:  # on the way to where the weights are
                weights = [1.0] * len(weights)
            [edge] = coins.choices([*place.edges, None], [*weights, float(place.stop)])
            if edge is None:
                break
            requests.append(self.graph.machine.requests[edge[0]])
            node = edge[1]
        return requests

    def choices(self, node: int) -> list[tuple[str, int | None]]:
        """What it may do there, in words, and the next node."""
        edges, stop, _ = self.nodes[node]
        options = [(self.graph.machine.requests[r], target, weight) for r, target, weight in edges]
        whole = stop + sum(weight for *_, weight in options)
        return [
            (
                name
                if weight in (whole, 0)
                else f"{name} ({number(weight / whole, 3, longest=9)})",
                target,
            )
            for name, target, weight in [*options, *([("stop", None, stop)] if stop else [])]
        ]

    def describe(self) -> Document:
        def show(node: int) -> tuple[str, str]:
            said = (text if to is None else f"{text} → {to}" for text, to in self.choices(node))
            return str(node), ", ".join(said)

        rows = table_rows(range(len(self.nodes)), show, 16)
        return Document([Table(("node", "request (chance) → next node"), rows)])

    def as_json(self) -> list[Data]:
        """As a certificate holds it."""
        requests, name = self.graph.machine.requests, self.graph.name
        return [
            {
                "next": [
                    [requests[r], target, fraction_text(weight)] for r, target, weight in edges
                ],
                "stop": fraction_text(stop),
                "values": {name(s): fraction_text(value) for s, value in values.items()},
            }
            for edges, stop, values in self.nodes
        ]
