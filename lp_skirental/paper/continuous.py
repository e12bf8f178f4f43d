"""The limit n → ∞, with time scaled to (0, 1], for any tails."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from ..core.document import Block, Displayable, Document, Formulas, Prose, Table
from ..core.errors import InputError, SolverError
from ..core.rationals import Number, quote
from ..core.tails import Tail, TailLike, tails_text, to_tails
from ..core.words import Data, headline, number, row_name, shorten
from ..problems.solving import solve
from ..ski.fast.cover import cheap_cover
from ..ski.instance import Instance
from .pattern import Pattern, pattern
from .pieces import RESOLUTION, Arc, greedy
from .substitution import Atom, Piece, worst_excess

_SIZES = (101, 1001, 10_001)
_MASS_NOISE, _LEAST_ATOM = 1e-14, 1e-10
_MOST_GUESSES = 200


@dataclass(frozen=True, repr=False)
class ContinuousOptimum(Displayable):
    """The optimal time to buy, in floats: pieces that cover (0, 1], and atoms."""

    tails: tuple[Tail, ...]
    status: Literal["optimal", "infeasible"]
    opt: float | None = None
    pieces: tuple[Piece, ...] = ()
    atoms: tuple[Atom, ...] = ()

    def __repr__(self) -> str:
        return f"<ContinuousOptimum for {tails_text(self.tails)}: {self.status}, OPT {self.opt}>"

    @cached_property
    def theorem1(self) -> Pattern | None:
        """Present for a single tail."""
        return pattern(self.tails[0], self.pieces) if len(self.tails) == 1 and self.opt else None

    @cached_property
    def excess(self) -> float | None:
        """The most by which a constraint is missed, when the density is put back into it."""
        return self.opt and worst_excess(self.opt, self.pieces, self.atoms, self.tails)

    @cached_property
    def finite(self) -> dict[int, float | None]:
        """The greedy's OPT as n grows."""
        opts = {n: solve(Instance(n, self.tails)).opt for n in _SIZES}
        return {n: None if opt is None else float(opt) for n, opt in opts.items()}

    def as_json(self) -> Data:
        return {
            "tails": [tail.as_json() for tail in self.tails],
            "status": self.status,
            "opt": self.opt,
            "pieces": [piece._asdict() | {"density": piece.density} for piece in self.pieces],
            "atoms": [atom._asdict() for atom in self.atoms],
            "theorem1": self.theorem1 and self.theorem1.as_json(),
            "excess": self.excess,
            "finite": [{"n": n, "opt": opt} for n, opt in self.finite.items()],
        }

    def describe(self) -> Document:
        facts = [
            ("instance", f"continuous time, {tails_text(self.tails)}"),
            ("status", self.status),
        ]
        if self.opt is None:
            return Document([Table(None, facts), "No policy meets the tails at a finite ratio."])
        lines = [(piece.start, 1, _formula(piece)) for piece in self.pieces]
        lines += [(t, 0, ("atom", f"P[t = {t:.7g}] = {mass:.7g}")) for t, mass in self.atoms]
        blocks: list[Block] = [
            Table(None, [*facts, ("OPT", headline(self.opt))]),
            Prose("Buying costs 1. The time $t$ to buy has this density, labelled by what binds."),
            Formulas(shorten(sorted(lines), 40, lambda line: line[2], ("", "..."))),
        ]
        if any(piece.end - piece.start < 100 * RESOLUTION for piece in self.pieces):
            blocks.append(Prose("Pieces within 1e-12 of the time $1/(γ - 1)$ count as one atom."))
        greedy_opts = [
            (f"{n:,}", number(opt, 10), number(opt and opt - self.opt, 2))
            for n, opt in self.finite.items()
        ]
        blocks += [
            "In floats. Put back into the constraints, it meets them within "
            f"{max(self.excess or 0, 1e-12):.0e}.",
            Table(("n", "the greedy's OPT", "less the limit"), greedy_opts),
        ]
        return Document([*blocks, *(self.theorem1.blocks() if self.theorem1 else ())])


