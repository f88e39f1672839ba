// Places given values on axes.

import { classes, h, svg } from "./dom.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [280, 150, 44, 10, 8, 20];

export function chart({ title, labels, lines, percent }) {
  const values = lines.flatMap((line) => line.values).filter((value) => value !== null);
  if (!values.length || !labels.length) return h("figure", {}, h("figcaption", {}, `${title}: nothing is observed`));
  const ticks = ticksFor(Math.min(...values), Math.max(...values));
  const x = (at) => LEFT + ((at + 0.5) / labels.length) * (WIDTH - LEFT - RIGHT);
  const y = (value) => HEIGHT - BOTTOM - ((value - ticks[0]) / (ticks.at(-1) - ticks[0])) * (HEIGHT - TOP - BOTTOM);
  const written = new Intl.NumberFormat("en", {
    style: percent ? "percent" : "decimal",
    notation: "compact",
    maximumSignificantDigits: 6,
  });
  const every = Math.ceil((labels.length * (labels.at(-1).length + 3)) / 42);
  const drawing = svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": title },
    ticks.map((tick) => [
      svg("line", { class: "rule", x1: LEFT, x2: WIDTH - RIGHT, y1: y(tick), y2: y(tick) }),
      svg("text", { x: LEFT - 5, y: y(tick) + 3, "text-anchor": "end" }, written.format(tick).replace("-", "−").toLowerCase()),
    ]),
    labels.map((label, at) =>
      (labels.length - 1 - at) % every ? null : svg("text", { x: x(at), y: HEIGHT - 5, "text-anchor": "middle" }, label.replace(" and before", "")),
    ),
    lines.map((line) => drawn(line, x, y)),
  );
  const key = lines.map((line) => h("span", { class: line.style }, line.name));
  return h("figure", {}, h("figcaption", {}, title), drawing, h("p", { class: "key" }, key));
}

function drawn({ style, values, out = [] }, x, y) {
  if (style.includes("level")) {
    return svg("g", { class: style }, svg("line", { x1: LEFT, x2: WIDTH - RIGHT, y1: y(values[0]), y2: y(values[0]) }));
  }
  const known = values.map((value, at) => ({ value, at })).filter(({ value }) => value !== null);
  const points = known.filter(({ at }) => !out[at]).map(({ value, at }) => `${x(at)},${y(value)}`);
  const dots = style.includes("observed") || known.length === 1 ? known : [];
  return svg(
    "g",
    { class: style },
    svg("polyline", { points: points.join(" ") }),
    dots.map(({ value, at }) => svg("circle", { class: classes(out[at] && "out"), cx: x(at), cy: y(value), r: known.length > 20 ? 1.8 : 2.6 })),
  );
}

function ticksFor(low, high) {
  const flat = high - low <= 1e-9 * Math.abs(high);
  const margin = flat ? Math.abs(high) / 20 || 1 : 0;
  const rough = (high - low + 2 * margin) / 4;
  const step = [1, 2, 5, 10].map((size) => size * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
  const [first, last] = [Math.floor((low - margin) / step), Math.ceil((high + margin) / step)];
  return Array.from({ length: last - first + 1 }, (_, at) => (first + at) * step);
}
