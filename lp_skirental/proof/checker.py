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

A file of version 2 also has rows of the user's own, Σ_t a_t f_t <= b. Each joins the sum with a
weight v >= 0: it adds v a_t to price(t), and v b to the right side.
"""

import codecs
import json
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from itertools import accumulate
from math import lcm
from operator import gt, mul
from pathlib import Path
from typing import Any, NamedTuple, Protocol

SKI_RENTAL = "lp-skirental-certificate"
MASS = "lp-skirental-mass-certificate"
GAME = "lp-skirental-game-certificate"
MAX_DAYS, MAX_TAILS, MAX_BYTES = 10**7, 1000, 2**31
INTEGER = re.compile(r"-?[0-9]{1,100000}")
RATIONAL = re.compile(r"([0-9]{1,20000}(?:\.[0-9]{1,1000})?)(?:/([1-9][0-9]{0,20000}))?")

Vector = Sequence[Any]
File = dict[str, Any]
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

    def __repr__(self) -> str:
        return f"<Verdict on {self.instance}: {self}>"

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


class Row(NamedTuple):
    """Σ terms[t] f_t <= rhs, with its weight. A row with >= has been negated."""

    name: str
    terms: dict[Any, Fraction]
    rhs: Fraction
    weight: int
    shown: str


# ---- Problems of one decision. Each can form the same four sums.


class Mixture(Protocol):
    name: str
    choices: int
    offline: Vector
    scale: int
    """Costs and offline optima are held times this."""

    def expected_costs(self, f: Vector) -> Vector:
        """Σ_t cost(t, x) f_t, for each x."""

    def bad_masses(self, f: Vector, gamma: Fraction) -> Vector:
        """Σ f_t over the bad t, for each x."""

    def cost_prices(self, w: Vector) -> Vector:
        """Σ_x w_x cost(t, x), for each t."""

    def bad_prices(self, z: Vector, gamma: Fraction) -> Vector:
        """Σ z_x over the x in which t is bad, for each t."""


class SkiRental:
    """Buy on day t in a season of x days: cost(t, x) = x if t > x, else n + t - 1."""

    def __init__(self, n: Any) -> None:
        if type(n) is not int or not 1 <= n <= MAX_DAYS:
            raise Malformed(f"n must be a whole number from 1 to {MAX_DAYS}")
        self.n = self.choices = n
        self.offline: Vector = range(1, n + 1)
        self.name, self.scale = f"ski rental, n = {n}", 1

    def safe_days(self, gamma: Fraction) -> list[int]:
        """For each x, the a for which the bad days, with n + t - 1 > γx, are a < t <= x."""
        p, q, n = gamma.numerator, gamma.denominator, self.n
        ends = (p * x // q - n + 1 for x in range(1, n + 1))
        return [0 if a < 0 else a if a < x else x for x, a in enumerate(ends, 1)]

    def expected_costs(self, f: Vector) -> Vector:
        paid, total = accumulate(map(mul, range(self.n, 2 * self.n), f)), sum(f)
        days = zip(self.offline, paid, accumulate(f), strict=True)
        return [buying + x * (total - bought) for x, buying, bought in days]

    def bad_masses(self, f: Vector, gamma: Fraction) -> Vector:
        bought = [0, *accumulate(f)]
        return [bought[x] - bought[a] for x, a in enumerate(self.safe_days(gamma), 1)]

    def cost_prices(self, w: Vector) -> Vector:
        rented, total = accumulate(map(mul, self.offline, w), initial=0), sum(w)
        days = zip(range(self.n, 2 * self.n), rented, accumulate(w, initial=0), strict=False)
        return [rent + buying * (total - ended) for buying, rent, ended in days]

    def bad_prices(self, z: Vector, gamma: Fraction) -> Vector:
        change = [0] * (self.n + 1)
        for x, a in enumerate(self.safe_days(gamma), 1):
            change[a] += z[x - 1]
            change[x] -= z[x - 1]
        return list(accumulate(change[:-1]))


class Table:
    """A game whose costs are written out in the file."""

    def __init__(self, file: File) -> None:
        self.choices, width = len(array(file, "choices")), len(array(file, "scenarios"))
        rows = [rationals({"cost": r}, "cost", width) for r in array(file, "cost", self.choices)]
        rows.append(rationals(file, "offline", width))
        if not (self.choices and width and all(rows[-1])):
            raise Malformed("a game needs a choice, a scenario, and offline optima above 0")
        # Integers are quicker, and one scale for all costs changes no ratio.
        self.scale = lcm(*{cell.denominator for row in rows for cell in row})
        whole = ([self.scale // c.denominator * c.numerator for c in row] for row in rows)
        *self.rows, offline = whole
        self.offline: Vector = offline
        self.name = f"a game of {self.choices} choices and {width} scenarios"

    def bad(self, gamma: Fraction) -> list[list[bool]]:
        limits = [gamma * best // 1 for best in self.offline]
        return [[*map(gt, row, limits)] for row in self.rows]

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
    if (
        not isinstance(file, dict)
        or not isinstance(kind := file.get("format"), str)
        or kind not in KINDS
    ):
        raise Malformed(f'"format" must be one of {", ".join(KINDS)}')
    if type(file.get("version")) is not int or file["version"] != 1 + ("rows" in file):
        raise Malformed(
            'unknown version: this checker reads version 1, and 2 for a file with "rows"'
        )
    return KINDS[kind](file)


class Sum:
    """The file's weighted sum of the rows:  Σ_t prices[t] f_t <= λ · span + spent."""

    def __init__(self, file: File, game: Mixture) -> None:
        self.game, self.tails, width = game, read_tails(file), len(game.offline)
        self.f = None if file.get("f", ()) is None else weights(file, "f", game.choices)
        self.rows = read_rows(file, lambda terms: choice_terms(terms, game.choices))
        self.name = describe(game.name, self.tails, self.rows)
        w = weights(file, "w", width)
        z = [weights({"z": row}, "z", width) for row in array(file, "z", len(self.tails))]
        prices, self.span, self.spent = list(game.cost_prices(w)), dot(w, game.offline), Fraction(0)
        for (gamma, delta), row in zip(self.tails, z, strict=True):
            fines = zip(prices, game.bad_prices(row, gamma), strict=True)
            prices = [price + game.scale * fine for price, fine in fines]
            self.spent += game.scale * delta * sum(row)
        for own in self.rows:
            for t, a in own.terms.items():
                prices[t] += game.scale * own.weight * a
            self.spent += game.scale * own.weight * own.rhs
        self.prices = prices

    def feasible_ratio(self) -> Fraction | None:
        if (f := self.f) is None:
            return None
        worst, total = worst_ratio(self.game, f), sum(f)
        for c, (gamma, delta) in enumerate(self.tails, 1):
            masses = self.game.bad_masses(f, gamma)
            require_tail(
                Fraction(max(masses), total), delta, f"tail{c}_{masses.index(max(masses)) + 1}"
            )
        require_rows(self.rows, lambda t: Fraction(f[t], total))
        return worst


