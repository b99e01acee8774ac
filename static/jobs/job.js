// Follows a job without reloading its page, and starts the download for someone who waited for it.
const status = document.querySelector("#job-status");
/** @type {HTMLProgressElement} */
const bar = document.querySelector("#job-progress");

async function follow() {
  try {
    const answer = await fetch(location.pathname, { headers: { Accept: "application/json" } });
    const job = answer.status === 404 ? { finished: true } : await answer.json();
    if (job.finished) {
      sessionStorage.setItem("awaited", location.pathname);
      return location.reload();
    }
    if (status.textContent !== job.status) status.textContent = job.status;
    if (job.percent) bar.value = job.percent;
    else bar.removeAttribute("value");
  } catch {
    status.textContent = status.dataset.offline;
  }
  setTimeout(follow, 700);
}

if (status) {
  follow();
} else if (sessionStorage.getItem("awaited") === location.pathname) {
  sessionStorage.removeItem("awaited");
  document.querySelector("#job-file")?.click();
}
