// A table that works like a spreadsheet: one cell has the focus, and a run of columns is chosen.

import { effect } from "./calls.js";
import { classes, h } from "./dom.js";

const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], PageUp: [-10, 0], PageDown: [10, 0] };

export class Grid {
  // `place` outlives a redraw. It has the focused `row` and `column`, and the `anchor` of the run.
  // Row 0 is the heading, and column -1 the labels.
  constructor(table, place, { act, withBase, moved }) {
    Object.assign(this, { columns: table.columns, place, act, withBase, moved });
    this.rows = [{ label: table.corner, cells: table.columns.map(({ label }) => ({ text: label })) }, ...table.body, ...table.foot];
    const last = this.columns.length - 1;
    place.row = Math.min(place.row ?? this.rows.findIndex((row) => row.cells.some((cell) => cell.type && table.foot.length === 0)), this.rows.length - 1);
    if (place.row < 0) place.row = this.rows.length - 1;
    [place.column, place.anchor] = [place.column, place.anchor].map((at) => Math.min(at ?? 0, last));
    this.lines = this.rows.map((row, at) => this.line(row, at));
    const feet = this.rows.length - table.foot.length;
    this.element = h(
      "table",
      {
        role: "grid",
        "aria-label": table.corner,
        keydown: (event) => this.pressed(event),
        paste: (event) => this.pasted(event),
        pointerdown: (event) => this.down(event),
        pointerover: (event) => this.over(event),
        pointerleave: () => this.trace(null),
        click: (event) => this.clicked(event),
      },
      h("thead", {}, this.lines[0]),
      h("tbody", {}, this.lines.slice(1, feet)),
      h("tfoot", {}, this.lines.slice(feet)),
    );
    this.mark();
  }

  get run() {
    const ends = [this.place.anchor, this.place.column].map((at) => Math.max(at, 0));
    return [Math.min(...ends), Math.max(...ends)];
  }

  get chosen() {
    return this.columns[Math.max(this.place.column, 0)];
  }

  line(row, r) {
    const diagonal = row.diagonal && h("span", { class: classes("diagonal", row.diagonal.mark), title: row.diagonal.title });
    const whole = row.priced && effect(() => this.withBase(row.do));
    const label = h("th", { scope: "row", class: classes(row.do && "acts"), title: row.title }, h("span", { class: "name" }, h("span", {}, row.label), diagonal, row.total && h("span", {}, row.total)), whole);
    const cells = row.cells.map((cell, c) =>
      h(
        r ? "td" : "th",
        { class: classes(cell.mark, cell.do && "acts", cell.type && "types"), title: cell.title, "data-diagonal": cell.diagonal },
        cell.text,
        cell.under && h("span", { class: "under" }, cell.under),
        (cell.priced || cell.mark === "current") && effect(() => this.candidate(cell, c)),
      ),
    );
    [label, ...cells].forEach((element, at) => Object.assign(element, { id: `cell${r}_${at - 1}`, tabIndex: -1, at: [r, at - 1] }));
    return h("tr", { class: row.mark }, label, cells);
  }

  // Within a run, a row's last cell shows what the whole run would do.
  candidate(cell, c) {
    const [first, last] = this.run;
    if (first === last || c < first || c > last) return cell.priced && this.action(cell.do, c);
    return c === last && cell.do && this.action(cell.do, c);
  }

  action(action, c) {
    const [first, last] = c >= this.run[0] && c <= this.run[1] ? this.run : [c, c];
    const columns = action.kind === "leave_out" ? {} : { first: this.columns[first].key, last: this.columns[last].key };
    return this.withBase({ ...columns, ...action });
  }

  cellAt(r, c) {
    return this.lines[r]?.children[c + 1];
  }

  mark() {
    const [first, last] = this.run;
    for (const element of this.element.querySelectorAll(".chosen, [tabindex='0']")) {
      element.classList.remove("chosen");
      element.tabIndex = -1;
    }
    for (const line of this.lines) for (let c = first; c <= last; c++) line.children[c + 1]?.classList.add("chosen");
    (this.cellAt(this.place.row, this.place.column) ?? this.cellAt(0, -1)).tabIndex = 0;
  }

  go(row, column, extend = false) {
    const before = `${this.run} ${this.place.column}`;
    Object.assign(this.place, { row, column, anchor: extend ? this.place.anchor : column });
    this.mark();
    this.focus();
    if (before !== `${this.run} ${this.place.column}`) this.moved();
  }

  // The fixed heading, labels and foot would hide a cell that is only just in view.
  focus() {
    const cell = this.cellAt(this.place.row, this.place.column) ?? this.cellAt(0, -1);
    const frame = this.element.parentElement;
    const edges = [this.element.tHead.offsetHeight, 0, this.element.tFoot.offsetHeight, this.cellAt(0, -1).offsetWidth];
    const [box, view] = [cell.getBoundingClientRect(), frame.getBoundingClientRect()];
    // From the foot, it is the column's latest figure that should be in view.
    const latest = this.element.tFoot.contains(cell) && this.lines.findLast((_, r) => this.rows[r].diagonal && this.rows[r].cells[this.place.column]?.text);
    const line = (latest || cell.closest("tbody tr"))?.getBoundingClientRect();
    const beyond = (start, end, from, to) => Math.min(start - from, 0) || Math.max(end - to, 0);
    cell.focus({ preventScroll: true });
    frame.scrollBy(
      this.place.column < 0 ? 0 : beyond(box.left, box.right, view.left + edges[3], view.left + frame.clientWidth),
      line ? beyond(line.top - (latest ? 5 * line.height : 0), line.bottom, view.top + edges[0], view.top + frame.clientHeight - edges[2]) : 0,
    );
  }

