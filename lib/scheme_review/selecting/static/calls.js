// Calls to the server, which works out every figure.

import { find, h } from "./dom.js";

const BATCH = 6;
const STOPPED = "The page has lost its server. Run select again: it opens with your unsaved changes.";

export class Refusal extends Error {
  constructor(problems) {
    super(problems.join(" "));
    this.problems = problems;
  }
}

export async function call(name, body = {}) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(name, request).catch(() => null);
  if (!response || response.status === 403) throw new Refusal([STOPPED]);
  if (response.status === 422) throw new Refusal((await response.json()).problems);
  if (!response.ok) throw new Refusal(["That could not be done. The terminal says why."]);
  return response.json();
}

// Effects are asked for a few at a time, the chosen column's first and then those in view.
// They are kept until the draft changes.
let version = null;
let known = new Map();
let round = 0;

// `action()` gives what to price, or nothing. `told` hears the answer in place of the element.
export function effect(action, told = null) {
  return Object.assign(h("span", { class: "effect" }), { action, told });
}

export const stopEffects = () => round++;

export async function showEffects(current = version) {
  if (current !== version) [version, known] = [current, new Map()];
  const [mine, answers] = [++round, known];
  const waiting = [];
  for (const element of document.querySelectorAll(".effect")) {
    const action = element.action();
    const key = JSON.stringify(action);
    element.textContent = "";
    if (action && answers.has(key)) show(element, answers.get(key));
    else if (action) waiting.push({ element, action, key });
  }
  for (const each of waiting) each.turn = turnOf(each.element);
  waiting.sort((a, b) => a.turn - b.turn);
  document.body.classList.toggle("pricing", waiting.length > 0);
  while (waiting.length) {
    const batch = waiting.splice(0, BATCH);
    const answer = await call("price", { version, actions: batch.map((each) => each.action) }).catch(() => null);
    answer?.effects.forEach((found, at) => answers.set(batch[at].key, found));
    if (mine !== round) return;
    if (answer?.effects.length !== batch.length) break;
    for (const { element, key } of batch) show(element, answers.get(key));
  }
  document.body.classList.remove("pricing");
}

function turnOf(element) {
  const [box, view] = [element, find("#screen")].map((each) => each.getBoundingClientRect());
  const inView = box.left < view.right && box.right > view.left && box.top < view.bottom;
  return element.closest(".chosen") ? 0 : inView ? 1 : 2;
}

function show(element, found) {
  if (element.told) element.told(found);
  else element.textContent = found?.text ?? "";
}
