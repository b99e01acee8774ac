// Turn each table field's text area into a grid. The text area stays what the form posts: every edit rewrites it and
// fires `input` on it, and a `change` event on it reloads the grid.

import { inflate, parse } from "./delimited.js";
import { Editing } from "./editing.js";
import { ownColumns, readHeaded } from "./headers.js";
import { Model, WHOLE_ROW } from "./model.js";
import { Pager, spell } from "./pager.js";
import { acceptDrops, askServer } from "./server.js";
import { View } from "./view.js";

class Grid {
  constructor(field) {
    this.field = field;
    // Aborted when the field is replaced, which ends its listeners on the document.
    this.life = new AbortController();
    this.config = JSON.parse(field.querySelector("script[type='application/json']").textContent);
    this.area = field.querySelector("textarea");
    // The text that the model stands for.
    this.text = null;
    // The item, in the list above the grid, of each error that has a row.
    this.listed = new Map();
    this.model = new Model(() => this.#edited());
    this.view = new View(this.#part("grid"), this.model, this.config.words, () => this.#describe());
  }

  async start() {
    const { view, area, config } = this;
    const packed = this.#part("packed");
    if (packed) {
      this.text = "";
      const [headers, ...rows] = parse(await inflate(packed.value), ";");
      this.model.load({ columns: headers.map((header, at) => ({ header, spec: config.columns[at] })), rows });
    }
    this.#part("grid").hidden = false;
    await view.build();
    this.editing = new Editing(view, this.model, config, {
      say: (message) => this.#say(message),
      reread: (text) => this.#reread(text),
      signal: this.life.signal,
    });
    view.input.setAttribute("aria-describedby", this.#part("status").id);
    this.#part("status").hidden = false;
    const isGrid = packed || this.#load();
    // A draft restored in the meantime is not the table that the errors speak of.
    if (isGrid && area.value === area.defaultValue) this.#markErrors();
    if (packed) this.#showPages();
    else this.#showEditor(isGrid);

    this.#listen();
    this.field.dataset.ready = "";
  }

  #listen() {
    const { field, area, view, config } = this;
    const { signal } = this.life;
    field.addEventListener("click", ({ target }) => this.#act(target.closest("button")?.dataset.action));
    acceptDrops(field, this.#part("file"));
    this.#part("file").addEventListener("change", () => this.#upload());
    area.addEventListener("change", () => this.#follow());
    // Going back, a browser may fill the text area in again without a word.
    window.addEventListener("pageshow", () => this.#follow(), { signal });
    // Links to the field, as in the page's list of errors, lead to its first marked cell.
    const leadToCell = (event) => {
      const link = event.target.closest(`a[href="#field-${area.name}"], label[for="${area.id}"]`);
      if (!link || this.#part("grid").hidden) return;
      event.preventDefault();
      this.#visit(config.errors.find(({ row }) => row));
    };
    document.addEventListener("click", leadToCell, { signal });
    // A change of width, as when a folded section opens, changes the height of the headers too.
    let width = field.offsetWidth;
    const redraw = () => field.isConnected && view.redraw();
    new ResizeObserver(() => width !== (width = field.offsetWidth) && requestAnimationFrame(redraw)).observe(field);
  }

  // Take up what something else has put in the text area.
  #follow() {
    if (this.#part("grid").hidden || this.area.value === this.text) return;
    this.model.remember(this.view.active);
    this.#showEditor(this.#load());
  }

  async #upload() {
    const input = this.#part("file");
    const [file] = input.files;
    const { words, maxBytes } = this.config;
    if (!file) return this.#say("");
    if (file.size > maxBytes) {
      input.value = "";
      return this.#say(words.tooLarge, true);
    }
    this.#say(words.reading);
    const field = await askServer(this.field, this.area);
    if (input.files[0] !== file || !this.field.isConnected) return;
    // The file then stays chosen, and goes with the form.
    if (!field) return this.#say(`${file.name}: ${words.chosen}`);
    this.model.remember(this.view.active);
    const grid = await this.#giveWay(field);
    (field.querySelector(".table-errors") ?? grid.#part("file")).focus();
    if (!grid.config.errors.length) grid.#say(`${words.read} ${spell(grid.model.rows.length)}`);
  }

  // The server reads stacked headers, units, totals and notes, which the grid can only show as they were pasted.
  async #reread(pasted) {
    const shown = this.area.value;
    const field = await askServer(this.field, this.area, pasted);
    if (!field || this.area.value !== shown || !this.field.isConnected) return;
    const hadFocus = document.activeElement === this.view.input;
    const grid = await this.#giveWay(field);
    if (hadFocus) grid.#visit(grid.config.errors.find(({ row }) => row));
  }

  // Replace the field with one that the server has drawn. Undo reaches back, unless either table is too long to edit.
  async #giveWay(field) {
    this.life.abort();
    this.field.replaceWith(field);
    this.view.table.destroy();
    const grid = new Grid(field);
    if (!this.view.page && !grid.#part("packed")) grid.model.past = this.model.past;
    await grid.start();
    grid.area.dispatchEvent(new Event("input", { bubbles: true }));
    return grid;
  }

  #part(name) {
    return this.field.querySelector(`[data-part="${name}"]`);
  }

  #button(action) {
    return this.field.querySelector(`[data-action="${action}"]`);
  }

  // Read the text area into the model, unless the grid could not hold all of it.
  #load() {
    const text = this.area.value;
    const table = text.trim() ? readHeaded(text, this.config, 1) : { columns: ownColumns(this.config), rows: [] };
    if (!table) return false;
    this.model.load(table);
    this.text = text;
    return true;
  }

  #markErrors() {
    this.model.mark(this.config.errors);
    for (const place of this.field.querySelectorAll('[data-part="place"]')) {
      const button = Object.assign(document.createElement("button"), { type: "button", textContent: place.textContent });
      const error = this.config.errors[place.dataset.index];
      button.addEventListener("click", () => this.#visit(error));
      this.listed.set(error, place.parentElement);
      place.replaceWith(button);
    }
  }

  #visit(error) {
    if (this.#part("grid").hidden) return this.area.focus();
    if (!error) return this.editing.go(this.view.active);
    const marked = this.model.rowOf(error);
    const row = marked < 0 ? error.row - 1 : marked;
    if (this.view.page) this.pager.turnToRow(row);
    this.editing.go({ row, column: this.model.positionOf(error.column) });
  }

  #showEditor(asGrid) {
    for (const name of ["kept", "pager"]) this.#part(name)?.remove();
    this.view.page = null;
    this.view.input.readOnly = false;
    for (const control of [this.#part("tools"), this.#part("keys"), this.#button("text"), this.#button("clear")]) control.hidden = false;
    this.#part("grid").hidden = !asGrid;
    this.#part("text").hidden = asGrid;
    this.#button("text").setAttribute("aria-pressed", !asGrid);
    this.view.redraw();
    this.#updateBar();
    this.#say(asGrid && !this.model.rows.length ? this.config.words.empty : "");
  }

  #showPages() {
    this.view.input.readOnly = true;
    this.#part("preview").hidden = this.#part("text").hidden = true;
    this.#part("pager").hidden = false;
    this.pager = new Pager(this.#part("page"), this.view);
  }

  #act(action) {
    const { model, editing, view } = this;
    const { top, bottom, left } = view.range;
    const actions = {
      insert: () => {
        // Until a cell has been chosen, a new row goes at the end.
        const row = this.chosen ? Math.min(bottom + 1, model.rows.length) : model.rows.length;
        editing.change(() => model.insertRow(row), { row, column: 0 });
      },
      remove: () => editing.change(() => model.removeRows(top, bottom), { row: top, column: left }),
      undo: () => editing.go(model.undo()),
      redo: () => editing.go(model.redo()),
      clear: () => editing.change(() => model.replace({ columns: ownColumns(this.config), rows: [] }), { row: 0, column: 0 }),
      text: () => this.#toggleText(),
      previous: () => this.pager.turn(-1),
      next: () => this.pager.turn(1),
    };
    actions[action]?.();
  }

  #toggleText() {
    if (!this.#part("grid").hidden) return this.#showEditor(false);
    if (this.area.value === this.text) return this.#showEditor(true);
    if (this.model.columns.length) this.model.remember(this.view.active);
    if (this.#load()) this.#showEditor(true);
    else this.#say(this.config.words.headless, true);
  }

  #edited() {
    this.area.value = this.text = this.model.text;
    this.area.dispatchEvent(new Event("input", { bubbles: true }));
    this.view.refresh();
    this.#updateBar();
    this.#describe();
    for (const [error, item] of this.listed) item.classList.toggle("is-mended", this.model.rowOf(error) < 0);
  }

  #updateBar() {
    const { past, future, rows } = this.model;
    const usable = { insert: true, remove: rows.length, clear: rows.length, undo: past.length, redo: future.length };
    for (const [action, can] of Object.entries(usable)) this.#button(action).disabled = !can || this.#part("grid").hidden;
    const count = this.#part("grid").hidden ? 0 : this.model.filled.length;
    this.#part("count").textContent = count ? `${this.config.words.rows} ${spell(count)}` : "";
  }

  // Below the grid: what is wrong with the active cell, or else what belongs in it.
  #describe() {
    const { row, column } = this.view.active;
    const errors = this.model.rows[row]?.errors ?? {};
    const error = errors[column] ?? errors[WHOLE_ROW];
    const { spec } = this.model.columns[column];
    this.chosen = true;
    this.#say(error ?? (spec ? `${spec.header}. ${spec.guide}` : this.config.words.other), Boolean(error));
  }

  #say(message, isError = false) {
    const status = this.#part("status");
    if (status.textContent !== message) status.textContent = message;
    status.classList.toggle("is-error", isError);
  }
}

for (const field of document.querySelectorAll("[data-table]")) new Grid(field).start();
