"""Reading an algorithm from a table."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from ...core.errors import InputError
from ...core.rationals import Number, quote, to_fraction
from .algorithm import COLUMNS, Rule
from .situations import Situations

_ROUNDED = 0.02


def read_rules(situations: Situations, cells: Mapping[Sequence[str], Number]) -> Iterator[Rule]:
    """From {(input, state, paid, move): probability}. A rule that could never apply is refused."""
    machine = situations.machine
    rules = defaultdict[tuple[str, str, Fraction], dict[str, float]](dict)
    last = {machine.text(requests): requests[-1] for requests, _ in situations.inputs() if requests}
    states = {name: s for s, name in enumerate(machine.states)}
    for key, probability in cells.items():
        if not isinstance(key, tuple) or len(key) != len(COLUMNS):
            raise InputError(f"{quote(key)} names no move; give ({', '.join(COLUMNS)})")
        requests, state, paid, move = map(str, key)
        if requests not in last:
            raise _unknown_input(situations, requests)
        moves = machine.table.get((states.get(state, -1), last[requests]), ())
        if move not in [one.name for one in moves]:
            raise InputError(
                f"the state {quote(state)} has no move {quote(move)} on {quote(requests)}"
            )
        chance = to_fraction(probability, f"the probability of {quote(move)}")
        if chance < 0:
            raise InputError(
                f"the probability of {quote(move)} is {quote(chance)}; write 0 or more"
            )
        rules[requests, state, to_fraction(paid or 0, "the amount paid")][move] = float(chance)
    for place, chances in rules.items():
        whole = sum(chances.values())
        if abs(whole - 1) > _ROUNDED:
            raise InputError(
                f"the moves on {quote(place[0])} in the state {quote(place[1])} have probabilities "
                f"that sum to {whole:.6g}, not 1"
            )
        yield Rule(*place, {move: chance / whole for move, chance in chances.items()})


def _unknown_input(situations: Situations, text: str) -> InputError:
    here = situations.root
    for r in situations.machine.input(text) if situations.skips_idle else ():
        if here.after and r not in here.after:
            return InputError(
                f"the input {quote(text)} has the idle request {situations.machine.requests[r]}, "
                "which changes nothing. A table leaves those out, so it cannot hold an algorithm "
                "that learns from them; write that as a function, and evaluate FILE.py:NAME"
            )
        here = here.after.get(r, here)
    return InputError(f"there is no input {quote(text)} within the horizon")
