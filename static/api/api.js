// Opens the entry that a link points to, and copies a new token.
function reveal() {
  const target = document.getElementById(location.hash.slice(1));
  target?.closest("details")?.setAttribute("open", "");
  target?.scrollIntoView();
}
addEventListener("hashchange", reveal);
reveal();

const copy = document.querySelector("#copy");
if (copy && navigator.clipboard) {
  copy.hidden = false;
  copy.addEventListener("click", async () => {
    await navigator.clipboard.writeText(document.querySelector("#secret").textContent);
    copy.textContent = copy.dataset.done;
  });
}
// Reloading the page that shows a new token must not make another.
if (copy) history.replaceState(null, "", location.pathname);
