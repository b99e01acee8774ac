// The list of the cases on this device.
import { outbox } from "./device.js";
import { keptLists, listChanges } from "./lists.js";
import { announce, changes, sendAll } from "./outbox.js";
import { watchReach } from "./reach.js";
import { filled, moment, reasonOf, standingOf } from "./standing.js";

const list = document.querySelector("#on-device");
const sendNow = document.querySelector("#send-now");
const status = document.querySelector("#send-status");
const askSite = watchReach();

function item(record, { submissions, account }) {
  const submission = record.state === "sent" ? (submissions[record.url] ?? record.submission) : null;
  const { entry, parts } = filled("device-case", standingOf(record, submission), submission);
  entry.dataset.state = record.state;
  parts.answer.textContent = record.answer;
  // What an office handed to one account is not shown to another that has since signed in here.
  const isAnothers = Boolean(account && record.errand && record.errand.account !== account);
  parts.edit.hidden = isAnothers;
  parts.title.textContent = [!isAnothers && record.title, moment(record.savedAt)].filter(Boolean).join(" · ");
  // Why it was not submitted is past once it has been.
  parts.reason.textContent = submission && !record.submission ? "" : reasonOf(record);
  parts.office.textContent = record.errand?.officeName;
  parts.edit.href = `${record.form}?waiting=${record.key}`;
  parts.open.href = record.url;
  parts.report.href = record.report_url;
  parts.submission.href = submission?.url;
  parts.submit.href = record.submit_url;
  parts.submit.hidden = !record.submit_url;
  parts.remove.addEventListener("click", async () => {
    if (record.state !== "sent" && !confirm(list.dataset.confirm)) return;
    await outbox.delete(record.key);
    announce();
  });
  return entry;
}

async function show() {
  const kept = await keptLists();
  const records = (await outbox.all()).sort((a, b) => b.savedAt - a.savedAt);
  list.replaceChildren(...records.map((record) => item(record, kept)));
  // After a well from a list, the next one is on the list: a blank form would lack its code.
  const listed = records[0]?.errand && kept.lists.length && document.querySelector("#own-lists").getAttribute("href");
  for (const link of document.querySelectorAll("[data-next]")) link.setAttribute("href", listed || link.dataset.next);
  document.querySelector("#submit-together").hidden =
    list.querySelectorAll("[data-part=submit]:not([hidden])").length < 2;
  document.querySelector("#none-on-device").hidden = records.length > 0;
  sendNow.hidden = !records.some((record) => record.state === "waiting");
  if (sendNow.hidden) status.textContent = "";
  for (const { key, state, seen } of records) {
    if (state === "sent" && !seen) await outbox.update(key, (now) => ({ ...now, seen: true }));
  }
}

sendNow.addEventListener("click", async () => {
  if (sendNow.ariaBusy) return;
  status.textContent = "";
  sendNow.ariaBusy = "true";
  await sendAll();
  askSite();
  await show();
  sendNow.ariaBusy = null;
  status.textContent = sendNow.hidden ? "" : status.dataset.failed;
});
changes.addEventListener("change", show);
listChanges.addEventListener("change", show);
document.addEventListener("visibilitychange", show);
show();
