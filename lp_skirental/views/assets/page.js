"use strict";
// This script only draws. Each frame was solved in Python, for one value of δ.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];
const colour = (row) => COLOURS[row && 1 + ((row - 1) % (COLOURS.length - 1))];
const rowName = (row) => (row ? `tail row (γ = ${data.gammas[row - 1]})` : "ratio row");
const short = (value, digits = 4) => String(Number(value.toPrecision(digits)));

function add(svg, tag, attributes, text = "") {
  const node = document.createElementNS(svg.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  svg.append(node);
}

function ticks(low, high, count, least = 0) {
  const rough = Math.max((high - low) / count, least);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
}

/** Clears a chart, draws its axes, and returns the means to draw on it. */
function chart(id, [left, right], [low, high], { log = false, xName = "day" } = {}) {
  const svg = byId(id);
  const { width, height } = svg.getBoundingClientRect();
  const [x0, x1, y0, y1] = [52, width - 14, height - 32, 8];
  const scale = log ? (value) => Math.log10(Math.max(value, low)) : (value) => value;
  const x = (value) => x0 + ((value - left) / (right - left)) * (x1 - x0);
  const y = (value) => y0 + ((scale(value) - scale(low)) / (scale(high) - scale(low))) * (y1 - y0);
  const path = (d, style) => add(svg, "path", { d, fill: "none", ...style });
  svg.replaceChildren();
  const levels = log ? ticks(scale(low), scale(high), 4, 1).map((e) => 10 ** e) : ticks(low, high, 5);
  for (const level of levels) {
    path(`M${x0},${y(level)}H${x1}`, { stroke: "#e6e6e6" });
    add(svg, "text", { x: x0 - 6, y: y(level) + 4, "text-anchor": "end" }, short(level));
  }
  for (const tick of ticks(left, right, width / 60, xName === "day" ? 1 : 0)) {
    add(svg, "text", { x: x(tick), y: y0 + 15, "text-anchor": "middle" }, short(tick, 6));
  }
  add(svg, "text", { x: (x0 + x1) / 2, y: height - 3, "text-anchor": "middle" }, xName + (log ? " (heights on a log scale)" : ""));
  path(`M${x0},${y0}H${x1}`, { stroke: "#777" });
  const half = Math.max(0.6, (x(1) - x(0)) * (data.n > 60 ? 0.5 : 0.4));
  return {
    line: (points, stroke) => path("M" + points.map(([a, b]) => `${x(a)},${y(b)}`).join("L"), { stroke, "stroke-width": 2 }),
    level: (value, stroke) => path(`M${x0},${y(value)}H${x1}`, { stroke, "stroke-dasharray": "5 4" }),
    bars: (points, fill) => path(points.map(([a, b]) => `M${x(a) - half},${y0}V${y(b)}h${2 * half}V${y0}z`).join(""), { fill }),
    dot: (a, b, fill) => add(svg, "circle", { cx: x(a), cy: y(b), r: 4.5, fill, stroke: "#fff" }),
    cursor: (a) => path(`M${x(a)},${y0}V${y1}`, { stroke: "#555", "stroke-dasharray": "2 3" }),
  };
}

const DAYS = [0.5, data.n + 0.5];
const upTo = (values, day) => values.slice(0, day).map((value, i) => [i + 1, value]);

function drawMasses(id, values, rows, day) {
  const positive = values.filter((value) => value > 0).sort((a, b) => a - b);
  const [low, high] = [positive[Math.floor(positive.length / 10)], positive.at(-1)];
  const log = high > 50 * low;
  const plot = chart(id, DAYS, log ? [low / 4, high * 1.5] : [0, high * 1.05], { log });
  for (const row of new Set(rows)) {
    plot.bars(upTo(values, day).filter(([t, value]) => value > 0 && rows[t - 1] === row), colour(row));
  }
  return plot;
}

function drawDays(frame, day) {
  const policy = drawMasses("policy", frame.f, frame.binding, day);
  if (day < data.n) policy.cursor(day);
  drawMasses("adversary", frame.adversary, frame.binding.map(() => 0), data.n);

  const ratio = chart("ratio", DAYS, [1, Math.max(2, frame.opt * 1.03)]);
  ratio.level(frame.opt, colour(0));
  ratio.line(upTo(frame.ratio, day), colour(0));
  ratio.dot(day, frame.ratio[day - 1], colour(0));

  const highest = Math.max(0.01, ...frame.deltas, data.frames.at(-2)?.deltas[0] ?? 0);
  const tails = chart("tails", DAYS, [0, highest * 1.06]);
  frame.tails.forEach((values, c) => {
    tails.level(frame.deltas[c], colour(c + 1));
    tails.line(upTo(values, day), colour(c + 1));
    tails.dot(day, values[day - 1], colour(c + 1));
  });
}

function drawFrontier(frame) {
  const [left, right] = [data.frames[0].deltas[0], data.frames.at(-1).deltas[0]];
  const [high, low] = [data.frontier[0][1], data.frontier.at(-1)[1]];
  const pad = 0.06 * (high - low) || 0.05;
  const plot = chart("frontier", [left, Math.max(right, left + 0.01)], [low - pad, high + pad], { xName: "δ" });
  plot.line([...data.frontier.filter(([delta]) => delta < right), [right, data.frames.at(-1).opt]], "#333");
  if (frame.opt !== null) plot.dot(frame.deltas[0], frame.opt, colour(1));
}

function describeStep(frame, day) {
  const row = frame.binding[day - 1];
  const others = frame.rooms
    .map((room, other) => (other === row || room[day - 1] === null ? "" : ` The ${rowName(other)} allows ${short(room[day - 1])}.`))
    .join("");
  return `The ${rowName(row)} stops it at f = ${short(frame.f[day - 1])}.${others} Mass so far: ${short(frame.bought[day - 1])}.`;
}

function update() {
  const frame = data.frames[byId("delta").valueAsNumber];
  const day = byId("day").valueAsNumber;
  const feasible = frame.opt !== null;
  byId("delta").setAttribute("aria-valuetext", `delta ${frame.label}`);
  byId("delta-value").textContent = frame.label;
  byId("day-value").textContent = day;
  byId("opt").textContent = feasible ? frame.opt.toFixed(6) : "infeasible";
  byId("price").textContent = feasible ? `(dOPT/dδ = ${short(frame.price, 3)})` : "";
  byId("step").textContent = feasible ? describeStep(frame, day) : "No policy meets these tails.";
  drawFrontier(frame);
  if (feasible) drawDays(frame, day);
  else for (const id of ["policy", "ratio", "tails", "adversary"]) byId(id).replaceChildren();
}

for (let row = 0; row <= data.gammas.length; row++) {
  const [item, swatch] = [document.createElement("li"), document.createElement("i")];
  swatch.style.background = colour(row);
  item.append(swatch, rowName(row));
  byId("legend").append(item);
}
byId("delta").max = data.frames.length - 1;
byId("delta").value = data.start;
for (const id of ["delta", "day"]) byId(id).addEventListener("input", update);
byId("previous").addEventListener("click", () => (byId("day").stepDown(), update()));
byId("next").addEventListener("click", () => (byId("day").stepUp(), update()));
addEventListener("resize", update);
update();
