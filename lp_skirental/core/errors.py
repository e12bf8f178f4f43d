"""The exceptions that we raise on purpose, and the one warning."""

import warnings


class SkiRentalError(Exception):
    """Base of every error of ours. Its message is one line that names the cause."""


class InputError(SkiRentalError, ValueError):
    """A value, an option or a file that cannot be used as given."""


class LimitError(InputError):
    """Input past the size limit of a route. The message names a route that can do it."""


class SolverError(SkiRentalError):
    """A solver stopped without an optimum or a verdict of infeasible."""


class ProofError(SkiRentalError):
    """A well-formed certificate that does not prove its claim."""


class Notice(UserWarning):
    """Input was accepted under an assumption that the user should know of."""


def notice(message: str) -> None:
    warnings.warn(message, Notice, stacklevel=3)
