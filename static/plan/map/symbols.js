// The signs of the plan, as paths in a square of 24: the canvas, the toolbar and the legend share them.

export const INK = "#14262e";
export const GREY = "#8d9aa0";
const RING = "M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0";

/** `body` is filled and outlined, `mark` is drawn over it. One that `turns` points along its line. */
const SIGNS = {
  source: { body: "M3 3h18v18H3z", mark: "M7 12h10M13 8l4 4-4 4" },
  device: { body: "M3 5l18 4v6L3 19z", mark: "M9 6.5v11", turns: true },
  gate: { body: "M3 6l18 12V6L3 18z", turns: true },
  sink: { body: "M2 4h20L12 22z", mark: "M8 9h8M10.5 13h3" },
  pump: { body: RING, mark: "M8 5l12 7-12 7z", turns: true },
  area: { body: "M3 8l9-5 9 4-2 13-13 1z", mark: "M10 9l-1 3M15 9l-1 3M12.5 14l-1 3", fill: "#dcecf4" },
  other: { body: "M12 2l10 10-10 10L2 12z" },
  fail: { body: "M3 3h18v18H3z", mark: "M8 8l8 8M16 8l-8 8", fill: "#b3261e", edge: "#fff", ink: "#fff" },
  warn: { body: "M12 1l12 21H0z", mark: "M12 9v5M12 18v.1", fill: "#f4b63f", edge: "#7d5100" },
  lacks: { body: RING, mark: "M9 9.5a3 3 0 1 1 3 3v1M12 17v.1", fill: "#6b3fa0", edge: "#fff", ink: "#fff" },
};
const paths = new Map();
const pathOf = (text) => paths.get(text) ?? paths.set(text, new Path2D(text)).get(text);
const signOf = (name) => ({ fill: "#fff", edge: INK, ink: INK, ...(SIGNS[name] ?? SIGNS.other) });

export function paintSign(pen, name, [x, y], size, angle = 0) {
  const { body, mark, fill, edge, ink, turns } = signOf(name);
  pen.save();
  pen.translate(x, y);
  if (turns) pen.rotate(angle);
  pen.scale(size / 24, size / 24);
  pen.translate(-12, -12);
  Object.assign(pen, { fillStyle: fill, strokeStyle: edge, lineWidth: 1.8 }).fill(pathOf(body));
  pen.stroke(pathOf(body));
  if (mark) Object.assign(pen, { strokeStyle: ink, lineWidth: 2.2 }).stroke(pathOf(mark));
  pen.restore();
}

export function signElement(name) {
  const { body, mark, fill, edge, ink } = signOf(name);
  const make = (tag, attributes) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
    return made;
  };
  const svg = make("svg", { viewBox: "0 0 24 24", "aria-hidden": "true" });
  svg.append(make("path", { d: body, fill, stroke: edge }), make("path", { d: mark ?? "", stroke: ink }));
  return svg;
}
