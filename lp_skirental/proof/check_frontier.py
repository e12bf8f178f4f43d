"""Check OPT for every δ of one or two tails.     Usage: python check_frontier.py FILE [--json]

It needs checker.py beside it, and nothing else. Each "proof" in the file is a certificate of that
checker, for the file's problem with the tails (γ1, δ1) and (γ2, δ2) added.

Regions. A mixture of two policies meets the mixture of their δ, so OPT is convex in δ, or concave
for gains. If such a function meets a plane at every corner of a convex polygon, and at one point
inside it, the two are equal on all of it. Regions with different planes cannot then overlap.

Cuts. A proof of infeasibility has a gain that is linear in δ, and holds wherever that is above 0.
So it refutes every δ on one side of a line. The polygon that the cuts leave holds every region. If
the regions' areas add up to its area, they leave no gap.

With one tail, δ2 is held at 0. Polygons are then segments, and areas are lengths.
"""

from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING or __package__:
    from . import checker
else:
    import checker

Malformed, Refuted, text = checker.Malformed, checker.Refuted, checker.text
OWN_KEYS = ("format", "of", "gammas", "regions", "corners", "cuts")

Point = tuple[Fraction, Fraction]
Line = list[Fraction]


class Mapped(checker.Verdict):
    """Its bounds are the least and the greatest OPT on the map."""

    regions: int

    def __str__(self) -> str:
        if self.lower is None or self.upper is None:
            return "proved infeasible, for every δ"
        low = checker.decimal(self.lower, ROUND_FLOOR, 13)
        high = checker.decimal(self.upper, ROUND_CEILING, 13)
        return (
            f"proved for every δ: the regions, {self.regions} in all, leave no gap, and on each "
            f"{self.quantity} is exactly the stated plane. It runs from {low} to {high}"
        )

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | {"regions": self.regions}


class Parts:
    """Checks the file's proofs, each at some δ."""

    def __init__(self, file: checker.File) -> None:
        convex = [kind for kind in checker.KINDS if kind not in (*checker.BESIDE, checker.MASS)]
        if file.get("of") not in convex:
            raise Malformed(f'"of" must be one of {", ".join(convex)}')
        if set(file) & {"rows", "deterministic", *checker.PROOF_KEYS}:
            raise Malformed("constraints or weights beside the regions would have no effect")
        self.gammas = checker.array(file, "gammas")
        self.tails = checker.array(file, "tails")
        if len(self.gammas) not in (1, 2):
            raise Malformed('"gammas" must hold one γ or two')
        self.problem = {k: v for k, v in file.items() if k not in OWN_KEYS} | {"format": file["of"]}
        self.last: Any = None

    def point(self, item: Any) -> Point:
        x, y, *_ = *checker.rationals({"δ": item}, "δ", len(self.gammas)), 0
        return Fraction(x), Fraction(y)

    def line(self, part: checker.File, key: str) -> Line:
        items = checker.array(part, key, 1 + len(self.gammas))
        return [Fraction(checker.signed(item, key)) for item in [*items, "0"][:3]]

    def check(self, part: checker.File, point: Point) -> Any:
        proof = part.get("proof")
        if not isinstance(proof, dict) or set(proof) - set(checker.PROOF_KEYS):
            raise Malformed('each "proof" must hold weights, and nothing else')
        added = [{"gamma": g, "delta": text(d)} for g, d in zip(self.gammas, point, strict=False)]
        self.last = checker.check(self.problem | proof | {"tails": self.tails + added})
        return self.last

    def opt(self, part: checker.File) -> tuple[Point, Fraction]:
        point = self.point(part.get("deltas"))
        verdict = self.check(part, point)
        if verdict.status != "optimal":
            raise Refuted(f"the proof at {shown(point)} does not give OPT exactly")
        return point, verdict.lower


def entries(items: Any, key: str, *keys: str) -> list[checker.File]:
    found = checker.array({key: items}, key)
    if not all(isinstance(item, dict) and set(item) == set(keys) for item in found):
        raise Malformed(f'each entry of "{key}" needs just the keys {", ".join(keys)}')
    return found


def shown(point: Point) -> str:
    return "({})".format(", ".join(checker.decimal(x, ROUND_FLOOR, 6) for x in point))


def at(line: Line, point: Point) -> Fraction:
    return line[0] + line[1] * point[0] + line[2] * point[1]


def sides(shape: list[Point]) -> list[tuple[Point, Point]]:
    return list(zip(shape, shape[1:] + shape[:1], strict=True))


