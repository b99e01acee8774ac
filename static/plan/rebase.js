// Fits a step, {changes, undo}, onto a network that others have changed since the step was made.
import { freshId, Misfit, referencesTo } from "./network.js";

const same = (a, b) => JSON.stringify(a ?? null) === JSON.stringify(b ?? null);

// Two tabs give their new rows the same ids. `names` maps "table id" to the id that ours took instead, and is carried
// from one step to the next.
function renamed(network, changes, names, taken) {
  const { schema } = network;
  const freed = new Set();
  const name = (table, id) => names.get(`${table} ${id}`) ?? id;
  for (const { table, id, add, remove } of changes) {
    if (remove) freed.add(`${table} ${id}`);
    if (!add || freed.has(`${table} ${id}`) || !network.row(table, name(table, id))) continue;
    names.set(`${table} ${id}`, freshId(network, table, [...taken, ...names.values()]));
  }
  return changes.map((change) => {
    if (!change.table) return change;
    const part = change.add ? "add" : "set";
    const cells = { ...change[part] };
    for (const target of ["nodes", schema.lines])
      for (const [table, column] of referencesTo(schema, target))
        if (table === change.table && cells[column] != null) cells[column] = name(target, cells[column]);
    const id = name(change.table, change.id);
    if (change.add) cells.id = id;
    return change.remove ? { ...change, id } : { ...change, id, [part]: cells };
  });
}

function looseEnds(network) {
  let count = 0;
  for (const target of ["nodes", network.schema.lines])
    for (const [table, column] of referencesTo(network.schema, target))
      for (const row of network.rows(table)) if (row[column] != null && !network.row(target, row[column])) count += 1;
  return count;
}

// Whether the step overwrote or removed the very figures that it did when it was made.
function foundTheSame(network, undo, expected) {
  const ignored = ["id", "from", "to", "pipe", "reach", network.schema.ground];
  return undo.every((change, index) => {
    const [now, then] = [change, expected[index]].map((each) => each?.set ?? each?.add ?? {});
    return Object.keys({ ...now, ...then }).every((name) => ignored.includes(name) || same(now[name], then[name]));
  });
}

// The values from another window that a step replaced, as changes that would bring them back.
export function overwritten(network, fitted, step) {
  if (fitted.changes.some((change) => change.add || change.remove)) return [];
  return fitted.undo.flatMap((change, index) => {
    const { table, id, field, value } = change;
    const seen = step.undo[index];
    if (field) return same(value, seen?.value) || same(value, network.fields[field]) ? [] : [change];
    const lost = Object.entries(change.set ?? {}).filter(
      ([name, cell]) => !same(cell, seen?.set?.[name]) && !same(cell, network.row(table, id)?.[name]),
    );
    return lost.length ? [{ table, id, set: Object.fromEntries(lost) }] : [];
  });
}

// Applies the step and returns it as applied, or returns null and leaves the network alone. A typed cell wins over the
// other's. A split or a merge is worked out from figures, so it does not fit once those have changed.
export function rebase(network, step, names = new Map(), taken = step.changes.map(({ id }) => id)) {
  const changes = renamed(network, step.changes, names, taken);
  const isStructural = changes.some((change) => change.add || change.remove);
  const loose = isStructural ? looseEnds(network) : 0;
  try {
    const undo = network.apply(changes);
    if (!isStructural || (foundTheSame(network, undo, step.undo) && looseEnds(network) <= loose))
      return { changes, undo };
    network.apply(undo);
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
  }
  return null;
}
