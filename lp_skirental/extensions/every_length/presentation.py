"""The answer for inputs of every length, as a written proof and as two automata."""

from fractions import Fraction

from ...core.document import Block
from ...core.words import number
from ...problems.optimum import Optimum
from ...problems.presentation import Diagram, Presentation
from ..machines.presentation import ONE_AT_A_TIME, machine_facts
from .adversary import Automaton
from .argument import argument
from .memory import FiniteMemory
from .problem import EveryLength
from .solver import EndlessSolver
from .without_coins import Opponent


class EndlessPresentation(Presentation):
    problem: EveryLength  # type: ignore[assignment]
    is_listed, is_by_day = True, False

    @property
    def story(self) -> str:
        return f"{ONE_AT_A_TIME} {self.picking('input $x$')}"

    def facts(self) -> list[tuple[str, str]]:
        return [*super().facts(), *machine_facts(self.problem)]

    def own_proof(self) -> list[Block]:
        return list(argument(self.problem, EndlessSolver.of(self.problem).bounds))

    def diagrams(self, solution: Optimum) -> list[Diagram]:
        found = EndlessSolver.of(self.problem).bounds
        algorithm = [_algorithm(found.algorithm)] if found.algorithm else []
        return algorithm + ([_adversary(found.adversary)] if found.adversary else [])


def _short(value: Fraction) -> str:
    return number(value, 4, longest=9)


def _algorithm(algorithm: FiniteMemory) -> Diagram:
    boxes, arrows = [], []
    for v, node in enumerate(algorithm.nodes):
        free = []
        for r, request in enumerate(algorithm.graph.machine.requests):
            target = node.after[r][0]
            cost = algorithm.cost(v, r)
            rise = algorithm.rise(v, r)
            if target == v and not cost and not rise:
                free.append(request)
            else:
                arrows.append((v, target, f"{request}: {_short(cost)} | {_short(rise)}"))
        lines = [f"{v}: Φ = {_short(algorithm.potential[v])}", *algorithm.mix_text(v).split(", ")]
        if free:
            lines.append(f"free: {', '.join(free)}")
        boxes.append(lines)
    rule = f"Φ + cost - {_short(algorithm.ratio)} · rise ≤ the next Φ"
    return Diagram(f'The algorithm: on each arrow "request: cost | rise", {rule}', boxes, arrows)


def _adversary(adversary: Automaton | Opponent) -> Diagram:
    choices = list(map(adversary.choices, range(len(adversary.nodes))))
    boxes = [[str(v), *(text for text, to in said if to is None)] for v, said in enumerate(choices)]
    arrows = [
        (v, to, text) for v, said in enumerate(choices) for text, to in said if to is not None
    ]
    return Diagram("The adversary: its requests, with their chances", boxes, arrows)
