// The well form's size buttons, stopwatch, position and live answer.
import { parseInches, sizeReducer } from "./reducer.js";

/** @type {HTMLFormElement} */
const form = document.querySelector("#case-form");
const tables = JSON.parse(document.querySelector("#well-preview").textContent);
const outlet = form.elements.outlet_diameter_in;
const spelt = (value, digits) => value.toFixed(digits).replace(".", tables.decimal_mark);

function type(input, text) {
  input.value = text;
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

function showAnswer() {
  const { words } = tables;
  const found = sizeReducer(new FormData(form), tables);
  const label =
    found.wrong && form.querySelector(`#field-${found.wrong} :is(legend, label)`).firstChild.textContent.trim();
  const details = (found.warnings ?? []).map((id) => `⚠ ${words[id]}`);
  if (found.nearer_size_in)
    details.push(words.nearer.replace("{size}", tables.size_names[tables.sizes_in.indexOf(found.nearer_size_in)]));
  if (found.commercial_size_in && !details.length) {
    details.push(
      words.flows
        .replace("{before}", spelt(found.current_flow_ls, 2))
        .replace("{after}", spelt(found.expected_flow_ls, 2)),
    );
  }
  const preview = form.querySelector(".preview");
  preview.classList.toggle("found", Boolean(found.answer));
  preview.querySelector("b").textContent =
    found.answer ?? words.missing[found.missing] ?? words.wrong.replace("{label}", label);
  preview.querySelector("small").textContent = details.join(" ");
  const size = parseInches(outlet.value, tables.ranges.outlet_diameter_in);
  for (const button of form.querySelectorAll("[data-size]"))
    button.ariaPressed = String(Number(button.dataset.size) === size);
}

function runStopwatch(button) {
  let started, ticking;
  // A touch counts when it lands, not when the finger lifts.
  let pressed = 0;
  button.addEventListener("pointerdown", (event) => (pressed = event.timeStamp));
  button.addEventListener("click", (event) => {
    const now = event.detail ? pressed : event.timeStamp;
    const show = () =>
      (button.textContent = `${button.dataset.stop} · ${spelt((performance.now() - started) / 1000, 1)} s`);
    if (button.classList.toggle("running")) {
      started = now;
      ticking = setInterval(show, 100);
      return show();
    }
    clearInterval(ticking);
    button.textContent = button.dataset.start;
    const boxes = [...form.elements.fill_times_s];
    const box = boxes.find((input) => !input.value.trim()) ?? boxes.at(-1);
    type(box, [box.value.trim(), spelt((now - started) / 1000, 1)].filter(Boolean).join("; "));
  });
}

// Work is stated on the day that it is done, unless the installer says otherwise.
function dateTheWork() {
  const { work_done: work, work_date: day } = form.elements;
  const now = new Date();
  const today = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
  if (work.value && !day.value) type(day, today);
}

function locate() {
  const status = document.querySelector("#position-status");
  const { searching, found, denied, failed } = status.dataset;
  status.textContent = searching;
  navigator.geolocation.getCurrentPosition(
    ({ coords }) => {
      const metres = String(Math.ceil(coords.accuracy));
      type(form.elements.latitude, spelt(coords.latitude, 6));
      type(form.elements.longitude, spelt(coords.longitude, 6));
      type(form.elements.position_accuracy_m, metres);
      status.textContent = found.replace("{metres}", metres);
    },
    (error) => {
      const insecure = !isSecureContext && document.querySelector("#needs-https").textContent;
      status.textContent = insecure || (error.code === error.PERMISSION_DENIED ? denied : failed);
    },
    { enableHighAccuracy: true, timeout: 60_000 },
  );
}

for (const button of form.querySelectorAll("[data-size]")) {
  button.addEventListener("click", () => type(outlet, button.textContent.replace("″", "")));
}
runStopwatch(document.querySelector("#stopwatch"));
document.querySelector("#locate").addEventListener("click", locate);
form.elements.work_done.addEventListener("input", dateTheWork);
form.addEventListener("input", showAnswer);
form.addEventListener("change", showAnswer);
showAnswer();
