"""A certificate in memory. All that it claims comes from the checker."""

import json
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from ..core.atomic import PathLike, replacing
from ..core.document import Displayable, Document, Table
from ..core.errors import InputError, ProofError
from ..core.rationals import to_fraction
from ..core.rounded import rounding_from_json
from ..core.tails import tails_text
from ..core.words import Data
from ..problems.question import Question
from ..problems.rows import OwnRow
from ..problems.solver import QuestionSolver
from ..problems.subjects import Posed, Subject, pose
from ..problems.weights import Weights
from . import checker
from .checker import Verdict

_PARTS = ("kept", "missed", "proof", "regions", "corners", "cuts")
NOT_STATED = {"version", "tails", "rows", *_PARTS, *checker.PROOF_KEYS}
"""The keys of a certificate that are no part of its problem's statement."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Certificate(Weights, Displayable):
    """A problem, and the weights that prove its answer. `certify` makes one. Its `status`, `lower`
    and `upper` come from the checker, and raise ProofError if that refuses the weights.

    Args:
        instance: The problem.
        f: Integer weights on the choices, or None to prove infeasibility.
        w: Integer weights on the ratio constraints.
        z: For each tail, integer weights on its constraints.
        u: With a prior, the weight of the objective.
        rows: Constraints of your own.
        v: Their weights.
        witness: The rest of a proof that is more than weights on constraints.
        lambda_prime: For a proof about LP(λ′), that λ′.

    >>> import lp_skirental as ski
    >>> ski.Certificate(instance=ski.Instance(2), f=[1, 2], w=[1, 1], z=[]).lower
    Fraction(4, 3)
    """

    instance: Question
    lambda_prime: Fraction | None = None
    f: Sequence[int] | None = None
    w: Sequence[int] = ()
    z: Sequence[Sequence[int]] = ()

    def __repr__(self) -> str:
        return f"<Certificate for {self.instance}>"

    @cached_property
    def verdict(self) -> Verdict:
        """What the checker proves from the file's contents. Raises ProofError if it refuses."""
        with _our_errors("the certificate"):
            return checker.check(self.as_json())

    @property
    def status(self) -> str:
        return self.verdict.status

    @property
    def lower(self) -> Fraction | None:
        return self.verdict.lower

    @property
    def upper(self) -> Fraction | None:
        return self.verdict.upper

    def as_json(self) -> Data:
        question = pose(self.instance, "certificate", lambda_prime=self.lambda_prime).question
        return QuestionSolver.of(question).written_proof(self)

    def describe(self) -> Document:
        first, *rows = map(str.strip, self.verdict.instance.splitlines())
        facts = [("instance", first), *(("", row) for row in rows), ("verdict", str(self.verdict))]
        return Document([Table(None, facts)])

    def save(self, path: PathLike) -> None:
        # One key to a line, so that `head` shows a referee the instance.
        lines = (
            f" {json.dumps(key)}: {json.dumps(value)}" for key, value in self.as_json().items()
        )
        with replacing(path) as scratch, scratch.open("w", encoding="ascii") as stream:
            stream.writelines(("{\n", ",\n".join(lines), "\n}\n"))


def check(path: PathLike, *, problem: Subject | None = None) -> Verdict:
    """Find what a saved certificate proves, in exact arithmetic.

    Args:
        path: The certificate.
        problem: If given, the certificate must be about exactly this problem.

    Returns:
        A verdict, with `status`, `lower`, `upper`, the `instance` in words and its `digest`.

    Raises:
        ProofError: The proof fails, or is about another problem.
        InputError: The file is no certificate.

    >>> import lp_skirental as ski
    >>> ski.certify(ski.Instance(10, [(2, 0.1)])).save("proof.json")
    >>> ski.check("proof.json").lower
    Fraction(223, 133)
    """
    with _our_errors(os.fspath(path)):
        file = checker.load(os.fspath(path))
        if problem is None:
            return checker.check(file)
        return check_against(file, pose(problem, "check"))


