// The list of the cases on this device.
import { outbox } from "./device.js";
import { announce, changes, sendAll } from "./outbox.js";

const list = document.querySelector("#on-device");
const sendNow = document.querySelector("#send-now");
const status = document.querySelector("#send-status");

function item(record) {
  const entry = /** @type {HTMLElement} */ (
    /** @type {HTMLTemplateElement} */ (document.querySelector("#device-case")).content.firstElementChild.cloneNode(
      true,
    )
  );
  const part = (name) => /** @type {HTMLAnchorElement} */ (entry.querySelector(`[data-part=${name}]`));
  entry.dataset.state = record.state;
  part("answer").textContent = record.answer;
  const time = new Date(record.savedAt).toLocaleString("it-IT", { dateStyle: "short", timeStyle: "short" });
  part("title").textContent = [record.title, time].filter(Boolean).join(" · ");
  part("reason").textContent = (record.errors ?? [])
    .map(({ label, message }) => (label ? `${label}: ${message}` : message))
    .join(" ");
  part("edit").href = `${record.form}?waiting=${record.key}`;
  part("open").href = record.url;
  part("report").href = record.report_url;
  part("remove").addEventListener("click", async () => {
    if (record.state !== "sent" && !confirm(list.dataset.confirm)) return;
    await outbox.delete(record.key);
    announce();
  });
  for (const element of entry.querySelectorAll("[data-when]")) {
    if (!element.dataset.when.includes(record.state)) element.remove();
  }
  return entry;
}

async function show() {
  const records = (await outbox.all()).sort((a, b) => b.savedAt - a.savedAt);
  list.replaceChildren(...records.map(item));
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
  await show();
  sendNow.ariaBusy = null;
  status.textContent = sendNow.hidden ? "" : status.dataset.failed;
});
changes.addEventListener("change", show);
document.addEventListener("visibilitychange", show);
show();
