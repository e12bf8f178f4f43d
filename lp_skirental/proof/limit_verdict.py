"""What `check_limit.py` proves, as the verdict that every other check gives."""

from decimal import ROUND_CEILING, ROUND_FLOOR

from . import check_limit, checker

_DIGITS = 12
_RATE = (
    "Every γ is at least 2. So OPT_n has a limit, which is its supremum, and "
    "n/(n + 1) * limit <= OPT_n <= limit for every n."
)
_NO_RATE = (
    "Some γ is below 2. So an upper bound needs a policy that never buys on day n, and the "
    "interval may stay wide."
)


class LimitVerdict(checker.Verdict):
    n: int
    """The price at which the lower bound is reached, or at which there is no policy."""

    def __str__(self) -> str:
        if self.lower is None:
            return f"proved infeasible: at n = {self.n}, no policy meets the constraints"
        low = checker.decimal(self.lower, ROUND_FLOOR, _DIGITS)
        reached = f"OPT_n >= {low} at n = {self.n}"
        if self.upper is None:
            return f"proved: {reached} (a lower bound only)"
        high = checker.decimal(self.upper, ROUND_CEILING, _DIGITS)
        width = checker.decimal(self.upper - self.lower, ROUND_CEILING, 2).lower()
        return (
            f"proved: OPT_n <= {high} for every n and in continuous time, and {reached} "
            f"(an interval of width {float(width):g})"
        )


def check(file: checker.File) -> checker.Verdict:
    try:
        tails, n, lower, upper = check_limit.check(file)
    except check_limit.Malformed as error:
        raise checker.Malformed(*error.args) from None
    except check_limit.Refuted as error:
        raise checker.Refuted(*error.args) from None
    remark = _RATE if all(gamma >= 2 for gamma, _ in tails) else _NO_RATE
    about = checker.Question("ski rental, for every n", tails, [], [], remark if lower else "")
    status = "infeasible" if lower is None else "bounded"
    verdict = LimitVerdict(status, lower, upper, "the supremum of OPT_n", str(about))
    verdict.n = n
    return verdict
