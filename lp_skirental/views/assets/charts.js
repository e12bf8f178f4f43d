// Drawing, shared by the explorer and the game.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];
// Past the palette, steps of the golden angle keep the hues apart.
const colour = (row) => COLOURS[row] ?? `hsl(${(row * 137.5) % 360} 70% ${[25, 60, 40][row % 3]}%)`;
const LETTER = 7; // pixels, at most
const GREY = "#8a949e";
const rowName = (row, gammas) => (row ? `tail ${row} (γ = ${gammas[row - 1]})` : "ratio constraint");
const short = (value, digits = 4) => String(Number(value.toPrecision(digits)) || 0);

function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

/** Points [number, value] for the first `count` values. Of each `size` neighbours, which share a
 *  pixel, it keeps the highest that passes `keep` and, for a line, the lowest too. */
function thinned(values, count, size, { keep = () => true, isLine = false }) {
  const points = [];
  for (let start = 0; start < count; start += size) {
    let [low, high] = [-1, -1];
    for (let i = start; i < count && i < start + size; i++) {
      if (!keep(i)) continue;
      if (low < 0 || values[i] < values[low]) low = i;
      if (high < 0 || values[i] > values[high]) high = i;
    }
    const chosen = high < 0 ? [] : isLine && low !== high ? [Math.min(low, high), Math.max(low, high)] : [high];
    for (const i of chosen) points.push([i + 1, values[i]]);
  }
  return points;
}

