"""Check the certificate of any LP.     Usage: python check_lp.py FILE

This file stands alone, and all its arithmetic is exact. Exit 0: what is printed is proved.
Exit 1: the proof fails. Exit 2: the file is not such a certificate.

The LP is to minimise c · x + constant, with each variable and each constraint A_i x between two
bounds. To maximise is to minimise the negative. The proof has up to three vectors.

x    meets every bound. So the minimum is at most its value.
y    weighs the constraints. For every x, c · x = (c + Σ y_i A_i) · x - Σ y_i (A_i x). Put each x_j,
     and each A_i x, at the bound that makes its term least: the minimum is at least that sum. If
     there is no x, the same is done with c = 0, and a sum above 0 shows that no x meets the bounds.
     In a file of version 3, y stands alone as "bound", and proves just that one side.
ray  lowers the objective, and leads away from every bound. From x, it shows the LP unbounded.

A file of version 2, and perhaps one of 3, has "rounded": the numbers that its author gave as long
floats, and what each was read as. That is reported, and plays no part in the proof, which is about
the LP as listed.
"""

import hashlib
import json
import re
import sys
from decimal import Decimal
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

FORMAT = "lp-skirental-lp-certificate"
KEYS = {"format", "version", "maximise", "constant", "variables", "constraints", "proof"}
PROOFS = ({"x", "y"}, {"y"}, {"x", "ray"}, {"bound"})
NUMBER = re.compile(r"(-?[0-9]{1,100000})(?:/([1-9][0-9]{0,100000}))?")
WHOLE = re.compile(r"-?([0-9]{1,4000}|0x[0-9a-f]+)")
MOST_LINES, WIDEST_LINE, MOST_ROUNDED = 80, 400, 5
UNPRINTABLE = 10**4300  # from here on, Python refuses to print an integer in decimals


class Malformed(Exception):
    """The file is not a certificate."""


class Refuted(Exception):
    """The file is a certificate, but proves nothing."""


class Form(NamedTuple):
    """lower <= Σ terms[name] x_name / unit <= upper. A variable is a form with one term."""

    name: str
    lower: Fraction | None
    upper: Fraction | None
    terms: dict[str, int]
    unit: int

    def of(self, x: dict[str, int]) -> int:
        return sum(a * x[name] for name, a in self.terms.items() if name in x)


