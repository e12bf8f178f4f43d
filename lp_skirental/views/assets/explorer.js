// The explorer only draws. A view has a frame, which is one optimum, and what stands round it.
let view;

function drawMasses(id, axis, values, rows, day, labels = []) {
  const stride = Math.ceil(values.length / 1000);
  const sample = Array.from({ length: values.length / stride }, (_, i) => values[i * stride]).filter((value) => value > 1e-15);
  const high = extent(values)[1] || 1;
  const low = sample.sort((a, b) => a - b)[Math.floor(sample.length / 10)] ?? high;
  const log = high > 50 * low;
  const plot = chart(id, axis, log ? [low / 4, high * 1.5] : [0, high * 1.05], { log, labels });
  for (const row of rows ? new Set(rows) : [0]) plot.bars(values, colour(row), (t) => t < day && values[t] > 0 && (!rows || rows[t] === row));
  return plot;
}

function drawCurve(plot, values, day, row) {
  plot.curve(values, day ?? values.length, colour(row));
  if (day) plot.dot(day, values[day - 1], colour(row));
  else if (values.length <= 30) values.forEach((value, x) => plot.dot(x + 1, value, colour(row)));
}

/** `day` is how far a greedy has come, or null. */
function drawDays(frame, [choices, scenarios], day) {
  const policy = drawMasses("policy", choices, frame.f, frame.binding, day ?? Infinity, frame.labels);
  if (day && day < choices.size) policy.cursor(day);
  for (const [, last] of frame.intervals ?? []) policy.cursor(last + 0.5);
  drawMasses("adversary", scenarios, frame.adversary, null, Infinity);
  if (frame.stack) drawCharges("charges", choices, frame.stack, frame.least);

  const [low, high] = extent(frame.ratio);
  const top = 1.03 * Math.max(1, high, frame.cap ?? 1);
  const ratio = chart("ratio", scenarios, low < 0.999 ? [0, top] : [1, Math.max(2, top)]);
  if (frame.cap !== null) ratio.level(frame.cap, colour(0));
  drawCurve(ratio, frame.ratio, day, 0);

  const reach = frame.tails.map((values, c) => (frame.deltas[c] < 1 ? frame.deltas[c] : extent(values)[1]));
  const tails = chart("tails", scenarios, [0, Math.min(1, Math.ceil(10 * Math.max(0.01, ...reach)) / 10) * 1.06]);
  frame.tails.forEach((values, c) => {
    if (frame.deltas[c] < 1) tails.level(frame.deltas[c], colour(c + 1));
    drawCurve(tails, values, day, c + 1);
  });
}

/** What each of the day's constraints allows, or null for no cap. */
const capsOn = (frame, day) => frame.allowed.map((most) => (Number.isFinite(most[day - 1]) ? most[day - 1] : null));

function drawCaps(frame, day) {
  const caps = capsOn(frame, day);
  const said = (cap, row) => (cap === null ? ": no cap" : row === frame.binding[day - 1] ? ": binds" : "");
  const names = caps.map((cap, row) => (row ? `tail ${row}` : "ratio") + (caps.length > 2 ? "" : said(cap, row)));
  const plot = chart("caps", { noun: `constraints of day ${day}`, size: caps.length, names }, [0, Math.max(...caps) * 1.1 || 1]);
  caps.forEach((cap, row) => cap === null || plot.bars(caps, colour(row), (other) => other === row));
  plot.level(frame.f[day - 1], "#000");
}

function drawFrontier() {
  const { frame, frontier } = view;
  byId("frontier").parentNode.hidden = !frontier;
  if (!frontier) return;
  byId("frontier-tail").textContent = `the tail constraint with γ = ${view.gammas[frontier.tail]}`;
  const here = frame.opt === null ? [] : [[frame.deltas[frontier.tail], frame.opt]];
  const points = frontier.points.length ? frontier.points : here;
  if (!points.length) return byId("frontier").replaceChildren();
  const left = frontier.from ?? 0;
  const right = Math.max(points.at(-1)[0], left + 0.01);
  const [low, high] = extent([...points, ...here].map(([, opt]) => opt));
  const pad = high - low > 1e-6 ? 0.06 * (high - low) : 0.05;
  const plot = chart("frontier", { noun: "δ", range: [left, right] }, [low - pad, high + pad]);
  plot.line(points, "#333");
  const isOffScale = here.some(([delta]) => delta > right);
  byId("off-scale").textContent = isOffScale ? `Your δ = ${short(here[0][0])} is off the scale, to the right.` : "";
  for (const [delta, opt] of isOffScale ? [] : here) plot.dot(delta, opt, colour(frontier.tail + 1));
}

function describeStep(frame, day) {
  const [row, name] = [frame.binding[day - 1], (row) => (row ? `Tail ${row}` : "The ratio constraint")];
  const others = capsOn(frame, day).map((cap, other) => (other === row || cap === null ? "" : ` ${name(other)} allows ${short(cap)}.`));
  const mass = frame.f.slice(0, day).reduce((sum, value) => sum + value);
  return `${name(row)} stops it at f = ${short(frame.f[day - 1])}.${others.slice(0, 6).join("")} Mass so far: ${short(mass)}.`;
}

function draw() {
  const { frame, axes } = view;
  const feasible = frame.opt !== null;
  const day = frame.allowed ? byId("day").valueAsNumber : null;
  for (const part of document.querySelectorAll("figure.lined, figure.listed")) part.hidden = !feasible || part.matches(data.listed ? ".lined" : ".listed");
  for (const part of document.querySelectorAll(".greedy")) part.hidden = !day;
  byId("day-value").textContent = day;
  byId("opt").textContent = feasible ? frame.opt.toFixed(6) : "infeasible";
  byId("beside-opt").textContent = !feasible ? frame.why : frame.worst ? `The worst expected ratio is ${frame.worst.toFixed(6)}.` : "";
  byId("step").textContent = day ? describeStep(frame, day) : "";
  drawFrontier();
  if (feasible && data.listed) for (const list of [listChoices, listScenarios]) list(frame);
  if (feasible && !data.listed) drawDays(frame, axes, day);
  if (day) drawCaps(frame, day);
}

/** A colour stands for a constraint only while that is in force. */
function legendOf(row) {
  const { frame, gammas } = view;
  if (row === 0 && frame.cap === null) return "expected ratio";
  if (row > 0 && frame.deltas[row - 1] === 1) return `chance of a ratio beyond ${gammas[row - 1]} (no constraint, as δ = 1)`;
  return rowName(row, gammas);
}

function show(next) {
  const slider = byId("day");
  const isAtTheEnd = !view || slider.value === slider.max;
  view = next;
  slider.max = view.axes[0].size;
  if (isAtTheEnd) slider.value = slider.max;
  byId("legend").replaceChildren();
  for (let row = 0; row <= view.gammas.length; row++) {
    const item = add(byId("legend"), "li");
    add(item, "i").style.background = colour(row);
    item.append(legendOf(row));
  }
  draw();
  showBoard(view.board, view.gammas);
}

byId("day").addEventListener("input", draw);
byId("previous").addEventListener("click", () => (byId("day").stepDown(), draw()));
byId("next").addEventListener("click", () => (byId("day").stepUp(), draw()));
addEventListener("resize", () => view && !byId("charts").hidden && draw());
