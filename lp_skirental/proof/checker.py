"""Check a certificate of lp-skirental.     Usage: python checker.py FILE [--json]

This file stands alone, and all its arithmetic is exact. Exit 0: the bounds printed are proved.
Exit 1: the proof fails. Exit 2: the file is not a certificate.

A policy f is a distribution over choices t. In scenario x its ratio is cost(t, x) / offline(x).
A tail (γ, δ) demands, in every x, that the "bad" t, with a ratio above γ, have mass at most δ.
OPT is the least worst-case expected ratio of a policy that meets every tail.

Upper bound: the file's weights f, normalised, meet every tail. So OPT is at most their worst
expected ratio.

Lower bound: take any weights w, z >= 0 and any policy that meets the tails with worst expected
ratio λ. Add up its constraints Σ_t cost(t, x) f_t <= λ offline(x) times w_x, and its tail
constraints times z_cx:

    min_t charge(t)  <=  Σ_t charge(t) f_t  <=  λ Σ_x w_x offline(x) + Σ_cx δ_c z_cx,
    where charge(t) = Σ_x w_x cost(t, x) + Σ_cx z_cx [t is bad for tail c in x].

Solve for λ. If w = 0 and the left-hand side is still the greater, there is no such policy.

A file of version 2 also has constraints of the user's own, Σ_t a_t f_t <= b. Each joins the sum
with a weight v >= 0: it adds v a_t to charge(t), and v b to the right-hand side.

What is printed of the problem is made from the very values that were checked. Its digest is a hash
of all of them, so two files with one digest are about one problem.

Each kind of problem has a section below, and KINDS names its routine. To check ski rental, a
reader needs only the class SkiRental, the section "The proof", and the helpers at the end.
"""

import codecs
import hashlib
import json
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import reduce
from itertools import accumulate, chain, product
from math import lcm, prod
from operator import gt, mul
from pathlib import Path
from typing import Any, NamedTuple, Protocol

SKI_RENTAL = "lp-skirental-certificate"
MASS = "lp-skirental-mass-certificate"
GAME = "lp-skirental-game-certificate"
RENT_OR_BUY = "lp-skirental-rent-or-buy-certificate"
ONLINE = "lp-skirental-online-certificate"
ONLINE_PRIOR = "lp-skirental-online-prior-certificate"
RISK = "lp-skirental-risk-certificate"
ENDLESS = "lp-skirental-endless-certificate"
DETERMINISTIC = "lp-skirental-deterministic-certificate"
FRONTIER = "lp-skirental-frontier-certificate"
LP = "lp-skirental-lp-certificate"
LIMIT = "lp-skirental-limit-certificate"
BESIDE = {
    FRONTIER: "check_frontier.py",
    RISK: "check_risk.py",
    ENDLESS: "check_endless.py",
    DETERMINISTIC: "check_deterministic.py",
    LP: "check_lp.py",
    LIMIT: "check_limit.py",
}
"""The kinds whose check is a file beside this one."""
MAX_DAYS, MAX_TAILS, MAX_BYTES = 10**7, 1000, 2**31
MAX_STEPS = 2 * 10**7
MOST_LINES, WIDEST_LINE = 80, 400  # of a problem that is printed in full

FREE_INPUTS = "The algorithm must also pay nothing on every input that is free offline."
WEIGHT_KEYS = {
    RENT_OR_BUY: ("days", "f", "w", "z"),
    ONLINE: ("adversary", "algorithm"),
    ONLINE_PRIOR: ("adversary", "algorithm"),
    RISK: ("f", "bound", "envelope", "falls"),
    ENDLESS: ("states", "lag", "ratio", "algorithm", "adversary", "bound", "finite"),
}
PROOF_KEYS = ("u", "v", *chain(*WEIGHT_KEYS.values()))
MACHINE_KEYS = ("title", "horizon", "maximise", "start", "requests", "moves", "closing")
PROBLEM_KEYS = {
    SKI_RENTAL: ("n",),
    MASS: ("n", "lambda_prime"),
    GAME: ("choices", "scenarios", "cost", "offline", "prior", "max_ratio"),
    RENT_OR_BUY: ("rent", "buy", "then", "term", "unit", "history", "forecast", "max_ratio"),
    ONLINE: (*MACHINE_KEYS, "draws"),
    ONLINE_PRIOR: (*MACHINE_KEYS, "prior", "max_ratio"),
    ENDLESS: (*MACHINE_KEYS, "additive", "deterministic"),
    RISK: ("n", "tail_curve", "cvar", "minimise_cvar"),
}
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

    @property
    def digest(self) -> str:
        """Of the problem alone. Another proof of the same problem has the same digest."""
        return self.instance.partition("\n")[0].rpartition(" ")[2]

    def __repr__(self) -> str:
        return f"<Verdict on {self.instance.splitlines()[0]}: {self}>"

    def __str__(self) -> str:
        if self.lower is None:
            return "proved infeasible: no policy meets the constraints"
        low = decimal(self.lower, ROUND_FLOOR)
        if self.upper is None:
            return f"proved: {self.quantity} >= {low} (a lower bound only: the file has no policy)"
        if self.lower == self.upper:
            value = text(self.lower) if len(text(self.lower)) <= 60 else f"{low}..."
            return f"proved optimal: {self.quantity} = {value} (lower = upper, exactly)"
        high = decimal(self.upper, ROUND_CEILING)
        width = decimal(self.upper - self.lower, ROUND_CEILING, 2).lower()
        return f"proved: {low} <= {self.quantity} <= {high} (an interval of width {width})"

    def as_json(self) -> dict[str, Any]:
        fields: dict[str, Any] = self._asdict() | {"digest": self.digest}
        for name, rounding in (("lower", ROUND_FLOOR), ("upper", ROUND_CEILING)):
            bound = fields[name]
            fields[name] = None if bound is None else text(bound)
            fields[f"{name}_decimal"] = None if bound is None else decimal(bound, rounding)
        return fields


class Infeasible(Verdict):
    gain: Fraction
    """It is linear in the δ, and above 0. With any policy, it would be at most 0."""


class Row(NamedTuple):
    """Σ terms[t] f_t <= rhs, with its weight. A constraint with >= has been negated."""

    name: str
    terms: dict[Any, Fraction]
    rhs: Fraction
    weight: int
    shown: str
    rounded: str = ""
    """What the file says of numbers in it that had been rounded. The digest leaves that out."""