def check_mixture(file: File, game: Mixture) -> Verdict:
    proof = Sum(file, game)
    upper = proof.feasible_ratio()
    return conclude(min(proof.prices) - proof.spent, proof.span, upper, "OPT", proof.name)


def check_ski_rental(file: File) -> Verdict:
    result = check_mixture(file, SkiRental(file.get("n")))
    if result.upper is None and result.lower is not None:
        raise Refuted("without f this claims infeasibility, which needs w = 0")
    return result


def check_game(file: File) -> Verdict:
    return (check_mixture if file.get("prior") is None else check_with_prior)(file, Table(file))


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


def worst_ratio(game: Mixture, f: Vector) -> Fraction:
    if not any(f):
        raise Refuted("the weights f are all 0, so they are no policy")
    top, bottom = 0, 1
    for cost, best in zip(game.expected_costs(f), game.offline, strict=True):
        if cost * bottom > top * best:
            top, bottom = cost, best
    return Fraction(top, bottom * sum(f))


def require_tail(probability: Fraction, delta: Fraction, name: str) -> None:
    if probability > delta:
        by = decimal(probability - delta, ROUND_CEILING, 3)
        raise Refuted(f"the policy breaks the tail row {name}: it exceeds δ by {by}")


def require_rows(rows: list[Row], probability: Callable[[Any], Fraction]) -> None:
    for row in rows:
        if sum(a * probability(t) for t, a in row.terms.items()) > row.rhs:
            raise Refuted(f"the policy breaks the own row {row.name}")


