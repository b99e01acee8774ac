// One painting of the map: the graticule, the groups or wells, and the names that find room.

import { contextOf, drawGroup, INK, radiusOf, sum } from "./symbols.js";

const language = document.documentElement.lang;
export const written = (number, digits = 0) => number.toLocaleString(language, { maximumFractionDigits: digits });
const STEPS = [0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 45];

function haloed(context, text, x, y, colour) {
  Object.assign(context, { strokeStyle: "#fbfcfa", lineWidth: 4, lineJoin: "round", fillStyle: colour });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

/** Draws the lines, and returns their labels, which go on top of everything. */
function graticule(context, map) {
  const [bounds, size, labels] = [map.getBounds(), map.getSize(), []];
  const step = STEPS.find((each) => (each * size.x) / (bounds.getEast() - bounds.getWest()) > 90) ?? 90;
  const between = (low, high) => {
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, place) => (first + place) * step);
  };
  const degrees = (value, sides) => `${written(Math.abs(value), 4)}° ${sides[Number(value < 0)]}`;
  context.fillStyle = "#dbe4e6";
  for (const east of between(Math.max(bounds.getWest(), -180), Math.min(bounds.getEast(), 180))) {
    const x = map.latLngToContainerPoint([0, east]).x;
    context.fillRect(x, 0, 1, size.y);
    labels.push([degrees(east, language === "it" ? "EO" : "EW"), x + 4, size.y - 6]);
  }
  for (const north of between(Math.max(bounds.getSouth(), -85), Math.min(bounds.getNorth(), 85))) {
    const y = map.latLngToContainerPoint([north, 0]).y;
    context.fillRect(0, y, size.x, 1);
    if (y < size.y - 45) labels.push([degrees(north, "NS"), 4, y - 4]);
  }
  return labels;
}

/** Groups with less than `gap` pixels between them are joined, so that every count can be read. */
function joined(map, groups, gap) {
  const marks = [];
  for (const [north, east, counts, wells = []] of groups.toSorted((one, other) => sum(other[2]) - sum(one[2]))) {
    let mark = { point: map.project([north, east]), counts, wells, total: sum(counts) };
    const touches = (other) => other.point.distanceTo(mark.point) < radiusOf(other.total) + radiusOf(mark.total) + gap;
    for (let place = marks.findIndex(touches); place >= 0; place = marks.findIndex(touches)) {
      const [other] = marks.splice(place, 1);
      const total = mark.total + other.total;
      const point = mark.point.multiplyBy(mark.total / total).add(other.point.multiplyBy(other.total / total));
      const counts = mark.counts.map((count, state) => count + other.counts[state]);
      mark = { point, total, counts, wells: [...other.wells, ...mark.wells] };
    }
    marks.push(mark);
  }
  return marks.map((mark) => ({ ...mark, at: map.unproject(mark.point), radius: radiusOf(mark.total) }));
}

/** A name goes at its place or just off it, wherever it hides no mark and no other name. */
function drawNames(context, map, names, marks) {
  const size = map.getSize();
  const taken = marks.map(({ x, y, radius }) => [x - radius, y - radius * 0.8, x + radius, y + radius * 0.8]);
  Object.assign(context, { font: "600 12px Titillium, sans-serif", textAlign: "center" });
  for (const [north, east, whole] of names) {
    const name = whole.length > 30 ? `${whole.slice(0, 29)}…` : whole;
    const { x, y } = map.latLngToContainerPoint([north, east]);
    const half = context.measureText(name).width / 2;
    const under = marks.find((mark) => Math.hypot(mark.x - x, mark.y - y) < mark.radius + 6);
    const heights = under
      ? [under.y + under.radius + 8, under.y - under.radius - 8]
      : [y, y + 14, y - 14, y + 28, y - 28];
    const boxAt = (middle) => [x - half, middle - 7, x + half, middle + 7];
    const isFree = (/** @type {number[]} */ [left, top, right, bottom]) =>
      left > 0 &&
      right < size.x &&
      !taken.some((box) => left < box[2] && right > box[0] && top < box[3] && bottom > box[1]);
    const middle = heights.find((each) => isFree(boxAt(each)));
    if (middle === undefined) continue;
    taken.push([x - half - 16, middle - 24, x + half + 16, middle + 24]);
    haloed(context, name, x, middle + 4, INK);
  }
}

function drawCrossHairs(context, { x, y }) {
  const path = new Path2D(`M${x - 24} ${y}h12m24 0h12M${x} ${y - 24}v12m0 24v12`);
  path.moveTo(x + 15, y);
  path.arc(x, y, 15, 0, 2 * Math.PI);
  Object.assign(context, { strokeStyle: "#b3261e", lineWidth: 2 }).stroke(path);
}

/** Returns the marks in view: each has its pixel, its `counts` by state, and its `wells` if the view names them. */
export function paint(canvas, map, view, target) {
  const size = map.getSize();
  L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
  const context = contextOf(canvas, size.x, size.y);
  const labels = graticule(context, map);
  // Wells that would hide each other are a group too, or the one on top would speak for them all.
  const alone = (well) => [...well.at, view.states.map((_, state) => Number(state === well.state)), [well]];
  const all = [...joined(map, view.groups, 10), ...joined(map, view.wells.map(alone), -6)];
  const marks = all.map((mark) => ({ ...mark, ...map.latLngToContainerPoint(mark.at) }));
  for (const { x, y, counts, total } of marks) drawGroup(context, x, y, counts, written(total));
  drawNames(context, map, view.names, marks);
  Object.assign(context, { font: "11px Titillium, sans-serif", textAlign: "left" });
  for (const [text, x, y] of labels) haloed(context, text, x, y, "#4c5d64");
  if (target) drawCrossHairs(context, map.latLngToContainerPoint(target));
  return marks.filter(({ x, y }) => x >= 0 && y >= 0 && x <= size.x && y <= size.y);
}
