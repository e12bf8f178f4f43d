// For any problem but ski rental. Each frame was solved in Python, for one δ of the first tail.
function replay() {
  const stop = byId("delta").valueAsNumber;
  const frame = data.frames[stop];
  byId("delta").setAttribute("aria-valuetext", `delta ${frame.label}`);
  byId("delta-value").textContent = frame.label;
  const priced = (price, c) => (frame.deltas[c] < 1 ? [`${rowName(c + 1, data.gammas)}: shadow price ${short(price, 3)}`] : []);
  byId("shadow-price").textContent = (frame.prices ?? []).flatMap(priced).join("; ");
  const [first, last] = [data.frames[0], data.frames.at(-1)];
  const points = [...data.frontier.filter(([delta]) => delta < last.deltas[0]), [last.deltas[0], last.opt]];
  show({
    frame: { ...frame, why: "No policy meets these tails." },
    axes: data.axes,
    gammas: data.gammas,
    frontier: { tail: 0, points: points.filter(([, opt]) => opt !== null), from: first.deltas[0] },
    board: { ...data.board, game: data.board.games?.[stop] },
  });
}

Object.assign(byId("delta"), { max: data.frames.length - 1, value: data.start });
byId("delta").addEventListener("input", replay);
replay();
