// Turn each table field's text area into a grid. The text area stays what the form posts: every edit rewrites it and
// fires `input` on it, and a `change` event on it reloads the grid. store.js says where a long table goes instead.

import { Clipboard } from "./clipboard.js";
import { Editing } from "./editing.js";
import { Finder } from "./finder.js";
import { ownColumns } from "./headers.js";
import { LONG_ROWS, Model, WHOLE_ROW } from "./model.js";
import { Pager, spell } from "./pager.js";
import { Reading } from "./reading.js";
import { acceptDrops, askServer, configOf, foundNoTable } from "./server.js";
import { Sight } from "./sight.js";
import { Store } from "./store.js";
import { View } from "./view.js";

class Grid {
  // The latest question to the server. The answer to an earlier one is dropped.
  #question = null;

  constructor(field) {
    this.field = field;
    // Aborted when the field is replaced, which ends its listeners on the document.
    this.life = new AbortController();
    this.config = configOf(field);
    this.area = field.querySelector("textarea");
    // The item, in the list above the grid, of each error that has a row.
    this.listed = new Map();
    this.model = new Model((isReplaced) => this.#edited(isReplaced));
    this.store = new Store(this.area, this.#part("packed"), this.model, this.life.signal);
    this.sight = new Sight(this.model);
    this.view = new View(this.#part("grid"), this.sight, this.config.words, {
      onSelect: () => this.#describe(),
      onDraw: () => this.pager.update(),
    });
    this.pager = new Pager(this.#part("pager"), this.view);
    this.finder = new Finder(field, this.view, {
      go: (cell) => this.editing.go(cell),
      onFilter: () => this.#filtered(),
    });
    this.reading = new Reading(field, (control) => this.#choose(control));
  }

  async start() {
    const { view, model, store, config } = this;
    this.#part("grid").hidden = false;
    await view.build();
    this.editing = new Editing(view, model, this.life.signal);
    new Clipboard(this.editing, config, {
      say: (message) => this.#say(message),
      reread: (text, isGuess) => this.#reread(text, isGuess),
    });
    view.input.setAttribute("aria-describedby", this.#part("status").id);
    this.#part("status").hidden = false;
    const table = await store.read(config);
    if (table) this.#load(table);
    // A draft restored in the meantime is not the table that the errors and the reading speak of.
    if (table && store.isAsDrawn) {
      this.#markErrors();
      this.reading.describes(model);
    }
    this.#showEditor(Boolean(table));

    this.#listen();
    this.field.classList.add("is-scripted");
    // Present while nothing is about to move: the grid is laid out, and no answer is awaited.
    this.field.dataset.ready = "";
  }

  #listen() {
    const { field, area, view, config } = this;
    const { signal } = this.life;
    field.addEventListener("click", ({ target }) => this.#act(target.closest("button")?.dataset.action));
    acceptDrops(field, this.#part("file"));
    this.#part("file").addEventListener("change", () => this.#upload());
    for (const control of [area, this.#part("packed")]) control.addEventListener("change", () => this.#follow());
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
    new ResizeObserver(() => {
      if (width !== field.offsetWidth) requestAnimationFrame(redraw);
      width = field.offsetWidth;
    }).observe(field);
  }

  // Take up what something else has put in the form.
  async #follow() {
    if (this.#part("grid").hidden || this.store.isFollowed) return;
    const table = await this.store.read(this.config);
    if (this.store.isFollowed || !this.field.isConnected) return;
    if (table) this.#load(table);
    this.#showEditor(Boolean(table));
  }

  // The field as the server draws it, or null if it cannot be asked, or undefined if the answer is no longer wanted.
  async #ask(pasted) {
    const question = {};
    this.#question = question;
    delete this.field.dataset.ready;
    const field = await askServer(this.field, this.area, pasted);
    return question === this.#question && this.field.isConnected ? field : undefined;
  }

  // A test of whether the table is still as it is now.
  #watch() {
    const [rows, text] = [this.model.rows, this.area.value];
    return () => rows === this.model.rows && text === this.area.value;
  }

  // Go on with this field, although the server was asked for another.
  #stay(message, isError) {
    this.field.dataset.ready = "";
    if (message) this.#say(message, isError);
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
    const field = await this.#ask();
    if (field === undefined) return;
    if (input.files[0] !== file) return this.#stay();
    // The file then stays chosen, and goes with the form.
    if (!field) return this.#stay(`${file.name}: ${words.chosen}`);
    this.model.remember(this.view.active);
    const grid = await this.#giveWay(field);
    (field.querySelector(".table-errors") ?? grid.#part("file")).focus();
    if (!grid.config.errors.length) grid.#say(`${words.read} ${spell(grid.model.rows.length)}`);
  }

  // The server reads other people's headers, units, totals and notes, which the grid can only show as they were pasted.
  async #reread(pasted, isGuess) {
    const isUnchanged = this.#watch();
    const field = await this.#ask(pasted);
    if (field === undefined) return;
    const refusal = field && foundNoTable(field, pasted);
    if (!field || !isUnchanged()) return this.#stay();
    if (refusal) return this.#stay(isGuess ? "" : refusal, true);
    const hadFocus = document.activeElement === this.view.input;
    const grid = await this.#giveWay(field);
    if (hadFocus) grid.#visit(grid.config.errors.find(({ row }) => row));
  }

  // A control of the reading panel was changed.
  async #choose(control) {
    const isUnchanged = this.#watch();
    const focused = document.activeElement;
    const field = await this.#ask();
    if (field === undefined) return;
    if (!field) return this.#stay(this.config.words.later);
    if (!control.isConnected) return this.#stay();
    // What was typed while waiting is not in the answer.
    if (!isUnchanged()) return this.#choose(control);
    const { activeElement } = document;
    const isInGrid = activeElement === this.view.input && (activeElement !== focused || this.editing.typed);
    const hasLeft = activeElement !== focused && activeElement !== document.body && !this.field.contains(activeElement);
    const { active } = this.view;
    const next = activeElement !== focused && this.reading.panel.contains(activeElement) ? activeElement : control;
    this.model.remember(active);
    const grid = await this.#giveWay(field);
    if (isInGrid) grid.editing.go(active);
    else if (!hasLeft && !grid.reading.focusLike(next)) grid.#visit();
  }

  // Replace the field with one that the server has drawn. Undo reaches back.
  async #giveWay(field) {
    this.life.abort();
    this.field.replaceWith(field);
    this.view.table.destroy();
    const grid = new Grid(field);
    grid.sight.showsAll = this.sight.showsAll;
    await grid.start();
    grid.model.past = this.model.past.filter(({ columns }) => columns.length);
    grid.#updateBar();
    grid.store.announce();
    return grid;
  }

  #part(name) {
    return this.field.querySelector(`[data-part="${name}"]`);
  }

  #button(action) {
    return this.field.querySelector(`[data-action="${action}"]`);
  }

