// Where a well is: on the phone, saved on the site, or submitted. Only a protocol number makes it submitted.

// `record` is one of the outbox, and `submission` the newest that the site has said of it.
export function standingOf(record, submission) {
  if (record.state === "refused") return "refused";
  if (record.state === "waiting") return record.isHeld ? "held" : record.errand?.submit ? "marked" : "waiting";
  if (submission) return "submitted";
  return record.reason ? "stopped" : "saved";
}

// A copy of a template's element, without the parts whose `data-when` does not list this standing.
export function filled(templateId, standing, submission) {
  const template = /** @type {HTMLTemplateElement} */ (document.getElementById(templateId));
  const entry = /** @type {HTMLElement} */ (template.content.firstElementChild.cloneNode(true));
  const parts = Object.fromEntries([...entry.querySelectorAll("[data-part]")].map((one) => [one.dataset.part, one]));
  for (const element of entry.querySelectorAll("[data-when]")) {
    if (!element.dataset.when.split(" ").includes(standing)) element.remove();
  }
  entry.dataset.standing = standing;
  if (submission) {
    parts.submitted.textContent = `${submission.words} · ${submission.protocol}`;
    parts.submitted.classList.add({ returned: "warn", rejected: "fail" }[submission.state] ?? "pass");
  }
  return { entry, parts: /** @type {Record<string, HTMLAnchorElement>} */ (parts) };
}

export const reasonOf = (record) =>
  record.state === "sent"
    ? (record.reason ?? "")
    : (record.errors ?? []).map(({ label, message }) => (label ? `${label}: ${message}` : message)).join(" ");

export const moment = (time) => new Date(time).toLocaleString("it-IT", { dateStyle: "short", timeStyle: "short" });
