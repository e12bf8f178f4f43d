// The table of ratios, and the game in which the student plays the adversary. Bounds are exact.
const CLOSE = new Fraction(99, 100); // of OPT
let [board, match] = [null, null];
const nameOf = (axis, i) => (/^\d+$/.test(board.names[axis][i]) ? `${board.nouns[axis]} ` : "") + board.names[axis][i];
const readable = (value, longest) => (`${value}`.length <= longest ? `${value}` : `≈${short(value.float, longest > 10 ? 7 : 4)}`);
const roundedDown = ({ top, bottom }) => (Number((top * 10000n - (top < 0n ? bottom - 1n : 0n)) / bottom) / 1e4).toFixed(4);

function drawTable(gammas) {
  const cell = (t, x) => (td) => {
    const tails = board.bad.flatMap((marks, c) => (marks[t][x] ? [c + 1] : []));
    td.textContent = readable(Fraction.read(board.ratios[t][x]), 7);
    if (!tails.length) return;
    td.className = "bad";
    add(td, "small", {}, gammas.length > 1 ? `bad: ${tails.join(", ")}` : "bad");
  };
  const [choices, scenarios] = board.names;
  const lines = choices.map((_, t) => [nameOf(0, t), ...scenarios.map((_, x) => cell(t, x))]);
  fillTable("ratios", [`${board.nouns[1]} →`, ...scenarios], lines);
  const key = gammas.map((_, c) => rowName(c + 1, gammas)).join(", ");
  byId("ratios-key").textContent = gammas.length > 1 ? `The numbers under a bad cell stand for ${key}.` : "";
}

function addWeightLine(id) {
  const line = add(byId(id), "div", { class: "weight" });
  add(line, "span");
  add(line, "input", { type: "text", autocomplete: "off" });
  add(line, "input", { type: "range", min: 0, max: 100, autocomplete: "off" });
  add(line, "small", { class: "aside" });
  add(line, "small", { class: "error", role: "alert" });
  return line;
}

/** The tab remembers each game's weights. A browser may forbid that, and the game still works. */
function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

/** One game. Each of its rows has a weight, and a `column`: what a unit of it charges each choice. */
class Match {
  constructor(gammas, key) {
    this.key = key;
    const [choices, scenarios] = board.names;
    const rowsOf = (tail, charge) => scenarios.map((_, x) => ({ tail, x, column: choices.map((_, t) => charge(t, x)) }));
    this.odds = rowsOf(0, (t, x) => Fraction.read(board.ratios[t][x]));
    this.fines = board.bad.flatMap((marks, c) => rowsOf(c + 1, (t, x) => (marks[t][x] ? ONE : ZERO))).filter((row) => row.column.includes(ONE));
    this.rows = [...this.odds, ...this.fines];
    [this.opt, this.deltas] = [Fraction.read(board.game.opt), board.game.deltas.map(Fraction.read)];
    const [best] = inWholeNumbers(board.game.best.map(Fraction.read));
    for (const [id, rows] of [["weights", this.odds], ["fines", this.fines]]) {
      const lines = [...byId(id).querySelectorAll(".weight")]; // those of the last game serve again
      for (const spare of lines.splice(rows.length)) spare.remove();
      rows.forEach((row, i) => {
        row.best = new Fraction(best[row.tail * scenarios.length + row.x]);
        const tail = row.tail && gammas.length > 1 ? `${rowName(row.tail, gammas)}, ` : "";
        this.connect(row, lines[i] ?? addWeightLine(id), tail + nameOf(1, row.x));
      });
    }
    byId("fines").hidden = !this.fines.length;
    Object.assign(byId("meter"), { min: 1, max: Math.max(this.opt.float, 1.001) });
    this.begin(JSON.parse(withStorage((storage) => storage.getItem(key))));
  }

  connect(row, line, name) {
    [, row.field, row.slider, row.hint, row.error] = line.children;
    if (line.firstChild.textContent !== name) {
      [line.firstChild.textContent, row.field.ariaLabel, row.slider.ariaLabel] = [name, name, `Drag ${name}`];
      row.slider.style.accentColor = colour(row.tail);
    }
    row.slider.oninput = () => {
      // Back at the stop where it was put, a slider has its exact weight again.
      const dragged = new Fraction((BigInt(row.slider.value) * this.full.top) / (100n * this.full.bottom));
      this.setWeight(row, row.slider.value === row.anchor.stop ? row.anchor.weight : dragged);
      this.played();
    };
    row.field.oninput = () => {
      const weight = row.field.value.length > 2000 ? null : Fraction.read(row.field.value.trim());
      row.weight = weight && !weight.below(ZERO) ? weight : null;
      row.error.textContent = row.weight ? "" : "Write a number, 0 or more.";
      if (row.weight) this.placeSliders();
      this.played();
    };
  }

