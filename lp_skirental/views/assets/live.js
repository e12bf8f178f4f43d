// The fields of the live page. They hold the instance, and the address mirrors them.
const WORK_AT_A_TIME = 200_000; // days × rows of the frontier, between two chances for input
const tailRows = () => [...byId("tail-rows").children];
const textOf = (field) => field.value.trim().replaceAll("−", "-");
let [moving, curve] = [null, {}]; // the row whose δ the frontier follows, and that frontier
let [knownAddress, addressTimer] = ["", 0];

/** A field's number, or null with a message beside it. `fault` says what is wrong with a number. */
function readField(field, fault) {
  const value = textOf(field).length > 400 ? null : Fraction.read(textOf(field));
  const message = value ? fault(value) : "Write a number, such as 2, 0.1 or 1/3.";
  field.setAttribute("aria-invalid", Boolean(message));
  field.closest(".field").querySelector(".error").textContent = message || "";
  return message ? null : value;
}

function readDays(tails) {
  const most = Math.min(data.mostDays, Math.floor(data.mostTailRows / Math.max(1, tails)));
  const days = readField(byId("n"), (n) => {
    if (n.bottom !== 1n || n.below(ONE)) return "Write a whole number, 1 or more.";
    return n.float > most && `This page goes up to ${most.toLocaleString("en")}. For more, use skirental solve.`;
  });
  return days?.float;
}

function readTail(row, n) {
  const [gammaField, deltaField] = row.querySelectorAll("[type=text]");
  const gamma = readField(gammaField, (value) => value.below(ONE) && "γ is a competitive ratio: write 1 or more.");
  const delta = readField(deltaField, (value) => (value.below(ZERO) || ONE.below(value)) && "δ is a probability: write 0 to 1.");
  for (const [field, value] of [[gammaField, gamma], [deltaField, delta]]) if (value) field.nextElementSibling.value = value.float;
  if (!n || !gamma || !delta) return null;
  if (row.days?.key !== `${n} ${gamma}`) row.days = { key: `${n} ${gamma}`, safe: lastSafeDays(n, gamma) };
  return { gamma, delta, safe: row.days.safe, texts: [textOf(gammaField), textOf(deltaField)] };
}

/** The frontier does not move with its own δ, so it is kept. A long one is drawn in instalments. */
function followFrontier(n, tails, c) {
  const key = [n, c, ...tails.flatMap((tail, other) => (other === c ? [tail.gamma] : [tail.gamma, tail.delta]))].join();
  if (curve.key === key) return curve.points;
  clearTimeout(curve.timer);
  const atATime = Math.ceil(WORK_AT_A_TIME / (n * (1 + tails.length)));
  const [points, source] = [[], frontierOf(n, tails, c, n > 1000 ? 40 : 200)];
  const more = () => {
    const before = points.length;
    for (let next; points.length < before + atATime && !(next = source.next()).done; ) points.push(next.value);
    if (points.length === before + atATime) curve.timer = setTimeout(more);
    drawFrontier();
  };
  curve = { key, points, timer: setTimeout(more, 30) };
  return points;
}

function describeTheorem({ intervals, unmet }) {
  if (unmet) return `Theorem 1 promises nothing here, since it assumes that ${unmet}.`;
  const listed = intervals.map(([first, last], j) => `P${j} = days ${first}–${last}`).join(", ");
  return `Theorem 1 applies to ${listed}. In each, the policy grows until it has the mass δ, and is 0 on any days that remain. The policy's chart marks their ends.`;
}

function describeConflict(n, tails) {
  const names = conflict(n, tails).map((tail) => `tail ${tails.indexOf(tail) + 1} (${tail.texts.join(", ")})`);
  if (names.length === 1) return `No policy meets ${names[0]}, even on its own.`;
  return `These conflict: ${names.join(" and ")}. Leave out any one of them, and the rest of them can be met.`;
}

