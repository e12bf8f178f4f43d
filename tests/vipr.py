"""A reader of VIPR files that shares nothing with the writer."""

from collections import Counter
from fractions import Fraction


def replay(text):
    """Check a VIPR file that has one derivation. Returns its range, or None for infeasible."""
    words = iter(" ".join(line for line in text.splitlines() if line[0] != "%").split())

    def after(word):
        assert next(words) == word
        return next(words)

    def sparse():
        size = next(words)
        if size == "OBJ":
            return objective
        return {int(next(words)): Fraction(next(words)) for _ in range(int(size))}

    def row():
        _, sense, rhs = next(words), {"L": -1, "E": 0, "G": 1}[next(words)], Fraction(next(words))
        return sense, rhs, sparse()

    def value(terms):
        return sum(weight * point.get(i, 0) for i, weight in terms.items())

    assert after("VER") == "1.0"
    assert len({next(words) for _ in range(int(after("VAR")))}) > 0
    assert after("INT") == "0"
    direction, objective = {"min": 1, "max": -1}[after("OBJ")], sparse()
    count, _ = int(after("CON")), next(words)
    rows = [row() for _ in range(count)]
    bounds = None if after("RTP") == "infeas" else (Fraction(next(words)), Fraction(next(words)))
    if after("SOL") == "1":
        _, point = next(words), sparse()
        for sense, rhs, terms in rows:
            assert sense * (value(terms) - rhs) >= 0 if sense else value(terms) == rhs
        assert value(objective) == bounds[::-direction][0]
    assert after("DER") == "1"
    sense, rhs, terms = row()
    assert after("{") == "lin"
    left, right = Counter(), 0
    for index, weight in sparse().items():
        assert weight * rows[index][0] * sense >= 0
        right += weight * rows[index][1]
        left.update({i: weight * a for i, a in rows[index][2].items()})
    assert ({i: a for i, a in left.items() if a}, right) == (terms, rhs)
    if bounds is None:
        assert not terms
        assert sense * rhs > 0
    else:
        assert (terms, sense, rhs) == (objective, direction, bounds[::direction][0])
    return bounds
