// Says that the site cannot be reached for as long as that is so, on a page that may have come from the cache.
import { listChanges, refreshLists } from "./lists.js";
import { changes } from "./outbox.js";

const RETRY_MS = 15_000;

export function watchReach() {
  const notice = document.querySelector("#unreachable");
  const back = document.querySelector("#reachable");
  const show = (isReached) => {
    if (isReached && !notice.hidden) back.hidden = false;
    if (!isReached) back.hidden = true;
    notice.hidden = isReached;
  };
  const ask = async () => (await refreshLists()) || show(false);
  const askIfCutOff = () => notice.hidden || ask();
  listChanges.addEventListener("change", () => show(true));
  changes.addEventListener("change", ask);
  addEventListener("online", ask);
  addEventListener("offline", () => show(false));
  document.addEventListener("visibilitychange", () => document.hidden || ask());
  setInterval(askIfCutOff, RETRY_MS);
  ask();
  return ask;
}
