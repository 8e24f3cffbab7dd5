// The profile, the cactus plot, the scatter plot and the objective over time.

const TAUS = [1, 2, 4, 8, 32, 128, Infinity], TAUS_BELOW_ONE = [0.25, 0.5];

const legendOf = (data, solvers) => solvers.map((own) => ({ name: data.texts.solver[own], style: data.styles[own] }));
const looksOf = (legend, index) => ({ ...legend[index], phase: (index + 0.5) / legend.length });
const isAgainstAll = (criteria) => criteria.baselines.length === criteria.solvers.length;

function referenceText(data, criteria) {
  const names = criteria.baselines.map((own) => data.texts.solver[own]);
  return isAgainstAll(criteria) ? "the best solver" : names.length === 1 ? names[0] : `the best of ${names.join(", ")}`;
}

function tauScale(criteria, view, ratios) {
  const [smallest, largest] = positiveRange(ratios, [1, 1]);
  if (view.scale === "log") {
    const low = view.tauMin || (isAgainstAll(criteria) ? 1 : Math.min(1, smallest) / 1.3);
    return logScale(low, view.tauMax > low ? view.tauMax : 1.3 * Math.max(largest, 1.6 * low, 1.6), 2);
  }
  const low = view.tauMin ?? (isAgainstAll(criteria) ? 1 : 0), knee = view.tauMax > low ? view.tauMax : Math.max(2, 2 * low);
  return largest > knee ? kneeScale(low, knee, 1.02 * largest) : linearScale(low, knee);
}

// `uncut` holds the costs before the what-if, which are drawn faintly.
function drawProfile(data, criteria, view, costs, uncut) {
  const legend = legendOf(data, criteria.solvers), metric = data.metric(criteria.metric);
  const isFraction = (tau) => view.scale === "log" && tau < 1 && Number.isInteger(Math.log2(tau));
  const plot = new Plot({
    x: tauScale(criteria, view, [...costs.ratios.values(), ...(uncut?.ratios.values() ?? [])]),
    y: linearScale(0, 1, { count: 5 }),
    xText: (tau) => (isFraction(tau) ? `1/${tickText(1 / tau)}` : tickText(tau)),
    xLabel: `τ: ${metric.name.replaceAll("_", " ")} relative to ${referenceText(data, criteria)}`,
    yLabel: `share of ${costs.unit} ${metric.success}`,
    legend,
  });
  for (const table of [uncut, costs].filter((each) => each?.count)) {
    criteria.solvers.forEach((own, index) => plot.steps({
      xs: table.ratios.get(own), heightAt: (i) => (i + 1) / table.count, before: 0,
      faint: table === uncut, ...looksOf(legend, index),
    }));
  }
  byId("profile-plot").replaceChildren(plot.root);
  byId("profile-caption").textContent = [
    `The share of ${formatNumber(costs.count)} ${costs.unit} ${metric.success} within τ times the ${metric.name}`,
    `of ${referenceText(data, criteria)}. Higher is better.`,
    ...[...costs.leftOut].map(([reason, count]) => `Left out for ${reason}: ${formatNumber(count)}.`),
    uncut ? "Faint curves are as measured; the others are estimates." : "",
  ].join(" ");
}

function drawShares(data, criteria, costs) {
  const taus = isAgainstAll(criteria) ? TAUS : [...TAUS_BELOW_ONE, ...TAUS];
  const cell = (own, tau) => html("td", { "data-share": costs.share(own, tau) }, (costs.share(own, tau) + 1e-9).toFixed(2));
  byId("shares").replaceChildren(
    html("thead", {}, html("tr", {}, html("th", { class: "text", scope: "col" }, "solver"),
      taus.map((tau) => html("th", { scope: "col" }, tau < Infinity ? `τ=${tau}` : "ever")))),
    html("tbody", {}, (costs.count ? criteria.solvers : []).map((own) =>
      html("tr", {}, html("td", { class: "text" }, data.texts.solver[own]), taus.map((tau) => cell(own, tau))))));
}

// A cost of 0 is drawn at the low end.
function costScale(columns) {
  const [low, high] = positiveRange(columns, [0.1, 1]);
  return logScale(low / 1.5, high * 1.5);
}

