"""The greedy under tails, a curve of tails, and CVaR. It runs under Numba unchanged.

Each of them caps S_x, and each cap can only rise with the earlier totals. So the greedy's S lies
above that of every feasible policy, and some policy exists exactly when it reaches 1.

    curve   S_x <= S_{t-1} + g((n + t - 1) / x)     for each day t whose ratio is on the curve g
    CVaR    Σ_{t<j<=x} (j - t) f_j <= q (ρ x - (n + t - 1))     for some t, where q = 1 - α

The best t is the day on which the worst share q begins, and it only moves forward. While renting
is part of that share, the row is  Σ_{j<=x} (n + j - 1 - x) f_j <= q (ρ - 1) x.
"""

from ...core.kernels import Num, Vec
from ...ski.fast.kernel import last_safe_day

NO_ROW = -1
_NEAR = 1e-9  # far more than a float errs by, in the search along a curve


def quotient(top: Num, bottom: int, rounding: int) -> Num:
    """`rounding` is 0 for a true quotient, and -1 or 1 to round integers down or up."""
    if not rounding:
        return top / bottom
    return top // bottom if rounding < 0 else -(-top // bottom) + 1


def forward(n: int, one: Num, rounding: int, tails: Vec, curve: Vec, shares: Vec, work: Vec) -> Num:
    """Fill in S, which is not cut at 1, and return S_n. If some day has no cap, S is 2 from there.

    Row 0 of `shares` is the objective, and its later rows are numbered after the tails and the
    curve. `void` is the season from which even the worst ratio is within a row's ρ.
    """
    gammas, deltas = tails
    share, allowed, void, starts, used = shares
    bought, binding, rough = work
    zero, has_curve = one - one, len(curve[1]) > 0
    for x in range(1, n + 1):
        before, step, row = bought[x - 1], zero, NO_ROW
        for c in range(len(share)):
            if x >= void[c]:
                continue
            t, q, budget = starts[c], share[c], allowed[c] * x
            cap = zero
            if t == 1:
                cap = quotient(budget - q * x - used[c] - (n - x) * before, n - 1, rounding)
            while t < x and q < one:
                other = quotient(budget - q * (n + t - 1) - used[c], x - t, rounding)
                cap = other if other > cap else cap
                if t == x - 1 or before + other - q <= bought[t]:
                    break
                used[c] -= before - bought[t]
                t += 1
            starts[c] = t
            if row == NO_ROW or cap < step:
                step, row = cap, len(deltas) + has_curve + c if c else 0
        for c in range(len(deltas)):
            a = last_safe_day(x, n, gammas[3 * c], gammas[3 * c + 1], gammas[3 * c + 2])
            cap = deltas[c] + bought[a if 0 < a < x else 0] - before
            if a < x and (row == NO_ROW or cap < step):
                step, row = cap, c + 1
        if has_curve:
            is_capped, cap = curve_cap(n, x, rounding, curve, bought, rough)
            if is_capped and (row == NO_ROW or cap - before < step):
                step, row = cap - before, len(deltas) + 1
        if row == NO_ROW:
            for later in range(x, n + 1):
                bought[later], binding[later] = before + one + one, NO_ROW
            return one + one
        step = step if step > zero else zero
        bought[x], binding[x] = before + step, row
        if has_curve:
            rough[x] = float(bought[x] / one)
        for c in range(len(share)):
            used[c] += (x - starts[c]) * step
    return bought[n]


def curve_cap(
    n: int, x: int, rounding: int, curve: Vec, bought: Vec, rough: Vec
) -> tuple[bool, Num]:
    """Whether the curve caps S_x, and how low. Floats find the few days that could set the cap."""
    gammas, heights, slopes, rough_heights, rough_slopes = curve
    found, cap, least, end = False, bought[0], 0.0, x
    for i in range(len(heights) - 1, -1, -1):  # the piece i has the days first < t <= end
        first = max(0, last_safe_day(x, n, gammas[3 * i], gammas[3 * i + 1], gammas[3 * i + 2]))
        if first >= end:
            continue
        end, fall = end if rough_slopes[i] else first + 1, rough_slopes[i] / x
        low = rough[first] + fall * (n + first)
        for a in range(first + 1, end):
            low = min(low, rough[a] + fall * (n + a))
        if not found or low + rough_heights[i] <= least + _NEAR:
            least = min(least, low + rough_heights[i]) if found else low + rough_heights[i]
            for a in range(first, end):
                if rough[a] + fall * (n + a) <= low + _NEAR:
                    value = bought[a] + heights[i] + quotient(slopes[i] * (n + a), x, rounding)
                    found, cap = True, value if not found or value < cap else cap
        end = first
    return found, cap
