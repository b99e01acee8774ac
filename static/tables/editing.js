// The keyboard, the mouse and the clipboard, as in a spreadsheet.

import { parse, write } from "./delimited.js";
import { readHeaded } from "./headers.js";
import { WHOLE_ROW } from "./model.js";

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], PageUp: [-10, 0], PageDown: [10, 0] };

const between = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

export class Editing {
  // Whether the active cell has been typed in since it was selected: all that typing is one undo step.
  typed = false;
  // Whether the left and right arrows move the caret instead of the selection.
  caret = false;
  // Tab passes over the grid until it is used, and again after Esc.
  engaged = false;
  // Enter returns to the column where a run of Tabs began.
  home = null;

  constructor(view, model, config, { say, reread, signal }) {
    Object.assign(this, { view, model, config, say, reread });
    const { input, picker, element } = view;
    picker.addEventListener("keyup", ({ key }) => ["Escape", "Enter"].includes(key) && this.go(view.active));
    picker.addEventListener("change", () => this.fill(picker.value));
    input.addEventListener("input", (event) => this.#type(event));
    input.addEventListener("change", (event) => event.stopPropagation());
    input.addEventListener("keydown", (event) => !event.isComposing && this.#key(event) !== false && event.preventDefault());
    input.addEventListener("paste", (event) => this.#paste(event));
    input.addEventListener("copy", (event) => this.#copy(event));
    input.addEventListener("cut", (event) => this.#copy(event) && this.fill(""));
    element.addEventListener("mousedown", (event) => this.#press(event));
    element.addEventListener("mouseover", (event) => this.#drag(event));
    document.addEventListener("mouseup", () => (this.dragging = false), { signal });
    element.parentElement.parentElement.addEventListener("focusin", ({ target }) => (this.engaged &&= target === input));
  }

  go(cell, anchor) {
    Object.assign(this, { typed: false, caret: false, engaged: true, home: null });
    if (cell) this.view.select(cell, anchor);
  }

  // Run one undoable change, then go to a cell.
  change(apply, cell = this.view.active, anchor = cell) {
    if (this.view.input.readOnly) return;
    this.model.remember(this.view.active);
    apply();
    this.go(cell, anchor);
  }

  fill(value) {
    const { top, bottom, left, right } = this.view.range;
    const block = between(top, bottom).map(() => between(left, right).map(() => value));
    this.change(() => this.model.put(top, left, block), this.view.active, this.view.anchor);
  }

  // Copy the selection's first row down the rest of it. A selection one row high takes the row above.
  #fillDown() {
    const { top, bottom, left, right } = this.view.range;
    const source = top === bottom ? top - 1 : top;
    if (source < 0) return;
    const cells = between(left, right).map((column) => this.model.cell(source, column));
    this.change(() => this.model.put(top, left, between(top, bottom).map(() => cells)), this.view.active, this.view.anchor);
  }

  #type(event) {
    // The page hears of the edit once, from the text area.
    event.stopPropagation();
    const { active, input } = this.view;
    if (!this.typed) this.model.remember(active);
    this.typed = this.engaged = true;
    this.view.anchor = active;
    this.model.put(active.row, active.column, [[input.value]]);
  }

  // Returns false to leave the key to the browser.
  #key(event) {
    const { view, model } = this;
    const { row, column } = view.active;
    const { key, shiftKey } = event;
    const command = event.ctrlKey || event.metaKey;
    const end = model.columns.length - 1;
    const move = (cell) => this.go(cell, shiftKey ? view.anchor : cell);
    if (event.altKey) return key === "ArrowDown" && view.picker.isConnected && this.#offerChoices();
    if (key in ARROWS && !(this.caret && ARROWS[key][1])) {
      const [down, across] = ARROWS[key].map((step) => (command ? step * view.last + step * end : step));
      return move({ row: row + down, column: column + across });
    }
    if ((key === "Home" || key === "End") && !this.caret) {
      const far = key === "End" ? Infinity : 0;
      return move({ row: command ? far : row, column: far });
    }
    if (key === "Enter") return this.go({ row: row + (shiftKey ? -1 : 1), column: this.home ?? column });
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
    if (letter === "z" || letter === "y") return this.go(letter === "y" || shiftKey ? model.redo() : model.undo());
    if (letter === "d") return this.#fillDown();
    if (letter === "a" && !this.caret) return this.go({ row: view.first, column: 0 }, { row: Infinity, column: end });
    return false;
  }

  #offerChoices() {
    this.view.picker.focus();
    this.view.picker.showPicker?.();
  }

  #tab(step) {
    const { active, first, last } = this.view;
    const width = this.model.columns.length;
    const next = active.row * width + active.column + step;
    if (!this.engaged || next < first * width || next >= (last + 1) * width) return (this.engaged = false);
    const home = this.home ?? active.column;
    this.go({ row: Math.floor(next / width), column: next % width });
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
    const cell = this.dragging && event.buttons === 1 && event.target !== this.view.input && this.view.locate(event.target);
    if (cell) this.go(cell, this.view.anchor);
  }

  #copy(event) {
    const { top, bottom, left, right, single } = this.view.range;
    if (single) return false;
    const rows = between(top, bottom).map((row) => between(left, right).map((column) => this.model.cell(row, column)));
    event.clipboardData.setData("text/plain", write(rows, "\t"));
    event.preventDefault();
    return true;
  }

  #paste(event) {
    const text = event.clipboardData.getData("text/plain");
    const { model, view, config } = this;
    const { top, left, single } = view.range;
    const headed = readHeaded(text, config, Math.min(2, config.columns.length));
    if (view.input.readOnly || !text || (!headed && single && !/[\t\n]/.test(text))) return;
    event.preventDefault();
    const block = headed?.rows ?? parse(text, text.includes("\t") ? "\t" : ";");
    const sameHeaders = headed?.columns.every(({ header }, column) => header === model.columns[column]?.header);
    if (headed && !(sameHeaders && top >= model.rows.length)) {
      const replaced = model.filled.length > 0;
      this.change(() => model.replace(headed), { row: 0, column: 0 });
      if (!headed.isTidy) this.reread(text);
      return this.say(`${config.words[replaced ? "replaced" : "pasted"]} ${block.length}`);
    }
    if (!headed && block.length === 1 && block[0].length === 1) return this.fill(block[0][0]);
    this.change(() => model.put(top, headed ? 0 : left, block), { row: top, column: left });
    this.say(`${config.words.pasted} ${block.length}`);
  }
}
