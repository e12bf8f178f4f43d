"""Sections 2 and 3: the ratio α(t, x), and which days are bad.

We buy on the morning of day t, and the season ends on day x. Both run over 1..n.
"""

from fractions import Fraction

import numpy as np

from ..lp.formulas import Coefficients, indicator
from ..problems.table import CostTable


def costs(n: int) -> CostTable:
    """We pay x if t > x, and else n + t - 1. The offline optimum is x."""
    x = np.arange(1, n + 1)
    t = x[:, None]
    return CostTable(np.where(t > x, x, n + t - 1), x)


def alpha(n: int) -> Coefficients:
    """Constraint x holds α(t, x) for each t. So (α @ f)[x] is the expected ratio of equation
    (1)."""
    table = costs(n)
    return Coefficients(table.cost.T, table.offline, symbol="α")


def bad(n: int, gamma: Fraction) -> Coefficients:
    """Constraint x marks the bad interval I_γ(x), which is the days t with α(t, x) > γ."""
    return indicator(costs(n).bad(gamma).T)
