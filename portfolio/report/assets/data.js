// Unpacks what page.py embeds: a description, and a column of doubles for each fact about the runs.

async function unpack(name) {
  const text = atob(document.getElementById(`blob-${name}`).textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("deflate")));
}

async function loadData() {
  const data = await (await unpack("description")).json();
  const buffer = await (await unpack("columns")).arrayBuffer();
  const columns = new Map();
  let offset = 0;
  for (const [name, length] of data.columns) {
    columns.set(name, new Float64Array(buffer, offset, length));
    offset += 8 * length;
  }
  let pictureLines;
  return {
    ...data,
    columns,
    runCount: columns.get("solver").length,
    metric: (name) => data.metrics.find((metric) => metric.name === name),
    async picture(index) {
      pictureLines ??= unpack("pictures").then((lines) => lines.text()).then((text) => text.split("\n"));
      return JSON.parse((await pictureLines)[index]);
    },
  };
}

// The number of values in a rising array that are at most `limit`.
function countUpTo(sorted, limit) {
  let low = 0, high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

// The smallest and the largest value above 0 and below infinity, in any of the arrays.
function positiveRange(arrays, otherwise) {
  let low = Infinity, high = 0;
  for (const values of arrays) {
    for (const value of values) {
      if (value > 0 && value < low) low = value;
      if (value > high && value < Infinity) high = value;
    }
  }
  return high ? [low, high] : otherwise;
}

const range = (length) => Array.from({ length }, (_, index) => index);
