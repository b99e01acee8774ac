// Draw the model with Tabulator, which lays out the columns and keeps only the visible rows in the page.
// The active cell holds a real input, so typing, pasting, phone keyboards and screen readers need nothing special.

import { splitUnit, titleOf } from "./headers.js";
import { LONG_ROWS, WHOLE_ROW } from "./model.js";
import { PAGE_ROWS } from "./pager.js";
import { clamp } from "./sight.js";

const ROW_HEIGHT = 34;
const VISIBLE_ROWS = 11;
const CHARACTER_WIDTH = 8;
// How much wider than it needs a column may grow, on average.
const SLACK = 80;

const tagged = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });

// `origin` is the user's own header for the column.
function heading(name, unit = "", origin = "") {
  const element = document.createElement("span");
  element.append(tagged("b", name), " ", tagged("small", unit));
  if (origin) element.append(" ", Object.assign(tagged("small", origin), { className: "origin", title: origin }));
  return element;
}

export class View {
  active = { row: 0, column: 0 };
  // The other corner of the selection.
  anchor = this.active;
  // A test of a cell's text and column, while the table is searched.
  matches = null;
  // The page that is drawn. It is always the active cell's.
  page = 0;
  #columns = null;
  #shown = "";
  #span = "";

  /**
   * @param {HTMLElement} element
   * @param {import("./sight.js").Sight} sight
   */
  constructor(element, sight, words, { onSelect, onDraw }) {
    this.element = element;
    this.sight = sight;
    this.model = sight.model;
    this.words = words;
    this.onSelect = onSelect;
    this.onDraw = onDraw;
    this.input = Object.assign(document.createElement("input"), {
      type: "text",
      autocomplete: "off",
      spellcheck: false,
    });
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
    for (const inner of this.element.querySelectorAll(".tabulator-header-contents, .tabulator-table"))
      inner.removeAttribute("role");
    this.holder.setAttribute("role", "rowgroup");
    this.element.setAttribute("aria-multiselectable", "true");
    // The grid is one tab stop: the input, or the scrolling area when the input's row is out of sight.
    this.table.on("scrollVertical", () => requestAnimationFrame(() => this.#paint()));
    this.table.on("scrollHorizontal", () => this.#shadeEdge());
    this.table.on("renderComplete", () => this.#paint());
    this.holder.addEventListener("focus", () => this.holder.matches(":focus-visible") && this.select(this.active));
  }

  get isPaged() {
    return this.sight.rows.length > LONG_ROWS + 1;
  }

  // The position, among the rows on show, of the first that is drawn.
  get #first() {
    return this.page * PAGE_ROWS;
  }

  get range() {
    const [top, bottom] = [this.active.row, this.anchor.row].sort((a, b) => a - b);
    const [left, right] = [this.active.column, this.anchor.column].sort((a, b) => a - b);
    return { top, bottom, left, right, single: top === bottom && left === right };
  }

  // The indexes of the selected rows and columns, without the hidden ones between them.
  get selection() {
    return this.sight.inside(this.range);
  }

  // The cell that holds an element. The row's number is column WHOLE_ROW.
  locate(element) {
    const cell = element.closest(".tabulator-cell");
    return cell && { row: Number(cell.parentElement.dataset.row), column: Number(cell.dataset.column) };
  }

  // Bring the page up to date with the model.
  refresh() {
    if (this.element.hidden) return;
    this.sight.update();
    this.#draw();
  }

  #draw() {
    const { sight } = this;
    const hadFocus = document.activeElement === this.input;
    const { selectionStart, selectionEnd } = this.input;
    this.active = sight.step(this.active);
    this.anchor = sight.step(this.anchor);
    this.page = this.isPaged ? Math.floor(sight.positionOf(this.active).row / PAGE_ROWS) : 0;
    const count = this.isPaged ? Math.min(PAGE_ROWS, sight.rows.length - this.#first) : sight.rows.length;
    const span = `${this.page}-${count}`;
    this.element.setAttribute("aria-rowcount", String(sight.rows.length + 1));
    this.onDraw();
    if (this.#columns !== this.model.columns || this.#shown !== String(sight.columns)) this.#setColumns();
    else if (span === this.#span) return this.#paint();
    this.#span = span;
    const { scrollLeft, scrollTop } = this.holder;
    this.table.setData(Array.from({ length: count }, (_, id) => ({ id })));
    const frame = this.element.offsetHeight - this.holder.clientHeight;
    this.table.setHeight(Math.min(count, VISIBLE_ROWS) * ROW_HEIGHT + frame);
    this.#scrollTo(scrollLeft, scrollTop);
    this.#shadeEdge();
    if (hadFocus) {
      this.#reveal();
      this.input.focus({ preventScroll: true });
      this.input.setSelectionRange(selectionStart, selectionEnd);
    }
  }

  // Lay out again after the grid has been hidden.
  redraw() {
    this.#columns = null;
    this.refresh();
  }

  // Make a cell active and focus it. The selection reaches to `anchor`.
  select(cell, anchor = cell) {
    Object.assign(this, { active: cell, anchor });
    this.#draw();
    this.#reveal();
    this.input.focus({ preventScroll: true });
    this.input.select();
    this.input.scrollIntoView({ block: "nearest" });
    this.onSelect();
  }

  // Put a cell on show, if its row was left out or its column hidden.
  include(cell) {
    this.sight.include(cell);
    this.refresh();
  }

  // Scroll to the row at a position among those on show, and make it the active one. The focus stays where it is.
  showFrom(position) {
    this.sight.update();
    this.active = this.anchor = { row: this.sight.rows[position], column: this.active.column };
    this.showActive();
  }

  showActive() {
    this.anchor = this.active;
    this.refresh();
    this.#reveal();
  }

  showColumn(column) {
    this.#scrollTo(this.#leftFor(column), this.holder.scrollTop);
  }

  #scrollTo(left, top) {
    this.holder.scrollTo(left, top);
    // Tabulator would draw the rows only on the next frame, and keys typed before then would be lost.
    this.holder.dispatchEvent(new Event("scroll"));
    this.#paint();
  }

  #reveal() {
    const { scrollTop, clientHeight } = this.holder;
    const top = (this.sight.positionOf(this.active).row - this.#first) * ROW_HEIGHT;
    this.#scrollTo(this.#leftFor(this.active.column), clamp(scrollTop, top + ROW_HEIGHT - clientHeight, top));
  }

  // The nearest sideways scroll that has a column in sight.
  #leftFor(column) {
    const { scrollLeft, clientWidth } = this.holder;
    const [numbers, ...headers] = this.element.querySelectorAll(".tabulator-col");
    const header = headers[this.sight.columns.indexOf(column)];
    const { offsetLeft, offsetWidth } = header;
    const isFrozen = ({ classList }) => classList.contains("tabulator-frozen");
    const covered = numbers.offsetWidth + (isFrozen(headers[0]) ? headers[0].offsetWidth : 0);
    return isFrozen(header)
      ? 0
      : Math.min(Math.max(scrollLeft, offsetLeft + offsetWidth - clientWidth), offsetLeft - covered);
  }

  #setColumns() {
    const { columns, rows } = this.model;
    this.#columns = columns;
    this.#shown = String(this.sight.columns);
    const definitions = this.sight.columns.map((column, position) => {
      const { spec, target, isUnsettled } = columns[column];
      const [name, unit] = splitUnit(titleOf(columns[column]) || this.words.unnamed);
      const origin = target ? columns[column].origin : "";
      // Bold headers are a little wider than cells, and may take two lines.
      const words = [
        ...name.split(" ").map((word) => word.length + (spec?.required ? 2.5 : 1)),
        name.length / 1.7,
        unit.length,
        Math.min(origin.length + 3, 14),
      ];
      const cells = rows.slice(0, 200).map(({ cells }) => cells[column]?.length ?? 0);
      const width =
        Math.round(
          clamp(Math.max(...words, ...cells, ...(spec?.choices ?? []).map(({ length }) => length)), 6, 26) *
            CHARACTER_WIDTH,
        ) + (spec?.choices ? 42 : 18);
      return {
        titleFormatter: () => {
          const title = heading(name, unit, origin);
          if (isUnsettled)
            title.append(" ", Object.assign(tagged("span", this.words.unsettled), { className: "unseen" }));
          return title;
        },
        minWidth: width,
        widthGrow: width / 50,
        // Where there is room, a row's name stays in sight.
        frozen: position === 0 && this.element.parentElement.offsetWidth > 4 * width + 200,
        cssClass: [
          spec?.numeric && "is-number",
          spec?.required && "is-required",
          !spec && !target && "is-other",
          isUnsettled && "is-unsettled",
        ]
          .filter(Boolean)
          .join(" "),
      };
    });
    const width = Math.max(String(rows.length).length, 4) * CHARACTER_WIDTH + 18;
    // A few columns spread over a wide page would be hard to follow along a row.
    this.element.style.maxWidth = `${definitions.reduce((sum, { minWidth }) => sum + minWidth + SLACK, width)}px`;
    this.table.setColumns([
      { titleFormatter: () => heading(this.words.row), width, frozen: true, cssClass: "is-index" },
      ...definitions,
    ]);
    for (const header of this.element.querySelectorAll(".tabulator-col")) header.removeAttribute("aria-sort");
  }

  #paint() {
    if (!this.holder) return;
    for (const row of this.holder.querySelectorAll(".tabulator-row")) this.#paintRow(row, Number(row.dataset.index));
    this.holder.tabIndex = this.input.isConnected ? -1 : 0;
  }

  #shadeEdge() {
    const { scrollLeft, scrollWidth, clientWidth } = this.holder;
    this.element.classList.toggle("has-more", scrollLeft + clientWidth < scrollWidth - 4);
  }

