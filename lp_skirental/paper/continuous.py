"""The limit n → ∞, with time scaled to (0, 1], for any tails."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from ..core.document import Block, Document, Formulas, Prose, Table
from ..core.errors import InputError, LimitError, SolverError
from ..core.rationals import Number, quote
from ..core.tails import Tail, TailLike, tails_text, to_tails
from ..core.words import Data, headline, number, row_name, shorten
from ..extensions.every_price.problem import USUAL_WIDTH, EveryPrice, to_width
from ..extensions.every_price.solver import is_feasible_in_continuous_time
from ..problems.question import AnswerOfItsOwn
from ..problems.solving import solve
from ..proof.certificate import Certificate
from ..proof.certify import certify
from ..ski.bursts import sequence_text
from ..ski.instance import Instance
from ..ski.secant import least_lambda_prime
from .pattern import Pattern, pattern
from .pieces import RESOLUTION, greedy
from .substitution import Atom, Piece, worst_excess

_SIZES = (101, 1001, 10_001)
_LEAST_ATOM = 1e-10
_FLOAT_ERROR = 1e-9


@dataclass(frozen=True, repr=False)
class ContinuousOptimum(AnswerOfItsOwn):
    """The optimal time to buy, in floats: pieces that cover (0, 1], and atoms."""

    tails: tuple[Tail, ...]
    status: Literal["optimal", "infeasible"]
    opt: float | None = None
    pieces: tuple[Piece, ...] = ()
    atoms: tuple[Atom, ...] = ()
    width: Fraction = USUAL_WIDTH
    """How wide the proved interval may be."""

    def __repr__(self) -> str:
        return f"<ContinuousOptimum for {tails_text(self.tails)}: {self.status}, OPT {self.opt}>"

    @cached_property
    def question(self) -> EveryPrice:
        return EveryPrice(self.tails, self.width)

    @cached_property
    def _proof(self) -> Certificate | str:
        """The proof for every n, or why there is none. OPT must lie in its interval."""
        try:
            proof = certify(self)
        except LimitError as error:
            return f"Nothing is proved, as {error}."
        lower = math.inf if proof.lower is None else proof.lower
        upper = math.inf if proof.upper is None else proof.upper
        opt = math.inf if self.opt is None else self.opt
        if not lower * (1 - _FLOAT_ERROR) <= opt <= upper * (1 + _FLOAT_ERROR):
            raise SolverError(
                f"the float OPT, {opt}, lies outside what is {proof.verdict}; this is a bug"
            )
        return proof

    @cached_property
    def sequences(self) -> tuple[tuple[str, ...], ...]:
        """For each piece, the tails that lead back from it, to a piece on which the ratio
        constraint binds or to the time 0."""
        gammas = {row_name(c): float(tail.gamma) for c, tail in enumerate(self.tails, 1)}
        ends = [piece.end for piece in self.pieces]
        found: list[tuple[str, ...]] = []
        for piece in self.pieces:
            if piece.row == "ratio":
                found.append(())
                continue
            echoed = gammas[piece.row] * (piece.start + piece.end) / 2 - 1
            source = bisect_left(ends, echoed)
            earlier = found[source] if echoed > 0 and source < len(found) else ()
            found.append((piece.row, *earlier))
        return tuple(found)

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
        pieces = [
            piece._asdict() | {"density": piece.density, "sequence": list(sequence)}
            for piece, sequence in zip(self.pieces, self.sequences, strict=True)
        ]
        return {
            "tails": [tail.as_json() for tail in self.tails],
            "status": self.status,
            "opt": self.opt,
            "proof": None if isinstance(self._proof, str) else self._proof.verdict.as_json(),
            "pieces": pieces,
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
        proved = [self._proof] if isinstance(self._proof, str) else _proved(self._proof)
        if self.opt is None:
            no_policy = "In continuous time, no policy meets the tails at a finite ratio."
            return Document([Table(None, facts), no_policy, *proved])
        lines = [
            (piece.start, 1, (sequence_text(sequence) or piece.row, _formula(piece)))
            for piece, sequence in zip(self.pieces, self.sequences, strict=True)
        ]
        lines += [(t, 0, ("atom", f"P[t = {t:.7g}] = {mass:.7g}")) for t, mass in self.atoms]
        blocks: list[Block] = [
            Table(None, [*facts, ("OPT", headline(self.opt))]),
            *proved,
            Prose(
                "Buying costs 1. The time $t$ to buy has this density. Each piece is labelled by "
                "the constraint that binds on it, and then by those on the pieces that it echoes."
            ),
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


def _proved(proof: Certificate) -> list[str]:
    _, *remarks = proof.verdict.instance.splitlines()
    return [f"Exact check: {proof.verdict}.", *remarks]


def _formula(piece: Piece) -> str:
    start, end = (number(t, 7 + len(f"{1 / (piece.end - piece.start):.0f}") - 1) for t in piece[:2])
    density = "0"
    if piece.rate:
        elapsed = f"t - {start}" if piece.start else "t"
        power = elapsed if piece.rate == 1 else f"{number(piece.rate, 13)} ({elapsed})"
        density = f"{piece.density:.7g} e^({power})"
    return f"f(t) = {density},  {start} < t <= {end}"


def limit(tails: Iterable[TailLike] = (), *, width: Number = USUAL_WIDTH) -> ContinuousOptimum:
    """Find the optimum of ski rental in continuous time, where buying costs 1. It bounds OPT for
    every n, and `certify` proves that.

    Args:
        tails: Pairs (γ, δ), each of which demands P[ratio > γ] <= δ.
        width: How wide the proved interval may be, down to 1e-7. The proof takes time in
            proportion to 1/width.

    Returns:
        A `ContinuousOptimum`, in floats, with its density as exponential `pieces` and its `atoms`.

    Raises:
        InputError: An argument cannot be used as given.

    >>> import lp_skirental as ski
    >>> round(ski.limit([(2, 0.31)]).opt, 6)
    1.591471
    >>> proof = ski.certify(ski.limit([(2, 0.31)], width=1e-3))
    >>> 1.591 < proof.lower < proof.upper < 1.593
    True
    """
    tails, width = to_tails(tails), to_width(width)
    if not is_feasible_in_continuous_time(tails):
        return ContinuousOptimum(tails, "infeasible", width=width)
    lambda_prime = least_lambda_prime(lambda guess: greedy(guess, tails)[1])
    arcs, mass = greedy(lambda_prime, tails)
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
    return ContinuousOptimum(tails, "optimal", 1 + lambda_prime, tuple(pieces), tuple(atoms), width)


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