def describe(name: str, tails: Tails, rows: list[Row]) -> str:
    pairs = ", ".join(f"({text(gamma)}, {text(delta)})" for gamma, delta in tails)
    own = "".join(f"\nown row {row.name}: {row.shown}" for row in rows)
    return f"{name}, tails (γ, δ): {pairs or 'none'}{own}"


def verdict(lower: Fraction, upper: Fraction | None, quantity: str, name: str) -> Verdict:
    return Verdict("optimal" if lower == upper else "bounded", lower, upper, quantity, name)


def dot(left: Iterable[Any], right: Iterable[Any]) -> Any:
    return sum(map(mul, left, right))


# ---- Two variants. A reader who has a plain ski-rental certificate can skip them.


def check_mass(file: File) -> Verdict:
    """The rows of LP(λ′) have cost - offline for cost, and λ′ for λ. Σ f is the unknown."""
    proof = Sum(file, SkiRental(file.get("n")))
    level = rational(file.get("lambda_prime"), "lambda_prime")
    least, most = min(proof.prices) - proof.span, level * proof.span + proof.spent
    name = f"LP({text(level)}) of {proof.name}"
    if proof.f is None and least >= 0 > most:
        return Verdict("infeasible", None, None, "mass", name)
    if (f := proof.f) is None or least <= 0:
        raise Refuted("a bound on the mass needs an f, and a positive price on every day")
    mass, total = Fraction(0), sum(f) or 1
    if any(f):  # take the largest multiple of f that meets every row
        rows = [(level, worst_ratio(proof.game, f) - 1)]
        rows += [(d, Fraction(max(proof.game.bad_masses(f, g)), total)) for g, d in proof.tails]
        rows += [
            (r.rhs, Fraction(dot(r.terms.values(), map(f.__getitem__, r.terms)), total))
            for r in proof.rows
        ]
        mass = max(mass, min((limit / used for limit, used in rows if used > 0), default=mass))
    require_rows(proof.rows, lambda t: mass * f[t] / total)
    return verdict(mass, most / least, "mass", name)


