// The student plays the adversary. Bounds are worked out in BigInt, so they are exact.
function startGame(game) {
  const [unit, opt] = [BigInt(game.unit), BigInt(game.opt)];
  const sum = (values) => values.reduce((total, value) => total + value, 0n);
  const toFloat = (top, bottom) => Number((top * 10n ** 9n) / bottom) / 1e9;
  const roundedDown = (value) => (Math.floor(value * 1e4 + 1e-6) / 1e4).toFixed(4);
  const rows = game.rows.map((row) => ({ ...row, prices: row.prices.map(BigInt), delta: BigInt(row.delta), best: BigInt(row.best) }));
  let record = 1;

  function draw() {
    for (const row of rows) row.shown.textContent = row.slider.value;
    const [odds, fines] = [rows.filter((row) => !row.tail), rows.filter((row) => row.tail)];
    const span = unit * sum(odds.map((row) => row.weight));
    if (!span) {
      byId("bound").textContent = "nothing";
      byId("verdict").textContent = "Give the adversary some weight.";
      byId("meter").value = 1;
      return byId("game-prices").replaceChildren();
    }
    const stack = [odds, fines].map((part) => rows[0].prices.map((_, t) => sum(part.map((row) => row.weight * row.prices[t]))));
    const prices = stack[0].map((price, t) => price + stack[1][t]);
    const least = prices.reduce((a, b) => (b < a ? b : a));
    const spent = sum(fines.map((row) => row.weight * row.delta));
    const bound = toFloat(least - spent, span);
    const reached = (least - spent) * unit === opt * span;
    record = Math.max(record, bound);
    byId("meter").value = bound;
    byId("bound").textContent = `OPT ≥ ${reached ? game.optText : roundedDown(bound)}`;
    byId("verdict").textContent = reached
      ? "That is OPT: no adversary proves more."
      : `The cheapest reply is ${nameOn(game.axes[0], prices.indexOf(least))}, at μ = ${short(toFloat(least, span))}. ` +
        `The allowed risk takes off ${short(toFloat(spent, span))}. Your best so far: ${roundedDown(record)}.`;
    drawPrices("game-prices", game.axes[0], stack.map((part) => part.map((price) => toFloat(price, span))), toFloat(least, span));
  }

  function set(weigh) {
    const most = rows.map(weigh).reduce((a, b) => (b > a ? b : a), 100n);
    for (const row of rows) [row.weight, row.slider.value] = [weigh(row), Math.round(toFloat(100n * weigh(row), most))];
    draw();
  }

  for (const row of rows) {
    const label = add(byId(row.tail ? "fines" : "weights"), "label");
    add(label, "span", {}, (row.tail ? `tail ${row.tail}, ` : "") + nameOn(game.axes[1], row.scenario));
    row.slider = add(label, "input", { type: "range", min: 0, max: 100 });
    row.slider.style.accentColor = colour(Math.min(row.tail, 1));
    row.shown = add(label, "span", { "aria-hidden": true });
    row.slider.addEventListener("input", () => set((each) => BigInt(each.slider.value)));
  }
  const reset = () => set((row) => (row.tail ? 0n : 20n));
  byId("game").hidden = false;
  byId("fines").hidden = rows.every((row) => !row.tail);
  byId("game-title").textContent = `${game.title}, where OPT is ${game.optText}`;
  Object.assign(byId("meter"), { min: 1, max: Math.max(toFloat(opt, unit), 1.001) });
  byId("reveal").addEventListener("click", () => set((row) => row.best));
  byId("reset").addEventListener("click", reset);
  addEventListener("resize", draw);
  reset();
}

if (data.game) startGame(data.game);
