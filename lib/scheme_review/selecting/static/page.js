// The page lays out what the server sends, and sends back what the analyst does.

import { call, Refusal, showEffects, stopEffects } from "./calls.js";
import { chart } from "./chart.js";
import { classes, fill, find, h, keepingPlace } from "./dom.js";
import { Grid } from "./grid.js";
import { linkTo, panel, problemList, ranking, sending } from "./panels.js";

const EVERY = "every";
const [BUILDING, IDLE] = [400, 2000]; // Milliseconds between looks at the build and the folder.
const view = { rows: "", manner: "weighted", places: {}, problems: [] };
let state, grid;
let queue = Promise.resolve();
let pending = 0;
let pressing = false;

// Calls are made in the order of the clicks. A redraw waits for a click, or a cell's typing, to end.
function send(name, body = {}) {
  document.body.classList.toggle("busy", ++pending > 0);
  stopEffects();
  const seen = view.problems; // One that comes later must not be cleared by a call already made.
  queue = queue.then(async () => {
    try {
      const before = state?.screen.name;
      const answer = await call(name, { ...body, screen: wanted().screen, rows: view.rows });
      while (pressing || find("#table input")) await new Promise((resolve) => setTimeout(resolve, 20));
      state = answer;
      if (view.problems === seen && (name === "act" || before !== state.screen.name)) view.problems = [];
      draw(before !== state.screen.name);
    } catch (error) {
      if (!(error instanceof Refusal)) reportError(error);
      view.problems = error.problems ?? [String(error)];
      drawMessages();
      if (state) showEffects();
      if (["save", "build"].includes(body.act)) toMissingReason();
    }
    document.body.classList.toggle("busy", --pending > 0);
  });
}

const act = (action) => send("act", { act: "add", action });
const tell = (what, more = {}) => send("act", { act: what, ...more });
const withBase = (action) => (action.kind === "set" ? action : { ...state.screen.base, ...action });

function wanted() {
  const [screen, column] = location.hash.slice(1).split("@");
  return { screen, column };
}

function draw(arrived = false) {
  document.title = `${state.changes.length ? "• " : ""}${state.screen.title} · ${state.scheme}`;
  keepingPlace(() => {
    fill("#scheme", h("b", { title: state.scheme }, state.scheme), h("span", {}, state.date));
    drawTiles();
    drawButtons();
    drawMenu();
    drawMessages();
    drawScreen(arrived);
    drawBuild();
    drawChanges();
  });
  if (arrived) {
    find("#screen").scrollTo(0, 0);
    find("#table")?.scrollTo(0, state.screen.grid.foot.length ? find("#table").scrollHeight : 0);
    find("nav [aria-current]")?.scrollIntoView({ block: "nearest" });
    grid?.focus();
  }
  showColumn();
}

function drawTiles() {
  const shown = state.tiles.filter((tile, at) => at < 1 || state.tiles.length < 4 || !tile.portfolio || tile.portfolio === state.screen.portfolio);
  const line = (label, value, change) => [h("dt", {}, label), h("dd", {}, value), h("dd", { class: "change" }, change)];
  fill(
    "#tiles",
    shown.map((tile) =>
      h(
        "div",
        { class: classes("tile", tile.change && "moved"), title: tile.title },
        h("p", {}, h("span", { class: "label" }, tile.label), h("b", {}, tile.value)),
        h("dl", {}, line("Saved", tile.saved, tile.change), tile.last && line("Last year", tile.last, tile.since)),
      ),
    ),
  );
}

function drawButtons() {
  const [unsaved, running] = [state.changes.length > 0, state.build.running];
  fill(
    "#buttons",
    h("button", { id: "help", "aria-label": "Keys", title: "Keys", click: () => find("#keys").showModal() }, "?"),
    h("button", { id: "save", class: classes(unsaved && "primary"), disabled: !unsaved || running, click: () => tell("save") }, "Save"),
    h("button", { id: "make", disabled: running, click: () => tell("build") }, unsaved ? "Save and build" : "Build report"),
  );
}

function drawMenu() {
  const changed = new Set(state.changes.map((change) => change.screen));
  const link = ({ label, screen }) =>
    h("a", { id: `to-${screen}`, href: `#${screen}`, class: classes(changed.has(screen) && "moved"), "aria-current": screen === state.screen.name && "page" }, label);
  fill(
    "nav",
    state.menu.map(({ title, group, links }) => [
      title && h("p", { class: "label" }, title),
      group && h("p", { class: "group" }, group),
      h("div", { class: classes(group && "models") }, links.map(link)),
    ]),
  );
}

