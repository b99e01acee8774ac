// Which of the model's rows and columns are on show. A cell is always named by its place in the model, so moving,
// selecting and pasting ask here which cells lie next to it.

import { isBlank } from "./delimited.js";

export const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

// Where `index` stands in an ascending list, or else the next one up, or else the last.
function position(list, index) {
  let [low, high] = [0, list.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[middle] < index) low = middle + 1;
    else high = middle;
  }
  return low;
}

const moved = (list, index, steps) => list[clamp(position(list, index) + steps, 0, list.length - 1)];
const within = (list, first, last) => list.slice(position(list, first), position(list, last) + 1);

// `count` indexes of the list from `first`, going on from `end` when they run out.
function following(list, first, count, end) {
  const found = list.slice(position(list, first)).slice(0, count);
  for (let next = end; found.length < count; next++) found.push(next);
  return found;
}

export class Sight {
  rows = [];
  columns = [];
  showsAll = false;
  // How many columns are hidden unless all are asked for.
  spare = 0;
  // Rows that a search left out. An edit makes a new row, so none vanishes while it is typed in.
  #leftOut = new Set();
  // Names of the columns that have been needed. They stay when their last cell is cleared.
  #needed = new Set();

  /** @param {import("./model.js").Model} model */
  constructor(model) {
    this.model = model;
  }

  update() {
    const { rows, columns, height } = this.model;
    this.rows = [];
    for (let row = 0; row < height; row++) if (!this.#leftOut.has(rows[row])) this.rows.push(row);
    const wanted = columns.map((column, index) => this.#isWanted(column, index));
    this.spare = wanted.filter((isWanted) => !isWanted).length;
    this.columns = [...columns.keys()].filter(
      (index) => wanted[index] || this.showsAll || this.spare === columns.length,
    );
  }

  #isWanted({ spec, origin }, index) {
    if (!spec || spec.required || spec.usual !== false || origin !== undefined || this.#needed.has(spec.name))
      return true;
    const isUsed = this.model.rows.some(({ cells }) => cells[index]);
    if (isUsed && !this.showsAll) this.#needed.add(spec.name);
    return isUsed;
  }

  // Hide again the optional columns that are now empty, except for those named.
  resetColumns(needed = []) {
    this.#needed = new Set(needed);
  }

  // Show the rows that pass a test, or with none all of them. Blank rows stay, to be typed in.
  filter(passes) {
    this.#leftOut = new Set(passes ? this.model.rows.filter((row) => !isBlank(row.cells) && !passes(row)) : []);
  }

  include({ row, column }) {
    this.#leftOut.delete(this.model.rows[row]);
    if (!this.columns.includes(column)) this.#needed.add(this.model.columns[column]?.spec?.name);
  }

  positionOf({ row, column }) {
    return { row: position(this.rows, row), column: position(this.columns, column) };
  }

  // The cell so many rows and columns away, stopping at the edges. With no steps, the nearest one on show.
  step({ row, column }, down = 0, across = 0) {
    return { row: moved(this.rows, row, down), column: moved(this.columns, column, across) };
  }

  inside({ top, bottom, left, right }) {
    return { rows: within(this.rows, top, bottom), columns: within(this.columns, left, right) };
  }

  // The rows and columns that a block covers from a corner. Past the edges they are new ones, never hidden ones.
  landing({ top, left }, height, width) {
    const { model } = this;
    return {
      rows: following(this.rows, top, height, model.height),
      columns: following(this.columns, left, width, model.columns.length),
    };
  }
}
