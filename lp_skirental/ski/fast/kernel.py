"""The greedy and its dual. This one source runs on floats, under Numba, on rationals and on
fixed-point integers, so the passes use nothing but +, -, × and <.

The paper sets f_j, day by day, as high as day j's rows allow. In terms of the running total
S_j = f_1 + ... + f_j, each of those rows is a cap on S_j:

    ratio row    S_j <= (λ′ j + S_1 + ... + S_{j-1}) / (n - 1)
    tail c       S_j <= δ_c + S_{a_c(j)}            if day j is among its own bad days

Unlike elsewhere, the work arrays here are indexed by day: entry 0 is "before day 1". The
multiplier of row r on day t is duals[r (n + 1) + t].
"""

from ...core.kernels import Num, Vec

RATIO = 0
"""In `binding`, the ratio row. The tails are 1, 2, ..."""

MAX_STEPS = 100
MASS_NOISE = 1e-14  # the rounding error of a float pass stays below this
_BLOCK = 64


def last_safe_day(x: Num, n: int, whole: int, part: int, base: int) -> Num:
    """a(x) = floor(γx) - n + 1, not yet clipped to 0..x.

    If the season ends on day x, the bad days to buy are a(x) < t <= x: the paper's I_γ(x).
    """
    return whole * x + (part * x // base if part else 0) - n + 1


def forward(
    n: int, lambda_prime: Num, per_day: Num, gammas: Vec, deltas: Vec, bought: Vec, binding: Vec
) -> Num:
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


def backward(
    n: int, one: Num, per_day: Num, gammas: Vec, binding: Vec, priced: Vec, duals: Vec
) -> Num:
    """Find the multipliers of the binding rows, and keep that basis in `priced`. Returns the
    slope dM/dλ′ = Σ x w_x.

    `duals` comes in as zeros. Day t's entry collects what a unit more of S_t adds to the mass,
    and leaves as w_t if the ratio row binds, else as z_{c,t}. Nothing is subtracted, so no
    multiplier is negative: that is why the greedy is optimal.
    """
    later = slope = one - one  # later = Σ w_x over x > t
    duals[binding[n] * (n + 1) + n] = one
    t = n
    while t:
        while t and binding[t] == RATIO:
            duals[t] = w = (duals[t] + later) * per_day
            later += w
            slope += t * w
            priced[t], t = RATIO, t - 1
        if t:  # a run of days on which one tail binds
            row = binding[t]
            whole, part, base = gammas[3 * row - 3], gammas[3 * row - 2], gammas[3 * row - 1]
            while t and binding[t] == row:
                duals[row * (n + 1) + t] = z = duals[row * (n + 1) + t] + later
                a = last_safe_day(t, n, whole, part, base)
                if a > 0:
                    duals[binding[a] * (n + 1) + a] += z
                priced[t], t = row, t - 1
    return slope


def clear(n: int, priced: Vec, duals: Vec) -> None:
    """Undo a backward pass."""
    for t in range(1, n + 1):
        duals[priced[t] * (n + 1) + t] = duals[0]


def unpack(n: int, scale: Num, bought: Vec, binding: Vec, priced: Vec, duals: Vec) -> None:
    """Turn S into f, and the multipliers into those of the rows as ratios, in place.

    `priced` differs from `binding` only in ties, which it wins, or where a multiplier is 0.
    """
    zero = before = bought[0]
    for t in range(1, n + 1):
        bought[t], before = bought[t] - before, bought[t]
        row = priced[t]
        if duals[row * (n + 1) + t] > zero:
            binding[t] = row
            duals[row * (n + 1) + t] *= t * scale if row == RATIO else scale


# ---- The search for the least λ′ with M(λ′) >= 1, in floats. `work` holds S, binding, priced,
# duals, and room for each guess and its mass.


def newton(n: int, guess: float, gammas: Vec, deltas: Vec, work: Vec) -> tuple[int, float]:
    """λ′ += (1 - M) / slope. M is concave and piecewise linear, so after the first step the
    guesses rise to the answer and reach it. Returns the number of guesses, or 0, and the slope.

    The multipliers that we keep are those of the last step. Their line meets 1 at the answer, so
    they prove it even at a kink, where the final pass might pick a basis of slope 0.
    """
    bought, binding, priced, duals, tried = work
    slope = 0.0
    for step in range(MAX_STEPS):
        mass = forward(n, guess, 1 / (n - 1), gammas, deltas, bought, binding)
        tried[2 * step], tried[2 * step + 1] = guess, mass
        if slope and abs(mass - 1) <= MASS_NOISE:
            return step + 1, slope
        if step:
            clear(n, priced, duals)
        slope = backward(n, 1.0, 1 / (n - 1), gammas, binding, priced, duals)
        guess = guess + (1 - mass) / slope if slope else -1.0  # flat means far too high
        if guess < 0:
            guess = slope = 0.0
    return 0, slope


def search(n: int, gammas: Vec, deltas: Vec, work: Vec) -> tuple[int, float]:
    """Newton's method from a close start. The answer moves with 1/n, so two coarse ones, which
    cost a small part of a pass, predict it. A coarse instance may be infeasible."""
    guess, known, known_at = 1 / 3, 0.0, 0  # the least that OPT - 1 can be, for n >= 2
    for coarser in (4096, 64, 16):
        m = n // coarser | 1
        if m >= 15:
            steps, _ = newton(m, known or guess, gammas, deltas, work)
            clear(m, work[2], work[3])
            if steps:
                guess = found = work[4][2 * steps - 2]
                if known_at:
                    guess += (found - known) * (1 / m - 1 / n) / (1 / known_at - 1 / m)
                known, known_at = found, m
    return newton(n, max(guess, 0.0), gammas, deltas, work)


def search_many(
    sizes: Vec, starts: Vec, gammas: Vec, deltas: Vec, work: Vec, opts: Vec, prices: Vec
) -> None:
    """Instance i has the tails starts[i]..starts[i + 1]. Fills in OPT and their shadow prices."""
    _, _, priced, duals, tried = work
    for i, n in enumerate(sizes):
        first, end = starts[i], starts[i + 1]
        steps, slope = search(n, gammas[3 * first : 3 * end], deltas[first:end], work)
        opts[i] = 1 + tried[2 * steps - 2] if steps else 0.0
        for t in range(1, n + 1):  # `clear`, which sums the fines as it goes
            place = priced[t] * (n + 1) + t
            if priced[t] != RATIO:
                prices[first + priced[t] - 1] += duals[place]
            duals[place] = 0.0
        for c in range(first, end):
            prices[c] = 0 - prices[c] / slope if steps else 0.0
