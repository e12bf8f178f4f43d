"""How large an input each route accepts. docs/reference.md lists the same figures."""

from dataclasses import dataclass

from .errors import LimitError

MAX_TAILS = 1000
MAX_GAME_CELLS = 1_000_000


@dataclass(frozen=True)
class Limit:
    """A cap on n, and a cap on n × tails for instances with many tails."""

    route: str
    days: int
    tail_rows: int
    instead: str

    def allows(self, n: int, tails: int = 0) -> bool:
        return n <= self.days and n * tails <= self.tail_rows

    def excess(self, n: int, tails: int = 0) -> str:
        if n > self.days:
            return f"n = {n:,} is past the limit of {self.days:,} for {self.route}"
        return f"n × tails = {n * tails:,} is past the limit of {self.tail_rows:,} for {self.route}"

    def require(self, n: int, tails: int = 0) -> None:
        if not self.allows(n, tails):
            instead = self.instead if FLOAT.allows(n, tails) else FLOAT.instead
            raise LimitError(f"{self.excess(n, tails)}; {instead}")


FLOAT = Limit(
    "the float greedy",
    100_000_000,
    500_000_000,
    "use a smaller n (OPT moves by about 1/n), or closed_forms.continuous_limit",
)
EXACT = Limit(
    "exact arithmetic",
    5_000,
    100_000,
    "use the float greedy (no --exact), and verify --certificate for a proved interval",
)
DENSE = Limit(
    "the dense formulation",
    2_000,
    10_000,
    "use --formulation compact (to n = 20,000) or --method greedy",
)
COMPACT = Limit("the compact formulation", 20_000, 200_000, "use --method greedy")
WARM = Limit("HiGHS from the greedy's basis", 100_000, 500_000, "use --method greedy")
EXPORT = Limit("a compact LP file", 200_000, 2_000_000, "use verify --certificate for a proof")
VIPR = Limit("a .vipr proof", 1_000, 5_000, "use verify --certificate, checked by skirental check")
CERTIFICATE = Limit("a certificate", 10_000_000, 20_000_000, "use solve for the float optimum")
DAY_BY_DAY = Limit("day-by-day analysis", 10_000_000, 50_000_000, "use solve for OPT and f")
EXACT_FRONTIER = Limit("the exact frontier", 300, 3_000, "leave out --exact")
EXPLAIN = Limit("a written-out proof", 1_000, 5_000, "use report, or verify --certificate")
PAGE = Limit("the interactive page", 5_000, 10_000, "use plot for a picture")
