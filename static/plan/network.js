// A case's input in the browser, and the changes of hydro_site/cases/changes.py applied to it. Rows are never altered
// in place, and hold no blank cell.
import { parseVertices } from "./geometry.js";

export const filled = (cells) => Object.fromEntries(Object.entries(cells).filter(([, cell]) => cell != null));

// A change names a row that is not there, or adds one that is.
export class Misfit extends Error {}

function rowsOf(columns) {
  const names = Object.keys(columns);
  return (columns.id ?? []).map((_, index) => {
    const row = {};
    for (const name of names) if (columns[name][index] != null) row[name] = columns[name][index];
    return row;
  });
}

class Table {
  constructor(rows) {
    this.ids = rows.map((row) => row.id);
    this.byId = new Map(rows.map((row) => [row.id, row]));
    this.listed = rows;
  }

  get rows() {
    this.listed ??= this.ids.map((id) => this.byId.get(id));
    return this.listed;
  }

  apply(change) {
    const { table, id } = change;
    const row = this.byId.get(id);
    if (Boolean(row) === Boolean(change.add)) throw new Misfit(`${table} ${id}`);
    this.listed = null;
    if (change.set) {
      this.byId.set(id, filled({ ...row, ...change.set, id }));
      return { table, id, set: Object.fromEntries(Object.keys(change.set).map((name) => [name, row[name] ?? null])) };
    }
    if (change.add) {
      this.byId.set(id, filled({ ...change.add, id }));
      this.ids.splice(change.at ?? this.ids.length, 0, id);
      return { table, id, remove: true };
    }
    const at = this.ids.lastIndexOf(id);
    this.ids.splice(at, 1);
    this.byId.delete(id);
    return { table, id, add: row, at };
  }
}

export class Network {
  /** @type {{label: string, set: object} | null} */
  currentSize = null;

  constructor(state) {
    this.load(state);
  }

  load(state) {
    this.schema = state.schema;
    this.frame = state.frame;
    this.background = state.background;
    this.hasTerrain = Boolean(state.has_terrain);
    this.fields = filled(state.fields ?? {});
    this.tables = new Map(Object.entries(state.tables).map(([name, columns]) => [name, new Table(rowsOf(columns))]));
  }

  rows(table) {
    return this.tables.get(table)?.rows ?? [];
  }

  row(table, id) {
    return this.tables.get(table)?.byId.get(id);
  }

  // Empty for a line with an end that is missing or has no place.
  points(table, id) {
    const line = this.row(table, id);
    const ends = [line?.from, line?.to].map((end) => this.row("nodes", end)).map((node) => [node?.x, node?.y]);
    return ends.flat().every(Number.isFinite) ? [ends[0], ...parseVertices(line.vertices), ends[1]] : [];
  }

  // Applies all the changes or none, and returns those that take them back.
  apply(changes) {
    const undo = [];
    try {
      for (const change of changes) undo.push(this.#applyOne(change));
    } catch (error) {
      this.apply(undo.reverse());
      throw error;
    }
    return undo.reverse();
  }

  #applyOne(change) {
    const { field, table, value } = change;
    if (field === undefined) {
      if (!this.tables.has(table)) this.tables.set(table, new Table([]));
      return this.tables.get(table).apply(change);
    }
    if (field in this.schema.tables) {
      const was = this.rows(field);
      this.tables.set(field, new Table((value ?? []).map(filled)));
      return { field, value: was.length ? was : null };
    }
    if (field === "background") {
      const was = this.background ?? null;
      this.background = value;
      return { field, value: was };
    }
    // The terrain that a case opens with stays on the server, so an undo cannot bring it back, and keeps the new one.
    const was = this.fields[field] ?? (field === "terrain" && this.hasTerrain ? value : null);
    if (field === "terrain") this.hasTerrain = Boolean(value);
    this.fields = filled({ ...this.fields, [field]: value });
    return { field, value: was };
  }
}

export const linkTables = (schema) => [...new Set([schema.lines, ...(schema.links ?? [])])];

// The [table, column] pairs that hold ids of a table's rows.
export function referencesTo(schema, table) {
  if (table === "nodes") return linkTables(schema).flatMap((name) => ["from", "to"].map((end) => [name, end]));
  const others = [
    ["connections", "pipe"],
    [schema.areas, "reach"],
  ];
  return table === schema.lines ? others.filter(([name]) => name in schema.tables) : [];
}

const PREFIXES = { nodes: "N", regulators: "R", connections: "U" };

// One past the highest of its series, so that the name of a row deleted from the middle is not given to another.
export function freshId(network, table, taken = []) {
  const prefix = PREFIXES[table] ?? (table === network.schema?.areas ? "B" : "T");
  const series = new RegExp(`^${prefix}(\\d{1,15})$`);
  const ids = [...network.rows(table).map((row) => row.id), ...taken];
  return prefix + (ids.reduce((highest, id) => Math.max(highest, Number(series.exec(id)?.[1] ?? 0)), 0) + 1);
}
