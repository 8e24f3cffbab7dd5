// Axes, curves and legends in SVG. All styling is in attributes, so a saved picture looks the same.

const INK = "#1b1f24", SOFT = "#59636e", GRID = "#e6e9ed";
const CHARACTER_WIDTH = 7;
const MARKERS_PER_CURVE = 6;
const MARKER_PATHS = {
  o: "M-3.5,0a3.5,3.5 0 1,0 7,0a3.5,3.5 0 1,0 -7,0",
  s: "M-3,-3h6v6h-6z",
  "^": "M0,-4L4,3H-4z",
  D: "M0,-4.2L4.2,0L0,4.2L-4.2,0z",
  v: "M0,4L4,-3H-4z",
  x: "M-3.2,-3.2L3.2,3.2M-3.2,3.2L3.2,-3.2",
};

// A scale maps values to 0..1 along its axis, and has ticks.
function linearScale(low, high, { count = 6, whole = false } = {}) {
  const rough = Math.max((high - low) / count, whole ? 1 : 0), power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough * 0.999);
  const first = Math.ceil(low / step - 1e-9), last = Math.floor(high / step + 1e-9);
  const ticks = range(last - first + 1).map((index) => Number(((first + index) * step).toPrecision(12)));
  return { low, high, ticks, at: (value) => (value - low) / (high - low) };
}

function logScale(low, high, base = 10) {
  const log = (value) => Math.log2(value) / Math.log2(base);
  const first = Math.ceil(log(low) - 1e-9), last = Math.floor(log(high) + 1e-9), stride = Math.ceil((last - first + 1) / 9);
  let ticks = range(last - first + 1).map((index) => first + index).filter((n) => n % stride === 0).map((n) => base ** n);
  if (ticks.length < 3) {
    const decade = Math.floor(Math.log10(low));
    ticks = [0, 1, 2, 3].flatMap((n) => [1, 2, 5].map((factor) => factor * 10 ** (decade + n)));
    ticks = ticks.filter((tick) => tick >= low && tick <= high);
  }
  if (ticks.length < 3) ticks = linearScale(low, high).ticks;
  return { low, high, ticks, at: (value) => (log(value) - log(low)) / (log(high) - log(low)) };
}

// Linear from `low` to `knee`, with all the rest squeezed into the last fifth.
function kneeScale(low, knee, high) {
  const near = linearScale(low, knee), far = linearScale(knee, high);
  const at = (value) => (value <= knee ? 0.8 * near.at(value) : 0.8 + 0.2 * far.at(value));
  return { low, high, knee, at, ticks: [...near.ticks, Number(high.toPrecision(3))] };
}

function tickText(value) {
  const size = Math.abs(value);
  if (size >= 1e13 || (size && size < 1e-6)) return Number(value.toPrecision(3)).toExponential();
  return value.toLocaleString("en", { maximumSignificantDigits: 12 });
}

const text = (x, y, content, attributes = {}) => svg("text", { x, y, fill: INK, ...attributes }, content);
const line = (x1, y1, x2, y2, stroke, attributes = {}) => svg("line", { x1, y1, x2, y2, stroke, ...attributes });
const tooltip = (content) => svg("title", {}, content);

function canvas(width, height, label) {
  const font = { "font-family": "Helvetica, Arial, sans-serif", "font-size": 13 };
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, width, height, role: "img", "aria-label": label, ...font },
    svg("rect", { width, height, fill: "#fff" }));
}

const stroke = (style) => ({
  fill: "none", stroke: style.colour, "stroke-width": 1.8,
  "stroke-dasharray": style.dashes.map((length) => length * 1.8).join(" ") || undefined,
});

const marker = (style, x, y) => svg("path", {
  d: MARKER_PATHS[style.marker], transform: `translate(${x.toFixed(1)},${y.toFixed(1)})`,
  fill: "#fff", stroke: style.colour, "stroke-width": 1.4,
});