  played() {
    this.score(true);
    const kept = { weights: this.rows.map((row) => `${row.weight ?? 0}`), record: `${this.record}` };
    withStorage((storage) => storage.setItem(this.key, JSON.stringify(kept)));
  }

  setWeight(row, weight) {
    [row.weight, row.field.value, row.error.textContent] = [weight, `${weight}`, ""];
  }

  /** `full` is the weight at a slider's right end. */
  placeSliders() {
    const rows = this.rows.filter((row) => row.weight);
    this.full = highest([new Fraction(100), ...rows.map((row) => row.weight)]);
    for (const row of rows) {
      row.slider.value = Math.round(100 * row.weight.over(this.full).float);
      row.anchor = { stop: row.slider.value, weight: row.weight };
    }
  }

  restart() {
    withStorage((storage) => storage.removeItem(this.key));
    this.begin(null);
  }

  /** `kept` has the weights and the record of an earlier visit, if there was one. */
  begin(kept) {
    this.record = kept && Fraction.read(kept.record);
    this.rows.forEach((row, i) => {
      this.setWeight(row, kept ? Fraction.read(kept.weights[i]) : new Fraction(row.tail ? 0 : 20));
      row.hint.textContent = "";
    });
    this.placeSliders();
    this.score(true);
  }

  reveal() {
    for (const row of this.rows) this.setWeight(row, row.best), (row.hint.textContent = `optimal: ${row.best}`);
    this.placeSliders();
    this.score(false);
  }

  score(isOwn) {
    const isRead = this.rows.every((row) => row.weight);
    const span = isRead ? total(this.odds.map((row) => row.weight)) : ZERO;
    if (span.equals(ZERO)) {
      [byId("bound").textContent, byId("gap").textContent, byId("meter").value] = ["nothing", "", 1];
      byId("verdict").textContent = isRead ? "Give the adversary some weight." : "Mend the marked weight.";
      return byId("game-charges").replaceChildren();
    }
    const charged = (rows) => board.names[0].map((_, t) => total(rows.map((row) => row.weight.times(row.column[t]))).over(span));
    const stack = [charged(this.odds), charged(this.fines)];
    const charges = stack[0].map((ratio, t) => ratio.plus(stack[1][t]));
    const least = lowest(charges);
    const allowed = total(this.fines.map((row) => row.weight.times(this.deltas[row.tail - 1]))).over(span);
    const bound = least.minus(allowed);
    const reached = bound.equals(this.opt);
    if (isOwn) this.record = highest([this.record ?? bound, bound]);
    byId("meter").value = bound.float;
    byId("bound").textContent = `OPT ≥ ${reached ? readable(bound, 25) : roundedDown(bound)}`;
    byId("record").textContent = roundedDown(this.record);
    byId("gap").textContent = `The target is ${short(this.opt.float, 7)}, and the gap is ${short(this.opt.minus(bound).float, 3)}.`;
    byId("verdict").textContent = reached
      ? "That is OPT: no adversary proves more."
      : `${bound.below(this.opt.times(CLOSE)) ? "" : "Close: you are within 1% of OPT. "}The lowest bar is that of ` +
        `${nameOf(0, charges.indexOf(least))}: μ = ${short(least.float)}. The allowed risk takes off ${short(allowed.float)}.`;
    const namesFit = board.names[0].every((name) => name.length <= 14);
    const axis = { size: charges.length, ...(namesFit ? { noun: board.nouns[0], names: board.names[0] } : { noun: "row of the table above" }) };
    drawCharges("game-charges", axis, stack.map((part) => part.map((charge) => charge.float)), least.float);
  }
}

/** A game goes by its numbers, and not by how they were typed. */
function showBoard(next, gammas) {
  board = next;
  Object.assign(byId("board-note"), { textContent: board.note, hidden: !board.note });
  [byId("table").hidden, byId("game").hidden] = [!board.ratios, !board.game];
  if (board.ratios) drawTable(gammas);
  if (!board.game) return;
  const { title, opt, deltas } = board.game;
  byId("play").hidden = !opt;
  byId("game-title").textContent = `${title}, where ${opt ? `OPT is ${readable(Fraction.read(opt), 25)}` : "no policy meets the tails"}`;
  const key = JSON.stringify([board.names, board.ratios, board.bad, deltas, gammas.map((gamma) => `${Fraction.read(gamma)}`)]);
  if (match?.key !== key) match = opt ? new Match(gammas, key) : null;
}

byId("reveal").addEventListener("click", () => match.reveal());
byId("reset").addEventListener("click", () => match.restart());
addEventListener("resize", () => board?.game && match?.score(false));
