// A table's headers and cells, with undo. Rows are never changed in place, so a past state is a list of references.
// A row is {cells, errors, line}; errors maps a column's position, or WHOLE_ROW, to a message, and line caches its text.

import { isBlank, writeRow } from "./delimited.js";

export const WHOLE_ROW = -1;
// A longer table is packed in the form, and shown a page at a time.
export const LONG_ROWS = 5000;
const HISTORY = 100;
const LEAST_ROWS = 3;

// Shared by the rows that have no error, so that the few that have are quickly found.
const SOUND = Object.freeze({});

const rowWith = (cells, errors = SOUND) => ({ cells, errors, line: null });
const isFilled = ({ cells }) => !isBlank(cells);

export class Model {
  columns = [];
  rows = [];
  past = [];
  future = [];
  #counted = {};

  // `onChange` is told whether the whole table was replaced.
  constructor(onChange) {
    this.onChange = onChange;
  }

  cell(row, column) {
    return this.rows[row]?.cells[column] ?? "";
  }

  get lastFilled() {
    return this.rows.findLastIndex(isFilled);
  }

  // The rows to show: there is always a blank one to type in.
  get height() {
    return Math.max(this.rows.length, this.lastFilled + 2, LEAST_ROWS);
  }

  // How many rows hold anything.
  get count() {
    if (this.#counted.rows !== this.rows) this.#counted = { rows: this.rows, count: this.rows.filter(isFilled).length };
    return this.#counted.count;
  }

  get text() {
    const width = this.columns.length;
    const lines = this.rows.filter(isFilled).map((row) => {
      row.line ??= writeRow(row.cells, ";");
      return row.line + ";".repeat(width - row.cells.length);
    });
    return lines.length
      ? `${writeRow(
          this.columns.map(({ header }) => header),
          ";",
        )}\n${lines.join("\n")}\n`
      : "";
  }

  load({ columns, rows }) {
    this.columns = columns;
    this.rows = rows.map((cells) => rowWith(cells));
  }

  positionOf(name) {
    return this.columns.findIndex(({ spec }) => spec?.name === name);
  }

  mark(errors) {
    for (const { row, column, message } of errors) {
      const marked = this.rows[row - 1];
      const position = this.positionOf(column);
      if (marked)
        marked.errors = { ...marked.errors, [position]: [marked.errors[position], message].filter(Boolean).join(" ") };
    }
  }

  #bearing({ column, message }) {
    const position = this.positionOf(column);
    return (row) => row?.errors[position]?.includes(message);
  }

  // The row that still bears an error's mark, or -1. Rows may have been added or deleted above it.
  rowOf(error) {
    const bears = this.#bearing(error);
    return bears(this.rows[error.row - 1]) ? error.row - 1 : this.rows.findIndex(bears);
  }

  // Those of the errors whose mark some row still bears.
  standing(errors) {
    const marked = errors.length ? this.rows.filter((row) => row.errors !== SOUND) : [];
    return errors.filter((error) => marked.some(this.#bearing(error)));
  }

  // Open an undo step, which will return to the cell `at`.
  remember(at) {
    this.past = [...this.past.slice(1 - HISTORY), { columns: this.columns, rows: this.rows, at }];
    this.future = [];
  }

  replace(table) {
    this.load(table);
    this.onChange(true);
  }

  // Write a block of cells in the rows and columns with these indexes, adding those that it needs.
  put(rowIndexes, columnIndexes, block) {
    const rows = [...this.rows];
    block.forEach((values, index) => {
      const at = rowIndexes[index];
      while (rows.length <= at) rows.push(rowWith([]));
      const row = rowWith([...rows[at].cells], rows[at].errors === SOUND ? SOUND : { ...rows[at].errors });
      values.forEach((value, offset) => {
        const column = columnIndexes[offset];
        if (value === (row.cells[column] ?? "")) return;
        while (column >= this.columns.length) this.columns = [...this.columns, { header: "" }];
        while (column > row.cells.length) row.cells.push("");
        row.cells[column] = value;
        delete row.errors[column];
        delete row.errors[WHOLE_ROW];
      });
      rows[at] = row;
    });
    this.rows = rows;
    this.onChange();
  }

  insertRow(at) {
    this.rows = [...this.rows.slice(0, at), rowWith([]), ...this.rows.slice(at)];
    this.onChange();
  }

  removeRows(indexes) {
    const removed = new Set(indexes);
    this.rows = this.rows.filter((_, row) => !removed.has(row));
    this.onChange();
  }

  undo() {
    return this.#travel(this.past, this.future);
  }

  redo() {
    return this.#travel(this.future, this.past);
  }

  #travel(from, to) {
    const state = from.pop();
    if (!state) return null;
    to.push({ columns: this.columns, rows: this.rows, at: state.at });
    const isReplaced = this.columns[0] !== state.columns[0];
    this.columns = state.columns;
    this.rows = state.rows;
    this.onChange(isReplaced);
    return state.at;
  }
}
