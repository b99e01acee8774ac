// What every page does on the device: install the site, keep drafts, send waiting cases, and clear up at sign-out.
import { clearDevice, outbox } from "./device.js";
import { keepDrafts } from "./drafts.js";
import { workOffline } from "./fieldwork.js";
import { keepListsFresh, keptLists, listChanges, stopKeepingLists } from "./lists.js";
import { changes, keepSending, unsent } from "./outbox.js";

const banner = document.querySelector("#outbox-banner");
const groupOf = ({ state, isHeld, submission, url }, submissions) =>
  submission || submissions[url] ? "submitted" : state === "waiting" && isHeld ? "held" : state;

async function showBanner() {
  const records = await outbox.all();
  const { submissions } = await keptLists();
  // The list and the form of a waiting case already say how it stands.
  const edited = new URLSearchParams(location.search).get("waiting");
  const news = document.querySelector("#on-device") ? [] : records.filter(({ key, seen }) => key !== edited && !seen);
  banner.hidden = !news.length;
  for (const part of banner.querySelectorAll("[data-state]")) {
    const count = news.filter((record) => groupOf(record, submissions) === part.dataset.state).length;
    part.hidden = !count;
    part.querySelector("b").textContent = count;
  }
}

async function signOut(event) {
  const form = event.target;
  if (!("signOut" in form.dataset) || "cleared" in form.dataset) return;
  event.preventDefault();
  const count = (await unsent().catch(() => [])).length;
  if (count && !confirm(banner.dataset.signOut.replace("{count}", count))) return;
  stopKeepingLists();
  await clearDevice().catch(console.error);
  form.dataset.cleared = "";
  // A form cannot be submitted again while its submit event may still be running.
  setTimeout(() => form.requestSubmit(event.submitter));
}

document.documentElement.classList.add("js");
document.addEventListener("submit", signOut);
document.querySelector("#needs-https")?.toggleAttribute("hidden", isSecureContext);
navigator.serviceWorker?.register(banner.dataset.worker).catch(console.error);

const fieldForm = document.querySelector("form[data-outbox]");
// Storage that fails now may work later, so no step's failure stops the next.
if (fieldForm) await workOffline(fieldForm).catch(console.error);
await keepDrafts().catch(console.error);
const refreshBanner = () => showBanner().catch(console.error);
changes.addEventListener("change", refreshBanner);
listChanges.addEventListener("change", refreshBanner);
await refreshBanner();
keepSending();
await keepListsFresh();
document.documentElement.dataset.ready = "";
