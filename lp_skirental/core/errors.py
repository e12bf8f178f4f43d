"""The exceptions that we raise on purpose, and the one warning."""

import warnings
from typing import TypeVar

Wanted = TypeVar("Wanted")


class SkiRentalError(Exception):
    """Base of every error of ours. Its message is one line that names the cause.

    >>> import lp_skirental as ski
    >>> issubclass(ski.InputError, ski.SkiRentalError)
    True
    """


class InputError(SkiRentalError, ValueError):
    """A value, an option or a file that cannot be used as given.

    >>> import lp_skirental as ski
    >>> ski.Instance(0)
    Traceback (most recent call last):
    lp_skirental.core.errors.InputError: n is 0; write a whole number, 1 or more
    """


class LimitError(InputError):
    """Input past the size limit of a method. The message names a method that can do it.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.Instance(10**9))  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    lp_skirental.core.errors.LimitError: n = 1,000,000,000 is past the limit of ...
    """


class SolverError(SkiRentalError):
    """A solver stopped without an optimum or a verdict of infeasible.

    >>> import lp_skirental as ski
    >>> ski.build_model(ski.Instance(3), backend="highs").read()
    Traceback (most recent call last):
    lp_skirental.core.errors.SolverError: HiGHS has no answer: its status is 'Not Set'
    """


class CannotRun(SolverError):
    """A float solver has no answer for an LP that was solved exactly. That contradicts nothing."""


class ProofError(SkiRentalError):
    """A well-formed certificate that does not prove its claim.

    >>> import lp_skirental as ski
    >>> wrong = ski.Certificate(instance=ski.Instance(2), f=[0, 0], w=[1, 1], z=[])
    >>> wrong.lower  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    lp_skirental.core.errors.ProofError: the certificate is refuted: the weights f are all 0...
    """


class Notice(UserWarning):
    """Input was accepted under an assumption that the user should know of.

    >>> import lp_skirental as ski
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as seen:
    ...     policy = ski.Policy([0.5, 0.49])
    >>> seen[0].category is ski.Notice
    True
    """


def require_type(given: object, wanted: type[Wanted], what: str) -> Wanted:
    """`what` says where a user gets one, as in "what `plan` returns"."""
    if not isinstance(given, wanted):
        raise InputError(f"this needs {what}, and was given {described(given)}")
    return given


def described(given: object) -> str:
    """Short text is shown as it is, and anything else by its class."""
    if given is None or (isinstance(given, str | int | float) and len(repr(given)) <= 40):
        return repr(given)
    package = type(given).__module__.partition(".")[0]
    origin = "" if package in ("builtins", "lp_skirental") else f"{package}."
    return f"an object of the class {origin}{type(given).__name__}"


def notice(message: str) -> None:
    warnings.warn(message, Notice, stacklevel=3)
