// What every calculator's form gains from JavaScript. The form works without it.
/** @type {HTMLFormElement} */
const form = document.querySelector("#case-form");

function step({ target }) {
  const button = target.closest("[data-step]");
  if (!button) return;
  const input = button.parentElement.querySelector("input");
  input.value = Math.max(0, (parseInt(input.value, 10) || 0) + Number(button.dataset.step));
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

function holds(name, wanted) {
  /** @type {NodeListOf<HTMLInputElement>} */
  const inputs = form.querySelectorAll(`[name="${name}"]:enabled`);
  const given = [...inputs]
    .filter((input) => input.checked || !["radio", "checkbox"].includes(input.type))
    .map((input) => (input.type === "checkbox" ? "true" : input.value.trim()));
  const value = given[0] ?? "";
  return wanted.some((option) => (option === "*" ? value !== "" : String(option || "") === value));
}

// A field that is not asked for is disabled too, so that what it still holds is not sent.
function askOnlyWhatIsNeeded() {
  for (const field of form.querySelectorAll("[data-shown-when]")) {
    const needed = Object.entries(JSON.parse(field.dataset.shownWhen)).every(([name, wanted]) => holds(name, wanted));
    field.hidden = !needed;
    for (const input of field.querySelectorAll("[name]")) input.toggleAttribute("disabled", !needed);
  }
  for (const section of form.querySelectorAll("[data-section]")) {
    section.hidden = !section.querySelector(".field:not([hidden])");
  }
}

form.addEventListener("click", step);
form.addEventListener("input", askOnlyWhatIsNeeded);
form.addEventListener("change", askOnlyWhatIsNeeded);
askOnlyWhatIsNeeded();
document.querySelector("#error-list")?.focus();
