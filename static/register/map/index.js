// The map of an office's wells. Leaflet pans and zooms; the server says what is in view, and we paint it on one canvas.
// Whatever can be clicked on the canvas is also a link or a button in the list beside it.

import { paint, written } from "./paint.js";
import { drawKey } from "./symbols.js";

const MAX_ZOOM = 19;
const NEARBY_ZOOM = 16;
const LISTED_GROUPS = 30;
const NOTHING = { groups: [], wells: [], names: [], states: [], is_cut: false };

const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};
const filled = (text, values) => text.replace(/\{(\w+)\}/g, (_, name) => values[name]);
const numbers = (text) => text?.trim().split(" ").map(Number);
const within = (value, limit) => Math.min(Math.max(value, -limit), limit);

function addressOf(source, map) {
  const [address, box] = [new URL(source, location.href), map.getBounds().pad(0.05)];
  const sides = {
    south: within(box.getSouth(), 90),
    west: within(box.getWest(), 180),
    north: within(box.getNorth(), 90),
    east: within(box.getEast(), 180),
    zoom: Math.round(map.getZoom()),
  };
  for (const [name, value] of Object.entries(sides)) address.searchParams.set(name, String(value));
  return address;
}

function start(root) {
  const surface = root.querySelector(".wells-surface");
  const [status, list] = [root.querySelector("[role=status]"), root.querySelector(".wells-seen ul")];
  const [words, target, box] = [surface.dataset, numbers(root.dataset.at), numbers(root.dataset.box)];
  const map = L.map(surface, {
    attributionControl: false,
    zoomControl: false,
    zoomAnimation: false,
    zoomSnap: 0.25,
    minZoom: 1,
    maxZoom: MAX_ZOOM,
    // A small map among other things must not catch the page's scrolling.
    scrollWheelZoom: !target,
    dragging: !(target && L.Browser.mobile),
  });
  L.control.scale({ imperial: false }).addTo(map);
  const canvas = map.getPanes().overlayPane.appendChild(make("canvas", { className: "wells-paint" }));
  let [view, marks, request] = [NOTHING, [], new AbortController()];

  const shares = ({ counts }) =>
    counts.flatMap((count, state) => (count ? [`${view.states[state]}: ${written(count)}`] : [])).join(" · ");
  const enter = ({ at }) => map.setView(at, map.getZoom() + 2, { animate: false });
  const wellsOf = (some) => {
    const marked = new Set(some.flatMap((mark) => mark.wells));
    return view.wells.filter((well) => marked.has(well));
  };
  const canPart = ({ wells }) => map.getZoom() < MAX_ZOOM && wells.some(({ at }) => `${at}` !== `${wells[0].at}`);

  function wellEntry(well) {
    const about = make("small", {}, [view.states[well.state], well.about].filter(Boolean).join(" · "));
    const key = drawKey(make("canvas"), well.state, false);
    return make("li", {}, make("a", { className: "wells-entry", href: well.url }, key, well.code, " ", about));
  }

  function groupEntry(mark) {
    const away = ([north, east]) => map.latLngToContainerPoint([north, east]).distanceTo([mark.x, mark.y]);
    const name = view.names.find((each) => away(each) < 40)?.[2];
    const title = filled(name ? words.near : words.group, { count: written(mark.total), name });
    const onclick = () => {
      enter(mark);
      status.focus({ preventScroll: true });
    };
    const properties = { className: "wells-entry", type: "button", onclick };
    return make("li", {}, make("button", properties, title, " ", make("small", {}, shares(mark))));
  }

  function tell(text, entries, hasFailed) {
    status.textContent = text;
    status.classList.toggle("failed", hasFailed);
    list.replaceChildren(...entries);
    root.setAttribute("aria-busy", "false");
  }

  function redraw() {
    marks = paint(canvas, map, view, target);
  }

  async function load() {
    request.abort();
    request = new AbortController();
    const { signal } = request;
    root.setAttribute("aria-busy", "true");
    redraw();
    const answer = await fetch(addressOf(root.dataset.source, map), { signal })
      .then((response) => (response.ok ? response.json() : null))
      .catch(() => null);
    if (signal.aborted) return;
    view = answer ?? NOTHING;
    redraw();
    if (!answer) return tell(words.failed, [], true);
    if (view.groups.length) {
      const largest = marks.toSorted((one, other) => other.total - one.total).slice(0, LISTED_GROUPS);
      return tell(words.groups, largest.map(groupEntry), false);
    }
    const wells = wellsOf(marks);
    tell(filled(view.is_cut ? words.cut : words.wells, { count: written(wells.length) }), wells.map(wellEntry), false);
  }

  function under({ containerPoint }) {
    const away = (mark) => containerPoint.distanceTo([mark.x, mark.y]);
    return marks.filter((mark) => away(mark) < mark.radius + 8).sort((one, other) => away(one) - away(other));
  }

  map.on("mousemove", (event) => {
    const [mark] = under(event);
    surface.classList.toggle("pointing", Boolean(mark));
    surface.title = mark ? (mark.wells.length === 1 ? mark.wells[0].code : shares(mark)) : "";
  });
  map.on("click", (event) => {
    const hit = under(event);
    if (!hit.length) return;
    if (!hit[0].wells.length || canPart(hit[0])) return enter(hit[0]);
    const popup = L.popup({ minWidth: 170, maxWidth: 220, maxHeight: 180 }).setLatLng(hit[0].at);
    popup.setContent(make("ul", {}, ...wellsOf(hit).map(wellEntry))).openOn(map);
    surface.querySelector(".leaflet-popup-close-button")?.setAttribute("aria-label", words.close);
  });
  map.on("move", redraw).on("moveend", load);

  const corners = box && [box.slice(0, 2), box.slice(2)];
  const actions = {
    closer: () => map.zoomIn(),
    farther: () => map.zoomOut(),
    fit: () =>
      target
        ? map.setView(target, NEARBY_ZOOM, { animate: false })
        : map.fitBounds(corners, { padding: [24, 24], maxZoom: NEARBY_ZOOM, animate: false }),
  };
  for (const button of root.querySelectorAll("[data-action]")) button.onclick = actions[button.dataset.action];
  root.querySelectorAll(".wells-legend canvas").forEach((key, state) => {
    drawKey(key, state, true);
  });
  status.tabIndex = -1;
  // The surface has no size until the page shows what needs scripts, or opens the fold that holds it.
  let isPlaced = false;
  new ResizeObserver(() => {
    if (!surface.clientWidth) return;
    map.invalidateSize();
    if (!isPlaced) actions.fit();
    isPlaced = true;
  }).observe(surface);
  document.fonts.ready.then(() => isPlaced && redraw());
}

for (const root of document.querySelectorAll(".wells-map")) start(root);
