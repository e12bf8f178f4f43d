"""What `check_lp.py` proves, as the verdict that every other check gives."""

from . import check_lp, checker


class LPVerdict(checker.Verdict):
    def __str__(self) -> str:
        if self.status == "unbounded":
            return "proved unbounded: from a feasible point, the objective improves for ever"
        if self.status == "infeasible":
            return "proved infeasible: no point meets the constraints and the bounds"
        return super().__str__()


def check(file: checker.File) -> checker.Verdict:
    try:
        status, lower, upper, lp = check_lp.check(file)
    except check_lp.Malformed as error:
        raise checker.Malformed(*error.args) from None
    except check_lp.Refuted as error:
        raise checker.Refuted(*error.args) from None
    return LPVerdict(status, lower, upper, "OPT", lp)