class Question(NamedTuple):
    """What a proof is about. `listing` has the rest of the problem, such as its table."""

    name: str
    tails: Tails
    rows: list[Row]
    listing: list[str]
    remark: str = ""
    """A consequence of the rest that a reader could miss. So the digest leaves it out."""

    def __str__(self) -> str:
        pairs = [f"({text(gamma)}, {text(delta)})" for gamma, delta in self.tails]
        own = [f"own constraint {row.name}: {row.shown}" for row in self.rows]
        # A digest never changes, so it is made from the words of the first release.
        name = self.name.replace("every expected ratio", "every ratio")
        hashed = sorted(line.replace("own constraint", "own row", 1) for line in own)
        whole = json.dumps([name, sorted(pairs), hashed, self.listing])
        digest = hashlib.sha256(whole.encode()).hexdigest()[:32]
        shown = [f"  {line}" for line in self.listing]
        if len(shown) > MOST_LINES or max(map(len, shown), default=0) > WIDEST_LINE:
            shown = ["  The rest of the problem is too large to show. The digest covers it."]
        first = f"{self.name}, tails (γ, δ): {', '.join(pairs) or 'none'}; digest {digest}"
        rounded = dict.fromkeys(row.rounded for row in self.rows if row.rounded)
        said = Said("\n".join([first, *filter(None, [self.remark]), *own, *rounded, *shown]))
        said.question = self
        return said


class Said(str):
    """A question in words, for a check that builds on another's."""

    question: Question


# ---- Problems of one decision. Each can form the same four sums.


