"""The bound on an LP's optimum that a dual solution proves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from ...core.document import Block, Document
from ...core.errors import InputError, ProofError
from ...core.linear_text import exact
from ...core.rationals import fraction_text, from_gmp
from ...core.rounded import rounding_text
from ...core.words import Data, counted, headline
from ...lp.general import GeneralLP, LPVariable
from ...lp.one_sided import Breach, prices_from_floats, weak_duality
from ..question import AnswerOfItsOwn, Question
from ..weights import Proof
from .guesses import read_prices
from .problem import LinearProgram
from .solver import LPSolver, listed_vector

_SMALL = 20_000


class Broken(NamedTuple):
    """The dual constraint of the variable `name` fails, or the dual variable `name` has the wrong
    sign."""

    name: str
    is_sign: bool
    by: Fraction
    indices: Any
    """Those of `name`, if it was written with indices."""
    sizes: Mapping[str, int]
    """For an LP with indices, the least sizes at which it fails."""

    def __str__(self) -> str:
        at = "".join(f"at {name} = {size}, " for name, size in self.sizes.items())
        if self.is_sign:
            return f"{at}the dual variable {self.name} has the wrong sign, by {exact(self.by)}"
        return f"{at}the dual constraint of {self.name} fails by {exact(self.by)}"


def broken_by(breach: Breach, lp: GeneralLP, sizes: Mapping[str, int]) -> Broken:
    name, is_sign = breach.part.name, not isinstance(breach.part, LPVariable)
    return Broken(name, is_sign, from_gmp(breach.by), lp.indices.get(name), sizes)


class OneSide(LinearProgram):
    """An LP, with the dual solution that its certificate is to hold."""

    def __init__(self, lp: GeneralLP, prices: Sequence[Fraction]) -> None:
        super().__init__(lp)
        self.prices = prices

    def __getstate__(self) -> Data:
        return {"lp": self.lp, "prices": self.prices}


class OneSideSolver(LPSolver):
    problem: OneSide

    def prove(self, *, exact: bool) -> Proof:
        lp = self.problem.lp
        weights = [-lp.sign * price for price in self.problem.prices]
        return Proof(witness={"proof": {"bound": listed_vector(lp.rows, weights)}})


@dataclass(frozen=True, repr=False, kw_only=True)
class DualBound(AnswerOfItsOwn):
    """It is true if it is `proved`. Print it for the proof, or for what fails."""

    instance: Question
    side: Literal["lower", "upper"]
    """The side from which `value` bounds the optimum."""
    value: Any = None
    """A Fraction or, for an LP with indices, a SymPy formula. None if a constraint is broken."""
    proved: bool = False
    """For an LP with indices, only if it is proved at every size from `holds_from` on."""
    broken: Broken | None = None
    holds_from: int | None = None
    checked: tuple[int, ...] = ()
    """For an LP with indices, the sizes at which exact arithmetic found the guess feasible."""
    _one_side: OneSide | None = None
    _blocks: tuple[Block, ...] = ()

    def __bool__(self) -> bool:
        return self.proved

    def __repr__(self) -> str:
        return f"<DualBound: {self._verdict}>"

    @property
    def question(self) -> Question:
        if self.broken:
            raise ProofError(f"this guess proves nothing: {self.broken}")
        return self._one_side or self.instance

    @property
    def _verdict(self) -> str:
        if self.broken:
            return f"Not proved: {self.broken}"
        if not self.proved:
            return f"Not proved for every size, but checked at {counted(len(self.checked), 'size')}"
        bound = f"the optimum is at {'least' if self.side == 'lower' else 'most'}"
        if self._one_side:
            return f"Proved: {bound} {headline(self.value)}"
        return f"Proved for every size from {self.holds_from} on: {bound} {self.value}"

    def describe(self) -> Document:
        return Document([f"{self._verdict}.", *self._blocks])

    def as_json(self) -> Data:
        broken = self.broken and self.broken._asdict() | {"by": fraction_text(self.broken.by)}
        as_text = fraction_text if self._one_side else str
        return {
            "side": self.side,
            "value": None if self.value is None else as_text(self.value),
            "proved": self.proved,
            "broken": broken,
            "holds_from": self.holds_from,
            "checked": list(self.checked),
        }


def bound_by_prices(problem: LinearProgram, prices: Sequence[Fraction], *remarks: str) -> DualBound:
    lp = problem.lp
    found = weak_duality(lp, prices)
    if lp.rounded:
        remarks = (*remarks, f"This is about the LP as it was read. {rounding_text(lp.rounded)}.")
    answer = DualBound(instance=problem, side="upper" if lp.maximise else "lower", _blocks=remarks)
    if isinstance(found, Breach):
        return replace(answer, broken=broken_by(found, lp, {}))
    return replace(answer, value=from_gmp(found), proved=True, _one_side=OneSide(lp, prices))


def bound_by_guess(problem: LinearProgram, guess: Mapping[Any, Any]) -> DualBound:
    """The guess has the signs of `shadow_prices`. We also know an optimum in those of `duals`."""
    lp = problem.lp
    prices = read_prices(guess, lp)
    found = bound_by_prices(problem, prices)
    turned = [
        lp.sign * price if row.upper is None else -lp.sign * price
        for row, price in zip(lp.rows, prices, strict=True)
    ]
    if turned != prices and lp.size <= _SMALL:
        other = bound_by_prices(problem, turned, "The guess was read with the signs of `duals`.")
        if other and other.value != found.value and other.value == LPSolver.of(problem).found.value:
            return other
    return found


def bound_by_floats(problem: LinearProgram) -> DualBound:
    problem.require("solve")
    prices = prices_from_floats(problem.lp)
    if prices is not None:
        how = "The dual solution was found in floats, and then checked exactly."
        return bound_by_prices(problem, prices, how)
    exactly = LPSolver.of(problem).found
    if exactly.status != "optimal":
        raise InputError(f"this LP is {exactly.status}, so it has no optimum to bound; use solve")
    prices = [-problem.lp.sign * weight for weight in exactly.y or ()]
    how = "Floats gave no feasible dual solution, so this is the exact optimum."
    return bound_by_prices(problem, prices, how)
