"""A certificate in memory. All that it claims comes from the checker."""

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from ..atomic import PathLike, replacing
from ..display import Displayable
from ..errors import InputError, ProofError
from ..model.game import Problem
from ..model.instance import Instance
from ..rationals import fraction_text, integer_text
from . import checker
from .checker import Verdict


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Certificate(Displayable):
    """Non-negative integer weights: f on the choices, w on the ratio rows, z on the tail rows,
    and, for a game with a prior, u on the objective. Scale does not matter."""

    instance: Problem
    f: Sequence[int] | None
    w: Sequence[int]
    z: Sequence[Sequence[int]]
    u: int = 0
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

    def as_json(self) -> dict[str, Any]:
        tails = self.instance.tails
        return self._header() | {
            "tails": [{"gamma": fraction_text(g), "delta": fraction_text(d)} for g, d in tails],
            "f": None if self.f is None else _integers(self.f),
            "w": _integers(self.w),
            "z": [_integers(row) for row in self.z],
        }

    def save(self, path: PathLike) -> None:
        # One key to a line, so that `head` shows a referee the instance.
        lines = (
            f" {json.dumps(key)}: {json.dumps(value)}" for key, value in self.as_json().items()
        )
        with replacing(path) as scratch, scratch.open("w", encoding="ascii") as stream:
            stream.writelines(("{\n", ",\n".join(lines), "\n}\n"))

    def _header(self) -> dict[str, Any]:
        game = self.instance
        if isinstance(game, Instance):
            if self.lambda_prime is None:
                return {"format": checker.SKI_RENTAL, "version": 1, "n": game.n}
            level = fraction_text(self.lambda_prime)
            return {"format": checker.MASS, "version": 1, "n": game.n, "lambda_prime": level}
        return {
            "format": checker.GAME,
            "version": 1,
            "choices": list(game.choices),
            "scenarios": list(game.scenarios),
            "cost": [_rationals(row) for row in game.cost],
            "offline": _rationals(game.offline),
            "prior": None if game.prior is None else _rationals(game.prior),
            "max_ratio": None if game.max_ratio is None else fraction_text(game.max_ratio),
            "u": _integers([self.u]),
        }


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


def _integers(values: Sequence[int]) -> list[str]:
    return list(map(str if max(values).bit_length() < 2_000 else integer_text, values))


def _rationals(values: Iterable[Fraction]) -> list[str]:
    return [fraction_text(value) for value in values]
