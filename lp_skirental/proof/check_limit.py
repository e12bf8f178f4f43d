"""Check a bound on ski rental's OPT for every n.     Usage: python check_limit.py FILE

This file stands alone, and all its arithmetic is exact. Exit 0: what is printed is proved.
Exit 1: the proof fails. Exit 2: the file is not such a certificate.

OPT_n is the best competitive ratio at the price n, under the tail constraints (γ, δ). Write S_x
for the chance of having bought by day x. A policy has the ratio 1 + λ′ exactly when S never falls,
S_n = 1, and on every day x

    (n - 1) S_x <= λ′ x + S_1 + ... + S_(x-1),     and for each tail,     S_x <= δ + S_a,

where a = floor(γx) - n + 1, or 0 if that is negative. A tail counts only while a < x. The greedy
makes each S_x as large as these caps allow. The file names one n, and two values of λ′.

too_low   Round the caps up. They rise with the earlier totals, so by induction no policy is ever
          ahead of this greedy. If it ends below 1, then OPT_n >= 1 + λ′.
enough    Round the caps down. If this greedy reaches 1, it is a policy with the ratio 1 + λ′.
          If every γ >= 2, then every OPT_m is at most (1 + 1/n)(1 + λ′). For any γ, if it reaches 1
          by day n - 1, then every OPT_m is at most 1 + λ′. Both bounds hold in continuous time too.
          They are Theorem A of docs/theory.md: every_price and every_price_any_gamma, in Lean.

Or the file has a `chain` of tails. It leads from day n to the a of its first tail, from there to
the a of its second, and so on to day 0. If their δ sum to less than 1, no policy reaches S_n = 1.
"""

import json
import re
import sys
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

FORMAT = "lp-skirental-limit-certificate"
NUMBER = re.compile(r"[0-9]{1,2000}(/[1-9][0-9]{0,2000})?")
MOST_DAYS, MOST_STEPS = 25_000_000, 200_000_000

Tails = list[tuple[Fraction, Fraction]]


class Malformed(Exception):
    """The file is not a certificate."""


class Refuted(Exception):
    """The file is a certificate, but proves nothing."""


class Proved(NamedTuple):
    """OPT_n >= lower for this n, and OPT_m <= upper for every m. With no `lower`, this n has no
    policy at all."""

    tails: Tails
    n: int
    lower: Fraction | None
    upper: Fraction | None


def check(file: Any) -> Proved:
    require_keys(file, "format", "version", "tails", "proof")
    if file["format"] != FORMAT or repr(file["version"]) != "1":
        raise Malformed(f"this checker reads version 1 of {FORMAT}")
    tails, proof = read_tails(file["tails"]), file["proof"]
    is_chain = isinstance(proof, dict) and "chain" in proof
    require_keys(proof, "n", *(["chain"] if is_chain else ["too_low", "enough"]))
    n = proof["n"]
    if type(n) is not int or n < 2:
        raise Malformed('"n" must be a whole number, 2 or more')
    if is_chain:
        check_chain(n, tails, proof["chain"])
        return Proved(tails, n, None, None)
    if n > MOST_DAYS or n * len(tails) > MOST_STEPS:
        raise Malformed(f"n must be at most {MOST_DAYS}, and n times the tails {MOST_STEPS}")
    lower = lower_bound(n, tails, number(proof["too_low"]))
    upper = None if proof["enough"] is None else upper_bound(n, tails, number(proof["enough"]))
    return Proved(tails, n, lower, upper)


def lower_bound(n: int, tails: Tails, too_low: Fraction) -> Fraction:
    if greedy_reaches_one(n, tails, too_low, last_day=n, round_up=True):
        raise Refuted(f"the greedy reaches 1 at λ′ = {too_low}, so that is not shown to be too low")
    return 1 + too_low


def upper_bound(n: int, tails: Tails, enough: Fraction) -> Fraction:
    if all(gamma >= 2 for gamma, _ in tails):
        last_day, factor = n, 1 + Fraction(1, n)
    else:
        last_day, factor = n - 1, Fraction(1)
    if not greedy_reaches_one(n, tails, enough, last_day=last_day, round_up=False):
        raise Refuted(f"at λ′ = {enough}, the greedy has not reached 1 by day {last_day}")
    return factor * (1 + enough)


def greedy_reaches_one(
    n: int, tails: Tails, guess: Fraction, *, last_day: int, round_up: bool
) -> bool:
    """Totals are whole multiples of 1/one, as λ′ and each δ are. So only one division rounds. No
    cap falls from one day to the next, and so neither does the total."""
    one = lcm(guess.denominator, *(delta.denominator for _, delta in tails)) << 64
    slope = int(guess * one)
    caps = [(gamma.numerator, gamma.denominator, int(delta * one)) for gamma, delta in tails]
    totals = [0]
    budget = n - 2 if round_up else 0  # the right-hand side of the ratio constraint
    for x in range(1, last_day + 1):
        budget += slope + totals[-1]
        total = budget // (n - 1)
        for numerator, denominator, delta in caps:
            a = numerator * x // denominator - n + 1
            if a < x:
                cap = delta + totals[a] if a > 0 else delta
                if cap < total:
                    total = cap
        if total >= one:
            return True
        totals.append(total)
    return False


def check_chain(n: int, tails: Tails, chain: Any) -> None:
    known = range(1, len(tails) + 1)
    if not isinstance(chain, list) or not all(type(c) is int and c in known for c in chain):
        raise Malformed('"chain" must list tails by their numbers, from 1')
    day, allowed = n, Fraction(0)
    for c in chain:
        gamma, delta = tails[c - 1]
        a = max(gamma * day // 1 - n + 1, 0)
        if a >= day:
            raise Refuted(f"tail {c} has no bad day in season {day}")
        day, allowed = a, allowed + delta
    if day > 0 or allowed >= 1:
        raise Refuted("the chain must reach day 0, with δ that sum to less than 1")


# ---- Reading.


def require_keys(item: Any, *keys: str) -> None:
    if not isinstance(item, dict) or set(item) != set(keys):
        raise Malformed(f"expected an object with just the keys {', '.join(keys)}")


def number(item: Any) -> Fraction:
    if not isinstance(item, str) or not NUMBER.fullmatch(item):
        raise Malformed('a number must be 0 or more, and a string such as "2" or "1/10"')
    return Fraction(item)


def read_tails(items: Any) -> Tails:
    if not isinstance(items, list):
        raise Malformed('"tails" must be a list')
    for item in items:
        require_keys(item, "gamma", "delta")
    tails = [(number(item["gamma"]), number(item["delta"])) for item in items]
    if any(gamma < 1 or delta > 1 for gamma, delta in tails):
        raise Malformed("every tail needs gamma >= 1 and delta <= 1")
    return tails


def unique_keys(pairs: list[Any]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise Malformed("a key appears twice")
    return dict(pairs)


def main(path: str) -> int:
    try:
        with open(path, "rb") as stream:
            tails, n, lower, upper = check(json.load(stream, object_pairs_hook=unique_keys))
    except Refuted as error:
        print(f"{path}: refuted: {error}", file=sys.stderr)
        return 1
    except (Malformed, OSError, ValueError, RecursionError) as error:
        print(f"{path}: malformed: {error}", file=sys.stderr)
        return 2
    print("ski rental, tails (gamma, delta):", ", ".join(f"({g}, {d})" for g, d in tails) or "none")
    print(f"proved: at n = {n},", "there is no policy" if lower is None else f"OPT_n >= {lower}")
    if upper is not None:
        print(f"proved: for every n, and in continuous time, OPT_n <= {upper}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else "usage: python check_limit.py FILE")
