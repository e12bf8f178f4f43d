"""The small graphs on which we look for an input that breaks a student's update."""

import random
from collections.abc import Iterator
from itertools import combinations, permutations

COSTS = (9, 1, 4, 1, 5, 2)
_RANDOM_GRAPHS = 150

Edges = list[tuple[int, int]]


def edge_lists() -> Iterator[Edges]:
    """In the order of arrival. Simple ones come first, so that a counterexample is easy to read."""
    vertices = range(len(COSTS))
    edges = list(combinations(vertices, 2))
    yield from ([edge] for edge in edges)
    for centre in vertices:
        leaves = sorted((v for v in vertices if v != centre), key=COSTS.__getitem__)
        yield [(centre, leaf) for leaf in leaves]
        yield [(centre, leaf) for leaf in reversed(leaves)]
    for a, b, c, d in permutations(vertices, 4):
        if b < c and a < d:
            yield [(b, c), (a, b), (c, d)]  # a path, with its middle edge first
    pick = random.Random(10)
    for _ in range(_RANDOM_GRAPHS):
        yield pick.sample(edges, pick.randint(2, len(edges)))


def as_rows(edges: Edges) -> list[list[int]]:
    return [[int(v in edge) for v in range(len(COSTS))] for edge in edges]
