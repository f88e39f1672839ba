// The parts of a screen other than its table.

import { effect } from "./calls.js";
import { chart } from "./chart.js";
import { classes, h } from "./dom.js";

const RANKED = 10;

export const linkTo = (screen, column, ...children) =>
  screen ? h("a", { href: `#${screen}${column === undefined ? "" : `@${column}`}` }, children) : h("span", {}, children);

// An input that sends its text on Enter, or when the focus leaves it.
export function sending(attributes, send) {
  const input = h("input", { autocomplete: "off", ...attributes });
  const leave = (event) => {
    if (input.redrawn || input.value === (input.dataset.sent ?? input.defaultValue)) return;
    input.dataset.sent = input.value;
    send(input.value, event);
  };
  input.addEventListener("blur", leave);
  input.addEventListener("input", () => delete input.dataset.sent);
  input.addEventListener("keydown", (event) => {
    if (event.key === "Escape") input.value = input.defaultValue;
    if (event.key === "Enter") leave(event);
  });
  return input;
}

export function panel(given, id, { act, withBase }) {
  const options = (list = [], id) =>
    list.length > 0 &&
    h(
      "div",
      { class: "options" },
      list.map((each, at) =>
        h(
          "button",
          { id: `${id}o${at}`, title: each.title, "aria-pressed": String(Boolean(each.current)), click: () => act(withBase(each.do)) },
          each.label,
          each.priced && effect(() => withBase(each.do)),
        ),
      ),
    );
  const field = (each, at) =>
    h(
      "div",
      { class: classes("field", each.wide && "wide") },
      h("label", { for: `${id}f${at}` }, each.label),
      sending({ id: `${id}f${at}`, value: each.text, placeholder: each.hint }, (text) => act({ ...each.type, text })),
      options(each.options, `${id}f${at}`),
    );
  const body = [
    h("h2", {}, given.title),
    options(given.options, id),
    given.fields?.map(field),
    given.form && form(given.form, id, (action) => act(withBase(action))),
    given.note && h("p", { class: "note" }, given.note),
  ];
  return h("section", { class: "panel" }, h("div", {}, body), given.chart && chart(given.chart));
}

function form({ inputs, type, curve }, id, act) {
  const submit = (event) => {
    event.preventDefault();
    const typed = Object.fromEntries(new FormData(event.target));
    for (const input of event.target.elements) input.dataset.sent = input.value;
    const stated = typed.decay || typed.total || typed.factor;
    act(type.kind === "tail" ? { ...type, tail: { ...typed, curve: stated ? "" : curve } } : { ...type, ...typed });
  };
  const input = ({ name, label, text }) => h("label", {}, label, h("input", { id: `${id}${name}`, name, value: text, autocomplete: "off" }));
  return h("form", { class: type.kind, submit }, inputs.map(input), h("button", { id: `${id}apply` }, "Apply"));
}

export const problemList = ({ title, links }) =>
  h("section", { class: "flagged" }, h("h2", {}, title), h("ul", {}, links.map((each) => h("li", {}, linkTo(each.screen, undefined, each.title), ": ", each.words))));

// Its rows are put in order as their effects arrive.
export function ranking({ title, note, headings, rows }) {
  const body = h("tbody");
  const found = new Map();
  let due = false;
  const draw = () => {
    due = false;
    const largest = [...found].sort((a, b) => b[1].size - a[1].size).slice(0, RANKED);
    const focused = body.contains(document.activeElement) && document.activeElement.hash;
    body.replaceChildren(
      ...largest.map(([row, { text }]) =>
        h("tr", {}, h("th", { scope: "row" }, linkTo(row.screen, row.column, row.label)), [...row.cells, text].map((cell) => h("td", {}, cell))),
      ),
    );
    [...body.querySelectorAll("a")].find((link) => link.hash === focused)?.focus();
  };
  const told = (row) => (answer) => {
    if (answer?.size) found.set(row, answer);
    if (!due) queueMicrotask(draw);
    due = true;
  };
  const asked = rows.map((row) => h("span", { class: classes(row.column < 4 && "chosen") }, effect(() => row.do, told(row))));
  return h(
    "section",
    { class: "ranking" },
    h("h2", {}, title),
    h("table", {}, h("thead", {}, h("tr", {}, headings.map((heading) => h("th", { scope: "col" }, heading)))), body),
    h("p", { class: "note" }, rows.length ? note : "There are none."),
    h("div", { hidden: true }, asked),
  );
}
