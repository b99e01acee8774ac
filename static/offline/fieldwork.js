// A form that works with no signal: its case goes to the device first, and from there to the server.
import { readEntries, writeEntries } from "../js/entries.js";
import { askToPersist, details, outbox } from "./device.js";
import { discardDraft } from "./drafts.js";
import { lacking, showErrand } from "./errand.js";
import { findStop } from "./lists.js";
import { send, unsent } from "./outbox.js";

const PATIENCE_MS = 8000;
const query = new URLSearchParams(location.search);

function showErrors(form, errors) {
  form.querySelectorAll("#error-list, .field > .errors").forEach((old) => old.remove());
  form.querySelectorAll("[aria-invalid]").forEach((control) => control.removeAttribute("aria-invalid"));
  const summary = /** @type {HTMLElement} */ (
    /** @type {HTMLTemplateElement} */ (document.querySelector("#refusal")).content.firstElementChild.cloneNode(true)
  );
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

function showNotKept(form) {
  const notice = /** @type {HTMLElement} */ (
    /** @type {HTMLTemplateElement} */ (document.querySelector("#not-kept")).content.firstElementChild.cloneNode(true)
  );
  form.prepend(notice);
  notice.focus();
}

export async function workOffline(form) {
  const { outbox: address, waiting: listAddress, carried } = form.dataset;
  const names = carried.split(" ");
  let record = query.has("waiting") ? await outbox.get(query.get("waiting")).catch(console.error) : undefined;
  // Opening a well of a list again goes on with its case, if that is still on the phone.
  const stop = query.get("stop");
  if (stop && !record) record = (await unsent().catch(() => [])).find(({ errand }) => String(errand?.stop) === stop);
  if (record?.state === "sent") return location.replace(record.url);
  const listed = stop && !record ? await findStop(stop) : undefined;
  const errand = record?.errand ?? listed?.errand;
  if (record) {
    writeEntries(form, record.entries);
    if (record.errors) showErrors(form, record.errors);
  } else if ("anonymous" in form.dataset || query.has("next") || listed) {
    const kept = await details.get(address).catch(console.error);
    if (kept) writeEntries(form, kept.entries, names);
  }
  if (listed) writeEntries(form, Object.entries(listed.fields), Object.keys(listed.fields));
  if (errand) showErrand(form, errand);
  else if (stop) form.querySelector("#errand-gone").hidden = false;

  async function submit(isMarked) {
    const faults = isMarked ? lacking(form, errand) : [];
    if (faults.length) return showErrors(form, faults);
    const data = new FormData(form);
    record = {
      key: record?.key ?? crypto.randomUUID(),
      version: (record?.version ?? 0) + 1,
      state: "waiting",
      savedAt: Date.now(),
      errand: errand && { ...errand, submit: isMarked },
      address: address + location.search,
      form: location.pathname,
      title: form.dataset.title
        .split(" ")
        .map((name) => String(data.get(name)).trim())
        .filter(Boolean)
        .join(" · "),
      answer: form.querySelector(".preview b").textContent,
      entries: [...data].filter(
        ([name, value]) => name !== "csrfmiddlewaretoken" && (typeof value === "string" || value.size !== 0),
      ),
    };
    const isKept = await outbox.put(record).then(() => true, console.error);
    askToPersist();
    if (isKept) await leaveDraft();
    // A case that the device cannot keep has only this attempt, so it gets all the time it needs.
    const outcome = await send(record, isKept ? PATIENCE_MS : undefined);
    if (outcome.state === "refused") return showErrors(form, outcome.errors);
    // The list of waiting cases says why a well that was to be submitted was not.
    const next = outcome.reason && isKept ? listAddress : (outcome.submission?.url ?? outcome.url ?? listAddress);
    if (outcome.state === "sent") {
      if (!isKept) await leaveDraft();
      await outbox.update(record.key, (now) => ({ ...now, seen: true })).catch(console.error);
    } else if (!isKept) return showNotKept(form);
    location.assign(next);
  }

  // The case is safe by now, so nothing that fails here may stop it.
  async function leaveDraft() {
    await discardDraft(form).catch(console.error);
    const entries = readEntries(form).filter(([name]) => names.includes(name));
    if (!query.has("example")) await details.put({ key: address, entries }).catch(console.error);
    // From here on, reloading the page or coming back to it edits this case and does not start another.
    query.set("waiting", record.key);
    history.replaceState(null, "", `?${query}`);
  }

  form.addEventListener("input", askToPersist, { once: true });
  form.addEventListener("submit", async (event) => {
    const isImport = event.submitter?.value === "import" || form.elements.import_file?.value;
    // Without a service worker the list of waiting cases could not open offline. The draft still holds the typing.
    if (isImport || !(record || (errand && isSecureContext) || navigator.serviceWorker?.controller)) return;
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    form.querySelector("#not-kept-notice")?.remove();
    await submit(event.submitter?.value === "submit").catch((error) => {
      console.error(error);
      showNotKept(form);
    });
    form.ariaBusy = null;
  });
}
