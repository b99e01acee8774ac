// The plan: Leaflet pans and zooms a plane in metres, and we paint and edit the graph on it.
//
// `mountMap(element, store)` needs templates/plan/map.html inside the element. The store's tool is "select", "box",
// "draw", "scale" or the name of one of the schema's tools. For tests and benchmarks the element gets
// `element.plan = {toScreen([x, y]), fit(), leaflet}`, where `toScreen` turns the case's coordinates into the
// viewport's, and it fires `painted`, with `detail.isStale`, each time the network is painted anew for the store.

import { downstream, remove, reverse } from "../operations.js";
import { Outlining, paintAreas, wordsOf } from "./areas.js";
import { Background } from "./background.js";
import { Drawing, Placing, Scaling } from "./drawing.js";
import { mountLegend } from "./legend.js";
import { paintHalo } from "./marks.js";
import { paintNetwork } from "./paint.js";
import { listen } from "./pointer.js";
import { boxOf, Scene } from "./scene.js";
import { Selecting } from "./selecting.js";
import { addSheet, latLng } from "./sheet.js";
import { addTiles } from "./tiles.js";
import { mountToolbar } from "./toolbar.js";

const EMPTY_SITE = [
  [0, 0],
  [400, 250],
];

function boundsOf(points) {
  const box = boxOf(points);
  return L.latLngBounds(latLng([box[0], box[1]]), latLng([box[2], box[3]]));
}

function makeTools(context, root) {
  const tools = new Map();
  for (const tool of context.store.schema.tools) {
    const Kind = { new_link: Drawing, new_area: Outlining }[tool.on] ?? Placing;
    tools.set(tool.name, new Kind(context, tool));
  }
  tools.set("select", new Selecting(context, false)).set("box", new Selecting(context, true));
  return tools.set("draw", new Drawing(context)).set("scale", new Scaling(context, root.querySelector("form")));
}

function makeActions({ store, fit, map }, tools, inHand, dropDrag) {
  const drawing = tools.get("draw");
  const lines = () => store.selection.filter(({ table }) => table !== "nodes" && table !== store.schema.areas);
  const mayEdit = () => !store.proposal;
  return {
    fit: { run: fit },
    closer: { run: () => map.zoomIn() },
    farther: { run: () => map.zoomOut() },
    undo: { run: () => store.undo(), can: () => Boolean(store.canUndo) },
    redo: { run: () => store.redo(), can: () => Boolean(store.canRedo) },
    downstream: {
      run: () => store.select(downstream(store, { items: store.selection })),
      can: () => store.selection.length > 0,
    },
    reverse: {
      run: () => store.commit(reverse(store, { items: lines() })),
      can: () => mayEdit() && lines().length > 0,
    },
    remove: {
      run: () => store.commit(remove(store, { items: store.selection })),
      can: () => mayEdit() && store.selection.length > 0,
    },
    bends: {
      run: () => Object.assign(drawing, { makesBends: !drawing.makesBends }),
      can: () => inHand() === drawing,
      isOn: () => drawing.makesBends,
    },
    finish: { run: () => inHand().finish(), can: () => Boolean(drawing.start || inHand().corners?.length > 2) },
    escape: {
      run() {
        if (dropDrag()) return;
        if (inHand().start) inHand().finish();
        else if (store.tool !== "select") store.setTool("select");
        else store.select([]);
      },
    },
  };
}

