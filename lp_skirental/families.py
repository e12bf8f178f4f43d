"""Some LPs of online algorithms, written with sums and indices, for every size at once."""

import sympy
from sympy import Eq, IndexedBase, Piecewise, Sum

from .core.rationals import to_whole
from .extensions.indexed.form import Expression
from .extensions.indexed.problem import IndexedLP

__all__ = [
    "balance",
    "lambda_prime",
    "mahdian_yan",
    "matching",
    "min_max",
    "ranking",
    "secretary",
    "set_cover",
]

_n, _m = sympy.symbols("n m", integer=True, positive=True)
_i, _j, _s, _t, _season = sympy.symbols("i j s t x", integer=True)


def _only_if(condition: Expression, term: Expression) -> Expression:
    return Piecewise((term, condition), (0, True))


def _tails(count: int) -> dict[str, tuple[Expression, Expression]]:
    """By the name of its dual variable, each tail's chance of a bad ratio, and its δ."""
    f, n, t, x = IndexedBase("f"), _n, _t, _season
    count = to_whole(count, "the number of tails", least=0)
    tails = {}
    for c in [""] if count == 1 else map(str, range(1, count + 1)):
        γ, δ = sympy.symbols(f"gamma{c} delta{c}", real=True)
        tails[f"z{c}"] = Sum(_only_if(n + t - 1 > γ * x, f[t]), (t, 1, x)), δ
    return tails


def min_max(*, tails: int = 1) -> IndexedLP:
    """The paper's min-max program, in n, gamma and delta.

    Args:
        tails: How many tail constraints it has. Several have gamma1, delta1, gamma2, and so on.

    Returns:
        An `IndexedLP`. Its dual variables are y, z and mu.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.families.min_max().at(n=10, gamma=2, delta=0.1), exact=True).opt
    Fraction(223, 133)
    """
    f, λ, n, t, x = IndexedBase("f"), sympy.Symbol("lambda"), _n, _t, _season
    ratio = Sum((n + t - 1) / x * f[t], (t, 1, x)) + Sum(f[t], (t, x + 1, n))
    return IndexedLP(
        minimise=λ,
        variables=[(f[t] >= 0, (t, 1, n)), λ],
        constraints={
            "y": (λ >= ratio, (x, 1, n)),
            **{z: (δ >= chance, (x, 1, n)) for z, (chance, δ) in _tails(tails).items()},
            "mu": Eq(Sum(f[t], (t, 1, n)), 1),
        },
    )


def lambda_prime(*, tails: int = 1) -> IndexedLP:
    """The paper's LP(λ′), in n, lambda_prime, gamma and delta. Season x's ratio constraint is
    multiplied by x.

    Args:
        tails: How many tail constraints it has, as in `min_max`.

    Returns:
        An `IndexedLP`. Its dual variables are w and z.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.families.lambda_prime(tails=0).at(n=2, lambda_prime="1/3"), exact=True).opt
    Fraction(1, 1)
    """
    f, guess, n, t, x = IndexedBase("f"), sympy.Symbol("lambda_prime", real=True), _n, _t, _season
    return IndexedLP(
        maximise=Sum(f[t], (t, 1, n)),
        variables=[(f[t] >= 0, (t, 1, n))],
        constraints={
            "w": (Sum((n + t - 1 - x) * f[t], (t, 1, x)) <= guess * x, (x, 1, n)),
            **{z: (chance <= δ, (x, 1, n)) for z, (chance, δ) in _tails(tails).items()},
        },
    )


def secretary() -> IndexedLP:
    """The best chance of choosing the best of n candidates (Buchbinder, Jain and Singh, 2010).

    Returns:
        An `IndexedLP`, in which p[i] is the chance of stopping at the i-th.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.families.secretary().at(n=10), exact=True).opt
    Fraction(3349, 8400)
    """
    p, n, i, j = IndexedBase("p"), _n, _i, _j
    return IndexedLP(
        maximise=Sum(i / n * p[i], (i, 1, n)),
        variables=[(p[i] >= 0, (i, 1, n))],
        constraints={"y": (i * p[i] + Sum(p[j], (j, 1, i - 1)) <= 1, (i, 1, n))},
    )


def balance() -> IndexedLP:
    """The share of the budgets that BALANCE may leave unspent, with n slabs (Mehta, Saberi,
    Vazirani and Vazirani, 2007).

    Returns:
        An `IndexedLP`, in which x[i] is the share of the bidders who end in slab i.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.families.balance().at(n=3), exact=True).opt
    Fraction(8, 27)
    """
    x, n, i, j = IndexedBase("x"), _n, _i, _j
    return IndexedLP(
        maximise=Sum((n - i) / n * x[i], (i, 1, n - 1)),
        variables=[(x[i] >= 0, (i, 1, n - 1))],
        constraints={"y": (Sum((1 + (i - j) / n) * x[j], (j, 1, i)) <= i / n, (i, 1, n - 1))},
    )


