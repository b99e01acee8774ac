// A form that works with no signal: its case goes to the device first, and from there to the server.
import { readEntries, writeEntries } from "../js/entries.js";
import { details, outbox } from "./device.js";
import { discardDraft } from "./drafts.js";
import { send } from "./outbox.js";

const PATIENCE_MS = 8000;
const query = new URLSearchParams(location.search);

function showErrors(form, errors) {
  form.querySelectorAll("#error-list, .field > .errors").forEach((old) => old.remove());
  form.querySelectorAll("[aria-invalid]").forEach((control) => control.removeAttribute("aria-invalid"));
  const summary = document.querySelector("#refusal").content.firstElementChild.cloneNode(true);
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
  for (const { field, label, message } of errors) {
    const line = element("li", { textContent: message });
    const place = document.getElementById(`field-${field}`);
    summary.querySelector("ul").append(line);
    if (!place) continue;
    place.appendChild(element("ul", { className: "errors" })).append(line.cloneNode(true));
    place.querySelector("input:not([type=hidden]), select, textarea")?.setAttribute("aria-invalid", "true");
    place.closest("details")?.setAttribute("open", "");
    line.prepend(element("a", { href: `#${place.id}`, textContent: label }), ": ");
  }
  form.prepend(summary);
  summary.focus();
}

export async function workOffline(form) {
  const { outbox: address, waiting: listAddress, carried } = form.dataset;
  const names = carried.split(" ");
  let record = query.has("waiting") ? await outbox.get(query.get("waiting")) : undefined;
  if (record?.state === "sent") return location.replace(record.url);
  if (record) {
    writeEntries(form, record.entries);
    if (record.errors) showErrors(form, record.errors);
  } else if ("anonymous" in form.dataset || query.has("next")) {
    const kept = await details.get(address);
    if (kept) writeEntries(form, kept.entries, names);
  }

  async function submit() {
    const data = new FormData(form);
    record = {
      key: record?.key ?? crypto.randomUUID(),
      version: (record?.version ?? 0) + 1,
      state: "waiting",
      savedAt: Date.now(),
      address: address + location.search,
      form: location.pathname,
      title: form.dataset.title.split(" ").map((name) => data.get(name).trim()).filter(Boolean).join(" · "),
      answer: form.querySelector(".preview b").textContent,
      entries: [...data].filter(([name, value]) => name !== "csrfmiddlewaretoken" && value.size !== 0),
    };
    await outbox.put(record);
    navigator.storage?.persist?.();
    await discardDraft(form);
    if (!query.has("example")) await details.put({ key: address, entries: readEntries(form).filter(([name]) => names.includes(name)) });
    // From here on, reloading the page or coming back to it edits this case and does not start another.
    query.set("waiting", record.key);
    history.replaceState(null, "", `?${query}`);
    const outcome = await send(record, PATIENCE_MS);
    if (outcome.state === "refused") return showErrors(form, outcome.errors);
    if (outcome.state === "sent") await outbox.update(record.key, (now) => ({ ...now, seen: true }));
    location.assign(outcome.url ?? listAddress);
  }

  form.addEventListener("submit", async (event) => {
    const isImport = event.submitter?.value === "import" || form.elements.import_file?.value;
    // Without a service worker the list of waiting cases could not open offline. The draft still holds the typing.
    if (isImport || !(record || navigator.serviceWorker?.controller)) return;
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    // A device that cannot store the case, being full, still sends it the plain way.
    await submit().catch(() => form.submit());
    form.ariaBusy = null;
  });
}
