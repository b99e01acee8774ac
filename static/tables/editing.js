// The keyboard and the mouse, as in a spreadsheet.

import { WHOLE_ROW } from "./model.js";

const ARROWS = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-10, 0],
  PageDown: [10, 0],
};

export class Editing {
  // Whether the active cell has been typed in since it was selected: all that typing is one undo step.
  typed = false;
  // Whether the left and right arrows move the caret instead of the selection.
  caret = false;
  // Tab passes over the grid until it is used, and again after Esc.
  engaged = false;
  // Enter returns to the column where a run of Tabs began.
  home = null;

  /**
   * @param {import("./view.js").View} view
   * @param {import("./model.js").Model} model
   * @param {AbortSignal} signal
   */
  constructor(view, model, signal) {
    this.view = view;
    this.model = model;
    this.sight = view.sight;
    const { input, picker, element } = view;
    picker.addEventListener("keyup", ({ key }) => ["Escape", "Enter"].includes(key) && this.go(view.active));
    picker.addEventListener("change", () => this.fill(picker.value));
    input.addEventListener("input", (event) => this.#type(event));
    input.addEventListener("change", (event) => event.stopPropagation());
    input.addEventListener(
      "keydown",
      (event) => !event.isComposing && this.#key(event) !== false && event.preventDefault(),
    );
    element.addEventListener("mousedown", (event) => this.#press(event));
    element.addEventListener("mouseover", (event) => this.#drag(event));
    document.addEventListener("mouseup", () => (this.dragging = false), { signal });
    element.parentElement.parentElement.addEventListener(
      "focusin",
      ({ target }) => (this.engaged &&= target === input),
      { signal },
    );
  }

  go(cell, anchor) {
    Object.assign(this, { typed: false, caret: false, engaged: true, home: null });
    this.view.select(cell, anchor);
  }

  // Go to a cell that may be hidden. With none, stay.
  seek(cell) {
    if (!cell) return this.go(this.view.active, this.view.anchor);
    this.view.include(cell);
    this.go(cell);
  }

  // Run one undoable change, then go to a cell.
  change(apply, cell = this.view.active, anchor = cell) {
    this.model.remember(this.view.active);
    apply();
    this.go(cell, anchor);
  }

  fill(value) {
    this.#fillRows(this.view.selection.columns.map(() => value));
  }

  // Copy the selection's first row down the rest of it. A selection one row high takes the row above.
  #fillDown() {
    const { rows, columns } = this.view.selection;
    const source = rows.length > 1 ? rows[0] : this.sight.step(this.view.active, -1).row;
    if (source < rows.at(-1)) this.#fillRows(columns.map((column) => this.model.cell(source, column)));
  }

  #fillRows(cells) {
    const { selection, active, anchor } = this.view;
    this.change(
      () =>
        this.model.put(
          selection.rows,
          selection.columns,
          selection.rows.map(() => cells),
        ),
      active,
      anchor,
    );
  }

  #type(event) {
    // The page hears of the edit once, from the text area.
    event.stopPropagation();
    const { active, input } = this.view;
    if (!this.typed) this.model.remember(active);
    this.typed = this.engaged = true;
    this.view.anchor = active;
    this.model.put([active.row], [active.column], [[input.value]]);
  }

  // Returns false to leave the key to the browser.
  #key(event) {
    const { view, model, sight } = this;
    const { row, column } = view.active;
    const { key, shiftKey } = event;
    const command = event.ctrlKey || event.metaKey;
    const move = (cell) => this.go(cell, shiftKey ? view.anchor : cell);
    if (event.altKey) return key === "ArrowDown" && view.picker.isConnected && this.#offerChoices();
    if (key in ARROWS && !(this.caret && ARROWS[key][1])) {
      const [down, across] = ARROWS[key].map((step) => (command && step ? step * Infinity : step));
      return move(sight.step(view.active, down, across));
    }
    if ((key === "Home" || key === "End") && !this.caret) {
      const far = key === "End" ? Infinity : 0;
      return move({ row: command ? far : row, column: far });
    }
    if (key === "Enter") return this.go(sight.step({ row, column: this.home ?? column }, shiftKey ? -1 : 1));
    if (key === "Tab") return this.#tab(shiftKey ? -1 : 1);
    if (key === "F2") {
      this.caret = this.engaged = true;
      return view.input.setSelectionRange(view.input.value.length, view.input.value.length);
    }
    if (key === "Escape") {
      if (this.typed) model.undo();
      this.go(view.active);
      this.engaged = false;
      return true;
    }
    if ((key === "Delete" || key === "Backspace") && !view.range.single) return this.fill("");
    if (!command) return false;
    const letter = key.toLowerCase();
    if (letter === "z" || letter === "y") return this.seek(letter === "y" || shiftKey ? model.redo() : model.undo());
    if (letter === "d") return this.#fillDown();
    if (letter === "a" && !this.caret) return this.go({ row: 0, column: 0 }, { row: Infinity, column: Infinity });
    return false;
  }

  #offerChoices() {
    this.view.picker.focus();
    this.view.picker.showPicker?.();
  }

  #tab(step) {
    const { active } = this.view;
    const { rows, columns } = this.sight;
    const at = this.sight.positionOf(active);
    const next = at.row * columns.length + at.column + step;
    if (!this.engaged || next < 0 || next >= rows.length * columns.length) {
      this.engaged = false;
      return false;
    }
    const home = this.home ?? active.column;
    this.go({ row: rows[Math.floor(next / columns.length)], column: columns[next % columns.length] });
    this.home = this.view.active.row === active.row ? home : null;
    return true;
  }

  #press(event) {
    const { view } = this;
    if (view.picker.contains(event.target)) return;
    if (event.target === view.input && document.activeElement === view.input) {
      this.caret = event.button === 0;
      this.dragging = this.engaged = true;
      return;
    }
    const cell = view.locate(event.target);
    if (!cell) return;
    event.preventDefault();
    const anchor = event.shiftKey ? view.anchor : cell;
    this.dragging = event.button === 0;
    this.go(cell, cell.column === WHOLE_ROW ? { row: anchor.row, column: Infinity } : anchor);
  }

  #drag(event) {
    const cell =
      this.dragging && event.buttons === 1 && event.target !== this.view.input && this.view.locate(event.target);
    if (cell) this.go(cell, this.view.anchor);
  }
}