def register_check(kind: str, costs: Callable[[Data], tuple[Any, Any]]) -> None:
    """Teach the checker a kind of your own, so that `certify`, `verify` and `check` can prove it.

    Args:
        kind: The `kind` of your subclass of `Tabular`.
        costs: A function from a certificate, which holds your `statement`, to the rows of costs and
            the offline optima. Write it apart from your `table`, so that it is a second reading.

    Raises:
        InputError: The name is that of a kind which is built in.

    >>> import lp_skirental as ski
    >>> ski.register_check("toss", lambda file: ([[1, 2], [2, 1]], [1, 1]))
    """

    def check_costs(file: Data) -> Verdict:
        cost, offline = costs(file)
        rows = [list(map(str, row)) for row in cost]
        table = {
            "choices": list(range(len(rows))),
            "scenarios": list(range(len(offline))),
            "cost": rows,
        }
        return checker.check_mixture(
            file, checker.Game(table | {"offline": list(map(str, offline))})
        )

    name = f"lp-skirental-{kind}-certificate"
    if name in checker.PROBLEM_KEYS:
        raise InputError(f"the kind {kind} is built in; give yours another name")
    checker.KINDS[name] = check_costs


def check_against(file: Any, posed: Posed) -> Verdict:
    """Check a file, and that it is about this problem and no other. We put the problem's own
    statement in the place of the file's whole one, and the digest must come out the same."""
    problem, rows, _ = posed
    verdict, solver = checker.check(file), QuestionSolver.of(problem)
    proof = {key: value for key, value in file.items() if key in NOT_STATED}
    # What was rounded is a remark on a problem, and no part of it.
    stated = {key: value for key, value in problem.statement().items() if key != "rounded"}
    remarks = {"rounded": file["rounded"]} if "rounded" in file else {}
    restated = proof | stated | remarks | solver.proof_kind
    given = solver.tails
    tails = checker.read_tails({"tails": []} | file, -1 if file.get("maximise") else 1)
    if any(file.get(key) != name for key, name in solver.proof_kind.items()):
        difference = "it is of another kind"
    elif sorted(tails) != sorted(map(tuple, given)):
        difference = f"the tails differ, as that problem has {tails_text(given)}"
    elif not _has_digest(restated, file, verdict):
        keys = [k for k in restated | file if restated.get(k) != file.get(k) and k != "title"]
        difference = f"they differ in {', '.join(keys)}"
    elif _own_rows(file, problem) != [(dict(r.terms), r.sense, r.rhs) for r in rows]:
        difference = "the own constraints differ"
    else:
        return verdict
    first = verdict.instance.partition("\n")[0]
    raise checker.Refuted(f"it is about another problem ({difference}). Its own is: {first}")


def _has_digest(restated: Data, file: Data, verdict: Verdict) -> bool:
    with suppress(checker.Malformed, checker.Refuted):
        return restated == file or checker.check(restated).digest == verdict.digest
    return False


def _own_rows(file: Data, problem: Question) -> list[tuple[object, ...]] | None:
    with suppress(InputError):
        return [(dict(r.terms), r.sense, r.rhs) for r in listed_rows(file, problem)]
    return None


def listed_rows(file: Data, problem: Question) -> tuple[OwnRow, ...]:
    """The own constraints of a well-formed certificate."""
    return tuple(
        OwnRow(
            str(row.get("name")),
            QuestionSolver.of(problem).read_terms(row["terms"]),
            1 if row["sense"] == "<=" else -1,
            to_fraction(row["rhs"], "a right-hand side"),
            rounding_from_json(row.get("rounded", {})),
        )
        for row in file.get("rows", ())
    )


@contextmanager
def _our_errors(what: str) -> Iterator[None]:
    try:
        yield
    except checker.Malformed as error:
        raise InputError(f"{what} is malformed: {error}") from None
    except checker.Refuted as error:
        raise ProofError(f"{what} is refuted: {error}") from None
