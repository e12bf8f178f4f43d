"""How a kind of problem reads, and what its pictures show."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple, Protocol

from ..core.companions import Companion
from ..core.document import Block, Document, Table
from ..core.errors import InputError
from ..core.rationals import Array, Value
from ..core.tails import Tail
from ..core.words import Data
from .base import Problem
from .optimum import Optimum
from .question import Question


class Section(Protocol):
    """A part of a report that belongs to one kind."""

    def describe(self) -> Document: ...
    def as_json(self) -> Data: ...
    @property
    def verdict(self) -> tuple[str, str]: ...


class Box(NamedTuple):
    """A node of a diagram. It is marked where a coin is tossed."""

    lines: list[str]
    is_random: bool = False


class Decision(NamedTuple):
    """A place where an algorithm chooses, and the chance of each move once it is there."""

    situation: str
    moves: list[tuple[str, Value]]


class Diagram(NamedTuple):
    """A small automaton. Each arrow is (from, to, label)."""

    title: str
    boxes: list[list[str]]
    arrows: list[tuple[int, int, str]]


class QuestionPresentation(Companion):
    """The wording of any question."""

    job = "presentation"

    def __init__(self, problem: Question) -> None:
        self.owner = self.problem = problem

    def facts(self) -> list[tuple[str, str]]:
        """What a result says of its problem, as labels and values."""
        return [("instance", str(self.problem))]

    def further_facts(self) -> list[Block]:
        """All but the first, for a result that has named its problem already."""
        facts = self.facts()[1:]
        return [Table(None, facts)] if facts else []

    def own_report(self, solution: Any, ranges: Sequence[str] | None = None) -> Any:
        """The report, where it is not the usual one on ratio constraints and tails."""
        return None

    def own_proof(self) -> list[Block]:
        """The proof written out, where it is not the usual one by the LP's dual."""
        return []

    def on_a_sheet(self) -> list[Block]:
        """The problem as a student gets it, where that is not its usual description."""
        return []

    def latex(self) -> str:
        """The problem itself, for a paper."""
        raise InputError("only an LP with indices is exported as .tex; for this, use explain")


class Presentation(QuestionPresentation):
    """The wording and the pictures of one problem. Every member has a default. A kind that wants
    its own declares a subclass, as in `class Words(Presentation, of=Coins)`.

    Args:
        problem: The problem to present. `Presentation.of(problem)` picks the subclass for its kind.

    >>> import lp_skirental as ski
    >>> ski.Presentation.of(ski.Instance(10)).facts()
    [('instance', 'n = 10, no tails')]
    """

    problem: Problem

    @property
    def title(self) -> str:
        """What the problem is, without its tail constraints."""
        return str(self.problem.with_tails([])).replace(", no tails", "")

    @property
    def story(self) -> str:
        """How a written-out proof introduces f and the ratio."""
        choice, scenario = (axis.noun for axis in self.problem.axes)
        return f"We make {choice} $t$ with probability $f_t$. {self.picking(f'{scenario} $x$')}"

    def introduction(self) -> list[str]:
        """What a page says besides the `story`, in plain paragraphs that may hold users' names."""
        return []

    @property
    def picked_by(self) -> Literal["adversary", "prior", "draws"]:
        """Where the scenario comes from."""
        return "adversary" if self.problem.prior is None else "prior"

    def picking(self, scenario: str) -> str:
        """A sentence that says so."""
        if self.picked_by == "adversary":
            return f"The adversary picks the {scenario}."
        return f"The {scenario} is drawn at random, with known probabilities."

    @property
    def beyond(self) -> str:
        """How a bad ratio compares with γ."""
        return ">" if self.problem.sense > 0 else "<"

    @property
    def usual_gamma(self) -> Fraction:
        """Off by a factor of 2."""
        return Fraction(2) ** self.problem.sense

    def gamma_range(self) -> tuple[float, float]:
        """Where a picture looks for γ."""
        return (1, 3) if self.problem.sense > 0 else (0.25, 1)

    @property
    def is_by_day(self) -> bool:
        """Whether choices and scenarios are the same days, and so can share a column or an axis."""
        choices, scenarios = self.problem.axes
        return choices.ordered and choices == scenarios

    @property
    def is_listed(self) -> bool:
        """Whether pictures should list choices and scenarios by name, and not lay them on a line.
        Names such as "day 1", "day 2" and "never" do lie on a line."""
        names = (name for axis in self.problem.axes if axis.names for name in list(axis.names)[:-1])
        return not all(re.fullmatch(r"([a-z]+ )?\d+", name) for name in names)

    @property
    def goal(self) -> str:
        """What OPT is the best of, where that is not the worst expected ratio."""
        return "ratio under the prior"

    def row_names(self) -> list[str]:
        """The ratio constraint, each tail, and any constraints of the kind's own. The last is for
        no constraint."""
        return ["ratio", *(f"tail{c}" for c in range(1, len(self.problem.tails) + 1)), "none"]

    def same_as(self, scenario: str) -> str | None:
        """The name of the listed scenario that this one amounts to. None if it needs no
        constraint."""
        return scenario

    def tail_curve(self) -> Sequence[Tail]:
        """The points of a bound on P[ratio > γ] for every γ, if there is one."""
        return ()

    def miniature(self, size: int) -> Problem:
        """Much the same problem at no more than this size, where a kind has one."""
        return self.problem

    def why_infeasible(self) -> list[str]:
        return []

    def notes(self) -> list[str]:
        """What a report should say about the paper's assumptions."""
        return ["The paper's characterisation is about ski rental. This problem need not obey it."]

    def sections(self, solution: Optimum) -> dict[str, Section]:
        """The kind's own parts of a report."""
        return {}

    def baselines(self, gamma: Fraction) -> dict[str, Array]:
        """Known curves of points (δ, ratio), to draw beside a frontier."""
        return {}

    def allowances(self, solution: Optimum) -> Array | None:
        """For a greedy: how large each constraint of day t lets f_t be, given the days before
        it."""
        return None

    def decisions(self, solution: Optimum) -> list[Decision] | None:
        """The policy as a reader needs it, where f is not simply the chance of each choice."""
        return None

    @property
    def key_to_decisions(self) -> str:
        """How to read the situations of `decisions`."""
        return ""

    def tree(self, solution: Optimum) -> dict[tuple[str, ...], Box]:
        """The algorithm, as a box for each input so far."""
        raise InputError("a tree shows the solution of a state machine; here, use plot_solution")

    def diagrams(self, solution: Optimum) -> list[Diagram]:
        """Where the answer is a pair of automata, and not a policy or a tree."""
        return []
