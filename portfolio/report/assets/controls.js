// The controls beside the profile: setting them to the report's criteria, and reading them back.

function checkbox(name, value, checked, label) {
  return html("input", { type: "checkbox", name, value, checked: checked && "", "aria-label": label });
}

const checkedValues = (name, state = ":checked") =>
  [...byId("controls").querySelectorAll(`input[name="${name}"]${state}`)].map((box) => Number(box.value));

function numberIn(id) {
  const input = byId(id);
  return input.value !== "" && input.validity.valid ? input.valueAsNumber : null;
}

function setUpControls(data) {
  const given = data.criteria, solvers = data.texts.solver;
  setOptions(byId("metric"), data.metrics.map(({ name }) => [name, name.replaceAll("_", " ")]), given.metric);
  byId("solvers").tBodies[0].replaceChildren(...solvers.map((name, own) => html("tr", {},
    html("td", { class: "text" }, html("label", { class: "box" }, checkbox("shown", own, given.solvers.includes(own)),
      svg("svg", { width: 38, height: 12 }, swatch(data.styles[own], 0, 6)), name)),
    html("td", {}, checkbox("baseline", own, given.baselines.includes(own), `${name} is a baseline`)))));

  byId("labels").hidden = !data.labels.length;
  const choices = [["", "any instance"], ...data.labels.map((name, label) => [label, name])];
  if (given.labels.length > 1) choices.push([given.labels, given.labels.map((label) => data.labels[label]).join(" or ")]);
  setOptions(byId("only-label"), choices, String(given.labels));
  filled(byId("label-boxes"), {}, data.labels.map((name, label) =>
    html("label", { class: "box", title: "Clear it to leave out every instance with this label" },
      checkbox("label", label, !given.withoutLabels.includes(label)), name)));

  byId("sliders").replaceChildren(...data.components.map((name) => html("label", { class: "slider" },
    name, html("output"), html("input", { type: "range", min: 0, max: 100, value: 0, "aria-label": name }))));
  byId("calls-row").hidden = !data.components.some((name) => data.columns.has(`fruitless ${name}`));
  const real = [...solvers.entries()].filter(([own]) => !data.fictional.includes(own));
  setOptions(byId("cheaper-in"), [["", "every solver"], ...real]);

  byId("min-baseline").value = given.minBaseline ?? "";
  byId("unsolved").value = given.unsolved ?? "";
  byId("seeds").value = given.seeds;
  byId("missing").value = given.missing;
  byId("metric").addEventListener("input", () => {  // a threshold in seconds means nothing in backtracks
    byId("min-baseline").value = byId("unsolved").value = "";
  });
}

// With no baseline among the solvers shown, all the real ones are.
function readCriteria(data) {
  const metric = byId("metric").value, cheaperIn = byId("cheaper-in").value;
  const solvers = checkedValues("shown").filter((own) => !data.metric(metric).silent.includes(own));
  const baselines = [
    checkedValues("baseline").filter((own) => solvers.includes(own)), solvers.filter((own) => !data.fictional.includes(own)), solvers,
  ].find((choice) => choice.length) ?? [];
  const shares = [...byId("sliders").querySelectorAll("input")].map((slider) => slider.valueAsNumber / 100);
  return {
    metric, solvers, baselines,
    labels: byId("only-label").value.split(",").filter(Boolean).map(Number),
    withoutLabels: checkedValues("label", ":not(:checked)"),
    minBaseline: numberIn("min-baseline") ?? 0,
    unsolved: numberIn("unsolved"),
    seeds: byId("seeds").value,
    missing: byId("missing").value,
    cuts: data.components.map((name, index) => [name, shares[index]]).filter(([, share]) => share && metric === data.componentMetric),
    calls: byId("calls").value,
    cheaperIn: new Set(cheaperIn ? [Number(cheaperIn)] : solvers),
  };
}

const readView = () => ({ scale: byId("scale").value, tauMin: numberIn("tau-min"), tauMax: numberIn("tau-max") });

function showSliders(data, criteria) {
  byId("what-if").hidden = !data.components.length || criteria.metric !== data.componentMetric;
  for (const label of byId("sliders").children) {
    const cut = label.querySelector("input").valueAsNumber;
    label.querySelector("output").textContent = cut ? `−${cut}%` : "0%";
  }
}
