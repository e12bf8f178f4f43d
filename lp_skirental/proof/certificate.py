"""A certificate in memory. All that it claims comes from the checker."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ..core.atomic import PathLike, replacing
from ..core.document import Displayable, Document, Table
from ..core.errors import InputError, ProofError
from ..core.words import Data
from ..problems.base import Problem
from ..problems.model import question_of
from ..problems.weights import Weights
from . import checker
from .checker import Verdict


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Certificate(Weights, Displayable):
    """A problem, and the weights that prove its answer."""

    instance: Problem
    lambda_prime: Fraction | None = None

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
        return question_of(self.instance, self.lambda_prime).written_proof(self)

    def describe(self) -> Document:
        first, *rows = self.verdict.instance.splitlines()
        facts = [("instance", first), *(("", row) for row in rows), ("verdict", str(self.verdict))]
        return Document([Table(None, facts)])

    def save(self, path: PathLike) -> None:
        # One key to a line, so that `head` shows a referee the instance.
        lines = (
            f" {json.dumps(key)}: {json.dumps(value)}" for key, value in self.as_json().items()
        )
        with replacing(path) as scratch, scratch.open("w", encoding="ascii") as stream:
            stream.writelines(("{\n", ",\n".join(lines), "\n}\n"))


def check(path: PathLike) -> Verdict:
    """What a saved certificate proves. A failed proof raises ProofError; a bad file, InputError."""
    with _our_errors(os.fspath(path)):
        return checker.check(checker.load(os.fspath(path)))


@contextmanager
def _our_errors(what: str) -> Iterator[None]:
    try:
        yield
    except checker.Malformed as error:
        raise InputError(f"{what} is malformed: {error}") from None
    except checker.Refuted as error:
        raise ProofError(f"{what} is refuted: {error}") from None
