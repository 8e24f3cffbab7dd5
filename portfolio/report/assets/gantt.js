// Draws a Picture (portfolio/problems/picture.py): bars on lanes, and step curves below them.

const BAR_COLOURS = ["#9ecae9", "#f5c36b", "#7fd1b5", "#e3b3d0", "#f0a077", "#f3ec8c", "#b9b5e8", "#c3dc9a", "#d9bfa5", "#8fdde6"];
const BAR_HEIGHT = 22, CURVE_HEIGHT = 56, GANTT_WIDTH = 1152;

// By lane, rows of bars that do not overlap.
function rowsByLane(picture) {
  const lanes = new Map([...picture.lanes, ...picture.bars.map(([lane]) => lane)].map((lane) => [lane, [[]]]));
  const bars = picture.bars.map(([lane, start, end, label, group]) => ({ lane, start, end, label, group }));
  for (const bar of bars.filter(({ start, end }) => end > start).sort((a, b) => a.start - b.start)) {
    const rows = lanes.get(bar.lane), free = rows.find((row) => !row.length || row.at(-1).end <= bar.start);
    if (free) free.push(bar);
    else rows.push([bar]);
  }
  return lanes;
}

function barShape({ start, end, label, group }, x, top) {
  const fill = group === null ? "#d4d8dd" : BAR_COLOURS[Math.abs(group) % BAR_COLOURS.length], width = x(end) - x(start);
  const name = String(label), fitting = [name, name.split(" ").at(-1)].find((own) => 6.2 * own.length + 2 < width);
  return svg("g", { class: "bar" }, tooltip(`${name}${name && ": "}${tickText(start)} to ${tickText(end)}`),
    svg("rect", { x: x(start), y: top + 1, width, height: BAR_HEIGHT - 2, fill, stroke: SOFT, "stroke-width": 0.6 }),
    fitting ? text(x(start) + width / 2, top + 15, fitting, { "text-anchor": "middle", "font-size": 11 }) : []);
}

function curveShapes([name, steps, limit], x, scale, top) {
  const levels = [0, limit ?? 0, ...steps.map(([, level]) => level)];
  const low = levels.reduce((a, b) => Math.min(a, b)), high = levels.reduce((a, b) => Math.max(a, b));
  const y = (level) => top + CURVE_HEIGHT * (1 - (level - low) / (high - low || 1)), left = x(scale.low), right = x(scale.high);
  const d = `M${left},${y(0)}${steps.map(([at, level]) => `H${x(at)}V${y(level)}`).join("")}H${right}V${y(0)}z`;
  const marked = limit ?? high;
  return [
    svg("path", { d, class: "usage", fill: "#dcebf6", stroke: "#0072B2" }),
    ...(limit === null ? [] : [line(left, y(limit), right, y(limit), INK, { "stroke-dasharray": "5 3" })]),
    text(right + 5, y(marked) + 4, formatNumber(marked), { fill: SOFT, "font-size": 11 }),
    text(left - 8, top + CURVE_HEIGHT / 2 + 4, shortened(String(name), 30), { "text-anchor": "end" }),
  ];
}

function ganttOf(picture) {
  const lanes = rowsByLane(picture), names = [...lanes.keys(), ...picture.curves.map(([name]) => name)];
  const positions = [...picture.bars.flatMap((bar) => bar.slice(1, 3)), ...picture.curves.flatMap(([, steps]) => steps.map(([at]) => at))];
  const low = positions.reduce((a, b) => Math.min(a, b), 0), high = positions.reduce((a, b) => Math.max(a, b), low + 1);
  const scale = linearScale(low, high, { count: 12, whole: true });
  const left = 12 + CHARACTER_WIDTH * names.reduce((most, name) => Math.max(most, Math.min(31, String(name).length)), 1);
  const x = (at) => left + (GANTT_WIDTH - 48 - left) * scale.at(at), shapes = [];
  let top = 4;
  for (const [lane, rows] of lanes) {
    const middle = top + (rows.length * BAR_HEIGHT) / 2 + 4;
    shapes.push(text(left - 8, middle, shortened(String(lane), 30), { "text-anchor": "end" }));
    for (const row of rows) {
      for (const bar of row) shapes.push(barShape(bar, x, top));
      top += BAR_HEIGHT;
    }
    top += 4;
  }
  for (const curve of picture.curves) {
    shapes.push(...curveShapes(curve, x, scale, top + 12));
    top += CURVE_HEIGHT + 16;
  }
  const grid = scale.ticks.flatMap((tick) => [
    line(x(tick), 0, x(tick), top, GRID), text(x(tick), top + 16, tickText(tick), { "text-anchor": "middle", fill: SOFT })]);
  const axis = text(x((low + high) / 2), top + 36, picture.axis, { "text-anchor": "middle" });
  return filled(canvas(GANTT_WIDTH, top + 44, "The best solution"), {}, [grid, shapes, axis]);
}

async function drawGantt(data, instance) {
  const index = data.pictured.findIndex((run) => data.columns.get("instance")[run] === instance);
  const picture = index < 0 ? null : await data.picture(index);
  if (instance !== Number(byId("instance").value)) return;
  byId("gantt").hidden = !data.pictured.length;
  byId("gantt-plot").replaceChildren(picture ? ganttOf(picture) : "");
  if (!picture) {
    byId("gantt-caption").textContent = data.picturesLeftOut
      ? "This instance has no solution, or its picture is only in pictures.jsonl, since the page is full."
      : "This instance has no solution to draw.";
    return;
  }
  const run = data.pictured[index], fact = (name) => data.texts[name][data.columns.get(name)[run]];
  const objective = data.columns.get("value objective")?.[run] ?? NaN;
  byId("gantt-caption").textContent = `Found by ${fact("solver")} with seed ${fact("seed")}. `
    + `${Number.isNaN(objective) ? "" : `Objective: ${tickText(objective)}. `}Status: ${fact("status")}.`
    + (picture.curves.some(([, , limit]) => limit !== null) ? " Dashed lines are limits." : "");
}
