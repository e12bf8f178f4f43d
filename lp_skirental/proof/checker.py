"""Check a certificate of lp-skirental.     Usage: python checker.py FILE [--json]

This file stands alone, and all its arithmetic is exact. Exit 0: the bounds printed are proved.
Exit 1: the proof fails. Exit 2: the file is not a certificate.

A policy f is a distribution over choices t. In scenario x its ratio is cost(t, x) / offline(x).
A tail (γ, δ) demands, in every x, that the "bad" t, with a ratio above γ, have mass at most δ.
OPT is the least worst-case expected ratio of a policy that meets every tail.

Upper bound: the file's weights f, normalised, meet every tail. So OPT is at most their worst ratio.

Lower bound: take any weights w, z >= 0 and any policy that meets the tails with worst ratio λ.
Add up its rows Σ_t cost(t, x) f_t <= λ offline(x) times w_x, and its tail rows times z_cx:

    min_t price(t)  <=  Σ_t price(t) f_t  <=  λ Σ_x w_x offline(x) + Σ_cx δ_c z_cx,
    where price(t) = Σ_x w_x cost(t, x) + Σ_cx z_cx [t is bad for tail c in x].

Solve for λ. If w = 0 and the left side is still the greater, there is no such policy.
"""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from itertools import accumulate
from operator import mul
from pathlib import Path
from typing import Any, NamedTuple

SKI_RENTAL = "lp-skirental-certificate"
MASS = "lp-skirental-mass-certificate"
GAME = "lp-skirental-game-certificate"
MAX_DAYS, MAX_TAILS, MAX_BYTES = 10**7, 1000, 2**31
INTEGER = re.compile(r"-?[0-9]{1,100000}")
RATIONAL = re.compile(r"([0-9]{1,20000}(?:\.[0-9]{1,1000})?)(?:/([1-9][0-9]{0,20000}))?")

Vector = Sequence[Any]
Tails = list[tuple[Fraction, Fraction]]


class Malformed(Exception):
    """The file is not a certificate."""


class Refuted(Exception):
    """The file is a certificate, but proves nothing."""


class Verdict(NamedTuple):
    """What is proved: "optimal" (lower = upper), "bounded" or "infeasible"."""

    status: str
    lower: Fraction | None
    upper: Fraction | None
    quantity: str
    instance: str

    def __str__(self) -> str:
        if self.lower is None:
            return "proved infeasible: no policy meets the constraints"
        low = decimal(self.lower, ROUND_FLOOR)
        if self.upper is None:
            return f"proved: {self.quantity} >= {low} (a lower bound only: the file has no f)"
        if self.lower == self.upper:
            value = text(self.lower) if len(text(self.lower)) <= 60 else f"{low}..."
            return f"proved optimal: {self.quantity} = {value} (lower = upper, exactly)"
        high = decimal(self.upper, ROUND_CEILING)
        width = decimal(self.upper - self.lower, ROUND_CEILING, 2).lower()
        return f"proved: {low} <= {self.quantity} <= {high} (an interval of width {width})"

    def as_json(self) -> dict[str, Any]:
        fields = self._asdict()
        for name, rounding in (("lower", ROUND_FLOOR), ("upper", ROUND_CEILING)):
            bound = fields[name]
            fields[name] = None if bound is None else text(bound)
            fields[f"{name}_decimal"] = None if bound is None else decimal(bound, rounding)
        return fields


# ---- The two kinds of problem. Each can form the same four sums.