  down(event) {
    const cell = event.target.closest("th, td");
    if (!cell || event.button || event.target.matches("input")) return;
    event.preventDefault();
    this.element.querySelector("input")?.blur();
    const [r, c] = cell.at;
    const inTriangle = this.rows[r].diagonal;
    const inRun = r > 0 && c >= this.run[0] && c <= this.run[1] && !inTriangle;
    this.pressedAt = c < 0 || inTriangle ? null : [r, c];
    if (c < 0 || (inRun && !event.shiftKey)) this.go(r, this.place.column, true);
    else this.go(r, c, event.shiftKey && !inTriangle);
  }

  // A drag along a row chooses a run, and letting go acts on it.
  over(event) {
    const cell = event.target.closest("th, td");
    if (!cell) return;
    const [r, c] = cell.at;
    const year = event.target.matches(".diagonal") ? this.rows[r].diagonal.year : event.shiftKey && this.rows[r].cells[c]?.diagonal;
    this.trace(year);
    if (event.buttons !== 1) this.pressedAt = null;
    if (!this.pressedAt || c < 0 || (c === this.pressedAt[1] && this.run[0] === this.run[1])) return;
    this.place.anchor = this.pressedAt[1];
    this.go(this.pressedAt[0], c, true);
  }

  trace(year) {
    for (const cell of this.element.querySelectorAll(".traced")) cell.classList.remove("traced");
    if (year) for (const cell of this.element.querySelectorAll(`[data-diagonal="${year}"]`)) cell.classList.add("traced");
  }

  clicked(event) {
    const cell = event.target.closest("th, td");
    const at = cell?.at ?? (event.target.matches("tr") && this.pressedAt);
    this.pressedAt = null;
    if (at && !event.target.matches("input")) this.use(...at, event.target.matches(".diagonal") || event.shiftKey);
  }

  use(r, c, alongDiagonal) {
    const row = this.rows[r];
    const cell = row.cells[c];
    if (alongDiagonal && row.diagonal) this.act(this.withBase(cell?.diagonal ? this.diagonalThrough(row, cell) : row.diagonal.do));
    else if (!cell && row.do) this.act(this.withBase(row.do));
    else if (cell?.do) this.act(this.action(cell.do, c));
    else if (cell?.type) this.edit(r, c, cell.text);
  }

  diagonalThrough(row, cell) {
    const { setting } = row.diagonal.do;
    return { kind: "leave_out", setting, year: cell.diagonal, back: cell.do.setting === setting };
  }

  // What is typed in a row that takes no values goes to the next row that does.
  typedRow(c) {
    const takes = (row) => row.cells[c]?.type;
    const next = this.rows.findIndex((row, r) => r >= this.place.row && takes(row));
    return next < 0 ? this.rows.findLastIndex(takes) : next;
  }

  edit(r, c, text, typed = false) {
    const [cell, element] = [this.rows[r].cells[c], this.cellAt(r, c)];
    const input = h("input", { "aria-label": `${this.rows[r].label}, ${this.columns[c].label}`, value: text, autocomplete: "off" });
    const close = (send) => {
      if (input.closed) return;
      input.closed = true;
      if (document.activeElement === input) element.focus({ preventScroll: true });
      input.remove();
      if (send && (typed || input.value !== cell.text)) this.act({ ...action, texts: [input.value] });
    };
    this.go(r, this.place.column, true);
    const action = this.action(cell.type, c);
    input.addEventListener("blur", () => close(true));
    input.addEventListener("keydown", (event) => {
      event.stopPropagation();
      if (!["Enter", "Escape", "Tab"].includes(event.key)) return;
      event.preventDefault();
      close(event.key !== "Escape");
      if (event.key === "Tab") this.step(0, event.shiftKey ? -1 : 1, false);
    });
    element.append(input);
    input.focus({ preventScroll: true });
    input.setSelectionRange(typed ? text.length : 0, text.length);
  }

  step(down, across, extend) {
    const within = (at, lowest, count) => Math.max(lowest, Math.min(at, count - 1));
    const column = within(this.place.column + across, extend ? 0 : -1, this.columns.length);
    this.go(within(this.place.row + down, 0, this.rows.length), column, extend || !across);
  }

  pressed(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { row, column } = this.place;
    const [c, wide] = [Math.max(column, 0), this.columns.length];
    const move = MOVES[event.key] ?? { Home: [0, -column], End: [0, wide] }[event.key];
    if (move) this.step(...move, event.shiftKey);
    else if (event.key === "Escape") this.go(row, column);
    else if (["Enter", " ", "F2"].includes(event.key)) this.use(row, column, event.shiftKey);
    else if (["Delete", "Backspace"].includes(event.key) && this.rows[row].cells[c]?.type) this.edit(row, c, "", true);
    else if (/^[-\d.]$/.test(event.key) && this.typedRow(c) >= 0) this.edit(this.typedRow(c), c, event.key, true);
    else return;
    event.preventDefault();
  }

  // A column of cells pastes as a row does. A block is refused, as only one row could be taken.
  pasted(event) {
    const lines = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "").split(/\r\n|\r|\n/);
    const texts = lines.length > 1 ? lines : lines[0].split("\t");
    const c = event.target.matches("input") ? event.target.parentElement.at[1] : this.run[0];
    const r = this.typedRow(c);
    if (r < 0 || (event.target.matches("input") && texts.length === 1)) return;
    event.preventDefault();
    if (event.target.matches("input")) event.target.closed = true;
    this.go(r, this.place.column, true);
    if (event.target.matches("input")) event.target.remove();
    this.act({ ...this.action(this.rows[r].cells[c].type, c), texts });
  }
}
