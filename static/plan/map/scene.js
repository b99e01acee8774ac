// The network as the map sees it: shapes in metres from the frame's origin, and what lies at a place.

import { closed, hectaresOf, holds, parseRings } from "../outlines.js";

export const keyOf = ({ table, id }) => `${table}\n${id}`;
export const itemOf = ({ table, id }) => ({ table, id });
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
export const lengthOf = (points) => points.reduce((sum, each, at) => sum + (at && distance(points[at - 1], each)), 0);
export const between = (a, b, share = 0.5) => [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share];

/** `[left, bottom, right, top]`. */
export function boxOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    if (x < box[0]) box[0] = x;
    if (y < box[1]) box[1] = y;
    if (x > box[2]) box[2] = x;
    if (y > box[3]) box[3] = y;
  }
  return box;
}

export const overlaps = (a, b) => a[0] <= b[2] && a[2] >= b[0] && a[1] <= b[3] && a[3] >= b[1];

function nearestOn(a, b, point) {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  const share = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy || 1);
  return between(a, b, Math.min(1, Math.max(0, share)));
}

/** A row is what a tool makes if it has the tool's choices, and any figure where the tool sets a figure. */
function isMadeBy(tool, row) {
  const cells = Object.entries(tool.set).filter(([, value]) => value != null);
  const choices = cells.filter(([, value]) => typeof value !== "number");
  if (choices.length) return choices.every(([column, value]) => row[column] === value);
  return cells.length > 0 && cells.every(([column]) => row[column] != null && row[column] !== "");
}

export class Scene {
  constructor(store) {
    this.store = store;
    // A network loaded afresh may come with another origin, which would move the plan under the user's hand.
    this.frame = store.frame;
    this.rebuild();
  }

  toMetres(point) {
    const [x, y] = point;
    const { origin, metres } = this.frame;
    return [(x - origin[0]) * metres[0], (y - origin[1]) * metres[1]];
  }

  /** Rounded to about a centimetre, which is finer than anyone can click. */
  toCase(point) {
    const { origin, metres } = this.frame;
    return point.map((each, axis) => {
      const digits = Math.max(0, Math.ceil(Math.log10(Math.abs(metres[axis]) * 100) - 0.01));
      return Number((each / metres[axis] + origin[axis]).toFixed(digits));
    });
  }

  rebuild() {
    const { store } = this;
    if (Math.abs(store.frame.metres[1] / this.frame.metres[1] - 1) > 0.01) this.frame = store.frame;
    const { lines, links, tools } = store.schema;
    const shapes = (table, pointsOf) => {
      const own = tools.filter((tool) => tool.table === table);
      return store.rows(table).flatMap((row) => {
        const given = pointsOf(row);
        if (!given?.length || !given.every((each) => Number.isFinite(each?.[0]) && Number.isFinite(each[1]))) return [];
        const points = given.map((each) => this.toMetres(each));
        const isDevice = table !== lines && table !== "nodes";
        const tool = own.find((each) => isMadeBy(each, row)) ?? (isDevice ? own[0] : null);
        return { table, id: row.id, row, points, box: boxOf(points), symbol: tool?.symbol, isDevice };
      });
    };
    this.nodes = shapes("nodes", (row) => [[row.x, row.y]]);
    this.lines = [...new Set([lines, ...links])].flatMap((table) =>
      shapes(table, (row) => store.points(table, row.id)),
    );
    this.areas = store.rows(store.schema.areas).flatMap((row) => this.#area(row));
    if (store.schema.runs_downhill) this.#markOutfalls();
    this.tables = new Map();
    for (const shape of this.shapes) {
      if (!this.tables.has(shape.table)) this.tables.set(shape.table, new Map());
      this.tables.get(shape.table).set(shape.id, shape);
    }
    this.recolour(this.colouring);
  }

  /** An outline has no place on a schematic. */
  #area(row) {
    const { schema, frame } = this.store;
    const rings = parseRings(row.vertices).map((ring) => ring.map((each) => this.toMetres(each)));
    if (!rings.length || frame.schematic) return [];
    const [points, edges] = [rings.flat(), rings.map((ring) => ({ points: closed(ring) }))];
    const hectares = hectaresOf(row, frame.metres);
    return { table: schema.areas, id: row.id, row, rings, edges, points, box: boxOf(points), hectares };
  }

  /** An outfall is a node that something enters and nothing leaves. */
  #markOutfalls() {
    const [left, entered] = ["from", "to"].map((end) => new Set(this.lines.map(({ row }) => row[end])));
    for (const node of this.nodes) if (entered.has(node.id) && !left.has(node.id)) node.symbol ??= "sink";
  }

  get shapes() {
    return this.nodes.concat(this.lines, this.areas);
  }

  /** The proposal's while one is shown. */
  get outcome() {
    return this.store.proposal?.outcome ?? this.store.outcome;
  }

  find({ table, id }) {
    return this.tables.get(table)?.get(id);
  }

  /** Gives each shape its `colour`, `status`, `label` and `lacks`, by the colouring of that index. */
  recolour(colouring = 0) {
    this.colouring = colouring;
    for (const shape of this.shapes) shape.colour = shape.status = shape.label = shape.lacks = null;
    const { tables = {}, colourings = [], lacks = [] } = this.outcome ?? {};
    const chosen = colourings[colouring] ?? colourings[0];
    for (const [table, columns] of Object.entries(tables)) {
      const [shapes, bands] = [this.tables.get(table), chosen?.tables[table]];
      columns.id?.forEach((id, at) => {
        const shape = shapes?.get(id);
        if (!shape) return;
        shape.colour = chosen?.bands[bands?.[at]]?.colour;
        shape.status = columns.status?.[at];
        shape.label = columns.label?.[at];
      });
    }
    for (const lack of lacks) {
      const shape = this.find(lack);
      if (shape) shape.lacks = [...(shape.lacks ?? []), lack.message];
    }
  }

  /** `{shape, point}` of the nearest of the shapes within `reach` metres, or null. */
  nearest(shapes, point, reach, except = null) {
    const around = [point[0] - reach, point[1] - reach, point[0] + reach, point[1] + reach];
    let found = null;
    for (const shape of shapes) {
      if (shape === except || !overlaps(shape.box, around)) continue;
      const { points } = shape;
      for (let at = Math.min(1, points.length - 1); at < points.length; at++) {
        const on = nearestOn(points[Math.max(0, at - 1)], points[at], point);
        const away = distance(on, point);
        if (away <= (found?.away ?? reach)) found = { shape, point: on, away };
      }
    }
    return found;
  }

  /** A node comes before a line, but leaves the middle of a short line to the line. Then the smallest catchment. */
  pick(point, reach) {
    const [node, line] = [this.nearest(this.nodes, point, reach), this.nearest(this.lines, point, reach)];
    if (!node || !line) return node ?? line ?? this.#areaAt(point);
    return node.away > lengthOf(line.shape.points) / 3 && line.away < node.away ? line : node;
  }

  #areaAt(point) {
    const around = this.areas.filter(({ box, rings }) => overlaps(box, [...point, ...point]) && holds(rings, point));
    const [shape] = around.sort((a, b) => a.hectares - b.hectares);
    return shape ? { shape, point } : null;
  }

  within([left, bottom, right, top]) {
    return this.shapes.filter(({ box }) => box[0] >= left && box[1] >= bottom && box[2] <= right && box[3] <= top);
  }
}
