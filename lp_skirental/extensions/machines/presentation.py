"""A state machine and its algorithm, in words and as a tree."""

from collections import defaultdict
from fractions import Fraction
from typing import Literal

from ...core.errors import InputError
from ...core.rationals import decimal_text
from ...core.words import names, number
from ...problems.optimum import Optimum, require_optimal
from ...problems.presentation import Box, Decision, Presentation
from .algorithm import Rule, from_flows, mix
from .base import StateMachine
from .problem import Online

ONE_AT_A_TIME = (
    "The input is a sequence of requests, and we must serve each before we see the next."
)


class MachinePresentation(Presentation):
    problem: Online
    is_listed = True

    @property
    def story(self) -> str:
        return f"{ONE_AT_A_TIME} {self.picking('input $x$')}"

    @property
    def picked_by(self) -> Literal["adversary", "prior", "draws"]:
        return "draws" if self.problem.draws else super().picked_by

    def introduction(self) -> list[str]:
        machine = self.problem.machine
        state, request = self._first_choice()
        verb = "gains" if self.problem.maximise else "costs"
        moves = [
            f'"{move.name}", which {verb} {number(Fraction(move.cost))} and leads to state '
            f"{machine.states[move.next]}"
            for move in machine.moves(state, request)[:4]
        ]
        # A saved machine also holds states that lie beyond its horizon.
        reached = sorted({s for one in self.problem.situations.all for s in one.reach})
        states = names([machine.states[s] for s in reached])
        paragraphs = [
            f"A request is what arrives in one step: here, one of {names(machine.requests)}. A "
            f"state is what the past has left us with: here, one of {states}. We "
            f"begin in state {machine.states[0]}, and serve each request by a move. For example, "
            f"the request {machine.requests[request]} in state {machine.states[state]} can be "
            f"served by {', or by '.join(moves)}."
        ]
        for step, chances in enumerate(self.problem.draws or (), 1):
            said = (f"{machine.requests[r]} with probability {p}" for r, p in chances.items())
            paragraphs.append(f"Request {step} is {', or '.join(said)}.")
        return paragraphs

    def _first_choice(self) -> tuple[int, int]:
        """A state and a request, with several moves if any have."""
        table = self.problem.machine.table
        return next((place for place, moves in table.items() if len(moves) > 1), next(iter(table)))

    @property
    def key_to_decisions(self) -> str:
        machine = self.problem.machine
        longer = (p for p, _ in self.problem.situations.inputs() if len(p) == 2)
        example = machine.text(next(longer, (0,)))
        return (
            f'How to read a situation: "after {example}" lists the requests so far, and we must '
            "now serve the last of them. The state is the one that we are in before we do. "
            '"Paid 5+" means that this run has paid 5 or more, but less than the next amount '
            "listed for that state; a tail constraint can make that matter. Situations with no "
            "choice are left out, and so are those that this algorithm never reaches."
        ) + self._idle()

    def _idle(self) -> str:
        """What becomes of idle requests, with the first example that the machine has."""
        machine, horizon = self.problem.machine, self.problem.horizon
        for before, here in self.problem.situations.inputs() if self.problem.skips_idle else ():
            idle = [r for r in range(len(machine.requests)) if r not in here.after]
            if idle and here.after and len(before) + 2 <= horizon:
                then = next(iter(here.after))
                return (
                    " Idle requests, which cost nothing and change nothing, are skipped: for "
                    f'"{machine.text((*before, idle[0], then))}", read '
                    f'"{machine.text((*before, then))}".'
                )
        return ""

    def facts(self) -> list[tuple[str, str]]:
        return [*super().facts(), *machine_facts(self.problem)]

    def same_as(self, scenario: str) -> str | None:
        """The input without its idle requests. If it is free offline, it has no ratio."""
        machine = self.problem.machine
        here = self.problem.situations.root
        kept: list[int] = []
        try:
            requests = machine.input(scenario)
        except InputError:
            return scenario
        if len(requests) > self.problem.horizon or self.problem.draws:
            return scenario
        for request in requests:
            if request in here.after:
                here, kept = here.after[request], [*kept, request]
        return machine.text(tuple(kept)) if here.offline else None

    def decisions(self, solution: Optimum) -> list[Decision]:
        found = []
        for requests, rules in self._rules(solution).items():
            for rule, state in zip(rules, _states(rules), strict=True):
                found.append(Decision(f"after {requests}, in {state}", list(rule.moves.items())))
        return found

    def _rules(self, solution: Optimum) -> dict[str, list[Rule]]:
        require_optimal(solution, "algorithm")
        by_input = defaultdict(list)
        for rule in from_flows(self.problem.flow, solution.f, self.problem.horizon).rules:
            by_input[rule.input].append(rule)
        return by_input

    def tree(self, solution: Optimum) -> dict[tuple[str, ...], Box]:
        """Branches with no choice are left out."""
        flow = self.problem.flow
        machine = self.problem.machine
        by_input = self._rules(solution)
        rules = {p: by_input[machine.text(p)] for p in flow.nodes if machine.text(p) in by_input}
        inputs = sorted({p[:length] for p in rules for length in range(len(p) + 1)} | {()})
        return {
            tuple(machine.requests[r] for r in p): Box(
                _lines(rules.get(p, [])) or ["no choice" if p else "start"],
                any(len(rule.moves) > 1 for rule in rules.get(p, [])),
            )
            for p in inputs
        }


def _states(rules: list[Rule]) -> list[str]:
    """The state of each rule for one input, with the amount paid where that tells two apart."""
    states = [rule.state for rule in rules]
    paid = [f", paid {decimal_text(r.paid)}+" if states.count(r.state) > 1 else "" for r in rules]
    return [f"state {state}{amount}" for state, amount in zip(states, paid, strict=True)]


def _lines(rules: list[Rule]) -> list[str]:
    return [f"{state}: {mix(rule)}" for rule, state in zip(rules, _states(rules), strict=True)]


def machine_facts(problem: StateMachine) -> list[tuple[str, str]]:
    machine = problem.machine
    predicted = list((problem.predicted or {}).items())[:8]
    return [
        ("states", names(machine.states)),
        ("requests", names(machine.requests)),
        *(
            ("predicted", f"{machine.text(p)}, with the probability {number(q)}")
            for p, q in predicted
        ),
    ]
