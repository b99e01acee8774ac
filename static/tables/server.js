// Have the server read a file or an untidy paste at once, so that it can be looked over and mended before calculating.

// The field as the server draws it with the file chosen in it, or with the `pasted` text. Null if it cannot be asked.
export async function askServer(field, area, pasted) {
  const body = new FormData();
  for (const [name, value] of new FormData(area.form)) {
    if (name === "csrfmiddlewaretoken" || name === area.name || name.startsWith(`${area.name}-`)) body.append(name, value);
  }
  if (pasted) body.set(area.name, pasted);
  body.append("action", "table");
  body.append("table", area.name);
  try {
    // A form's `action` property is hidden by a button of that name.
    const response = await fetch(area.form.getAttribute("action") ?? "", { method: "POST", body, redirect: "error" });
    if (!response.ok) return null;
    return new DOMParser().parseFromString(await response.text(), "text/html").getElementById(field.id);
  } catch {
    return null;
  }
}

// A file dropped on the field is chosen, as if in its input.
export function acceptDrops(field, input) {
  const holdsFile = (event) => event.dataTransfer.types.includes("Files");
  field.addEventListener("dragover", (event) => {
    if (!holdsFile(event)) return;
    event.preventDefault();
    field.classList.add("is-target");
  });
  field.addEventListener("dragleave", () => field.classList.remove("is-target"));
  field.addEventListener("drop", (event) => {
    if (!holdsFile(event)) return;
    event.preventDefault();
    field.classList.remove("is-target");
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("change", { bubbles: true }));
  });
}
