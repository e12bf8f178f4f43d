"""An algorithm for a state machine: a tree of inputs or, for every length, two automata."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from ..core.errors import LimitError, notice
from ..problems.presentation import Box, Diagram, Presentation
from ..problems.solution import Solution
from ..problems.solving import optimum_of
from ..problems.subjects import as_problem, is_about_ratios
from .canvas import titled
from .graphs import Placed, draw_graphs, lay_out

Input = tuple[str, ...]

_MOST_LINES, _MOST_BOXES = 130, 24
_WIDEST_LINE = 36
_TREE_KEY = (
    "Key. Follow the arrows from the start. Each orange word is a request. The box after it says "
    "how to serve that request from each state, with the chance of each move in brackets. A blue "
    'box chooses at random. "Paid 6+" would mean that the line applies once we have paid 6 or '
    "more. Branches with no choice are left out, and those that go on alike may be joined."
)
_AUTOMATA_KEY = (
    "Key. Each box is a node, and the blue one is the start. Each arrow is a request, in orange. "
    "Numbers in brackets are probabilities. An algorithm's box shows its potential Φ, the state "
    "that it has in mind, and the free requests, which cost nothing and lead back to it. Its "
    "arrows show our expected cost, then the rise of the offline cost."
)


def plot_tree(solution: Solution) -> Figure:
    """Draw the algorithm for a state machine. An edge is a request, and the box after it says how
    each state that can occur serves it. A box is blue where the algorithm chooses at random.

    For inputs of every length, draw the algorithm and the adversary as automata.

    Args:
        solution: The solution of an `Online`.

    Returns:
        A Matplotlib Figure.

    Raises:
        InputError: It is no state machine.
        LimitError: The tree is too large to read.

    >>> import lp_skirental as ski
    >>> figure = ski.plots.plot_tree(ski.solve(ski.online.tcp(2, horizon=3)))
    >>> ski.plots.save_figure(figure, "picture.png")
    """
    if not is_about_ratios(solution):
        as_problem(solution, "tree")  # it refuses, and says why
    solution = optimum_of(solution, "tree")
    problem = solution.instance
    diagrams = Presentation.of(problem).diagrams(solution)
    if diagrams:
        return titled(_draw_automata(diagrams), str(problem))
    tree = Presentation.of(problem).tree(solution)
    inner = {p[:-1] for p in tree}
    if sum(len(box.lines) + 0.9 for p, box in tree.items() if p not in inner) > _MOST_LINES:
        raise LimitError("this algorithm is too large to draw; use a shorter horizon, or its table")
    placed = _laid_out(tree, joined=False)
    if placed.fit < 0.8:
        placed = max(placed, _laid_out(tree, joined=True), key=lambda one: one.fit)
    figure = draw_graphs([placed], _TREE_KEY, on_one_slide=True)
    return titled(figure, f"{problem}: OPT = {float(solution.opt):.6f}")


def _laid_out(tree: dict[Input, Box], *, joined: bool) -> Placed:
    """If `joined`, inputs that go on alike share their boxes."""
    numbers: dict[object, int] = {}
    boxes: list[Box] = []
    arrows: list[tuple[int, int, str]] = []
    following: dict[Input, list[tuple[str, int]]] = {p: [] for p in tree}
    for p, box in reversed(tree.items()):
        key = (tuple(box.lines), tuple(following[p])) if joined else p
        if key not in numbers:
            numbers[key] = len(boxes)
            boxes.append(box)
            arrows += [(numbers[key], target, request) for request, target in following[p]]
        if p:
            following[p[:-1]].insert(0, (p[-1], numbers[key]))
    last = len(boxes) - 1  # Graphviz keeps the order of the boxes, so we count from the start
    turned = [(last - source, last - target, request) for source, target, request in arrows]
    diagram = Diagram("", list(map(_narrow, reversed(boxes))), sorted(turned))
    return lay_out(diagram, {last - node for node, box in enumerate(boxes) if box.is_random})


def _narrow(box: Box) -> list[str]:
    """A long line is broken between its moves."""
    broken = (
        line.replace("), ", "),\n") if len(line) > _WIDEST_LINE else line for line in box.lines
    )
    return list(broken)


def _draw_automata(diagrams: Sequence[Diagram]) -> Figure:
    """One that is too large is left out."""
    small = [diagram for diagram in diagrams if len(diagram.boxes) <= _MOST_BOXES]
    if not small:
        raise LimitError(
            f"an automaton of over {_MOST_BOXES} nodes is too large to draw; use its table"
        )
    for diagram in (one for one in diagrams if one not in small):
        notice(f"{diagram.title.partition(':')[0].lower()} is too large to draw, and was left out")
    return draw_graphs(
        [lay_out(diagram, {0}) for diagram in small], _AUTOMATA_KEY, on_one_slide=False
    )
