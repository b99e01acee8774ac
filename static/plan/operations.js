// The editing operations. Each reads a network (the store will do) and returns changes for `store.commit`, or none if
// it cannot be done. `items` is an array of {table, id}, and a place is [x, y] in the case's own system.
//
//   drawLine   {from, to, vertices?, table?, set?}   an end is {node}, {line, at} (splits it) or {at}
//   moveNode   {id, at}
//   moveVertex {table?, id, index, at, insert?}      `index` counts the bends from 0; a null `at` removes the bend
//   drawArea   {ring, line?}                         a catchment, and the id of the line that it drains to
//   moveCorner {id, ring, index, at, insert?}        of a catchment; a null `at` removes the corner
//   mergeNodes {from, into}
//   splitLine  {id, at}
//   reverse    {items}
//   remove     {items}
//   rename     {table, id, to}
//   setCells   {items, set}                          a changed `id` is a rename
//   applyTool  {tool, items} or {tool, at: end}, or {tool, from, to} for a new link; `tool` is a name or its entry
//   downstream {items}                               a query, which returns items
//   drawnEnd(changes)                                the node at which `drawLine` ended, to go on from
import { Draft } from "./draft.js";
import { cut, formatVertices, lengthOf, parseVertices, rounded, tidy } from "./geometry.js";
import { handOver, invertsOf, levelsAlong, mergedCells, pieces, shareConnections } from "./loads.js";
import { linkTables, referencesTo } from "./network.js";
import { formatRings, parseRings } from "./outlines.js";

const SHORTEST_M = 0.01;

// `edit` returns false to give up.
function drafted(network, edit) {
  const draft = new Draft(network);
  return edit(draft) === false ? [] : draft.changes;
}

function drawnLength(draft, table, id) {
  const points = draft.points(table, id);
  return draft.isToScale && points.length ? Math.max(SHORTEST_M, rounded(lengthOf(points, draft.metres), 2)) : null;
}

// A length that matched the drawing follows it. A typed one is never shortened: it stays until the drawing outgrows
// it, and then keeps its surplus over the drawing.
function reshaping(draft, lines, reshape) {
  const table = draft.schema.lines;
  const before = lines.map(({ id }) => drawnLength(draft, table, id));
  reshape();
  lines.forEach(({ id, length_m: length }, index) => {
    const [was, now] = [before[index], drawnLength(draft, table, id)];
    if (was === null || now === null || was === now) return;
    if (length == null || Math.abs(length - was) <= Math.max(0.021, was / 1000))
      draft.set(table, id, { length_m: now });
    else if (length > was && now > length - Math.max(0.03, now / 900) && now > was)
      draft.set(table, id, { length_m: rounded(now + Math.max(length - was, now / 500), 2) });
  });
}

const linesAt = (draft, node) => draft.rows(draft.schema.lines).filter(({ from, to }) => from === node || to === node);

function redirect(draft, table, from, to) {
  if (table === "nodes" && draft.network.fields?.spare_capacity_node === from)
    draft.changes.push({ field: "spare_capacity_node", value: to });
  for (const [name, column] of referencesTo(draft.schema, table))
    for (const row of draft.rows(name)) if (row[column] === from) draft.set(name, row.id, { [column]: to });
}

// The node at that place on the line, and the line's new second piece unless the place is one of its ends.
function split(draft, id, near) {
  const table = draft.schema.lines;
  const [line, points] = [draft.row(table, id), draft.points(table, id)];
  if (!points.length) return {};
  const { at, before, after, share } = cut(points, near, draft.metres);
  if (Math.min(share, 1 - share) * lengthOf(points, draft.metres) < SHORTEST_M)
    return { node: share < 0.5 ? line.from : line.to };
  const node = draft.add("nodes", { x: at[0], y: at[1], ...levelsAlong(draft, line, share) });
  const [first, second] = pieces(draft, line, share);
  draft.set(table, id, { ...first, to: node, vertices: formatVertices(before) });
  const piece = draft.add(table, { ...line, ...second, from: node, vertices: formatVertices(after) });
  shareConnections(draft, id, piece, share);
  return { node, piece };
}

function nodeAt(draft, end) {
  if (end.node != null) return draft.row("nodes", end.node) && { node: end.node };
  if (end.line != null) return split(draft, end.line, end.at);
  const [x, y] = tidy(end.at, draft.metres);
  return { node: draft.add("nodes", { x, y }) };
}

