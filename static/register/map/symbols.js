// How a state looks: a shape for a single well, and a texture for its share of a group's ring. Colour only adds to them.

export const INK = "#14262e";

// In the order of the server's states: to be surveyed, surveyed, fitted, checked, no work needed.
const STATES = [
  { colour: "#fff", shape: "M-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0" },
  { colour: "#f0a848", shape: "M0-8L8 6H-8z", texture: "M-1 5L5-1M-1 11L11-1M5 11L11 5", lines: "#5c3300" },
  { colour: "#5db4c6", shape: "M-6-6H6V6H-6z" },
  { colour: "#14502c", shape: "M0-9L9 0L0 9L-9 0z" },
  { colour: "#c3cacd", shape: "M-8-3H8V3H-8z", texture: "M1 1.5h1M4 4.5h1", lines: INK },
];

/** Sizes a canvas in CSS pixels, and returns its context, cleared. */
export function contextOf(canvas, width, height) {
  const ratio = window.devicePixelRatio || 1;
  Object.assign(canvas, { width: width * ratio, height: height * ratio });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const context = canvas.getContext("2d");
  context.scale(ratio, ratio);
  return context;
}

const tiles = STATES.map(({ colour, texture, lines }) => {
  const tile = Object.assign(document.createElement("canvas"), { width: 6, height: 6 });
  const context = Object.assign(tile.getContext("2d"), { fillStyle: colour, strokeStyle: lines, lineWidth: 1.2 });
  context.fillRect(0, 0, 6, 6);
  if (texture) context.stroke(new Path2D(texture));
  return tile;
});

function outline(context, path, fill, width) {
  Object.assign(context, { fillStyle: fill, strokeStyle: INK, lineWidth: width });
  context.fill(path);
  context.stroke(path);
}

export function drawWell(context, x, y, state) {
  context.save();
  context.translate(x, y);
  outline(context, new Path2D(STATES[state].shape), STATES[state].colour, 1.4);
  context.restore();
}

export const sum = (counts) => counts.reduce((total, count) => total + count, 0);
export const radiusOf = (total) => (total === 1 ? 9 : 13 + 3 * Math.log10(total));

export function drawGroup(context, x, y, counts, label) {
  const total = sum(counts);
  if (total === 1) return drawWell(context, x, y, counts.indexOf(1));
  const radius = radiusOf(total);
  let from = -Math.PI / 2;
  counts.forEach((count, state) => {
    if (!count) return;
    const slice = new Path2D();
    if (count < total) slice.moveTo(x, y);
    slice.arc(x, y, radius, from, from + (2 * Math.PI * count) / total);
    slice.closePath();
    outline(context, slice, context.createPattern(tiles[state], "repeat"), 0.8);
    from += (2 * Math.PI * count) / total;
  });
  const middle = new Path2D();
  middle.arc(x, y, radius - 7, 0, 2 * Math.PI);
  outline(context, middle, "#fff", 0.6);
  Object.assign(context, { fillStyle: INK, font: "600 11px Titillium, sans-serif", textAlign: "center" });
  context.fillText(label, x, y + 4, 2 * radius - 16);
}

/** A state's shape and, for the legend, its texture beside it. */
export function drawKey(canvas, state, withTexture) {
  const context = contextOf(canvas, withTexture ? 42 : 20, 20);
  drawWell(context, 10, 10, state);
  if (withTexture) outline(context, new Path2D("M23 5h18v10H23z"), context.createPattern(tiles[state], "repeat"), 0.8);
  canvas.setAttribute("aria-hidden", "true");
  return canvas;
}
