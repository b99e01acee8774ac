// Turn the pages of a long table.

export const PAGE_ROWS = 1000;

export const spell = (count) => count.toLocaleString(document.documentElement.lang || undefined);

export class Pager {
  #count = 0;

  /**
   * @param {HTMLElement} element
   * @param {import("./view.js").View} view
   */
  constructor(element, view) {
    this.element = element;
    this.view = view;
    this.select = element.querySelector("select");
    const [previous, next] = element.querySelectorAll("button");
    previous.addEventListener("click", () => this.#turnTo(view.page - 1));
    next.addEventListener("click", () => this.#turnTo(view.page + 1));
    this.select.addEventListener("change", () => this.#turnTo(this.select.selectedIndex));
    // Turning a page is no change to the form.
    this.select.addEventListener("input", (event) => event.stopPropagation());
  }

  update() {
    const { element, select, view } = this;
    const count = view.sight.rows.length;
    element.hidden = !view.isPaged || view.element.hidden;
    if (element.hidden) return;
    if (count !== this.#count) {
      select.replaceChildren();
      for (let first = 0; first < count; first += PAGE_ROWS)
        select.add(new Option(`${spell(first + 1)} – ${spell(Math.min(first + PAGE_ROWS, count))}`));
    }
    this.#count = count;
    select.selectedIndex = view.page;
  }

  #turnTo(page) {
    if (page >= 0 && page < this.select.length) this.view.showFrom(page * PAGE_ROWS);
  }
}