function solveFields() {
  const rows = tailRows();
  rows.forEach((row, c) => {
    row.querySelector("legend").textContent = `Tail ${c + 1}`;
    row.style.borderColor = colour(c + 1);
  });
  byId("add-tail").disabled = rows.length >= data.mostTails;
  const n = readDays(rows.length);
  const tails = rows.map((row) => readTail(row, n));
  const isRead = Boolean(n) && tails.every(Boolean);
  // While a number is half typed, the last answer fades but keeps its place, so that nothing jumps.
  for (const part of document.querySelectorAll(".answer")) {
    Object.assign(part, { hidden: !isRead && !view, inert: !isRead });
    part.classList.toggle("stale", !isRead);
  }
  if (!isRead) {
    for (const row of rows) row.querySelector(".price").textContent = "";
    return (byId("opt").textContent = "unknown");
  }
  const [frame, theorem, c] = [frameOf(n, tails), theoremOne(n, tails), Math.max(0, rows.indexOf(moving))];
  rows.forEach((row, c) => (row.querySelector(".price").textContent = frame.prices ? `shadow price ${short(frame.prices[c])}` : ""));
  const labels = frame.bursts?.length > 1 ? frame.bursts.map(({ first, last, sequence }) => [(first + last) / 2, sequenceText(sequence)]) : [];
  const key = labels.length ? " Above the policy's chart, each burst of buying has the numbers of the tail constraints through which it echoes the first." : "";
  byId("theorem").textContent = describeTheorem(theorem) + key;
  byId("command").textContent = `skirental verify ${n} ${tails.map((tail) => `--tail ${tail.texts.join(":")} `).join("")}--certificate proof.json`;
  show({
    frame: { ...frame, labels, intervals: theorem.intervals, why: frame.opt === null && describeConflict(n, tails) },
    axes: [{ noun: "day", size: n }, { noun: "day", size: n }],
    gammas: tails.map((tail) => tail.texts[0]),
    frontier: tails.length ? { tail: c, points: followFrontier(n, tails, c) } : null,
    board: boardOf(n, tails),
  });
}

function writeAddress() {
  if (location.hash !== knownAddress) return; // the reader has gone back, and that entry is to stay
  const escaped = (field) => encodeURIComponent(textOf(field)).replaceAll("%2F", "/");
  const tails = tailRows().map((row) => `&tail=${[...row.querySelectorAll("[type=text]")].map(escaped).join(":")}`);
  history.replaceState(null, "", `#n=${escaped(byId("n"))}${tails.join("")}`);
  knownAddress = location.hash;
}

/** Browsers limit how often the address may change, so a slider writes it once it rests. */
function changed(bySlider) {
  solveFields();
  clearTimeout(addressTimer);
  byId("address-note").hidden = true;
  if (bySlider) addressTimer = setTimeout(writeAddress, 150);
  else writeAddress();
}

function addTail(gamma, delta) {
  const row = byId("tail-rows").appendChild(byId("tail-row").content.firstElementChild.cloneNode(true));
  row.querySelectorAll("[type=text]").forEach((field, i) => (field.value = [gamma, delta][i]));
  row.addEventListener("input", ({ target }) => {
    if (target.type === "range") target.previousElementSibling.value = target.value;
    moving = row;
    changed(target.type === "range");
  });
  row.querySelector("button").addEventListener("click", ({ detail: clicks }) => {
    if (clicks > 1) return; // the first of a double click has moved this row under the pointer
    row.remove();
    byId("add-tail").focus({ preventScroll: true });
    changed();
  });
  return row;
}

function readAddress() {
  clearTimeout(addressTimer);
  knownAddress = location.hash;
  const given = [...new URLSearchParams((location.hash.slice(1) || data.start).replaceAll("+", "%2B"))];
  const [days, tails] = ["n", "tail"].map((key) => given.filter(([name]) => name === key));
  const used = [...days.slice(0, 1), ...tails.slice(0, data.mostTails)];
  const unused = given.filter((pair) => !used.includes(pair)).map((pair) => pair.join("="));
  Object.assign(byId("address-note"), { hidden: !unused.length, textContent: `This part of the address was not used: ${unused.join("&")}` });
  byId("n").value = days[0]?.[1] ?? "";
  byId("tail-rows").replaceChildren();
  for (const [, text] of tails.slice(0, data.mostTails)) addTail(text.split(":")[0], text.split(":").slice(1).join(":"));
  solveFields();
}

byId("n").addEventListener("input", () => changed());
byId("add-tail").addEventListener("click", () => {
  moving = addTail(tailRows().length + 2, "0.1");
  changed();
  moving.querySelector("input").focus({ preventScroll: true });
  byId("fields").scrollTop = byId("fields").scrollHeight;
});
addEventListener("hashchange", readAddress);
readAddress();
