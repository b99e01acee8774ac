// Copy, cut and paste. What is pasted is cells, more rows under the same headers, or a whole table.

import { isBlank, parse, write } from "./delimited.js";
import { columnsUnder, looksHeaded, readHeaded } from "./headers.js";
import { spell } from "./pager.js";

export class Clipboard {
  // `reread` has the server read a text. It is told whether the header is only a guess.
  /** @param {import("./editing.js").Editing} editing */
  constructor(editing, config, { say, reread }) {
    const { view, model } = editing;
    this.editing = editing;
    this.view = view;
    this.model = model;
    this.config = config;
    this.say = say;
    this.reread = reread;
    view.input.addEventListener("paste", (event) => this.#paste(event));
    view.input.addEventListener("copy", (event) => this.#copy(event));
    view.input.addEventListener("cut", (event) => this.#copy(event) && editing.fill(""));
  }

  #copy(event) {
    if (this.view.range.single) return false;
    const { rows, columns } = this.view.selection;
    event.clipboardData.setData(
      "text/plain",
      write(
        rows.map((row) => columns.map((column) => this.model.cell(row, column))),
        "\t",
      ),
    );
    event.preventDefault();
    return true;
  }

  #paste(event) {
    const text = event.clipboardData.getData("text/plain");
    const { model, view, config } = this;
    const { top, left, single } = view.range;
    const headed = readHeaded(text, config, Math.min(2, config.columns.length));
    if (!text || (!headed && single && !/[\t\n]/.test(text))) return;
    event.preventDefault();
    const block = parse(text, headed?.separator ?? (text.includes("\t") ? "\t" : ";"));
    const isEmpty = model.count === 0;
    const under = !isEmpty && top > model.lastFilled && block.length > 1 && columnsUnder(block, model.columns);
    if (under)
      return this.#put(
        block.slice(1).filter((cells) => !isBlank(cells)),
        under,
      );
    if (headed) return this.#replace(headed, text, isEmpty);
    if (block.length === 1 && block[0].length === 1) return this.editing.fill(block[0][0]);
    this.#put(block);
    if (isEmpty && top === 0 && left === view.sight.columns[0] && looksHeaded(text)) this.reread(text, true);
  }

  #put(block, under) {
    const { range, sight } = this.view;
    const width = block.reduce((widest, { length }) => Math.max(widest, length), 0);
    const { rows, columns } = sight.landing(range, block.length, width);
    this.editing.change(() => this.model.put(rows, under ?? columns, block), { row: range.top, column: range.left });
    this.say(`${this.config.words.pasted} ${spell(block.length)}`);
  }

  #replace(table, text, wasEmpty) {
    this.editing.change(() => this.model.replace(table), { row: 0, column: 0 });
    if (!table.isTidy) this.reread(text, false);
    this.say(`${this.config.words[wasEmpty ? "pasted" : "replaced"]} ${spell(table.rows.length)}`);
  }
}