class SkiRental:
    """Buy on day t in a season of x days: cost(t, x) = x if t > x, else n + t - 1."""

    def __init__(self, n: Any) -> None:
        if type(n) is not int or not 1 <= n <= MAX_DAYS:
            raise Malformed(f"n must be a whole number from 1 to {MAX_DAYS}")
        self.n = self.choices = n
        self.offline: Vector = range(1, n + 1)
        self.name = f"ski rental, n = {n}"

    def safe_days(self, gamma: Fraction) -> list[int]:
        """For each x, the a for which the bad days, with n + t - 1 > γx, are a < t <= x."""
        p, q, n = gamma.numerator, gamma.denominator, self.n
        ends = (p * x // q - n + 1 for x in range(1, n + 1))
        return [0 if a < 0 else a if a < x else x for x, a in enumerate(ends, 1)]

    def expected_costs(self, f: Vector) -> Vector:
        """Σ_t cost(t, x) f_t, for each x."""
        paid, total = accumulate(map(mul, range(self.n, 2 * self.n), f)), sum(f)
        days = zip(self.offline, paid, accumulate(f), strict=True)
        return [buying + x * (total - bought) for x, buying, bought in days]

    def bad_masses(self, f: Vector, gamma: Fraction) -> Vector:
        """Σ f_t over the bad t, for each x."""
        bought = [0, *accumulate(f)]
        return [bought[x] - bought[a] for x, a in enumerate(self.safe_days(gamma), 1)]

    def cost_prices(self, w: Vector) -> Vector:
        """Σ_x w_x cost(t, x), for each t."""
        rented, total = accumulate(map(mul, self.offline, w), initial=0), sum(w)
        days = zip(range(self.n, 2 * self.n), rented, accumulate(w, initial=0), strict=False)
        return [rent + buying * (total - ended) for buying, rent, ended in days]

    def bad_prices(self, z: Vector, gamma: Fraction) -> Vector:
        """Σ z_x over the x in which t is bad, for each t."""
        change = [0] * (self.n + 1)
        for x, a in enumerate(self.safe_days(gamma), 1):
            change[a] += z[x - 1]
            change[x] -= z[x - 1]
        return list(accumulate(change[:-1]))


class Table:
    """A game whose costs are written out in the file."""

    def __init__(self, file: dict[str, Any]) -> None:
        self.choices, width = len(array(file, "choices")), len(array(file, "scenarios"))
        self.offline = rationals(file, "offline", width)
        rows = array(file, "cost", self.choices)
        self.rows = [rationals({"cost": row}, "cost", width) for row in rows]
        if not (self.choices and width and all(self.offline)):
            raise Malformed("a game needs a choice, a scenario, and offline optima above 0")
        self.name = f"a game of {self.choices} choices and {width} scenarios"

    def bad(self, gamma: Fraction) -> list[list[bool]]:
        limits = [gamma * best for best in self.offline]
        return [[c > limit for c, limit in zip(row, limits, strict=True)] for row in self.rows]

    def expected_costs(self, f: Vector) -> Vector:
        return [dot(column, f) for column in zip(*self.rows, strict=True)]

    def bad_masses(self, f: Vector, gamma: Fraction) -> Vector:
        return [dot(column, f) for column in zip(*self.bad(gamma), strict=True)]

    def cost_prices(self, w: Vector) -> Vector:
        return [dot(row, w) for row in self.rows]

    def bad_prices(self, z: Vector, gamma: Fraction) -> Vector:
        return [dot(row, z) for row in self.bad(gamma)]


# ---- The proof.


def check(file: Any) -> Verdict:
    """Recompute what the weights prove. No bound that the file states is read."""
    if not isinstance(file, dict) or file.get("format") not in (SKI_RENTAL, MASS, GAME):
        raise Malformed(f'"format" must be "{SKI_RENTAL}", "{MASS}" or "{GAME}"')
    if type(file.get("version")) is not int or file["version"] != 1:
        raise Malformed("unknown version: this checker reads version 1")
    game = Table(file) if file["format"] == GAME else SkiRental(file.get("n"))
    tails, width = read_tails(file), len(game.offline)
    f = None if file.get("f", ()) is None else weights(file, "f", game.choices)
    w = weights(file, "w", width)
    z = [weights({"z": row}, "z", width) for row in array(file, "z", len(tails))]
    pairs = ", ".join(f"({text(gamma)}, {text(delta)})" for gamma, delta in tails)
    name = f"{game.name}, tails (γ, δ): {pairs or 'none'}"

    # The weighted sum of the rows is  Σ_t prices[t] f_t <= λ · span + spent.
    prices, span, spent = game.cost_prices(w), dot(w, game.offline), Fraction(0)
    for (gamma, delta), row in zip(tails, z, strict=True):
        prices = [a + b for a, b in zip(prices, game.bad_prices(row, gamma), strict=True)]
        spent += delta * sum(row)

    if file["format"] == MASS:
        level = rational(file.get("lambda_prime"), "lambda_prime")
        # The rows of LP(λ′) have cost - offline for cost, and λ′ for λ. Σ f is the unknown.
        if f is None or min(prices) <= span:
            raise Refuted("a bound on the mass needs an f, and a positive price on every day")
        most = (level * span + spent) / (min(prices) - span)
        return verdict(
            scaled_mass(game, tails, f, level), most, "mass", f"LP({text(level)}) of {name}"
        )

    upper = None if f is None else feasible_ratio(game, tails, f)
    if file["format"] == GAME and file.get("prior") is not None:
        return check_with_prior(file, game, f, upper, prices, span, spent, name)
    if file["format"] == SKI_RENTAL and f is None and span:
        raise Refuted("without f this claims infeasibility, which needs w = 0")
    return conclude(min(prices) - spent, span, upper, "OPT", name)


def conclude(
    gain: Fraction, span: Any, upper: Fraction | None, quantity: str, name: str
) -> Verdict:
    """Every feasible policy has  gain <= span · (its objective)."""
    if span:
        return verdict(gain / span, upper, quantity, name)
    if upper is not None:
        raise Refuted("the objective has weight 0, so no lower bound is proved")
    if gain <= 0:
        raise Refuted("without f this claims infeasibility, which needs a gain above 0")
    return Verdict("infeasible", None, None, quantity, name)


def worst_ratio(game: SkiRental | Table, f: Vector) -> Fraction:
    if not any(f):
        raise Refuted("the weights f are all 0, so they are no policy")
    top, bottom = 0, 1
    for cost, best in zip(game.expected_costs(f), game.offline, strict=True):
        if cost * bottom > top * best:
            top, bottom = cost, best
    return Fraction(top, bottom * sum(f))


def feasible_ratio(game: SkiRental | Table, tails: Tails, f: Vector) -> Fraction:
    for c, (gamma, delta) in enumerate(tails, 1):
        masses = game.bad_masses(f, gamma)
        if max(masses) > delta * sum(f):
            x, excess = masses.index(max(masses)) + 1, Fraction(max(masses), sum(f)) - delta
            by = decimal(excess, ROUND_CEILING, 3)
            raise Refuted(f"the policy breaks the tail row tail{c}_{x}: it exceeds δ by {by}")
    return worst_ratio(game, f)


def verdict(lower: Fraction, upper: Fraction | None, quantity: str, name: str) -> Verdict:
    return Verdict("optimal" if lower == upper else "bounded", lower, upper, quantity, name)


def dot(left: Iterable[Any], right: Iterable[Any]) -> Any:
    return sum(map(mul, left, right))


# ---- Two variants. A reader who has a plain ski-rental certificate can skip them.


def scaled_mass(game: SkiRental | Table, tails: Tails, f: Vector, level: Fraction) -> Fraction:
    """The mass of the largest multiple of f that meets every row of LP(λ′)."""
    if not any(f):
        return Fraction(0)
    rows = [(level, worst_ratio(game, f) - 1)]
    rows += [(delta, Fraction(max(game.bad_masses(f, gamma)), sum(f))) for gamma, delta in tails]
    return min((limit / used for limit, used in rows if used), default=Fraction(0))


def check_with_prior(
    file: dict[str, Any], game: SkiRental | Table, f: Vector | None, worst: Fraction | None,
    prices: Vector, span: Any, spent: Fraction, name: str,
) -> Verdict:  # fmt: skip
    """The objective, now the mean ratio under a prior, joins the sum with weight u.
    In the ratio rows, the maximum ratio stands where λ stood."""
    prior, [u] = rationals(file, "prior", len(game.offline)), weights(file, "u", 1)
    if sum(prior) != 1:
        raise Malformed("the prior must sum to 1")
    if file.get("max_ratio") is not None:
        cap = rational(file["max_ratio"], "max_ratio")
        if worst is not None and worst > cap:
            raise Refuted(f"the policy's worst ratio is above the maximum, {text(cap)}")
        spent, name = spent + cap * span, f"{name}, every ratio <= {text(cap)}"
    elif span:
        raise Refuted("without a maximum ratio there are no ratio rows, so w must be 0")
    goal = game.cost_prices([Fraction(p, x) for p, x in zip(prior, game.offline, strict=True)])
    gain = min(price + u * mean for price, mean in zip(prices, goal, strict=True)) - spent
    upper = None if f is None else dot(goal, f) / sum(f)
    return conclude(gain, u, upper, "OPT under the prior", name)


# ---- Reading and printing. Decimal is used because int and str stop at 4,300 digits.


def array(file: dict[str, Any], key: str, size: int | None = None) -> list[Any]:
    items = file.get(key)
    if not isinstance(items, list) or size not in (None, len(items)):
        raise Malformed(f'"{key}" must be a list' + ("" if size is None else f" of length {size}"))
    return items


def weights(file: dict[str, Any], key: str, size: int) -> list[int]:
    items = array(file, key, size)
    if set(map(type, items)) != {str} or not all(map(INTEGER.fullmatch, items)):
        raise Malformed(f'"{key}" must hold integers of at most 100000 digits, as decimal strings')
    if size * max(map(len, items)) > MAX_BYTES:  # every running sum is as long as the longest
        raise Malformed(f'"{key}" has weights too long for a list of {size}')
    values = [int(item) if len(item) < 600 else int(Decimal(item)) for item in items]
    if min(values) < 0:
        raise Refuted(f'"{key}" has a negative weight, at entry {values.index(min(values)) + 1}')
    return values


def rational(item: Any, key: str) -> Any:
    match = RATIONAL.fullmatch(item) if isinstance(item, str) else None
    if not match:
        raise Malformed(f'"{key}" needs numbers of 0 or more, as strings such as "2" or "1/10"')
    top, bottom = Decimal(match[1]).as_integer_ratio()
    bottom *= int(Decimal(match[2] or 1))
    return top if bottom == 1 else Fraction(top, bottom)


def rationals(file: dict[str, Any], key: str, size: int) -> Vector:
    return [rational(item, key) for item in array(file, key, size)]


def read_tails(file: dict[str, Any]) -> Tails:
    items = array(file, "tails")
    if len(items) > MAX_TAILS or not all(isinstance(item, dict) for item in items):
        raise Malformed(f'"tails" must hold at most {MAX_TAILS} objects with gamma and delta')
    tails = [(rational(t.get("gamma"), "gamma"), rational(t.get("delta"), "delta")) for t in items]
    if any(gamma < 1 or delta > 1 for gamma, delta in tails):
        raise Malformed("every tail needs gamma >= 1 and delta <= 1")
    return tails


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise Malformed("a key appears twice, so readers could disagree on what the file says")
    return dict(pairs)


def load(path: str) -> Any:
    try:
        if Path(path).stat().st_size > MAX_BYTES:
            raise Malformed(f"the file is larger than {MAX_BYTES} bytes")
        return json.loads(Path(path).read_bytes(), object_pairs_hook=unique_keys)
    except OSError as error:
        raise Malformed(f"cannot read the file: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise Malformed(f"truncated, or not JSON: {error}") from None


def text(number: Fraction) -> str:
    top, bottom = Decimal(number.numerator), Decimal(number.denominator)
    return f"{top}" if bottom == 1 else f"{top}/{bottom}"


def decimal(number: Fraction, rounding: str, digits: int = 22) -> str:
    return str(Context(digits, rounding).divide(number.numerator, number.denominator))


def run(path: str, as_json: bool) -> int:
    try:
        result = check(load(path))
    except (Malformed, Refuted) as error:
        status = "malformed" if isinstance(error, Malformed) else "refuted"
        print(f"{path}: {status}: {error}", file=sys.stderr)
        if as_json:
            print(json.dumps({"ok": False, "status": status, "error": str(error)}))
        return 2 if status == "malformed" else 1
    print(
        json.dumps({"ok": True, **result.as_json()}) if as_json else f"{result.instance}\n{result}"
    )
    return 0


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    paths = [word for word in sys.argv[1:] if word != "--json"]
    if len(paths) != 1:
        print("usage: python checker.py FILE [--json]", file=sys.stderr)
    sys.exit(run(paths[0], "--json" in sys.argv) if len(paths) == 1 else 2)
