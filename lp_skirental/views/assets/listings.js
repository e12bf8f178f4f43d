// Choices and scenarios that have names go in tables, where every name fits.
function sayShare(id, shown, size, which) {
  byId(id).textContent = shown < size ? `These are the ${shown} of ${size} that ${which}.` : "";
}

function listChoices(frame) {
  if (frame.decisions) {
    const moves = (list) => (cell) => {
      for (const [move, chance] of list) barCell(`${move}: ${short(100 * chance, 3)}%`, chance, 0)(add(cell, "div"));
    };
    const lines = frame.decisions.map(([situation, list]) => [data.situations[situation], moves(list)]);
    byId("choices-share").textContent = data.key;
    return fillTable("choices", ["situation", "move"], lines);
  }
  const [ratio, fines] = frame.stack;
  const lines = frame.choices.map((name, t) => [
    name, barCell(short(frame.f[t], 3), frame.f[t], 0), short(ratio[t]), short(fines[t]), short(ratio[t] + fines[t]),
  ]);
  fillTable("choices", [data.axes[0].noun, "probability", "ratio", "fines", "charge"], lines);
  sayShare("choices-share", lines.length, data.axes[0].size, "are likeliest");
}

function listScenarios(frame) {
  const [worst, likeliest] = [Math.max(...frame.ratio), Math.max(...frame.adversary)];
  const lines = frame.scenarios.map((name, x) => [
    name,
    barCell(short(frame.ratio[x]), frame.ratio[x] / worst, 0),
    ...frame.tails.map((risk, c) => barCell(short(risk[x], 3), risk[x] / (frame.deltas[c] || 1), c + 1)),
    barCell(short(frame.adversary[x], 3), frame.adversary[x] / (likeliest || 1), 0),
  ]);
  const risks = data.gammas.map((gamma, c) => `chance beyond ${gamma} (tail ${c + 1})`);
  fillTable("scenarios", [data.axes[1].noun, "expected ratio", ...risks, data.drawnBy], lines);
  sayShare("scenarios-share", lines.length, data.axes[1].size, "matter most");
}

