"""The min-max program: the least ratio λ that a policy can keep in every season.

minimise λ,  with   Σ_t α(t, x) f_t <= λ          for each season x,
                    Σ_t f_t = 1,  f >= 0,
                    Σ_{t in I_γ(x)} f_t <= δ      for each season x and each tail (γ, δ).
"""

from collections.abc import Sequence

from ..core.tails import Tail
from ..lp.formulas import minimise, total
from ..lp.program import Columns, Program, Rows
from .ratios import alpha, bad


def min_max_program(n: int, tails: Sequence[Tail]) -> Program:
    f, λ, α = Columns("f", n), Columns("lambda", None, free=True), alpha(n)
    return minimise(λ, over=(f, λ), ratio=α @ f <= λ, total=total(f) == 1, **tail_rows(f, tails))


def tail_rows(f: Columns, tails: Sequence[Tail]) -> dict[str, Rows]:
    """Lemma 4: a policy meets a tail exactly when it meets these constraints."""
    return {f"tail{c}": bad(len(f), γ) @ f <= δ for c, (γ, δ) in enumerate(tails, 1)}
