// What passes over the network: the selection, a snap, and the figure beside the pointer.

import { overlaps } from "./scene.js";
import { disc, stroke } from "./sheet.js";

export const ACCENT = "#1565d8";
const metres = new Intl.NumberFormat(document.documentElement.lang || undefined, {
  minimumFractionDigits: 1,
  maximumFractionDigits: 1,
});
export const inMetres = (length) => `${metres.format(length)} m`;

/** A halo, on a sheet under the network, which keeps its own colours. */
export function paintHalo(pen, view, shapes, colour) {
  const shown = shapes.filter((shape) => shape && overlaps(shape.box, view.box));
  const width = shown.length > 200 ? 8 : 14;
  const lines = shown.filter(({ table, edges }) => table !== "nodes" && !edges);
  const outlines = shown.flatMap(({ edges }) => edges ?? []);
  stroke(pen, view, lines, colour, width);
  stroke(pen, view, outlines, colour, width / 2);
  for (const { table, points } of shown) if (table === "nodes") disc(pen, view.at(points[0]), width - 2, colour);
}

export function paintSnap(pen, place) {
  disc(pen, place, 11, "#1565d826", ACCENT, 2);
}

export const paintLength = (pen, view, place, length) => paintTag(pen, view, place, inMetres(length));

export function paintTag(pen, view, [x, y], text) {
  pen.font = `600 13px ${view.font}`;
  const width = pen.measureText(text).width + 12;
  pen.beginPath();
  pen.roundRect(x - width / 2, y - 34, width, 20, 4);
  Object.assign(pen, { fillStyle: "#14262e" }).fill();
  Object.assign(pen, { fillStyle: "#fff" }).fillText(text, x, y - 24);
}