export function drawLine(network, { from, to, vertices = [], table = network.schema.lines, set = {} }) {
  return drafted(network, (draft) => {
    const { lines } = draft.schema;
    const start = nodeAt(draft, from);
    if (!start?.node) return false;
    const along = (end) => cut(network.points(lines, end.line), end.at, draft.metres).share;
    const isOnNewPiece = start.piece && to.line === from.line && along(to) > along(from);
    const end = nodeAt(draft, isOnNewPiece ? { ...to, line: start.piece } : to);
    if (!end?.node || end.node === start.node) return false;
    const cells = { ...(table === lines ? network.currentSize?.set : {}), ...set, from: start.node, to: end.node };
    if (draft.has(table, "vertices")) cells.vertices = formatVertices(vertices.map((at) => tidy(at, draft.metres)));
    const ends = [start, end].map(({ node }) => draft.row("nodes", node)).map(({ x, y }) => [x, y]);
    const length = lengthOf([ends[0], ...parseVertices(cells.vertices), ends[1]], draft.metres);
    if (table === lines && draft.isToScale) {
      if (!(length >= SHORTEST_M)) return false;
      cells.length_m ??= rounded(length, 2);
    }
    draft.add(table, cells);
  });
}

export const drawnEnd = (changes) => changes.findLast((change) => change.add?.to)?.add.to;

export function moveNode(network, { id, at }) {
  return drafted(network, (draft) => {
    const [x, y] = tidy(at, draft.metres);
    reshaping(draft, linesAt(draft, id), () => draft.set("nodes", id, { x, y }));
  });
}

export function moveVertex(network, { table = network.schema.lines, id, index, at, insert = false }) {
  return drafted(network, (draft) => {
    const line = draft.row(table, id);
    if (!line || !draft.has(table, "vertices")) return;
    const bends = parseVertices(line.vertices).toSpliced(
      index,
      insert ? 0 : 1,
      ...(at ? [tidy(at, draft.metres)] : []),
    );
    reshaping(draft, [line], () => draft.set(table, id, { vertices: formatVertices(bends) }));
  });
}

export function drawArea(network, { ring, line = null }) {
  return drafted(network, (draft) => {
    if (!draft.isToScale || ring.length < 3) return false;
    draft.add(draft.schema.areas, { reach: line, vertices: formatRings([ring.map((at) => tidy(at, draft.metres))]) });
  });
}

export function moveCorner(network, { id, ring, index, at, insert = false }) {
  return drafted(network, (draft) => {
    const rings = parseRings(draft.row(draft.schema.areas, id)?.vertices);
    const corners = rings[ring]?.toSpliced(index, insert ? 0 : 1, ...(at ? [tidy(at, draft.metres)] : []));
    // A corner on the first would end the ring there.
    if (!(corners?.length > 2) || corners.slice(1).some((each) => String(each) === String(corners[0]))) return false;
    draft.set(draft.schema.areas, id, { vertices: formatRings(rings.with(ring, corners)) });
  });
}

export function mergeNodes(network, { from, into }) {
  return drafted(network, (draft) => {
    const [gone, kept] = [draft.row("nodes", from), draft.row("nodes", into)];
    if (!gone || !kept || from === into) return false;
    const joins = (row) => [row.from, row.to].every((end) => end === from || end === into);
    const shrunk = linkTables(draft.schema).flatMap((table) =>
      draft.rows(table).flatMap((row) => (joins(row) ? [{ table, row }] : [])),
    );
    for (const { table, row } of shrunk) draft.remove(table, row.id);
    const lines = linesAt(draft, from);
    // A reach keeps its own level, and does not take that of its new manhole.
    if (gone.invert_m != null && kept.invert_m != null && gone.invert_m !== kept.invert_m)
      for (const line of lines) {
        const column = line.from === from ? "invert_from_m" : "invert_to_m";
        draft.set(draft.schema.lines, line.id, { [column]: line[column] ?? gone.invert_m });
      }
    reshaping(draft, lines, () => redirect(draft, "nodes", from, into));
    draft.set("nodes", into, mergedCells(kept, gone));
    draft.remove("nodes", from);
    return shrunk.every(({ table, row }) => handOver(draft, table, row, into));
  });
}

export const splitLine = (network, { id, at }) => drafted(network, (draft) => split(draft, id, at));

export function reverse(network, { items }) {
  return drafted(network, (draft) => {
    for (const { table, id } of items) {
      const line = network.row(table, id);
      if (!line || !linkTables(draft.schema).includes(table)) continue;
      const cells = {};
      for (const [a, b] of [["from", "to"], ...draft.schema.ends]) [cells[a], cells[b]] = [line[b], line[a]];
      const bends = parseVertices(line.vertices);
      if (bends.length > 1) cells.vertices = formatVertices(bends.reverse());
      // Between known levels the slope is a fact of the ground. Otherwise it is the fall wanted along the flow.
      if (line.slope_permille && invertsOf(draft, line).every(Number.isFinite))
        cells.slope_permille = -line.slope_permille;
      draft.set(table, id, cells);
    }
  });
}

