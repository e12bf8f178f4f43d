// The paper's greedy and its dual, as in ski/fast/kernel.py. Arrays here are indexed by day.
// A tail is { gamma, delta }, as fractions, and `safe`, from lastSafeDays.
const [RATIO, MASS_NOISE, MOST_STEPS, BLOCK] = [0, 1e-14, 100, 64];

/** For each season x, the a for which the bad days to buy are a < t <= x. */
function lastSafeDays(n, { top, bottom }) {
  const safe = new Int32Array(n + 1);
  const [p, q, fits] = [Number(top), Number(bottom), top * BigInt(n) < 2n ** 53n];
  for (let x = 1; x <= n; x++) {
    const floor = fits ? (p * x - ((p * x) % q)) / q : Number((top * BigInt(x)) / bottom);
    safe[x] = Math.min(x, Math.max(0, floor - n + 1));
  }
  return safe;
}

/** Exactly: the tails allow the mass of the cheapest cover of all days by bad intervals. */
function isFeasible(n, tails) {
  if (tails.every(({ safe }) => safe[n] === n)) return true;
  const [prices, one] = inWholeNumbers(tails.map((tail) => tail.delta));
  const cheapest = [0n];
  for (let x = 1; x <= n; x++) {
    let least = one;
    for (let c = 0; c < tails.length; c++) {
      const a = tails[c].safe[x];
      if (a < x && prices[c] + cheapest[a] < least) least = prices[c] + cheapest[a];
    }
    cheapest.push(least);
  }
  return cheapest[n] === one;
}

/** Tails that conflict, of which none can be spared. */
function conflict(n, tails) {
  let kept = tails;
  for (const tail of tails) {
    const others = kept.filter((other) => other !== tail);
    if (!isFeasible(n, others)) kept = others;
  }
  return kept;
}

/** LP(λ′): on each day, raise the total S as high as the day's rows allow. Returns the mass. */
function forward(n, lambdaPrime, safe, deltas, bought, binding) {
  let [budget, recent] = [0, lambdaPrime]; // in two parts, so that rounding does not grow with n
  for (let x = 1; x <= n; x++) {
    let cap = (budget + recent) / (n - 1);
    let row = RATIO;
    for (let c = 0; c < deltas.length; c++) {
      const a = safe[c][x];
      if (a < x && deltas[c] + bought[a] < cap) {
        cap = deltas[c] + bought[a];
        row = c + 1;
      }
    }
    bought[x] = cap;
    binding[x] = row;
    recent = recent + lambdaPrime + cap;
    if (x % BLOCK === 0) {
      const moved = budget + recent - budget;
      budget += moved;
      recent -= moved;
    }
  }
  return bought[n];
}

/** The multiplier of each day's binding row. Returns the slope of the mass in λ′. */
function backward(n, safe, binding, duals) {
  let [later, slope] = [0, 0];
  duals.fill(0)[n] = 1;
  for (let x = n; x > 0; x--) {
    duals[x] += later;
    if (binding[x] === RATIO) {
      duals[x] /= n - 1;
      later += duals[x];
      slope += x * duals[x];
    } else duals[safe[binding[x] - 1][x]] += duals[x];
  }
  return slope;
}

/** Newton's method for the least λ′ with mass 1, in floats. The instance must be feasible. */
function optimum(n, tails) {
  const [safe, deltas] = [tails.map((tail) => tail.safe), Float64Array.from(tails, (tail) => tail.delta.float)];
  const [bought, duals] = [new Float64Array(n + 1), new Float64Array(n + 1)];
  const [binding, priced] = [new Int16Array(n + 1), new Int16Array(n + 1)];
  if (n === 1) return { opt: 1, least: 1, bought: [0, 1], duals: [0, 1], binding };
  for (let step = 0, guess = 1 / 3, slope = 0; step < MOST_STEPS; step++) {
    const mass = forward(n, guess, safe, deltas, bought, binding);
    if (slope && Math.abs(mass - 1) <= MASS_NOISE) {
      // The last step's multipliers prove the answer even at a kink, so their rows win the ties.
      for (let x = 1; x <= n; x++) {
        if (duals[x] > 0) binding[x] = priced[x];
        duals[x] *= (priced[x] === RATIO ? x : 1) / slope;
      }
      return { opt: 1 + guess, least: 1 + 1 / slope, bought, duals, binding };
    }
    priced.set(binding);
    slope = backward(n, safe, priced, duals);
    guess = slope ? guess + (1 - mass) / slope : -1; // flat means far too high
    if (guess < 0) guess = slope = 0;
  }
  throw new Error("Newton's method did not settle; this is a bug");
}

/** The same in fractions, for the small table of the game: OPT, and each row's multipliers. */
function exactOptimum(n, tails) {
  const perDay = n > 1 && new Fraction(1, n - 1);
  let best = [[ONE], ...tails.map(() => [ZERO])];
  for (let guess = ZERO; perDay; ) {
    const [bought, binding] = [[ZERO], [RATIO]];
    for (let x = 1; x <= n; x++) {
      const ratioCap = guess.times(new Fraction(x)).plus(total(bought)).times(perDay);
      const caps = [ratioCap, ...tails.map(({ delta, safe }) => (safe[x] < x ? delta.plus(bought[safe[x]]) : ratioCap))];
      bought.push(lowest(caps));
      binding.push(caps.indexOf(bought[x]));
    }
    if (bought[n].equals(ONE)) return { opt: ONE.plus(guess), best };
    const duals = bought.map((_, x) => (x === n ? ONE : ZERO));
    best = best.map(() => Array(n).fill(ZERO));
    for (let x = n, later = ZERO; x > 0; x--) {
      const [row, worth] = [binding[x], duals[x].plus(later)];
      if (row === RATIO) later = later.plus(worth.times(perDay));
      else duals[tails[row - 1].safe[x]] = duals[tails[row - 1].safe[x]].plus(worth);
      best[row][x - 1] = row === RATIO ? worth.times(new Fraction(x, n - 1)) : worth;
    }
    guess = guess.plus(ONE.minus(bought[n]).over(total(best[RATIO])));
  }
  return { opt: ONE, best };
}
