// The lists of wells that offices have handed to this account, and how its last submissions stand.
// They are one record of `details`, so the database keeps the version that released pages open.
import { details } from "./device.js";

const KEY = "lists";
const STALE_MS = 5 * 60_000;
const PATIENCE_MS = 20_000;
const { lists: address, account } = document.querySelector("#outbox-banner").dataset;
let isLeaving = false;
let newest = 0;

export const listChanges = new EventTarget();

// A page that the server made knows who is signed in. One from the cache does not, and trusts the record.
export async function keptLists() {
  const kept = await details.get(KEY).catch(console.error);
  if (kept && (account === undefined || account === String(kept.account))) return kept;
  // A page of an outage has no account either, so only another account's page, or the site's answer, drops them.
  if (kept && account) await details.delete(KEY).catch(console.error);
  return { account: null, lists: [], submissions: {}, fetchedAt: 0, isInDoubt: Boolean(kept) };
}

export async function findStop(stop) {
  const { account: owner, lists } = await keptLists();
  for (const list of lists) {
    const well = list.wells.find((one) => String(one.stop) === stop);
    if (well) {
      const { office, office_name: officeName, needs } = list;
      return { errand: { account: owner, stop: well.stop, office, officeName, needs }, fields: well.fields };
    }
  }
}

// Resolves to the site's answer, or to null if it gave none.
export async function refreshLists() {
  const fetchedAt = Date.now();
  const fresh = await fetch(address, { signal: AbortSignal.timeout(PATIENCE_MS) })
    .then((response) => (response.ok ? response.json() : null))
    .catch(() => null);
  if (!fresh || isLeaving) return null;
  // An answer that was overtaken would show a submitted well as still to do.
  if (fetchedAt < newest) return fresh;
  newest = fetchedAt;
  const stored = fresh.account ? details.put({ ...fresh, key: KEY, fetchedAt }) : details.delete(KEY);
  const isKept = await stored.then(() => true, console.error);
  listChanges.dispatchEvent(new CustomEvent("change", { detail: { ...fresh, fetchedAt, isKept } }));
  return fresh;
}

// An answer that is still on its way at sign-out must not be kept.
export const stopKeepingLists = () => (isLeaving = true);

export async function keepListsFresh() {
  const { lists, fetchedAt, isInDoubt } = await keptLists();
  document.querySelectorAll("[data-with-lists]").forEach((link) => (link.hidden = !lists.length));
  const isDue = Date.now() - fetchedAt > STALE_MS || document.querySelector("[data-fresh-lists]");
  if (isDue && (account || fetchedAt || isInDoubt)) refreshLists();
}
