"""The record that lets a killed sweep resume.

Each line is a finished row, filed under its n, its tails, the digest of any other
problem, and whether it was verified. A result
is thus reused only for the very question that it answers, whatever else changed in the input.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

from ..core.errors import InputError
from ..core.rationals import to_fraction
from ..problems.solver import priced_tails
from .results import SweepRow

_HEADER = b'{"format": "lp-skirental-sweep-journal", "version": 1}\n'

Question: TypeAlias = tuple[int | None, str, str, bool]


def question(row: SweepRow) -> Question:
    return row.n, row.tails, digest_of(row.problem), row.verified is not None


def digest_of(problem: str) -> str:
    """The words before a problem's digest may change from one release to the next."""
    return problem.rpartition(" ")[2]


class Journal:
    def __init__(self, out: Path) -> None:
        self.path = out.with_name(out.name + ".journal")
        self.answers: dict[Question, SweepRow] = {}
        with self._os_errors(), self.path.open("ab+") as stream:
            stream.seek(0)
            content = stream.read()
            if _HEADER.startswith(content):
                stream.write(_HEADER[len(content) :])
            elif not content.startswith(_HEADER):
                raise InputError(f"{self.path} is not a sweep's journal; move it away")
            elif not content.endswith(b"\n"):
                stream.write(b"\n")
        for line in content.splitlines()[1:]:
            with suppress(ValueError, TypeError, KeyError):  # a line that a kill cut short
                fields = json.loads(line)
                prices = tuple(fields["shadow_prices"])
                binding = tuple(fields.get("binding", priced_tails(prices)))
                if "opt_exact" in fields:
                    fields["opt_exact"] = to_fraction(fields["opt_exact"], "OPT")
                row = SweepRow(**fields | {"shadow_prices": prices, "binding": binding})
                self.answers[question(row)] = row

    def append(self, rows: Iterable[SweepRow]) -> None:
        """Errors are left out, so that a rerun tries them again."""
        lines = [json.dumps(row.as_json()) + "\n" for row in rows if row.status != "error"]
        with self._os_errors(), self.path.open("a", encoding="ascii") as stream:
            stream.write("".join(lines))

    def remove(self) -> None:
        self.path.unlink(missing_ok=True)

    @contextmanager
    def _os_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"cannot write {self.path}: {error.strerror}") from None
