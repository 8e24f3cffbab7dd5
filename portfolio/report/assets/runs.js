// The table of runs. Only one page of it is ever in the document, so its size does not matter.

const RUNS_PER_PAGE = 20;
const FIRST_COLUMNS = ["instance", "solver", "seed", "status", "value objective", "value bound"];

function runColumns(data) {
  const numeric = [...data.columns.keys()].filter((key) => key.startsWith("value "));
  const keys = [...new Set([...FIRST_COLUMNS, ...numeric, "notes"])].filter((key) => data.columns.has(key));
  return keys
    .map((key) => ({ name: key.replace(/^value /, "").replaceAll("_", " "), values: data.columns.get(key), texts: numeric.includes(key) ? null : data.texts[key] }))
    .filter(({ texts }) => !texts || texts.some(Boolean));
}

// Numbers to sort by, with texts in natural order.
function sortKeys({ values, texts }) {
  if (!texts) return values;
  const { compare } = new Intl.Collator("en", { numeric: true }), ranks = [];
  range(texts.length).sort((a, b) => compare(texts[a], texts[b])).forEach((code, rank) => { ranks[code] = rank; });
  return values.map((code) => ranks[code]);
}

function setUpRuns(data) {
  const columns = runColumns(data), solver = data.columns.get("solver");
  const order = Int32Array.from(range(data.runCount)).filter((run) => !data.fictional.includes(solver[run]));
  let shown = order, first = 0;

  function show() {
    const cell = ({ values, texts }, run) => (texts
      ? html("td", { class: "text", title: texts[values[run]] }, shortened(texts[values[run]], 28))
      : html("td", {}, formatNumber(values[run])));
    const page = [...shown.subarray(first, first + RUNS_PER_PAGE)];
    body.replaceChildren(...page.map((run) => html("tr", {}, columns.map((column) => cell(column, run)))));
    byId("position").textContent = page.length
      ? `${formatNumber(first + 1)} to ${formatNumber(first + page.length)} of ${formatNumber(shown.length)}` : "No run matches.";
    byId("previous").disabled = first === 0;
    byId("next").disabled = first + RUNS_PER_PAGE >= shown.length;
  }

  function filter() {
    shown = order;
    for (const word of byId("filter").value.toLowerCase().split(/\s+/).filter(Boolean)) {
      const tests = columns.filter(({ name, texts }) => texts && name !== "seed")
        .map(({ values, texts }) => ({ values, hits: texts.map((own) => own.toLowerCase().includes(word)) }));
      shown = shown.filter((run) => tests.some(({ values, hits }) => hits[values[run]]));
    }
    first = 0;
    show();
  }

  function sort(column, heading) {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    const keys = sortKeys(column).map((key) => (Number.isNaN(key) ? Number.MAX_VALUE : sign * key));
    order.sort((a, b) => keys[a] - keys[b] || a - b);
    for (const other of headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    filter();
  }

  const body = html("tbody"), headings = columns.map((column) => {
    const heading = html("th", { class: column.texts ? "text" : undefined, scope: "col" }, html("button", { type: "button" }, column.name));
    heading.addEventListener("click", () => sort(column, heading));
    return heading;
  });
  byId("run-table").replaceChildren(html("thead", {}, html("tr", {}, headings)), body);
  byId("filter").addEventListener("input", filter);
  for (const [id, step] of [["previous", -RUNS_PER_PAGE], ["next", RUNS_PER_PAGE]]) {
    byId(id).addEventListener("click", () => { first += step; show(); });
  }
  show();
}
