"""The problem from its definition, slowly and exactly, and instances to try it on."""

from fractions import Fraction

from hypothesis import strategies as st

from lp_skirental import Instance


def alpha(n, t, x):
    return Fraction(x if t > x else n + t - 1, min(x, n))


def ratio(n, f, x):
    return sum(alpha(n, t, x) * p for t, p in enumerate(f, 1))


def tail_probability(n, f, x, gamma):
    return sum(p for t, p in enumerate(f, 1) if alpha(n, t, x) > gamma)


def instances(min_n=1, max_n=24, min_gamma=1):
    """Half of the γ lie below 2, so many instances break the paper's assumption."""
    gamma = st.fractions(min_gamma, 2, max_denominator=20) | st.fractions(2, 5, max_denominator=10)
    delta = st.fractions(0, 1, max_denominator=20)
    tails = st.lists(st.tuples(gamma, delta), max_size=3)
    return st.builds(Instance, st.integers(min_n, max_n), tails)
