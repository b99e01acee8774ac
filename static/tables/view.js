// Draw the model with Tabulator, which lays out the columns and keeps only the visible rows in the page.
// The active cell holds a real input, so typing, pasting, phone keyboards and screen readers need nothing special.

import { WHOLE_ROW } from "./model.js";

const ROW_HEIGHT = 34;
const VISIBLE_ROWS = 11;
const CHARACTER_WIDTH = 8;
// How much wider than it needs a column may grow, on average.
const SLACK = 80;

const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
const tagged = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });

function heading(name, unit = "") {
  const element = document.createElement("span");
  element.append(tagged("b", name), " ", tagged("small", unit));
  return element;
}

export class View {
  active = { row: 0, column: 0 };
  // The other corner of the selection.
  anchor = this.active;
  // The rows on show, where the table is paged.
  page = null;
  #columns = null;
  #span = "";

  constructor(element, model, words, onSelect) {
    Object.assign(this, { element, model, words, onSelect });
    this.input = Object.assign(document.createElement("input"), { type: "text", autocomplete: "off", spellcheck: false });
    this.input.setAttribute("autocapitalize", "off");
    this.input.setAttribute("enterkeyhint", "enter");
    this.choices = Object.assign(document.createElement("datalist"), { id: `${element.parentElement.id}_choices` });
    element.after(this.choices);
    // The input suggests only the choices that fit its text; this list, at its side, has them all.
    this.picker = Object.assign(document.createElement("select"), { tabIndex: -1 });
  }

  async build() {
    this.table = new Tabulator(this.element, {
      height: 4 * ROW_HEIGHT,
      rowHeight: ROW_HEIGHT,
      layout: "fitColumns",
      keybindings: false,
      autoResize: false,
      columnDefaults: { headerSort: false, headerWordWrap: true, resizable: false },
      rowFormatter: (row) => this.#paintRow(row.getElement(), row.getData().id),
    });
    await new Promise((resolve) => this.table.on("tableBuilt", resolve));
    this.holder = this.element.querySelector(".tabulator-tableholder");
    // Tabulator nests its row groups, which ARIA does not allow.
    for (const inner of this.element.querySelectorAll(".tabulator-header-contents, .tabulator-table")) inner.removeAttribute("role");
    this.holder.setAttribute("role", "rowgroup");
    this.element.setAttribute("aria-multiselectable", "true");
    // The grid is one tab stop: the input, or the scrolling area when the input's row is out of sight.
    this.table.on("scrollVertical", () => requestAnimationFrame(() => this.#paint()));
    this.table.on("renderComplete", () => this.#paint());
    this.holder.addEventListener("focus", () => this.holder.matches(":focus-visible") && this.select(this.active));
  }

  get first() {
    return this.page?.first ?? 0;
  }

  get last() {
    return this.page?.last ?? this.model.height - 1;
  }

  get range() {
    const [top, bottom] = [this.active.row, this.anchor.row].sort((a, b) => a - b);
    const [left, right] = [this.active.column, this.anchor.column].sort((a, b) => a - b);
    return { top, bottom, left, right, single: top === bottom && left === right };
  }

  // The cell that holds an element. The row's number is column WHOLE_ROW.
  locate(element) {
    const cell = element.closest(".tabulator-cell");
    return cell && { row: Number(cell.parentElement.dataset.row), column: Number(cell.dataset.column) };
  }

  // Bring the page up to date with the model.
  refresh() {
    if (this.element.hidden) return;
    const hadFocus = document.activeElement === this.input;
    const caret = [this.input.selectionStart, this.input.selectionEnd];
    this.active = this.#inside(this.active);
    this.anchor = this.#inside(this.anchor);
    const span = `${this.first}-${this.last}`;
    if (this.#columns !== this.model.columns) this.#setColumns();
    else if (span === this.#span) return this.#paint();
    this.#span = span;
    const count = this.last - this.first + 1;
    const { scrollLeft, scrollTop } = this.holder;
    this.element.setAttribute("aria-rowcount", this.model.height + 1);
    this.table.setData(Array.from({ length: count }, (_, index) => ({ id: this.first + index })));
    const frame = this.element.offsetHeight - this.holder.clientHeight;
    this.table.setHeight(Math.min(count, VISIBLE_ROWS) * ROW_HEIGHT + frame);
    this.#scrollTo(scrollLeft, scrollTop);
    if (hadFocus) {
      this.#reveal();
      this.input.focus({ preventScroll: true });
      this.input.setSelectionRange(...caret);
    }
  }

  // Lay out again after the grid has been hidden.
  redraw() {
    this.#columns = null;
    this.refresh();
  }

  // Make a cell active and focus it. The selection reaches to `anchor`.
  select(cell, anchor = cell) {
    this.active = this.#inside(cell);
    this.anchor = this.#inside(anchor);
    this.#reveal();
    this.input.focus({ preventScroll: true });
    this.input.select();
    this.input.scrollIntoView({ block: "nearest" });
    this.onSelect();
  }

  #inside({ row, column }) {
    return { row: clamp(row, this.first, this.last), column: clamp(column, 0, this.model.columns.length - 1) };
  }

  #scrollTo(left, top) {
    this.holder.scrollTo(left, top);
    // Tabulator would draw the rows only on the next frame, and keys typed before then would be lost.
    this.holder.dispatchEvent(new Event("scroll"));
    this.#paint();
  }

  #reveal() {
    const { holder } = this;
    const top = (this.active.row - this.first) * ROW_HEIGHT;
    const [numbers, ...headers] = this.element.querySelectorAll(".tabulator-col");
    const header = headers[this.active.column];
    const { offsetLeft, offsetWidth } = header;
    const isFrozen = ({ classList }) => classList.contains("tabulator-frozen");
    const covered = numbers.offsetWidth + (isFrozen(headers[0]) ? headers[0].offsetWidth : 0);
    this.#scrollTo(
      isFrozen(header) ? 0 : Math.min(Math.max(holder.scrollLeft, offsetLeft + offsetWidth - holder.clientWidth), offsetLeft - covered),
      clamp(holder.scrollTop, top + ROW_HEIGHT - holder.clientHeight, top),
    );
  }

  #setColumns() {
    const { columns, rows } = this.model;
    this.#columns = columns;
    const definitions = columns.map(({ header, spec }, column) => {
      const [, name, unit = ""] = /^(.*?)(?: (\(.*\)))?$/s.exec(header || this.words.unnamed);
      // Bold headers are a little wider than cells, and may take two lines.
      const words = [...name.split(" ").map((word) => word.length + (spec?.required ? 2.5 : 1)), name.length / 1.7, unit.length];
      const cells = rows.slice(0, 200).map(({ cells }) => cells[column]?.length ?? 0);
      const width = Math.round(clamp(Math.max(...words, ...cells, ...(spec?.choices ?? []).map(({ length }) => length)), 6, 26) * CHARACTER_WIDTH) + (spec?.choices ? 42 : 18);
      return {
        titleFormatter: () => heading(name, unit),
        minWidth: width,
        widthGrow: width / 50,
        // Where there is room, a row's name stays in sight.
        frozen: column === 0 && this.element.parentElement.offsetWidth > 4 * width + 200,
        cssClass: [spec?.numeric && "is-number", spec?.required && "is-required", !spec && "is-other"].filter(Boolean).join(" "),
      };
    });
    const width = Math.max(String(rows.length).length, 4) * CHARACTER_WIDTH + 18;
    // A few columns spread over a wide page would be hard to follow along a row.
    this.element.style.maxWidth = `${definitions.reduce((sum, { minWidth }) => sum + minWidth + SLACK, width)}px`;
    this.table.setColumns([{ titleFormatter: () => heading(this.words.row), width, frozen: true, cssClass: "is-index" }, ...definitions]);
    for (const header of this.element.querySelectorAll(".tabulator-col")) header.removeAttribute("aria-sort");
  }

