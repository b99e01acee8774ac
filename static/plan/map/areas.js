// Catchments on the plan: how they are painted under the network, and the tool that draws one.

import { drawArea } from "../operations.js";
import { areaOf, closed, insideOf, lengthInside } from "../outlines.js";
import { Room, stretchOf } from "./labels.js";
import { ACCENT, paintSnap, paintTag } from "./marks.js";
import { boxOf, distance, itemOf, overlaps } from "./scene.js";
import { disc, stroke } from "./sheet.js";
import { paintSign } from "./symbols.js";

const [WASH, EDGE, LETTERS] = ["#3f8fb514", "#6fa3bb", "#2c5a70"];
const LEAST_LABELLED = 60;
const language = document.documentElement.lang || undefined;
const figure = new Intl.NumberFormat(language, { maximumSignificantDigits: 3, useGrouping: false }).format;

function wash(pen, view, rings, colour) {
  pen.beginPath();
  for (const ring of rings) ring.forEach((point, at) => void pen[at ? "lineTo" : "moveTo"](...view.at(point)));
  Object.assign(pen, { fillStyle: colour }).fill("evenodd");
}

/** Its name and its reach, then its area and its coefficient. */
export function wordsOf({ id, row, hectares }) {
  const area = typeof row.area_ha === "number" ? row.area_ha : hectares;
  const coefficient = typeof row.runoff_coefficient === "number" ? figure(row.runoff_coefficient) : "?";
  return [`${id} → ${row.reach ?? "?"}`, `${figure(area)} ha · φ ${coefficient}`];
}

export function paintAreas(pen, view, scene) {
  const shown = scene.areas.filter(({ box }) => overlaps(box, view.box));
  for (const { rings } of shown) wash(pen, view, rings, WASH);
  stroke(
    pen,
    view,
    shown.flatMap(({ edges }) => edges),
    EDGE,
    1,
  );
  const room = new Room(view);
  pen.font = `11px ${view.font}`;
  for (const shape of shown) {
    const { box, rings, row, lacks, status } = shape;
    const sign = lacks ? "lacks" : status === "warn" && "warn";
    const isLarge = Math.min(box[2] - box[0], box[3] - box[1]) * view.scale > LEAST_LABELLED;
    if (!isLarge && !sign) continue;
    // Off the middle, where the reach usually runs.
    const [x, y] = view.at(insideOf(rings, 0.5, 0.78));
    const line = scene.find({ table: scene.store.schema.lines, id: row.reach });
    if (isLarge && line) {
      const [toX, toY] = stretchOf(line, view).middle;
      const skip = Math.min(1, 24 / Math.hypot(toX - x, toY - y));
      Object.assign(pen, { strokeStyle: EDGE, lineWidth: 1 }).setLineDash([2, 4]);
      pen.beginPath();
      pen.moveTo(x + (toX - x) * skip, y + (toY - y) * skip);
      pen.lineTo(toX, toY);
      pen.stroke();
      pen.setLineDash([]);
    }
    const words = wordsOf(shape);
    const width = Math.max(...words.map((each) => pen.measureText(each).width));
    const isWorded = isLarge && room.claim([x, y], width, 26);
    pen.fillStyle = LETTERS;
    if (isWorded) words.forEach((each, at) => void pen.fillText(each, x, y - 7 + 14 * at));
    if (sign) paintSign(pen, sign, [isWorded ? x - width / 2 - 12 : x, y], 16);
  }
}

/** The line that runs longest inside a ring, or else the nearest. */
function drainOf(scene, ring) {
  const [lines, box] = [scene.lines.filter((line) => !line.isDevice), boxOf(ring)];
  const inside = lines
    .filter((line) => overlaps(line.box, box))
    .map((line) => ({ line, length: lengthInside([ring], line.points) }))
    .reduce((best, each) => (each.length > best.length ? each : best), { line: null, length: 0.01 });
  return inside.line ?? scene.nearest(lines, insideOf([ring]), Infinity)?.shape;
}

/** Clicks out the corners of a catchment. They snap to other catchments, so that neighbours do not overlap. */
export class Outlining {
  cursor = "crosshair";

  constructor({ store, scene, commit }) {
    this.store = store;
    this.scene = scene;
    this.commit = commit;
    this.cancel();
  }

  get start() {
    return this.corners[0];
  }

  get advice() {
    return this.store.frame.schematic ? "areaSchematic" : this.start ? "areaTo" : "areaFrom";
  }

  cancel() {
    this.corners = [];
    this.next = null;
  }

  #snap({ point, reach, alt }) {
    const around = [point[0] - reach, point[1] - reach, point[0] + reach, point[1] + reach];
    const near = alt ? [] : this.scene.areas.filter(({ box }) => overlaps(box, around));
    const corners = [...this.corners.slice(0, 1), ...near.flatMap(({ points }) => points)];
    const edges = near.flatMap((shape) => shape.edges.map((edge) => ({ ...edge, box: shape.box })));
    const onto =
      corners.find((corner) => distance(corner, point) <= reach) ?? this.scene.nearest(edges, point, reach / 2)?.point;
    return { point: onto ?? point, isSnapped: Boolean(onto) };
  }

  hover(touch) {
    this.next = touch && this.#snap(touch);
  }

  tap(touch) {
    if (this.store.frame.schematic) return;
    const { point } = this.#snap(touch);
    const isAgain = this.start && [this.start, this.corners.at(-1)].some((at) => distance(at, point) < touch.reach / 2);
    this.next = null;
    if (!isAgain) this.corners.push(point);
    else if (this.corners.length > 2) this.finish();
  }

  /** Closes the outline, so that nothing clicked out is lost. */
  finish() {
    const { store, scene, corners } = this;
    this.cancel();
    if (corners.length < 3) return;
    const changes = drawArea(store, { ring: corners.map((at) => scene.toCase(at)), line: drainOf(scene, corners)?.id });
    if (!this.commit(changes)) return;
    store.setTool("select");
    store.select([itemOf(changes[0])]);
  }

  paint(pen, view) {
    const { corners, next } = this;
    if (next?.isSnapped) paintSnap(pen, view.at(next.point));
    if (!corners.length) return;
    const ring = [...corners, ...(next ? [next.point] : [])];
    wash(pen, view, [ring], "#1565d81a");
    stroke(pen, view, [{ points: closed(ring) }], ACCENT, 2, [7, 6]);
    for (const corner of corners) disc(pen, view.at(corner), corner === this.start ? 6 : 3, "#fff", ACCENT, 2);
    if (ring.length > 2) paintTag(pen, view, view.at(ring.at(-1)), `${figure(areaOf([ring]) / 10_000)} ha`);
  }
}
