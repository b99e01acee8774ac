// Ask for the old pump's efficiency as soon as a pump is chosen for which the regulation has no constant.
/** @type {HTMLFormElement} */
const form = document.querySelector("#case-form");
const uncovered = form.querySelector("[data-uncovered]").dataset.uncovered.split(" ");
const { pump_type: type, poles, old_pump_efficiency_pct: efficiency } = form.elements;

function askIfUncovered() {
  if (uncovered.includes(`${type.value}/${poles.value}`)) efficiency.closest("details").open = true;
}

type.addEventListener("change", askIfUncovered);
poles.addEventListener("change", askIfUncovered);
askIfUncovered();