export function mountMap(element, store) {
  const root = element.querySelector(".plan-map");
  const surface = root.querySelector(".map-surface");
  const [advice, note] = [root.querySelector(".map-advice"), root.querySelector(".map-note")];
  const map = L.map(surface, {
    crs: L.CRS.Simple,
    minZoom: -10,
    maxZoom: 7,
    zoomSnap: 0,
    wheelPxPerZoomLevel: 50,
    zoomControl: false,
    attributionControl: false,
    doubleClickZoom: false,
    boxZoom: false,
    trackResize: false,
  }).setView([0, 0], 0);
  const scene = new Scene(store);
  const background = new Background(map, scene);
  let isUntouched = true;
  let isRefused = false;

  function fit() {
    const points = scene.nodes.length > 1 ? scene.shapes.flatMap((shape) => shape.points) : background.corners;
    const start = scene.nodes[0]?.box ?? scene.toMetres(store.frame.origin);
    const site = EMPTY_SITE.map((corner) => corner.map((each, axis) => each + start[axis] - 50));
    const [across, down] = [Math.min(100, surface.clientWidth / 8), Math.min(72, surface.clientHeight / 7)];
    // An open legend must hide no node.
    const legend = root.querySelector(".map-legend[open]")?.clientWidth ?? 0;
    const padding = { paddingTopLeft: [Math.max(across, legend + 32), down], paddingBottomRight: [across, down] };
    map.fitBounds(boundsOf(points.length ? points : site), { ...padding, maxZoom: 4, animate: false });
  }

  /** Moves only if the element is out of sight or too small to see. */
  function reveal(item) {
    const shape = scene.find(item);
    if (!shape) return;
    isUntouched = false;
    const bounds = boundsOf(shape.points);
    const near = shape.table === "nodes" ? scene.lines.filter(({ row }) => [row.from, row.to].includes(shape.id)) : [];
    const box = boxOf([shape, ...near].flatMap(({ points }) => points));
    const legible = Math.min(3, Math.log2(60 / Math.max(box[2] - box[0], box[3] - box[1])));
    const zoom = Math.min(Math.max(map.getZoom(), legible), map.getBoundsZoom(bounds.pad(0.2)));
    if (zoom === map.getZoom() && map.getBounds().pad(-0.05).contains(bounds)) return;
    map.setView(bounds.getCenter(), zoom, { animate: false });
  }

  fit();
  const context = { store, scene, fit, map, commit };
  const tools = makeTools(context, root);
  const inHand = () => (store.canEdit || store.tool === "box" ? tools.get(store.tool) : null) ?? tools.get("select");
  const sheet = (name, zIndex, paint) => {
    map.createPane(name).style.zIndex = zIndex;
    return addSheet(map, name, paint);
  };
  const halos = sheet("halos", 380, (pen, view) => {
    paintHalo(pen, view, [inHand().over], "#dbe8fb");
    paintHalo(
      pen,
      view,
      store.selection.map((item) => scene.find(item)),
      "#9cc3ff",
    );
  });
  const network = sheet("network", 390, (pen, view) => {
    paintAreas(pen, view, scene);
    paintNetwork(pen, view, scene);
  });
  const marks = sheet("marks", 410, (pen, view) => inHand().paint(pen, view));
  if (!store.frame.schematic) L.control.scale({ imperial: false, position: "bottomright" }).addTo(map);
  addTiles(map, store.frame);

  const due = new Set();
  function later(...parts) {
    if (!due.size) requestAnimationFrame(refresh);
    for (const part of ["marks", ...parts]) due.add(part);
  }

  let over = null;
  function refresh() {
    const parts = new Set(due);
    due.clear();
    if (parts.has("network")) {
      updateLegend();
      network.repaint();
      const isStale = Boolean(store.isStale && !store.proposal);
      root.classList.toggle("is-stale", isStale);
      element.dispatchEvent(new CustomEvent("painted", { detail: { isStale }, bubbles: true }));
    }
    const tool = inHand();
    if (parts.has("halos") || over !== tool.over) halos.repaint();
    over = tool.over;
    marks.repaint();
    surface.style.cursor = tool.cursor ?? "";
    const about =
      over &&
      [...(over.rings ? wordsOf(over) : [over.id, over.label]), ...(over.lacks ?? [])].filter(Boolean).join(" · ");
    const said = advice.dataset[isRefused ? "refused" : tool.advice] ?? "";
    if (advice.textContent !== said) advice.textContent = said;
    advice.classList.toggle("is-problem", isRefused);
    note.textContent = about || (store.frame.schematic ? note.dataset.schematic : "");
  }

  /** The buttons follow at once, so that a key pressed straight after an edit finds them ready. */
  function changed(...parts) {
    updateToolbar();
    later(...parts);
  }

  /** An operation that cannot be done gives no changes. */
  function commit(changes) {
    isRefused = !store.commit(changes);
    return !isRefused;
  }

  function attempt(action) {
    isRefused = false;
    isUntouched = false;
    action();
    changed();
  }

  const dropDrag = listen(map, inHand, changed);
  const actions = makeActions(context, tools, inHand, dropDrag);
  const updateToolbar = mountToolbar(root, store, actions, attempt);
  const updateLegend = mountLegend(root, scene, () => later("network"));

  store.on("data", (changes) => {
    scene.rebuild();
    background.update();
    if (!changes.length && !scene.nodes.length && (store.hasTerrain || store.background)) fit();
    for (const tool of tools.values()) tool.dataChanged?.();
    changed("network", "halos");
  });
  for (const event of ["outcome", "preview"]) {
    store.on(event, () => {
      if (store.proposal && store.tool !== "select") store.setTool("select");
      scene.recolour(scene.colouring);
      changed("network");
    });
  }
  store.on("status", () => changed(...(root.classList.contains("is-stale") === store.isStale ? [] : ["network"])));
  store.on("selection", () => changed("halos"));
  store.on("tool", () => {
    for (const tool of tools.values()) if (tool !== inHand()) tool.cancel();
    changed();
  });
  store.on("size", () => changed());
  store.on("reveal", reveal);

  // The panels take their room after the map is made: it fits again until someone has used it.
  for (const event of ["pointerdown", "wheel", "keydown"]) {
    surface.addEventListener(event, () => (isUntouched = isRefused = false), { passive: true });
  }
  new ResizeObserver(() => {
    map.invalidateSize({ pan: false });
    if (isUntouched) fit();
  }).observe(surface);

  element.plan = {
    leaflet: map,
    fit,
    toScreen(point) {
      const { x, y } = map.layerPointToContainerPoint(
        map.project(latLng(scene.toMetres(point))).subtract(map.getPixelOrigin()),
      );
      const { left, top } = surface.getBoundingClientRect();
      return [left + x, top + y];
    },
  };
  changed("network");
  return element.plan;
}
