// Every form keeps what was typed on the device, until the server has it or the user discards it.
import { readEntries, writeEntries } from "../js/entries.js";
import { drafts } from "./device.js";

const KEEP_MS = 30 * 24 * 3600 * 1000;
const SENT = "portata-sent-draft";
const forms = [...document.querySelectorAll("main form[method=post]:not([data-no-draft])")].filter(
  (form) =>
    !form.querySelector("[type=password]") &&
    form.querySelector("textarea, select, input:not([type=hidden], [type=file])"),
);

// A waiting case that is being edited has a draft of its own, as has each well of an office's list.
function keyOf(form) {
  const address = new URL(form.getAttribute("action") || "", location.href);
  const names =
    form.dataset.continues || form.id || [...new Set([...form.elements].map((control) => control.name))].join();
  const query = new URLSearchParams(location.search);
  return [address.pathname, names, query.get("waiting") ?? query.get("stop")].join(" ");
}

const save = (form) =>
  drafts.put({ key: keyOf(form), search: location.search, savedAt: Date.now(), entries: readEntries(form) });

export const discardDraft = (form) => drafts.delete(keyOf(form));

async function restore(form) {
  const draft = await drafts.get(keyOf(form));
  // An address that asks for an example or a linked case gets that, unless the draft began there.
  if (!draft || (location.search && location.search !== draft.search)) return;
  writeEntries(form, draft.entries);
  const notice = /** @type {HTMLElement} */ (
    /** @type {HTMLTemplateElement} */ (document.querySelector("#draft-notice")).content.firstElementChild.cloneNode(
      true,
    )
  );
  notice.querySelector("button").addEventListener("click", async () => {
    await discardDraft(form);
    location.replace(location.pathname + location.search);
  });
  form.prepend(notice);
}

function watch(form) {
  let isQueued = false;
  form.addEventListener("input", () => {
    if (isQueued) return;
    isQueued = true;
    setTimeout(() => {
      isQueued = false;
      save(form).catch(console.error);
    });
  });
  // This runs after the form's own listeners, one of which may have taken the case into the outbox.
  addEventListener("submit", ({ target, defaultPrevented }) => {
    if (target === form && !defaultPrevented) sessionStorage.setItem(SENT, keyOf(form));
  });
}

export async function keepDrafts() {
  const sent = sessionStorage.getItem(SENT);
  sessionStorage.removeItem(SENT);
  // The server redirects when it has accepted a form, or when it wants a sign-in first.
  const wasRedirected =
    /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"))[0]?.redirectCount > 0;
  if (sent && wasRedirected && !document.querySelector("[type=password]"))
    await drafts.delete(sent).catch(console.error);
  // A step that leads back to a form brings newer values than that form's draft.
  for (const step of document.querySelectorAll("form[data-continues]"))
    step.addEventListener("submit", () => sessionStorage.setItem(SENT, keyOf(step)));
  for (const form of forms) {
    const cameBack = sent === keyOf(form) && ("bound" in form.dataset || form.querySelector(".errors li, .errorlist"));
    await (cameBack ? save(form) : restore(form)).catch(console.error);
    watch(form);
  }
  for (const { key, savedAt } of await drafts.all()) if (Date.now() - savedAt > KEEP_MS) await drafts.delete(key);
}
