// The page of an installer's lists. It is drawn from what the device keeps, with a signal or without.
import { outbox } from "./device.js";
import { keptLists, listChanges } from "./lists.js";
import { changes } from "./outbox.js";
import { watchReach } from "./reach.js";
import { filled, moment, standingOf } from "./standing.js";

const holder = document.querySelector("#lists");
/** @type {HTMLInputElement} */
const search = document.querySelector("#find-well");
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
let latest;

function row(well, records, { submissions, fetchedAt }) {
  const record = records.findLast(({ errand }) => errand?.stop === well.stop);
  // The site's word on a well outranks the phone's once it is the newer of the two.
  const isNews = record && (record.state !== "sent" || record.sentAt > fetchedAt);
  const submission = isNews ? record.submission : (well.submission ?? (well.url ? null : submissions[record?.url]));
  const isOpenAgain = submission?.state === "rejected";
  const told = submission && !isOpenAgain ? "submitted" : well.url ? "saved" : "new";
  const standing = isNews || (told === "saved" && record?.reason) ? standingOf(record, submission) : told;
  const { entry, parts } = filled("list-well", standing, submission);
  const { well_code: code, owner, address, municipality, cadastral_reference: parcel } = well.fields;
  parts.name.textContent = [code, owner].filter(Boolean).join(" · ");
  parts.place.textContent = [address, municipality, parcel].filter(Boolean).join(" · ");
  if (standing === "new") parts.name.href = `${holder.dataset.form}?stop=${well.stop}`;
  else if (record && record.state !== "sent") parts.name.href = `${record.form}?waiting=${record.key}`;
  else parts.name.href = submission?.url ?? well.url ?? record.url;
  // A survey that the office holds cannot be changed, so the work that follows it is a case of its own.
  parts.work.href = `${holder.dataset.form}?stop=${well.stop}`;
  parts.work.hidden = isNews || !well.is_surveyed;
  entry.dataset.words = plain(`${parts.name.textContent} ${parts.place.textContent}`);
  return entry;
}

function filter() {
  const words = plain(search.value).split(/\s+/);
  const rows = [...holder.querySelectorAll("li")];
  for (const entry of rows) entry.hidden = !words.every((word) => entry.dataset.words.includes(word));
  document.querySelector("#no-match").hidden = !rows.length || rows.some((entry) => !entry.hidden);
}

async function show() {
  const records = (await outbox.all().catch(() => [])).sort((a, b) => a.savedAt - b.savedAt);
  const kept = await keptLists().then((stored) => latest ?? stored);
  const sections = kept.lists.map((list) => {
    const { entry, parts } = filled("list", "");
    const rows = list.wells.map((well) => row(well, records, kept));
    const toDo = rows.filter((one) => one.dataset.standing === "new");
    parts.name.textContent = list.name;
    parts.count.textContent = `${list.office_name} · ${parts.count.textContent}`
      .replace("{left}", String(toDo.length))
      .replace("{all}", String(rows.length));
    parts.note.textContent = list.note;
    parts.note.hidden = !list.note;
    parts.wells.append(...toDo, ...rows.filter((one) => !toDo.includes(one)));
    return entry;
  });
  holder.replaceChildren(...sections);
  const isSignedOut = latest ? !latest.account : document.querySelector("#outbox-banner").dataset.account === "";
  document.querySelector("#signed-out").hidden = !isSignedOut;
  document.querySelector("#no-lists").hidden = isSignedOut || sections.length > 0;
  document.querySelector("#lists-not-kept").hidden = !sections.length || !latest || latest.isKept;
  const updated = document.querySelector("#lists-kept");
  updated.hidden = !sections.length || (latest && !latest.isKept);
  updated.querySelector("time").textContent = moment(kept.fetchedAt);
  search.parentElement.hidden = !sections.length;
  filter();
}

search.addEventListener("input", filter);
listChanges.addEventListener("change", (event) => {
  latest = /** @type {CustomEvent} */ (event).detail;
  show();
});
changes.addEventListener("change", show);
addEventListener("pageshow", show);
show();
watchReach();
