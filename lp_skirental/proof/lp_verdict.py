"""What `check_lp.py` proves, as the verdict that every other check gives."""

from decimal import ROUND_CEILING, ROUND_FLOOR

from . import check_lp, checker


class LPVerdict(checker.Verdict):
    def __str__(self) -> str:
        if self.status == "unbounded":
            return "proved unbounded: from a feasible point, the objective improves for ever"
        if self.status == "infeasible":
            return "proved infeasible: no point meets the constraints and the bounds"
        if self.lower is None or self.upper is None:
            sense, side, rounding = (
                (">=", "lower", ROUND_FLOOR)
                if self.upper is None
                else ("<=", "upper", ROUND_CEILING)
            )
            bound = getattr(self, side)
            is_short = len(checker.text(bound)) <= 25
            value = checker.text(bound) if is_short else checker.decimal(bound, rounding)
            return f"proved: OPT {sense} {value} (one side only, by a dual solution)"
        return super().__str__()


def check(file: checker.File) -> checker.Verdict:
    try:
        status, lower, upper, lp = check_lp.check(file)
    except check_lp.Malformed as error:
        raise checker.Malformed(*error.args) from None
    except check_lp.Refuted as error:
        raise checker.Refuted(*error.args) from None
    return LPVerdict(status, lower, upper, "OPT", lp)
