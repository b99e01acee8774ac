// A chosen picture is scaled down here and kept in the form as text, so that it travels on a poor signal and
// survives in a draft. The server tidies it again.
const LOSSLESS_LIMIT = 500_000;

function add(field, uri) {
  const picture = field.querySelector("template").content.firstElementChild.cloneNode(true);
  picture.querySelector("img").src = picture.querySelector("input").value = uri;
  picture.querySelector("button").addEventListener("click", () => {
    picture.remove();
    field.querySelector("[type=file]").focus();
    field.dispatchEvent(new Event("input", { bubbles: true }));
  });
  field.querySelector(".kept").append(picture);
}

export function showPictures(field, uris) {
  field.querySelector(".kept").replaceChildren();
  uris.forEach((uri) => add(field, uri));
}

async function scaled(file, longestSide) {
  const image = await createImageBitmap(file);
  const scale = Math.min(1, longestSide / Math.max(image.width, image.height));
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = [image.width, image.height].map((side) => Math.ceil(side * scale));
  const context = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff", imageSmoothingQuality: "high" });
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  const lossless = file.type === "image/png" && canvas.toDataURL("image/png");
  return lossless && lossless.length < LOSSLESS_LIMIT ? lossless : canvas.toDataURL("image/jpeg", 0.85);
}

async function take(field, input) {
  const { longestSide, maxCount, damaged, tooMany } = field.dataset;
  const files = [...input.files];
  const uris = await Promise.all(files.map((file) => scaled(file, Number(longestSide)).catch(() => null)));
  const faults = new Set();
  // Until here the files were still in their input, and a hasty submit would have sent them as they are.
  input.value = "";
  uris.forEach((uri, at) => {
    if (!uri) faults.add(damaged.replace("{name}", () => files[at].name));
    else if (maxCount === "1") showPictures(field, [uri]);
    else if (field.querySelector(".kept").children.length < Number(maxCount)) add(field, uri);
    else faults.add(tooMany);
  });
  field.querySelector("[role=alert]").textContent = [...faults].join(" ");
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

for (const field of document.querySelectorAll("[data-pictures]")) {
  /** @type {NodeListOf<HTMLInputElement>} */
  const kept = field.querySelectorAll(".kept [type=hidden]");
  showPictures(
    field,
    [...kept].map((input) => input.value),
  );
  field.addEventListener(
    "change",
    ({ target }) => target instanceof HTMLInputElement && target.files && take(field, target),
  );
}