class Mixture(Protocol):
    """`cost_prices` and `bad_prices` are the two parts of charge(t)."""

    name: str
    choices: int
    offline: Vector
    scale: int
    """Costs and offline optima are held times this."""
    listing: list[str]
    """All of the problem that its name does not say."""

    def variable(self, t: int) -> str:
        """How an own constraint writes f[t]."""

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
        self.name = f"ski rental, n = {n}"
        self.scale = 1
        self.listing: list[str] = []

    def variable(self, t: int) -> str:
        return f"f_{t + 1}"

    def safe_days(self, gamma: Fraction) -> list[int]:
        """For each x, the a for which the bad days, with n + t - 1 > γx, are a < t <= x."""
        p, q, n = gamma.numerator, gamma.denominator, self.n
        ends = (p * x // q - n + 1 for x in range(1, n + 1))
        return [0 if a < 0 else a if a < x else x for x, a in enumerate(ends, 1)]

    def expected_costs(self, f: Vector) -> Vector:
        paid = accumulate(map(mul, range(self.n, 2 * self.n), f))
        total = sum(f)
        days = zip(self.offline, paid, accumulate(f), strict=True)
        return [buying + x * (total - bought) for x, buying, bought in days]

    def bad_masses(self, f: Vector, gamma: Fraction) -> Vector:
        bought = [0, *accumulate(f)]
        return [bought[x] - bought[a] for x, a in enumerate(self.safe_days(gamma), 1)]

    def cost_prices(self, w: Vector) -> Vector:
        rented = accumulate(map(mul, self.offline, w), initial=0)
        total = sum(w)
        days = zip(range(self.n, 2 * self.n), rented, accumulate(w, initial=0), strict=False)
        return [rent + buying * (total - ended) for buying, rent, ended in days]

    def bad_prices(self, z: Vector, gamma: Fraction) -> Vector:
        change = [0] * (self.n + 1)
        for x, a in enumerate(self.safe_days(gamma), 1):
            change[a] += z[x - 1]
            change[x] -= z[x - 1]
        return list(accumulate(change[:-1]))


class Game:
    """A game whose costs are written out in the file."""

    def __init__(self, file: File) -> None:
        self.choices = len(array(file, "choices"))
        width = len(array(file, "scenarios"))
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
        self.names = list(map(plain, file["choices"]))
        labels = [*(f"cost of {name}" for name in self.names), "offline optimum"]
        self.listing = [f"scenarios: {' '.join(map(plain, file['scenarios']))}"]
        self.listing += map(listed, labels, rows)

    def variable(self, t: int) -> str:
        return f"f[{self.names[t]}]"

    def bad(self, gamma: Fraction) -> list[list[bool]]:
        limits = [gamma * best // 1 for best in self.offline]
        return [list(map(gt, row, limits)) for row in self.rows]

    def expected_costs(self, f: Vector) -> Vector:
        return [dot(column, f) for column in zip(*self.rows, strict=True)]

    def bad_masses(self, f: Vector, gamma: Fraction) -> Vector:
        return [dot(column, f) for column in zip(*self.bad(gamma), strict=True)]

    def cost_prices(self, w: Vector) -> Vector:
        return [dot(row, w) for row in self.rows]

    def bad_prices(self, z: Vector, gamma: Fraction) -> Vector:
        return [dot(row, z) for row in self.bad(gamma)]


Table = Game  # its released name


# ---- The proof.


def check(file: Any) -> Verdict:
    """Recompute what the weights prove. No bound that the file states is read."""
    kind = str(file.get("format")) if isinstance(file, dict) else ""
    if kind in BESIDE and kind not in KINDS:
        raise Malformed(f"this kind has a check of its own: run {BESIDE[kind]}, beside this file")
    if kind not in KINDS:
        raise Malformed(f'"format" must be one of {", ".join(KINDS)}')
    is_known = type(file.get("version")) is int and file["version"] == (2 if "rows" in file else 1)
    if kind != LP and not is_known:  # an LP's own check knows its versions
        raise Malformed(
            'unknown version: this checker reads version 1, and 2 for a file with "rows"'
        )
    require_effect(file, kind)
    return KINDS[kind](file)


def require_effect(file: File, kind: str) -> None:
    """Refuse a key of ours, in any spelling, that this check would pass over."""
    if kind not in PROBLEM_KEYS:
        return
    used = {"format", "version", "tails", *PROBLEM_KEYS[kind]}
    used |= set(WEIGHT_KEYS.get(kind, ("f", "w", "z")))
    used |= {"rows", "v"} if "rows" in file and kind not in BESIDE else set()
    has_prior = any(file.get(key) is not None for key in ("prior", "history", "forecast"))
    used |= {"u"} if has_prior or file.get("u") == ["0"] else set()
    used -= set() if has_prior else {"max_ratio"}
    known = set(map(stem, chain(used, ["rows"], PROOF_KEYS, *PROBLEM_KEYS.values())))
    for key, value in file.items():
        if key not in used and stem(key) in known and value is not None:
            hint = " without a prior, a history or a forecast" if key in ("u", "max_ratio") else ""
            raise Malformed(f"{json.dumps(key)} would have no effect in this certificate{hint}")


class Sum:
    """The file's weighted sum of the constraints:  Σ_t charges[t] f_t <= λ · span + spent."""

    def __init__(self, file: File, game: Mixture) -> None:
        self.game = game
        self.tails = read_tails(file)
        width = len(game.offline)
        self.f = None if file.get("f", ()) is None else weights(file, "f", game.choices)
        self.rows = read_rows(file, lambda terms: choice_terms(terms, game))
        self.question = Question(game.name, self.tails, self.rows, game.listing)
        w = weights(file, "w", width)
        z = [weights({"z": row}, "z", width) for row in array(file, "z", len(self.tails))]
        charges = list(game.cost_prices(w))
        self.span = dot(w, game.offline)
        self.spent = Fraction(0)
        for (gamma, delta), row in zip(self.tails, z, strict=True):
            fines = zip(charges, game.bad_prices(row, gamma), strict=True)
            charges = [charge + game.scale * fine for charge, fine in fines]
            self.spent += game.scale * delta * sum(row)
        for own in self.rows:
            for t, a in own.terms.items():
                charges[t] += game.scale * own.weight * a
            self.spent += game.scale * own.weight * own.rhs
        self.charges = charges

    def feasible_ratio(self) -> Fraction | None:
        f = self.f
        if f is None:
            return None
        worst = worst_ratio(self.game, f)
        total = sum(f)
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
    return conclude(min(proof.charges) - proof.spent, proof.span, upper, "OPT", proof.question)


def check_ski_rental(file: File) -> Verdict:
    result = check_mixture(file, SkiRental(file.get("n")))
    if result.upper is None and result.lower is not None:
        raise Refuted("without f this claims infeasibility, which needs w = 0")
    return result


def check_game(file: File) -> Verdict:
    for key in ("choices", "scenarios"):
        names(file, key)
    game = Game(file)
    if file.get("prior") is None:
        return check_mixture(file, game)
    prior = rationals(file, "prior", len(game.offline))
    game.listing.append(listed("prior", prior))
    return check_with_prior(file, game, prior)


def conclude(
    gain: Fraction, span: Any, upper: Fraction | None, quantity: str, about: Question
) -> Verdict:
    """Every feasible policy has  gain <= span · (its objective)."""
    if span:
        return verdict(gain / span, upper, quantity, about)
    if upper is not None:
        raise Refuted("the objective has weight 0, so no lower bound is proved")
    if gain <= 0:
        raise Refuted("without f this claims infeasibility, which needs a gain above 0")
    found = Infeasible("infeasible", None, None, quantity, str(about))
    found.gain = gain
    return found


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
        raise Refuted(f"the policy breaks the tail constraint {name}: it exceeds δ by {by}")


def require_rows(rows: list[Row], probability: Callable[[Any], Fraction]) -> None:
    for row in rows:
        if sum(a * probability(t) for t, a in row.terms.items()) > row.rhs:
            raise Refuted(f"the policy breaks the own constraint {row.name}")


def verdict(lower: Fraction, upper: Fraction | None, quantity: str, about: Question) -> Verdict:
    return Verdict("optimal" if lower == upper else "bounded", lower, upper, quantity, str(about))


def dot(left: Iterable[Any], right: Iterable[Any]) -> Any:
    return sum(map(mul, left, right))


# ---- Two variants. A reader who has a plain ski-rental certificate can skip them.


def check_mass(file: File) -> Verdict:
    """The constraints of LP(λ′) have cost - offline for cost, and λ′ for λ. Σ f is the unknown."""
    proof = Sum(file, SkiRental(file.get("n")))
    guess = rational(file.get("lambda_prime"), "lambda_prime")
    least = min(proof.charges) - proof.span
    most = guess * proof.span + proof.spent
    about = proof.question._replace(name=f"LP({text(guess)}) of {proof.question.name}")
    if proof.f is None and least >= 0 > most:
        return Verdict("infeasible", None, None, "mass", str(about))
    f = proof.f
    if f is None or least <= 0:
        raise Refuted(
            "a bound on the mass needs an f, and a positive left-hand side in each day's dual "
            "constraint"
        )
    mass = Fraction(0)
    total = sum(f) or 1
    if any(f):  # take the largest multiple of f that meets every row
        rows = [(guess, worst_ratio(proof.game, f) - 1)]
        rows += [(d, Fraction(max(proof.game.bad_masses(f, g)), total)) for g, d in proof.tails]
        rows += [
            (r.rhs, Fraction(dot(r.terms.values(), map(f.__getitem__, r.terms)), total))
            for r in proof.rows
        ]
        mass = max(mass, min((limit / used for limit, used in rows if used > 0), default=mass))
    require_rows(proof.rows, lambda t: mass * f[t] / total)
    return verdict(mass, most / least, "mass", about)


class Far(NamedTuple):
    """The part of a prior that lies past the listed scenarios."""

    share: Fraction
    costs: Vector
    """What it adds to the objective, for each choice."""
    saving: Fraction
    """The most that a choice which is not listed can save on the last one that is."""


def check_with_prior(
    file: File, game: Mixture, prior: Vector, far: Far | None = None, *, called: str = "prior"
) -> Verdict:
    """The objective, now the mean ratio under a prior, joins the sum with weight u.
    In the ratio constraints, the maximum ratio stands where λ stood."""
    proof = Sum(file, game)
    worst = proof.feasible_ratio()
    f = proof.f
    spent = proof.spent
    about = proof.question
    [u] = weights(file, "u", 1)
    if sum(prior) + (far.share if far else 0) != 1:
        raise Malformed("the prior must sum to 1")
    if file.get("max_ratio") is not None:
        cap = rational(file["max_ratio"], "max_ratio")
        if worst is not None and worst > cap:
            raise Refuted(f"the policy's worst expected ratio is above the maximum, {text(cap)}")
        spent += cap * proof.span
        about = about._replace(name=f"{about.name}, every expected ratio <= {text(cap)}")
    elif proof.span:
        raise Refuted("without a maximum ratio there are no ratio constraints, so w must be 0")
    shares = [p and Fraction(p, best) for p, best in zip(prior, game.offline, strict=True)]
    unit = lcm(*{share.denominator for share in shares})
    u = u * game.scale
    goal = game.cost_prices([unit // share.denominator * share.numerator for share in shares])
    goal = [a + unit * b for a, b in zip(goal, far.costs, strict=True)] if far else goal
    low = [*goal[:-1], goal[-1] - unit * far.saving] if far else goal
    least = min(unit * charge + u * mean for charge, mean in zip(proof.charges, low, strict=True))
    upper = None if f is None else Fraction(dot(goal, f), unit * sum(f))
    return conclude(Fraction(least, unit) - spent, u, upper, f"OPT under the {called}", about)


# ---- Renting or buying at real prices.


class RentOrBuy:
    """cost(t, x) = rent x if t > x, else rent (t - 1) + buy + then (x - t + 1).

    The file lists the lengths 1..days, and the choices 1..days and never. On those lengths any
    later purchase is the same as never, so the lower bound holds for a longer term too.
    """

    def __init__(self, file: File) -> None:
        prices = [rational(file.get(key), key) for key in ("rent", "buy", "then")]
        self.scale = lcm(*(price.denominator for price in prices))
        self.rent, self.buy, self.then = (int(price * self.scale) for price in prices)
        if not (self.buy and self.rent >= max(self.then, 1)):
            raise Malformed("rent and buy must be above 0, and then at most rent")
        days = file.get("days")
        self.term = file.get("term", 0)
        if type(days) is not int or not 1 <= days <= MAX_DAYS or "term" not in file:
            raise Malformed(
                f'it needs "days", from 1 to {MAX_DAYS}, and a "term", which may be null'
            )
        if self.term is not None and (type(self.term) is not int or self.term < days):
            raise Malformed('"term" must be null, or a whole number that is at least "days"')
        if "rows" in file and self.term != days:
            raise Malformed('with own constraints, "days" must be the whole term')
        self.saving = self.rent - self.then
        self.days = range(1, days + 1)
        self.choices = days + 1
        self.offline: Vector = list(map(self.best, self.days))
        term = "for any length" if self.term is None else f"for at most {self.term}"
        self.name = "rent at {}, or buy for {} and then {}, ".format(*map(text, prices)) + term
        unit = file.get("unit", "day")
        if not isinstance(unit, str):
            raise Malformed('"unit" must be a word')
        self.listing = [f"unit of time: {plain(unit)}"]

    def variable(self, t: int) -> str:
        return "f[never]" if t == len(self.days) else f"f_{t + 1}"

    def best(self, x: int) -> int:
        return min(self.rent * x, self.buy + self.then * x)

    def bad(self, gamma: Fraction, x: int) -> tuple[int, int]:
        """The a and b for which the bad choices are a < t <= b."""
        limit = gamma.numerator * self.best(x) // gamma.denominator
        room = limit - self.buy - self.then * x  # what waiting may add to buying at once
        last = min(x, self.choices - 1)
        safe = 0 if room < 0 else min(last, room // self.saving + 1 if self.saving else x)
        return safe, self.choices if self.rent * x > limit else last

    def expected_costs(self, f: Vector) -> Vector:
        total = sum(f)
        bought = list(accumulate(f))
        days = zip(self.days, bought, accumulate(bought), strict=False)
        return [self.rent * x * total + self.buy * s - self.saving * owned for x, s, owned in days]

    def bad_masses(self, f: Vector, gamma: Fraction) -> Vector:
        bought = [0, *accumulate(f)]
        return [bought[b] - bought[a] for a, b in (self.bad(gamma, x) for x in self.days)]

    def cost_prices(self, w: Vector) -> Vector:
        renting = self.rent * dot(w, self.days)
        later = list(accumulate(reversed(w), initial=0))
        pairs = zip(later, accumulate(later), strict=True)
        return [renting + self.buy * lasts - self.saving * saved for lasts, saved in pairs][::-1]

    def bad_prices(self, z: Vector, gamma: Fraction) -> Vector:
        change = [0] * (self.choices + 1)
        for x, fine in zip(self.days, z, strict=True):
            a, b = self.bad(gamma, x) if fine else (0, 0)
            change[a] += fine
            change[b] -= fine
        return list(accumulate(change[:-1]))

    def far_part(self, prior: dict[int, Fraction]) -> Far:
        """Of lengths past `days`. No purchase after `days` beats both the next day and never."""
        shares = {x: p / self.best(x) for x, p in prior.items()}
        count = sum(shares.values())
        length = dot(shares, shares.values())
        at_once = self.buy * count + self.then * length
        costs = [*(at_once + self.saving * count * (t - 1) for t in self.days), self.rent * length]
        gains = (max(0, self.saving * (x - len(self.days)) - self.buy) for x in shares)
        return Far(sum(prior.values(), Fraction(0)), costs, dot(gains, shares.values()))

    def far_ratio(self, f: Vector, tails: Tails) -> Fraction | None:
        """Check the lengths past `days`. Returns the ratio at the far end, or None if it has no
        bound. There the cost is linear and the offline optimum concave, so no ratio in between is
        above both ends. Bad purchases only get fewer, so a tail is worst when never turns bad."""
        total = sum(f)
        days = len(self.days)
        for c, (gamma, delta) in enumerate(tails, 1):
            if self.rent > gamma * self.then:
                x = max(days, gamma * self.buy // (self.rent - gamma * self.then) + 1)
                x = min(x, self.term or x)
                a, b = self.bad(gamma, x)
                require_tail(Fraction(sum(f[a:b]), total), delta, f"tail{c}_{Decimal(x)}")
        rate = self.then * total + self.saving * f[-1]
        if self.term is not None:
            cost = self.expected_costs(f)[-1] + rate * (self.term - days)
            return Fraction(cost, total * self.best(self.term))
        if self.then or rate:
            return Fraction(rate, self.then * total) if self.then else None
        return Fraction(self.expected_costs(f)[-1], total * self.buy)


def check_rent_or_buy(file: File) -> Verdict:
    """A history has weights on lengths, and asks for the mean bill over that in hindsight. That
    is the mean ratio under a prior, where each weight is times its length's offline optimum."""
    game = RentOrBuy(file)
    kinds = [k for k in ("history", "forecast") if file.get(k) is not None]
    if len(kinds) > 1:
        raise Malformed("there may be a history or a forecast, but not both")
    if kinds:
        given = unique_keys(lines(file[kinds[0]], kinds[0], str, str))
        if not all(re.fullmatch("[1-9][0-9]{0,99}", x) for x in given):
            raise Malformed(f'"{kinds[0]}" needs weights on whole lengths, from 1')
        odds = dict(sorted((int(x), rational(p, kinds[0])) for x, p in given.items()))
        whole = sum(odds.values())
        if not whole or max(odds) > (game.term or max(odds)):
            raise Malformed(f'"{kinds[0]}" needs a weight above 0, and no length past the term')
        shares = ((x, Fraction(p, whole)) for x, p in odds.items() if p)
        game.listing += [f"{kinds[0]}: length {x} has the share {text(p)}" for x, p in shares]
        odds = {x: p * game.best(x) for x, p in odds.items()} if kinds == ["history"] else odds
        whole = sum(odds.values())
        prior = [odds.get(x, 0) and Fraction(odds[x], whole) for x in game.days]
        later = {x: Fraction(p, whole) for x, p in odds.items() if x > len(game.days)}
        beyond = game.far_part(later) if later else None
        result = check_with_prior(file, game, prior, beyond, called=kinds[0])
    else:
        result = check_mixture(file, game)
    if result.lower is None or result.upper is None:
        return result
    far = game.far_ratio(weights(file, "f", game.choices), read_tails(file))
    if kinds and file.get("max_ratio") is None:
        return result
    if far is None or (kinds and far > rational(file["max_ratio"], "max_ratio")):
        raise Refuted("the policy's ratio grows too high when the need lasts long")
    if kinds or far <= result.upper:
        return result
    return result._replace(status="bounded", upper=far)


# ---- Problems of many decisions. A policy is now an algorithm, and a scenario is an input.


class Machine:
    """A state serves a request by one of its moves, and pays its closing cost at the end.

    A gain is held as a negative cost. So less is always better, a run is bad if it costs more
    than γ times the offline optimum, and a ratio of gains lies between -1 and 0.
    """

    def __init__(self, file: File) -> None:
        head = [file.get(key) for key in ("start", "horizon", "maximise")]
        if list(map(type, head)) != [str, int, bool] or file["horizon"] < 1:
            raise Malformed('a machine needs a "start", a whole "horizon" and a "maximise" flag')
        self.start, self.horizon, gains = file["start"], file["horizon"], file["maximise"]
        self.sign = -1 if gains else 1
        self.steps = 0
        self.tails = read_tails(file, self.sign)
        self.requests = names(file, "requests")
        self.table: dict[tuple[str, str], dict[str, tuple[Any, str]]] = defaultdict(dict)
        for state, request, move, cost, after in lines(file.get("moves"), "moves", *[str] * 5):
            if request not in self.requests or move in self.table[state, request]:
                raise Malformed(f"the move {plain(move)} is there twice, or serves no request")
            self.table[state, request][move] = self.sign * rational(cost, "moves"), after
        closing = lines(file.get("closing"), "closing", str, str)
        self.closing = {
            s: self.sign * rational(c, "closing") for s, c in unique_keys(closing).items()
        }
        states = {self.start, *(state for state, _ in self.table)}
        states.update(after for moves in self.table.values() for _, after in moves.values())
        strangers = set(self.closing) - states
        if strangers and states - set(self.closing):
            raise Malformed(f'"closing" names {plain(min(strangers))}, which is no state')
        self.draws = None if file.get("draws") is None else self.read_draws(file["draws"])
        length = f"{self.horizon} drawn" if self.draws else f"inputs of up to {self.horizon}"
        self.name = f"a state machine of {'gains' if gains else 'costs'}, on {length} requests"

    def read_draws(self, items: Any) -> list[dict[str, Any]]:
        steps: dict[str, list[Any]] = defaultdict(list)
        for step, request, chance in lines(items, "draws", str, str, str):
            if request not in self.requests:
                raise Malformed(f'"draws" names {plain(request)}, which is no request')
            steps[step].append((request, rational(chance, "draws")))
        draws = [unique_keys(steps.get(str(i), [])) for i in range(1, len(steps) + 1)]
        if len(draws) != self.horizon or any(sum(step.values()) != 1 for step in draws):
            raise Malformed("the draws need probabilities that sum to 1, for each step")
        return [{request: p for request, p in step.items() if p} for step in draws]

    def listing(self) -> list[str]:
        """What an input within the horizon can meet. No other move has any effect."""
        pairs: set[tuple[str, str]] = set()
        states = {self.start}
        layer = {self.start}
        for depth in range(self.horizon):
            met = set(product(layer, self.draws[depth] if self.draws else self.requests))
            reached = {after for pair in met for _, after in self.moves(*pair).values()}
            pairs |= met
            layer = reached if self.draws else reached - states
            states = states | reached
            if not layer:
                break
        found = [f"start in {plain(self.start)}"]
        found += [
            f"in {plain(state)} on {plain(request)}: {plain(move)} for {text(abs(cost))}, "
            f"to {plain(after)}"
            for state, request in sorted(pairs)
            for move, (cost, after) in sorted(self.table[state, request].items())
        ]
        closing = ((state, abs(self.closing.get(state, 0))) for state in sorted(states))
        found += [f"closing in {plain(state)}: {text(cost)}" for state, cost in closing if cost]
        for count, step in enumerate(self.draws or (), 1):
            odds = (f"{plain(request)} with {text(p)}" for request, p in sorted(step.items()))
            found.append(f"draw {count}: {', '.join(odds)}")
        return found

    def moves(self, state: str, request: str) -> dict[str, tuple[Any, str]]:
        if (state, request) not in self.table:
            raise Malformed(f"the state {plain(state)} has no move for {plain(request)}")
        self.steps += 1
        if self.steps > MAX_STEPS:
            raise Malformed(f"checking this would take more than {MAX_STEPS} steps")
        return self.table[state, request]

    def advance(self, best: dict[str, Any], request: str) -> dict[str, Any]:
        """The least cost of reaching each state, one request later."""
        after: dict[str, Any] = {}
        for state, paid in best.items():
            for cost, target in self.moves(state, request).values():
                after[target] = min(paid + cost, after.get(target, paid + cost))
        return after

    def offline(self, best: dict[str, Any]) -> Any:
        return min(paid + self.closing.get(state, 0) for state, paid in best.items())

    def best(self, requests: Iterable[str]) -> Any:
        return self.offline(reduce(self.advance, requests, {self.start: 0}))

    def can_overpay(self) -> bool:
        """Whether some algorithm pays on an input that is free offline."""
        todo = [(0, frozenset([self.start]), False)]
        seen = {todo[0][1:]}
        for depth, free, strayed in todo:  # the list grows as we go
            ends = [self.closing.get(state, 0) for state in free]
            if depth and 0 in ends and (strayed or any(ends)):
                return True
            for request in self.requests if depth < self.horizon else ():
                steps = [step for state in free for step in self.moves(state, request).values()]
                still = frozenset(after for cost, after in steps if cost == 0)
                later = (still, strayed or any(cost for cost, _ in steps))
                if later not in seen:
                    seen.add(later)
                    todo.append((depth + 1, *later))
        return False

    def is_bad(self, state: str, paid: Any, offline: Any) -> list[bool]:
        return [paid + self.closing.get(state, 0) > gamma * offline for gamma, _ in self.tails]

    def add(self, paid: Any, cost: Any) -> Any:
        """Only a tail needs to know what has been paid."""
        return paid + cost if self.tails else 0

    def later(self, nodes: Iterable[tuple[str, Any]], request: str) -> set[tuple[str, Any]]:
        """Each (state, paid) that some algorithm can be at, one request later."""
        return {
            (after, self.add(paid, cost))
            for state, paid in nodes
            for cost, after in self.moves(state, request).values()
        }

    def events(self, terms: Any) -> Iterator[tuple[Any, str, Any]]:
        """An own constraint's variables are chances of (input, state, paid before, move on its
        last)."""
        amount = str if self.tails else type(None)
        for given, state, paid, move, a in lines(terms, "terms", list, str, amount, str, str):
            requests = self.read_input(given)
            paid = self.sign * rational(paid, "paid") if self.tails else 0
            shown = f"{plain(move)} on {' '.join(map(plain, requests))} in {plain(state)}"
            shown = f"P[{shown}, paid {text(abs(paid))}]" if self.tails else f"P[{shown}]"
            nodes = reduce(self.later, requests[:-1], {(self.start, 0)}) if requests else ()
            if (state, paid) not in nodes or move not in self.moves(state, requests[-1]):
                raise Malformed(f"the term {shown} names nothing that an algorithm can do")
            yield (requests, state, paid, move), shown, a

    def read_input(self, requests: Any) -> tuple[str, ...]:
        requests = array({"input": requests}, "input")
        possible = self.draws or [dict.fromkeys(self.requests)] * len(requests)
        if len(requests) > self.horizon or not all(
            type(r) is str and r in some for r, some in zip(requests, possible, strict=False)
        ):
            raise Malformed(
                "an input is longer than the horizon, or has a request that cannot come"
            )
        return tuple(requests)


def algorithm_ratio(
    machine: Machine, nodes: list[Any], rows: list[Row], prior: dict[Any, Any]
) -> tuple[Fraction, Fraction]:
    """Run the algorithm on every input, for its worst expected ratio and its mean under the prior.
    Its node i lists, by request, [move, weight, next node]."""
    inputs = [*prior, *(event[0] for row in rows for event in row.terms)]
    marked = {p[:end] for p in inputs for end in range(len(p) + 1)}
    expected = Fraction(0)
    happened: dict[Any, Any] = defaultdict(int)
    means = [0] * (2 + len(machine.tails))
    worst = Fraction(machine.sign)
    todo: list[Any] = [((), 1, ({(0, machine.start, 0): Fraction(1)}, 0, {machine.start: 0}))]
    while todo:
        requests, chance, standing = todo.pop()
        ours, spent, best = standing  # the chance of each (node, state, paid); the mean paid
        offline = machine.offline(best)
        depth = len(requests)
        results = [
            offline,
            spent + sum(p * machine.closing.get(s, 0) for (_, s, _), p in ours.items()),
        ]
        bad = (machine.is_bad(state, paid, offline) for _, state, paid in ours)
        results += [dot(column, ours.values()) for column in zip(*bad, strict=True)]
        if not machine.draws:
            ratio = judge(machine, results, " ".join(map(plain, requests)))
            worst = max(worst, ratio)
            expected = expected + prior.get(requests, 0) * ratio
        elif depth == machine.horizon:
            means = [mean + chance * result for mean, result in zip(means, results, strict=True)]
        coming = dict.fromkeys(machine.requests, 1) if depth < machine.horizon else {}
        for request, odds in (machine.draws[depth] if coming and machine.draws else coming).items():
            longer = (*requests, request)
            after = defaultdict[Any, Any](int)
            mean = spent
            for (node, state, paid), p in ours.items():
                for move, share, target in choices(machine, nodes, node, state, request):
                    cost, then = machine.table[state, request][move]
                    after[target, then, machine.add(paid, cost)] += p * share
                    mean += p * share * cost
                    if longer in marked:
                        happened[longer, state, paid, move] += p * share
            later = after, mean, machine.advance(best, request)
            # If a request changes nothing at all, the inputs below it repeat shorter ones.
            if later != standing or machine.draws or longer in marked:
                todo.append((longer, chance * odds, later))
    require_rows(rows, happened.__getitem__)
    return judge(machine, means, "the draws") if machine.draws else worst, expected


def choices(machine: Machine, nodes: list[Any], node: int, state: str, request: str) -> list[Any]:
    if not 0 <= node < len(nodes) or not isinstance(nodes[node], dict):
        raise Malformed(f'"algorithm" has no node {node}')
    options = lines(nodes[node].get(request, []), "algorithm", str, str, int)
    shares = [weights({"algorithm": [w]}, "algorithm", 1)[0] for _, w, _ in options]
    if not any(shares) or not {move for move, _, _ in options} <= set(
        machine.moves(state, request)
    ):
        raise Refuted(f"node {node} has no legal move for {plain(request)} in {plain(state)}")
    pairs = zip(options, shares, strict=True)
    return [(move, Fraction(w, sum(shares)), target) for (move, _, target), w in pairs if w]


def judge(machine: Machine, results: list[Any], where: str) -> Fraction:
    offline, cost, *risks = results
    for c, (risk, (_, delta)) in enumerate(zip(risks, machine.tails, strict=True), 1):
        require_tail(risk, delta, f"tail{c} on {where}")
    if cost and not offline:
        raise Refuted(f"the algorithm pays on {where}, where the offline cost is 0")
    return Fraction(cost) / abs(offline) if offline else Fraction(machine.sign)


def least_charge(
    machine: Machine, weighed: dict[Any, list[Any]], rows: list[Row]
) -> tuple[Any, Any]:
    """min_t charge(t) over all deterministic algorithms, and Σ w |offline|. `weighed` has
    [w, z_1, z_2, ...] for some inputs. Other inputs cost nothing, so only their prefixes matter:

        V(p, s, k) = w_p (k + closing(s)) + Σ_c z_cp [bad] + Σ_r min_m V(p r, next, k + cost)

    We charge each move at once, times the weight of all the inputs that begin so.
    """
    own: dict[Any, Any] = defaultdict(int)
    for row in rows:
        for event, a in row.terms.items():
            own[event] += row.weight * a
    inputs = {*weighed, *(event[0] for event in own), ()}
    prefixes = sorted({p[:end] for p in inputs for end in range(len(p) + 1)}, key=len)
    best, nodes = {prefixes[0]: {machine.start: 0}}, {prefixes[0]: {(machine.start, 0)}}
    for p in prefixes[1:]:
        best[p] = machine.advance(best[p[:-1]], p[-1])
        nodes[p] = machine.later(nodes[p[:-1]], p[-1])
    value: dict[Any, Any] = {p: dict.fromkeys(nodes[p], 0) for p in prefixes}
    weight = dict.fromkeys(prefixes, 0)
    span = 0
    for p in reversed(prefixes):
        (w, *z), offline = weighed.get(p, [0]), machine.offline(best[p])
        weight[p], span = weight[p] + w, span + w * abs(offline)
        for s, k in nodes[p]:
            value[p][s, k] += w * machine.closing.get(s, 0) + dot(z, machine.is_bad(s, k, offline))
        for s, k in nodes[p[:-1]] if p else ():
            value[p[:-1]][s, k] += min(
                weight[p] * cost
                + own.get((p, s, k, move), 0)
                + value[p][then, machine.add(k, cost)]
                for move, (cost, then) in machine.moves(s, p[-1]).items()
            )
        weight[p[:-1]] += weight[p] if p else 0
    return value[()][machine.start, 0], span


def check_online(file: File) -> Verdict:
    """With draws, the one entry of "adversary" is spread over the inputs, by their chances."""
    machine = Machine(file)
    weighed: dict[Any, list[Any]] = {}
    rows = read_rows(file, lambda terms: list(machine.events(terms)))
    spent = sum(row.weight * row.rhs for row in rows)
    for entry in array(file, "adversary"):
        if not isinstance(entry, dict):
            raise Malformed('each of "adversary" needs an input, a weight w and weights z')
        if machine.draws and entry.get("input") is not None:
            raise Malformed('with draws, an "input" in "adversary" would have no effect')
        given = [entry.get("w"), *array(entry, "z", len(machine.tails))]
        w, *z = weights({"adversary": given}, "adversary", len(given))
        spent += dot(z, (delta for _, delta in machine.tails))
        if prod(map(len, machine.draws or ())) > MAX_STEPS // 10:
            raise Malformed("the draws have too many outcomes to check")
        for outcome in product(*(step.items() for step in machine.draws or ())):
            requests = tuple(r for r, _ in outcome) or machine.read_input(entry.get("input"))
            if requests in weighed:
                raise Malformed('an input is in "adversary" twice')
            weighed[requests] = [prod(chance for _, chance in outcome) * a for a in (w, *z)]
    about = Question(machine.name, machine.tails, rows, machine.listing())
    prior = read_input_prior(file, machine)
    nodes = file.get("algorithm", ())
    worst = mean = None
    if nodes is not None:
        worst, mean = algorithm_ratio(machine, array(file, "algorithm"), rows, prior)
    if prior:
        about.listing.extend(
            f"prior: {' '.join(map(plain, p))} with {text(odds)}" for p, odds in prior.items()
        )
        if machine.sign > 0 and machine.can_overpay():
            about = about._replace(remark=FREE_INPUTS)
        u, charged = add_objective(file, machine, prior, weighed)
        spent += charged
    charge, span = least_charge(machine, weighed, rows)
    quantity, ours = ("OPT under the prior", mean) if prior else ("OPT", worst)
    if prior:
        span -= u * sum(odds for p, odds in prior.items() if machine.best(p))
        if file.get("max_ratio") is not None:
            cap = rational(file["max_ratio"], "max_ratio")
            if worst is not None and worst > machine.sign * cap:
                raise Refuted(f"the algorithm's worst expected ratio is beyond {text(cap)}")
            bound = f"{'<=' if machine.sign > 0 else '>='} {text(cap)}"
            about = about._replace(name=f"{about.name}, every expected ratio {bound}")
            spent += machine.sign * cap * span
        elif span:
            raise Refuted("without a maximum ratio there are no ratio constraints, so w must be 0")
        span = u
    if ours is None:
        if span:
            raise Refuted("without an algorithm this claims infeasibility, which needs w = 0")
        return conclude(charge - spent, 0, None, quantity, about)
    least = Fraction(machine.sign)  # none beats the offline optimum
    least = max(least, Fraction(charge - spent) / span) if span else least
    lower, upper = (least, ours) if machine.sign > 0 else (-ours, -least)
    return verdict(lower, upper, quantity, about)


def read_input_prior(file: File, machine: Machine) -> dict[Any, Any]:
    if file["format"] != ONLINE_PRIOR:
        return {}
    given = lines(file.get("prior"), "prior", list, str)
    prior = unique_keys([(machine.read_input(p), rational(odds, "prior")) for p, odds in given])
    if sum(prior.values()) != 1:
        raise Malformed("the prior must sum to 1")
    return {p: odds for p, odds in sorted(prior.items()) if odds}


def add_objective(
    file: File, machine: Machine, prior: dict[Any, Any], weighed: dict[Any, list[Any]]
) -> tuple[int, Any]:
    """Add the mean ratio under the prior, times u, to the weights. Where the offline optimum is 0,
    the ratio is 1. Returns u, and what that takes off the sum."""
    [u], free = weights(file, "u", 1), 0
    for requests, odds in prior.items():
        best = machine.best(requests)
        if best:
            entry = weighed.setdefault(requests, [0] * (1 + len(machine.tails)))
            entry[0] += Fraction(u * odds) / abs(best)
        else:
            free += u * odds
    return u, -machine.sign * free


KINDS: dict[str, Callable[[File], Verdict]] = {
    SKI_RENTAL: check_ski_rental,
    MASS: check_mass,
    GAME: check_game,
    RENT_OR_BUY: check_rent_or_buy,
    ONLINE: check_online,
    ONLINE_PRIOR: check_online,
}


# ---- Reading and printing. Decimal is used because int and str stop at 4,300 digits.


def array(file: File, key: str, size: int | None = None) -> list[Any]:
    items = file.get(key)
    if not isinstance(items, list) or size not in (None, len(items)):
        raise Malformed(f'"{key}" must be a list' + ("" if size is None else f" of length {size}"))
    return items


def names(file: File, key: str) -> list[str]:
    items = array(file, key)
    if set(map(type, items)) != {str} or len(set(items)) < len(items):
        raise Malformed(f'"{key}" must hold names, none of them twice')
    return items


def lines(items: Any, key: str, *kinds: Any) -> list[list[Any]]:
    """A list of lists whose cells have these types."""
    for line in array({key: items}, key):
        cells = array({key: line}, key, len(kinds))
        if not all(map(isinstance, cells, kinds)) or bool in map(type, cells):
            raise Malformed(f'"{key}" has a line with a cell of the wrong type')
    return list(items)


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
    items = array(file, "rows")
    rows = []
    for item, weight in zip(items, weights(file, "v", len(items)), strict=True):
        if not isinstance(item, dict) or item.get("sense") not in ("<=", ">="):
            raise Malformed('each of "rows" needs a name, terms, a sense (<= or >=) and a rhs')
        sign = 1 if item["sense"] == "<=" else -1
        rhs = signed(item.get("rhs"), "rhs")
        terms = [(t, name, signed(a, "terms")) for t, name, a in read_terms(item.get("terms"))]
        left = {t: sign * a for t, _, a in terms}
        if len(left) < len(terms):
            raise Malformed("a constraint has the same term twice")
        parts = (
            f"{'-' if a < 0 else '+'} {'' if abs(a) == 1 else text(abs(a)) + ' '}{name}"
            for _, name, a in terms
        )
        shown = f"{' '.join(parts).removeprefix('+ ') or 0} {item['sense']} {text(rhs)}"
        name = plain(item.get("name"))
        rows.append(Row(name, left, sign * rhs, weight, shown, rounding(name, item)))
    return rows


def rounding(name: str, row: File) -> str:
    if "rounded" not in row:
        return ""
    if not isinstance(row["rounded"], dict):
        raise Malformed('"rounded" must map numbers as given to numbers as read')
    pairs = [
        f"{json.dumps(given)} was read as {text(signed(read, 'rounded'))}"
        for given, read in row["rounded"].items()
    ]
    return f"The file says that {len(pairs)} numbers of {name} were rounded: {', '.join(pairs[:5])}"


def choice_terms(terms: Any, game: Mixture) -> list[tuple[Any, str, Any]]:
    if not isinstance(terms, dict) or not all(
        re.fullmatch("[1-9][0-9]{0,8}", t) and int(t) <= game.choices for t in terms
    ):
        raise Malformed(f'"terms" must map choices, from 1 to {game.choices}, to coefficients')
    return [(int(t) - 1, game.variable(int(t) - 1), a) for t, a in terms.items()]


def plain(name: Any) -> str:
    """A name in the file must pass neither for a line of ours, nor for another name."""
    is_simple = isinstance(name, str) and re.fullmatch(r"[\w.]+|\{[\w,]*\}", name, re.ASCII)
    return name if is_simple else json.dumps(name)


def stem(key: str) -> str:
    return re.sub(r"[\W_]", "", key.lower()).replace("ize", "ise").removesuffix("s")


def listed(label: str, numbers: Vector) -> str:
    return f"{label}: {' '.join(map(text, numbers))}"


def read_tails(file: File, sign: int = 1) -> Tails:
    items = array(file, "tails")
    if len(items) > MAX_TAILS or not all(isinstance(item, dict) for item in items):
        raise Malformed(f'"tails" must hold at most {MAX_TAILS} objects with gamma and delta')
    tails = [(rational(t.get("gamma"), "gamma"), rational(t.get("delta"), "delta")) for t in items]
    if any(sign * gamma < sign or delta > 1 for gamma, delta in tails):
        raise Malformed(f"every tail needs gamma {'>=' if sign > 0 else '<='} 1 and delta <= 1")
    return tails


def unique_keys(pairs: list[Any]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise Malformed("a key appears twice, so readers could disagree on what the file says")
    return dict(pairs)


def load(path: str) -> Any:
    try:
        if Path(path).stat().st_size > MAX_BYTES:
            raise Malformed(f"the file is larger than {MAX_BYTES} bytes")
        return parse(Path(path).read_bytes())
    except OSError as error:
        raise Malformed(f"cannot read the file: {error.strerror}") from None


def parse(content: str | bytes) -> Any:
    try:
        return json.loads(content, object_pairs_hook=unique_keys)
    except (ValueError, RecursionError) as error:
        raise Malformed(f"truncated, or not JSON: {error}") from None


def text(number: Fraction | int) -> str:
    top, bottom = number.as_integer_ratio()
    if top.bit_length() + bottom.bit_length() < 2000:
        return str(number)
    return f"{Decimal(top)}" if bottom == 1 else f"{Decimal(top)}/{Decimal(bottom)}"


def decimal(number: Fraction, rounding: str, digits: int = 22) -> str:
    return str(Context(digits, rounding).divide(number.numerator, number.denominator))


def run(
    path: str,
    as_json: bool,
    print: Callable[..., None] = print,
    check: Callable[[Any], Verdict] = check,
) -> int:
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


def main() -> None:
    codecs.register_error("greek", spell_out)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="greek")  # type: ignore[union-attr]
    paths = [word for word in sys.argv[1:] if word != "--json"]
    if len(paths) != 1:
        print(f"usage: python {Path(sys.argv[0]).name} FILE [--json]", file=sys.stderr)
    sys.exit(run(paths[0], "--json" in sys.argv) if len(paths) == 1 else 2)


if __name__ == "__main__":
    main()
