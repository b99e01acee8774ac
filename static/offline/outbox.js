// Cases on their way to the server. A record is `waiting`, `refused` or `sent`. Its key goes with every attempt, so
// the server saves it once however many replies are lost. `sent` means saved on the site: it is submitted only if it
// has a `submission`.
import { outbox } from "./device.js";

const RETRY_MS = 15_000;
const TOKEN_MS = 30_000;
const ATTEMPT_MS = 180_000;
const KEEP_SENT_MS = 7 * 24 * 3600 * 1000;

export const changes = new EventTarget();
export const announce = () => changes.dispatchEvent(new Event("change"));

export async function unsent() {
  return (await outbox.all()).filter((record) => record.state !== "sent");
}

async function post(record, tokenReply, signal) {
  const { csrf_token: token, account } = await tokenReply.json();
  const { errand } = record;
  // A well from an office's list goes only under the account that was handed the list.
  if (errand && errand.account !== account) return { isHeld: true };
  const body = new FormData();
  for (const [name, value] of record.entries) body.append(name, value);
  body.set("csrfmiddlewaretoken", token);
  body.set("key", record.key);
  body.set("version", record.version);
  for (const name of errand ? ["account", "office", "stop", "submit"] : []) body.set(`list_${name}`, errand[name]);
  const response = await fetch(record.address, { method: "POST", body, signal });
  const reply = await response.json();
  if (response.ok && reply.url) return { state: "sent", entries: [], sentAt: Date.now(), ...reply };
  if (response.status === 409) return { isHeld: true };
  if (response.status === 422) return { state: "refused", errors: reply.errors };
  throw new Error(`The server answered ${response.status}.`);
}

// Resolves to the record as it then stands, marked `isUnreachable` if the site could not even be asked for a token.
// Whatever is not a clear yes or no leaves it waiting.
export async function send(record, patienceMs = ATTEMPT_MS) {
  const signal = AbortSignal.timeout(patienceMs);
  // Asking for a token first also renews an expired session, which the case will belong to.
  const tokenReply = await fetch(record.address, { signal: AbortSignal.timeout(Math.min(patienceMs, TOKEN_MS)) }).catch(
    () => null,
  );
  if (!tokenReply) return { ...record, isUnreachable: true };
  const outcome = await post(record, tokenReply, signal).catch(() => null);
  if (!outcome) return record;
  if (outcome.isHeld && record.isHeld) return record;
  // If the device cannot note the answer, the record stays waiting, and sending it again does no harm.
  await outbox
    .update(record.key, (now) => (now.version === record.version ? { ...now, ...outcome } : now))
    .catch(console.error);
  announce();
  return { ...record, ...outcome };
}

// Oldest case first. With no signal the round ends, or a later case would overtake this one if the signal came back.
// A case that fails by itself, as with photos too large for a weak signal, holds up no other.
async function sendRound() {
  for (const record of (await outbox.all()).sort((a, b) => a.savedAt - b.savedAt)) {
    if (record.state === "sent" && record.seen && Date.now() - record.savedAt > KEEP_SENT_MS)
      await outbox.delete(record.key);
    if (record.state === "waiting" && (!navigator.onLine || (await send(record)).isUnreachable)) return;
  }
}

// One round at a time, over all tabs. A round under way may have begun with no signal, so `sendAll` follows it with its own.
const inTurn = (options) =>
  navigator.locks?.request("portata-outbox", options, (lock) => lock && sendRound().catch(console.error));
export const sendAll = () => inTurn({});
const sendIfIdle = () => inTurn({ ifAvailable: true });

export function keepSending() {
  addEventListener("online", sendAll);
  document.addEventListener("visibilitychange", sendIfIdle);
  setInterval(sendIfIdle, RETRY_MS);
  sendAll();
}
