"""How large an input each method accepts. docs/limits.md lists the same figures."""

from dataclasses import dataclass
from fractions import Fraction

from .errors import LimitError

MAX_TAILS = 1000
MAX_CORNERS = 50_000
LEAST_WIDTH = Fraction(1, 10**7)
"""Of the proved interval for every n."""
MAX_GAME_CELLS = 1_000_000
MAX_VARIABLES, MAX_TERMS = 600_000, 20_000_000
"""Of a state machine: the variables of its plain LP, and the terms of its ratio constraints."""

MAX_MEASURED, MAX_MOVES = 200, 50_000
"""The horizon and the table of a machine past that limit, on which we still measure algorithms."""
MAX_RUNS, MAX_MIXES, MAX_DIGITS = 2_000_000, 20_000, 20_000_000
"""Of such a measurement: its weighted runs and, for every length, its distributions and the digits
of all their probabilities."""
MAX_STATES, MAX_OFFSETS, MAX_OFFSET_EDGES, MAX_COMPARISONS = 200, 20_000, 300_000, 10**9
"""Of a state machine on inputs of every length."""


@dataclass(frozen=True)
class Limit:
    """A cap on a problem's size, and on its size × tails. The size is n, unless `unit` differs."""

    route: str
    days: int
    tail_rows: int
    instead: str = ""
    unit: str = "n"

    def allows(self, size: int, tails: int = 0) -> bool:
        return size <= self.days and size * tails <= self.tail_rows

    def excess(self, size: int, tails: int = 0) -> str:
        if size > self.days:
            return f"{self.unit} = {size:,} is past the limit of {self.days:,} for {self.route}"
        return (
            f"{self.unit} × tails = {size * tails:,} is past the limit of {self.tail_rows:,} "
            f"for {self.route}"
        )

    def require(self, size: int, tails: int = 0) -> None:
        if not self.allows(size, tails):
            raise LimitError(f"{self.excess(size, tails)}; {self.instead}")


class Unsupported(Limit):
    """Only for the pickles of 0.2, which listed what a kind cannot do among its limits."""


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
EVERY_PRICE = Limit(
    "a proof for every n",
    25_000_000,
    200_000_000,
    "ask for a wider interval, with --width, since n is about 2 divided by the width",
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
LEAN = Limit("a .lean proof", 1_000, 5_000, "use verify --certificate, checked by skirental check")
CERTIFICATE = Limit("a certificate", 10_000_000, 20_000_000, "use solve for the float optimum")
DAY_BY_DAY = Limit("day-by-day analysis", 10_000_000, 50_000_000, "use solve for OPT and f")
EXACT_FRONTIER = Limit("the exact frontier", 300, 3_000, "leave out --exact")
_ON_A_GRID = "use sweep, with --vary delta1 and --vary delta2"
MAP = Limit("a map of two tails", 150, 1_500, _ON_A_GRID)
EXPLAIN = Limit("a written-out proof", 1_000, 5_000, "use report, or verify --certificate")
LIVE_PAGE = Limit("ski rental's page", 100_000, 2_000_000, "use plot for a picture")
ANY_LP = Limit(
    "an LP of your own",
    2_000_000,
    2_000_000,
    "solve it in floats, with its own library",
    "the number of terms, constraints and variables",
)
INDEX_POINTS = Limit(
    "the sums of an LP with indices",
    20_000_000,
    0,
    "use smaller sizes",
    "the number of index values",
)
EXACT_ARRAY = Limit(
    "one expression of a CVXPY model",
    20_000_000,
    0,
    "work out a large sparse matrix in SciPy, and give CVXPY the result",
    "the number of entries",
)
EXACT_PRODUCT = Limit(
    "one product of matrices in a CVXPY model",
    30_000_000,
    0,
    "give the inner product a variable of its own",
    "the number of multiplications",
)

_CELLS = "the number of cells"
GAME_PROOF = Limit("a game's exact certificate by default", 400_000, 4_000_000, "", _CELLS)
GAME_FRONTIER = Limit("a game's exact frontier", 10_200, 100_000, "leave out --exact", _CELLS)
GAME_MAP = Limit("a game's map of two tails", 2_550, 25_500, _ON_A_GRID, _CELLS)
GAME_EXPLAIN = Limit("a game's written-out proof", 40_200, 200_000, "use report", _CELLS)
GAME_PAGE = Limit("a game's page", 40_200, 200_000, "use plot for a picture", _CELLS)

VARIABLES = "the number of variables"
MACHINE_FRONTIER = Limit(
    "a state machine's exact frontier", 20_000, 200_000, "leave out --exact", VARIABLES
)
MACHINE_MAP = Limit("a state machine's map of two tails", 3_000, 30_000, _ON_A_GRID, VARIABLES)
MACHINE_PAGE = Limit(
    "a state machine's page or written-out proof", 5_000, 25_000, "use report", VARIABLES
)

WORKING_TERM = "the working term"
RENT_OR_BUY = Limit(
    "renting or buying", 10_000_000, 20_000_000, "use a coarser unit of time", WORKING_TERM
)
PLAN_LP = Limit(
    "an LP for renting or buying", 50_000, 200_000, "use a coarser unit of time", "the LP's days"
)
PLAN_PRIOR = Limit(
    "a history or a forecast",
    1_000_000,
    5_000_000,
    "use a coarser unit or a shorter term",
    WORKING_TERM,
)
PLAN_FINE = Limit(
    "constraints on a history of over 10,000 lengths",
    10_000,
    50_000,
    "use a coarser unit of time",
    "the number of days to buy on",
)
TIES = Limit("breaking a tie among plans by an LP", 2_000, 10_000, unit="the number of tied days")
PLAN_PAGE = Limit("a plan's page", 5_000, 10_000, "use plot for a picture", WORKING_TERM)
PLAN_PROOF = Limit("a plan's proof by default", 100_000, 500_000, "", WORKING_TERM)


CVAR_PROOF = Limit("a certificate with CVaR", 1_000_000, 5_000_000, "use solve for the optimum")
CURVE = Limit("a curve of tails", 30_000, 3_000_000, "use a smaller n, or a list of tails")
CURVE_PROOF = Limit("a certificate with a curve", 3_000, 300_000, "use solve for the optimum")
CURVE_EXACT = Limit("exact arithmetic with a curve", 1_000, 10_000, "leave out --exact")
RISK_LP = Limit("an LP with CVaR or a curve", 300, 3_000, "use --method greedy")
DETERMINISTIC = Limit(
    "the deterministic optimum", 1_000_000, 1_000_000, "use a smaller problem", "the size"
)