function drawCactus(data, criteria, costs) {
  const legend = legendOf(data, criteria.solvers), metric = data.metric(criteria.metric);
  const plot = new Plot({
    x: costScale(costs.values.values()), y: linearScale(0, costs.count || 1, { whole: true }),
    xLabel: metric.axis, yLabel: `${costs.unit} ${metric.success}`, legend,
  });
  criteria.solvers.forEach((own, index) => plot.steps({
    xs: costs.values.get(own).slice().sort(), heightAt: (i) => i + 1, before: 0, ...looksOf(legend, index),
  }));
  byId("cactus-plot").replaceChildren(plot.root);
}

function drawScatter(data, criteria, costs, across, up) {
  const [xs, ys] = [across, up].map((own) => costs.values.get(own)), metric = data.metric(criteria.metric);
  const [xName, yName] = [across, up].map((own) => data.texts.solver[own]), scale = costScale([xs, ys]);
  const plot = new Plot({
    x: scale, y: scale, xLabel: `${xName}: ${metric.axis}`, yLabel: `${yName}: ${metric.axis}`, width: 520, height: 490,
  });
  plot.add(line(plot.left, plot.bottom, plot.right, plot.top, SOFT));
  const isDense = xs.length > 2000, spacing = isDense ? 4 : 1, taken = new Set();
  let above = 0, below = 0, hasCross = false;
  xs.forEach((cost, index) => {
    above += cost < ys[index];
    below += cost > ys[index];
    const x = plot.x(cost), y = plot.y(ys[index]), spot = Math.round(x / spacing) * 1000 + Math.round(y / spacing);
    if (taken.has(spot)) return;
    taken.add(spot);
    const isCross = Math.max(cost, ys[index]) === Infinity;
    hasCross ||= isCross;
    const point = isCross
      ? marker({ colour: "#D55E00", marker: "x" }, x, y)
      : svg("circle", { cx: x.toFixed(1), cy: y.toFixed(1), r: isDense ? 2 : 3.5, fill: "#0072B2", opacity: 0.7 });
    point.append(tooltip(`${data.texts.instance[costs.instances[index]]}: ${formatNumber(cost)} and ${formatNumber(ys[index])}`));
    plot.add(point);
  });
  byId("scatter-plot").replaceChildren(plot.root);
  byId("scatter-caption").textContent = `${xName} is better on ${formatNumber(above)} of the ${costs.unit} (above the diagonal), `
    + `and ${yName} on ${formatNumber(below)}.${hasCross ? ` A cross on the edge was not ${metric.success} by one or both.` : ""}`;
}

function drawObjective(data, instance) {
  const [ofRun, times, objectives] = ["run", "time", "objective"].map((name) => data.columns.get(`incumbent ${name}`));
  const solver = data.columns.get("solver"), ends = data.columns.get("value time"), curves = [];
  data.columns.get("instance").forEach((own, run) => {
    if (own !== instance || data.fictional.includes(solver[run])) return;
    const from = countUpTo(ofRun, run - 1), to = countUpTo(ofRun, run);
    if (from < to) curves.push({ run, xs: times.subarray(from, to), ys: objectives.subarray(from, to) });
  });
  byId("objective").hidden = !curves.length;
  if (!curves.length) return;
  const sign = data.columns.get("sign")[curves[0].run];
  const best = sign * curves.reduce((low, { run }) => Math.min(low, sign * data.columns.get("best")[run]), Infinity);
  const worst = sign * curves.reduce((high, { ys }) => Math.max(high, sign * ys[0]), sign * best);
  const margin = Math.max(0.5, Math.abs(worst - best) / 20);
  const solvers = [...new Set(curves.map(({ run }) => solver[run]))], legend = legendOf(data, solvers);
  const plot = new Plot({
    x: costScale(curves.flatMap(({ run, xs }) => [xs, [ends[run]]])),
    y: linearScale(Math.min(best, worst) - 1.5 * margin, Math.max(best, worst) + margin, { whole: true }),
    xLabel: "time (s)", yLabel: sign < 0 ? "objective, maximised" : "objective", legend, width: 1152,
  });
  plot.add(line(plot.left, plot.y(best), plot.right, plot.y(best), SOFT, { "stroke-dasharray": "2 3" }),
    text(plot.left + 6, plot.y(best) + 15, `best known: ${tickText(best)}`, { fill: SOFT, "font-size": 12 }));
  for (const { run, xs, ys } of curves) {
    plot.steps({ xs, heightAt: (i) => ys[i], until: ends[run] || xs.at(-1), ...looksOf(legend, solvers.indexOf(solver[run])) });
  }
  byId("objective-plot").replaceChildren(plot.root);
}
