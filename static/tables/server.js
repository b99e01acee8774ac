// Have the server read a file or an untidy paste at once, so that it can be looked over and mended before calculating.

export const configOf = (field) =>
  JSON.parse(field.querySelector(":scope > script[type='application/json']").textContent);

// The field as the server draws it with the file chosen in it, or with the `pasted` text. Null if it cannot be asked.
// The rest of the form goes too, without its files: reading one table looks at the others.
export async function askServer(field, area, pasted) {
  const body = new FormData();
  for (const [name, value] of new FormData(area.form)) {
    if (typeof value === "string" ? name !== "action" : name === `${area.name}-file`) body.append(name, value);
  }
  if (pasted) {
    body.set(area.name, pasted);
    body.delete(`${area.name}-file`);
  }
  body.set("action", "table");
  body.set("table", area.name);
  try {
    // A form's `action` property is hidden by a button of that name.
    const response = await fetch(area.form.getAttribute("action") ?? "", { method: "POST", body, redirect: "error" });
    if (!response.ok) return null;
    return new DOMParser().parseFromString(await response.text(), "text/html").getElementById(field.id);
  } catch {
    return null;
  }
}

// The server's reason, if its field has an error and no rows. Text that it could not read comes back as it was sent.
export function foundNoTable(field, pasted) {
  const bare = (text) => text.replace(/[\s\p{Cc}]+/gu, " ").trim();
  const text = field.querySelector("textarea").value.trim();
  const hasRows =
    field.querySelector('[data-part="packed"]').value || (text.includes("\n") && bare(text) !== bare(pasted));
  return hasRows ? undefined : configOf(field).errors.find(({ row }) => !row)?.message;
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
