// Suggests municipalities, and questions a position as it is typed. It mirrors hydro_site/intake/places/positions.py,
// but knows only names written in full: the server asks again, of any spelling.
const MOST_SHOWN = 6;
const SEXAGESIMAL = /^(\d{1,3}) ?° ?([0-5]?\d) ?['′’] ?(?:([0-5]?\d(?:[.,]\d+)?) ?(?:["″”]|'') ?)?([NSEWO]?)$/i;
const DECIMAL = /^[+-]?\d+(?:[.,]\d*)?(?= ?°?$)/;
const wordsOf = (text) =>
  text
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replaceAll("ß", "ss")
    .match(/[\p{L}\p{N}]+/gu) ?? [];

export function readList({ boxes, provinces }) {
  const towns = provinces.flatMap(([province, region, entries]) =>
    entries.map((entry) => {
      const [label, other] = entry.split("/");
      const name = label.split(" (")[0];
      const spellings = [name, other].filter(Boolean).map(wordsOf);
      return { label, name, other, province, region, spellings, letters: spellings.map((words) => words.join("")) };
    }),
  );
  return { boxes, towns };
}

let loading;
function load(address) {
  loading ??= fetch(address)
    .then((response) => response.json())
    .then(readList)
    .catch(() => (loading = undefined));
  return loading;
}

function beginsInOrder(typed, words) {
  let next = 0;
  for (const word of words) if (next < typed.length && word.startsWith(typed[next])) next++;
  return next === typed.length;
}

// Names that begin with the text come first, then those with words that begin as the typed ones do.
export function suggest({ towns }, text) {
  const typed = wordsOf(text);
  const letters = typed.join("");
  if (letters.length < 2) return [];
  const rank = (town) =>
    town.letters.some((name) => name.startsWith(letters))
      ? 1
      : town.spellings.some((words) => beginsInOrder(typed, [...words, town.province.toLowerCase()]))
        ? 2
        : 0;
  return towns
    .filter(rank)
    .sort((one, other) => rank(one) - rank(other) || one.name.length - other.name.length)
    .slice(0, MOST_SHOWN);
}

export function degrees(text) {
  const typed = text.trim().replace(/[−–]/g, "-").replaceAll(",", ".");
  const parts = SEXAGESIMAL.exec(typed);
  if (!parts) return Number(DECIMAL.exec(typed)?.[0]);
  return (/[SWO]/i.test(parts[4]) ? -1 : 1) * (Number(parts[1]) + Number(parts[2]) / 60 + Number(parts[3] ?? 0) / 3600);
}

export function positionDoubt({ boxes, towns }, latitude, longitude, text) {
  if (Number.isNaN(latitude + longitude)) return "";
  if (!latitude && !longitude) return "position_zero";
  const letters = text.includes(".") ? "" : wordsOf(text).join("");
  const named = towns.filter((town) =>
    town.letters.some(
      (name) => letters === name || (/\(/.test(text) && letters === name + town.province.toLowerCase()),
    ),
  );
  const inside = (regions, north, east) =>
    regions.map((region) => boxes[region]).some(([s, n, w, e]) => s <= north && north <= n && w <= east && east <= e);
  const italy = Object.keys(boxes);
  if (inside(named.length ? named.map((town) => town.region) : italy, latitude, longitude)) return "";
  if (inside(italy, longitude, latitude)) return "position_swapped";
  if (named.length) return "position_far";
  return text.trim() ? "" : "position_abroad";
}

function type(input, text) {
  input.value = text;
  for (const name of ["input", "change"]) input.dispatchEvent(new Event(name, { bubbles: true }));
}

const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

function offerSuggestions(input, box) {
  let shown = [];
  let active = -1;
  Object.assign(box, { id: `${input.id}_towns`, role: "listbox", ariaLabel: box.dataset.label });
  Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false", autocomplete: "off" });
  input.spellcheck = false;
  input.setAttribute("aria-controls", box.id);

  function show(towns, chosen = -1) {
    [shown, active] = [towns, chosen];
    const options = towns.map((town, index) => {
      const option = element("span", { id: `${box.id}_${index}`, role: "option", ariaSelected: `${index === active}` });
      option.append([town.name, town.other].filter(Boolean).join(" / "), " ");
      option.append(element("small", { textContent: town.province }));
      option.addEventListener("click", () => choose(town));
      return option;
    });
    box.replaceChildren(...options);
    box.hidden = !towns.length;
    input.ariaExpanded = String(!box.hidden);
    if (active < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", options[active].id);
  }

  function choose(town) {
    type(input, town.label);
    show([]);
  }

  async function refresh({ isTrusted }) {
    const list = isTrusted && (await load(box.dataset.list));
    if (!list || document.activeElement !== input) return;
    const found = suggest(list, input.value);
    // A whole name needs no list, unless it also opens a longer one, as San Vito does.
    const isWhole = found[0]?.label === input.value && !found.some((town) => town.name.startsWith(`${input.value} `));
    show(isWhole ? [] : found);
  }

  input.addEventListener("focus", () => load(box.dataset.list));
  input.addEventListener("input", refresh);
  input.addEventListener("blur", () => show([]));
  box.addEventListener("mousedown", (event) => event.preventDefault());
  input.addEventListener("keydown", (event) => {
    if (!shown.length) return;
    if (event.key === "ArrowDown") show(shown, (active + 1) % shown.length);
    else if (event.key === "ArrowUp") show(shown, (active <= 0 ? shown.length : active) - 1);
    else if (event.key === "Enter" && active >= 0) choose(shown[active]);
    else if (event.key === "Escape") show([]);
    else return;
    event.preventDefault();
  });
}

function questionPosition(input, box) {
  const { latitude, longitude } = input.form.elements;
  if (!latitude || !longitude) return;
  const words = element("span", { role: "status" });
  const swap = element("button", { type: "button", className: "button secondary", textContent: box.dataset.swap });
  const notice = element("p", { className: "notice warning doubt", hidden: true });
  notice.append(words, swap);
  (longitude.closest(".field") ?? longitude).after(notice);

  async function ask() {
    const position = () => [degrees(latitude.value), degrees(longitude.value)];
    const list = !position().some(Number.isNaN) && (await load(box.dataset.list));
    const [north, east] = position();
    const doubt = list ? positionDoubt(list, north, east, input.value) : "";
    words.textContent = box.dataset[doubt] ?? "";
    notice.hidden = !doubt;
    swap.hidden = doubt !== "position_swapped";
  }

  // Half a number is no slip, so a question waits for a pause in the typing.
  let pause;
  input.form.addEventListener("input", () => {
    clearTimeout(pause);
    pause = setTimeout(ask, 500);
  });
  swap.addEventListener("click", () => {
    const [north, east] = [longitude, latitude].map(({ value }) => value.replace(/ ?[NE] *$/i, ""));
    type(latitude, north);
    type(longitude, east);
    latitude.focus();
    ask();
  });
  ask();
}

for (const box of document.querySelectorAll(".towns")) {
  const input = box.previousElementSibling;
  offerSuggestions(input, box);
  questionPosition(input, box);
}
