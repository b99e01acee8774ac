// What happens to demand and levels when a line is split or two nodes become one. No demand is lost or doubled.
import { rounded } from "./geometry.js";

const NODE_LOADS = ["users", "demand_sm3h", "power_kw", "inflow_ls"];
const PEOPLE = ["residents", "future_residents", "equivalent_inhabitants"];
const SURFACES = ["impervious_area_ha", "semipervious_area_ha", "pervious_area_ha"];
const CONNECTION_LOADS = ["users", "demand_sm3h"];
const AT_THE_HEAD = ["share_percent", "onward_flow_ls", "onward_dilution"];

const exact = (value) => rounded(value, 9);
const plus = (a, b) => (Number.isFinite(b) && Number.isFinite(a ?? 0) ? exact((a ?? 0) + b) : (a ?? b));

/** @returns {Record<string, number>[]} */
function divided(row, columns, share) {
  const [first, second] = [{}, {}];
  for (const name of columns.filter((each) => Number.isFinite(row[each]))) {
    first[name] = rounded(row[name] * share, name === "users" ? 0 : name === "length_m" ? 2 : 4);
    if (name === "length_m" && !(first[name] > 0 && first[name] < row[name])) first[name] = row[name] / 2;
    second[name] = exact(row[name] - first[name]);
  }
  return [first, second];
}

// The cells that differ on the two pieces of a line.
export function pieces(draft, line, share) {
  const [first, second] = divided(line, ["length_m", ...draft.schema.shared], share);
  for (const [head, tail] of draft.schema.ends) [first[tail], second[head]] = [null, null];
  for (const name of AT_THE_HEAD) second[name] = null;
  return [first, second];
}

// A connection is spread along its pipe, so each piece takes its share. Whole users are dealt out in turn.
export function shareConnections(draft, from, to, share) {
  let owed = 0;
  for (const row of draft.rows("connections").filter(({ pipe }) => pipe === from)) {
    const [first, second] = divided(row, CONNECTION_LOADS, share);
    if ("users" in first) {
      owed += row.users * share;
      first.users = Math.min(row.users, Math.max(0, Math.round(owed)));
      second.users = row.users - first.users;
      owed -= first.users;
    }
    if (!Object.values(second).some(Boolean)) continue;
    if (Object.values(first).some(Boolean)) {
      draft.set("connections", row.id, first);
      draft.add("connections", { ...row, ...second, pipe: to });
    } else draft.set("connections", row.id, { pipe: to });
  }
}

export const invertsOf = (draft, line) => [
  line.invert_from_m ?? draft.row("nodes", line.from)?.invert_m,
  line.invert_to_m ?? draft.row("nodes", line.to)?.invert_m,
];

// The levels of a node part way along a line. Where there is a terrain, the server reads the ground from it.
export function levelsAlong(draft, line, share) {
  const between = (a = null, b = null) =>
    Number.isFinite(a) && Number.isFinite(b) ? rounded(a + share * (b - a), 3) : null;
  const { ground } = draft.schema;
  const grounds = [line.from, line.to].map((id) => draft.row("nodes", id)[ground]);
  return {
    [ground]: draft.network.hasTerrain ? null : between(...grounds),
    invert_m: between(...invertsOf(draft, line)),
  };
}

// The cells of the node that stays: loads add up, and its blanks are filled from the node that goes.
export function mergedCells(kept, gone) {
  const cells = { ...gone, ...kept };
  for (const name of NODE_LOADS) cells[name] = plus(kept[name], gone[name]);
  cells.fixed_pressure_mbar = kept.fixed_pressure_mbar || (gone.fixed_pressure_mbar ?? kept.fixed_pressure_mbar);
  return cells;
}

// The reach that leaves the node takes the areas, with a coefficient that keeps the sum of φ·A. False if there is no one
// such reach, or if a coefficient is missing.
function handAreas(draft, table, line, node) {
  const surfaces = SURFACES.filter((name) => line[name]);
  if (!line.area_ha && !surfaces.length) return true;
  const [heir, other] = draft.rows(table).filter((row) => row.from === node && row.to !== node);
  if (!heir || other) return false;
  const both = [heir, line];
  const drained = both.filter((row) => row.area_ha);
  const cells = Object.fromEntries(surfaces.map((name) => [name, plus(heir[name], line[name])]));
  if (drained.length) {
    const isPlain = (row) => Number.isFinite(row.area_ha) && Number.isFinite(row.runoff_coefficient);
    if (!drained.every(isPlain) || both.some((row) => SURFACES.some((name) => row[name]))) return false;
    cells.area_ha = plus(heir.area_ha, line.area_ha);
    const effective = drained.reduce((sum, row) => sum + row.area_ha * row.runoff_coefficient, 0);
    cells.runoff_coefficient = exact(effective / cells.area_ha);
  } else if (both.some((row) => row.runoff_coefficient != null)) return false;
  draft.set(table, heir.id, cells);
  return true;
}

// So do its catchments.
function handCatchments(draft, table, line, node) {
  const { areas, lines } = draft.schema;
  const own = areas && table === lines ? draft.rows(areas).filter(({ reach }) => reach === line.id) : [];
  const heirs = draft.rows(table).filter((row) => row.from === node && row.to !== node);
  if (heirs.length !== 1) return !own.length;
  for (const { id } of own) draft.set(areas, id, { reach: heirs[0].id });
  return true;
}

// Hands the loads of a line that shrinks to nothing to its node, and its people to a reach there. False if they have
// nowhere to go: a figure typed on a reach would replace its share of a street.
export function handOver(draft, table, line, node) {
  const spread = { demand_sm3h: line.distributed_demand_sm3h_m * line.length_m || null };
  const connections = draft.rows("connections").filter(({ pipe }) => table === draft.schema.lines && pipe === line.id);
  for (const row of [line, spread, ...connections])
    for (const name of NODE_LOADS.filter((each) => row[each]))
      draft.set("nodes", node, { [name]: plus(draft.row("nodes", node)[name], row[name]) });
  for (const { id } of connections) draft.remove("connections", id);
  const isOnStreet = (row) => row.street && row.residents == null;
  if (isOnStreet(line) || !handAreas(draft, table, line, node)) return false;
  if (!handCatchments(draft, table, line, node)) return false;
  const people = PEOPLE.filter((name) => line[name]);
  if (!people.length) return true;
  const heir = draft.rows(table).find((row) => row.from === node && row.to !== node && !isOnStreet(row));
  if (heir) for (const name of people) draft.set(table, heir.id, { [name]: plus(heir[name], line[name]) });
  return Boolean(heir);
}