def turn(a: Point, b: Point, c: Point) -> Fraction:
    """Twice the area of the triangle, if it is anticlockwise."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def size(shape: list[Point]) -> Fraction:
    """Twice a polygon's area, a segment's length along the axes, and 1 for a point."""
    if len(shape) == 2:
        return abs(shape[0][0] - shape[1][0]) + abs(shape[0][1] - shape[1][1])
    return sum((turn(shape[0], a, b) for a, b in sides(shape)), Fraction(len(shape) == 1))


def surrounds(shape: list[Point], point: Point) -> bool:
    """Whether the shape is convex, and has the point inside it."""
    if len(shape) < 3:
        middle = [sum(column) / len(shape) for column in zip(*shape, strict=True)]
        return middle == list(point)
    is_convex = all(turn(a, b, c) > 0 for a, b in sides(shape) for c in shape if c not in (a, b))
    return is_convex and all(turn(a, b, point) > 0 for a, b in sides(shape))


def clipped(shape: list[Point], line: Line) -> list[Point]:
    kept = []
    for a, b in sides(shape):
        kept += [a] if at(line, a) >= 0 else []
        if at(line, a) * at(line, b) < 0:
            share = at(line, a) / (at(line, a) - at(line, b))
            kept.append((a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])))
    return list(dict.fromkeys(kept))


def require_cut(parts: Parts, cut: checker.File, line: Line) -> None:
    """Its gain must be a multiple of the line at three points, and so everywhere."""
    if not line[0] < 0:
        raise Refuted("a cut takes off nothing")
    zero = Fraction(0)
    step = -line[0] / (abs(line[1]) + abs(line[2]) - 2 * line[0])
    points = [(zero, zero), (step, zero), (zero, step)][: 1 + len(parts.gammas)]
    verdicts = [parts.check(cut, point) for point in points]
    if not all(isinstance(verdict, checker.Infeasible) for verdict in verdicts):
        raise Refuted("a cut does not prove infeasibility")
    if len({verdict.gain / at(line, p) for verdict, p in zip(verdicts, points, strict=True)}) > 1:
        raise Refuted("a cut's weights do not prove its line")


def check_frontier(file: checker.File) -> checker.Verdict:
    parts = Parts(file)
    square = [(0, 0), (1, 0), (1, 1), (0, 1)][: 2 * len(parts.gammas)]
    feasible = [(Fraction(x), Fraction(y)) for x, y in square]
    for cut in entries(file.get("cuts"), "cuts", "line", "proof"):
        line = parts.line(cut, "line")
        require_cut(parts, cut, line)
        feasible = clipped(feasible, line)

    opt = dict(map(parts.opt, entries(file.get("corners"), "corners", "deltas", "proof")))
    regions = entries(file.get("regions"), "regions", "opt", "corners", "inside")
    planes = set()
    covered = Fraction(0)
    for number, region in enumerate(regions, 1):
        plane = parts.line(region, "opt")
        shape = list(map(parts.point, checker.array(region, "corners")))
        inside, value = parts.opt(*entries([region["inside"]], "inside", "deltas", "proof"))
        is_like = min(len(shape), 3) == min(len(feasible), 3) and len(set(shape)) == len(shape)
        if not is_like or not surrounds(shape, inside):
            raise Refuted(f"region {number} is not convex and anticlockwise round its inner point")
        for point, proved in [(inside, value), *((corner, opt.get(corner)) for corner in shape)]:
            if proved != at(plane, point):
                raise Refuted(f"OPT is not shown to meet region {number}'s plane at {shown(point)}")
        planes.add(tuple(at(plane, corner) for corner in feasible[:3]))
        covered += size(shape)
    if len(planes) < len(regions):
        raise Refuted("two regions have the same plane, so they could overlap")
    if covered != size(feasible):
        raise Refuted("the regions leave a gap: they do not fill all that the cuts leave")

    inner = parts.last.instance.question
    gammas = " and ".join(text(gamma) for gamma, _ in inner.tails[len(parts.tails) :])
    name = f"{inner.name}, with every δ for γ = {gammas}"
    about = str(inner._replace(name=name, tails=inner.tails[: len(parts.tails)]))
    bounds = min(opt.values(), default=None), max(opt.values(), default=None)
    verdict = Mapped("optimal" if regions else "infeasible", *bounds, parts.last.quantity, about)
    verdict.regions = len(regions)
    return verdict


if __name__ == "__main__":
    checker.KINDS[checker.FRONTIER] = check_frontier
    checker.main()
