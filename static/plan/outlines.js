// A catchment's outline, as hydro_site/geo/outlines.py reads it: a ring ends where its first point comes again, and a
// ring inside another is a hole. Here a ring is open: its first point is not repeated.
import { formatVertices, parseVertices } from "./geometry.js";

export function parseRings(text) {
  const rings = [[]];
  for (const point of parseVertices(text)) {
    const ring = rings.at(-1);
    if (ring.length > 2 && String(point) === String(ring[0])) rings.push([]);
    else ring.push(point);
  }
  return rings.filter((ring) => ring.length > 2);
}

export const closed = (ring) => [...ring, ring[0]];
export const formatRings = (rings) => formatVertices(rings.length === 1 ? rings[0] : rings.flatMap(closed));

const sides = (ring) => ring.map((point, at) => [point, ring[(at + 1) % ring.length]]);

// Where a level line crosses the rings, from left to right.
const crossings = (rings, y) =>
  rings
    .flatMap(sides)
    .filter(([a, b]) => a[1] > y !== b[1] > y)
    .map(([a, b]) => a[0] + ((b[0] - a[0]) * (y - a[1])) / (b[1] - a[1]))
    .sort((a, b) => a - b);

export const holds = (rings, [x, y]) => crossings(rings, y).filter((each) => each < x).length % 2 === 1;

// In the square of the rings' unit.
export function areaOf(rings) {
  return rings.reduce((sum, ring) => {
    const [x, y] = ring[0];
    const twice = sides(ring).reduce((all, [a, b]) => all + (a[0] - x) * (b[1] - y) - (b[0] - x) * (a[1] - y), 0);
    const others = rings.filter((other) => other !== ring);
    const isHole = others.length > 0 && holds(others, insideOf([ring], 0.001));
    return sum + Math.abs(twice) / (isHole ? -2 : 2);
  }, 0);
}

// A point inside, at `share` of the widest stretch of a level line at `height` of the way up.
export function insideOf(rings, share = 0.5, height = 0.5) {
  const heights = rings[0].map(([, y]) => y).sort((a, b) => a - b);
  const y = heights[0] + (heights.at(-1) - heights[0]) * height;
  const xs = crossings(rings, y);
  let best = 0;
  for (let at = 2; at < xs.length; at += 2) if (xs[at + 1] - xs[at] > xs[best + 1] - xs[best]) best = at;
  return xs.length ? [xs[best] + (xs[best + 1] - xs[best]) * share, y] : rings[0][0];
}

// How far a course runs inside the rings.
export function lengthInside(rings, points) {
  const edges = rings.flatMap(sides);
  return points.slice(1).reduce((sum, q, index) => {
    const p = points[index];
    const [dx, dy] = [q[0] - p[0], q[1] - p[1]];
    const cuts = edges
      .map(([a, b]) => {
        const [ex, ey] = [b[0] - a[0], b[1] - a[1]];
        return ((a[0] - p[0]) * ey - (a[1] - p[1]) * ex) / (dx * ey - dy * ex);
      })
      .filter((share) => share > 0 && share < 1);
    const shares = [0, ...cuts.sort((a, b) => a - b), 1];
    const within = shares.slice(1).reduce((all, end, at) => {
      const middle = (shares[at] + end) / 2;
      return all + (holds(rings, [p[0] + dx * middle, p[1] + dy * middle]) ? end - shares[at] : 0);
    }, 0);
    return sum + within * Math.hypot(dx, dy);
  }, 0);
}

// The hectares inside a row's outline, or null. `metres` is the length of a unit of x and of y.
export function hectaresOf(row, metres) {
  const rings = parseRings(row?.vertices);
  return rings.length ? (areaOf(rings) * metres[0] * metres[1]) / 10_000 : null;
}
