"""A state machine and its algorithm, in words and as a tree."""

from collections import defaultdict

from ...core.errors import InputError
from ...core.rationals import decimal_text
from ...core.words import names, number
from ...problems.optimum import Optimum, require_optimal
from ...problems.presentation import Box, Decision, Presentation
from .algorithm import Rule, from_flows, mix
from .base import StateMachine
from .problem import Online


class MachinePresentation(Presentation):
    problem: Online
    is_listed = True
    story = (
        "The adversary picks the input $x$, which is a sequence of requests. We must serve each "
        "request before we see the next."
    )

    key_to_decisions = (
        'How to read a situation: "after 1 0" lists the requests so far, and we must now serve the '
        'last of them. "In state 1" is the state that we are in before we do. "Paid 5+" means that '
        "this run has paid 5 or more, but less than the next amount listed for that state; a tail "
        "can make that matter. Situations with no choice, or that never arise, are left out."
    )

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
