"""The greedy and its dual. This one source runs on floats, under Numba, on rationals and on
fixed-point integers, so it uses nothing but +, -, × and <.

The paper sets f_j, day by day, as high as day j's rows allow. In terms of the running total
S_j = f_1 + ... + f_j, each of those rows is a cap on S_j:

    ratio row    S_j <= (λ′ j + S_1 + ... + S_{j-1}) / (n - 1)
    tail c       S_j <= δ_c + S_{a_c(j)}            if day j is among its own bad days

Unlike elsewhere, the work arrays here are indexed by day: entry 0 is "before day 1".
"""

from typing import Any

from ..model.tail import last_safe_day

RATIO = 0
"""In `binding`, the ratio row. The tails are 1, 2, ..."""

_BLOCK = 64


def forward(
    n: int, lambda_prime: Any, per_day: Any, gammas: Any, deltas: Any, bought: Any, binding: Any
) -> Any:
    """Run the greedy for LP(λ′), filling in S (`bought`) and `binding`. Returns the mass S_n.

    `per_day` is 1/(n - 1), and `gammas` holds three `small_terms` for each tail.
    """
    # The ratio row's numerator is budget + recent. Adding to the small part, and moving it over
    # after each block of days, keeps the rounding error of floats from growing with n.
    budget, recent = bought[0], lambda_prime
    tail_caps = list(deltas)
    for start in range(1, n + 1, _BLOCK):
        for j in range(start, min(start + _BLOCK, n + 1)):
            cap, row = (budget + recent) * per_day, RATIO
            for c in range(len(deltas)):
                if tail_caps[c] >= cap:  # caps never fall, so an old value can rule a tail out
                    continue
                a = last_safe_day(j, n, gammas[3 * c], gammas[3 * c + 1], gammas[3 * c + 2])
                # Once a tail has no bad days it never binds again, so any high value will do.
                tail_caps[c] = deltas[c] + bought[a if a > 0 else 0] if a < j else 2 * cap
                if tail_caps[c] < cap:
                    cap, row = tail_caps[c], c + 1
            bought[j], binding[j] = cap, row
            recent = (recent + lambda_prime) + cap
        moved = (budget + recent) - budget
        budget, recent = budget + moved, recent - moved
    return bought[n]


def backward(n: int, one: Any, per_day: Any, gammas: Any, binding: Any, weight: Any) -> Any:
    """Find the multipliers of the binding rows. Returns the slope dM/dλ′ = Σ x w_x.

    `weight` comes in as zeros. On day t it collects what a unit more of S_t adds to the mass,
    and leaves as w_t if the ratio row binds, else as z_{c,t}. Nothing is subtracted, so no
    multiplier is negative: that is why the greedy is optimal.
    """
    later = slope = one - one  # later = Σ w_x over x > t
    weight[n] = one
    for t in range(n, 0, -1):
        need = weight[t] + later
        if binding[t] == RATIO:
            weight[t] = w = need * per_day
            later += w
            slope += t * w
        else:
            weight[t] = need
            c = binding[t] - 1
            a = last_safe_day(t, n, gammas[3 * c], gammas[3 * c + 1], gammas[3 * c + 2])
            if a > 0:
                weight[a] += need
    return slope


def unpack(n: int, scale: Any, bought: Any, binding: Any, priced: Any, weight: Any, z: Any) -> None:
    """Turn S into f and `weight` into the ratio rows' duals, in place; fill z, tail by tail.

    `priced` is the basis that `weight` belongs to. It differs from `binding` only in ties, or
    on days whose multiplier is 0, and it wins the ties.
    """
    zero = bought[0]
    for t in range(n, 0, -1):
        bought[t] -= bought[t - 1]
        if weight[t] > zero:
            binding[t] = row = priced[t]
            if row == RATIO:
                weight[t] *= t * scale
            else:
                z[(row - 1) * n + t - 1] = weight[t] * scale
                weight[t] = zero