function add(parent, tag, attributes = {}, text = "") {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function ticks(low, high, count, least = 0) {
  const rough = Math.max((high - low) / count, least);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
}

/** With as many digits as it takes to tell them apart. */
function distinctTexts(values) {
  for (let digits = 4; ; digits++) {
    const texts = values.map((value) => short(value, digits));
    if (digits === 17 || new Set(texts).size === texts.length) return texts;
  }
}

// Measuring makes the browser lay out the page, so a size is kept until the window changes.
const sizes = new Map();
addEventListener("resize", () => sizes.clear());

function sizeOf(svg) {
  if (!(sizes.get(svg)?.width > 100)) sizes.set(svg, svg.getBoundingClientRect());
  return { width: Math.max(100, sizes.get(svg).width), height: Math.max(100, sizes.get(svg).height) };
}

/** Where to write what. Names get as many marks as fit, and the last, such as "never", is always one. */
function marksOn(axis, left, right, width) {
  if (!axis.names) return ticks(left, right, width / 70, axis.size ? 1 : 0).map((tick) => [tick, short(tick, 6)]);
  const room = LETTER * Math.max(...axis.names.map((name) => name.length)) + 6;
  const step = Math.ceil((axis.size * room) / Math.max(room, width - 66));
  return axis.names.map((name, i) => [i + 1, name]).filter(([tick]) => (axis.size - tick) % step === 0);
}

/** Clears a chart, draws its axes, and returns the means to draw on it.
 *  `axis` has a noun, and either a size, with names perhaps, or a range.
 *  `labels` are pairs [place, text] to write above it, as far as they fit. */
function chart(id, axis, [low, high], { log = false, labels = [] } = {}) {
  const svg = byId(id);
  const { width, height } = sizeOf(svg);
  const [left, right] = axis.range ?? [0.5, axis.size + 0.5];
  const scale = log ? (value) => Math.log10(Math.max(value, low)) : (value) => Math.min(Math.max(value, low), high);
  const levels = log ? ticks(scale(low), scale(high), 4, 1).map((e) => 10 ** e) : ticks(low, high, 5);
  const [levelTexts, marks] = [distinctTexts(levels), marksOn(axis, left, right, width)];
  const x0 = Math.max(52, 8 + LETTER * Math.max(...levelTexts.map((text) => text.length)));
  const x1 = width - Math.max(20, (LETTER * (marks.at(-1)?.[1].length ?? 0)) / 2 + 2);
  const [y0, y1] = [height - 32, labels.length ? 22 : 8];
  const rounded = (pixel) => Math.round(10 * pixel) / 10;
  const x = (value) => rounded(x0 + ((value - left) / (right - left)) * (x1 - x0));
  const y = (value) => rounded(y0 + ((scale(value) - scale(low)) / (scale(high) - scale(low))) * (y1 - y0));
  const path = (d, style) => add(svg, "path", { d, fill: "none", ...style });
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  for (const [i, level] of levels.entries()) {
    path(`M${x0},${y(level)}H${x1}`, { stroke: "#e6e6e6" });
    add(svg, "text", { x: x0 - 6, y: y(level) + 4, "text-anchor": "end" }, levelTexts[i]);
  }
  for (const [tick, text] of marks) add(svg, "text", { x: x(tick), y: y0 + 15, "text-anchor": "middle" }, text);
  add(svg, "text", { x: (x0 + x1) / 2, y: height - 3, "text-anchor": "middle" }, axis.noun + (log ? " (heights on a log scale)" : ""));
  path(`M${x0},${y0}H${x1}`, { stroke: "#777" });
  let taken = 0;
  for (const [place, text] of labels) {
    const half = 3.2 * text.length + 4;
    if (x(place) - half < taken || x(place) + half > width) continue;
    add(svg, "text", { x: x(place), y: 12, "text-anchor": "middle", class: "label" }, text);
    taken = x(place) + half;
  }
  const perPixel = Math.ceil(axis.size / Math.max(1, x1 - x0));
  const half = Math.max(0.6, ((x1 - x0) / axis.size) * perPixel * (axis.size > 60 ? 0.5 : 0.4));
  const line = (points, stroke) => points.length && path("M" + points.map(([a, b]) => `${x(a)},${y(b)}`).join("L"), { stroke, "stroke-width": 2 });
  const bar = ([a, b]) => `M${rounded(x(a) - half)},${y0}V${y(b)}h${rounded(2 * half)}V${y0}z`;
  return {
    line,
    curve: (values, count, stroke) => line(thinned(values, count, perPixel, { isLine: true }), stroke),
    bars: (values, fill, keep) => path(thinned(values, values.length, perPixel, { keep }).map(bar).join(""), { fill }),
    level: (value, stroke) => low <= value && value <= high && path(`M${x0},${y(value)}H${x1}`, { stroke, "stroke-dasharray": "5 4" }),
    dot: (a, b, fill) => add(svg, "circle", { cx: x(a), cy: y(b), r: 4.5, fill, stroke: "#fff" }),
    cursor: (a) => path(`M${x(a)},${y0}V${y1}`, { stroke: "#555", "stroke-dasharray": "2 3" }),
  };
}

/** Each choice's expected ratio, with its dual variables z on top, against the line μ. */
function drawCharges(id, axis, [ratio, fines], least) {
  const charges = ratio.map((value, t) => value + fines[t]);
  const [low, high] = [Math.min(1, extent(ratio)[0]), Math.min(extent(charges)[1], 3 * least)];
  const margin = 0.1 * (high - low) || 0.1;
  const plot = chart(id, axis, [low - margin, high + margin]);
  plot.bars(charges, GREY);
  plot.bars(ratio, colour(0));
  plot.level(least, "#000");
}

/** Replaces a table's contents. Each line is a name, and then cells: text, or a function that fills one. */
function fillTable(id, header, lines) {
  const table = byId(id);
  table.replaceChildren();
  const top = add(table, "tr");
  for (const title of header) add(top, "th", { scope: "col" }, title);
  for (const [name, ...cells] of lines) {
    const line = add(table, "tr");
    add(line, "th", { scope: "row" }, name);
    for (const cell of cells) typeof cell === "string" ? add(line, "td", {}, cell) : cell(add(line, "td"));
  }
}

/** A cell that shows a number over a bar. The bar is full at 1. */
const barCell = (text, share, row) => (cell) => {
  cell.textContent = text;
  const bar = add(cell, "i", { class: "bar" });
  Object.assign(bar.style, { width: `${100 * Math.min(1, Math.max(0, share))}%`, background: colour(row) });
};