def _formula(piece: Piece) -> tuple[str, str]:
    start, end = (number(t, 7 + len(f"{1 / (piece.end - piece.start):.0f}") - 1) for t in piece[:2])
    density = "0"
    if piece.rate:
        elapsed = f"t - {start}" if piece.start else "t"
        power = elapsed if piece.rate == 1 else f"{number(piece.rate, 13)} ({elapsed})"
        density = f"{piece.density:.7g} e^({power})"
    return piece.row, f"f(t) = {density},  {start} < t <= {end}"


def limit(tails: Iterable[TailLike] = ()) -> ContinuousOptimum:
    """Find the optimum of ski rental in continuous time, where buying costs 1.

    Args:
        tails: Pairs (γ, δ), each of which demands P[ratio > γ] <= δ.

    Returns:
        A `ContinuousOptimum`, in floats, with its density as exponential `pieces` and its `atoms`.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> round(ski.limit([(2, 0.31)]).opt, 6)
    1.591471
    """
    tails = to_tails(tails)
    if cheap_cover(Fraction(1), tails, lambda gamma, x: gamma * x - 1) is not None:
        return ContinuousOptimum(tails, "infeasible")
    lambda_prime, arcs, mass = _least_lambda_prime(tails)
    pieces, atoms, before = [], [], 0.0
    for arc in arcs:
        if arc.value - before > _LEAST_ATOM:
            atoms.append(Atom(float(arc.start), arc.value - before))
        before = arc.last_value
        start = float(arc.start)
        end = float(arc.end)
        if start < end:
            rate = arc.rate if arc.size else None
            pieces.append(Piece(start, end, before - arc.value, rate, row_name(arc.row)))
        elif before - arc.value > _LEAST_ATOM:  # shorter than the spacing of floats
            atoms.append(Atom(end, before - arc.value))
    atoms += [Atom(1.0, mass - before)] if mass - before > _LEAST_ATOM else []
    return ContinuousOptimum(tails, "optimal", 1 + lambda_prime, tuple(pieces), tuple(atoms))


def _least_lambda_prime(tails: Sequence[Tail]) -> tuple[float, list[Arc], float]:
    """The mass is concave in λ′, so secant steps from below never pass the least answer."""
    last, lambda_prime = (0.0, 0.0), 0.5
    for _ in range(_MOST_GUESSES):
        arcs, mass = greedy(lambda_prime, tails)
        if mass >= 1 - _MASS_NOISE or mass <= last[1]:
            return lambda_prime, arcs, mass
        last, lambda_prime = (
            (lambda_prime, mass),
            lambda_prime + (1 - mass) * (lambda_prime - last[0]) / (mass - last[1]),
        )
    raise SolverError(f"the search did not settle on {tails_text(tails)}; this is a bug")


@dataclass(frozen=True)
class ContinuousLimit:
    """What `continuous_limit` returns: `opt`, and the breakpoints `t1` and `t2`.

    >>> import lp_skirental as ski
    >>> ski.closed_forms.continuous_limit(2, 0.5).t1 is None
    True
    """

    opt: float
    t1: float | None
    """When the tail first binds: ln(1 + δ/(OPT - 1)). None if it never does."""
    t2: float | None
    """When the ratio constraint first binds again: the paper's Lambert-W point. None if t1 is."""


def continuous_limit(gamma: Number, delta: Number) -> ContinuousLimit:
    """OPT and the first two breakpoints as n → ∞, for γ >= 2. `limit` takes any tails.

    Args:
        gamma: The ratio above which a run counts as bad.
        delta: The highest chance of a bad run that is allowed.

    Returns:
        A `ContinuousLimit`.

    Raises:
        InputError: γ is below 2.

    >>> import lp_skirental as ski
    >>> round(ski.closed_forms.continuous_limit(2, 0.31).opt, 4)
    1.5915
    """
    tail = Tail(gamma, delta)
    if tail.gamma < 2:
        raise InputError(
            f"γ is {quote(gamma)}; these breakpoints need γ >= 2, so use solve or limit"
        )
    found = limit([tail])
    t1 = next((piece.start for piece in found.pieces if piece.row != "ratio"), None)
    again = (piece.start for piece in found.pieces[1:] if piece.row == "ratio")
    return ContinuousLimit(found.opt or 0, t1, None if t1 is None else next(again, 1.0))
