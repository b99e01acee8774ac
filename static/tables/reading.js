// The panel in which the server says what it took each column for, and the user corrects it.

const panelOf = (field) => field.querySelector('[data-part="reading"]');
const headersOf = ({ columns }) =>
  columns
    .map(({ header }) => header)
    .filter(Boolean)
    .join("\n");

export class Reading {
  #headers = null;
  #place = document.createComment("");

  // `onChoice` is given the control that was changed.
  constructor(field, onChoice) {
    const panel = panelOf(field);
    this.panel = panel;
    if (!panel) return;
    panel.before(this.#place);
    for (const button of panel.querySelectorAll("button[data-settle]")) button.hidden = false;
    panel.addEventListener("change", ({ target }) => onChoice(target));
    panel.addEventListener("click", (event) => {
      const button = event.target.closest("button[data-settle]");
      const select = button && document.getElementById(button.dataset.settle);
      if (!(select instanceof HTMLSelectElement)) return;
      event.preventDefault();
      select.value = button.value;
      onChoice(select);
    });
  }

  // The panel speaks of these columns.
  describes(model) {
    this.#headers = headersOf(model);
  }

  // Under other headers, as after a paste or an undo, its choices must be neither seen nor posted.
  follow(model) {
    if (!this.panel) return;
    if (headersOf(model) !== this.#headers) this.panel.remove();
    else if (!this.panel.isConnected) this.#place.after(this.panel);
  }

  // Focus the counterpart of a control of the panel that this one replaced. False if there is nowhere to go.
  focusLike(old) {
    if (!this.panel) return false;
    const control = old.id ? this.panel.querySelector(`#${CSS.escape(old.id)}`) : null;
    if (control && !old.closest("details:not([open])")) {
      const closed = () => control.closest("details:not([open])");
      for (let fold = closed(); fold; fold = closed()) fold.open = true;
    }
    control?.focus();
    if (document.activeElement !== control) this.panel.querySelector("summary")?.focus();
    return this.panel.contains(document.activeElement);
  }
}
