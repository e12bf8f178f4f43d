"""The answer for inputs of every length, as a written proof and as two automata."""

from ...core.document import Block
from ...core.words import number
from ...problems.optimum import Optimum
from ...problems.presentation import Diagram, Presentation
from ..machines.presentation import MachinePresentation, machine_facts
from .argument import argument
from .problem import EveryLength
from .solver import EndlessSolver


class EndlessPresentation(Presentation):
    problem: EveryLength  # type: ignore[assignment]
    is_listed, is_by_day = True, False
    story = MachinePresentation.story

    def facts(self) -> list[tuple[str, str]]:
        return [*super().facts(), *machine_facts(self.problem)]

    def own_proof(self) -> list[Block]:
        return [*argument(self.problem, EndlessSolver.of(self.problem).bounds)]

    def diagrams(self, solution: Optimum) -> list[Diagram]:
        found, diagrams = EndlessSolver.of(self.problem).bounds, []
        if algorithm := found.algorithm:
            nodes = range(len(algorithm.nodes))
            boxes = [
                [
                    f"{v}: Φ is {number(algorithm.potential[v], 4, longest=9)}",
                    *algorithm.mix_text(v).split(", "),
                ]
                for v in nodes
            ]
            arrows = [
                (v, to, request)
                for v in nodes
                for request, (to, _) in zip(
                    self.problem.machine.requests, algorithm.nodes[v].after, strict=True
                )
            ]
            diagrams.append(
                Diagram(
                    "The algorithm: its potential, and the states that it has in mind",
                    boxes,
                    arrows,
                )
            )
        if adversary := found.adversary:
            choices = [*map(adversary.choices, range(len(adversary.nodes)))]
            boxes = [
                [str(v), *(text for text, to in said if to is None)]
                for v, said in enumerate(choices)
            ]
            arrows = [
                (v, to, text)
                for v, said in enumerate(choices)
                for text, to in said
                if to is not None
            ]
            diagrams.append(
                Diagram("The adversary: its requests, with their chances", boxes, arrows)
            )
        return diagrams