function drawMessages() {
  const message = (kind, lines, close) =>
    lines.length > 0 && h("div", { class: kind }, h("div", {}, lines.map((line) => h("p", {}, line))), close && h("button", { "aria-label": "Close", click: close }, "×"));
  const broken = state?.broken.length ? ["The review has changed on disk and cannot be read. Your changes are kept, and can be saved once it is mended.", ...state.broken] : [];
  fill(
    "#messages",
    message("problem", broken),
    message("problem", view.problems, () => ((view.problems = []), drawMessages())),
    message("notice", state?.notice ? [state.notice] : [], () => tell("dismiss")),
  );
}

function drawScreen(arrived) {
  const { screen } = state;
  const place = (view.places[screen.name] ??= {});
  grid = null;
  if (screen.grid) {
    const manner = view.manner === EVERY || screen.manners?.[view.manner] ? view.manner : "weighted";
    const named = (row) => (manner === EVERY && row.manner && row.manner !== "weighted" ? { ...row, label: `${row.label}, ${screen.manners[row.manner].toLowerCase()}` } : row);
    const foot = screen.grid.foot.filter((row) => manner === EVERY || (row.manner ?? manner) === manner).map(named);
    const column = screen.grid.columns.findIndex(({ key }) => String(key) === wanted().column);
    if (arrived && column >= 0) place.column = place.anchor = column;
    grid = new Grid({ ...screen.grid, foot }, place, { act, withBase, moved: showColumn });
  }
  fill(
    "#screen",
    h("div", { class: "heading" }, h("h1", {}, screen.title), screen.manners && switches(screen)),
    h("div", { class: "heading note" }, h("p", {}, screen.about), screen.manners && shades()),
    grid && h("div", { id: "table", class: classes("scrolls", screen.manners && "triangle", screen.rows, screen.manners && view.manner === EVERY && "every") }, grid.element),
    screen.manners && h("p", { id: "rule" }),
    screen.lists?.map(problemList),
    screen.rankings && h("div", { class: "rankings" }, screen.rankings.map(ranking)),
    screen.panels?.map((each, at) => panel(each, `p${at}`, { act, withBase })),
  );
}

function switches(screen) {
  const group = (name, choices, current, choose) =>
    h(
      "div",
      { class: "switch", role: "group", "aria-label": name },
      Object.entries(choices).map(([key, label]) => h("button", { id: `by-${key}`, "aria-pressed": String(key === current), click: () => choose(key) }, label)),
    );
  return h(
    "div",
    { class: "switches" },
    group("Rows", { accident: "Accident year", financial: "Financial year" }, screen.rows, (key) => ((view.rows = key), send("state"))),
    group("Averages", manners(), view.manner in manners() ? view.manner : "weighted", (key) => ((view.manner = key), draw())),
  );
}

const shades = () => h("p", { class: "shades" }, "Low", ["low3", "low2", "low1", "high1", "high2", "high3"].map((shade) => h("span", { class: shade })), "high for its column");

const manners = () => ({ ...state.screen.manners, [EVERY]: "All" });

function showColumn() {
  const { charts, chart: whole } = state.screen;
  const shown = charts?.[grid?.chosen?.key] ?? whole;
  fill("#chart", shown && chart(shown));
  find("#rule")?.replaceChildren(grid.chosen?.note ?? "");
  showEffects(state.version);
}

function drawBuild() {
  const { running, words, done, total, files = {}, folder, problems = [] } = state.build;
  fill(
    "#build",
    words && h("p", { title: folder }, h("b", {}, words), Object.entries(files).map(([href, label]) => h("a", { href, target: "_blank" }, label))),
    running && h("progress", { value: done, max: total, "aria-label": words }),
    problems.length > 0 && h("pre", {}, problems.join("\n")),
  );
}

