// Choices and scenarios that have names go in tables, where every name fits.

/** Every line of a table, with those in `first` at the top. A note says so, if there are others. */
function inOrder(id, first, size, which) {
  const chosen = new Set(first);
  const others = Array.from({ length: size }, (_, i) => i).filter((i) => !chosen.has(i));
  byId(id).textContent = others.length ? `All ${size} are listed. The ${first.length} that ${which} come first.` : "";
  return [...first, ...others];
}

function listChoices(frame) {
  if (frame.decisions) {
    const moves = (list) => (cell) => {
      for (const [move, chance] of list) barCell(`${move}: ${short(100 * chance, 3)}%`, chance, 0)(add(cell, "div"));
    };
    const lines = frame.decisions.map(([situation, list]) => [data.situations[situation], moves(list)]);
    byId("choices-share").textContent = data.key;
    return fillTable("choices", ["situation", "move, and its chance"], lines);
  }
  const [{ noun, names, size }, [ratio, duals]] = [data.axes[0], frame.stack];
  const lines = inOrder("choices-share", frame.first[0], size, "are likeliest").map((t) => [
    names[t], barCell(short(frame.f[t], 3), frame.f[t], 0), short(ratio[t]), short(duals[t]), short(ratio[t] + duals[t]),
  ]);
  fillTable("choices", [noun, "probability", `ratio against the ${data.drawnBy}`, "dual terms", "their sum"], lines);
  byId("choices-share").append(" The sum is the left-hand side of the choice's dual constraint. It is least for every choice in use.");
}

function listScenarios(frame) {
  const [worst, likeliest] = [extent(frame.ratio)[1], extent(frame.adversary)[1]];
  const { noun, names, size } = data.axes[1];
  const isWeighted = data.drawnBy !== "draws";
  const lines = inOrder("scenarios-share", frame.first[1], size, "matter most").map((x) => [
    names[x],
    barCell(short(frame.ratio[x]), frame.ratio[x] / worst, 0),
    ...frame.tails.map((risk, c) => barCell(short(risk[x], 3), risk[x] / (frame.deltas[c] || 1), c + 1)),
    ...(isWeighted ? [barCell(short(frame.adversary[x], 3), frame.adversary[x] / (likeliest || 1), 0)] : []),
  ]);
  const risks = data.gammas.map((gamma) => `chance beyond ${gamma}`);
  fillTable("scenarios", [noun, "expected ratio", ...risks, ...(isWeighted ? [data.drawnBy] : [])], lines);
}