  // Give the model the table that the form holds.
  #load(table) {
    if (this.model.columns.length) this.model.remember(this.view.active);
    this.model.load(table);
    this.store.agree();
    this.#resetSight();
  }

  #resetSight() {
    this.finder.clear();
    this.sight.resetColumns();
  }

  // An error that names a column keeps it on show, also when it is empty.
  #showFaultyColumns() {
    this.sight.resetColumns(this.config.errors.map(({ column }) => column));
  }

  #markErrors() {
    this.model.mark(this.config.errors);
    this.#showFaultyColumns();
    for (const place of this.field.querySelectorAll('[data-part="place"]')) {
      const button = Object.assign(document.createElement("button"), {
        type: "button",
        textContent: place.textContent,
      });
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
    this.editing.seek({ row: marked < 0 ? error.row - 1 : marked, column: this.model.positionOf(error.column) });
  }

  #showEditor(asGrid) {
    if (asGrid) this.#part("kept")?.remove();
    if (asGrid) this.reading.follow(this.model);
    for (const control of [this.#part("tools"), this.#part("keys"), this.#button("text"), this.#button("clear")])
      control.hidden = false;
    this.#part("grid").hidden = !asGrid;
    this.#part("text").hidden = asGrid;
    this.#button("text").setAttribute("aria-pressed", !asGrid);
    this.view.redraw();
    this.pager.update();
    this.#updateBar();
    this.#say(asGrid && !this.model.rows.length ? this.config.words.empty : "");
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
      remove: () => editing.change(() => model.removeRows(view.selection.rows), { row: top, column: left }),
      undo: () => editing.seek(model.undo()),
      redo: () => editing.seek(model.redo()),
      clear: () =>
        editing.change(() => model.replace({ columns: ownColumns(this.config), rows: [] }), { row: 0, column: 0 }),
      text: () => this.#toggleText(),
      columns: () => this.#toggleColumns(),
    };
    actions[action]?.();
  }

  async #toggleText() {
    if (!this.#part("grid").hidden) return this.#showEditor(false);
    if (this.store.isFollowed) return this.#showEditor(true);
    const table = await this.store.read(this.config);
    if (!table) return this.#say(this.config.words.headless, true);
    this.#load(table);
    this.#showEditor(true);
  }

  #toggleColumns() {
    const { sight, view } = this;
    const before = sight.columns;
    sight.showsAll = !sight.showsAll;
    this.#showFaultyColumns();
    view.refresh();
    // The new columns may all lie past the edge, where nobody would see them come.
    const added = sight.columns.find((column) => !before.includes(column));
    if (added !== undefined) view.showColumn(added);
    this.#updateBar();
  }

  #edited(isReplaced) {
    if (isReplaced) this.#resetSight();
    this.reading.follow(this.model);
    this.store.write();
    this.view.refresh();
    this.#updateBar();
    this.#describe();
    const standing = this.model.standing([...this.listed.keys()]);
    for (const [error, item] of this.listed) item.classList.toggle("is-mended", !standing.includes(error));
  }

  #filtered() {
    this.#updateBar();
    const isFruitless = this.finder.isOn && this.#countShown() === 0;
    this.#say(isFruitless ? this.config.words.notFound : this.finder.isOn ? this.#part("count").textContent : "");
  }

  #countShown() {
    return this.model.count - (this.model.height - this.sight.rows.length);
  }

  #updateBar() {
    const { model, sight } = this;
    const { words } = this.config;
    const { past, future, rows } = model;
    const asText = this.#part("grid").hidden;
    const usable = { insert: true, remove: rows.length, clear: rows.length, undo: past.length, redo: future.length };
    for (const [action, can] of Object.entries(usable)) this.#button(action).disabled = !can || asText;
    this.#button("text").disabled = !asText && rows.length > LONG_ROWS;
    this.#button("columns").hidden = asText || !sight.spare;
    this.#button("columns").textContent = sight.showsAll ? words.fewerColumns : `${words.moreColumns} (${sight.spare})`;
    const count = asText ? 0 : model.count;
    this.finder.update(count, model.standing([...this.listed.keys()]).length > 0);
    const some = () => words.someRows.replace("{shown}", spell(this.#countShown())).replace("{all}", spell(count));
    this.#part("count").textContent = !count ? "" : this.finder.isOn ? some() : `${words.rows} ${spell(count)}`;
  }

  // Below the grid: what is wrong with the active cell, or else what belongs in it.
  #describe() {
    const { row, column } = this.view.active;
    const { words } = this.config;
    const errors = this.model.rows[row]?.errors ?? {};
    const error = errors[column] ?? errors[WHOLE_ROW];
    const { spec, target } = this.model.columns[column];
    const guide = spec
      ? `${target ?? spec.header}. ${spec.guide}`
      : target === ""
        ? words.unused
        : (target ?? words.other);
    this.chosen = true;
    this.#say(error ?? guide, Boolean(error));
  }

  #say(message, isError = false) {
    const status = this.#part("status");
    if (status.textContent !== message) status.textContent = message;
    status.classList.toggle("is-error", isError);
  }
}

for (const field of document.querySelectorAll("[data-table]")) new Grid(field).start();
