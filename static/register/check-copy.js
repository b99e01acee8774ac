// Tells whether a PDF is one of a submission's frozen reports. Browsers offer SHA-256 only on HTTPS and localhost.
const card = document.querySelector("#check-copy");
const input = card.querySelector("input");
const verdicts = [...card.querySelectorAll("[data-report]")];

async function sha256(file) {
  const bytes = new Uint8Array(await crypto.subtle.digest("SHA-256", await file.arrayBuffer()));
  return [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

card.hidden = !crypto.subtle;
card.addEventListener("change", async () => {
  for (const verdict of verdicts) verdict.hidden = true;
  const [file] = input.files;
  if (!file) return;
  const digest = await sha256(file);
  if (file === input.files[0])
    (verdicts.find((verdict) => verdict.dataset.report === digest) ?? verdicts.at(-1)).hidden = false;
});
