// Search the table: only the rows that match stay on show, with their matching cells marked.

import { titleOf } from "./headers.js";

// A table that fits without scrolling needs no search box.
const WORTH_SEARCHING = 10;
const COMPARISONS = { "<": (a, b) => a < b, "<=": (a, b) => a <= b, ">": (a, b) => a > b, ">=": (a, b) => a >= b };

const folded = (text) =>
  (/[^ -~]/.test(text) ? text.normalize("NFKD").replace(/\p{M}/gu, "") : text).toLowerCase().replaceAll(",", ".");

// Where there are several marks, as in 1.234,5, the last is the decimal one.
const figure = (text) =>
  text.trim()
    ? Number(
        text
          .replace("−", "-")
          .replace(/[.,](?=.*[.,])|[\s']/g, "")
          .replace(",", "."),
      )
    : NaN;

// A test of a cell's text: it contains the query, or is `=` to it, or is a number `<` or `>` it.
function matcher(query) {
  const [, sign, rest] = /^(=|[<>]=?|)\s*(.*)$/s.exec(query.trim());
  if (!rest) return null;
  const [wanted, limit] = [folded(rest), figure(rest)];
  if (sign in COMPARISONS) return (text) => COMPARISONS[sign](figure(text), limit);
  return sign ? (text) => folded(text.trim()) === wanted : (text) => folded(text).includes(wanted);
}

export class Finder {
  #columns = null;

  /**
   * @param {HTMLElement} field
   * @param {import("./view.js").View} view
   */
  constructor(field, view, { go, onFilter }) {
    const part = (name) => field.querySelector(`[data-part="${name}"]`);
    this.view = view;
    this.go = go;
    this.onFilter = onFilter;
    this.box = /** @type {HTMLInputElement} */ (part("search"));
    this.scope = /** @type {HTMLSelectElement} */ (part("scope"));
    this.faulty = part("faulty");
    for (const control of [this.box, this.scope]) {
      control.addEventListener("input", (event) => {
        // A search is no change to the form.
        event.stopPropagation();
        this.#apply();
      });
    }
    this.box.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      this.#visitFirst();
    });
    this.faulty.addEventListener("click", () => {
      this.faulty.setAttribute("aria-pressed", String(!this.#wantsFaulty));
      this.#apply();
    });
  }

  get #wantsFaulty() {
    return this.faulty.getAttribute("aria-pressed") === "true";
  }

  get isOn() {
    return Boolean(this.view.matches) || this.#wantsFaulty;
  }

  clear() {
    this.box.value = this.scope.value = "";
    this.faulty.setAttribute("aria-pressed", "false");
    this.view.matches = null;
    this.view.sight.filter(null);
  }

  // Offer only the controls that have something to do.
  update(count, hasErrors) {
    const { model, sight, words, element } = this.view;
    const isLong = count > WORTH_SEARCHING;
    this.box.hidden = element.hidden || !(isLong || this.box.value || document.activeElement === this.box);
    this.scope.hidden = this.box.hidden;
    this.faulty.hidden = element.hidden || !((isLong && hasErrors) || this.#wantsFaulty);
    const titles = sight.columns.map((column) => [titleOf(model.columns[column]) || words.unnamed, column]);
    if (String(titles) === this.#columns) return;
    this.#columns = String(titles);
    const { value, firstElementChild: anywhere } = this.scope;
    this.scope.replaceChildren(
      anywhere,
      ...titles.map(([title, column]) => new Option(title, column, false, String(column) === value)),
    );
  }

  #apply() {
    const { view } = this;
    const test = matcher(this.box.value);
    const only = this.scope.value ? Number(this.scope.value) : null;
    const wantsFaulty = this.#wantsFaulty;
    const matches = test && ((text, column) => (only === null || column === only) && test(text));
    view.matches = matches;
    const passes = ({ cells, errors }) =>
      (!matches || cells.some(matches)) && (!wantsFaulty || Object.keys(errors).length > 0);
    view.sight.filter(this.isOn ? passes : null);
    // When the search ends, the row that was found stays in sight, among its neighbours.
    if (this.isOn) view.showFrom(0);
    else view.showActive();
    this.onFilter();
  }

  #visitFirst() {
    const { model, sight, matches } = this.view;
    const row = matches ? sight.rows.find((index) => model.rows[index]?.cells.some(matches)) : undefined;
    if (row !== undefined) this.go({ row, column: model.rows[row].cells.findIndex(matches) });
  }
}
