"""One instance's proof, as a file that Lean checks with nothing else installed.

The file is four of the sources in `lp_skirental/lean`, then a certificate, then the theorem.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from importlib.resources import files

from ...core.errors import InputError
from ...core.limits import LEAN
from ...core.rationals import fraction_text, integer_text, integer_texts
from ...problems.base import Problem
from ...problems.rows import OwnRow
from ...problems.solver import Solver
from ...proof.certify import certify
from ...ski.fast.days import Rental

LEAN_VERSION = "4.33.0"
_SOURCES = ("Statement", "Basics", "Prices", "Certificate")

_INTRODUCTION = f"""\
/-
A proof for one instance of ski rental with tail constraints, written by lp-skirental.

Check it with `lean FILE`, using Lean {LEAN_VERSION}. It needs no library.
Read the definitions under "The problem", and the instance at the very end. The rest is proof.
Lean should print no error, and no axioms but propext, Classical.choice and Quot.sound.
-/
"""

_THEOREM = """
/-! # The instance -/
namespace SkiRental
open Lean.Grind Std
set_option maxRecDepth 100000
set_option maxHeartbeats 0

noncomputable def certificate : Certificate where
  f := {f}
  w := {w}
  z := {z}

variable (K : Type) [Field K] [LE K] [LT K] [IsLinearOrder K] [LawfulOrderLT K] [OrderedRing K]
  [DecidableLT K]

/-- In every linearly ordered field, for n = {n} and these tails ⟨γ, δ⟩, {meaning}. -/
theorem answer : {statement} :=
  by_certificate (K := K) {n} {tails} {claim} certificate
    (by read_numerals) (by decide +kernel)

#print axioms answer
"""

_EVERY_N = """
/-- Every γ is at least 2. So at every price m, some policy meets these tails with this ratio. -/
theorem every_n : ∀ m, 1 ≤ m → ∃ g, Achieves (K := K) m {written} g ((1 + 1 / {n}) * ({opt})) :=
  for_every_price {n} {tails} (answer K) (by read_numerals) (by decide +kernel)

#print axioms every_n
"""


def covered_by_lean(question: Problem, rows: Sequence[OwnRow] = ()) -> Rental:
    """The paper's instance that `question` is. Anything else is refused."""
    solver = Solver.of(question)
    found = solver.paper_instance
    if rows or found is None:
        if rows:
            other = "constraints of your own"
        elif solver.as_asked()[1] is not None:
            other = "LP(λ′)"
        else:
            other = f"this {type(question).__name__} ({question})"
        raise InputError(
            f"a .lean proof covers ski rental with a list of tails, and not {other}; save a "
            "certificate, and check it with skirental check"
        )
    rental = Rental(*found)
    LEAN.require(rental.n, len(rental.tails))
    return rental


def lean_lines(question: Problem, rows: Sequence[OwnRow]) -> Iterator[str]:
    rental = covered_by_lean(question, rows)
    proof = certify(question, exact=True)
    plain = ", ".join(f"⟨{_numerals(c.gamma)}, {_numerals(c.delta)}⟩" for c in rental.tails)
    pairs = ", ".join(f"⟨{_pair(c.gamma)}, {_pair(c.delta)}⟩" for c in rental.tails)
    opt = proof.upper
    if opt is None:
        meaning, claim = "no policy meets the tails", ".infeasible"
        statement = f"Infeasible (K := K) {rental.n} [{plain}]"
    else:
        meaning = f"OPT = {fraction_text(opt)}"
        claim = f"(.between {_pair(opt)} {_pair(opt)})"
        statement = f"IsOpt (K := K) {rental.n} [{plain}] ({_numerals(opt)})"
    yield _INTRODUCTION
    for name in _SOURCES:
        source = (files("lp_skirental") / "lean" / f"{name}.lean").read_text(encoding="utf-8")
        yield "\n"
        yield from (line for line in source.splitlines(True) if not line.startswith("import "))
    yield _THEOREM.format(
        n=rental.n,
        f=_listed(integer_texts(proof.f or ())),
        w=_listed(integer_texts(proof.w)),
        z=_listed([_listed(integer_texts(row)) for row in proof.z]),
        tails=f"[{pairs}]",
        meaning=meaning,
        statement=statement,
        claim=claim,
    )
    if opt is not None and rental.n > 1 and all(tail.gamma >= 2 for tail in rental.tails):
        yield _EVERY_N.format(
            n=rental.n, written=f"[{plain}]", tails=f"[{pairs}]", opt=_numerals(opt)
        )
    yield "\nend SkiRental\n"


def _numerals(number: Fraction) -> str:
    return fraction_text(number).replace("/", " / ")


def _pair(number: Fraction) -> str:
    return f"⟨{integer_text(number.numerator)}, {integer_text(number.denominator)}⟩"


def _listed(items: Sequence[str]) -> str:
    """On one line if that is short, and otherwise one item to a line."""
    separator = ", " if sum(map(len, items)) + 2 * len(items) < 90 else ",\n    "
    return f"[{separator.join(items)}]"
