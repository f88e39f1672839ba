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
  tables.forEach((table) => (table.style.width = "min-content"));
  const fits = tables.map((table) => Math.min(1, (paper * em) / table.offsetWidth));
  tables.forEach((table, place) => (table.style.cssText = `--fit: ${fits[place]}`));
});
