// Show a long table a page at a time.

const PAGE_ROWS = 1000;

export const spell = (count) => count.toLocaleString(document.documentElement.lang || undefined);

export class Pager {
  constructor(select, view) {
    Object.assign(this, { select, view, count: view.model.rows.length });
    for (let first = 0; first < this.count; first += PAGE_ROWS) {
      select.add(new Option(`${spell(first + 1)} – ${spell(Math.min(first + PAGE_ROWS, this.count))}`));
    }
    select.addEventListener("change", () => this.turn(0));
    this.turn(0);
  }

  turn(pages) {
    const { select, view } = this;
    const page = (select.selectedIndex = Math.max(0, Math.min(select.selectedIndex + pages, select.length - 1)));
    view.page = { first: page * PAGE_ROWS, last: Math.min((page + 1) * PAGE_ROWS, this.count) - 1 };
    view.refresh();
    view.holder.scrollTop = 0;
  }

  turnToRow(row) {
    this.turn(Math.floor(row / PAGE_ROWS) - this.select.selectedIndex);
  }
}
