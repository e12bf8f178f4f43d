"""Running every claim of the paper."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..core.document import Block, Displayable, Document, Table
from ..core.errors import InputError
from ..core.rationals import quote, to_whole
from ..core.words import Data
from . import general, one_tail
from .cases import Cases
from .claims import Claim

NOT_TESTED = (
    "That a claim holds for every instance, unless Lean proves it. The paper's proofs do that.",
    "The proofs themselves, step by step.",
    "Running times, apart from the number of passes in Theorem 21.",
    "The n from which Lemma 11's “sufficiently large” holds.",
    "Intervals of Theorem 1 that are shorter than 1e-9.",
)

MISPRINTS = {
    "The search's lower end": "At finite n, OPT can lie below e/(e - 1), so start lower.",
    "The search's stopping rule": "If OPT is the upper end, no guess has mass 1. Stop by width.",
    "Which tails cap a day": "A tail should cap only its own bad days. That goes for day 1 too.",
    "The classical growth rate": "It is 1 + 1/(n - 1), as in Lemma 3. Section 2 prints 1 + 1/n.",
    "Lemma 5": "Its strict inequality is an equality at the tail (2 - 1/n, 0).",
    "The first mass under a pure tail": "It is (λ - 1)/(γ - 1). The text prints (λ - 1)/γ - 1.",
    "The range of Theorem 1": "It is j < 1/(2γδ) - 1. The corollary's 1/(6δ) - 1 is for γ = 3.",
    "The second piece in Appendix C": "It would end at (1 + t₁)/2, where the text has 2t₁ - 1.",
    "The zeros of P₀": "At a small n, the mass δ can take all of P₀, and leave no day at 0.",
}
_NOTES = "docs/paper-notes.md#where-the-print-may-mislead"


class Outcome(NamedTuple):
    name: str
    holds: bool
    says: str
    computed: str
    checks: int
    evidence: str
    command: str
    misprints: tuple[int, ...] = ()
    """The notes by which we correct the claim, counted from 1."""
    lean: str | None = None
    """The theorem by which Lean proves it, for every instance."""


@dataclass(frozen=True, repr=False)
class Reproduction(Displayable):
    claims: tuple[Outcome, ...]
    seed: int

    def __repr__(self) -> str:
        return f"<Reproduction of {len(self.claims)} claims: holds={self.holds}>"

    @property
    def holds(self) -> bool:
        return all(claim.holds for claim in self.claims)

    @property
    def verdict(self) -> str:
        failed = ", ".join(claim.name for claim in self.claims if not claim.holds)
        if failed:
            return f"FAILED: {failed}."
        corrected = sum(bool(claim.misprints) for claim in self.claims)
        proved = sum(bool(claim.lean) for claim in self.claims)
        return (
            f"On the instances tried, {len(self.claims) - corrected} of {len(self.claims)} claims "
            f"hold as printed, and {corrected} as we correct them. Lean proves {proved} for every "
            "instance."
        )

    def as_json(self) -> Data:
        return {"ok": self.holds, "seed": self.seed, "claims": [c._asdict() for c in self.claims]}

    def describe(self) -> Document:
        def holds(claim: Outcome) -> str:
            if not claim.holds:
                return "NO"
            notes = ", ".join(map(str, claim.misprints))
            return f"as corrected [{notes}]" if notes else "yes"

        rows = [(c.name, holds(c), str(c.checks), c.evidence, c.lean or "") for c in self.claims]
        blocks: list[Block] = [Table(("claim", "holds", "checks", "evidence", "in Lean"), rows)]
        cited = {number for claim in self.claims for number in claim.misprints}
        listed = enumerate(MISPRINTS.items(), 1)
        notes = [(f"[{i}] {title}", note) for i, (title, note) in listed if i in cited]
        if notes:
            blocks += [Table(None, notes), f"The notes are in full in {_NOTES}"]
        return Document([*blocks, self.verdict])


def try_claims(seed: int, names: Sequence[str]) -> Reproduction:
    """Those named, or all of them."""
    cases = Cases(to_whole(seed, "the seed", least=0))
    ordered = sorted(
        [*general.claim, *one_tail.claim], key=lambda c: (c.name[0] == "O", int(c.name.split()[1]))
    )
    known = {_key(claim.name): claim for claim in ordered}
    unknown = [name for name in names if _key(name) not in known]
    if unknown:
        raise InputError(f"there is no claim {quote(unknown[0])}; write one such as theorem-7")
    chosen = [known[_key(name)] for name in names] or ordered
    return Reproduction(tuple(_try(claim, cases) for claim in chosen), cases.seed)


def _key(name: str) -> str:
    return re.sub(r"[\W_]*(\d+)", r"-\1", name.strip().lower())


def _try(claim: Claim, cases: Cases) -> Outcome:
    evidence = "proved for each instance, in exact arithmetic"
    if claim.tolerance:
        evidence = f"floats agree within {claim.tolerance:.0e}"
    try:
        results = [bool(result) for result in claim.checks(cases)]
        failure = f"{results.count(False)} of its checks failed"
    except Exception as error:  # a wrong greedy can break in any way, and that is a failed claim
        results = [False]
        failure = f"it stopped with {type(error).__name__}: {error}"
    holds = bool(results) and all(results)
    command = f"skirental paper --claim {_key(claim.name)} --seed {cases.seed}"
    shown = evidence if holds else failure
    found = claim.name, holds, claim.says, claim.computed, len(results), shown, command
    return Outcome(*found, claim.misprints, claim.lean)
