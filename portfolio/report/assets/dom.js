// Building elements. Text only ever enters the page as text nodes, so no name can become markup.

const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) node.setAttribute(name, value);
  }
  for (const child of children.flat()) node.append(child);
  return node;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// Each option is a value and its text.
function setOptions(select, options, chosen) {
  select.replaceChildren(...options.map(([value, text]) => html("option", { value }, shortened(text, 64))));
  if (chosen !== undefined) select.value = chosen;
}

function shortened(text, length) {
  const characters = [...text.replace(/\p{Cc}/gu, " ")], half = length >> 1;
  if (characters.length <= length) return characters.join("");
  return `${characters.slice(0, half).join("")}…${characters.slice(-half).join("")}`;
}

function formatNumber(value) {
  if (Number.isNaN(value)) return "–";
  if (!Number.isFinite(value)) return "∞";
  const size = Math.abs(value);
  if (size >= 1e15 || (size && size < 1e-5)) return value.toExponential(2);
  return size >= 100 || Number.isInteger(value) ? Math.round(value).toLocaleString("en") : value.toPrecision(3);
}

function saveSvg(picture, fileName) {
  const file = new Blob([new XMLSerializer().serializeToString(picture)], { type: "image/svg+xml" });
  const link = html("a", { href: URL.createObjectURL(file), download: fileName.replace(/[^\w.+-]+/g, "_") });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