  // `index` counts the rows that are drawn.
  #paintRow(element, index) {
    const { top, bottom, left, right } = this.range;
    const row = this.sight.rows[this.#first + index];
    element.dataset.index = index;
    if (row === undefined) return;
    const errors = this.model.rows[row]?.errors ?? {};
    element.dataset.row = row;
    element.setAttribute("aria-rowindex", this.#first + index + 2);
    element.querySelectorAll(".tabulator-cell").forEach((cell, position) => {
      const column = position ? this.sight.columns[position - 1] : WHOLE_ROW;
      cell.dataset.column = column;
      cell.title = errors[column] ?? "";
      cell.classList.toggle("has-error", column in errors);
      if (column === WHOLE_ROW) {
        cell.setAttribute("role", "rowheader");
        cell.classList.toggle("row-has-error", Object.keys(errors).length > 0);
        cell.textContent = row + 1;
        return;
      }
      cell.classList.toggle("is-found", Boolean(this.matches?.(this.model.cell(row, column), column)));
      cell.setAttribute("aria-selected", row >= top && row <= bottom && column >= left && column <= right);
      if (row === this.active.row && column === this.active.column) this.#placeInput(cell, errors);
      else if (cell.firstElementChild || cell.textContent !== this.model.cell(row, column))
        cell.textContent = this.model.cell(row, column);
    });
  }

  #placeInput(cell, errors) {
    const { input, picker } = this;
    const { row, column } = this.active;
    const { spec } = this.model.columns[column];
    if (input.value !== this.model.cell(row, column)) input.value = this.model.cell(row, column);
    input.setAttribute(
      "aria-label",
      `${titleOf(this.model.columns[column]) || this.words.unnamed}, ${this.words.row} ${row + 1}`,
    );
    input.setAttribute("aria-invalid", String(column in errors || WHOLE_ROW in errors));
    if (input.parentElement !== cell) {
      const options = () => (spec?.choices ?? []).map((choice) => new Option(choice));
      input.inputMode = spec?.keypad ?? "text";
      input.placeholder = spec?.default ?? "";
      this.choices.replaceChildren(...options());
      picker.replaceChildren(new Option(), ...options());
      if (spec?.choices) input.setAttribute("list", this.choices.id);
      else input.removeAttribute("list");
      cell.replaceChildren(input, ...(spec?.choices ? [picker] : []));
    }
    picker.setAttribute("aria-label", input.getAttribute("aria-label"));
    picker.value = input.value;
  }
}
