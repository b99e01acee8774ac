// A table's headers and cells, with undo. Rows are never changed in place, so a past state is a list of references.
// A row is {cells, errors}; errors maps a column's position, or WHOLE_ROW, to a message.

import { isBlank, write } from "./delimited.js";

export const WHOLE_ROW = -1;
const HISTORY = 100;
const LEAST_ROWS = 3;

export class Model {
  columns = [];
  rows = [];
  past = [];
  future = [];

  constructor(onChange) {
    this.onChange = onChange;
  }

  cell(row, column) {
    return this.rows[row]?.cells[column] ?? "";
  }

  // The rows to show: there is always a blank one to type in.
  get height() {
    return Math.max(this.rows.length, this.rows.findLastIndex(({ cells }) => !isBlank(cells)) + 2, LEAST_ROWS);
  }

  get filled() {
    return this.rows.filter(({ cells }) => !isBlank(cells));
  }

  get text() {
    const rows = this.filled.map(({ cells }) => this.columns.map((_, column) => cells[column] ?? ""));
    return rows.length ? write([this.columns.map(({ header }) => header), ...rows], ";") : "";
  }

  load({ columns, rows }) {
    this.columns = columns;
    this.rows = rows.map((cells) => ({ cells, errors: {} }));
  }

  positionOf(name) {
    return this.columns.findIndex(({ spec }) => spec?.name === name);
  }

  mark(errors) {
    for (const { row, column, message } of errors) {
      const marks = this.rows[row - 1]?.errors;
      const position = this.positionOf(column);
      if (marks) marks[position] = [marks[position], message].filter(Boolean).join(" ");
    }
  }

  // The row that still bears an error's mark, or -1. Rows may have been added or deleted above it.
  rowOf({ row, column, message }) {
    const position = this.positionOf(column);
    const bears = (candidate) => candidate?.errors[position]?.includes(message);
    return bears(this.rows[row - 1]) ? row - 1 : this.rows.findIndex(bears);
  }

  // Open an undo step, which will return to the cell `at`.
  remember(at) {
    this.past = [...this.past.slice(1 - HISTORY), { columns: this.columns, rows: this.rows, at }];
    this.future = [];
  }

  replace(table) {
    this.load(table);
    this.onChange();
  }

  // Write a block of cells, adding the rows and columns that it needs.
  put(top, left, block) {
    const rows = [...this.rows];
    while (rows.length < top + block.length) rows.push({ cells: [], errors: {} });
    block.forEach((values, index) => {
      const row = { cells: [...rows[top + index].cells], errors: { ...rows[top + index].errors } };
      values.forEach((value, offset) => {
        const column = left + offset;
        if (value === (row.cells[column] ?? "")) return;
        while (column >= this.columns.length) this.columns = [...this.columns, { header: "" }];
        while (column > row.cells.length) row.cells.push("");
        row.cells[column] = value;
        delete row.errors[column];
        delete row.errors[WHOLE_ROW];
      });
      rows[top + index] = row;
    });
    this.rows = rows;
    this.onChange();
  }

  insertRow(at) {
    this.rows = [...this.rows.slice(0, at), { cells: [], errors: {} }, ...this.rows.slice(at)];
    this.onChange();
  }

  removeRows(top, bottom) {
    this.rows = this.rows.filter((_, row) => row < top || row > bottom);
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
    this.columns = state.columns;
    this.rows = state.rows;
    this.onChange();
    return state.at;
  }
}