  #paint() {
    if (!this.holder) return;
    for (const row of this.holder.querySelectorAll(".tabulator-row")) this.#paintRow(row, Number(row.dataset.row));
    this.holder.tabIndex = this.input.isConnected ? -1 : 0;
  }

  #paintRow(element, row) {
    const { top, bottom, left, right } = this.range;
    const errors = this.model.rows[row]?.errors ?? {};
    element.dataset.row = row;
    element.setAttribute("aria-rowindex", row + 2);
    element.querySelectorAll(".tabulator-cell").forEach((cell, position) => {
      const column = position - 1;
      cell.dataset.column = column;
      cell.title = errors[column] ?? "";
      cell.classList.toggle("has-error", column in errors);
      if (column === WHOLE_ROW) {
        cell.setAttribute("role", "rowheader");
        cell.classList.toggle("row-has-error", Object.keys(errors).length > 0);
        cell.textContent = row + 1;
        return;
      }
      cell.setAttribute("aria-selected", row >= top && row <= bottom && column >= left && column <= right);
      if (row === this.active.row && column === this.active.column) this.#placeInput(cell, errors);
      else if (cell.firstElementChild || cell.textContent !== this.model.cell(row, column)) cell.textContent = this.model.cell(row, column);
    });
  }

  #placeInput(cell, errors) {
    const { input, picker } = this;
    const { row, column } = this.active;
    const { header, spec } = this.model.columns[column] ?? {};
    if (input.value !== this.model.cell(row, column)) input.value = this.model.cell(row, column);
    input.setAttribute("aria-label", `${header || this.words.unnamed}, ${this.words.row} ${row + 1}`);
    input.setAttribute("aria-invalid", column in errors || WHOLE_ROW in errors);
    if (input.parentElement !== cell) {
      const options = () => (spec?.choices ?? []).map((choice) => new Option(choice));
      input.inputMode = spec?.keypad ?? "text";
      input.placeholder = spec?.default ?? "";
      this.choices.replaceChildren(...options());
      picker.replaceChildren(new Option(), ...options());
      if (spec?.choices) input.setAttribute("list", this.choices.id);
      else input.removeAttribute("list");
      cell.replaceChildren(input, ...(spec?.choices && !input.readOnly ? [picker] : []));
    }
    picker.setAttribute("aria-label", input.getAttribute("aria-label"));
    picker.value = input.value;
  }
}