function drawChanges() {
  const { changes, warnings } = state;
  const button = (what, label, enabled) => h("button", { id: what, disabled: !enabled, click: () => tell(what, { numbers: changes.map((c) => c.number) }) }, label);
  fill(
    "#changes",
    h("div", { class: "heading" }, h("h2", {}, "Changes"), button("undo", "Undo", state.can_undo), button("redo", "Redo", state.can_redo), button("remove", "Clear", changes.length)),
    !changes.length && h("p", { class: "note" }, "None since the basis was saved. Click an average to adopt it, or drag along its row for a run of columns. Click a cell, a year or the slash beside it (its diagonal) to leave it out. Type or paste a value."),
    h(
      "div",
      { id: "list", class: "scrolls" },
      warnings.map((each) => h("p", { class: "caution" }, linkTo(each.screen, undefined, each.title), ": ", each.words)),
      h("ol", {}, changes.map(change).reverse()),
    ),
  );
}

function change(each) {
  const lacking = () => state.changes.filter((other) => other.lacking && !find(`#reason${other.number}`)?.value).map((other) => other.number);
  const give = (reason, event) => {
    const toAll = event.ctrlKey || event.metaKey;
    tell("reason", { numbers: [each.number, ...(toAll ? lacking() : [])], reason });
    if (event.key === "Enter" && (toAll || !toMissingReason())) grid ? grid.focus() : event.target.blur();
  };
  const hint = each.lacking ? "Give the reason" : "Reason, if you wish";
  const reason = sending({ id: `reason${each.number}`, class: classes(each.lacking && "lacking"), value: each.reason, placeholder: hint, "aria-label": `Reason for ${each.words}` }, give);
  const share = each.reason && state.changes.some((other) => other.lacking) && h("button", { class: "share", click: () => tell("reason", { numbers: lacking(), reason: each.reason }) }, "Give this reason to those without one");
  return h(
    "li",
    {},
    h("p", { class: "what" }, linkTo(each.screen, undefined, each.title), h("b", {}, each.effect), h("button", { "aria-label": `Undo ${each.words}`, title: "Undo this change", click: () => tell("remove", { numbers: [each.number] }) }, "×")),
    h("p", {}, each.words, each.was && h("span", { class: "was" }, ` Was ${each.was}`)),
    each.fault && h("p", { class: "caution" }, `This no longer applies. ${each.fault}`),
    each.clash && h("p", { class: "caution" }, `The file now has ${each.clash} here. Undo this change to keep that.`),
    reason,
    share,
  );
}

function toMissingReason() {
  const input = [...document.querySelectorAll("input.lacking")].findLast((each) => !each.value);
  input?.focus();
  return input;
}

function nextScreen(step) {
  const screens = state.menu.flatMap((heading) => heading.links.map((link) => link.screen));
  const at = screens.includes(wanted().screen) ? screens.indexOf(wanted().screen) : 0;
  location.hash = screens.at((at + step) % screens.length);
}

function nextManner() {
  const keys = Object.keys(manners());
  view.manner = keys[(keys.indexOf(view.manner) + 1) % keys.length];
  draw();
}

const KEYS = { "[": () => nextScreen(-1), "]": () => nextScreen(1), g: () => grid?.focus(), r: toMissingReason, a: nextManner, "?": () => find("#keys").showModal() };
const WITH_CONTROL = { z: () => tell("undo"), Z: () => tell("redo"), y: () => tell("redo") };

addEventListener("keydown", (event) => {
  const control = event.ctrlKey || event.metaKey;
  const typing = event.target.matches("input");
  const save = () => (typing && event.target.blur(), tell("save"));
  const chosen = control && event.key === "s" ? save : !typing && (control ? WITH_CONTROL : KEYS)[event.key];
  if (!state || !chosen || event.altKey || find("#keys").open) return;
  event.preventDefault();
  chosen();
});

addEventListener("pointerdown", (event) => (pressing = event.button === 0), true);
for (const name of ["pointerup", "pointercancel", "keydown"]) addEventListener(name, () => (pressing = false), true);
addEventListener("pointermove", (event) => (pressing &&= event.buttons > 0));

async function watch() {
  if (state && !pending && !document.hidden) {
    try {
      const status = await call("status");
      if (status.version !== state.version || status.build.running !== state.build.running) send("state");
      state.build = status.build;
      if (status.build.running) drawBuild();
    } catch (error) {
      view.problems = error.problems;
      drawMessages();
    }
  }
  setTimeout(watch, state?.build.running ? BUILDING : IDLE);
}

addEventListener("hashchange", () => send("state"));
send("state");
watch();