def check_with_prior(file: File, game: Mixture) -> Verdict:
    """The objective, now the mean ratio under a prior, joins the sum with weight u.
    In the ratio rows, the maximum ratio stands where λ stood."""
    proof = Sum(file, game)
    worst, f, spent, name = proof.feasible_ratio(), proof.f, proof.spent, proof.name
    prior, [u] = rationals(file, "prior", len(game.offline)), weights(file, "u", 1)
    if sum(prior) != 1:
        raise Malformed("the prior must sum to 1")
    if file.get("max_ratio") is not None:
        cap = rational(file["max_ratio"], "max_ratio")
        if worst is not None and worst > cap:
            raise Refuted(f"the policy's worst ratio is above the maximum, {text(cap)}")
        first, *rows = name.split("\n")
        spent, name = (
            spent + cap * proof.span,
            "\n".join([f"{first}, every ratio <= {text(cap)}", *rows]),
        )
    elif proof.span:
        raise Refuted("without a maximum ratio there are no ratio rows, so w must be 0")
    shares = [p and Fraction(p, best) for p, best in zip(prior, game.offline, strict=True)]
    unit, u = lcm(*{share.denominator for share in shares}), u * game.scale
    goal = game.cost_prices([unit // share.denominator * share.numerator for share in shares])
    least = min(unit * price + u * mean for price, mean in zip(proof.prices, goal, strict=True))
    upper = None if f is None else Fraction(dot(goal, f), unit * sum(f))
    return conclude(Fraction(least, unit) - spent, u, upper, "OPT under the prior", name)


KINDS: dict[str, Callable[[File], Verdict]] = {
    SKI_RENTAL: check_ski_rental,
    MASS: check_mass,
    GAME: check_game,
}


# ---- Reading and printing. Decimal is used because int and str stop at 4,300 digits.


def array(file: File, key: str, size: int | None = None) -> list[Any]:
    items = file.get(key)
    if not isinstance(items, list) or size not in (None, len(items)):
        raise Malformed(f'"{key}" must be a list' + ("" if size is None else f" of length {size}"))
    return items


def weights(file: File, key: str, size: int) -> list[int]:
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
    if isinstance(item, str) and len(item) < 600 and item.isascii() and item.isdigit():
        return int(item)
    match = RATIONAL.fullmatch(item) if isinstance(item, str) else None
    if not match:
        raise Malformed(f'"{key}" needs numbers of 0 or more, as strings such as "2" or "1/10"')
    top, bottom = Decimal(match[1]).as_integer_ratio()
    bottom *= int(Decimal(match[2] or 1))
    return top if bottom == 1 else Fraction(top, bottom)


def signed(item: Any, key: str) -> Any:
    negative = isinstance(item, str) and item.startswith("-")
    return -rational(item[1:], key) if negative else rational(item, key)


def rationals(file: File, key: str, size: int) -> Vector:
    return [rational(item, key) for item in array(file, key, size)]


def read_rows(file: File, read_terms: Callable[[Any], list[tuple[Any, str, Any]]]) -> list[Row]:
    """`read_terms` gives each term's variable, its name, and its coefficient."""
    if "rows" not in file:
        return []
    items, rows = array(file, "rows"), []
    for item, weight in zip(items, weights(file, "v", len(items)), strict=True):
        if not isinstance(item, dict) or item.get("sense") not in ("<=", ">="):
            raise Malformed('each of "rows" needs a name, terms, a sense (<= or >=) and a rhs')
        sign, rhs = 1 if item["sense"] == "<=" else -1, signed(item.get("rhs"), "rhs")
        terms = [(t, name, signed(a, "terms")) for t, name, a in read_terms(item.get("terms"))]
        if len(left := {t: sign * a for t, _, a in terms}) < len(terms):
            raise Malformed("a row has the same term twice")
        shown = " + ".join(name if a == 1 else f"{text(a)} {name}" for _, name, a in terms) or "0"
        shown = f"{shown.replace('+ -', '- ')} {item['sense']} {text(rhs)}"
        rows.append(Row(plain(item.get("name")), left, sign * rhs, weight, shown))
    return rows


def choice_terms(terms: Any, choices: int) -> list[tuple[Any, str, Any]]:
    if not isinstance(terms, dict) or not all(
        re.fullmatch("[1-9][0-9]{0,8}", t) and int(t) <= choices for t in terms
    ):
        raise Malformed(f'"terms" must map choices, from 1 to {choices}, to their coefficients')
    return [(int(t) - 1, f"f_{t}", a) for t, a in terms.items()]


def plain(name: Any) -> str:
    """A name in the file must not pass for a line of ours."""
    return name if isinstance(name, str) and re.fullmatch(r"[\w.]+", name) else json.dumps(name)


def read_tails(file: File) -> Tails:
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


def run(path: str, as_json: bool, print: Callable[..., None] = print) -> int:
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


def spell_out(error: Any) -> tuple[str, int]:
    """For an output whose encoding has no Greek."""
    letter = error.object[error.start]
    return {"γ": "gamma", "δ": "delta"}.get(letter, ascii(letter)[1:-1]), error.start + 1


if __name__ == "__main__":
    codecs.register_error("greek", spell_out)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="greek")  # type: ignore[union-attr]
    paths = [word for word in sys.argv[1:] if word != "--json"]
    if len(paths) != 1:
        print("usage: python checker.py FILE [--json]", file=sys.stderr)
    sys.exit(run(paths[0], "--json" in sys.argv) if len(paths) == 1 else 2)
