"""Making certificates, and the checker, which imports only the standard library."""

from functools import partial

from .. import kinds
from . import checker


def _check_with(function: str, file: checker.File) -> checker.Verdict:
    verdict: checker.Verdict = kinds.load("proof", function)(file)
    return verdict


checker.KINDS.update(
    (kinds.PREFIX + name, partial(_check_with, function))
    for kind in kinds.KINDS.values()
    for name, function in kind.checks.items()
)
