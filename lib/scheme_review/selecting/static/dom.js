// Elements are only ever built from nodes and text, so that users' words stay words.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value || value === 0) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

const present = (children) => children.flat(2).filter((child) => child);

export const h = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const find = (selector) => document.querySelector(selector);

export const fill = (selector, ...children) => find(selector).replaceChildren(...present(children));

export const classes = (...names) => names.filter(Boolean).join(" ");

// Redraws the page, and keeps the focus, any half-typed text, and the scrolling of its parts.
export function keepingPlace(draw) {
  const was = document.activeElement;
  const scrolled = [...document.querySelectorAll(".scrolls[id]")].map((e) => [e.id, e.scrollLeft, e.scrollTop]);
  const typing = was.matches("input") && was.value !== was.defaultValue && !was.dataset.sent;
  was.redrawn = true;
  draw();
  was.redrawn = false;
  for (const [id, left, top] of scrolled) document.getElementById(id)?.scrollTo(left, top);
  const now = was.id && document.getElementById(was.id);
  if (!now || now === was) return;
  now.focus({ preventScroll: true });
  if (typing) now.value = was.value;
  if (was.matches("input")) now.setSelectionRange(was.selectionStart, was.selectionEnd);
}