const swatch = (style, x, y) => [svg("path", { d: `M${x},${y}h38`, ...stroke(style) }), marker(style, x + 19, y)];

class Plot {
  // `legend` is a list of names and styles, set below the axes.
  constructor({ x, y, xLabel, yLabel, legend = [], width = 836, height = 370, xText = tickText }) {
    const left = 34 + CHARACTER_WIDTH * Math.max(3, ...y.ticks.map((tick) => tickText(tick).length));
    const right = width - 24, top = 12, bottom = height - 46;
    Object.assign(this, { xScale: x, left, right, top, bottom });
    const inside = (share) => Math.min(1, Math.max(0, share || 0));
    this.x = (value) => left + (right - left) * inside(x.at(value));
    this.y = (value) => bottom - (bottom - top) * inside(y.at(value));
    const names = legend.map(({ name }) => shortened(name, 56));
    const itemWidth = 62 + CHARACTER_WIDTH * Math.max(0, ...names.map((name) => name.length));
    const across = Math.max(1, Math.floor((width - left) / itemWidth));
    this.root = canvas(width, height + 20 * Math.ceil(legend.length / across) + 4, `${yLabel} against ${xLabel}`);
    for (const tick of x.ticks) {
      this.add(line(this.x(tick), top, this.x(tick), bottom, GRID),
        text(this.x(tick), bottom + 18, xText(tick), { "text-anchor": "middle", fill: SOFT }));
    }
    for (const tick of y.ticks) {
      this.add(line(left, this.y(tick), right, this.y(tick), GRID),
        text(left - 7, this.y(tick) + 4, tickText(tick), { "text-anchor": "end", fill: SOFT }));
    }
    if (x.knee) this.add(line(this.x(x.knee), top, this.x(x.knee), bottom, SOFT, { "stroke-dasharray": "2 3" }));
    this.add(svg("path", { d: `M${left},${top}V${bottom}H${right}`, fill: "none", stroke: SOFT }),
      text((left + right) / 2, bottom + 38, shortened(xLabel, 100), { "text-anchor": "middle" }),
      text(0, 0, shortened(yLabel, 56), { "text-anchor": "middle", transform: `translate(14,${(top + bottom) / 2}) rotate(-90)` }));
    legend.forEach(({ style }, index) => {
      const atX = left + itemWidth * (index % across), atY = height + 12 + 20 * Math.floor(index / across);
      this.add(...swatch(style, atX, atY), text(atX + 44, atY + 4, names[index]));
    });
  }

  add(...nodes) {
    this.root.append(...nodes);
  }

  // A step curve with the height `heightAt(i)` from `xs[i]` on, and `before` (if any) up to the first.
  // `phase`, from 0 to 1, shifts the markers, so that equal curves can be told apart.
  steps({ xs, heightAt, before, until = Infinity, style, name, phase, faint }) {
    const points = before === undefined ? [] : [[this.left, this.y(before)]];
    for (let i = 0; i < xs.length && xs[i] <= this.xScale.high; i++) {
      const x = Math.round(2 * this.x(xs[i])) / 2;
      if (points.at(-1)?.[0] === x) points.pop();
      points.push([x, this.y(heightAt(i))]);
    }
    if (!points.length) return;
    const end = Math.max(points.at(-1)[0], this.x(until));
    const d = points.map(([x, y], i) => (i ? `H${x}V${y.toFixed(1)}` : `M${x},${y.toFixed(1)}`)).join("") + `H${end}`;
    this.add(svg("path", { d, class: faint ? "before" : "curve", opacity: faint && 0.25, ...stroke(style) }, tooltip(name)));
    for (const spot of faint ? [] : range(MARKERS_PER_CURVE)) {
      const x = this.left + ((this.right - this.left) * (spot + phase)) / MARKERS_PER_CURVE;
      const point = points.findLast(([from]) => from <= x);
      if (point && x <= end) this.add(marker(style, x, point[1]));
    }
    if (until < Infinity) this.add(marker(style, end, points.at(-1)[1]));
  }
}
