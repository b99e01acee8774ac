// A form's contents as [name, value] pairs, and back.
import { showPictures } from "./pictures.js";

const isKept = (control) =>
  control.name &&
  !["file", "password", "submit", "button"].includes(control.type) &&
  (control.type !== "hidden" || "draft" in control.dataset);
const isTick = (control) => ["checkbox", "radio"].includes(control.type);

// Fields that the form hides are read too: they come back when the user changes their mind.
export function readEntries(form) {
  const controls = [...form.elements].filter((control) => isKept(control) && (control.checked || !isTick(control)));
  return controls.map((control) => [control.name, control.value]);
}

// A value that is put back must be seen. A fold with `data-opens-for` opens only for the fields that it lists.
function unfold(control) {
  const fold = control.closest("details");
  if (fold && (fold.dataset.opensFor?.split(" ").includes(control.name) ?? true)) fold.open = true;
}

// With `only`, the other fields are left as they are.
export function writeEntries(form, entries, only) {
  const given = (name) =>
    entries.filter(([key, value]) => key === name && typeof value === "string").map(([, value]) => value);
  const isWanted = (name) => !only || only.includes(name);
  const controls = [...form.elements].filter((control) => isKept(control) && !control.closest("[data-pictures]"));
  for (const name of new Set(controls.map((control) => control.name).filter(isWanted))) {
    const values = given(name);
    controls
      .filter((control) => control.name === name)
      .forEach((control, at) => {
        const [property, value] = isTick(control) ? ["checked", values.includes(control.value)] : ["value", values[at]];
        if (value === undefined || control[property] === value) return;
        control[property] = value;
        control.dispatchEvent(new Event("change", { bubbles: true }));
        if (value) unfold(control);
      });
  }
  for (const field of form.querySelectorAll("[data-pictures]")) {
    if (isWanted(field.dataset.pictures)) showPictures(field, given(field.dataset.pictures));
  }
}