// A node takes its links with it, and a pipe its connections. An end left alone goes too if it holds only its place.
// A catchment stays without a reach, so that the case is unfinished until it is given another or deleted.
export function remove(network, { items }) {
  return drafted(network, (draft) => {
    const { schema } = draft;
    const links = linkTables(schema);
    const going = new Map(Object.keys(schema.tables).map((table) => [table, new Set()]));
    for (const { table, id } of items) going.get(table)?.add(id);
    for (const table of ["nodes", schema.lines])
      for (const [name, column] of referencesTo(schema, table))
        for (const row of draft.rows(name).filter((each) => going.get(table).has(each[column])))
          if (name !== schema.areas) going.get(name).add(row.id);
          else if (!going.get(name).has(row.id)) draft.set(name, row.id, { [column]: null });
    const [loose, held] = [new Set(), new Set()];
    for (const table of links)
      for (const row of draft.rows(table)) (going.get(table).has(row.id) ? loose : held).add(row.from).add(row.to);
    const isBare = (node) => Object.keys(node).every((name) => ["id", "x", "y", schema.ground].includes(name));
    for (const node of draft.rows("nodes"))
      if (loose.has(node.id) && !held.has(node.id) && isBare(node)) going.get("nodes").add(node.id);
    // Last row first, so that an undo appends them.
    for (const [table, ids] of going)
      for (const { id } of draft.rows(table).reverse()) if (ids.has(id)) draft.remove(table, id);
  });
}

function renameIn(draft, table, id, to) {
  const [row, name] = [draft.row(table, id), String(to ?? "").trim()];
  if (name === id) return true;
  if (!row || !name || draft.row(table, name)) return false;
  const at = draft.rows(table).indexOf(row);
  draft.remove(table, id);
  draft.add(table, row, name, at);
  redirect(draft, table, id, name);
  return true;
}

export const rename = (network, { table, id, to }) => drafted(network, (draft) => renameIn(draft, table, id, to));

export function setCells(network, { items, set: { id: name = undefined, ...cells } }) {
  return drafted(network, (draft) => {
    for (const { table, id } of items) {
      const own = Object.fromEntries(Object.entries(cells).filter(([column]) => draft.has(table, column)));
      const write = () => draft.set(table, id, own);
      const touches = (...columns) => columns.some((column) => column in own);
      if (table === "nodes" && touches("x", "y")) reshaping(draft, linesAt(draft, id), write);
      else if (table === draft.schema.lines && touches("from", "to", "vertices") && !touches("length_m"))
        reshaping(draft, [draft.row(table, id)].filter(Boolean), write);
      else write();
    }
    return name === undefined || (items.length === 1 && renameIn(draft, items[0].table, items[0].id, name));
  });
}

export function applyTool(network, { tool, items = [], at = null, from = null, to = null, vertices = [] }) {
  const { on, table, set, symbol } = network.schema.tools.find(({ name }) => name === tool) ?? tool;
  if (on === "new_link") return drawLine(network, { from, to, vertices, table, set });
  const outfall = symbol === "sink" && (at?.node ?? items.find((item) => item.table === "nodes")?.id);
  if (outfall) return reverse(network, { items: runningAway(network, outfall) });
  return drafted(network, (draft) => {
    const ids = items.filter((item) => item.table === table).map((item) => item.id);
    if (at) ids.push(on === "node" ? nodeAt(draft, at)?.node : at.line);
    for (const id of ids) draft.set(table, id, set);
  });
}

// The lines to turn for the network to drain to a node. Of two ways to it, the second is left as it is.
function runningAway(network, outfall) {
  const table = network.schema.lines;
  const touching = new Map();
  for (const line of network.rows(table))
    for (const end of [line.from, line.to]) touching.get(end)?.push(line) ?? touching.set(end, [line]);
  const reached = new Set([outfall]);
  const away = [];
  for (const node of reached)
    for (const { id, from, to } of touching.get(node) ?? []) {
      if (from === node && (node === outfall || !reached.has(to))) away.push({ table, id });
      reached.add(from).add(to);
    }
  return away;
}

// Gas runs as the last result says, and a pipe that is fed from both ends leads nowhere. With no result, as drawn.
function directed(network, table, row) {
  const result = network.schema.runs_downhill ? null : network.result?.(table, row.id);
  if (row.closed === true) return { heads: [], tail: null };
  const enters = result?.flow_in_sm3h ?? result?.flow_sm3h ?? 0;
  const leaves = result?.flow_out_sm3h ?? enters;
  if (enters > 1e-9 && leaves < -1e-9) return { heads: [row.from, row.to], tail: null };
  return enters + leaves < -1e-9 ? { heads: [row.to], tail: row.from } : { heads: [row.from], tail: row.to };
}

export function downstream(network, { items }) {
  const key = ({ table, id }) => `${table} ${id}`;
  const next = new Map();
  const lead = (from, to) => next.get(key(from))?.push(to) ?? next.set(key(from), [to]);
  for (const table of linkTables(network.schema))
    for (const row of network.rows(table)) {
      const { heads, tail } = directed(network, table, row);
      for (const id of heads) lead({ table: "nodes", id }, { table, id: row.id });
      if (network.row("nodes", tail)) lead({ table, id: row.id }, { table: "nodes", id: tail });
    }
  const found = new Map(items.map((item) => [key(item), item]));
  for (const reached of found.keys()) for (const item of next.get(reached) ?? []) found.set(key(item), item);
  return [...found.values()];
}
