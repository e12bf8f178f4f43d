"""The graph of offsets, unfolded so that a node also remembers the last few requests."""

from functools import cache
from typing import NamedTuple

from ...core.budgets import spend
from .offsets import Graph


class Branch(NamedTuple):
    source: int
    request: int
    target: int
    rise: int


class Forest:
    """A path ends at a root: offsets with one state left, or any offsets at the `depth`. Node 0
    is the start. A free request has no edge, as it leaves us at the same node."""

    def __init__(
        self, graph: Graph, depth: int, most: int, *, apart: bool = False, homes: bool = False
    ) -> None:
        """With `apart`, no edge leads back to the start. With `homes`, offsets whose free requests
        have a home are roots too. It stops growing past `most` edges."""

        @cache
        def ends_a_path(v: int) -> bool:
            has_home = homes and graph.home((*graph.free_requests(v),)) is not None
            return has_home or len(graph.offsets[v]) == 1

        self.graph = graph
        self.edges: list[Branch] = []
        self.offsets, depths = [0], [0]
        roots = {} if apart else {0: 0}
        self.is_cut = False
        """Whether a greater depth would give more nodes."""
        for node, v in enumerate(self.offsets):  # the list grows as we go
            spend(2 * len(graph.requests))
            for r, (after, rise) in enumerate(graph.steps[v]):
                if (after, rise) == (v, 0):
                    continue
                is_end = ends_a_path(after)
                is_deep = depths[node] + 1 >= depth
                self.is_cut |= is_deep and not is_end
                target = len(self.offsets)
                if is_end or is_deep:
                    target = roots.setdefault(after, target)
                if target == len(self.offsets):
                    self.offsets.append(after)
                    depths.append(0 if is_end or is_deep else depths[node] + 1)
                self.edges.append(Branch(node, r, target, rise))
            if len(self.edges) > most:
                break
        self.is_root = [not steps for steps in depths]
        self.free = [graph.free_requests(v) for v in self.offsets]
        self.leaving: list[list[int]] = [[] for _ in self.offsets]
        for e, edge in enumerate(self.edges):
            self.leaving[edge.source].append(e)