def ranking() -> IndexedLP:
    """A lower bound on the share of n vertices that RANKING matches (Karp, Vazirani and Vazirani,
    1990, in the form of Birnbaum and Mathieu, 2008).

    Returns:
        An `IndexedLP`, in which x[t] is the chance that the vertex of rank t is matched.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.families.ranking().at(n=2), exact=True).opt
    Fraction(5, 9)
    """
    x, n, s, t = IndexedBase("x"), _n, _s, _t
    return IndexedLP(
        minimise=Sum(x[t] / n, (t, 1, n)),
        variables=[(x[t] >= 0, (t, 1, n))],
        constraints={"y": (x[t] + Sum(x[s] / n, (s, 1, t)) >= 1, (t, 1, n))},
    )


def mahdian_yan() -> IndexedLP:
    """The LP with which Mahdian and Yan (2011) bound RANKING's ratio in random order. Each n gives
    a lower bound.

    Returns:
        An `IndexedLP`, in which y[l, r, p] is the sum of x[j, r, p] over j <= l.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.families.mahdian_yan().at(n=3), exact=True).opt
    Fraction(283, 441)
    """
    x, y, n = IndexedBase("x"), IndexedBase("y"), _n
    k, r, p = sympy.symbols("l r p", integer=True)  # k is their l
    every = (k, 1, n), (r, 1, n), (p, 1, n)
    early = (k, 1, n - 1), (r, 1, n), (p, 1, k)
    return IndexedLP(
        minimise=Sum(x[k, r, p] / n, *reversed(every)),
        variables=[(x[k, r, p] >= 0, *every), (y[k, r, p] >= 0, *every)],
        constraints={
            "a": (y[k, r, k] + y[r, k, p] >= 1 / n, *every),
            "b": (y[k + 1, r, p + 1] >= y[k, r, p], *early),
            "c": (y[k + 1, r, p] >= y[k, r, k + 1], *early),
            "d": (Eq(y[k, r, p], y[k, r, k + 1]), (k, 1, n), (r, 1, n), (p, k + 2, n)),
            "e": (
                Eq(Sum(x[k, r, p], (p, 1, n)), Sum(x[r, k, p], (p, 1, n))),
                (k, 1, n),
                (r, 1, k - 1),
            ),
            "s": (Eq(y[k, r, p], x[k, r, p] + _only_if(k >= 2, y[k - 1, r, p])), *every),
        },
    )


def set_cover() -> IndexedLP:
    """Fractional set cover, with m elements and n sets. Set i costs c[i], and a[j, i] is 1 if it
    holds element j.

    Returns:
        An `IndexedLP`. Its dual is the packing LP of the online primal-dual method.

    >>> import lp_skirental as ski
    >>> triangle = [[1, 1, 0], [0, 1, 1], [1, 0, 1]]
    >>> ski.solve(ski.families.set_cover().at(m=3, n=3, c=[1, 1, 1], a=triangle), exact=True).opt
    Fraction(3, 2)
    """
    x, a, c, m, n, i, j = IndexedBase("x"), IndexedBase("a"), IndexedBase("c"), _m, _n, _i, _j
    return IndexedLP(
        minimise=Sum(c[i] * x[i], (i, 1, n)),
        variables=[(x[i] >= 0, (i, 1, n))],
        constraints={"y": (Sum(a[j, i] * x[i], (i, 1, n)) >= 1, (j, 1, m))},
    )


def matching() -> IndexedLP:
    """Fractional bipartite matching, with m sellers and n buyers. Seller i and buyer j share an
    edge if E[i, j] is 1.

    Returns:
        An `IndexedLP`. Its dual is a fractional vertex cover.

    >>> import lp_skirental as ski
    >>> ski.solve(ski.families.matching().at(m=2, n=2, E=[[1, 1], [1, 0]]), exact=True).opt
    Fraction(2, 1)
    """
    x, m, n, i, j = IndexedBase("x"), _m, _n, _i, _j
    is_edge = Eq(IndexedBase("E")[i, j], 1)
    matched = _only_if(is_edge, x[i, j])
    return IndexedLP(
        maximise=Sum(matched, (j, 1, n), (i, 1, m)),
        variables=[(x[i, j] >= 0, (i, 1, m), (j, 1, n), is_edge)],
        constraints={
            "u": (Sum(matched, (j, 1, n)) <= 1, (i, 1, m)),
            "v": (Sum(matched, (i, 1, m)) <= 1, (j, 1, n)),
        },
    )
