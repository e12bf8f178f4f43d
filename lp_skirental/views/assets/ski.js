// From the greedy's answer to what the page shows of ski rental. These arrays count from 0.
const [MOST_IN_A_TABLE, MINIATURE] = [12, 5];
const NOISE = 1e-12; // a probability below this is what rounding has left of 0
const cleared = (value) => (value < NOISE ? 0 : value);

function frameOf(n, tails) {
  const deltas = tails.map((tail) => tail.delta.float);
  if (!isFeasible(n, tails)) return { opt: null, deltas };
  const { opt, least, bought, duals, binding } = optimum(n, tails);
  const days = () => new Float64Array(n);
  const [f, ratio, adversary, means, fines] = Array.from({ length: 5 }, days);
  const [risks, allowed, prices] = [tails.map(days), [days(), ...tails.map(days)], tails.map(() => 0)];
  for (let x = 1, paid = 0; x <= n; x++) {
    f[x - 1] = cleared(bought[x] - bought[x - 1]);
    paid += (n + x - 1) * f[x - 1];
    ratio[x - 1] = paid / x + 1 - bought[x];
    allowed[RATIO][x - 1] = f[x - 1] + (cleared(opt - ratio[x - 1]) * x) / Math.max(1, n - 1);
    for (let c = 0; c < tails.length; c++) {
      const a = tails[c].safe[x];
      risks[c][x - 1] = bought[x] - bought[a];
      allowed[c + 1][x - 1] = a < x ? cleared(deltas[c] - (bought[x - 1] - bought[a])) : Infinity;
    }
  }
  // Day t pays the ratio 1 in seasons that end before it, and (n + t - 1)/x in the others.
  const expiring = new Float64Array(n + 1);
  for (let t = n, lasting = 0, perDay = 0, fine = 0; t > 0; t--) {
    const c = binding[t] - 1;
    if (c < 0) {
      lasting += adversary[t - 1] = duals[t];
      perDay += duals[t] / t;
    } else {
      prices[c] -= duals[t];
      expiring[tails[c].safe[t]] += duals[t];
      fine += duals[t];
    }
    fines[t - 1] = fine -= expiring[t];
    means[t - 1] = 1 - lasting + (n + t - 1) * perDay;
  }
  const stack = [means, fines];
  const bursts = burstsOf(tails, f, binding);
  return { opt, cap: opt, least, deltas, prices, bursts, f, ratio, adversary, allowed, stack, tails: risks, binding: binding.subarray(1) };
}

/** Theorem B's bursts: runs of days with mass that lead back to the first burst through one sequence
 *  of tails. They stop where the ratio constraint binds again. `binding` counts days from 1. */
function burstsOf(tails, f, binding) {
  const sequences = [{ tails: [], longer: new Map() }];
  const [bursts, sequenceOn, isLevel] = [[], new Int32Array(binding.length), new Uint8Array(binding.length)];
  isLevel[0] = 1;
  for (let x = 1; x < binding.length; x++) {
    const c = binding[x];
    if (c === RATIO && x > 1 && binding[x - 1] !== RATIO) break;
    if (c !== RATIO) {
      const source = tails[c - 1].safe[x];
      const earlier = sequences[sequenceOn[source]];
      if (!earlier.longer.has(c)) earlier.longer.set(c, sequences.push({ tails: [c, ...earlier.tails], longer: new Map() }) - 1);
      sequenceOn[x] = earlier.longer.get(c);
      isLevel[x] = isLevel[source];
    }
    if (f[x - 1] === 0) continue;
    const [open, sequence] = [bursts.at(-1), sequences[sequenceOn[x]].tails];
    // A level sequence with mass, straight after a growing one, holds the rest of that burst.
    const goesOn = open?.last === x - 1 && !isLevel[x - 1] && (isLevel[x] || open.sequence === sequence);
    if (goesOn) open.last = x;
    else bursts.push({ first: x, last: x, sequence });
  }
  return bursts;
}

/** As in "1 × 3, 2". */
function sequenceText(sequence) {
  const runs = [];
  for (const c of sequence) runs.at(-1)?.c === c ? runs.at(-1).count++ : runs.push({ c, count: 1 });
  return runs.map(({ c, count }) => (count > 1 ? `${c} × ${count}` : c)).join(", ") || "first";
}

/** OPT against tail c's δ, a point at a time, up to just past where it goes flat. */
function* frontierOf(n, tails, c, count) {
  const at = (delta) => tails.map((tail, other) => (other === c ? { ...tail, delta } : tail));
  const free = frameOf(n, at(ONE));
  if (free.opt === null) return;
  const end = Math.min(1000, Math.max(10, Math.ceil(1100 * extent(free.tails[c])[1])));
  for (let i = 0; i <= count; i++) {
    const delta = new Fraction(i * end, count * 1000);
    if (isFeasible(n, at(delta))) yield [delta.float, optimum(n, at(delta)).opt];
  }
}

/** The intervals P_j on which Theorem 1 promises its pattern, or else the hypothesis that fails. */
function theoremOne(n, tails) {
  if (tails.length !== 1) return { unmet: "there is just one tail" };
  const [{ gamma, delta }, intervals] = [tails[0], []];
  const γ = gamma.float;
  if (gamma.bottom !== 1n || γ < 2) return { unmet: "γ is a whole number, 2 or more" };
  let rest = n - 1;
  while (rest > 1 && rest % γ === 0) rest /= γ;
  if (rest !== 1 || n < 2 * γ + 1) return { unmet: "n − 1 is a power of γ, and at least 2γ" };
  for (let j = 0, end = 0; n >= 2 * γ ** (j + 1) + 1; j++) {
    if (!ZERO.below(delta) || !delta.below(new Fraction(1, 2 * γ * (j + 1)))) break;
    intervals.push([end + 1, (end = (end + n - 1) / γ)]);
  }
  return intervals.length ? { intervals } : { unmet: "0 < δ < 1/(2γ)" };
}

const titleOf = (n, tails) =>
  `n = ${n}, ${tails.length ? (tails.length > 1 ? "tails " : "tail ") + tails.map((tail) => `(${tail.texts.join(", ")})`).join(", ") : "no tails"}`;

/** The table of ratios and the game, in the form that views/board.py gives other problems. */
function boardOf(size, given) {
  if (given.length > MOST_IN_A_TABLE) return { note: `The table of ratios and the game take at most ${MOST_IN_A_TABLE} tails.` };
  const n = size > MOST_IN_A_TABLE ? MINIATURE : size;
  const tails = given.map((tail) => ({ ...tail, safe: lastSafeDays(n, tail.gamma) }));
  const days = Array.from({ length: n }, (_, i) => i + 1);
  const table = (cell) => days.map((t) => days.map((x) => cell(t, x)));
  const note = n === size ? "" : `Your problem has ${size.toLocaleString("en")} days, which is too many for a table or for sliders. ` +
    `So this table and the game below are about a smaller one: n = ${n}.`;
  const game = { title: titleOf(n, tails), deltas: tails.map((tail) => `${tail.delta}`) };
  if (isFeasible(n, tails)) {
    const { opt, best } = exactOptimum(n, tails);
    Object.assign(game, { opt: `${opt}`, best: best.flat().map(String) });
  }
  return {
    note,
    game,
    names: [days.map(String), days.map(String)],
    nouns: ["day", "day"],
    ratios: table((t, x) => `${t > x ? ONE : new Fraction(n + t - 1, x)}`),
    bad: tails.map(({ safe }) => table((t, x) => safe[x] < t && t <= x)),
  };
}
