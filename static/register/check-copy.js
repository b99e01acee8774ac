// Tells whether a PDF is one of a submission's frozen reports. Browsers offer SHA-256 only on HTTPS and localhost.
const card = document.querySelector("#check-copy");
const verdicts = [...card.querySelectorAll("[data-report]")];

async function sha256(file) {
  const bytes = new Uint8Array(await crypto.subtle.digest("SHA-256", await file.arrayBuffer()));
  return [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

card.hidden = !crypto.subtle;
card.addEventListener("change", async ({ target }) => {
  for (const verdict of verdicts) verdict.hidden = true;
  const [file] = target.files;
  if (!file) return;
  const digest = await sha256(file);
  if (file === target.files[0]) (verdicts.find((verdict) => verdict.dataset.report === digest) ?? verdicts.at(-1)).hidden = false;
});