class LP:
    def __init__(self, file: Any) -> None:
        keys = set(file) - {"comment", "rounded"} if isinstance(file, dict) else None
        if keys != KEYS or file["format"] != FORMAT:
            raise Malformed(f"it needs the format {FORMAT}, and just the keys {sorted(KEYS)}")
        version = 2 if "rounded" in file else 1
        if isinstance(file["proof"], dict) and "bound" in file["proof"]:
            version = 3
        if type(file["version"]) is not int or file["version"] != version:
            raise Malformed(
                'unknown version: it is 3 with a "bound", else 2 with "rounded", else 1'
            )
        if type(file["maximise"]) is not bool:
            raise Malformed('"maximise" must be true or false')
        self.known: dict[str, Fraction] = {}
        self.sign = -1 if file["maximise"] else 1
        self.constant = self.number(file["constant"])
        variables = lines(file, "variables")
        rows = lines(file, "constraints")
        self.names = {line[0] for line in variables}
        self.variables = [
            self.form(name, low, high, {name: "1"}) for name, low, high, _ in variables
        ]
        self.rows = [self.form(*line) for line in rows]
        self.goal = self.form("", None, None, {line[0]: line[3] for line in variables})
        if not isinstance(file.get("rounded", {}), dict):
            raise Malformed('"rounded" must map numbers as given to numbers as read')
        self.rounded = {given: self.number(read) for given, read in file.get("rounded", {}).items()}

    def number(self, text: Any) -> Fraction:
        if isinstance(text, str) and text in self.known:
            return self.known[text]
        match = NUMBER.fullmatch(text) if isinstance(text, str) else None
        if not match:
            raise Malformed('each number of the LP must be a string, such as "-2" or "1/10"')
        self.known[text] = Fraction(int(Decimal(match[1])), int(Decimal(match[2] or 1)))
        return self.known[text]

    def form(self, name: str, lower: Any, upper: Any, terms: Any) -> Form:
        if not isinstance(terms, dict) or not self.names.issuperset(terms):
            raise Malformed(f"the terms of {shown(name)} must map variables to numbers")
        pairs = [self.number(text).as_integer_ratio() for text in terms.values()]
        unit = lcm(*{denominator for _, denominator in pairs})
        whole = {
            v: unit // denominator * numerator
            for v, (numerator, denominator) in zip(terms, pairs, strict=True)
            if numerator
        }
        low, high = (None if bound is None else self.number(bound) for bound in (lower, upper))
        return Form(name, low, high, whole, unit)

    def require_within(self, x: dict[str, int], unit: int, what: str) -> None:
        """With the unit 0, every bound counts as 0, which is what a ray must keep."""
        for form in self.variables + self.rows:
            value = form.of(x)
            for side, bound in ((-1, form.lower), (1, form.upper)):
                if bound is not None:
                    numerator, denominator = bound.as_integer_ratio()
                    if side * (value * denominator - numerator * form.unit * unit) > 0:
                        raise Refuted(f"{what} breaks a bound of {shown(form.name)}")

    def least(self, y: dict[str, int], unit: int) -> Fraction:
        """The sum that y gives for the objective times `unit`."""
        scale = lcm(self.goal.unit, *{row.unit for row in self.rows if row.name in y})
        weights = dict.fromkeys(self.names, 0)
        for name, a in self.goal.terms.items():
            weights[name] = self.sign * a * (scale // self.goal.unit) * unit
        for row in self.rows:
            weight = y.get(row.name, 0) * (scale // row.unit)
            if weight:
                for name, a in row.terms.items():
                    weights[name] += a * weight
        pairs = [(variable, weights[variable.name]) for variable in self.variables]
        pairs += [(row, -y.get(row.name, 0) * scale) for row in self.rows]
        sums: dict[int, int] = {}  # by denominator, which saves a gcd for each term
        for form, weight in (pair for pair in pairs if pair[1]):
            bound = form.lower if weight > 0 else form.upper
            if bound is None:
                raise Refuted(f"y leans on a bound that {shown(form.name)} does not have")
            sums[bound.denominator] = sums.get(bound.denominator, 0) + weight * bound.numerator
        common = lcm(*sums)
        return Fraction(
            sum(common // d * numerator for d, numerator in sums.items()), common * scale
        )

    def bound(self, y: dict[str, int], unit: int) -> Fraction:
        return self.sign * self.least(y, unit) / unit + self.constant

    def __str__(self) -> str:
        """It is made from the very numbers that were checked, and the digest covers them all."""

        def left(form: Form) -> str:
            terms = (
                f"{text(Fraction(a, form.unit))} {shown(name)}" for name, a in form.terms.items()
            )
            return " + ".join(terms) or "0"

        def between(form: Form, middle: str) -> str:
            if form.lower is not None and form.lower == form.upper:
                return f"{middle} = {text(form.lower)}"
            low = "-inf" if form.lower is None else text(form.lower)
            high = "inf" if form.upper is None else text(form.upper)
            return f"{low} <= {middle} <= {high}"

        forms = self.goal, *self.variables, *self.rows
        listing = ["The LP is too large to show. The digest covers it."]
        if len(forms) <= MOST_LINES and all(len(form.terms) * 4 < WIDEST_LINE for form in forms):
            listing = [f"{'maximise' if self.sign < 0 else 'minimise'} {left(self.goal)}"]
            if self.constant:
                listing[0] += f" + {text(self.constant)}"
            listing += [f"{shown(row.name)}: {between(row, left(row))}" for row in self.rows]
            listing += [between(variable, shown(variable.name)) for variable in self.variables]
        if self.rounded:
            listing.append(
                f"The file says that {len(self.rounded)} of its numbers had been rounded:"
            )
            for given, read in list(self.rounded.items())[:MOST_ROUNDED]:
                listing.append(f"  {json.dumps(given)} was read as {text(read)}")
        size = f"{len(self.variables)} variables and {len(self.rows)} constraints"
        return "\n  ".join([f"an LP of {size}; digest {self.digest()}", *listing])

    def digest(self) -> str:
        def printable(whole: int) -> int | str:
            return whole if abs(whole) < UNPRINTABLE else hex(whole)

        forms = []
        for name, lower, upper, terms, unit in (self.goal, *self.variables, *self.rows):
            bounds = ("None" if bound is None else text(bound) for bound in (lower, upper))
            listed = sorted((variable, printable(a)) for variable, a in terms.items())
            forms.append((name, *bounds, listed, printable(unit)))
        numerator, denominator = map(printable, self.constant.as_integer_ratio())
        whole = f"[{self.sign}, Fraction({numerator}, {denominator}), {forms!r}]"
        return hashlib.sha256(whole.encode()).hexdigest()[:32]


def check(file: Any) -> tuple[str, Fraction | None, Fraction | None, str]:
    """The status, the lower and the upper bound on the optimum, and the LP in words."""
    lp = LP(file)
    proof = file["proof"]
    if not isinstance(proof, dict) or set(proof) not in PROOFS:
        raise Malformed('"proof" must have x and y, or only y, or x and a ray, or only a bound')
    rows = {row.name for row in lp.rows}
    vectors = {
        key: vector(proof[key], rows if key in ("y", "bound") else lp.names) for key in proof
    }
    if "bound" in proof:
        bound = lp.bound(*vectors["bound"])
        return (
            ("bounded", bound, None, str(lp)) if lp.sign > 0 else ("bounded", None, bound, str(lp))
        )
    if "x" not in proof:
        bounds = (form[1:3] for form in lp.variables + lp.rows)
        is_crossed = any(None not in pair and pair[0] > pair[1] for pair in bounds)  # type: ignore[operator]
        if not is_crossed and lp.least(vectors["y"][0], 0) <= 0:
            raise Refuted("y shows no contradiction")
        return "infeasible", None, None, str(lp)
    x, unit = vectors["x"]
    lp.require_within(x, unit, "x")
    if "ray" in proof:
        ray = vectors["ray"][0]
        lp.require_within(ray, 0, "the ray")
        if lp.sign * lp.goal.of(ray) >= 0:
            raise Refuted("the ray does not improve the objective")
        return "unbounded", None, None, str(lp)
    reached = Fraction(lp.goal.of(x), lp.goal.unit * unit) + lp.constant
    bound = lp.bound(*vectors["y"])
    lower, upper = (bound, reached) if lp.sign > 0 else (reached, bound)
    return "optimal" if lower == upper else "bounded", lower, upper, str(lp)


def lines(file: dict[str, Any], key: str) -> list[list[Any]]:
    items = file[key]
    if not isinstance(items, list) or not all(isinstance(i, list) and len(i) == 4 for i in items):
        raise Malformed(f'"{key}" must hold lines of four cells')
    if len({line[0] for line in items if isinstance(line[0], str)}) < len(items):
        raise Malformed(f'each of "{key}" needs a name of its own')
    return items


def vector(given: Any, names: set[str]) -> tuple[dict[str, int], int]:
    """Whole numbers by name, and the unit that they are over. A name that is left out has 0."""
    values = given.get("values") if isinstance(given, dict) and len(given) == 2 else None
    if not isinstance(values, dict) or not names.issuperset(values):
        raise Malformed('a vector needs "values", by the names in the LP, and what they are "over"')
    texts = [*values.values(), given.get("over")]
    if not all(isinstance(item, str) and WHOLE.fullmatch(item) for item in texts):
        raise Malformed("a vector must hold whole numbers, as strings")
    *numerators, unit = (int(item, 16 if "x" in item else 10) for item in texts)
    if unit <= 0:
        raise Malformed('"over" must be above 0')
    return dict(zip(values, numerators, strict=True)), unit


def shown(name: str) -> str:
    """A name in the file must pass neither for a line of ours, nor for a number."""
    return name if re.fullmatch(r"[A-Za-z_][\w.,\[\]]*", name, re.ASCII) else json.dumps(name)


def text(number: Fraction) -> str:
    numerator, denominator = map(
        Decimal, number.as_integer_ratio()
    )  # `str` refuses a very long integer
    return f"{numerator}" if denominator == 1 else f"{numerator}/{denominator}"


def unique_keys(pairs: list[Any]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise Malformed("a key appears twice, so readers could disagree on what the file says")
    return found


def main(path: str) -> int:
    try:
        with open(path, "rb") as stream:
            status, lower, upper, lp = check(json.load(stream, object_pairs_hook=unique_keys))
    except (Refuted, Malformed, OSError, ValueError, RecursionError) as error:
        print(
            f"{path}: {'refuted' if isinstance(error, Refuted) else 'malformed'}: {error}",
            file=sys.stderr,
        )
        return 1 if isinstance(error, Refuted) else 2
    below = "" if lower is None else f"{text(lower)} <= "
    above = "" if upper is None else f" <= {text(upper)}"
    print(f"{lp}\nproved {status}" + (f": {below}OPT{above}" if below or above else ""))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else "usage: python check_lp.py FILE")
