"""The greedy for two slopes, in any kind of number. It runs under Numba unchanged.

S_x is the chance of having bought by day x. With saving = rent - then and lump = buy - saving,

    the expected cost of x days  =  rent x + lump S_x - saving Σ_{j<x} S_j.

Buying earlier only loosens later rows, so no policy's S lies above the greedy's, which takes

    S_x = min(1,  the ratio row's cap,  δ + S_safe(x) for each tail).

Unlike in ski rental, S can then be too low. A purchase pays off after `payback` days, so the ratio
row of day x + payback is a floor under S_1..S_x. A tail under which never buying is bad has a
floor too. If the greedy meets every floor, it may stop buying, and is a feasible policy.
"""

from ...core.kernels import Num, Vec

RATIO, FULL, UNDECIDED = 0, -1, -2


def divide(top: Num, bottom: Num, whole: bool) -> Num:
    return top // bottom if whole else top / bottom


def forward(
    prices: Vec, payback: int, ratio: Num, one: Num, whole: bool, tails: Vec, work: Vec
) -> tuple[int, int, int, Num, Num]:
    """Run the greedy at λ = ratio / one, or with no ratio rows if `ratio` is 0.

    Returns the last day, and the broken floor that calls for the highest λ: its day, its row, by
    how much it is missed, and how fast that shrinks as λ rises. The row is FULL if S is feasible
    for ever, and UNDECIDED if no floor broke before the arrays ended.
    """
    rent, then, buy, lump, excess = prices
    deltas, floors, safe, given = tails
    bought, rising, binding = work
    saving, zero = rent - then, one - one
    total = total_rise = miss = rise = step = zero
    day, broken, days = 0, UNDECIDED, len(bought) - 1
    for x in range(1, days + 1):
        value, slope, row = one, zero, FULL
        if ratio:
            offline = rent * x if x <= payback else buy + then * x
            cap = divide(ratio * offline - one * rent * x + saving * total, lump, whole)
            if cap < value:
                value, row = cap, RATIO
                slope = divide(one * offline + saving * total_rise, lump, whole)
        for c in range(len(deltas)):
            last = safe[c * days + x - 1]
            if last < x and deltas[c] + bought[last] < value:
                value, slope, row = deltas[c] + bought[last], rising[last], c + 1
        if x <= len(given):  # these first days are not ours to choose
            value, slope, row = given[x - 1], zero, FULL if given[x - 1] == one else RATIO
        bought[x], rising[x], binding[x] = value, slope, row
        if row == FULL:
            return x, day, broken if day else FULL, miss, rise

        if ratio:
            offline = buy + then * (x + payback)
            short = one * rent * (x + payback) - ratio * offline - excess * value - saving * total
            if short > 0:
                speed = one * offline + excess * slope + saving * total_rise
                if not day or divide(short * one, speed, whole) > step:
                    day, broken, miss, rise = x, RATIO, short, speed
                    step = divide(short * one, speed, whole)
        may_stop = x > max(payback, len(given)) and (
            not ratio or ratio * then + saving * value >= one * rent
        )
        for c in range(len(deltas)):
            if floors[c] >= x and value + deltas[c] < one:
                may_stop, short = False, one - deltas[c] - value
                if floors[c] == x:
                    if not day or not slope or divide(short * one, slope, whole) > step:
                        return x, x, c + 1, short, slope
                    return x, day, broken, miss, rise
        if may_stop or (day and value < 0):
            return x, day, broken if day else FULL, miss, rise
        total, total_rise = total + value, total_rise + slope
    return days, day, broken, miss, rise


def backward(
    prices: Vec,
    day: int,
    broken: int,
    weight: Num,
    whole: bool,
    safe: Vec,
    binding: Vec,
    duals: Vec,
) -> None:
    """Weigh the binding rows, last first, so that they cancel `weight` times a broken floor.

    duals[x] gets the weight of day x's binding row. The floor's own row is left to the caller.
    """
    rent, then, _, lump, excess = prices
    days, later = len(binding) - 1, weight - weight
    duals[day] = weight
    if broken == RATIO:
        duals[day], later = weight * excess, weight * (rent - then)
    for x in range(day, 0, -1):
        if x < day:
            duals[x] += later
        if binding[x] == RATIO:
            duals[x] = divide(duals[x], lump, whole)
            later += duals[x] * (rent - then)
        else:
            duals[safe[(binding[x] - 1) * days + x - 1]] += duals[x]
