"use strict";

function addSearch(figure, rows) {
  const box = Object.assign(document.createElement("div"), { className: "search" });
  const input = Object.assign(document.createElement("input"), { type: "search", placeholder: "Search" });
  const count = document.createElement("output");
  const texts = rows.map((row) => [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase());
  const search = () => {
    const words = input.value.toLowerCase().split(/\s+/);
    rows.forEach((row, place) => (row.hidden = !words.every((word) => texts[place].includes(word))));
    count.textContent = `${rows.filter((row) => !row.hidden).length} of ${rows.length} rows`;
  };
  input.setAttribute("aria-label", "Search the table");
  input.addEventListener("input", search);
  box.append(input, count, "Choose a heading to sort by it.");
  figure.querySelector(".scroll").before(box);
  search();
}

// Figures sort by their unrounded values. Blanks go last, and totals stay at the foot.
function addSort(figure, rows) {
  const heads = [...figure.querySelectorAll("thead th")];
  const collator = new Intl.Collator("en", { numeric: true });
  heads.forEach((head, column) => {
    const button = document.createElement("button");
    button.append(...head.childNodes);
    head.append(button);
    head.addEventListener("click", () => {
      const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      heads.forEach((other) => other.removeAttribute("aria-sort"));
      head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const sorted = [...rows].sort((first, second) => {
        const [a, b] = [first.cells[column], second.cells[column]];
        if (!a.textContent || !b.textContent) return !a.textContent - !b.textContent;
        if (a.dataset.value && b.dataset.value) return sign * (a.dataset.value - b.dataset.value);
        return sign * collator.compare(a.textContent, b.textContent);
      });
      figure.querySelector("tbody").prepend(...sorted);
    });
  });
}

for (const figure of document.querySelectorAll(".searchable")) {
  const rows = [...figure.querySelectorAll("tbody tr:not(.total)")];
  addSearch(figure, rows);
  addSort(figure, rows);
}

// A table that nearly fits is shrunk. A wider one with years across it opens at the latest.
function fitTable(scroll) {
  const table = scroll.querySelector("table");
  const [corner, ...heads] = table.tHead.rows[0].cells;
  table.style.zoom = corner.style.minWidth = "";
  table.classList.remove("scrolled");
  const share = (scroll.clientWidth - 1) / table.offsetWidth;
  const years = heads.map((head) => /^(19|20)\d\d\b/.test(head.textContent));
  if (share > 0.8) {
    table.style.zoom = share < 0.995 ? share : "";
  } else if (years.filter(Boolean).length > 2 && heads.length - years.lastIndexOf(true) < 4) {
    table.classList.add("scrolled");
    scroll.scrollLeft = scroll.scrollWidth;
    // The labels widen to hide a column that they cut, whose last digits would read as figures.
    const labels = corner.getBoundingClientRect();
    const whole = heads.map((head) => head.getBoundingClientRect().left).find((left) => left >= labels.right);
    corner.style.minWidth = `${(whole ?? labels.right) - labels.left}px`;
    scroll.scrollLeft = scroll.scrollWidth;
  }
}

// On a narrow screen a chart's plot is squeezed, and its words keep their size.
function squeezable(svg) {
  const { width, height } = svg.viewBox.baseVal;
  const unit = () => svg.getBoundingClientRect().width / svg.viewBox.baseVal.width;
  const span = (shape) => {
    const [box, frame] = [shape.getBoundingClientRect(), svg.getBoundingClientRect()];
    return [(box.left - frame.left) / unit(), (box.right - frame.left) / unit()];
  };
  const shapes = [...svg.querySelectorAll("path, image, use, text")].filter((shape) => !shape.closest("defs"));
  if (shapes.length > 1500) return () => {}; // A large heat map is only scaled, as squeezing would be slow.
  const items = shapes.map((shape) => {
    const [start, end] = span(shape);
    const x = { start, end }[shape.matches("text") && getComputedStyle(shape).textAnchor] ?? (start + end) / 2;
    return { shape, x, span: [start, end], own: shape.getAttribute("transform") ?? "" };
  });
  const isPlot = ({ shape }) => shape.matches("path, image");
  const edges = items.filter(isPlot).flatMap((item) => item.span);
  const [left, right] = [Math.min(...edges), Math.max(...edges)];
  if (!(right - left > 50)) return () => {}; // There is no plot to squeeze.
  const texts = shapes.filter((shape) => shape.matches("text"));

  function squeeze(cut) {
    const scale = 1 - cut / (right - left);
    svg.setAttribute("viewBox", `0 0 ${width - cut} ${height}`);
    svg.style.aspectRatio = `${width - cut} / ${height}`;
    for (const item of items) {
      const shift = (scale - 1) * (Math.min(Math.max(item.x, left), right) - left);
      const moved = isPlot(item) ? `translate(${left * (1 - scale)}) scale(${scale} 1)` : `translate(${shift})`;
      item.shape.setAttribute("transform", `${moved} ${item.own}`);
      item.shape.style.display = "";
    }
  }

  const clash = (a, b) => a.left < b.right + 1.5 && b.left < a.right + 1.5 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3 * unit();
  const crowded = (some) => {
    const boxes = some.map((text) => text.getBoundingClientRect());
    return boxes.some((a, place) => boxes.slice(0, place).some((b) => clash(a, b)));
  };
  // Periods along the foot may be thinned, keeping the last. No other word is ever lost.
  const periods = texts.filter((text) => /^\d[\d/+-]*$/.test(text.textContent));
  const foot = (text) => svg.getBoundingClientRect().bottom - text.getBoundingClientRect().bottom < 8 * unit();
  const thinnable = periods.filter(foot).reverse();

  return (room) => {
    for (let cut = Math.min(width - room / 1.15, 0.6 * (right - left)); cut > 0; cut -= 20) {
      squeeze(cut);
      const every = [1, 2, 3, 4].find((step) => !crowded(thinnable.filter((_, place) => place % step === 0)));
      thinnable.forEach((text, place) => (text.style.display = place % (every ?? 1) ? "none" : ""));
      const frame = svg.getBoundingClientRect();
      const shown = texts.filter((text) => !text.style.display);
      const inside = (box) => box.left > frame.left - 1 && box.right < frame.right + 1;
      if (!crowded(shown) && shown.every((text) => inside(text.getBoundingClientRect()))) return;
    }
    squeeze(0);
  };
}

const fitters = new Map();
function fitChart(chart) {
  if (chart.clientWidth < 520 && !fitters.has(chart)) fitters.set(chart, squeezable(chart.querySelector("svg")));
  fitters.get(chart)?.(chart.clientWidth);
}

// Each exhibit is fitted as it nears the screen, and again if the screen is turned.
const nearing = new IntersectionObserver(
  (changes) => {
    for (const { target } of changes.filter((change) => change.isIntersecting)) {
      nearing.unobserve(target);
      (target.matches(".chart") ? fitChart : fitTable)(target);
    }
  },
  { rootMargin: "200% 0px" },
);
let screenWidth;
function fitToScreen() {
  if (screenWidth !== innerWidth) document.querySelectorAll(".chart, figure > .scroll").forEach((each) => nearing.observe(each));
  screenWidth = innerWidth;
}
document.fonts.ready.then(fitToScreen);
addEventListener("resize", fitToScreen);

// The contents follow the reader.
const entries = [...document.querySelectorAll("nav > ol > li > a")];
const watcher = new IntersectionObserver(
  (changes) => {
    for (const { target } of changes.filter((change) => change.isIntersecting)) {
      entries.forEach((link) => link.parentNode.classList.toggle("current", link.hash === `#${target.id}`));
    }
  },
  { rootMargin: "-25% 0px -74% 0px" },
);
document.querySelectorAll("main > section").forEach((section) => watcher.observe(section));

// Paper cannot scroll, so a wide table is shrunk to fit it.
addEventListener("beforeprint", () => {
  const paper = 52; // Ems of the root font between the printed margins.
  const em = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const tables = [...document.querySelectorAll("table")];
  tables.forEach((table) => (table.style.cssText = "width: min-content"));
  const fits = tables.map((table) => Math.min(1, (paper * em) / table.offsetWidth));
  tables.forEach((table, place) => (table.style.cssText = `--fit: ${fits[place]}`));
});
